/* The labels of a panel's items, each where it covers least. */
#ifndef HZ_PLOT_LABELS_H
#define HZ_PLOT_LABELS_H

#include "plot/page/strokes.h"

typedef struct {
    const hz_canvas *canvas;
    hz_arena *arena;
    hz_rectangle frame;
    double size;
    HZ_LIST(hz_item) items; /* in page coordinates */
} hz_panel_page;

void hz_place_labels(const hz_panel_page *page);

#endif
