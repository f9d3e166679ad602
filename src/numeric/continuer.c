#include "numeric/continuer.h"

#include "base/vector.h"

#include <float.h>

enum { MAX_NEWTON = 10, MAX_LOCATING = 60 };

static const double LONGEST_STEP = 1, SHORTEST_STEP = 1e-11, FINEST_PROBE = 1e-8;

/* The multiple of the tolerance up to which a Newton step may be mere rounding. */
static const double NOISY = 100;

/* Of a stride that fails. It is no power of a half, so that the next does not end on the same zero.
 */
static const double SHRINKAGE = 0.43;

/* A shorter cubic would take its slope from the errors of its ends. */
static const double SHORTEST_CUBIC = 1e-4;

/* A stride this short may turn a corner. */
static const double CORNER_STEP = 1e-6;

/* Relative to its values at the ends of a stride: a test is zero at another's event, and a guard is
 * accounted for by it. */
static const double SAME_ZERO = 1e-9, NEAR_ZERO = 1e-3;

/* Where a test has its zero in a stride. */
typedef struct {
    double fraction; /* above 1 if it has none */
    hz_waypoint point;
    hz_test *tests; /* all of them, there */
} zero;

/* One step, from waypoint a to waypoint b. */
typedef struct {
    hz_curve_problem *problem;
    hz_waypoint a, b;
    hz_test *at_a, *at_b;
    zero *zeros;       /* by test */
    hz_arena *scratch; /* holds those */
} stride;

double hz_inner(const hz_curve_problem *problem, const double *a, const double *b)
{
    double sum = 0;
    for (int i = 0; i < problem->size; i++)
        sum += problem->weights[i] * a[i] * b[i];
    return sum;
}

double hz_parameter_speed(const hz_curve_problem *problem, const hz_waypoint *point)
{
    return hz_largest(problem->parameters, point->tangent + problem->size - problem->parameters);
}

hz_test hz_speed_test(const hz_curve_problem *problem, const double *tangent)
{
    return (hz_test){tangent[problem->size - 1], 10 * problem->tolerance};
}

static double distance_from(const hz_curve_problem *problem, const double *a, const double *b,
                            int first)
{
    double sum = 0;
    for (int i = first; i < problem->size; i++)
        sum += problem->weights[i] * (a[i] - b[i]) * (a[i] - b[i]);
    return sqrt(sum);
}

static bool normalise(const hz_curve_problem *problem, double *vector)
{
    hz_scale(problem->size, 1 / sqrt(hz_inner(problem, vector, vector)), vector);
    return isfinite(hz_largest(problem->size, vector));
}

static bool is_below_rounding(const hz_curve_problem *problem, const double *z, const double *step)
{
    for (int i = 0; i < problem->size; i++)
        if (problem->weights[i] > 0 && fabs(step[i]) > DBL_EPSILON * (1 + fabs(z[i])))
            return false;
    return true;
}

/* Beside a pole the steps are small too, so a small step proves nothing until the next is far
 * smaller, or until they wander as rounding does. */
static bool has_converged(const hz_curve_problem *problem, const double *z, const double *step,
                          const double *last, int count)
{
    const double size = sqrt(hz_inner(problem, step, step)),
                 previous = sqrt(hz_inner(problem, last, last));
    const bool wanders = count > 1 && hz_inner(problem, step, last) < 0.9 * size * previous;
    if (size <= problem->tolerance)
        return is_below_rounding(problem, z, step) || size < 0.01 * previous || wanders ||
               (count == MAX_NEWTON && size < 1.5 * previous);
    return wanders && size > 0.5 * previous && size < NOISY * problem->tolerance;
}

int hz_correct(hz_curve_problem *problem, double *z, const double *direction, double *tangent)
{
    const int n = problem->size;
    HZ_SCRATCH(local, problem->arena);
    double *row = HZ_NEW(&local, double, n), *step = HZ_NEW(&local, double, n),
           *last = HZ_NEW(&local, double, n), previous = INFINITY;
    if (local.failed)
        return -1;
    for (int i = 0; i < n; i++)
        row[i] = problem->weights[i] * direction[i];
    for (int count = 1; count <= MAX_NEWTON; count++) {
        hz_fill(n, 0, tangent);
        tangent[n - 1] = 1;
        step[n - 1] = 0;
        if (!problem->linearise(problem, z, row, step, tangent))
            return -1;
        const double size = sqrt(hz_inner(problem, step, step));
        if (!(size <
              fmax(NOISY * problem->tolerance, fmin(2, count > 2 ? previous : 2 * previous))))
            return -1;
        hz_axpy(n, -1, step, z);
        if (has_converged(problem, z, step, last, count))
            return normalise(problem, tangent) ? count : -1;
        previous = size;
        hz_copy(n, step, last);
    }
    return -1;
}

/* The cubic through two waypoints, at a fraction s of the way. */
static void interpolate(const hz_curve_problem *problem, const hz_waypoint *a, const hz_waypoint *b,
                        double s, double *z, double *tangent)
{
    const double length = distance_from(problem, a->z, b->z, 0), r = 1 - s;
    for (int i = 0; i < problem->size; i++) {
        const double chord = b->z[i] - a->z[i], early = length * a->tangent[i] - chord,
                     late = chord - length * b->tangent[i];
        z[i] = a->z[i] + s * chord + s * r * (r * early + s * late);
        tangent[i] = length > 0
                         ? (chord + r * (1 - 3 * s) * early + s * (2 - 3 * s) * late) / length
                         : a->tangent[i];
    }
}

static hz_waypoint copy_waypoint(const hz_curve_problem *problem, hz_arena *arena, const double *z,
                                 const double *tangent, int event)
{
    return (hz_waypoint){HZ_COPY(arena, z, problem->size), HZ_COPY(arena, tangent, problem->size),
                         event, false};
}

static int sign_of(hz_test test)
{
    return (test.value > test.noise) - (test.value < -test.noise);
}

/* The part of a stride, between two of its fractions, over which points are interpolated. */
typedef struct {
    hz_waypoint ends[2];
    double fractions[2];
} bracket;

/* The tests at a fraction of the stride. Where curves cross, Newton fails or strays onto the other,
 * and the point stays on the cubic. True if it was `corrected`. */
static bool test_at(hz_curve_problem *problem, const bracket *around, bool corrected, zero *at)
{
    const double s =
        (at->fraction - around->fractions[0]) / (around->fractions[1] - around->fractions[0]);
    hz_waypoint *point = &at->point;
    HZ_SCRATCH(local, problem->arena);
    double *direction = HZ_NEW(&local, double, problem->size);
    if (local.failed)
        return false;
    interpolate(problem, &around->ends[0], &around->ends[1], s, point->z, direction);
    corrected = corrected && hz_correct(problem, point->z, direction, point->tangent) >= 0 &&
                (problem->has_corners ||
                 distance_from(problem, direction, point->tangent, 0) < 0.25 * problem->turn);
    if (!corrected)
        interpolate(problem, &around->ends[0], &around->ends[1], s, point->z, point->tangent);
    problem->test(problem, point->z, point->tangent, at->tests);
    return corrected;
}

/* Regula falsi in the form of Anderson and Bjorck, or bisection where the test is infinite. The
 * cubic is drawn through ever nearer points. */
static void locate(const stride *step, int test, bool corrected, zero *found)
{
    hz_curve_problem *problem = step->problem;
    HZ_SCRATCH(local, problem->arena);
    bracket around = {{step->a, step->b}, {0, 1}};
    double a = 0, b = 1, at_a = step->at_a[test].value, at_b = step->at_b[test].value;
    const double length = distance_from(problem, step->a.z, step->b.z, 0),
                 enough = fmin(1e-3, 1e-4 * problem->tolerance / length),
                 scale = fabs(at_a) + fabs(at_b);
    found->point.event = test;
    for (int i = 0; i < MAX_LOCATING && !local.failed; i++) {
        const double secant = b - at_b * (b - a) / (at_b - at_a), width = fabs(a - b),
                     s = isfinite(scale) && (secant - a) * (secant - b) <= 0 && i % 8 != 7
                             ? secant
                             : 0.5 * (a + b);
        found->fraction = s;
        const bool on_curve = test_at(problem, &around, corrected, found);
        const double value = found->tests[test].value;
        const int side = (value > 0) == (step->at_b[test].value > 0);
        if (fabs(value) <=
                (problem->event_accuracy > 0 ? NEAR_ZERO * found->tests[test].noise : 0) ||
            (i > 0 && fabs(s - b) < enough && fabs(value) < 1e-6 * scale) || width < enough ||
            (width * length < problem->event_accuracy &&
             width * hz_parameter_speed(problem, &found->point) < enough))
            return;
        if (on_curve && fabs(s - around.fractions[!side]) * length > SHORTEST_CUBIC) {
            around.ends[side] =
                copy_waypoint(problem, &local, found->point.z, found->point.tangent, -1);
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

/* Whether the parabola through three values of a test hides zeros that its ends do not show. */
static bool hides_zeros(hz_test start, hz_test middle, hz_test end)
{
    const double a = start.value, b = end.value, bulge = middle.value - 0.5 * (a + b);
    if (!sign_of(start) || !sign_of(end) || !(fabs(bulge) > middle.noise))
        return false;
    if (a * b < 0)
        return fabs(bulge) > 0.4 * fabs(a - b);
    const double s = hz_clamp(0.5 + (b - a) / (8 * bulge), 0, 1),
                 extreme = a + s * (b - a) + 4 * bulge * s * (1 - s);
    return extreme * sign_of(start) < 0.5 * fmin(fabs(a), fabs(b));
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
static bool leaps(const stride *step)
{
    hz_curve_problem *problem = step->problem;
    const bool first = orientation(problem, step->at_a, step->a.tangent);
    if (first == orientation(problem, step->at_b, step->b.tangent) ||
        distance_from(problem, step->a.z, step->b.z, 0) < problem->least_gap)
        return false;
    HZ_SCRATCH(local, problem->arena);
    hz_waypoint ends[] = {step->a, step->b};
    hz_test *tests = HZ_NEW(&local, hz_test, problem->tests);
    for (;;) {
        const double length = distance_from(problem, ends[0].z, ends[1].z, 0);
        const hz_waypoint cubic = copy_waypoint(problem, &local, step->a.z, step->a.tangent, -1),
                          found = copy_waypoint(problem, &local, step->a.z, step->a.tangent, -1);
        if (local.failed || length < problem->least_gap)
            return false;
        interpolate(problem, &ends[0], &ends[1], HZ_GOLDEN, cubic.z, cubic.tangent);
        hz_copy(problem->size, cubic.z, found.z);
        if (hz_correct(problem, found.z, cubic.tangent, found.tangent) < 0 ||
            distance_from(problem, cubic.z, found.z, 0) > 0.25 * problem->turn * length ||
            distance_from(problem, cubic.tangent, found.tangent, 0) > 2 * problem->turn)
            return true;
        problem->test(problem, found.z, found.tangent, tests);
        ends[orientation(problem, tests, found.tangent) != first] = found;
    }
}

static bool tests_allow(const stride *step, bool first_try)
{
    hz_curve_problem *problem = step->problem;
    HZ_SCRATCH(local, step->problem->arena);
    double *z = HZ_NEW(&local, double, problem->size),
           *tangent = HZ_NEW(&local, double, problem->size);
    hz_test *middle = HZ_NEW(&local, hz_test, problem->tests);
    if (local.failed)
        return false;
    interpolate(problem, &step->a, &step->b, 0.5, z, tangent);
    if (problem->probes)
        problem->test(problem, z, tangent, middle);
    if (problem->guards > 0) { /* the cubic alone shows two turns in one stride */
        middle[problem->tests - 1] = hz_speed_test(problem, tangent);
        middle[problem->tests - 1].noise /=
            fmin(1, distance_from(problem, step->a.z, step->b.z, 0));
    }
    for (int k = 0; k < problem->tests; k++) {
        const bool landed_on_zero = first_try && k >= problem->stops && sign_of(step->at_a[k]) &&
                                    fabs(step->at_b[k].value) <= step->at_b[k].noise;
        if (landed_on_zero ||
            ((problem->probes || (problem->guards > 0 && k == problem->tests - 1)) &&
             hides_zeros(step->at_a[k], middle[k], step->at_b[k])))
            return false;
    }
    return problem->least_gap == 0 || !leaps(step);
}

static bool is_event(const zero *found)
{
    return found->tests && found->fraction <= 1;
}

/* The event of an earlier test at which this one is nearest to zero, if it is near enough. */
static zero *shared_zero(const stride *step, int test, double nearness)
{
    double least = nearness * (fabs(step->at_a[test].value) + fabs(step->at_b[test].value));
    zero *nearest = NULL;
    for (int k = step->problem->stops; k < test && isfinite(least); k++)
        if (is_event(&step->zeros[k]) && fabs(step->zeros[k].tests[test].value) <= least) {
            nearest = &step->zeros[k];
            least = fabs(nearest->tests[test].value);
        }
    return nearest;
}

/* A stop that starts on its zero, as at the end of a range, has it at 0. */
static void find_zero(const stride *step, int test)
{
    const hz_curve_problem *problem = step->problem;
    const int before = sign_of(step->at_a[test]), after = sign_of(step->at_b[test]);
    const bool stop = test < problem->stops, guard = test >= problem->tests - problem->guards,
               speed = guard && test == problem->tests - 1;
    zero *own = &step->zeros[test];
    *own = (zero){.fraction = stop && after < 0 ? 0 : 2};

    if (before * after >= 0 || (stop && after > 0))
        return;
    zero *shared = shared_zero(step, test, guard ? NEAR_ZERO : SAME_ZERO);
    if (shared && guard) {
        shared->point.turns |= speed;
    } else if (shared) {
        *own = *shared;
        own->point.event = test;
    } else {
        own->point = copy_waypoint(problem, step->scratch, step->a.z, step->a.tangent, test);
        own->tests = HZ_NEW(step->scratch, hz_test, problem->tests);
        own->point.turns = speed;
        if (own->tests)
            locate(step, test, true, own);
    }
}

/* The fraction of the first event at which a linked test has left the side on which it begins and
 * ends; or 2. */
static double first_hiding_event(const stride *step)
{
    const hz_curve_problem *problem = step->problem;
    double first = 2;
    for (int k = problem->linked; problem->linked > 0 && k < problem->tests; k++) {
        const int side = sign_of(step->at_a[k]);
        const double least = NEAR_ZERO * fmin(fabs(step->at_a[k].value), fabs(step->at_b[k].value));
        for (int j = problem->linked; side && side == sign_of(step->at_b[k]) && j < problem->tests;
             j++)
            if (is_event(&step->zeros[j]) && side * step->zeros[j].tests[k].value < least)
                first = fmin(first, step->zeros[j].fraction);
    }
    return first;
}

/* A linked test that changes sign with no zero has a pole, or has leapt to a curve close by. */
static bool jumps(const stride *step)
{
    const hz_curve_problem *problem = step->problem;
    for (int k = problem->linked; problem->linked > 0 && k < problem->tests - problem->guards; k++)
        if (is_event(&step->zeros[k]) && sign_of(step->zeros[k].tests[k]) &&
            fabs(step->zeros[k].tests[k].value) >
                0.5 * fmin(fabs(step->at_a[k].value), fabs(step->at_b[k].value)))
            return true;
    return false;
}

/* Fills b, and returns by how much the next step may be longer; or 0 if this one fails. */
static double attempt(const stride *step, double length, bool first_try)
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
    const double drift =
        fmax(0, distance_from(problem, predicted, step->b.z, 0) - 100 * problem->tolerance);
    const double turn =
        fmax(distance_from(problem, step->a.tangent, step->b.tangent, 0), 2 * drift / length);
    if ((turn > problem->turn && !(problem->has_corners && length < CORNER_STEP)) ||
        (length > FINEST_PROBE && problem->too_far &&
         problem->too_far(problem, step->a.z, step->b.z)))
        return 0;
    problem->test(problem, step->b.z, step->b.tangent, step->at_b);
    if (length > FINEST_PROBE && !tests_allow(step, first_try))
        return 0;
    hz_arena_reset(step->scratch);
    for (int k = 0; k < problem->tests; k++)
        find_zero(step, k);
    if (step->scratch->failed || (length > FINEST_PROBE && jumps(step)))
        return 0;
    return hz_clamp(0.7 * problem->turn / (turn + 1e-9), 0.7,
                    count <= 4   ? 2
                    : count <= 6 ? 1.2
                                 : 0.7);
}

/* An event that may hide others is taken apart from them: one stride ends just short of it, and the
 * next hops over. *hop says that such a stride has just been taken. */
static bool advance(const stride *step, double *length, bool *hop)
{
    const hz_curve_problem *problem = step->problem;
    const double speed = hz_parameter_speed(problem, &step->a);
    *length = fmin(*length, fmin(LONGEST_STEP, problem->parameter_step / (speed + 1e-12)));
    double trial = *hop ? fmin(*length, problem->resolution) : *length;
    *hop = false;
    for (bool first_try = true; trial >= fmax(SHORTEST_STEP, 0.1 * problem->tolerance);
         first_try = false) {
        const double growth = attempt(step, trial, first_try),
                     hiding =
                         growth > 0 && trial > problem->resolution ? first_hiding_event(step) : 2;
        if (hiding <= 1) {
            trial = fmax(problem->resolution, hiding * trial - problem->resolution / 2);
            *hop = trial > problem->resolution;
        } else if (growth > 0) {
            *length *= trial == *length ? growth : 1;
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
    const double chord = distance_from(problem, a->z, b->z, first);
    if (distance_from(problem, a->z, z, first) > 1.2 * chord + 1e-8)
        return -1;
    const double length = distance_from(problem, a->z, b->z, 0);
    HZ_SCRATCH(local, problem->arena);
    double *on = HZ_NEW(&local, double, problem->size),
           *tangent = HZ_NEW(&local, double, problem->size), s = 0.5, bend = 0;
    if (local.failed)
        return -1;
    for (int iteration = 0; iteration < 8; iteration++) {
        double along = 0, square = 1e-300;
        interpolate(problem, a, b, s, on, tangent);
        for (int i = first; i < problem->size; i++) {
            along += problem->weights[i] * (z[i] - on[i]) * tangent[i];
            square += problem->weights[i] * tangent[i] * tangent[i] * length;
        }
        s = hz_clamp(s + along / square, 0, 1);
    }
    for (int i = first; i < problem->size; i++)
        bend += problem->weights[i] * (pow(b->z[i] - a->z[i] - length * a->tangent[i], 2) +
                                       pow(b->z[i] - a->z[i] - length * b->tangent[i], 2));
    interpolate(problem, a, b, s, on, tangent);
    return distance_from(problem, on, z, first) <=
                   0.04 * sqrt(bend) + 1e-4 * chord + 1000 * problem->tolerance
               ? s
               : -1;
}

bool hz_course_passes(const hz_curve_problem *problem, const hz_course *course, const double *z,
                      int first)
{
    for (int i = 0; i < course->points.count; i++)
        if (fraction_on(problem, &course->points.items[hz_max(i - 1, 0)], &course->points.items[i],
                        z, first) >= 0)
            return true;
    return false;
}

static bool record(hz_curve_problem *problem, hz_arena *arena, hz_course *course,
                   const hz_waypoint *point)
{
    hz_waypoint copy = copy_waypoint(problem, arena, point->z, point->tangent, point->event);
    copy.turns = point->turns;
    return HZ_PUSH(arena, course->points, copy) &&
           (!problem->visit || problem->visit(problem, point));
}

/* Records the stride's events in order, and then its end. False when the course has ended. */
static bool record_stride(const stride *step, hz_arena *arena, hz_course *course)
{
    hz_curve_problem *problem = step->problem;
    const hz_waypoint start = course->points.items[0];
    const double length = distance_from(problem, step->a.z, step->b.z, 0);
    const bool may_close =
        course->points.count > 8 && hz_inner(problem, start.tangent, step->a.tangent) > 0.9;
    const double closure = may_close ? fraction_on(problem, &step->a, &step->b, start.z, 0) : -1;
    zero *zeros = step->zeros;
    for (;;) {
        int next = 0;
        for (int k = 1; k < problem->tests; k++)
            next = zeros[k].fraction < zeros[next].fraction ? k : next;
        if (zeros[next].fraction > (closure >= 0 ? closure : 1))
            break;
        const bool at_start =
            zeros[next].fraction == 0 && sign_of(step->at_a[next]) <= 0 && next < problem->stops;
        for (int k = 0; k < problem->stops && next >= problem->stops; k++)
            next = zeros[k].fraction > 0 &&
                           (zeros[k].fraction - zeros[next].fraction) * length < SHORTEST_STEP
                       ? k
                       : next; /* an event on the end is the end */
        const bool goes_on = at_start || record(problem, arena, course, &zeros[next].point);
        course->ends[1] = next < problem->stops ? next : HZ_END_HALTED;
        if (!goes_on || next < problem->stops)
            return false;
        zeros[next].fraction = 2;
    }
    course->ends[1] = closure >= 0 ? HZ_END_CLOSED : HZ_END_HALTED;
    return record(problem, arena, course, closure >= 0 ? &start : &step->b) && closure < 0;
}

hz_course hz_follow(hz_curve_problem *problem, hz_arena *arena, const double *z,
                    const double *tangent, double first_step)
{
    hz_course course = {.ends = {HZ_END_HALTED, HZ_END_HALTED}};
    HZ_SCRATCH(scratch, arena);
    stride step = {problem,
                   copy_waypoint(problem, arena, z, tangent, -1),
                   copy_waypoint(problem, arena, z, tangent, -1),
                   HZ_NEW(arena, hz_test, problem->tests),
                   HZ_NEW(arena, hz_test, problem->tests),
                   HZ_NEW(arena, zero, problem->tests),
                   &scratch};
    double length = first_step;
    bool hop = false;
    if (arena->failed || !record(problem, arena, &course, &step.a))
        return course;
    for (int count = 0; count < problem->most_steps; count++) {
        const bool restated =
            problem->prepare && problem->prepare(problem, step.a.z, step.a.tangent);
        if (restated || count == 0)
            problem->test(problem, step.a.z, step.a.tangent, step.at_a);
        if (!advance(&step, &length, &hop))
            break;
        if (!record_stride(&step, arena, &course))
            return course;
        step = (stride){problem, step.b, step.a, step.at_b, step.at_a, step.zeros, &scratch};
    }
    course.ends[1] = HZ_END_STALLED;
    return course;
}

hz_course hz_follow_both(hz_curve_problem *problem, hz_arena *arena, const double *z,
                         const double *tangent)
{
    const double first_step = 1e-3;
    hz_course ahead = hz_follow(problem, arena, z, tangent, first_step);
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
    const hz_course behind = hz_follow(problem, arena, z, reversed, first_step);
    hz_course whole = {.ends = {behind.ends[1], ahead.ends[1]}};
    for (int i = behind.points.count - 1; i > 0; i--) {
        hz_scale(problem->size, -1, behind.points.items[i].tangent);
        HZ_APPEND(arena, whole.points, behind.points.items[i]);
    }
    HZ_EACH (const hz_waypoint, point, ahead.points)
        HZ_APPEND(arena, whole.points, *point);
    return whole;
}

void hz_refine_crossing(hz_curve_problem *problem, hz_waypoint *point, const double *direction)
{
    const int n = problem->size;
    HZ_SCRATCH(local, problem->arena);
    double *z[] = {HZ_NEW(&local, double, n), HZ_NEW(&local, double, n)},
           *tangents[] = {HZ_NEW(&local, double, n), HZ_NEW(&local, double, n)};
    hz_test *tests[] = {HZ_NEW(&local, hz_test, problem->tests),
                        HZ_NEW(&local, hz_test, problem->tests)};
    zero found = {.point = *point, .tests = HZ_NEW(&local, hz_test, problem->tests)};
    if (local.failed)
        return;
    const stride across = {.problem = problem,
                           .a = {.z = z[0], .tangent = tangents[0]},
                           .b = {.z = z[1], .tangent = tangents[1]},
                           .at_a = tests[0],
                           .at_b = tests[1]};
    for (int shrink = 0; shrink < 3; shrink++) {
        bool usable = true;
        for (int side = 0; side < 2 && usable; side++) {
            hz_copy(n, point->z, z[side]);
            hz_axpy(n, (side ? 4e-4 : -3e-4) / pow(20, shrink), direction, z[side]);
            usable = hz_correct(problem, z[side], direction, tangents[side]) >= 0 &&
                     hz_inner(problem, direction, tangents[side]) > 0.99;
            problem->test(problem, z[side], direction, tests[side]);
        }
        if (usable && tests[0][point->event].value * tests[1][point->event].value < 0 &&
            distance_from(problem, tangents[0], tangents[1], 0) < 0.01) {
            locate(&across, point->event, false, &found);
            return;
        }
    }
    hz_copy(n, direction, point->tangent);
}
