#include "structure/regimes.h"

#include "algebra/identity.h"
#include "model/calculus.h"
#include "structure/sliding.h"
#include "structure/surfaces.h"

/* A limit of work: all the sides of eight independent switches. */
enum { MAX_REGIMES = 256 };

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

/* Where the flow may be held between the cells on the sides of one or two surfaces. */
typedef struct {
    int surfaces[2];      /* the same one twice, for a wall */
    const cell *cells[4]; /* bit k of the index is the side of surface k; or NULL */
    hz_regime regime;
} junction;

typedef struct {
    hz_system *system;
    hz_graph *graph;
    hz_arena *arena;
    hz_exprs surfaces; /* a comparison for each */
    HZ_LIST(cell) cells;
    HZ_LIST(junction) junctions;
    hz_regimes regimes;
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
        int sign = *other == kink;
        if (!sign && chosen->surface >= 0 && hz_is_surface(work->system, *other))
            sign = hz_same_surface(work->graph, *other, kink);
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

/* Lists the cells into which the comparisons cut this one. False if there are too many. */
static bool split(splitter *work, cell whole)
{
    const hz_expr kink = hz_first_comparison(work->graph, work->system->n, whole.rates);
    if (kink == HZ_NONE)
        return work->cells.count < MAX_REGIMES && HZ_PUSH(work->arena, work->cells, whole);
    for (int truth = 0; truth < 2 && whole.sides.count < MAX_REGIMES; truth++) {
        side chosen = side_of(work, kink);
        chosen.above = chosen.above == truth;
        chosen.condition = truth ? kink : hz_unary(work->graph, HZ_OP_NOT, kink);
        cell part = {.rates = rates_on(work, whole.rates, kink, truth, &chosen)};
        HZ_EACH (const side, earlier, whole.sides)
            HZ_APPEND(work->arena, part.sides, *earlier);
        if (!HZ_PUSH(work->arena, part.sides, chosen) || !split(work, part))
            return false;
    }
    return whole.sides.count < MAX_REGIMES;
}

/* 1 for the inner side of a surface that bounds the domain, -1 for the outer, and otherwise 0. */
static int inwardness(const splitter *work, const side *own)
{
    bool inside = false;
    if (own->surface < 0 ||
        hz_bounded_state(work->system, work->surfaces.items[own->surface], &inside) < 0)
        return 0;
    return inside == own->above ? 1 : -1;
}

/* On the domain's edge, the inner or the sliding regime holds every equilibrium of the outer one.
 */
static bool is_redundant(const splitter *work, const side *own)
{
    return inwardness(work, own) != 0 && (!own->jumps || own->slides);
}

static bool is_held(const junction *at, const side *own)
{
    return at && own->surface >= 0 &&
           (own->surface == at->surfaces[0] || own->surface == at->surfaces[1]);
}

/* Adds the cell's sides, but not those that a junction holds. False if the regime is not needed. */
static bool add_sides(splitter *work, const cell *from, const junction *at, hz_regime *regime)
{
    HZ_EACH (const side, own, from->sides) {
        const hz_expr margin = hz_margin(work->graph, own->condition);
        bool known = is_held(at, own);
        HZ_EACH (const hz_expr, earlier, regime->margins)
            known |= hz_slides(regime) && *earlier == margin;
        if (!known && is_redundant(work, own) && inwardness(work, own) < 0)
            return false;
        if (!known && (own->jumps || !is_redundant(work, own)))
            hz_bound_regime(work->system, regime, own->condition, margin, own->jumps);
    }
    return true;
}

static bool are_opposite(const side *a, const side *b)
{
    return a->surface == b->surface && (a->surface >= 0 || a->comparison == b->comparison) &&
           a->above != b->above;
}

/* The side of `upper` across which `lower` lies, if they differ in no other; or NULL. */
static side *shared_wall(const cell *upper, const cell *lower, side **opposite)
{
    side *found = NULL;
    int differences = 0;
    HZ_EACH (side, a, upper->sides)
        HZ_EACH (side, b, lower->sides)
            if (are_opposite(a, b)) {
                differences++;
                found = a;
                *opposite = b;
            }
    return differences == 1 && found->surface >= 0 && found->above ? found : NULL;
}

/* Notes the set on which these vanish, and `further` too. */
static void leave_uncovered(splitter *work, hz_exprs constraints, hz_expr further)
{
    constraints.capacity = constraints.count;
    HZ_APPEND(work->arena, constraints, further);
    HZ_EACH (const hz_exprs, known, work->regimes.uncovered)
        if (known->count == constraints.count &&
            !memcmp(known->items, constraints.items, sizeof further * (size_t)known->count))
            return;
    HZ_APPEND(work->arena, work->regimes.uncovered, constraints);
}

static void add_junction(splitter *work, junction found)
{
    if (found.regime.rates)
        HZ_APPEND(work->arena, work->junctions, found);
    else
        leave_uncovered(work, found.regime.constraints, HZ_ZERO);
}

static hz_expr function_of(splitter *work, int surface)
{
    return hz_difference(work->graph, work->surfaces.items[surface]);
}

static bool is_moving(splitter *work, hz_expr expr)
{
    return hz_depends(work->graph, 1, &expr, 0, work->system->n - 1);
}

/* Notes whether the rates jump between two neighbouring cells, and adds the sliding regime if so.
 */
static void join(splitter *work, const cell *upper, const cell *lower)
{
    HZ_SCRATCH(local, work->arena);
    side *below = NULL, *above = shared_wall(upper, lower, &below);
    hz_expr *jump = above && above->may_jump ? HZ_NEW(&local, hz_expr, work->system->n) : NULL;
    if (!jump)
        return;
    const hz_expr comparison = work->surfaces.items[above->surface],
                  surface = function_of(work, above->surface);
    bool jumps = false;
    for (int i = 0; i < work->system->n; i++) {
        jump[i] = hz_sub(work->graph, upper->rates[i], lower->rates[i]);
        jumps = jumps || !hz_vanishes_on_surface(work->system, jump[i], comparison);
    }
    above->jumps |= jumps;
    below->jumps |= jumps;
    if (!jumps || !is_moving(work, surface))
        return;
    junction wall = {{above->surface, above->surface},
                     {lower, upper},
                     hz_slide_on_wall(work->system, surface, lower->rates, upper->rates)};
    if (wall.regime.constraints.count == 1 &&
        hz_vanishes_on_surface(work->system, wall.regime.authority, comparison)) {
        HZ_APPEND(work->arena, wall.regime.constraints,
                  hz_speed_of(work->system, surface, lower->rates));
        wall.regime.rates = NULL;
    }
    above->slides = below->slides = wall.regime.rates && wall.regime.constraints.count == 1;
    add_junction(work, wall);
}

/* Whether the cell can be this quadrant of the corner, beside the earlier ones. */
static bool fits(const junction *corner, int quadrant, const cell *part)
{
    HZ_EACH (const side, own, part->sides) {
        if (is_held(corner, own) &&
            own->above != (quadrant >> (own->surface == corner->surfaces[1]) & 1))
            return false;
        for (int q = 0; q < quadrant && !is_held(corner, own); q++)
            HZ_EACH (const side, other, corner->cells[q]->sides)
                if (are_opposite(own, other))
                    return false;
    }
    return true;
}

static bool jumps_at(const junction *corner, int surface)
{
    for (int q = 0; q < HZ_COUNT(corner->cells) && corner->cells[q]; q++)
        HZ_EACH (const side, own, corner->cells[q]->sides)
            if (own->surface == surface && own->jumps)
                return true;
    return false;
}

/* Tries each cell for this quadrant and the later ones. */
static void find_corners(splitter *work, junction corner, int quadrant)
{
    if (quadrant < HZ_COUNT(corner.cells)) {
        HZ_EACH (const cell, part, work->cells) {
            corner.cells[quadrant] = part;
            if (!work->regimes.unsplit && fits(&corner, quadrant, part))
                find_corners(work, corner, quadrant + 1);
        }
        return;
    }
    const hz_expr h[] = {function_of(work, corner.surfaces[0]),
                         function_of(work, corner.surfaces[1])};
    for (int k = 0; k < 2; k++)
        if (!jumps_at(&corner, corner.surfaces[k]) || !is_moving(work, h[k]))
            return;
    corner.regime =
        hz_slide_in_corner(work->system, h,
                           (const hz_expr *[]){corner.cells[0]->rates, corner.cells[1]->rates,
                                               corner.cells[2]->rates, corner.cells[3]->rates});
    add_junction(work, corner);
    work->regimes.unsplit = work->junctions.count > MAX_REGIMES;
}

static void add_sliding_regime(splitter *work, junction *at)
{
    for (int q = 0; q < HZ_COUNT(at->cells) && at->cells[q]; q++)
        if (!add_sides(work, at->cells[q], at, &at->regime))
            return;
    HZ_APPEND(work->arena, work->regimes, at->regime);
    for (int third = 0; third < work->surfaces.count && at->regime.constraints.count > 1; third++)
        if (third != at->surfaces[0] && third != at->surfaces[1] && jumps_at(at, third))
            leave_uncovered(work, at->regime.constraints, function_of(work, third));
}

static hz_exprs moving_floors(splitter *work)
{
    hz_exprs floors = {0}, moving = {0};
    const int reached = hz_reach(work->graph, work->system->n, work->system->rates);
    for (int i = 0; i < reached; i++)
        if (work->graph->nodes[work->graph->order[i]].op == HZ_OP_FLOOR)
            HZ_APPEND(work->arena, floors, work->graph->order[i]);
    HZ_EACH (const hz_expr, floor, floors)
        if (is_moving(work, *floor))
            HZ_APPEND(work->arena, moving, *floor);
    return moving;
}

/* Floors stay in the rates of a cell, which gains a margin for each, and a regime for its steps. */
static void add_cell(splitter *work, const cell *part, hz_exprs floors)
{
    hz_regime regime = {.rates = part->rates, .condition = HZ_ONE};
    HZ_EACH (const hz_expr, floor, floors)
        hz_bound_regime(work->system, &regime, HZ_ONE, hz_step_margin(work->system, *floor), true);
    if (add_sides(work, part, NULL, &regime))
        HZ_APPEND(work->arena, work->regimes, regime);
    HZ_EACH (const hz_expr, floor, floors) {
        regime = hz_slide_on_step(work->system, part->rates, *floor);
        if (regime.rates && work->regimes.count < MAX_REGIMES &&
            add_sides(work, part, NULL, &regime))
            HZ_APPEND(work->arena, work->regimes, regime);
    }
}

hz_regimes hz_find_regimes(hz_system *system)
{
    splitter work = {.system = system, .graph = &system->graph, .arena = &system->arena};
    if (!split(&work, (cell){.rates = system->rates})) {
        work.regimes.unsplit = true;
        HZ_APPEND(work.arena, work.regimes,
                  ((hz_regime){.rates = system->rates, .condition = HZ_ONE}));
        return work.regimes;
    }
    HZ_EACH (const cell, upper, work.cells)
        HZ_EACH (const cell, lower, work.cells)
            join(&work, upper, lower);
    for (int a = 0;
         a < work.surfaces.count && work.junctions.count + work.regimes.uncovered.count > 0; a++)
        for (int b = 0; b < a; b++)
            find_corners(&work, (junction){.surfaces = {b, a}}, 0);
    const hz_exprs floors = moving_floors(&work);
    work.regimes.unsplit |= floors.count > 0;
    HZ_EACH (const cell, part, work.cells)
        add_cell(&work, part, floors);
    HZ_EACH (junction, at, work.junctions)
        add_sliding_regime(&work, at);

    return work.regimes;
}
