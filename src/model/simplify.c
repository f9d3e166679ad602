#include "model/simplify.h"

#include <stdlib.h>

/* A larger whole power stays a real one: as a product, its rounding grows with the exponent. */
enum { MAX_WHOLE_POWER = 1000 };

static hz_expr simplify_sum(hz_graph *graph, hz_op op, hz_expr a, hz_expr b)
{
    const hz_node left = graph->nodes[a], right = graph->nodes[b];
    if (b == HZ_ZERO)
        return a;
    if (a == HZ_ZERO)
        return op == HZ_OP_ADD ? b : hz_neg(graph, b);
    if (right.op == HZ_OP_NEG || (right.denominator && right.numerator < 0))
        return hz_binary(graph, op == HZ_OP_ADD ? HZ_OP_SUB : HZ_OP_ADD, a, hz_neg(graph, b));
    if (op == HZ_OP_ADD)
        return HZ_NONE;
    if (a == b && !left.singular)
        return HZ_ZERO;
    /* 1 - exp(-a x) must keep its digits as x nears a face. */
    if (a == HZ_ONE && right.op == HZ_OP_EXP)
        return hz_neg(graph, hz_unary(graph, HZ_OP_EXPM1, right.operands[0]));
    return b == HZ_ONE && left.op == HZ_OP_EXP ? hz_unary(graph, HZ_OP_EXPM1, left.operands[0])
                                               : HZ_NONE;
}

static bool is_positive_constant(const hz_node *node)
{
    return node->constant && node->range.lo > 0 && isfinite(node->value);
}

/* The u for which expr = exp(u), where expr is an exponential times a positive constant. */
static hz_expr exponent_of(hz_graph *graph, hz_expr expr)
{
    const hz_node node = graph->nodes[expr];
    if (node.op == HZ_OP_EXP && !node.constant)
        return node.operands[0];
    for (int k = 0; k < 2 && node.op == HZ_OP_MUL; k++) {
        const hz_node factor = graph->nodes[node.operands[k]];
        if (factor.op == HZ_OP_EXP && !factor.constant &&
            is_positive_constant(&graph->nodes[node.operands[1 - k]]))
            return hz_add(graph, factor.operands[0],
                          hz_unary(graph, HZ_OP_LN, node.operands[1 - k]));
    }
    return HZ_NONE;
}

/* A sum base + growing = base (1 + exp(u)), for a positive constant base. */
typedef struct {
    hz_expr base, growing, u;
} sigmoid_sum;

static sigmoid_sum as_sigmoid_sum(hz_graph *graph, hz_expr expr)
{
    const hz_node node = graph->nodes[expr];
    for (int k = 0; k < 2 && node.op == HZ_OP_ADD; k++) {
        const hz_expr base = node.operands[k], growing = node.operands[1 - k];
        const hz_expr u =
            is_positive_constant(&graph->nodes[base]) ? exponent_of(graph, growing) : HZ_NONE;
        if (u != HZ_NONE)
            return (sigmoid_sum){base, growing, hz_sub(graph, u, hz_unary(graph, HZ_OP_LN, base))};
    }
    return (sigmoid_sum){HZ_NONE, HZ_NONE, HZ_NONE};
}

/* A steep switch overflows as written, and so do its derivatives. The logistic function's are
 * products of itself. */
static hz_expr simplify_quotient(hz_graph *graph, hz_expr a, hz_expr b)
{
    const sigmoid_sum sum = as_sigmoid_sum(graph, b);
    const hz_node top = graph->nodes[a];
    if (sum.u == HZ_NONE)
        return HZ_NONE;
    if (a == sum.growing)
        return hz_unary(graph, HZ_OP_LOGISTIC, sum.u);
    for (int k = 0; k < 2 && top.op == HZ_OP_MUL; k++)
        if (top.operands[k] == sum.growing)
            return hz_mul(graph, top.operands[1 - k], hz_unary(graph, HZ_OP_LOGISTIC, sum.u));
    return hz_mul(graph, hz_div(graph, a, sum.base),
                  hz_unary(graph, HZ_OP_LOGISTIC, hz_neg(graph, sum.u)));
}

static hz_expr simplify_logarithm(hz_graph *graph, hz_expr a)
{
    const sigmoid_sum sum = as_sigmoid_sum(graph, a);
    const hz_node node = graph->nodes[a];
    if (sum.u != HZ_NONE)
        return hz_add(graph, hz_unary(graph, HZ_OP_LN, sum.base),
                      hz_unary(graph, HZ_OP_SOFTPLUS, sum.u));
    if (node.op == HZ_OP_ADD && (node.operands[0] == HZ_ONE || node.operands[1] == HZ_ONE))
        return hz_unary(graph, HZ_OP_LN1P, node.operands[node.operands[0] == HZ_ONE]);
    return HZ_NONE;
}

static hz_expr simplify_product(hz_graph *graph, hz_op op, hz_expr a, hz_expr b)
{
    const hz_node left = graph->nodes[a], right = graph->nodes[b];
    if (b == HZ_ONE)
        return a;
    if (a == HZ_ZERO && !right.singular && (op == HZ_OP_MUL || b != HZ_ZERO))
        return HZ_ZERO;
    if (left.op == HZ_OP_NEG || (left.denominator == 1 && left.numerator == -1))
        return hz_neg(graph, hz_binary(graph, op, hz_neg(graph, a), b));
    if (right.op == HZ_OP_NEG || (right.denominator == 1 && right.numerator == -1))
        return hz_neg(graph, hz_binary(graph, op, a, hz_neg(graph, b)));
    if (op == HZ_OP_DIV)
        return simplify_quotient(graph, a, b);
    if (a == HZ_ONE)
        return b;
    if (b == HZ_ZERO && !left.singular)
        return HZ_ZERO;
    return a == b ? hz_binary(graph, HZ_OP_POWI, a, hz_integer(graph, 2)) : HZ_NONE;
}

static hz_expr simplify_logic(hz_op op, hz_expr a, hz_expr b, hz_expr c)
{
    const hz_expr neutral = op == HZ_OP_AND ? HZ_ONE : HZ_ZERO;
    if (op == HZ_OP_SELECT)
        return a == HZ_ONE || b == c ? b : a == HZ_ZERO ? c : HZ_NONE;
    if (a == neutral || b == neutral)
        return a == neutral ? b : a;
    return a <= HZ_ONE || b <= HZ_ONE ? !neutral : HZ_NONE;
}

hz_expr hz_simplify(hz_graph *graph, hz_op op, hz_expr a, hz_expr b, hz_expr c)
{
    const hz_node left = graph->nodes[a], right = graph->nodes[b];
    switch (op) {
    case HZ_OP_ADD:
    case HZ_OP_SUB:
        return simplify_sum(graph, op, a, b);
    case HZ_OP_MUL:
    case HZ_OP_DIV:
        return simplify_product(graph, op, a, b);
    case HZ_OP_AND:
    case HZ_OP_OR:
    case HZ_OP_SELECT:
        return simplify_logic(op, a, b, c);
    case HZ_OP_NEG:
    case HZ_OP_NOT:
        return left.op == op ? left.operands[0] : HZ_NONE;
    case HZ_OP_POW:
        return right.denominator == 1 && llabs(right.numerator) <= MAX_WHOLE_POWER
                   ? hz_binary(graph, HZ_OP_POWI, a, b)
                   : HZ_NONE;
    case HZ_OP_POWI:
        return b == HZ_ZERO ? HZ_ONE : b == HZ_ONE ? a : HZ_NONE;
    case HZ_OP_LESS:
    case HZ_OP_LESS_EQUAL:
    case HZ_OP_EQUAL:
        return a == b && !left.singular ? op != HZ_OP_LESS : HZ_NONE;
    case HZ_OP_LN:
        return simplify_logarithm(graph, a);
    case HZ_OP_LN1P:
        return left.op == HZ_OP_EXP ? hz_unary(graph, HZ_OP_SOFTPLUS, left.operands[0]) : HZ_NONE;
    default:
        return HZ_NONE;
    }
}
