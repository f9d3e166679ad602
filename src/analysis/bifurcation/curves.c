/* Sweeps along a lattice of lines find points on the curves; each new one is then followed. */
#include "analysis/bifurcation/codim2.h"

#include "analysis/tolerances.h"
#include "base/vector.h"

/* Limits of work: the curves, and the lines that are swept beside hints. */
enum { MAX_CURVES = 2000, MAX_EXTRA_LINES = 24 };

/* The lattice's lines in each direction, and the searches on each line: usually, and where searches
 * are costly. A closed curve that fits between the lines can be missed. */
enum { LINES = 11, FEW_LINES = 5, SEARCHES = 24, FEW_SEARCHES = 6 };

/* Further lines near the sides, for curves that only cut a corner. They avoid round values, where a
 * model is often degenerate. */
static const double SIDE_LINES[] = {0.0113, 0.00107, 0.99893};

/* A start must survive so many corrections in a row. */
enum { START_CORRECTIONS = 3 };

/* In the unit square, how far beside a hint the extra lines pass. */
static const double BESIDE = 4e-3;

/* As multiples of that: two lines are one, and a cusp accounts for a hint. */
static const double SAME_LINE = 0.1, CUSP_REACH = 2;

/* In the unit square: a point is on a curve within this distance. So its correction may move it no
 * farther, and if it starts no curve, a known one this near accounts for it. */
static const double NEAR_CURVE = 1e-4;

/* Judged in the parameter plane, so that mirror-image equilibria give one curve. A border is
 * reached from the regimes on both of its sides. */
static bool is_known(const hz_tracker *track, const hz_special_point *from)
{
    const hz_xy unit = hz_unit_place(track, hz_place_of(track, from->point));
    const hz_piece *pieces = track->explorer->search.pieces.list.items;
    HZ_EACH (const hz_curve, curve, track->result->curves) {
        const hz_curve_problem *problem = &curve->locus->problem;
        const bool same_piece =
            curve->piece == from->piece ||
            (from->type == HZ_BORDER && pieces[curve->piece].size == pieces[from->piece].size);
        HZ_SCRATCH(local, track->arena);
        double *z = HZ_NEW(&local, double, problem->size);
        if (local.failed)
            return false;
        z[problem->size - 2] = unit.x;
        z[problem->size - 1] = unit.y;
        if (curve->type == from->type && same_piece &&
            hz_path_passes(problem, &curve->path, z, problem->size - 2))
            return true;
    }
    return false;
}

static bool start_curve(hz_locus *locus, const hz_lead *start, double *z, double *tangent)
{
    const int size = locus->problem.size;
    HZ_SCRATCH(local, locus->problem.arena);
    double *direction = HZ_NEW(&local, double, size);
    if (local.failed)
        return false;
    for (int attempt = 0; attempt < 2; attempt++) {
        hz_fill(size, 0, direction);
        direction[size - 1 - (start->parameter + attempt) % 2] = 1;
        hz_copy(size, locus->start, z);
        /* A lead from another curve has rough auxiliary unknowns, which the norm does not see. */
        int settled = 0;
        while (settled < START_CORRECTIONS &&
               hz_correct(&locus->problem, z, direction, tangent) >= 0)
            settled++;
        if (settled == START_CORRECTIONS &&
            hz_distance(2, z + size - 2, locus->start + size - 2) < NEAR_CURVE)
            return true;
    }
    return false;
}

static void follow_lead(hz_tracker *track, hz_lead start)
{
    if (is_known(track, &start.point))
        return;
    hz_curve curve = {.type = start.point.type,
                      .piece = start.point.piece,
                      .name = start.point.name
                                  ? start.point.name
                                  : hz_explorer_name(track->explorer, start.point.point),
                      .locus = hz_locus_new(track->explorer, track->result->axes, track->result->at,
                                            &start.point, start.parameter)};
    const int size = curve.locus ? curve.locus->problem.size : 1;
    HZ_SCRATCH(local, track->arena);
    double *z = HZ_NEW(&local, double, size), *tangent = HZ_NEW(&local, double, size);
    if (local.failed)
        return;
    if (!curve.locus || !start_curve(curve.locus, &start, z, tangent)) {
        if (start.certain)
            HZ_APPEND(track->arena, track->failures, start.point);
        return;
    }
    curve.path = hz_follow_both(&curve.locus->problem, track->arena, z, tangent);
    if (track->arena->failed || (curve.path.points.count < 2 && !start.certain))
        return;
    hz_read_curve(track, &curve);
    HZ_APPEND(track->arena, track->result->curves, curve);
}

/* A line of the lattice may meet a curve at a degenerate point, where it shows as another type. */
static bool lies_on_a_curve(const hz_tracker *track, const hz_special_point *point)
{
    const hz_xy place = hz_place_of(track, point->point);
    const bool oscillates = point->omega > 0 || point->type == HZ_HOPF;
    HZ_EACH (const hz_curve, curve, track->result->curves) {
        if ((curve->type == HZ_HOPF || curve->locus->mode) != oscillates)
            continue;
        for (int at = 1; at < curve->points.count; at++)
            if (hz_segment_apart(track, curve, at, place) < NEAR_CURVE)
                return true;
    }
    return is_known(track, point);
}

static void follow_leads(hz_tracker *track)
{
    while (track->followed < track->leads.count) {
        const hz_lead next = track->leads.items[track->followed++];
        if (track->result->curves.count < MAX_CURVES)
            follow_lead(track, next);
        else if (!is_known(track, &next.point))
            hz_add_curve_gap(track,
                             hz_format(track->arena, "is past the limit of %d curves", MAX_CURVES),
                             next.point.type, hz_place_of(track, next.point.point));
    }
}

static void lead_from_escape(hz_tracker *track, const hz_branch *branch, int side, int parameter)
{
    const int last = side ? branch->points.count - 1 : 0;
    const hz_special_point escape = {
        .type = HZ_ESCAPE,
        .point = branch->points.items[last].point,
        .name = branch->name,
        .piece = branch->piece,
        .index = hz_chart_escaping(&branch->problem->chart, &branch->path, side)};
    HZ_APPEND(track->arena, track->leads, ((hz_lead){escape, parameter, true}));
}

static void sweep_line(hz_tracker *track, int parameter, double fraction)
{
    hz_curves *result = track->result;
    hz_diagram *diagram = hz_line_diagram(track, parameter, fraction);
    if (!diagram || !HZ_PUSH(track->arena, track->lines[parameter], fraction))
        return;
    hz_draw_diagram(track->explorer, diagram,
                    track->explorer->search.quick ? SEARCHES : FEW_SEARCHES);
    result->completeness = hz_weaker(result->completeness, diagram->completeness);
    hz_add_line_gap(track, diagram);
    HZ_EACH (const hz_special_point, point, diagram->points)
        HZ_APPEND(
            track->arena, track->leads,
            ((hz_lead){*point, parameter, point->type != HZ_BRANCH_POINT || point->approach}));
    HZ_EACH (const hz_branch, branch, diagram->branches)
        for (int side = 0; side < 2; side++)
            if (branch->ends[side] == HZ_AT_INFINITY)
                lead_from_escape(track, branch, side, parameter);
}

static bool is_swept(const hz_tracker *track, int parameter, double fraction)
{
    HZ_EACH (const double, known, track->lines[parameter])
        if (fabs(*known - fraction) < SAME_LINE * BESIDE)
            return true;
    return fabs(fraction - 0.5) >= 0.5;
}

static bool is_explained(const hz_tracker *track, hz_xy hint)
{
    HZ_EACH (const hz_codim2_point, point, track->result->points) {
        const hz_xy place = hz_unit_place(track, point->place);
        if (point->type == HZ_CUSP &&
            hypot(place.x - hint.x, place.y - hint.y) < CUSP_REACH * BESIDE)
            return true;
    }
    return false;
}

/* Each hint is boxed in by four lines, unless a cusp turns up first. */
static void sweep_beside_hints(hz_tracker *track)
{
    int lines = 0;
    for (int i = 0; i < track->hints.count; i++)
        for (int side = 1; side >= -1; side -= 2)
            for (int parameter = 0; parameter < 2; parameter++) {
                const hz_xy hint = track->hints.items[i];
                const double fraction = (parameter ? hint.x : hint.y) + side * BESIDE;
                if (lines >= MAX_EXTRA_LINES || is_explained(track, hint) ||
                    is_swept(track, parameter, fraction))
                    continue;
                sweep_line(track, parameter, fraction);
                follow_leads(track);
                lines++;
            }
}

hz_status hz_curves_compute(hz_curves *result, const hz_model *model, const hz_axis *axes,
                            const hz_doubles *at, hz_error *error)
{
    *result = (hz_curves){.axes = {axes[0], axes[1]}};
    for (int k = 0; at && k < 2; k++)
        result->at[k] = at[k];
    if (!hz_methods_of(model)->curves)
        return hz_fail(error, HZ_BAD_INPUT,
                       "%s: curves are not followed for a model with %s\n    hint: 'hurwitz map' "
                       "shows its regions",
                       model->source->name, hz_feature_of(model));
    const hz_status status = hz_explorer_open(&result->explorer, model, 2, result->axes, error);
    if (status != HZ_OK)
        return status;
    hz_tracker track = hz_tracker_new(result);
    const int lines =
        result->explorer.search.pieces.list.count > HZ_MANY_PIECES ? FEW_LINES : LINES;
    for (int k = 0; k < lines; k++) /* from the middle */
        for (int parameter = 0; parameter < 2; parameter++)
            sweep_line(&track, parameter, ((k + lines / 2) % lines + HZ_GOLDEN) / lines);
    for (int k = 0; k < HZ_COUNT(SIDE_LINES); k++)
        for (int parameter = 0; parameter < 2; parameter++)
            sweep_line(&track, parameter, SIDE_LINES[k]);
    follow_leads(&track);
    sweep_beside_hints(&track);
    HZ_EACH (const hz_special_point, point, track.failures)
        if (!lies_on_a_curve(&track, point))
            hz_add_curve_gap(&track, "could not be started", point->type,
                             hz_place_of(&track, point->point));
    return hz_system_status(track.system);
}

void hz_curves_free(hz_curves *result)
{
    hz_explorer_close(&result->explorer);
}
