/* The stability map: which equilibria exist, and which are stable, in each cell of a grid. */
#ifndef HZ_ANALYSIS_MAP_H
#define HZ_ANALYSIS_MAP_H

#include "analysis/axis.h"
#include "analysis/equilibria/search.h"
#include "analysis/map/atlas.h"
#include "analysis/map/carry.h"
#include "analysis/map/regions.h"
#include "analysis/parallel.h"
#include "numeric/outline.h"

#include <hurwitz/map.h>

typedef struct {
    hz_axis axes[2];
    int grid;
    const char *only;       /* the one name to tell regions apart by, or NULL */
    const char *checkpoint; /* its path, or NULL */
    hz_parallel parallel;
    hz_kernel kernel;
} hz_map_request;

struct hz_map {
    hz_map_request request;
    hz_system system;
    hz_search search;
    hz_carry_plan *carry;         /* by piece; NULL if every cell must be searched */
    hz_atlas *atlas;              /* NULL where every search is global */
    int probes;                   /* the cells searched for equilibria that touch no others */
    double *values[2];            /* the cells' centres */
    uint16_t *cells;              /* column by column */
    hz_regions regions;           /* those with no cell were found by hz_map_outline */
    hz_completeness completeness; /* the weakest among the resolved cells */
    long unresolved, searches;
    struct hz_attractor_layer *layer; /* unless NULL, the cells and regions are of attractors */
    int simulated;                    /* the cells at which solutions were then followed */
};

/* Planning is quick, and finds any mistake. Close the map whatever the status. */
hz_status hz_map_plan(hz_map *map, const hz_model *model, const hz_map_request *request,
                      hz_error *error);
hz_status hz_map_compute(hz_map *map, hz_error *error);
void hz_map_close(hz_map *map);

/* In the axes' units, which are decades on a log axis. */
double hz_region_area(const hz_map *map, const hz_region *region);

/* The number in `regions` of the equilibria at a point of the unit square. Threads may share it. */
int hz_map_classify(hz_map *map, hz_regions *regions, hz_xy point);

/* The regions as polygons in the unit square. */
hz_strips hz_map_outline(hz_map *map, hz_polylines guides);

#endif
