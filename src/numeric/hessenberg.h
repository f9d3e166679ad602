/* What Arnoldi's method asks of an upper Hessenberg matrix: the eigenvalues, and the last entry of
 * some eigenvectors. LAPACK's drivers spend most of their time on the rest of the vectors. */
#ifndef HZ_NUMERIC_HESSENBERG_H
#define HZ_NUMERIC_HESSENBERG_H

#include "numeric/linear.h"

/* The matrix is by rows. The second of a conjugate pair follows the first. False if the matrix is
 * not finite, or the iteration fails. */
bool hz_hessenberg_values(const hz_arena *owner, int n, const double *matrix, hz_complex *values);

/* The modulus of the last entry of the unit eigenvector. `work` has room for n (n + 1) numbers. */
double hz_hessenberg_last_entry(int n, const double *matrix, hz_complex value, hz_complex *work);

#endif
