/* All the eigenvalues of a large irreducible matrix with few entries, as spectrum.h gives them. */
#ifndef HZ_NUMERIC_SPARSE_SPECTRUM_H
#define HZ_NUMERIC_SPARSE_SPECTRUM_H

#include "model/pattern.h"
#include "numeric/spectrum.h"

/* Unsorted. The values are NaN where the matrix is not finite. */
void hz_sparse_spectrum(const hz_arena *owner, const hz_pattern *pattern,
                        const hz_interval *entries, hz_eigenvalue *values);

#endif
