/* The period of a run that nearly repeats.
 *
 * With x* the run's last point, d its last step and S_i the span of state i,
 *
 *     height(x) = sum_i d_i (x_i - x*_i) / S_i^2,      miss(x) = max_i |x_i - x*_i| / S_i.
 *
 * The section is height = 0. An upward crossing with a small miss gives the period, which the
 * secant method refines. */
#ifndef HZ_ANALYSIS_RECURRENCE_H
#define HZ_ANALYSIS_RECURRENCE_H

#include "analysis/dynamics/omega_limit.h"
#include "numeric/runge_kutta.h"

/* An orbit that swings over less than this share of the spans is taken for an equilibrium. */
#define HZ_LEAST_SWING 0.05

typedef struct {
    const hz_dynamics *dynamics;
    int n, inputs, count;
    const double *points, *last;
    const double *sizes; /* 0 for a state that is absent */
    bool backward;
    hz_arena scratch;
    double *spans;  /* by state: how far it swings in the run */
    double *normal; /* of the section through the last point */
    int first;      /* the step at which the last period begins */
    double period;
    int steps;                 /* since the last restart */
    hz_integrator *integrator; /* or else: */
    hz_runge_kutta *turn;      /* which remembers its steps, and so is never restarted */
} hz_recurrence;

static inline const double *hz_step_point(const hz_recurrence *run, int step)
{
    return run->points + (long)step * run->inputs;
}

/* The caller sets the fields up to `scratch`, and at the end frees that and the integrator. False
 * if the run has no close return. */
bool hz_find_return(hz_recurrence *run, bool explicit_steps);

/* Takes a shorter return, from a point near the last one. False if memory runs out. */
bool hz_move_return(hz_recurrence *run, const double *point, double period);

/* Refines the period by the secant method. Returns by how much the orbit fails to close. */
double hz_refine_period(hz_recurrence *run);

double hz_miss(const hz_recurrence *run, const double *point);

/* The factor by which a lenient search widens its tests of nearness. */
double hz_leniency(const hz_recurrence *run);

/* An accurate turn from the last point, read at times that rise after each restart. */
void hz_restart_turn(hz_recurrence *run);
void hz_advance_turn(hz_recurrence *run, double time, double *point);
bool hz_turn_has_steps(const hz_recurrence *run);

#endif
