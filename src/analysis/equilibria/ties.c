#include "analysis/equilibria/ties.h"

#include "base/text.h"
#include "model/balls.h"
#include "model/calculus.h"

/* Each round gains nearly the digits of a double. */
enum { BITS = 320, ROUNDS = 7 };

/* Covers the products that underflow in a sum of doubles. */
static const hz_interval UNDERFLOWN = {-DBL_MIN, DBL_MIN};

static bool is_connective(const hz_node *node)
{
    return hz_is_logical(node->op) && !hz_is_comparison(node->op);
}

/* The comparisons that only `and`, `or` and `not` separate from the conditions. */
static hz_exprs find_comparisons(hz_graph *graph, int count, const hz_expr *conditions)
{
    hz_exprs found = {0};
    for (int i = hz_reach_through(graph, count, conditions, is_connective) - 1; i >= 0; i--) {
        const hz_node *node = &graph->nodes[graph->order[i]];
        if (node->image && hz_is_comparison(node->op))
            HZ_APPEND(graph->arena, found, graph->order[i]);
    }
    return found;
}

hz_tests hz_compile_tests(hz_system *system, int count, const hz_expr *conditions)
{
    hz_graph *graph = &system->graph;
    const hz_exprs comparisons = find_comparisons(graph, count, conditions);
    hz_expr *signs = HZ_NEW(&system->arena, hz_expr, comparisons.count),
            *truths = HZ_NEW(&system->arena, hz_expr, count);
    hz_tests tests = {0};
    if (!truths)
        return tests;
    for (int k = 0; k < comparisons.count; k++) {
        const hz_op op = graph->nodes[comparisons.items[k]].op;
        signs[k] = hz_binary(graph, op, HZ_ZERO, hz_variable(graph, k));
        HZ_APPEND(&system->arena, tests.differences, hz_difference(graph, comparisons.items[k]));
    }
    hz_substitute(graph, count, conditions, comparisons.count, comparisons.items, signs, truths);
    tests.values = hz_compile(graph, tests.differences.count, tests.differences.items);
    tests.truths = hz_compile(graph, count, truths);
    return tests;
}

bool hz_assume_ties(int count, hz_interval *differences)
{
    bool any = false;
    for (int k = 0; k < count; k++)
        if (hz_is_open(differences[k]) && isfinite(hz_width(differences[k]))) {
            differences[k] = hz_point(0);
            any = true;
        }
    return any;
}

/* Krawczyk's operator, X <- c - Y f(c) + (I - Y J)(X - c), with c the middle of X. Y and J stay
 * those of the whole box, in doubles; so the root stays enclosed, and X shrinks geometrically. */
static void contract(const hz_newton *newton, arb_ptr point)
{
    const hz_equations *equations = newton->equations;
    const long m = equations->size;
    arb_ptr work = _arb_vec_init(3 * m + 2), offsets = work, residual = work + m,
            image = work + 2 * m, entry = work + 3 * m, slope = entry + 1;
    for (long j = 0; j < m; j++) {
        arb_ptr x = point + equations->unknowns[j];
        mag_swap(arb_radref(offsets + j), arb_radref(x));
    }
    hz_run_balls(&equations->values, point, residual, BITS);
    for (long i = 0; i < m; i++) {
        const double *row = &newton->inverse[i * m];
        arb_set(image + i, point + equations->unknowns[i]);
        for (long j = 0; j < m; j++) {
            hz_interval factor = hz_point(i == j);
            for (long k = 0; k < m; k++)
                factor = hz_interval_sub(
                    factor, hz_interval_mul(hz_point(row[k]), newton->enclosed[k * m + j]));
            arb_set_d(entry, row[j]);
            arb_submul(image + i, entry, residual + j, BITS);
            hz_ball_from_interval(slope, factor);
            arb_addmul(image + i, slope, offsets + j, BITS);
        }
    }
    for (long j = 0; j < m; j++)
        arb_swap(point + equations->unknowns[j], image + j);
    _arb_vec_clear(work, 3 * m + 2);
}

/* The same with no Y at hand. The offsets from c are small, so doubles hold enough of them. */
static void contract_sparse(const hz_newton *newton, arb_ptr point)
{
    const hz_equations *equations = newton->equations;
    const int m = equations->size;
    HZ_SCRATCH(local, newton->arena);
    hz_interval *residual = HZ_NEW(&local, hz_interval, m),
                *offsets = HZ_NEW(&local, hz_interval, m);
    double *radii = HZ_NEW(&local, double, m);
    if (local.failed)
        return;
    arb_ptr work = _arb_vec_init(m);
    for (int j = 0; j < m; j++) {
        mag_ptr radius = arb_radref(point + equations->unknowns[j]);
        radii[j] = fmax(mag_get_d(radius), DBL_MIN);
        mag_zero(radius);
    }
    hz_run_balls(&equations->values, point, work, BITS);
    for (int i = 0; i < m; i++)
        residual[i] = hz_ball_to_interval(work + i);
    const bool bounded = isfinite(hz_krawczyk_offsets(newton, residual, radii, offsets));
    for (int j = 0; j < m; j++) {
        hz_ball_from_interval(work, bounded ? hz_interval_add(offsets[j], UNDERFLOWN)
                                            : hz_around(0, radii[j]));
        arb_add(point + equations->unknowns[j], point + equations->unknowns[j], work, BITS);
    }
    _arb_vec_clear(work, m);
}

/* A parameter stands for its shortest decimal. False for a multiple root. */
static bool enclose_closely(const hz_equations *equations, const hz_interval *box, hz_arena *arena,
                            arb_ptr point)
{
    const hz_newton newton = hz_newton_new(arena, equations);
    hz_interval *wider = HZ_COPY(arena, box, equations->inputs);
    if (!wider)
        return false;
    for (int i = 0; i < equations->inputs; i++)
        arb_set_str(point + i, hz_shortest(hz_middle(box[i])).text, BITS);
    for (int j = 0; j < equations->size; j++) {
        const int at = equations->unknowns[j];
        hz_ball_from_interval(point + at, box[at]);
        wider[at] = hz_around(hz_middle(box[at]), 2 * hz_width(box[at]));
    }
    const bool simple = equations->size == 0 || isfinite(hz_krawczyk(&newton, wider));
    for (int round = 0; simple && round < ROUNDS; round++)
        (equations->sparse ? contract_sparse : contract)(&newton, point);
    return simple;
}

void hz_sharpen(const hz_tests *tests, const hz_equations *equations, const hz_interval *box,
                hz_arena *arena, hz_interval *differences)
{
    const int count = tests->values.outputs;
    HZ_SCRATCH(local, arena);
    arb_ptr point = _arb_vec_init(equations->inputs + count), values = point + equations->inputs;
    if (enclose_closely(equations, box, &local, point)) {
        hz_run_balls(&tests->values, point, values, BITS);
        for (int k = 0; k < count; k++) {
            const hz_interval sharper = hz_ball_to_interval(values + k);
            if (hz_is_open(differences[k]) && !hz_is_open(sharper))
                differences[k] = sharper;
        }
    }
    _arb_vec_clear(point, equations->inputs + count);
}
