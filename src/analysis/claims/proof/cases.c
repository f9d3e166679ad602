#include "analysis/claims/proof/cases.h"

#include "algebra/notation.h"
#include "base/text.h"
#include "model/balls.h"

/* In terms. */
enum { LONGEST_QUOTED = 14 };

static hz_ratio compose(hz_ring *ring, hz_ratio value, const hz_ratio *values)
{
    return hz_ratio_operate(ring, HZ_OP_DIV, hz_poly_evaluate(ring, value.top, values),
                            hz_poly_evaluate(ring, value.bottom, values));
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
            hz_ratio root =
                hz_ratio_of(ring, hz_poly_neg(ring, hz_poly_coefficient(ring, in_names, g, 0)),
                            hz_poly_coefficient(ring, in_names, g, 1));
            if (root.bottom->length > 1 && root.top->length > 0 &&
                fmpz_sgn(root.top->coeffs) < 0) /* (1 + m)/(1 - m), not (-1 - m)/(m - 1) */
                root = (hz_ratio){hz_poly_neg(ring, root.top), hz_poly_neg(ring, root.bottom)};
            return hz_format(arena, "%s = %s", names.names[g],
                             hz_ratio_text(arena, &names, root, NULL, false));
        }
    return hz_format(arena, "%s = 0",
                     hz_ratio_text(arena, &names, (hz_ratio){in_names, ring->one}, NULL, false));
}

int hz_signs_in_case(const hz_case *here, hz_poly in_names)
{
    hz_ratio values[HZ_MAX_GENERATORS] = {{0}};
    for (int k = 0; k < hz_parameter_count(here->setting.system); k++)
        values[here->setting.system->n + k] = here->setting.values[k];
    return hz_signs_of(&here->setting.given,
                       hz_poly_evaluate(here->setting.given.ring, in_names, values).top, NULL)
        .signs;
}

hz_polys hz_vanishing_factors(const hz_case *here, hz_poly poly)
{
    hz_ring *ring = here->setting.given.ring;
    const hz_factors factors =
        hz_poly_factor(ring, hz_in_names(here, (hz_ratio){poly, ring->one}).top);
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
    hz_ring *ring = here->setting.given.ring;
    hz_ratio values[HZ_MAX_GENERATORS] = {{0}};
    for (int k = 0; k < hz_parameter_count(here->setting.system); k++)
        values[here->setting.system->n + k] = within->setting.values[k];
    const int signs =
        hz_signs_of_ratio(&within->setting.given,
                          hz_poly_evaluate(ring, vanishing_part(here, poly), values), NULL)
            .signs;
    const char *text = hz_factor_text(here, poly, arena);
    return !text || !hz_is_single(signs) ? NULL
                                         : hz_format(arena, "%s %s", text,
                                                     signs == HZ_PLUS    ? "> 0"
                                                     : signs == HZ_MINUS ? "< 0"
                                                                         : "= 0");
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
        ones[g] = (hz_ratio){ring->one, ring->one};
    for (int k = 0; k < hz_parameter_count(here->setting.system); k++) {
        const hz_ratio value = compose(ring, here->setting.values[k], ones);
        values[k] = rounded(value);
        exact[k] = hz_ratio_text(arena, &here->setting.given, value, NULL, false);
    }
}
