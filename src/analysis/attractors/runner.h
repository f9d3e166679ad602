/* A long run, step by step: explicit while that serves, and by the integrator from there on. */
#ifndef HZ_ANALYSIS_RUNNER_H
#define HZ_ANALYSIS_RUNNER_H

#include "numeric/integrator.h"
#include "numeric/runge_kutta.h"
#include "numeric/solver.h"

typedef struct {
    const hz_flow *flow;
    hz_runge_kutta *stepper;
    hz_integrator *integrator;
    hz_solver *solver; /* in place of both, for a model that is no ODE */
    double period;     /* of the forcing, or 0 */
    int periods;       /* that are complete */
    int steps;
    int abandoned; /* those that were explicit, once that has failed; a stiff run gains little by
                      them */
    double bound;  /* on the states, beyond which the run stops */
    double *point; /* at the end of the last step */
    double before; /* the time at its start */
    bool marked;   /* the point is one of a sparse sample; with forcing, it ends a period */
} hz_runner;

/* From time 0. Free it whatever happens. */
hz_runner hz_runner_start(const hz_flow *flow, hz_arena *arena, const double *start);
void hz_runner_free(hz_runner *self);

/* False if the run cannot go on. */
bool hz_runner_step(hz_runner *self);

/* At a time within the last step. */
void hz_runner_point(const hz_runner *self, double time, double *point);

/* Runs on to the next mark, and makes that a start. A population that has underflowed is kept
 * positive, since it is not absent. */
void hz_runner_hand_over(hz_runner *self, double *start);

#endif
