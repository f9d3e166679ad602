#include "base/limits.h"
#include "cli/cluster.h"
#include "cli/commands.h"
#include "lang/lexer.h"
#include "plot/figures/plane.h"

#include <string.h>

enum { MAX_PANELS = 12 };

typedef struct {
    hz_model *model; /* its own, if it is one of several */
    hz_map map;
    hz_curves curves;
} panel_job;

static const hz_option OPTIONS[] = {
    {"x", "AXIS", "a parameter: d, d=0:6 or k=1e-9:1e-6:log"},
    {"y", "AXIS", "another"},
    {"grid", "N", "cells along each axis (200; 40 with space or a period)"},
    {"only", "NAME", "one equilibrium's existence and stability alone"},
    {"overlay", "EQUATION", "draw a curve of your own, such as 'e = e2'; repeatable"},
    {"checkpoint", "FILE", "keep finished work here, and resume from it"},
    {"panels", "c=2,2.5", "one panel for each value of a third parameter"},
    {NULL, NULL, NULL}};

/* "c=2,2.5" gives "c=2" and "c=2.5"; no option gives one NULL. */
static hz_strings panel_settings(hz_call *call, hz_strings *varying)
{
    const char *text = hz_call_value(call, "panels"), *equals = text ? strchr(text, '=') : NULL;
    hz_strings settings = hz_call_split(call, equals ? equals + 1 : "");
    const char *name =
        equals ? hz_canonical_name(&call->arena,
                                   hz_format(&call->arena, "%.*s", (int)(equals - text), text))
               : NULL;
    for (int i = 0; i < settings.count; i++)
        settings.items[i] = name ? hz_format(&call->arena, "%s=%s", name, settings.items[i]) : NULL;
    if (text && (!equals || settings.count > MAX_PANELS))
        hz_fail(&call->error, HZ_BAD_INPUT,
                "--panels %s: write a parameter and its values, as in c=2,2.5,4.4, up to the limit "
                "of %d",
                text, MAX_PANELS);
    for (int i = 0; i < varying->count; i++)
        if (hz_same(varying->items[i], name))
            hz_fail(&call->error, HZ_BAD_INPUT, "--panels: '%s' is already an axis", name);
    HZ_EACH (const hz_setting, setting, call->settings) {
        const char *ending = hz_same(setting->option->name, "o") ? hz_extension(setting->value)
                                                                 : setting->option->name;
        if (text &&
            (hz_same(ending, "json") || hz_same(ending, "csv") || hz_same(ending, "checkpoint")))
            hz_fail(&call->error, HZ_BAD_INPUT,
                    "--panels gives figures and tables; for %s, map one value at a time with --set",
                    ending);
    }
    HZ_APPEND(&call->arena, *varying, name);
    return settings;
}

static void compute(hz_call *call, const char *setting, panel_job *job, hz_plane *plane)
{
    const hz_model *model =
        setting ? (job->model = hz_call_load(call, call->cases.items[0], setting)) : call->model;
    if (!model)
        return;

    const char *only = hz_call_value(call, "only");
    const hz_strings overlays = hz_call_values(call, "overlay");
    hz_map_request request = {
        .grid = hz_call_integer(call, "grid", hz_methods_of(model)->map_grid, 2, HZ_MAX_GRID),
        .only = only ? hz_canonical_name(&call->arena, only) : NULL,
        .checkpoint = hz_call_value(call, "checkpoint"),
        .parallel = call->parallel,
        .kernel = hz_best_kernel()};
    hz_ticker_stage("planning");
    if (!hz_call_ok(call) ||
        hz_axes_parse(model, hz_call_value(call, "x"), hz_call_value(call, "y"), request.axes,
                      &call->error) != HZ_OK ||
        hz_map_plan(&job->map, model, &request, &call->error) != HZ_OK)
        return;
    *plane = (hz_plane){.map = &job->map, .caption = setting};
    hz_read_overlays(&job->map.system, overlays, plane);
    hz_ticker_stage("mapping");
    if (hz_call_ok(call) && hz_map_compute(&job->map, &call->error) == HZ_OK &&
        hz_methods_of(model)->curves && hz_wants_figure(call)) {
        hz_ticker_stage("following boundaries");
        hz_curves_compute(&job->curves, model, request.axes, &call->error);
        plane->curves = &job->curves;
    }
}

static bool report(hz_call *call, const hz_plane *planes, int count, const hz_output *out)
{
    bool written = true;
    for (int i = 0; i < count; i++) {
        if (planes[i].caption)
            fprintf(out->file, "%s(%c) %s: ", i ? "\n" : "", 'a' + i, planes[i].caption);
        written &= hz_report_map(&call->arena, planes[i].map, out->format, out->file);
    }
    return written;
}

static void run(hz_call *call)
{
    hz_axis axes[2];
    hz_strings varying = {0};
    if (!hz_call_axes(call, axes))
        return;
    for (int k = 0; k < 2; k++)
        HZ_APPEND(&call->arena, varying, axes[k].parameter->name);
    const hz_strings settings = panel_settings(call, &varying);
    panel_job jobs[MAX_PANELS] = {0};
    hz_plane planes[MAX_PANELS] = {0};
    hz_figure figure;
    hz_figure_init(&figure, &call->style, call->model, varying);
    for (int i = 0; i < settings.count && hz_call_ok(call); i++)
        compute(call, settings.items[i], &jobs[i], &planes[i]);
    hz_ticker_stage("drawing");
    if (hz_call_ok(call) && hz_wants_figure(call))
        hz_plot_planes(&figure, settings.count, planes);
    for (hz_output out = {0}; hz_next_output(call, &out);)
        out.written = hz_is_figure(out.format) ? hz_write_figure(call, &figure, &out)
                                               : report(call, planes, settings.count, &out);
    for (panel_job *job = jobs; job < jobs + MAX_PANELS; job++) {
        if (job->map.unresolved > 0)
            hz_call_gap(
                call,
                hz_format(
                    &call->arena,
                    "%ld cells are unresolved; 'hurwitz equilibria --set' at one of them says why",
                    job->map.unresolved));
        for (int i = 0; i < job->curves.gaps.count; i++)
            hz_tell("hurwitz: warning: a boundary line may be missing from the figure: %s\n",
                    job->curves.gaps.items[i]);
        hz_map_close(&job->map);
        hz_curves_free(&job->curves);
        hz_model_free(job->model);
    }
    hz_figure_free(&figure);
}

const hz_command HZ_MAP = {"map",
                           "The regions of existence and stability in two parameters",
                           "cases/cannibalism.case -x d -y e --overlay 'e = e2' -o ed.pdf",
                           HZ_WRITES_JSON | HZ_WRITES_CSV | HZ_DRAWS | HZ_SHARED,
                           OPTIONS,
                           run};
