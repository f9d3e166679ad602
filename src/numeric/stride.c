/* What the tests do within one stride: where they vanish, and whether it could hide more. */
#include "numeric/stride.h"

#include "base/vector.h"

#include <assert.h>

/* The steps that may locate a zero. One in so many is a bisection, so the bracket always
 * shrinks. */
enum { MAX_LOCATING = 60, BISECTION_PERIOD = 8 };

/* A zero is located to this share of Newton's tolerance, and at least to this share of the stride.
 * A short secant step shows that only if the test has fallen to the share SMALL_TEST of its values
 * at the ends. All three are judgements. */
static const double LOCATING_SHARE = 1e-4, COARSEST_FRACTION = 1e-3, SMALL_TEST = 1e-6;

/* In the largest turns of a stride. A corrected point is on another curve if it leaves the cubic at
 * a larger angle than STRAY_TURN. Next to a crossing, where tangents are ill-conditioned, its
 * tangent may differ by up to CROSSING_TURN. */
static const double STRAY_TURN = 0.25, CROSSING_TURN = 2;

/* A test may hide zeros if it changes sign and bulges by this share of its change, where 1/4 would
 * end its monotony; or if it keeps its sign and dips to this share of its smaller end. */
static const double LARGEST_BULGE = 0.4, DEEPEST_DIP = 0.5;

/* A test that keeps this share of its smaller end at its supposed zero has jumped. */
static const double JUMP_SHARE = 0.5;

/* The cubic across a crossing starts and ends at these distances, far enough for Newton to be well
 * conditioned. They differ, so that its middle is not the crossing. Each further try divides
 * them. */
static const double SPAN_BEHIND = -3e-4, SPAN_AHEAD = 4e-4, SPAN_DIVISOR = 20;
enum { SPAN_TRIES = 3 };

/* Its ends are on the same curve if each tangent makes this cosine with the given direction, and
 * the two differ by less than this angle. */
static const double SPAN_COSINE = 0.99, SPAN_TURN = 0.01;

/* A shorter cubic would take its slope from the errors of its ends. */
static const double SHORTEST_CUBIC = 1e-4;

/* Relative to its values at the ends of a stride: a test is zero at another's event, and a guard is
 * accounted for by it. */
static const double SAME_ZERO = 1e-9, NEAR_ZERO = 1e-3;

/* The part of a stride, between two of its fractions, over which points are interpolated. */
typedef struct {
    hz_waypoint ends[2];
    double fractions[2];
} bracket;

/* The tests at a fraction of the stride. Where curves cross, Newton fails or strays onto the other,
 * and the point stays on the cubic. True if it was `corrected`. */
static bool test_at(hz_curve_problem *problem, const bracket *around, bool corrected, hz_zero *at)
{
    const double s =
        (at->fraction - around->fractions[0]) / (around->fractions[1] - around->fractions[0]);
    hz_waypoint *point = &at->point;
    HZ_SCRATCH(local, problem->arena);
    double *direction = HZ_NEW(&local, double, problem->size);
    if (local.failed)
        return false;
    hz_interpolate(problem, &around->ends[0], &around->ends[1], s, point->z, direction);
    corrected = corrected && hz_correct(problem, point->z, direction, point->tangent) >= 0 &&
                (problem->has_corners || hz_curve_distance(problem, direction, point->tangent, 0) <
                                             STRAY_TURN * problem->turn);
    if (!corrected)
        hz_interpolate(problem, &around->ends[0], &around->ends[1], s, point->z, point->tangent);
    problem->test(problem, point->z, point->tangent, at->tests);
    return corrected;
}

/* Whether the test is as good as zero, for a client that asks no more than an event's accuracy. */
static bool has_vanished(const hz_curve_problem *problem, hz_test test)
{
    return fabs(test.value) <= (problem->event_accuracy > 0 ? NEAR_ZERO * test.noise : 0);
}

/* Regula falsi in the form of Anderson and Bjorck, or bisection where the test is infinite. The
 * zero lies between a and b, the latest point. When a is kept, its value is scaled by
 * 1 - f(new)/f(b), or by 1/2 if that is not positive, so that it is not kept for long. The cubic is
 * drawn through ever nearer points. */
static void locate(const hz_stride *step, int test, bool corrected, hz_zero *found)
{
    hz_curve_problem *problem = step->problem;
    HZ_SCRATCH(local, problem->arena);
    bracket around = {{step->a, step->b}, {0, 1}};
    double a = 0, b = 1, at_a = step->at_a[test].value, at_b = step->at_b[test].value;
    const double length = hz_curve_distance(problem, step->a.z, step->b.z, 0),
                 enough = fmin(COARSEST_FRACTION, LOCATING_SHARE * problem->tolerance / length),
                 scale = fabs(at_a) + fabs(at_b);
    found->point.event = test;
    for (int i = 0; i < MAX_LOCATING && !local.failed; i++) {
        const double secant = b - at_b * (b - a) / (at_b - at_a), width = fabs(a - b);
        const bool by_secant =
            isfinite(scale) && (secant - a) * (secant - b) <= 0 && (i + 1) % BISECTION_PERIOD != 0;
        const double s = by_secant ? secant : 0.5 * (a + b);
        found->fraction = s;
        const bool on_curve = test_at(problem, &around, corrected, found);
        const double value = found->tests[test].value;
        const int side = (value > 0) == (step->at_b[test].value > 0);
        const bool settled = i > 0 && fabs(s - b) < enough && fabs(value) < SMALL_TEST * scale;
        const bool parameter_known = width * length < problem->event_accuracy &&
                                     width * hz_parameter_speed(problem, &found->point) < enough;
        if (has_vanished(problem, found->tests[test]) || settled || width < enough ||
            parameter_known)
            return;
        if (on_curve && fabs(s - around.fractions[!side]) * length > SHORTEST_CUBIC) {
            around.ends[side] =
                hz_copy_waypoint(problem, &local, found->point.z, found->point.tangent, -1);
            around.fractions[side] = s;
        }
        if ((value > 0) == (at_b > 0)) {
            at_a *= value / at_b < 1 ? 1 - value / at_b : 0.5;
        } else {
            a = b;
            at_a = at_b;
        }
        b = s;
        at_b = value;
    }
}

/* Whether the parabola through three values of a test, a + (b - a) s + 4 bulge s (1 - s), may hide
 * zeros that its ends do not show. */
static bool hides_zeros(hz_test start, hz_test middle, hz_test end)
{
    const double a = start.value, b = end.value, bulge = middle.value - 0.5 * (a + b);
    if (!hz_test_sign(start) || !hz_test_sign(end) || !(fabs(bulge) > middle.noise))
        return false;
    if (a * b < 0)
        return fabs(bulge) > LARGEST_BULGE * fabs(a - b);
    const double s = hz_clamp(0.5 + (b - a) / (8 * bulge), 0, 1),
                 extreme = a + s * (b - a) + 4 * bulge * s * (1 - s);
    return extreme * hz_test_sign(start) < DEEPEST_DIP * fmin(fabs(a), fabs(b));
}

/* It changes where another branch crosses, but not at a fold, where a test and the parameter's
 * direction change together. */
static bool orientation(const hz_curve_problem *problem, const hz_test *tests,
                        const double *tangent)
{
    bool odd = tangent[problem->size - 1] < 0;
    for (int k = problem->stops; k < problem->tests - problem->guards; k++)
        odd ^= tests[k].value < 0;
    return odd;
}

/* A stride can leap the gap between two branches that nearly cross. Bisection closes in on the
 * change of orientation: on one curve the cubic gets ever better, but over a gap it fails. */
static bool leaps(const hz_stride *step)
{
    hz_curve_problem *problem = step->problem;
    const bool first = orientation(problem, step->at_a, step->a.tangent);
    if (first == orientation(problem, step->at_b, step->b.tangent) ||
        hz_curve_distance(problem, step->a.z, step->b.z, 0) < problem->least_gap)
        return false;
    HZ_SCRATCH(local, problem->arena);
    hz_waypoint ends[] = {step->a, step->b};
    hz_test *tests = HZ_NEW(&local, hz_test, problem->tests);
    for (;;) {
        const double length = hz_curve_distance(problem, ends[0].z, ends[1].z, 0);
        const hz_waypoint cubic = hz_copy_waypoint(problem, &local, step->a.z, step->a.tangent, -1),
                          found = hz_copy_waypoint(problem, &local, step->a.z, step->a.tangent, -1);
        if (local.failed || length < problem->least_gap)
            return false;
        hz_interpolate(problem, &ends[0], &ends[1], HZ_GOLDEN, cubic.z, cubic.tangent);
        hz_copy(problem->size, cubic.z, found.z);
        if (hz_correct(problem, found.z, cubic.tangent, found.tangent) < 0 ||
            hz_curve_distance(problem, cubic.z, found.z, 0) > STRAY_TURN * problem->turn * length ||
            hz_curve_distance(problem, cubic.tangent, found.tangent, 0) >
                CROSSING_TURN * problem->turn)
            return true;
        problem->test(problem, found.z, found.tangent, tests);
        ends[orientation(problem, tests, found.tangent) != first] = found;
    }
}

bool hz_tests_allow(const hz_stride *step, bool first_try)
{
    hz_curve_problem *problem = step->problem;
    HZ_SCRATCH(local, step->problem->arena);
    double *z = HZ_NEW(&local, double, problem->size),
           *tangent = HZ_NEW(&local, double, problem->size);
    hz_test *middle = HZ_NEW(&local, hz_test, problem->tests);
    if (local.failed)
        return false;
    hz_interpolate(problem, &step->a, &step->b, 0.5, z, tangent);
    if (problem->probes)
        problem->test(problem, z, tangent, middle);
    if (problem->guards > 0) { /* the cubic alone shows two turns in one stride */
        middle[problem->tests - 1] = hz_speed_test(problem, tangent);
        middle[problem->tests - 1].noise /=
            fmin(1, hz_curve_distance(problem, step->a.z, step->b.z, 0));
    }
    for (int k = 0; k < problem->tests; k++) {
        const bool landed_on_zero = first_try && k >= problem->stops &&
                                    hz_test_sign(step->at_a[k]) &&
                                    fabs(step->at_b[k].value) <= step->at_b[k].noise;
        if (landed_on_zero ||
            ((problem->probes || (problem->guards > 0 && k == problem->tests - 1)) &&
             hides_zeros(step->at_a[k], middle[k], step->at_b[k])))
            return false;
    }
    return problem->least_gap == 0 || !leaps(step);
}

static bool is_event(const hz_zero *found)
{
    return found->tests && found->fraction <= 1;
}

/* The event of an earlier test at which this one is nearest to zero, if it is near enough. */
static hz_zero *shared_zero(const hz_stride *step, int test, double nearness)
{
    double least = nearness * (fabs(step->at_a[test].value) + fabs(step->at_b[test].value));
    hz_zero *nearest = NULL;
    for (int k = step->problem->stops; k < test && isfinite(least); k++)
        if (is_event(&step->zeros[k]) && fabs(step->zeros[k].tests[test].value) <= least) {
            nearest = &step->zeros[k];
            least = fabs(nearest->tests[test].value);
        }
    return nearest;
}

void hz_find_zero(const hz_stride *step, int test)
{
    assert(test >= 0 && test < step->problem->tests);
    const hz_curve_problem *problem = step->problem;
    const int before = hz_test_sign(step->at_a[test]), after = hz_test_sign(step->at_b[test]);
    const bool stop = test < problem->stops, guard = test >= problem->tests - problem->guards,
               speed = guard && test == problem->tests - 1;
    hz_zero *own = &step->zeros[test];
    *own = (hz_zero){.fraction = stop && after < 0 ? 0 : HZ_NO_ZERO};

    if (before * after >= 0 || (stop && after > 0))
        return;
    hz_zero *shared = shared_zero(step, test, guard ? NEAR_ZERO : SAME_ZERO);
    if (shared && guard) {
        shared->point.turns |= speed;
    } else if (shared) {
        *own = *shared;
        own->point.event = test;
    } else {
        own->point = hz_copy_waypoint(problem, step->scratch, step->a.z, step->a.tangent, test);
        own->tests = HZ_NEW(step->scratch, hz_test, problem->tests);
        own->point.turns = speed;
        if (own->tests)
            locate(step, test, true, own);
    }
}

double hz_first_hiding_event(const hz_stride *step)
{
    const hz_curve_problem *problem = step->problem;
    double first = HZ_NO_ZERO;
    for (int k = problem->linked; problem->linked > 0 && k < problem->tests; k++) {
        const int side = hz_test_sign(step->at_a[k]);
        const double least = NEAR_ZERO * fmin(fabs(step->at_a[k].value), fabs(step->at_b[k].value));
        for (int j = problem->linked;
             side && side == hz_test_sign(step->at_b[k]) && j < problem->tests; j++)
            if (is_event(&step->zeros[j]) && side * step->zeros[j].tests[k].value < least)
                first = fmin(first, step->zeros[j].fraction);
    }
    return first;
}

bool hz_test_jumps(const hz_stride *step)
{
    const hz_curve_problem *problem = step->problem;
    for (int k = problem->linked; problem->linked > 0 && k < problem->tests - problem->guards; k++)
        if (is_event(&step->zeros[k]) && hz_test_sign(step->zeros[k].tests[k]) &&
            fabs(step->zeros[k].tests[k].value) >
                JUMP_SHARE * fmin(fabs(step->at_a[k].value), fabs(step->at_b[k].value)))
            return true;
    return false;
}

void hz_refine_crossing(hz_curve_problem *problem, hz_waypoint *point, const double *direction)
{
    assert(point->event >= 0 && point->event < problem->tests);
    const int n = problem->size;
    HZ_SCRATCH(local, problem->arena);
    double *z[] = {HZ_NEW(&local, double, n), HZ_NEW(&local, double, n)},
           *tangents[] = {HZ_NEW(&local, double, n), HZ_NEW(&local, double, n)};
    hz_test *tests[] = {HZ_NEW(&local, hz_test, problem->tests),
                        HZ_NEW(&local, hz_test, problem->tests)};
    hz_zero found = {.point = *point, .tests = HZ_NEW(&local, hz_test, problem->tests)};
    if (local.failed)
        return;
    const hz_stride across = {.problem = problem,
                              .a = {.z = z[0], .tangent = tangents[0]},
                              .b = {.z = z[1], .tangent = tangents[1]},
                              .at_a = tests[0],
                              .at_b = tests[1]};
    for (int shrink = 0; shrink < SPAN_TRIES; shrink++) {
        bool usable = true;
        for (int side = 0; side < 2 && usable; side++) {
            hz_copy(n, point->z, z[side]);
            hz_axpy(n, (side ? SPAN_AHEAD : SPAN_BEHIND) / pow(SPAN_DIVISOR, shrink), direction,
                    z[side]);
            usable = hz_correct(problem, z[side], direction, tangents[side]) >= 0 &&
                     hz_inner(problem, direction, tangents[side]) > SPAN_COSINE;
            problem->test(problem, z[side], direction, tests[side]);
        }
        if (usable && tests[0][point->event].value * tests[1][point->event].value < 0 &&
            hz_curve_distance(problem, tangents[0], tangents[1], 0) < SPAN_TURN) {
            locate(&across, point->event, false, &found);
            return;
        }
    }
    hz_copy(n, direction, point->tangent);
}
