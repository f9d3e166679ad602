#include "analysis/dynamics/recurrence.h"

#include "analysis/tolerances.h"
#include "base/vector.h"

/* The fewest steps that can show a cycle, and the latest returns that are compared. */
enum { LEAST_STEPS = 20, MAX_RETURNS = 64 };

/* Limits of work: the integrator's steps in one turn, and the secant steps for the period. */
enum { MOST_STEPS = 400000, SECANT_STEPS = 3 };

/* The tighter tolerance needs a few steps for each of the run's own. So many mean that it stalls.
 */
enum { STEPS_PER_STEP = 100 };

/* The explicit steps in one turn, all of which are kept. */
enum { MOST_EXPLICIT_STEPS = 20000 };

/* A state's span is at least this share of its size and of the largest span, so that noise in a
 * constant state is no miss. The second keeps an absent state's from being zero. */
static const double LEAST_SPAN = 1e-6, TINY_SPAN = 1e-100;

/* Misses, relative to the spans. A return within the first is worth Newton's method. The latest is
 * taken that is within a factor and a slack of the best, since the error of interpolation may make
 * a multiple of the period look better. */
static const double NEAR_RETURN = 3e-3, RETURN_FACTOR = 3, RETURN_SLACK = 1e-4;

/* Relative to the period: the base of the secant, and the largest correction that is believed. */
static const double SECANT_BASE = 1e-7, LARGEST_CORRECTION = 0.01;

/* The integrator may run on to this many periods, so that the period itself lies within a step. */
static const double OVERRUN = 1.01;

/* How many times as far a return and the orbit may lie, where any stable cycle nearby will do. */
static const double LENIENCY = 8;

/* A stretch that is all on a cycle swings by half its spans from any point. Explicit steps cost
 * less than a failure of Newton's method, and so go on until the last period swings by this much.
 */
static const double FULL_SWING = 0.45;

/* Relative growth is less accurate than a miss relative to the swing, where a state dips deep. */
static const double DRIFT_WEIGHT = 1e-2;

double hz_leniency(const hz_recurrence *run)
{
    return run->dynamics->lenient ? LENIENCY : 1;
}

static double height(const hz_recurrence *run, const double *point)
{
    double sum = 0;
    for (int i = 0; i < run->n; i++)
        sum += run->normal[i] * (point[i] - run->last[i]);
    return sum;
}

double hz_miss(const hz_recurrence *run, const double *point)
{
    double largest = 0;
    for (int i = 0; i < run->n; i++)
        largest = fmax(largest, fabs(point[i] - run->last[i]) / run->spans[i]);
    return largest;
}

static void set_section(const hz_recurrence *run)
{
    for (int i = 0; i < run->n; i++) {
        double low = run->last[i], high = low;
        for (int step = 0; step < run->count; step++) {
            low = fmin(low, hz_step_point(run, step)[i]);
            high = fmax(high, hz_step_point(run, step)[i]);
        }
        run->spans[i] = high - low + LEAST_SPAN * fabs(high) + TINY_SPAN;
    }
    /* A state that only dies away must not count as failing to repeat. */
    for (int i = 0; i < run->n; i++) {
        run->spans[i] = fmax(run->spans[i], LEAST_SPAN * hz_largest(run->n, run->spans));
        run->normal[i] =
            (run->last[i] - hz_step_point(run, run->count - 2)[i]) / run->spans[i] / run->spans[i];
    }
}

/* The latest crossing of the section that misses the last point by hardly more than the best. */
static bool find_return(hz_recurrence *run)
{
    HZ_SCRATCH(local, &run->dynamics->flow.system->arena);
    double *crossing = HZ_NEW(&local, double, run->inputs);
    if (local.failed)
        return false;
    double misses[MAX_RETURNS], periods[MAX_RETURNS], best = INFINITY;
    int steps[MAX_RETURNS], found = 0;
    for (int step = run->count - 4; step >= 0 && found < MAX_RETURNS; step--) {
        const double *a = hz_step_point(run, step), *b = hz_step_point(run, step + 1);
        const double below = height(run, a), above = height(run, b);
        if (!(below < 0 && above >= 0))
            continue;
        for (int i = 0; i < run->inputs; i++)
            crossing[i] = a[i] + (b[i] - a[i]) * below / (below - above);
        steps[found] = step;
        periods[found] = run->last[run->n] - crossing[run->n];
        misses[found] = hz_miss(run, crossing);
        best = fmin(best, misses[found++]);
    }
    for (int k = 0; k < found && best < hz_leniency(run) * NEAR_RETURN; k++)
        if (misses[k] < RETURN_FACTOR * best + RETURN_SLACK) {
            run->first = steps[k];
            run->period = periods[k];
            return true;
        }
    return false;
}

/* A spiral that has shrunk to a speck of its spans also returns closely. No orbit near it could
 * pass is_the_limit. */
static bool still_swings(const hz_recurrence *run, double least)
{
    for (int step = run->first; step < run->count; step++)
        if (hz_miss(run, hz_step_point(run, step)) > least)
            return true;
    return false;
}

void hz_restart_turn(hz_recurrence *run)
{
    run->steps = 0;
    HZ_SCRATCH(local, &run->dynamics->flow.system->arena);
    double *start = HZ_NEW(&local, double, run->inputs);
    if (local.failed || run->turn)
        return;
    hz_copy(run->inputs, run->last, start);
    start[run->n] = 0;
    hz_integrator_start(run->integrator, start, 0, -1);
}

/* Explicit steps over the longest period that the secant method can give. NULL if they fail. */
static hz_runge_kutta *take_turn(hz_recurrence *run)
{
    double *start = HZ_COPY(&run->scratch, run->last, run->inputs);
    if (!start)
        return NULL;
    start[run->n] = 0;
    const double longest = run->period * pow(1 + LARGEST_CORRECTION, SECANT_STEPS);
    hz_runge_kutta *turn = hz_runge_kutta_new(&run->scratch, &run->dynamics->flow, start,
                                              HZ_SHOOTING_TOLERANCE, run->backward);
    for (int step = 0; turn && step < MOST_EXPLICIT_STEPS && hz_runge_kutta_step(turn); step++)
        if (hz_runge_kutta_time(turn) >= longest)
            return turn;
    return NULL;
}

bool hz_turn_has_steps(const hz_recurrence *run)
{
    return run->steps < hz_min(MOST_STEPS, STEPS_PER_STEP * (run->count - run->first));
}

void hz_advance_turn(hz_recurrence *run, double time, double *point)
{
    if (run->turn) {
        hz_runge_kutta_point(run->turn, time, point);
        return;
    }
    while (hz_turn_has_steps(run) && hz_integrator_time(run->integrator) < time &&
           hz_integrator_step(run->integrator, OVERRUN * run->period) < HZ_ARRIVED)
        run->steps++;
    hz_integrator_point(run->integrator, time, point);
}

/* The fastest relative growth in one period, which shows a rare population that is invading. */
static double drift(const hz_recurrence *run, const double *point)
{
    double fastest = 0;
    for (int i = 0; i < run->n; i++)
        if (run->dynamics->flow.per_capita[i] && run->last[i] > 0)
            fastest = fmax(fastest, DRIFT_WEIGHT * (point[i] / run->last[i] - 1));
    return fastest;
}

double hz_refine_period(hz_recurrence *run)
{
    HZ_SCRATCH(local, &run->dynamics->flow.system->arena);
    double *point = HZ_NEW(&local, double, run->inputs), gap = INFINITY;
    if (local.failed)
        return NAN;
    for (int round = 0; round < SECANT_STEPS && hz_turn_has_steps(run); round++) {
        const double nudge = SECANT_BASE * run->period;
        hz_restart_turn(run);
        hz_advance_turn(run, run->period - nudge, point);
        const double before = height(run, point);
        hz_advance_turn(run, run->period, point);
        const double correction = height(run, point) * nudge / (height(run, point) - before);
        gap = fmax(hz_miss(run, point), drift(run, point));
        run->period -= fabs(correction) < LARGEST_CORRECTION * run->period ? correction : 0;
    }
    return gap;
}

static bool prepare_turn(hz_recurrence *run, bool explicit_steps)
{
    run->turn = explicit_steps ? take_turn(run) : NULL;
    if (!run->turn && !run->integrator)
        run->integrator = hz_integrator_new(&run->dynamics->flow,
                                            (hz_integration){.tolerance = HZ_SHOOTING_TOLERANCE,
                                                             .stiff = true,
                                                             .backward = run->backward});
    return run->turn || run->integrator;
}

bool hz_move_return(hz_recurrence *run, const double *point, double period)
{
    double *last = HZ_COPY(&run->scratch, run->last, run->inputs);
    if (!last)
        return false;
    hz_copy(run->n, point, last);
    run->last = last;
    run->period = period;
    run->steps = 0;
    while (run->first + 2 < run->count &&
           hz_step_point(run, run->first + 1)[run->n] < last[run->n] - period)
        run->first++;
    return prepare_turn(run, run->turn);
}

bool hz_find_return(hz_recurrence *run, bool explicit_steps)
{
    run->spans = HZ_NEW(&run->scratch, double, run->n);
    run->normal = HZ_NEW(&run->scratch, double, run->n);
    if (run->count < LEAST_STEPS || run->scratch.failed)
        return false;
    set_section(run);
    if (!find_return(run) || !still_swings(run, explicit_steps ? FULL_SWING : HZ_LEAST_SWING / 2))
        return false;
    return prepare_turn(run, explicit_steps);
}
