/* The rightmost eigenvalues of a large banded matrix, by shift-and-invert Arnoldi.
 *
 * Shifts lie right of the whole spectrum, so the stiff modes of diffusion cost nothing. But a shift
 * finds the eigenvalues nearest to it, and a fast oscillation is far from a real one. So further
 * shifts climb the strip to which Bendixson's theorem confines the imaginary parts. */
#ifndef HZ_NUMERIC_ARNOLDI_H
#define HZ_NUMERIC_ARNOLDI_H

#include "numeric/band.h"
#include "numeric/spectrum.h"

/* `count` of them, sorted. The unknowns repeat with period `fields`; the matrix is rescaled.
 * Returns the real part to the right of which none is missing. Where that does not reach the axis
 * and none is seen to be unstable, the last is NaN, so that no verdict follows. */
double hz_rightmost(hz_arena *scratch, const hz_band *matrix, int fields, int count,
                    hz_eigenvalue *values);

#endif
