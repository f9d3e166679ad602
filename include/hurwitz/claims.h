/* A verdict on each claim and erratum of a case. */
#ifndef HURWITZ_CLAIMS_H
#define HURWITZ_CLAIMS_H

#include <hurwitz/model.h>

#include <stdbool.h>

typedef struct hz_claims hz_claims;

typedef enum {
    HZ_PROVED = 0,
    HZ_HOLDS = 1, /* at every sample, but it is not proved everywhere */
    HZ_REFUTED = 2,
    HZ_VACUOUS = 3, /* the hypothesis was never met */
    HZ_UNDECIDED = 4
} hz_verdict;

/* Checks those of one name, or all if that is NULL. `samples` is 0 for the program's default.
 * `threads` is 0 for all cores; the result does not depend on it. The model must outlive the
 * result. On failure *result is NULL. */
HZ_PUBLIC hz_status hz_claims_check(const hz_model *model, const char *name, int samples,
                                    int threads, hz_claims **result, hz_error *error);
HZ_PUBLIC void hz_claims_free(hz_claims *claims);

HZ_PUBLIC int hz_claims_count(const hz_claims *claims);

/* Below, an index out of range gives NULL, HZ_UNDECIDED, false or NaN. */
HZ_PUBLIC const char *hz_claims_name(const hz_claims *claims, int index);
HZ_PUBLIC hz_verdict hz_claims_verdict(const hz_claims *claims, int index);

/* True for a claim that is proved or holds, and for an erratum that is refuted. */
HZ_PUBLIC bool hz_claims_as_stated(const hz_claims *claims, int index);

/* How it was proved, or why it was not. NULL if it is refuted. */
HZ_PUBLIC const char *hz_claims_reason(const hz_claims *claims, int index);

/* A claim that holds may be proved except where one of these equalities does, for k = 0, 1, ...
 * until NULL. */
HZ_PUBLIC const char *hz_claims_exception(const hz_claims *claims, int index, int k);

/* The value of a bound name at which the claim fails. NaN if it is not refuted, or fails only at
 * numbers that no double equals. */
HZ_PUBLIC double hz_claims_counterexample(const hz_claims *claims, int index, const char *name);

#endif
