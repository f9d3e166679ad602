/* A page in points, with its origin at the bottom left. Only canvas.c draws with PLplot, whose
 * streams are global: draw from one thread at a time. */
#ifndef HZ_PLOT_CANVAS_H
#define HZ_PLOT_CANVAS_H

#include "base/geometry.h"
#include "plot/page/font.h"
#include "plot/page/medium.h"
#include "report/format.h"

#include <stdio.h>

typedef unsigned hz_colour; /* 0xRRGGBB */

typedef struct {
    hz_file_format format;
    double width, height, dpi;
    bool serif;
    const hz_arena *arena; /* owns the scratch */
    const struct hz_graphics *graphics;
    hz_font *font;
    double scale; /* device units to a point */
    hz_medium *medium;
} hz_canvas;

/* The caller sets the members up to `font`. */
hz_status hz_canvas_open(hz_canvas *canvas, hz_error *error);

/* Finishes the page and copies it to `out`. */
void hz_canvas_close(hz_canvas *canvas, FILE *out);

void hz_canvas_line(const hz_canvas *canvas, int count, const hz_xy *points, hz_colour colour,
                    double width);
void hz_canvas_fill(const hz_canvas *canvas, int count, const hz_xy *points, hz_colour colour);

typedef struct {
    double size;  /* the em, in points */
    double align; /* 0 starts the text at its place, and 1 ends it there */
    bool vertical;
    hz_colour colour;
} hz_lettering;

/* `place` is on the baseline. */
void hz_canvas_text(const hz_canvas *canvas, hz_xy place, hz_lettering lettering, const char *text);

#endif
