#include "cli/commands.h"
#include "plot/figures/series.h"

static const hz_option OPTIONS[] = {
    {"y", "FORMULA", "draw this, or FORMULA:log, in place of the states; repeatable"},
    {NULL, NULL, NULL}};

static void draw(hz_call *call, hz_simulation_setup *setup, const hz_omega_limit *limit,
                 hz_figure *figure)
{
    const hz_orbit *orbit = &limit->orbit;
    hz_trajectory period = {orbit->inputs, orbit->weights.count, orbit->points, HZ_ARRIVED};
    if (limit->kind != HZ_PERIODIC) {
        hz_fail(&call->error, HZ_UNRESOLVED, "there is no periodic orbit to draw: %s",
                hz_omega_limit_words(&call->arena, call->model, limit));
        return;
    }
    if (hz_begin_figure(call, figure, setup->system->varying))
        hz_plot_trajectories(figure, setup->system, (hz_trajectories){&period, 1, 1},
                             hz_call_values(call, "y"));
}

static void run(hz_call *call)
{
    hz_simulation_setup setup;
    hz_figure figure = {0};
    hz_omega_limit limit = {0};
    hz_ticker_stage("finding equilibria");
    const double *start =
        hz_simulation_open(&setup, call->model, (hz_strings){0}, &call->error) == HZ_OK
            ? hz_starting_point(setup.system, NULL)
            : NULL;
    if (start) {
        hz_ticker_stage("following the orbit");
        limit = hz_find_omega_limit(&setup.dynamics, &setup.equilibria->set, start, false,
                                    HZ_THOROUGH, &setup.system->arena);
        hz_system_status(setup.system);
    }
    if (hz_call_ok(call) && hz_wants_figure(call))
        draw(call, &setup, &limit, &figure);
    for (hz_output out = {0}; hz_next_report(call, &figure, &out);)
        out.written =
            hz_report_omega_limit(&call->arena, call->model, &limit, out.format, out.file);
    if (hz_call_ok(call) && (limit.kind == HZ_UNSETTLED || limit.kind == HZ_CUT_SHORT))
        hz_call_gap(call, hz_omega_limit_words(&call->arena, call->model, &limit));
    hz_figure_free(&figure);
    hz_simulation_free(&setup);
}

const hz_command HZ_ORBIT = {"orbit",
                             "The periodic orbit reached from init, with its multipliers",
                             "cases/lake-seasons.case -o orbit.pdf",
                             HZ_WRITES_JSON | HZ_WRITES_CSV | HZ_DRAWS,
                             OPTIONS,
                             run};
