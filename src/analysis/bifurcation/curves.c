/* Sweeps along a lattice of lines find points on the curves; each new one is then followed. */
#include "analysis/bifurcation/curves.h"

#include "analysis/bifurcation/degeneracy.h"
#include "base/vector.h"

enum { MAX_CURVES = 2000, MAX_GAPS = 10, MAX_EXTRA_LINES = 24, REVERSAL_STRIDE = 2 };

/* In the unit square, how far beside a hint the extra lines pass. */
static const double BESIDE = 4e-3;

/* l1 is zero at this share of its terms, or of its size nearby. */
static const double VANISHED = 1e-6;

/* In the unit square: a point that starts no curve is on a known one within this distance. */
static const double NEAR_CURVE = 1e-4;

typedef struct {
    hz_special_point point;
    int parameter; /* along which it was found */
    bool certain;  /* so it is a gap if no curve starts there */
} lead;

typedef struct {
    hz_curves *result;
    hz_explorer *explorer;
    hz_system *system;
    hz_arena *arena;
    HZ_LIST(lead) leads;
    int followed; /* how many of those */
    hz_path
        hints; /* in the unit square: places near which small curves may hide from the lattice */
    hz_doubles lines[2]; /* by parameter: the fractions of the other at which it has been swept */
    HZ_LIST(hz_special_point) failures; /* no curve could be started at these */
} tracker;

static hz_xy place_of(const tracker *track, const double *point)
{
    return (hz_xy){point[track->system->n + 1], point[track->system->n + 2]};
}

static hz_xy unit_place(const tracker *track, hz_xy place)
{
    return (hz_xy){hz_axis_fraction(&track->result->axes[0], place.x),
                   hz_axis_fraction(&track->result->axes[1], place.y)};
}

static void add_gap(const tracker *track, const char *what, hz_bifurcation type, hz_xy place)
{
    const hz_axis *axes = track->result->axes;
    if (track->result->gaps.count < MAX_GAPS)
        HZ_APPEND(track->arena, track->result->gaps,
                  hz_format(track->arena, "a %s curve %s at %s = %.6g, %s = %.6g",
                            hz_bifurcation_name(type), what, axes[0].parameter->name, place.x,
                            axes[1].parameter->name, place.y));
}

static void add_codim2(const tracker *track, const hz_curve *curve, hz_bifurcation type,
                       double *point)
{
    const hz_xy place = place_of(track, point), unit = unit_place(track, place);
    if (!hz_has_spectrum_of(curve->locus->sheet, point, type)) {
        add_gap(track,
                hz_format(track->arena, "has a %s point that could not be located",
                          hz_bifurcation_name(type)),
                curve->type, place);
        return;
    }
    HZ_EACH (const hz_codim2_point, known, track->result->points) {
        const hz_xy other = unit_place(track, known->place);
        if (known->type == type && hypot(other.x - unit.x, other.y - unit.y) < 1e-6)
            return;
    }
    HZ_APPEND(track->arena, track->result->points,
              ((hz_codim2_point){type, hz_explorer_name(track->explorer, point), place, point}));
}

static void add_lead(tracker *track, const hz_curve *curve, hz_bifurcation type, double *point,
                     int index, double omega)
{
    HZ_APPEND(track->arena, track->leads,
              ((lead){.point = {.type = type,
                                .point = point,
                                .piece = curve->piece,
                                .index = index,
                                .omega = omega}}));
}

/* A second eigenvalue, or pair, reaches the axis. Another curve passes there. */
static void read_second_crossing(tracker *track, const hz_curve *curve, const hz_waypoint *waypoint,
                                 double *point)
{
    const hz_locus *locus = curve->locus;
    const int index = waypoint->event - hz_locus_own_test(locus) - 1;
    HZ_SCRATCH(local, track->arena);
    hz_eigenvalue *values = HZ_NEW(&local, hz_eigenvalue, locus->sheet->order);
    if (local.failed)
        return;
    hz_locus_spectrum(locus, waypoint->z, values);
    bool paired = false;
    for (int k = 0; k < locus->sheet->order; k++)
        paired |= k != index && !isnan(values[k].re) && values[k].im != 0 &&
                  values[k].im == -values[index].im;
    const bool same_block =
        index >= locus->block_start && index < locus->block_start + locus->block_size;

    if (!paired && !same_block && curve->type == HZ_FOLD) /* the fold can be invaded from here on */
        HZ_APPEND(track->arena, track->hints, unit_place(track, place_of(track, point)));
    if (paired) {
        add_codim2(track, curve, curve->type == HZ_HOPF ? HZ_DOUBLE_HOPF : HZ_ZERO_HOPF, point);
        if (curve->type != HZ_HOPF)
            add_lead(track, curve, HZ_HOPF, point, index, fabs(values[index].im));
    } else if (curve->type == HZ_HOPF) {
        add_codim2(track, curve, HZ_ZERO_HOPF, point);
    } else if (same_block &&
               (curve->type == HZ_FOLD || hz_is_nilpotent(locus->sheet, point, index))) {
        add_codim2(track, curve, HZ_BOGDANOV_TAKENS, point);
        add_lead(track, curve, HZ_HOPF, point, index, 0);
    }
}

/* The larger size of l1 some way off on either side, past the short strides around the event. */
static double l1_beside(const tracker *track, const hz_curve *curve, const hz_waypoint *waypoint)
{
    enum { WAY_OFF = 20 };
    HZ_SCRATCH(local, track->arena);
    double *point = HZ_NEW(&local, double, track->system->inputs), size = 0;
    const int at = (int)(waypoint - curve->course.points.items);
    for (int side = -WAY_OFF; point && side <= WAY_OFF; side += 2 * WAY_OFF) {
        if (at + side < 1 || at + side + 1 >= curve->course.points.count)
            continue;
        hz_locus_decode(curve->locus, waypoint[side].z, point);
        size =
            fmax(size, fabs(hz_first_lyapunov(curve->locus->forms, point,
                                              hz_locus_omega(curve->locus, waypoint[side].z), NULL)
                                .value));
    }
    return size;
}

/* The curve's own test also changes sign at a pole of l1, or round a sharp bend. */
static void read_own_zero(const tracker *track, const hz_curve *curve, const hz_waypoint *waypoint,
                          double *point)
{
    const hz_locus *locus = curve->locus;
    if (curve->type == HZ_FOLD && hz_norm(2, waypoint->tangent + locus->problem.size - 2) < 1e-6)
        add_codim2(track, curve, HZ_CUSP, point);
    if (curve->type != HZ_HOPF)
        return;
    const hz_coefficient l1 =
        hz_first_lyapunov(locus->forms, point, hz_locus_omega(locus, waypoint->z), NULL);
    if (fabs(l1.value) <= VANISHED * fmax(l1.terms, l1_beside(track, curve, waypoint)))
        add_codim2(track, curve, HZ_BAUTIN, point);
}

static void read_waypoint(tracker *track, hz_curve *curve, const hz_waypoint *waypoint)
{
    const hz_locus *locus = curve->locus;
    const int event = waypoint->event;
    HZ_SCRATCH(local, track->arena);
    double *buffer = HZ_NEW(&local, double, track->system->inputs);
    if (local.failed)
        return;
    hz_locus_decode(locus, waypoint->z, buffer);
    if (event >= 0 && event < 4)
        buffer[track->system->n + 1 + event / 2] =
            event % 2 ? locus->axes[event / 2].high : locus->axes[event / 2].low;
    const double omega = event == locus->problem.stops - 1 ? 0 : hz_locus_omega(locus, waypoint->z);
    HZ_APPEND(track->arena, curve->points, place_of(track, buffer));
    HZ_APPEND(track->arena, curve->signs,
              omega > 0 && locus->forms && event != hz_locus_own_test(locus)
                  ? hz_locus_criticality(locus, waypoint->z, buffer)
                  : 0);
    double *point = event >= locus->problem.stops - 1
                        ? HZ_COPY(track->arena, buffer, track->system->inputs)
                        : NULL;
    if (point && event > hz_locus_own_test(locus)) {
        read_second_crossing(track, curve, waypoint, point);
    } else if (point && event == hz_locus_own_test(locus)) {
        read_own_zero(track, curve, waypoint, point);
    } else if (point) {
        add_codim2(track, curve, HZ_BOGDANOV_TAKENS, point);
        if (!locus->sheet->transverse[locus->block_start])
            add_lead(track, curve, HZ_FOLD, point, locus->block_start, 0);
    }
}

/* A fold curve that comes to rest on a face ends on a transcritical one, whose quadratic
 * coefficient vanishes there. */
static void land_fold(const tracker *track, const hz_curve *curve, int side)
{
    const hz_locus *locus = curve->locus;
    const hz_waypoint *end = &curve->course.points.items[side ? curve->course.points.count - 1 : 0];
    double *point = HZ_NEW(track->arena, double, track->system->inputs);
    if (!point || hz_parameter_speed(&locus->problem, end) > NEAR_CURVE)
        return;
    hz_locus_decode(locus, end->z, point);
    hz_chart_land(&locus->chart, &curve->course, side, point);
    if (!hz_is_singular(track->explorer, point))
        add_codim2(track, curve, HZ_CUSP, point);
}

/* 1 if the invaders' branch leaves the face backward, -1 if forward, and 0 if that is not known. */
static int invasion_direction(const tracker *track, const hz_curve *curve,
                              const hz_waypoint *waypoint)
{
    const hz_normal_forms *forms = hz_explorer_forms(track->explorer, curve->piece, false);
    HZ_SCRATCH(local, track->arena);
    double *point = HZ_NEW(&local, double, track->system->inputs),
           *vector = HZ_NEW(&local, double, track->system->n), invaders = 0;
    if (!vector || !forms)
        return 0;
    hz_locus_decode(curve->locus, waypoint->z, point);
    const hz_branching form = hz_branching_form(forms, point, track->explorer->units, vector);
    for (int i = 0; i < track->system->n; i++)
        invaders += curve->locus->chart.piece->zero[i] ? vector[i] : 0;
    return hz_coefficient_sign(form.a) * (invaders > 0 ? 1 : -1);
}

/* A fold curve begins where a forward bifurcation turns backward. */
static void hint_at_reversals(tracker *track, const hz_curve *curve)
{
    const bool invasion = curve->type == HZ_TRANSCRITICAL && !curve->locus->moore;
    for (int at = 0, last = 0; invasion && at < curve->points.count; at += REVERSAL_STRIDE) {
        const int direction = invasion_direction(track, curve, &curve->course.points.items[at]);
        if (direction * last < 0)
            HZ_APPEND(track->arena, track->hints,
                      unit_place(track, curve->points.items[at - REVERSAL_STRIDE / 2]));
        last = direction ? direction : last;
    }
}

static hz_ending read_end(const tracker *track, const hz_curve *curve, int side)
{
    const hz_locus *locus = curve->locus;
    const int stop = curve->course.ends[side];
    if (stop >= 0)
        return stop < 4                           ? HZ_AT_RANGE
               : stop < 4 + locus->domain_margins ? HZ_AT_DOMAIN
               : stop < locus->problem.stops - 1  ? HZ_AT_BORDER
                                                  : HZ_AT_POINT;
    const hz_ending ending = hz_chart_ending(&locus->chart, &locus->problem, &curve->course, side);
    if (ending == HZ_AT_STALL)
        add_gap(track, "stalled", curve->type,
                curve->points.items[side ? curve->points.count - 1 : 0]);
    if (ending == HZ_AT_FACE && curve->type == HZ_FOLD)
        land_fold(track, curve, side);
    return ending;
}

/* Judged in the parameter plane, so that mirror-image equilibria give one curve. A border is
 * reached from the modes on both of its sides. */
static bool is_known(const tracker *track, const hz_special_point *from)
{
    const hz_xy unit = unit_place(track, place_of(track, from->point));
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
            hz_course_passes(problem, &curve->course, z, problem->size - 2))
            return true;
    }
    return false;
}

static bool start_curve(hz_locus *locus, const lead *start, double *z, double *tangent)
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
        /* A lead from another curve has only rough auxiliary unknowns, which the norm does not see.
         */
        int settled = 0;
        while (settled < 3 && hz_correct(&locus->problem, z, direction, tangent) >= 0)
            settled++;
        if (settled == 3 && hz_distance(2, z + size - 2, locus->start + size - 2) < 1e-4)
            return true;
    }
    return false;
}

static void follow_lead(tracker *track, lead start)
{
    if (is_known(track, &start.point))
        return;
    hz_curve curve = {
        .type = start.point.type,
        .piece = start.point.piece,
        .name = start.point.name ? start.point.name
                                 : hz_explorer_name(track->explorer, start.point.point),
        .locus = hz_locus_new(track->explorer, track->result->axes, &start.point, start.parameter)};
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
    curve.course = hz_follow_both(&curve.locus->problem, track->arena, z, tangent);
    HZ_EACH (const hz_waypoint, waypoint, curve.course.points)
        read_waypoint(track, &curve, waypoint);
    if (track->arena->failed || (curve.points.count < 2 && !start.certain))
        return;
    for (int side = 0; side < 2; side++)
        curve.ends[side] = read_end(track, &curve, side);
    hint_at_reversals(track, &curve);
    HZ_APPEND(track->arena, track->result->curves, curve);
}

/* A line of the lattice may meet a curve at a degenerate point, where it shows as another type. */
static bool lies_on_a_curve(const tracker *track, const hz_special_point *point)
{
    const hz_xy unit = unit_place(track, place_of(track, point->point));
    HZ_EACH (const hz_curve, curve, track->result->curves)
        for (int at = 1;
             (curve->type == HZ_HOPF) == (point->type == HZ_HOPF) && at < curve->points.count; at++)
            if (hz_distance_to_segment(unit, unit_place(track, curve->points.items[at - 1]),
                                       unit_place(track, curve->points.items[at])) < NEAR_CURVE)
                return true;
    return is_known(track, point);
}

static void follow_leads(tracker *track)
{
    while (track->followed < track->leads.count) {
        const lead next = track->leads.items[track->followed++];
        if (track->result->curves.count < MAX_CURVES)
            follow_lead(track, next);
        else if (!is_known(track, &next.point))
            add_gap(track, "is past the limit of 2000 curves", next.point.type,
                    place_of(track, next.point.point));
    }
}

static void lead_from_escape(tracker *track, const hz_branch *branch, int side, int parameter)
{
    const int last = side ? branch->points.count - 1 : 0;
    const hz_special_point escape = {
        .type = HZ_ESCAPE,
        .point = branch->points.items[last].point,
        .name = branch->name,
        .piece = branch->piece,
        .index = hz_chart_escaping(&branch->problem->chart, &branch->course, side)};
    HZ_APPEND(track->arena, track->leads, ((lead){escape, parameter, true}));
}

static void sweep_line(tracker *track, int parameter, double fraction)
{
    hz_curves *result = track->result;
    hz_diagram *diagram = HZ_NEW(track->arena, hz_diagram, 1);
    if (!diagram || !HZ_PUSH(track->arena, track->lines[parameter], fraction))
        return;
    diagram->line =
        (hz_transect){.axis = result->axes[parameter], .parameter = parameter, .coarse = true};
    diagram->line.base[1 - parameter] = hz_axis_value(&result->axes[1 - parameter], fraction);
    hz_draw_diagram(track->explorer, diagram, track->explorer->search.quick ? 24 : 6);
    result->cover = hz_weaker(result->cover, diagram->cover);
    if (diagram->gaps.count > 0 && result->gaps.count == 0)
        HZ_APPEND(track->arena, result->gaps,
                  hz_format(track->arena, "along %s = %.6g, %s",
                            result->axes[1 - parameter].parameter->name,
                            diagram->line.base[1 - parameter], diagram->gaps.items[0]));
    HZ_EACH (const hz_special_point, point, diagram->points)
        HZ_APPEND(track->arena, track->leads,
                  ((lead){*point, parameter, point->type != HZ_BRANCH_POINT || point->approach}));
    HZ_EACH (const hz_branch, branch, diagram->branches)
        for (int side = 0; side < 2; side++)
            if (branch->ends[side] == HZ_AT_INFINITY)
                lead_from_escape(track, branch, side, parameter);
}

static bool is_swept(const tracker *track, int parameter, double fraction)
{
    HZ_EACH (const double, known, track->lines[parameter])
        if (fabs(*known - fraction) < 0.1 * BESIDE)
            return true;
    return fabs(fraction - 0.5) >= 0.5;
}

static bool is_explained(const tracker *track, hz_xy hint)
{
    HZ_EACH (const hz_codim2_point, point, track->result->points) {
        const hz_xy place = unit_place(track, point->place);
        if (point->type == HZ_CUSP && hypot(place.x - hint.x, place.y - hint.y) < 2 * BESIDE)
            return true;
    }
    return false;
}

static void sweep_beside_hints(tracker *track)
{
    for (int i = 0, lines = 0; i < track->hints.count; i++)
        for (int k = 0;
             k < 4 && lines < MAX_EXTRA_LINES && !is_explained(track, track->hints.items[i]); k++) {
            const hz_xy hint = track->hints.items[i];
            const double fraction = (k % 2 ? hint.x : hint.y) + (k < 2 ? BESIDE : -BESIDE);
            if (is_swept(track, k % 2, fraction))
                continue;
            sweep_line(track, k % 2, fraction);
            follow_leads(track);
            lines++;
        }
}

hz_status hz_curves_compute(hz_curves *result, const hz_model *model, const hz_axis *axes,
                            hz_error *error)
{
    *result = (hz_curves){.axes = {axes[0], axes[1]}};
    if (model->space || model->period)
        return hz_fail(error, HZ_BAD_INPUT,
                       "%s: curves are not followed for a model with %s\n    hint: 'hurwitz map' "
                       "shows its regions",
                       model->source->name, model->space ? "space" : "a period");
    const hz_status status = hz_explorer_open(&result->explorer, model, 2, result->axes, error);
    if (status != HZ_OK)
        return status;
    tracker track = {.result = result,
                     .explorer = &result->explorer,
                     .system = &result->explorer.system,
                     .arena = &result->explorer.system.arena};
    const int lines = result->explorer.search.pieces.list.count > 32 ? 5 : 11;
    for (int i = 0; i < 2 * lines; i++)
        sweep_line(&track, i % 2, ((i / 2 + lines / 2) % lines + HZ_GOLDEN) / lines);
    /* Near the sides, to catch the curves that only cut a corner. */
    for (int i = 0; i < 6; i++)
        sweep_line(&track, i % 2, i < 2 ? 0.0113 : i < 4 ? 0.00107 : 0.99893);
    follow_leads(&track);
    sweep_beside_hints(&track);
    HZ_EACH (const hz_special_point, point, track.failures)
        if (!lies_on_a_curve(&track, point))
            add_gap(&track, "could not be started", point->type, place_of(&track, point->point));
    return hz_system_status(track.system);
}

void hz_curves_free(hz_curves *result)
{
    hz_explorer_close(&result->explorer);
}
