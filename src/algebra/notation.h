/* Rational functions as factored formulas of the case language. */
#ifndef HZ_ALGEBRA_NOTATION_H
#define HZ_ALGEBRA_NOTATION_H

#include "algebra/signs.h"
#include "lang/compose.h"

/* NULL if the formula is too long to be of use. `radicand` may be NULL. */
hz_tree hz_ratio_tree(hz_arena *arena, const hz_assumptions *given, hz_ratio a, hz_poly radicand);

/* For the steps of a proof; it costs the ring no work, so that a verbose proof gets as far as a
 * silent one. If `brief`, a long sum of positive terms is only described. */
const char *hz_ratio_text(hz_arena *arena, const hz_assumptions *given, hz_ratio a,
                          hz_poly radicand, bool brief);

/* For a writer with its own way of setting sums. */
typedef struct hz_scribe {
    hz_arena *arena;
    const hz_assumptions *given;
    hz_poly radicand;
    const hz_tree *symbols; /* by generator; if it or its entry is NULL, the name serves */
    int first;              /* the generator that comes first in a product */
    int longest;            /* a longer sum of positive terms is only described */
    hz_tree (*sum)(const struct hz_scribe *write, hz_poly a);
    int (*sign)(void *context, hz_poly a); /* 1, -1 or 0 for a factor; or NULL */
    void *context;
} hz_scribe;

void hz_add_plain_terms(const hz_scribe *write, hz_poly a, hz_summands *terms);
hz_summand hz_factored(const hz_scribe *write, hz_poly a);
hz_tree hz_quotient_tree(const hz_scribe *write, hz_ratio a);

#endif
