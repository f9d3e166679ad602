/* The zero set of a function on the unit square, by marching squares. */
#ifndef HZ_NUMERIC_CONTOUR_H
#define HZ_NUMERIC_CONTOUR_H

#include "base/geometry.h"

typedef struct {
    double (*value)(const void *context, hz_xy point);
    const void *context;
} hz_surface;

/* Crossings are refined by bisection, and a change of sign across a pole is no crossing. */
hz_polylines hz_contour(hz_arena *arena, hz_surface surface, int cells);

#endif
