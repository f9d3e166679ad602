/* A point of the parameter plane at which the equilibria are known. */
#ifndef HZ_ANALYSIS_STATION_H
#define HZ_ANALYSIS_STATION_H

#include "analysis/equilibria/search.h"
#include "base/geometry.h"

#include <stdint.h>

typedef struct {
    hz_xy place; /* in the unit square */
    hz_known_roots roots;
    uint64_t signature; /* a hash of the pieces, the names and the unstable counts */
    uint64_t region;    /* and the hash of its region */
    bool opaque;        /* the search failed, or found a continuum that cannot be followed */
} hz_station;

hz_station hz_station_of(const hz_search *search, hz_xy place, const hz_equilibrium_set *set,
                         hz_arena *arena);
hz_station hz_station_copy(const hz_search *search, const hz_station *station, hz_arena *arena);

int hz_roots_on_piece(const hz_station *station, int piece);

#endif
