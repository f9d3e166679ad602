#include "analysis/bifurcation/codim2.h"

#include "analysis/bifurcation/degeneracy.h"
#include "analysis/tolerances.h"
#include "base/vector.h"

/* The waypoints between two normal forms on a transcritical curve. */
enum { REVERSAL_STRIDE = 2 };

/* l1 is zero at this share of its terms, or of its size nearby. */
static const double VANISHED = 1e-6;

/* In the unit square: two points of one type are one, as when two curves each locate it. */
static const double SAME_POINT = 1e-6;

/* At a cusp the unit tangent has no part in the parameter plane. A zero of the test with more than
 * this is only a sharp bend. */
static const double CUSP_SPEED = 1e-6;

static void add_codim2(const hz_tracker *track, const hz_curve *curve, hz_bifurcation type,
                       double *point)
{
    const hz_xy place = hz_place_of(track, point);
    if (!hz_has_spectrum_of(curve->locus->steady, point, type)) {
        hz_add_curve_gap(track,
                         hz_format(track->arena, "has a %s point that could not be located",
                                   hz_bifurcation_name(type)),
                         curve->type, place);
        return;
    }
    HZ_EACH (const hz_codim2_point, known, track->result->points)
        if (known->type == type && hz_places_apart(track, known->place, place) < SAME_POINT)
            return;
    HZ_APPEND(track->arena, track->result->points,
              ((hz_codim2_point){type, hz_explorer_name(track->explorer, point), place, point}));
}

static void add_lead(hz_tracker *track, const hz_curve *curve, hz_bifurcation type, double *point,
                     int index, double omega)
{
    HZ_APPEND(track->arena, track->leads,
              ((hz_lead){.point = {.type = type,
                                   .point = point,
                                   .piece = curve->piece,
                                   .index = index,
                                   .omega = omega}}));
}

/* A second eigenvalue, or pair, reaches the axis. Another curve passes there. */
static void read_second_crossing(hz_tracker *track, const hz_curve *curve,
                                 const hz_waypoint *waypoint, double *point)
{
    const hz_locus *locus = curve->locus;
    const int index = waypoint->event - hz_locus_own_test(locus) - 1;
    HZ_SCRATCH(local, track->arena);
    hz_eigenvalue *values = HZ_NEW(&local, hz_eigenvalue, locus->steady->order);
    if (local.failed)
        return;
    hz_locus_spectrum(locus, waypoint->z, values);
    bool paired = false;
    for (int k = 0; k < locus->steady->order; k++)
        paired |= k != index && !isnan(values[k].re) && values[k].im != 0 &&
                  values[k].im == -values[index].im;
    const bool same_block =
        index >= locus->block_start && index < locus->block_start + locus->block_size;

    if (!paired && !same_block && curve->type == HZ_FOLD) /* the fold can be invaded from here on */
        HZ_APPEND(track->arena, track->hints, hz_unit_place(track, hz_place_of(track, point)));
    if (paired) {
        add_codim2(track, curve, curve->type == HZ_HOPF ? HZ_DOUBLE_HOPF : HZ_ZERO_HOPF, point);
        if (curve->type != HZ_HOPF)
            add_lead(track, curve, HZ_HOPF, point, index, fabs(values[index].im));
    } else if (curve->type == HZ_HOPF) {
        add_codim2(track, curve, HZ_ZERO_HOPF, point);
    } else if (same_block &&
               (curve->type == HZ_FOLD || hz_is_nilpotent(locus->steady, point, index))) {
        add_codim2(track, curve, HZ_BOGDANOV_TAKENS, point);
        add_lead(track, curve, HZ_HOPF, point, index, 0);
    }
}

/* The larger size of l1 some way off on either side, past the short strides around the event. */
static double l1_beside(const hz_tracker *track, const hz_curve *curve, const hz_waypoint *waypoint)
{
    enum { WAY_OFF = 20 };
    HZ_SCRATCH(local, track->arena);
    double *point = HZ_NEW(&local, double, track->system->inputs), size = 0;
    const int at = (int)(waypoint - curve->path.points.items);
    for (int side = -WAY_OFF; point && side <= WAY_OFF; side += 2 * WAY_OFF) {
        if (at + side < 1 || at + side + 1 >= curve->path.points.count)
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
static void read_own_zero(const hz_tracker *track, const hz_curve *curve,
                          const hz_waypoint *waypoint, double *point)
{
    const hz_locus *locus = curve->locus;
    if (curve->type == HZ_FOLD &&
        hz_norm(2, waypoint->tangent + locus->problem.size - 2) < CUSP_SPEED)
        add_codim2(track, curve, HZ_CUSP, point);
    if (curve->type != HZ_HOPF)
        return;
    const hz_coefficient l1 =
        hz_first_lyapunov(locus->forms, point, hz_locus_omega(locus, waypoint->z), NULL);
    if (fabs(l1.value) <= VANISHED * fmax(l1.terms, l1_beside(track, curve, waypoint)))
        add_codim2(track, curve, HZ_BAUTIN, point);
}

static void read_waypoint(hz_tracker *track, hz_curve *curve, const hz_waypoint *waypoint)
{
    const hz_locus *locus = curve->locus;
    const int event = waypoint->event;
    HZ_SCRATCH(local, track->arena);
    double *buffer = HZ_NEW(&local, double, track->system->inputs);
    if (local.failed)
        return;
    hz_locus_decode(locus, waypoint->z, buffer);
    const hz_xy place = hz_window_place(
        locus->axes, locus->at, waypoint->z + locus->problem.size - 2, event, locus->first_at);
    hz_copy(2, (double[]){place.x, place.y}, buffer + track->system->n + 1);
    const double omega =
        event == hz_locus_pair_test(locus) ? 0 : hz_locus_omega(locus, waypoint->z);
    HZ_APPEND(track->arena, curve->points, hz_place_of(track, buffer));
    HZ_APPEND(track->arena, curve->signs,
              omega > 0 && locus->forms && event != hz_locus_own_test(locus)
                  ? hz_locus_criticality(locus, waypoint->z, buffer)
                  : 0);
    if (event < hz_locus_pair_test(locus) || event >= locus->first_at)
        return;
    double *point = HZ_COPY(track->arena, buffer, track->system->inputs);
    if (!point)
        return;
    if (event > hz_locus_own_test(locus)) {
        read_second_crossing(track, curve, waypoint, point);
    } else if (event == hz_locus_own_test(locus)) {
        read_own_zero(track, curve, waypoint, point);
    } else if (!locus->mode) {
        add_codim2(track, curve, HZ_BOGDANOV_TAKENS, point);
        if (!locus->steady->transverse[locus->block_start])
            add_lead(track, curve, HZ_FOLD, point, locus->block_start, 0);
    }
}

/* A fold curve that comes to rest on a face ends on a transcritical one, whose quadratic
 * coefficient vanishes there. */
static void land_fold(const hz_tracker *track, const hz_curve *curve, int side)
{
    const hz_locus *locus = curve->locus;
    const hz_waypoint *end = hz_end_waypoint(&curve->path, side);
    double *point = HZ_NEW(track->arena, double, track->system->inputs);
    if (!point || hz_parameter_speed(&locus->problem, end) > HZ_RESTING_SPEED)
        return;
    hz_locus_decode(locus, end->z, point);
    hz_chart_land(&locus->chart, &curve->path, side, point);
    if (!hz_is_singular(track->explorer, point))
        add_codim2(track, curve, HZ_CUSP, point);
}

/* 1 if the invaders' branch leaves the face backward, -1 if forward, and 0 if that is not known. */
static int invasion_direction(const hz_tracker *track, const hz_curve *curve,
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
static void hint_at_reversals(hz_tracker *track, const hz_curve *curve)
{
    const bool invasion = curve->type == HZ_TRANSCRITICAL && !curve->locus->moore;
    for (int at = 0, last = 0; invasion && at < curve->points.count; at += REVERSAL_STRIDE) {
        const int direction = invasion_direction(track, curve, &curve->path.points.items[at]);
        if (direction * last < 0)
            HZ_APPEND(track->arena, track->hints,
                      hz_unit_place(track, curve->points.items[at - REVERSAL_STRIDE / 2]));
        last = direction ? direction : last;
    }
}

static hz_ending ending_at_stop(const hz_locus *locus, int stop)
{
    if (stop < HZ_WINDOW_STOPS)
        return HZ_AT_RANGE;
    if (stop < HZ_WINDOW_STOPS + locus->domain_margins)
        return HZ_AT_DOMAIN;
    return stop == hz_locus_pair_test(locus) ? HZ_AT_POINT : HZ_AT_BORDER;
}

static hz_ending read_end(const hz_tracker *track, const hz_curve *curve, int side)
{
    const hz_locus *locus = curve->locus;
    if (curve->path.ends[side] >= 0)
        return ending_at_stop(locus, curve->path.ends[side]);
    const hz_ending ending = hz_chart_ending(&locus->chart, &locus->problem, &curve->path, side);
    if (ending == HZ_AT_STALL)
        hz_add_curve_gap(track, "stalled", curve->type,
                         curve->points.items[side ? curve->points.count - 1 : 0]);
    if (ending == HZ_AT_FACE && curve->type == HZ_FOLD)
        land_fold(track, curve, side);
    return ending;
}

void hz_read_curve(hz_tracker *track, hz_curve *curve)
{
    HZ_EACH (const hz_waypoint, waypoint, curve->path.points)
        read_waypoint(track, curve, waypoint);
    for (int side = 0; side < 2 && !track->arena->failed; side++)
        curve->ends[side] = read_end(track, curve, side);
    if (!track->arena->failed)
        hint_at_reversals(track, curve);
}
