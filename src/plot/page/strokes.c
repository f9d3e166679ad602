#include "plot/page/strokes.h"

#include "base/vector.h"

#include <stdlib.h>

static const double HATCH_SPACING = 4;

/* Lengths on and off in turn, in points; a zero ends the pattern. */
static const double PATTERNS[HZ_DASH_COUNT][7] = {
    [HZ_SOLID] = {INFINITY, 1}, [HZ_DASHED] = {3.5, 2.2},
    [HZ_DOTTED] = {1, 1.6},     [HZ_DASH_DOT] = {5, 1.7, 1, 1.7},
    [HZ_LONG_DASH] = {8, 2.4},  [HZ_DASH_DOT_DOT] = {5, 1.5, 1, 1.5, 1, 1.5}};

typedef struct {
    const hz_canvas *canvas;
    hz_arena *arena;
    hz_look look;
    hz_polyline dash; /* the part being gathered */
    int phase;
    double left; /* of this phase */
} pen;

static void lift(pen *tip)
{
    hz_simplify_path(&tip->dash, 0.02);
    hz_canvas_line(tip->canvas, tip->dash.count, tip->dash.items, tip->look.colour,
                   tip->look.width);
    tip->dash.count = 0;
}

static void draw_to(pen *tip, hz_xy from, hz_xy to)
{
    const double *pattern = PATTERNS[tip->look.dash];
    for (double length = hypot(to.x - from.x, to.y - from.y); length > 0;) {
        const double step = fmin(length, tip->left);
        const hz_xy next = {from.x + (to.x - from.x) * step / length,
                            from.y + (to.y - from.y) * step / length};
        if (tip->phase % 2 == 0 && tip->dash.count == 0)
            HZ_APPEND(tip->arena, tip->dash, from);
        if (tip->phase % 2 == 0)
            HZ_APPEND(tip->arena, tip->dash, next);
        from = next;
        length -= step;
        tip->left -= step;
        if (tip->left <= 0) {
            lift(tip);
            tip->phase = pattern[tip->phase + 1] > 0 ? tip->phase + 1 : 0;
            tip->left = pattern[tip->phase];
        }
    }
}

static void stroke_line(const hz_canvas *canvas, hz_arena *arena, hz_rectangle frame, hz_look look,
                        hz_polyline path)
{
    pen tip = {.canvas = canvas, .arena = arena, .look = look, .left = PATTERNS[look.dash][0]};
    for (int i = 1; i < path.count; i++) {
        hz_xy from = path.items[i - 1], to = path.items[i];
        const bool visible = hz_clip_segment(frame, &from, &to);
        if (visible)
            draw_to(&tip, from, to);
        if (!visible || to.x != path.items[i].x || to.y != path.items[i].y)
            lift(&tip);
    }
    lift(&tip);
}

bool hz_point_along(hz_rectangle frame, hz_polyline path, double fraction, hz_xy *point,
                    hz_xy *heading)
{
    double wanted = INFINITY;
    for (int pass = 0; pass < 2; pass++) {
        double covered = 0;
        for (int i = 1; i < path.count; i++) {
            hz_xy from = path.items[i - 1], to = path.items[i];
            const double length =
                hz_clip_segment(frame, &from, &to) ? hypot(to.x - from.x, to.y - from.y) : 0;
            if (length > 0 && covered + length >= wanted) {
                *heading = (hz_xy){(to.x - from.x) / length, (to.y - from.y) / length};
                *point = (hz_xy){from.x + (wanted - covered) * heading->x,
                                 from.y + (wanted - covered) * heading->y};
                return true;
            }
            covered += length;
        }
        wanted = fraction * covered;
    }
    return false;
}

static void arrow_head(const hz_canvas *canvas, hz_xy tip, hz_xy heading, double length,
                       hz_colour colour)
{
    const hz_xy base = {tip.x - length * heading.x, tip.y - length * heading.y},
                side = {-0.36 * length * heading.y, 0.36 * length * heading.x};
    hz_canvas_fill(
        canvas, 3,
        (hz_xy[]){tip, {base.x + side.x, base.y + side.y}, {base.x - side.x, base.y - side.y}},
        colour);
}

static void stroke_arrow(const hz_canvas *canvas, hz_look look, hz_xy center, hz_xy towards)
{
    const double length = hypot(towards.x - center.x, towards.y - center.y), half = 3.2;
    if (!(length > 0))
        return;
    const hz_xy heading = {(towards.x - center.x) / length, (towards.y - center.y) / length};
    hz_canvas_line(canvas, 2,
                   (hz_xy[]){{center.x - half * heading.x, center.y - half * heading.y},
                             {center.x + heading.x, center.y + heading.y}},
                   look.colour, look.width);
    arrow_head(canvas, (hz_xy){center.x + half * heading.x, center.y + half * heading.y}, heading,
               2.2, look.colour);
}

static void stroke_mark(const hz_canvas *canvas, hz_look look, hz_xy center)
{
    static const struct {
        int corners;
        double turn, outer, inner;
    } SHAPES[] = {[HZ_CIRCLE] = {24, 0, 0.9, 0.9},     [HZ_SQUARE] = {4, 0.125, 1.15, 1.15},
                  [HZ_TRIANGLE] = {3, 0.25, 1.3, 1.3}, [HZ_DIAMOND] = {4, 0, 1.2, 1.2},
                  [HZ_WEDGE] = {3, 0.75, 1.3, 1.3},    [HZ_STAR] = {10, 0.25, 1.5, 0.65},
                  [HZ_CROSS] = {8, 0.125, 1.5, 0.45}};
    hz_xy outline[26];
    const int corners = SHAPES[look.shape].corners;
    for (int i = 0; i < corners + 2; i++) {
        const double angle = 2 * HZ_PI * (SHAPES[look.shape].turn + (double)i / corners);
        const double radius =
            HZ_MARK_RADIUS * (i % 2 ? SHAPES[look.shape].inner : SHAPES[look.shape].outer);
        outline[i] = (hz_xy){center.x + radius * cos(angle), center.y + radius * sin(angle)};
    }
    hz_canvas_fill(canvas, corners, outline, look.hollow ? 0xFFFFFF : look.colour);
    hz_canvas_line(canvas, corners + 2, outline, look.colour, 0.6);
}

/* The lines are fixed to the page, so they run on across neighbouring polygons. */
static void hatch(const hz_canvas *canvas, hz_arena *arena, hz_polyline polygon, double angle)
{
    const double c = cos(angle), s = sin(angle);
    hz_polyline turned = {0};
    hz_doubles cuts = {0};
    double low = INFINITY, high = -INFINITY;
    for (int i = 0; i <= polygon.count; i++) {
        const hz_xy point = polygon.items[i % polygon.count],
                    image = {c * point.x + s * point.y, c * point.y - s * point.x};
        HZ_APPEND(arena, turned, image);
        low = fmin(low, image.x);
        high = fmax(high, image.x);
    }
    for (int k = (int)ceil(low / HATCH_SPACING); k * HATCH_SPACING < high; k++) {
        const double x = k * HATCH_SPACING;
        cuts.count = 0;
        hz_path_crossings(arena, turned, x, false, &cuts);
        if (cuts.count > 1)
            qsort(cuts.items, (size_t)cuts.count, sizeof(double), hz_ascending);
        for (int i = 0; i + 1 < cuts.count; i += 2)
            hz_canvas_line(
                canvas, 2,
                (hz_xy[]){{c * x - s * cuts.items[i], s * x + c * cuts.items[i]},
                          {c * x - s * cuts.items[i + 1], s * x + c * cuts.items[i + 1]}},
                0x707070, 0.3);
    }
}

static void stroke_area(const hz_canvas *canvas, hz_arena *arena, hz_look look, hz_polyline polygon)
{
    static const double ANGLES[][2] = {{0.75, NAN},  {0.25, NAN}, {0, NAN},
                                       {0.25, 0.75}, {0.5, NAN},  {0, 0.5}};
    hz_simplify_path(&polygon, 0.02);
    hz_canvas_fill(canvas, polygon.count, polygon.items, look.colour);
    for (int i = 0; look.hatch > 0 && i < 2; i++) {
        const double turn = ANGLES[(look.hatch - 1) % HZ_COUNT(ANGLES)][i];
        if (!isnan(turn))
            hatch(canvas, arena, polygon, turn * HZ_PI);
    }
}

/* One that would only cover the one before is left out. */
static void stroke_dots(const hz_canvas *canvas, hz_rectangle frame, hz_look look, hz_polyline dots)
{
    enum { CORNERS = 6 };
    const double radius = look.width / 2;
    hz_xy last = {INFINITY, INFINITY}, outline[CORNERS];
    HZ_EACH (const hz_xy, dot, dots) {
        if (hypot(dot->x - last.x, dot->y - last.y) < radius || dot->x < frame.left ||
            dot->x > frame.right || dot->y < frame.bottom || dot->y > frame.top)
            continue;
        for (int k = 0; k < CORNERS; k++)
            outline[k] = (hz_xy){dot->x + radius * cos(2 * HZ_PI * k / CORNERS),
                                 dot->y + radius * sin(2 * HZ_PI * k / CORNERS)};
        hz_canvas_fill(canvas, CORNERS, outline, look.colour);
        last = *dot;
    }
}

void hz_stroke(const hz_canvas *canvas, hz_arena *arena, hz_rectangle frame, hz_look look,
               hz_polyline path)
{
    hz_xy point = path.items[0], heading = point;
    if (look.kind == HZ_AREA)
        stroke_area(canvas, arena, look, path);
    else if (look.kind == HZ_ARROW)
        stroke_arrow(canvas, look, point, path.items[1]);
    else if (look.kind == HZ_MARK &&
             hz_clip_segment((hz_rectangle){frame.left - 0.1, frame.bottom - 0.1, frame.right + 0.1,
                                            frame.top + 0.1},
                             &point, &heading))
        stroke_mark(canvas, look, point);
    else if (look.kind == HZ_DOTS)
        stroke_dots(canvas, frame, look, path);
    else if ((look.kind == HZ_LINE || look.kind == HZ_BAND) && look.width > 0)
        stroke_line(canvas, arena, frame, look, path);
    if (look.arrow && hz_point_along(frame, path, 0.25, &point, &heading))
        arrow_head(canvas, (hz_xy){point.x + 2 * heading.x, point.y + 2 * heading.y}, heading, 4,
                   look.colour);
}
