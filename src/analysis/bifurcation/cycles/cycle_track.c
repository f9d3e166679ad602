/* A long cycle whose parameter stands still need not be a connection: a canard is one too. So the
 * end of each stride must pass close by a saddle, or else be held up where a fold has just been. */
#include "analysis/bifurcation/cycles/cycle_track.h"

#include "analysis/bifurcation/cycles/connection.h"
#include "base/vector.h"

/* Limits of work: the curves, and the strides and the intervals of collocation for each half. */
enum { MAX_CURVES = 60, MOST_STRIDES = 1500, CURVE_WORK = 3000000 };

/* A start on a known curve is not new if the marks agree to this share. In the unit square, a
 * curve whose cycles have shrunk is joined to a point of codimension two this near. */
static const double SAME_CYCLE = 0.05, NEAR_POINT = 0.02;

/* A curve has ended at a point once so many strides have moved it by less than this. Its cycles
 * then tend to a connection, or to a face. */
enum { RESTING_STRIDES = 12 };
static const double AT_REST = 5e-5;

/* Of a connection's cycle, times the period at the start: the most, and the least that shows a
 * fold. */
static const double LONGEST_PERIOD = 1e4, SLOWED = 3;

/* The first stride, and the growth of one that succeeded at once, and of any other. */
static const double FIRST_STRIDE = 0.01, GROWTH = 1.6, WARY_GROWTH = 1.2;

/* What the points of a connection have for their signs. */
enum { AT_SADDLE, AT_SADDLE_NODE, AT_NEITHER };

static bool is_between(double value, double a, double b)
{
    return value > (1 - SAME_CYCLE) * fmin(a, b) && value < (1 + SAME_CYCLE) * fmax(a, b);
}

static bool is_by_segment(const hz_tracker *track, const hz_curve *curve, int at, hz_xy place)
{
    return hz_segment_apart(track, curve, at, place) < HZ_NEAR_CYCLE_CURVE;
}

static bool passes(const hz_tracker *track, const hz_curve *curve, int at, hz_xy place,
                   hz_cycle_mark mark)
{
    const hz_cycle_mark *own = &curve->cycles.items[at];
    return is_by_segment(track, curve, at, place) &&
           (curve->type == HZ_CONNECTION ? is_between(mark.swing, own[-1].swing, own->swing)
                                         : is_between(mark.period, own[-1].period, own->period));
}

static double swing_of(const hz_orbit *orbit)
{
    double swing = 0;
    for (int i = 0; i < orbit->time; i++) {
        const hz_extent extent = hz_orbit_extent(orbit, NULL, i);
        swing += (extent.max - extent.min) / (fabs(extent.max) + fabs(extent.min) + DBL_MIN);
    }
    return swing;
}

static bool is_known(const hz_tracker *track, const hz_special_point *point, hz_xy place)
{
    const hz_cycle_mark mark = {point->period, swing_of(point->orbit)};
    HZ_EACH (const hz_curve, curve, track->result->curves)
        for (int at = 1; curve->type == point->type && at < curve->points.count; at++)
            if (passes(track, curve, at, place, mark))
                return true;
    return false;
}

static void add_point(const hz_tracker *track, hz_curve *curve, hz_xy place, hz_cycle_mark mark,
                      int sign)
{
    HZ_APPEND(track->arena, curve->points, place);
    HZ_APPEND(track->arena, curve->cycles, mark);
    HZ_APPEND(track->arena, curve->signs, sign);
}

static void copy_point(const hz_tracker *track, hz_curve *to, const hz_curve *from, int at)
{
    if (!track->arena->failed)
        add_point(track, to, from->points.items[at], from->cycles.items[at], from->signs.items[at]);
}

static void add_waypoint(const hz_tracker *track, hz_curve *curve, int size,
                         const hz_waypoint *point, double swing, int sign)
{
    add_point(track, curve,
              hz_window_place(track->result->axes, track->result->at, point->z + size - 2,
                              point->event, HZ_LOCUS_STOPS),
              (hz_cycle_mark){exp(point->z[size - 3]), swing}, sign);
}

/* Where the cycles of such a curve have no amplitude. */
static hz_bifurcation birthplace_of(hz_bifurcation type)
{
    if (type == HZ_CONNECTION)
        return HZ_BOGDANOV_TAKENS;
    return type == HZ_TORUS ? HZ_ZERO_HOPF : HZ_BAUTIN;
}

static void join_to_point(const hz_tracker *track, hz_curve *curve)
{
    const int last = curve->points.count - 1;
    if (!curve->points.items || !curve->cycles.items)
        return;
    HZ_EACH (const hz_codim2_point, point, track->result->points)
        if (point->type == birthplace_of(curve->type) &&
            hz_places_apart(track, point->place, curve->points.items[last]) < NEAR_POINT) {
            add_point(track, curve, point->place, curve->cycles.items[last], AT_SADDLE);
            return;
        }
}

static bool is_at_rest(const hz_tracker *track, const hz_curve *curve)
{
    bool resting = curve->points.count > RESTING_STRIDES;
    for (int back = 2; resting && back <= RESTING_STRIDES; back++)
        resting = hz_places_apart(track, curve->points.items[curve->points.count - back],
                                  curve->points.items[curve->points.count - 1]) < AT_REST;
    return resting;
}

/* It must have been well away, and pass its start in the direction in which it left. */
static bool has_closed(const hz_tracker *track, const hz_curve *curve)
{
    const int last = curve->points.count - 1;
    const hz_xy *points = curve->points.items;
    return last > RESTING_STRIDES &&
           hz_places_apart(track, points[last / 2], points[0]) > NEAR_POINT &&
           passes(track, curve, last, points[0], curve->cycles.items[0]) &&
           (points[1].x - points[0].x) * (points[last].x - points[last - 1].x) >= 0 &&
           (points[1].y - points[0].y) * (points[last].y - points[last - 1].y) >= 0;
}

static int present_at_saddle(const hz_tracker *track, const hz_orbit *orbit)
{
    HZ_SCRATCH(local, track->arena);
    const hz_equilibrium_set set = hz_search_run(
        &track->explorer->search, orbit->points.items + orbit->time + 1, HZ_BULK, &local);
    return hz_present_at_saddle(track->system, &set, orbit);
}

/* `present` is that of the connection's own saddle, for the cycle may pass others on the faces. */
static int held_at(const hz_tracker *track, const hz_cycle_locus *locus, const hz_waypoint *end,
                   int present, double *swing)
{
    HZ_SCRATCH(local, track->arena);
    const hz_orbit orbit = hz_cycle_locus_orbit(locus, &local, end);
    *swing = swing_of(&orbit);
    if (local.failed)
        return AT_NEITHER;
    if (present_at_saddle(track, &orbit) >= present)
        return AT_SADDLE;
    return hz_has_bottleneck(track->system, &orbit) ? AT_SADDLE_NODE : AT_NEITHER;
}

/* HZ_AT_STALL while the curve has not ended. */
static hz_ending ending_of(const hz_tracker *track, const hz_path *path, hz_curve *half)
{
    if (path->ends[1] == HZ_LOCUS_SHRUNK)
        join_to_point(track, half);
    if (path->ends[1] >= HZ_LOCUS_SHRUNK || is_at_rest(track, half))
        return HZ_AT_POINT;
    if (path->ends[1] >= 0)
        return HZ_AT_RANGE;
    return has_closed(track, half) ? HZ_AT_START : HZ_AT_STALL;
}

static bool is_on_fold(const hz_tracker *track, hz_xy place)
{
    HZ_EACH (const hz_curve, curve, track->result->curves)
        for (int at = 1;
             (curve->type == HZ_FOLD || hz_is_crossing(curve->type)) && at < curve->points.count;
             at++)
            if (is_by_segment(track, curve, at, place))
                return true;
    return false;
}

/* As its saddle nears a fold a loop slows down, and it may stall there: at its end, not a gap.
 * The first few points of the saddle-node part beyond are dropped. */
static bool has_reached_fold(const hz_tracker *track, hz_curve *half)
{
    const int last = half->points.count - 1;
    int at = last;
    while (at > 0 && half->signs.items[at] == AT_SADDLE_NODE)
        at--;
    if (half->type != HZ_CONNECTION || at <= 0 ||
        half->cycles.items[at].period < SLOWED * half->cycles.items[0].period ||
        hz_places_apart(track, half->points.items[at], half->points.items[last]) >
            HZ_NEAR_CYCLE_CURVE ||
        !is_on_fold(track, half->points.items[at]))
        return false;
    half->points.count = half->cycles.count = half->signs.count = at + 1;
    return true;
}

/* Each stride's problem is made from the one before, so two arenas take turns. */
static hz_ending follow_half(const hz_tracker *track, hz_cycle_curve shared, const hz_lead *lead,
                             int way, int present, hz_curve *half)
{
    hz_arena arenas[] = {{.owner = track->arena}, {.owner = track->arena}};
    hz_cycle_locus *locus =
        hz_cycle_locus_start(&arenas[0], &shared, lead->point.orbit, lead->parameter, way);
    hz_ending ending = HZ_AT_STALL;
    double length = FIRST_STRIDE;
    for (int stride = 0; locus && stride < MOST_STRIDES && shared.work < CURVE_WORK; stride++) {
        const hz_path path = hz_cycle_locus_stride(locus, &arenas[stride % 2], length);
        if (track->arena->failed || path.points.count == 0 || path.ends[1] == HZ_END_STALLED)
            break;
        const hz_waypoint *end = hz_end_waypoint(&path, 1);
        double swing = 0;
        const int sign =
            half->type == HZ_CONNECTION ? held_at(track, locus, end, present, &swing) : AT_SADDLE;
        if (sign == AT_NEITHER) { /* again from its start, half as far and on a longer cycle */
            end = path.points.items;
            shared.least_period = 2 * exp(locus->log_period);
        } else {
            for (int k = half->points.count > 0; k < path.points.count; k++)
                add_waypoint(track, half, locus->problem.size, &path.points.items[k], swing, sign);
            if (track->arena->failed || (ending = ending_of(track, &path, half)) != HZ_AT_STALL)
                break;
        }
        const double growth = locus->problem.stride < length ? WARY_GROWTH : GROWTH;
        length = locus->problem.stride * (sign == AT_NEITHER ? 0.5 : growth);
        hz_arena_reset(&arenas[1 - stride % 2]);
        locus = hz_cycle_locus_renew(&arenas[1 - stride % 2], locus, end);
    }
    hz_arena_free(&arenas[0]);
    hz_arena_free(&arenas[1]);
    return ending == HZ_AT_STALL && !track->arena->failed && has_reached_fold(track, half)
               ? HZ_AT_POINT
               : ending;
}

/* Neighbouring parts share a point. */
static void add_parts(const hz_tracker *track, const hz_curve *whole, const char *kind)
{
    for (int first = 0, last = 0; first + 1 < whole->points.count && !track->arena->failed;
         first = last) {
        const int *signs = whole->signs.items, sign = hz_min(signs[first], signs[first + 1]);
        hz_curve part = {.type = whole->type,
                         .name = whole->name,
                         .kind = sign == AT_SADDLE_NODE ? "saddle-node" : kind};
        while (last + 1 < whole->points.count && hz_min(signs[last], signs[last + 1]) == sign)
            last++;
        for (int at = first; at <= last; at++)
            add_point(track, &part, whole->points.items[at], whole->cycles.items[at], 0);
        part.ends[0] = first == 0 ? whole->ends[0] : HZ_AT_POINT;
        part.ends[1] = last + 1 == whole->points.count ? whole->ends[1] : HZ_AT_POINT;
        HZ_APPEND(track->arena, track->result->curves, part);
    }
}

static hz_curve follow_both_ways(const hz_cycle_tracker *work, const hz_lead *lead, int present)
{
    const hz_tracker *track = &work->track;
    const hz_special_point *point = &lead->point;
    const hz_cycle_curve shared = {.type = point->type,
                                   .plans = work->plans,
                                   .lines = work->lines,
                                   .at = track->result->at,
                                   .longest_period = LONGEST_PERIOD * point->period};
    hz_curve curve = {.type = point->type, .name = point->name}, halves[] = {curve, curve};
    curve.ends[1] = follow_half(track, shared, lead, 1, present, &halves[1]);
    curve.ends[0] = curve.ends[1] == HZ_AT_START
                        ? HZ_AT_START
                        : follow_half(track, shared, lead, -1, present, &halves[0]);
    for (int k = halves[0].points.count - 1; k >= (halves[1].points.count > 0); k--)
        copy_point(track, &curve, &halves[0], k);
    for (int k = 0; k < halves[1].points.count; k++)
        copy_point(track, &curve, &halves[1], k);
    if (curve.ends[0] == HZ_AT_START && curve.points.count > 0)
        curve.points.items[curve.points.count - 1] = curve.points.items[0];
    return curve;
}

void hz_track_cycle_curve(hz_cycle_tracker *work, const hz_lead *lead)
{
    const hz_tracker *track = &work->track;
    const hz_special_point *point = &lead->point;
    hz_xy place = hz_place_of(track, point->point);
    *(lead->parameter ? &place.y : &place.x) = point->p;
    if (is_known(track, point, place))
        return;
    if (work->curves++ >= MAX_CURVES) {
        hz_add_curve_gap(
            track, hz_format(track->arena, "is past the limit of %d curves of cycles", MAX_CURVES),
            point->type, place);
        return;
    }
    const bool at_fold = point->kind && hz_same(point->kind, "saddle-node");
    const int present = point->kind && !at_fold ? present_at_saddle(track, point->orbit) : -1;
    const hz_curve curve = follow_both_ways(
        work, lead,
        present >= 0 ? present : hz_count_present(track->system, point->orbit->points.items));
    if (curve.points.count < 2) {
        HZ_APPEND(track->arena, work->track.failures, *point);
        return;
    }
    for (int side = 0; side < 2; side++)
        if (curve.ends[side] == HZ_AT_STALL)
            hz_add_curve_gap(track, "stalled", curve.type,
                             curve.points.items[side ? curve.points.count - 1 : 0]);
    add_parts(track, &curve, at_fold ? "homoclinic" : point->kind);
}

void hz_report_cycle_failures(hz_cycle_tracker *work)
{
    HZ_EACH (const hz_special_point, point, work->track.failures)
        if (!is_known(&work->track, point, hz_place_of(&work->track, point->point)))
            hz_add_curve_gap(&work->track, "could not be started", point->type,
                             hz_place_of(&work->track, point->point));
}
