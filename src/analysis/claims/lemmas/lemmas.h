/* Lemmas that need no closed form, with which a claim is reduced to a plainer one. */
#ifndef HZ_ANALYSIS_LEMMAS_H
#define HZ_ANALYSIS_LEMMAS_H

#include "analysis/claims/claim.h"

/* If the new hypothesis implies the new conclusion, the claim holds. */
typedef struct {
    hz_expr hypothesis, conclusion;
    hz_strings methods;   /* a few words for each lemma that was used */
    hz_strings steps;     /* if asked for */
    const char *obstacle; /* where the first that failed stuck, or NULL */
} hz_reduction;

hz_reduction hz_reduce_claim(hz_claim *claim, bool verbose);

#endif
