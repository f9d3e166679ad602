/* The curve is G(x(u), p(s)) = 0, with u the chart's coordinates and s the fraction of the range.
 * Newton's matrix is the steady problem's band with one border:
 *
 *     [ G_x diag(dx/du)   G_p dp/ds ]
 *     [       the continuer's row   ]
 *
 * The norm is ds^2 + |du|^2 / max(cells, m/HZ_STATES_IN_NORM) for m free states, so that neither a
 * finer grid nor more states shorten the steps. */
#include "analysis/bifurcation/branch.h"

#include "analysis/tolerances.h"
#include "base/vector.h"

#include <assert.h>

/* The steps on one branch, which only a path that wanders should use up; and the factor by which
 * they are shorter and more after a failed audit. */
enum { MOST_STEPS = 5000, REFINEMENT = 4 };

/* The longest step, as a fraction of the range: where only the special points matter, where a step
 * is cheap, and otherwise. A feature narrower than this shows only through the tests. */
static const double COARSE_STEP = 0.06, CHEAP_STEP = 0.01, COSTLY_STEP = 0.025;

/* The largest turn of the tangent in a step, in radians. The second also draws a smooth curve. */
static const double COARSE_TURN = 0.25, TURN = 0.12;

/* The shortest stride that is taken to part two events. Each cut costs a spectrum, so it is longer
 * where that needs shooting or Arnoldi. */
static const double ALGEBRAIC_RESOLUTION = 1e-4, COSTLY_RESOLUTION = 1e-2;

/* A test has no sign within these multiples of a margin's enclosure and of an eigenvalue's error.
 * Neither allows for the corrector's error. Too little gives false events; too much hides true
 * ones. */
static const double MARGIN_NOISE = 100, EXPONENT_NOISE = 4;

/* A sigmoid switches while its argument is this near zero; a stride may cover so much of that. */
static const double SWITCH_WIDTH = 8, SWITCH_STRIDE = 2;

void hz_transect_tests(const hz_transect *line, double fraction, int stops, hz_test *tests)
{
    assert(stops >= HZ_RANGE_STOPS);
    tests[0] = (hz_test){fraction, 0};
    tests[1] = (hz_test){1 - fraction, 0};
    for (int k = 0; k < line->at.count; k++) {
        const double place = hz_axis_fraction(&line->axis, line->at.items[k]);
        tests[stops + k] =
            (hz_test){place > 0 && place < 1 ? fraction - place : 1, 0}; /* an end has its point */
    }
}

double hz_transect_value(const hz_transect *line, double fraction, int event, int stops)
{
    if (event == 0 || event == 1)
        return event ? line->axis.high : line->axis.low;
    return event >= stops && event < stops + line->at.count ? line->at.items[event - stops]
                                                            : hz_axis_value(&line->axis, fraction);
}

void hz_window_tests(const hz_axis *axes, const hz_doubles *at, const double *fractions,
                     int first_at, hz_test *tests)
{
    for (int k = 0; k < 2; k++)
        hz_transect_tests(&(hz_transect){.axis = axes[k], .at = at[k]}, fractions[k],
                          first_at + k * (at[0].count - 2), tests + 2L * k);
}

hz_xy hz_window_place(const hz_axis *axes, const hz_doubles *at, const double *fractions, int event,
                      int first_at)
{
    double values[2];
    for (int k = 0; k < 2; k++)
        values[k] = hz_transect_value(&(hz_transect){.axis = axes[k], .at = at[k]}, fractions[k],
                                      event - 2 * k, first_at + k * (at[0].count - 2));
    return (hz_xy){values[0], values[1]};
}

bool hz_branch_encode(const hz_branch_problem *branch, const double *point, double *z)
{
    z[branch->problem.size - 1] = hz_axis_fraction(
        &branch->line->axis, point[branch->steady->system->n + 1 + branch->line->parameter]);
    return hz_chart_from_point(&branch->chart, point, z);
}

static void decode(const hz_branch_problem *branch, const double *z, double *point, double *slopes)
{
    const hz_system *system = branch->steady->system;
    hz_system_point(system, branch->line->base, point);
    hz_chart_to_point(&branch->chart, z, point, slopes);
    point[system->n + 1 + branch->line->parameter] =
        hz_axis_value(&branch->line->axis, z[branch->problem.size - 1]);
}

void hz_branch_decode(const hz_branch_problem *branch, const double *z, double *point)
{
    decode(branch, z, point, NULL);
}

bool hz_branch_passes(const hz_branch_problem *branch, const hz_path *path, const double *point)
{
    HZ_SCRATCH(local, branch->problem.arena);
    double *z = HZ_NEW(&local, double, branch->problem.size);
    return z && hz_branch_encode(branch, point, z) && hz_path_passes(&branch->problem, path, z, 0);
}

hz_ending hz_branch_stop(const hz_branch_problem *branch, int stop)
{
    assert(stop >= 0);
    if (stop < HZ_RANGE_STOPS)
        return HZ_AT_RANGE;
    return stop < HZ_RANGE_STOPS + branch->domain_margins ? HZ_AT_DOMAIN : HZ_AT_BORDER;
}

static bool linearise(hz_curve_problem *self, const double *z, const double *row, double *step,
                      double *tangent)
{
    const hz_branch_problem *branch = (hz_branch_problem *)self;
    const hz_system *system = branch->steady->system;
    const int parameter = branch->line->parameter;
    HZ_SCRATCH(local, self->arena);
    double *point = HZ_NEW(&local, double, system->inputs),
           *slopes = HZ_NEW(&local, double, self->size);
    if (local.failed)
        return false;
    decode(branch, z, point, slopes);
    if (!branch->steady->evaluate(branch->steady, point, step, &branch->system.matrix, parameter,
                                  branch->system.column))
        return false;
    hz_band_scale_columns(&branch->system.matrix, slopes);
    hz_scale(self->size - 1, hz_axis_slope(&branch->line->axis, point[system->n + 1 + parameter]),
             branch->system.column);
    if (!hz_bordered_factor(&branch->system, row))
        return false;
    hz_bordered_solve(&branch->system, step);
    hz_bordered_solve(&branch->system, tangent);
    return true;
}

void hz_margin_tests(const hz_steady_problem *steady, const hz_tape *margins, const double *point,
                     hz_test *tests)
{
    HZ_SCRATCH(local, &steady->system->arena);
    hz_interval *box = HZ_NEW(&local, hz_interval, steady->system->inputs),
                *values = HZ_NEW(&local, hz_interval, margins->outputs + 1);
    if (local.failed || margins->outputs == 0)
        return;
    hz_steady_box(steady, point, box);
    hz_run_intervals(margins, box, values);
    for (int k = 0; k < margins->outputs; k++)
        tests[k] = (hz_test){hz_middle(values[k]), MARGIN_NOISE * hz_width(values[k])};
}

static void test(hz_curve_problem *self, const double *z, const double *tangent, hz_test *tests)
{
    const hz_branch_problem *branch = (hz_branch_problem *)self;
    hz_steady_problem *steady = branch->steady;
    HZ_SCRATCH(local, self->arena);
    double *point = HZ_NEW(&local, double, steady->system->inputs);
    hz_eigenvalue *values = HZ_NEW(&local, hz_eigenvalue, steady->order + 1);
    if (local.failed)
        return;
    tests[self->tests - 1] = hz_speed_test(self, tangent);
    decode(branch, z, point, NULL);
    hz_transect_tests(branch->line, z[self->size - 1], self->stops, tests);
    hz_margin_tests(steady, &branch->margins, point, &tests[HZ_RANGE_STOPS]);
    if (branch->line->gauge)
        branch->line->gauge->measure(branch->line->gauge, point,
                                     &tests[hz_branch_first_gauge(branch)]);
    steady->exponents(steady, point, values);
    for (int k = 0; k < steady->order; k++)
        tests[hz_branch_first_exponent(branch) + k] =
            (hz_test){values[k].re, EXPONENT_NOISE * values[k].error};
}

void hz_branch_real_parts(const hz_branch_problem *branch, const hz_test *tests,
                          hz_eigenvalue *values)
{
    tests += hz_branch_first_exponent(branch);
    for (int k = 0; k < branch->steady->order; k++)
        values[k] = (hz_eigenvalue){tests[k].value, NAN, tests[k].noise / EXPONENT_NOISE};
}

int hz_least_exponent(const hz_steady_problem *steady, const hz_eigenvalue *values, bool transverse)
{
    int least = -1;
    for (int k = 0; k < steady->order; k++)
        if (steady->transverse[k] == transverse &&
            (least < 0 ||
             hypot(values[k].re, values[k].im) < hypot(values[least].re, values[least].im)))
            least = k;
    return least;
}

int hz_critical_exponent(const hz_branch_problem *branch, const hz_waypoint *waypoint,
                         const hz_eigenvalue *values)
{
    return hz_is_bare_turn(branch, waypoint)
               ? hz_least_exponent(branch->steady, values, false)
               : hz_max(-1, waypoint->event - hz_branch_first_exponent(branch));
}

static bool visit(hz_curve_problem *self, const hz_waypoint *waypoint)
{
    const hz_branch_problem *branch = (hz_branch_problem *)self;
    HZ_SCRATCH(local, self->arena);
    double *point = HZ_NEW(&local, double, branch->steady->system->inputs);
    if (point)
        decode(branch, waypoint->z, point, NULL);
    return point && !hz_chart_runs_out(&branch->chart, self, waypoint, point,
                                       &branch->steady->plan->pruning.equations.values);
}

static hz_tape compile_sigmoids(hz_graph *graph, const hz_piece *piece, hz_arena *arena)
{
    hz_exprs arguments = {0};
    const int reached = hz_reach(graph, piece->size, piece->equations);
    for (int i = 0; i < reached; i++) {
        const hz_node *node = &graph->nodes[graph->order[i]];
        if (node->op == HZ_OP_LOGISTIC || node->op == HZ_OP_SOFTPLUS || node->op == HZ_OP_TANH ||
            node->op == HZ_OP_ATAN)
            HZ_APPEND(arena, arguments, node->operands[0]);
    }
    return hz_compile(graph, arguments.count, arguments.items);
}

/* A steep, low switch leaves no trace at the ends of a stride, though it may hold two folds. */
static bool too_far(hz_curve_problem *self, const double *from, const double *to)
{
    const hz_branch_problem *branch = (hz_branch_problem *)self;
    const long count = branch->sigmoids.outputs;
    HZ_SCRATCH(local, self->arena);
    double *point = HZ_NEW(&local, double, branch->steady->system->inputs),
           *values = HZ_NEW(&local, double, 2 * count);
    for (int side = 0; side < 2 && !local.failed; side++) {
        decode(branch, side ? to : from, point, NULL);
        hz_run(&branch->sigmoids, point, &values[side * count]);
    }
    for (long k = 0; k < count && !local.failed; k++)
        if (fabs(hz_clamp(values[k], -SWITCH_WIDTH, SWITCH_WIDTH) -
                 hz_clamp(values[count + k], -SWITCH_WIDTH, SWITCH_WIDTH)) > SWITCH_STRIDE)
            return true;
    return false;
}

static void choose_steps(hz_curve_problem *problem, const hz_transect *line, bool cheap)
{
    const int refinement = line->fine ? REFINEMENT : 1;
    const double usual_step = cheap ? CHEAP_STEP : COSTLY_STEP;
    problem->parameter_step = (line->coarse ? COARSE_STEP : usual_step) / refinement;
    problem->turn = (line->coarse ? COARSE_TURN : TURN) / refinement;
    problem->most_steps = MOST_STEPS * refinement;
    problem->probes = cheap || line->fine;
}

hz_branch_problem *hz_branch_problem_new(hz_system *system, hz_steady_problem *steady,
                                         const hz_transect *line, const double *units,
                                         const double *point)
{
    assert(line->parameter >= 0 && line->parameter < hz_parameter_count(system));
    hz_arena *arena = &system->arena;
    const int m = steady->plan->piece->size;
    const hz_methods *methods = hz_methods_of(system->model);
    /* Where a step costs microseconds, more are taken. */
    const bool cheap = methods->algebraic && m < HZ_CHEAP_SIZE;
    hz_branch_problem branch = {.line = line,
                                .steady = steady,
                                .chart =
                                    hz_chart_new(arena, system, steady->plan->piece, units, point),
                                .system = hz_bordered_new(arena, m, steady->half),
                                .start = HZ_NEW(arena, double, m + 1)};
    double *weights = HZ_NEW(arena, double, m + 1);
    if (!weights)
        return NULL;
    hz_fill(m, 1.0 / hz_max(system->model->cells, m / HZ_STATES_IN_NORM), weights);
    weights[m] = 1;
    const hz_exprs margins = hz_chart_margins(system, &branch.chart, &branch.domain_margins);
    branch.margins = hz_compile(&system->graph, margins.count, margins.items);
    branch.problem = (hz_curve_problem){
        .arena = arena,
        .size = m + 1,
        .weights = weights,
        .parameters = 1,
        .stops = HZ_RANGE_STOPS + margins.count,
        .tolerance = fmax(HZ_CORRECTOR_TOLERANCE, HZ_ACCURACY_MARGIN * steady->accuracy),
        .guards = 1,
        .least_gap = cheap || !methods->algebraic ? methods->least_gap : 0,
        .has_corners = steady->has_switches,
        .resolution = methods->algebraic ? ALGEBRAIC_RESOLUTION : COSTLY_RESOLUTION,
        .linearise = linearise,
        .test = test,
        .visit = visit};
    if (methods->algebraic)
        branch.sigmoids = compile_sigmoids(&system->graph, steady->plan->piece, arena);
    choose_steps(&branch.problem, line, cheap);
    branch.problem.too_far = branch.sigmoids.outputs > 0 ? too_far : NULL;
    branch.problem.linked = hz_branch_first_exponent(&branch);
    branch.problem.tests = branch.problem.linked + steady->order + 1;
    hz_branch_encode(&branch, point, branch.start);
    return HZ_COPY(arena, &branch, 1);
}
