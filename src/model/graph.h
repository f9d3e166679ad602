/* The expression graph. Equal subexpressions are one node, and operands precede their users. */
#ifndef HZ_MODEL_GRAPH_H
#define HZ_MODEL_GRAPH_H

#include "base/arena.h"
#include "model/operation.h"

#include <stdint.h>

typedef int hz_expr;
typedef hz_ints hz_exprs;

enum { HZ_NONE = -1, HZ_ZERO = 0, HZ_ONE = 1 };

typedef struct {
    hz_op op;
    hz_expr operands[3];
    int variable;
    bool constant; /* no variable below it; `value` and `range` then hold its value */
    bool singular; /* holds 1/0, ln 0 or the like, so that zero times it is not zero */
    double value;
    hz_interval range;
    /* A literal is exactly numerator/denominator, or exactly its digits if those are too large.
     * One with neither, such as pi, is known only by its range. */
    int64_t numerator, denominator;
    const char *digits;
    int visit;     /* scratch of hz_reach */
    hz_expr image; /* scratch of the transformations */
} hz_node;

/* When memory or the node limit runs out, `failed` is set and new expressions are zero. */
typedef struct {
    hz_arena *arena;
    hz_node *nodes;
    int *table, *order, *stack;
    int count, capacity, visit;
    bool failed;
} hz_graph;

void hz_graph_init(hz_graph *graph, hz_arena *arena);
void hz_graph_free(hz_graph *graph);

hz_expr hz_variable(hz_graph *graph, int index);
hz_expr hz_rational(hz_graph *graph, int64_t numerator, int64_t denominator);
hz_expr hz_integer(hz_graph *graph, int64_t value);
hz_expr hz_literal(hz_graph *graph, const char *digits);
hz_expr hz_real(hz_graph *graph, double value);
hz_expr hz_pi(hz_graph *graph);

/* Simplifies where that is exact. Unused operands are HZ_ZERO. */
hz_expr hz_apply(hz_graph *graph, hz_op op, hz_expr a, hz_expr b, hz_expr c);

/* a / b, even where a is zero, so that the pole is kept. */
hz_expr hz_strict_quotient(hz_graph *graph, hz_expr a, hz_expr b);
hz_expr hz_unary(hz_graph *graph, hz_op op, hz_expr a);
hz_expr hz_binary(hz_graph *graph, hz_op op, hz_expr a, hz_expr b);
hz_expr hz_add(hz_graph *graph, hz_expr a, hz_expr b);
hz_expr hz_sub(hz_graph *graph, hz_expr a, hz_expr b);
hz_expr hz_mul(hz_graph *graph, hz_expr a, hz_expr b);
hz_expr hz_div(hz_graph *graph, hz_expr a, hz_expr b);
hz_expr hz_neg(hz_graph *graph, hz_expr a);
hz_expr hz_abs(hz_graph *graph, hz_expr a);
hz_expr hz_minimum(hz_graph *graph, hz_expr a, hz_expr b);
hz_expr hz_maximum(hz_graph *graph, hz_expr a, hz_expr b);

/* Fills graph->order with the nodes below the roots, operands first, and returns their number.
 * The order lasts until the next call. */
int hz_reach(hz_graph *graph, int count, const hz_expr *roots);

/* The same, and leaves in each node's image whether a root leads to it through nodes that pass. */
int hz_reach_through(hz_graph *graph, int count, const hz_expr *roots,
                     bool (*passes)(const hz_node *));

#endif
