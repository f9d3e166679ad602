#include "analysis/claims/proof/cases.h"

#include "algebra/notation.h"
#include "base/text.h"
#include "model/balls.h"

/* A polynomial with more terms is not quoted. */
enum { LONGEST_QUOTED = 14 };

static hz_ratio compose(hz_ring *ring, hz_ratio value, const hz_ratio *values)
{
    return hz_ratio_operate(ring, HZ_OP_DIV, hz_poly_evaluate(ring, value.top, values),
                            hz_poly_evaluate(ring, value.bottom, values));
}

/* A polynomial in the names, in terms of the case's symbols. */
static hz_ratio in_symbols(const hz_case *here, hz_poly in_names)
{
    hz_ratio values[HZ_MAX_GENERATORS] = {{0}};
    for (int k = 0; k < hz_parameter_count(here->setting.system); k++)
        values[here->setting.system->n + k] = here->setting.values[k];
    return hz_poly_evaluate(here->setting.given.ring, in_names, values);
}

const char *hz_relation_to_zero(int signs)
{
    static const char *const WORDS[] = {[HZ_MINUS] = "< 0",          [HZ_NIL] = "= 0",
                                        [HZ_PLUS] = "> 0",           [HZ_MINUS | HZ_NIL] = "<= 0",
                                        [HZ_PLUS | HZ_NIL] = ">= 0", [HZ_ALL_SIGNS] = NULL};
    return WORDS[signs];
}

hz_ratio hz_in_names(const hz_case *here, hz_ratio value)
{
    return compose(here->setting.given.ring, value, here->origins);
}

static hz_assumptions names_of(const hz_case *here)
{
    const hz_system *system = here->setting.system;
    hz_assumptions names = {.ring = here->setting.given.ring, .root = here->setting.given.root};
    for (int k = 0; k < hz_parameter_count(system); k++)
        names.names[system->n + k] = system->varying.items[k];
    return names;
}

const char *hz_equality_text(const hz_case *here, hz_poly in_names, hz_arena *arena)
{
    const hz_system *system = here->setting.system;
    hz_ring *ring = here->setting.given.ring;
    const hz_assumptions names = names_of(here);
    for (int g = names.root - 1; g >= system->n; g--)
        if (hz_poly_degree(ring, in_names, g) == 1) {
            hz_ratio root = hz_linear_root(ring, in_names, g);
            if (root.bottom->length > 1 && root.top->length > 0 &&
                fmpz_sgn(root.top->coeffs) < 0) /* (1 + m)/(1 - m), not (-1 - m)/(m - 1) */
                root = (hz_ratio){hz_poly_neg(ring, root.top), hz_poly_neg(ring, root.bottom)};
            return hz_format(arena, "%s = %s", names.names[g],
                             hz_ratio_text(arena, &names, root, NULL, false));
        }
    return hz_format(arena, "%s = 0",
                     hz_ratio_text(arena, &names, hz_whole(ring, in_names), NULL, false));
}

int hz_signs_in_case(const hz_case *here, hz_poly in_names)
{
    return hz_signs_of(&here->setting.given, in_symbols(here, in_names).top, NULL).signs;
}

hz_polys hz_vanishing_factors(const hz_case *here, hz_poly poly)
{
    hz_ring *ring = here->setting.given.ring;
    const hz_factors factors = hz_poly_factor(ring, hz_in_names(here, hz_whole(ring, poly)).top);
    hz_polys found = {0};
    HZ_EACH (const hz_factor, factor, factors.list)
        if (hz_signs_in_case(here, factor->base) & HZ_NIL)
            HZ_APPEND(&ring->arena, found, factor->base);
    return found;
}

static hz_poly vanishing_part(const hz_case *here, hz_poly poly)
{
    const hz_polys factors = hz_vanishing_factors(here, poly);
    hz_poly product = here->setting.given.ring->one;
    HZ_EACH (const hz_poly, factor, factors)
        product = hz_poly_mul(here->setting.given.ring, product, *factor);
    return product;
}

const char *hz_factor_text(const hz_case *here, hz_poly poly, hz_arena *arena)
{
    hz_ring *ring = here->setting.given.ring;
    const hz_assumptions names = names_of(here);
    hz_poly part = vanishing_part(here, poly);
    return hz_ring_exhausted(ring) || part->length > LONGEST_QUOTED ||
                   hz_poly_is_constant(ring, part)
               ? NULL
               : hz_ratio_text(arena, &names, hz_whole(ring, part), NULL, false);
}

const char *hz_outcome_text(const hz_case *here, hz_poly poly, const hz_case *within,
                            hz_arena *arena)
{
    const hz_ratio value = in_symbols(within, vanishing_part(here, poly));
    const int signs = hz_signs_of_ratio(&within->setting.given, value, NULL).signs;
    const char *text = hz_factor_text(here, poly, arena);
    return text && hz_is_single(signs) ? hz_format(arena, "%s %s", text, hz_relation_to_zero(signs))
                                       : NULL;
}

/* A constant. */
static double rounded(hz_ratio value)
{
    arb_t ball;
    arb_init(ball);
    if (!hz_poly_is_zero(value.top))
        arb_fmpz_div_fmpz(ball, value.top->coeffs, value.bottom->coeffs, 2L * DBL_MANT_DIG);
    const double nearest = arf_get_d(arb_midref(ball), ARF_RND_NEAR);
    arb_clear(ball);
    return nearest;
}

void hz_case_point(const hz_case *here, hz_arena *arena, double *values, const char **exact)
{
    hz_ring *ring = here->setting.given.ring;
    hz_ratio ones[HZ_MAX_GENERATORS];
    for (int g = 0; g < ring->generators; g++)
        ones[g] = hz_whole(ring, ring->one);
    for (int k = 0; k < hz_parameter_count(here->setting.system); k++) {
        const hz_ratio value = compose(ring, here->setting.values[k], ones);
        values[k] = rounded(value);
        exact[k] = hz_ratio_text(arena, &here->setting.given, value, NULL, false);
    }
}
