/* The result of the `equilibria` command. */
#ifndef HZ_ANALYSIS_EQUILIBRIA_H
#define HZ_ANALYSIS_EQUILIBRIA_H

#include "analysis/equilibria/dispersion.h"
#include "analysis/equilibria/search.h"

struct hz_equilibria {
    hz_system system;
    hz_search search;
    hz_equilibrium_set set;
    hz_strings defined;         /* the case's definitions; none where there is space */
    hz_tape definitions;        /* their values */
    hz_dispersion *dispersions; /* by equilibrium, where there is space */
};

/* What a reader must know about how far a search with this completeness can be trusted. */
const char *hz_completeness_note(const hz_search *search, hz_completeness completeness,
                                 hz_arena *arena);

#endif
