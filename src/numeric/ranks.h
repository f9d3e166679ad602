/* Latin hypercubes, and partial rank correlations. Samples are stored variable after variable. */
#ifndef HZ_NUMERIC_RANKS_H
#define HZ_NUMERIC_RANKS_H

#include "base/arena.h"
#include "model/interval.h"

#include <stdint.h>

/* One side of a hypercube: a point in each of n equal parts of [0, 1), in random order. */
void hz_stratified_sample(int n, uint64_t *seed, double *points);

/* From 0. Values that overlap the least of a run are tied, and share their mean rank. */
void hz_rank(const hz_arena *owner, int n, const hz_interval *values, double *ranks);

/* The correlation of each of k inputs with the output, which follows them, once the other inputs
 * are regressed out of both. It is 0 for an input if the others leave nothing to explain. The n
 * samples of each are overwritten. False if the output is constant, or the inputs are dependent. */
bool hz_partial_correlations(const hz_arena *owner, int n, int k, double *samples,
                             double *correlations);

/* The two-sided p-value of a correlation, by Student's t with these degrees of freedom. */
double hz_correlation_p_value(double r, int freedom);

#endif
