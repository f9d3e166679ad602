#include "algebra/notation.h"

#include "lang/print.h"

/* The longest sum that is written at all, and that in a brief text; judgements of what is read. */
enum { MAX_TERMS = 400, BRIEF_TERMS = 12 };

/* A product that is being built. */
typedef struct {
    hz_tree tree;
    int factors;
} product;

static void multiply(const hz_scribe *write, product *so_far, hz_tree base, long power)
{
    hz_arena *arena = write->arena;
    hz_tree factor = hz_whole_power_tree(arena, base, power);
    so_far->tree = so_far->factors++ > 0 ? hz_join(arena, so_far->tree, "*", factor) : factor;
}

static product magnitude(const hz_scribe *write, const fmpz_t value)
{
    char *digits = fmpz_get_str(NULL, 10, value);
    const product size = {
        hz_number_tree(write->arena, hz_format(write->arena, "%s", digits + (*digits == '-'))),
        !fmpz_is_pm1(value)};
    flint_free(digits);
    return size;
}

static hz_tree generator_tree(const hz_scribe *write, int generator)
{
    if (write->symbols && write->symbols[generator])
        return write->symbols[generator];
    return generator == write->given->root && write->radicand
               ? hz_call_tree(write->arena, "sqrt", write->sum(write, write->radicand))
               : hz_name_tree(write->arena, write->given->names[generator]);
}

static void multiply_by_symbols(const hz_scribe *write, product *so_far, const slong *powers)
{
    const int count = write->given->ring->generators;
    for (int k = 0; k < count; k++) {
        const int g = k < write->given->root ? (k + write->first) % write->given->root : k;
        if (powers[g] > 0)
            multiply(write, so_far, generator_tree(write, g), powers[g]);
    }
}

/* From the lowest degree up. */
void hz_add_plain_terms(const hz_scribe *write, hz_poly a, hz_summands *terms)
{
    for (slong term = a->length - 1; term >= 0; term--) {
        slong powers[HZ_MAX_GENERATORS];
        product size = magnitude(write, a->coeffs + term);
        fmpz_mpoly_get_term_exp_si(powers, a, term, write->given->ring->context);
        multiply_by_symbols(write, &size, powers);
        HZ_APPEND(write->arena, *terms, ((hz_summand){size.tree, fmpz_sgn(a->coeffs + term) < 0}));
    }
}

static hz_tree plain_sum(const hz_scribe *write, hz_poly a)
{
    hz_ring *ring = write->given->ring;
    hz_poly rooted = write->radicand ? hz_poly_coefficient(ring, a, write->given->root, 1) : NULL;
    if (rooted && rooted->length > 1) { /* the root is written once */
        hz_poly plain = hz_poly_coefficient(ring, a, write->given->root, 0);
        hz_tree term = hz_join(write->arena, plain_sum(write, rooted), "*",
                               generator_tree(write, write->given->root));
        return hz_poly_is_zero(plain) ? term
                                      : hz_join(write->arena, plain_sum(write, plain), "+", term);
    }
    if (a->length > write->longest && hz_poly_signs(ring, a, write->given->known) == HZ_PLUS)
        return hz_name_tree(write->arena,
                            hz_format(write->arena, "[%ld positive terms]", (long)a->length));
    if (a->length > MAX_TERMS)
        return NULL;
    hz_summands terms = {0};
    hz_add_plain_terms(write, a, &terms);
    return hz_sum_tree(write->arena, terms);
}

/* Single symbols first. A factor of mixed signs is turned so that it is positive; failing that, it
 * takes in a minus sign. */
static product factors_of(const hz_scribe *write, hz_poly a, bool *negative)
{
    hz_ring *ring = write->given->ring;
    const hz_factors factors = hz_poly_factor(ring, a);
    product whole = magnitude(write, factors.unit->coeffs);
    slong powers[HZ_MAX_GENERATORS] = {0};
    *negative ^= fmpz_sgn(factors.unit->coeffs) < 0;
    HZ_EACH (const hz_factor, factor, factors.list)
        for (int g = 0; factor->base->length == 1 && g < ring->generators; g++)
            powers[g] += (slong)factor->power * hz_poly_degree(ring, factor->base, g);
    multiply_by_symbols(write, &whole, powers);
    HZ_EACH (const hz_factor, factor, factors.list) {
        if (factor->base->length == 1)
            continue;
        const bool mixed = hz_poly_has_negative_term(factor->base);
        const int sign = mixed && write->sign ? write->sign(write->context, factor->base) : 0;
        const bool absorbs = sign < 0 || (sign == 0 && mixed && *negative && factor->power % 2);
        hz_tree sum = write->sum(write, absorbs ? hz_poly_neg(ring, factor->base) : factor->base);
        hz_tree named = hz_unsigned_part(write->arena, sum);
        *negative ^= absorbs != (named != NULL) && factor->power % 2;
        multiply(write, &whole, named ? named : sum, factor->power);
    }
    return whole;
}

hz_summand hz_factored(const hz_scribe *write, hz_poly a)
{
    hz_summand whole = {0};
    whole.size = factors_of(write, a, &whole.negative).tree;
    return whole;
}

hz_tree hz_quotient_tree(const hz_scribe *write, hz_ratio a)
{
    bool negative = false;
    a = hz_reduce_root(write->given, a, write->radicand);
    if (hz_poly_is_zero(a.top))
        return hz_ring_exhausted(write->given->ring) ? NULL : hz_number_tree(write->arena, "0");
    const product bottom = factors_of(write, a.bottom, &negative),
                  top = factors_of(write, a.top, &negative);
    hz_tree quotient =
        bottom.factors > 0 ? hz_join(write->arena, top.tree, "/", bottom.tree) : top.tree;
    if (hz_ring_exhausted(write->given->ring))
        return NULL;
    return negative ? hz_negated(write->arena, quotient) : quotient;
}

static hz_scribe plain_scribe(hz_arena *arena, const hz_assumptions *given, hz_poly radicand,
                              int longest)
{
    return (hz_scribe){
        .arena = arena, .given = given, .radicand = radicand, .longest = longest, .sum = plain_sum};
}

hz_tree hz_ratio_tree(hz_arena *arena, const hz_assumptions *given, hz_ratio a, hz_poly radicand)
{
    const hz_scribe write = plain_scribe(arena, given, radicand, MAX_TERMS);
    return hz_quotient_tree(&write, a);
}

const char *hz_ratio_text(hz_arena *arena, const hz_assumptions *given, hz_ratio a,
                          hz_poly radicand, bool brief)
{
    const long allowance = given->ring->allowance;
    const hz_scribe write = plain_scribe(arena, given, radicand, brief ? BRIEF_TERMS : MAX_TERMS);
    hz_tree tree = hz_quotient_tree(&write, a);
    given->ring->allowance = allowance;
    return tree ? hz_tree_text(arena, tree) : "(a long formula)";
}
