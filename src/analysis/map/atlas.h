/* The stations of a map, from which the equilibria anywhere are found without a global search.
 *
 * An answer from stations is trusted only if some global search has had the same signature: a root
 * that was missed, or that should have crossed in, nearly always gives one that none has. Any other
 * answer is replaced by a global search. An answer depends on the atlas and its arguments alone. */
#ifndef HZ_ANALYSIS_ATLAS_H
#define HZ_ANALYSIS_ATLAS_H

#include "analysis/map/gather.h"

enum { HZ_SQUARES = 16 }; /* along each side of the window */

typedef struct {
    hz_window window;
    hz_arena arena;
    HZ_LIST(hz_station) stations; /* first the corners of the squares, column by column */
    hz_ints squares[HZ_SQUARES * HZ_SQUARES]; /* the stations in or beside each */
    HZ_LIST(uint64_t) witnessed;
    hz_completeness completeness; /* the weakest of its global searches that did not fail */
    long searches;                /* global ones */
} hz_atlas;

/* The squares within `reach` of the station will use it. Returns its index, or -1. */
int hz_atlas_add(hz_atlas *atlas, const hz_station *station, double reach);

hz_ints hz_atlas_near(const hz_atlas *atlas, hz_xy place);

/* Whether the stations near the place cannot stand in for a global search. */
bool hz_is_uncharted(const hz_atlas *atlas, hz_xy place);

bool hz_is_witnessed(const hz_atlas *atlas, const hz_station *station);
void hz_atlas_witness(hz_atlas *atlas, const hz_station *station);

/* From the nearest stations of each signature; or from `beside`, which is about a cell away, and
 * those that have more roots. Returns what hz_gather_from does for `beside`. */
int hz_atlas_gather(const hz_atlas *atlas, hz_gathering *gathering, const hz_station *beside);

typedef struct {
    hz_equilibrium_set set;
    hz_station station;
    bool global;
    bool leapt; /* a root of `beside` ended on the way, yet there are no fewer */
} hz_finding;

hz_finding hz_atlas_search(const hz_atlas *atlas, hz_xy place, const hz_station *beside,
                           bool global, hz_arena *arena);

#endif
