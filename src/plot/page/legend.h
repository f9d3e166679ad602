/* The legend, flowed into columns. */
#ifndef HZ_PLOT_LEGEND_H
#define HZ_PLOT_LEGEND_H

#include "plot/page/figure.h"

typedef struct {
    hz_xy offset; /* right of and below the legend's top left corner */
    hz_strings lines;
} hz_legend_row;

typedef struct {
    HZ_LIST(hz_legend_row) rows; /* one for each entry */
    double width, height;
} hz_legend_layout;

/* Drops the entries for lines and marks that lie wholly outside the panels. */
void hz_prune_legend(hz_figure *figure);

hz_legend_layout hz_lay_out_legend(hz_figure *figure, hz_font *font, double width,
                                   int most_columns);
void hz_draw_legend(const hz_canvas *canvas, hz_figure *figure, const hz_legend_layout *layout,
                    hz_xy corner);

#endif
