#include "structure/modes.h"

#include "base/vector.h"
#include "model/calculus.h"

enum { MAX_MODES = 256 };

/* The first comparison in depth-first order holds no other, and is in no branch of another. */
static hz_expr first_kink(hz_graph *graph, int n, const hz_expr *rates)
{
    const int reached = hz_reach(graph, n, rates);
    for (int i = 0; i < reached; i++)
        if (hz_is_comparison(graph->nodes[graph->order[i]].op))
            return graph->order[i];
    return HZ_NONE;
}

static bool split(hz_system *system, hz_mode mode, hz_modes *modes)
{
    hz_graph *graph = &system->graph;
    const hz_expr kink = first_kink(graph, system->n, mode.rates);
    if (kink == HZ_NONE)
        return modes->count < MAX_MODES && HZ_PUSH(&system->arena, *modes, mode);
    for (hz_expr truth = HZ_ZERO; truth <= HZ_ONE && mode.margins.count < MAX_MODES; truth++) {
        const hz_expr side = truth == HZ_ONE ? kink : hz_unary(graph, HZ_OP_NOT, kink);
        hz_mode next = {.rates = HZ_NEW(&system->arena, hz_expr, system->n),
                        .condition = hz_binary(graph, HZ_OP_AND, mode.condition, side)};
        HZ_EACH (const hz_expr, margin, mode.margins)
            HZ_APPEND(&system->arena, next.margins, *margin);
        if (!HZ_PUSH(&system->arena, next.margins, hz_margin(graph, side)))
            return false;
        hz_substitute(graph, system->n, mode.rates, 1, &kink, &truth, next.rates);
        if (!split(system, next, modes))
            return false;
    }
    return mode.margins.count < MAX_MODES;
}

hz_modes hz_find_modes(hz_system *system)
{
    const hz_mode whole = {.rates = system->rates, .condition = HZ_ONE};
    hz_modes modes = {0};
    if (!split(system, whole, &modes)) {
        modes.count = 0;
        HZ_APPEND(&system->arena, modes, whole);
    }
    return modes;
}
