/* Making a model: from a file or from another, with overrides applied to its statements. */
#include "model/model.h"

#include "lang/lexer.h"
#include "lang/load.h"
#include "lang/parser.h"
#include "model/resolve.h"

#include <stdlib.h>
#include <string.h>

/* The last, since of several starting values that one holds. */
static hz_statement *find_statement(const hz_model *model, const hz_statement *like)
{
    hz_statement *found = NULL;
    HZ_EACH (hz_statement, statement, model->statements)
        if (statement->kind == like->kind && hz_same(statement->name, like->name) &&
            !statement->indexed)
            found = statement;
    return found;
}

static void drop_domain(hz_model *model)
{
    int kept = 0;
    HZ_EACH (const hz_statement, statement, model->statements)
        if (statement->kind != HZ_STATEMENT_DOMAIN)
            model->statements.items[kept++] = *statement;
    model->statements.count = kept;
}

static void refuse_setting(hz_builder *build, const hz_statement *change)
{
    enum { LONGEST_LIST = 200 }; /* in characters */
    hz_text known = {.arena = build->log.arena};
    HZ_EACH (const hz_statement, statement, build->model->statements)
        if (statement->kind == HZ_STATEMENT_PARAM && known.length < LONGEST_LIST)
            hz_text_add(&known, "%s%s", known.length ? ", " : "its parameters are ",
                        statement->name);
    hz_mistake(&build->log, change->place, known.chars, "%s has no parameter '%s'",
               build->model->source->name, change->name);
}

static void apply_change(hz_builder *build, const hz_statement *change)
{
    hz_statement *old = change->indexed ? NULL : find_statement(build->model, change);
    if (old) {
        old->value = change->value;
        old->low = change->low ? change->low : old->low;
        old->high = change->high ? change->high : old->high;
    } else if (change->kind == HZ_STATEMENT_PARAM) {
        refuse_setting(build, change);
    } else {
        HZ_APPEND(build->log.arena, build->model->statements, *change);
    }
}

static void apply_overrides(hz_builder *build, const char *const *overrides)
{
    bool own_domain = true;
    for (; overrides && overrides[0] && overrides[1]; overrides += 2) {
        const bool domain = hz_same(overrides[0], "domain"), set = hz_same(overrides[0], "set");
        hz_statements changes = {0};
        if (!domain && !set && !hz_same(overrides[0], "init"))
            hz_mistake(&build->log, (hz_place){0}, NULL, "'%s' is not set, init or domain",
                       overrides[0]);
        else
            hz_parse_option(&build->log, hz_format(build->log.arena, "--%s", overrides[0]),
                            set ? "param" : overrides[0], overrides[1], &changes);
        if (domain && own_domain)
            drop_domain(build->model);
        own_domain = own_domain && !domain;
        HZ_EACH (const hz_statement, change, changes)
            apply_change(build, change);
    }
}

static bool begin_model(hz_builder *build, hz_error *error)
{
    hz_model *model = calloc(1, sizeof *model);
    if (!model)
        return false;
    *build = (hz_builder){.model = model, .log = {.arena = &model->arena, .error = error}};
    hz_graph_init(&build->graph, &model->arena);
    build->scope = (hz_scope){.model = model,
                              .graph = &build->graph,
                              .log = &build->log,
                              .structural = &build->structural};
    model->cells = 1;
    return true;
}

/* Resolves the statements, and frees the model if that fails. */
static hz_status finish_model(hz_builder *build, hz_model **result)
{
    hz_model *model = build->model;
    if (build->log.mistakes == 0 && !build->graph.failed)
        hz_resolve(build);
    model->warnings = build->log.warnings;
    hz_status status = HZ_OK;
    if (build->log.mistakes > 0 && !model->arena.failed)
        status = HZ_BAD_INPUT;
    else if (model->arena.failed || build->graph.failed)
        status = hz_out_of_memory(build->log.error);
    hz_graph_free(&build->graph);
    if (status == HZ_OK)
        *result = model;
    else
        hz_model_free(model);
    return status;
}

/* From `text` if it is given, otherwise from the file. */
static hz_status build_model(const char *path, const char *text, const char *const *overrides,
                             hz_model **result, hz_error *error)
{
    hz_builder build;
    *result = NULL;
    if (!begin_model(&build, error))
        return hz_out_of_memory(error);
    hz_model *model = build.model;
    model->source = text ? hz_source_decode(&build.log, path, text, (long)strlen(text))
                         : hz_source_read(&build.log, path, (hz_place){0});
    if (model->source)
        model->statements = hz_load_statements(&build.log, model->source);
    if (build.log.mistakes == 0)
        apply_overrides(&build, overrides);
    return finish_model(&build, result);
}

static void set_parameter(hz_builder *build, const hz_model *original, const char *name,
                          double value)
{
    hz_arena *arena = build->log.arena;
    const hz_symbol *symbol = hz_model_symbol(original, hz_canonical_name(arena, name));
    if (!symbol || symbol->kind != HZ_SYMBOL_PARAMETER)
        refuse_setting(build, &(hz_statement){.name = name});
    else if (!isfinite(value))
        hz_mistake(&build->log, (hz_place){0}, NULL, "the value of '%s' must be finite", name);
    else
        apply_overrides(
            build,
            (const char *[]){
                "set", hz_format(arena, "%s=%s", symbol->name, hz_shortest(value).text), NULL});
}

/* The statements are copied, and go on pointing into the original's syntax trees. */
static bool begin_copy(hz_builder *build, const hz_model *model, hz_error *error)
{
    if (!begin_model(build, error))
        return false;
    build->model->source = model->source;
    HZ_EACH (const hz_statement, statement, model->statements)
        HZ_APPEND(build->log.arena, build->model->statements, *statement);
    return true;
}

hz_status hz_model_with(const hz_model *model, int count, const char *const *names,
                        const double *values, hz_model **result, hz_error *error)
{
    hz_builder build;
    *result = NULL;
    if (!begin_copy(&build, model, error))
        return hz_out_of_memory(error);
    for (int i = 0; i < count; i++)
        set_parameter(&build, model, names[i], values[i]);
    return finish_model(&build, result);
}

static void restate(hz_builder *build, const hz_model *original, hz_statement_kind kind,
                    hz_strings texts)
{
    hz_statements changes = {0};
    for (int i = 0; i < texts.count; i++)
        hz_parse_option(&build->log, original->source->name, "param", texts.items[i], &changes);
    HZ_EACH (hz_statement, change, changes) {
        const long at =
            hz_model_symbol(original, change->name)->statement - original->statements.items;
        change->kind = kind;
        if (at < build->model->statements.count)
            build->model->statements.items[at] = *change;
    }
}

hz_status hz_model_restated(const hz_model *model, hz_strings parameters, hz_strings definitions,
                            hz_model **result, hz_error *error)
{
    hz_builder build;
    *result = NULL;
    if (!begin_copy(&build, model, error))
        return hz_out_of_memory(error);
    restate(&build, model, HZ_STATEMENT_PARAM, parameters);
    restate(&build, model, HZ_STATEMENT_DEFINITION, definitions);
    return finish_model(&build, result);
}

hz_status hz_model_load(const char *path, const char *const *overrides, hz_model **model,
                        hz_error *error)
{
    return build_model(path, NULL, overrides, model, error);
}

hz_status hz_model_parse(const char *name, const char *text, const char *const *overrides,
                         hz_model **model, hz_error *error)
{
    return build_model(name, text, overrides, model, error);
}

void hz_model_free(hz_model *model)
{
    if (model)
        hz_arena_free(&model->arena);
    free(model);
}
