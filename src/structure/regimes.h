/* The smooth regimes of a system with kinks and jumps: one for each choice of sides, and one for
 * each set on which jumps can hold the flow (sliding.h). */
#ifndef HZ_STRUCTURE_REGIMES_H
#define HZ_STRUCTURE_REGIMES_H

#include "model/system.h"

typedef struct {
    hz_expr *rates;    /* with every min, max, abs and if decided */
    hz_expr condition; /* where those decisions are the right ones */
    hz_exprs margins;  /* one for each kink: zero on it, positive inside the regime */
    hz_ints jumps;     /* by margin: the rates may be discontinuous there */

    /* Only for a regime that slides. */
    hz_exprs constraints; /* the functions that are held at zero */
    hz_expr authority;    /* of the jumps over those; the regime means nothing where it is zero */
    hz_expr attraction;   /* negative if the flow nearby is drawn to that set, positive if not */
} hz_regime;

typedef struct {
    hz_regime *items;
    int count, capacity;
    HZ_LIST(hz_exprs) uncovered; /* no regime holds the rest points where all of one list vanish */
    bool unsplit;                /* some jump is in a floor, or there are too many regimes */
} hz_regimes;

/* With too many regimes there is just one, which keeps its kinks. */
hz_regimes hz_find_regimes(hz_system *system);

/* Confines the regime to where the condition holds, and so its margin is positive. */
static inline void hz_bound_regime(hz_system *system, hz_regime *regime, hz_expr condition,
                                   hz_expr margin, bool jumps)
{
    regime->condition = hz_binary(&system->graph, HZ_OP_AND, regime->condition, condition);
    HZ_APPEND(&system->arena, regime->margins, margin);
    HZ_APPEND(&system->arena, regime->jumps, jumps);
}

static inline bool hz_slides(const hz_regime *regime)
{
    return regime->constraints.count > 0;
}

#endif
