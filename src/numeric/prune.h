/* All the roots of a square system in a box that may be unbounded, by interval branch and prune. */
#ifndef HZ_NUMERIC_PRUNE_H
#define HZ_NUMERIC_PRUNE_H

#include "numeric/newton.h"
#include "numeric/roots.h"

enum { HZ_MAX_PRUNED_SIZE = 16 }; /* larger systems get only scattered starts */

typedef struct {
    hz_equations equations;
    hz_tape constraints; /* functions that must be zero, then some that must not be negative */
    int equalities;
    bool affine; /* then one simple root is all there is */
    bool smooth; /* Krawczyk's test needs continuous equations */
} hz_prune_problem;

/* After `effort` instructions, the boxes left are tried by Newton, as is `guess`. */
hz_roots hz_prune(hz_arena *arena, const hz_prune_problem *problem, const hz_interval *bounds,
                  const double *guess, long effort);

/* A search stops here and is incomplete, since a periodic rate has roots without end. */
enum { HZ_MAX_ROOTS = 200 };

#endif
