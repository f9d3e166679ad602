/* Compiles a flow: divides out the populations, replaces the switches by settings, and lists the
 * parts of the rates that may hold a pulse. */
#include "numeric/flow.h"

#include "model/calculus.h"
#include "structure/faces.h"
#include "structure/surfaces.h"

/* Beyond this many, switches are not compared with each other, and get no speed. */
enum { MAX_COMPARED_SWITCHES = 64 };

/* Limits of work in finding the compartments of a population. */
enum { MAX_COMPARTMENTS = 200, MAX_FACES = 64 };

/* The setting that stands for a comparison: that of an earlier one on the same surface, or a new
 * one. */
static hz_expr setting_for(hz_flow *flow, hz_system *system, hz_expr expr, hz_exprs *own)
{
    hz_graph *graph = &system->graph;
    for (int k = 0;
         k < own->count && own->count <= MAX_COMPARED_SWITCHES && hz_is_surface(system, expr);
         k++) {
        const int sign =
            hz_is_surface(system, own->items[k]) ? hz_same_surface(graph, expr, own->items[k]) : 0;
        if (sign != 0)
            return sign > 0 ? hz_variable(graph, system->inputs + k)
                            : hz_unary(graph, HZ_OP_NOT, hz_variable(graph, system->inputs + k));
    }
    HZ_APPEND(&system->arena, *own, expr);
    return hz_variable(graph, flow->inputs++);
}

static hz_exprs find_switches(hz_system *system, const hz_expr *rates)
{
    hz_exprs found = {0};
    const int reached = hz_reach(&system->graph, system->n, rates);
    for (int i = 0; i < reached; i++) {
        const hz_node *node = &system->graph.nodes[system->graph.order[i]];
        if (!node->constant &&
            (node->op == HZ_OP_LESS || node->op == HZ_OP_LESS_EQUAL || node->op == HZ_OP_FLOOR))
            HZ_APPEND(&system->arena, found, system->graph.order[i]);
    }
    return found;
}

static hz_switch compile_switch(const hz_flow *flow, hz_system *system, hz_op op, hz_expr argument,
                                const hz_expr *rates)
{
    hz_graph *graph = &system->graph;
    const int n = system->n;
    hz_switch made = {.op = op,
                      .gradient = hz_sparse_jacobian(graph, 1, &argument, system->inputs, NULL),
                      .of_states = hz_depends(graph, 1, &argument, 0, n - 1)};
    if (!made.of_states || flow->switches.count >= MAX_COMPARED_SWITCHES)
        return made;
    HZ_SCRATCH(local, &system->arena);
    hz_expr *velocity = HZ_NEW(&local, hz_expr, n + 1);
    if (!velocity)
        return made;
    for (int i = 0; i < n; i++)
        velocity[i] = hz_mul(graph, flow->per_capita[i] ? hz_variable(graph, i) : HZ_ONE, rates[i]);
    velocity[n] = HZ_ONE;
    hz_expr speed = HZ_ZERO;
    hz_directional(graph, 1, &argument, n + 1, velocity, &speed);
    made.has_speed = true;
    made.speed_gradient = hz_sparse_jacobian(graph, 1, &speed, system->inputs, NULL);
    return made;
}

/* Replaces each switch in the rates, and in the other switches' arguments, by its setting. */
static void freeze_switches(hz_flow *flow, hz_system *system, hz_expr *rates)
{
    hz_graph *graph = &system->graph;
    const hz_exprs found = find_switches(system, rates);
    hz_exprs own = {0}, settings = {0}, arguments = {0};
    HZ_EACH (const hz_expr, expr, found) {
        const hz_expr setting = setting_for(flow, system, *expr, &own);
        HZ_APPEND(&system->arena, settings, setting);
    }
    HZ_EACH (const hz_expr, expr, own)
        for (int side = 0; side < 2; side++)
            HZ_APPEND(&system->arena, arguments, graph->nodes[*expr].operands[side]);
    if (system->arena.failed)
        return;
    hz_substitute(graph, system->n, rates, found.count, found.items, settings.items, rates);
    hz_substitute(graph, arguments.count, arguments.items, found.count, found.items, settings.items,
                  arguments.items);
    for (long k = 0; arguments.items && k < own.count; k++) {
        const hz_expr difference =
            hz_sub(graph, arguments.items[2 * k], arguments.items[2 * k + 1]);
        const hz_switch made =
            compile_switch(flow, system, graph->nodes[own.items[k]].op, difference, rates);
        HZ_APPEND(&system->arena, flow->switches, made);
    }
    flow->arguments = hz_compile(graph, arguments.count, arguments.items);
    flow->states_switch = hz_depends(graph, arguments.count, arguments.items, 0, system->n - 1);
}

/* A rate that jumps at zero, as a fixed quota does, takes its state there in finite time. */
static void exclude_jumps_at_zero(hz_system *system, bool *per_capita)
{
    const hz_exprs found =
        system->model->space ? (hz_exprs){0} : find_switches(system, system->rates);
    HZ_EACH (const hz_expr, expr, found) {
        bool inside = false;
        const int state = hz_is_comparison(system->graph.nodes[*expr].op)
                              ? hz_bounded_state(system, *expr, &inside)
                              : -1;
        if (state >= 0 && hz_may_jump(system, system->rates, *expr))
            per_capita[state] = false;
    }
}

/* Two populations are compartments of one if each face has both of them or neither. */
static int *find_leaders(hz_system *system, const bool *per_capita)
{
    const int n = system->n;
    int *leaders = HZ_NEW(&system->arena, int, n);
    const hz_faces faces = n <= MAX_COMPARTMENTS && !system->model->space
                               ? hz_find_faces(system, system->rates, MAX_FACES)
                               : (hz_faces){0};
    for (int i = 0; leaders && i < n; i++) {
        leaders[i] = -1;
        for (int j = 0; j < i && leaders[i] < 0 && faces.list.count > 0; j++) {
            bool together = system->nonnegative[i] && system->nonnegative[j] && !per_capita[i] &&
                            !per_capita[j],
                 vanishes = false;
            HZ_EACH (bool *const, zero, faces.list) {
                together &= (*zero)[i] == (*zero)[j];
                vanishes |= (*zero)[i];
            }
            if (together && vanishes)
                leaders[i] = leaders[j] = j;
        }
    }
    return leaders;
}

enum { ON_TIME = 1, ON_STATE = 2 };

/* By node below the rates, what it depends on. A clock counts as time. */
static int *dependences(const hz_flow *flow, hz_graph *graph, int reached, hz_arena *arena)
{
    const int n = flow->system->n;
    int *marks = HZ_NEW(arena, int, graph->count);
    for (int i = 0; marks && i < reached; i++) {
        const hz_node *node = &graph->nodes[graph->order[i]];
        int *mark = &marks[graph->order[i]];
        if (node->op == HZ_OP_VARIABLE && node->variable <= n)
            *mark = node->variable < n && flow->paces[node->variable] == 0 ? ON_STATE : ON_TIME;
        for (int k = 0; k < hz_arity(node->op); k++)
            *mark |= marks[node->operands[k]];
    }
    return marks;
}

/* Whether the node can make a pulse out of operands that have none. */
static bool shapes_time(const hz_node *node, const int *marks)
{
    const bool left = marks[node->operands[0]] & ON_TIME,
               right = marks[node->operands[1]] & ON_TIME;
    switch (node->op) {
    case HZ_OP_ADD:
    case HZ_OP_SUB:
    case HZ_OP_NEG:
    case HZ_OP_SELECT:
        return false;
    case HZ_OP_MUL:
        return left && right;
    case HZ_OP_DIV:
        return right;
    default:
        return left || right;
    }
}

static void list_once(hz_arena *arena, hz_exprs *list, int *marks, hz_expr expr)
{
    enum { LISTED = 4 };
    if (!(marks[expr] & LISTED) && HZ_PUSH(arena, *list, expr))
        marks[expr] |= LISTED;
}

static hz_tape compile_forcings(const hz_flow *flow, hz_system *system, const hz_expr *rates)
{
    hz_graph *graph = &system->graph;
    HZ_SCRATCH(local, &system->arena);
    hz_exprs forcings = {0};
    const int reached = hz_reach(graph, system->n, rates);
    int *marks = dependences(flow, graph, reached, &local);
    for (int i = 0; marks && i < reached; i++) {
        const hz_expr expr = graph->order[i];
        const hz_node *node = &graph->nodes[expr];
        for (int k = 0; k < hz_arity(node->op) && marks[expr] & ON_STATE; k++)
            if (marks[node->operands[k]] == ON_TIME)
                list_once(&local, &forcings, marks, node->operands[k]);
        if (marks[expr] & ON_STATE && shapes_time(node, marks))
            list_once(&local, &forcings, marks, expr);
    }
    for (int i = 0; marks && i < system->n; i++)
        if (marks[rates[i]] == ON_TIME)
            list_once(&local, &forcings, marks, rates[i]);
    return hz_compile(graph, forcings.count, forcings.items);
}

hz_flow hz_flow_compile(hz_system *system)
{
    const int n = system->n, fields = system->model->states.count;
    hz_graph *graph = &system->graph;
    hz_flow flow = {.system = system,
                    .inputs = system->inputs,
                    .per_capita = HZ_NEW(&system->arena, bool, n),
                    .paces = HZ_NEW(&system->arena, double, n),
                    .autonomous = !hz_depends(graph, n, system->rates, n, n),
                    .by_parameter = HZ_NEW(&system->arena, hz_tape, hz_parameter_count(system))};
    const bool *none = HZ_NEW(&system->arena, bool, n);
    hz_expr *rates = HZ_NEW(&system->arena, hz_expr, 2 * n + 2), *derivatives = rates + n + 1;
    if (!rates)
        return flow;
    for (int i = 0; i < n; i++)
        flow.per_capita[i] = fields == n && system->nonnegative[i] &&
                             hz_face_extends(system, system->rates, none, i);
    exclude_jumps_at_zero(system, flow.per_capita);
    flow.leaders = find_leaders(system, flow.per_capita);
    for (int i = 0; i < n; i++) {
        rates[i] = flow.per_capita[i]
                       ? hz_divide_out(graph, system->rates[i], hz_variable(graph, i))
                       : system->rates[i];
    }
    freeze_switches(&flow, system, rates);
    rates[n] = system->period;
    flow.rates = hz_compile(graph, n, rates);
    for (int i = 0; i < n; i++)
        flow.paces[i] = graph->nodes[rates[i]].constant && !flow.per_capita[i]
                            ? graph->nodes[rates[i]].value
                            : 0;
    flow.forcings = compile_forcings(&flow, system, rates);
    flow.period = hz_compile(graph, 1, &system->period);
    flow.init = hz_compile(graph, n, system->init);
    flow.jacobian = hz_sparse_jacobian(graph, n, rates, n, NULL);
    for (int k = 0; k < hz_parameter_count(system) && system->model->kind == HZ_FORCED; k++) {
        for (int i = 0; i <= n; i++)
            derivatives[i] = hz_derivative(graph, rates[i], n + 1 + k);
        flow.by_parameter[k] = hz_compile(graph, n + 1, derivatives);
    }
    return flow;
}

double hz_flow_period(const hz_flow *flow, const double *point)
{
    double period = 0;
    hz_run(&flow->period, point, &period);
    return period;
}

void hz_flow_start(const hz_flow *flow, const double *parameters, double *point)
{
    HZ_SCRATCH(local, &flow->system->arena);
    double *blank = HZ_NEW(&local, double, flow->system->inputs);
    if (local.failed)
        return;
    hz_system_point(flow->system, parameters, blank);
    hz_system_point(flow->system, parameters, point);
    hz_run(&flow->init, blank, point);
}
