#include "analysis/bifurcation/locus.h"

#include "analysis/bifurcation/locus_equations.h"
#include "analysis/tolerances.h"
#include "base/vector.h"

#include <assert.h>

/* A real part has no sign within this multiple of its error. That is more than on a branch, since
 * the critical eigenvalue makes its neighbours sensitive. */
static const double EXPONENT_NOISE = 100;

/* The speed in the parameter plane has no sign below this, which allows for the tangent's error. */
static const double SPEED_NOISE = 1e-9;

/* An eigenvalue takes over the critical one's stray real part if it lies within this multiple of
 * that from the real axis. A pair farther off does not mix with it. */
static const double MIXING_REACH = 1e4;

/* The longest step in the unit square, and the largest turn in radians. Both are small enough for
 * the polygon to be drawn as the curve. Only a path that wanders should use up the steps. */
static const double PARAMETER_STEP = 0.008, TURN = 0.08;
enum { MOST_STEPS = 8000 };

/* A curve of modes ends at this share of its first frequency, or this near to a real multiplier. */
static const double LEAST_OMEGA = 1e-3;

/* The weight of a state in the norm, against 1 for a parameter: it is the plane that is drawn. */
static const double STATE_WEIGHT = 0.25;

/* The error of l1 relative to its terms: at least, and per square of the Jacobian's condition. */
static const double L1_NOISE = 1e-8, L1_ROUNDING = 1e-14;

/* Fills the tapes' inputs, and the derivative of each by its unknown. */
static void load(const hz_locus *locus, const double *z, double *slopes)
{
    const hz_system *system = locus->steady->system;
    const int m = locus->chart.piece->size, first_parameter = locus->problem.size - 2;
    hz_chart_to_point(&locus->chart, z, locus->inputs, slopes);
    hz_copy(locus->auxiliaries, z + m, locus->inputs + system->inputs);
    hz_fill(locus->auxiliaries, 1, slopes + m);
    for (int k = 0; k < 2; k++) {
        locus->inputs[system->n + 1 + k] = hz_axis_value(&locus->axes[k], z[first_parameter + k]);
        slopes[first_parameter + k] =
            hz_axis_slope(&locus->axes[k], locus->inputs[system->n + 1 + k]);
    }
}

void hz_locus_decode(const hz_locus *locus, const double *z, double *point)
{
    HZ_SCRATCH(local, locus->problem.arena);
    double *slopes = HZ_NEW(&local, double, locus->problem.size);
    if (local.failed)
        return;
    load(locus, z, slopes);
    hz_copy(locus->steady->system->inputs, locus->inputs, point);
}

static double kappa_of(const hz_locus *locus, const double *z)
{
    return z[locus->problem.size - 3];
}

double hz_locus_omega(const hz_locus *locus, const double *z)
{
    if (locus->type == HZ_PERIOD_DOUBLING)
        return HZ_PI;
    if (locus->mode) /* the unknown is omega itself */
        return fmax(0, kappa_of(locus, z));
    return locus->type == HZ_HOPF ? sqrt(fmax(0, kappa_of(locus, z))) : 0;
}

/* It turns negative where the pair of eigenvalues ceases to be one. */
static double pair_test(const hz_locus *locus, const double *z)
{
    const double omega = hz_locus_omega(locus, z);
    if (locus->type == HZ_TORUS)
        return fmin(omega, HZ_PI - omega) - locus->least_omega;
    return locus->type == HZ_HOPF ? kappa_of(locus, z) - locus->least_omega : 1;
}

static bool linearise(hz_curve_problem *self, const double *z, const double *row, double *step,
                      double *tangent)
{
    const hz_locus *locus = (hz_locus *)self;
    const long n = self->size;
    HZ_SCRATCH(local, self->arena);
    double *slopes = HZ_NEW(&local, double, n), *matrix = locus->lu.factors;
    if (local.failed)
        return false;
    load(locus, z, slopes);
    hz_run(&locus->residual, locus->inputs, step);
    hz_run(&locus->jacobian.tape, locus->inputs, locus->entries);
    hz_fill((int)(n * n), 0, matrix);
    for (int k = 0; k < locus->jacobian.entries.count; k++) {
        const int column = locus->jacobian.columns.items[k];
        matrix[locus->jacobian.rows.items[k] * n + column] = locus->entries[k] * slopes[column];
    }
    hz_copy((int)n, row, &matrix[(n - 1) * n]);
    if (!hz_lu_factor(&locus->lu, matrix))
        return false;
    hz_lu_solve(&locus->lu, step);
    hz_lu_solve(&locus->lu, tangent);
    return true;
}

static hz_eigenvalue *nearest_to(int count, hz_eigenvalue *values, double omega)
{
    hz_eigenvalue *nearest = NULL;
    for (int k = 0; k < count; k++)
        if (!isnan(values[k].re) && (!nearest || hypot(values[k].re, values[k].im - omega) <
                                                     hypot(nearest->re, nearest->im - omega)))
            nearest = &values[k];
    return nearest;
}

/* Near a double zero only the sum of the two eigenvalues is accurate, so the critical one's real
 * part, which should be zero, is handed to its neighbour. */
static void strike_out(int count, hz_eigenvalue *values, double omega)
{
    hz_eigenvalue *critical = nearest_to(count, values, omega);
    if (!critical)
        return;
    const double rest = critical->re;
    critical->re = NAN;
    hz_eigenvalue *neighbour = omega == 0 ? nearest_to(count, values, 0) : NULL;
    if (neighbour && fabs(neighbour->im) < MIXING_REACH * fabs(rest) + neighbour->error)
        neighbour->re += rest;
}

void hz_locus_spectrum(const hz_locus *locus, const double *z, hz_eigenvalue *values)
{
    HZ_SCRATCH(local, locus->problem.arena);
    double *point = HZ_NEW(&local, double, locus->steady->system->inputs);
    if (local.failed)
        return;
    hz_eigenvalue *block = values + locus->block_start;
    hz_locus_decode(locus, z, point);
    locus->steady->exponents(locus->steady, point, values);
    strike_out(locus->block_size, block, hz_locus_omega(locus, z));
    if (locus->type == HZ_HOPF)
        strike_out(locus->block_size, block, -hz_locus_omega(locus, z));
    hz_sort_spectrum(locus->block_size, block);
}

/* l1 solves with the Jacobian, and so loses digits as the frequency falls below the other
 * eigenvalues of the block. */
static double l1_noise(const hz_locus *locus, const double *z)
{
    HZ_SCRATCH(local, locus->problem.arena);
    hz_eigenvalue *values = HZ_NEW(&local, hz_eigenvalue, locus->steady->order);
    const double omega = hz_locus_omega(locus, z);
    double largest = omega;
    if (values && locus->block_size > 2)
        hz_locus_spectrum(locus, z, values);
    for (int k = locus->block_start; values && k < locus->block_start + locus->block_size; k++)
        largest = fmax(largest, hypot(values[k].re, values[k].im));
    return L1_NOISE + L1_ROUNDING * pow(largest / omega, 2);
}

/* At a cusp the curve stands still in the plane and turns back. At a Bautin point l1 vanishes. */
static hz_test own_test(const hz_locus *locus, const double *z, const double *tangent,
                        const double *point)
{
    if (locus->type == HZ_FOLD)
        return (hz_test){hz_dot(2, locus->heading, tangent + locus->problem.size - 2), SPEED_NOISE};
    if (hz_locus_omega(locus, z) == 0 || !locus->forms)
        return (hz_test){NAN, 0};
    const hz_coefficient l1 =
        hz_first_lyapunov(locus->forms, point, hz_locus_omega(locus, z), NULL);
    return (hz_test){l1.value / (l1.terms + DBL_MIN), l1_noise(locus, z)};
}

int hz_locus_criticality(const hz_locus *locus, const double *z, const double *point)
{
    assert(locus->type != HZ_FOLD && (locus->type == HZ_HOPF || locus->mode));
    return hz_test_sign(own_test(locus, z, NULL, point));
}

static void test(hz_curve_problem *self, const double *z, const double *tangent, hz_test *tests)
{
    const hz_locus *locus = (hz_locus *)self;
    const int others = locus->first_at - self->stops - 1;
    HZ_SCRATCH(local, self->arena);
    double *point = HZ_NEW(&local, double, locus->steady->system->inputs);
    hz_eigenvalue *values = HZ_NEW(&local, hz_eigenvalue, locus->steady->order + 1);
    if (local.failed)
        return;
    hz_locus_decode(locus, z, point);
    hz_window_tests(locus->axes, locus->at, z + self->size - 2, locus->first_at, tests);
    hz_margin_tests(locus->steady, &locus->margins, point, &tests[HZ_WINDOW_STOPS]);
    tests[hz_locus_pair_test(locus)] = (hz_test){pair_test(locus, z), 0};
    tests[hz_locus_own_test(locus)] = own_test(locus, z, tangent, point);
    if (others > 0)
        hz_locus_spectrum(locus, z, values);
    for (int k = 0; k < others; k++)
        tests[self->stops + 1 + k] = (hz_test){values[k].re, EXPONENT_NOISE * values[k].error};
}

static bool prepare(hz_curve_problem *self, double *z, double *tangent)
{
    hz_locus *locus = (hz_locus *)self;
    const double *plane = tangent + self->size - 2, speed = hz_norm(2, plane);
    HZ_SCRATCH(local, self->arena);
    double *moved = HZ_NEW(&local, double, self->size),
           *turned = HZ_NEW(&local, double, self->size);
    if (local.failed)
        return false;
    for (int k = 0; k < 2 && speed > 0; k++)
        locus->heading[k] = plane[k] / speed;
    const bool restated = hz_locus_restate(locus, z, tangent);
    hz_copy(self->size, z, moved);
    if (restated && hz_correct(self, moved, tangent, turned) >= 0) {
        hz_copy(self->size, moved, z);
        hz_copy(self->size, turned, tangent);
    }
    return locus->type == HZ_FOLD;
}

static bool visit(hz_curve_problem *self, const hz_waypoint *waypoint)
{
    const hz_locus *locus = (hz_locus *)self;
    HZ_SCRATCH(local, self->arena);
    double *point = HZ_NEW(&local, double, locus->steady->system->inputs);
    if (point)
        hz_locus_decode(locus, waypoint->z, point);
    return point && !hz_chart_runs_out(&locus->chart, self, waypoint, point,
                                       &locus->steady->plan->pruning.equations.values);
}

/* The roots of a delay equation belong to no block, so the one that is singular is sought. */
static int index_in_blocks(hz_explorer *explorer, const hz_locus *locus,
                           const hz_special_point *from)
{
    HZ_SCRATCH(local, &explorer->system.arena);
    hz_steady_problem *blocks =
        explorer->search.methods->hurwitz
            ? NULL
            : hz_flow_problem(&explorer->search, from->piece, HZ_BULK, &local);
    hz_eigenvalue *values = blocks ? HZ_NEW(&local, hz_eigenvalue, blocks->order) : NULL;
    if (!values)
        return from->index;
    blocks->exponents(blocks, from->point, values);
    const int least = hz_least_exponent(blocks, values, locus->steady->transverse[from->index]);
    blocks->close(blocks);
    return least;
}

static void find_block(hz_explorer *explorer, hz_locus *locus, const hz_special_point *from)
{
    if (from->type == HZ_BORDER || from->type == HZ_ESCAPE || from->approach || locus->mode)
        return;
    const int index = index_in_blocks(explorer, locus, from);
    HZ_EACH (const hz_jacobian_block, block, locus->chart.piece->blocks) {
        locus->block_size = block->size;
        locus->moore = from->type != HZ_FOLD && from->type != HZ_HOPF && !block->transverse;
        if (index < locus->block_start + block->size)
            return;
        locus->block_start += block->size;
    }
}

static void compile(hz_system *system, hz_locus *locus, hz_exprs equations)
{
    const int m = locus->chart.piece->size, variables = system->inputs + locus->auxiliaries;
    HZ_SCRATCH(local, &system->arena);
    int *column_of = HZ_NEW(&local, int, variables);
    if (local.failed)
        return;
    for (int v = 0; v <= system->n; v++)
        column_of[v] = -1;
    for (int k = 0; k < 2; k++)
        column_of[system->n + 1 + k] = m + locus->auxiliaries + k;
    for (int k = 0; k < locus->auxiliaries; k++)
        column_of[system->inputs + k] = m + k;
    for (int j = 0; j < m; j++)
        column_of[locus->chart.piece->free[j]] = j;
    locus->residual = hz_compile(&system->graph, equations.count, equations.items);
    locus->jacobian =
        hz_sparse_jacobian(&system->graph, equations.count, equations.items, variables, column_of);
    locus->entries = HZ_NEW(&system->arena, double, locus->jacobian.entries.count);
    locus->lu = hz_lu_new(&system->arena, m + locus->auxiliaries + 2);
}

static double least_omega_from(const hz_special_point *from)
{
    return from->type == HZ_HOPF ? LEAST_OMEGA * from->omega
                                 : fmin(LEAST_OMEGA, fmin(from->omega, HZ_PI - from->omega) / 2);
}

/* Sets what the continuer needs, once the tapes are compiled. False if memory runs out. */
static bool pose_problem(hz_system *system, hz_locus *locus, int margins)
{
    const int m = locus->chart.piece->size, size = m + locus->auxiliaries + 2;
    const int stops = HZ_WINDOW_STOPS + margins + 1;
    const int others = locus->block_size > 0 && !system->motion ? locus->steady->order : 0;
    double *weights = HZ_NEW(&system->arena, double, size);
    if (!weights)
        return false;
    hz_fill(m, STATE_WEIGHT / hz_max(1, m / HZ_STATES_IN_NORM), weights);
    hz_fill(2, 1, weights + size - 2);
    locus->first_at = stops + 1 + others;
    locus->problem =
        (hz_curve_problem){.arena = &system->arena,
                           .size = size,
                           .weights = weights,
                           .parameters = 2,
                           .stops = stops,
                           .tests = locus->first_at + locus->at[0].count + locus->at[1].count,
                           .tolerance = HZ_CORRECTOR_TOLERANCE,
                           .parameter_step = PARAMETER_STEP,
                           .turn = TURN,
                           .most_steps = MOST_STEPS,
                           .probes = true,
                           .least_gap = HZ_LEAST_GAP,
                           .linearise = linearise,
                           .test = test,
                           .prepare = prepare,
                           .visit = visit};
    return true;
}

hz_locus *hz_locus_new(hz_explorer *explorer, const hz_axis *axes, const hz_doubles *at,
                       const hz_special_point *from, int parameter)
{
    assert(parameter == 0 || parameter == 1);
    hz_system *system = &explorer->system;
    const hz_piece *piece = &explorer->search.pieces.list.items[from->piece];
    const double *start = from->approach ? from->approach : from->point;
    if (from->type == HZ_SINGULAR && !from->approach) /* a pole */
        return NULL;
    hz_locus locus = {.type = from->type,
                      .axes = axes,
                      .at = at,
                      .steady = hz_explorer_problem(explorer, from->piece),
                      .chart = hz_chart_new(&system->arena, system, piece, explorer->units, start)};
    if (system->arena.failed)
        return NULL;
    locus.mode = system->motion && from->omega > 0;
    locus.least_omega = locus.mode ? least_omega_from(from) : 0;
    find_block(explorer, &locus, from);
    if (locus.mode || (from->type == HZ_HOPF && !isnan(from->l1)))
        locus.forms =
            hz_explorer_forms(explorer, from->piece, !locus.steady->transverse[from->index]);
    hz_exprs margins = hz_chart_margins(system, &locus.chart, &locus.domain_margins);
    const hz_expr border = from->type == HZ_BORDER ? margins.items[from->index] : HZ_NONE;
    if (border != HZ_NONE)
        margins.items[from->index] = HZ_ONE;
    const hz_exprs equations = hz_locus_equations(system, &locus, from, parameter, border);
    const int size = piece->size + locus.auxiliaries + 2;
    locus.start = HZ_NEW(&system->arena, double, size);
    if (!locus.start || !locus.inputs || equations.count != size - 1)
        return NULL;
    compile(system, &locus, equations);
    locus.margins = hz_compile(&system->graph, margins.count, margins.items);
    if (!pose_problem(system, &locus, margins.count))
        return NULL;
    hz_chart_from_point(&locus.chart, start, locus.start);
    hz_copy(locus.auxiliaries, locus.inputs + system->inputs, locus.start + piece->size);
    for (int k = 0; k < 2; k++)
        locus.start[size - 2 + k] = hz_axis_fraction(&axes[k], from->point[system->n + 1 + k]);
    hz_locus_restate(&locus, locus.start, NULL);
    return HZ_COPY(&system->arena, &locus, 1);
}
