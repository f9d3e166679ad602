#include "plot/figures/sweep.h"

#include "base/vector.h"
#include "plot/figures/marks.h"
#include "plot/figures/palette.h"
#include "plot/figures/series.h"
#include "plot/page/ticks.h"

enum { MOST_PANELS = 6 };

/* As fractions of the range: within these of its end, a branch on an asymptote and a family that
 * diverges may leave the frame. */
static const double BRANCH_RUN_OUT = 0.06, FAMILY_RUN_OUT = 1e-3;

typedef enum { FORMULA, PERIOD, EIGENVALUE, DETERMINANT } quantity_kind;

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
    HZ_SCRATCH(local, &paint->figure->arena);
    hz_interval *box = HZ_NEW(&local, hz_interval, explorer->system.inputs);
    if (local.failed)
        return NAN;
    hz_equilibrium equilibrium = {.piece = piece, .box = box};
    hz_steady_box(explorer->steady_problems[piece], point, box);
    if (explorer->search.kind->forced) /* only the branch's problem knows a repeller's path */
        hz_steady_describe(explorer->steady_problems[piece], point, &local, &equilibrium);
    hz_search_describe(&explorer->search, &local, &equilibrium);
    if (paint->index >= equilibrium.order)
        return NAN;
    if (paint->kind == EIGENVALUE)
        return equilibrium.eigenvalues[paint->index].re;
    return equilibrium.hurwitz ? equilibrium.hurwitz[paint->index] : NAN;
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
        const bool asymptote = branch->path.ends[side] < HZ_END_CLOSED &&
                               (branch->ends[side] != HZ_AT_FACE || paint->panel->y.log);
        if (asymptote &&
            fabs(hz_axis_fraction(axis, p) - hz_axis_fraction(axis, end->p)) < BRANCH_RUN_OUT)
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

/* Branches of one name share a colour, and the longest of them is labelled. */
static bool carries_label(const hz_diagram *diagram, const hz_branch *branch)
{
    HZ_EACH (const hz_branch, other, diagram->branches)
        if (hz_same(other->name, branch->name) &&
            (other->points.count > branch->points.count ||
             (other->points.count == branch->points.count && other < branch)))
            return false;
    return true;
}

static void draw_branch(painter *paint, const hz_branch *branch)
{
    hz_figure *figure = paint->figure;
    const hz_branch_point *points = branch->points.items;
    const hz_colour colour = hz_equilibrium_hue(figure, branch->name).line;
    hz_polyline line = {0};
    HZ_EACH (const hz_branch_point, point, branch->points) {
        const double value = value_at(paint, branch->piece, point->point);
        HZ_APPEND(&figure->arena, line, ((hz_xy){point->p, value}));
        if (point->special || !is_running_out(paint, branch, point->p))
            must_show(paint, value);
    }
    for (int first = 0, last = 0; first + 1 < line.count; first = last) {
        const hz_stability stability = hz_stretch_stability(&points[first]);
        while (last + 1 < line.count && hz_stretch_stability(&points[last]) == stability)
            last++;
        hz_figure_add(figure, paint->panel, stability_look(colour, stability),
                      (hz_polyline){line.items + first, last - first + 1, 0}, NULL);
        hz_figure_explain(figure, stability_look(HZ_BLACK, stability),
                          hz_stability_name(stability));
    }
    if (carries_label(&paint->sweep->diagram, branch))
        hz_figure_add(figure, paint->panel, hz_line_look(colour, 0, HZ_SOLID), line,
                      hz_equilibrium_label(figure, branch->name));
}

static double member_value(const painter *paint, const hz_orbit *orbit, bool upper)
{
    if (paint->kind == PERIOD)
        return orbit->period;
    const hz_extent extent = hz_orbit_extent(orbit, &paint->tape, 0);
    return upper ? extent.max : extent.min;
}

/* Whether the family is stable between a member and the next. */
static bool is_stable_stretch(const hz_member *first)
{
    return (first->special || first->orbit.marginal ? first[1].orbit.unstable
                                                    : first->orbit.unstable) == 0;
}

/* At a connection the states stay bounded, but the period does not, nor may a logarithm. */
static bool diverges(const painter *paint, const hz_family *family)
{
    if (family->end == HZ_ENDS_AT_CONNECTION)
        return paint->kind != FORMULA || paint->panel->y.log;
    return family->end == HZ_ENDS_AT_PERIOD || family->end == HZ_ENDS_AT_INFINITY;
}

static void draw_envelope(painter *paint, const hz_family *family, bool upper)
{
    const hz_member *members = family->members.items;
    const bool runs_out = diverges(paint, family);
    const hz_axis *axis = &paint->sweep->diagram.line.axis;
    hz_polyline line = {0};
    HZ_EACH (const hz_member, member, family->members) {
        const hz_xy point = {member->p, member_value(paint, &member->orbit, upper)};
        const double to_end = fabs(hz_axis_fraction(axis, member->p) -
                                   hz_axis_fraction(axis, members[family->members.count - 1].p));
        HZ_APPEND(&paint->figure->arena, line, point);
        if (!runs_out || member == members || to_end > FAMILY_RUN_OUT)
            must_show(paint, point.y);
    }
    for (int first = 0, last = 0; first + 1 < line.count; first = last) {
        const bool stable = is_stable_stretch(&members[first]);
        const hz_look look = hz_line_look(HZ_BLACK, 0.7, stable ? HZ_SOLID : HZ_DOTTED);
        while (last + 1 < line.count && is_stable_stretch(&members[last]) == stable)
            last++;
        hz_figure_add(paint->figure, paint->panel, look,
                      (hz_polyline){line.items + first, last - first + 1, 0}, NULL);
        hz_figure_explain(paint->figure, look, stable ? "stable cycle" : "unstable cycle");
    }
}

static void draw_special_points(const painter *paint)
{
    HZ_EACH (const hz_special_point, point, paint->sweep->diagram.points) {
        hz_xy place = {point->p, NAN};
        if (point->orbit)
            place.y = paint->kind <= PERIOD ? member_value(paint, point->orbit, true) : NAN;
        else if (paint->kind == PERIOD)
            place.y = point->type == HZ_HOPF ? 2 * HZ_PI / point->omega : NAN;
        else
            place.y = value_at(paint, point->piece, point->point);
        if (!isnan(place.y) && (is_shown(paint, point->name) ||
                                (paint->kind == FORMULA && is_shown(paint, point->partner))))
            hz_mark_bifurcation(paint->figure, paint->panel, point->type, point->sign, place);
    }
}

static void draw_panel(painter *paint, hz_scale_spec scale)
{
    const hz_diagram *diagram = &paint->sweep->diagram;
    paint->panel =
        hz_figure_panel(paint->figure, hz_scale_of_axis(paint->figure, &diagram->line.axis), scale);
    paint->range = paint->kind <= PERIOD ? HZ_EMPTY : hz_point(0);
    if (paint->kind > PERIOD)
        hz_figure_zero_line(paint->figure, paint->panel, diagram->line.axis.low,
                            diagram->line.axis.high);
    HZ_EACH (const hz_branch, branch, diagram->branches)
        if (paint->kind != PERIOD && is_shown(paint, branch->name))
            draw_branch(paint, branch);
    HZ_EACH (const hz_family, family, paint->sweep->families)
        for (int upper = paint->kind == PERIOD;
             upper < 2 && paint->kind <= PERIOD && is_shown(paint, family->name); upper++)
            draw_envelope(paint, family, upper);
    draw_special_points(paint);
    hz_scale_to_range(&paint->panel->y, paint->range.lo, paint->range.hi);
}

static void draw_formula(painter *paint, const char *text)
{
    hz_system *system = &paint->sweep->explorer.system;
    hz_scale_spec scale = hz_quantity_scale(paint->figure, system, text, &paint->tape);
    if (hz_kind_of(system->model)->forced)
        scale.label = hz_format(&paint->figure->arena, "%s at %s = 0", scale.label,
                                hz_typeset_name(&paint->figure->arena, "t"));
    paint->kind = FORMULA;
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
    const hz_strings quantities = view->eigenvalues || view->hurwitz
                                      ? view->quantities
                                      : hz_quantities_or_states(figure, model, view->quantities);
    for (int i = 0; i < quantities.count; i++)
        draw_formula(&paint, quantities.items[i]);
    paint.kind = PERIOD;
    if (view->period)
        draw_panel(&paint, (hz_scale_spec){.label = "period"});
    if (view->eigenvalues)
        draw_spectral(&paint, EIGENVALUE);
    if (view->hurwitz)
        draw_spectral(&paint, DETERMINANT);
    figure->columns = figure->panels.count > 4 ? 2 : 1;
    figure->aspect = figure->columns > 1 ? 0.6 : 0;
    return hz_system_status(&sweep->explorer.system);
}
