/* Each transformation is one pass over the reached nodes, operands first, that leaves a node's
 * result in its `image`. For derivatives that is the forward mode:
 *
 *     (a b)' = a' b + a b'      (a / b)' = (a' - (a / b) b') / b
 *     f(a)' = f'(a) a'          (a^b)' = b a^(b - 1) a' + a^b ln(a) b'
 *
 * Comparisons and floors have the derivative zero, so a result holds away from their jumps. */
#include "model/calculus.h"

#include <stdlib.h>

static hz_expr image_of(const hz_graph *graph, const hz_node *node, int operand)
{
    return operand < hz_arity(node->op) ? graph->nodes[node->operands[operand]].image : HZ_ZERO;
}

/* Two steps, because making the image may move the nodes. */
static void set_image(hz_graph *graph, hz_expr expr, hz_expr image)
{
    graph->nodes[expr].image = image;
}

/* f'(a) for self = f(a). */
static hz_expr outer_derivative(hz_graph *g, hz_op op, hz_expr self, hz_expr a)
{
    switch (op) {
    case HZ_OP_EXP:
        return self;
    case HZ_OP_EXPM1:
        return hz_unary(g, HZ_OP_EXP, a);
    case HZ_OP_LN:
        return hz_div(g, HZ_ONE, a);
    case HZ_OP_LN1P:
        return hz_div(g, HZ_ONE, hz_add(g, HZ_ONE, a));
    case HZ_OP_SQRT:
        return hz_div(g, hz_rational(g, 1, 2), self);
    case HZ_OP_SIN:
        return hz_unary(g, HZ_OP_COS, a);
    case HZ_OP_COS:
        return hz_neg(g, hz_unary(g, HZ_OP_SIN, a));
    case HZ_OP_TAN:
        return hz_add(g, HZ_ONE, hz_mul(g, self, self));
    case HZ_OP_ASIN:
        return hz_div(g, HZ_ONE, hz_unary(g, HZ_OP_COS, self));
    case HZ_OP_ACOS:
        return hz_neg(g, hz_div(g, HZ_ONE, hz_unary(g, HZ_OP_SIN, self)));
    case HZ_OP_ATAN:
        return hz_div(g, HZ_ONE, hz_add(g, HZ_ONE, hz_mul(g, a, a)));
    case HZ_OP_SINH:
        return hz_unary(g, HZ_OP_COSH, a);
    case HZ_OP_COSH:
        return hz_unary(g, HZ_OP_SINH, a);
    case HZ_OP_TANH:
        return hz_sub(g, HZ_ONE, hz_mul(g, self, self));
    case HZ_OP_LOGISTIC:
        return hz_mul(g, self, hz_unary(g, HZ_OP_LOGISTIC, hz_neg(g, a)));
    case HZ_OP_SOFTPLUS:
        return hz_unary(g, HZ_OP_LOGISTIC, a);
    case HZ_OP_ASINH:
        return hz_div(g, HZ_ONE, hz_unary(g, HZ_OP_COSH, self));
    case HZ_OP_ACOSH:
        return hz_div(g, HZ_ONE, hz_unary(g, HZ_OP_SINH, self));
    case HZ_OP_ATANH:
        return hz_div(g, HZ_ONE, hz_sub(g, HZ_ONE, hz_mul(g, a, a)));
    default:
        return HZ_ZERO;
    }
}

/* A term whose derivative factor is zero is absent, even beside a singular factor. */
static hz_expr chain(hz_graph *g, hz_expr factor, hz_expr derivative)
{
    return derivative == HZ_ZERO ? HZ_ZERO : hz_mul(g, factor, derivative);
}

/* The derivative of one operation, given those of its operands as their images. */
static hz_expr differentiate(hz_graph *g, hz_expr self)
{
    const hz_node *node = &g->nodes[self];
    const hz_expr da = image_of(g, node, 0), db = image_of(g, node, 1), dc = image_of(g, node, 2);
    const hz_expr a = node->operands[0], b = node->operands[1];
    const hz_op op = node->op;
    if ((da == HZ_ZERO && db == HZ_ZERO && dc == HZ_ZERO) || hz_is_logical(op))
        return HZ_ZERO;
    switch (op) {
    case HZ_OP_ADD:
    case HZ_OP_SUB:
    case HZ_OP_NEG:
        return hz_binary(g, op, da, db);
    case HZ_OP_SELECT:
        return hz_apply(g, op, a, db, dc);
    case HZ_OP_MUL:
        return hz_add(g, da == HZ_ZERO ? da : hz_mul(g, da, b), chain(g, a, db));
    case HZ_OP_DIV:
        return hz_div(g, hz_sub(g, da, chain(g, self, db)), b);
    case HZ_OP_POW:
    case HZ_OP_POWI:
        return hz_add(g,
                      chain(g, hz_mul(g, b, hz_binary(g, HZ_OP_POW, a, hz_sub(g, b, HZ_ONE))), da),
                      db == HZ_ZERO || a == HZ_ZERO
                          ? HZ_ZERO
                          : hz_mul(g, hz_mul(g, self, hz_unary(g, HZ_OP_LN, a)), db));
    default:
        return chain(g, outer_derivative(g, op, self, a), da);
    }
}

/* One forward pass over the reached nodes; the variables' images are already set. */
static void propagate(hz_graph *graph, int reached)
{
    for (int i = 0; i < reached; i++)
        if (graph->nodes[graph->order[i]].op != HZ_OP_VARIABLE)
            set_image(graph, graph->order[i], differentiate(graph, graph->order[i]));
}

void hz_gradient(hz_graph *graph, hz_expr expr, int count, const int *variables, hz_expr *gradient)
{
    const int reached = hz_reach(graph, 1, &expr);
    for (int i = 0; i < reached; i++)
        set_image(graph, graph->order[i], HZ_ZERO);
    for (int i = 0; i < count; i++) {
        const hz_expr variable = hz_variable(graph, variables ? variables[i] : i);
        gradient[i] = HZ_ZERO;
        if (graph->nodes[variable].visit != graph->visit)
            continue;
        set_image(graph, variable, HZ_ONE);
        propagate(graph, reached);
        gradient[i] = graph->nodes[expr].image;
        set_image(graph, variable, HZ_ZERO);
    }
}

hz_expr hz_derivative(hz_graph *graph, hz_expr expr, int variable)
{
    hz_expr derivative = HZ_ZERO;
    hz_gradient(graph, expr, 1, &variable, &derivative);
    return derivative;
}

void hz_directional(hz_graph *graph, int count, const hz_expr *exprs, int n,
                    const hz_expr *direction, hz_expr *out)
{
    const int reached = hz_reach(graph, count, exprs);
    for (int i = 0; i < reached; i++) {
        hz_node *node = &graph->nodes[graph->order[i]];
        node->image =
            node->op == HZ_OP_VARIABLE && node->variable < n ? direction[node->variable] : HZ_ZERO;
    }
    propagate(graph, reached);
    for (int i = 0; i < count; i++)
        out[i] = graph->nodes[exprs[i]].image;
}

void hz_substitute(hz_graph *graph, int count, const hz_expr *exprs, int pairs, const hz_expr *from,
                   const hz_expr *to, hz_expr *out)
{
    const int reached = hz_reach(graph, count, exprs);
    for (int i = 0; i < reached; i++)
        set_image(graph, graph->order[i], HZ_NONE);
    for (int i = 0; i < pairs; i++)
        set_image(graph, from[i], to[i]);
    for (int i = 0; i < reached; i++) {
        const hz_expr self = graph->order[i];
        const hz_node *node = &graph->nodes[self];
        if (node->image != HZ_NONE)
            continue;
        const hz_expr a = image_of(graph, node, 0), b = image_of(graph, node, 1),
                      c = image_of(graph, node, 2);
        const bool same =
            a == node->operands[0] && b == node->operands[1] && c == node->operands[2];
        set_image(graph, self, same ? self : hz_apply(graph, node->op, a, b, c));
    }
    for (int i = 0; i < count; i++)
        out[i] = graph->nodes[exprs[i]].image;
}

/* self / x from the operands' quotients, or HZ_NONE if x is no visible factor. */
static hz_expr quotient(hz_graph *g, hz_expr self)
{
    const hz_node node = g->nodes[self];
    const hz_expr a = node.operands[0], b = node.operands[1];
    const hz_expr qa = image_of(g, &node, 0), qb = image_of(g, &node, 1),
                  qc = image_of(g, &node, 2);
    switch (node.op) {
    case HZ_OP_CONSTANT:
        return self == HZ_ZERO ? HZ_ZERO : HZ_NONE;
    case HZ_OP_ADD:
    case HZ_OP_SUB:
    case HZ_OP_NEG:
        return qa == HZ_NONE || qb == HZ_NONE ? HZ_NONE : hz_binary(g, node.op, qa, qb);
    case HZ_OP_MUL:
        return qa != HZ_NONE ? hz_mul(g, qa, b) : qb != HZ_NONE ? hz_mul(g, a, qb) : HZ_NONE;
    case HZ_OP_DIV:
        return qa == HZ_NONE ? HZ_NONE : hz_div(g, qa, b);
    case HZ_OP_SELECT:
        return qb == HZ_NONE || qc == HZ_NONE ? HZ_NONE : hz_apply(g, node.op, a, qb, qc);
    case HZ_OP_POW:
    case HZ_OP_POWI:
        return qa == HZ_NONE ? HZ_NONE
                             : hz_mul(g, qa, hz_binary(g, HZ_OP_POW, a, hz_sub(g, b, HZ_ONE)));
    default:
        return HZ_NONE;
    }
}

hz_expr hz_divide_out(hz_graph *graph, hz_expr expr, hz_expr x)
{
    const int reached = hz_reach(graph, 1, &expr);
    for (int i = 0; i < reached; i++)
        set_image(graph, graph->order[i],
                  graph->order[i] == x ? HZ_ONE : quotient(graph, graph->order[i]));
    return graph->nodes[expr].image == HZ_NONE ? hz_div(graph, expr, x) : graph->nodes[expr].image;
}

static hz_expr operand_margin(hz_graph *graph, hz_expr operand)
{
    return operand == HZ_ZERO ? hz_integer(graph, -1) : graph->nodes[operand].image;
}

static hz_expr node_margin(hz_graph *g, hz_expr self)
{
    const hz_expr a = g->nodes[self].operands[0], b = g->nodes[self].operands[1];
    switch (g->nodes[self].op) {
    case HZ_OP_LESS:
    case HZ_OP_LESS_EQUAL:
        return hz_sub(g, b, a);
    case HZ_OP_EQUAL:
        return hz_neg(g, hz_abs(g, hz_sub(g, b, a)));
    case HZ_OP_AND:
        return hz_minimum(g, operand_margin(g, a), operand_margin(g, b));
    case HZ_OP_OR:
        return hz_maximum(g, operand_margin(g, a), operand_margin(g, b));
    case HZ_OP_NOT:
        return hz_neg(g, operand_margin(g, a));
    default:
        return self;
    }
}

hz_expr hz_margin(hz_graph *graph, hz_expr condition)
{
    const int reached = hz_reach(graph, 1, &condition);
    for (int i = 0; i < reached; i++)
        set_image(graph, graph->order[i], node_margin(graph, graph->order[i]));
    return operand_margin(graph, condition);
}

void hz_conjuncts(hz_graph *graph, hz_expr condition, hz_exprs *conjuncts)
{
    for (; graph->nodes[condition].op == HZ_OP_AND; condition = graph->nodes[condition].operands[0])
        hz_conjuncts(graph, graph->nodes[condition].operands[1], conjuncts);
    if (condition != HZ_ONE)
        HZ_APPEND(graph->arena, *conjuncts, condition);
}

bool hz_depends(hz_graph *graph, int count, const hz_expr *exprs, int first, int last)
{
    const int reached = hz_reach(graph, count, exprs);
    for (int i = 0; i < reached; i++) {
        const hz_node *node = &graph->nodes[graph->order[i]];
        if (node->op == HZ_OP_VARIABLE && node->variable >= first && node->variable <= last)
            return true;
    }
    return false;
}

hz_expr hz_first_comparison(hz_graph *graph, int count, const hz_expr *exprs)
{
    const int reached = hz_reach(graph, count, exprs);
    for (int i = 0; i < reached; i++)
        if (hz_is_comparison(graph->nodes[graph->order[i]].op))
            return graph->order[i];
    return HZ_NONE;
}

hz_expr hz_difference(hz_graph *graph, hz_expr comparison)
{
    return hz_sub(graph, graph->nodes[comparison].operands[1],
                  graph->nodes[comparison].operands[0]);
}

static int by_number(const void *left, const void *right)
{
    return *(const int *)left - *(const int *)right;
}

hz_ints hz_variables_in(hz_graph *graph, hz_arena *arena, int count, const hz_expr *exprs,
                        int limit)
{
    hz_ints found = {0};
    const int reached = hz_reach(graph, count, exprs);
    for (int i = 0; i < reached; i++) {
        const hz_node *node = &graph->nodes[graph->order[i]];
        if (node->op == HZ_OP_VARIABLE && node->variable < limit)
            HZ_APPEND(arena, found, node->variable);
    }
    if (found.count > 1)
        qsort(found.items, (size_t)found.count, sizeof *found.items, by_number);
    return found;
}
