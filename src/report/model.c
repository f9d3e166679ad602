/* `show`: the model as a case file, with its Jacobian in comments. */
#include "lang/print.h"
#include "model/calculus.h"
#include "model/formula.h"
#include "report/json.h"
#include "report/report.h"

enum { LINE_WIDTH = 90, MAX_JACOBIAN_SIZE = 60 };

static const char *entry_text(hz_system *system, hz_expr entry)
{
    const char *text = hz_formula_text(system, entry);
    return text ? text : "(too long to print)";
}

static bool has_small_jacobian(const hz_system *system)
{
    return system->n <= MAX_JACOBIAN_SIZE && !system->model->space;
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
        if (!wanted || (kind == HZ_STATEMENT_TITLE && statement->name != system->model->title))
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
    if (!has_small_jacobian(system)) {
        fprintf(out, "\n# The Jacobian has %d rows, and is not listed.\n", system->n);
        return;
    }
    fputs("\n# Jacobian; entries not listed are zero\n", out);
    for (int i = 0; i < system->n; i++)
        for (int j = 0; j < system->n; j++) {
            const hz_expr entry = hz_derivative(&system->graph, system->rates[i], j);
            if (entry != HZ_ZERO)
                fprintf(out, "#   d(%s')/d%s = %s\n", hz_model_variable_name(model, i),
                        hz_model_variable_name(model, j), entry_text(system, entry));
        }
}

static json_t *jacobian_json(hz_system *system)
{
    json_t *rows = has_small_jacobian(system) ? json_array() : NULL;
    for (int i = 0; rows && i < system->n; i++) {
        json_t *row = json_array();
        for (int j = 0; j < system->n; j++)
            json_array_append_new(
                row, json_pack("s?", hz_formula_text(system, hz_derivative(&system->graph,
                                                                           system->rates[i], j))));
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
                            json_pack("s?", model->space
                                                ? hz_tree_text(&system->arena, state->value)
                                                : hz_formula_text(system, system->rates[i])));
    }
    HZ_EACH (const hz_statement, statement, model->statements)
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
