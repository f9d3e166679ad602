/* The width of text, from Pango, which also sets it for PLplot's cairo driver. */
#ifndef HZ_PLOT_FONT_H
#define HZ_PLOT_FONT_H

#include "plot/page/typeset.h"

/* The variables by which PLplot chooses its families. */
#define HZ_SERIF_VARIABLE "PLPLOT_FREETYPE_SERIF_FAMILY"
#define HZ_SANS_VARIABLE "PLPLOT_FREETYPE_SANS_FAMILY"

#define HZ_SCRIPT_SCALE 0.72

typedef struct hz_font hz_font;
struct hz_graphics;

hz_font *hz_font_open(const struct hz_graphics *graphics, bool serif);
void hz_font_close(hz_font *font);

/* In ems. */
double hz_span_width(hz_font *font, const hz_span *span);
double hz_text_width(hz_font *font, const char *text);

/* Breaks the text at spaces into lines of at most `width` ems. */
hz_strings hz_wrap(hz_font *font, hz_arena *arena, const char *text, double width);

#endif
