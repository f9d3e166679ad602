/* Roots of a square system from other roots: at nearby parameters by following them, and at the
 * same parameters by deflation. Nothing here is proved; hz_newton_certify does that. */
#ifndef HZ_NUMERIC_HOMOTOPY_H
#define HZ_NUMERIC_HOMOTOPY_H

#include "numeric/newton.h"

/* A workspace for one thread. Points have equations->inputs entries. */
typedef struct {
    const hz_equations *equations;
    const double *typical; /* by input: a size of that unknown, above zero */
    hz_lu lu;
    double *units, *step, *check; /* by unknown; steps are in those units */
    double *trial;
} hz_homotopy;

typedef HZ_LIST(const double *) hz_points;

hz_homotopy hz_homotopy_new(hz_arena *arena, const hz_equations *equations, const double *typical);

/* Moves the inputs that are not unknowns along a straight line to those of `target`, and the root
 * with them. It does not leap to another root, so it is false at a fold; the point is then the last
 * that was reached. */
bool hz_follow_root(const hz_homotopy *homotopy, const double *target, double *point);

/* Newton's method, kept away from the known roots. */
bool hz_find_other_root(const hz_homotopy *homotopy, hz_points known, double *point);

/* The same from beside `root`, which is one of the known: it finds the root that this would meet in
 * a fold or a crossing, if one is near. `side` is 1 or -1. */
bool hz_find_partner(const hz_homotopy *homotopy, hz_points known, const double *root, int side,
                     double *point);

bool hz_is_among(const hz_homotopy *homotopy, hz_points known, const double *point);

#endif
