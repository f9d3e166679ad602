/* Smooth polygons for the regions into which a classifier divides the unit square.
 *
 * Vertical lines are scanned, and each change of class is located by bisection; more lines are
 * put where neighbours differ. So a region thinner than the grid is found wherever it parts two
 * different ones, or lies between two guides. */
#ifndef HZ_NUMERIC_OUTLINE_H
#define HZ_NUMERIC_OUTLINE_H

#include "base/geometry.h"

#include <stdint.h>

typedef struct {
    int (*classify)(void *context, hz_xy point); /* called from several threads */
    void *context;
    int grid;
    const uint16_t *cells; /* classes at the grid's centres, column by column; or NULL */
    hz_polylines guides;   /* known boundaries */
    double resolution;
    int threads;
} hz_partition;

typedef struct {
    int class;
    hz_polyline lower, upper; /* from left to right */
} hz_strip;

typedef HZ_LIST(hz_strip) hz_strips;

hz_strips hz_outline(hz_arena *arena, const hz_partition *partition);

bool hz_strips_have(hz_strips strips, int class);

#endif
