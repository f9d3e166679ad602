/* The functions that the case language provides. */
#include "base/vector.h"
#include "model/lower.h"

bool hz_check_arguments(hz_scope *scope, hz_tree call, int wanted)
{
    if (call->count != wanted)
        hz_mistake(scope->log, call->place,
                   call->count > wanted ? "a decimal is written with a point, not a comma"
                                        : "separate them by commas",
                   "'%s' takes %d argument%s, not %d", call->text, wanted, wanted == 1 ? "" : "s",
                   call->count);
    return call->count == wanted;
}

static hz_expr argument(hz_scope *scope, hz_tree call, int index)
{
    return hz_lower(scope, call->items[index]);
}

static hz_expr lower_log(hz_scope *scope, hz_tree call)
{
    hz_graph *g = scope->graph;
    const hz_expr natural = hz_unary(g, HZ_OP_LN, argument(scope, call, 0));
    return hz_same(call->text, "log")
               ? natural
               : hz_div(g, natural, hz_unary(g, HZ_OP_LN, hz_integer(g, 10)));
}

static hz_expr lower_abs(hz_scope *scope, hz_tree call)
{
    return hz_abs(scope->graph, argument(scope, call, 0));
}

static hz_expr lower_new(hz_scope *scope, hz_tree call)
{
    return hz_mul(scope->graph, scope->mark == HZ_ZERO ? HZ_ONE : scope->mark,
                  argument(scope, call, 0));
}

static hz_expr lower_sign(hz_scope *scope, hz_tree call)
{
    hz_graph *g = scope->graph;
    const hz_expr x = argument(scope, call, 0);
    return hz_sub(g, hz_binary(g, HZ_OP_LESS, HZ_ZERO, x), hz_binary(g, HZ_OP_LESS, x, HZ_ZERO));
}

static hz_expr lower_mod(hz_scope *scope, hz_tree call)
{
    hz_graph *g = scope->graph;
    const hz_expr a = argument(scope, call, 0), b = argument(scope, call, 1);
    return hz_sub(g, a, hz_mul(g, b, hz_unary(g, HZ_OP_FLOOR, hz_div(g, a, b))));
}

/* atan2(y, x), by whichever quotient is at most 1 in size. */
static hz_expr lower_angle(hz_scope *scope, hz_tree call)
{
    hz_graph *g = scope->graph;
    const hz_expr y = argument(scope, call, 0), x = argument(scope, call, 1);
    const hz_expr half_turn = hz_apply(g, HZ_OP_SELECT, hz_binary(g, HZ_OP_LESS, y, HZ_ZERO),
                                       hz_neg(g, hz_pi(g)), hz_pi(g));
    const hz_expr flat =
        hz_add(g, hz_unary(g, HZ_OP_ATAN, hz_div(g, y, x)),
               hz_apply(g, HZ_OP_SELECT, hz_binary(g, HZ_OP_LESS, x, HZ_ZERO), half_turn, HZ_ZERO));
    const hz_expr steep =
        hz_sub(g, hz_div(g, half_turn, hz_integer(g, 2)), hz_unary(g, HZ_OP_ATAN, hz_div(g, x, y)));
    return hz_apply(g, HZ_OP_SELECT, hz_binary(g, HZ_OP_LESS, hz_abs(g, x), hz_abs(g, y)), steep,
                    flat);
}

static hz_expr lower_extremum(hz_scope *scope, hz_tree call)
{
    hz_expr result = argument(scope, call, 0);
    for (int i = 1; i < call->count; i++)
        result = (hz_same(call->text, "min") ? hz_minimum : hz_maximum)(scope->graph, result,
                                                                        argument(scope, call, i));
    return result;
}

/* A branch ruled out by an index is not lowered: if(i > 1, N[i - 1], 0) has no N[0]. */
static hz_expr lower_if(hz_scope *scope, hz_tree call)
{
    const hz_expr condition = hz_lower_condition(scope, call->items[0]);
    if (condition <= HZ_ONE)
        return argument(scope, call, condition == HZ_ONE ? 1 : 2);
    const hz_expr then = argument(scope, call, 1);
    return hz_apply(scope->graph, HZ_OP_SELECT, condition, then, argument(scope, call, 2));
}

static hz_expr lower_sum(hz_scope *scope, hz_tree call)
{
    hz_tree range = call->items[0];
    if (range->kind != HZ_SYNTAX_RANGE) {
        hz_mistake(scope->log, range->place, "write sum(j in 1..n, term)",
                   "a sum starts with its range");
        return HZ_ONE;
    }
    const int first = hz_lower_index(scope, range->items[0]),
              last = hz_lower_index(scope, range->items[1]);
    const int mistakes = scope->log->mistakes;
    hz_local index = {range->text, HZ_ZERO, .outer = scope->locals};
    hz_expr total = HZ_ZERO;
    scope->locals = &index;
    for (int i = first; i <= last && scope->log->mistakes == mistakes && !hz_scope_exhausted(scope);
         i++) {
        index.value = hz_integer(scope->graph, i);
        total = hz_add(scope->graph, total, argument(scope, call, 1));
    }
    scope->locals = index.outer;
    return total;
}

/* Centred differences; a cell at an end is its own outer neighbour, which gives no flux. */
static hz_expr lower_laplacian(hz_scope *scope, hz_tree call)
{
    hz_graph *g = scope->graph;
    const hz_model *model = scope->model;
    if (!model->space) {
        hz_mistake(scope->log, call->place, "add a line such as 'space s in [0, 1] cells 100'",
                   "lap needs a space");
        return HZ_ONE;
    }
    const int cell = scope->cell;
    const hz_expr here = argument(scope, call, 0);
    hz_expr differences = HZ_ZERO;
    for (int side = -1; side <= 1; side += 2) {
        scope->cell = hz_max(0, hz_min(model->cells - 1, cell + side));
        differences = hz_add(g, differences, hz_sub(g, argument(scope, call, 0), here));
    }
    scope->cell = cell;
    const hz_expr length = hz_sub(g, hz_real(g, model->space_high), hz_real(g, model->space_low));
    const hz_expr density = hz_div(g, hz_integer(g, model->cells), length);
    return hz_mul(g, hz_mul(g, density, density), differences);
}

/* The reader of SBML defines "amount(S)" and "concentration(S)" for each species. */
static hz_expr lower_units(hz_scope *scope, hz_tree call)
{
    hz_arena *arena = scope->log->arena;
    const char *id = call->items[0]->kind == HZ_SYNTAX_NAME ? call->items[0]->text : "";
    const hz_symbol *symbol =
        hz_model_symbol(scope->model, hz_format(arena, "%s(%s)", call->text, id));
    if (symbol)
        return hz_lower_symbol(scope, symbol, call->place);
    const hz_symbol *renamed =
        *id ? hz_model_symbol(scope->model, hz_format(arena, "%s(%s_)", call->text, id)) : NULL;
    const char *hint =
        renamed
            ? hz_format(
                  arena,
                  "did you mean %s? An id that is a word of the case language gets an underscore",
                  renamed->name)
            : NULL;
    hz_mistake(scope->log, call->place, hint, "'%s' takes a species of an SBML file", call->text);
    return HZ_ONE;
}

hz_expr hz_lower_builtin(hz_scope *scope, hz_tree call)
{
    static const struct {
        const char *name;
        int arguments; /* 0 for two or more */
        hz_expr (*lower)(hz_scope *, hz_tree);
    } BUILTINS[] = {{"log", 1, lower_log},       {"log10", 1, lower_log},
                    {"abs", 1, lower_abs},       {"sign", 1, lower_sign},
                    {"mod", 2, lower_mod},       {"atan2", 2, lower_angle},
                    {"min", 0, lower_extremum},  {"max", 0, lower_extremum},
                    {"if", 3, lower_if},         {"sum", 2, lower_sum},
                    {"lap", 1, lower_laplacian}, {"new", 1, lower_new},
                    {"amount", 1, lower_units},  {"concentration", 1, lower_units}};
    for (int i = 0; i < HZ_COUNT(BUILTINS); i++) {
        const int wanted = BUILTINS[i].arguments ? BUILTINS[i].arguments : hz_max(2, call->count);
        if (hz_same(BUILTINS[i].name, call->text))
            return hz_check_arguments(scope, call, wanted) ? BUILTINS[i].lower(scope, call)
                                                           : HZ_ONE;
    }
    for (hz_op op = HZ_OP_EXP; op < HZ_OP_COUNT; op++)
        if (hz_same(HZ_OPERATIONS[op].name, call->text))
            return hz_check_arguments(scope, call, 1)
                       ? hz_unary(scope->graph, op, argument(scope, call, 0))
                       : HZ_ONE;
    return HZ_NONE;
}
