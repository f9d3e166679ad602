/* The functions of PLplot, Pango and cairo that we call. The program is not linked to these: with
 * what they need they are some forty libraries, which a run that draws nothing should not load. */
#ifndef HZ_PLOT_GRAPHICS_H
#define HZ_PLOT_GRAPHICS_H

#include "base/loader.h"

#include <cairo-pdf.h>
#include <cairo-ps.h>
#include <cairo-svg.h>
#include <pango/pangocairo.h>
#include <plplot.h>

#define HZ_PLPLOT_DEVICE "extcairo" /* it draws on a surface of ours */

/* clang-format off */
#define HZ_PLPLOT_FUNCTIONS(F)                                                                     \
    F(pl_cmd) F(pladv) F(plcol0) F(plend1) F(plfill) F(plgDevs) F(plinit) F(plline) F(plmkstrm)    \
    F(plptex) F(plschr) F(plscol0) F(plsdev) F(plspage) F(plsstrm) F(plvpor) F(plwidth)            \
    F(plwind)

#define HZ_PANGOCAIRO_FUNCTIONS(F)                                                                 \
    F(cairo_create) F(cairo_destroy) F(cairo_image_surface_create) F(cairo_paint)                  \
    F(cairo_pdf_surface_create_for_stream) F(cairo_pdf_surface_set_metadata)                       \
    F(cairo_ps_surface_create_for_stream) F(cairo_ps_surface_set_eps) F(cairo_set_source_rgb)      \
    F(cairo_status) F(cairo_surface_destroy) F(cairo_surface_finish) F(cairo_surface_status)       \
    F(cairo_surface_write_to_png_stream) F(cairo_svg_surface_create_for_stream)                    \
    F(cairo_svg_surface_set_document_unit) F(g_object_unref) F(pango_cairo_font_map_get_default)   \
    F(pango_font_description_free) F(pango_font_description_new)                                   \
    F(pango_font_description_set_absolute_size) F(pango_font_description_set_family)               \
    F(pango_font_description_set_style) F(pango_font_map_create_context)                           \
    F(pango_layout_get_size) F(pango_layout_new) F(pango_layout_set_font_description)              \
    F(pango_layout_set_text) F(cairo_scale)
/* clang-format on */

typedef struct hz_graphics {
    HZ_PLPLOT_FUNCTIONS(HZ_POINTER_TO)
    HZ_PANGOCAIRO_FUNCTIONS(HZ_POINTER_TO)
} hz_graphics;

/* Fails if a library, or PLplot's device, is missing. */
hz_status hz_graphics_load(hz_graphics *graphics, hz_error *error);

#endif
