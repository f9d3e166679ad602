#include "plot/figures/relief.h"

#include "base/vector.h"
#include "plot/figures/areas.h"
#include "plot/page/ticks.h"

/* The steps of colour over the range of a field. */
enum { LEVELS = 8 };

/* The levels span at least this share of the field's size, so that a uniform field does not show
 * its noise; and the second, so that one that is zero has a step. */
static const double LEAST_SPAN = 1e-6, TINY_SPAN = 1e-300;

/* Counted back from the number of cells: just short of the last centre, so that a cell follows. */
static const double LAST_CENTRE = 1.000001;

/* The cells along a side of the relief, and how closely a level is outlined in the unit square. */
enum { GRID = 200 };
static const double RESOLUTION = 1.0 / 2048;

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
void hz_draw_relief(hz_figure *figure, const hz_system *system, const hz_trajectory *run, int field)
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
