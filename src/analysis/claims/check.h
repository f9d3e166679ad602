/* The verdicts on a case's claims. */
#ifndef HZ_ANALYSIS_CHECK_H
#define HZ_ANALYSIS_CHECK_H

#include "analysis/claims/hunt.h"
#include "analysis/claims/proof/proof.h"

typedef enum { HZ_PROVED, HZ_HOLDS, HZ_REFUTED, HZ_VACUOUS, HZ_UNDECIDED } hz_verdict;

typedef struct {
    int samples; /* 0 for the default: 10,000, or 200 where each point needs a simulation */
    bool verbose, must_prove;
    hz_crew crew;
} hz_check_request;

typedef struct {
    hz_claim claim;
    hz_verdict verdict;
    bool as_stated; /* a claim that stands, or an erratum that falls */
    hz_bag bag;
    hz_proof proof;
    hz_trial witness;  /* what was found at the counterexample */
    bool only_exactly; /* the counterexample is proof.exact, and its rounded values are none */
} hz_ruling;

typedef HZ_LIST(hz_ruling *) hz_rulings;

/* Compiles the model's claims, those of one name unless that is NULL, and appends them. So every
 * mistake is found before any long work. Free the rulings whatever the status. */
hz_status hz_add_rulings(hz_arena *arena, const hz_model *model, const char *only,
                         hz_rulings *rulings, hz_error *error);
hz_status hz_rule(hz_ruling *ruling, const hz_check_request *request);
void hz_rulings_free(hz_rulings rulings);

const char *hz_verdict_name(hz_verdict verdict);

#endif
