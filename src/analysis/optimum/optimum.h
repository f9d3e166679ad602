/* The best steady state along a control parameter. */
#ifndef HZ_ANALYSIS_OPTIMUM_H
#define HZ_ANALYSIS_OPTIMUM_H

#include "analysis/bifurcation/sweep.h"
#include "analysis/dynamics/trajectory.h"
#include "analysis/optimum/objective.h"

typedef enum {
    HZ_INTERIOR,
    HZ_LOWER_BOUND,
    HZ_UPPER_BOUND,
    HZ_EDGE /* of stability or of existence: the value is approached, and not kept */
} hz_position;

typedef struct {
    double p, value;
    const double *point, *shadow;
    const char *name;
    hz_position position;
    bool stable;
} hz_candidate;

typedef HZ_LIST(hz_candidate) hz_candidates;

/* The way from `init` to the optimum, where the control enters linearly. */
typedef struct {
    int stock;                         /* the state that the control steers */
    hz_trajectory path;                /* its points' parameter is the control */
    double switch_time;                /* when the control leaves its bound, or NaN */
    double value;                      /* discounted, over the infinite horizon */
    double constant_p, constant_value; /* the best constant control from the same start */
} hz_approach;

/* It points into itself. */
typedef struct {
    hz_sweep sweep;
    const char *formula;
    hz_objective objective;
    hz_candidates optima; /* the best first */
    hz_candidates zeros;  /* the stable points at which the objective changes sign */
    hz_approach approach;
} hz_optimum;

/* With no discount (0), over the stable equilibria. Free result->sweep whatever the status. */
hz_status hz_optimize(hz_optimum *result, const hz_model *model, const hz_axis *axis,
                      const char *formula, double discount, hz_error *error);

/* The bang-singular approach (approach.c). */
hz_status hz_plan_approach(hz_optimum *result, double until, hz_error *error);

#endif
