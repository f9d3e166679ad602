#include "cli/commands.h"
#include "plot/figures/profiles.h"

static void run(hz_call *call)
{
    hz_equilibria *result = NULL;
    hz_figure figure = {0};
    if (hz_wants_figure(call) && !call->model->space)
        hz_fail(&call->error, HZ_BAD_INPUT,
                "equilibria draws only the profiles of a model with space\n    hint: 'hurwitz "
                "portrait' draws the equilibria of this one");
    hz_ticker_stage("searching");
    if (!hz_call_ok(call) || hz_equilibria_find(call->model, &result, &call->error) != HZ_OK)
        return;
    hz_add_reproduction_numbers(result);
    if (hz_begin_figure(call, &figure, (hz_strings){0}))
        hz_plot_profiles(&figure, result);
    for (hz_output out = {0}; hz_next_report(call, &figure, &out);)
        out.written = hz_report_equilibria(&call->arena, result, out.format, out.file);
    if (result->set.gap)
        hz_call_gap(call, result->set.gap);
    HZ_EACH (const hz_equilibrium, equilibrium, result->set.list)
        if (equilibrium->disagreement)
            hz_call_gap(call, hz_format(&call->arena, "the two tests of stability disagree on %s",
                                        equilibrium->name));
    hz_figure_free(&figure);
    hz_equilibria_free(result);
}

const hz_command HZ_EQUILIBRIA = {"equilibria",
                                  "Every equilibrium, its eigenvalues and its Routh-Hurwitz test",
                                  "cases/cannibalism.case --set e=1",
                                  HZ_WRITES_JSON | HZ_WRITES_CSV | HZ_DRAWS,
                                  NULL,
                                  run};
