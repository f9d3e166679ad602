#include "model/graph.h"

#include "base/limits.h"
#include "base/names.h"
#include "base/text.h"
#include "base/vector.h"
#include "model/balls.h"
#include "model/simplify.h"

#include <stdlib.h>
#include <string.h>

/* Whole numbers up to this are exact as doubles. */
#define EXACT_LIMIT (INT64_C(1) << 53)

/* Past the range of doubles. It bounds the loop that scales a decimal, which for 0 never
 * overflows. */
enum { MAX_EXPONENT = 400 };

static uint64_t hash_node(const hz_node *node)
{
    const int64_t parts[] = {node->operands[0], node->operands[1], node->operands[2],
                             node->variable,    node->numerator,   node->denominator};
    uint64_t hash = node->digits ? hz_hash_text(node->digits) : node->op;
    for (int i = 0; i < HZ_COUNT(parts); i++)
        hash = (hash ^ hash >> 29 ^ (uint64_t)parts[i]) * 0x9E3779B97F4A7C15U;
    return hash >> 20;
}

static bool same_node(const hz_node *a, const hz_node *b)
{
    return a->op == b->op && !memcmp(a->operands, b->operands, sizeof a->operands) &&
           a->variable == b->variable && a->numerator == b->numerator &&
           a->denominator == b->denominator &&
           (a->digits == b->digits || hz_same(a->digits, b->digits));
}

/* The table holds 1 + the index of a node, and 0 in free slots. */
static int *table_slot(const hz_graph *graph, const hz_node *node)
{
    const uint64_t mask = 2 * (uint64_t)graph->capacity - 1;
    uint64_t at = hash_node(node) & mask;
    while (graph->table[at] && !same_node(&graph->nodes[graph->table[at] - 1], node))
        at = (at + 1) & mask;
    return &graph->table[at];
}

static bool grow(hz_graph *graph)
{
    const size_t capacity = graph->capacity ? 2 * (size_t)graph->capacity : 256;
    hz_node *nodes =
        graph->count < HZ_MAX_NODES ? realloc(graph->nodes, capacity * sizeof *nodes) : NULL;
    if (!nodes)
        return false;
    graph->nodes = nodes;
    int *block = calloc(4 * capacity, sizeof *block);
    if (!block)
        return false;
    if (graph->table)
        memcpy(block + 2 * capacity, graph->order, (size_t)graph->count * sizeof *block);
    free(graph->table);
    graph->table = block;
    graph->order = block + 2 * capacity;
    graph->stack = block + 3 * capacity;
    graph->capacity = (int)capacity;
    for (int i = 0; i < graph->count; i++)
        *table_slot(graph, &nodes[i]) = i + 1;
    return true;
}

static hz_expr intern(hz_graph *graph, hz_node node)
{
    if (graph->failed || (graph->count == graph->capacity && !grow(graph))) {
        graph->failed = true;
        return HZ_ZERO;
    }
    int *slot = table_slot(graph, &node);
    if (!*slot) {
        graph->nodes[graph->count] = node;
        *slot = ++graph->count;
    }
    return *slot - 1;
}

void hz_graph_init(hz_graph *graph, hz_arena *arena)
{
    *graph = (hz_graph){.arena = arena};
    hz_integer(graph, 0);
    hz_integer(graph, 1);
}

void hz_graph_free(hz_graph *graph)
{
    free(graph->nodes);
    free(graph->table);
    *graph = (hz_graph){0};
}

hz_expr hz_variable(hz_graph *graph, int index)
{
    return intern(graph, (hz_node){.op = HZ_OP_VARIABLE, .variable = index});
}

static hz_node constant_node(double value, bool exact)
{
    hz_interval range = exact ? hz_point(value) : hz_widen(value, value, 1);
    if (!exact && fabs(value) < DBL_MIN)
        range = (hz_interval){-DBL_MIN, DBL_MIN};
    return (hz_node){.op = HZ_OP_CONSTANT,
                     .constant = true,
                     .singular = !isfinite(value),
                     .value = value,
                     .range = range};
}

static int64_t common_divisor(int64_t a, int64_t b)
{
    return b == 0 ? llabs(a) : common_divisor(b, a % b);
}

/* HZ_NONE if the terms are too large to be doubles. */
static hz_expr small_rational(hz_graph *graph, int64_t numerator, int64_t denominator)
{
    if (denominator == 0 || numerator == INT64_MIN || denominator == INT64_MIN)
        return HZ_NONE;
    const int64_t divisor = common_divisor(numerator, denominator) * (denominator < 0 ? -1 : 1);
    numerator /= divisor;
    denominator /= divisor;
    if (llabs(numerator) > EXACT_LIMIT || denominator > EXACT_LIMIT)
        return HZ_NONE;
    hz_node node =
        constant_node((double)numerator / (double)denominator, !(denominator & (denominator - 1)));
    node.numerator = numerator;
    node.denominator = denominator;
    return intern(graph, node);
}

hz_expr hz_rational(hz_graph *graph, int64_t numerator, int64_t denominator)
{
    const hz_expr result = small_rational(graph, numerator, denominator);
    return result == HZ_NONE ? hz_real(graph, (double)numerator / (double)denominator) : result;
}

hz_expr hz_integer(hz_graph *graph, int64_t value)
{
    return hz_rational(graph, value, 1);
}

static hz_expr small_decimal(hz_graph *graph, const char *digits)
{
    int64_t terms[2] = {0, 1};
    bool fraction = false, overflow = false;
    const char *at = digits + (*digits == '-');
    for (; *at && strchr("0123456789.", *at) && !overflow; at++) {
        if (*at != '.')
            overflow = __builtin_mul_overflow(terms[0], 10, &terms[0]) ||
                       __builtin_add_overflow(terms[0], *at - '0', &terms[0]) ||
                       __builtin_mul_overflow(terms[1], fraction ? 10 : 1, &terms[1]);
        fraction |= *at == '.';
    }
    const long exponent = *at == 'e' ? strtol(at + 1, NULL, 10) : 0;
    overflow |= (*at && *at != 'e') || exponent < -MAX_EXPONENT || exponent > MAX_EXPONENT;
    for (long i = 0; !overflow && i < labs(exponent); i++)
        overflow = __builtin_mul_overflow(terms[exponent < 0], 10, &terms[exponent < 0]);
    return overflow ? HZ_NONE
                    : small_rational(graph, *digits == '-' ? -terms[0] : terms[0], terms[1]);
}

hz_expr hz_literal(hz_graph *graph, const char *digits)
{
    const hz_expr small = small_decimal(graph, digits);
    if (small != HZ_NONE)
        return small;
    hz_node node = constant_node(hz_parse_double(digits, NULL), false);
    node.digits = hz_format(graph->arena, "%s", digits);
    return intern(graph, node);
}

hz_expr hz_real(hz_graph *graph, double value)
{
    return hz_literal(graph, hz_shortest(value).text);
}

hz_expr hz_pi(hz_graph *graph)
{
    return intern(graph, constant_node(HZ_PI, false));
}

static hz_expr fold_power(hz_graph *graph, hz_node base, int64_t exponent)
{
    int64_t top = 1, bottom = 1;
    for (int64_t i = 0; i < llabs(exponent); i++)
        if (__builtin_mul_overflow(top, base.numerator, &top) ||
            __builtin_mul_overflow(bottom, base.denominator, &bottom))
            return HZ_NONE;
    return exponent < 0 ? small_rational(graph, bottom, top) : small_rational(graph, top, bottom);
}

/* An operation on two small rationals, if its result is one too. */
static hz_expr fold(hz_graph *graph, hz_op op, hz_node a, hz_node b)
{
    int64_t left = 0, right = 0, top = 0, bottom = 0;
    if (__builtin_mul_overflow(a.numerator, b.denominator, &left) ||
        __builtin_mul_overflow(b.numerator, a.denominator, &right) ||
        __builtin_mul_overflow(a.denominator, b.denominator, &bottom))
        return HZ_NONE;
    const double value = hz_operate(op, a.value, b.value, 0);
    switch (op) {
    case HZ_OP_ADD:
        return __builtin_add_overflow(left, right, &top) ? HZ_NONE
                                                         : small_rational(graph, top, bottom);
    case HZ_OP_SUB:
        return __builtin_sub_overflow(left, right, &top) ? HZ_NONE
                                                         : small_rational(graph, top, bottom);
    case HZ_OP_MUL:
        return __builtin_mul_overflow(a.numerator, b.numerator, &top)
                   ? HZ_NONE
                   : small_rational(graph, top, bottom);
    case HZ_OP_DIV:
        return small_rational(graph, left, right);
    case HZ_OP_NEG:
        return small_rational(graph, -a.numerator, a.denominator);
    case HZ_OP_POWI:
        return fold_power(graph, a, b.numerator);
    case HZ_OP_LESS:
        return left < right;
    case HZ_OP_LESS_EQUAL:
        return left <= right;
    case HZ_OP_EQUAL:
        return left == right;
    case HZ_OP_FLOOR:
        return small_rational(graph,
                              a.numerator / a.denominator - (a.numerator % a.denominator < 0), 1);
    case HZ_OP_SQRT:
        return a.denominator == 1 && value == floor(value) && value * value == a.value
                   ? small_rational(graph, (int64_t)value, 1)
                   : HZ_NONE;
    default: /* exp 0, ln 1, 0^p and the like */
        return (a.value == 0 || a.value == 1) && (value == 0 || value == 1) ? (hz_expr)value
                                                                            : HZ_NONE;
    }
}

/* A constant such as 1/cosh(1000) overflows on the way, and yet has a value. */
static void mend_overflow(hz_graph *graph, hz_expr expr)
{
    hz_node *node = &graph->nodes[expr];
    arb_t ball;
    arb_init(ball);
    hz_constant_ball(graph, expr, ball);
    const hz_interval range = hz_ball_to_interval(ball);
    node->singular = !arb_is_finite(ball);
    if (isfinite(hz_width(range))) {
        node->range = range;
        node->value = hz_middle(range);
    }
    arb_clear(ball);
}

static hz_expr operation_node(hz_graph *graph, hz_op op, hz_expr a, hz_expr b, hz_expr c)
{
    const hz_node *x = &graph->nodes[a], *y = &graph->nodes[b], *z = &graph->nodes[c];
    hz_node node = {
        .op = op, .operands = {a, b, c}, .constant = x->constant && y->constant && z->constant};
    node.singular = x->singular || y->singular || z->singular ||
                    (op == HZ_OP_DIV && b == HZ_ZERO) || (op == HZ_OP_POW && a == HZ_ZERO);
    if (node.constant) {
        node.value = hz_operate(op, x->value, y->value, z->value);
        node.range = hz_operate_interval(op, x->range, y->range, z->range);
        node.singular |= !isfinite(node.value);
        if (hz_is_logical(op) && node.range.lo == node.range.hi)
            return (hz_expr)node.range.lo;
    }
    const bool overflows = node.constant && !(x->singular || y->singular || z->singular) &&
                           !isfinite(node.value + x->value + y->value);
    const hz_expr expr = intern(graph, node); /* which may move the nodes */
    if (overflows && !graph->failed)
        mend_overflow(graph, expr);
    return expr;
}

hz_expr hz_apply(hz_graph *graph, hz_op op, hz_expr a, hz_expr b, hz_expr c)
{
    hz_expr result = HZ_NONE;
    if (graph->failed)
        return HZ_ZERO;
    if (op != HZ_OP_SELECT && graph->nodes[a].denominator && graph->nodes[b].denominator)
        result = fold(graph, op, graph->nodes[a], graph->nodes[b]);
    if (result == HZ_NONE)
        result = hz_simplify(graph, op, a, b, c);
    return result == HZ_NONE ? operation_node(graph, op, a, b, c) : result;
}

hz_expr hz_strict_quotient(hz_graph *graph, hz_expr a, hz_expr b)
{
    return a == HZ_ZERO && !graph->failed ? operation_node(graph, HZ_OP_DIV, a, b, HZ_ZERO)
                                          : hz_div(graph, a, b);
}

hz_expr hz_unary(hz_graph *graph, hz_op op, hz_expr a)
{
    return hz_apply(graph, op, a, HZ_ZERO, HZ_ZERO);
}

hz_expr hz_binary(hz_graph *graph, hz_op op, hz_expr a, hz_expr b)
{
    return hz_apply(graph, op, a, b, HZ_ZERO);
}

hz_expr hz_add(hz_graph *graph, hz_expr a, hz_expr b)
{
    return hz_binary(graph, HZ_OP_ADD, a, b);
}

hz_expr hz_sub(hz_graph *graph, hz_expr a, hz_expr b)
{
    return hz_binary(graph, HZ_OP_SUB, a, b);
}

hz_expr hz_mul(hz_graph *graph, hz_expr a, hz_expr b)
{
    return hz_binary(graph, HZ_OP_MUL, a, b);
}

hz_expr hz_div(hz_graph *graph, hz_expr a, hz_expr b)
{
    return hz_binary(graph, HZ_OP_DIV, a, b);
}

hz_expr hz_neg(hz_graph *graph, hz_expr a)
{
    return hz_unary(graph, HZ_OP_NEG, a);
}

hz_expr hz_abs(hz_graph *graph, hz_expr a)
{
    return hz_apply(graph, HZ_OP_SELECT, hz_binary(graph, HZ_OP_LESS, a, HZ_ZERO), hz_neg(graph, a),
                    a);
}

hz_expr hz_minimum(hz_graph *graph, hz_expr a, hz_expr b)
{
    return hz_apply(graph, HZ_OP_SELECT, hz_binary(graph, HZ_OP_LESS, b, a), b, a);
}

hz_expr hz_maximum(hz_graph *graph, hz_expr a, hz_expr b)
{
    return hz_apply(graph, HZ_OP_SELECT, hz_binary(graph, HZ_OP_LESS, a, b), b, a);
}

static hz_expr unvisited_operand(const hz_graph *graph, hz_expr expr)
{
    const hz_node *node = &graph->nodes[expr];
    for (int i = 0; i < hz_arity(node->op); i++)
        if (graph->nodes[node->operands[i]].visit != graph->visit)
            return node->operands[i];
    return HZ_NONE;
}

/* Depth first on a stack of our own, since a long sum is deeper than the C stack. */
int hz_reach(hz_graph *graph, int count, const hz_expr *roots)
{
    int reached = 0;
    graph->visit++;
    for (int i = 0; i < count; i++) {
        int depth = 0;
        if (graph->nodes[roots[i]].visit != graph->visit)
            graph->stack[depth++] = roots[i];
        while (depth > 0) {
            const hz_expr top = graph->stack[depth - 1], next = unvisited_operand(graph, top);
            graph->nodes[top].visit = graph->visit;
            if (next == HZ_NONE)
                graph->order[reached++] = graph->stack[--depth];
            else
                graph->stack[depth++] = next;
        }
    }
    return reached;
}

int hz_reach_through(hz_graph *graph, int count, const hz_expr *roots,
                     bool (*passes)(const hz_node *))
{
    const int reached = hz_reach(graph, count, roots);
    for (int i = 0; i < reached; i++)
        graph->nodes[graph->order[i]].image = false;
    for (int i = 0; i < count; i++)
        graph->nodes[roots[i]].image = true;
    for (int i = reached - 1; i >= 0; i--) {
        const hz_node *node = &graph->nodes[graph->order[i]];
        for (int j = 0; node->image && passes(node) && j < hz_arity(node->op); j++)
            graph->nodes[node->operands[j]].image = true;
    }
    return reached;
}
