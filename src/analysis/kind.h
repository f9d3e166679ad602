/* The kinds of model. Each has one entry in the table of kinds.c, which holds its defaults, says
 * what it can do, and answers three questions: where the equilibria are, whether they are stable,
 * and where solutions go. Analyses ask the entry, and never infer the kind from a statement.
 *
 * Whatever an entry leaves zero is refused, so a new kind reaches no method by default. */
#ifndef HZ_ANALYSIS_KIND_H
#define HZ_ANALYSIS_KIND_H

#include "analysis/equilibria/equilibrium.h"
#include "model/system.h"

typedef struct hz_search hz_search;
typedef struct hz_steady_problem hz_steady_problem;
typedef struct hz_dynamics hz_dynamics;
typedef struct hz_omega_limit hz_omega_limit;
typedef struct hz_solver hz_solver;

typedef enum {
    HZ_BULK,    /* one of many thousands */
    HZ_THOROUGH /* full accuracy, and a much larger effort where elimination does not apply */
} hz_effort;

/* The methods of one kind on one layout of the state. */
typedef struct {
    /* Where are the equilibria? `find` need not sort them. */
    hz_status (*plan)(hz_search *search);
    void (*release)(hz_search *search);
    hz_equilibrium_set (*find)(const hz_search *search, const double *parameters, hz_effort effort,
                               hz_arena *arena);

    /* Are they stable? In a word if the methods are algebraic, in full at one of them, and as
     * numbers along a branch. */
    void (*classify)(const hz_search *search, hz_arena *arena, hz_equilibrium *equilibrium);
    void (*describe)(const hz_search *search, hz_arena *arena, hz_equilibrium *equilibrium);
    hz_steady_problem *(*open)(const hz_search *search, int piece, hz_effort effort,
                               hz_arena *arena);

    bool algebraic; /* equilibria are the roots of pieces: cheap, and enclosed by box_search.h */
    bool hurwitz;   /* Routh-Hurwitz or Jury on the Jacobian decides stability, in proofs and on
                       vectors */
    bool
        theorems; /* those on autonomous ODEs apply: next generations, Lyapunov, Dulac, the index */
    bool curves;  /* its bifurcations can be followed in two parameters */
    bool portraits; /* it has a vector field to draw */

    int map_grid;     /* the default number of cells along each axis */
    double least_gap; /* branches that come closer are taken to cross; 0 leaves that untested */
} hz_methods;

/* Where the periodic orbits of a sweep come from. */
typedef enum { HZ_NO_CYCLES, HZ_HOPF_CYCLES, HZ_SUBHARMONICS, HZ_SIMULATED_CYCLES } hz_cycle_source;

typedef struct {
    const char *adjective; /* "a forced model" */
    const char *feature;   /* "a model with a period" */

    /* `space` is a layout of the state, not a kind. */
    hz_methods lumped, on_grid;

    /* Where do solutions go? */
    hz_omega_limit (*omega_limit)(const hz_dynamics *dynamics, const hz_equilibrium_set *set,
                                  const double *start, bool backward, hz_effort effort,
                                  hz_arena *arena);
    hz_cycle_source cycles;

    /* In place of the integrator, for a model that is no ODE (solver.h). */
    hz_solver *(*solver)(hz_arena *arena, const hz_motion *motion, const double *start,
                         double tolerance);

    /* For subharmonics: the fixed points of the map over a `multiple` of the period. */
    hz_steady_problem *(*repeated)(const hz_search *search, int piece, hz_effort effort,
                                   int multiple, hz_arena *arena);

    bool ordinary;     /* it is an ODE, so solutions may slide, and on a line they cannot pass each
                          other */
    bool stroboscopic; /* an equilibrium is a fixed point of the map over one period, and has
                          multipliers */
    bool discrete;     /* a solution has values only at whole steps */
    bool forced;       /* the rates may depend on time, and equilibria are shown at t = 0 */
} hz_kind;

const hz_kind *hz_kind_of(const hz_model *model);
const hz_methods *hz_methods_of(const hz_model *model);

/* What sets the model apart from a lumped flow, to follow "a model with". */
const char *hz_feature_of(const hz_model *model);

/* Refuses a model whose equilibria cannot be sought; the second, also one where they move; the
 * third, also one that is no ODE. */
hz_status hz_require_equilibria(hz_system *system);
hz_status hz_require_rest_points(hz_system *system);
hz_status hz_require_flow(hz_system *system);

#endif
