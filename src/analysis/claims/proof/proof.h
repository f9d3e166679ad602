/* Proofs of claims. None rests on a sample, a rounded number, or an incomplete search. */
#ifndef HZ_ANALYSIS_PROOF_H
#define HZ_ANALYSIS_PROOF_H

#include "analysis/claims/lemmas/lemmas.h"

typedef struct {
    bool proved;
    const char *reason;    /* how, or why not */
    hz_strings steps;      /* if asked for; indented by depth */
    int lemma_steps;       /* the first so many are those of lemmas, and the rest are cases */
    double *suspect;       /* values at which exact algebra finds the claim false, or NULL */
    const char **exact;    /* those values, as fractions */
    bool refutes;          /* and they do not lie on a mere exception */
    bool met;              /* the hypothesis holds in some case */
    hz_strings exceptions; /* if any, it is proved wherever none of these equalities holds */
} hz_proof;

hz_proof hz_prove(hz_claim *claim, bool verbose);

/* Its main part (splitting.c), for the claim itself if `reduction` is NULL. */
hz_proof hz_prove_by_cases(hz_claim *claim, const hz_reduction *reduction, bool verbose);

/* By interval branch and bound, for ranges with constant ends (boxes.c). Returns the number of
 * boxes, or 0 if it fails. */
int hz_prove_by_boxes(hz_claim *claim);

/* Looks for a counterexample by halving the boxes that intervals cannot clear (boxes.c). It finds
 * a pocket too small for any sample. Returns the values, or NULL. */
double *hz_refute_by_boxes(hz_claim *claim);

#endif
