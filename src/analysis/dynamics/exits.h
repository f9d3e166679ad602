/* A search for points of the domain's edge at which the flow leaves it. */
#ifndef HZ_ANALYSIS_EXITS_H
#define HZ_ANALYSIS_EXITS_H

#include "model/system.h"

typedef struct {
    HZ_LIST(hz_tape) edges; /* the rate of its margin, and whether the point is in the domain */
    bool partial;           /* some edge cannot be solved for a state */
} hz_exits;

hz_exits hz_plan_exits(hz_system *system);

/* Whether no solution leaves: false if intervals show an exit, and true if no sample does. `box`
 * has the parameters. */
hz_interval hz_seems_invariant(const hz_system *system, const hz_exits *exits,
                               const hz_interval *box);

#endif
