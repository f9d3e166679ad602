#include "cli/commands.h"

static void run(hz_call *call)
{
    const hz_model *model = call->model;
    hz_system system;
    if (hz_system_open(&system, model, &call->error) == HZ_OK) {
        HZ_EACH (const int, index, model->parameters)
            if (!model->symbols.items[*index].structural)
                hz_system_vary(&system, &model->symbols.items[*index]);
        hz_system_lower(&system);
    }
    for (hz_output out = {0}; hz_next_output(call, &out);)
        out.written = hz_report_model(&system, out.format, out.file);
    hz_system_close(&system);
}

const hz_command HZ_SHOW = {"show",
                            "The model as understood, as a case file, with its Jacobian",
                            "cases/cannibalism.case",
                            HZ_WRITES_JSON,
                            NULL,
                            run};
