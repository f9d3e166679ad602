/* Figures of the parameter plane: stability maps and bifurcation curves. */
#ifndef HZ_PLOT_PLANE_H
#define HZ_PLOT_PLANE_H

#include "analysis/bifurcation/curves.h"
#include "analysis/map/map.h"
#include "plot/page/figure.h"

/* A hand-derived curve: where an expression of the two parameters is zero. */
typedef struct {
    const char *text;
    hz_tape tape;
} hz_overlay;

typedef struct {
    hz_map *map;             /* or NULL */
    const hz_curves *curves; /* or NULL */
    const char *caption;     /* a formula, or NULL */
    bool merged;             /* regions that differ only in what is not stable are one */
    HZ_LIST(hz_overlay) overlays;
} hz_plane;

/* From "e = e2", "e < e2", or "e2" alone for y = e2. `system` has the axes' parameters varying. */
hz_status hz_read_overlays(hz_system *system, hz_strings texts, hz_plane *plane);

/* One panel for each plane; equal regions get the same colour in all. */
void hz_plot_planes(hz_figure *figure, int count, const hz_plane *planes);

#endif
