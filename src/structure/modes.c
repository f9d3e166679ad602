#include "structure/modes.h"

#include "algebra/identity.h"
#include "model/calculus.h"
#include "structure/surfaces.h"

enum { MAX_MODES = 256 };

/* One side of a comparison. */
typedef struct {
    int surface;                   /* which, or -1 for a comparison that is none */
    bool above;                    /* the side on which the surface's first comparison holds */
    hz_expr comparison, condition; /* the latter is the comparison, or its negation */
    bool may_jump, jumps, slides;
} side;

typedef struct {
    hz_expr *rates;
    HZ_LIST(side) sides;
} cell;

/* Where the flow may slide between two cells. */
typedef struct {
    const cell *upper, *lower;
    int surface;
    hz_mode mode;
} wall;

typedef struct {
    hz_system *system;
    hz_graph *graph;
    hz_arena *arena;
    hz_exprs surfaces; /* a comparison for each */
    HZ_LIST(cell) cells;
    HZ_LIST(wall) walls;
    hz_modes modes;
} splitter;

/* The side on which the comparison holds. */
static side side_of(splitter *work, hz_expr comparison)
{
    if (!hz_is_surface(work->system, comparison))
        return (side){.surface = -1, .above = true, .comparison = comparison};
    int surface = 0, sign = 0;
    while (surface < work->surfaces.count &&
           !(sign = hz_same_surface(work->graph, comparison, work->surfaces.items[surface])))
        surface++;
    if (!sign)
        HZ_APPEND(work->arena, work->surfaces, comparison);
    return (side){.surface = surface, .above = sign >= 0, .comparison = comparison};
}

/* Decides every comparison of the side's surface. */
static hz_expr *rates_on(splitter *work, const hz_expr *rates, hz_expr kink, bool truth,
                         side *chosen)
{
    hz_expr *decided = HZ_NEW(work->arena, hz_expr, work->system->n);
    hz_exprs all = {0}, from = {0}, to = {0};
    const int reached = hz_reach(work->graph, work->system->n, rates);
    for (int i = 0; i < reached; i++)
        if (hz_is_comparison(work->graph->nodes[work->graph->order[i]].op))
            HZ_APPEND(work->arena, all, work->graph->order[i]);
    HZ_EACH (const hz_expr, other, all) {
        const int sign = *other == kink ? 1
                         : chosen->surface >= 0 && hz_is_surface(work->system, *other)
                             ? hz_same_surface(work->graph, *other, kink)
                             : 0;
        if (sign == 0)
            continue;
        HZ_APPEND(work->arena, from, *other);
        HZ_APPEND(work->arena, to, (sign > 0) == truth ? HZ_ONE : HZ_ZERO);
        chosen->may_jump |= chosen->surface >= 0 && hz_may_jump(work->system, rates, *other);
    }
    if (!work->arena->failed)
        hz_substitute(work->graph, work->system->n, rates, from.count, from.items, to.items,
                      decided);
    return decided;
}

static bool split(splitter *work, cell whole)
{
    const hz_expr kink = hz_first_comparison(work->graph, work->system->n, whole.rates);
    if (kink == HZ_NONE)
        return work->cells.count < MAX_MODES && HZ_PUSH(work->arena, work->cells, whole);
    for (int truth = 0; truth < 2 && whole.sides.count < MAX_MODES; truth++) {
        side chosen = side_of(work, kink);
        chosen.above = chosen.above == truth;
        chosen.condition = truth ? kink : hz_unary(work->graph, HZ_OP_NOT, kink);
        cell part = {.rates = rates_on(work, whole.rates, kink, truth, &chosen)};
        HZ_EACH (const side, earlier, whole.sides)
            HZ_APPEND(work->arena, part.sides, *earlier);
        if (!HZ_PUSH(work->arena, part.sides, chosen) || !split(work, part))
            return false;
    }
    return whole.sides.count < MAX_MODES;
}

/* 1 for the inner side of a surface that bounds the domain, -1 for the outer, and otherwise 0. */
static int inwardness(const splitter *work, const side *own)
{
    bool inside = false;
    return own->surface < 0 ||
                   hz_bounded_state(work->system, work->surfaces.items[own->surface], &inside) < 0
               ? 0
           : inside == own->above ? 1
                                  : -1;
}

/* On the domain's edge, the inner or the sliding mode holds every equilibrium of the outer one. */
static bool is_redundant(const splitter *work, const side *own)
{
    return inwardness(work, own) != 0 && (!own->jumps || own->slides);
}

static void add_bound(splitter *work, hz_mode *mode, hz_expr condition, hz_expr margin, bool jumps)
{
    mode->condition = hz_binary(work->graph, HZ_OP_AND, mode->condition, condition);
    HZ_APPEND(work->arena, mode->margins, margin);
    HZ_APPEND(work->arena, mode->jumps, jumps);
}

/* Adds the cell's sides, but not those of surface `except`. False if the mode is not needed. */
static bool add_sides(splitter *work, const cell *from, int except, hz_mode *mode)
{
    HZ_EACH (const side, own, from->sides) {
        const hz_expr margin = hz_margin(work->graph, own->condition);
        bool known = own->surface >= 0 && own->surface == except;
        HZ_EACH (const hz_expr, earlier, mode->margins)
            known |= hz_slides(mode) && *earlier == margin;
        if (!known && is_redundant(work, own) && inwardness(work, own) < 0)
            return false;
        if (!known && (own->jumps || !is_redundant(work, own)))
            add_bound(work, mode, own->condition, margin, own->jumps);
    }
    return true;
}

/* The side of `upper` across which `lower` lies, if they differ in no other; or NULL. */
static side *shared_wall(const cell *upper, const cell *lower, side **opposite)
{
    side *found = NULL;
    int differences = 0;
    HZ_EACH (side, a, upper->sides)
        HZ_EACH (side, b, lower->sides) {

            const bool same =
                a->surface == b->surface && (a->surface >= 0 || a->comparison == b->comparison);

            if (same && a->above != b->above) {
                differences++;
                found = a;
                *opposite = b;
            }
        }
    return differences == 1 && found->surface >= 0 && found->above ? found : NULL;
}

static hz_expr speed_across(splitter *work, hz_expr surface, const hz_expr *rates)
{
    hz_expr speed = HZ_ZERO;
    hz_directional(work->graph, 1, &surface, work->system->n, rates, &speed);
    return speed;
}

static hz_mode sliding_mode(splitter *work, const cell *upper, const cell *lower, hz_expr surface,
                            const hz_expr *jump)
{
    hz_graph *g = work->graph;
    const int n = work->system->n;
    hz_mode mode = {.rates = HZ_NEW(work->arena, hz_expr, n),
                    .condition = HZ_ONE,
                    .surface = surface,
                    .attraction = speed_across(work, surface, jump)};
    const hz_expr share = hz_neg(
                      g, hz_div(g, speed_across(work, surface, lower->rates), mode.attraction)),
                  rest = hz_div(g, speed_across(work, surface, upper->rates), mode.attraction);
    for (int i = 0; mode.rates && i < n; i++) {
        const hz_expr along = hz_add(g, lower->rates[i], hz_mul(g, share, jump[i]));
        mode.rates[i] = hz_add(g, hz_is_identically_zero(g, along) ? HZ_ZERO : along,
                               hz_mul(g, surface, jump[i]));
    }
    add_bound(work, &mode, hz_binary(g, HZ_OP_LESS_EQUAL, HZ_ZERO, share), share, true);
    add_bound(work, &mode, hz_binary(g, HZ_OP_LESS_EQUAL, HZ_ZERO, rest), rest, true);
    return mode;
}

static void list_jump(splitter *work, hz_expr surface)
{
    HZ_EACH (const hz_expr, known, work->modes.jumps)
        if (*known == surface)
            return;
    HZ_APPEND(work->arena, work->modes.jumps, surface);
}

/* Notes whether the rates jump between two neighbouring cells, and adds the sliding mode if so. */
static void join(splitter *work, const cell *upper, const cell *lower)
{
    HZ_SCRATCH(local, work->arena);
    side *below = NULL, *above = shared_wall(upper, lower, &below);
    hz_expr *jump = above && above->may_jump ? HZ_NEW(&local, hz_expr, work->system->n) : NULL;
    if (!jump)
        return;
    const hz_expr comparison = work->surfaces.items[above->surface],
                  surface = hz_difference(work->graph, comparison);
    bool jumps = false;
    for (int i = 0; i < work->system->n; i++) {
        jump[i] = hz_sub(work->graph, upper->rates[i], lower->rates[i]);
        jumps = jumps || !hz_vanishes_on_surface(work->system, jump[i], comparison);
    }
    above->jumps |= jumps, below->jumps |= jumps;
    if (!jumps || !hz_depends(work->graph, 1, &surface, 0, work->system->n - 1))
        return;
    list_jump(work, surface);
    if (hz_vanishes_on_surface(work->system, speed_across(work, surface, jump), comparison)) {
        list_jump(work, speed_across(work, surface, lower->rates));
        return;
    }
    above->slides = below->slides = true;
    const hz_mode mode = sliding_mode(work, upper, lower, surface, jump);
    HZ_APPEND(work->arena, work->walls, ((wall){upper, lower, above->surface, mode}));
}

static bool has_moving_floor(hz_system *system)
{
    hz_exprs floors = {0};
    const int reached = hz_reach(&system->graph, system->n, system->rates);
    for (int i = 0; i < reached; i++)
        if (system->graph.nodes[system->graph.order[i]].op == HZ_OP_FLOOR)
            HZ_APPEND(&system->arena, floors, system->graph.order[i]);
    return hz_depends(&system->graph, floors.count, floors.items, 0, system->n - 1);
}

hz_modes hz_find_modes(hz_system *system)
{
    splitter work = {.system = system, .graph = &system->graph, .arena = &system->arena};

    const bool whole = !split(&work, (cell){.rates = system->rates});
    work.modes.unsplit = whole || has_moving_floor(system);
    if (whole) {
        HZ_APPEND(work.arena, work.modes, ((hz_mode){.rates = system->rates, .condition = HZ_ONE}));
        return work.modes;
    }
    HZ_EACH (const cell, upper, work.cells)
        HZ_EACH (const cell, lower, work.cells)
            join(&work, upper, lower);
    HZ_EACH (const cell, part, work.cells) {
        hz_mode mode = {.rates = part->rates, .condition = HZ_ONE};
        if (add_sides(&work, part, -1, &mode))
            HZ_APPEND(work.arena, work.modes, mode);
    }
    HZ_EACH (wall, between, work.walls)
        if (add_sides(&work, between->upper, between->surface, &between->mode) &&
            add_sides(&work, between->lower, between->surface, &between->mode))
            HZ_APPEND(work.arena, work.modes, between->mode);
    return work.modes;
}
