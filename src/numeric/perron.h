/* Reproduction numbers, in intervals. */
#ifndef HZ_NUMERIC_PERRON_H
#define HZ_NUMERIC_PERRON_H

#include "base/arena.h"
#include "model/interval.h"

/* Encloses the spectral radius of F V^-1, for matrices of order n by rows. It is the whole line
 * unless surely F >= 0 and V is a non-singular M-matrix. A single F may be negative, and F/V with
 * it. */
hz_interval hz_reproduction_number(const hz_arena *owner, int n, const hz_interval *f,
                                   const hz_interval *v);

#endif
