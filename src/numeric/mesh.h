/* Periodic piecewise polynomials on [0, 1], and the adaptation of their mesh.
 *
 * A profile holds n values at each of HZ_DEGREE equally spaced nodes in every interval; the node at
 * an interval's end is the next one's first. */
#ifndef HZ_NUMERIC_MESH_H
#define HZ_NUMERIC_MESH_H

#include "base/arena.h"

enum { HZ_DEGREE = 4 };

typedef struct {
    int n, intervals;
    double *breaks; /* intervals + 1 of them, from 0 to 1 */
    int *pins; /* by break: 1 + the number of the surface on which it lies, where the profile has a
                  kink; or 0 */
    const hz_arena *arena; /* owns the scratch */
} hz_mesh;

/* Uniform. */
hz_mesh hz_mesh_new(hz_arena *arena, int n, int intervals);

static inline int hz_mesh_nodes(const hz_mesh *mesh)
{
    return mesh->intervals * HZ_DEGREE;
}

static inline double hz_mesh_width(const hz_mesh *mesh, int interval)
{
    return mesh->breaks[interval + 1] - mesh->breaks[interval];
}

/* Node number k, from 0 to HZ_DEGREE, of an interval. */
static inline long hz_mesh_offset(const hz_mesh *mesh, int interval, int k)
{
    return k == HZ_DEGREE && interval + 1 == mesh->intervals
               ? 0
               : (long)(interval * HZ_DEGREE + k) * mesh->n;
}

double hz_mesh_place(const hz_mesh *mesh, int node);

/* The Lagrange polynomials of the nodes at x in [0, 1], and their derivatives unless NULL. */
void hz_lagrange(double x, double *values, double *slopes);

/* The sum of the interval's nodes with these weights. */
void hz_mesh_combine(const hz_mesh *mesh, const double *profile, int interval,
                     const double *weights, double *value);

/* The profile at any s, taken modulo 1. */
void hz_mesh_value(const hz_mesh *mesh, const double *profile, double s, double *value);
void hz_mesh_resample(const hz_mesh *from, const double *profile, const hz_mesh *to,
                      double *resampled);

/* Makes the break after so many intervals the origin. Each profile on the mesh must go along. */
void hz_mesh_rotate(const hz_mesh *mesh, int intervals);
void hz_mesh_rotate_profile(const hz_mesh *mesh, int intervals, double *profile);

/* The largest interpolation error, estimated from the jumps of the highest derivative. If `adapted`
 * is given, its breaks are set so that all its intervals would have the same error, and the result
 * is for that mesh. */
double hz_mesh_error(const hz_mesh *mesh, const double *profile, const hz_mesh *adapted);

#endif
