/* Outlined regions of the unit square, as filled areas of a panel. */
#ifndef HZ_PLOT_AREAS_H
#define HZ_PLOT_AREAS_H

#include "numeric/outline.h"
#include "plot/page/figure.h"

/* From the unit square to the panel's units. */
hz_polyline hz_from_unit(hz_figure *figure, const hz_panel *panel, hz_polyline path);

typedef struct {
    hz_xy place;
    double room; /* its distance from the edge; negative if the class has no strip */
} hz_room;

hz_room hz_widest_place(hz_arena *arena, hz_strips strips, int class);

/* Fills the strips of one class. The label, unless NULL, goes where the class is widest. */
void hz_add_strips(hz_figure *figure, hz_panel *panel, hz_strips strips, int class, hz_look look,
                   const char *label);

/* The class at a point of the unit square, or -1 outside it. */
int hz_strips_class(hz_strips strips, hz_xy point);

/* Draws the edges between classes. */
void hz_add_strip_edges(hz_figure *figure, hz_panel *panel, hz_strips strips);

#endif
