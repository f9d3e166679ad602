/* Exact rational functions, and the passage between them and the expression graph. */
#ifndef HZ_ALGEBRA_RATIONAL_H
#define HZ_ALGEBRA_RATIONAL_H

#include "algebra/ring.h"
#include "model/graph.h"

/* In lowest terms. */
typedef struct {
    hz_poly top, bottom;
} hz_ratio;

static inline hz_ratio hz_whole(const hz_ring *ring, hz_poly a)
{
    return (hz_ratio){a, ring->one};
}

hz_ratio hz_ratio_of(hz_ring *ring, hz_poly top, hz_poly bottom);
hz_ratio hz_ratio_operate(hz_ring *ring, hz_op op, hz_ratio a, hz_ratio b);
hz_ratio hz_ratio_integer(hz_ring *ring, long value);
hz_ratio hz_ratio_generator(hz_ring *ring, int generator);
hz_ratio hz_ratio_neg(hz_ring *ring, hz_ratio a);
hz_ratio hz_ratio_derivative(hz_ring *ring, hz_ratio a, int generator);
bool hz_ratio_equal(const hz_ring *ring, hz_ratio a, hz_ratio b);
bool hz_ratio_has(const hz_ring *ring, hz_ratio a, int generator);
hz_ratio hz_ratio_power(hz_ring *ring, hz_ratio a, int exponent);

/* The value of the generator at which a polynomial of degree 1 in it vanishes. */
hz_ratio hz_linear_root(hz_ring *ring, hz_poly a, int generator);

/* The polynomial with `values[i]` for generator i, wherever values[i].top is not NULL. */
hz_ratio hz_poly_evaluate(hz_ring *ring, hz_poly a, const hz_ratio *values);

/* Its numerator over the product of each values[i].bottom^degrees[i], with nothing cancelled. */
hz_poly hz_poly_image(hz_ring *ring, hz_poly a, const hz_ratio *values, int *degrees);

/* As hz_poly_evaluate for a quotient, and then for one generator alone. The top is NULL if the
 * bottom becomes zero. */
hz_ratio hz_ratio_evaluate(hz_ring *ring, hz_ratio a, const hz_ratio *values);
hz_ratio hz_ratio_with(hz_ring *ring, hz_ratio a, int generator, hz_ratio value);

hz_ratio hz_ratio_decimal(hz_ring *ring, const char *digits);

/* A constant node that has digits or a denominator. */
hz_ratio hz_ratio_literal(hz_ring *ring, const hz_node *node);

/* A sum, difference, product, quotient, negation or whole power. */
bool hz_is_rational_step(const hz_node *node);

/* Adds to `generators` the variables under the roots, and each largest part that is not a rational
 * function of those, such as sqrt(p) or pi. It stops once there are more than `most`. */
void hz_find_generators(hz_graph *graph, int count, const hz_expr *roots, int most,
                        hz_exprs *generators);

/* The expressions as rational functions, with generators.items[i] standing for values[i], or for
 * the ring's generator i if `values` is NULL. Adds to `poles` what must not vanish on the way. */
void hz_to_ratios(hz_ring *ring, hz_graph *graph, hz_exprs generators, const hz_ratio *values,
                  int count, const hz_expr *exprs, hz_ratio *out, hz_polys *poles);

/* In Horner's form. */
hz_expr hz_poly_to_expr(hz_ring *ring, hz_graph *graph, const hz_expr *generators, hz_poly a);

#endif
