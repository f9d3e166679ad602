#include "plot/figures/profiles.h"

#include "base/vector.h"
#include "plot/figures/palette.h"

enum { MOST_FIELDS = 4 };

/* More modes than this would merge into a line, and are not marked. */
enum { MOST_MODES_MARKED = 60 };

static hz_look look_of(const hz_equilibrium_set *set, int index)
{
    const bool stable = set->list.items[index].stability == HZ_STABLE;
    return hz_line_look(hz_series_look(index).colour, stable ? 1.4 : 0.8,
                        stable ? HZ_SOLID : (hz_dash)(1 + index % (HZ_DASH_COUNT - 1)));
}

static void draw_field(hz_figure *figure, const hz_equilibria *result, int field)
{
    const hz_model *model = result->system.model;
    hz_panel *panel =
        hz_figure_panel(figure,
                        (hz_scale_spec){hz_typeset_name(&figure->arena, model->space->name),
                                        model->space_low, model->space_high, false},
                        hz_scale_named(figure, hz_model_variable_name(model, field)));
    for (int k = 0; k < result->set.list.count; k++) {
        const hz_equilibrium *equilibrium = &result->set.list.items[k];
        hz_polyline path = {0};
        for (int cell = 0; cell < model->cells; cell++)
            HZ_APPEND(&figure->arena, path,
                      ((hz_xy){hz_cell_center(model, cell),
                               hz_coordinate(equilibrium, cell * model->states.count + field)}));
        hz_figure_add(figure, panel, look_of(&result->set, k), path, NULL);
        hz_figure_explain(figure, look_of(&result->set, k),
                          hz_format(&figure->arena, "%d: %s, %s", k + 1,
                                    hz_equilibrium_label(figure, equilibrium->name),
                                    hz_stability_name(equilibrium->stability)));
    }
}

static void draw_dispersion(hz_figure *figure, const hz_equilibria *result)
{
    const hz_look mark = hz_mark_look(HZ_CIRCLE, HZ_BLACK, true);
    hz_panel *panel = NULL;
    for (int k = 0; k < result->set.list.count; k++) {
        const hz_dispersion *dispersion = &result->dispersions[k];
        if (dispersion->curve.count == 0)
            continue;
        const double end = dispersion->curve.items[dispersion->curve.count - 1].x;
        if (!panel)
            panel = hz_figure_panel(
                figure,
                (hz_scale_spec){hz_format(&figure->arena, "wavenumber %s",
                                          hz_typeset_name(&figure->arena, "k")),
                                0, end, false},
                (hz_scale_spec){.label = hz_format(&figure->arena, "max Re %s",
                                                   hz_typeset_name(&figure->arena, "lambda"))});
        panel->x.high = fmax(panel->x.high, end);
        hz_figure_zero_line(figure, panel, 0, end);
        hz_figure_add(figure, panel, look_of(&result->set, k), dispersion->curve, NULL);
        for (int mode = 0;
             mode < dispersion->modes.count && dispersion->modes.count <= MOST_MODES_MARKED;
             mode++) {
            hz_figure_point(figure, panel, mark, dispersion->modes.items[mode], NULL);
            hz_figure_explain(figure, mark, "a mode of the interval");
        }
    }
}

void hz_plot_profiles(hz_figure *figure, const hz_equilibria *result)
{
    for (int field = 0; field < hz_min(result->system.model->states.count, MOST_FIELDS); field++)
        draw_field(figure, result, field);
    draw_dispersion(figure, result);
}
