/* Every equilibrium at a value of the varying parameters. A search is planned once, and may then
 * be run from many threads. */
#ifndef HZ_ANALYSIS_SEARCH_H
#define HZ_ANALYSIS_SEARCH_H

#include "analysis/equilibria/elimination.h"
#include "analysis/equilibria/equilibrium.h"
#include "analysis/equilibria/ties.h"
#include "analysis/kind.h"
#include "numeric/flow.h"
#include "numeric/prune.h"

typedef struct {
    const hz_piece *piece;
    const char *name; /* by default, if no free state is zero */
    hz_elimination elimination;
    hz_prune_problem pruning;
    hz_tests tests; /* as admission.h lists them */
    hz_tape rates, implied;
    hz_tape hold;    /* the regime's authority and attraction */
    hz_tape regular; /* the piece's condition */
    hz_tape blocks, level;
    hz_tape lost_divisors; /* of the quotients that are zero all over the face */
    hz_tape lagged;        /* with delays: the motion's slopes at rest */
    hz_tape *by_parameter; /* the equations' derivatives by each varying parameter */
    hz_sparse bands[2];    /* with space: the Jacobian on the face, and across it */
} hz_piece_plan;

/* Whether the piece's roots are costly to find, so that it pays to carry them from elsewhere. */
static inline bool hz_needs_seeking(const hz_piece_plan *plan)
{
    return !plan->elimination.planned && plan->piece->size > 0;
}

struct hz_search {
    hz_system *system;
    const hz_kind *kind;
    const hz_methods *methods;
    hz_pieces pieces;
    hz_piece_plan *plans; /* one for each piece */
    hz_tests names;
    hz_tape rates, init, domain;
    HZ_LIST(hz_tape) uncovered; /* as regimes.h lists them */
    hz_tape kinks; /* with a period, space or delays: functions that vanish on the rates' kinks */
    bool quick;    /* every piece has a plan of elimination, so a search costs microseconds */
    struct hz_frozen *frozen; /* with a period or space (sampled.h) */
    hz_flow flow;             /* with those, or with delays or steps */
};

/* The period of a stroboscopic model at the point's parameters; otherwise 0. */
static inline double hz_forcing_period(const hz_search *search, const double *point)
{
    return search->kind->stroboscopic ? hz_flow_period(&search->flow, point) : 0;
}

/* Free the search whatever the status. */
hz_status hz_search_plan(hz_search *search, hz_system *system);
void hz_search_free(hz_search *search);

/* Sorted by name, then by state. Everything lives in `arena`, or as long as the search. */
hz_equilibrium_set hz_search_run(const hz_search *search, const double *parameters,
                                 hz_effort effort, hz_arena *arena);

/* A root of a piece's equations, whether or not it is an equilibrium. */
typedef struct {
    int piece;
    const double *point;
} hz_known_root;

typedef HZ_LIST(hz_known_root) hz_known_roots;

/* A search that is narrowed, or helped, by what its caller knows. */
typedef struct {
    hz_effort effort;
    const bool *pieces;   /* those to solve, or NULL for all; the completeness is then theirs */
    hz_known_roots known; /* at these parameters; those that can be proved simple are taken */
    bool only_known;      /* seek no others, except by a plan of elimination */
    const bool *given;    /* by piece, or NULL: with only_known, do not use even such a plan */
} hz_search_scope;

/* For algebraic methods only. */
hz_equilibrium_set hz_search_within(const hz_search *search, const double *parameters,
                                    const hz_search_scope *scope, hz_arena *arena);

void hz_search_describe(const hz_search *search, hz_arena *arena, hz_equilibrium *equilibrium);

#endif
