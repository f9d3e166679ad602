/* The pieces of an algebraic model, and for each the means to solve it. */
#ifndef HZ_ANALYSIS_PIECE_PLAN_H
#define HZ_ANALYSIS_PIECE_PLAN_H

#include "analysis/equilibria/search.h"

/* The tapes that every search has: the names, the domain and the rates. */
void hz_plan_basics(hz_search *search);

hz_status hz_plan_pieces(hz_search *search);
void hz_free_piece_plans(hz_search *search);

/* The derivatives of the piece's equations, one tape for each varying parameter. */
hz_tape *hz_compile_sensitivities(hz_system *system, const hz_piece *piece);

#endif
