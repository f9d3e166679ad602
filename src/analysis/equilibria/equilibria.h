/* The result of the `equilibria` command. */
#ifndef HZ_ANALYSIS_EQUILIBRIA_H
#define HZ_ANALYSIS_EQUILIBRIA_H

#include "analysis/equilibria/dispersion.h"
#include "analysis/equilibria/search.h"

/* Some of the case's definitions. */
typedef struct {
    hz_strings names;
    hz_tape values;
} hz_definitions;

struct hz_equilibria {
    hz_system system;
    hz_search search;
    hz_equilibrium_set set;
    hz_definitions fixed;       /* those of the parameters alone */
    hz_definitions local;       /* the others; none where there is space */
    hz_dispersion *dispersions; /* by equilibrium, where there is space */
    double *reproduction;       /* by equilibrium, NaN where it has none; or NULL */
};

/* Sets `reproduction`, for a model that has next-generation matrices. */
hz_status hz_add_reproduction_numbers(hz_equilibria *found);

/* What a reader must know about how far a search with this completeness can be trusted. */
const char *hz_completeness_note(const hz_search *search, hz_completeness completeness,
                                 hz_arena *arena);

#endif
