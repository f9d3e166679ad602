/* The basins of attraction in the window of a planar portrait. */
#ifndef HZ_ANALYSIS_BASINS_H
#define HZ_ANALYSIS_BASINS_H

#include "analysis/attractors/attractors.h"
#include "analysis/dynamics/portrait.h"
#include "numeric/outline.h"

/* A strip's class is the number of its attractor, or one of these past the last. */
enum { HZ_BASIN_UNKNOWN, HZ_BASIN_OUTSIDE /* of the domain */ };

typedef struct {
    hz_attractors attractors;
    hz_strips strips; /* in the unit square of the window */
} hz_basins;

hz_status hz_find_basins(hz_basins *self, hz_portrait *portrait, int threads, hz_error *error);

/* Of the part of the window that is in the domain. */
double hz_basin_share(const hz_basins *self, int class);

#endif
