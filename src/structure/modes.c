#include "structure/modes.h"

#include "base/vector.h"
#include "model/calculus.h"

enum { MAX_MODES = 256, MAX_LAW_STATES = 300, SPARE_SAMPLES = 24 };

/* The first comparison in depth-first order holds no other, and is in no branch of another. */
static hz_expr first_kink(hz_graph *graph, int n, const hz_expr *rates)
{
    const int reached = hz_reach(graph, n, rates);
    for (int i = 0; i < reached; i++)
        if (hz_is_comparison(graph->nodes[graph->order[i]].op))
            return graph->order[i];
    return HZ_NONE;
}

static bool split(hz_system *system, hz_mode mode, hz_modes *modes)
{
    hz_graph *graph = &system->graph;
    const hz_expr kink = first_kink(graph, system->n, mode.rates);
    if (kink == HZ_NONE)
        return modes->count < MAX_MODES && HZ_PUSH(&system->arena, *modes, mode);
    for (hz_expr truth = HZ_ZERO; truth <= HZ_ONE && mode.margins.count < MAX_MODES; truth++) {
        const hz_expr side = truth == HZ_ONE ? kink : hz_unary(graph, HZ_OP_NOT, kink);
        hz_mode next = {.rates = HZ_NEW(&system->arena, hz_expr, system->n),
                        .condition = hz_binary(graph, HZ_OP_AND, mode.condition, side)};
        HZ_EACH (const hz_expr, margin, mode.margins)
            HZ_APPEND(&system->arena, next.margins, *margin);
        if (!HZ_PUSH(&system->arena, next.margins, hz_margin(graph, side)))
            return false;
        hz_substitute(graph, system->n, mode.rates, 1, &kink, &truth, next.rates);
        if (!split(system, next, modes))
            return false;
    }
    return mode.margins.count < MAX_MODES;
}

hz_modes hz_find_modes(hz_system *system)
{
    const hz_mode whole = {.rates = system->rates, .condition = HZ_ONE};
    hz_modes modes = {0};
    if (!split(system, whole, &modes)) {
        modes.count = 0;
        HZ_APPEND(&system->arena, modes, whole);
    }
    return modes;
}

/* Enclosures of the rates at scattered points: a row of n for each. */
typedef struct {
    int rows, n;
    hz_interval *values;
} samples;

static bool sample_rates(const hz_system *system, const hz_tape *tape, uint64_t *seed,
                         hz_interval *rates)
{
    HZ_SCRATCH(local, &system->arena);
    hz_interval *point = HZ_NEW(&local, hz_interval, system->inputs);
    if (local.failed)
        return false;
    const double spread = 8 * hz_random(seed);
    for (int i = 0; i < system->inputs; i++)
        point[i] = hz_point(exp(spread * (hz_random(seed) - 0.5) - 0.5));
    hz_run_intervals(tape, point, rates);
    for (int i = 0; i < system->n; i++)
        if (!isfinite(hz_width(rates[i])))
            return false;
    return true;
}

static samples take_samples(hz_system *system, hz_modes modes)
{
    const int each = system->n / modes.count + SPARE_SAMPLES;
    samples taken = {0, system->n,
                     HZ_NEW(&system->arena, hz_interval, (long)each * modes.count * system->n)};
    uint64_t seed = 1;
    HZ_EACH (const hz_mode, mode, modes) {
        const hz_tape tape = hz_compile(&system->graph, system->n, mode->rates);
        for (int tries = 0, got = 0; !system->arena.failed && tries < 20 * each && got < each;
             tries++)
            if (sample_rates(system, &tape, &seed, &taken.values[(long)taken.rows * taken.n])) {
                taken.rows++;
                got++;
            }
    }
    return taken;
}

/* The simplest fraction within 1e-10 of x, by continued fractions; x itself if there is none. */
static hz_expr tidy_weight(hz_graph *graph, double x)
{
    double top[2] = {0, 1}, bottom[2] = {1, 0};
    for (double rest = x; bottom[1] < 1e7 && fabs(rest) < 1e8; rest = 1 / hz_fraction(rest)) {
        const double p = floor(rest) * top[1] + top[0], q = floor(rest) * bottom[1] + bottom[0];
        if (hz_close(p / q, x, 1e-10))
            return hz_rational(graph, (int64_t)p, (int64_t)q);
        top[0] = top[1], top[1] = p;
        bottom[0] = bottom[1], bottom[1] = q;
    }
    return hz_real(graph, x);
}

/* The sum must vanish to rounding at every sample, so a slow leak is no law. */
static bool law_holds(const hz_graph *graph, samples taken, const hz_expr *weights)
{
    for (int row = 0; row < taken.rows; row++) {
        hz_interval sum = hz_point(0);
        for (int i = 0; i < taken.n; i++) {
            const hz_node *weight = &graph->nodes[weights[i]];
            const hz_interval range = weight->denominator && weight->denominator < 10000000
                                          ? weight->range
                                          : hz_widen(weight->value, weight->value, 500);
            sum =
                hz_interval_add(sum, hz_interval_mul(range, taken.values[(long)row * taken.n + i]));
        }
        if (!hz_contains(sum, 0))
            return false;
    }
    return true;
}

/* Modified Gram-Schmidt on the columns, in `basis`; mixes[j] says which combination of the rates
 * column j has become. Returns the fraction of column j that the earlier ones do not explain. */
static double orthogonalise(samples taken, int j, double *basis, double *mixes)
{
    double *column = basis + (long)j * taken.rows, *mix = mixes + (long)j * taken.n;
    for (int row = 0; row < taken.rows; row++)
        column[row] = hz_middle(taken.values[(long)row * taken.n + j]);
    const double size = hz_norm(taken.rows, column);
    mix[j] = 1;
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < j; i++) {
            const double *earlier = basis + (long)i * taken.rows;
            const double square = hz_dot(taken.rows, earlier, earlier),
                         share = square > 0 ? hz_dot(taken.rows, earlier, column) / square : 0;
            hz_axpy(taken.rows, -share, earlier, column);
            hz_axpy(taken.n, -share, mixes + (long)i * taken.n, mix);
        }
    return size > 0 ? hz_norm(taken.rows, column) / size : 0;
}

static double column_size(samples taken, int j)
{
    double size = 0;
    for (int row = 0; row < taken.rows; row++)
        size = fmax(size, hz_magnitude(taken.values[(long)row * taken.n + j]));
    return size;
}

hz_laws hz_find_laws(hz_system *system, hz_modes modes)
{
    const int n = system->n;
    hz_laws laws = {0};
    if (!system->model->has_init || n > MAX_LAW_STATES || modes.count == 0)
        return laws;
    const samples taken = take_samples(system, modes);
    double *basis = HZ_NEW(&system->arena, double, (long)n *taken.rows),
           *mixes = HZ_NEW(&system->arena, double, (long)n *n);
    laws.weights = HZ_NEW(&system->arena, hz_expr, (long)n * n);
    for (int j = 0; j < n && taken.rows > n && !system->arena.failed; j++) {
        if (orthogonalise(taken, j, basis, mixes) > 1e-9)
            continue;
        hz_expr *weights = laws.weights + (long)laws.count * n;
        for (int i = 0; i < n; i++) {
            const double weight = mixes[(long)j * n + i];
            weights[i] =
                i == j || fabs(weight) * column_size(taken, i) > 1e-10 * column_size(taken, j)
                    ? tidy_weight(&system->graph, weight)
                    : HZ_ZERO;
        }
        hz_fill(taken.rows, 0, basis + (long)j * taken.rows);
        laws.count += law_holds(&system->graph, taken, weights);
    }
    return laws;
}
