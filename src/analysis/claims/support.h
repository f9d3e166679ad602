/* The pieces that a claim's equilibria can lie on. A search for the claim need solve no other. */
#ifndef HZ_ANALYSIS_SUPPORT_H
#define HZ_ANALYSIS_SUPPORT_H

#include "analysis/claims/claim.h"

/* A flag for each piece, or NULL for all. */
const bool *hz_pieces_of_claim(hz_claim *claim);

/* False only if no equilibrium of the piece can have the name. */
bool hz_may_hold_name(hz_claim *claim, const hz_piece *piece, const char *name);

typedef HZ_LIST(bool *) hz_zero_patterns;

/* The sets of states that can be zero at an equilibrium of the piece, with this name unless that is
 * NULL. False if there are too many to list. */
bool hz_list_zero_patterns(hz_claim *claim, const hz_piece *piece, const char *name,
                           hz_zero_patterns *found);

/* Sets, for time and each varying name, the signs that the bindings allow (algebra/ring.h). */
void hz_input_signs(const hz_claim *claim, int *given);

#endif
