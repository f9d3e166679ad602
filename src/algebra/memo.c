#include "algebra/memo.h"

#include <flint/mpoly.h>
#include <stdint.h>

/* The table does not grow: an allowance pays for few more entries than this. */
enum { BUCKETS = 4096 };

/* The multiplier of the hash, and a prime that reduces large coefficients for it. */
static const uint64_t MIXER = 0x9e3779b97f4a7c15;
static const ulong MODULUS = 2147483647;

/* The gcd of a and b; or, where b is zero, the factors of a. */
typedef struct hz_memo_entry {
    struct hz_memo_entry *next;
    uint64_t hash;
    fmpz_mpoly_t a, b, gcd;
    fmpz_mpoly_factor_t factors;
    bool known;
} entry;

/* Equal polynomials that are packed differently hash differently, which only costs a miss. */
static uint64_t hash_of(const hz_ring *ring, hz_poly a, uint64_t hash)
{
    const slong words = a->length * mpoly_words_per_exp(a->bits, ring->context->minfo);
    for (slong i = 0; i < a->length; i++)
        hash = (hash + fmpz_fdiv_ui(a->coeffs + i, MODULUS)) * MIXER;
    for (slong i = 0; i < words; i++)
        hash = (hash + (hash >> 32) + a->exps[i]) * MIXER;
    return hash;
}

static entry *new_entry(hz_memo *memo, uint64_t hash, hz_poly a, hz_poly b)
{
    entry *fresh = HZ_NEW(&memo->arena, entry, 1);
    if (!fresh)
        return NULL;
    fresh->hash = hash;
    fmpz_mpoly_init(fresh->a, memo->context);
    fmpz_mpoly_init(fresh->b, memo->context);
    fmpz_mpoly_init(fresh->gcd, memo->context);
    fmpz_mpoly_factor_init(fresh->factors, memo->context);
    fmpz_mpoly_set(fresh->a, a, memo->context);
    if (b)
        fmpz_mpoly_set(fresh->b, b, memo->context);
    return fresh;
}

/* NULL if there is no memo, or no memory. */
static entry *entry_for(const hz_ring *ring, hz_poly a, hz_poly b)
{
    hz_memo *memo = ring->memo;
    if (memo && !memo->buckets && (memo->buckets = HZ_NEW(&memo->arena, entry *, BUCKETS)))
        fmpz_mpoly_ctx_init(memo->context, ring->generators, fmpz_mpoly_ctx_ord(ring->context));
    if (!memo || !memo->buckets)
        return NULL;
    const uint64_t hash = hash_of(ring, a, b ? hash_of(ring, b, 1) : 0);
    entry **link = &memo->buckets[(hash >> 32) % BUCKETS];
    for (; *link; link = &(*link)->next)
        if ((*link)->hash == hash && hz_poly_equal(ring, (*link)->a, a) &&
            (b ? hz_poly_equal(ring, (*link)->b, b) : hz_poly_is_zero((*link)->b)))
            return *link;
    return *link = new_entry(memo, hash, a, b);
}

bool hz_memo_gcd(const hz_ring *ring, fmpz_mpoly_t gcd, hz_poly a, hz_poly b)
{
    /* With a monomial there is nothing to save. */
    entry *found = a->length > 1 && b->length > 1 ? entry_for(ring, a, b) : NULL;
    if (!found)
        return fmpz_mpoly_gcd(gcd, a, b, ring->context);
    found->known = found->known || fmpz_mpoly_gcd(found->gcd, a, b, ring->context);
    fmpz_mpoly_set(gcd, found->gcd, ring->context);
    return found->known;
}

bool hz_memo_factor(const hz_ring *ring, fmpz_mpoly_factor_t factors, hz_poly a)
{
    entry *found = entry_for(ring, a, NULL);
    if (!found)
        return hz_find_factors(factors, a, ring->context);
    found->known = found->known || hz_find_factors(found->factors, a, ring->context);
    fmpz_mpoly_factor_set(factors, found->factors, ring->context);
    return found->known;
}

void hz_memo_clear(hz_memo *memo)
{
    for (int i = 0; memo->buckets && i < BUCKETS; i++)
        for (entry *item = memo->buckets[i]; item; item = item->next) {
            fmpz_mpoly_clear(item->a, memo->context);
            fmpz_mpoly_clear(item->b, memo->context);
            fmpz_mpoly_clear(item->gcd, memo->context);
            fmpz_mpoly_factor_clear(item->factors, memo->context);
        }
    if (memo->buckets)
        fmpz_mpoly_ctx_clear(memo->context);
    memo->buckets = NULL;
    hz_arena_free(&memo->arena);
}
