/* What integrator.c, which steps, shares with integrator_equations.c, integrator_algebra.c,
 * switching.c, sliding.c and pulses.c. */
#ifndef HZ_NUMERIC_INTEGRATOR_STATE_H
#define HZ_NUMERIC_INTEGRATOR_STATE_H

#include "numeric/integrator.h"
#include "numeric/tolerances.h"

#include <cvode/cvode.h>

/* Surfaces held at once. The rates are evaluated on each of their 2^8 sides. */
enum { HZ_MAX_HELD = 8 };

/* How often a search inside one step may halve it: to 1e-12 of its length. */
enum { HZ_MAX_SCAN_DEPTH = 40 };

/* A switch on whose surface the solution moves. With h its left side less its right, the flow obeys
 * (d/dt + pull)^order h = 0. */
typedef struct {
    int number, order;
    double pull;
} hz_held;

/* What tells that a switch chatters. A turn is the time between a flip and the last but one. */
typedef struct {
    double flips[2], turn, longest_turn;
    int count;
} hz_flips;

struct hz_integrator {
    const hz_flow *flow;
    hz_integration settings;
    hz_arena arena;
    long steps_taken;
    int n, size;       /* the states; and those with their variations */
    int parameter;     /* that the last variation is by, or -1 */
    int idle_switches; /* how many in a row took no time */
    double time, last_switch, start_time;
    double peak;      /* of a pulse, where a step must end; or a time that is past */
    double *inputs;   /* of the tapes */
    double *slopes;   /* dx/dy, which is 0 for a per-capita state that is zero */
    bool *absent;     /* such states */
    double *rarities; /* by coordinate: the share of its unit to which a rare one's has shrunk */
    double *highest, *former; /* by state: its coordinate at most, and before the last step */
    double climb;             /* the inverse of the longest step that no logarithm overshoots */
    bool underflowed; /* a population of several compartments has become too rare to follow */
    double *units;    /* by state: the size that sets its absolute tolerance */
    double *entries, *arguments; /* room for the flow's Jacobian, and for its switches' sides */
    hz_held held[HZ_MAX_HELD];
    int holds;     /* how many of those */
    int *twins;    /* by switch: 1 + the number of a held one that it follows, negated if it is set
                      opposite; or 0 */
    double *steps; /* by switch: for a floor, the whole number that its argument last crossed */
    hz_flips *flips;     /* by switch */
    double longest_step; /* or 0 */
    double rounding;     /* of the last Jacobian's largest diagonal entry */
    bool restart;        /* CVODE must start afresh, as after a switch */
    SUNContext context;
    N_Vector y, work;
    SUNMatrix matrix;
    SUNLinearSolver solver;
    void *cvode;
};

/* For CVODE: a vector of the integrator's size, and the solver for Newton's matrix. NULL if memory
 * runs out. */
N_Vector hz_integrator_vector(const hz_integrator *self);
SUNLinearSolver hz_integrator_solver(hz_integrator *self);

/* CVODE's callbacks, whose `data` is the integrator. */
int hz_integrator_rates(sunrealtype time, N_Vector state, N_Vector change, void *data);
int hz_integrator_jacobian(sunrealtype time, N_Vector state, N_Vector change, SUNMatrix matrix,
                           void *data, N_Vector spare1, N_Vector spare2, N_Vector spare3);
int hz_integrator_weights(N_Vector state, N_Vector weights, void *data);

/* Fills the tapes' inputs from the integrated coordinates. */
void hz_integrator_load(const hz_integrator *self, double time, const double *y);

/* The coordinates' rates at the loaded point, with the switches as they are set. */
void hz_rates_as_set(const hz_integrator *self, double *rates);

/* Adds `weight` times the rates of the variations in y, with the switches as they are set. */
void hz_add_variation_rates(const hz_integrator *self, const double *y, double weight, double *out);

static inline double *hz_setting_of(const hz_integrator *self, long k)
{
    return &self->inputs[self->flow->system->inputs + k];
}

static inline bool hz_is_floor(const hz_integrator *self, long k)
{
    return self->flow->switches.items[k].op == HZ_OP_FLOOR;
}

/* A switch's gradient at the loaded point, by the integrated coordinates, time and the parameters.
 */
double *hz_gradient_now(const hz_integrator *self, const hz_sparse *gradient, hz_arena *arena);

/* Positive while the loaded arguments are on the switch's surface, but for drift. */
double hz_closeness(const hz_integrator *self, long k);

/* The rates as set, or Filippov's mixture of the sides while the solution slides. */
void hz_rates_now(const hz_integrator *self, double *rates);
void hz_variation_rates_now(const hz_integrator *self, const double *y, double *out);

/* The switch's place among the held ones, or -1. */
int hz_held_place(const hz_integrator *self, long k);

/* Two numbers for each held switch, which are positive while the slide lasts. */
void hz_slide_margins(const hz_integrator *self, double *margins);

/* Leaves each surface that no longer holds the solution; false if all do. */
bool hz_leave_surfaces(hz_integrator *self);

/* After switch k has flipped at this velocity: holds it if the flow turns straight back, and holds
 * all that chatter with it. False if that is needed and cannot be done. */
bool hz_enter_surfaces(hz_integrator *self, int k, const double *velocity);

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
