/* A family of cycles on one mesh size, as a client of the continuer. */
#ifndef HZ_ANALYSIS_CYCLE_PROBLEM_H
#define HZ_ANALYSIS_CYCLE_PROBLEM_H

#include "analysis/bifurcation/branch.h"
#include "analysis/dynamics/cycle.h"

/* The first stops are the two ends of the range. */
enum { HZ_STOP_SHRUNK = HZ_RANGE_STOPS, HZ_CYCLE_STOPS };

/* A limit of work, which a cascade of doublings would otherwise pass. */
enum { HZ_MAX_CYCLE_UNKNOWNS = 30000 };

/* The distance of a family's first cycle from its parent, in the chart. The linear guess must hold
 * there, yet Newton's matrix is singular at the parent itself. */
#define HZ_BIRTH_SIZE 2e-3

/* The tests after the stops are the `at` values, then the multipliers, then two guards: one whose
 * sign changes at each doubling, and the speed. A cycle's "deviation" is its departure from its
 * mean or, if it was born by doubling, from itself half a period later. The family stops where that
 * shrinks back to nothing. */
typedef struct {
    hz_curve_problem problem;
    const hz_cycle_chart *chart;
    const hz_transect *line;
    bool doubled;
    hz_collocation scheme;
    hz_mesh spare;
    double *weights, *deviation;
    hz_eigenvalue *logarithms; /* of the cycle last tested */
    double tested[3];          /* its first unknown, ln T and p */
    bool bare;                 /* the multipliers are not wanted */
    void *client;              /* for its `visit` */
} hz_cycle_problem;

/* An uncorrected cycle, and the direction in which to follow it. */
typedef struct {
    hz_cycle_problem *cycles;
    double *z, *direction;
} hz_cycle_start;

/* All zero, on a uniform mesh. NULL if the chart is, or memory runs out. */
hz_cycle_start *hz_cycle_start_new(hz_arena *arena, const hz_cycle_chart *chart,
                                   const hz_transect *line, bool doubled, int intervals);

/* The same cycle and direction on an adapted mesh of so many intervals. A state that has outgrown
 * its unit gets a new one. */
hz_cycle_start *hz_cycle_restart(hz_arena *arena, const hz_cycle_problem *cycles,
                                 const hz_waypoint *from, int intervals);

/* From a `share` of an orbit that came from a mesh, with the parameter as its direction. */
hz_cycle_start *hz_cycle_start_on(hz_arena *arena, const hz_cycle_plan *plan,
                                  const hz_transect *line, const hz_orbit *orbit, double share,
                                  bool doubled);

/* Whether some state needs such a unit. */
bool hz_cycle_outgrows(const hz_cycle_problem *cycles, const double *z);

/* Whether the error calls for more intervals, and the limit on the unknowns allows them. */
bool hz_cycle_needs_finer_mesh(const hz_cycle_problem *cycles, const double *z);

/* Takes z as the reference for the phase, the deviation and the weights, then corrects it. */
bool hz_cycle_problem_start(hz_cycle_problem *cycles, double *z, const double *direction,
                            double *tangent);

/* From a corrected cycle, while the period grows and until ln T has reached `goal`. */
hz_path hz_cycle_stretch(hz_cycle_problem *cycles, hz_arena *arena, const double *z,
                         const double *tangent, double goal, double first_step);

const hz_eigenvalue *hz_cycle_problem_multipliers(hz_cycle_problem *cycles, const double *z);

#endif
