/* Turns a map of equilibria into one of attractors. */
#ifndef HZ_ANALYSIS_ATTRACTOR_MAP_H
#define HZ_ANALYSIS_ATTRACTOR_MAP_H

#include "analysis/map/zones.h"

typedef struct hz_attractor_layer {
    hz_zones zones;
    hz_regions steady;      /* the regions of the equilibria */
    uint16_t *steady_cells; /* and their cells */
    hz_strings findings;    /* the distinct sets of other attractors, as text */
    int *cell_findings;
    const char *unknown; /* the name of what is so */
} hz_attractor_layer;

/* After hz_map_compute, which must have had no checkpoint. `curves` may be NULL. */
hz_status hz_map_attractors(hz_map *map, const hz_curves *curves, const char *checkpoint,
                            hz_error *error);

/* The region at a point of the unit square. Threads may share it. */
int hz_attractors_at(hz_map *map, hz_xy point);

#endif
