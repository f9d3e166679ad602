#include "model/resolve.h"

#include "base/limits.h"
#include "lang/table.h"
#include "model/calculus.h"

enum { MAX_ARGUMENTS = 20 };

/* A member of a family counts as so many terms. The family stops a margin short of the limit, so
 * that the mistake names it, and not one of its formulas. */
enum { MEMBER_WORK = 10, FAMILY_MARGIN = 100 };

static void declare(hz_builder *build, hz_symbol symbol)
{
    hz_model *model = build->model;
    const hz_symbol *earlier = hz_model_symbol(model, symbol.name);
    const bool numbered = symbol.kind == HZ_SYMBOL_STATE || symbol.kind == HZ_SYMBOL_PARAMETER;
    hz_ints *list = symbol.kind == HZ_SYMBOL_STATE ? &model->states : &model->parameters;
    if (earlier) {
        const hz_place first = earlier->statement->place;
        hz_mistake(&build->log, symbol.statement->place,
                   hz_format(&model->arena, "the first is at %s:%d; keep one", first.source->name,
                             hz_place_line(first)),
                   "'%s' is declared twice", symbol.name);
        return;
    }
    if (numbered &&
        list->count >= (symbol.kind == HZ_SYMBOL_STATE ? HZ_MAX_STATES : HZ_MAX_PARAMETERS)) {
        hz_mistake(&build->log, symbol.statement->place, NULL,
                   "this is past the limit of %d states and %d parameters", HZ_MAX_STATES,
                   HZ_MAX_PARAMETERS);
        build->log.mistakes = HZ_MAX_REPORTED_MISTAKES;
        return;
    }
    symbol.position = numbered ? list->count : -1;
    if (!HZ_PUSH(&model->arena, model->symbols, symbol))
        return;
    hz_names_put(&model->arena, &model->names, symbol.name, model->symbols.count - 1);
    if (numbered)
        HZ_APPEND(&model->arena, *list, model->symbols.count - 1);
}

static hz_tree read_table(hz_builder *build, hz_tree call)
{
    if (call->count != 1 || call->items[0]->kind != HZ_SYNTAX_STRING) {
        hz_mistake(&build->log, call->place, "write table(\"file.csv\")",
                   "a table needs the name of its file");
        return NULL;
    }
    const char *path =
        hz_source_resolve(build->log.arena, call->place.source, call->items[0]->text);
    const hz_source *source = hz_source_read(&build->log, path, call->place);
    return source ? hz_parse_table(&build->log, source) : NULL;
}

static void check_formals(hz_builder *build, const hz_statement *function)
{
    if (function->arguments.count > MAX_ARGUMENTS)
        hz_mistake(&build->log, function->place, NULL, "this is past the limit of %d arguments",
                   MAX_ARGUMENTS);
    HZ_EACH (const hz_tree, formal, function->arguments)
        if ((*formal)->kind != HZ_SYNTAX_NAME)
            hz_mistake(&build->log, (*formal)->place, "a starting value is written 'init x = 1'",
                       "the arguments of a function must be names");
}

static void declare_value(hz_builder *build, hz_statement *statement)
{
    hz_symbol symbol = {.name = statement->name, .statement = statement, .low = NAN, .high = NAN};
    if (statement->value->kind == HZ_SYNTAX_CALL && hz_same(statement->value->text, "table")) {
        hz_tree table = read_table(build, statement->value);
        statement->value = table ? table : statement->value;
        build->lost_table |= !table;
    }
    symbol.value = statement->value;
    symbol.kind = statement->arguments.count > 0          ? HZ_SYMBOL_FUNCTION
                  : symbol.value->kind == HZ_SYNTAX_LIST  ? HZ_SYMBOL_ARRAY
                  : statement->kind == HZ_STATEMENT_PARAM ? HZ_SYMBOL_PARAMETER
                                                          : HZ_SYMBOL_DEFINITION;
    check_formals(build, statement);
    declare(build, symbol);
}

static void set_once(hz_builder *build, const hz_statement **slot, const hz_statement *statement)
{
    if (*slot)
        hz_mistake(&build->log, statement->place, "keep one", "this statement is given twice");
    *slot = statement;
}

/* Everything that a family's range may refer to. */
static void declare_plain(hz_builder *build, hz_statement *statement)
{
    hz_model *model = build->model;
    if (statement->kind == HZ_STATEMENT_PARAM ||
        (statement->kind == HZ_STATEMENT_DEFINITION && !statement->indexed)) {
        declare_value(build, statement);
    } else if (statement->kind == HZ_STATEMENT_TITLE && (!model->title || !statement->included)) {
        model->title = statement->name;
    } else if (statement->kind == HZ_STATEMENT_PERIOD) {
        set_once(build, &model->period, statement);
        model->kind = HZ_FORCED;
        model->kind_place = model->period->place;
    } else if (statement->kind == HZ_STATEMENT_SPACE) {
        set_once(build, &model->space, statement);
        declare(build, (hz_symbol){.kind = HZ_SYMBOL_COORDINATE,
                                   .name = statement->name,
                                   .statement = statement});
    } else if (statement->kind == HZ_STATEMENT_EQUILIBRIUM) {
        HZ_APPEND(&model->arena, model->equilibria, statement);
    }
}

static const char *member_name(hz_builder *build, const hz_statement *statement,
                               const hz_indices *indices)
{
    const char *name = statement->name;
    for (int i = 0; i < statement->arguments.count; i++)
        name = hz_format(build->log.arena, "%s%s%d", name, i ? "," : "[",
                         hz_lower_integer(&build->scope, statement->arguments.items[i], indices));
    return statement->arguments.count > 0 ? hz_format(build->log.arena, "%s]", name) : name;
}

static void start_state(hz_builder *build, const hz_statement *statement, const hz_indices *indices,
                        const char *name)
{
    hz_symbol *state = hz_model_symbol(build->model, name);
    if (!state || state->kind != HZ_SYMBOL_STATE) {
        hz_mistake(&build->log, statement->place,
                   state ? "parameters are set with 'param'"
                         : hz_model_suggest(build->model, build->log.arena, name),
                   "'%s' is not a state variable", name);
        return;
    }
    state->init = statement->value;
    state->init_indices = indices;
    build->model->has_init = true;
}

static void add_member(hz_builder *build, const hz_statement *statement, const hz_indices *indices)
{
    hz_model *model = build->model;
    const char *name = member_name(build, statement, indices);
    if (statement->kind == HZ_STATEMENT_INIT)
        start_state(build, statement, indices, name);
    else if (statement->kind == HZ_STATEMENT_DOMAIN && statement->value)
        HZ_APPEND(&model->arena, model->constraints, ((hz_constraint){statement->value, indices}));
    else if (statement->kind == HZ_STATEMENT_DOMAIN)
        model->nonnegative = true;
    else
        declare(build,
                (hz_symbol){.kind = statement->kind == HZ_STATEMENT_RATE ? HZ_SYMBOL_STATE
                                                                         : HZ_SYMBOL_DEFINITION,
                            .name = name,
                            .statement = statement,
                            .indices = indices,
                            .value = statement->value});
}

/* Adds one member for each combination of the ranges from number `level` on. */
static void expand_family(hz_builder *build, const hz_statement *statement, int level,
                          const hz_indices *outer)
{
    if (level == statement->ranges.count) {
        add_member(build, statement, outer);
        return;
    }
    hz_tree range = statement->ranges.items[level];
    const int first = hz_lower_integer(&build->scope, range->items[0], outer),
              last = hz_lower_integer(&build->scope, range->items[1], outer);
    const int mistakes = build->log.mistakes;
    for (int i = first;
         i <= last && build->log.mistakes == mistakes && !hz_scope_exhausted(&build->scope); i++) {
        const hz_indices indices = {range->text, i, outer};
        build->scope.work += MEMBER_WORK;
        if (level >= MAX_ARGUMENTS || build->scope.work > HZ_MAX_EXPANSION - FAMILY_MARGIN)
            hz_mistake(&build->log, range->place, NULL,
                       "this family is past the limit of %d terms or %d indices", HZ_MAX_EXPANSION,
                       MAX_ARGUMENTS);
        else
            expand_family(build, statement, level + 1, HZ_COPY(build->log.arena, &indices, 1));
    }
}

static void lay_out_space(hz_builder *build)
{
    hz_model *model = build->model;
    const hz_statement *space = model->space;
    build->scope.sizing = true;
    model->space_low = hz_lower_number(&build->scope, space->low);
    model->space_high = hz_lower_number(&build->scope, space->high);
    build->scope.sizing = false;
    const int cells = hz_lower_integer(&build->scope, space->value, NULL);
    if (!(model->space_low < model->space_high) || cells < 2)
        hz_mistake(&build->log, space->place, "write 'space s in [0, 1] cells 100'",
                   "a space needs a positive length and two cells or more");
    else if ((long)cells * model->states.count > HZ_MAX_UNKNOWNS)
        hz_mistake(&build->log, space->value->place, "use fewer cells",
                   "this is past the limit of %d unknowns", HZ_MAX_UNKNOWNS);
    else
        model->cells = cells;
}

static void refuse_start(hz_builder *build, hz_place place)
{
    hz_mistake(&build->log, place,
               "only numbers, parameters and the space coordinate may appear here; and t, in the "
               "history of a model with delays",
               "a starting value cannot depend on a state or on time");
}

static void try_symbol(hz_builder *build, hz_symbol *symbol)
{
    hz_scope *scope = &build->scope;
    if (symbol->kind == HZ_SYMBOL_PARAMETER) {
        hz_lower_symbol(scope, symbol, symbol->statement->place);
        symbol->number = hz_lower_number(scope, symbol->value);
        if (symbol->statement->low) {
            symbol->low = hz_lower_number(scope, symbol->statement->low);
            symbol->high = hz_lower_number(scope, symbol->statement->high);
        }
    } else if (symbol->kind == HZ_SYMBOL_STATE) {
        hz_lower_member(scope, symbol->value, symbol->indices);
        const hz_expr start =
            symbol->init ? hz_lower_member(scope, symbol->init, symbol->init_indices) : HZ_ZERO;
        if (symbol->init &&
            hz_depends(&build->graph, 1, &start, 0, hz_time_variable(build->model) - 1))
            refuse_start(build, symbol->init->place);
        else if (symbol->init && !build->graph.nodes[start].constant)
            build->history = symbol->init->place;
    } else if (symbol->kind == HZ_SYMBOL_DEFINITION && !symbol->for_claims) {
        hz_lower_symbol(scope, symbol, symbol->statement->place);
    }
}

static void try_condition(hz_builder *build, hz_tree condition, const hz_indices *indices)
{
    const hz_expr lowered = hz_lower_member(&build->scope, condition, indices);
    if (lowered > HZ_ONE && !hz_is_logical(build->graph.nodes[lowered].op))
        hz_mistake(&build->log, condition->place, "compare it with something, as in x > 0",
                   "this is not a condition");
}

static bool holds_coordinate(const hz_model *model, hz_tree tree)
{
    const hz_symbol *symbol =
        tree->text && tree->kind != HZ_SYNTAX_NUMBER ? hz_model_symbol(model, tree->text) : NULL;
    bool found = tree->kind == HZ_SYNTAX_MEMBER ? !symbol : symbol && symbol->for_claims;
    for (int k = 0; k < tree->count && !found; k++)
        found = holds_coordinate(model, tree->items[k]);
    return found;
}

/* These are tried only where a claim uses them. */
static void mark_for_claims(hz_model *model)
{
    for (bool changed = true; changed;) {
        changed = false;
        HZ_EACH (hz_symbol, symbol, model->symbols)
            if ((symbol->kind == HZ_SYMBOL_DEFINITION || symbol->kind == HZ_SYMBOL_FUNCTION) &&
                !symbol->for_claims && holds_coordinate(model, symbol->value))
                changed = symbol->for_claims = true;
    }
}

/* Every parameter varies here, so that no branch of an `if` escapes the trial. */
static void try_formulas(hz_builder *build)
{
    hz_model *model = build->model;
    mark_for_claims(model);
    HZ_EACH (hz_symbol, symbol, model->symbols)
        try_symbol(build, symbol);
    HZ_EACH (const int, index, build->structural)
        model->symbols.items[*index].structural = true;
    HZ_EACH (const int, index, model->parameters)
        if (!model->symbols.items[*index].structural)
            hz_scope_bind(&build->scope, &model->symbols.items[*index],
                          hz_variable(&build->graph, hz_time_variable(model) + 1 + *index));
    HZ_EACH (const int, index, model->states)
        hz_lower_member(&build->scope, model->symbols.items[*index].value,
                        model->symbols.items[*index].indices);
    HZ_EACH (const hz_constraint, constraint, model->constraints)
        try_condition(build, constraint->condition, constraint->indices);
    HZ_EACH (const hz_statement *const, equilibrium, model->equilibria)
        try_condition(build, (*equilibrium)->value, NULL);
}

/* The first that is written x(t+1) = ..., or the first that is not; or NULL. */
static const hz_statement *first_equation(const hz_model *model, bool next)
{
    HZ_EACH (const hz_statement, statement, model->statements)
        if (statement->kind == HZ_STATEMENT_RATE && statement->next == next)
            return statement;
    return NULL;
}

/* A period, a delay and steps in time each make a kind of model, and exclude the others. */
static void settle_kind(hz_builder *build)
{
    hz_model *model = build->model;
    const hz_statement *rate = first_equation(model, false), *step = first_equation(model, true);
    const hz_place delay = build->scope.first_delay;
    const hz_place place = step ? step->place : delay;
    if (rate && step)
        hz_mistake(&build->log, place,
                   "write every equation as x' = ..., or every one as x(t+1) = ...",
                   "a discrete map cannot be mixed with rates");
    else if (step && delay.at)
        hz_mistake(&build->log, delay,
                   "keep the earlier value in a state of its own, as in y(t+1) = x",
                   "a discrete map cannot have a delay");
    else if (place.at && (model->period || model->space))
        hz_mistake(&build->log, place,
                   "'simulate' takes rates that depend on t, with no 'period' line",
                   "%s cannot have %s", step ? "a discrete map" : "a model with a delay",
                   model->space ? "space" : "a period");
    if (place.at) {
        model->kind = step ? HZ_DISCRETE : HZ_DELAYED;
        model->kind_place = place;
    }
    if (build->history.at && model->kind != HZ_DELAYED)
        refuse_start(build, build->history);
}

void hz_resolve(hz_builder *build)
{
    hz_model *model = build->model;
    HZ_EACH (hz_statement, statement, model->statements)
        declare_plain(build, statement);
    if (build->lost_table)
        return;
    HZ_EACH (const hz_statement, statement, model->statements)
        if (statement->kind == HZ_STATEMENT_RATE ||
            (statement->kind == HZ_STATEMENT_DEFINITION && statement->indexed))
            expand_family(build, statement, 0, NULL);
    if (model->states.count == 0 && build->log.mistakes == 0)
        hz_mistake(&build->log, (hz_place){model->source, NULL}, "write one as in x' = r*x*(1 - x)",
                   "there is no equation");
    HZ_EACH (const hz_statement, statement, model->statements)
        if (statement->kind == HZ_STATEMENT_INIT || statement->kind == HZ_STATEMENT_DOMAIN)
            expand_family(build, statement, 0, NULL);
    if (model->space)
        lay_out_space(build);
    if (model->period && hz_lower_number(&build->scope, model->period->value) <= 0)
        hz_mistake(&build->log, model->period->place, "write 'period 1'",
                   "the period must be positive");
    if (build->log.mistakes < HZ_MAX_REPORTED_MISTAKES)
        try_formulas(build);
    settle_kind(build);
}
