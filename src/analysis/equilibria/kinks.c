#include "analysis/equilibria/kinks.h"

/* What the sides of one point show. */
typedef struct {
    int sides;                  /* smooth ones that are at rest there */
    int verdicts;               /* a bit for each hz_stability among them */
    int slides, slide_verdicts; /* likewise for the sliding ones */
    bool jump;
    bool drawn_in, driven_off; /* by a side that is not at rest */
} side_verdicts;

static bool coincide(const hz_search *search, const hz_equilibrium *a, const hz_equilibrium *b)
{
    return a->on_kink && b->on_kink && hz_boxes_meet(search->system->n, a->box, b->box);
}

static void hear(side_verdicts *heard, const hz_equilibrium *side)
{
    heard->jump |= side->on_jump;
    heard->slides += side->sliding;
    heard->slide_verdicts |= side->sliding ? 1 << side->stability : 0;
    heard->drawn_in |= side->attraction < 0;
    heard->driven_off |= side->attraction > 0;
    heard->sides += !side->sliding;
    heard->verdicts |= side->sliding ? 0 : 1 << side->stability;
}

/* On a line each side speaks for itself. So do two sides of a mere kink in the plane; but in more
 * dimensions, or across a jump, stable sides can make an unstable whole. */
static bool sides_decide(int n, side_verdicts heard)
{
    const bool stable = heard.verdicts == 1 << HZ_STABLE && !heard.driven_off,
               unstable = heard.verdicts == 1 << HZ_UNSTABLE && !heard.drawn_in;
    /* With a kink across the surface, the motion along it must be on a line. */
    if (heard.sides == 0)
        return heard.slides < 2 || (n == 2 && (heard.slide_verdicts == 1 << HZ_STABLE ||
                                               heard.slide_verdicts == 1 << HZ_UNSTABLE));
    if (heard.sides == 1 && !heard.jump)
        return true;
    if (n == 1)
        return (stable || unstable) && heard.sides + heard.slides > 1;
    return heard.jump ? unstable && heard.driven_off
                      : n == 2 && heard.sides == 2 && (stable || unstable);
}

void hz_merge_sides(const hz_search *search, hz_equilibrium_set *set, hz_equilibrium_list beyond)
{
    hz_equilibrium *items = set->list.items;
    int kept = 0;
    for (int i = 0; i < set->list.count; i++) {
        side_verdicts heard = {0};
        int place = 0;
        while (place < kept && !coincide(search, &items[place], &items[i]))
            place++;
        for (int j = i; j < set->list.count && items[i].on_kink; j++)
            if (coincide(search, &items[j], &items[i]))
                hear(&heard, &items[j]);
        HZ_EACH (const hz_equilibrium, other, beyond)
            if (coincide(search, other, &items[i]))
                hear(&heard, other);
        items[i].one_sided =
            search->kind->ordinary ? !sides_decide(search->system->n, heard) : items[i].on_kink;
        items[i].stability = items[i].one_sided ? HZ_MARGINAL : items[i].stability;
        if (items[i].one_sided)
            items[i].eigenvalues = NULL; /* it is to be described as such */
        if (place == kept)
            items[kept++] = items[i];
        else if (items[i].dimension > items[place].dimension)
            items[place] = items[i];
    }
    set->list.count = kept;
}

/* On a surface, the enclosure of the rates holds both sides' and all that lies between. */
static bool may_rest_on(const hz_search *search, const hz_tape *set, const hz_interval *box,
                        hz_arena *arena)
{
    const hz_system *system = search->system;
    HZ_SCRATCH(local, arena);
    hz_interval *where = HZ_COPY(&local, box, system->inputs),
                *rates = HZ_NEW(&local, hz_interval, system->n),
                *zeros = HZ_NEW(&local, hz_interval, set->outputs),
                *work = HZ_NEW(&local, hz_interval, set->length);
    if (local.failed)
        return false;
    for (int i = 0; i < system->n; i++)
        where[i] = (hz_interval){system->nonnegative[i] ? 0 : -INFINITY, INFINITY};
    for (int pass = 0; pass < set->outputs; pass++)
        if (!hz_contract(set, zeros, where, work))
            return false;
    for (int i = 0; i < system->n; i++)
        where[i] =
            (hz_interval){nextafter(where[i].lo, -INFINITY), nextafter(where[i].hi, INFINITY)};
    hz_run_intervals(&search->rates, where, rates);
    for (int i = 0; i < system->n; i++)
        if (hz_sign(rates[i]))
            return false;
    return true;
}

bool hz_may_rest_uncovered(const hz_search *search, const hz_interval *box, hz_arena *arena)
{
    HZ_EACH (const hz_tape, set, search->uncovered)
        if (may_rest_on(search, set, box, arena))
            return true;
    return false;
}

bool hz_may_vanish(const hz_tape *functions, const hz_interval *box, hz_arena *arena)
{
    HZ_SCRATCH(local, arena);
    hz_interval *values =
        functions->outputs > 0 ? HZ_NEW(&local, hz_interval, functions->outputs) : NULL;
    if (!values)
        return false;
    hz_run_intervals(functions, box, values);
    for (int k = 0; k < functions->outputs; k++)
        if (values[k].lo <= 0 && values[k].hi >= 0)
            return true;
    return false;
}
