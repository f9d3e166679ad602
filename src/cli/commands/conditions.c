#include "cli/commands.h"
#include "report/latex.h"

static const hz_option OPTIONS[] = {{"for", "NAME", "solve the conditions for this parameter"},
                                    {"latex", NULL, "print a LaTeX document in place of the table"},
                                    {NULL, NULL, NULL}};

static void run(hz_call *call)
{
    const char *name = hz_call_value(call, "for");
    const hz_symbol *subject = name ? hz_model_varying(call->model, name, &call->error) : NULL;
    hz_conditions result = {0};
    if (hz_call_value(call, "latex"))
        hz_tell_warnings(hz_latex_clashes(&call->arena, call->model));
    hz_ticker_stage("deriving");
    if (hz_call_ok(call))
        hz_derive_conditions(&result, call->model, subject, hz_wants_json(call), &call->error);
    for (hz_output out = {0}; hz_next_output(call, &out);)
        out.written = hz_report_conditions(
            &call->arena, &result,
            out.format == HZ_TEXT && hz_call_value(call, "latex") ? HZ_LATEX : out.format,
            out.file);
    hz_system_close(&result.system);
}

const hz_command HZ_CONDITIONS = {
    "conditions",
    "The equilibria in symbols: existence, stability, R0 and thresholds",
    "cases/cannibalism.case --for e",
    HZ_WRITES_JSON,
    OPTIONS,
    run};
