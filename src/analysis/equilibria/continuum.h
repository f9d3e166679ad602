/* A continuum of equilibria is listed once, by its point nearest to `init`. */
#ifndef HZ_ANALYSIS_CONTINUUM_H
#define HZ_ANALYSIS_CONTINUUM_H

#include "analysis/equilibria/search.h"

/* Of the piece's admitted roots of this dimension, the nearest, moved along the continuum for as
 * long as that brings it nearer. NULL if there is none. */
hz_interval *hz_nearest_on_continuum(const hz_search *search, const hz_piece_plan *plan,
                                     hz_roots roots, int dimension, hz_arena *arena);

/* Moves each point that lies on the closure of a larger continuum to set->absorbed. If it is the
 * nearer to `init`, it shows the continuum. */
void hz_absorb_ends(const hz_search *search, hz_equilibrium_set *set, hz_arena *arena);

#endif
