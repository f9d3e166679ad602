/* The roots of a piece with rational rates, by elimination.
 *
 * The piece is made triangular once, with the varying parameters as symbols. At a point, the
 * triangular systems are then solved in interval arithmetic, in about a microsecond. Where that
 * cannot decide, as on a bifurcation, the elimination is done anew with the exact numbers. */
#ifndef HZ_ANALYSIS_ELIMINATION_H
#define HZ_ANALYSIS_ELIMINATION_H

#include "algebra/rational.h"
#include "algebra/triangular.h"
#include "numeric/roots.h"
#include "structure/pieces.h"

typedef struct {
    const hz_pieces *pieces;
    const hz_piece *piece;
    int states, inputs;
    bool rational, planned;
    hz_ring ring;
    hz_exprs generators; /* the free states, then the symbols */
    hz_polynomial_system polynomials;
    hz_tape symbols, guards;
    hz_exprs guard_exprs;
    HZ_LIST(struct hz_chain_plan) chains;
} hz_elimination;

/* The plan must stay where it is, and be cleared even if the piece is not rational.
 * `differences` are those that hz_elimination_ties is to know. */
void hz_elimination_plan(hz_elimination *plan, hz_system *system, const hz_pieces *pieces,
                         const hz_piece *piece, hz_exprs differences);
void hz_elimination_clear(hz_elimination *plan);

/* `box` holds the parameters. False unless every root is found to the relative `tolerance`. */
bool hz_elimination_quick(const hz_elimination *plan, const hz_interval *box, double tolerance,
                          hz_arena *arena, hz_roots *roots);

/* A continuum gives sample points. The completeness is HZ_INCOMPLETE past the work limit. */
hz_roots hz_elimination_exact(const hz_elimination *plan, const hz_interval *box, hz_arena *arena);

/* Sets to zero each of the differences that is proved to vanish at the root in the box. */
void hz_elimination_ties(const hz_elimination *plan, const hz_interval *box, hz_arena *arena,
                         hz_interval *differences);

#endif
