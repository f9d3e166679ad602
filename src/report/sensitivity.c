/* The elasticities and the partial rank correlations, by parameter. */
#include "base/vector.h"
#include "report/json.h"
#include "report/report.h"
#include "report/table.h"

/* Below this, a p-value is past the range of doubles or near it. */
static const double LEAST_P_VALUE = 1e-300;

enum { MOST_DIGITS = 10 };

/* With its sign, and only the digits that its error leaves. */
static const char *elasticity_text(hz_arena *arena, const hz_influence *own)
{
    if (isnan(own->elasticity) || own->elasticity == 0)
        return own->elasticity == 0 ? " 0" : " none";
    const double digits = floor(log10(fabs(own->elasticity))) - floor(log10(own->error)) + 1;
    return hz_format(arena, "%s%s", own->elasticity > 0 ? "+" : "",
                     hz_rounded(own->elasticity, (int)hz_clamp(digits, 1, MOST_DIGITS)).text);
}

static void add_influence(hz_table *table, const hz_sensitivity *result, const hz_influence *own)
{
    hz_table_cell(table, "%s", own->parameter->name);
    hz_table_cell(table, "%s", hz_readable(own->parameter->number).text);
    hz_table_cell(table, "%s", elasticity_text(table->arena, own));
    if (!result->exact)
        hz_table_cell(table, "%s", isnan(own->error) ? "" : hz_rounded(own->error, 1).text);
    if (result->samples == 0)
        return;
    if (isnan(own->prcc))
        hz_table_cell(table, " none");
    else
        hz_table_cell(table, own->prcc == 0 ? "% .0f" : "%+.3f", own->prcc);
    hz_table_cell(table, "%s%s", own->p_value < LEAST_P_VALUE ? "< " : "",
                  isnan(own->p_value) ? "" : hz_rounded(fmax(own->p_value, LEAST_P_VALUE), 2).text);
}

static void print_sample(const hz_sensitivity *result, FILE *out)
{
    fprintf(out, "\nPRCC over a Latin hypercube of %d samples, within %.6g%% of each value.\n",
            result->samples, 100 * result->spread);
    if (result->undefined + result->unresolved == 0)
        fputs("The formula has a value at all of them.\n", out);
    if (result->undefined > 0)
        fprintf(out, "The formula has no value at %d of them, which are left out.\n",
                result->undefined);
    if (result->unresolved > 0)
        fprintf(out, "The numerics found no value at %d of them, which are left out.\n",
                result->unresolved);
}

static void print_table(hz_arena *arena, const hz_sensitivity *result, const hz_influence *sorted,
                        FILE *out)
{
    const char *headings[] = {"parameter",
                              "value",
                              "elasticity",
                              result->exact ? NULL : "error",
                              result->samples ? "PRCC" : NULL,
                              result->samples ? "p-value" : NULL};
    hz_table table = {.arena = arena};
    for (int k = 0; k < HZ_COUNT(headings); k++)
        if (headings[k]) {
            table.columns++;
            hz_table_cell(&table, "%s", headings[k]);
        }
    for (int k = 0; k < result->influences.count; k++)
        add_influence(&table, result, &sorted[k]);
    fprintf(out, "%s = %s\n\n", hz_valid_text(arena, result->formula),
            hz_readable(result->value).text);
    hz_table_print(&table, "", out);
    if (result->samples > 0)
        print_sample(result, out);
    for (int k = 0; k < result->notes.count; k++)
        fprintf(out, "%s%s\n", k ? "" : "\n", result->notes.items[k]);
    hz_warn_if_sampled(arena, &result->measure.claim.search, result->completeness, out);
}

static void write_csv(const hz_sensitivity *result, const hz_influence *sorted, FILE *out)
{
    fprintf(out, "parameter,value,elasticity,error%s\n", result->samples ? ",prcc,p_value" : "");
    for (const hz_influence *own = sorted; own < sorted + result->influences.count; own++) {
        hz_csv_text(out, own->parameter->name, ',');
        hz_csv_numbers(out, result->samples ? 5 : 3,
                       (double[]){own->parameter->number, own->elasticity, own->error, own->prcc,
                                  own->p_value},
                       '\n');
    }
}

static json_t *sensitivity_json(hz_arena *arena, const hz_sensitivity *result)
{
    static const char *const KEYS[] = {"elasticities", "errors", "prcc", "p_values"};
    json_t *object = hz_json_header("sensitivity", result->measure.claim.system.model);
    json_object_update_new(
        object, json_pack("{ss so sb}", "of", hz_valid_text(arena, result->formula), "value",
                          hz_json_number(result->value), "exact", result->exact));
    for (int k = 0; k < (result->samples ? 4 : 2); k++) {
        json_t *column = json_object();
        HZ_EACH (const hz_influence, own, result->influences)
            json_object_set_new(column, own->parameter->name,
                                hz_json_number((double[]){own->elasticity, own->error, own->prcc,
                                                          own->p_value}[k]));
        json_object_set_new(object, KEYS[k], column);
    }
    if (result->samples > 0)
        json_object_update_new(object,
                               json_pack("{so si si si}", "spread", hz_json_number(result->spread),
                                         "samples", result->samples, "undefined", result->undefined,
                                         "unresolved", result->unresolved));
    json_object_update_new(object, json_pack("{so sb so}", "notes", hz_json_strings(result->notes),
                                             "exhaustive", result->completeness <= HZ_EXHAUSTIVE,
                                             "gaps", hz_json_strings(result->gaps)));
    return object;
}

bool hz_report_sensitivity(hz_arena *arena, const hz_sensitivity *result, hz_file_format format,
                           FILE *out)
{
    if (format == HZ_JSON)
        return hz_json_write(sensitivity_json(arena, result), out);
    const hz_influence *sorted = hz_influences_by_size(arena, result);
    if (sorted && format == HZ_CSV)
        write_csv(result, sorted, out);
    else if (sorted)
        print_table(arena, result, sorted, out);
    return sorted != NULL;
}
