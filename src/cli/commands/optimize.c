#include "cli/commands.h"
#include "plot/figures/optimum.h"

static const hz_option OPTIONS[] = {
    {"x", "AXIS", "the control and its bounds: E or E=0:25"},
    {"maximize", "FORMULA", "the yield or the rent, such as E*N"},
    {"discount", "RATE", "find the optimal steady state of the discounted problem"},
    {"until", "T", "with a discount, simulate the bang-singular approach from init"},
    {NULL, NULL, NULL}};

static void run(hz_call *call)
{
    const char *formula = hz_call_require(call, "maximize");
    const double discount = hz_call_number(call, "discount", 0, 0, HZ_LARGEST_OPTION),
                 until = hz_call_number(call, "until", 0, HZ_LEAST_OPTION, HZ_LARGEST_OPTION);
    hz_axis axis;
    hz_optimum result = {0};
    hz_figure figure = {0};
    if (until > 0 && discount == 0)
        hz_fail(&call->error, HZ_BAD_INPUT, "--until needs a positive --discount");
    hz_ticker_stage("optimizing");
    if (hz_call_ok(call) && hz_call_axis(call, &axis) &&
        hz_optimize(&result, call->model, &axis, formula, discount, &call->error) == HZ_OK &&
        until > 0)
        hz_plan_approach(&result, until, &call->error);
    if (hz_begin_figure(call, &figure, result.sweep.explorer.system.varying))
        hz_plot_optimum(&figure, &result);
    for (hz_output out = {0}; hz_next_report(call, &figure, &out);)
        out.written = hz_report_optimum(&call->arena, &result, out.format, out.file);
    hz_call_gaps(call, result.sweep.diagram.gaps);
    hz_figure_free(&figure);
    hz_sweep_close(&result.sweep);
}

const hz_command HZ_OPTIMIZE = {"optimize",
                                "The best sustainable yield or rent, with or without a discount",
                                "cases/fishery.case -x E --maximize 'E*(p*u - 1)' --discount 0.05",
                                HZ_WRITES_JSON | HZ_WRITES_CSV | HZ_DRAWS,
                                OPTIONS,
                                run};
