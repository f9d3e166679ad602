#include "model/lower.h"

#include "base/limits.h"
#include "lang/print.h"
#include "model/calculus.h"

#include <stdlib.h>

/* An index or a size fits an int, and so does the sum of two. */
static const double MAX_INDEX = 1e9;

/* As text, so that the graph holds it exactly. */
#define SPELLED(number) #number
#define VALUE_SPELLED(macro) SPELLED(macro)
static const char NEARLY_EQUAL[] = VALUE_SPELLED(HZ_NEARLY_EQUAL);

struct hz_meaning {
    hz_expr bound, cached;
    int cell, generation; /* for which `cached` holds */
    bool active;
};

struct hz_call {
    const hz_symbol *function;
    const hz_local *locals; /* the caller's */
    int cell;
};

int hz_time_variable(const hz_model *model)
{
    return model->states.count * model->cells;
}

static struct hz_meaning *meaning_of(hz_scope *scope, const hz_symbol *symbol)
{
    const int index = (int)(symbol - scope->model->symbols.items);
    while (scope->meanings.count <= index)
        if (!HZ_PUSH(scope->log->arena, scope->meanings,
                     ((struct hz_meaning){.bound = HZ_NONE, .cached = HZ_NONE})))
            return NULL;
    return &scope->meanings.items[index];
}

void hz_scope_bind(hz_scope *scope, const hz_symbol *symbol, hz_expr value)
{
    struct hz_meaning *meaning = meaning_of(scope, symbol);
    if (meaning)
        meaning->bound = value;
    scope->generation++;
}

static hz_expr lower_with_indices(hz_scope *scope, hz_tree tree, const hz_indices *indices,
                                  const hz_local *inner)
{
    if (indices) {
        const hz_local local = {indices->name, hz_integer(scope->graph, indices->value),
                                .outer = inner};
        return lower_with_indices(scope, tree, indices->outer, &local);
    }
    const hz_local *saved = scope->locals;
    scope->locals = inner;
    const hz_expr result = hz_lower(scope, tree);
    scope->locals = saved;
    return result;
}

hz_expr hz_lower_member(hz_scope *scope, hz_tree tree, const hz_indices *indices)
{
    return lower_with_indices(scope, tree, indices, NULL);
}

/* Lowers a symbol's own tree, refusing one that leads back to itself. */
static hz_expr expand(hz_scope *scope, const hz_symbol *symbol, hz_tree tree,
                      const hz_local *arguments, hz_place place)
{
    struct hz_meaning *meaning = meaning_of(scope, symbol);
    if (!meaning)
        return HZ_ONE;
    if (meaning->active) {
        hz_mistake(scope->log, place, "write one of the definitions without the other",
                   "circular definition: '%s' depends on itself", symbol->name);
        return HZ_ONE;
    }
    meaning->active = true;
    const hz_expr result = lower_with_indices(scope, tree, symbol->indices, arguments);
    meaning_of(scope, symbol)->active = false;
    return result;
}

static hz_expr cell_center(hz_scope *scope)
{
    hz_graph *g = scope->graph;
    const hz_expr low = hz_real(g, scope->model->space_low),
                  high = hz_real(g, scope->model->space_high);
    return hz_add(g, low,
                  hz_mul(g, hz_sub(g, high, low),
                         hz_rational(g, 2 * scope->cell + 1, 2L * scope->model->cells)));
}

static hz_expr lower_defined(hz_scope *scope, const hz_symbol *symbol, hz_place place)
{
    const int generation = 2 * scope->generation + scope->sizing;
    struct hz_meaning *meaning = meaning_of(scope, symbol);
    if (meaning && meaning->cached != HZ_NONE && meaning->cell == scope->cell &&
        meaning->generation == generation)
        return meaning->cached;
    if (scope->sizing && scope->structural)
        HZ_APPEND(scope->log->arena, *scope->structural,
                  (int)(symbol - scope->model->symbols.items));
    const hz_expr result = expand(scope, symbol, symbol->value, NULL, place);
    meaning = meaning_of(scope, symbol);
    if (meaning)
        *meaning =
            (struct hz_meaning){meaning->bound, result, scope->cell, generation, meaning->active};
    return result;
}

hz_expr hz_lower_symbol(hz_scope *scope, const hz_symbol *symbol, hz_place place)
{
    const struct hz_meaning *meaning = meaning_of(scope, symbol);
    if (meaning && meaning->bound != HZ_NONE && !scope->sizing)
        return meaning->bound;
    switch (symbol->kind) {
    case HZ_SYMBOL_STATE:
        return hz_variable(scope->graph,
                           scope->cell * scope->model->states.count + symbol->position);
    case HZ_SYMBOL_COORDINATE:
        return cell_center(scope);
    case HZ_SYMBOL_ARRAY:
        hz_mistake(scope->log, place,
                   hz_format(scope->log->arena, "give an index, as in %s[1]", symbol->name),
                   "'%s' is an array", symbol->name);
        return HZ_ONE;
    case HZ_SYMBOL_FUNCTION:
        hz_mistake(scope->log, place, "give its arguments in brackets", "'%s' is a function",
                   symbol->name);
        return HZ_ONE;
    default:
        return lower_defined(scope, symbol, place);
    }
}

static const hz_local *find_local(const hz_scope *scope, const char *name)
{
    const hz_local *local = scope->locals;
    while (local && !hz_same(local->name, name))
        local = local->outer;
    return local;
}

/* Inside lap, an argument means its formula in the neighbouring cell. That formula is the caller's,
 * so it may call the same function without being circular. */
static hz_expr lower_local(hz_scope *scope, const hz_local *local)
{
    const struct hz_call *call = local->call;
    if (!call || call->cell == scope->cell)
        return local->value;
    meaning_of(scope, call->function)->active = false;
    const hz_expr value = lower_with_indices(scope, local->actual, NULL, call->locals);
    meaning_of(scope, call->function)->active = true;
    return value;
}

static hz_expr lower_name(hz_scope *scope, hz_tree tree)
{
    const hz_local *local = find_local(scope, tree->text);
    if (local)
        return lower_local(scope, local);
    const hz_symbol *symbol = hz_model_symbol(scope->model, tree->text);
    if (symbol)
        return hz_lower_symbol(scope, symbol, tree->place);
    if (hz_same(tree->text, "t"))
        return hz_variable(scope->graph, hz_time_variable(scope->model));
    if (hz_same(tree->text, "pi"))
        return hz_pi(scope->graph);
    hz_mistake(scope->log, tree->place,
               hz_model_suggest(scope->model, scope->log->arena, tree->text),
               "unknown name '%.60s'", tree->text);
    return HZ_ONE;
}

static hz_expr lagged(hz_scope *scope, hz_lag lag)
{
    int k = 0;
    while (k < scope->lags->count &&
           (scope->lags->items[k].state != lag.state || scope->lags->items[k].delay != lag.delay))
        k++;
    if (k == scope->lags->count)
        HZ_APPEND(scope->log->arena, *scope->lags, lag);
    return hz_variable(scope->graph, scope->first_lag + k);
}

/* Why the state cannot be taken at that moment, or NULL. */
static const char *fault_of_delay(hz_scope *scope, hz_expr state, hz_expr moment, hz_expr delay)
{
    hz_graph *g = scope->graph;
    const int time = hz_time_variable(scope->model);
    if (g->nodes[state].op != HZ_OP_VARIABLE || g->nodes[state].variable >= time)
        return "only a state can be delayed";
    if (hz_derivative(g, moment, time) != HZ_ONE || hz_depends(g, 1, &moment, 0, time - 1))
        return "a delay must be a formula of the parameters alone";
    if (g->nodes[delay].constant && !(g->nodes[delay].value >= 0))
        return "a delay cannot be negative";
    return scope->present ? "a delayed state can stand only in the rates" : NULL;
}

/* x(t), or x(t - tau). */
static hz_expr lower_at_time(hz_scope *scope, hz_expr state, hz_tree when)
{
    hz_graph *g = scope->graph;
    const hz_expr moment = hz_lower(scope, when),
                  now = hz_variable(g, hz_time_variable(scope->model));
    hz_expr delay = HZ_ZERO;
    if (when->kind == HZ_SYNTAX_NAME && moment == now)
        return state;
    hz_substitute(g, 1, &moment, 1, &now, &delay, &delay);
    delay = hz_neg(g, delay);
    const char *fault = fault_of_delay(scope, state, moment, delay);
    if (fault)
        hz_mistake(scope->log, when->place, "a delay is written x(t - tau), and a product x*(...)",
                   "%s", fault);
    scope->first_delay = scope->first_delay.at ? scope->first_delay : when->place;
    return scope->lags && !fault ? lagged(scope, (hz_lag){g->nodes[state].variable, delay}) : state;
}

static bool mentions_time(hz_tree tree)
{
    bool found = tree->kind == HZ_SYNTAX_NAME && hz_same(tree->text, "t");
    for (int k = 0; k < tree->count && !found; k++)
        found = mentions_time(tree->items[k]);
    return found;
}

static hz_expr lower_function(hz_scope *scope, const hz_symbol *function, hz_tree call)
{
    const hz_trees *formals = &function->statement->arguments;
    if (!hz_check_arguments(scope, call, formals->count))
        return HZ_ONE;
    hz_local *arguments = calloc((size_t)formals->count, sizeof *arguments);
    if (!arguments) {
        hz_arena_fail(scope->log->arena);
        return HZ_ONE;
    }
    const struct hz_call caller = {function, scope->locals, scope->cell};
    for (int i = 0; i < formals->count; i++)
        arguments[i] = (hz_local){formals->items[i]->text, hz_lower(scope, call->items[i]),
                                  i ? &arguments[i - 1] : NULL, call->items[i], &caller};
    const hz_expr body =
        expand(scope, function, function->value, &arguments[formals->count - 1], call->place);
    free(arguments);
    return body;
}

/* Of the form name(t - ...). */
static bool looks_delayed(hz_tree call)
{
    return call->count == 1 && hz_tree_level(call->items[0]) == HZ_LEVEL_SUM &&
           hz_same(call->items[0]->text, "-") && hz_same(call->items[0]->items[0]->text, "t");
}

static hz_expr lower_call(hz_scope *scope, hz_tree call)
{
    const hz_symbol *symbol = hz_model_symbol(scope->model, call->text);
    const bool is_state = symbol && symbol->kind == HZ_SYMBOL_STATE;
    if (symbol && symbol->kind == HZ_SYMBOL_FUNCTION)
        return lower_function(scope, symbol, call);
    if (hz_same(call->text, HZ_MEMBER_AT))
        return lower_at_time(scope, hz_lower(scope, call->items[0]), call->items[1]);
    const hz_expr builtin = hz_lower_builtin(scope, call);
    if (builtin != HZ_NONE && is_state && looks_delayed(call))
        hz_mistake(scope->log, call->place, "rename the state",
                   "'%s' may be the delayed state or the function", call->text);
    if (builtin != HZ_NONE)
        return builtin;
    const hz_local *local = find_local(scope, call->text);
    if ((is_state || local) && call->count == 1 && mentions_time(call->items[0]))
        return lower_at_time(scope, lower_name(scope, call), call->items[0]);
    if (symbol || local)
        hz_mistake(scope->log, call->place,
                   hz_format(scope->log->arena, "a product needs its sign: %s*(...)", call->text),
                   "'%s' is not a function", call->text);
    else
        hz_mistake(
            scope->log, call->place,
            "the built-in functions are in lower case; define your own as in f(u) = u/(1 + u)",
            "unknown function '%.60s'", call->text);
    return HZ_ONE;
}

static hz_expr lower_element(hz_scope *scope, const hz_symbol *array, hz_tree tree)
{
    hz_tree element = array->value;
    int used = 0;
    for (; used < tree->count && element->kind == HZ_SYNTAX_LIST; used++) {
        const int index = hz_lower_index(scope, tree->items[used]);
        if (index < 1 || index > element->count) {
            hz_mistake(scope->log, tree->items[used]->place, "arrays count from 1",
                       "index %d of '%s' is outside 1..%d", index, array->name, element->count);
            return HZ_ONE;
        }
        element = element->items[index - 1];
    }
    if (used == tree->count && element->kind != HZ_SYNTAX_LIST)
        return expand(scope, array, element, NULL, tree->place);
    hz_mistake(scope->log, tree->place, "write a[i] for a list and b[i, j] for a table",
               "'%s' has too %s indices", array->name, used < tree->count ? "many" : "few");
    return HZ_ONE;
}

static hz_expr lower_indexed(hz_scope *scope, hz_tree tree)
{
    const hz_symbol *symbol = hz_model_symbol(scope->model, tree->text);
    if (symbol && symbol->kind == HZ_SYMBOL_ARRAY)
        return lower_element(scope, symbol, tree);
    hz_text name = {.arena = scope->log->arena};
    for (int i = 0; i < tree->count; i++) {
        const int index = hz_lower_index(scope, tree->items[i]);
        hz_text_add(&name, "%s%s%d%s", i ? "" : tree->text, i ? "," : "[", index,
                    i + 1 < tree->count ? "" : "]");
    }
    const hz_symbol *member = hz_model_symbol(scope->model, hz_text_string(&name));
    if (member)
        return hz_lower_symbol(scope, member, tree->place);
    hz_mistake(scope->log, tree->place,
               symbol ? "for a product, write a*(...)" : "check the range of the family",
               "there is no %.60s", tree->count ? hz_text_string(&name) : "index");
    return HZ_ONE;
}

/* a ~ b */
static hz_expr lower_nearly(hz_scope *scope, hz_tree tree, hz_expr a, hz_expr b)
{
    hz_graph *g = scope->graph;
    const hz_expr tolerance = tree->count > 2 ? hz_lower(scope, tree->items[2])
                                              : hz_mul(g, hz_literal(g, NEARLY_EQUAL),
                                                       hz_maximum(g, hz_abs(g, a), hz_abs(g, b)));
    return hz_binary(g, HZ_OP_AND, hz_binary(g, HZ_OP_LESS_EQUAL, hz_sub(g, a, b), tolerance),
                     hz_binary(g, HZ_OP_LESS_EQUAL, hz_sub(g, b, a), tolerance));
}

static hz_expr lower_binary(hz_scope *scope, hz_tree tree)
{
    hz_graph *g = scope->graph;
    hz_expr (*const lower)(hz_scope *, hz_tree) =
        hz_tree_level(tree) <= HZ_LEVEL_AND ? hz_lower_condition : hz_lower;
    const hz_expr a = lower(scope, tree->items[0]), b = lower(scope, tree->items[1]);
    /* A term switched off is still undefined where a parameter makes its divisor zero. */
    if (a == HZ_ZERO && hz_same(tree->text, "/") && !g->nodes[b].constant &&
        !hz_depends(g, 1, &b, 0, hz_time_variable(scope->model)))
        return hz_strict_quotient(g, a, b);
    for (hz_op op = HZ_OP_ADD; op <= HZ_OP_OR; op++)
        if (hz_same(HZ_OPERATIONS[op].name, tree->text))
            return hz_binary(g, op, a, b);
    switch (tree->text[0]) {
    case '>':
        return hz_binary(g, tree->text[1] ? HZ_OP_LESS_EQUAL : HZ_OP_LESS, b, a);
    case '!':
        return hz_unary(g, HZ_OP_NOT, hz_binary(g, HZ_OP_EQUAL, a, b));
    case '~':
        return lower_nearly(scope, tree, a, b);
    default: /* iff */
        return hz_binary(g, HZ_OP_AND, hz_binary(g, HZ_OP_OR, hz_unary(g, HZ_OP_NOT, a), b),
                         hz_binary(g, HZ_OP_OR, a, hz_unary(g, HZ_OP_NOT, b)));
    }
}

static hz_expr lower_literal(hz_scope *scope, hz_tree tree)
{
    const hz_expr literal = hz_literal(scope->graph, tree->text);
    if (scope->graph->nodes[literal].singular)
        hz_mistake(scope->log, tree->place, "choose other units",
                   "this number is past the limit of double precision");
    return literal;
}

static hz_expr lower_tree(hz_scope *scope, hz_tree tree)
{
    switch (tree->kind) {
    case HZ_SYNTAX_NUMBER:
        return lower_literal(scope, tree);
    case HZ_SYNTAX_NAME:
        return lower_name(scope, tree);
    case HZ_SYNTAX_CALL:
        return lower_call(scope, tree);
    case HZ_SYNTAX_INDEX:
        return lower_indexed(scope, tree);
    case HZ_SYNTAX_BINARY:
        return lower_binary(scope, tree);
    case HZ_SYNTAX_UNARY:
        if (hz_same(tree->text, "not"))
            return hz_unary(scope->graph, HZ_OP_NOT, hz_lower_condition(scope, tree->items[0]));
        return hz_neg(scope->graph, hz_lower(scope, tree->items[0]));
    default:
        hz_mistake(scope->log, tree->place,
                   tree->kind == HZ_SYNTAX_MEMBER
                       ? "E.x belongs in claims; a product is written a*b"
                       : "terms are grouped with round brackets",
                   "a number or a formula is needed here");
        return HZ_ONE;
    }
}

bool hz_scope_exhausted(const hz_scope *scope)
{
    return scope->work > HZ_MAX_EXPANSION || scope->log->mistakes >= HZ_MAX_REPORTED_MISTAKES ||
           scope->log->arena->failed;
}

hz_expr hz_lower(hz_scope *scope, hz_tree tree)
{
    if (hz_scope_exhausted(scope))
        return HZ_ONE;
    if (++scope->work > HZ_MAX_EXPANSION || scope->depth > 2 * HZ_MAX_TREE_DEPTH ||
        scope->graph->failed) {
        hz_mistake(scope->log, tree->place, NULL,
                   "expanded, the model is past the limit of %d terms or %d levels",
                   HZ_MAX_EXPANSION, 2 * HZ_MAX_TREE_DEPTH);
        scope->work = HZ_MAX_EXPANSION + 1L;
        return HZ_ONE;
    }
    scope->depth++;
    hz_expr result = scope->extension ? scope->extension(scope, tree) : HZ_NONE;
    if (result == HZ_NONE)
        result = lower_tree(scope, tree);
    scope->depth--;
    return result;
}

/* A number counts as true unless it is zero. */
hz_expr hz_lower_condition(hz_scope *scope, hz_tree tree)
{
    hz_graph *g = scope->graph;
    const hz_expr value = hz_lower(scope, tree);
    return hz_is_logical(g->nodes[value].op)
               ? value
               : hz_unary(g, HZ_OP_NOT, hz_binary(g, HZ_OP_EQUAL, value, HZ_ZERO));
}

static double constant_value(hz_scope *scope, hz_tree tree, hz_expr expr)
{
    const hz_node *node = &scope->graph->nodes[expr];
    if (node->constant && isfinite(node->value))
        return node->value;
    hz_mistake(scope->log, tree->place,
               node->constant ? "look for a division by zero or a root of a negative number"
                              : "only numbers and parameters may appear here",
               "'%.60s' is not a %s", hz_tree_text(scope->log->arena, tree),
               node->constant ? "finite number" : "constant");
    return NAN;
}

double hz_lower_number(hz_scope *scope, hz_tree tree)
{
    return constant_value(scope, tree, hz_lower(scope, tree));
}

static int whole_value(hz_scope *scope, hz_tree tree, const hz_indices *indices,
                       const hz_local *locals)
{
    const bool was_sizing = scope->sizing;
    scope->sizing = true;
    const double value =
        constant_value(scope, tree, lower_with_indices(scope, tree, indices, locals));
    scope->sizing = was_sizing;
    if (fabs(value) > MAX_INDEX)
        hz_mistake(scope->log, tree->place, NULL, "%s is past the limit for an index or a size",
                   hz_shortest(value).text);
    else if (value == floor(value))
        return (int)value;
    else if (!isnan(value))
        hz_mistake(scope->log, tree->place, "indices and sizes count things",
                   "%s is not a whole number", hz_shortest(value).text);
    return 0;
}

int hz_lower_index(hz_scope *scope, hz_tree tree)
{
    return whole_value(scope, tree, NULL, scope->locals);
}

int hz_lower_integer(hz_scope *scope, hz_tree tree, const hz_indices *indices)
{
    return whole_value(scope, tree, indices, NULL);
}
