/* What integrator.c, which steps, shares with switching.c and pulses.c, which check its steps. */
#ifndef HZ_NUMERIC_INTEGRATOR_STATE_H
#define HZ_NUMERIC_INTEGRATOR_STATE_H

#include "numeric/integrator.h"
#include <cvode/cvode.h>

struct hz_integrator {
    const hz_flow *flow;
    hz_integration settings;
    hz_arena arena;
    int n, size, parameter, idle_switches;
    double time, last_switch, start_time;
    double peak;    /* of a pulse, where a step must end; or a time that is past */
    double *inputs; /* of the tapes */
    double *slopes; /* dx/dy, which is 0 for a per-capita state that is zero */
    bool *absent;   /* such states */
    double *units, *entries, *arguments;
    int sliding;  /* the switch on whose surface the solution moves, or -1 */
    int *twins;   /* by switch: 1 or -1 if it slides along, set like that one or opposite to it */
    bool restart; /* the last step ended on a switch */
    SUNContext context;
    N_Vector y, work;
    SUNMatrix matrix;
    SUNLinearSolver solver;
    void *cvode;
};

/* Fills the tapes' inputs from the integrated coordinates. */
void hz_integrator_load(const hz_integrator *self, double time, const double *y);

/* The coordinates' rates at the loaded point, with the switches as they are set. */
void hz_rates_as_set(const hz_integrator *self, double *rates);

/* The same, but Filippov's combination of the two sides while the solution slides. */
void hz_rates_now(const hz_integrator *self, double *rates);

/* For CVODE: two functions for each switch, and one for the domain, positive while all is well. */
int hz_switch_functions(sunrealtype time, N_Vector state, sunrealtype *out, void *data);

/* Sets every switch that is wrong, or all, inner ones first. Returns the first of them, or -1. */
int hz_set_switches(const hz_integrator *self, bool all);

/* CVODE sees only a change of sign between the ends of a step. This looks inside the step from
 * `start`, and goes back to the first switch that it passed over; false if there is none. */
bool hz_rewind_to_missed_switch(hz_integrator *self, double start);

/* A time near the peak of a pulse in the forcing that the step from `start` passed over, or NaN. */
double hz_missed_pulse(const hz_integrator *self, double start);

hz_progress hz_cross_switch(hz_integrator *self);

#endif
