#include "model/system.h"

#include "base/limits.h"
#include "base/vector.h"
#include "lang/parser.h"
#include "model/calculus.h"
#include "model/motion.h"

hz_status hz_system_status(hz_system *system)
{
    if (system->log.mistakes > 0)
        return HZ_BAD_INPUT;
    if (system->graph.failed && system->graph.count >= HZ_MAX_NODES)
        return hz_fail(system->log.error, HZ_BAD_INPUT,
                       "%s: with its derivatives, the model is past the limit of %d terms",
                       system->model->source->name, HZ_MAX_NODES);
    return system->arena.failed || system->graph.failed ? hz_out_of_memory(system->log.error)
                                                        : HZ_OK;
}

hz_status hz_system_open(hz_system *system, const hz_model *model, hz_error *error)
{
    *system = (hz_system){.model = model, .n = hz_time_variable(model), .domain = HZ_ONE};
    system->inputs = system->n + 1;
    system->log = (hz_log){.arena = &system->arena, .error = error};
    system->scope = (hz_scope){.model = model, .graph = &system->graph, .log = &system->log};
    hz_graph_init(&system->graph, &system->arena);
    system->rates = HZ_NEW(&system->arena, hz_expr, system->n);
    system->init = HZ_NEW(&system->arena, hz_expr, system->n);
    system->nonnegative = HZ_NEW(&system->arena, bool, system->n);
    return hz_system_status(system);
}

hz_expr hz_system_vary(hz_system *system, const hz_symbol *parameter)
{
    const hz_expr variable = hz_variable(&system->graph, system->inputs++);
    HZ_APPEND(&system->arena, system->varying, parameter->name);
    hz_scope_bind(&system->scope, parameter, variable);
    return variable;
}

/* Notes the states that a conjunct of the condition keeps from being negative. */
static void find_lower_bounds(hz_system *system, hz_expr condition)
{
    const hz_node *nodes = system->graph.nodes, *node = &nodes[condition];
    const hz_node *left = &nodes[node->operands[0]], *right = &nodes[node->operands[1]];
    if (node->op == HZ_OP_AND) {
        find_lower_bounds(system, node->operands[0]);
        find_lower_bounds(system, node->operands[1]);
    } else if (hz_is_comparison(node->op) && left->constant && left->value >= 0 &&
               right->op == HZ_OP_VARIABLE && right->variable < system->n) {
        system->nonnegative[right->variable] = true;
    }
}

static void lower_cell(hz_system *system, int cell)
{
    const hz_model *model = system->model;
    hz_graph *graph = &system->graph;
    system->scope.cell = cell;
    for (int i = 0; i < model->states.count; i++) {
        const hz_symbol *state = &model->symbols.items[model->states.items[i]];
        const int index = cell * model->states.count + i;
        system->rates[index] = hz_lower_member(&system->scope, state->value, state->indices);
        system->init[index] =
            state->init ? hz_lower_member(&system->scope, state->init, state->init_indices)
                        : HZ_ZERO;
        system->nonnegative[index] = model->nonnegative;
        if (model->nonnegative)
            system->domain =
                hz_binary(graph, HZ_OP_AND, system->domain,
                          hz_binary(graph, HZ_OP_LESS_EQUAL, HZ_ZERO, hz_variable(graph, index)));
    }
    HZ_EACH (const hz_constraint, constraint, model->constraints) {
        const hz_expr condition =
            hz_lower_member(&system->scope, constraint->condition, constraint->indices);
        find_lower_bounds(system, condition);
        system->domain = hz_binary(graph, HZ_OP_AND, system->domain, condition);
    }
    system->scope.cell = 0;
}

hz_status hz_system_lower(hz_system *system)
{
    const hz_model *model = system->model;
    for (int cell = 0; cell < model->cells; cell++)
        lower_cell(system, cell);
    HZ_EACH (const hz_statement *const, equilibrium, model->equilibria)
        HZ_APPEND(&system->arena, system->conditions,
                  hz_lower_condition(&system->scope, (*equilibrium)->value));
    if (model->period)
        system->period = hz_lower(&system->scope, model->period->value);
    if (model->kind == HZ_DELAYED || model->kind == HZ_DISCRETE)
        system->motion = hz_lower_motion(system);
    if (model->kind == HZ_DISCRETE) {
        for (int i = 0; i < system->n; i++)
            system->rates[i] =
                hz_sub(&system->graph, system->rates[i], hz_variable(&system->graph, i));
        system->period = HZ_ONE;
    }
    return hz_system_status(system);
}

void hz_system_close(hz_system *system)
{
    hz_graph_free(&system->graph);
    hz_arena_free(&system->arena);
}

hz_status hz_system_make(hz_system *system, const hz_model *model, int count,
                         const hz_symbol *const *varying, hz_error *error)
{
    const hz_status status = hz_system_open(system, model, error);
    for (int i = 0; i < count && status == HZ_OK; i++)
        hz_system_vary(system, varying[i]);
    return status == HZ_OK ? hz_system_lower(system) : status;
}

hz_expr hz_system_definition(hz_system *system, const hz_symbol *definition)
{
    const hz_model *model = system->model;
    const hz_symbol *coordinate = model->space ? hz_model_symbol(model, model->space->name) : NULL;
    if (coordinate)
        hz_scope_bind(&system->scope, coordinate, hz_variable(&system->graph, system->n));
    const hz_expr value = hz_lower_symbol(&system->scope, definition, definition->statement->place);
    if (coordinate)
        hz_scope_bind(&system->scope, coordinate, HZ_NONE);
    return value;
}

hz_expr hz_system_formula(hz_system *system, const char *option, const char *text)
{
    return hz_system_mean(system, hz_parse_formula(&system->log, option, text));
}

hz_expr hz_system_mean(hz_system *system, hz_tree tree)
{
    hz_expr sum = HZ_ZERO;
    system->scope.present = true;
    system->scope.generation += system->motion != NULL;
    for (int cell = 0; tree && cell < system->model->cells; cell++) {
        system->scope.cell = cell;
        sum = hz_add(&system->graph, sum, hz_lower(&system->scope, tree));
    }
    system->scope.cell = 0;
    system->scope.present = false;
    return hz_div(&system->graph, sum, hz_integer(&system->graph, system->model->cells));
}

void hz_system_point(const hz_system *system, const double *parameters, double *point)
{
    hz_fill(system->n + 1, 0, point);
    hz_copy(hz_parameter_count(system), parameters, point + system->n + 1);
}

/* Such a number has at most 14 digits, so its shortest decimal is the number itself. */
static bool is_short_dyadic(double value)
{
    enum { LARGEST = 1000000, DENOMINATOR = 256 };
    return fabs(value) < LARGEST && value * DENOMINATOR == floor(value * DENOMINATOR);
}

void hz_parameter_box(const hz_system *system, const double *parameters, hz_interval *box)
{
    for (int i = 0; i <= system->n; i++)
        box[i] = hz_point(0);
    for (int i = 0; i < hz_parameter_count(system); i++) {
        const double value = parameters[i],
                     spacing = nextafter(fabs(value), INFINITY) - fabs(value);
        box[system->n + 1 + i] = is_short_dyadic(value)
                                     ? hz_point(value)
                                     : (hz_interval){value - spacing, value + spacing};
    }
}
