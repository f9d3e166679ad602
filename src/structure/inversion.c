#include "structure/inversion.h"

#include "algebra/rational.h"
#include "base/vector.h"
#include "model/calculus.h"
#include "model/tape.h"

/* A limit of work, in the ring's units. */
enum { ALLOWANCE = 1000000 };

/* As a share of its width, how far rounding may carry a range such as 0.3 - [0, 0.3] past 0. */
static const double END_ROUNDING = 1e-12;

/* The equation left = right, of which only the left side holds the variable. */
typedef struct {
    hz_graph *graph;
    int variable;
    const hz_interval *box;
    hz_expr left, right;
    hz_inversion result;
} equation;

static bool holds_variable(const equation *eq, hz_expr expr)
{
    return hz_depends(eq->graph, 1, &expr, eq->variable, eq->variable);
}

/* Returns true, for a step that was taken. */
static bool restate(equation *eq, hz_expr left, hz_expr right)
{
    eq->left = left;
    eq->right = right;
    return true;
}

static hz_expr provided_positive(equation *eq, hz_expr expr)
{
    HZ_APPEND(eq->graph->arena, eq->result.provisos, expr);
    return expr;
}

/* 0 unless it keeps one sign, or is zero, all over the box. */
static int sign_in_box(const equation *eq, hz_expr expr)
{
    const hz_tape tape = hz_compile(eq->graph, 1, &expr);
    hz_interval range = HZ_ENTIRE;
    hz_run_intervals(&tape, eq->box, &range);
    const double rounding = isfinite(hz_width(range)) ? END_ROUNDING * hz_width(range) : 0;
    return range.lo >= -rounding ? 1 : range.hi <= rounding ? -1 : 0;
}

/* From base^k = value. A power that is not whole has a positive base. */
static bool take_root(equation *eq, hz_expr base, hz_expr k, hz_expr value)
{
    hz_graph *g = eq->graph;
    const hz_node exponent = g->nodes[k];
    const bool whole = exponent.denominator == 1, odd = whole && exponent.numerator % 2 != 0;
    if (whole && exponent.numerator < 0)
        return take_root(eq, base, hz_neg(g, k), hz_div(g, HZ_ONE, value));
    if (k == HZ_ONE)
        return restate(eq, base, value);
    const int sign = whole ? sign_in_box(eq, base) : 1;
    if (sign == 0) {
        eq->result.outcome = odd ? HZ_NO_INVERSE : HZ_TWO_ROOTS;
        return restate(eq, base, value);
    }
    const hz_expr size = provided_positive(eq, odd && sign < 0 ? hz_neg(g, value) : value),
                  root = k == hz_integer(g, 2)
                             ? hz_unary(g, HZ_OP_SQRT, size)
                             : hz_binary(g, HZ_OP_POW, size, hz_div(g, HZ_ONE, k));
    return restate(eq, base, sign < 0 ? hz_neg(g, root) : root);
}

/* Only functions that are one to one. */
static bool undo_function(equation *eq, hz_op op, hz_expr a)
{
    hz_graph *g = eq->graph;
    const hz_expr r = eq->right;
    switch (op) {
    case HZ_OP_NEG:
        return restate(eq, a, hz_neg(g, r));
    case HZ_OP_SQRT:
        return take_root(eq, a, hz_rational(g, 1, 2), r);
    case HZ_OP_LOGISTIC:
        return restate(eq, a, hz_unary(g, HZ_OP_LN, hz_div(g, r, hz_sub(g, HZ_ONE, r))));
    case HZ_OP_SOFTPLUS:
        return restate(eq, a, hz_unary(g, HZ_OP_LN, hz_unary(g, HZ_OP_EXPM1, r)));
    case HZ_OP_EXP:
    case HZ_OP_EXPM1:
    case HZ_OP_LN:
    case HZ_OP_LN1P:
    case HZ_OP_SINH:
    case HZ_OP_TANH:
    case HZ_OP_ASINH:
    case HZ_OP_ATANH:
        return restate(eq, a, hz_unary(g, HZ_OPERATIONS[op].inverse, r));
    default:
        return false;
    }
}

/* The outermost operation, if just one of its operands holds the variable. */
static bool undo_operation(equation *eq)
{
    hz_graph *g = eq->graph;
    const hz_node node = g->nodes[eq->left];
    const hz_expr a = node.operands[0], b = node.operands[1], r = eq->right;
    if (hz_arity(node.op) != 2)
        return undo_function(eq, node.op, a);
    const bool first = holds_variable(eq, a);
    if (first && holds_variable(eq, b))
        return false;
    const hz_expr own = first ? a : b, other = first ? b : a;
    switch (node.op) {
    case HZ_OP_ADD:
        return restate(eq, own, hz_sub(g, r, other));
    case HZ_OP_SUB:
        return restate(eq, own, first ? hz_add(g, r, b) : hz_sub(g, a, r));
    case HZ_OP_MUL:
        return restate(eq, own, hz_div(g, r, other));
    case HZ_OP_DIV:
        return restate(eq, own, first ? hz_mul(g, r, b) : hz_div(g, a, r));
    case HZ_OP_POW:
    case HZ_OP_POWI:
        return first
                   ? take_root(eq, a, b, r)
                   : restate(eq, b, hz_div(g, hz_unary(g, HZ_OP_LN, r), hz_unary(g, HZ_OP_LN, a)));
    default:
        return false;
    }
}

/* (a u^k + b)/(c u^k + d) = r gives u^k = (d r - b)/(a - c r). */
static bool undo_ratio(equation *eq, hz_ring *ring, const hz_expr *generators, int u,
                       hz_ratio ratio)
{
    hz_graph *g = eq->graph;
    const int k = hz_max(hz_poly_degree(ring, ratio.top, u), hz_poly_degree(ring, ratio.bottom, u));
    for (int power = 1; power < k; power++)
        if (!hz_poly_is_zero(hz_poly_coefficient(ring, ratio.top, u, power)) ||
            !hz_poly_is_zero(hz_poly_coefficient(ring, ratio.bottom, u, power)))
            return false;
    hz_expr terms[4];
    for (int i = 0; i < HZ_COUNT(terms); i++)
        terms[i] = hz_poly_to_expr(
            ring, g, generators,
            hz_poly_coefficient(ring, i < 2 ? ratio.top : ratio.bottom, u, i % 2 ? 0 : k));
    if (hz_ring_exhausted(ring))
        return false;
    if (k == 0) {
        eq->result.outcome = HZ_INDEPENDENT;
        return true;
    }
    return take_root(eq, generators[u], hz_integer(g, k),
                     hz_div(g, hz_sub(g, hz_mul(g, terms[3], eq->right), terms[1]),
                            hz_sub(g, terms[0], hz_mul(g, terms[2], eq->right))));
}

static bool undo_rational_function(equation *eq)
{
    hz_exprs generators = {0};
    int holders = 0, u = 0;
    hz_find_generators(eq->graph, 1, &eq->left, HZ_MAX_GENERATORS, &generators);
    for (int i = 0; i < generators.count; i++)
        if (holds_variable(eq, generators.items[i])) {
            holders++;
            u = i;
        }
    if (holders != 1 || generators.items[u] == eq->left || generators.count > HZ_MAX_GENERATORS)
        return false;
    hz_ring ring;
    hz_ratio ratio;
    hz_ring_init(&ring, eq->graph->arena, generators.count, ALLOWANCE);
    hz_to_ratios(&ring, eq->graph, generators, NULL, 1, &eq->left, &ratio, &(hz_polys){0});
    const bool undone = undo_ratio(eq, &ring, generators.items, u, ratio);
    hz_ring_clear(&ring);
    return undone;
}

/* The k for which the node is a constant times p^k, from its operands' images; or HZ_NONE. */
static hz_expr degree_of(hz_graph *g, hz_node node, int variable)
{
    hz_expr k[3] = {HZ_ZERO, HZ_ZERO, HZ_ZERO};
    for (int i = 0; i < hz_arity(node.op); i++)
        if ((k[i] = g->nodes[node.operands[i]].image) == HZ_NONE)
            return HZ_NONE;
    switch (node.op) {
    case HZ_OP_VARIABLE:
        return node.variable == variable ? HZ_ONE : HZ_ZERO;
    case HZ_OP_ADD:
    case HZ_OP_SUB:
        return k[0] == k[1] ? k[0] : HZ_NONE;
    case HZ_OP_NEG:
        return k[0];
    case HZ_OP_MUL:
        return hz_add(g, k[0], k[1]);
    case HZ_OP_DIV:
        return hz_sub(g, k[0], k[1]);
    case HZ_OP_SQRT:
        return hz_div(g, k[0], hz_integer(g, 2));
    case HZ_OP_POW:
    case HZ_OP_POWI:
        return k[1] == HZ_ZERO ? hz_mul(g, k[0], node.operands[1]) : HZ_NONE;
    default:
        return k[0] == HZ_ZERO && k[1] == HZ_ZERO && k[2] == HZ_ZERO ? HZ_ZERO : HZ_NONE;
    }
}

/* f(p) = f(1) p^k for p > 0, as in sqrt(a p) sqrt(b p). */
static bool undo_power_law(equation *eq)
{
    hz_graph *g = eq->graph;
    const hz_expr p = hz_variable(g, eq->variable);
    const int reached = hz_reach(g, 1, &eq->left);
    for (int i = 0; i < reached; i++) {
        const hz_expr degree = degree_of(g, g->nodes[g->order[i]], eq->variable);
        g->nodes[g->order[i]].image = degree;
    }
    const hz_expr k = g->nodes[eq->left].image;
    hz_expr factor = HZ_ONE;
    if (k == HZ_NONE || k == HZ_ZERO || sign_in_box(eq, p) <= 0)
        return false;
    hz_substitute(g, 1, &eq->left, 1, &p, (hz_expr[]){HZ_ONE}, &factor);
    return take_root(eq, p, k, provided_positive(eq, hz_div(g, eq->right, factor)));
}

/* A divisor is cleared with all else that is rational, lest the root have a pole that cancels. */
static bool take_step(equation *eq)
{
    const hz_node node = eq->graph->nodes[eq->left];
    if (node.op == HZ_OP_DIV && holds_variable(eq, node.operands[1]))
        return undo_rational_function(eq) || undo_operation(eq) || undo_power_law(eq);
    return undo_operation(eq) || undo_rational_function(eq) || undo_power_law(eq);
}

hz_inversion hz_invert(hz_graph *graph, hz_expr f, int variable, hz_expr r, const hz_interval *box)
{
    equation eq = {graph, variable, box, f, r, {.outcome = HZ_INVERTED}};
    if (!holds_variable(&eq, f))
        return (hz_inversion){.outcome = HZ_INDEPENDENT};
    while (eq.result.outcome == HZ_INVERTED && graph->nodes[eq.left].op != HZ_OP_VARIABLE)
        if (graph->failed || !take_step(&eq))
            eq.result.outcome = HZ_NO_INVERSE;
    eq.result.root = eq.result.outcome == HZ_TWO_ROOTS ? eq.left : eq.right;
    return eq.result;
}
