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
    double *trial, *back, *tangents;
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

/* Two parameters that may move: the last two inputs. */
typedef struct {
    const hz_tape *slopes; /* the equations' derivatives by each */
    double units[2];
} hz_free_parameters;

/* Makes `detour` deflated steps, and then frees the parameters: the shortest Newton steps in the
 * joint space lead to the nearest sheet of roots. A pair of roots that exists only at other
 * parameters leaves a dip in the residual here, and deflated steps linger in it. So this finds an
 * isola from well outside it. True if it ends on a root, which may be of a known sheet. */
bool hz_find_sheet(const hz_homotopy *homotopy, hz_points known, int detour,
                   const hz_free_parameters *free, double *point);

bool hz_is_among(const hz_homotopy *homotopy, hz_points known, const double *point);

#endif
