/* Each subexpression is reduced to its leading term, (coefficient + o(1)) e^order (-ln e)^logs.
 * Orders may depend on the parameters, so they are expressions, with bounds. */
#include "structure/limit.h"

#include "algebra/identity.h"
#include "model/calculus.h"
#include "model/sparse.h"

/* Past any system's inputs: state i approaches along the variable of this number plus i. */
enum { FIRST_DIRECTION = 1 << 24 };

typedef struct {
    enum { TERM, NOTHING, UNKNOWN } kind; /* NOTHING is exactly zero all the way */
    hz_expr coefficient, order;
    hz_interval bounds; /* of the order */
    int logs;
    int sign; /* of the coefficient, or 0 if it is not known */
} germ;

static const germ NO_GERM = {.kind = UNKNOWN};

void hz_restrict(hz_system *system, const bool *zero, int count, const hz_expr *exprs, hz_expr *out)
{
    HZ_SCRATCH(local, &system->arena);
    const hz_ints states = hz_variables_in(&system->graph, &local, count, exprs, system->n);
    hz_expr *from = HZ_NEW(&local, hz_expr, states.count),
            *zeros = HZ_NEW(&local, hz_expr, states.count);
    int pairs = 0;
    for (int k = 0; zeros && k < states.count; k++)
        if (zero[states.items[k]])
            from[pairs++] = hz_variable(&system->graph, states.items[k]);
    hz_substitute(&system->graph, count, exprs, pairs, from, zeros, out);
}

static germ term(const hz_graph *g, hz_expr coefficient, hz_expr order, hz_interval bounds,
                 int logs, int sign)
{
    const hz_node *own = &g->nodes[coefficient];
    return (germ){.kind = TERM,
                  .coefficient = coefficient,
                  .order = order,
                  .bounds = g->nodes[order].constant ? g->nodes[order].range : bounds,
                  .logs = logs,
                  .sign = own->constant ? hz_sign(own->range) : sign};
}

static germ of_order_zero(const hz_graph *g, hz_expr value, int sign)
{
    return term(g, value, HZ_ZERO, HZ_ENTIRE, 0, sign);
}

static hz_expr no_value(hz_graph *g)
{
    return hz_div(g, HZ_ZERO, HZ_ZERO);
}

static hz_expr infinity(hz_graph *g)
{
    return hz_literal(g, "1e999");
}

/* Of e^order (-ln e)^logs: -1 if it tends to zero, 1 to infinity, and 0 if neither is sure. */
static int growth(germ a)
{
    const int by_logs = (a.logs > 0) - (a.logs < 0);
    return a.order == HZ_ZERO ? by_logs : -hz_sign(a.bounds);
}

static hz_expr limit_of(hz_graph *g, germ a)
{
    if (a.kind != TERM)
        return a.kind == NOTHING ? HZ_ZERO : no_value(g);
    if (growth(a) < 0) /* a product, so that a coefficient with no value passes that on */
        return hz_mul(g, HZ_ZERO, a.coefficient);
    if (growth(a) > 0) /* a coefficient that cancelled leaves the size open */
        return a.coefficient == HZ_ZERO ? no_value(g) : hz_mul(g, a.coefficient, infinity(g));
    hz_expr size = hz_binary(g, HZ_OP_POW, HZ_ZERO, a.order);
    if (a.logs != 0)
        size = hz_apply(g, HZ_OP_SELECT, hz_binary(g, HZ_OP_EQUAL, a.order, HZ_ZERO),
                        a.logs > 0 ? infinity(g) : HZ_ZERO, size);
    return hz_mul(g, a.coefficient, size);
}

static germ negated(hz_graph *g, germ a)
{
    a.coefficient = a.kind == TERM ? hz_neg(g, a.coefficient) : HZ_ZERO;
    a.sign = -a.sign;
    return a;
}

static germ sum(hz_graph *g, germ a, germ b)
{
    if (a.kind != TERM || b.kind != TERM)
        return a.kind == NOTHING || b.kind == UNKNOWN ? b : a;
    const int sign = a.sign == b.sign ? a.sign : 0;
    const bool regular = !g->nodes[a.coefficient].singular && !g->nodes[b.coefficient].singular;
    if (a.order == b.order && a.logs == b.logs)
        return term(g, hz_add(g, a.coefficient, b.coefficient), a.order, a.bounds, a.logs, sign);
    if (a.order == b.order || a.bounds.hi < b.bounds.lo || b.bounds.hi < a.bounds.lo) {
        const bool first = a.order == b.order ? a.logs > b.logs : a.bounds.hi < b.bounds.lo;
        germ larger = first ? a : b;
        if (!regular) /* the smaller term may have no value, and must pass that on */
            larger.coefficient = hz_add(g, larger.coefficient,
                                        hz_mul(g, HZ_ZERO, first ? b.coefficient : a.coefficient));
        return larger;
    }
    if (a.logs != b.logs)
        return NO_GERM;
    const hz_expr unless_a = hz_apply(g, HZ_OP_SELECT, hz_binary(g, HZ_OP_LESS, b.order, a.order),
                                      b.coefficient, hz_add(g, a.coefficient, b.coefficient)),
                  both = hz_apply(g, HZ_OP_SELECT, hz_binary(g, HZ_OP_LESS, a.order, b.order),
                                  a.coefficient, unless_a);
    return term(g, both, hz_minimum(g, a.order, b.order),
                (hz_interval){fmin(a.bounds.lo, b.bounds.lo), fmin(a.bounds.hi, b.bounds.hi)},
                a.logs, sign);
}

static germ product(hz_graph *g, hz_op op, germ a, germ b)
{
    const bool times = op == HZ_OP_MUL;
    if (a.kind == UNKNOWN || b.kind == UNKNOWN ||
        (!times && (b.kind == NOTHING || b.coefficient == HZ_ZERO)))
        return NO_GERM;
    if (a.kind == NOTHING || b.kind == NOTHING)
        return (germ){.kind = NOTHING};
    const hz_expr coefficient = hz_binary(g, op, a.coefficient, b.coefficient);
    return term(g, coefficient, hz_binary(g, times ? HZ_OP_ADD : HZ_OP_SUB, a.order, b.order),
                (times ? hz_interval_add : hz_interval_sub)(a.bounds, b.bounds),
                times ? a.logs + b.logs : a.logs - b.logs, a.sign * b.sign);
}

static germ power(hz_graph *g, germ a, germ b)
{
    const hz_expr exponent = limit_of(g, b);
    const hz_node node = g->nodes[exponent];
    if (a.kind == UNKNOWN || node.singular || (a.logs != 0 && node.denominator != 1))
        return NO_GERM;
    if (a.kind == NOTHING)
        return node.constant && node.value > 0
                   ? a
                   : of_order_zero(g, hz_binary(g, HZ_OP_POW, HZ_ZERO, exponent), 0);
    const hz_expr coefficient = hz_binary(g, HZ_OP_POW, a.coefficient, exponent);
    return term(g, coefficient, hz_mul(g, a.order, exponent),
                hz_interval_mul(a.bounds, node.constant ? node.range : HZ_ENTIRE),
                a.logs * (int)node.numerator, a.sign > 0);
}

/* Only towards minus infinity do these have a limit. */
static germ exponential_at_infinity(hz_graph *g, hz_op op, germ a)
{
    const hz_expr falls = a.sign ? a.sign < 0 : hz_binary(g, HZ_OP_LESS, a.coefficient, HZ_ZERO);
    return of_order_zero(
        g, hz_apply(g, HZ_OP_SELECT, falls, hz_integer(g, op == HZ_OP_EXPM1 ? -1 : 0), no_value(g)),
        0);
}

static germ function(hz_graph *g, hz_op op, germ a)
{
    const bool starts_linearly = op != HZ_OP_FLOOR && HZ_OPERATIONS[op].function(0) == 0;
    if (a.kind == UNKNOWN)
        return a;
    if (op == HZ_OP_SQRT)
        return power(g, a, of_order_zero(g, hz_rational(g, 1, 2), 1));
    if (starts_linearly && (a.kind == NOTHING || growth(a) < 0))
        return a;
    if (a.kind == NOTHING || (a.order == HZ_ZERO && a.logs == 0) ||
        (op != HZ_OP_LN && growth(a) < 0))
        return of_order_zero(g, hz_unary(g, op, limit_of(g, a)),
                             op == HZ_OP_EXP || op == HZ_OP_LOGISTIC);
    if ((op == HZ_OP_LN || (op == HZ_OP_LN1P && growth(a) > 0)) && hz_sign(a.bounds) &&
        a.coefficient != HZ_ZERO)
        return term(g, hz_neg(g, a.order), HZ_ZERO, HZ_ENTIRE, 1, growth(a));
    if (growth(a) > 0 && (op == HZ_OP_EXP || op == HZ_OP_EXPM1 || op == HZ_OP_SOFTPLUS))
        return exponential_at_infinity(g, op, a);
    if (op == HZ_OP_ATAN || op == HZ_OP_TANH || op == HZ_OP_LOGISTIC)
        return of_order_zero(g, hz_unary(g, op, limit_of(g, a)), 0);
    return NO_GERM;
}

/* The leading term of the difference decides a comparison near the face. */
static germ comparison(hz_graph *g, hz_op op, germ a, germ b)
{
    const germ difference = sum(g, b, negated(g, a));
    if (difference.kind == UNKNOWN ||
        (difference.kind == TERM && difference.coefficient == HZ_ZERO))
        return NO_GERM;
    const hz_expr lead = difference.kind == NOTHING ? HZ_ZERO
                         : difference.sign          ? hz_integer(g, difference.sign)
                                                    : difference.coefficient;
    return of_order_zero(g, hz_binary(g, op, HZ_ZERO, lead), 0);
}

static germ selection(hz_graph *g, germ condition, germ then, germ otherwise)
{
    const hz_expr truth = limit_of(g, condition);
    if (truth <= HZ_ONE)
        return truth == HZ_ONE ? then : otherwise;
    return sum(
        g, product(g, HZ_OP_MUL, condition, then),
        product(g, HZ_OP_MUL, of_order_zero(g, hz_unary(g, HZ_OP_NOT, truth), 0), otherwise));
}

static germ step_germ(hz_graph *g, hz_op op, germ a, germ b, germ c)
{
    switch (op) {
    case HZ_OP_ADD:
    case HZ_OP_SUB:
        return sum(g, a, op == HZ_OP_ADD ? b : negated(g, b));
    case HZ_OP_NEG:
        return negated(g, a);
    case HZ_OP_MUL:
    case HZ_OP_DIV:
        return product(g, op, a, b);
    case HZ_OP_POW:
    case HZ_OP_POWI:
        return power(g, a, b);
    case HZ_OP_SELECT:
        return selection(g, a, b, c);
    case HZ_OP_AND:
    case HZ_OP_OR:
    case HZ_OP_NOT: {
        const hz_expr left = limit_of(g, a);
        return of_order_zero(g, hz_binary(g, op, left, op == HZ_OP_NOT ? HZ_ZERO : limit_of(g, b)),
                             0);
    }
    default:
        return hz_is_comparison(op) ? comparison(g, op, a, b) : function(g, op, a);
    }
}

static germ leading_term(hz_system *system, const bool *zero, hz_expr expr)
{
    hz_graph *g = &system->graph;
    HZ_SCRATCH(local, &system->arena);
    const int reached = hz_reach(g, 1, &expr);
    germ *germs = HZ_NEW(&local, germ, reached);
    bool *moves = HZ_NEW(&local, bool, reached);
    for (int i = 0; moves && i < reached; i++) {
        const hz_expr self = g->order[i];
        const hz_node node = g->nodes[self];
        germ operands[3] = {NO_GERM, NO_GERM, NO_GERM};
        g->nodes[self].image = i;
        for (int k = 0; k < hz_arity(node.op); k++) {
            operands[k] = germs[g->nodes[node.operands[k]].image];
            moves[i] |= moves[g->nodes[node.operands[k]].image];
        }
        const bool state = node.op == HZ_OP_VARIABLE && node.variable < system->n;
        if (moves[i])
            germs[i] = step_germ(g, node.op, operands[0], operands[1], operands[2]);
        else if ((moves[i] = state && zero[node.variable]))
            germs[i] =
                term(g, hz_variable(g, FIRST_DIRECTION + node.variable), HZ_ONE, HZ_ENTIRE, 0, 1);
        else
            germs[i] = self == HZ_ZERO ? (germ){.kind = NOTHING} : of_order_zero(g, self, 0);
    }
    return moves ? germs[reached - 1] : NO_GERM;
}

static hz_expr along_diagonal(hz_system *system, hz_expr expr)
{
    HZ_SCRATCH(local, &system->arena);
    const hz_ints variables =
        hz_variables_in(&system->graph, &local, 1, &expr, FIRST_DIRECTION + system->n);
    HZ_EACH (const int, variable, variables)
        if (*variable >= FIRST_DIRECTION)
            hz_substitute(&system->graph, 1, &expr, 1,
                          (hz_expr[]){hz_variable(&system->graph, *variable)}, (hz_expr[]){HZ_ONE},
                          &expr);
    return expr;
}

/* Where every exponent of zero is positive, if the formula then has a value. */
static hz_expr where_regular(hz_graph *g, hz_expr restricted)
{
    HZ_SCRATCH(local, g->arena);
    hz_exprs powers = {0};
    const int reached = hz_reach(g, 1, &restricted);
    for (int i = 0; i < reached; i++) {
        const hz_node *node = &g->nodes[g->order[i]];
        if (node->op == HZ_OP_POW && node->operands[0] == HZ_ZERO && !node->constant)
            HZ_APPEND(&local, powers, g->order[i]);
    }
    hz_expr positive = HZ_ONE;
    HZ_EACH (const hz_expr, power, powers)
        positive = hz_binary(g, HZ_OP_AND, positive,
                             hz_binary(g, HZ_OP_LESS, HZ_ZERO, g->nodes[*power].operands[1]));
    const hz_expr *zeros = HZ_NEW(&local, hz_expr, powers.count + 1);
    if (zeros)
        hz_substitute(g, 1, &restricted, powers.count, powers.items, zeros, &restricted);
    return g->nodes[restricted].singular ? HZ_ZERO : positive;
}

hz_limit hz_limit_on_face(hz_system *system, const bool *zero, hz_expr expr)
{
    hz_graph *g = &system->graph;
    hz_expr restricted = HZ_ZERO;
    hz_restrict(system, zero, 1, &expr, &restricted);
    if (!g->nodes[restricted].singular || g->nodes[expr].singular)
        return (hz_limit){restricted, HZ_ONE, hz_is_identically_zero(g, restricted)};
    const germ lead = leading_term(system, zero, expr);
    const hz_expr limit = limit_of(g, lead), diagonal = along_diagonal(system, limit);
    const bool finite_term = lead.kind == TERM && lead.order == HZ_ZERO && lead.logs == 0;
    if (finite_term && !g->nodes[limit].singular &&
        !hz_is_identically_zero(g, hz_sub(g, limit, diagonal)))
        return (hz_limit){no_value(g), HZ_ZERO, false}; /* it depends on the ray */
    return (hz_limit){diagonal, where_regular(g, restricted),
                      (lead.kind == TERM && lead.bounds.hi > 0) ||
                          hz_is_identically_zero(g, diagonal)};
}
