/* What an SVG file paints, in order. Lengths are in points, and y runs up the page. */
#ifndef TESTS_PLOT_SVG_H
#define TESTS_PLOT_SVG_H

#include "harness.h"

typedef struct {
    double x, y;
} point;

typedef struct {
    enum { STROKE, FILL, TEXT } kind;
    HZ_LIST(point) points; /* of a text, where each letter starts */
    point low, high;
    unsigned colour;   /* 0xRRGGBB */
    const char *words; /* without spaces, and with ? for a letter that is not in the specimen */
    bool vertical;
    double size; /* of the letters, relative to those of the specimen */
} shape;

typedef struct {
    double width, height;
    HZ_LIST(shape) shapes;
} drawing;

/* The file holds the outlines of letters, not their codes. They are recognised by a specimen that
 * the program draws in that font, "serif" or "sans"; with NULL they are all unknown. */
drawing read_svg(const char *path, const char *font);

#endif
