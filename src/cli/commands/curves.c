#include "cli/commands.h"
#include "plot/figures/plane.h"

static const hz_option OPTIONS[] = {
    {"x", "AXIS", "a parameter: d, d=0:6 or k=1e-9:1e-6:log"},
    {"y", "AXIS", "another"},
    {"vary", "a,b", "the parameter that changes each axis that is a definition, as R0=0:3"},
    {"overlay", "EQUATION", "draw a curve of your own, such as 'e = e2'; repeatable"},
    {NULL, NULL, NULL}};

static void run(hz_call *call)
{
    hz_axis axes[2];
    hz_curves curves;
    hz_figure figure = {0};
    hz_plane plane = {.curves = &curves};
    if (!hz_call_axes(call, &call->model, 2, axes))
        return;
    hz_ticker_stage("following curves");
    if (hz_curves_compute(&curves, call->model, axes, &call->error) == HZ_OK)
        hz_read_overlays(&curves.explorer.system, hz_call_values(call, "overlay"), &plane);
    if (hz_call_ok(call) && hz_wants_figure(call)) {
        hz_ticker_stage("drawing");
        hz_figure_init(&figure, &call->style, call->model, curves.explorer.system.varying);
        hz_plot_planes(&figure, 1, &plane);
    }
    for (hz_output out = {0}; hz_next_output(call, &out);)
        out.written = hz_is_figure(out.format)
                          ? hz_write_figure(call, &figure, &out)
                          : hz_report_curves(&call->arena, &curves, out.format, out.file);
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
