/* The search for a counterexample: a low-discrepancy sample, walks to the boundary of every
 * comparison, and a local descent of the smallest margins. It is seeded, and its tasks are merged
 * in order, so the result does not depend on the threads. */
#ifndef HZ_ANALYSIS_FALSIFY_H
#define HZ_ANALYSIS_FALSIFY_H

#include "analysis/claims/pool.h"
#include "analysis/claims/trial.h"

typedef struct {
    long samples;           /* of the sample, those that met the hypothesis and were clear */
    long close;             /* of the sample, those too close to call */
    long probes;            /* further points that passed, near boundaries */
    long unconfirmed;       /* apparent failures that a thorough search could not confirm */
    double *counterexample; /* the varying names' values, or NULL */
} hz_sampling;

/* Stops at the first counterexample, and shortens its digits. */
hz_sampling hz_falsify(const hz_claim *claim, int samples, hz_pool *pool, hz_arena *arena);

/* Whether one of the sample's first few points is a counterexample. */
bool hz_fails_at_once(const hz_claim *claim);

/* One value after another takes the fewest digits at which the claim still fails. */
void hz_shorten_counterexample(const hz_claim *claim, double *values);

#endif
