/* What families of both kinds share: the queue of their births, the limits of work, and the reading
 * of their members. */
#ifndef HZ_ANALYSIS_LINEAGE_H
#define HZ_ANALYSIS_LINEAGE_H

#include "analysis/bifurcation/cycles/family.h"

typedef struct {
    hz_bifurcation origin;
    const char *name;
    int doublings;
    double p, period;
    const double *means; /* of the states on its first cycle, which tell mirror images apart */
    bool stable;         /* no other direction is unstable where it is born */
    int member;          /* of the parent, at which it is born */
    bool minor;          /* it is unlikely to hold a stable cycle that a diagram could show */
    void *start;         /* the follower's own */
    bool used;           /* a family has started or ended here */
    bool tentative;      /* it stands only if the turn in hand proves to be a branch point */
} hz_birth;

typedef struct hz_lineage {
    hz_explorer *explorer;
    hz_diagram *diagram;
    hz_arena *arena;
    hz_family_request request;
    HZ_LIST(hz_birth) births;
    hz_families families;
    long spent; /* work, in intervals of collocation or steps of integration */

    hz_family family; /* the one being followed */
    long work;        /* on that, less a discount for its stable part */
    long wild_work;   /* on its very unstable part */
    int first_birth;  /* of its own offspring */
    int clear;        /* its last member whose stability is plain, or -1 */
    int turn;         /* its member at a turn that no multiplier marks, or -1 */
    bool turn_waits;  /* it is not yet listed as a fold */
    int crossings;    /* of real multipliers, since the clear member */
    bool has_left;    /* the neighbourhood of its birth */
} hz_lineage;

hz_lineage hz_lineage_new(hz_explorer *explorer, hz_diagram *diagram, hz_family_request request);

/* Opens the next family and returns its start, or NULL. Those born stable come first. */
void *hz_begin_family(hz_lineage *line);

/* A gap names the births that were left when the work ran out. */
hz_families hz_close_lineage(hz_lineage *line);

/* Closes it with the end that it has, and adds it to the list. */
void hz_end_family(hz_lineage *line);

/* Ends the family if it has had its share. */
void hz_charge_work(hz_lineage *line, long work);

bool hz_work_is_running_out(const hz_lineage *line);

typedef enum {
    HZ_NO_EVENT,
    HZ_AT_ONE, /* a multiplier passes 1 where the parameter does not turn */
    HZ_TURNS_AT_ONE,
    HZ_BARE_TURN, /* the parameter turns where none passes it */
    HZ_AT_MINUS_ONE,
    HZ_AT_CIRCLE
} hz_cycle_event;

/* What it means that a multiplier with this logarithm crosses the unit circle at the waypoint. */
hz_cycle_event hz_multiplier_event(hz_eigenvalue logarithm, const hz_curve_problem *problem,
                                   const hz_waypoint *waypoint);

/* Adds the member and its special point, and may end the family. True if other families are born
 * there. */
bool hz_add_member(hz_lineage *line, hz_member member, hz_cycle_event event, bool turns);

/* A birth at the last member. Its origin, period and `tentative` follow from the event. */
void hz_add_birth(hz_lineage *line, hz_cycle_event event, const double *means, void *start);

/* Adds the special point at the last member; true if it was new. */
bool hz_add_family_point(hz_lineage *line, hz_bifurcation type, const char *kind);

/* The family has reached another birthplace, which must not start it again. */
void hz_retire_birth(hz_lineage *line, hz_bifurcation origin);

/* Likewise where simulation found a doubled family before its parent. */
void hz_retire_reached_doublings(hz_lineage *line);

/* A point of the orbit, with the means in place of the states. NULL if memory runs out. */
double *hz_mean_point(hz_arena *arena, const hz_orbit *orbit);

static inline hz_member *hz_last_member(const hz_lineage *line)
{
    return &line->family.members.items[line->family.members.count - 1];
}

#endif
