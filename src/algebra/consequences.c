#include "algebra/consequences.h"

#include "algebra/rational.h"
#include "model/calculus.h"

/* Consequences only speed a search, so they get little of the ring's work; and a longer one would
 * overestimate too much in intervals to be of use. Both are judgements. */
enum { ALLOWANCE = 200000, MAX_TERMS = 30 };

/* With both linear in the generator, the combination that lacks it: for a = A g + ... and
 * b = B g + ..., it is (B a - A b) / gcd(A, B), up to sign. */
static hz_poly cancel(hz_ring *ring, hz_poly a, hz_poly b, int generator)
{
    const hz_ratio leaders = hz_ratio_of(ring, hz_poly_coefficient(ring, a, generator, 1),
                                         hz_poly_coefficient(ring, b, generator, 1));
    return hz_poly_sub(ring, hz_poly_mul(ring, leaders.bottom, a),
                       hz_poly_mul(ring, leaders.top, b));
}

/* Gaussian elimination on one generator. The pivot leaves `active`; each result joins `found`. */
static void eliminate(hz_ring *ring, hz_polys active, int generator, hz_polys *found)
{
    int pivot = -1;
    for (int i = 0; i < active.count; i++)
        if (active.items[i] && hz_poly_degree(ring, active.items[i], generator) == 1 &&
            (pivot < 0 || active.items[i]->length < active.items[pivot]->length))
            pivot = i;
    hz_poly used = pivot < 0 ? NULL : active.items[pivot];
    const int before = found->count;
    for (int i = 0; used && i < active.count; i++) {
        if (i == pivot || !active.items[i] || hz_poly_degree(ring, active.items[i], generator) != 1)
            continue;
        active.items[i] = cancel(ring, active.items[i], used, generator);
        HZ_APPEND(&ring->arena, *found, active.items[i]);
    }
    if (found->count > before)
        active.items[pivot] = NULL;
}

static bool is_variable(const hz_graph *graph, hz_expr expr)
{
    return graph->nodes[expr].op == HZ_OP_VARIABLE;
}

void hz_add_consequences(hz_graph *graph, int n, hz_exprs *equations)
{
    hz_exprs generators = {0};
    hz_find_generators(graph, equations->count, equations->items, HZ_MAX_GENERATORS, &generators);
    if (equations->count < 2 || generators.count > HZ_MAX_GENERATORS)
        return;
    hz_ring ring;
    HZ_SCRATCH(local, graph->arena);
    hz_ratio *ratios = HZ_NEW(&local, hz_ratio, equations->count);
    if (local.failed)
        return;
    hz_polys active = {0}, found = {0}, poles = {0};
    hz_ring_init(&ring, graph->arena, generators.count, ALLOWANCE);
    hz_to_ratios(&ring, graph, generators, NULL, equations->count, equations->items, ratios,
                 &poles);
    for (int i = 0; i < equations->count; i++)
        HZ_APPEND(&ring.arena, active, ratios[i].top);
    for (int g = 0; g < generators.count; g++) /* first the terms such as exp(y) */
        if (!is_variable(graph, generators.items[g]) &&
            hz_depends(graph, 1, &generators.items[g], 0, n - 1))
            eliminate(&ring, active, g, &found);
    for (int g = 0; g < generators.count; g++) /* then the states */
        if (is_variable(graph, generators.items[g]) &&
            hz_depends(graph, 1, &generators.items[g], 0, n - 1))
            eliminate(&ring, active, g, &found);
    for (int i = 0, room = equations->count; i < found.count && room > 0; i++) {
        const hz_expr consequence =
            found.items[i]->length <= MAX_TERMS
                ? hz_poly_to_expr(&ring, graph, generators.items, found.items[i])
                : HZ_ZERO;
        if (consequence != HZ_ZERO && !hz_ring_exhausted(&ring))
            room -= HZ_PUSH(graph->arena, *equations, consequence);
    }
    hz_ring_clear(&ring);
}
