/* The values of a claim's terms, from a set of equilibria and a long run. */
#ifndef HZ_ANALYSIS_TERMS_H
#define HZ_ANALYSIS_TERMS_H

#include "analysis/claims/claim.h"

typedef struct {
    const hz_claim *claim;
    hz_arena *arena;
    const hz_interval *box; /* of the parameters, if they are one point; or NULL */
    hz_equilibrium_set set;
    hz_omega_limit limit;
    const double *start; /* of that run, unless it is the claim's own */
    bool complete;       /* the set may be taken to list every equilibrium */
    bool enclosed;       /* the set is that of a whole box, and has no eigenvalues */
} hz_evidence;

/* For a truth: [1, 1], [-1, -1] or [-1, 1]. */
hz_interval hz_term_value(hz_evidence *evidence, const hz_term *term);

/* A number to guide a search: for a truth, how firmly it holds. */
double hz_term_guide(hz_evidence *evidence, const hz_term *term, hz_interval value);

#endif
