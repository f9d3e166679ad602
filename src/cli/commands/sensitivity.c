#include "plot/figures/sensitivity.h"
#include "cli/commands.h"

/* A narrower spread would leave the samples within the error of a search. */
static const double LEAST_SPREAD = 1e-4;

static const hz_option OPTIONS[] = {
    {"of", "FORMULA", "any number of a claim: R0, reproduction(E), E.x or mean(x)"},
    {"spread", "FRACTION", "also give the PRCC, with each parameter within this of its value"},
    {"samples", "N", "of that Latin hypercube (1000; 200 where each is a simulation)"},
    {NULL, NULL, NULL}};

static void run(hz_call *call)
{
    const char *formula = hz_call_require(call, "of");
    const double spread = hz_call_number(call, "spread", 0, LEAST_SPREAD, 1);
    const int samples = hz_call_integer(call, "samples", 0, 1, HZ_MAX_SAMPLES);
    hz_sensitivity result = {0};
    hz_figure figure = {0};
    if (hz_call_ok(call) && samples > 0 && spread == 0)
        hz_fail(&call->error, HZ_BAD_INPUT, "--samples needs a --spread, such as 0.2");
    hz_ticker_stage("differentiating");
    if (hz_call_ok(call))
        hz_find_elasticities(&result, call->model, formula, &call->parallel, &call->error);
    hz_ticker_stage("sampling");
    if (hz_call_ok(call) && spread > 0)
        hz_add_rank_correlations(&result, spread, samples, &call->parallel);
    if (hz_begin_figure(call, &figure, (hz_strings){0}))
        hz_plot_sensitivity(&figure, &result);
    for (hz_output out = {0}; hz_next_report(call, &figure, &out);)
        out.written = hz_report_sensitivity(&call->arena, &result, out.format, out.file);
    hz_call_gaps(call, result.gaps);
    hz_figure_free(&figure);
    hz_sensitivity_close(&result);
}

const hz_command HZ_SENSITIVITY = {
    "sensitivity",
    "The elasticities of a formula by each parameter, and its PRCC over a sample",
    "cases/virus.case --of 'reproduction(E_T)' --spread 0.2 -o bars.pdf",
    HZ_WRITES_JSON | HZ_WRITES_CSV | HZ_DRAWS,
    OPTIONS,
    run};
