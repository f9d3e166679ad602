#include "plot/figures/sweep.h"
#include "analysis/equilibria/naming.h"
#include "cli/commands.h"
#include "lang/lexer.h"

static const hz_option OPTIONS[] = {
    {"x", "AXIS", "a parameter: e, e=0:3 or k=1e-9:1e-6:log"},
    {"vary", "NAME", "the parameter that changes an axis that is a definition, as R0=0:3"},
    {"cycles", NULL, "follow the families of cycles, or a forced model's subharmonics"},
    {"doublings", "N", "how many period doublings to switch at, one after another (3)"},
    {"minor", NULL, "also follow families born very unstable, or from a sliver of stability"},
    {"period", NULL, "also draw the cycles' period"},
    {"at", "V,V", "add points at exactly these values"},
    {"y", "FORMULA", "draw this, or FORMULA:log, in place of the states; repeatable"},
    {"eigenvalues", NULL, "draw the eigenvalues' real parts"},
    {"hurwitz", NULL, "draw the Hurwitz determinants"},
    {"only", "NAME", "draw only the branches of this equilibrium"},
    {NULL, NULL, NULL}};

static hz_doubles read_values(hz_call *call)
{
    hz_doubles values = {0};
    const hz_strings items = hz_call_items(call, "at");
    for (int k = 0; k < items.count; k++)
        HZ_APPEND(&call->arena, values,
                  hz_constant_formula(call->model, "--at", items.items[k], &call->error));
    return values;
}

static hz_sweep_view read_view(hz_call *call)
{
    const char *only = hz_call_value(call, "only");
    const hz_sweep_view view = {.quantities = hz_call_values(call, "y"),
                                .eigenvalues = hz_call_value(call, "eigenvalues"),
                                .hurwitz = hz_call_value(call, "hurwitz"),
                                .period = hz_call_value(call, "period"),
                                .only = only ? hz_canonical_name(&call->arena, only) : NULL};
    hz_check_equilibrium_name(call->model, view.only, &call->error);
    return view;
}

static void run(hz_call *call)
{
    hz_axis axis;
    hz_sweep sweep = {0};
    hz_figure figure = {0};
    const hz_doubles at = read_values(call);
    const hz_sweep_view view = read_view(call);
    const hz_family_request request = {.most_doublings =
                                           hz_call_integer(call, "doublings", 3, 0, 6),
                                       .minor = hz_call_value(call, "minor")};
    hz_ticker_stage("following equilibria");
    if (hz_call_axes(call, &call->model, 1, &axis) &&
        hz_sweep_open(&sweep, call->model, &axis, at, &call->error) == HZ_OK)
        hz_sweep_compute(&sweep);
    hz_ticker_stage("following cycles");
    if (hz_call_ok(call) && (hz_call_value(call, "cycles") || view.period))
        hz_sweep_add_cycles(&sweep, request);
    if (hz_begin_figure(call, &figure, sweep.explorer.system.varying))
        hz_plot_sweep(&figure, &sweep, &view);
    for (hz_output out = {0}; hz_next_report(call, &figure, &out);)
        out.written = hz_report_sweep(&call->arena, &sweep, out.format, out.file);
    hz_call_gaps(call, sweep.diagram.gaps);
    hz_figure_free(&figure);
    hz_sweep_close(&sweep);
}

const hz_command HZ_SWEEP = {"sweep",
                             "The whole bifurcation diagram along one parameter",
                             "cases/cannibalism.case -x e -o diagram.pdf",
                             HZ_WRITES_JSON | HZ_WRITES_CSV | HZ_DRAWS,
                             OPTIONS,
                             run};
