/* Whether a run has been caught by an equilibrium.
 *
 * Nearness alone cannot tell: a saddle is passed as closely as one likes, and a state that is zero
 * has no scale. The equilibrium must attract in every direction in which the run is not exactly
 * zero, and the run must be where the linearisation holds. */
#ifndef HZ_ANALYSIS_ATTRACTION_H
#define HZ_ANALYSIS_ATTRACTION_H

#include "analysis/dynamics/omega_limit.h"

/* How far a run has come. */
typedef struct {
    const double *point;
    const double *sizes; /* the largest that each state has been; 0 for one that is absent */
    bool backward;
} hz_run_state;

/* The listed equilibrium that has caught it, or NULL. *firmly is false if a neutral direction
 * leaves that in doubt. */
const hz_equilibrium *hz_reached(const hz_dynamics *dynamics, const hz_equilibrium_set *set,
                                 hz_run_state run, bool *firmly);

/* For a run that has stopped at no listed point: whether a state that is present would grow. */
bool hz_is_invadable(const hz_dynamics *dynamics, hz_run_state run);

/* Relative to each of the n coordinates; one that is zero takes the run's size or its least level,
 * whichever is less. */
bool hz_run_is_near(int n, const hz_equilibrium_set *set, const hz_equilibrium *equilibrium,
                    hz_run_state run, double tolerance);

/* Whether every state that is zero on the problem's face is absent from a run of these sizes. */
bool hz_has_no_invaders(const hz_steady_problem *steady, const double *sizes);

/* The least size, other than zero, that the state has at any listed equilibrium; or infinity. */
double hz_least_level(const hz_equilibrium_set *set, int state);

#endif
