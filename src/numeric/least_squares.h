/* Least squares and null vectors of a sparse square matrix A that is singular, or nearly. */
#ifndef HZ_NUMERIC_LEAST_SQUARES_H
#define HZ_NUMERIC_LEAST_SQUARES_H

#include "model/pattern.h"

typedef struct hz_least_squares hz_least_squares;

/* NULL if memory runs out. */
hz_least_squares *hz_least_squares_new(hz_arena *arena, const hz_pattern *pattern);

/* Singular values well below `cutoff` will count as zero. The values must outlast the calls below.
 * False if they are not finite. */
bool hz_least_squares_factor(hz_least_squares *self, const double *values, double cutoff);

/* Replaces b by the x that minimises |A x - b|^2 + cutoff^2 |x|^2. */
void hz_least_squares_solve(const hz_least_squares *self, double *right);

/* Returns the number of orthonormal v with |A v| <= cutoff, and puts them in the rows of `basis`.
 * With none, its first row is the weakest direction. */
int hz_least_squares_null_space(const hz_least_squares *self, double *basis);

#endif
