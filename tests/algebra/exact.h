/* A ring whose generators are the variables of the fixtures' formulas, and its exact values. */
#ifndef TESTS_ALGEBRA_EXACT_H
#define TESTS_ALGEBRA_EXACT_H

#include "fixtures.h"

#include "algebra/signs.h"

/* In place of use_fixtures. */
void use_ring(TCase *group);
hz_ring *ring(void);

/* Read by FLINT's parser, which has no part in the product. */
hz_poly poly(const char *source);
hz_ratio ratio(const char *top, const char *bottom);

/* In x, y and z, with coefficients up to 9 and powers up to `degree`; not zero. */
hz_poly random_poly(int terms, int degree);

/* The value at a point of whole numbers, which must be below 2^62. */
long whole_value(hz_poly a, const long *point);
long *random_point(int low, int high);

/* As a set of signs. */
int sign_of(long value);

/* Every generator is positive, and q may stand for a square root. */
hz_assumptions positive_symbols(void);

void expect_poly(hz_poly got, const char *wanted);
void expect_ratio(hz_ratio got, const char *top, const char *bottom);

#endif
