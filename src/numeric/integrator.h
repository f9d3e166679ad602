/* Integration of a flow, by SUNDIALS CVODE with the exact Jacobian. One integrator serves one
 * thread, and the caller owns the loop. */
#ifndef HZ_NUMERIC_INTEGRATOR_H
#define HZ_NUMERIC_INTEGRATOR_H

#include "numeric/flow.h"

typedef struct hz_integrator hz_integrator;

typedef struct {
    double tolerance; /* relative */
    bool stiff;       /* BDF; otherwise Adams, which is the more accurate */
    bool backward;    /* an autonomous flow with its rates negated */
    bool variations;  /* also the derivatives by the starting point and by one parameter */
} hz_integration;

typedef enum {
    HZ_STEPPED,
    HZ_SWITCHED, /* the step ended on a switch */
    HZ_ARRIVED,
    HZ_BLOWN_UP,
    HZ_DIED_OUT, /* a non-negative state reached zero and would pass it */
    HZ_SLIDING,  /* it is caught on switching surfaces in a way that is not followed */
    HZ_BROKEN_DOWN
} hz_progress;

/* NULL if memory runs out, which fails the system. */
hz_integrator *hz_integrator_new(const hz_flow *flow, hz_integration settings);
void hz_integrator_free(hz_integrator *self);

/* From a point's states, time and parameters. No step is longer than `longest_step`, unless that
 * is 0. `parameter` is the one to vary by, or -1. */
bool hz_integrator_start(hz_integrator *self, const double *point, double longest_step,
                         int parameter);

/* After a start: the variation by this coordinate stays zero, and so costs no steps. */
void hz_integrator_drop_variation(hz_integrator *self, int column);

/* Tightens the absolute tolerances to those of a run that starts with states of these sizes. */
void hz_integrator_rescale(hz_integrator *self, const double *sizes);

/* One step, not past `until`. */
hz_progress hz_integrator_step(hz_integrator *self, double until);

/* Steps until it has arrived, failed, or taken `most_steps`. */
hz_progress hz_integrator_run(hz_integrator *self, double until, int most_steps);

double hz_integrator_time(const hz_integrator *self);

/* Whether a population has been lost below the doubles, so that its return would be missed. */
bool hz_integrator_underflowed(const hz_integrator *self);

/* The number of steps since the last call. */
long hz_integrator_take_count(hz_integrator *self);

/* The point at a time within the last step. */
void hz_integrator_point(const hz_integrator *self, double time, double *point);

/* The integrated coordinates: ln x for a per-capita state, x otherwise. For a per-capita state
 * that is zero, the integral of its invasion rate. */
const double *hz_integrator_coordinates(const hz_integrator *self);

/* Their derivatives by starting coordinate number `column`, or by the parameter for column n. */
const double *hz_integrator_variation(const hz_integrator *self, int column);

/* The coordinates' rates of change now. */
void hz_integrator_velocity(const hz_integrator *self, double *velocity);

#endif
