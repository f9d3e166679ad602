/* One piece's steady-state equations as numbers, whatever the kind of model: the rates, the rates
 * on a grid, or the return map of a forced model. It is a workspace for one thread. */
#ifndef HZ_ANALYSIS_STEADY_PROBLEM_H
#define HZ_ANALYSIS_STEADY_PROBLEM_H

#include "analysis/equilibria/search.h"
#include "numeric/band.h"

/* Each kind has this as its first member. */
struct hz_steady_problem {
    const hz_piece_plan *plan;
    const hz_system *system;
    int half;           /* the Jacobian's bandwidth */
    int order;          /* how many exponents */
    bool *transverse;   /* by exponent: it is an invasion rate */
    bool has_switches;  /* its equations are only piecewise smooth */
    bool overflows;     /* with delays: some crossing may have lain beyond the exponents */
    double accuracy;    /* of a root, relative */
    long work;          /* with a period: the steps of integration so far */
    double complete_to; /* with space: no exponent right of this was missing from the last list */

    /* The residual, its Jacobian by the free states, and its derivative by the varying parameter of
     * that number, unless `by_parameter` is NULL. */
    bool (*evaluate)(hz_steady_problem *self, const double *point, double *residual,
                     const hz_band *jacobian, int parameter, double *by_parameter);

    /* Eigenvalues or Floquet exponents, sorted within each block, so that every real part varies
     * continuously along a branch. */
    void (*exponents)(hz_steady_problem *self, const double *point, hz_eigenvalue *values);

    void (*close)(hz_steady_problem *self);
};

/* NULL if memory runs out. */
static inline hz_steady_problem *hz_steady_open(const hz_search *search, int piece,
                                                hz_effort effort, hz_arena *arena)
{
    return search->methods->open(search, piece, effort, arena);
}

/* The same, for the table of kinds. */
hz_steady_problem *hz_flow_problem(const hz_search *search, int piece, hz_effort effort,
                                   hz_arena *arena);
hz_steady_problem *hz_spatial_problem(const hz_search *search, int piece, hz_effort effort,
                                      hz_arena *arena);
hz_steady_problem *hz_forced_problem(const hz_search *search, int piece, hz_effort effort,
                                     hz_arena *arena);

/* The return map of a forced model over a `multiple` of its period. */
hz_steady_problem *hz_subharmonic_problem(const hz_search *search, int piece, hz_effort effort,
                                          int multiple, hz_arena *arena);

/* The same for a discrete map. */
hz_steady_problem *hz_iterated_problem(const hz_search *search, int piece, hz_effort effort,
                                       int multiple, hz_arena *arena);

/* Near the point, a forced problem then shoots in segments, starting from a copy of this path. */
void hz_forced_remember(hz_steady_problem *steady, const double *point, hz_orbit_path path);

/* The path of its last evaluation; it has no segments if that was one shot. */
hz_orbit_path hz_forced_path(const hz_steady_problem *steady, hz_arena *arena);

/* Whether a conserved total fixes the state on this face, as hz_level_slopes chose. */
bool hz_is_follower(const hz_steady_problem *steady, int state);

/* In what `evaluate` gives for a return map, each follower's equation gives way to a total's. False
 * if memory runs out. */
bool hz_impose_laws(const hz_steady_problem *steady, const hz_laws *laws, const double *point,
                    double *residual, const hz_band *jacobian, int parameter, double *by_parameter);

/* Newton's method on the free states. It gives up on a root that belongs to a smaller face. */
bool hz_steady_solve(hz_steady_problem *steady, hz_arena *arena, double *point);

/* The null vector of a singular Jacobian, by free state. */
bool hz_steady_null_vector(hz_steady_problem *steady, hz_arena *arena, const double *point,
                           double *vector);

/* Sets the eigenvalues and the verdict from the exponents at the point. */
void hz_steady_describe(hz_steady_problem *steady, const double *point, hz_arena *arena,
                        hz_equilibrium *equilibrium);

/* An enclosure of a computed point, with its parameters' rounding. */
void hz_steady_box(const hz_steady_problem *steady, const double *point, hz_interval *box);

#endif
