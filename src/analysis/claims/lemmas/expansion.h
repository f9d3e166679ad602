/* Formulas of the states, multiplied out into terms.
 *
 * A term is a coefficient that holds no state, times whole powers of letters. The letters are the
 * states, and then whatever else holds one: a factor of a denominator, or an atom. A function that
 * fails exhausts the ring. */
#ifndef HZ_ANALYSIS_EXPANSION_H
#define HZ_ANALYSIS_EXPANSION_H

#include "analysis/claims/lemmas/theory.h"

typedef struct {
    int of[HZ_MAX_LETTERS];
} hz_powers;

typedef struct {
    hz_ratio coefficient;
    hz_powers powers;
} hz_monomial;

/* No two terms have the same powers. */
typedef HZ_LIST(hz_monomial) hz_expansion;

hz_expansion hz_expand(hz_theory *self, hz_expr expr);
hz_expansion hz_expand_ratio(hz_theory *self, hz_ratio value);

/* a + scale b */
hz_expansion hz_expansion_sum(hz_theory *self, hz_expansion a, hz_ratio scale, hz_expansion b);
hz_expansion hz_expansion_product(hz_theory *self, hz_expansion a, hz_expansion b);

/* Zero if there is no such term. */
hz_ratio hz_coefficient_of(hz_theory *self, hz_expansion a, const hz_powers *powers);

hz_ratio hz_letters_product(hz_theory *self, const hz_powers *powers);
hz_ratio hz_collapse(hz_theory *self, hz_expansion a);

static inline bool hz_same_powers(const hz_powers *a, const hz_powers *b)
{
    return !memcmp(a, b, sizeof *a);
}

hz_powers hz_powers_product(hz_powers a, const hz_powers *b);

/* The letter, if this is a power of one; or -1. */
int hz_single_letter(const hz_powers *powers);

#endif
