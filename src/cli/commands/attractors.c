#include "plot/figures/attractors.h"
#include "base/limits.h"
#include "cli/commands.h"

enum { DEFAULT_GRID = 240 };

static const hz_option OPTIONS[] = {
    {"x", "AXIS", "follow them along a parameter: e, e=0:3 or k=1e-9:1e-6:log"},
    {"vary", "NAME", "the parameter that changes an axis that is a definition, as R0=0:3"},
    {"grid", "N", "values along the axis (240)"},
    {"y", "STATE", "draw this one, or STATE:log; repeatable"},
    {NULL, NULL, NULL}};

/* What cannot be told is an answer, and is listed as unknown. A failed search is a gap. */
static void name_gaps(hz_call *call, const hz_orbit_diagram *diagram)
{
    for (int k = 0; k < diagram->count && hz_call_ok(call); k++) {
        const hz_attractors *found = &diagram->samples[k].found;
        if (found->equilibria.gap || found->starts == 0) {
            hz_call_gap(call, found->equilibria.gap
                                  ? found->equilibria.gap
                                  : "no start was found inside the domain; give one with --init");
            return;
        }
    }
}

static void run(hz_call *call)
{
    hz_axis axis;
    hz_orbit_diagram diagram = {0};
    hz_figure figure = {0};
    const bool along = hz_call_value(call, "x");
    const int grid = hz_call_integer(call, "grid", DEFAULT_GRID, 2, HZ_MAX_GRID);
    if (!along && (hz_call_value(call, "grid") || hz_call_value(call, "vary")))
        hz_call_require(call, "x");
    hz_ticker_stage("following solutions");
    if (hz_call_ok(call) && (!along || hz_call_axes(call, &call->model, 1, &axis)))
        hz_orbit_diagram_compute(&diagram, call->model, along ? &axis : NULL, grid, &call->parallel,
                                 &call->error);
    if (hz_begin_figure(call, &figure, diagram.system.varying))
        hz_plot_attractors(&figure, &diagram, hz_call_values(call, "y"));
    for (hz_output out = {0}; hz_next_report(call, &figure, &out);)
        out.written = hz_report_attractors(&call->arena, &diagram, out.format, out.file);
    name_gaps(call, &diagram);
    hz_figure_free(&figure);
    hz_orbit_diagram_close(&diagram);
}

const hz_command HZ_ATTRACTORS = {"attractors",
                                  "Every attractor that runs reach, with its Lyapunov exponents",
                                  "cases/hastings-powell.case -x b1=2:3.2 -y z -o orbits.pdf",
                                  HZ_WRITES_JSON | HZ_WRITES_CSV | HZ_DRAWS,
                                  OPTIONS,
                                  run};
