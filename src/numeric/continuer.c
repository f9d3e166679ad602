/* The choice of strides, and the path that they make.
 *
 * A stride of length h from a, with unit tangent t_a, predicts a + h t_a and corrects that to b in
 * the plane normal to t_a. On an arc of curvature k the tangent turns by k h, and the correction is
 * k h^2 / 2. So the stride's turn is measured both ways,
 *
 *     turn = max(|t_b - t_a|, 2 |b - a - h t_a| / h),
 *
 * of which the second also shows a leap to a parallel curve. The turn grows as h, which sets the
 * next stride. */
#include "numeric/stride.h"

#include "base/vector.h"

#include <assert.h>

/* Lengths are in the client's scaling, where 1 is large. The factors below are judgements, which
 * trade the number of strides against the risk of leaving the curve. */

/* The first stride is short, since nothing is known yet of the curvature. The path has stalled when
 * a stride must be under SHORTEST_STEP, or under the share LEAST_PROGRESS of Newton's tolerance,
 * where the corrector's error hides it. */
static const double FIRST_STEP = 1e-3, LONGEST_STEP = 1, SHORTEST_STEP = 1e-11,
                    LEAST_PROGRESS = 0.1;

/* The next stride aims at this share of the largest turn, so that few fail. */
static const double TURN_SAFETY = 0.7;

/* The most that a stride may grow after so many Newton steps. After more it takes LEAST_GROWTH. */
enum { EASY_NEWTON = 4, FAIR_NEWTON = 6 };
static const double EASY_GROWTH = 2, FAIR_GROWTH = 1.2, LEAST_GROWTH = 0.7;

/* These only keep divisors from zero: a turn, a parameter's speed, and a squared length. */
static const double LEAST_TURN = 1e-9, LEAST_SPEED = 1e-12, LEAST_SQUARE = 1e-300;

/* A point is not on a stride if it is farther from the start than so many chords and the slack,
 * which serves a stride of no length. */
static const double CHORD_REACH = 1.2, CHORD_SLACK = 1e-8;

/* Gauss-Newton steps to the nearest point of the cubic, which is almost straight. */
enum { PROJECTION_STEPS = 8 };

/* A point is on the cubic within the sum of these multiples of its bend, its chord and Newton's
 * tolerance. Much less, and a curve is followed twice; much more, and its neighbour is lost. */
static const double ON_PATH_BEND = 0.04, ON_PATH_CHORD = 1e-4, ON_PATH_TOLERANCES = 1000;

/* A path may close only after so many waypoints, lest it close on its first strides; and only if
 * its tangent makes this cosine with the first, lest a crossing close it. */
enum { FEWEST_IN_LOOP = 8 };
static const double CLOSING_COSINE = 0.9;

/* Of a stride that fails. It is no power of a half, so that the next does not end on the same zero.
 */
static const double SHRINKAGE = 0.43;

/* A stride this short may turn a corner. */
static const double CORNER_STEP = 1e-6;

static double most_growth(int newton_steps)
{
    if (newton_steps <= EASY_NEWTON)
        return EASY_GROWTH;
    return newton_steps <= FAIR_NEWTON ? FAIR_GROWTH : LEAST_GROWTH;
}

/* Fills b, and returns by how much the next step may be longer; or 0 if this one fails. */
static double attempt(const hz_stride *step, double length, bool first_try)
{
    hz_curve_problem *problem = step->problem;
    HZ_SCRATCH(local, step->problem->arena);
    double *predicted = HZ_NEW(&local, double, problem->size);
    if (local.failed)
        return 0;
    hz_copy(problem->size, step->a.z, predicted);
    hz_axpy(problem->size, length, step->a.tangent, predicted);
    hz_copy(problem->size, predicted, step->b.z);
    const int count = hz_correct(problem, step->b.z, step->a.tangent, step->b.tangent);
    if (count < 0)
        return 0;
    const double drift = fmax(0, hz_curve_distance(problem, predicted, step->b.z, 0) -
                                     HZ_NEWTON_NOISE * problem->tolerance);
    const double turn =
        fmax(hz_curve_distance(problem, step->a.tangent, step->b.tangent, 0), 2 * drift / length);
    if ((turn > problem->turn && !(problem->has_corners && length < CORNER_STEP)) ||
        (length > HZ_FINEST_PROBE && problem->too_far &&
         problem->too_far(problem, step->a.z, step->b.z)))
        return 0;
    problem->test(problem, step->b.z, step->b.tangent, step->at_b);
    if (length > HZ_FINEST_PROBE && !hz_tests_allow(step, first_try))
        return 0;
    hz_arena_reset(step->scratch);
    for (int k = 0; k < problem->tests; k++)
        hz_find_zero(step, k);
    if (step->scratch->failed || (length > HZ_FINEST_PROBE && hz_test_jumps(step)))
        return 0;
    return hz_clamp(TURN_SAFETY * problem->turn / (turn + LEAST_TURN), LEAST_GROWTH,
                    most_growth(count));
}

/* An event that may hide others is taken apart from them: one stride ends just short of it, and the
 * next hops over. *hop says that such a stride has just been taken. */
static bool advance(const hz_stride *step, double *length, bool *hop)
{
    const hz_curve_problem *problem = step->problem;
    const double speed = hz_parameter_speed(problem, &step->a);
    *length = fmin(*length, fmin(LONGEST_STEP, problem->parameter_step / (speed + LEAST_SPEED)));
    double trial = *hop ? fmin(*length, problem->resolution) : *length;
    *hop = false;
    for (bool first_try = true; trial >= fmax(SHORTEST_STEP, LEAST_PROGRESS * problem->tolerance);
         first_try = false) {
        const double growth = attempt(step, trial, first_try);
        const double hiding =
            growth > 0 && trial > problem->resolution ? hz_first_hiding_event(step) : HZ_NO_ZERO;
        if (hiding <= 1) {
            trial = fmax(problem->resolution, hiding * trial - problem->resolution / 2);
            *hop = trial > problem->resolution;
        } else if (growth > 0) {
            *length *= trial == *length ? growth : 1;
            step->problem->stride = trial;
            return true;
        } else {
            *length = trial *= SHRINKAGE;
            *hop = false;
        }
    }
    return false;
}

/* The fraction at which the cubic from a to b runs through z, or -1. The tolerance is a multiple
 * of the cubic's own error, which the tangents' departure from the chord bounds. */
static double fraction_on(const hz_curve_problem *problem, const hz_waypoint *a,
                          const hz_waypoint *b, const double *z, int first)
{
    const double chord = hz_curve_distance(problem, a->z, b->z, first);
    if (hz_curve_distance(problem, a->z, z, first) > CHORD_REACH * chord + CHORD_SLACK)
        return -1;
    const double length = hz_curve_distance(problem, a->z, b->z, 0);
    HZ_SCRATCH(local, problem->arena);
    double *on = HZ_NEW(&local, double, problem->size),
           *tangent = HZ_NEW(&local, double, problem->size), s = 0.5, bend = 0;
    if (local.failed)
        return -1;
    for (int iteration = 0; iteration < PROJECTION_STEPS; iteration++) {
        double along = 0, square = LEAST_SQUARE;
        hz_interpolate(problem, a, b, s, on, tangent);
        for (int i = first; i < problem->size; i++) {
            along += problem->weights[i] * (z[i] - on[i]) * tangent[i];
            square += problem->weights[i] * tangent[i] * tangent[i] * length;
        }
        s = hz_clamp(s + along / square, 0, 1);
    }
    for (int i = first; i < problem->size; i++)
        bend += problem->weights[i] * (pow(b->z[i] - a->z[i] - length * a->tangent[i], 2) +
                                       pow(b->z[i] - a->z[i] - length * b->tangent[i], 2));
    hz_interpolate(problem, a, b, s, on, tangent);
    const double allowed =
        ON_PATH_BEND * sqrt(bend) + ON_PATH_CHORD * chord + ON_PATH_TOLERANCES * problem->tolerance;
    return hz_curve_distance(problem, on, z, first) <= allowed ? s : -1;
}

bool hz_path_passes(const hz_curve_problem *problem, const hz_path *path, const double *z,
                    int first)
{
    for (int i = 0; i < path->points.count; i++)
        if (fraction_on(problem, &path->points.items[hz_max(i - 1, 0)], &path->points.items[i], z,
                        first) >= 0)
            return true;
    return false;
}

static bool record(hz_curve_problem *problem, hz_arena *arena, hz_path *path,
                   const hz_waypoint *point, const hz_test *tests)
{
    hz_waypoint copy = hz_copy_waypoint(problem, arena, point->z, point->tangent, point->event);
    copy.turns = point->turns;
    copy.tests = tests ? HZ_COPY(arena, tests, problem->tests) : NULL;
    return HZ_PUSH(arena, path->points, copy) &&
           (!problem->visit || problem->visit(problem, point));
}

static int earliest_zero(const hz_stride *step)
{
    int earliest = 0;
    for (int k = 1; k < step->problem->tests; k++)
        if (step->zeros[k].fraction < step->zeros[earliest].fraction)
            earliest = k;
    return earliest;
}

/* An event on the end of the curve is the end. Returns that stop, or else the test itself. */
static int stop_at_event(const hz_stride *step, int test, double length)
{
    const hz_zero *zeros = step->zeros;
    for (int k = 0; k < step->problem->stops && test >= step->problem->stops; k++)
        if (zeros[k].fraction > 0 &&
            (zeros[k].fraction - zeros[test].fraction) * length < SHORTEST_STEP)
            return k;
    return test;
}

/* Records the stride's events in order, and then its end. False when the path has ended. */
static bool record_stride(const hz_stride *step, hz_arena *arena, hz_path *path)
{
    hz_curve_problem *problem = step->problem;
    const hz_waypoint start = path->points.items[0];
    const double length = hz_curve_distance(problem, step->a.z, step->b.z, 0);
    const bool may_close = path->points.count > FEWEST_IN_LOOP &&
                           hz_inner(problem, start.tangent, step->a.tangent) > CLOSING_COSINE;
    const double closure = may_close ? fraction_on(problem, &step->a, &step->b, start.z, 0) : -1;
    hz_zero *zeros = step->zeros;
    for (;;) {
        int next = earliest_zero(step);
        if (zeros[next].fraction > (closure >= 0 ? closure : 1))
            break;
        const bool at_start = zeros[next].fraction == 0 && hz_test_sign(step->at_a[next]) <= 0 &&
                              next < problem->stops;
        next = stop_at_event(step, next, length);
        const bool goes_on = at_start || record(problem, arena, path, &zeros[next].point, NULL);
        path->ends[1] = next < problem->stops ? next : HZ_END_HALTED;
        if (!goes_on || next < problem->stops)
            return false;
        zeros[next].fraction = HZ_NO_ZERO;
    }
    path->ends[1] = closure >= 0 ? HZ_END_CLOSED : HZ_END_HALTED;
    if (closure < 0)
        return record(problem, arena, path, &step->b, step->at_b);
    record(problem, arena, path, &start, NULL);
    return false;
}

hz_path hz_follow(hz_curve_problem *problem, hz_arena *arena, const double *z,
                  const double *tangent, double first_step)
{
    hz_path path = {.ends = {HZ_END_HALTED, HZ_END_HALTED}};
    HZ_SCRATCH(scratch, arena);
    hz_stride step = {problem,
                      hz_copy_waypoint(problem, arena, z, tangent, -1),
                      hz_copy_waypoint(problem, arena, z, tangent, -1),
                      HZ_NEW(arena, hz_test, problem->tests),
                      HZ_NEW(arena, hz_test, problem->tests),
                      HZ_NEW(arena, hz_zero, problem->tests),
                      &scratch};
    double length = first_step;
    bool hop = false;
    if (arena->failed || !record(problem, arena, &path, &step.a, NULL))
        return path;
    assert(problem->parameters > 0 && problem->parameters <= problem->size);
    assert(problem->tests > 0 && problem->stops + problem->guards <= problem->tests);
    for (int count = 0; count < problem->most_steps; count++) {
        const bool restated =
            problem->prepare && problem->prepare(problem, step.a.z, step.a.tangent);
        if (restated || count == 0)
            problem->test(problem, step.a.z, step.a.tangent, step.at_a);
        if (!advance(&step, &length, &hop))
            break;
        if (!record_stride(&step, arena, &path))
            return path;
        step = (hz_stride){problem, step.b, step.a, step.at_b, step.at_a, step.zeros, &scratch};
    }
    path.ends[1] = HZ_END_STALLED;
    return path;
}

hz_path hz_follow_both(hz_curve_problem *problem, hz_arena *arena, const double *z,
                       const double *tangent)
{
    hz_path ahead = hz_follow(problem, arena, z, tangent, FIRST_STEP);
    if (ahead.ends[1] == HZ_END_CLOSED) {
        ahead.ends[0] = HZ_END_CLOSED;
        return ahead;
    }
    HZ_SCRATCH(local, problem->arena);
    double *reversed = HZ_NEW(&local, double, problem->size);
    if (local.failed)
        return ahead;
    hz_copy(problem->size, tangent, reversed);
    hz_scale(problem->size, -1, reversed);
    const hz_path behind = hz_follow(problem, arena, z, reversed, FIRST_STEP);
    hz_path whole = {.ends = {behind.ends[1], ahead.ends[1]}};
    for (int i = behind.points.count - 1; i > 0; i--) {
        hz_scale(problem->size, -1, behind.points.items[i].tangent);
        HZ_APPEND(arena, whole.points, behind.points.items[i]);
    }
    HZ_EACH (const hz_waypoint, point, ahead.points)
        HZ_APPEND(arena, whole.points, *point);
    return whole;
}
