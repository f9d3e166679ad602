#include "model/sparse.h"

#include "base/vector.h"
#include "model/calculus.h"

#include <stdlib.h>

hz_sparse hz_sparse_jacobian(hz_graph *graph, int count, const hz_expr *exprs, int variables,
                             const int *column_of)
{
    hz_sparse jacobian = {0};
    HZ_SCRATCH(local, graph->arena);
    int *present = HZ_NEW(&local, int, variables + 1);
    hz_expr *gradient = HZ_NEW(&local, hz_expr, variables + 1);
    if (local.failed)
        return jacobian;
    for (int row = 0; row < count; row++) {
        const int reached = hz_reach(graph, 1, &exprs[row]);
        int found = 0;
        for (int i = 0; i < reached; i++) {
            const hz_node *node = &graph->nodes[graph->order[i]];
            if (node->op == HZ_OP_VARIABLE && node->variable < variables &&
                (!column_of || column_of[node->variable] >= 0))
                present[found++] = node->variable;
        }
        hz_gradient(graph, exprs[row], found, present, gradient);
        for (int i = 0; i < found; i++) {
            const int column = column_of ? column_of[present[i]] : present[i];
            if (gradient[i] == HZ_ZERO)
                continue;
            HZ_APPEND(graph->arena, jacobian.rows, row);
            HZ_APPEND(graph->arena, jacobian.columns, column);
            HZ_APPEND(graph->arena, jacobian.entries, gradient[i]);
            jacobian.half = hz_max(jacobian.half, abs(row - column));
        }
    }
    jacobian.tape = hz_compile(graph, jacobian.entries.count, jacobian.entries.items);
    return jacobian;
}
