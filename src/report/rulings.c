/* Verdicts on claims: for people, and as JSON, TAP and JUnit. */
#include "base/vector.h"
#include "lang/print.h"
#include "report/json.h"
#include "report/report.h"
#include "report/table.h"

#include <string.h>

enum { MOST_EQUILIBRIA_SHOWN = 12 };

static const char *kind_of(const hz_ruling *ruling)
{
    return ruling->claim.statement->kind == HZ_STATEMENT_CLAIM ? "claim" : "erratum";
}

static const char *file_of(const hz_ruling *ruling)
{
    return ruling->claim.system.model->source->name;
}

static const char *value_text(hz_arena *arena, const hz_ruling *ruling, const hz_bound *bound)
{
    return ruling->only_exactly && bound->free >= 0
               ? ruling->proof.exact[bound->free]
               : hz_format(
                     arena, "%s",
                     hz_shortest(hz_bound_value(&ruling->claim, bound, ruling->bag.counterexample))
                         .text);
}

static hz_strings exceptions_of(const hz_ruling *ruling)
{
    return ruling->verdict == HZ_HOLDS ? ruling->proof.exceptions : (hz_strings){0};
}

static const char *proved_except(hz_arena *arena, const hz_ruling *ruling)
{
    hz_text text = {.arena = arena};
    for (int i = 0; i < ruling->proof.exceptions.count; i++)
        hz_text_add(&text, "%s%s", i ? " or " : "proved except where ",
                    ruling->proof.exceptions.items[i]);
    hz_text_add(&text, "; %s", ruling->proof.reason);
    return hz_text_string(&text);
}

static const char *assignments(hz_arena *arena, const hz_ruling *ruling, int kinds,
                               const char *equals, const char *comma)
{
    hz_text text = {.arena = arena};
    HZ_EACH (const hz_bound, bound, ruling->claim.bounds)
        if (kinds >> bound->symbol->kind & 1)
            hz_text_add(&text, "%s%s%s%s", text.length ? comma : "", bound->symbol->name, equals,
                        value_text(arena, ruling, bound));
    return hz_text_string(&text);
}

static const char *summary(hz_arena *arena, const hz_ruling *ruling)
{
    const hz_bag *bag = &ruling->bag;
    const char *close = bag->close
                            ? hz_format(arena, ", and %ld %s", bag->close,
                                        ruling->claim.long_run ? "unsettled or too close to call"
                                                               : "too close to call")
                            : "";
    switch (ruling->verdict) {
    case HZ_PROVED:
        return ruling->proof.reason;
    case HZ_REFUTED:
        return ruling->claim.bounds.count
                   ? hz_format(arena, "at %s", assignments(arena, ruling, ~0, " = ", ", "))
                   : "at the case's own values";
    case HZ_VACUOUS:
        return "the hypothesis was never met";
    default:
        if (exceptions_of(ruling).count > 0)
            return proved_except(arena, ruling);
        if (bag->unconfirmed)
            return "it seems to fail, but the search for equilibria is not exhaustive there";
        return hz_format(arena, "%s at %ld point%s%s; not proved: %s",
                         ruling->verdict == HZ_HOLDS ? "true" : "true only", bag->samples,
                         bag->samples == 1 ? "" : "s", close, ruling->proof.reason);
    }
}

static const char *reproduction(hz_arena *arena, const hz_ruling *ruling, const char *options)
{
    const hz_claim *claim = &ruling->claim;
    const char *set = assignments(arena, ruling, 1 << HZ_SYMBOL_PARAMETER, "=", ","),
               *init = assignments(arena, ruling, 1 << HZ_SYMBOL_STATE, "=", ",");
    const char *command = claim->long_run ? "orbit" : "equilibria";
    if (claim->terms.count == 0)
        return hz_format(arena, "hurwitz check %s%s --claim %s",
                         hz_shell_word(arena, file_of(ruling)), options,
                         hz_shell_word(arena, claim->statement->name));
    return hz_format(arena, "hurwitz %s %s%s%s%s%s%s", command,
                     hz_shell_word(arena, file_of(ruling)), options, *set ? " --set " : "", set,
                     *init ? " --init " : "", init);
}

static const char *equilibrium_line(hz_arena *arena, const hz_ruling *ruling,
                                    const hz_equilibrium *equilibrium)
{
    const hz_claim *claim = &ruling->claim;
    const hz_model *model = claim->system.model;
    HZ_SCRATCH(local, arena);
    double *point = HZ_NEW(&local, double, claim->system.inputs);
    if (local.failed)
        return "";
    hz_coordinates(equilibrium, claim->system.inputs, point);
    const double period = model->period ? hz_flow_period(&claim->search.flow, point) : 0;
    const int k = equilibrium->failing;
    return hz_format(
        arena, "%s is %s (%s) at %s; %s %s%s", equilibrium->name,
        hz_stability_name(equilibrium->stability), hz_equilibrium_kind_name(equilibrium->kind),
        hz_state_text(arena, model, point), period > 0 ? "multipliers" : "eigenvalues",
        hz_eigenvalues_text(arena, equilibrium, period),
        k ? hz_format(arena, "; H%d = %.6g is not positive", k, equilibrium->hurwitz[k - 1]) : "");
}

static hz_strings refutation_lines(hz_arena *arena, const hz_ruling *ruling, const char *options)
{
    const hz_claim *claim = &ruling->claim;
    const hz_equilibrium_set *set = &ruling->witness.evidence.set;
    hz_strings lines = {0};
    HZ_EACH (const hz_comparison, comparison, claim->comparisons) {
        hz_interval sides[2];
        hz_run_intervals(&comparison->sides, ruling->witness.box, sides);
        HZ_APPEND(arena, lines,
                  hz_format(arena, "in %s, the sides are %s and %s",
                            hz_tree_text(arena, comparison->tree),
                            hz_readable(hz_middle(sides[0])).text,
                            hz_readable(hz_middle(sides[1])).text));
    }
    for (int i = 0; i < hz_min(set->list.count, MOST_EQUILIBRIA_SHOWN); i++)
        HZ_APPEND(arena, lines, equilibrium_line(arena, ruling, &set->list.items[i]));
    HZ_EACH (const hz_term, term, claim->terms) {
        bool absent = term->name && term->kind != HZ_TERM_COORDINATE;
        HZ_EACH (const hz_equilibrium, equilibrium, set->list)
            absent &= !hz_same(equilibrium->name, term->name);
        if (absent)
            HZ_APPEND(arena, lines, hz_format(arena, "%s does not exist", term->name));
    }
    if (claim->long_run)
        HZ_APPEND(
            arena, lines,
            hz_omega_limit_words(arena, claim->system.model, &ruling->witness.evidence.limit));
    HZ_APPEND(arena, lines,
              hz_format(arena, "to reproduce: %s", reproduction(arena, ruling, options)));
    return lines;
}

static hz_strings detail_lines(hz_arena *arena, const hz_ruling *ruling, const char *options)
{
    hz_strings lines = {0};
    if (ruling->only_exactly) {
        HZ_APPEND(
            arena, lines,
            "exact algebra shows this; the values are too near a boundary for rounded arithmetic");
        return lines;
    }
    return ruling->verdict == HZ_REFUTED && ruling->witness.box
               ? refutation_lines(arena, ruling, options)
               : ruling->proof.steps;
}

static int count_failures(hz_rulings rulings, const char *file)
{
    int failures = 0;
    for (int i = 0; i < rulings.count; i++)
        failures += !rulings.items[i]->as_stated && (!file || file_of(rulings.items[i]) == file);
    return failures;
}

static void print_details(hz_arena *arena, const hz_ruling *ruling, const char *options,
                          const char *indent, FILE *out)
{
    const hz_strings lines = detail_lines(arena, ruling, options);
    for (int i = 0; i < lines.count; i++)
        fprintf(out, "%s%s\n", indent, lines.items[i]);
}

static void print_totals(hz_rulings rulings, FILE *out)
{
    int verdicts[HZ_UNDECIDED + 1] = {0};
    for (int i = 0; i < rulings.count; i++)
        verdicts[rulings.items[i]->verdict]++;
    fprintf(out, "\n%d of %d as stated", rulings.count - count_failures(rulings, NULL),
            rulings.count);
    for (int verdict = HZ_PROVED, listed = 0; verdict <= HZ_UNDECIDED; verdict++)
        if (verdicts[verdict])
            fprintf(out, "%s %d %s", listed++ ? "," : ":", verdicts[verdict],
                    hz_verdict_name((hz_verdict)verdict));
    fputs(".\n", out);
}

static void print_text(hz_arena *arena, hz_rulings rulings, int i, const char *options, FILE *out)
{
    const hz_ruling *ruling = rulings.items[i];
    if (i == 0 || file_of(ruling) != file_of(rulings.items[i - 1]))
        fprintf(out, "%s%s\n", i ? "\n" : "", file_of(ruling));
    fprintf(out, "  %-4s  %-9s  %s \"%s\": %s\n", ruling->as_stated ? "ok" : "FAIL",
            hz_verdict_name(ruling->verdict), kind_of(ruling), ruling->claim.statement->name,
            summary(arena, ruling));
    print_details(arena, ruling, options, "          ", out);
    if (i + 1 == rulings.count)
        print_totals(rulings, out);
}

static void print_tap(hz_arena *arena, hz_rulings rulings, int i, const char *options, FILE *out)
{
    const hz_ruling *ruling = rulings.items[i];
    if (i == 0)
        fprintf(out, "TAP version 13\n1..%d\n", rulings.count);
    fprintf(out, "%s %d - ", ruling->as_stated ? "ok" : "not ok", i + 1);
    for (const char *at = ruling->claim.statement->name; *at; at++) /* # would start a directive */
        fprintf(out, "%s%c", strchr("#\\", *at) ? "\\" : "", *at);
    fprintf(out, "\n# %s %s: %s\n", kind_of(ruling), hz_verdict_name(ruling->verdict),
            summary(arena, ruling));
    print_details(arena, ruling, options, "#   ", out);
}

static const char *xml_text(hz_arena *arena, const char *text)
{
    hz_text escaped = {.arena = arena};
    for (text = hz_valid_text(arena, text); *text; text++)
        hz_text_add(&escaped, strchr("<>&\"'", *text) ? "&#%d;" : "%c", *text);
    return hz_text_string(&escaped);
}

static void print_junit(hz_arena *arena, hz_rulings rulings, const char *options, FILE *out)
{
    fprintf(
        out,
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites tests=\"%d\" failures=\"%d\">\n",
        rulings.count, count_failures(rulings, NULL));
    for (int first = 0, end = 0; first < rulings.count; first = end) {
        const char *file = file_of(rulings.items[first]);
        while (end < rulings.count && file_of(rulings.items[end]) == file)
            end++;
        fprintf(out, "  <testsuite name=\"%s\" tests=\"%d\" failures=\"%d\">\n",
                xml_text(arena, file), end - first, count_failures(rulings, file));
        for (int i = first; i < end; i++) {
            const hz_ruling *ruling = rulings.items[i];
            const hz_strings lines = detail_lines(arena, ruling, options);
            const char *message = xml_text(arena, hz_format(arena, "%s %s: %s", kind_of(ruling),
                                                            hz_verdict_name(ruling->verdict),
                                                            summary(arena, ruling)));
            fprintf(out, "    <testcase classname=\"%s\" name=\"%s\">\n", xml_text(arena, file),
                    xml_text(arena, ruling->claim.statement->name));
            if (!ruling->as_stated)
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

static json_t *ruling_json(hz_arena *arena, const hz_ruling *ruling, const char *options)
{
    json_t *counterexample = ruling->verdict == HZ_REFUTED ? json_object() : NULL,
           *exact = counterexample ? json_object() : NULL;
    for (int i = 0; counterexample && i < ruling->claim.bounds.count; i++) {
        const hz_bound *bound = &ruling->claim.bounds.items[i];
        json_object_set_new(exact, bound->symbol->name,
                            json_string(value_text(arena, ruling, bound)));
        json_object_set_new(
            counterexample, bound->symbol->name,
            hz_json_number(hz_bound_value(&ruling->claim, bound, ruling->bag.counterexample)));
    }
    return json_pack("{ss ss ss sb sI sI sI so? so? so ss ss so}", "name",
                     ruling->claim.statement->name, "kind", kind_of(ruling), "verdict",
                     hz_verdict_name(ruling->verdict), "ok", ruling->as_stated, "samples",
                     (json_int_t)ruling->bag.samples, "close", (json_int_t)ruling->bag.close,
                     "probes", (json_int_t)ruling->bag.probes, "counterexample", counterexample,
                     "exact", exact, "except", hz_json_strings(exceptions_of(ruling)), "file",
                     hz_valid_text(arena, file_of(ruling)), "summary", summary(arena, ruling),
                     "details", hz_json_strings(detail_lines(arena, ruling, options)));
}

static bool print_json(hz_arena *arena, hz_rulings rulings, int i, const char *options, FILE *out)
{
    if (i == 0 &&
        !hz_json_write_open(hz_json_header("check", rulings.items[0]->claim.system.model), out))
        return false;
    fputs(i == 0 ? ", \"claims\": [" : ", ", out);
    const bool written = hz_json_write_open(ruling_json(arena, rulings.items[i], options), out);
    fputs(i + 1 == rulings.count ? "}]}\n" : "}", out);
    return written;
}

bool hz_report_ruling(hz_arena *arena, hz_rulings rulings, int index, const char *options,
                      hz_file_format format, FILE *out)
{
    if (format == HZ_JSON)
        return print_json(arena, rulings, index, options, out);
    (format == HZ_TAP ? print_tap : print_text)(arena, rulings, index, options, out);
    return true;
}

bool hz_report_rulings(hz_arena *arena, hz_rulings rulings, const char *options,
                       hz_file_format format, FILE *out)
{
    bool written = true;
    if (format == HZ_JUNIT)
        print_junit(arena, rulings, options, out);
    for (int i = 0; format != HZ_JUNIT && i < rulings.count; i++)
        written &= hz_report_ruling(arena, rulings, i, options, format, out);
    return written;
}
