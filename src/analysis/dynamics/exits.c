#include "analysis/dynamics/exits.h"

#include "base/vector.h"
#include "model/calculus.h"

/* The points on each edge. A state spans so many decades on each side of 1, or is zero in this
 * share of them. */
enum { POINTS = 64 };
static const double DECADES = 4, ZERO_SHARE = 0.2;

/* A state by which the margin has a constant slope; or -1. */
static int linear_state(hz_system *system, hz_expr margin)
{
    for (int i = 0; i < system->n; i++) {
        const hz_expr slope = hz_derivative(&system->graph, margin, i);
        if (slope != HZ_ZERO && !hz_depends(&system->graph, 1, &slope, 0, system->n))
            return i;
    }
    return -1;
}

/* The margin is rest + slope x, so on the edge x = -rest/slope. */
static hz_tape plan_edge(hz_system *system, hz_exprs conjuncts, int index, int state)
{
    hz_graph *g = &system->graph;
    const hz_expr margin = hz_difference(g, conjuncts.items[index]), x = hz_variable(g, state);
    hz_expr rate = HZ_ZERO, inside = HZ_ONE, rest = HZ_ZERO;
    hz_directional(g, 1, &margin, system->n, system->rates, &rate);
    rate = hz_add(g, rate, hz_derivative(g, margin, system->n)); /* the edge may move with time */
    for (int k = 0; k < conjuncts.count; k++)
        if (k != index)
            inside = hz_binary(g, HZ_OP_AND, inside, conjuncts.items[k]);
    hz_substitute(g, 1, &margin, 1, &x, (hz_expr[]){HZ_ZERO}, &rest);
    const hz_expr on_edge = hz_neg(g, hz_div(g, rest, hz_derivative(g, margin, state)));
    hz_expr outputs[] = {rate, inside};
    hz_substitute(g, 2, outputs, 1, &x, &on_edge, outputs);
    return hz_compile(g, 2, outputs);
}

hz_exits hz_plan_exits(hz_system *system)
{
    hz_exits exits = {0};
    hz_exprs conjuncts = {0};
    hz_conjuncts(&system->graph, system->domain, &conjuncts);
    for (int k = 0; k < conjuncts.count; k++) {
        const hz_op op = system->graph.nodes[conjuncts.items[k]].op;
        if (!hz_depends(&system->graph, 1, &conjuncts.items[k], 0, system->n))
            continue;
        const int state =
            op == HZ_OP_LESS || op == HZ_OP_LESS_EQUAL
                ? linear_state(system, hz_difference(&system->graph, conjuncts.items[k]))
                : -1;
        if (state < 0)
            exits.partial = true;
        else
            HZ_APPEND(&system->arena, exits.edges, plan_edge(system, conjuncts, k, state));
    }
    return exits;
}

hz_interval hz_seems_invariant(const hz_system *system, const hz_exits *exits,
                               const hz_interval *box)
{
    HZ_SCRATCH(local, &system->arena);
    hz_interval *point = HZ_COPY(&local, box, system->inputs);
    uint64_t seed = 1;
    for (int count = 0; point && count < POINTS; count++) {
        for (int i = 0; i < system->n; i++) {
            const double size =
                hz_random(&seed) < ZERO_SHARE ? 0 : pow(10, DECADES * (2 * hz_random(&seed) - 1));
            point[i] = hz_point(system->nonnegative[i] || hz_random(&seed) < 0.5 ? size : -size);
        }
        point[system->n] = hz_point(hz_random(&seed) * POINTS);
        HZ_EACH (const hz_tape, edge, exits->edges) {
            hz_interval found[2];
            hz_run_intervals(edge, point, found);
            if (hz_sign(found[0]) < 0 && isfinite(hz_width(found[0])) && hz_surely(found[1]))
                return HZ_FALSE;
        }
    }
    return hz_truth(!exits->partial, false);
}
