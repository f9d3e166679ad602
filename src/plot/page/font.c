#include "plot/page/font.h"

#include "plot/page/graphics.h"

#include <stdlib.h>
#include <string.h>

/* Large, so that rounding to pixels does not matter. */
enum { MEASURED_EM = 200 * PANGO_SCALE };

struct hz_font {
    const hz_graphics *graphics;
    PangoContext *context;
    PangoLayout *layout;
    PangoFontDescription *description;
};

hz_font *hz_font_open(const hz_graphics *graphics, bool serif)
{
    hz_font *font = calloc(1, sizeof *font);
    const char *family = getenv(serif ? HZ_SERIF_VARIABLE : HZ_SANS_VARIABLE);
    if (!font)
        return NULL;
    font->graphics = graphics;
    font->context =
        graphics->pango_font_map_create_context(graphics->pango_cairo_font_map_get_default());
    font->layout = graphics->pango_layout_new(font->context);
    font->description = graphics->pango_font_description_new();
    graphics->pango_font_description_set_family(font->description, family  ? family
                                                                   : serif ? "serif"
                                                                           : "sans");
    graphics->pango_font_description_set_absolute_size(font->description, MEASURED_EM);
    return font;
}

void hz_font_close(hz_font *font)
{
    if (!font)
        return;
    const hz_graphics *graphics = font->graphics;
    graphics->pango_font_description_free(font->description);
    graphics->g_object_unref(font->layout);
    graphics->g_object_unref(font->context);
    free(font);
}

double hz_span_width(hz_font *font, const hz_span *span)
{
    const hz_graphics *graphics = font->graphics;
    int width = 0;
    graphics->pango_font_description_set_style(
        font->description, span->italic ? PANGO_STYLE_ITALIC : PANGO_STYLE_NORMAL);
    graphics->pango_layout_set_font_description(font->layout, font->description);
    graphics->pango_layout_set_text(font->layout, span->text, -1);
    graphics->pango_layout_get_size(font->layout, &width, NULL);
    return (span->level ? HZ_SCRIPT_SCALE : 1) *
           ((double)width / MEASURED_EM + (span->italic ? 0.03 : 0));
}

double hz_text_width(hz_font *font, const char *text)
{
    double width = 0;
    for (hz_span span = {0}; hz_next_span(&text, &span);)
        width += hz_span_width(font, &span);
    return width;
}

hz_strings hz_wrap(hz_font *font, hz_arena *arena, const char *text, double width)
{
    hz_strings lines = {0};
    while (text && *text && !arena->failed) {
        const char *end = text + strcspn(text, " ");
        while (*end) {
            const char *further = end + 1 + strcspn(end + 1, " ");
            if (hz_text_width(font, hz_format(arena, "%.*s", (int)(further - text), text)) > width)
                break;
            end = further;
        }
        HZ_APPEND(arena, lines, hz_format(arena, "%.*s", (int)(end - text), text));
        text = end + (*end == ' ');
    }
    return lines;
}
