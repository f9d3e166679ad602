/* Signs and simplification at an equilibrium. Two descriptions of it are kept, since each shows
 * signs that the other hides: its coordinates in terms of the parameters, and some parameters in
 * terms of its coordinates. */
#include "analysis/exact/derivation.h"

#include "model/calculus.h"
#include "structure/limit.h"

/* A longer equation would make no formula briefer. */
enum { LONGEST_REWRITING = 40 };

/* A formula in the parameters alone is preferred, even if it is longer by so many names. */
enum { CLOSED_PREFERENCE = 2 };

/* Closing a value, and finding a sign that only makes a formula plainer, may each take so small a
 * part of the allowance. */
enum { CLOSING_SHARE = 4, WRITING_SHARE = 16 };

/* An atom with a state inside it that has a closed form. */
static void close_atom(hz_derivation *work, const hz_place_of_rest *place, hz_atom atom)
{
    hz_graph *graph = &work->system->graph;
    hz_exprs states = {0}, values = {0};
    for (int i = 0; i < work->system->n; i++)
        if (atom.inputs >> i & 1 && place->closed[i].top) {
            const hz_expr value = hz_to_expr(work, place->closed[i]);
            HZ_APPEND(&work->ring.arena, states, hz_variable(graph, i));
            HZ_APPEND(&work->ring.arena, values, value);
        }
    if (values.count == 0)
        return;
    hz_substitute(graph, 1, &atom.expr, values.count, states.items, values.items, &atom.expr);
    const hz_ratio closed = hz_convert(work, atom.expr);
    if (!hz_ring_exhausted(&work->ring))
        place->closed[atom.generator] = closed;
}

/* The remainder by a polynomial in one state. */
static hz_ratio remainder_by(hz_ring *ring, hz_poly a, hz_poly divisor, int state)
{
    hz_poly scale = ring->one;
    a = hz_pseudo_remainder(ring, a, divisor, state, &scale);
    return hz_ratio_of(ring, a, scale);
}

/* Where x^k is given by the parameters, a function of x^k alone is too. */
static hz_ratio without_powers(hz_derivation *work, hz_ratio a, hz_poly equation)
{
    hz_ring *ring = &work->ring;
    for (int i = 0; i < work->system->n; i++) {
        const int degree = hz_poly_degree(ring, equation, i);
        if (degree < 2 || !hz_ratio_has(ring, a, i) ||
            hz_poly_coefficient(ring, equation, i, degree)->length +
                    hz_poly_coefficient(ring, equation, i, 0)->length <
                equation->length)
            continue;
        const hz_ratio bottom = remainder_by(ring, a.bottom, equation, i),
                       reduced = hz_ratio_operate(ring, HZ_OP_DIV,
                                                  remainder_by(ring, a.top, equation, i), bottom);
        a = hz_poly_is_zero(bottom.top) || hz_involves_states(work, reduced) ? a : reduced;
    }
    return a;
}

hz_ratio hz_closed_value(hz_derivation *work, const hz_place_of_rest *place, hz_ratio a)
{
    a = hz_ratio_evaluate(&work->ring, a, work->meanings);
    for (int round = 0; round < (work->atoms.count > 0 ? 2 : 1);
         round++) { /* a closed form may bring in atoms of its own */
        for (int k = 0; a.top && k < work->atoms.count; k++)
            if (!place->closed[work->atoms.items[k].generator].top &&
                hz_ratio_has(&work->ring, a, work->atoms.items[k].generator))
                close_atom(work, place, work->atoms.items[k]);
        a = a.top ? hz_ratio_evaluate(&work->ring, a, place->closed) : a;
    }
    for (int k = 0; a.top && k < place->defining.count; k++)
        a = without_powers(work, a, place->defining.items[k]);
    return a;
}

/* With no top if that takes more than a share of the allowance, which then goes on. */
static hz_ratio try_closing(hz_derivation *work, const hz_place_of_rest *place, hz_ratio a)
{
    const long withheld = hz_ring_withhold(&work->ring, CLOSING_SHARE);
    const hz_ratio closed = hz_closed_value(work, place, a);
    return hz_ring_restore(&work->ring, withheld) ? closed : (hz_ratio){0};
}

int hz_signs_at(hz_derivation *work, const hz_place_of_rest *place, hz_ratio a)
{
    const hz_ratio plain = hz_ratio_evaluate(&work->ring, a, work->meanings);
    const int traded =
        plain.top && place->traded.count > 0 ? hz_signs_under(place->traded, plain) : HZ_ALL_SIGNS;
    const hz_ratio closed = hz_is_single(traded) ? (hz_ratio){0} : try_closing(work, place, a);
    const int signs = closed.top ? traded & hz_signs_under(place->solved, closed) : traded;
    return hz_ring_exhausted(&work->ring) ? HZ_ALL_SIGNS : signs;
}

static int sign_for_writing(void *context, hz_poly a)
{
    hz_derivation *work = context;
    const long withheld = hz_ring_withhold(&work->ring, WRITING_SHARE);
    const int sign = hz_generic_sign(hz_signs_at(work, work->writing_at, hz_whole(&work->ring, a)));
    hz_ring_restore(&work->ring, withheld);
    return sign;
}

void hz_write_at(hz_derivation *work, const hz_place_of_rest *place)
{
    work->writing_at = place;
    work->shorthand.scribe.sign = place ? sign_for_writing : NULL;
    work->shorthand.scribe.context = work;
}

bool hz_assume_positive(hz_derivation *work, hz_place_of_rest *place, hz_ratio a)
{
    const hz_ratio closed = try_closing(work, place, a);
    const bool traded = place->traded.count > 0;
    if (closed.top)
        place->solved = hz_assume_sign(place->solved, closed, HZ_PLUS);
    place->traded = hz_assume_sign(place->traded, a, HZ_PLUS);
    return place->solved.count > 0 && traded == (place->traded.count > 0);
}

static void add_rewritings(hz_derivation *work, hz_place_of_rest *place, hz_poly equation)
{
    hz_ring *ring = &work->ring;
    place->rewritings.capacity = place->rewritings.count;
    for (int g = 0; g < ring->generators && equation->length <= LONGEST_REWRITING; g++) {
        if (hz_poly_degree(ring, equation, g) != 1 ||
            !hz_generic_sign(hz_signs_at(
                work, place, hz_whole(ring, hz_poly_coefficient(ring, equation, g, 1)))))
            continue;
        const hz_rewriting rule = {g, hz_linear_root(ring, equation, g)};
        if (!hz_ring_exhausted(ring))
            HZ_APPEND(&ring->arena, place->rewritings, rule);
    }
}

void hz_assume_zero(hz_derivation *work, hz_place_of_rest *place, hz_poly a)
{
    const hz_ratio closed = try_closing(work, place, hz_whole(&work->ring, a));
    const hz_premises solved =
        closed.top ? hz_assume_roots(place->solved, (hz_polys){(hz_poly[]){closed.top}, 1, 0},
                                     hz_first_bits(work->system->n))
                   : place->solved;
    place->solved = solved.count > 0 ? solved : place->solved;
    place->traded =
        hz_assume_roots(place->traded, (hz_polys){&a, 1, 0}, hz_first_bits(work->system->n));
    add_rewritings(work, place, a);
}

/* The sum of all the rates, in which the flows between compartments cancel; or NULL. */
static hz_poly total_rate(hz_derivation *work, const hz_piece *piece)
{
    hz_expr sum = HZ_ZERO;
    for (int k = 0; k < piece->size; k++)
        sum = hz_add(&work->system->graph, sum, piece->rates[piece->free[k]]);
    hz_restrict(work->system, piece->zero, 1, &sum, &sum);
    hz_poly total = hz_convert(work, sum).top;
    return total->length <= 2L * piece->size + 1 && piece->size > 1 &&
                   !hz_ring_exhausted(&work->ring)
               ? total
               : NULL;
}

bool hz_assume_rest(hz_derivation *work, hz_place_of_rest *place, hz_demands demands)
{
    hz_ring *ring = &work->ring;
    hz_polys equations = {0};
    hz_renew(work);
    for (int k = 0; k < place->piece->size; k++) {
        hz_poly equation = hz_convert(work, place->piece->equations[k]).top;
        for (int i = 0; i < work->system->n; i++)
            if (place->closed[i].top && hz_poly_is_zero(place->closed[i].top))
                equation = hz_poly_coefficient(ring, equation, i, 0);
        HZ_APPEND(&ring->arena, equations, equation);
    }
    if (hz_ring_exhausted(ring))
        return true;
    HZ_EACH (const hz_link, link, place->chain.links)
        if (link->poly->length > 1 && !hz_polys_hold(ring, equations, link->poly))
            HZ_APPEND(&ring->arena, equations, link->poly);
    hz_poly total = total_rate(work, place->piece);
    if (total)
        HZ_APPEND(&ring->arena, equations, total);
    hz_renew(work);
    place->traded =
        hz_assume_roots(work->assumed, (hz_polys){equations.items, place->piece->size, 0},
                        hz_first_bits(work->system->n));
    HZ_EACH (const hz_demand, demand, demands) {
        hz_renew(work);
        place->traded = demand->value.top ? hz_assume_sign(place->traded, demand->value, HZ_PLUS)
                                          : place->traded;
    }
    hz_renew(work);
    for (int k = 0; k < equations.count && place->traded.count > 0; k++)
        add_rewritings(work, place, equations.items[k]);
    return place->traded.count > 0;
}

hz_ratio hz_simplified(hz_derivation *work, const hz_place_of_rest *place, hz_ratio a)
{
    hz_ring *ring = &work->ring;
    if (hz_ring_exhausted(ring))
        return a;
    const long withheld = hz_ring_withhold(ring, 2);
    const hz_ratio closed = try_closing(work, place, a);
    const long closed_weight = hz_brevity(&work->shorthand, closed);
    long least = hz_brevity(&work->shorthand, a);
    for (long before = least + 1; least < before && !hz_ring_exhausted(ring);) {
        const hz_ratio start = a;
        before = least;
        HZ_EACH (const hz_rewriting, rule, place->rewritings) {
            const hz_ratio other = hz_ratio_has(ring, start, rule->generator)
                                       ? hz_ratio_with(ring, start, rule->generator, rule->value)
                                       : (hz_ratio){0};
            const long weight = hz_brevity(&work->shorthand, other);
            a = weight < least ? other : a;
            least = weight < least ? weight : least;
        }
    }
    hz_ring_restore(ring, withheld);
    if (!closed.top)
        return a;
    const long preference = hz_involves_states(work, closed) ? 0 : CLOSED_PREFERENCE;
    return closed_weight <= least + preference ? closed : a;
}

/* A rational function with the sign of ln a, exp(a) - 1 or a^b - 1; with no top for anything else.
 */
static hz_ratio by_monotony(hz_derivation *work, hz_poly factor)
{
    hz_ring *ring = &work->ring;
    HZ_EACH (const hz_atom, atom, work->atoms) {
        hz_poly symbol = hz_poly_generator(ring, atom->generator);
        const bool rises =
            atom->op == HZ_OP_LN || atom->op == HZ_OP_EXP || atom->op == HZ_OP_SQRT ||
            (atom->op == HZ_OP_POW && hz_signs_under(work->assumed, atom->b) == HZ_PLUS);
        if (rises &&
            hz_poly_equal(ring, factor,
                          atom->op == HZ_OP_LN ? symbol : hz_poly_sub(ring, symbol, ring->one)))
            return hz_ratio_operate(ring, HZ_OP_SUB, atom->a,
                                    hz_ratio_integer(ring, atom->op != HZ_OP_EXP));
    }
    return (hz_ratio){0};
}

static void add_open_factors(hz_derivation *work, const hz_place_of_rest *place, hz_poly a,
                             hz_polys *open, int *sign)
{
    hz_ring *ring = &work->ring;
    const hz_factors factors = hz_poly_factor(ring, a);
    *sign *= hz_poly_is_zero(a) ? 0 : fmpz_sgn(factors.unit->coeffs);
    HZ_EACH (const hz_factor, factor, factors.list) {
        const int own =
            factor->power % 2
                ? hz_generic_sign(hz_signs_at(work, place, hz_whole(ring, factor->base)))
                : 1;
        *sign *= own ? own : 1;
        const hz_ratio plainer = own ? (hz_ratio){0} : by_monotony(work, factor->base);
        if (plainer.top)
            add_open_factors(work, place, hz_poly_mul(ring, plainer.top, plainer.bottom), open,
                             sign);
        else if (!own)
            HZ_APPEND(&ring->arena, *open, factor->base);
    }
}

/* Two factors may have a product of known sign, though neither has. */
hz_poly hz_open_part(hz_derivation *work, const hz_place_of_rest *place, hz_ratio a)
{
    hz_ring *ring = &work->ring;
    hz_polys open = {0};
    int sign = 1;
    add_open_factors(work, place, a.top, &open, &sign);
    add_open_factors(work, place, a.bottom, &open, &sign);
    hz_poly part = ring->one;
    for (int i = 0; i < open.count; i++) {
        for (int j = i + 1; j < open.count && open.items[i] && open.count > 2; j++) {
            const int both =
                open.items[j]
                    ? hz_generic_sign(hz_signs_at(
                          work, place,
                          hz_whole(ring, hz_poly_mul(ring, open.items[i], open.items[j]))))
                    : 0;
            sign *= both ? both : 1;
            if (both)
                open.items[i] = open.items[j] = NULL;
        }
        part = open.items[i] ? hz_poly_mul(ring, part, open.items[i]) : part;
    }
    return hz_poly_mul(ring, hz_poly_integer(ring, sign), part);
}
