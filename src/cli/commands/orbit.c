#include "cli/commands.h"
#include "plot/figures/series.h"

static const hz_option OPTIONS[] = {
    {"y", "FORMULA", "draw this, or FORMULA:log, in place of the states; repeatable"},
    {NULL, NULL, NULL}};

static void draw(hz_call *call, hz_scene *scene, const hz_fate *fate, hz_figure *figure)
{
    const hz_orbit *orbit = &fate->orbit;
    hz_trajectory period = {orbit->inputs, orbit->weights.count, orbit->points, HZ_ARRIVED};
    if (fate->kind != HZ_PERIODIC) {
        hz_fail(&call->error, HZ_UNRESOLVED, "there is no periodic orbit to draw: %s",
                hz_fate_words(&call->arena, call->model, fate));
        return;
    }
    hz_figure_init(figure, &call->style, call->model, scene->system->varying);
    hz_plot_trajectories(figure, scene->system, (hz_trajectories){&period, 1, 1},
                         hz_call_values(call, "y"));
}

static void run(hz_call *call)
{
    hz_scene scene;
    hz_figure figure = {0};
    hz_fate fate = {0};
    const double *start = hz_scene_open(&scene, call->model, (hz_strings){0}, &call->error) == HZ_OK
                              ? hz_starting_point(scene.system, NULL)
                              : NULL;
    if (start) {
        fate = hz_find_fate(&scene.dynamics, &scene.equilibria->set, start, false, HZ_THOROUGH,
                            &scene.system->arena);
        hz_system_status(scene.system);
    }
    if (hz_call_ok(call) && hz_wants_figure(call))
        draw(call, &scene, &fate, &figure);
    for (hz_output out = {0}; hz_next_output(call, &out);)
        out.written = hz_is_figure(out.format)
                          ? hz_write_figure(call, &figure, &out)
                          : hz_report_fate(&call->arena, call->model, &fate, out.format, out.file);
    if (hz_call_ok(call) && (fate.kind == HZ_UNSETTLED || fate.kind == HZ_CUT_SHORT))
        hz_call_gap(call, hz_fate_words(&call->arena, call->model, &fate));
    hz_figure_free(&figure);
    hz_scene_free(&scene);
}

const hz_command HZ_ORBIT = {"orbit",
                             "The periodic orbit reached from init, with its multipliers",
                             "cases/lake-seasons.case -o orbit.pdf",
                             HZ_WRITES_JSON | HZ_WRITES_CSV | HZ_DRAWS,
                             OPTIONS,
                             run};
