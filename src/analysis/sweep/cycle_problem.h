/* A family of cycles on one mesh size, as a client of the continuer. */
#ifndef HZ_ANALYSIS_CYCLE_PROBLEM_H
#define HZ_ANALYSIS_CYCLE_PROBLEM_H

#include "analysis/bifurcation/branch.h"
#include "analysis/dynamics/cycle.h"

/* The first stops are the two ends of the range. */
enum { HZ_STOP_SHRUNK = 2, HZ_CYCLE_STOPS };

#define HZ_BIRTH_SIZE 2e-3

/* The tests after the stops are the `at` values, then the multipliers. A cycle's "deviation" is its
 * departure from its mean or, if it was born by doubling, from itself half a period later. The
 * family stops where that shrinks back to nothing. */
typedef struct {
    hz_curve_problem problem;
    const hz_cycle_chart *chart;
    const hz_transect *line;
    bool doubled;
    hz_collocation scheme;
    hz_mesh spare;
    double *weights, *deviation;
    hz_eigenvalue *logarithms;  /* of the cycle last tested */
    double tested[3];           /* its first unknown, ln T and p */
    struct hz_lineage *lineage; /* for the client's `visit` */
} hz_cycle_problem;

hz_cycle_problem *hz_cycle_problem_new(hz_arena *arena, const hz_cycle_chart *chart,
                                       const hz_transect *line, bool doubled, int intervals);

/* Takes z as the reference for the phase, the deviation and the weights, then corrects it. */
bool hz_cycle_problem_start(hz_cycle_problem *cycles, double *z, const double *direction,
                            double *tangent);

const hz_eigenvalue *hz_cycle_problem_multipliers(hz_cycle_problem *cycles, const double *z);

/* Moves a vector of unknowns from one mesh to another. */
void hz_cycle_resample(const hz_mesh *from, const double *z, const hz_mesh *to, double *resampled);

#endif
