#include "structure/surfaces.h"

#include "algebra/identity.h"
#include "model/calculus.h"
#include "model/motion.h"

bool hz_is_surface(hz_system *system, hz_expr comparison)
{
    const hz_op op = system->graph.nodes[comparison].op;
    return (op == HZ_OP_LESS || op == HZ_OP_LESS_EQUAL) &&
           hz_depends(&system->graph, 1, &comparison, 0, system->n);
}

int hz_same_surface(hz_graph *graph, hz_expr a, hz_expr b)
{
    const hz_expr first = hz_difference(graph, a);
    return hz_proportional(graph, first, hz_difference(graph, b));
}

static bool vanishes_with(hz_graph *graph, hz_expr expr, hz_expr from, hz_expr to)
{
    hz_substitute(graph, 1, &expr, 1, &from, &to, &expr);
    return hz_is_identically_zero(graph, expr);
}

/* On the surface either side of the comparison may stand for the other, inside any function. */
bool hz_vanishes_on_surface(hz_system *system, hz_expr expr, hz_expr comparison)
{
    hz_graph *graph = &system->graph;
    const hz_node node = graph->nodes[comparison];
    for (int k = 0; k < 2; k++)
        if (!graph->nodes[node.operands[k]].constant &&
            vanishes_with(graph, expr, node.operands[k], node.operands[1 - k]))
            return true;
    return hz_is_multiple(graph, expr, hz_difference(graph, comparison));
}

bool hz_may_jump(hz_system *system, const hz_expr *rates, hz_expr comparison)
{
    hz_graph *graph = &system->graph;
    HZ_SCRATCH(local, &system->arena);
    hz_exprs users = {0};
    const int reached = hz_reach(graph, system->n, rates);
    for (int i = 0; i < reached; i++) {
        const hz_node *node = &graph->nodes[graph->order[i]];
        const bool chooses = node->op == HZ_OP_SELECT && node->operands[0] == comparison;
        for (int k = chooses; k < hz_arity(node->op); k++)
            if (node->operands[k] == comparison)
                return true;
        if (chooses)
            HZ_APPEND(&local, users, graph->order[i]);
    }
    for (int i = 0; i < system->n; i++)
        if (rates[i] == comparison)
            return true;
    HZ_EACH (const hz_expr, user, users)
        if (!hz_vanishes_on_surface(
                system,
                hz_sub(graph, graph->nodes[*user].operands[1], graph->nodes[*user].operands[2]),
                comparison))
            return true;
    return false;
}

int hz_bounded_state(hz_system *system, hz_expr comparison, bool *holds_inside)
{
    const hz_node *nodes = system->graph.nodes;
    const hz_expr *sides = nodes[comparison].operands;
    const hz_node *other = &nodes[sides[sides[0] == HZ_ZERO]];
    *holds_inside = sides[0] == HZ_ZERO;
    if ((sides[0] != HZ_ZERO && sides[1] != HZ_ZERO) || nodes[comparison].op == HZ_OP_EQUAL)
        return -1;
    const bool state = other->op == HZ_OP_VARIABLE && other->variable < system->n;
    return state && system->nonnegative[other->variable] ? other->variable : -1;
}

hz_exprs hz_surfaces_in(hz_system *system, int count, const hz_expr *exprs)
{
    HZ_SCRATCH(local, &system->arena);
    const int reached = hz_reach(&system->graph, count, exprs);
    const hz_expr *parts = HZ_COPY(&local, system->graph.order, reached);
    hz_exprs surfaces = {0};
    for (int k = 0; parts && k < reached; k++)
        if (hz_is_surface(system, parts[k]))
            HZ_APPEND(&system->arena, surfaces, parts[k]);
    return surfaces;
}

void hz_break_ties_inward(hz_system *system, hz_exprs surfaces, int count, hz_expr *exprs)
{
    hz_graph *graph = &system->graph;
    HZ_SCRATCH(local, &system->arena);
    hz_exprs from = {0}, to = {0};
    HZ_EACH (const hz_expr, surface, surfaces) {
        bool inside = false;
        if (hz_bounded_state(system, *surface, &inside) < 0)
            continue;
        const hz_node node = graph->nodes[*surface];
        const hz_expr inward = hz_binary(graph, inside ? HZ_OP_LESS_EQUAL : HZ_OP_LESS,
                                         node.operands[0], node.operands[1]);
        HZ_APPEND(&local, from, *surface);
        HZ_APPEND(&local, to, inward);
    }
    if (to.count > 0 && !local.failed)
        hz_substitute(graph, count, exprs, to.count, from.items, to.items, exprs);
}

hz_expr *hz_inner_slopes_at_rest(hz_system *system)
{
    const int count = system->motion->n * system->motion->width;
    hz_expr *slopes = hz_slopes_at_rest(system);
    if (slopes)
        hz_break_ties_inward(system, hz_surfaces_in(system, count, slopes), count, slopes);
    return slopes;
}

hz_exprs hz_inner_kinks(hz_system *system, hz_exprs surfaces)
{
    hz_exprs kinks = {0};
    HZ_EACH (const hz_expr, surface, surfaces) {
        const hz_expr difference = hz_difference(&system->graph, *surface);
        if (hz_depends(&system->graph, 1, surface, 0, system->n - 1) &&
            hz_bounded_state(system, *surface, &(bool){false}) < 0)
            HZ_APPEND(&system->arena, kinks, difference);
    }
    return kinks;
}

hz_exprs hz_kinks_at_rest(hz_system *system)
{
    const hz_motion *motion = system->motion;
    hz_graph *graph = &system->graph;
    HZ_SCRATCH(local, &system->arena);
    const int reached = hz_reach(graph, motion->n, motion->right);
    const hz_expr *parts = HZ_COPY(&local, graph->order, reached);
    hz_exprs kinks = {0};
    for (int k = 0; parts && k < reached; k++) {
        const hz_op op = graph->nodes[parts[k]].op;
        if ((op != HZ_OP_LESS && op != HZ_OP_LESS_EQUAL) ||
            !(hz_is_surface(system, parts[k]) ||
              hz_depends(graph, 1, &parts[k], motion->inputs, motion->inputs + motion->lags.count)))
            continue;
        hz_expr resting = parts[k], difference = hz_difference(graph, parts[k]);
        hz_put_at_rest(system, 1, &resting);
        hz_put_at_rest(system, 1, &difference);
        if (!hz_is_surface(system, resting) ||
            hz_bounded_state(system, resting, &(bool){false}) < 0)
            HZ_APPEND(&system->arena, kinks, difference);
    }
    return kinks;
}
