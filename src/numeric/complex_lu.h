/* Small complex matrices, which are inverted too often for a call of LAPACK to pay. */
#ifndef HZ_NUMERIC_COMPLEX_LU_H
#define HZ_NUMERIC_COMPLEX_LU_H

#include "numeric/linear.h"

/* Destroys the matrix. Returns the determinant over its modulus, or 0 if that is zero. */
hz_complex hz_complex_invert(int n, hz_complex *matrix, hz_complex *inverse);

#endif
