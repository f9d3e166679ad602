/* An equilibrium on a kink or a jump is found from each side, and those verdicts must agree. */
#ifndef HZ_ANALYSIS_KINKS_H
#define HZ_ANALYSIS_KINKS_H

#include "analysis/equilibria/search.h"

/* Leaves one of each such group in the list. `beyond` are the roots seen from a side that does not
 * hold the surface itself. */
void hz_merge_sides(const hz_search *search, hz_equilibrium_set *set, hz_equilibrium_list beyond);

/* False only if the flow cannot rest on any of the sets that no regime covers. */
bool hz_may_rest_uncovered(const hz_search *search, const hz_interval *box, hz_arena *arena);

/* Whether any of the functions, such as a search's `kinks`, may be zero in the box. */
bool hz_may_vanish(const hz_tape *functions, const hz_interval *box, hz_arena *arena);

#endif
