/* The most rapid approach: a bound of the control until the stock reaches its optimal level, then
 * the singular control that holds it there. Both are one feedback law,
 *     p = clamp((gain (x* - x) - f0) / f1),   where the stock's rate is f0 + f1 p,
 * whose gain is so high that it leaves a bound only in a negligible layer around x*. */
#include "analysis/dynamics/setup.h"
#include "analysis/optimum/optimum.h"
#include "base/vector.h"
#include "model/calculus.h"

#include <assert.h>

/* The best constant control: the parts of the scan, and the rounds that refine it. These leave
 * 0.618^24 / 24, or 4e-7 of the range. */
enum { SCANNED_CONTROLS = 24, GOLDEN_STEPS = 24 };

/* In units of 1/discount. What lies beyond has the weight exp(-25), or 1e-11. */
static const double HORIZON = 25;

/* In units of the discount. The stock closes the layer in a millionth of the time that matters;
 * more would only make the run stiffer. */
static const double GAIN = 1e6;

/* Of a run: the tolerance, well below the error of the trapezoid rule; the limit of steps; and the
 * even samples, for its value and for its figure. */
static const double TOLERANCE = 1e-10;
enum { MOST_STEPS = 200000, VALUE_SAMPLES = 4000, PATH_SAMPLES = 1000 };

typedef struct {
    hz_system *system;
    const hz_objective *objective;
    hz_tape control; /* empty for a constant one */
} planner;

static hz_trajectory steer(const planner *plan, const hz_flow *flow, hz_arena *arena,
                           const double *start, double until, int samples)
{
    const hz_run_request request = {.until = until,
                                    .samples = samples,
                                    .every_step = true,
                                    .most_steps = MOST_STEPS,
                                    .integration = {.tolerance = TOLERANCE, .stiff = true}};
    const hz_trajectory path = hz_trace(flow, arena, start, &request);
    for (long sample = 0; plan->control.outputs > 0 && sample < path.count; sample++) {
        double control = NAN, *point = &path.points.items[sample * path.inputs];
        hz_run(&plan->control, point, &control);
        point[plan->system->n + 1] = control;
    }
    return path;
}

/* The integral of J exp(-d t), as the sum over steps and samples of
 *
 *     (J_k + J_(k+1))/2 (exp(-d t_k) - exp(-d t_(k+1))) / d,
 *
 * which is exact where J is constant. Minus infinity if the run fails. */
static double discounted_value(const planner *plan, const hz_flow *flow, const double *start)
{
    const double discount = plan->objective->discount;
    hz_arena scratch = {.owner = &plan->system->arena};
    const hz_trajectory path =
        steer(plan, flow, &scratch, start, HORIZON / discount, VALUE_SAMPLES);
    double total = 0, before = 0;
    for (int sample = 0; sample < path.count; sample++) {
        const double *point = hz_trajectory_point(&path, sample), time = point[plan->system->n],
                     earlier = sample ? point[plan->system->n - path.inputs] : 0;
        double rate = NAN;
        hz_run(&plan->objective->value, point, &rate);
        total +=
            0.5 * (rate + before) * (exp(-discount * earlier) - exp(-discount * time)) / discount;
        before = rate;
    }
    hz_arena_free(&scratch);
    return path.end == HZ_ARRIVED && !isnan(total) ? total : -INFINITY;
}

/* The best constant control so far, as a fraction of the range. */
typedef struct {
    const planner *plan;
    const hz_axis *axis;
    hz_flow flow;
    double *start;
    double best, value;
} constant_search;

static void try_constant(constant_search *search, double fraction)
{
    search->start[search->plan->system->n + 1] = hz_axis_value(search->axis, fraction);
    const double value = discounted_value(search->plan, &search->flow, search->start);
    if (value > search->value) {
        search->best = fraction;
        search->value = value;
    }
}

/* A scan; then a try on each side of the best, at a distance that shrinks by the golden ratio. */
static void best_constant(const planner *plan, const hz_axis *axis, double *start,
                          hz_approach *approach)
{
    constant_search search = {plan, axis, hz_flow_compile(plan->system), start, 0, -INFINITY};
    for (int k = 0; k <= SCANNED_CONTROLS; k++)
        try_constant(&search, (double)k / SCANNED_CONTROLS);
    double reach = 1.0 / SCANNED_CONTROLS;
    for (int step = 0; step < GOLDEN_STEPS; step++) {
        reach *= HZ_GOLDEN;
        try_constant(&search, hz_clamp(search.best + reach, 0, 1));
        try_constant(&search, hz_clamp(search.best - reach, 0, 1));
    }
    approach->constant_p = hz_axis_value(axis, search.best);
    approach->constant_value = search.value;
}

/* The first state that the control acts on; -1 if there is none, or if it enters nonlinearly. */
static int steered_state(hz_system *system, hz_expr objective)
{
    const int control = system->n + 1;
    int stock = -1;
    for (int i = system->n; i >= 0; i--) {
        const hz_expr slope =
            hz_derivative(&system->graph, i < system->n ? system->rates[i] : objective, control);
        if (hz_depends(&system->graph, 1, &slope, control, control))
            return -1;
        stock = i < system->n && slope != HZ_ZERO ? i : stock;
    }
    return stock;
}

static hz_expr feedback_law(hz_system *system, const hz_axis *axis, int stock, double target,
                            double gain)
{
    hz_graph *g = &system->graph;
    const hz_expr control = hz_variable(g, system->n + 1),
                  slope = hz_derivative(g, system->rates[stock], system->n + 1);
    hz_expr drift = HZ_ZERO;
    hz_substitute(g, 1, &system->rates[stock], 1, &control, (hz_expr[]){HZ_ZERO}, &drift);
    const hz_expr pull =
        hz_mul(g, hz_real(g, gain), hz_sub(g, hz_real(g, target), hz_variable(g, stock)));
    return hz_maximum(
        g, hz_real(g, axis->low),
        hz_minimum(g, hz_real(g, axis->high), hz_div(g, hz_sub(g, pull, drift), slope)));
}

/* The first time at which the control is off its bounds, or NaN. */
static double switch_time(const hz_trajectory *path, int n, const hz_axis *axis)
{
    for (int sample = 0; sample < path->count; sample++) {
        const double *point = hz_trajectory_point(path, sample);
        if (point[n + 1] > axis->low && point[n + 1] < axis->high)
            return point[n];
    }
    return NAN;
}

hz_status hz_plan_approach(hz_optimum *result, double until, hz_error *error)
{
    assert(result->optima.count > 0);
    assert(result->objective.discount > 0);
    hz_system *system = &result->sweep.explorer.system;
    hz_approach *approach = &result->approach;
    const hz_axis *axis = &result->sweep.diagram.line.axis;
    const hz_candidate *best = &result->optima.items[0];
    planner plan = {system, &result->objective, {0}};
    approach->stock = system->model->space ? -1 : steered_state(system, result->objective.expr);
    if (approach->stock < 0)
        return hz_fail(error, HZ_BAD_INPUT,
                       "--until needs a model with no space, in which %s acts on a state and "
                       "enters the rates and the objective linearly",
                       axis->parameter->name);
    double *start = hz_starting_point(system, NULL);
    hz_expr *own_rates = system->rates, *steered = HZ_NEW(&system->arena, hz_expr, system->n);
    if (!start || !steered)
        return error->status ? error->status : hz_system_status(system);
    best_constant(&plan, axis, start, approach);
    const hz_expr control = hz_variable(&system->graph, system->n + 1),
                  law = feedback_law(system, axis, approach->stock, best->point[approach->stock],
                                     GAIN * result->objective.discount);
    plan.control = hz_compile(&system->graph, 1, &law);
    hz_substitute(&system->graph, system->n, own_rates, 1, &control, &law, steered);
    system->rates = steered;
    const hz_flow flow = hz_flow_compile(system);
    system->rates = own_rates;
    approach->value = discounted_value(&plan, &flow, start);
    approach->path = steer(&plan, &flow, &system->arena, start, until, PATH_SAMPLES);
    approach->switch_time = switch_time(&approach->path, system->n, axis);
    if (approach->path.end != HZ_ARRIVED || isinf(approach->value))
        HZ_APPEND(&system->arena, result->sweep.diagram.gaps,
                  "the approach could not be followed to its end");
    return hz_system_status(system);
}
