/* A relation sum of w_j f_j = 0 has weights that depend on the parameters alone. With the
 * parameters fixed and the free generators drawn at random, w is thus a null vector of the matrix
 * of residues f_j(sample i). Its nullity bounds the number of relations, and its echelon form shows
 * which f_j take part. Only those go to exact elimination, which alone proves anything. */
#include "algebra/identity.h"

#include "algebra/rational.h"
#include "model/calculus.h"

#undef I /* of <complex.h>; FLINT has parameters of that name */
#include <flint/nmod_mat.h>

/* Limits of work, in the ring's units and by judgement. Single identities are asked for often, and
 * relations seldom. An allowance is divided as the generators grow, since each term then does. */
enum { IDENTITY_ALLOWANCE = 1000000, RELATION_ALLOWANCE = 20000000, MOST_GENERATORS = 2000 };

/* Samples beyond the number of expressions, against a rank lost by chance. */
enum { SPARE_SAMPLES = 2 };

/* Expressions as rational functions. The ring must be cleared. */
typedef struct {
    hz_ring ring;
    hz_exprs generators; /* the free ones first */
    int free;
    hz_ratio *ratios;
} conversion;

static bool is_free(hz_graph *graph, hz_parameter_span parameters, hz_expr expr)
{
    return hz_depends(graph, 1, &expr, 0, parameters.first - 1) ||
           hz_depends(graph, 1, &expr, parameters.last + 1, INT32_MAX);
}

/* False past the work limit, or if some divisor is itself zero. */
static bool convert(conversion *to, hz_graph *graph, hz_parameter_span parameters, long allowance,
                    int count, const hz_expr *forms)
{
    hz_polys poles = {0};
    *to = (conversion){0};
    hz_find_generators(graph, count, forms, MOST_GENERATORS, &to->generators);
    HZ_EACH (hz_expr, generator, to->generators)
        if (is_free(graph, parameters, *generator)) {
            const hz_expr displaced = to->generators.items[to->free];
            to->generators.items[to->free++] = *generator;
            *generator = displaced;
        }
    hz_ring_init(&to->ring, graph->arena, to->generators.count,
                 allowance / (1 + to->generators.count / HZ_MAX_GENERATORS));
    to->ratios = HZ_NEW(&to->ring.arena, hz_ratio, count);
    if (!to->ratios)
        return false;
    hz_to_ratios(&to->ring, graph, to->generators, NULL, count, forms, to->ratios, &poles);
    for (int i = 0; i < poles.count; i++)
        if (hz_poly_is_zero(poles.items[i]))
            return false;
    return !hz_ring_exhausted(&to->ring);
}

bool hz_is_identically_zero(hz_graph *graph, hz_expr expr)
{
    const hz_node *node = &graph->nodes[expr];
    if (expr == HZ_ZERO || node->singular || node->op == HZ_OP_VARIABLE ||
        (node->constant && hz_sign(node->range)))
        return expr == HZ_ZERO;
    conversion exact;
    uint64_t residue = 1;
    hz_canonical_forms(graph, HZ_NO_PARAMETERS, false, 1, &expr, &expr);
    hz_residues(graph, HZ_NO_PARAMETERS, 1, &expr, 1, &residue);
    if (residue != 0)
        return false;
    const bool zero = convert(&exact, graph, HZ_NO_PARAMETERS, IDENTITY_ALLOWANCE, 1, &expr) &&
                      hz_poly_is_zero(exact.ratios[0].top);
    hz_ring_clear(&exact.ring);
    return zero;
}

bool hz_is_multiple(hz_graph *graph, hz_expr expr, hz_expr factor)
{
    hz_expr forms[] = {expr, factor};
    conversion exact;
    hz_canonical_forms(graph, HZ_NO_PARAMETERS, false, 2, forms, forms);
    bool multiple = convert(&exact, graph, HZ_NO_PARAMETERS, IDENTITY_ALLOWANCE, 2, forms);
    if (multiple && !hz_poly_is_zero(exact.ratios[0].top))
        multiple = !hz_poly_is_zero(exact.ratios[1].top) &&
                   hz_poly_is_constant(
                       &exact.ring,
                       hz_ratio_of(&exact.ring, exact.ratios[0].top, exact.ratios[1].top).bottom) &&
                   !hz_ring_exhausted(&exact.ring);
    hz_ring_clear(&exact.ring);
    return multiple;
}

int hz_proportional(hz_graph *graph, hz_expr a, hz_expr b)
{
    if (a == b)
        return 1;
    const hz_relations found = hz_linear_relations(graph, HZ_NO_PARAMETERS, 2, (hz_expr[]){b, a});
    if (found.count != 1 || found.weights[1] != HZ_ONE)
        return 0;
    const hz_node *weight = &graph->nodes[found.weights[0]]; /* a + weight b = 0 */
    return weight->constant ? -hz_sign(weight->range) : 0;
}

int hz_relation_pivot(int count, const hz_expr *weights)
{
    while (weights[--count] == HZ_ZERO)
        continue;
    return count;
}

/* Returns a bound on the number of relations, and lists the expressions that they can hold. */
static int propose(hz_graph *graph, hz_parameter_span parameters, int count, const hz_expr *forms,
                   hz_arena *arena, hz_ints *involved)
{
    const int samples = count + SPARE_SAMPLES;
    uint64_t *rows = HZ_NEW(arena, uint64_t, (long)samples * count);
    bool *held = HZ_NEW(arena, bool, count), *leads = HZ_NEW(arena, bool, count);
    if (arena->failed)
        return 0;
    nmod_mat_t matrix;
    nmod_mat_init(matrix, samples, count, HZ_PRIME);
    hz_residues(graph, parameters, count, forms, samples, rows);
    for (long at = 0; at < (long)samples * count; at++)
        nmod_mat_entry(matrix, at / count, at % count) = rows[at];
    const int rank = (int)nmod_mat_rref(matrix);
    for (int row = 0, lead = 0; row < rank; row++) {
        while (nmod_mat_entry(matrix, row, lead) == 0)
            lead++;
        leads[lead] = true;
        for (int j = lead + 1; j < count; j++)
            held[lead] |= nmod_mat_entry(matrix, row, j) != 0;
    }
    nmod_mat_clear(matrix);
    for (int j = 0; j < count; j++)
        if (held[j] || !leads[j])
            HZ_APPEND(arena, *involved, j);
    return count - rank;
}

/* A polynomial, and the weights with which the expressions' numerators sum to it; NULL is zero. */
typedef struct {
    hz_poly sum, *weights;
} combination;

/* Takes from `own` the multiple of `pivot` that removes the pivot's first monomial in the free
 * generators. The factors are polynomials in the parameters. */
static void reduce(conversion *exact, int count, combination pivot, combination *own)
{
    hz_ring *ring = &exact->ring;
    hz_poly share = hz_poly_cofactor(ring, own->sum, pivot.sum, exact->free);
    if (hz_poly_is_zero(share))
        return;
    const hz_ratio factor =
        hz_ratio_of(ring, share, hz_poly_cofactor(ring, pivot.sum, pivot.sum, exact->free));
    own->sum = hz_poly_sub(ring, hz_poly_mul(ring, factor.bottom, own->sum),
                           hz_poly_mul(ring, factor.top, pivot.sum));
    for (int j = 0; j < count; j++) {
        hz_poly *weight = &own->weights[j];
        if (*weight)
            *weight = hz_poly_mul(ring, factor.bottom, *weight);
        if (!pivot.weights[j])
            continue;
        hz_poly taken = hz_poly_neg(ring, hz_poly_mul(ring, factor.top, pivot.weights[j]));
        *weight = *weight ? hz_poly_add(ring, *weight, taken) : taken;
    }
}

static void put_over_one_denominator(conversion *exact, int count)
{
    hz_ring *ring = &exact->ring;
    hz_poly common = ring->one;
    for (int j = 0; j < count; j++)
        common =
            hz_poly_mul(ring, common, hz_ratio_of(ring, common, exact->ratios[j].bottom).bottom);
    for (int j = 0; j < count; j++)
        exact->ratios[j].top = hz_poly_mul(ring, exact->ratios[j].top,
                                           hz_poly_quotient(ring, common, exact->ratios[j].bottom));
}

static void write_weights(conversion *exact, hz_graph *graph, hz_ints involved, int last,
                          const hz_poly *weights, hz_expr *row)
{
    for (int j = 0; j <= last; j++)
        if (weights[j]) {
            const hz_ratio weight = hz_ratio_of(&exact->ring, weights[j], weights[last]);
            const hz_expr top =
                hz_poly_to_expr(&exact->ring, graph, exact->generators.items, weight.top);
            row[involved.items[j]] = hz_div(
                graph, top,
                hz_poly_to_expr(&exact->ring, graph, exact->generators.items, weight.bottom));
        }
}

/* Gaussian elimination on the coefficients of the free monomials, one expression after another. */
static hz_relations eliminate(hz_graph *graph, hz_parameter_span parameters, int count,
                              hz_ints involved, const hz_expr *forms)
{
    const int m = involved.count;
    hz_relations found = {0, HZ_NEW(graph->arena, hz_expr, (long)m * count)};
    conversion exact;
    HZ_LIST(combination) pivots = {0};
    const bool converted =
        convert(&exact, graph, parameters, RELATION_ALLOWANCE, m, forms) && found.weights;
    if (converted)
        put_over_one_denominator(&exact, m);
    for (int j = 0; converted && j < m && !hz_ring_exhausted(&exact.ring); j++) {
        combination own = {exact.ratios[j].top, HZ_NEW(&exact.ring.arena, hz_poly, m)};
        if (!own.weights)
            break;
        own.weights[j] = exact.ring.one;
        for (int k = 0; k < pivots.count; k++)
            reduce(&exact, m, pivots.items[k], &own);
        if (hz_poly_is_zero(own.sum))
            write_weights(&exact, graph, involved, j, own.weights,
                          &found.weights[(long)found.count * count]);
        else
            HZ_APPEND(&exact.ring.arena, pivots, own);
        found.count += hz_poly_is_zero(own.sum) && !hz_ring_exhausted(&exact.ring);
    }
    hz_ring_clear(&exact.ring);
    return found;
}

hz_relations hz_linear_relations(hz_graph *graph, hz_parameter_span parameters, int count,
                                 const hz_expr *exprs)
{
    HZ_SCRATCH(local, graph->arena);
    hz_expr *forms = HZ_NEW(&local, hz_expr, count);
    hz_ints involved = {0};
    hz_relations best = {0};
    if (!forms)
        return best;
    hz_canonical_forms(graph, parameters, false, count, exprs, forms);
    const int most = propose(graph, parameters, count, forms, &local, &involved);
    for (int opaque = 1; opaque >= 0 && best.count < most && !local.failed; opaque--) {
        for (int j = 0; j < involved.count; j++)
            forms[j] = exprs[involved.items[j]];
        hz_canonical_forms(graph, parameters, opaque, involved.count, forms, forms);
        const hz_relations found = eliminate(graph, parameters, count, involved, forms);
        best = found.count > best.count ? found : best;
    }
    return best;
}
