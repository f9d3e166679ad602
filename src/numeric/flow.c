#include "numeric/flow.h"

#include "model/calculus.h"
#include "structure/faces.h"

/* Replaces each switch in the rates, and in the other switches' arguments, by its setting. */
static void freeze_switches(hz_flow *flow, hz_system *system, hz_expr *rates)
{
    hz_graph *graph = &system->graph;
    hz_exprs found = {0}, settings = {0}, arguments = {0};
    const int reached = hz_reach(graph, system->n, rates);
    for (int i = 0; i < reached; i++) {
        const hz_node *node = &graph->nodes[graph->order[i]];
        if (!node->constant &&
            (node->op == HZ_OP_LESS || node->op == HZ_OP_LESS_EQUAL || node->op == HZ_OP_FLOOR))
            HZ_APPEND(&system->arena, found, graph->order[i]);
    }
    HZ_EACH (const hz_expr, expr, found) {
        HZ_APPEND(&system->arena, settings, hz_variable(graph, flow->inputs++));
        for (int side = 0; side < 2; side++)
            HZ_APPEND(&system->arena, arguments, graph->nodes[*expr].operands[side]);
    }
    if (system->arena.failed)
        return;
    hz_substitute(graph, system->n, rates, found.count, found.items, settings.items, rates);
    hz_substitute(graph, arguments.count, arguments.items, found.count, found.items, settings.items,
                  arguments.items);
    for (long k = 0; k < found.count; k++) {
        const hz_expr difference =
            hz_sub(graph, arguments.items[2 * k], arguments.items[2 * k + 1]);
        HZ_APPEND(&system->arena, flow->switches,
                  ((hz_switch){graph->nodes[found.items[k]].op == HZ_OP_FLOOR,
                               hz_sparse_jacobian(graph, 1, &difference, system->inputs, NULL)}));
    }
    flow->arguments = hz_compile(graph, arguments.count, arguments.items);
}

hz_flow hz_flow_compile(hz_system *system)
{
    const int n = system->n, fields = system->model->states.count;
    hz_graph *graph = &system->graph;
    hz_flow flow = {.system = system,
                    .inputs = system->inputs,
                    .per_capita = HZ_NEW(&system->arena, bool, n),
                    .autonomous = !hz_depends(graph, n, system->rates, n, n),
                    .by_parameter = HZ_NEW(&system->arena, hz_tape, hz_parameter_count(system))};
    const bool *none = HZ_NEW(&system->arena, bool, n);
    hz_expr *rates = HZ_NEW(&system->arena, hz_expr, 2 * n + 2), *derivatives = rates + n + 1;
    if (!rates)
        return flow;
    for (int i = 0; i < n; i++) {
        flow.per_capita[i] = fields == n && system->nonnegative[i] &&
                             hz_face_extends(system, system->rates, none, i);
        rates[i] = flow.per_capita[i]
                       ? hz_divide_out(graph, system->rates[i], hz_variable(graph, i))
                       : system->rates[i];
    }
    freeze_switches(&flow, system, rates);
    rates[n] = system->period;
    flow.rates = hz_compile(graph, n, rates);
    flow.period = hz_compile(graph, 1, &system->period);
    flow.init = hz_compile(graph, n, system->init);
    flow.jacobian = hz_sparse_jacobian(graph, n, rates, n, NULL);
    for (int k = 0; k < hz_parameter_count(system) && system->model->period; k++) {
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
