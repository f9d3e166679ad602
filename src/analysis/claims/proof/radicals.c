/* A root is kept as a root through products and powers, and raised away in a comparison. Only in a
 * sum does a square root take the ring's own generator, of which there is one. */
#include "analysis/claims/proof/decide.h"

#include <flint/ulong_extras.h>
#include <stdlib.h>

/* A higher root would be raised to a polynomial past any allowance. */
enum { MAX_INDEX = 24 };

static int index_of(hz_exact a)
{
    return a.index > 1 ? a.index : 1;
}

hz_signs hz_exact_signs(hz_site *site, hz_exact a)
{
    if (!a.known)
        return (hz_signs){HZ_ALL_SIGNS, a.blocker};
    const hz_signs own = hz_signs_of_ratio(&site->judge->setting->given, a.value, site->radicand);
    return a.index > 1 ? (hz_signs){hz_signs_product(own.signs & ~HZ_MINUS,
                                                     a.negative ? HZ_MINUS : HZ_PLUS),
                                    own.blocker}
                       : own;
}

/* The root of a polynomial that is the power of one of known sign; or NULL. */
static hz_poly whole_root(const hz_site *site, hz_poly a, int index)
{
    const hz_assumptions *given = &site->judge->setting->given;
    const hz_factors factors = hz_poly_factor(given->ring, a);
    fmpz_t unit;
    fmpz_init(unit);
    bool exact = !hz_poly_is_zero(a);
    if (exact) {
        fmpz_abs(unit, factors.unit->coeffs);
        fmpz_root(unit, unit, index);
    }
    hz_poly root = hz_poly_big(given->ring, unit);
    fmpz_clear(unit);
    HZ_EACH (const hz_factor, factor, factors.list)
        root = hz_poly_mul(given->ring, root,
                           hz_poly_power(given->ring, factor->base, factor->power / index));
    const int signs = hz_signs_of(given, root, site->radicand).signs;
    root = signs & HZ_MINUS ? hz_poly_neg(given->ring, root) : root;
    return signs != HZ_ALL_SIGNS &&
                   hz_poly_equal(given->ring, hz_poly_power(given->ring, root, index), a)
               ? root
               : NULL;
}

static hz_exact root_of(hz_site *site, hz_ratio value, int index, bool negative)
{
    const hz_assumptions *given = &site->judge->setting->given;
    value = hz_reduce_root(given, value, site->radicand);
    hz_poly top = index > 1 ? whole_root(site, value.top, index) : value.top,
            bottom = index > 1 && top ? whole_root(site, value.bottom, index) : value.bottom;
    if (top && bottom)
        return hz_exactly(
            hz_ratio_of(given->ring, negative ? hz_poly_neg(given->ring, top) : top, bottom));
    return index > MAX_INDEX
               ? hz_stuck(site->judge, "a root is of too high an order")
               : (hz_exact){.known = true, .value = value, .index = index, .negative = negative};
}

/* |a| to this multiple of its index; not known unless the sign of a is. */
static hz_exact raised(hz_site *site, hz_exact a, int index)
{
    hz_ring *ring = site->judge->setting->given.ring;
    const hz_signs signs =
        a.index > 1 ? (hz_signs){a.negative ? HZ_MINUS : HZ_PLUS, NULL} : hz_exact_signs(site, a);
    if (signs.signs == HZ_ALL_SIGNS)
        return (hz_exact){.blocker = signs.blocker};
    const bool negative = signs.signs & HZ_MINUS;
    return (hz_exact){.known = true,
                      .value = hz_ratio_power(
                          ring, negative && a.index <= 1 ? hz_ratio_neg(ring, a.value) : a.value,
                          index / index_of(a)),
                      .negative = negative};
}

static int common_index(hz_exact a, hz_exact b)
{
    return index_of(a) / (int)n_gcd((ulong)index_of(a), (ulong)index_of(b)) * index_of(b);
}

hz_exact hz_exact_power(hz_site *site, hz_exact a, long numerator, long denominator)
{
    hz_ring *ring = site->judge->setting->given.ring;
    const hz_signs base =
        numerator < 0 || denominator > 1 ? hz_exact_signs(site, a) : (hz_signs){HZ_PLUS, NULL};
    if (!a.known || (numerator < 0 && base.signs & HZ_NIL) ||
        (denominator > 1 && base.signs & HZ_MINUS))
        return a.known ? (hz_exact){.blocker = base.blocker} : a;
    if (denominator > MAX_INDEX || (denominator > 1 && labs(numerator) > 4L * MAX_INDEX))
        return hz_stuck(site->judge, "a root is of too high an order");
    const long index = index_of(a) * denominator,
               shared = (long)n_gcd((ulong)labs(numerator), (ulong)index);
    return root_of(site, hz_ratio_power(ring, a.value, (int)(numerator / shared)),
                   (int)(index / shared), a.negative && numerator % 2);
}

/* sqrt(p/q) = s r/(|q| R), where r is the root of the site's radicand R, and p q R = s^2. */
static hz_exact in_the_ring(hz_site *site, hz_exact a)
{
    const hz_assumptions *given = &site->judge->setting->given;
    hz_ring *ring = given->ring;
    if (a.index <= 1)
        return a;
    const hz_signs bottom = hz_signs_of(given, a.value.bottom, NULL);
    hz_poly own = hz_poly_mul(ring, a.value.top, a.value.bottom),
            radicand = site->radicand ? site->radicand : own;
    const bool same = hz_poly_equal(ring, own, radicand);
    hz_poly scale = same ? ring->one
                    : hz_signs_of(given, radicand, NULL).signs == HZ_PLUS
                        ? whole_root(site, hz_poly_mul(ring, own, radicand), 2)
                        : NULL;
    if (a.index > 2 || hz_ratio_has(ring, a.value, given->root) || !scale)
        return hz_stuck(site->judge,
                        "a sum holds two different roots, or one that is not a square root");
    if (!hz_is_single(bottom.signs))
        return (hz_exact){.blocker = bottom.blocker};
    site->radicand = radicand;
    const hz_ratio root =
        hz_ratio_of(ring, hz_poly_mul(ring, scale, hz_poly_generator(ring, given->root)),
                    hz_poly_mul(ring, a.value.bottom, same ? ring->one : radicand));
    return hz_exactly(a.negative != (bottom.signs == HZ_MINUS) ? hz_ratio_neg(ring, root) : root);
}

hz_exact hz_exact_operate(hz_site *site, hz_op op, hz_exact a, hz_exact b)
{
    const hz_assumptions *given = &site->judge->setting->given;
    if (!a.known || !b.known)
        return a.known ? b : a;
    const hz_signs divisor = op == HZ_OP_DIV ? hz_exact_signs(site, b) : (hz_signs){HZ_PLUS, NULL};
    if (divisor.signs & HZ_NIL)
        return (hz_exact){.blocker = divisor.blocker};
    const int index = common_index(a, b);
    if (index == 1)
        return hz_exactly(hz_reduce_root(given, hz_ratio_operate(given->ring, op, a.value, b.value),
                                         site->radicand));
    if (op == HZ_OP_NEG) {
        a.negative = !a.negative;
        return a;
    }
    if (op == HZ_OP_ADD || op == HZ_OP_SUB) {
        a = in_the_ring(site, a);
        return a.known ? hz_exact_operate(site, op, a, in_the_ring(site, b)) : a;
    }
    a = raised(site, a, index);
    b = raised(site, b, index);
    return !a.known   ? a
           : !b.known ? b
                      : root_of(site, hz_ratio_operate(given->ring, op, a.value, b.value), index,
                                a.negative != b.negative);
}

/* Where the two have the same sign, their powers compare as they do. */
hz_signs hz_exact_compare(hz_site *site, hz_exact a, hz_exact b)
{
    const int index = common_index(a, b);
    if (index == 1 || !a.known || !b.known)
        return hz_exact_signs(site, hz_exact_operate(site, HZ_OP_SUB, b, a));
    const hz_exact low = raised(site, a, index), high = raised(site, b, index);
    if (!low.known || !high.known)
        return (hz_signs){HZ_ALL_SIGNS, low.known ? high.blocker : low.blocker};
    const hz_signs apart = hz_exact_signs(
        site, hz_exact_operate(site, low.negative == high.negative ? HZ_OP_SUB : HZ_OP_ADD,
                               hz_exactly(high.value), hz_exactly(low.value)));
    return (hz_signs){hz_signs_product(apart.signs, high.negative ? HZ_MINUS : HZ_PLUS),
                      apart.blocker};
}
