#include "algebra/signs.h"

#include "algebra/means.h"

/* A longer factor is not tried as a quadratic: its discriminant has about the square of its
 * terms. */
enum { MAX_QUADRATIC_TERMS = 80 };

int hz_signs_product(int a, int b)
{
    const bool plus = (a & b & (HZ_PLUS | HZ_MINUS)) != 0,
               minus = ((a & HZ_PLUS) && (b & HZ_MINUS)) || ((a & HZ_MINUS) && (b & HZ_PLUS));
    return (plus ? HZ_PLUS : 0) | (minus ? HZ_MINUS : 0) | ((a | b) & HZ_NIL);
}

static hz_signs times(hz_signs a, hz_signs b)
{
    const int signs = hz_signs_product(a.signs, b.signs);
    return a.signs == HZ_NIL || b.signs == HZ_NIL
               ? (hz_signs){HZ_NIL, NULL}
               : (hz_signs){signs, a.blocker ? a.blocker : b.blocker};
}

static hz_poly reduce(const hz_assumptions *given, hz_poly a, hz_poly radicand)
{
    hz_ring *ring = given->ring;
    if (!radicand || hz_poly_degree(ring, a, given->root) < 2)
        return a;
    return hz_poly_remainder(
        ring, a,
        hz_poly_sub(ring, hz_poly_power(ring, hz_poly_generator(ring, given->root), 2), radicand),
        given->root);
}

hz_ratio hz_reduce_root(const hz_assumptions *given, hz_ratio a, hz_poly radicand)
{
    hz_poly top = reduce(given, a.top, radicand), bottom = reduce(given, a.bottom, radicand);
    return (top == a.top && bottom == a.bottom) || hz_poly_is_zero(bottom)
               ? a
               : hz_ratio_of(given->ring, top, bottom);
}

hz_poly hz_root_norm(hz_ring *ring, hz_poly a, hz_poly b, hz_poly radicand)
{
    return hz_poly_sub(ring, hz_poly_mul(ring, a, a),
                       hz_poly_mul(ring, hz_poly_mul(ring, b, b), radicand));
}

/* a + b r has the sign of its larger term, and a^2 - b^2 r^2 says which that is. */
static hz_signs signs_with_root(const hz_assumptions *given, hz_poly factor, hz_poly radicand)
{
    hz_ring *ring = given->ring;
    hz_poly a = hz_poly_coefficient(ring, factor, given->root, 0),
            b = hz_poly_coefficient(ring, factor, given->root, 1);
    const hz_signs plain = hz_signs_of(given, a, NULL),
                   rooted = times(hz_signs_of(given, b, NULL), hz_signs_of(given, radicand, NULL));
    if (rooted.signs == HZ_NIL)
        return plain;
    if (hz_is_single(rooted.signs) && !(plain.signs & ~(rooted.signs | HZ_NIL)))
        return rooted;
    const hz_signs norm = hz_signs_of(given, hz_root_norm(ring, a, b, radicand), NULL);
    if (norm.signs == HZ_PLUS || norm.signs == HZ_MINUS)
        return norm.signs == HZ_PLUS ? plain : rooted;
    if (norm.signs == HZ_NIL && hz_is_single(plain.signs) && hz_is_single(rooted.signs))
        return (hz_signs){HZ_NIL, NULL};
    return (hz_signs){HZ_ALL_SIGNS, norm.blocker    ? norm.blocker
                                    : plain.blocker ? plain.blocker
                                                    : rooted.blocker};
}

/* A g^2 + B g + C has the sign of A wherever its discriminant is not positive. */
static int signs_as_quadratic(const hz_assumptions *given, hz_poly factor)
{
    hz_ring *ring = given->ring;
    for (int g = 0; g < ring->generators && factor->length <= MAX_QUADRATIC_TERMS; g++) {
        hz_poly a =
            hz_poly_degree(ring, factor, g) == 2 ? hz_poly_coefficient(ring, factor, g, 2) : NULL;
        const int leading = a ? hz_poly_signs(ring, a, given->known) : 0;
        if (leading != HZ_PLUS && leading != HZ_MINUS)
            continue;
        hz_poly b = hz_poly_coefficient(ring, factor, g, 1),
                ac = hz_poly_mul(ring, a, hz_poly_coefficient(ring, factor, g, 0));
        const int discriminant =
            hz_signs_of(given,
                        hz_poly_sub(ring, hz_poly_mul(ring, b, b),
                                    hz_poly_mul(ring, hz_poly_integer(ring, 4), ac)),
                        NULL)
                .signs;
        if (!(discriminant & HZ_PLUS))
            return leading | (discriminant & HZ_NIL);
    }
    return HZ_ALL_SIGNS;
}

/* A fact A g + B > 0 confines g to one side of r = -B/A. That side is r (1 + g) or r g/(1 + g) for
 * a positive g, and the factor's coefficients may then agree. */
static int signs_under_fact(const hz_assumptions *given, hz_poly factor, const hz_fact *fact)
{
    hz_ring *ring = given->ring;
    for (int g = 0; g < ring->generators && fact->signs != HZ_NIL; g++) {
        if (given->known[g] != HZ_POSITIVE || hz_poly_degree(ring, fact->factor, g) != 1 ||
            hz_poly_degree(ring, factor, g) < 1)
            continue;
        hz_poly a = hz_poly_coefficient(ring, fact->factor, g, 1),
                b = hz_poly_coefficient(ring, fact->factor, g, 0), s = hz_poly_generator(ring, g),
                more = hz_poly_add(ring, s, ring->one);
        const int slope = hz_poly_signs(ring, a, given->known);
        if (hz_signs_product(slope, hz_poly_signs(ring, b, given->known)) != HZ_MINUS)
            continue;
        hz_ratio values[HZ_MAX_GENERATORS] = {{0}};
        values[g] =
            hz_ratio_operate(ring, HZ_OP_MUL, hz_ratio_of(ring, hz_poly_neg(ring, b), a),
                             slope == fact->signs ? hz_whole(ring, more) : (hz_ratio){s, more});
        const hz_ratio image = hz_poly_evaluate(ring, factor, values);
        const int signs = hz_signs_product(hz_poly_signs(ring, image.top, given->known),
                                           hz_poly_signs(ring, image.bottom, given->known));
        if (hz_is_single(signs))
            return signs;
    }
    return HZ_ALL_SIGNS;
}

static hz_signs factor_signs(const hz_assumptions *given, hz_poly factor, hz_poly radicand)
{
    if (radicand && hz_poly_degree(given->ring, factor, given->root) > 0)
        return signs_with_root(given, factor, radicand);
    int signs = hz_poly_signs(given->ring, factor, given->known);
    HZ_EACH (const hz_fact, fact, given->facts)
        signs = hz_poly_equal(given->ring, fact->factor, factor) ? fact->signs : signs;
    for (int i = 0; i < given->facts.count && signs == HZ_ALL_SIGNS; i++)
        signs = signs_under_fact(given, factor, &given->facts.items[i]);
    if (signs == HZ_ALL_SIGNS)
        signs = signs_as_quadratic(given, factor);
    if (signs == HZ_ALL_SIGNS)
        signs = hz_signs_by_means(given->ring, factor, given->known);
    return (hz_signs){signs, hz_is_single(signs) ? NULL : factor};
}

hz_signs hz_signs_of(const hz_assumptions *given, hz_poly a, hz_poly radicand)
{
    a = reduce(given, a, radicand);
    hz_signs result = {hz_poly_signs(given->ring, a, given->known), NULL};
    if (!hz_is_single(result.signs)) {
        const hz_factors factors = hz_poly_factor(given->ring, a);
        result.signs = hz_poly_signs(given->ring, factors.unit, given->known);
        HZ_EACH (const hz_factor, factor, factors.list) {
            hz_signs own = factor_signs(given, factor->base, radicand);
            if (factor->power % 2 == 0)
                own.signs = (own.signs & HZ_NIL) | (own.signs == HZ_NIL ? 0 : HZ_PLUS);
            own.blocker = hz_is_single(own.signs) ? NULL : own.blocker;
            result = times(result, own);
        }
    }
    return hz_ring_exhausted(given->ring) ? (hz_signs){HZ_ALL_SIGNS, NULL} : result;
}

hz_signs hz_signs_of_ratio(const hz_assumptions *given, hz_ratio a, hz_poly radicand)
{
    const hz_signs bottom = hz_signs_of(given, a.bottom, radicand);
    return bottom.signs & HZ_NIL ? (hz_signs){HZ_ALL_SIGNS, bottom.blocker}
                                 : times(hz_signs_of(given, a.top, radicand), bottom);
}
