/* Eigenvalues of a matrix known only to within intervals, each with an estimate of its error. */
#ifndef HZ_NUMERIC_SPECTRUM_H
#define HZ_NUMERIC_SPECTRUM_H

#include "base/arena.h"
#include "model/interval.h"

#include <complex.h>

typedef struct {
    double re, im, error;
} hz_eigenvalue;

/* Unsorted. The values are NaN where the matrix is not finite. */
void hz_spectrum(hz_arena *scratch, int n, const hz_interval *matrix, hz_eigenvalue *values);

/* Real part descending, then imaginary part; NaN last. */
void hz_sort_spectrum(int n, hz_eigenvalue *values);

/* The Floquet multiplier of an exponent; exactly real if it is 1 or -1 in direction, and 0 below
 * the normal doubles. */
double complex hz_multiplier(hz_eigenvalue exponent, double period);

/* The logarithm of the multiplier 1 + change, with an error that keeps its side of the unit circle.
 */
hz_eigenvalue hz_exponent_of_step(hz_eigenvalue change);

/* The sign of the real part where it exceeds the error, otherwise 0. */
static inline int hz_side(hz_eigenvalue value)
{
    return (value.re > value.error) - (value.re < -value.error);
}

#endif
