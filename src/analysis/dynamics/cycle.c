#include "analysis/dynamics/cycle.h"

#include "base/vector.h"
#include "model/calculus.h"
#include "numeric/tolerances.h"
#include "structure/surfaces.h"

#include <assert.h>

/* Below this logarithm a rate per head no longer changes, and the population nears underflow. */
static const double SETTLED_LOG = -600;

/* Each law w . x = w . x0 ends in a weight of 1, on a state k that no other law holds. So
 * x_k = x0_k + sum over i < k of w_i (x0_i - x_i). */
static void solve_laws(hz_system *system, hz_laws laws, hz_expr *states)
{
    hz_graph *graph = &system->graph;
    for (long law = 0; law < laws.count; law++) {
        const hz_expr *weights = &laws.weights[law * system->n];
        const int last = hz_relation_pivot(system->n, weights);
        states[last] = system->init[last];
        for (int i = 0; i < last; i++)
            states[last] = hz_add(
                graph, states[last],
                hz_mul(graph, weights[i], hz_sub(graph, system->init[i], hz_variable(graph, i))));
    }
}

static hz_expr by_parameter(hz_system *system, const hz_cycle_plan *plan, hz_expr expr)
{
    return hz_parameter_count(system) > 0
               ? hz_derivative(&system->graph, expr, system->n + 1 + plan->parameter)
               : HZ_ZERO;
}

static hz_tape compile_surfaces(hz_system *system, const hz_cycle_plan *plan, const hz_expr *rates)
{
    hz_graph *graph = &system->graph;
    hz_exprs comparisons = {0}, outputs = {0};
    const int reached = hz_reach(graph, plan->n, rates);
    for (int i = 0; i < reached; i++)
        if (hz_is_comparison(graph->nodes[graph->order[i]].op))
            HZ_APPEND(&system->arena, comparisons, graph->order[i]);
    HZ_EACH (const hz_expr, comparison, comparisons) {
        const hz_expr h = hz_difference(graph, *comparison);
        if (!hz_is_surface(system, *comparison))
            continue;
        HZ_APPEND(&system->arena, outputs, h);
        for (int j = 0; j <= plan->n; j++)
            HZ_APPEND(&system->arena, outputs,
                      j < plan->n ? hz_derivative(graph, h, plan->kept[j])
                                  : by_parameter(system, plan, h));
    }
    return hz_compile(graph, outputs.count, outputs.items);
}

hz_cycle_plan hz_cycle_plan_make(hz_system *system, hz_laws laws, int parameter)
{
    hz_graph *graph = &system->graph;
    hz_cycle_plan plan = {
        .system = system, .parameter = parameter, .kept = HZ_NEW(&system->arena, int, system->n)};
    hz_expr variables[HZ_MAX_CYCLE_STATES], states[HZ_MAX_CYCLE_STATES],
        outputs[HZ_MAX_CYCLE_STATES * (HZ_MAX_CYCLE_STATES + 2)];
    if (system->n > HZ_MAX_CYCLE_STATES || !plan.kept)
        return plan;
    for (int i = 0; i < system->n; i++)
        states[i] = variables[i] = hz_variable(graph, i);
    solve_laws(system, laws, states);
    for (int i = 0; i < system->n; i++)
        if (states[i] == variables[i]) {
            outputs[plan.n] = system->rates[i];
            plan.kept[plan.n++] = i;
        }
    const long n = plan.n;
    hz_substitute(graph, plan.n, outputs, system->n, variables, states, outputs);
    for (long i = 0; i < n; i++) {
        hz_gradient(graph, outputs[i], plan.n, plan.kept, &outputs[n + i * n]);
        outputs[n + n * n + i] = by_parameter(system, &plan, outputs[i]);
    }
    plan.field = hz_compile(graph, plan.n * (plan.n + 2), outputs);
    plan.surfaces = compile_surfaces(system, &plan, outputs);
    plan.restored = hz_compile(graph, system->n, states);
    return plan;
}

static int parameter_place(const hz_cycle_chart *chart)
{
    return chart->plan->system->n + 1 + chart->plan->parameter;
}

/* dx_j/dy_j, which is x_j for a logarithm and otherwise the unit. */
static double state_slope(const hz_cycle_chart *chart, const double *point, long j)
{
    return chart->units[j] == 0 ? point[chart->plan->kept[j]] : chart->units[j];
}

/* The parameter's derivative by p. */
static double parameter_slope(const hz_cycle_chart *chart, const double *point)
{
    return chart->axis ? hz_axis_slope(chart->axis, point[parameter_place(chart)]) : 0;
}

static void load(const hz_cycle_chart *chart, const double *y, double p, double floor,
                 double *point)
{
    hz_copy(chart->plan->system->inputs, chart->base, point);
    for (int j = 0; j < chart->field.n; j++)
        point[chart->plan->kept[j]] = chart->zero[j]         ? 0
                                      : chart->units[j] == 0 ? exp(fmax(y[j], floor))
                                                             : chart->units[j] * y[j];
    if (chart->axis)
        point[parameter_place(chart)] = hz_axis_value(chart->axis, p);
}

void hz_cycle_decode(const hz_cycle_chart *chart, const double *y, double p, double *point)
{
    const hz_system *system = chart->plan->system;
    HZ_SCRATCH(local, &chart->plan->system->arena);
    double *loaded = HZ_NEW(&local, double, system->inputs);
    if (local.failed)
        return;
    load(chart, y, p, -INFINITY, loaded);
    hz_copy(system->inputs, loaded, point);
    if (chart->field.n < system->n)
        hz_run(&chart->plan->restored, loaded, point);
}

void hz_cycle_encode(const hz_cycle_chart *chart, const double *point, double *y)
{
    for (int j = 0; j < chart->field.n; j++) {
        const double x = point[chart->plan->kept[j]];
        y[j] = chart->zero[j]         ? 0
               : chart->units[j] == 0 ? log(fmax(x, HZ_EXTINCT))
                                      : x / chart->units[j];
    }
}

/* With s_j = dx_j/dy_j,
 *
 *     g_i = f_i / s_i,      dg_i/dy_j = J_ij s_j / s_i,  less g_i if i = j is a logarithm.
 *
 * A state k of the face is taken at x_k = 0, and g gains y_k dg/dy_k. So it is linearised across
 * the face, which gives the transverse multipliers for free. */
static void evaluate(const hz_field *self, const double *y, double p, double *out)
{
    const hz_cycle_chart *chart = (const hz_cycle_chart *)self;
    const long n = self->n;
    HZ_SCRATCH(local, &chart->plan->system->arena);
    double *point = HZ_NEW(&local, double, chart->plan->system->inputs),
           *slopes = HZ_NEW(&local, double, n);
    if (local.failed)
        return;
    load(chart, y, p, SETTLED_LOG, point);
    hz_run(&chart->plan->field, point, out);
    for (long j = 0; j < n; j++)
        slopes[j] = state_slope(chart, point, j);
    const double by_fraction = parameter_slope(chart, point);
    for (long i = 0; i < n; i++) {
        const double inverse = 1 / slopes[i];
        double *row = &out[n + i * n];
        out[i] *= inverse;
        out[n + n * n + i] = chart->axis ? out[n + n * n + i] * by_fraction * inverse : 0;
        for (long j = 0; j < n; j++) {
            row[j] *= slopes[j] * inverse;
            out[i] += chart->zero[j] ? row[j] * y[j] : 0;
        }
        row[i] -= chart->units[i] == 0 ? out[i] : 0;
        for (long j = 0; chart->sizes && chart->sizes[chart->plan->kept[i]] == 0 && j < n; j++)
            row[j] = i == j ? chart->absent_rate : 0;
    }
}

static void locate(const hz_field *self, const double *y, double p, double *out)
{
    const hz_cycle_chart *chart = (const hz_cycle_chart *)self;
    const hz_cycle_plan *plan = chart->plan;
    HZ_SCRATCH(local, &plan->system->arena);
    double *point = HZ_NEW(&local, double, plan->system->inputs);
    if (local.failed)
        return;
    load(chart, y, p, SETTLED_LOG, point);
    hz_run(&plan->surfaces, point, out);
    for (int k = 0; k < self->surfaces; k++, out += self->n + 2) {
        for (int j = 0; j < self->n; j++)
            out[1 + j] *= state_slope(chart, point, j);
        out[1 + self->n] *= parameter_slope(chart, point);
    }
}

hz_cycle_chart *hz_cycle_chart_new(hz_arena *arena, const hz_cycle_plan *plan, const hz_axis *axis,
                                   const double *point, const double *units, const bool *zero)
{
    hz_cycle_chart chart = {
        .field = {plan->n, evaluate, NULL, plan->surfaces.outputs / (plan->n + 2), locate},
        .plan = plan,
        .axis = axis,
        .base = HZ_COPY(arena, point, plan->system->inputs),
        .units = HZ_NEW(arena, double, plan->n),
        .zero = HZ_NEW(arena, bool, plan->n)};
    chart.field.transverse = chart.zero;
    for (int j = 0; chart.zero && j < plan->n; j++) {
        const int i = plan->kept[j];
        chart.zero[j] = zero[i];
        chart.units[j] = plan->system->nonnegative[i] && point[i] > 0 && !zero[i] ? 0 : units[i];
    }
    return HZ_COPY(arena, &chart, 1);
}

hz_cycle_chart *hz_cycle_chart_round(hz_arena *arena, const hz_cycle_plan *plan,
                                     const hz_axis *axis, const hz_orbit *orbit)
{
    double units[HZ_MAX_CYCLE_STATES];
    bool zero[HZ_MAX_CYCLE_STATES];
    for (int i = 0; i < plan->system->n; i++) {
        const hz_extent extent = hz_orbit_extent(orbit, NULL, i);
        zero[i] = extent.min == 0 && extent.max == 0;
        units[i] = zero[i] ? 1 : fmax(extent.max, -extent.min);
    }
    return hz_cycle_chart_new(arena, plan, axis, orbit->points.items, units, zero);
}

hz_cycle_chart *hz_cycle_chart_copy(hz_arena *arena, const hz_cycle_chart *chart)
{
    hz_cycle_chart copy = *chart;
    copy.base = HZ_COPY(arena, chart->base, chart->plan->system->inputs);
    copy.units = HZ_COPY(arena, chart->units, chart->field.n);
    copy.field.transverse = copy.zero = HZ_COPY(arena, chart->zero, chart->field.n);
    return HZ_COPY(arena, &copy, 1);
}

hz_orbit hz_cycle_orbit(const hz_cycle_chart *chart, const hz_collocation *scheme, hz_arena *arena,
                        const double *z, int density, const hz_eigenvalue *logarithms)
{
    assert(density > 0 && density % 4 == 0);
    const hz_system *system = chart->plan->system;
    const hz_mesh *mesh = &scheme->mesh;
    const int size = hz_collocation_size(scheme), count = mesh->intervals * density + 1;
    hz_orbit orbit = {.period = hz_collocation_period(scheme, z),
                      .inputs = system->inputs,
                      .time = system->n,
                      .density = density};
    HZ_SCRATCH(local, &chart->plan->system->arena);
    double *points = HZ_NEW(arena, double, (long)count * system->inputs),
           *weights = HZ_NEW(arena, double, count), *y = HZ_NEW(&local, double, mesh->n);
    if (local.failed)
        return orbit;
    hz_orbit_set_multipliers(&orbit, arena, mesh->n - 1, logarithms);
    if (!weights)
        return orbit;
    for (int k = 0; k <= density; k++) {
        double lagrange[HZ_DEGREE + 1];
        hz_lagrange((double)k / density, lagrange, NULL);
        for (int interval = 0; interval < mesh->intervals; interval++) {
            const long sample = (long)interval * density + k;
            weights[sample] += hz_boole_weight(k, density) * hz_mesh_width(mesh, interval);
            hz_mesh_combine(mesh, z, interval, lagrange, y);
            hz_cycle_decode(chart, y, z[size - 1], &points[sample * system->inputs]);
            points[sample * system->inputs + system->n] =
                orbit.period *
                (mesh->breaks[interval] + hz_mesh_width(mesh, interval) * k / density);
        }
    }
    orbit.points = (hz_doubles){points, count * system->inputs, 0};
    orbit.weights = (hz_doubles){weights, count, 0};
    return orbit;
}
