#include "cli/commands.h"

static void run(hz_call *call)
{
    hz_equilibria *result = NULL;
    if (hz_equilibria_find(call->model, &result, &call->error) != HZ_OK)
        return;
    for (hz_output out = {0}; hz_next_output(call, &out);)
        out.written = hz_report_equilibria(result, out.format, out.file);
    if (result->census.gap)
        hz_call_gap(call, result->census.gap);
    HZ_EACH (const hz_equilibrium, equilibrium, result->census.list)
        if (equilibrium->disagreement)
            hz_call_gap(call, hz_format(&call->arena, "the two tests of stability disagree on %s",
                                        equilibrium->name));
    hz_equilibria_free(result);
}

const hz_command HZ_EQUILIBRIA = {"equilibria",
                                  "Every equilibrium, its eigenvalues and its Routh-Hurwitz test",
                                  "cases/cannibalism.case --set e=1",
                                  HZ_WRITES_JSON | HZ_WRITES_CSV,
                                  NULL,
                                  run};
