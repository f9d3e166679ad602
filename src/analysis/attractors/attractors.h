/* The attractors at one value of the parameters, as far as runs from many starts show them. */
#ifndef HZ_ANALYSIS_ATTRACTORS_H
#define HZ_ANALYSIS_ATTRACTORS_H

#include "analysis/attractors/attractor.h"

typedef struct {
    int starts; /* that are spread over the domain; with 0, no start at all is followed */
    int steps; /* of a run that measures exponents; with 0, one that is not soon at rest or periodic
                  is left unknown */
    bool patient; /* a run that shows nothing in those steps is given many more */
} hz_attractor_effort;

typedef struct {
    const hz_dynamics *dynamics;
    hz_arena *arena;
    hz_attractor_effort effort;
    hz_equilibrium_set equilibria;
    double *origin;     /* `init`, with the parameters */
    double *low, *high; /* by state: the box of the starts */
    double *scales;     /* its widths */
    HZ_LIST(hz_attractor) list;
    HZ_LIST(hz_orbit) orbits; /* of the cycles that runs have found; only if effort.steps is 0 */
    int starts;
    double reach; /* how many times as far out further starts have been followed */
    int failures; /* the tries that have come to nothing */
} hz_attractors;

/* Refuses a model with space, or with too many states. */
hz_status hz_require_attractors(const hz_model *model, hz_error *error);

/* The stable equilibria, and what is reached from `init`, from the spread starts and from beside
 * the other equilibria. All of it lives in the arena. */
hz_attractors hz_find_attractors(const hz_dynamics *dynamics, const double *parameters,
                                 hz_attractor_effort effort, hz_arena *arena);

/* One of a few starts, in the domain and beyond the equilibria, whose solution blows up; or NULL.
 */
const double *hz_exploding_start(const hz_dynamics *dynamics, hz_equilibrium_set equilibria,
                                 const double *parameters, hz_arena *arena);

/* Follows one more start, of which only the states are read. It is not counted in the shares.
 * Returns the number of its attractor, or -1 if memory runs out. */
int hz_add_start(hz_attractors *self, const double *start);

/* The same, without adding to the list; -1 for what is not on it. Threads may call it at once. */
int hz_attractor_of(const hz_attractors *self, const double *start);

/* By kind, and then by place. */
void hz_sort_attractors(hz_attractors *self);

/* In starts.c: sets the box, and lists the starts. */
typedef HZ_LIST(double *) hz_starts;
hz_starts hz_spread_starts(hz_attractors *self);

/* One of a sequence of starts that lie `factor` times as far out as the box. False outside the
 * domain. */
bool hz_far_start(const hz_attractors *self, int number, double factor, double *point);

/* Moves the point a little, or a run would keep any symmetry that it has, and stay on a repeller.
 */
void hz_nudge_start(const hz_attractors *self, double *point);

/* Lifts the point off the faces and onto the level of the conserved totals. False if it is then
 * outside the domain. */
bool hz_admit_start(const hz_attractors *self, double *point);

#endif
