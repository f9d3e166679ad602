#include "plot/page/medium.h"

#include "plot/page/graphics.h"

#include <stdlib.h>
#include <string.h>

struct hz_medium {
    const hz_graphics *graphics;
    hz_file_format format;
    cairo_surface_t *surface;
    cairo_t *context;
    FILE *memory; /* collects `bytes` */
    char *bytes;
    size_t size;
};

static cairo_status_t collect(void *memory, const unsigned char *bytes, unsigned size)
{
    return fwrite(bytes, 1, size, memory) == size ? CAIRO_STATUS_SUCCESS : CAIRO_STATUS_NO_MEMORY;
}

static cairo_surface_t *new_surface(const hz_graphics *graphics, hz_file_format format,
                                    FILE *memory, int width, int height)
{
    cairo_surface_t *surface = NULL;
    switch (format) {
    case HZ_PDF:
        surface = graphics->cairo_pdf_surface_create_for_stream(collect, memory, width, height);
        graphics->cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATE_DATE, "");
        return surface;
    case HZ_EPS:
        surface = graphics->cairo_ps_surface_create_for_stream(collect, memory, width, height);
        graphics->cairo_ps_surface_set_eps(surface, true);
        return surface;
    case HZ_SVG:
        surface = graphics->cairo_svg_surface_create_for_stream(collect, memory, width, height);
        graphics->cairo_svg_surface_set_document_unit(surface, CAIRO_SVG_UNIT_PT);
        return surface;
    default:
        return graphics->cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    }
}

hz_medium *hz_medium_open(const hz_graphics *graphics, hz_file_format format, int width, int height,
                          int units)
{
    hz_medium *medium = calloc(1, sizeof *medium);
    if (!medium || !(medium->memory = open_memstream(&medium->bytes, &medium->size))) {
        free(medium);
        return NULL;
    }
    medium->graphics = graphics;
    medium->format = format;
    medium->surface = new_surface(graphics, format, medium->memory, width, height);
    medium->context = graphics->cairo_create(medium->surface);
    graphics->cairo_set_source_rgb(medium->context, 1, 1, 1);
    graphics->cairo_paint(medium->context);
    graphics->cairo_scale(medium->context, 1.0 / units, 1.0 / units);
    return medium;
}

void *hz_medium_context(const hz_medium *medium)
{
    return medium->context;
}

/* cairo has no setting for the date in a PostScript header, so its line is left out here. */
static void write_undated(const hz_medium *medium, FILE *out)
{
    const char *end = medium->bytes + medium->size,
               *date = medium->format == HZ_EPS ? strstr(medium->bytes, "%%CreationDate:") : NULL,
               *rest = date ? date + strcspn(date, "\n") + 1 : end;
    fwrite(medium->bytes, 1, (size_t)((date ? date : end) - medium->bytes), out);
    fwrite(rest, 1, (size_t)(end - rest), out);
}

bool hz_medium_close(hz_medium *medium, FILE *out)
{
    const hz_graphics *graphics = medium->graphics;
    bool whole = graphics->cairo_status(medium->context) == CAIRO_STATUS_SUCCESS &&
                 (medium->format != HZ_PNG ||
                  graphics->cairo_surface_write_to_png_stream(
                      medium->surface, collect, medium->memory) == CAIRO_STATUS_SUCCESS);
    graphics->cairo_destroy(medium->context);
    graphics->cairo_surface_finish(medium->surface);
    whole &= graphics->cairo_surface_status(medium->surface) == CAIRO_STATUS_SUCCESS;
    graphics->cairo_surface_destroy(medium->surface);
    whole &= fclose(medium->memory) == 0 && medium->bytes;
    if (whole)
        write_undated(medium, out);
    free(medium->bytes);
    free(medium);
    return whole;
}
