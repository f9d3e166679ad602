/* A polynomial A g + B of degree 1 in some generator is gcd(A, B) times an irreducible one. Nearly
 * all of ours have such a generator, and often A or B is one term, so that no gcd is needed. */
#include "algebra/factor.h"

static void add_factor(fmpz_mpoly_factor_t factors, fmpz_mpoly_t base, ulong power,
                       const fmpz_mpoly_ctx_t context)
{
    if (fmpz_sgn(base->coeffs) < 0) {
        fmpz_mpoly_neg(base, base, context);
        fmpz_neg(factors->constant, factors->constant);
    }
    fmpz_mpoly_factor_append_ui(factors, base, power, context);
}

static void take_monomial(fmpz_mpoly_factor_t factors, fmpz_mpoly_t a,
                          const fmpz_mpoly_ctx_t context)
{
    ulong powers[HZ_MAX_GENERATORS];
    fmpz_mpoly_t common;
    fmpz_mpoly_init(common, context);
    fmpz_mpoly_term_content(common, a, context);
    fmpz_mpoly_divides(a, a, common, context);
    fmpz_set(factors->constant, common->coeffs);
    fmpz_mpoly_get_term_exp_ui(powers, common, 0, context);
    for (slong g = 0; g < fmpz_mpoly_ctx_nvars(context); g++)
        if (powers[g] > 0) {
            fmpz_mpoly_gen(common, g, context);
            add_factor(factors, common, powers[g], context);
        }
    fmpz_mpoly_clear(common, context);
}

/* The generator of degree 1 that leaves the fewest terms in A or in B, and their number; or -1. */
static slong linear_generator(hz_poly a, const fmpz_mpoly_ctx_t context, slong *fewest)
{
    slong degrees[HZ_MAX_GENERATORS], counts[HZ_MAX_GENERATORS] = {0}, best = -1;
    ulong powers[HZ_MAX_GENERATORS];
    fmpz_mpoly_degrees_si(degrees, a, context);
    for (slong term = 0; term < a->length; term++) {
        fmpz_mpoly_get_term_exp_ui(powers, a, term, context);
        for (slong g = 0; g < fmpz_mpoly_ctx_nvars(context); g++)
            counts[g] += powers[g] > 0;
    }
    *fewest = a->length;
    for (slong g = 0; g < fmpz_mpoly_ctx_nvars(context); g++) {
        const slong own = FLINT_MIN(counts[g], a->length - counts[g]);
        if (degrees[g] == 1 && own < *fewest) {
            *fewest = own;
            best = g;
        }
    }
    return best;
}

/* Leaves gcd(A, B) in `a`, which has no monomial factor. */
static bool take_linear(fmpz_mpoly_factor_t factors, fmpz_mpoly_t a, slong generator, bool coprime,
                        const fmpz_mpoly_ctx_t context)
{
    fmpz_mpoly_t slope, rest;
    fmpz_mpoly_init(slope, context);
    fmpz_mpoly_init(rest, context);
    fmpz_mpoly_one(rest, context);
    bool done = true;
    if (!coprime) {
        fmpz_mpoly_get_coeff_vars_ui(slope, a, &generator, (ulong[]){1}, 1, context);
        fmpz_mpoly_get_coeff_vars_ui(rest, a, &generator, (ulong[]){0}, 1, context);
        done =
            fmpz_mpoly_gcd(rest, rest, slope, context) && fmpz_mpoly_divides(a, a, rest, context);
    }
    if (done)
        add_factor(factors, a, 1, context);
    fmpz_mpoly_swap(a, rest, context);
    fmpz_mpoly_clear(slope, context);
    fmpz_mpoly_clear(rest, context);
    return done;
}

static bool take_rest(fmpz_mpoly_factor_t factors, hz_poly a, const fmpz_mpoly_ctx_t context)
{
    fmpz_mpoly_factor_t rest;
    fmpz_mpoly_factor_init(rest, context);
    const bool done = fmpz_mpoly_factor(rest, a, context);
    fmpz_mul(factors->constant, factors->constant, rest->constant);
    for (slong k = 0; done && k < rest->num; k++)
        add_factor(factors, rest->poly + k, fmpz_get_ui(rest->exp + k), context);
    fmpz_mpoly_factor_clear(rest, context);
    return done;
}

bool hz_find_factors(fmpz_mpoly_factor_t factors, hz_poly a, const fmpz_mpoly_ctx_t context)
{
    fmpz_mpoly_t rest;
    fmpz_mpoly_init(rest, context);
    fmpz_mpoly_set(rest, a, context);
    take_monomial(factors, rest, context);
    bool done = true;
    for (slong fewest = 0, g = 0; done && (g = linear_generator(rest, context, &fewest)) >= 0;)
        done = take_linear(factors, rest, g, fewest == 1, context);
    done = done && take_rest(factors, rest, context);
    fmpz_mpoly_clear(rest, context);
    return done;
}
