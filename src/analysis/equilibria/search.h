/* Every equilibrium at a value of the varying parameters. A search is planned once, and may then
 * be run from many threads. */
#ifndef HZ_ANALYSIS_SEARCH_H
#define HZ_ANALYSIS_SEARCH_H

#include "analysis/equilibria/elimination.h"
#include "analysis/equilibria/equilibrium.h"
#include "analysis/equilibria/ties.h"
#include "numeric/flow.h"
#include "numeric/prune.h"

typedef struct {
    const hz_piece *piece;
    const char *name; /* by default, if no free state is zero */
    hz_elimination elimination;
    hz_prune_problem pruning;
    hz_tests tests; /* as admission.h lists them */
    hz_tape rates, implied;
    hz_tape hold; /* the regime's authority and attraction */
    hz_tape blocks;
    hz_tape *by_parameter; /* the equations' derivatives by each varying parameter */
    hz_sparse bands[2];    /* with space: the Jacobian on the face, and across it */
} hz_piece_plan;

typedef struct {
    hz_system *system;
    hz_pieces pieces;
    hz_piece_plan *plans; /* one for each piece */
    hz_tests names;
    hz_tape rates, init, domain;
    HZ_LIST(hz_tape) uncovered; /* as regimes.h lists them */

    bool quick; /* every piece has a plan of elimination, so a search costs microseconds */
    /* Only for a forced model or one with space (sampled.h). */
    struct hz_frozen *frozen;
    hz_flow flow;
} hz_search;

typedef enum {
    HZ_BULK,    /* one of many thousands */
    HZ_THOROUGH /* full accuracy, and a much larger effort where elimination does not apply */
} hz_effort;

/* Free the search whatever the status. */
hz_status hz_search_plan(hz_search *search, hz_system *system);
void hz_search_free(hz_search *search);

/* Sorted by name, then by state. Everything lives in `arena`, or as long as the search. */
hz_equilibrium_set hz_search_run(const hz_search *search, const double *parameters,
                                 hz_effort effort, hz_arena *arena);
void hz_search_describe(const hz_search *search, hz_arena *arena, hz_equilibrium *equilibrium);

/* The same in a box of time and parameters, for a model with no space and no period. */
hz_equilibrium_set hz_search_box(const hz_search *search, const hz_interval *box, hz_effort effort,
                                 hz_arena *arena);

/* The equilibria, of one name unless that is NULL, for all the parameters in a box at once, by
 * outward-rounded arithmetic alone. The completeness is HZ_INCOMPLETE unless that settles them; a
 * stability that it leaves open is HZ_MARGINAL. */
hz_equilibrium_set hz_search_enclose(const hz_search *search, const hz_interval *box,
                                     const char *name, hz_arena *arena);

hz_tape *hz_compile_sensitivities(hz_system *system, const hz_piece *piece);

/* A box of all the inputs, with the states at zero. A parameter stands for its shortest decimal. */
void hz_parameter_box(const hz_system *system, const double *parameters, hz_interval *box);

#endif
