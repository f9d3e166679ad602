/* The roots of det D(z) = 0, where D(z) = z I - sum_k A_k exp(-z tau_k). */
#ifndef HZ_NUMERIC_CHARACTERISTIC_H
#define HZ_NUMERIC_CHARACTERISTIC_H

#include "base/vector.h"
#include "numeric/spectrum.h"

typedef struct {
    int n, terms;
    const double *delays;        /* the first is 0, and some other is positive */
    const hz_interval *matrices; /* one after another, by rows */
} hz_delay_matrix;

typedef HZ_LIST(hz_eigenvalue) hz_eigenvalues;

/* How many lie to the right of Re z = line; -1 if one is too near to it, or there are too many to
 * count. That is some thousands if `hasty`, and otherwise millions. */
int hz_count_roots(hz_arena *scratch, const hz_delay_matrix *self, double line, bool hasty);

/* Appends those to the right of a line, and returns it; NaN if some were not found. It lies left
 * of the axis by `depth` over the longest delay, or less if there would be hundreds. */
double hz_rightmost_roots(hz_arena *arena, const hz_delay_matrix *self, double depth,
                          hz_eigenvalues *roots);

#endif
