#include "algebra/rational.h"

#include <stdlib.h>
#include <string.h>

/* A decimal with more digits, or a larger exponent, exhausts the ring before it can fill memory. */
enum { MAX_DECIMAL_EXPONENT = 1000 };

hz_ratio hz_ratio_of(hz_ring *ring, hz_poly top, hz_poly bottom)
{
    if (hz_poly_is_zero(top) || hz_poly_is_zero(bottom) || hz_poly_equal(ring, bottom, ring->one))
        return hz_whole(ring, top);
    hz_poly common = hz_poly_gcd(ring, top, bottom);
    if (fmpz_sgn(bottom->coeffs) < 0)
        common = hz_poly_neg(ring, common);
    return (hz_ratio){hz_poly_quotient(ring, top, common), hz_poly_quotient(ring, bottom, common)};
}

static hz_ratio ratio_sum(hz_ring *ring, hz_ratio a, hz_ratio b)
{
    if (hz_poly_equal(ring, a.bottom, b.bottom))
        return hz_ratio_of(ring, hz_poly_add(ring, a.top, b.top), a.bottom);
    hz_poly common = hz_poly_gcd(ring, a.bottom, b.bottom);
    hz_poly for_a = hz_poly_quotient(ring, b.bottom, common),
            for_b = hz_poly_quotient(ring, a.bottom, common);
    return hz_ratio_of(
        ring, hz_poly_add(ring, hz_poly_mul(ring, a.top, for_a), hz_poly_mul(ring, b.top, for_b)),
        hz_poly_mul(ring, a.bottom, for_a));
}

hz_ratio hz_ratio_operate(hz_ring *ring, hz_op op, hz_ratio a, hz_ratio b)
{
    switch (op) {
    case HZ_OP_ADD:
        return ratio_sum(ring, a, b);
    case HZ_OP_SUB:
        return ratio_sum(ring, a, hz_ratio_neg(ring, b));
    case HZ_OP_MUL:
        return hz_ratio_of(ring, hz_poly_mul(ring, a.top, b.top),
                           hz_poly_mul(ring, a.bottom, b.bottom));
    case HZ_OP_DIV:
        return hz_ratio_of(ring, hz_poly_mul(ring, a.top, b.bottom),
                           hz_poly_mul(ring, a.bottom, b.top));
    default:
        return hz_ratio_neg(ring, a);
    }
}

hz_ratio hz_ratio_integer(hz_ring *ring, long value)
{
    return hz_whole(ring, hz_poly_integer(ring, value));
}

hz_ratio hz_ratio_generator(hz_ring *ring, int generator)
{
    return hz_whole(ring, hz_poly_generator(ring, generator));
}

hz_ratio hz_ratio_neg(hz_ring *ring, hz_ratio a)
{
    return (hz_ratio){hz_poly_neg(ring, a.top), a.bottom};
}

hz_ratio hz_ratio_derivative(hz_ring *ring, hz_ratio a, int generator)
{
    return hz_ratio_of(
        ring,
        hz_poly_sub(ring, hz_poly_mul(ring, hz_poly_derivative(ring, a.top, generator), a.bottom),
                    hz_poly_mul(ring, a.top, hz_poly_derivative(ring, a.bottom, generator))),
        hz_poly_mul(ring, a.bottom, a.bottom));
}

bool hz_ratio_equal(const hz_ring *ring, hz_ratio a, hz_ratio b)
{
    return hz_poly_equal(ring, a.top, b.top) && hz_poly_equal(ring, a.bottom, b.bottom);
}

bool hz_ratio_has(const hz_ring *ring, hz_ratio a, int generator)
{
    return hz_poly_degree(ring, a.top, generator) > 0 ||
           hz_poly_degree(ring, a.bottom, generator) > 0;
}

hz_ratio hz_linear_root(hz_ring *ring, hz_poly a, int generator)
{
    return hz_ratio_of(ring, hz_poly_neg(ring, hz_poly_coefficient(ring, a, generator, 0)),
                       hz_poly_coefficient(ring, a, generator, 1));
}

hz_ratio hz_ratio_power(hz_ring *ring, hz_ratio a, int exponent)
{
    hz_poly top = hz_poly_power(ring, a.top, abs(exponent)),
            bottom = hz_poly_power(ring, a.bottom, abs(exponent));
    return exponent < 0 ? hz_ratio_of(ring, bottom, top) : (hz_ratio){top, bottom};
}

/* The numerator over the product of bottom^degree, by Horner's rule in each generator. */
static hz_poly numerator_from(hz_ring *ring, hz_poly a, const hz_ratio *values, const int *degrees,
                              int first)
{
    while (first < ring->generators && degrees[first] < 1)
        first++;
    if (first == ring->generators || hz_poly_is_zero(a))
        return a;
    const int own = hz_poly_degree(ring, a, first);
    hz_poly sum = NULL, scale = hz_poly_power(ring, values[first].bottom, degrees[first] - own);
    for (int power = own; power >= 0 && !hz_ring_exhausted(ring); power--) {
        hz_poly term = hz_poly_mul(
            ring, scale,
            numerator_from(ring, own > 0 ? hz_poly_coefficient(ring, a, first, power) : a, values,
                           degrees, first + 1));
        sum = sum ? hz_poly_add(ring, hz_poly_mul(ring, sum, values[first].top), term) : term;
        scale = power > 0 ? hz_poly_mul(ring, scale, values[first].bottom) : scale;
    }
    return hz_ring_exhausted(ring) ? ring->one : sum;
}

hz_poly hz_poly_image(hz_ring *ring, hz_poly a, const hz_ratio *values, int *degrees)
{
    slong all[HZ_MAX_GENERATORS];
    fmpz_mpoly_degrees_si(all, a, ring->context);
    for (int g = 0; g < ring->generators; g++)
        degrees[g] = values[g].top && all[g] > 0 ? (int)all[g] : 0;
    return numerator_from(ring, a, values, degrees, 0);
}

/* The denominators are cancelled one at a time, since a gcd with a short one is cheap. */
hz_ratio hz_poly_evaluate(hz_ring *ring, hz_poly a, const hz_ratio *values)
{
    int degrees[HZ_MAX_GENERATORS];
    hz_ratio result = hz_whole(ring, hz_poly_image(ring, a, values, degrees));
    for (int g = 0; g < ring->generators && !hz_poly_is_zero(result.top); g++)
        for (int k = 0, shares = true; k < degrees[g]; k++) {
            const hz_ratio step = shares ? hz_ratio_of(ring, result.top, values[g].bottom)
                                         : (hz_ratio){result.top, values[g].bottom};
            shares = !hz_poly_equal(ring, step.bottom, values[g].bottom);
            result = (hz_ratio){step.top, hz_poly_mul(ring, result.bottom, step.bottom)};
        }
    return result;
}

hz_ratio hz_ratio_evaluate(hz_ring *ring, hz_ratio a, const hz_ratio *values)
{
    const hz_ratio bottom = hz_poly_evaluate(ring, a.bottom, values);
    return hz_poly_is_zero(bottom.top)
               ? (hz_ratio){0}
               : hz_ratio_operate(ring, HZ_OP_DIV, hz_poly_evaluate(ring, a.top, values), bottom);
}

hz_ratio hz_ratio_with(hz_ring *ring, hz_ratio a, int generator, hz_ratio value)
{
    hz_ratio values[HZ_MAX_GENERATORS] = {{0}};
    values[generator] = value;
    return hz_ratio_has(ring, a, generator) ? hz_ratio_evaluate(ring, a, values) : a;
}

hz_ratio hz_ratio_decimal(hz_ring *ring, const char *digits)
{
    fmpz_t top, scale;
    fmpz_init(top);
    fmpz_init_set_ui(scale, 10);
    long exponent = 0;
    const char *at = digits + (*digits == '-');
    for (bool fraction = false;
         *at && strchr("0123456789.", *at) && at - digits < MAX_DECIMAL_EXPONENT; at++) {
        if (*at != '.') {
            fmpz_mul_ui(top, top, 10);
            fmpz_add_si(top, top, *digits == '-' ? '0' - *at : *at - '0');
            exponent -= fraction;
        }
        fraction |= *at == '.';
    }
    const long written = *at == 'e' ? strtol(at + 1, NULL, 10) : 0;
    if ((*at && *at != 'e') || written > MAX_DECIMAL_EXPONENT || written < -MAX_DECIMAL_EXPONENT)
        ring->allowance = 0;
    else
        exponent += written;
    fmpz_pow_ui(scale, scale, (ulong)labs(exponent));
    const hz_ratio mantissa = {hz_poly_big(ring, top), ring->one},
                   power = {hz_poly_big(ring, scale), ring->one};
    fmpz_clear(top);
    fmpz_clear(scale);
    return hz_ratio_operate(ring, exponent < 0 ? HZ_OP_DIV : HZ_OP_MUL, mantissa, power);
}

hz_ratio hz_ratio_literal(hz_ring *ring, const hz_node *node)
{
    return node->digits ? hz_ratio_decimal(ring, node->digits)
                        : (hz_ratio){hz_poly_integer(ring, node->numerator),
                                     hz_poly_integer(ring, node->denominator)};
}

bool hz_is_rational_step(const hz_node *node)
{
    return (node->op >= HZ_OP_ADD && node->op <= HZ_OP_DIV) || node->op == HZ_OP_NEG ||
           node->op == HZ_OP_POWI;
}

static int index_of(hz_exprs list, hz_expr expr)
{
    for (int i = 0; i < list.count; i++)
        if (list.items[i] == expr)
            return i;
    return -1;
}

void hz_find_generators(hz_graph *graph, int count, const hz_expr *roots, int most,
                        hz_exprs *generators)
{
    const int reached = hz_reach_through(graph, count, roots, hz_is_rational_step);
    for (int i = 0; i < reached && generators->count <= most; i++) {
        const hz_expr expr = graph->order[i];
        const hz_node *node = &graph->nodes[expr];
        if (node->image && !hz_is_rational_step(node) && !node->denominator && !node->digits &&
            index_of(*generators, expr) < 0)
            HZ_APPEND(graph->arena, *generators, expr);
    }
}

static hz_ratio convert_step(hz_ring *ring, const hz_graph *graph, const hz_node *node,
                             const hz_ratio *done, hz_polys *poles)
{
    if (node->op == HZ_OP_CONSTANT)
        return hz_ratio_literal(ring, node);
    const hz_node *second = &graph->nodes[node->operands[node->op != HZ_OP_NEG]];
    const hz_ratio a = done[graph->nodes[node->operands[0]].image], b = done[second->image];
    hz_poly pole = node->op == HZ_OP_DIV                             ? b.top
                   : node->op == HZ_OP_POWI && second->numerator < 0 ? a.top
                                                                     : NULL;
    if (pole && !hz_polys_hold(ring, *poles, pole))
        HZ_APPEND(&ring->arena, *poles, pole);
    return node->op == HZ_OP_POWI ? hz_ratio_power(ring, a, (int)second->numerator)
                                  : hz_ratio_operate(ring, node->op, a, b);
}

void hz_to_ratios(hz_ring *ring, hz_graph *graph, hz_exprs generators, const hz_ratio *values,
                  int count, const hz_expr *exprs, hz_ratio *out, hz_polys *poles)
{
    const int reached = hz_reach_through(graph, count, exprs, hz_is_rational_step);
    hz_ratio *done = HZ_NEW(&ring->arena, hz_ratio, reached);
    for (int i = 0; i < reached && !hz_ring_exhausted(ring); i++) {
        hz_node *node = &graph->nodes[graph->order[i]];
        if (!node->image)
            continue;
        node->image = i;
        const int generator =
            hz_is_rational_step(node) ? -1 : index_of(generators, graph->order[i]);
        if (generator >= 0)
            done[i] = values ? values[generator] : hz_ratio_generator(ring, generator);
        else if (hz_is_rational_step(node) || node->denominator || node->digits)
            done[i] = convert_step(ring, graph, node, done, poles);
        else
            ring->allowance = 0;
    }
    for (int i = 0; i < count; i++)
        out[i] = hz_ring_exhausted(ring) ? (hz_ratio){ring->one, ring->one}
                                         : done[graph->nodes[exprs[i]].image];
}

hz_expr hz_poly_to_expr(hz_ring *ring, hz_graph *graph, const hz_expr *generators, hz_poly a)
{
    if (hz_poly_is_zero(a))
        return HZ_ZERO;
    for (int i = 0; i < ring->generators; i++) {
        const int degree = hz_poly_degree(ring, a, i);
        hz_expr sum = HZ_ZERO;
        for (int power = degree; degree > 0 && power >= 0; power--)
            sum = hz_add(
                graph, hz_mul(graph, sum, generators[i]),
                hz_poly_to_expr(ring, graph, generators, hz_poly_coefficient(ring, a, i, power)));
        if (degree > 0)
            return sum;
    }
    char *digits = fmpz_get_str(NULL, 10, a->coeffs);
    const hz_expr constant = hz_literal(graph, digits);
    flint_free(digits);
    return constant;
}
