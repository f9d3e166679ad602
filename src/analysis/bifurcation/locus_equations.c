/* The auxiliary unknowns follow the system's inputs, and the settings follow them. For a critical
 * block of order k, on a piece with m free states:
 *
 *     curve                     unknowns               settings   equations beside G
 *     fold, crossing of a face  v (k)                             A v, v.v - 1
 *     Hopf                      v (k), w (k), kappa    r (k)      A v - w, A w + kappa v,
 *                                                                 v.v - 1, r.v
 *     crossing inside a face    psi (m), mu            s (2)      psi G_x, psi G_p s, psi.psi - 1
 *
 * In the last, G + mu psi takes the place of G. Each has one equation more than it has auxiliary
 * unknowns, which leaves a curve in the two parameters. A is balanced, as D^-1 A D, and the rows of
 * G in the last are scaled; both by powers of two, which add no rounding. */
#include "analysis/bifurcation/locus_equations.h"

#include "analysis/tolerances.h"
#include "base/vector.h"
#include "model/calculus.h"
#include "model/motion.h"

/* How far a unit vector is tilted off the null vector, in a pattern that favours no direction. */
static const double TILT = 0.5;

/* The vector v of a Hopf curve is exchanged only for one whose image is longer by this factor, so
 * that the two do not alternate. */
static const double EXCHANGE_GAIN = 2;

typedef struct {
    hz_system *system;
    hz_graph *graph;
    hz_arena *arena;
    hz_locus *locus;
    const hz_special_point *from;
    hz_exprs equations;
} builder;

/* Makes room for the auxiliary unknowns and the settings after them, and returns the first. */
static double *reserve(builder *build, int auxiliaries, int settings)
{
    hz_locus *locus = build->locus;
    locus->auxiliaries = auxiliaries;
    locus->inputs = HZ_NEW(build->arena, double, build->system->inputs + auxiliaries + settings);
    if (!locus->inputs)
        return NULL;
    hz_copy(build->system->inputs, build->from->point, locus->inputs);
    return locus->inputs + build->system->inputs;
}

static hz_expr extra(const builder *build, int index)
{
    return hz_variable(build->graph, build->system->inputs + index);
}

static void require(builder *build, hz_expr equation)
{
    HZ_APPEND(build->arena, build->equations, equation);
}

/* The sum of factors[k stride] times the extra variable number first + k. */
static hz_expr combine(const builder *build, int count, const hz_expr *factors, int stride,
                       int first)
{
    hz_expr sum = HZ_ZERO;
    for (long k = 0; k < count; k++)
        sum = hz_add(build->graph, sum,
                     hz_mul(build->graph, factors[k * stride], extra(build, first + (int)k)));
    return sum;
}

static hz_expr extra_dot(const builder *build, int count, int first, int second)
{
    HZ_SCRATCH(local, build->arena);
    hz_expr *factors = HZ_NEW(&local, hz_expr, count);
    if (local.failed)
        return HZ_ZERO;
    for (int k = 0; k < count; k++)
        factors[k] = extra(build, first + k);
    return combine(build, count, factors, 1, second);
}

static double *evaluate(const builder *build, int count, const hz_expr *exprs)
{
    const hz_tape tape = hz_compile(build->graph, count, exprs);
    double *values = HZ_NEW(build->arena, double, count);
    if (values)
        hz_run(&tape, build->from->point, values);
    return values;
}

static hz_expr power_of_two(const builder *build, double x)
{
    return hz_real(build->graph, x > 0 && isfinite(x) ? exp2(round(log2(x))) : 1);
}

/* The critical block, balanced at the starting point; and its eigenvector nearest to i omega. */
static hz_expr *balanced_block(builder *build, hz_complex *vector)
{
    const hz_jacobian_block *block = build->locus->chart.piece->blocks.items;
    for (int start = 0; start < build->locus->block_start; block++)
        start += block->size;
    const int k = block->size;
    const double *numbers = evaluate(build, k * k, block->entries);
    HZ_SCRATCH(local, build->arena);
    hz_complex *values = HZ_NEW(&local, hz_complex, k),
               *left = HZ_NEW(&local, hz_complex, (long)k * k),
               *right = HZ_NEW(&local, hz_complex, (long)k * k);
    double *scales = HZ_NEW(&local, double, k);
    hz_expr *entries = HZ_NEW(build->arena, hz_expr, (long)k * k);
    if (local.failed || !entries ||
        !hz_eigen(build->arena, k, numbers, values, left, right, scales))
        return NULL;
    const hz_complex critical = I * build->from->omega;
    long nearest = 0;
    for (int i = 0; i < k; i++)
        if (cabs(values[i] - critical) < cabs(values[nearest] - critical))
            nearest = i;
    for (int i = 0; i < k; i++)
        vector[i] = right[nearest * k + i] / scales[i];
    for (int i = 0; i < k * k; i++)
        entries[i] = hz_mul(build->graph, block->entries[i],
                            power_of_two(build, scales[i % k] / scales[i / k]));
    return entries;
}

/* Turns the phase so that the largest entry is real. Then v is the real part, followed by the
 * imaginary one if there are two `parts`, with the length 1 in all. */
static void unit_parts(int k, const hz_complex *vector, int parts, double *v)
{
    int lead = 0;
    for (int i = 0; i < k; i++)
        lead = cabs(vector[i]) > cabs(vector[lead]) ? i : lead;
    for (int at = 0; at < parts * k; at++)
        v[at] = at < k ? creal(vector[at] / vector[lead]) : cimag(vector[at - k] / vector[lead]);
    hz_scale(parts * k, 1 / hz_norm(parts * k, v), v);
}

/* Of the first `count` auxiliary unknowns. */
static void require_unit_length(builder *build, int count)
{
    require(build, hz_sub(build->graph, extra_dot(build, count, 0, 0), HZ_ONE));
}

static void singular_equations(builder *build)
{
    const int k = build->locus->block_size;
    HZ_SCRATCH(local, build->arena);
    hz_complex *vector = HZ_NEW(&local, hz_complex, k);
    if (local.failed)
        return;
    const hz_expr *entries = balanced_block(build, vector);
    double *v = entries ? reserve(build, k, 0) : NULL;
    if (!v)
        return;
    unit_parts(k, vector, 1, v);
    for (long i = 0; i < k; i++)
        require(build, combine(build, k, &entries[i * k], 1, 0));
    require_unit_length(build, k);
}

/* The unknowns are v, w and kappa. At a Bogdanov-Takens point v must be off the null vector, so it
 * is tilted, and Newton brings it back into the plane. */
static void hopf_equations(builder *build)
{
    const int k = build->locus->block_size;
    const double omega = build->from->omega;
    HZ_SCRATCH(local, build->arena);
    hz_complex *vector = HZ_NEW(&local, hz_complex, k);
    if (local.failed)
        return;
    const hz_expr *entries = balanced_block(build, vector);
    const double *numbers = entries ? evaluate(build, k * k, entries) : NULL;
    double *v = numbers ? reserve(build, 2 * k + 1, k) : NULL;
    if (!v)
        return;
    unit_parts(k, vector, 1, v);
    for (int i = 0; omega == 0 && i < k; i++)
        v[i] += TILT * cos(1 + 2.4 * i);
    hz_scale(k, 1 / hz_norm(k, v), v);
    hz_multiply(k, k, numbers, v, v + k);
    v[2L * k] = omega * omega;
    for (int i = 0; i < k; i++) {
        require(build, hz_sub(build->graph, combine(build, k, &entries[(long)i * k], 1, 0),
                              extra(build, k + i)));
        require(build, hz_add(build->graph, combine(build, k, &entries[(long)i * k], 1, k),
                              hz_mul(build->graph, extra(build, 2 * k), extra(build, i))));
    }
    require_unit_length(build, k);
    require(build, extra_dot(build, k, 0, 2 * k + 1));
}

typedef struct {
    hz_expr re, im;
} complex_expr;

/* A flip has a real mode. */
static bool is_flip(const builder *build)
{
    return build->locus->type == HZ_PERIOD_DOUBLING;
}

/* size exp(i angle) */
static complex_expr polar(const builder *build, hz_expr size, hz_expr angle)
{
    hz_graph *g = build->graph;
    const hz_expr re = hz_mul(g, size, hz_unary(g, HZ_OP_COS, angle));
    return (complex_expr){re, is_flip(build) ? HZ_ZERO
                                             : hz_mul(g, size, hz_unary(g, HZ_OP_SIN, angle))};
}

/* What multiplies I in D(i omega): i omega with delays, and exp(i omega) for a map. */
static complex_expr identity_factor(const builder *build, hz_expr omega)
{
    if (is_flip(build))
        return (complex_expr){hz_integer(build->graph, -1), HZ_ZERO};
    return build->system->motion->discrete ? polar(build, HZ_ONE, omega)
                                           : (complex_expr){HZ_ZERO, omega};
}

/* Adds the factor times entry j of q. */
static void add_mode_term(const builder *build, complex_expr factor, int j, complex_expr *sum)
{
    hz_graph *g = build->graph;
    const hz_expr v = extra(build, j),
                  w = is_flip(build) ? HZ_ZERO : extra(build, build->system->n + j);
    sum->re = hz_add(g, sum->re, hz_sub(g, hz_mul(g, factor.re, v), hz_mul(g, factor.im, w)));
    sum->im = hz_add(g, sum->im, hz_add(g, hz_mul(g, factor.re, w), hz_mul(g, factor.im, v)));
}

/* Row i of D(i omega) q, in the notation of centre.c, with the entries of q in the states' units.
 */
static void require_mode(builder *build, const hz_expr *slopes, int i, hz_expr omega)
{
    hz_graph *g = build->graph;
    const hz_motion *motion = build->system->motion;
    const double *units = build->locus->chart.units;
    complex_expr sum = {HZ_ZERO, HZ_ZERO};
    add_mode_term(build, identity_factor(build, omega), i, &sum);
    for (int column = 0; column < motion->width; column++) {
        const int j = hz_motion_state(motion, column), lag = column - motion->n;
        const hz_expr angle =
            lag < 0 ? HZ_ZERO : hz_neg(g, hz_mul(g, omega, motion->lags.items[lag].delay));
        const hz_expr slope =
            hz_mul(g, slopes[i * motion->width + column], power_of_two(build, units[j] / units[i]));
        add_mode_term(build, polar(build, hz_neg(g, slope), angle), j, &sum);
    }
    require(build, sum.re);
    if (!is_flip(build))
        require(build, sum.im);
}

/* The unknowns are the two parts of q, and omega; the setting is an earlier real part, to which the
 * imaginary one is kept at right angles. */
static void mode_equations(builder *build)
{
    const int n = build->system->n, parts = is_flip(build) ? 1 : 2;
    HZ_SCRATCH(local, build->arena);
    const hz_expr *slopes = hz_slopes_at_rest(build->system);
    hz_complex *q = HZ_NEW(&local, hz_complex, n);
    double *v = slopes && build->locus->forms && !local.failed
                    ? reserve(build, parts * n + parts - 1, n)
                    : NULL;
    if (!v)
        return;
    hz_first_lyapunov(build->locus->forms, build->from->point, build->from->omega,
                      &(hz_hopf_shape){q, NULL});
    for (int i = 0; i < n; i++)
        q[i] /= build->locus->chart.units[i];
    unit_parts(n, q, parts, v);
    for (int i = 0; i < n; i++)
        require_mode(build, slopes, i, parts > 1 ? extra(build, 2 * n) : HZ_ZERO);
    require_unit_length(build, parts * n);
    if (parts > 1) {
        v[2L * n] = build->from->omega;
        require(build, extra_dot(build, n, n, 2 * n + 1));
    }
}

/* The piece's slopes, a step aside from the start. NULL if memory runs out. */
static double *slopes_nearby(const builder *build)
{
    const hz_piece *piece = build->locus->chart.piece;
    const int m = piece->size;
    HZ_SCRATCH(local, build->arena);
    hz_expr *states = HZ_NEW(&local, hz_expr, m), *moved = HZ_NEW(&local, hz_expr, m),
            *slopes = HZ_NEW(&local, hz_expr, (long)m * m);
    if (local.failed)
        return NULL;
    for (int j = 0; j < m; j++) {
        const double step =
            HZ_STEP_ASIDE * (1 + j * HZ_GOLDEN) * build->locus->chart.units[piece->free[j]];
        states[j] = hz_variable(build->graph, piece->free[j]);
        moved[j] = hz_add(build->graph, states[j], hz_real(build->graph, step));
    }
    hz_substitute(build->graph, m * m, piece->slopes, m, states, moved, slopes);
    return evaluate(build, m * m, slopes);
}

/* The unknowns are psi and mu. Rows are scaled by their slopes nearby, since a whole row may vanish
 * at the crossing itself. */
static void moore_equations(builder *build, int parameter)
{
    const hz_piece *piece = build->locus->chart.piece;
    const int m = piece->size, n = build->system->n;
    const long square = (long)m * m;
    HZ_SCRATCH(local, build->arena);
    hz_expr *slopes = HZ_NEW(&local, hz_expr, square), *across = HZ_NEW(&local, hz_expr, m);
    double *left = HZ_NEW(&local, double, 2 * square), *values = HZ_NEW(&local, double, m);
    double *numbers = evaluate(build, m * m, piece->slopes);
    double *nearby = slopes_nearby(build);
    double *psi = reserve(build, m + 1, 2);
    if (local.failed || !nearby || !psi)
        return;
    for (long i = 0; i < m; i++) {
        for (int j = 0; j < m; j++) {
            numbers[i * m + j] *= build->locus->chart.units[piece->free[j]];
            nearby[i * m + j] *= build->locus->chart.units[piece->free[j]];
        }
        const hz_expr scale = power_of_two(build, 1 / hz_largest(m, &nearby[i * m])),
                      equation = hz_mul(build->graph, scale, piece->equations[i]);
        hz_scale(m, build->graph->nodes[scale].value, &numbers[i * m]);
        hz_gradient(build->graph, equation, m, piece->free, &slopes[i * m]);
        across[i] = combine(build, 2,
                            (hz_expr[]){hz_derivative(build->graph, equation, n + 1),
                                        hz_derivative(build->graph, equation, n + 2)},
                            1, m + 1);
        build->equations.items[i] = hz_add(
            build->graph, equation, hz_mul(build->graph, extra(build, m), extra(build, (int)i)));
    }
    if (!hz_svd(build->arena, m, numbers, values, left, left + square))
        return;
    hz_copy(m, &left[square - m], psi);
    psi[m + 1 + parameter] = 1;
    for (int j = 0; j < m; j++)
        require(build, combine(build, m, &slopes[j], m, 0));
    require(build, combine(build, m, across, 1, 0));
    require_unit_length(build, m);
}

/* The states that vanish at the point keep the tiny sum that they have on the way there. */
static hz_expr nearness_equation(const builder *build)
{
    const hz_special_point *from = build->from;
    hz_expr sum = HZ_ZERO;
    for (int i = 0; i < build->system->n; i++)
        if (from->point[i] == 0 && from->approach[i] > 0)
            sum = hz_add(build->graph, sum,
                         hz_sub(build->graph,
                                hz_div(build->graph, hz_variable(build->graph, i),
                                       hz_real(build->graph, from->approach[i])),
                                HZ_ONE));
    return sum;
}

hz_exprs hz_locus_equations(hz_system *system, hz_locus *locus, const hz_special_point *from,
                            int parameter, hz_expr border)
{
    const hz_piece *piece = locus->chart.piece;
    builder build = {system, &system->graph, &system->arena, locus, from, {0}};
    for (int i = 0; i < piece->size; i++)
        require(&build, piece->equations[i]);
    if (system->arena.failed)
        return build.equations;
    if (from->type == HZ_BORDER) {
        reserve(&build, 0, 0);
        require(&build, border);
    } else if (from->type == HZ_ESCAPE) {
        const int state = piece->free[from->index];
        reserve(&build, 0, 0);
        require(&build, hz_sub(build.graph, hz_variable(build.graph, state),
                               hz_real(build.graph, from->point[state])));
    } else if (from->approach) {
        reserve(&build, 0, 0);
        require(&build, nearness_equation(&build));
    } else if (locus->mode) {
        mode_equations(&build);
    } else if (from->type == HZ_HOPF) {
        hopf_equations(&build);
    } else if (locus->moore) {
        moore_equations(&build, parameter);
    } else {
        singular_equations(&build);
    }
    return build.equations;
}

/* r is the part of w across v. If v nears the null vector of a Bogdanov-Takens point, w vanishes
 * and the plane is lost; so r/|r|, whose image is -(kappa v + (v . w) w)/|r|, takes its place if
 * that is much the longer. */
static void restate_hopf(int k, double *v, double *r)
{
    double *w = v + k;
    const double kappa = w[k];
    for (int pass = 0; pass < 2; pass++) {
        const double along = hz_dot(k, v, w), image = hz_norm(k, w);
        hz_copy(k, w, r);
        hz_axpy(k, -along, v, r);
        const double across = hz_norm(k, r);
        if (pass > 0 ||
            !(hypot(kappa / across + along * along / across, along) > EXCHANGE_GAIN * image))
            return;
        for (int i = 0; i < k; i++) {
            w[i] = -(kappa * v[i] + along * w[i]) / across;
            v[i] = r[i] / across;
        }
    }
}

/* The phase is turned until the two parts are at right angles, with the real one the longer. */
static void restate_mode(int n, double *v, double *r)
{
    double *w = v + n;
    const double turn = -atan2(2 * hz_dot(n, v, w), hz_dot(n, v, v) - hz_dot(n, w, w)) / 2;
    for (int i = 0; i < n; i++) {
        r[i] = cos(turn) * v[i] - sin(turn) * w[i];
        w[i] = sin(turn) * v[i] + cos(turn) * w[i];
        v[i] = r[i];
    }
}

bool hz_locus_restate(const hz_locus *locus, double *z, const double *tangent)
{
    const hz_system *system = locus->steady->system;
    const int k = locus->block_size, last = locus->problem.size - 1;
    double *v = z + locus->chart.piece->size;
    double *settings = locus->inputs + system->inputs + locus->auxiliaries;
    if (locus->mode) {
        if (locus->type != HZ_PERIOD_DOUBLING)
            restate_mode(system->n, v, settings);
        return locus->type != HZ_PERIOD_DOUBLING;
    }
    if (locus->type == HZ_HOPF) {
        restate_hopf(k, v, settings);
    } else if (locus->moore && tangent) {
        settings[0] = -tangent[last] *
                      hz_axis_slope(&locus->axes[0], hz_axis_value(&locus->axes[0], z[last - 1]));
        settings[1] = tangent[last - 1] *
                      hz_axis_slope(&locus->axes[1], hz_axis_value(&locus->axes[1], z[last]));
    }
    return locus->type == HZ_HOPF || locus->moore;
}
