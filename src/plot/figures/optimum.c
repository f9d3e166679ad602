#include "plot/figures/optimum.h"

#include "plot/figures/series.h"
#include "plot/figures/sweep.h"
#include "plot/page/ticks.h"

static hz_status plot_approach(hz_figure *figure, hz_optimum *result)
{
    hz_system *system = &result->sweep.explorer.system;
    const hz_candidate *best = &result->optima.items[0];
    const hz_look level = hz_line_look(HZ_GREY, 0.6, HZ_DASHED);
    hz_strings quantities = hz_quantities_or_states(figure, system->model, (hz_strings){0});
    HZ_APPEND(&figure->arena, quantities, result->sweep.diagram.line.axis.parameter->name);
    const hz_status status = hz_plot_trajectories(
        figure, system, (hz_trajectories){&result->approach.path, 1, 1}, quantities);
    for (int i = 0; i < figure->panels.count; i++) {
        hz_panel *panel = &figure->panels.items[i];
        const double value = i + 1 < figure->panels.count ? best->point[i] : best->p;
        hz_figure_segment(figure, panel, level, (hz_xy){0, value}, (hz_xy){panel->x.high, value});
    }
    hz_figure_explain(figure, hz_series_look(0), "bang-singular approach");
    hz_figure_explain(figure, level, "optimal steady state");
    return status;
}

static void mark(hz_figure *figure, const hz_candidate *point, hz_look look, const char *words)
{
    hz_figure_point(figure, figure->panels.items, look, (hz_xy){point->p, point->value},
                    hz_typeset_number(&figure->arena, point->p, 4));
    hz_figure_explain(figure, look, words);
}

hz_status hz_plot_optimum(hz_figure *figure, hz_optimum *result)
{
    if (result->approach.path.count > 0)
        return plot_approach(figure, result);
    const hz_status status = hz_plot_sweep(
        figure, &result->sweep, &(hz_sweep_view){.quantities = {&result->formula, 1, 1}});
    if (status != HZ_OK || figure->panels.count == 0)
        return status;
    /* Heavy losses are of no interest, and would flatten the maximum. */
    hz_panel *panel = figure->panels.items;
    const double best = result->optima.items[0].value;
    if (best > 0 && panel->y.low < -best)
        hz_scale_to_range(&panel->y, -0.4 * best, 1.05 * best);
    hz_figure_zero_line(figure, panel, panel->x.low, panel->x.high);
    for (int i = 0; i < result->optima.count; i++)
        mark(figure, &result->optima.items[i], hz_mark_look(HZ_STAR, HZ_BLACK, i > 0),
             i > 0                            ? "local optimum"
             : result->objective.discount > 0 ? "discounted optimum"
                                              : "optimum");
    HZ_EACH (const hz_candidate, zero, result->zeros)
        mark(figure, zero, hz_mark_look(HZ_CIRCLE, HZ_BLACK, true), "zero");
    return status;
}
