/* Points and polylines in a plane. */
#ifndef HZ_BASE_GEOMETRY_H
#define HZ_BASE_GEOMETRY_H

#include "base/arena.h"

typedef struct {
    double x, y;
} hz_xy;

typedef HZ_LIST(hz_xy) hz_polyline;
typedef HZ_LIST(hz_polyline) hz_polylines;

typedef struct {
    double left, bottom, right, top;
} hz_rectangle;

/* Cuts the segment down to its part inside the rectangle; false if there is none. */
bool hz_clip_segment(hz_rectangle frame, hz_xy *from, hz_xy *to);

/* Drops points that lie within `tolerance` of the line that remains (Douglas-Peucker). */
void hz_simplify_path(hz_polyline *path, double tolerance);

double hz_distance_to_segment(hz_xy point, hz_xy from, hz_xy to);

/* Appends the y of each crossing of the vertical line at x; or, if `swapped`, the x of each
 * crossing of the horizontal line at that height. */
void hz_path_crossings(hz_arena *arena, hz_polyline path, double x, bool swapped,
                       hz_doubles *crossings);

#endif
