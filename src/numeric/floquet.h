/* The eigenvalues of a long product of matrices, each to its own relative accuracy. The product is
 * never formed: that would lose every multiplier below 1e-16 of the largest. */
#ifndef HZ_NUMERIC_FLOQUET_H
#define HZ_NUMERIC_FLOQUET_H

#include "numeric/spectrum.h"

/* `factors` holds `count` n by n matrices, the first to act first. The results are the logarithms
 * of the eigenvalues, sorted, with no error set. */
void hz_product_spectrum(hz_arena *scratch, int n, int count, const double *factors,
                         hz_eigenvalue *logarithms);

#endif
