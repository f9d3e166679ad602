#include "analysis/equilibria/isolate.h"

#include "model/balls.h"
#include "numeric/polynomial.h"

#if __FLINT_VERSION >= 3
#include <flint/acb.h>
#include <flint/arb.h>
#include <flint/arb_fmpz_poly.h>
#include <flint/fmpz_poly.h>
#else
#include <arb_fmpz_poly.h>
#endif

/* In bits: enough to leave a double's worth after the cancellation in back substitution. A ball
 * that still holds zero weakens the completeness. */
enum { PRECISION = 512 };

typedef struct {
    hz_ring *ring;
    const hz_chain *chain;
    const int *places;
    int inputs;
    const hz_interval *box;
    hz_arena *arena;
    hz_roots *roots;
    arb_ptr values; /* by generator */
} isolator;

static void solve_link(isolator *work, int level);

static void evaluate(const isolator *work, hz_poly poly, arb_t sum)
{
    ulong powers[HZ_MAX_GENERATORS];
    arb_t term, power;
    arb_init(term);
    arb_init(power);
    arb_zero(sum);
    for (slong k = 0; k < poly->length; k++) {
        arb_set_fmpz(term, poly->coeffs + k);
        fmpz_mpoly_get_term_exp_ui(powers, poly, k, work->ring->context);
        for (int i = 0; i < work->ring->generators; i++)
            if (powers[i] > 0) {
                arb_pow_ui(power, work->values + i, powers[i], PRECISION);
                arb_mul(term, term, power, PRECISION);
            }
        arb_add(sum, sum, term, PRECISION);
    }
    arb_clear(term);
    arb_clear(power);
}

static void weaken(const isolator *work, hz_completeness completeness)
{
    work->roots->completeness = hz_weaker(work->roots->completeness, completeness);
}

/* A ball around zero is taken for zero, which is short of a proof unless the ball is a point. */
static bool vanishes(const isolator *work, hz_poly poly)
{
    arb_t value;
    arb_init(value);
    evaluate(work, poly, value);
    const bool zero = arb_contains_zero(value);
    if (zero && !arb_is_zero(value))
        weaken(work, HZ_EXHAUSTIVE);
    arb_clear(value);
    return zero;
}

static void record(const isolator *work)
{
    for (int i = 0; i < work->chain->nonzero.count; i++)
        if (vanishes(work, work->chain->nonzero.items[i]))
            return;
    const hz_root root = {HZ_COPY(work->arena, work->box, work->inputs), 0};
    for (int j = 0; root.box && j < work->chain->links.count; j++)
        root.box[work->places[j]] = hz_ball_to_interval(work->values + j);
    HZ_APPEND(work->arena, work->roots->list, root);
}

/* An irreducible polynomial in one unknown has simple roots. Arb lists the real ones first. */
static void solve_univariate(isolator *work, int level, const fmpz_poly_t poly)
{
    const slong degree = fmpz_poly_degree(poly);
    acb_ptr found = _acb_vec_init(degree);
    arb_fmpz_poly_complex_roots(found, poly, 0, PRECISION);
    for (slong k = 0; k < degree && acb_is_real(found + k); k++) {
        arb_set(work->values + work->chain->links.items[level].unknown, acb_realref(found + k));
        solve_link(work, level - 1);
    }
    _acb_vec_clear(found, degree);
}

static void solve_in_doubles(isolator *work, int level, int degree, arb_srcptr coefficients)
{
    HZ_SCRATCH(local, work->arena);
    hz_interval *c = HZ_NEW(&local, hz_interval, degree + 1),
                *found = HZ_NEW(&local, hz_interval, degree);
    if (local.failed)
        return;
    for (int i = 0; i <= degree; i++)
        c[i] = hz_ball_to_interval(coefficients + i);
    const int count = hz_real_roots(work->arena, degree, c, found);
    if (count < 0)
        weaken(work, HZ_INCOMPLETE);
    for (int k = 0; k < count; k++) {
        arb_ptr value = work->values + work->chain->links.items[level].unknown;
        arb_set_d(value, hz_middle(found[k]));
        mag_set_d(arb_radref(value), hz_width(found[k]));
        solve_link(work, level - 1);
    }
}

static void solve_dependent(isolator *work, int level, int degree)
{
    const hz_link link = work->chain->links.items[level];
    if (vanishes(work, hz_poly_coefficient(work->ring, link.poly, link.unknown, degree)))
        return;
    arb_ptr coefficients = _arb_vec_init(degree + 1);
    for (int i = 0; i <= degree; i++)
        evaluate(work, hz_poly_coefficient(work->ring, link.poly, link.unknown, i),
                 coefficients + i);
    if (degree == 1) {
        arb_neg(coefficients, coefficients);
        arb_div(work->values + link.unknown, coefficients, coefficients + 1, PRECISION);
        solve_link(work, level - 1);
    } else {
        solve_in_doubles(work, level, degree, coefficients);
    }
    _arb_vec_clear(coefficients, degree + 1);
}

static void solve_link(isolator *work, int level)
{
    if (level < 0) {
        record(work);
        return;
    }
    const hz_link link = work->chain->links.items[level];
    const int degree = hz_poly_degree(work->ring, link.poly, link.unknown);
    fmpz_poly_t univariate;
    fmpz_poly_init(univariate);
    if (degree > 1 && fmpz_mpoly_is_fmpz_poly(link.poly, link.unknown, work->ring->context) &&
        fmpz_mpoly_get_fmpz_poly(univariate, link.poly, link.unknown, work->ring->context))
        solve_univariate(work, level, univariate);
    else
        solve_dependent(work, level, degree);
    fmpz_poly_clear(univariate);
}

void hz_isolate(hz_ring *ring, const hz_chain *chain, const int *places, int inputs,
                const hz_interval *box, hz_arena *arena, hz_roots *roots)
{
    isolator work = {ring, chain, places, inputs,
                     box,  arena, roots,  _arb_vec_init(ring->generators)};
    solve_link(&work, chain->links.count - 1);
    _arb_vec_clear(work.values, ring->generators);
}
