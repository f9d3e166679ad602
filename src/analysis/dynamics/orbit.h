/* A periodic orbit, as samples along one period with the weights of a quadrature rule. */
#ifndef HZ_ANALYSIS_ORBIT_H
#define HZ_ANALYSIS_ORBIT_H

#include "numeric/flow.h"
#include "numeric/spectrum.h"

typedef struct hz_orbit {
    double period;
    int inputs, time;   /* the size of a point, and the place of time in it */
    hz_doubles points;  /* `inputs` numbers for each sample; the last repeats the first */
    hz_doubles weights; /* they sum to 1 */
    int density;        /* the samples in each interval of its mesh, if it came from one */
    bool discrete;      /* there is nothing between the samples */
    int order;
    hz_eigenvalue *logarithms; /* of the multipliers, largest first */
    int unstable;
    bool marginal;
} hz_orbit;

static inline const double *hz_orbit_point(const hz_orbit *orbit, int sample)
{
    return orbit->points.items + (long)sample * orbit->inputs;
}

hz_orbit hz_copy_orbit(hz_arena *arena, hz_orbit orbit);

typedef struct {
    double min, max, mean;
} hz_extent;

/* Of a tape's first output, or of a state if `tape` is NULL. */
hz_extent hz_orbit_extent(const hz_orbit *orbit, const hz_tape *tape, int state);

/* Copies and sorts the multipliers' logarithms, and counts the unstable ones. */
void hz_orbit_set_multipliers(hz_orbit *orbit, hz_arena *arena, int order,
                              const hz_eigenvalue *logarithms);

/* Samples a forced orbit from its point at t = 0, with about `samples` points. The Floquet
 * exponents are per unit of time. */
hz_orbit hz_forced_orbit(const hz_flow *flow, hz_arena *arena, const double *point, int multiple,
                         int samples, int order, const hz_eigenvalue *exponents);

/* The weight of point k in Boole's rule on `count` equal steps of a unit interval. */
double hz_boole_weight(int k, int count);

#endif
