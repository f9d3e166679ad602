#include "analysis/map/watches.h"

#include "model/matrix.h"
#include "structure/faces.h"

static void watch(hz_graph *graph, hz_expr value, hz_exprs *watches)
{
    if (graph->nodes[value].op == HZ_OP_NEG)
        value = graph->nodes[value].operands[0];
    bool skip = graph->nodes[value].constant || graph->nodes[value].singular;
    HZ_EACH (const hz_expr, known, *watches)
        skip |= *known == value;
    if (!skip)
        HZ_APPEND(graph->arena, *watches, value);
}

static void watch_comparisons(hz_system *system, const hz_piece *piece, hz_expr condition,
                              hz_exprs *watches)
{
    hz_graph *graph = &system->graph;
    hz_restrict(system, piece->zero, 1, &condition, &condition);
    const int reached = hz_reach(graph, 1, &condition);
    for (int i = 0; i < reached; i++) {
        const hz_node node = graph->nodes[graph->order[i]];
        if (hz_is_comparison(node.op))
            watch(graph, hz_sub(graph, node.operands[1], node.operands[0]), watches);
    }
}

/* The determinants of a larger block would be long and overflow, so there their ratios serve. */
static void watch_stability(hz_graph *graph, const hz_jacobian_block *block, hz_exprs *watches)
{
    const bool small = block->size <= HZ_MAX_SYMBOLIC_SIZE;
    hz_expr a[HZ_MAX_CHARPOLY_SIZE + 1], minors[HZ_MAX_SYMBOLIC_SIZE];
    hz_stability_polynomial(graph, block, a);
    if (small)
        hz_symbolic_hurwitz(graph, block->size, a, minors);
    else
        hz_symbolic_routh(graph, block->size, a);
    for (int k = 1; k <= block->size; k++)
        watch(graph, small && k < block->size ? minors[k - 1] : a[k], watches);
}

hz_exprs hz_watched_functions(hz_system *system, const hz_piece *piece, bool stability)
{
    hz_graph *graph = &system->graph;
    hz_exprs watches = {0};
    HZ_EACH (const hz_jacobian_block, block, piece->blocks)
        if (stability)
            watch_stability(graph, block, &watches);
    for (int j = 0; j < piece->size; j++)
        if (piece->divided[piece->free[j]])
            watch(graph, hz_variable(graph, piece->free[j]), &watches);
    watch_comparisons(system, piece, system->domain, &watches);
    watch_comparisons(system, piece, piece->regime->condition, &watches);
    HZ_EACH (const hz_expr, condition, system->conditions)
        watch_comparisons(system, piece, *condition, &watches);
    return watches;
}
