/* Draws one panel inside its frame: items, axes, then labels where they cover least. */
#ifndef HZ_PLOT_PANEL_H
#define HZ_PLOT_PANEL_H

#include "plot/page/ticks.h"

typedef struct {
    hz_rectangle frame;
    hz_ticks x_ticks, y_ticks;
    bool x_labelled, y_labelled; /* not where a neighbour has the same axis */
    double y_label_offset;       /* from the frame to the baseline of the axis label */
} hz_panel_place;

void hz_draw_panel(const hz_canvas *canvas, hz_figure *figure, const hz_panel *panel,
                   const hz_panel_place *place);

/* The look itself, or its grey counterpart if the style asks for that. */
hz_look hz_styled(const hz_style *style, hz_look look);

#endif
