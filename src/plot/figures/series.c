#include "plot/figures/series.h"

#include "base/vector.h"
#include "plot/figures/relief.h"
#include "plot/page/ticks.h"

enum { MOST_PANELS = 6, MOST_STATES = 8, FEW_STEPS = 150 };

/* The most states that a legend names, that an axis names, and that get a panel each to compare
 * runs. */
enum { MOST_EXPLAINED = 24, MOST_ON_AXIS = 5, MOST_COMPARED = 12 };

/* States share a panel if their sizes lie within this ratio; or a power of it, if that makes too
 * many. */
static const double LIKE_SIZE = 8;

/* The share of the time to a blow-up whose values set the range of a panel. */
static const double BEFORE_BLOW_UP = 0.97;

hz_strings hz_quantities_or_states(hz_figure *figure, const hz_model *model, hz_strings quantities)
{
    const int chosen = quantities.count;
    for (int i = 0; chosen == 0 && i < hz_min(model->states.count, MOST_STATES); i++)
        HZ_APPEND(&figure->arena, quantities, hz_model_variable_name(model, i));
    if (chosen == 0 && model->states.count > MOST_STATES)
        figure->note = hz_format(
            &figure->arena, "%s%s(the first %d of %d states)", figure->note ? figure->note : "",
            figure->note && *figure->note ? " " : "", MOST_STATES, model->states.count);
    return quantities;
}

static const char *without_log(hz_arena *arena, const char *text)
{
    const int length = (int)strlen(text);
    return length > 4 && hz_same(text + length - 4, ":log")
               ? hz_format(arena, "%.*s", length - 4, text)
               : text;
}

hz_tape hz_quantity_tape(hz_system *system, const char *text)
{
    return hz_compile(
        &system->graph, 1,
        (hz_expr[]){hz_system_formula(system, "-y", without_log(&system->arena, text))});
}

hz_scale_spec hz_quantity_scale(hz_figure *figure, hz_system *system, const char *text,
                                hz_tape *tape)
{
    const char *formula = without_log(&system->arena, text);
    hz_scale_spec scale = hz_scale_named(figure, formula);
    scale.log = formula != text;
    if (system->model->space)
        scale.label = hz_format(&figure->arena, "mean of %s", scale.label);
    *tape = hz_quantity_tape(system, text);
    return scale;
}

static double end_time(const hz_system *system, hz_trajectories runs)
{
    double end = 0;
    HZ_EACH (const hz_trajectory, run, runs)
        end = fmax(end, hz_trajectory_point(run, run->count - 1)[system->n]);
    return end;
}

static const char *start_words(hz_figure *figure, const hz_model *model, const double *start)
{
    hz_text text = {.arena = &figure->arena};
    for (int i = 0; i < hz_min(model->states.count, 4); i++)
        hz_text_add(&text, "%s%s(0) = %s", i ? ", " : "",
                    hz_typeset_name(&figure->arena, hz_model_variable_name(model, i)),
                    hz_typeset_number(&figure->arena, hz_field_mean(model, start, i), 4));
    return hz_text_string(&text);
}

/* Of the tape, or of the state if that is NULL. The last stretch before a blow-up would flatten the
 * rest, so the range is widened without it. */
static hz_polyline path_of(hz_arena *arena, const hz_system *system, const hz_trajectory *run,
                           const hz_tape *tape, int state, hz_scale_spec scale, hz_interval *range)
{
    const double shown = hz_trajectory_point(run, run->count - 1)[system->n] *
                         (run->end == HZ_BLOWN_UP ? BEFORE_BLOW_UP : 1);
    hz_polyline path = {0};
    for (int sample = 0; sample < run->count; sample++) {
        hz_xy point = {hz_trajectory_point(run, sample)[system->n],
                       hz_trajectory_point(run, sample)[state]};
        if (tape)
            hz_run(tape, hz_trajectory_point(run, sample), &point.y);
        HZ_APPEND(arena, path, point);
        if (point.x <= shown && isfinite(point.y) && (point.y > 0 || !scale.log))
            *range = hz_hull(*range, hz_point(point.y));
    }
    return path;
}

static hz_panel *time_panel(hz_figure *figure, const hz_system *system, hz_trajectories runs,
                            hz_scale_spec scale)
{
    return hz_figure_panel(
        figure,
        (hz_scale_spec){hz_typeset_name(&figure->arena, "t"), 0, end_time(system, runs), false},
        scale);
}

/* A map has values only at its steps, which the line merely joins. Returns the look of the line. */
static hz_look add_path(hz_figure *figure, hz_panel *panel, const hz_system *system, hz_look look,
                        hz_polyline path)
{
    const bool dotted = hz_kind_of(system->model)->discrete;
    if (dotted)
        hz_figure_add(figure, panel,
                      (hz_look){.kind = HZ_DOTS,
                                .colour = look.colour,
                                .width = path.count > FEW_STEPS ? 1.2 : 2.6},
                      path, NULL);
    look.width = dotted ? 0.35 : look.width;
    hz_figure_add(figure, panel, look, path, NULL);
    return look;
}

static void draw_series(hz_figure *figure, hz_system *system, hz_trajectories runs,
                        const char *quantity)
{
    hz_tape tape;
    const hz_scale_spec scale = hz_quantity_scale(figure, system, quantity, &tape);
    hz_panel *panel = time_panel(figure, system, runs, scale);
    hz_interval range = HZ_EMPTY;
    for (int r = 0; r < runs.count && tape.outputs > 0; r++) {
        const hz_look look =
            add_path(figure, panel, system, hz_series_look(r),
                     path_of(&figure->arena, system, &runs.items[r], &tape, 0, scale, &range));
        if (runs.count > 1)
            hz_figure_explain(figure, look,
                              start_words(figure, system->model, runs.items[r].points.items));
    }
    hz_scale_to_range(&panel->y, range.lo, range.hi);
}

/* Numbers the groups by falling size, and returns how many there are. A state that stays zero joins
 * any. */
static int group_by_size(int n, const double *sizes, double ratio, int *groups)
{
    int count = 0;
    for (double ceiling = INFINITY;; count++) {
        double largest = 0;
        for (int i = 0; i < n; i++)
            largest = sizes[i] < ceiling ? fmax(largest, sizes[i]) : largest;
        if (largest == 0)
            return hz_max(count, 1);
        for (int i = 0; i < n; i++)
            groups[i] = sizes[i] <= largest ? count : groups[i];
        ceiling = largest / ratio;
    }
}

static void draw_group(hz_figure *figure, const hz_system *system, hz_trajectories runs,
                       const int *groups, int group)
{
    hz_panel *panel = time_panel(figure, system, runs, (hz_scale_spec){0});
    hz_interval range = HZ_EMPTY;
    hz_text names = {.arena = &figure->arena};
    int members = 0;
    for (int i = 0; i < system->n; i++) {
        if (groups[i] != group)
            continue;
        const char *name =
            hz_typeset_name(&figure->arena, hz_model_variable_name(system->model, i));
        hz_look look = hz_series_look(i);
        look.dash = system->n > MOST_EXPLAINED ? HZ_SOLID : look.dash;
        look.width = system->n > MOST_EXPLAINED ? 0.4 : look.width;
        HZ_EACH (const hz_trajectory, run, runs)
            look = add_path(figure, panel, system, look,
                            path_of(&figure->arena, system, run, NULL, i, panel->y, &range));
        if (system->n <= MOST_EXPLAINED && system->n > 1)
            hz_figure_explain(figure, look, name);
        hz_text_add(&names, "%s%s", members++ ? ", " : "", name);
    }
    panel->y.label = figure->style.y_label    ? panel->y.label
                     : members > MOST_ON_AXIS ? hz_format(&figure->arena, "%d states", members)
                                              : hz_text_string(&names);
    hz_scale_to_range(&panel->y, range.lo, range.hi);
}

static void draw_all_states(hz_figure *figure, const hz_system *system, hz_trajectories runs)
{
    double *sizes = HZ_NEW(&figure->arena, double, system->n), ratio = LIKE_SIZE;
    int *groups = HZ_NEW(&figure->arena, int, system->n), count = 0;
    for (int i = 0; groups && i < system->n; i++) {
        HZ_SCRATCH(local, &figure->arena);
        hz_interval range = hz_point(0);
        HZ_EACH (const hz_trajectory, run, runs)
            path_of(&local, system, run, NULL, i, (hz_scale_spec){0}, &range);
        sizes[i] = hz_magnitude(range);
    }
    while (groups && (count = group_by_size(system->n, sizes, ratio, groups)) > MOST_PANELS)
        ratio *= ratio;
    for (int group = 0; group < count; group++)
        draw_group(figure, system, runs, groups, group);
}

hz_status hz_plot_trajectories(hz_figure *figure, hz_system *system, hz_trajectories runs,
                               hz_strings quantities)
{
    const hz_model *model = system->model;
    if (model->space && quantities.count == 0 && runs.items[0].count > 1) {
        for (int field = 0; field < model->states.count; field++)
            hz_draw_relief(figure, system, runs.items, field);
        return hz_system_status(system);
    }
    const bool compared =
        quantities.count == 0 && (model->space || (runs.count > 1 && system->n <= MOST_COMPARED));
    for (int i = 0; compared && i < model->states.count; i++)
        HZ_APPEND(&figure->arena, quantities, hz_model_variable_name(model, i));
    for (int i = 0; i < quantities.count; i++)
        draw_series(figure, system, runs, quantities.items[i]);
    if (quantities.count == 0)
        draw_all_states(figure, system, runs);
    figure->columns = figure->panels.count > MOST_PANELS ? 2 : 1;
    figure->aspect = figure->panels.count == 1 ? 0.55 : figure->columns > 1 ? 0.45 : 0;
    return hz_system_status(system);
}
