#include "analysis/tolerances.h"
#include "cli/commands.h"
#include "plot/figures/series.h"

static const hz_option OPTIONS[] = {
    {"until", "T", "the time at which to stop"},
    {"from", "x=1,y=2", "a starting point in place of init; repeatable, for several runs"},
    {"points", "N", "equal steps of output (1000; 200 with space); switches are added"},
    {"y", "FORMULA", "draw this, or FORMULA:log, in place of the states; in JSON too; repeatable"},
    {NULL, NULL, NULL}};

/* The steps after which a run is cut short, and the numbers that --points may ask for (160 MB). */
enum { MOST_STEPS = 20000000, MOST_NUMBERS = 20000000 };

/* The default of --points; with space, each is a whole profile. */
enum { POINTS = 1000, SPATIAL_POINTS = 200 };

/* With space, the error of the grid far exceeds this tolerance of integration. */
static const double SPATIAL_TOLERANCE = 1e-8;

static hz_trajectories trace_all(hz_call *call, hz_system *system, const hz_flow *flow,
                                 const hz_run_request *request)
{
    const hz_strings starts = hz_call_values(call, "from");
    hz_trajectories runs = {0};
    for (int i = 0; i < starts.count + (starts.count == 0) && hz_call_ok(call); i++) {
        const double *start = hz_starting_point(system, starts.count ? starts.items[i] : NULL);
        if (start)
            HZ_APPEND(&system->arena, runs, hz_trace(flow, &system->arena, start, request));
    }
    if (hz_call_ok(call))
        hz_system_status(system);
    return runs;
}

static hz_formulas compile_formulas(hz_call *call, hz_system *system)
{
    const hz_strings texts = hz_call_values(call, "y");
    hz_formulas formulas = {0};
    for (int k = 0; k < texts.count && hz_system_status(system) == HZ_OK; k++)
        HZ_APPEND(&system->arena, formulas,
                  ((hz_named_tape){texts.items[k], hz_quantity_tape(system, texts.items[k])}));
    hz_system_status(system);
    return formulas;
}

static void run(hz_call *call)
{
    const hz_model *model = call->model;
    hz_run_request request = {
        .until = hz_call_require(call, "until")
                     ? hz_call_number(call, "until", 0, HZ_LEAST_OPTION, HZ_LARGEST_OPTION)
                     : 0,
        .most_steps = MOST_STEPS,
        .samples = hz_call_integer(call, "points", model->space ? SPATIAL_POINTS : POINTS, 1,
                                   MOST_NUMBERS / (hz_time_variable(model) + 1)),
        .integration = {.tolerance = model->space ? SPATIAL_TOLERANCE : HZ_RUN_TOLERANCE,
                        .stiff = true}};
    hz_system system = {0};
    hz_figure figure = {0};
    hz_trajectories runs = {0};
    hz_formulas formulas = {0};
    if (hz_call_ok(call) && hz_system_make(&system, model, 0, NULL, &call->error) == HZ_OK) {
        hz_ticker_stage("integrating");
        formulas = compile_formulas(call, &system);
        const hz_flow flow = hz_flow_compile(&system);
        runs = trace_all(call, &system, &flow, &request);
        request.every_step = !model->space; /* a figure must not miss a spike between two outputs */
        const hz_trajectories fine = hz_wants_figure(call) && request.every_step
                                         ? trace_all(call, &system, &flow, &request)
                                         : runs;
        if (hz_begin_figure(call, &figure, system.varying))
            hz_plot_trajectories(&figure, &system, fine, hz_call_values(call, "y"));
    }
    for (hz_output out = {0}; hz_next_report(call, &figure, &out);)
        out.written =
            hz_report_trajectories(&call->arena, model, runs, &formulas, out.format, out.file);
    for (int i = 0; i < runs.count && hz_call_ok(call); i++)
        if (runs.items[i].end != HZ_ARRIVED)
            hz_call_gap(
                call,
                hz_format(&call->arena, "%s at t = %.9g", hz_progress_words(runs.items[i].end),
                          hz_trajectory_point(&runs.items[i], runs.items[i].count - 1)[system.n]));
    hz_figure_free(&figure);
    hz_system_close(&system);
}

const hz_command HZ_SIMULATE = {"simulate",
                                "The solution from a starting point",
                                "cases/holling.case --until 200 -o series.pdf",
                                HZ_WRITES_JSON | HZ_WRITES_CSV | HZ_DRAWS,
                                OPTIONS,
                                run};
