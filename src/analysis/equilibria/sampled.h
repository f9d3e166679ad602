/* The search in a forced model or one with space, which cannot be exhaustive.
 *
 * On each face, Newton starts from the equilibria of the model frozen at a few times or places.
 * If nothing stable turns up, the unstable states are nudged and left to relax. */
#ifndef HZ_ANALYSIS_SAMPLED_H
#define HZ_ANALYSIS_SAMPLED_H

#include "analysis/equilibria/search.h"

/* The same model with no space and no period: time and place are parameters of it. */
struct hz_frozen {
    hz_model model;
    hz_system system;
    hz_search search;
    hz_tape parameters; /* its own, from the outer system's */
};

hz_status hz_sampled_plan(hz_search *search);
void hz_sampled_free(hz_search *search);

/* Not yet sorted. */
hz_equilibrium_set hz_sampled_run(const hz_search *search, const double *parameters,
                                  hz_effort effort, hz_arena *arena);
void hz_sampled_describe(const hz_search *search, hz_arena *arena, hz_equilibrium *equilibrium);

#endif
