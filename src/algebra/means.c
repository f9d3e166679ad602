/* For monomials u, w >= 0 with u w = v^2, p u + r w >= 2 sqrt(p r) |v|. The coefficients are handed
 * out greedily and in whole numbers, so a sign that is found is exact. */
#include "algebra/means.h"

#include <flint/fmpz_vec.h>
#include <flint/mpoly.h>

/* Limits of work. */
enum { MAX_TERMS = 4000, MAX_WRONG_TERMS = 200 };

/* The coefficients are multiplied by this, so that they can be shared out in parts. */
enum { PARTS = 120 };

typedef struct {
    hz_ring *ring;
    hz_poly poly;
    int *signs;    /* by term, of the polynomial as it should be */
    ulong *powers; /* by term and generator */
    fmpz *left;    /* of each coefficient's size */
} ledger;

static bool is_right(const ledger *self, slong term)
{
    return !(self->signs[term] & HZ_MINUS);
}

/* The term with the monomial v^2/u; or -1. */
static slong partner_of(const ledger *self, slong v, slong u)
{
    const int count = self->ring->generators;
    ulong wanted[HZ_MAX_GENERATORS];
    for (int g = 0; g < count; g++) {
        if (2 * self->powers[v * count + g] < self->powers[u * count + g])
            return -1;
        wanted[g] = 2 * self->powers[v * count + g] - self->powers[u * count + g];
    }
    return mpoly_monomial_index_ui(self->poly->exps, self->poly->bits, self->poly->length, wanted,
                                   self->ring->context->minfo);
}

/* False unless each has half of what is owed. */
static bool pay_halves(const ledger *self, slong v, slong u, slong w)
{
    fmpz_t half;
    fmpz_init(half);
    fmpz_cdiv_q_2exp(half, self->left + v, 1);
    const bool enough = fmpz_cmp(half, self->left + u) <= 0 && fmpz_cmp(half, self->left + w) <= 0;
    if (enough) {
        fmpz_sub(self->left + u, self->left + u, half);
        fmpz_sub(self->left + w, self->left + w, half);
        fmpz_zero(self->left + v);
    }
    fmpz_clear(half);
    return enough;
}

/* Both give the same share of what they have left. */
static void pay(const ledger *self, slong v, slong u, slong w)
{
    fmpz_t worth, share;
    fmpz_init(worth);
    fmpz_init(share);
    fmpz_mul(worth, self->left + u, self->left + w);
    fmpz_mul_ui(worth, worth, 4);
    fmpz_sqrt(worth, worth);
    for (int k = 0; k < 2 && !fmpz_is_zero(worth); k++) {
        fmpz *payer = self->left + (k ? u : w);
        fmpz_mul(share, payer, fmpz_cmp(worth, self->left + v) < 0 ? worth : self->left + v);
        fmpz_cdiv_q(share, share, worth);
        fmpz_sub(payer, payer, share);
    }
    fmpz_sub(self->left + v, self->left + v, worth);
    fmpz_clear(worth);
    fmpz_clear(share);
}

static int balance(const ledger *self)
{
    const slong length = self->poly->length;
    bool strict = false;
    for (slong v = 0; v < length; v++) {
        if (is_right(self, v))
            continue;
        self->ring->allowance -= v;
        for (slong u = v - 1; u >= 0 && fmpz_sgn(self->left + v) > 0; u--) { /* the nearest first */
            const slong w = is_right(self, u) ? partner_of(self, v, u) : -1;
            if (w >= 0 && is_right(self, w) && !pay_halves(self, v, u, w))
                pay(self, v, u, w);
        }
        if (fmpz_sgn(self->left + v) > 0)
            return HZ_ALL_SIGNS;
    }
    for (slong term = 0; term < length; term++)
        strict |= self->signs[term] == HZ_PLUS && fmpz_sgn(self->left + term) > 0;
    return strict ? HZ_PLUS : HZ_PLUS | HZ_NIL;
}

static int opposite(int signs)
{
    return (signs & HZ_NIL) | (signs & HZ_PLUS ? HZ_MINUS : 0) | (signs & HZ_MINUS ? HZ_PLUS : 0);
}

/* The leading term is no mean of others, so it tells which sign to try for. */
int hz_signs_by_means(hz_ring *ring, hz_poly a, const hz_known_sign *known)
{
    if (a->length < 3 || a->length > MAX_TERMS)
        return HZ_ALL_SIGNS;
    HZ_SCRATCH(local, &ring->arena);
    ledger self = {ring, a, HZ_NEW(&local, int, a->length),
                   HZ_NEW(&local, ulong, a->length * ring->generators), NULL};
    const bool turned = fmpz_sgn(a->coeffs) < 0;
    int wrong = 0;
    for (slong term = 0; term < a->length && !local.failed; term++) {
        const int signs = hz_term_signs(ring, a, term, known);
        self.signs[term] = turned ? opposite(signs) : signs;
        wrong += !is_right(&self, term);
        fmpz_mpoly_get_term_exp_ui(&self.powers[term * ring->generators], a, term, ring->context);
    }
    if (local.failed || wrong > MAX_WRONG_TERMS || !is_right(&self, a->length - 1))
        return HZ_ALL_SIGNS;
    self.left = _fmpz_vec_init(a->length);
    for (slong term = 0; term < a->length; term++) {
        fmpz_mul_ui(self.left + term, a->coeffs + term, PARTS);
        fmpz_abs(self.left + term, self.left + term);
    }
    const int signs = balance(&self);
    _fmpz_vec_clear(self.left, a->length);
    return turned ? opposite(signs) : signs;
}
