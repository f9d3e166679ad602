/* Dense linear algebra, by LAPACK. Matrices are stored by rows. */
#ifndef HZ_NUMERIC_LINEAR_H
#define HZ_NUMERIC_LINEAR_H

#include "base/arena.h"

#include <complex.h>
#include <math.h>

typedef double complex hz_complex;

/* From 1 to sqrt 2 times the modulus, and much cheaper. */
static inline double hz_taxicab(hz_complex z)
{
    return fabs(creal(z)) + fabs(cimag(z));
}

/* The factor that equilibrates a row with this largest entry; 1 if the reciprocal could overflow.
 */
static inline double hz_row_scale(double largest)
{
    const double least = 1e-300;
    return largest > least ? 1 / largest : 1;
}

/* Rows are equilibrated first, so the pivots do not depend on the equations' units. */
typedef struct {
    int n;
    double *factors, *row_scales;
    int *pivots;
} hz_lu;

hz_lu hz_lu_new(hz_arena *arena, int n);

/* False if the matrix is singular or not finite. A zero pivot is replaced by a tiny one, so that
 * solves then still point along the null vector. `matrix` may be lu->factors. */
bool hz_lu_factor(const hz_lu *lu, const double *matrix);
void hz_lu_solve(const hz_lu *lu, double *right);
void hz_lu_invert(const hz_lu *lu, double *inverse);

/* A real number as sign * exp(log), for determinants that would overflow. */
typedef struct {
    int sign;
    double log;
} hz_wide;

hz_wide hz_lu_determinant(const hz_lu *lu);

/* Its sign alone, which needs no logarithms. */
int hz_lu_sign(const hz_lu *lu);

/* Singular values, descending, and the singular vectors as rows of `left` and `right`. */
bool hz_svd(const hz_arena *owner, int n, const double *matrix, double *values, double *left,
            double *right);

/* Row k of `right` is q with A q = values[k] q; row k of `left` is p with p^T A = values[k] p^T.
 * Both are NULL or neither. `scales`, unless NULL, receives the diagonal D that balances A as
 * D^-1 A D. */
bool hz_eigen(const hz_arena *owner, int n, const double *matrix, hz_complex *values,
              hz_complex *left, hz_complex *right, double *scales);

/* y = A x */
void hz_multiply(int rows, int columns, const double *matrix, const double *x, double *y);

/* Of a Jacobian, in a norm that no scaling of the states can change. */
double hz_fastest_rate(long n, const double *a);

/* Of two square matrices. */
void hz_matrix_product(long n, const double *restrict a, const double *restrict b,
                       double *restrict product);

#endif
