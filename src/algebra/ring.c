#include "algebra/ring.h"

#include "algebra/memo.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

/* A product of higher total degree exhausts the ring, by a cost above any allowance. */
enum { MAX_DEGREE = 200 };
static const double PROHIBITIVE = 1e18;

/* The unit of work is one operation on a term with a small coefficient. These rough prices are
 * judgements: of any call; of a gcd and a quotient, by the term; and of factoring, once and then by
 * the term and the degree. A coefficient counts once more for each BITS_PER_UNIT. */
enum { CALL_COST = 20, GCD_COST = 20, QUOTIENT_COST = 4, FACTOR_SETUP = 300, FACTOR_COST = 10 };
enum { BITS_PER_UNIT = 128 };

void hz_ring_init(hz_ring *ring, const hz_arena *owner, int generators, long allowance)
{
    *ring = (hz_ring){.arena = {.owner = owner},
                      .generators = generators > 0 ? generators : 1,
                      .allowance = allowance};
    fmpz_mpoly_ctx_init(ring->context, ring->generators, ORD_DEGLEX);
    fmpz_mpoly_init(ring->one, ring->context);
    fmpz_mpoly_one(ring->one, ring->context);
}

void hz_ring_clear(hz_ring *ring)
{
    if (ring->generators == 0)
        return;
    for (int i = 0; i < ring->owned.count; i++)
        fmpz_mpoly_clear(ring->owned.items[i], ring->context);
    fmpz_mpoly_clear(ring->one, ring->context);
    fmpz_mpoly_ctx_clear(ring->context);
    hz_arena_free(&ring->arena);
    ring->generators = 0;
}

void hz_release_thread_caches(void)
{
    flint_cleanup();
}

bool hz_ring_exhausted(const hz_ring *ring)
{
    return ring->allowance <= 0 || ring->arena.failed;
}

long hz_ring_withhold(hz_ring *ring, int parts)
{
    const long withheld = ring->allowance - ring->allowance / parts;
    ring->allowance -= withheld;
    return withheld;
}

bool hz_ring_restore(hz_ring *ring, long withheld)
{
    const bool finished = !hz_ring_exhausted(ring);
    ring->allowance += withheld;
    return finished;
}

/* A new zero, paid for; NULL if the allowance does not stretch to it. */
static fmpz_mpoly_struct *fresh(hz_ring *ring, double cost)
{
    ring->allowance = cost < (double)ring->allowance ? ring->allowance - (long)cost - CALL_COST : 0;
    fmpz_mpoly_struct *result =
        hz_ring_exhausted(ring) ? NULL : HZ_NEW(&ring->arena, fmpz_mpoly_struct, 1);
    if (!result || !HZ_PUSH(&ring->arena, ring->owned, result))
        return NULL;
    fmpz_mpoly_init(result, ring->context);
    return result;
}

static hz_poly settle(const hz_ring *ring, hz_poly result)
{
    return result ? result : ring->one;
}

/* The work of one pass over the terms. */
static double weight(hz_poly a)
{
    return (double)a->length * (1 + (double)labs(fmpz_mpoly_max_bits(a)) / BITS_PER_UNIT);
}

hz_poly hz_poly_big(hz_ring *ring, const fmpz_t value)
{
    fmpz_mpoly_struct *result = fresh(ring, 0);
    if (result)
        fmpz_mpoly_set_fmpz(result, value, ring->context);
    return settle(ring, result);
}

hz_poly hz_poly_integer(hz_ring *ring, long value)
{
    fmpz_mpoly_struct *result = fresh(ring, 0);
    if (result)
        fmpz_mpoly_set_si(result, value, ring->context);
    return settle(ring, result);
}

hz_poly hz_poly_generator(hz_ring *ring, int generator)
{
    assert(hz_ring_exhausted(ring) || (generator >= 0 && generator < ring->generators));
    fmpz_mpoly_struct *result = fresh(ring, 0);
    if (result)
        fmpz_mpoly_gen(result, generator, ring->context);
    return settle(ring, result);
}

hz_poly hz_poly_add(hz_ring *ring, hz_poly a, hz_poly b)
{
    fmpz_mpoly_struct *result = fresh(ring, weight(a) + weight(b));
    if (result)
        fmpz_mpoly_add(result, a, b, ring->context);
    return settle(ring, result);
}

hz_poly hz_poly_neg(hz_ring *ring, hz_poly a)
{
    fmpz_mpoly_struct *result = fresh(ring, weight(a));
    if (result)
        fmpz_mpoly_neg(result, a, ring->context);
    return settle(ring, result);
}

hz_poly hz_poly_sub(hz_ring *ring, hz_poly a, hz_poly b)
{
    return hz_poly_add(ring, a, hz_poly_neg(ring, b));
}

hz_poly hz_poly_mul(hz_ring *ring, hz_poly a, hz_poly b)
{
    if (fmpz_mpoly_is_one(a, ring->context) || fmpz_mpoly_is_one(b, ring->context))
        return fmpz_mpoly_is_one(a, ring->context) ? b : a;
    const bool too_high = fmpz_mpoly_total_degree_si(a, ring->context) +
                              fmpz_mpoly_total_degree_si(b, ring->context) >
                          MAX_DEGREE;
    fmpz_mpoly_struct *result = fresh(ring, too_high ? PROHIBITIVE : weight(a) * weight(b));
    if (result)
        fmpz_mpoly_mul(result, a, b, ring->context);
    return settle(ring, result);
}

hz_poly hz_poly_power(hz_ring *ring, hz_poly a, int exponent)
{
    assert(exponent >= 0);
    hz_poly power = ring->one;
    for (int i = 0; i < exponent; i++)
        power = hz_poly_mul(ring, power, a);
    return power;
}

hz_poly hz_poly_gcd(hz_ring *ring, hz_poly a, hz_poly b)
{
    fmpz_mpoly_struct *result = fresh(ring, GCD_COST * (weight(a) + weight(b)));
    return result && hz_memo_gcd(ring, result, a, b) ? result : ring->one;
}

hz_poly hz_poly_quotient(hz_ring *ring, hz_poly a, hz_poly b)
{
    if (fmpz_mpoly_is_one(b, ring->context))
        return a;
    fmpz_mpoly_struct *result = fresh(ring, QUOTIENT_COST * (weight(a) + weight(b)));
    if (result && !hz_poly_is_zero(b) && fmpz_mpoly_divides(result, a, b, ring->context))
        return result;
    ring->allowance = 0;
    return ring->one;
}

hz_poly hz_poly_coefficient(hz_ring *ring, hz_poly a, int generator, int power)
{
    fmpz_mpoly_struct *result = fresh(ring, weight(a));
    if (result)
        fmpz_mpoly_get_coeff_vars_ui(result, a, (slong[]){generator}, (ulong[]){(ulong)power}, 1,
                                     ring->context);
    return settle(ring, result);
}

hz_poly hz_poly_derivative(hz_ring *ring, hz_poly a, int generator)
{
    fmpz_mpoly_struct *result = fresh(ring, weight(a));
    if (result)
        fmpz_mpoly_derivative(result, a, generator, ring->context);
    return settle(ring, result);
}

hz_poly hz_poly_positive_part(hz_ring *ring, hz_poly a)
{
    fmpz_mpoly_struct *result = fresh(ring, weight(a));
    ulong powers[HZ_MAX_GENERATORS];
    for (slong term = 0; result && term < a->length; term++)
        if (fmpz_sgn(a->coeffs + term) > 0) {
            fmpz_mpoly_get_term_exp_ui(powers, a, term, ring->context);
            fmpz_mpoly_push_term_fmpz_ui(result, a->coeffs + term, powers, ring->context);
        }
    return settle(ring, result);
}

hz_poly hz_poly_cofactor(hz_ring *ring, hz_poly a, hz_poly like, int count)
{
    assert(count >= 0 && count <= ring->generators);
    HZ_SCRATCH(local, &ring->arena);
    slong *generators = HZ_NEW(&local, slong, count);
    ulong *powers = HZ_NEW(&local, ulong, ring->generators);
    fmpz_mpoly_struct *result = fresh(ring, weight(a));
    if (!result || local.failed)
        return ring->one;
    for (int i = 0; i < count; i++)
        generators[i] = i;
    fmpz_mpoly_get_term_exp_ui(powers, like, 0, ring->context);
    fmpz_mpoly_get_coeff_vars_ui(result, a, generators, powers, count, ring->context);
    return result;
}

/* With b = I x^d + ... and a = c x^t + ..., each step takes a to I a - c x^(t - d) b. */
hz_poly hz_pseudo_remainder(hz_ring *ring, hz_poly a, hz_poly b, int generator, hz_poly *scale)
{
    const int degree = hz_poly_degree(ring, b, generator);
    if (degree < 1 || hz_poly_degree(ring, a, generator) < degree)
        return a;
    hz_poly leader = hz_poly_coefficient(ring, b, generator, degree),
            x = hz_poly_generator(ring, generator);
    for (int top = hz_poly_degree(ring, a, generator); top >= degree && !hz_ring_exhausted(ring);
         top = hz_poly_degree(ring, a, generator)) {
        hz_poly multiple = hz_poly_mul(ring, hz_poly_coefficient(ring, a, generator, top),
                                       hz_poly_power(ring, x, top - degree));
        a = hz_poly_sub(ring, hz_poly_mul(ring, leader, a), hz_poly_mul(ring, multiple, b));
        if (scale)
            *scale = hz_poly_mul(ring, *scale, leader);
    }
    return a;
}

hz_poly hz_poly_remainder(hz_ring *ring, hz_poly a, hz_poly b, int generator)
{
    return hz_pseudo_remainder(ring, a, b, generator, NULL);
}

double hz_poly_value(const hz_ring *ring, hz_poly a, const double *point, double *size)
{
    double sum = 0, sizes = 0;
    for (slong term = 0; term < a->length; term++) {
        slong powers[HZ_MAX_GENERATORS];
        double product = fmpz_get_d(a->coeffs + term);
        fmpz_mpoly_get_term_exp_si(powers, a, term, ring->context);
        for (int g = 0; g < ring->generators; g++)
            for (slong k = 0; k < powers[g]; k++)
                product *= point[g];
        sum += product;
        sizes += fabs(product);
    }
    if (size)
        *size = sizes;
    return sum;
}

int hz_poly_degree(const hz_ring *ring, hz_poly a, int generator)
{
    return (int)fmpz_mpoly_degree_si(a, generator, ring->context);
}

bool hz_poly_is_zero(hz_poly a)
{
    return a->length == 0;
}

bool hz_poly_has_negative_term(hz_poly a)
{
    return fmpz_mpoly_max_bits(a) < 0;
}

bool hz_poly_is_constant(const hz_ring *ring, hz_poly a)
{
    return fmpz_mpoly_is_fmpz(a, ring->context);
}

bool hz_poly_equal(const hz_ring *ring, hz_poly a, hz_poly b)
{
    return fmpz_mpoly_equal(a, b, ring->context);
}

bool hz_polys_hold(const hz_ring *ring, hz_polys list, hz_poly a)
{
    for (int i = 0; i < list.count; i++)
        if (hz_poly_equal(ring, list.items[i], a))
            return true;
    return false;
}

bool hz_poly_has_any(const hz_ring *ring, hz_poly a, int count)
{
    for (int i = 0; i < count; i++)
        if (hz_poly_degree(ring, a, i) > 0)
            return true;
    return false;
}

hz_factors hz_poly_factor(hz_ring *ring, hz_poly a)
{
    hz_factors factors = {.unit = a};
    const double degree = (double)fmpz_mpoly_total_degree_si(a, ring->context);
    if (degree < 1 ||
        !fresh(ring, degree < 2 ? weight(a) : FACTOR_SETUP + FACTOR_COST * weight(a) * degree))
        return factors;
    fmpz_mpoly_factor_t found;
    fmpz_mpoly_factor_init(found, ring->context);
    if (!hz_memo_factor(ring, found, a))
        ring->allowance = 0;
    factors.unit = hz_poly_big(ring, found->constant);
    for (slong i = 0; i < found->num; i++) {
        fmpz_mpoly_struct *base = fresh(ring, 0);
        if (!base)
            break;
        fmpz_mpoly_swap(base, found->poly + i, ring->context);
        HZ_APPEND(&ring->arena, factors.list,
                  ((hz_factor){base, (int)fmpz_get_si(found->exp + i)}));
    }
    fmpz_mpoly_factor_clear(found, ring->context);
    return factors;
}

int hz_term_signs(const hz_ring *ring, hz_poly a, slong term, const hz_known_sign *known)
{
    slong powers[HZ_MAX_GENERATORS];
    int signs = fmpz_sgn(a->coeffs + term) > 0 ? HZ_PLUS : HZ_MINUS;
    fmpz_mpoly_get_term_exp_si(powers, a, term, ring->context);
    for (int i = 0; i < ring->generators; i++)
        if (powers[i] > 0 && known[i] != HZ_POSITIVE)
            signs |= known[i] == HZ_ANY_SIGN && powers[i] % 2 ? HZ_ALL_SIGNS : HZ_NIL;
    return signs;
}

int hz_poly_signs(const hz_ring *ring, hz_poly a, const hz_known_sign *known)
{
    assert(ring->generators <= HZ_MAX_GENERATORS);
    int any = 0, all = HZ_NIL;
    for (slong term = 0; term < a->length; term++) {
        const int signs = hz_term_signs(ring, a, term, known);
        any |= signs;
        all &= signs;
    }
    return (any & HZ_PLUS) && (any & HZ_MINUS) ? HZ_ALL_SIGNS : (any & ~HZ_NIL) | all;
}
