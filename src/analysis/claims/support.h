/* The pieces that a claim's equilibria can lie on. A search for the claim need solve no other. */
#ifndef HZ_ANALYSIS_SUPPORT_H
#define HZ_ANALYSIS_SUPPORT_H

#include "analysis/claims/claim.h"

/* A flag for each piece, or NULL for all. */
const bool *hz_pieces_of_claim(hz_claim *claim);

#endif
