/* The gcds and factorisations made so far, for rings that meet the same polynomials again and
 * again, as the cases of a proof do. A ring pays the same with or without, so no result depends on
 * it. */
#ifndef HZ_ALGEBRA_MEMO_H
#define HZ_ALGEBRA_MEMO_H

#include "algebra/factor.h"

/* It starts as zeros but for the arena's owner, and serves rings of one number of generators. */
typedef struct hz_memo {
    hz_arena arena;
    fmpz_mpoly_ctx_t context;
    struct hz_memo_entry **buckets;
} hz_memo;

/* As fmpz_mpoly_gcd and fmpz_mpoly_factor, with the ring's memo if it has one. */
bool hz_memo_gcd(const hz_ring *ring, fmpz_mpoly_t gcd, hz_poly a, hz_poly b);
bool hz_memo_factor(const hz_ring *ring, fmpz_mpoly_factor_t factors, hz_poly a);

void hz_memo_clear(hz_memo *memo);

#endif
