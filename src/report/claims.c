/* Verdicts on claims: for people, and as JSON, TAP and JUnit. */
#include "base/vector.h"
#include "lang/print.h"
#include "report/json.h"
#include "report/report.h"
#include "report/table.h"

#include <string.h>

enum { MOST_EQUILIBRIA_SHOWN = 12 };

static const char *kind_of(const hz_claim_result *result)
{
    return result->claim.statement->kind == HZ_STATEMENT_CLAIM ? "claim" : "erratum";
}

static const char *file_of(const hz_claim_result *result)
{
    return result->claim.system.model->source->name;
}

static const char *value_text(hz_arena *arena, const hz_claim_result *result, const hz_bound *bound)
{
    return result->only_exactly && bound->free >= 0
               ? result->proof.exact[bound->free]
               : hz_format(arena, "%s",
                           hz_shortest(hz_bound_value(&result->claim, bound,
                                                      result->sampling.counterexample))
                               .text);
}

static hz_strings exceptions_of(const hz_claim_result *result)
{
    return result->verdict == HZ_HOLDS ? result->proof.exceptions : (hz_strings){0};
}

static const char *proved_except(hz_arena *arena, const hz_claim_result *result)
{
    hz_text text = {.arena = arena};
    for (int i = 0; i < result->proof.exceptions.count; i++)
        hz_text_add(&text, "%s%s", i ? " or " : "proved except where ",
                    result->proof.exceptions.items[i]);
    hz_text_add(&text, "; %s", result->proof.reason);
    return hz_text_string(&text);
}

static const char *assignments(hz_arena *arena, const hz_claim_result *result, int kinds,
                               const char *equals, const char *comma)
{
    hz_text text = {.arena = arena};
    HZ_EACH (const hz_bound, bound, result->claim.bounds)
        if (kinds >> bound->symbol->kind & 1)
            hz_text_add(&text, "%s%s%s%s", text.length ? comma : "", bound->symbol->name, equals,
                        value_text(arena, result, bound));
    return hz_text_string(&text);
}

const char *hz_verdict_summary(hz_arena *arena, const hz_claim_result *result)
{
    const hz_sampling *sampling = &result->sampling;
    const char *close = sampling->close
                            ? hz_format(arena, ", and %ld %s", sampling->close,
                                        result->claim.long_run ? "unsettled or too close to call"
                                                               : "too close to call")
                            : "";
    switch (result->verdict) {
    case HZ_PROVED:
        return result->proof.reason;
    case HZ_REFUTED:
        return result->claim.bounds.count
                   ? hz_format(arena, "at %s", assignments(arena, result, ~0, " = ", ", "))
                   : "at the case's own values";
    case HZ_VACUOUS:
        return "the hypothesis was never met";
    default:
        if (exceptions_of(result).count > 0)
            return proved_except(arena, result);
        if (sampling->unconfirmed)
            return "it seems to fail, but that rests on a search that is not exhaustive";
        if (sampling->samples == 0 && sampling->close == 0)
            return hz_format(arena, "tried at no point; not proved: %s", result->proof.reason);
        return hz_format(arena, "%s at %ld point%s%s; not proved: %s",
                         result->verdict == HZ_HOLDS ? "true" : "true only", sampling->samples,
                         sampling->samples == 1 ? "" : "s", close, result->proof.reason);
    }
}

static const char *start_of(hz_arena *arena, const hz_claim_result *result)
{
    const hz_model *model = result->claim.system.model;
    const double *start = result->witness.evidence.start;
    hz_text text = {.arena = arena};
    for (int i = 0; start && i < model->states.count; i++)
        hz_text_add(&text, "%s%s=%s", i ? "," : "", hz_model_variable_name(model, i),
                    hz_shortest(start[i]).text);
    return start ? hz_text_string(&text)
                 : assignments(arena, result, 1 << HZ_SYMBOL_STATE, "=", ",");
}

static const char *reproduction(hz_arena *arena, const hz_claim_result *result, const char *options)
{
    const hz_claim *claim = &result->claim;
    const char *set = assignments(arena, result, 1 << HZ_SYMBOL_PARAMETER, "=", ","),
               *init = start_of(arena, result);
    const char *command = claim->long_run ? "orbit" : "equilibria";
    if (claim->terms.count == 0)
        return hz_format(arena, "hurwitz check %s%s --claim %s",
                         hz_shell_word(arena, file_of(result)), options,
                         hz_shell_word(arena, claim->statement->name));
    return hz_format(arena, "hurwitz %s %s%s%s%s%s%s", command,
                     hz_shell_word(arena, file_of(result)), options, *set ? " --set " : "", set,
                     *init ? " --init " : "", init);
}

static const char *equilibrium_line(hz_arena *arena, const hz_claim_result *result,
                                    const hz_equilibrium *equilibrium)
{
    const hz_claim *claim = &result->claim;
    const hz_model *model = claim->system.model;
    HZ_SCRATCH(local, arena);
    double *point = HZ_NEW(&local, double, claim->system.inputs);
    if (local.failed)
        return "";
    hz_coordinates(equilibrium, claim->system.inputs, point);
    const double period = hz_forcing_period(&claim->search, point);
    const int k = equilibrium->failing;
    return hz_format(
        arena, "%s is %s (%s) at %s; %s %s%s", equilibrium->name,
        hz_stability_name(equilibrium->stability), hz_equilibrium_kind_name(equilibrium->kind),
        hz_state_text(arena, model, point), period > 0 ? "multipliers" : "eigenvalues",
        hz_eigenvalues_text(arena, equilibrium, period),
        k ? hz_format(arena, "; H%d = %.6g is not positive", k, equilibrium->hurwitz[k - 1]) : "");
}

static hz_strings refutation_lines(hz_arena *arena, const hz_claim_result *result,
                                   const char *options)
{
    const hz_claim *claim = &result->claim;
    const hz_equilibrium_set *set = &result->witness.evidence.set;
    hz_strings lines = {0};
    HZ_EACH (const hz_comparison, comparison, claim->comparisons) {
        hz_interval sides[2];
        hz_run_intervals(&comparison->sides, result->witness.box, sides);
        HZ_APPEND(arena, lines,
                  hz_format(arena, "in %s, the sides are %s and %s",
                            hz_tree_text(arena, comparison->tree),
                            hz_readable(hz_middle(sides[0])).text,
                            hz_readable(hz_middle(sides[1])).text));
    }
    for (int i = 0; i < hz_min(set->list.count, MOST_EQUILIBRIA_SHOWN); i++)
        HZ_APPEND(arena, lines, equilibrium_line(arena, result, &set->list.items[i]));
    HZ_EACH (const hz_term, term, claim->terms) {
        bool absent =
            term->name && term->kind != HZ_TERM_COORDINATE && term->kind != HZ_TERM_REPRODUCTION;
        HZ_EACH (const hz_equilibrium, equilibrium, set->list)
            absent &= !hz_same(equilibrium->name, term->name);
        if (absent)
            HZ_APPEND(arena, lines, hz_format(arena, "%s does not exist", term->name));
    }
    if (claim->long_run)
        HZ_APPEND(
            arena, lines,
            hz_omega_limit_words(arena, claim->system.model, &result->witness.evidence.limit));
    HZ_APPEND(arena, lines,
              hz_format(arena, "to reproduce: %s", reproduction(arena, result, options)));
    return lines;
}

static hz_strings detail_lines(hz_arena *arena, const hz_claim_result *result, const char *options)
{
    hz_strings lines = {0};
    if (result->only_exactly) {
        HZ_APPEND(
            arena, lines,
            "exact algebra shows this; the values are too near a boundary for rounded arithmetic");
        return lines;
    }
    return result->verdict == HZ_REFUTED && result->witness.box
               ? refutation_lines(arena, result, options)
               : result->proof.steps;
}

static int count_failures(hz_claim_results results, const char *file)
{
    int failures = 0;
    for (int i = 0; i < results.count; i++)
        failures += !results.items[i]->as_stated && (!file || file_of(results.items[i]) == file);
    return failures;
}

static void print_details(hz_arena *arena, const hz_claim_result *result, const char *options,
                          const char *indent, FILE *out)
{
    const hz_strings lines = detail_lines(arena, result, options);
    for (int i = 0; i < lines.count; i++)
        fprintf(out, "%s%s\n", indent, lines.items[i]);
}

static void print_totals(hz_claim_results results, FILE *out)
{
    int verdicts[HZ_UNDECIDED + 1] = {0};
    for (int i = 0; i < results.count; i++)
        verdicts[results.items[i]->verdict]++;
    fprintf(out, "\n%d of %d as stated", results.count - count_failures(results, NULL),
            results.count);
    for (int verdict = HZ_PROVED, listed = 0; verdict <= HZ_UNDECIDED; verdict++)
        if (verdicts[verdict])
            fprintf(out, "%s %d %s", listed++ ? "," : ":", verdicts[verdict],
                    hz_verdict_name((hz_verdict)verdict));
    fputs(".\n", out);
}

static void print_text(hz_arena *arena, hz_claim_results results, int i, const char *options,
                       FILE *out)
{
    const hz_claim_result *result = results.items[i];
    if (i == 0 || file_of(result) != file_of(results.items[i - 1]))
        fprintf(out, "%s%s\n", i ? "\n" : "", file_of(result));
    fprintf(out, "  %-4s  %-9s  %s \"%s\": %s\n", result->as_stated ? "ok" : "FAIL",
            hz_verdict_name(result->verdict), kind_of(result), result->claim.statement->name,
            hz_verdict_summary(arena, result));
    print_details(arena, result, options, "          ", out);
    if (i + 1 == results.count)
        print_totals(results, out);
}

static void print_tap(hz_arena *arena, hz_claim_results results, int i, const char *options,
                      FILE *out)
{
    const hz_claim_result *result = results.items[i];
    if (i == 0)
        fprintf(out, "TAP version 13\n1..%d\n", results.count);
    fprintf(out, "%s %d - ", result->as_stated ? "ok" : "not ok", i + 1);
    for (const char *at = result->claim.statement->name; *at; at++) /* # would start a directive */
        fprintf(out, "%s%c", strchr("#\\", *at) ? "\\" : "", *at);
    fprintf(out, "\n# %s %s: %s\n", kind_of(result), hz_verdict_name(result->verdict),
            hz_verdict_summary(arena, result));
    print_details(arena, result, options, "#   ", out);
}

static const char *xml_text(hz_arena *arena, const char *text)
{
    hz_text escaped = {.arena = arena};
    for (text = hz_valid_text(arena, text); *text; text++)
        hz_text_add(&escaped, strchr("<>&\"'", *text) ? "&#%d;" : "%c", *text);
    return hz_text_string(&escaped);
}

static void print_junit(hz_arena *arena, hz_claim_results results, const char *options, FILE *out)
{
    fprintf(
        out,
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites tests=\"%d\" failures=\"%d\">\n",
        results.count, count_failures(results, NULL));
    for (int first = 0, end = 0; first < results.count; first = end) {
        const char *file = file_of(results.items[first]);
        while (end < results.count && file_of(results.items[end]) == file)
            end++;
        fprintf(out, "  <testsuite name=\"%s\" tests=\"%d\" failures=\"%d\">\n",
                xml_text(arena, file), end - first, count_failures(results, file));
        for (int i = first; i < end; i++) {
            const hz_claim_result *result = results.items[i];
            const hz_strings lines = detail_lines(arena, result, options);
            const char *message = xml_text(arena, hz_format(arena, "%s %s: %s", kind_of(result),
                                                            hz_verdict_name(result->verdict),
                                                            hz_verdict_summary(arena, result)));
            fprintf(out, "    <testcase classname=\"%s\" name=\"%s\">\n", xml_text(arena, file),
                    xml_text(arena, result->claim.statement->name));
            if (!result->as_stated)
                fprintf(out, "      <failure message=\"%s\"/>\n", message);
            fprintf(out, "      <system-out>%s", message);
            for (int k = 0; k < lines.count; k++)
                fprintf(out, "\n%s", xml_text(arena, lines.items[k]));
            fputs("</system-out>\n    </testcase>\n", out);
        }
        fputs("  </testsuite>\n", out);
    }
    fputs("</testsuites>\n", out);
}

static json_t *claim_json(hz_arena *arena, const hz_claim_result *result, const char *options)
{
    json_t *counterexample = result->verdict == HZ_REFUTED ? json_object() : NULL,
           *exact = counterexample ? json_object() : NULL;
    for (int i = 0; counterexample && i < result->claim.bounds.count; i++) {
        const hz_bound *bound = &result->claim.bounds.items[i];
        json_object_set_new(exact, bound->symbol->name,
                            json_string(value_text(arena, result, bound)));
        json_object_set_new(
            counterexample, bound->symbol->name,
            hz_json_number(hz_bound_value(&result->claim, bound, result->sampling.counterexample)));
    }
    return json_pack(
        "{ss ss ss sb sI sI sI so? so? so ss ss so}", "name", result->claim.statement->name, "kind",
        kind_of(result), "verdict", hz_verdict_name(result->verdict), "ok", result->as_stated,
        "samples", (json_int_t)result->sampling.samples, "close",
        (json_int_t)result->sampling.close, "probes", (json_int_t)result->sampling.probes,
        "counterexample", counterexample, "exact", exact, "except",
        hz_json_strings(exceptions_of(result)), "file", hz_valid_text(arena, file_of(result)),
        "summary", hz_verdict_summary(arena, result), "details",
        hz_json_strings(detail_lines(arena, result, options)));
}

static bool print_json(hz_arena *arena, hz_claim_results results, int i, const char *options,
                       FILE *out)
{
    if (i == 0 &&
        !hz_json_write_open(hz_json_header("check", results.items[0]->claim.system.model), out))
        return false;
    fputs(i == 0 ? ", \"claims\": [" : ", ", out);
    const bool written = hz_json_write_open(claim_json(arena, results.items[i], options), out);
    fputs(i + 1 == results.count ? "}]}\n" : "}", out);
    return written;
}

bool hz_report_claim(hz_arena *arena, hz_claim_results results, int index, const char *options,
                     hz_file_format format, FILE *out)
{
    if (format == HZ_JSON)
        return print_json(arena, results, index, options, out);
    (format == HZ_TAP ? print_tap : print_text)(arena, results, index, options, out);
    return true;
}

bool hz_report_claims(hz_arena *arena, hz_claim_results results, const char *options,
                      hz_file_format format, FILE *out)
{
    bool written = true;
    if (format == HZ_JUNIT)
        print_junit(arena, results, options, out);
    for (int i = 0; format != HZ_JUNIT && i < results.count; i++)
        written &= hz_report_claim(arena, results, i, options, format, out);
    return written;
}
