/* The verdicts on a case's claims. */
#ifndef HZ_ANALYSIS_CHECK_H
#define HZ_ANALYSIS_CHECK_H

#include "analysis/claims/falsify.h"
#include "analysis/claims/proof/proof.h"

#include <hurwitz/claims.h>

typedef struct {
    int samples; /* 0 for the default, which is smaller for a costly claim and for a proved one */
    bool verbose, must_prove;
    hz_parallel parallel;
    bool only_proof; /* a claim that needs runs and is not proved is left undecided */
} hz_check_request;

typedef struct {
    hz_claim claim;
    hz_verdict verdict;
    bool as_stated; /* a claim that stands, or an erratum that falls */
    hz_sampling sampling;
    hz_proof proof;
    hz_trial witness;  /* what was found at the counterexample */
    bool only_exactly; /* the counterexample is proof.exact, and its rounded values are none */
} hz_claim_result;

typedef HZ_LIST(hz_claim_result *) hz_claim_results;

/* Compiles the model's claims, those of one name unless that is NULL, and appends them. So every
 * mistake is found before any long work. Free the results whatever the status. */
hz_status hz_compile_claims(hz_arena *arena, const hz_model *model, const char *only,
                            hz_claim_results *results, hz_error *error);

/* Checks several at once. `announce` hears of each in order, as soon as it can, from one thread at
 * a time. It stops at the first failure, and where `announce` returns false. */
hz_status hz_check_claims(hz_claim_results results, const hz_check_request *request,
                          bool (*announce)(void *context, int index), void *context);

void hz_claim_results_free(hz_claim_results results);

const char *hz_verdict_name(hz_verdict verdict);

#endif
