/* Dashes, hatching, marks and arrows, in page coordinates. PLplot's own depend on the device. */
#ifndef HZ_PLOT_STROKES_H
#define HZ_PLOT_STROKES_H

#include "plot/page/figure.h"

#define HZ_MARK_RADIUS 2.4

/* Draws a path as its look says. A line is cut to the frame. */
void hz_stroke(const hz_canvas *canvas, hz_arena *arena, hz_rectangle frame, hz_look look,
               hz_polyline path);

/* The point of the path at a fraction of its length inside the frame, and the direction there. */
bool hz_point_along(hz_rectangle frame, hz_polyline path, double fraction, hz_xy *point,
                    hz_xy *heading);

#endif
