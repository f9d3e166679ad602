/* The search in an algebraic model: solve each piece, keep the roots that count, and say each
 * thing once. The sets are not sorted. */
#ifndef HZ_ANALYSIS_BOX_SEARCH_H
#define HZ_ANALYSIS_BOX_SEARCH_H

#include "analysis/equilibria/search.h"

hz_equilibrium_set hz_search_pieces(const hz_search *search, const double *parameters,
                                    hz_effort effort, hz_arena *arena);
hz_equilibrium_set hz_search_scoped(const hz_search *search, const double *parameters,
                                    const hz_search_scope *scope, hz_arena *arena);
void hz_classify_on_piece(const hz_search *search, hz_arena *arena, hz_equilibrium *equilibrium);
void hz_describe_on_piece(const hz_search *search, hz_arena *arena, hz_equilibrium *equilibrium);

/* Whether interval elimination solves the piece at these parameters, as in a bulk search. */
bool hz_is_quick_at(const hz_search *search, int piece, const double *parameters);

/* The search in a box of time and parameters. */
hz_equilibrium_set hz_search_box(const hz_search *search, const hz_interval *box, hz_effort effort,
                                 hz_arena *arena);

/* The equilibria, of one name unless that is NULL, for all the parameters in a box at once, by
 * outward-rounded arithmetic alone. The completeness is HZ_INCOMPLETE unless that settles them; a
 * stability that it leaves open is HZ_MARGINAL. */
hz_equilibrium_set hz_search_enclose(const hz_search *search, const hz_interval *box,
                                     const char *name, hz_arena *arena);

/* Whether the piece's rates are only limits along rays, which say little where several states
 * vanish at once. */
bool hz_rests_on_rays(const hz_piece_plan *plan, int n, const hz_interval *box);

#endif
