/* A white cairo surface that becomes a PDF, SVG, EPS or PNG file. The file holds no date, so a
 * figure drawn twice has the same bytes. */
#ifndef HZ_PLOT_MEDIUM_H
#define HZ_PLOT_MEDIUM_H

#include "report/format.h"
#include <stdbool.h>
#include <stdio.h>

typedef struct hz_medium hz_medium;
struct hz_graphics;

/* The size is in pixels for a PNG, and otherwise in points; the context has `units` to each of
 * those. NULL if memory runs out. */
hz_medium *hz_medium_open(const struct hz_graphics *graphics, hz_file_format format, int width,
                          int height, int units);

/* Its cairo_t. */
void *hz_medium_context(const hz_medium *medium);

/* Writes the file and frees the medium. False if memory ran out. */
bool hz_medium_close(hz_medium *medium, FILE *out);

#endif
