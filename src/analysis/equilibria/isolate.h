/* The real solutions of a triangular system with no symbols, in Arb's ball arithmetic. */
#ifndef HZ_ANALYSIS_ISOLATE_H
#define HZ_ANALYSIS_ISOLATE_H

#include "algebra/triangular.h"
#include "numeric/roots.h"

/* Adds a copy of `box` for each solution, with unknown j enclosed in entry places[j]. Every
 * unknown must have a link. Weakens the completeness where the balls do not decide. */
void hz_isolate(hz_ring *ring, const hz_chain *chain, const int *places, int inputs,
                const hz_interval *box, hz_arena *arena, hz_roots *roots);

#endif
