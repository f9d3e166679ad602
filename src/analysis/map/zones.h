/* The parts into which the bifurcation curves cut a map. Nothing they show changes within one. */
#ifndef HZ_ANALYSIS_ZONES_H
#define HZ_ANALYSIS_ZONES_H

#include "analysis/bifurcation/curves.h"
#include "analysis/map/map.h"

/* Cells are numbered column by column. */
typedef struct {
    int grid;
    hz_polylines walls;  /* the curves of cycles, in the unit square */
    unsigned char *open; /* by cell, a bit for each neighbour in its zone */
    int *zones;          /* by cell */
    int *depths;         /* likewise: the steps to the zone's edge */
    int *queue;
} hz_zones;

/* `curves` may be NULL. */
hz_zones hz_find_zones(hz_arena *arena, const hz_map *map, const hz_curves *curves);

/* The neighbour on one of four sides, if it is in the same zone; or -1. */
int hz_neighbour(const hz_zones *self, int cell, int side);

/* Gives each negative value that of the nearest cell of its zone that has one, plus `step` for each
 * cell on the way. */
void hz_spread_in_zones(const hz_zones *self, int *values, int step);

hz_xy hz_cell_centre(const hz_zones *self, int cell);
bool hz_crosses_wall(const hz_zones *self, hz_xy from, hz_xy to);

#endif
