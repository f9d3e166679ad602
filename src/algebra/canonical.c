#include "algebra/canonical.h"

#include "algebra/rational.h"
#include "base/vector.h"

#undef I /* of <complex.h>; FLINT has parameters of that name */
#include <flint/ulong_extras.h>
#include <float.h>
#include <stdlib.h>

/* Far past any system's inputs: the variable that stands for 1/b is this plus b's number. */
enum { FIRST_RECIPROCAL = 1 << 28 };

static int place_of(const hz_graph *graph, const hz_node *node, int operand)
{
    return graph->nodes[node->operands[operand < hz_arity(node->op) ? operand : 0]].image;
}

/* Numbers the reached nodes in their images, and flags those with a free variable below them. */
static bool *find_free(hz_graph *graph, hz_arena *arena, hz_parameter_span parameters, int reached)
{
    bool *is_free = HZ_NEW(arena, bool, reached);
    for (int i = 0; is_free && i < reached; i++) {
        hz_node *node = &graph->nodes[graph->order[i]];
        node->image = i;
        is_free[i] = node->op == HZ_OP_VARIABLE &&
                     (node->variable < parameters.first || node->variable > parameters.last);
        for (int k = 0; k < hz_arity(node->op); k++)
            is_free[i] |= is_free[place_of(graph, node, k)];
    }
    return is_free;
}

/* Logic becomes arithmetic on truths of 0 and 1. */
static hz_expr canonical_step(hz_graph *g, hz_op op, hz_expr a, hz_expr b, hz_expr c)
{
    switch (op) {
    case HZ_OP_ADD:
    case HZ_OP_MUL:
        return hz_binary(g, op, hz_min(a, b), hz_max(a, b));
    case HZ_OP_SELECT:
        return hz_add(g, c, hz_mul(g, a, hz_sub(g, b, c)));
    case HZ_OP_NOT:
        return hz_sub(g, HZ_ONE, a);
    case HZ_OP_AND:
        return hz_mul(g, a, b);
    case HZ_OP_OR:
        return hz_sub(g, hz_add(g, a, b), hz_mul(g, a, b));
    case HZ_OP_LESS_EQUAL:
        return hz_sub(g, HZ_ONE, hz_binary(g, HZ_OP_LESS, b, a));
    case HZ_OP_EXP:
        return hz_add(g, hz_unary(g, HZ_OP_EXPM1, a), HZ_ONE);
    case HZ_OP_LOGISTIC:
        return g->nodes[a].op == HZ_OP_NEG ? hz_sub(g, HZ_ONE, hz_unary(g, op, hz_neg(g, a)))
                                           : hz_unary(g, op, a);
    default:
        return hz_binary(g, op, a, hz_arity(op) > 1 ? b : HZ_ZERO);
    }
}

void hz_canonical_forms(hz_graph *graph, hz_parameter_span parameters, bool opaque, int count,
                        const hz_expr *exprs, hz_expr *out)
{
    HZ_SCRATCH(local, graph->arena);
    const int reached = hz_reach(graph, count, exprs);
    const bool *is_free = find_free(graph, &local, parameters, reached);
    hz_expr *forms = HZ_NEW(&local, hz_expr, reached);
    for (int i = 0; forms && i < reached; i++) {
        const hz_node node = graph->nodes[graph->order[i]];
        forms[i] = graph->order[i];
        if (hz_arity(node.op) == 0)
            continue;
        const hz_expr a = forms[place_of(graph, &node, 0)], b = forms[place_of(graph, &node, 1)];
        forms[i] = opaque && node.op == HZ_OP_DIV && is_free[place_of(graph, &node, 1)]
                       ? hz_mul(graph, a, hz_variable(graph, FIRST_RECIPROCAL + b))
                       : canonical_step(graph, node.op, a, b, forms[place_of(graph, &node, 2)]);
    }
    for (int i = 0; i < count; i++)
        out[i] = forms ? forms[graph->nodes[exprs[i]].image] : exprs[i];
}

static ulong residue_of(int64_t whole)
{
    return (ulong)(whole % (int64_t)HZ_PRIME + (int64_t)HZ_PRIME) % HZ_PRIME;
}

/* 1/0 is taken as 0. Any value would do, since the residues only propose. */
static ulong residue_power(ulong base, long exponent, ulong inverse)
{
    return base == 0 ? 0
                     : n_powmod2_ui_preinv(exponent < 0 ? n_invmod(base, HZ_PRIME) : base,
                                           (ulong)labs(exponent), HZ_PRIME, inverse);
}

static ulong literal_residue(const hz_node *node, ulong inverse)
{
    if (node->denominator)
        return n_mulmod2_preinv(residue_of(node->numerator),
                                residue_power((ulong)node->denominator, -1, inverse), HZ_PRIME,
                                inverse);
    const char *at = node->digits + (*node->digits == '-');
    ulong mantissa = 0;
    long exponent = 0;
    for (bool fraction = false; *at && *at != 'e'; fraction |= *at++ == '.')
        if (*at != '.') {
            mantissa =
                (n_mulmod2_preinv(mantissa, 10, HZ_PRIME, inverse) + (ulong)(*at - '0')) % HZ_PRIME;
            exponent -= fraction;
        }
    exponent += *at ? strtol(at + 1, NULL, 10) % (1L << 40) : 0;
    return n_mulmod2_preinv(*node->digits == '-' ? HZ_PRIME - mantissa : mantissa,
                            residue_power(10, exponent, inverse), HZ_PRIME, inverse);
}

static ulong step_residue(const hz_graph *graph, const hz_node *node, const ulong *values,
                          ulong inverse)
{
    const ulong a = values[place_of(graph, node, 0)], b = values[place_of(graph, node, 1)];
    switch (node->op) {
    case HZ_OP_ADD:
        return n_addmod(a, b, HZ_PRIME);
    case HZ_OP_SUB:
        return n_submod(a, b, HZ_PRIME);
    case HZ_OP_NEG:
        return n_negmod(a, HZ_PRIME);
    case HZ_OP_POWI:
        return residue_power(a, graph->nodes[node->operands[1]].numerator, inverse);
    default:
        return n_mulmod2_preinv(a, node->op == HZ_OP_MUL ? b : residue_power(b, -1, inverse),
                                HZ_PRIME, inverse);
    }
}

void hz_residues(hz_graph *graph, hz_parameter_span parameters, int count, const hz_expr *exprs,
                 int samples, uint64_t *rows)
{
    HZ_SCRATCH(local, graph->arena);
    const int reached = hz_reach(graph, count, exprs);
    const bool *is_free = find_free(graph, &local, parameters, reached);
    const ulong inverse = n_preinvert_limb(HZ_PRIME);
    ulong *values = HZ_NEW(&local, ulong, reached);
    uint64_t seed = 1;
    for (long sample = 0; values && sample < samples; sample++) {
        for (int i = 0; i < reached; i++) {
            const hz_node *node = &graph->nodes[graph->order[i]];
            if (sample > 0 && !is_free[i])
                continue;
            if (hz_is_rational_step(node))
                values[i] = step_residue(graph, node, values, inverse);
            else if (node->denominator || node->digits)
                values[i] = literal_residue(node, inverse);
            else
                values[i] = (ulong)ldexp(hz_random(&seed), DBL_MANT_DIG);
        }
        for (int k = 0; k < count; k++)
            rows[sample * count + k] = values[graph->nodes[exprs[k]].image];
    }
}
