/* A system prepared for integration. It is read-only, so threads share it.
 *
 * A population whose rate has itself as a factor is integrated as its logarithm: it stays positive,
 * and keeps its digits near extinction. Compartments that vanish only together, as the exposed and
 * the infectious do, are found so that they can keep theirs too. Every comparison and floor in the
 * rates is a switch that the integrator holds fixed, stops at, and flips, so no step crosses a
 * kink. */
#ifndef HZ_NUMERIC_FLOW_H
#define HZ_NUMERIC_FLOW_H

#include "model/sparse.h"
#include "model/system.h"

typedef struct {
    hz_op op;                 /* a floor, or a comparison, whose setting is its truth */
    hz_sparse gradient;       /* of its argument, by the system's inputs */
    bool of_states;           /* a state decides it, so the flow may slide there */
    bool has_speed;           /* false beyond the first few dozen switches */
    hz_sparse speed_gradient; /* of the argument's rate of change */
} hz_switch;

typedef struct {
    const hz_system *system;
    int inputs;       /* the system's, then the switches' settings */
    bool *per_capita; /* by state: `rates` gives its rate divided by itself */
    int *leaders;     /* by state: the first of the compartments with which it vanishes, or -1 */
    bool autonomous, states_switch; /* the latter if some switch depends on a state */
    hz_tape rates, period, init;
    hz_sparse jacobian;
    hz_tape *by_parameter;       /* the rates and the period, by each varying parameter */
    HZ_LIST(hz_switch) switches; /* inner ones first */
    hz_tape arguments; /* two for each switch: its two sides, or a floor's argument and 0 */
    double *paces;     /* by state: its rate if that is a constant, which makes it a clock; or 0 */
    hz_tape forcings;  /* the parts of the rates that may hold a pulse in time */
} hz_flow;

hz_flow hz_flow_compile(hz_system *system);

/* 0 for a model with none. */
double hz_flow_period(const hz_flow *flow, const double *point);

/* The point with these parameters and the states of `init`. */
void hz_flow_start(const hz_flow *flow, const double *parameters, double *point);

#endif
