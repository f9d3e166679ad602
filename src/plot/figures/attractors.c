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

/* The exponents' panel reaches at most this many times as far below zero as above it. */
static const double DEEPEST = 2;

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

static hz_doubles leading_exponent(const hz_attractor *attractor)
{
    return (hz_doubles){attractor->exponents.items, hz_min(attractor->exponents.count, 1), 0};
}

/* Of a state's peaks, or of the largest exponent if `state` is -1. */
static void draw_panel(hz_figure *figure, const hz_orbit_diagram *diagram, int state,
                       hz_scale_spec scale)
{
    hz_panel *panel = hz_figure_panel(figure, hz_scale_of_axis(figure, diagram->axis), scale);
    hz_interval range = state < 0 ? hz_point(0) : HZ_EMPTY;
    if (state < 0)
        hz_figure_segment(figure, panel, hz_line_look(HZ_GREY, 0.4, HZ_SOLID),
                          (hz_xy){diagram->axis->low, 0}, (hz_xy){diagram->axis->high, 0});
    for (hz_attractor_kind kind = HZ_EQUILIBRIUM; kind <= HZ_UNKNOWN; kind++) {
        hz_polyline dots = {0};
        for (const hz_attractor_sample *sample = diagram->samples;
             sample < diagram->samples + diagram->count; sample++)
            HZ_EACH (const hz_attractor, attractor, sample->found.list) {
                const hz_doubles values =
                    attractor->kind != kind || !attractor->peaks ||
                            (kind == HZ_UNKNOWN && attractor->cloud.count == 0)
                        ? (hz_doubles){0}
                    : state < 0 ? leading_exponent(attractor)
                                : attractor->peaks[state];
                HZ_EACH (const double, value, values)
                    if (isfinite(*value) && (*value > 0 || !scale.log) &&
                        HZ_PUSH(&figure->arena, dots, ((hz_xy){sample->p, *value})))
                        range = hz_hull(range, hz_point(*value));
            }
        if (dots.count > 0)
            hz_figure_add(figure, panel, dots_of(figure, kind, state < 0), dots, NULL);
    }
    hz_scale_to_range(&panel->y,
                      state < 0 && range.hi > 0.01 * -range.lo ? fmax(range.lo, -DEEPEST * range.hi)
                                                               : range.lo,
                      range.hi);
    if (state >= 0 && panel->y.high > panel->y.low)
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
        const hz_look dots = dots_of(figure, attractor->kind, true);
        if (attractor->kind > HZ_CYCLE)
            hz_figure_add(figure, panel, dots, path, NULL);
        else if (attractor->kind == HZ_CYCLE && !found->dynamics->search->kind->stroboscopic)
            hz_figure_add(figure, panel, hz_line_look(dots.colour, 1, HZ_SOLID), path, NULL);
        else
            HZ_EACH (const hz_xy, point, path)
                hz_figure_point(figure, panel, hz_mark_look(HZ_CIRCLE, dots.colour, false), *point,
                                attractor->listed ? hz_equilibrium_label(figure, attractor->name)
                                                  : NULL);
    }
}

hz_status hz_plot_attractors(hz_figure *figure, hz_orbit_diagram *diagram, hz_strings states)
{
    hz_system *system = &diagram->system;
    const hz_strings all = hz_quantities_or_states(figure, system->model, states);
    int shown[2] = {0};
    hz_scale_spec scales[2];
    const int count = !diagram->axis     ? 2
                      : states.count > 0 ? states.count
                                         : hz_min(all.count, MOST_STATES);
    for (int k = 0; k < count && all.count > 0; k++) {
        const char *text = diagram->axis ? all.items[k] : all.items[k ? all.count - 1 : 0];
        if ((shown[k % 2] = read_state(figure, system, text, &scales[k % 2])) < 0)
            return hz_system_status(system);
        if (diagram->axis) {
            scales[k % 2].label = hz_format(
                &figure->arena, hz_kind_of(system->model)->discrete ? "%s" : "peaks of %s",
                scales[k % 2].label);
            draw_panel(figure, diagram, shown[k % 2], scales[k % 2]);
        }
    }
    if (diagram->axis)
        draw_panel(figure, diagram, -1, (hz_scale_spec){.label = "largest exponent"});
    else if (all.count > 0)
        draw_clouds(figure, &diagram->samples->found, shown, scales);
    return hz_system_status(system);
}
