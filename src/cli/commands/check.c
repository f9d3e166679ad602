#include "cli/cluster.h"
#include "cli/commands.h"
#include "plot/figures/claims.h"
#include "report/table.h"

#include <unistd.h>

static const hz_option OPTIONS[] = {
    {"samples", "N", "points that meet the hypothesis (10000; 200 if proved or simulated)"},
    {"claim", "NAME", "check only the claims of this name"},
    {"prove", NULL, "fail a claim that holds but is not proved"},
    {"verbose", NULL, "print the steps of each proof"},
    {"tap", NULL, "print TAP in place of the table"},
    {"junit", "FILE", "also write JUnit XML"},
    {NULL, NULL, NULL}};

static const char *own_overrides(hz_call *call)
{
    hz_text text = {.arena = &call->arena};
    HZ_EACH (const hz_setting, setting, call->settings)
        if (hz_is_override(setting->option))
            hz_text_add(&text, " --%s %s", setting->option->name,
                        hz_shell_word(&call->arena, setting->value));
    return hz_text_string(&text);
}

static void refuse_nothing_to_do(hz_call *call, hz_claim_results results)
{
    const char *only = hz_call_value(call, "claim");
    bool drawable = false;
    for (int i = 0; i < results.count; i++)
        drawable |= hz_can_plot_claim(&results.items[i]->claim);
    if (results.count == 0)
        hz_fail(&call->error, HZ_BAD_INPUT,
                "%s has no claim%s%s\n    hint: write one as in: claim \"name\" for a, b > 0: "
                "stable(Estar)",
                call->cases.items[0], only ? " named " : "", only ? only : "");
    else if (hz_wants_figure(call) && !drawable)
        hz_fail(
            &call->error, HZ_BAD_INPUT,
            "there is nothing to draw: a figure needs a claim that lets exactly two names vary");
}

typedef struct {
    hz_call *call;
    hz_claim_results results;
    const char *options;
    hz_file_format format;
} printer;

/* Each verdict is printed as it is reached, so a job that is killed keeps those. */
static bool print_verdict(void *context, int index)
{
    const printer *self = context;
    hz_call *call = self->call;
    hz_output out = hz_standard_output(self->format);
    out.written =
        hz_report_claim(&call->arena, self->results, index, self->options, self->format, out.file);
    hz_close_output(call, &out);
    call->exit_status = self->results.items[index]->as_stated ? call->exit_status : HZ_EXIT_CLAIM;
    if (!isatty(STDOUT_FILENO)) /* there, the verdicts show the progress */
        hz_parallel_tick(&call->parallel, &index, self->results.count);
    return hz_call_ok(call);
}

static void rule_in_order(hz_call *call, hz_claim_results results, const hz_check_request *request)
{
    const hz_file_format format = hz_call_value(call, "json")  ? HZ_JSON
                                  : hz_call_value(call, "tap") ? HZ_TAP
                                                               : HZ_TEXT;
    hz_check_claims(results, request, print_verdict,
                    &(printer){call, results, own_overrides(call), format});
}

static void write_files(hz_call *call, hz_claim_results results)
{
    const char *options = own_overrides(call), *junit = hz_call_value(call, "junit");
    hz_figure figure = {0};
    hz_output out = {0};
    if (hz_wants_figure(call))
        hz_plot_claims(&figure, &call->style, results, &call->parallel);
    for (int i = 0; i < results.count && hz_call_ok(call); i++)
        hz_system_status(&results.items[i]->claim.system);
    if (junit && hz_call_ok(call) && !hz_is_silent() && hz_open_output(call, junit, &out)) {
        out.written = hz_report_claims(&call->arena, results, options, HZ_JUNIT, out.file);
        hz_close_output(call, &out);
    }
    while (hz_next_file(call, &out))
        out.written = hz_is_figure(out.format)
                          ? hz_write_figure(call, &figure, &out)
                          : hz_report_claims(&call->arena, results, options, out.format, out.file);
    hz_figure_free(&figure);
}

static void run(hz_call *call)
{
    const hz_check_request request = {.samples = hz_call_integer(call, "samples", 0, 1, 100000000),
                                      .verbose = hz_call_value(call, "verbose"),
                                      .must_prove = hz_call_value(call, "prove"),
                                      .parallel = call->parallel};
    hz_model **models = HZ_NEW(&call->arena, hz_model *, call->cases.count);
    if (!models) {
        hz_out_of_memory(&call->error);
        return;
    }
    hz_claim_results results = {0};
    for (int i = 0; i < call->cases.count; i++)
        if ((models[i] = hz_call_load(call, call->cases.items[i], NULL)))
            hz_compile_claims(&call->arena, models[i], hz_call_value(call, "claim"), &results,
                              &call->error);
    for (int k = 0; k < results.count && hz_call_ok(call); k++)
        hz_tell_warnings(results.items[k]->claim.system.log.warnings);
    if (hz_call_ok(call))
        refuse_nothing_to_do(call, results);
    if (hz_call_ok(call))
        rule_in_order(call, results, &request);
    if (hz_call_ok(call))
        write_files(call, results);
    hz_claim_results_free(results);
    for (int i = 0; i < call->cases.count; i++)
        hz_model_free(models[i]);
}

const hz_command HZ_CHECK = {
    "check",
    "A verdict on each claim: proved, holds, refuted, vacuous or undecided",
    "cases/cannibalism.case --claim H2 --verbose",
    HZ_WRITES_JSON | HZ_DRAWS | HZ_MANY_CASES | HZ_SHARED,
    OPTIONS,
    run};
