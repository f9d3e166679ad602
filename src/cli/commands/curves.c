#include "cli/commands.h"
#include "lang/lexer.h"
#include "plot/figures/plane.h"

#include <string.h>

static const hz_option OPTIONS[] = {
    {"x", "AXIS", "a parameter: d, d=0:6 or k=1e-9:1e-6:log"},
    {"y", "AXIS", "another"},
    {"vary", "a,b", "the parameter that changes each axis that is a definition, as R0=0:3"},
    {"cycles", NULL, "add folds, doublings and torus points of cycles, and connections"},
    {"doublings", "N", "how many period doublings to switch at, in looking for those (1)"},
    {"at", "NAME=V,V", "add points at exactly these values of either parameter; repeatable"},
    {"overlay", "EQUATION", "draw a curve of your own, such as 'e = e2'; repeatable"},
    {NULL, NULL, NULL}};

static void read_values(hz_call *call, const hz_axis *axes, hz_doubles *at)
{
    const hz_strings options = hz_call_values(call, "at");
    HZ_EACH (const char *const, text, options) {
        const int length = (int)strcspn(*text, "=");
        const char *name =
            hz_canonical_name(&call->arena, hz_format(&call->arena, "%.*s", length, *text));
        const int k = hz_same(name, axes[1].parameter->name);
        if (!(*text)[length] || !hz_same(name, axes[k].parameter->name)) {
            hz_fail(&call->error, HZ_BAD_INPUT,
                    "--at %.60s: name an axis and its values, as in %s=0.5,1", *text,
                    axes[0].parameter->name);
            return;
        }
        const hz_strings items = hz_call_split(call, *text + length + 1);
        HZ_EACH (const char *const, item, items) {
            const double value = hz_constant_formula(call->model, "--at", *item, &call->error);
            if (value < axes[k].low || value > axes[k].high)
                hz_fail(&call->error, HZ_BAD_INPUT, "--at %.60s is outside the range of '%s'",
                        *item, name);
            HZ_APPEND(&call->arena, at[k], value);
        }
    }
}

static void run(hz_call *call)
{
    hz_axis axes[2];
    hz_curves curves;
    hz_figure figure = {0};
    hz_plane plane = {.curves = &curves};
    hz_doubles at[2] = {{0}, {0}};
    const int doublings = hz_call_integer(call, "doublings", HZ_USUAL_CURVE_DOUBLINGS, 0, 6);
    if (hz_call_axes(call, &call->model, 2, axes))
        read_values(call, axes, at);
    if (!hz_call_ok(call))
        return;
    hz_ticker_stage("following curves");
    if (hz_curves_compute(&curves, call->model, axes, at, &call->error) == HZ_OK)
        hz_read_overlays(&curves.explorer.system, hz_call_values(call, "overlay"), &plane);
    hz_ticker_stage("following curves of cycles");
    if (hz_call_ok(call) && hz_call_value(call, "cycles"))
        hz_curves_add_cycles(&curves, doublings);
    if (hz_begin_figure(call, &figure, curves.explorer.system.varying))
        hz_plot_planes(&figure, 1, &plane);
    for (hz_output out = {0}; hz_next_report(call, &figure, &out);)
        out.written = hz_report_curves(&call->arena, &curves, out.format, out.file);
    hz_call_gaps(call, curves.gaps);
    hz_figure_free(&figure);
    hz_curves_free(&curves);
}

const hz_command HZ_CURVES = {"curves",
                              "Every bifurcation curve in two parameters, with its special points",
                              "cases/cannibalism.case -x d -y e -o curves.pdf",
                              HZ_WRITES_JSON | HZ_WRITES_CSV | HZ_DRAWS,
                              OPTIONS,
                              run};
