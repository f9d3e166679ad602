/* An explicit run of a small, smooth, autonomous flow. Where the flow is not stiff it is many times
 * cheaper than the integrator. It diagnoses nothing: at any difficulty it gives up, and the caller
 * starts again with the integrator. */
#ifndef HZ_NUMERIC_RUNGE_KUTTA_H
#define HZ_NUMERIC_RUNGE_KUTTA_H

#include "numeric/flow.h"

typedef struct hz_runge_kutta hz_runge_kutta;

bool hz_runge_kutta_applies(const hz_flow *flow);

/* From a point's states, time and parameters. NULL if memory runs out. */
hz_runge_kutta *hz_runge_kutta_new(hz_arena *arena, const hz_flow *flow, const double *start,
                                   double tolerance, bool backward);

/* False if it has given up. */
bool hz_runge_kutta_step(hz_runge_kutta *self);

double hz_runge_kutta_time(const hz_runge_kutta *self);

/* The point at any time within the steps that it remembers, of which there must be one. */
void hz_runge_kutta_point(const hz_runge_kutta *self, double time, double *point);

/* Forgets the steps so far. */
void hz_runge_kutta_forget(hz_runge_kutta *self);

#endif
