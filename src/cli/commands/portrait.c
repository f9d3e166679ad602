#include "plot/figures/portrait.h"
#include "cli/commands.h"

static const hz_option OPTIONS[] = {
    {"x", "STATE", "the first axis: x, or x=0:3"},
    {"y", "STATE", "the second; with -x alone beside it, three states are projected"},
    {"z", "STATE", "the third, for a view in three dimensions"},
    {"from", "x=1,y=2", "start an orbit here, in place of init; repeatable"},
    {"basins", NULL, "shade the basin of each attractor, in the plane"},
    {"until", "T", "how long each orbit runs (set by the eigenvalues)"},
    {NULL, NULL, NULL}};

static void run(hz_call *call)
{
    const char *const axes[] = {hz_call_value(call, "x"), hz_call_value(call, "y"),
                                hz_call_value(call, "z")};
    const double until = hz_call_number(call, "until", 0, HZ_LEAST_OPTION, HZ_LARGEST_OPTION);
    hz_portrait portrait = {0};
    hz_figure figure = {0};
    hz_ticker_stage("following orbits");
    hz_basins storage = {0}, *basins = hz_call_value(call, "basins") ? &storage : NULL;
    if (hz_call_ok(call) &&
        hz_portrait_compute(&portrait, call->model, hz_call_values(call, "from"), axes, until,
                            &call->error) == HZ_OK &&
        basins) {
        hz_ticker_stage("finding basins");
        hz_find_basins(basins, &portrait, call->parallel.threads, &call->error);
    }
    if (portrait.setup.system && hz_begin_figure(call, &figure, (hz_strings){0}))
        hz_plot_portrait(&figure, &portrait, basins);
    for (hz_output out = {0}; hz_next_report(call, &figure, &out);)
        out.written = hz_report_portrait(&call->arena, &portrait, basins, out.format, out.file);
    if (hz_call_ok(call) && portrait.setup.equilibria && portrait.setup.equilibria->set.gap)
        hz_call_gap(call, portrait.setup.equilibria->set.gap);
    hz_figure_free(&figure);
    hz_simulation_free(&portrait.setup);
}

const hz_command HZ_PORTRAIT = {
    "portrait",
    "The phase portrait: field, nullclines, separatrices, orbits and cycles",
    "cases/holling.case -o portrait.pdf",
    HZ_WRITES_JSON | HZ_DRAWS,
    OPTIONS,
    run};
