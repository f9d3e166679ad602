/* The Routh-Hurwitz test, in interval arithmetic. Polynomials are a[0] z^n + ... + a[n]. */
#ifndef HZ_NUMERIC_ROUTH_H
#define HZ_NUMERIC_ROUTH_H

#include "model/interval.h"

/* Past this order the determinants overflow or lose every digit. */
enum { HZ_MAX_ROUTH_ORDER = 24 };

/* a[0..n] of det(z I - A). */
void hz_charpoly(int n, const hz_interval *matrix, hz_interval *a);

/* Multiplies a, of degree n, by b, of degree m, in place. */
void hz_polynomial_product(int n, hz_interval *a, int m, const hz_interval *b);

/* Enclosures of H1..Hn by Routh's table; all the reals after a pivot that may be zero. */
void hz_hurwitz_enclosures(int n, const hz_interval *a, hz_interval *minors);

/* H1..Hn as plain numbers, by pivoted elimination, which needs no Routh pivot. */
void hz_hurwitz_values(int n, const double *a, double *minors);

/* How many roots lie to the right of the imaginary axis; -1 if some sign is not certain. */
int hz_count_unstable(int n, const hz_interval *minors);

/* From the polynomial p of M - I to the monic one whose roots s = (m - 1)/(m + 1) lie to the left
 * just when the multipliers m lie in the unit disc: (1 - s)^n p(2s/(1 - s)). Routh-Hurwitz on it is
 * Jury's test. */
void hz_disc_to_half_plane(int n, hz_interval *a);

#endif
