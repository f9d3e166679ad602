#include "plot/page/canvas.h"

#include "base/vector.h"
#include "plot/page/graphics.h"

enum { BATCH = 250, INK = 1 };

/* Pango rounds the width of each letter to whole units, so a vector page has several to a point. */
enum { UNITS_PER_POINT = 8, MOST_UNITS = 16000 };

/* The cairo driver takes a character height in millimetres at 72 units an inch. Pango makes an em
 * of 4/3 of that, and the driver puts the baseline half a character height below the point. */
static const double MILLIMETRES_PER_EM = 0.75 * 25.4 / 72, BASELINE_DROP = 0.375;

static hz_xy on_page(const hz_canvas *canvas, hz_xy point)
{
    return (hz_xy){hz_clamp(point.x, 0, canvas->width), hz_clamp(point.y, 0, canvas->height)};
}

hz_status hz_canvas_open(hz_canvas *canvas, hz_error *error)
{
    const double side = fmax(canvas->width, canvas->height);
    const int units =
        canvas->format == HZ_PNG ? 1 : hz_min(UNITS_PER_POINT, hz_max(1, (int)(MOST_UNITS / side)));
    canvas->scale = canvas->format == HZ_PNG ? canvas->dpi / 72 : units;
    if (side * canvas->scale > MOST_UNITS)
        return hz_fail(error, HZ_BAD_INPUT, "the figure is past the limit of 16000 pixels a side");
    const PLINT width = (PLINT)lround(canvas->width * canvas->scale),
                height = (PLINT)lround(canvas->height * canvas->scale);
    PLINT stream = 0;
    canvas->medium =
        hz_medium_open(canvas->graphics, canvas->format, width / units, height / units, units);
    if (!canvas->medium)
        return hz_out_of_memory(error);
    canvas->graphics->plmkstrm(&stream);
    canvas->graphics->plsdev(HZ_PLPLOT_DEVICE);
    canvas->graphics->plspage(0, 0, width, height, 0, 0);
    canvas->graphics->plinit();
    canvas->graphics->pl_cmd(PLESC_DEVINIT, hz_medium_context(canvas->medium));
    canvas->graphics->pladv(0);
    canvas->graphics->plvpor(0, 1, 0, 1);
    canvas->graphics->plwind(0, canvas->width, 0, canvas->height);
    return HZ_OK;
}

void hz_canvas_close(hz_canvas *canvas, FILE *out)
{
    canvas->graphics->plend1();
    canvas->graphics->plsstrm(0);
    if (!hz_medium_close(canvas->medium, out))
        hz_arena_fail(canvas->arena);
}

static void set_colour(const hz_canvas *canvas, hz_colour colour)
{
    canvas->graphics->plscol0(INK, (PLINT)(colour >> 16), (PLINT)(colour >> 8 & 255),
                              (PLINT)(colour & 255));
    canvas->graphics->plcol0(INK);
}

static void split_coordinates(const hz_canvas *canvas, int count, const hz_xy *points, double *x,
                              double *y)
{
    for (int i = 0; i < count; i++) {
        x[i] = on_page(canvas, points[i]).x;
        y[i] = on_page(canvas, points[i]).y;
    }
}

void hz_canvas_line(const hz_canvas *canvas, int count, const hz_xy *points, hz_colour colour,
                    double width)
{
    double x[BATCH], y[BATCH];
    set_colour(canvas, colour);
    canvas->graphics->plwidth(width * canvas->scale);
    for (int first = 0; first + 1 < count; first += BATCH - 1) {
        const int length = hz_min(BATCH, count - first);
        split_coordinates(canvas, length, points + first, x, y);
        canvas->graphics->plline(length, x, y);
    }
}

/* The driver also strokes the edge. A hairline there closes the seams between neighbours. */
void hz_canvas_fill(const hz_canvas *canvas, int count, const hz_xy *points, hz_colour colour)
{
    HZ_SCRATCH(local, canvas->arena);
    double *x = HZ_NEW(&local, double, count), *y = HZ_NEW(&local, double, count);
    if (count < 3 || local.failed)
        return;
    split_coordinates(canvas, count, points, x, y);
    set_colour(canvas, colour);
    canvas->graphics->plwidth(0.25 * canvas->scale);
    canvas->graphics->plfill(count, x, y);
}

static void draw_span(const hz_canvas *canvas, hz_xy place, hz_xy along, double size,
                      const hz_span *span)
{
    char markup[2 * sizeof span->text + 64];
    int length =
        snprintf(markup, sizeof markup, "#<%s/>#<%s/>", canvas->serif ? "serif" : "sans-serif",
                 span->italic ? "italic" : "upright");
    for (const char *at = span->text; *at; at++)
        for (int copies = *at == '#' ? 2 : 1; copies > 0; copies--) /* # is PLplot's escape */
            markup[length++] = *at;
    markup[length] = '\0';
    const double em = size * (span->level ? HZ_SCRIPT_SCALE : 1);
    const double rise = BASELINE_DROP * em + size * (span->level > 0   ? 0.38
                                                     : span->level < 0 ? -0.18
                                                                       : 0);
    const hz_xy start =
        on_page(canvas, (hz_xy){place.x - rise * along.y, place.y + rise * along.x});

    canvas->graphics->plschr(em * canvas->scale * MILLIMETRES_PER_EM, 1);
    canvas->graphics->plptex(start.x, start.y, along.x, along.y, 0, markup);
}

void hz_canvas_text(const hz_canvas *canvas, hz_xy place, hz_lettering lettering, const char *text)
{
    const hz_xy along = {!lettering.vertical, lettering.vertical};
    double offset = -lettering.align * lettering.size * hz_text_width(canvas->font, text);
    set_colour(canvas, lettering.colour);
    for (hz_span span = {0}; hz_next_span(&text, &span);
         offset += lettering.size * hz_span_width(canvas->font, &span))
        draw_span(canvas, (hz_xy){place.x + offset * along.x, place.y + offset * along.y}, along,
                  lettering.size, &span);
}
