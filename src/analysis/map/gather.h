/* Gathers the roots at one place from those of other stations, by Newton's method alone. Pieces
 * that elimination solves as quickly are left out. */
#ifndef HZ_ANALYSIS_GATHER_H
#define HZ_ANALYSIS_GATHER_H

#include "analysis/axis.h"
#include "analysis/map/station.h"
#include "numeric/homotopy.h"

/* What all places of one map share. */
typedef struct {
    const hz_search *search;
    const hz_axis *axes;
    const bool *gathered;  /* by piece */
    const double *typical; /* by input */
} hz_window;

/* The pieces for which elimination has no plan, or one that often fails in the window. NULL if
 * there are none. */
const bool *hz_pieces_to_gather(const hz_search *search, const hz_axis *axes, hz_arena *arena);

typedef struct {
    const hz_window *window;
    hz_arena *arena;
    hz_xy place;
    double *target; /* a point with the place's parameters */
    hz_known_roots roots;
    struct hz_piece_roots *by_piece;
} hz_gathering;

hz_gathering hz_gather_at(const hz_window *window, hz_xy place, hz_arena *arena);

/* Takes the roots of a station that is at the place. */
void hz_gather_own(hz_gathering *gathering, const hz_station *station);

/* Follows the station's roots to the place. With `persist`, one that cannot be followed still
 * starts a deflated Newton iteration. Returns the piece of some such root, or -1. */
int hz_gather_from(hz_gathering *gathering, const hz_station *station, bool persist);

/* Seeks the roots that would meet those of the station, which is at the place: in a fold, in a
 * crossing with a larger face, or on the border of another regime. */
void hz_gather_partners(hz_gathering *gathering, const hz_station *station);

/* From a random state of the piece, by hz_find_sheet. Returns a root at some place in the window,
 * or NULL. */
const double *hz_wander(hz_gathering *gathering, int piece, uint64_t *seed, hz_xy *place);

/* Whether a gathered root is an equilibrium of its piece. */
bool hz_lists_root(const hz_gathering *gathering, hz_known_root root);

/* Proves, names and judges what was gathered. A `global` search also seeks all others. */
hz_equilibrium_set hz_gathered_set(const hz_gathering *gathering, bool global);

#endif
