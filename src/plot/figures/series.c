#include "plot/figures/series.h"

#include "base/vector.h"
#include "plot/figures/areas.h"
#include "plot/page/ticks.h"

#include <string.h>

enum { MOST_PANELS = 6, LEVELS = 8 };

/* The levels span at least this share of the field's size, so that a uniform field does not show
 * its noise; and the second, so that one that is zero has a step. */
static const double LEAST_SPAN = 1e-6, TINY_SPAN = 1e-300;

/* Counted back from the number of cells: just short of the last centre, so that a cell follows. */
static const double LAST_CENTRE = 1.000001;

/* The cells along a side of the relief, and how closely a level is outlined in the unit square. */
enum { GRID = 200 };
static const double RESOLUTION = 1.0 / 2048;

hz_strings hz_quantities_or_states(hz_figure *figure, const hz_model *model, hz_strings quantities)
{
    for (int i = 0, none = quantities.count == 0;
         none && i < hz_min(model->states.count, MOST_PANELS); i++)
        HZ_APPEND(&figure->arena, quantities, hz_model_variable_name(model, i));
    return quantities;
}

hz_scale_spec hz_quantity_scale(hz_figure *figure, hz_system *system, const char *text,
                                hz_tape *tape)
{
    const int length = (int)strlen(text);
    const bool log = length > 4 && hz_same(text + length - 4, ":log");
    const char *formula = hz_format(&system->arena, "%.*s", log ? length - 4 : length, text);
    hz_scale_spec scale = hz_scale_named(figure, formula);
    scale.log = log;
    if (system->model->space)
        scale.label = hz_format(&figure->arena, "mean of %s", scale.label);
    *tape = hz_compile(&system->graph, 1, (hz_expr[]){hz_system_formula(system, "-y", formula)});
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

/* The last stretch before a blow-up would flatten the rest, so the frame is fitted without it. */
static void draw_series(hz_figure *figure, hz_system *system, hz_trajectories runs,
                        const char *quantity)
{
    hz_tape tape;
    const hz_scale_spec scale = hz_quantity_scale(figure, system, quantity, &tape);
    hz_panel *panel = hz_figure_panel(
        figure,
        (hz_scale_spec){hz_typeset_name(&figure->arena, "t"), 0, end_time(system, runs), false},
        scale);
    hz_interval range = HZ_EMPTY;
    for (int r = 0; r < runs.count && tape.outputs > 0; r++) {
        const hz_trajectory *run = &runs.items[r];
        const double shown = hz_trajectory_point(run, run->count - 1)[system->n] *
                             (run->end == HZ_BLOWN_UP ? 0.97 : 1);
        hz_polyline path = {0};
        for (int sample = 0; sample < run->count; sample++) {
            hz_xy point = {hz_trajectory_point(run, sample)[system->n], NAN};
            hz_run(&tape, hz_trajectory_point(run, sample), &point.y);
            HZ_APPEND(&figure->arena, path, point);
            range = point.x <= shown && isfinite(point.y) && (point.y > 0 || !scale.log)
                        ? hz_hull(range, hz_point(point.y))
                        : range;
        }
        hz_figure_add(figure, panel, hz_series_look(r), path, NULL);
        if (runs.count > 1)
            hz_figure_explain(figure, hz_series_look(r),
                              start_words(figure, system->model, run->points.items));
    }
    hz_scale_to_range(&panel->y, range.lo, range.hi);
}

typedef struct {
    const hz_system *system;
    const hz_trajectory *run;
    int field;
    double lowest, step;
} relief;

/* The band of the field's value, interpolated between cells and between samples. */
static int classify_level(void *context, hz_xy place)
{
    const relief *map = context;
    const hz_model *model = map->system->model;
    const int n = map->system->n;
    const double time = place.x * hz_trajectory_point(map->run, map->run->count - 1)[n],
                 along = hz_clamp(place.y * model->cells - 0.5, 0, model->cells - LAST_CENTRE);
    int low = 0, high = map->run->count - 1;
    while (high - low > 1)
        *(hz_trajectory_point(map->run, (low + high) / 2)[n] <= time ? &low : &high) =
            (low + high) / 2;
    const double *a = hz_trajectory_point(map->run, low), *b = hz_trajectory_point(map->run, high),
                 late = (time - a[n]) / (b[n] - a[n]), far = hz_fraction(along);
    const int left = (int)along * model->states.count + map->field,
              right = left + model->states.count;
    const double value = (1 - late) * ((1 - far) * a[left] + far * a[right]) +
                         late * ((1 - far) * b[left] + far * b[right]);
    return (int)hz_clamp(floor((value - map->lowest) / map->step), 0, LEVELS);
}

/* From light to dark, so that it reads in grey: ColorBrewer's YlGnBu. */
static void draw_space_time(hz_figure *figure, const hz_system *system, const hz_trajectory *run,
                            int field)
{
    static const hz_colour RAMP[LEVELS + 1] = {0xFFFFD9, 0xEDF8B1, 0xC7E9B4, 0x7FCDBB, 0x41B6C4,
                                               0x1D91C0, 0x225EA8, 0x253494, 0x081D58};
    const hz_model *model = system->model;
    hz_interval range = HZ_EMPTY;
    for (int sample = 0; sample < run->count; sample++)
        for (int i = field; i < system->n; i += model->states.count)
            range = hz_hull(range, hz_point(hz_trajectory_point(run, sample)[i]));
    relief map = {
        system, run, field, 0,
        hz_round_step(fmax(hz_width(range), LEAST_SPAN * hz_magnitude(range) + TINY_SPAN) /
                      LEVELS)};
    map.lowest = map.step * floor(range.lo / map.step);
    const int top = hz_max(1, (int)floor((range.hi - map.lowest) / map.step));
    const hz_strips strips = hz_outline(&figure->arena, &(hz_partition){.classify = classify_level,
                                                                        .context = &map,
                                                                        .grid = GRID,
                                                                        .resolution = RESOLUTION,
                                                                        .threads = 1});
    hz_panel *panel =
        hz_figure_panel(figure,
                        (hz_scale_spec){hz_typeset_name(&figure->arena, "t"), 0,
                                        hz_trajectory_point(run, run->count - 1)[system->n], false},
                        (hz_scale_spec){hz_typeset_name(&figure->arena, model->space->name),
                                        model->space_low, model->space_high, false});
    panel->caption = hz_typeset_name(&figure->arena, hz_model_variable_name(model, field));
    for (int level = 0; level <= hz_min(top, LEVELS); level++) {
        const hz_look look = {.kind = HZ_AREA,
                              .colour = RAMP[level * LEVELS / hz_min(top, LEVELS)]};
        hz_add_strips(figure, panel, strips, level, look, NULL);
        hz_figure_explain(
            figure, look,
            hz_format(&figure->arena, "%s: %s to %s", panel->caption,
                      hz_typeset_number(&figure->arena, map.lowest + level * map.step, 8),
                      hz_typeset_number(&figure->arena, map.lowest + (level + 1) * map.step, 8)));
    }
}

hz_status hz_plot_trajectories(hz_figure *figure, hz_system *system, hz_trajectories runs,
                               hz_strings quantities)
{
    const hz_model *model = system->model;
    if (model->space && quantities.count == 0 && runs.items[0].count > 1) {
        for (int field = 0; field < hz_min(model->states.count, 3); field++)
            draw_space_time(figure, system, runs.items, field);
        return hz_system_status(system);
    }
    quantities = hz_quantities_or_states(figure, model, quantities);
    for (int i = 0; i < quantities.count; i++)
        draw_series(figure, system, runs, quantities.items[i]);
    figure->aspect = quantities.count == 1 ? 0.55 : 0;
    return hz_system_status(system);
}
