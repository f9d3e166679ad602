/* The rightmost eigenvalues of a large banded matrix, by shift-and-invert Arnoldi. The shift lies
 * right of the whole spectrum, so the stiff modes of diffusion cost nothing. */
#ifndef HZ_NUMERIC_ARNOLDI_H
#define HZ_NUMERIC_ARNOLDI_H

#include "numeric/band.h"
#include "numeric/spectrum.h"

/* `count` of them, sorted. The unknowns repeat with period `fields`; the matrix is rescaled. */
void hz_rightmost(hz_arena *scratch, const hz_band *matrix, int fields, int count,
                  hz_eigenvalue *values);

#endif
