#include "plot/figures/attractors.h"

#include "analysis/kind.h"
#include "base/vector.h"
#include "lang/lexer.h"
#include "plot/figures/palette.h"
#include "plot/figures/series.h"
#include "plot/page/ticks.h"

#include <string.h>

/* With no -y, the states that get a panel. */
enum { MOST_STATES = 3 };

/* The widths of the dots, for a regular attractor and for an irregular one. */
static const double LARGE_DOT = 1.1, SMALL_DOT = 0.55;

/* The exponents' panel reaches at most this many times as far below zero as above it; unless they
 * rise by less than the second share of their depth, which may be noise about zero. */
static const double DEEPEST = 2, LEAST_RISE = 0.01;

static hz_look dots_of(hz_figure *figure, hz_attractor_kind kind, bool large)
{
    const hz_look look = {.kind = HZ_DOTS,
                          .colour = hz_attractor_hue(kind).line,
                          .width = large || kind <= HZ_CYCLE ? LARGE_DOT : SMALL_DOT};
    hz_figure_explain(figure, hz_mark_look(HZ_CIRCLE, look.colour, false),
                      hz_attractor_kind_name(kind));
    return look;
}

/* -1 after a mistake. */
static int read_state(hz_figure *figure, hz_system *system, const char *text, hz_scale_spec *scale)
{
    hz_tape unused;
    *scale = hz_quantity_scale(figure, system, text, &unused);
    const char *name =
        hz_format(&figure->arena, "%.*s", (int)strlen(text) - (scale->log ? 4 : 0), text);
    const hz_symbol *state =
        hz_model_symbol(system->model, hz_canonical_name(&figure->arena, name));
    if (state && state->kind == HZ_SYMBOL_STATE)
        return state->position;
    if (system->log.mistakes == 0)
        hz_mistake(&system->log, (hz_place){system->model->source, NULL},
                   "name a state, as in -y x or -y x:log",
                   "-y %.60s: only the peaks of states are found", text);
    return -1;
}

/* A bar along the top, where solutions grow without bound. */
static void mark_unbounded(hz_figure *figure, hz_panel *panel, const hz_orbit_diagram *diagram)
{
    const hz_look look = hz_line_look(hz_attractor_hue(HZ_UNBOUNDED).line, 4, HZ_SOLID);
    for (int k = 0; k < diagram->count; k++)
        HZ_EACH (const hz_attractor, attractor, diagram->samples[k].found.list)
            if (attractor->kind == HZ_UNBOUNDED) {
                hz_figure_segment(figure, panel, look,
                                  (hz_xy){hz_axis_value(diagram->axis, (double)k / diagram->count),
                                          panel->y.high},
                                  (hz_xy){hz_axis_value(diagram->axis, (k + 1.0) / diagram->count),
                                          panel->y.high});
                hz_figure_explain(figure, look, "unbounded");
            }
}

/* A state's peaks, or the largest exponent if `state` is -1. */
static hz_doubles values_of(const hz_attractor *attractor, int state)
{
    if (!attractor->peaks || (attractor->kind == HZ_UNKNOWN && attractor->cloud.count == 0))
        return (hz_doubles){0};
    if (state >= 0)
        return attractor->peaks[state];
    return (hz_doubles){attractor->exponents.items, hz_min(attractor->exponents.count, 1), 0};
}

/* Those values along the axis, for the attractors of one kind. */
static hz_polyline gather_dots(hz_arena *arena, const hz_orbit_diagram *diagram,
                               hz_attractor_kind kind, int state, bool log)
{
    hz_polyline dots = {0};
    for (int k = 0; k < diagram->count; k++)
        HZ_EACH (const hz_attractor, attractor, diagram->samples[k].found.list) {
            const hz_doubles values = values_of(attractor, state);
            HZ_EACH (const double, value, values)
                if (attractor->kind == kind && isfinite(*value) && (*value > 0 || !log))
                    HZ_APPEND(arena, dots, ((hz_xy){diagram->samples[k].p, *value}));
        }
    return dots;
}

static void draw_panel(hz_figure *figure, const hz_orbit_diagram *diagram, int state,
                       hz_scale_spec scale)
{
    const bool exponents = state < 0;
    hz_panel *panel = hz_figure_panel(figure, hz_scale_of_axis(figure, diagram->axis), scale);
    hz_interval range = exponents ? hz_point(0) : HZ_EMPTY;
    if (exponents)
        hz_figure_zero_line(figure, panel, diagram->axis->low, diagram->axis->high);
    for (hz_attractor_kind kind = HZ_EQUILIBRIUM; kind <= HZ_UNKNOWN; kind++) {
        const hz_polyline dots = gather_dots(&figure->arena, diagram, kind, state, scale.log);
        HZ_EACH (const hz_xy, dot, dots)
            range = hz_hull(range, hz_point(dot->y));
        if (dots.count > 0)
            hz_figure_add(figure, panel, dots_of(figure, kind, exponents), dots, NULL);
    }
    if (exponents && range.hi > LEAST_RISE * -range.lo)
        range.lo = fmax(range.lo, -DEEPEST * range.hi);
    hz_scale_to_range(&panel->y, range.lo, range.hi);
    if (!exponents && panel->y.high > panel->y.low)
        mark_unbounded(figure, panel, diagram);
}

/* Each in the plane of two states; with forcing, as it is seen once a period. */
static void draw_clouds(hz_figure *figure, const hz_attractors *found, const int *states,
                        const hz_scale_spec *scales)
{
    const int n = found->dynamics->flow.system->n;
    hz_panel *panel = hz_figure_panel(figure, scales[0], scales[1]);
    HZ_EACH (const hz_attractor, attractor, found->list) {
        hz_polyline path = {0};
        for (long at = 0; at < attractor->cloud.count; at += n)
            HZ_APPEND(&figure->arena, path,
                      ((hz_xy){attractor->cloud.items[at + states[0]],
                               attractor->cloud.items[at + states[1]]}));
        if (path.count == 0 && attractor->kind == HZ_EQUILIBRIUM)
            HZ_APPEND(&figure->arena, path,
                      ((hz_xy){attractor->point[states[0]], attractor->point[states[1]]}));
        if (path.count == 0)
            continue;
        if (attractor->kind == HZ_CYCLE && !found->dynamics->search->kind->stroboscopic) {
            const hz_look line = hz_line_look(hz_attractor_hue(HZ_CYCLE).line, 1, HZ_SOLID);
            hz_figure_add(figure, panel, line, path, NULL);
            hz_figure_explain(figure, line, hz_attractor_kind_name(HZ_CYCLE));
            continue;
        }
        const hz_look dots = dots_of(figure, attractor->kind, true);
        if (attractor->kind > HZ_CYCLE)
            hz_figure_add(figure, panel, dots, path, NULL);
        else
            HZ_EACH (const hz_xy, point, path)
                hz_figure_point(figure, panel, hz_mark_look(HZ_CIRCLE, dots.colour, false), *point,
                                attractor->listed ? hz_equilibrium_label(figure, attractor->name)
                                                  : NULL);
    }
}

static void draw_diagram(hz_figure *figure, hz_orbit_diagram *diagram, int count,
                         const char *const *states)
{
    hz_system *system = &diagram->system;
    for (int k = 0; k < count; k++) {
        hz_scale_spec scale;
        const int state = read_state(figure, system, states[k], &scale);
        if (state < 0)
            return;
        if (!hz_kind_of(system->model)->discrete)
            scale.label = hz_format(&figure->arena, "peaks of %s", scale.label);
        draw_panel(figure, diagram, state, scale);
    }
    draw_panel(figure, diagram, -1, (hz_scale_spec){.label = "largest exponent"});
}

/* The last of the states against the first. */
static void draw_projection(hz_figure *figure, hz_orbit_diagram *diagram, hz_strings states)
{
    int shown[2];
    hz_scale_spec scales[2];
    for (int k = 0; k < 2; k++) {
        shown[k] = read_state(figure, &diagram->system, states.items[k ? states.count - 1 : 0],
                              &scales[k]);
        if (shown[k] < 0)
            return;
    }
    draw_clouds(figure, &diagram->samples->found, shown, scales);
}

hz_status hz_plot_attractors(hz_figure *figure, hz_orbit_diagram *diagram, hz_strings states)
{
    const hz_strings all = hz_quantities_or_states(figure, diagram->system.model, states);
    if (diagram->axis)
        draw_diagram(figure, diagram, states.count > 0 ? all.count : hz_min(all.count, MOST_STATES),
                     all.items);
    else if (all.count > 0)
        draw_projection(figure, diagram, all);
    return hz_system_status(&diagram->system);
}
