#include "analysis/dynamics/setup.h"

#include "lang/parser.h"
#include "lang/print.h"

static void assign(hz_system *system, const hz_statement *statement, hz_expr *values)
{
    const hz_model *model = system->model;
    const char *name = statement->name;
    for (int i = 0; i < statement->arguments.count; i++)
        name = hz_format(&system->arena, "%s%s%s%s", name, i ? "," : "[",
                         hz_tree_text(&system->arena, statement->arguments.items[i]),
                         i + 1 < statement->arguments.count ? "" : "]");
    const hz_symbol *state = hz_model_symbol(model, name);
    if (!state || state->kind != HZ_SYMBOL_STATE) {
        hz_mistake(&system->log, statement->place, hz_model_suggest(model, &system->arena, name),
                   "'%s' is not a state variable", name);
        return;
    }
    for (int cell = 0; cell < model->cells; cell++) {
        system->scope.cell = cell;
        values[cell * model->states.count + state->position] =
            hz_real(&system->graph, hz_lower_number(&system->scope, statement->value));
    }
    system->scope.cell = 0;
}

double *hz_starting_point(hz_system *system, const char *text)
{
    hz_expr *values = HZ_COPY(&system->arena, system->init, system->n);
    double *point = HZ_NEW(&system->arena, double, system->inputs);
    const hz_place file = {system->model->source, NULL};
    hz_statements statements = {0};
    if (text)
        hz_parse_option(&system->log, "--from", "init", text, &statements);
    else if (!system->model->has_init)
        hz_mistake(&system->log, file, "add a line such as 'init x = 1', or give --init x=1",
                   "there is no starting point");
    for (int i = 0; point && i < statements.count; i++)
        assign(system, &statements.items[i], values);
    for (int i = 0; point && i < system->n && system->log.mistakes == 0; i++) {
        point[i] = system->graph.nodes[values[i]].value;
        if (!isfinite(point[i]) || (system->nonnegative[i] && point[i] < 0))
            hz_mistake(&system->log, file, "change init, or the domain",
                       "the starting value of %s is outside the domain",
                       hz_model_variable_name(system->model, i % system->model->states.count));
    }
    return hz_system_status(system) == HZ_OK ? point : NULL;
}

hz_status hz_simulation_open(hz_simulation_setup *setup, const hz_model *model, hz_strings starts,
                             hz_error *error)
{
    *setup = (hz_simulation_setup){0};
    const hz_status status = hz_equilibria_find(model, &setup->equilibria, error);
    if (status != HZ_OK)
        return status;
    setup->system = &setup->equilibria->system;
    setup->dynamics = hz_dynamics_plan(&setup->equilibria->search);
    for (int i = 0; i < starts.count + (starts.count == 0 && model->has_init); i++)
        HZ_APPEND(&setup->system->arena, setup->starts,
                  hz_starting_point(setup->system, starts.count ? starts.items[i] : NULL));
    return hz_system_status(setup->system);
}

void hz_simulation_free(hz_simulation_setup *setup)
{
    hz_equilibria_free(setup->equilibria);
}
