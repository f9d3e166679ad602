#include "analysis/map/attractor_map.h"
#include "base/limits.h"
#include "cli/cluster.h"
#include "cli/commands.h"
#include "lang/lexer.h"
#include "plot/figures/plane.h"

#include <string.h>

enum { MAX_PANELS = 12 };

typedef struct {
    hz_model *model; /* its own, if it is one of several */
    hz_axis axes[2];
    hz_map map;
    hz_curves curves;
} panel_job;

static const hz_option OPTIONS[] = {
    {"x", "AXIS", "a parameter: d, d=0:6 or k=1e-9:1e-6:log"},
    {"y", "AXIS", "another"},
    {"vary", "a,b", "the parameter that changes each axis that is a definition, as R0=0:3"},
    {"grid", "N", "cells along each axis (200; 40 with space or a period)"},
    {"attractors", NULL, "tell regions apart by what attracts: equilibria, cycles, chaos"},
    {"merge", NULL, "draw as one the regions that differ only in unstable equilibria"},
    {"only", "NAME", "one equilibrium's existence and stability alone"},
    {"overlay", "EQUATION", "draw a curve of your own, such as 'e = e2'; repeatable"},
    {"checkpoint", "FILE", "keep finished work here, and resume from it"},
    {"panels", "c=2,2.5", "one panel for each value of a third parameter"},
    {NULL, NULL, NULL}};

/* These have room for one map only. */
static void refuse_single_outputs(hz_call *call)
{
    const char *single = NULL;
    if (hz_wants_json(call))
        single = "json";
    else if (hz_output_named(call, HZ_CSV))
        single = "csv";
    else if (hz_call_value(call, "checkpoint"))
        single = "checkpoint";
    if (single)
        hz_fail(&call->error, HZ_BAD_INPUT,
                "--panels gives figures and tables; for %s, map one value at a time with --set",
                single);
}

/* "c=2,2.5" gives "c=2" and "c=2.5"; no option gives one NULL. */
static hz_strings panel_settings(hz_call *call, const char **parameter)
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
    if (text)
        refuse_single_outputs(call);
    *parameter = name;
    return settings;
}

/* The panel's model; NULL after an error. */
static const hz_model *prepare(hz_call *call, const char *parameter, const char *setting,
                               panel_job *job)
{
    hz_model **model = setting ? &job->model : &call->model;
    if (setting)
        job->model = hz_call_load(call, call->cases.items[0], setting);
    if (!*model || !hz_call_axes(call, model, 2, job->axes))
        return NULL;
    for (const hz_axis *axis = job->axes; axis < job->axes + 2; axis++)
        if (hz_same(axis->parameter->name, parameter))
            hz_fail(&call->error, HZ_BAD_INPUT, "--panels: '%s' is already an axis", parameter);
        else if (axis->varied && hz_same(axis->varied->name, parameter))
            hz_fail(&call->error, HZ_BAD_INPUT, "--panels: '%s' already varies with the axis %s",
                    parameter, axis->parameter->name);
    return hz_call_ok(call) ? *model : NULL;
}

static void follow_boundaries(hz_call *call, const hz_model *model, panel_job *job, hz_plane *plane)
{
    const bool attractors = hz_call_value(call, "attractors");
    hz_ticker_stage("following boundaries");
    if (hz_methods_of(model)->curves && (attractors || hz_wants_figure(call))) {
        if (hz_curves_compute(&job->curves, model, job->axes, NULL, &call->error) == HZ_OK &&
            attractors && hz_kind_of(model)->cycles == HZ_HOPF_CYCLES)
            hz_curves_add_cycles(&job->curves, 0);
        plane->curves = &job->curves;
    }
    hz_ticker_stage("following solutions");
    if (hz_call_ok(call) && attractors)
        hz_map_attractors(&job->map, plane->curves, hz_call_value(call, "checkpoint"),
                          &call->error);
}

static void compute(hz_call *call, const char *parameter, const char *setting, panel_job *job,
                    hz_plane *plane)
{
    const hz_model *model = prepare(call, parameter, setting, job);
    if (!model)
        return;

    const char *only = hz_call_value(call, "only");
    const bool attractors = hz_call_value(call, "attractors");
    const hz_strings overlays = hz_call_values(call, "overlay");
    hz_map_request request = {
        .axes = {job->axes[0], job->axes[1]},
        .grid = hz_call_integer(call, "grid", hz_methods_of(model)->map_grid, 2, HZ_MAX_GRID),
        .only = only ? hz_canonical_name(&call->arena, only) : NULL,
        .checkpoint = attractors ? NULL : hz_call_value(call, "checkpoint"),
        .parallel = call->parallel,
        .kernel = hz_best_kernel()};
    if (attractors && only)
        hz_fail(&call->error, HZ_BAD_INPUT,
                "--only is for one equilibrium, and --attractors for all that attracts; give one "
                "of them");
    if (attractors && hz_call_ok(call))
        hz_require_attractors(model, &call->error);
    hz_ticker_stage("planning");
    if (!hz_call_ok(call) || hz_map_plan(&job->map, model, &request, &call->error) != HZ_OK)
        return;
    *plane =
        (hz_plane){.map = &job->map, .caption = setting, .merged = hz_call_value(call, "merge")};
    hz_read_overlays(&job->map.system, overlays, plane);
    hz_ticker_stage("mapping");
    if (hz_call_ok(call) && hz_map_compute(&job->map, &call->error) == HZ_OK)
        follow_boundaries(call, model, job, plane);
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
    const char *parameter = NULL;
    const hz_strings settings = panel_settings(call, &parameter);
    panel_job jobs[MAX_PANELS] = {0};
    hz_plane planes[MAX_PANELS] = {0};
    hz_figure figure = {0};
    for (int i = 0; i < settings.count && hz_call_ok(call); i++)
        compute(call, parameter, settings.items[i], &jobs[i], &planes[i]);
    hz_ticker_stage("drawing");
    if (hz_call_ok(call) && planes->map && hz_wants_figure(call)) {
        const char *varying[] = {jobs->axes[0].parameter->name, jobs->axes[1].parameter->name,
                                 parameter};
        hz_figure_init(&figure, &call->style, planes->map->system.model,
                       (hz_strings){varying, HZ_COUNT(varying), HZ_COUNT(varying)});
        hz_plot_planes(&figure, settings.count, planes);
    }
    for (hz_output out = {0}; hz_next_report(call, &figure, &out);)
        out.written = report(call, planes, settings.count, &out);
    for (panel_job *job = jobs; job < jobs + MAX_PANELS; job++) {
        if (job->map.unresolved > 0)
            hz_call_gap(
                call,
                hz_format(
                    &call->arena,
                    "%ld cells are unresolved; 'hurwitz equilibria --set' at one of them says why",
                    job->map.unresolved));
        for (int i = 0; i < job->curves.gaps.count && hz_wants_figure(call); i++)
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
