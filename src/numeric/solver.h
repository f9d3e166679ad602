/* One solution of a model that is no ODE, step by step, with tangent solutions beside it if asked.
 * All of it lives in the arena. */
#ifndef HZ_NUMERIC_SOLVER_H
#define HZ_NUMERIC_SOLVER_H

#include "model/motion.h"
#include "numeric/integrator.h"

/* The tangents beyond one for each state, where there are delays. */
enum { HZ_SPARE_TANGENTS = 4 };

typedef struct hz_solver hz_solver;

/* Each kind has this as its first member. */
struct hz_solver {
    const hz_motion *motion;
    double time;
    double memory; /* the longest delay */
    int tangents;  /* that are being carried */
    int length;    /* of a snapshot */

    hz_progress (*step)(hz_solver *self, double until);

    /* At a time within the last step, or within the memory before it. */
    void (*point)(const hz_solver *self, double time, double *point);

    /* Starts as many tangents as the model has room for, up to `most`, in the states whose size is
     * not 0. */
    void (*start_tangents)(hz_solver *self, const double *sizes, int most);

    /* All that a tangent's future depends on: its n entries, at one or more times. */
    void (*snapshot)(const hz_solver *self, int tangent, double *values);

    /* Tangent k becomes `keep` times itself, plus `add` times the other. */
    void (*combine)(hz_solver *self, int k, double keep, int other, double add);
};

/* From the start's time, with its states as the history; but from `init`, with the history that
 * that gives. NULL if memory runs out. */
hz_solver *hz_delay_solver(hz_arena *arena, const hz_motion *motion, const double *start,
                           double tolerance);
hz_solver *hz_map_solver(hz_arena *arena, const hz_motion *motion, const double *start,
                         double tolerance);

/* Gram-Schmidt, with the states in units of their sizes. Adds the logarithm of each tangent's
 * growth, and leaves the snapshots in `frame`, in those units. */
void hz_orthonormalise(hz_solver *self, const double *sizes, double *frame, double *growths);

/* A snapshot in those units. */
void hz_scaled_snapshot(const hz_solver *self, int tangent, const double *sizes, double *values);

#endif
