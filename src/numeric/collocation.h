/* Periodic orbits of y' = f(y, p) by orthogonal collocation at four Gauss points an interval.
 *
 * The unknowns are a profile on the mesh, ln T and p. The equations are the collocation
 * conditions, the integral phase condition, and one more row that the caller gives. */
#ifndef HZ_NUMERIC_COLLOCATION_H
#define HZ_NUMERIC_COLLOCATION_H

#include "numeric/mesh.h"

#include <math.h>

typedef struct hz_field hz_field;

/* A client has this as its first member. */
struct hz_field {
    int n;
    /* f, then its Jacobian by rows, then its derivative by p: n (n + 2) numbers. */
    void (*evaluate)(const hz_field *self, const double *y, double p, double *out);
    const bool *transverse; /* by state: it is zero all round the cycle */
    int surfaces;           /* on which f has a kink or a jump */
    /* For each of those its function h, the gradient, and the derivative by p: n + 2 numbers. */
    void (*locate)(const hz_field *self, const double *y, double p, double *out);
};

typedef struct {
    const hz_field *field;
    hz_mesh mesh;
    double *phase; /* the phase condition's row; it fixes the phase against a reference profile */
    double *front, *pivots;
    long *work; /* counts the intervals that are solved or crossed */
    double values[HZ_DEGREE][HZ_DEGREE + 1],
        slopes[HZ_DEGREE][HZ_DEGREE + 1]; /* at the Gauss points */
} hz_collocation;

hz_collocation hz_collocation_new(hz_arena *arena, const hz_field *field, int intervals);

static inline int hz_collocation_size(const hz_collocation *scheme)
{
    return hz_mesh_nodes(&scheme->mesh) * scheme->mesh.n + 2;
}

static inline double hz_collocation_period(const hz_collocation *scheme, const double *z)
{
    return exp(z[hz_collocation_size(scheme) - 2]);
}

void hz_collocation_set_phase(const hz_collocation *scheme, const double *reference);

/* Newton's step and the tangent, as hz_curve_problem's `linearise` defines them, on the mesh as it
 * stands. `load`, unless NULL, takes the place of the residual: n numbers for each Gauss point. */
bool hz_collocation_solve(const hz_collocation *scheme, const double *z, const double *row,
                          const double *load, double *step, double *tangent);

/* f and its derivatives, at a fraction of an interval. */
void hz_collocation_field(const hz_collocation *scheme, const double *z, int interval, double x,
                          double *f);

extern const double HZ_GAUSS_POINTS[HZ_DEGREE], HZ_GAUSS_WEIGHTS[HZ_DEGREE];

/* The n by n matrix that carries a small displacement between two fractions of an interval. What
 * the transverse states do to the others is left out, since no multiplier depends on it. */
void hz_collocation_transfer(const hz_collocation *scheme, const double *z, int interval,
                             double from, double to, double *matrix);

#endif
