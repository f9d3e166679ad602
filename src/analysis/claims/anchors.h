/* Where a search for equilibria is costly, it is made in full at some points of the unit cube, the
 * anchors. At any other point their roots are followed, and the partners of those sought. */
#ifndef HZ_ANALYSIS_ANCHORS_H
#define HZ_ANALYSIS_ANCHORS_H

#include "analysis/claims/claim.h"
#include "analysis/claims/pool.h"

typedef struct hz_anchor {
    double unit[HZ_MAX_BOUND];
    hz_known_roots roots; /* on the pieces that need seeking */
    uint64_t pattern;     /* equal for anchors with as many roots on each piece */
    const struct hz_anchor
        *firmest; /* of its pattern, the one whose roots are farthest from the faces; or NULL */
} hz_anchor;

typedef HZ_LIST(hz_anchor) hz_anchors;

/* Anchors for a sample of this size. There are none if searches are cheap, or if the roots of any
 * anchor cannot be had from the others. */
hz_anchors hz_place_anchors(const hz_claim *claim, int samples, hz_pool *pool, hz_arena *arena);

/* Roots at a point of the unit cube. Nothing is proved of them. */
hz_known_roots hz_carry_roots(const hz_claim *claim, hz_anchors anchors, const double *unit,
                              hz_arena *arena);

#endif
