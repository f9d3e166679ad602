/* The stability of an equilibrium of a piece, from the blocks of its Jacobian. */
#ifndef HZ_ANALYSIS_STABILITY_H
#define HZ_ANALYSIS_STABILITY_H

#include "analysis/equilibria/equilibrium.h"
#include "structure/pieces.h"

/* A tape of the entries of all the piece's blocks, one block after another. */
hz_tape hz_compile_blocks(hz_graph *graph, const hz_piece *piece);

/* How many of those are the block's: all its entries by rows, or else its sparse ones. */
int hz_block_length(const hz_jacobian_block *block);

/* The block's eigenvalues, unsorted, from its part of that tape's outputs. */
void hz_block_spectrum(hz_arena *scratch, const hz_jacobian_block *block, const hz_interval *matrix,
                       hz_eigenvalue *values);

/* Sets the stability and the unstable count: by Routh-Hurwitz, and by eigenvalues for a block
 * where a sign is not certain. With a large block, it describes the equilibrium in full. */
void hz_classify(const hz_piece *piece, const hz_tape *blocks, hz_arena *arena,
                 hz_equilibrium *equilibrium);

/* By Routh-Hurwitz alone, which is rigorous; HZ_MARGINAL where it cannot tell. */
hz_stability hz_enclosed_stability(const hz_piece *piece, const hz_tape *blocks,
                                   const hz_interval *box);

/* Runs both tests in full, compares them, and fills in the rest of the description. */
void hz_describe(const hz_piece *piece, const hz_tape *blocks, hz_arena *arena,
                 hz_equilibrium *equilibrium);

/* Makes it marginal where its exponents do not decide. */
void hz_withhold_if_doubtful(hz_equilibrium *equilibrium);

#endif
