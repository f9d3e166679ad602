#include "plot/figures/sweep.h"

#include "base/vector.h"
#include "plot/figures/marks.h"

#include <string.h>

enum { MOST_PANELS = 6 };

typedef enum { FORMULA, EIGENVALUE, DETERMINANT } quantity_kind;

typedef struct {
    hz_figure *figure;
    hz_sweep *sweep;
    const hz_sweep_view *view;
    hz_panel *panel;
    quantity_kind kind;
    hz_tape tape;
    int index;
    hz_interval range; /* of what must show */
} painter;

static double spectral_value(const painter *paint, int piece, const double *point)
{
    const hz_explorer *explorer = &paint->sweep->explorer;
    hz_interval box[explorer->system.inputs];
    hz_equilibrium equilibrium = {.piece = piece, .box = box};
    hz_arena scratch = {0};
    hz_sheet_box(explorer->sheets[piece], point, box);
    hz_search_describe(&explorer->search, &scratch, &equilibrium);
    double value = NAN;
    if (paint->index < equilibrium.order && (paint->kind == EIGENVALUE || equilibrium.hurwitz))
        value = paint->kind == EIGENVALUE ? equilibrium.eigenvalues[paint->index].re
                                          : equilibrium.hurwitz[paint->index];
    hz_arena_free(&scratch);
    return value;
}

static double value_at(const painter *paint, int piece, const double *point)
{
    double value = NAN;
    if (paint->kind != FORMULA)
        return spectral_value(paint, piece, point);
    hz_run(&paint->tape, point, &value);
    return value;
}

static void must_show(painter *paint, double value)
{
    if (isfinite(value) && (value > 0 || !paint->panel->y.log))
        paint->range = hz_hull(paint->range, hz_point(value));
}

/* The run towards an asymptote would flatten everything else, so it may leave the frame. */
static bool is_running_out(const painter *paint, const hz_branch *branch, double p)
{
    const hz_axis *axis = &paint->sweep->diagram.line.axis;
    for (int side = 0; side < 2; side++) {
        const hz_branch_point *end = &branch->points.items[side ? branch->points.count - 1 : 0];
        const bool asymptote = branch->course.ends[side] < HZ_END_CLOSED &&
                               (branch->ends[side] != HZ_AT_FACE || paint->panel->y.log);
        if (asymptote && fabs(hz_axis_fraction(axis, p) - hz_axis_fraction(axis, end->p)) < 0.06)
            return true;
    }
    return false;
}

static hz_look stability_look(hz_colour colour, hz_stability stability)
{
    return hz_line_look(colour, stability == HZ_STABLE ? 1.5 : 0.8,
                        stability == HZ_STABLE     ? HZ_SOLID
                        : stability == HZ_UNSTABLE ? HZ_DASHED
                                                   : HZ_DOTTED);
}

static bool is_shown(const painter *paint, const char *name)
{
    return !paint->view->only || hz_same(paint->view->only, name);
}

/* Branches of one name share a colour, and the first of them is labelled. */
static int name_rank(const hz_diagram *diagram, const hz_branch *branch, bool *first)
{
    hz_arena scratch = {0};
    hz_names ranks = {0};
    for (const hz_branch *other = diagram->branches.items; other <= branch; other++) {
        *first = hz_names_find(&ranks, other->name) < 0;
        if (*first)
            hz_names_put(&scratch, &ranks, other->name, ranks.count);
    }
    const int rank = hz_max(0, hz_names_find(&ranks, branch->name));
    hz_arena_free(&scratch);
    return rank;
}

static void draw_branch(painter *paint, const hz_branch *branch)
{
    hz_figure *figure = paint->figure;
    const hz_branch_point *points = branch->points.items;
    bool labelled = false;
    const hz_colour colour =
        hz_series_look(name_rank(&paint->sweep->diagram, branch, &labelled)).colour;
    hz_path path = {0};
    HZ_EACH (const hz_branch_point, point, branch->points) {
        const double value = value_at(paint, branch->piece, point->point);
        HZ_APPEND(&figure->arena, path, ((hz_xy){point->p, value}));
        if (point->special || !is_running_out(paint, branch, point->p))
            must_show(paint, value);
    }
    for (int first = 0, last = 0; first + 1 < path.count; first = last) {
        const hz_stability stability = hz_stretch_stability(&points[first]);
        while (last + 1 < path.count && hz_stretch_stability(&points[last]) == stability)
            last++;
        hz_figure_add(figure, paint->panel, stability_look(colour, stability),
                      (hz_path){path.items + first, last - first + 1, 0}, NULL);
        hz_figure_explain(figure, stability_look(HZ_BLACK, stability),
                          hz_stability_name(stability));
    }
    if (labelled)
        hz_figure_add(figure, paint->panel, hz_line_look(colour, 0, HZ_SOLID), path,
                      hz_typeset_name(&figure->arena, branch->name));
}

static void fit_range(const painter *paint)
{
    hz_scale_spec *scale = &paint->panel->y;
    const hz_interval range = paint->range;
    if (!(hz_width(range) > 1e-7 * hz_magnitude(range)))
        return;
    const double margin = 0.09 * (scale->log ? log(range.hi / range.lo) : hz_width(range));
    scale->low = scale->log ? range.lo * exp(-margin) : range.lo - margin;
    scale->high = scale->log ? range.hi * exp(margin) : range.hi + margin;
}

static void draw_panel(painter *paint, hz_scale_spec scale)
{
    const hz_diagram *diagram = &paint->sweep->diagram;
    paint->panel =
        hz_figure_panel(paint->figure, hz_scale_of_axis(paint->figure, &diagram->line.axis), scale);
    paint->range = paint->kind == FORMULA ? HZ_EMPTY : hz_point(0);
    if (paint->kind != FORMULA) {
        hz_path zero = {0};
        HZ_APPEND(&paint->figure->arena, zero, ((hz_xy){diagram->line.axis.low, 0}));
        HZ_APPEND(&paint->figure->arena, zero, ((hz_xy){diagram->line.axis.high, 0}));
        hz_figure_add(paint->figure, paint->panel, hz_line_look(HZ_GREY, 0.4, HZ_SOLID), zero,
                      NULL);
    }
    HZ_EACH (const hz_branch, branch, diagram->branches)
        if (is_shown(paint, branch->name))
            draw_branch(paint, branch);
    HZ_EACH (const hz_special_point, point, diagram->points)
        if (is_shown(paint, point->name) ||
            (paint->kind == FORMULA && is_shown(paint, point->partner)))
            hz_mark_bifurcation(paint->figure, paint->panel, point->type, point->sign,
                                (hz_xy){point->p, value_at(paint, point->piece, point->point)});
    fit_range(paint);
}

static void draw_formula(painter *paint, const char *text)
{
    hz_system *system = &paint->sweep->explorer.system;
    const int length = (int)strlen(text);
    const bool log = length > 4 && hz_same(text + length - 4, ":log");
    const char *formula = hz_format(&system->arena, "%.*s", log ? length - 4 : length, text);
    hz_scale_spec scale = hz_scale_named(paint->figure, formula);
    scale.log = log;
    if (system->model->space)
        scale.label = hz_format(&paint->figure->arena, "mean of %s", scale.label);
    paint->kind = FORMULA;
    paint->tape = hz_system_quantity(system, "-y", formula);
    if (hz_system_status(system) == HZ_OK)
        draw_panel(paint, scale);
}

static void draw_spectral(painter *paint, quantity_kind kind)
{
    const hz_explorer *explorer = &paint->sweep->explorer;
    const int order = explorer->system.n - explorer->search.pieces.laws.count;
    paint->kind = kind;
    for (paint->index = 0; paint->index < hz_min(order, MOST_PANELS); paint->index++) {
        const char *name =
            hz_typeset_name(&paint->figure->arena,
                            hz_format(&paint->figure->arena, "%s%d",
                                      kind == EIGENVALUE ? "lambda" : "H", paint->index + 1));
        draw_panel(paint,
                   (hz_scale_spec){.label = kind == EIGENVALUE
                                                ? hz_format(&paint->figure->arena, "Re %s", name)
                                                : name});
    }
}

hz_status hz_plot_sweep(hz_figure *figure, hz_sweep *sweep, const hz_sweep_view *view)
{
    const hz_model *model = sweep->explorer.system.model;
    painter paint = {.figure = figure, .sweep = sweep, .view = view};
    for (int i = 0; i < view->quantities.count; i++)
        draw_formula(&paint, view->quantities.items[i]);
    for (int i = 0; !view->quantities.count && !view->eigenvalues && !view->hurwitz &&
                    i < hz_min(model->states.count, MOST_PANELS);
         i++)
        draw_formula(&paint, hz_model_variable_name(model, i));
    if (view->eigenvalues)
        draw_spectral(&paint, EIGENVALUE);
    if (view->hurwitz)
        draw_spectral(&paint, DETERMINANT);
    figure->columns = figure->panels.count > 4 ? 2 : 1;
    figure->aspect = figure->columns > 1 ? 0.6 : 0;
    return hz_system_status(&sweep->explorer.system);
}
