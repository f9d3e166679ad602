/* The Lyapunov spectrum along a run, from a frame of tangent vectors that is kept orthonormal. */
#ifndef HZ_ANALYSIS_LYAPUNOV_H
#define HZ_ANALYSIS_LYAPUNOV_H

#include "analysis/attractors/runner.h"
#include "model/sparse.h"

typedef struct {
    int n;
    const hz_sparse *jacobian;
    const double *scales; /* of the states, in which the vectors are measured */
    double *vectors;      /* by rows */
    double *growths;      /* the logarithm of each one's, so far */
    double divergence;    /* its integral so far, which is their sum */
    int resolved;         /* the later vectors have shrunk too fast for a step to show how much */
    double rate;          /* of the fastest mode, at the last point */
    double *work;
} hz_tangents;

hz_tangents hz_tangents_new(hz_arena *arena, const hz_system *system, const hz_sparse *jacobian,
                            const double *scales);

/* The same for a run that has a solver. A delay equation has more of them than states. */
hz_tangents hz_solver_tangents(hz_arena *arena, hz_solver *solver, const double *scales);

/* Carries the frame over the runner's last step. */
void hz_carry_tangents(hz_tangents *self, const hz_runner *run);

#endif
