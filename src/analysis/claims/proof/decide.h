/* The exact truth of a claim's formulas, for all values of the symbols of one case at once. */
#ifndef HZ_ANALYSIS_DECIDE_H
#define HZ_ANALYSIS_DECIDE_H

#include "analysis/claims/claim.h"
#include "analysis/exact/symbolic.h"

/* A value or a truth. Where it is not known, the sign of `blocker` would help, unless NULL. */
typedef struct {
    bool known;
    hz_ratio value; /* a truth is 0 or 1 */
    hz_poly blocker;
    int index;     /* above 1, it is that root of a value that is not negative, */
    bool negative; /* or the negative of that */
} hz_exact;

typedef struct hz_judge hz_judge;

/* Where formulas are evaluated: at the bound states, or at an equilibrium. */
typedef struct {
    hz_judge *judge;
    const hz_ratio *states;
    hz_poly radicand;
    hz_exact *memo; /* by node */
    int memo_size;
} hz_site;

struct hz_judge {
    hz_claim *claim;
    const hz_symbolic *setting;
    hz_solutions **solutions; /* by piece, when first needed */
    hz_strings *reasons;      /* unless NULL, collects the signs that were used */
    const char *obstacle;     /* what no splitting into cases can mend */
    bool everywhere;          /* and it would stand in any other case too */
};

hz_site hz_site_at(hz_judge *judge, const hz_ratio *states, hz_poly radicand);
hz_exact hz_decide(hz_site *site, hz_expr expr);
hz_signs hz_decide_signs(hz_site *site, hz_expr expr, const char *what);

hz_exact hz_exact_truth(const hz_judge *judge, bool truth);
hz_exact hz_exact_and(const hz_judge *judge, hz_exact a, hz_exact b);
hz_exact hz_exact_not(const hz_judge *judge, hz_exact a);

/* The truth of "the sign is among `wanted`". */
hz_exact hz_exact_among(const hz_judge *judge, hz_signs signs, int wanted);

static inline bool hz_is_true(hz_exact a)
{
    return a.known && !hz_poly_is_zero(a.value.top);
}

static inline bool hz_is_false(hz_exact a)
{
    return a.known && hz_poly_is_zero(a.value.top);
}

static inline hz_exact hz_exactly(hz_ratio value)
{
    return (hz_exact){.known = true, .value = value};
}

hz_exact hz_stuck(hz_judge *judge, const char *obstacle);

/* Roots and rational powers (radicals.c). */
hz_exact hz_exact_power(hz_site *site, hz_exact a, long numerator, long denominator);
hz_exact hz_exact_operate(hz_site *site, hz_op op, hz_exact a, hz_exact b);
hz_signs hz_exact_signs(hz_site *site, hz_exact a);

/* The signs of b - a. */
hz_signs hz_exact_compare(hz_site *site, hz_exact a, hz_exact b);

/* At an equilibrium (thresholds.c): the reproduction number, and the signs of c less it. */
hz_exact hz_decide_reproduction(hz_site *site, hz_generations blocks);
hz_signs hz_decide_threshold(hz_site *site, hz_generations blocks, hz_ratio c);

/* The signs of c less a reproduction number. */
hz_signs hz_decide_term_below(hz_site *site, const hz_term *term, hz_ratio c);

/* Terms about equilibria (theorems.c). A coordinate with a square root sets the site's radicand. */
hz_exact hz_decide_term(hz_site *site, const hz_term *term);

#endif
