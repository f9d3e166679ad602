/* Proofs of claims. None rests on a sample, a rounded number, or an incomplete list of equilibria.
 */
#ifndef HZ_ANALYSIS_PROOF_H
#define HZ_ANALYSIS_PROOF_H

#include "analysis/claims/claim.h"

typedef struct {
    bool proved;
    const char *reason; /* how, or why not */
    hz_strings steps;   /* if asked for; indented by depth */
    double *suspect;    /* values at which exact algebra finds the claim false, or NULL */
} hz_proof;

hz_proof hz_prove(hz_claim *claim, bool verbose);

/* By interval branch and bound, for ranges with constant ends (boxes.c). Returns the number of
 * boxes, or 0 if it fails. */
int hz_prove_by_boxes(const hz_claim *claim);

#endif
