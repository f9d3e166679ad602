#include "plot/figures/portrait.h"

#include "base/vector.h"
#include "model/motion.h"
#include "plot/figures/areas.h"
#include "plot/figures/palette.h"
#include "plot/page/ticks.h"

enum { FIELD_COLUMNS = 20, FIELD_ROWS = 16, LINE_SAMPLES = 400 };

/* From the centre of the unit cube to a face, with slack so that an orbit on it is still drawn. */
static const double HALF_CUBE = 0.5001;

/* A phase line starts this share of its range above zero, where a rate may be 0/0. */
static const double ABOVE_ZERO = 1e-12;

/* How much wider the dots of a map's orbit are than a line. */
static const double DOT_OVER_LINE = 2.6;

typedef struct {
    hz_figure *figure;
    const hz_portrait *portrait;
    const hz_system *system;
    hz_panel *panel;
} painter;

/* An orthographic view of the unit cube, from where its first two coordinates are small. */
static hz_xy view_cube(double a, double b, double c)
{
    return (hz_xy){0.8 * a - 0.6 * b, 0.25 * a + 0.34 * b + 0.9 * c};
}

static hz_xy project(const painter *paint, const double *point)
{
    const hz_portrait *portrait = paint->portrait;
    double unit[3];
    if (portrait->dimensions == 1) /* on the phase line, or else on the diagonal */
        return (hz_xy){point[portrait->shown[0]], paint->system->motion ? *point : 0};
    if (portrait->dimensions == 2)
        return (hz_xy){point[portrait->shown[0]], point[portrait->shown[1]]};
    for (int k = 0; k < 3; k++) {
        const int i = portrait->shown[k];
        unit[k] = (point[i] - portrait->low[i]) / (portrait->high[i] - portrait->low[i]);
        if (fabs(unit[k] - 0.5) > HALF_CUBE)
            return (hz_xy){NAN, NAN};
    }
    return view_cube(unit[0], unit[1], unit[2]);
}

static bool is_map(const painter *paint)
{
    return hz_kind_of(paint->system->model)->discrete;
}

static double longest_delay(const hz_system *system)
{
    double longest = 0;
    HZ_EACH (const hz_lag, lag, system->motion->lags)
        longest = fmax(longest, system->graph.nodes[lag->delay].value);
    return longest;
}

/* The one state, the longest delay before a sample. Each sample begins with the state and the time.
 * Before the first, the state is constant; or it repeats, if the path is closed. */
static double value_before(const painter *paint, int count, const double *points, int sample,
                           bool closed)
{
    const long width = paint->system->inputs;
    const double period = points[(count - 1) * width + 1];
    double time = points[sample * width + 1] - longest_delay(paint->system);
    int low = 0, high = count - 1;
    time = closed ? period * hz_fraction(time / period) : time;
    if (!(time > points[1]))
        return *points;
    while (high - low > 1)
        *(points[(low + high) / 2 * width + 1] <= time ? &low : &high) = (low + high) / 2;
    const double *a = points + low * width, *b = points + high * width;
    return *a + (*b - *a) * (time - a[1]) / (b[1] - a[1]);
}

/* On the line, a map gets a cobweb, and a delay equation its past against its present. */
static hz_polyline path_of(const painter *paint, int count, const double *points, bool reversed,
                           bool closed)
{
    const long width = paint->system->inputs;
    const bool line = paint->system->n == 1;
    hz_polyline path = {0};
    for (int k = 0; k < count; k++) {
        hz_xy own = project(paint, points + (reversed ? count - 1 - k : k) * width);
        if (line && is_map(paint) && k > 0)
            HZ_APPEND(&paint->figure->arena, path, ((hz_xy){points[(k - 1) * width], own.y}));
        if (line && !is_map(paint))
            own.y = value_before(paint, count, points, k, closed);
        HZ_APPEND(&paint->figure->arena, path, own);
    }
    return path;
}

static void draw_path(const painter *paint, hz_polyline path, hz_look look, const char *words)
{
    if (is_map(paint) && paint->system->n > 1)
        look =
            (hz_look){.kind = HZ_DOTS, .colour = look.colour, .width = DOT_OVER_LINE * look.width};
    hz_figure_explain(paint->figure, look, words);
    look.arrow = !is_map(paint);
    hz_figure_add(paint->figure, paint->panel, look, path, NULL);
}

static void draw_runs(const painter *paint, hz_trajectories runs, bool reversed, hz_look look,
                      const char *words)
{
    HZ_EACH (const hz_trajectory, run, runs)
        draw_path(paint, path_of(paint, run->count, run->points.items, reversed, false), look,
                  words);
}

static void draw_equilibria(const painter *paint)
{
    static const hz_shape SHAPES[] = {[HZ_NODE] = HZ_SQUARE,
                                      [HZ_FOCUS] = HZ_CIRCLE,
                                      [HZ_SADDLE] = HZ_DIAMOND,
                                      [HZ_CENTER] = HZ_STAR,
                                      [HZ_DEGENERATE] = HZ_TRIANGLE};
    HZ_SCRATCH(local, &paint->figure->arena);
    double *point = HZ_NEW(&local, double, paint->system->inputs);
    if (local.failed)
        return;
    HZ_EACH (const hz_equilibrium, equilibrium, paint->portrait->setup.equilibria->set.list) {
        const hz_look look =
            hz_mark_look(SHAPES[equilibrium->kind], HZ_BLACK, equilibrium->stability != HZ_STABLE);
        const bool plain = equilibrium->kind == HZ_SADDLE || equilibrium->kind == HZ_CENTER;
        hz_coordinates(equilibrium, paint->system->inputs, point);
        hz_figure_point(paint->figure, paint->panel, look, project(paint, point),
                        hz_equilibrium_label(paint->figure, equilibrium->name));
        hz_figure_explain(paint->figure, look,
                          hz_format(&paint->figure->arena, "%s%s%s",
                                    plain ? "" : hz_stability_name(equilibrium->stability),
                                    plain ? "" : " ", hz_equilibrium_kind_name(equilibrium->kind)));
    }
}

/* An arrow for the direction of the flow, if the point is in the domain. */
static void draw_arrow(const painter *paint, const double *point, hz_colour colour)
{
    const int n = paint->system->n;
    HZ_SCRATCH(local, &paint->figure->arena);
    double *rates = HZ_NEW(&local, double, n),
           *ahead = HZ_NEW(&local, double, paint->system->inputs), speed = 0;
    if (local.failed)
        return;
    hz_run(&paint->portrait->rates, point, rates);
    for (int i = 0; i < n; i++) {
        speed = fmax(speed, fabs(rates[i]) / (paint->portrait->high[i] - paint->portrait->low[i]));
        if (paint->system->nonnegative[i] && point[i] < 0)
            return;
    }
    hz_copy(paint->system->inputs, point, ahead);
    hz_axpy(n, 0.01 / speed, rates, ahead);
    hz_figure_segment(paint->figure, paint->panel,
                      (hz_look){.kind = HZ_ARROW, .colour = colour, .width = 0.4},
                      project(paint, point), project(paint, ahead));
}

static void draw_plane(const painter *paint)
{
    const hz_portrait *portrait = paint->portrait;
    for (int k = 0; k < FIELD_COLUMNS * FIELD_ROWS; k++) {
        const int column = k % FIELD_COLUMNS, row = k / FIELD_COLUMNS;
        const double fractions[] = {(column + 0.75) / (FIELD_COLUMNS + 0.3),
                                    (row + 0.75) / (FIELD_ROWS + 0.3)};
        double point[3] = {0};
        for (int axis = 0; axis < 2; axis++)
            point[portrait->shown[axis]] =
                portrait->low[portrait->shown[axis]] +
                fractions[axis] *
                    (portrait->high[portrait->shown[axis]] - portrait->low[portrait->shown[axis]]);
        draw_arrow(paint, point, 0xB0B0B0);
    }
    for (int k = 0; k < 2; k++) {
        const hz_look look = hz_line_look(k ? HZ_GREEN : HZ_RED, 0.9, k ? HZ_DASH_DOT : HZ_DASHED);
        HZ_EACH (const hz_polyline, path, portrait->nullclines[k])
            hz_figure_add(paint->figure, paint->panel, look, *path, NULL);
        hz_figure_explain(paint->figure, look,
                          hz_format(&paint->figure->arena, "%s′ = 0",
                                    hz_typeset_name(&paint->figure->arena,
                                                    hz_model_variable_name(paint->system->model,
                                                                           portrait->shown[k]))));
    }
}

/* The rate against the state, with the flow along the axis. */
static void draw_phase_line(const painter *paint)
{
    const double low = paint->portrait->low[0], high = paint->portrait->high[0];
    hz_polyline path = {0};
    hz_figure_segment(paint->figure, paint->panel, hz_line_look(HZ_GREY, 0.5, HZ_SOLID),
                      (hz_xy){low, 0}, (hz_xy){high, 0});
    for (int k = 0; k <= LINE_SAMPLES; k++) {
        const double point[] = {fmax(low + (high - low) * k / LINE_SAMPLES,
                                     paint->system->nonnegative[0] ? ABOVE_ZERO * high : -INFINITY),
                                0};
        double rate = NAN;
        hz_run(&paint->portrait->rates, point, &rate);
        HZ_APPEND(&paint->figure->arena, path, ((hz_xy){point[0], rate}));
        if (k % 25 == 20)
            draw_arrow(paint, point, HZ_BLACK);
    }
    hz_figure_add(paint->figure, paint->panel, hz_line_look(HZ_BLUE, 1.2, HZ_SOLID), path, NULL);
}

/* The map over the diagonal. */
static void draw_graph(const painter *paint)
{
    const double low = paint->portrait->low[0], high = paint->portrait->high[0];
    const hz_look look = hz_line_look(HZ_RED, 1.2, HZ_SOLID);
    hz_polyline path = {0};
    hz_figure_segment(paint->figure, paint->panel, hz_line_look(HZ_GREY, 0.5, HZ_DASHED),
                      (hz_xy){low, low}, (hz_xy){high, high});
    for (int k = 0; k <= LINE_SAMPLES; k++) {
        hz_xy own = {low + (high - low) * k / LINE_SAMPLES, NAN};
        hz_run(&paint->system->motion->rates, (double[]){own.x, 0}, &own.y);
        HZ_APPEND(&paint->figure->arena, path, own);
    }
    hz_figure_add(paint->figure, paint->panel, look, path, NULL);
    hz_figure_explain(paint->figure, look, "the map");
}

/* The second axis of a model with one state. */
static hz_scale_spec line_scale(const painter *paint, hz_scale_spec state)
{
    hz_arena *arena = &paint->figure->arena;
    if (!paint->system->motion)
        return (hz_scale_spec){.label = hz_format(arena, "%s′", state.label)};
    const double delay = is_map(paint) ? 1 : longest_delay(paint->system);
    state.label = hz_format(arena, "%s(%s %s %s)", state.label, hz_typeset_name(arena, "t"),
                            is_map(paint) ? "+" : "−", hz_typeset_number(arena, delay, 4));
    return state;
}

static hz_scale_spec state_scale(const painter *paint, int axis)
{
    const int i = paint->portrait->shown[axis];
    return (hz_scale_spec){
        hz_typeset_name(&paint->figure->arena, hz_model_variable_name(paint->system->model, i)),
        paint->portrait->low[i], paint->portrait->high[i], false};
}

static hz_xy cube_edge(int axis, double along, double out)
{
    return axis == 0   ? view_cube(along, -out, 0)
           : axis == 1 ? view_cube(-0.8 * out, along, 0)
                       : view_cube(-0.45 * out, 1 + 0.35 * out, along);
}

/* The floor and the two far walls, with ticks on the near edges. */
static void draw_cube(const painter *paint)
{
    static const int EDGES[][2] = {{0, 1}, {0, 2}, {2, 6}, {1, 3}, {2, 3},
                                   {1, 5}, {3, 7}, {5, 7}, {6, 7}};
    for (int e = 0; e < HZ_COUNT(EDGES); e++) {
        const int a = EDGES[e][0], b = EDGES[e][1];
        hz_figure_segment(
            paint->figure, paint->panel, hz_line_look(e < 3 ? HZ_BLACK : 0xB0B0B0, 0.5, HZ_SOLID),
            view_cube(a & 1, a >> 1 & 1, a >> 2), view_cube(b & 1, b >> 1 & 1, b >> 2));
    }
    for (int axis = 0; axis < 3; axis++) {
        const hz_scale_spec scale = state_scale(paint, axis);
        const hz_ticks ticks = hz_choose_ticks(&paint->figure->arena, &scale, 5);
        HZ_EACH (const hz_tick, tick, ticks) {
            const double along = hz_scale_fraction(&scale, tick->value);
            hz_figure_segment(paint->figure, paint->panel, hz_line_look(HZ_BLACK, 0.5, HZ_SOLID),
                              cube_edge(axis, along, 0),
                              cube_edge(axis, along, tick->text ? 0.03 : 0.015));
            if (tick->text)
                hz_figure_point(paint->figure, paint->panel, (hz_look){.kind = HZ_WORD},
                                cube_edge(axis, along, 0.13), tick->text);
        }
        hz_figure_point(paint->figure, paint->panel, (hz_look){.kind = HZ_WORD},
                        cube_edge(axis, 0.5, 0.3), scale.label);
    }
}

/* How many of the first `count` attractors have the kind and the name of this one. */
static int count_alike(const hz_attractors *found, const hz_attractor *own, int count)
{
    int alike = 0;
    for (const hz_attractor *other = found->list.items; other < found->list.items + count; other++)
        alike += other->kind == own->kind &&
                 (!own->name || !other->name || hz_same(own->name, other->name));
    return alike;
}

static const char *basin_words(hz_figure *figure, const hz_attractors *found, int class)
{
    const hz_attractor *own = &found->list.items[class];
    if (own->kind == HZ_UNBOUNDED)
        return "unbounded";
    const char *name =
        own->listed ? hz_equilibrium_label(figure, own->name) : hz_attractor_kind_name(own->kind);
    if (count_alike(found, own, found->list.count) == 1)
        return hz_format(&figure->arena, "basin of %s", name);
    return hz_format(&figure->arena, "basin of %s (%d)", name, count_alike(found, own, class) + 1);
}

/* Pale, since the orbits are drawn over it. Namesakes get shades of one hue. */
static hz_look basin_look(hz_figure *figure, const hz_attractors *found, int class)
{
    const hz_attractor *own = &found->list.items[class];
    const hz_hue hue =
        own->listed ? hz_equilibrium_hue(figure, own->name) : hz_attractor_hue(own->kind);
    const double place =
        (count_alike(found, own, class) + 0.5) / count_alike(found, own, found->list.count);
    hz_look look = figure->style.grey ? hz_grey_area_look(class)
                                      : (hz_look){.kind = HZ_AREA, .colour = hue.area};
    look.colour = hz_tint(look.colour, figure->style.grey ? 0.5 : place);
    return look;
}

static void draw_basins(const painter *paint, const hz_basins *basins)
{
    const hz_attractors *found = &basins->attractors;
    for (int class = 0; class <= found->list.count + HZ_BASIN_UNKNOWN; class ++) {
        const bool known = class < found->list.count && found->list.items[class].kind != HZ_UNKNOWN;
        const hz_look look = known ? basin_look(paint->figure, found, class)
                                   : (hz_look){.kind = HZ_AREA, .colour = 0xFFFFFF, .hatch = 6};
        hz_add_strips(paint->figure, paint->panel, basins->strips, class, look, NULL);
        if (hz_strips_have(basins->strips, class))
            hz_figure_explain(paint->figure, look,
                              known ? basin_words(paint->figure, found, class) : "fate unknown");
    }
}

void hz_plot_portrait(hz_figure *figure, const hz_portrait *portrait, const hz_basins *basins)
{
    painter paint = {figure, portrait, portrait->setup.system, NULL};
    const hz_scale_spec first = state_scale(&paint, 0);
    if (portrait->dimensions == 3) {
        paint.panel = hz_figure_panel(figure, (hz_scale_spec){NULL, -0.85, 0.83, false},
                                      (hz_scale_spec){NULL, -0.1, 1.51, false});
        paint.panel->bare = true;
        figure->aspect = 0.85;
        draw_cube(&paint);
    } else {
        paint.panel = hz_figure_panel(figure, first,
                                      portrait->dimensions == 2 ? state_scale(&paint, 1)
                                                                : line_scale(&paint, first));
    }
    if (basins)
        draw_basins(&paint, basins);
    if (paint.system->n == 1 && is_map(&paint))
        draw_graph(&paint);
    if (paint.system->n <= 2 && !paint.system->motion)
        (paint.system->n == 1 ? draw_phase_line : draw_plane)(&paint);
    draw_runs(&paint, portrait->orbits, false, hz_line_look(0x3377BB, 0.5, HZ_SOLID), "orbit");
    draw_runs(&paint, portrait->inward, true, hz_line_look(HZ_PURPLE, 0.9, HZ_LONG_DASH),
              "stable manifold");
    draw_runs(&paint, portrait->outward, false, hz_line_look(HZ_PURPLE, 0.9, HZ_SOLID),
              "unstable manifold");
    HZ_EACH (const hz_omega_limit, cycle, portrait->cycles)
        draw_path(
            &paint,
            path_of(&paint, cycle->orbit.weights.count, cycle->orbit.points.items, false, true),
            hz_line_look(HZ_BLACK, 1.5, cycle->orbit.unstable ? HZ_DASHED : HZ_SOLID),
            cycle->orbit.unstable ? "unstable cycle" : "stable cycle");
    draw_equilibria(&paint);
}
