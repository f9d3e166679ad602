/* A claim at one point. */
#ifndef HZ_ANALYSIS_TRIAL_H
#define HZ_ANALYSIS_TRIAL_H

#include "analysis/claims/terms.h"

typedef enum { HZ_NOT_MET, HZ_PASSED, HZ_FAILED, HZ_TOO_CLOSE, HZ_UNCONFIRMED } hz_outcome;

typedef struct {
    hz_outcome outcome;
    uint64_t known, truths; /* a bit for each comparison */
    double margins[2];      /* of the hypothesis and the conclusion */
    hz_evidence evidence;
    hz_interval *box; /* of all the claim's inputs */
} hz_trial;

enum {
    HZ_GUIDED = 1,  /* the margins must follow the eigenvalues too */
    HZ_PERSIST = 2, /* a point too close to call is tried again with full effort */
    HZ_SEEK = 4,    /* roots that are given do not spare the search for others */
    HZ_WAIT = 8     /* a run that has not settled is tried again at full length */
};

/* A failure counts only after a thorough search has confirmed it; otherwise it is unconfirmed. */
hz_trial hz_try_claim(const hz_claim *claim, const double *values, int manner, hz_arena *arena);

/* The same from these roots, and those that elimination gives. Whatever else comes of that
 * than a pass, or a hypothesis that fails, is left to hz_try_claim. */
hz_trial hz_try_claim_with(const hz_claim *claim, const double *values, hz_known_roots roots,
                           int manner, hz_arena *arena);

/* False if the values rule out the hypothesis, whatever the terms. */
bool hz_may_meet_hypothesis(const hz_claim *claim, const double *values);

/* Sets claim->common and claim->orbits, if the points are only starts of one forced model. */
void hz_search_once_for_all(hz_claim *claim);

/* Sets the states to their bound values, and every term to "unknown". */
void hz_open_box(const hz_claim *claim, hz_interval *box);

hz_outcome hz_outcome_of(hz_interval hypothesis, hz_interval conclusion);

#endif
