/* `show`: the model as a case file, with its Jacobian in comments. */
#include "analysis/kind.h"
#include "lang/print.h"
#include "model/calculus.h"
#include "model/formula.h"
#include "model/motion.h"
#include "report/json.h"
#include "report/report.h"

#include <string.h>

enum { LINE_WIDTH = 90, MAX_JACOBIAN_SIZE = 60 };

static const char *entry_text(hz_system *system, hz_expr entry)
{
    const char *text = hz_formula_text(system, entry);
    return text ? text : "(too long to print)";
}

static bool has_small_jacobian(const hz_system *system)
{
    return system->motion ? system->motion->slopes != NULL
                          : system->n <= MAX_JACOBIAN_SIZE && !system->model->space;
}

/* The states, and then any lags. */
static int column_count(const hz_system *system)
{
    return system->motion ? system->motion->width : system->n;
}

/* By rows; NULL if it is not listed. */
static const hz_expr *jacobian_of(hz_system *system)
{
    if (!has_small_jacobian(system))
        return NULL;
    if (system->motion)
        return hz_slopes_at_rest(system);
    hz_expr *entries = HZ_NEW(&system->arena, hz_expr, (long)system->n * system->n);
    for (int at = 0; entries && at < system->n * system->n; at++)
        entries[at] = hz_derivative(&system->graph, system->rates[at / system->n], at % system->n);
    return entries;
}

static const char *column_name(hz_system *system, int column)
{
    if (column < system->n)
        return hz_model_variable_name(system->model, column);
    const hz_lag lag = system->motion->lags.items[column - system->n];
    const char *delay = entry_text(system, lag.delay);
    return hz_format(&system->arena, strchr(delay, ' ') ? "%s(t - (%s))" : "%s(t - %s)",
                     hz_model_variable_name(system->model, lag.state), delay);
}

/* Statements of one kind, with short lists of parameters or starting values on one line. */
static void print_kind(hz_system *system, hz_statement_kind kind, bool *started, FILE *out)
{
    const bool listed =
        kind == HZ_STATEMENT_PARAM || kind == HZ_STATEMENT_INIT || kind == HZ_STATEMENT_DOMAIN;
    int column = 0;
    HZ_EACH (const hz_statement, statement, system->model->statements) {
        const bool wanted = statement->kind == kind ||
                            (kind == HZ_STATEMENT_CLAIM && statement->kind == HZ_STATEMENT_ERRATUM);
        if (!wanted || statement->unlisted ||
            (kind == HZ_STATEMENT_TITLE && statement->name != system->model->title))
            continue;
        const char *text = hz_statement_text(&system->arena, statement), *rest = text;
        while (listed && *rest != ' ')
            rest++;
        if (listed && column > 0 && column + hz_utf8_length(rest) < LINE_WIDTH)
            column += fprintf(out, ",%s", rest);
        else
            column = fprintf(out, "%s%s", column > 0 || *started ? "\n" : "", text);
        column += statement->ranges.count > 0 ? LINE_WIDTH : 0;
        *started = true;
    }
    fputs(column > 0 ? "\n" : "", out);
}

static void print_model(hz_system *system, FILE *out)
{
    const hz_model *model = system->model;
    bool started = false;
    for (hz_statement_kind kind = HZ_STATEMENT_COMMENT; kind <= HZ_STATEMENT_RUN; kind++)
        if (kind != HZ_STATEMENT_ERRATUM)
            print_kind(system, kind, &started, out);
    const hz_expr *entries = jacobian_of(system);
    const int columns = column_count(system);
    if (!entries) {
        fprintf(out, "\n# The Jacobian has %d rows, and is not listed.\n", system->n);
        return;
    }
    fprintf(out, "\n# Jacobian%s; entries not listed are zero\n",
            columns > system->n ? " at a constant history" : "");
    for (int at = 0; at < system->n * columns; at++)
        if (entries[at] != HZ_ZERO)
            fprintf(out, "#   d(%s%s)/d%s = %s\n", hz_model_variable_name(model, at / columns),
                    hz_kind_of(system->model)->discrete ? "(t+1)" : "'",
                    column_name(system, at % columns), entry_text(system, entries[at]));
}

static json_t *jacobian_json(hz_system *system)
{
    const hz_expr *entries = jacobian_of(system);
    json_t *rows = entries ? json_array() : NULL;
    for (int i = 0; rows && i < system->n; i++) {
        json_t *row = json_array();
        for (int j = 0; j < column_count(system); j++)
            json_array_append_new(row, json_pack("s?", hz_formula_text(system, *entries++)));
        json_array_append_new(rows, row);
    }
    return rows ? rows : json_null();
}

static json_t *model_json(hz_system *system)
{
    const hz_model *model = system->model;
    json_t *object = hz_json_header("show", model), *variables = json_array(),
           *rates = json_object(), *statements = json_array();
    for (int i = 0; i < model->states.count; i++) {
        const hz_symbol *state = &model->symbols.items[model->states.items[i]];
        json_array_append_new(variables, json_string(state->name));
        json_object_set_new(rates, state->name,
                            json_pack("s?", model->space || system->motion
                                                ? hz_tree_text(&system->arena, state->value)
                                                : hz_formula_text(system, system->rates[i])));
    }
    HZ_EACH (const hz_statement, statement, model->statements)
        if (!statement->unlisted)
            json_array_append_new(statements,
                                  json_string(hz_statement_text(&system->arena, statement)));
    json_object_update_new(object,
                           json_pack("{so so so so}", "variables", variables, "rates", rates,
                                     "jacobian", jacobian_json(system), "statements", statements));
    return object;
}

bool hz_report_model(hz_system *system, hz_file_format format, FILE *out)
{
    if (format == HZ_JSON)
        return hz_json_write(model_json(system), out) && !system->arena.failed;
    print_model(system, out);
    return !system->arena.failed;
}
