/* The equilibria of a piece, each coordinate in terms of those before it.
 *
 * Elimination is tried with each state as the last. The best leaves equations of the least degree,
 * and other coordinates that are positive whenever that state is. */
#include "analysis/exact/derivation.h"

#include "base/vector.h"
#include "model/formula.h"

#include <limits.h>

/* The ring's work on an order of elimination, after the first. */
enum { TRIAL_ALLOWANCE = 1500000 };

/* In names and numbers: formulas so brief that no other order is tried; and what a degree of a
 * defining equation, and a condition on its root, are worth. */
enum { BRIEF_WEIGHT = 4, DEGREE_WEIGHT = 400, CONDITION_WEIGHT = 150 };

/* Without triangulation: the longest equation that a substitution may leave, and how many may stay.
 */
enum { LONGEST_EQUATION = 40, MOST_UNSOLVED = 3 };

static bool is_linear(const hz_ring *ring, const hz_link *link)
{
    return link->unknown >= 0 && hz_poly_degree(ring, link->poly, link->unknown) == 1;
}

/* False if the chain has no solution after all. */
static bool substitute_back(hz_derivation *work, hz_place_of_rest *place)
{
    hz_ring *ring = &work->ring;
    place->closed = HZ_NEW(&ring->arena, hz_ratio, HZ_MAX_GENERATORS);
    for (int k = place->chain.links.count - 1; place->closed && k >= 0; k--) {
        const hz_link *link = &place->chain.links.items[k];
        hz_poly poly = hz_poly_evaluate(ring, link->poly, place->closed).top;
        if (link->unknown >= 0 && hz_poly_degree(ring, poly, link->unknown) <
                                      hz_poly_degree(ring, link->poly, link->unknown))
            return false;
        if (is_linear(ring, link))
            place->closed[link->unknown] = hz_linear_root(ring, poly, link->unknown);
        else
            HZ_APPEND(&ring->arena, place->defining, poly);
    }
    return place->closed;
}

static long weight_of(hz_derivation *work, const hz_place_of_rest *place)
{
    hz_ring *ring = &work->ring;
    long weight = 0;
    HZ_EACH (const hz_link, link, place->chain.links) {
        if (!is_linear(ring, link)) {
            weight += DEGREE_WEIGHT * hz_poly_degree(ring, link->poly, link->unknown) +
                      link->poly->length;
            continue;
        }
        const hz_ratio closed = place->closed[link->unknown];
        const long step = hz_brevity(&work->shorthand,
                                     hz_linear_root(ring, link->poly, link->unknown)),
                   whole = hz_brevity(&work->shorthand, closed);
        weight += step < whole ? step : whole;
        if (hz_involves_states(work, closed) && work->system->nonnegative[link->unknown])
            weight += CONDITION_WEIGHT * (hz_signs_under(work->assumed, closed) != HZ_PLUS);
    }
    return weight;
}

typedef struct {
    hz_places_of_rest places;
    hz_polys guards;
    long weight;
} attempt;

static attempt triangulate(hz_derivation *work, const hz_piece *piece, uint64_t postponed)
{
    hz_symbolic setting = work->setting;
    for (int i = 0; i < work->system->n; i++) /* a root may have more zeros than its face */
        setting.given.known[i] = work->system->nonnegative[i] ? HZ_NOT_NEGATIVE : HZ_ANY_SIGN;
    const hz_decomposition parts = hz_decompose_piece(&setting, piece, postponed);
    attempt found = {.guards = parts.guards};
    HZ_EACH (const hz_chain, chain, parts.chains) {
        hz_place_of_rest place = {.piece = piece, .chain = *chain, .triangular = true};
        if (substitute_back(work, &place) && HZ_PUSH(work->arena, found.places, place))
            found.weight += weight_of(work, &place);
    }
    return hz_ring_exhausted(&work->ring) ? (attempt){.weight = LONG_MAX} : found;
}

static attempt best_triangulation(hz_derivation *work, const hz_piece *piece)
{
    hz_renew(work);
    attempt best = triangulate(work, piece, 0);
    for (int k = 0;
         k < piece->size && piece->size > 1 && best.weight > (long)BRIEF_WEIGHT * piece->size;
         k++) {
        work->ring.allowance = TRIAL_ALLOWANCE;
        const attempt other = triangulate(work, piece, UINT64_C(1) << piece->free[k]);
        best = other.weight < best.weight ? other : best;
    }
    return best;
}

/* Marks the states that the linear links make zero along with those that are. */
static void spread_zeros(hz_derivation *work, const hz_chain *chain, bool *zero)
{
    hz_ring *ring = &work->ring;
    for (int k = chain->links.count - 1; k >= 0; k--) {
        const hz_link link = chain->links.items[k];
        hz_ratio values[HZ_MAX_GENERATORS] = {{0}};
        if (link.unknown < 0 || link.unknown >= work->system->n)
            continue;
        for (int i = 0; i < work->system->n; i++)
            values[i] = zero[i] ? hz_ratio_integer(ring, 0) : values[i];
        const hz_ratio root =
            hz_ratio_evaluate(ring, hz_linear_root(ring, link.poly, link.unknown), values);
        zero[link.unknown] |= root.top && hz_poly_is_zero(root.top);
    }
}

/* The factors by which it can vanish. A state that is not divided out may be zero. */
static hz_poly vanishing_part(hz_derivation *work, const hz_place_of_rest *place, hz_poly equation)
{
    const hz_piece *piece = place->piece;
    hz_ring *ring = &work->ring;
    hz_assumptions given = work->setting.given;
    for (int i = 0; i < work->system->n; i++)
        given.known[i] =
            given.known[i] == HZ_POSITIVE && !piece->divided[i] ? HZ_NOT_NEGATIVE : given.known[i];
    const hz_factors factors = hz_poly_factor(ring, equation);
    hz_poly part = hz_poly_is_zero(equation) ? equation : ring->one;
    HZ_EACH (const hz_factor, factor, factors.list) {
        bool *zero = HZ_COPY(&ring->arena, piece->zero, work->system->n);
        for (int i = 0; zero && i < work->system->n && factor->base->length == 1; i++)
            zero[i] |= hz_poly_degree(ring, factor->base, i) > 0;
        if (zero && factor->base->length == 1)
            spread_zeros(work, &place->chain, zero);
        if (zero && hz_signs_of(&given, factor->base, NULL).signs & HZ_NIL &&
            hz_involves_states(work, hz_whole(ring, factor->base)) &&
            !hz_on_smaller_face(&work->pieces, piece, work->system->n, zero))
            part = hz_poly_mul(ring, part, factor->base);
    }
    return part;
}

/* The shortest equation that is linear in a state outside every atom, with a slope of known sign.
 */
static hz_link linear_step(hz_derivation *work, hz_polys equations)
{
    hz_ring *ring = &work->ring;
    hz_link best = {NULL, -1};
    for (int i = 0; i < work->system->n; i++) {
        bool hidden = false;
        HZ_EACH (const hz_poly, equation, equations)
            hidden |= hz_is_inside_atom(work, hz_whole(ring, *equation), i);
        HZ_EACH (const hz_poly, equation, equations)
            if (!hidden && hz_poly_degree(ring, *equation, i) == 1 &&
                (!best.poly || (*equation)->length < best.poly->length) &&
                hz_generic_sign(hz_signs_under(
                    work->assumed, hz_whole(ring, hz_poly_coefficient(ring, *equation, i, 1)))))
                best = (hz_link){*equation, i};
    }
    return best;
}

/* What the atom's argument is where the atom has this value; with no top if that is not known. */
static hz_ratio inverse_of(hz_derivation *work, hz_atom atom, hz_ratio value)
{
    hz_graph *graph = &work->system->graph;
    const hz_expr image = hz_to_expr(work, value);
    if (atom.op == HZ_OP_POW && !hz_involves_states(work, atom.b))
        return hz_convert(work, hz_binary(graph, HZ_OP_POW, image,
                                          hz_div(graph, HZ_ONE, hz_to_expr(work, atom.b))));
    if (atom.op == HZ_OP_SQRT)
        return hz_ratio_power(&work->ring, value, 2);
    return atom.op == HZ_OP_EXP || atom.op == HZ_OP_LN
               ? hz_convert(work,
                            hz_unary(graph, atom.op == HZ_OP_EXP ? HZ_OP_LN : HZ_OP_EXP, image))
               : (hz_ratio){0};
}

/* An equation that fixes one atom, as exp(-x) = c does. Sets the equation for its argument. */
static hz_link atom_step(hz_derivation *work, hz_polys equations, hz_poly *inverse)
{
    hz_ring *ring = &work->ring;
    for (int at = 0; at < work->atoms.count * equations.count; at++) {
        const hz_atom atom = work->atoms.items[at / equations.count];
        const hz_link link = {equations.items[at % equations.count], atom.generator};
        if (!atom.a.top || !is_linear(ring, &link) || !hz_involves_states(work, atom.a))
            continue;
        const hz_ratio value = hz_linear_root(ring, link.poly, link.unknown),
                       argument = hz_involves_states(work, value) ? (hz_ratio){0}
                                                                  : inverse_of(work, atom, value);
        if (!argument.top)
            continue;
        *inverse = hz_ratio_operate(ring, HZ_OP_SUB, atom.a, argument).top;
        return link;
    }
    return (hz_link){NULL, -1};
}

typedef enum { SOLVED, IMPOSSIBLE, TOO_LONG } progress;

static progress reduce_by(hz_derivation *work, const hz_place_of_rest *place, hz_link link,
                          hz_polys *equations)
{
    hz_ring *ring = &work->ring;
    hz_polys reduced = {0};
    HZ_EACH (const hz_poly, equation, *equations) {
        hz_poly rest = vanishing_part(
            work, place,
            link.poly ? hz_poly_remainder(ring, *equation, link.poly, link.unknown) : *equation);
        if (hz_ring_exhausted(ring) || rest->length > LONGEST_EQUATION)
            return TOO_LONG;
        if (rest == ring->one)
            return IMPOSSIBLE;
        if (!hz_poly_is_zero(rest) && !hz_polys_hold(ring, reduced, rest))
            HZ_APPEND(&ring->arena, reduced, rest);
    }
    *equations = reduced;
    return SOLVED;
}

static hz_chain zeros_of(hz_derivation *work, const hz_piece *piece)
{
    hz_chain chain = {0};
    for (int i = 0; i < work->system->n; i++)
        if (piece->zero[i])
            HZ_APPEND(work->arena, chain.links, ((hz_link){hz_poly_generator(&work->ring, i), i}));
    return chain;
}

/* Two factors may have the same root, as x - a and its square root do. */
static bool is_listed(hz_derivation *work, hz_places_of_rest places, const hz_place_of_rest *place)
{
    HZ_EACH (const hz_place_of_rest, other, places) {
        bool same = true;
        for (int i = 0; same && i < work->system->n; i++)
            same = other->closed[i].top && place->closed[i].top &&
                   hz_ratio_equal(&work->ring, other->closed[i], place->closed[i]);
        if (same)
            return true;
    }
    return false;
}

/* Lists the place, with the equations that no step solves. False if they are too many or too long.
 */
static bool leave_unsolved(hz_derivation *work, hz_place_of_rest place, hz_polys equations,
                           hz_places_of_rest *places)
{
    if (equations.count > MOST_UNSOLVED)
        return false;
    HZ_EACH (const hz_poly, equation, equations)
        HZ_APPEND(work->arena, place.chain.links, ((hz_link){*equation, -1}));
    if (substitute_back(work, &place) && !is_listed(work, *places, &place))
        HZ_APPEND(work->arena, *places, place);
    return !hz_ring_exhausted(&work->ring);
}

static hz_polys with_replaced(hz_arena *arena, hz_polys equations, hz_poly old, hz_poly new)
{
    hz_polys result = {0};
    HZ_EACH (const hz_poly, equation, equations)
        HZ_APPEND(arena, result, *equation == old ? new : *equation);
    return result;
}

/* Takes the step, unless it has no polynomial, and then further linear ones, which are valid with
 * any atoms. Lists the places that they lead to. False if the equations grow too long. */
static bool eliminate_linearly(hz_derivation *work, hz_place_of_rest place, hz_link step,
                               hz_polys equations, hz_places_of_rest *places)
{
    hz_ring *ring = &work->ring;
    place.chain.links.capacity = place.chain.links.count;
    if (step.poly)
        HZ_APPEND(work->arena, place.chain.links, step);
    const progress state = reduce_by(work, &place, step, &equations);
    if (state != SOLVED)
        return state == IMPOSSIBLE;
    hz_poly inverse = NULL;
    step = atom_step(work, equations, &inverse);
    if (!step.poly) {
        step = linear_step(work, equations);
        return step.poly ? eliminate_linearly(work, place, step, equations, places)
                         : leave_unsolved(work, place, equations, places);
    }
    /* The equation holds too where the atom's cofactor vanishes, as in (x - b) ln x. */
    hz_poly whole = step.poly,
            cofactor = hz_poly_gcd(ring, hz_poly_coefficient(ring, whole, step.unknown, 1),
                                   hz_poly_coefficient(ring, whole, step.unknown, 0));
    step.poly = hz_poly_quotient(ring, whole, cofactor);
    const hz_polys others = with_replaced(work->arena, equations, whole, cofactor);
    HZ_APPEND(work->arena, equations, inverse);
    return eliminate_linearly(work, place, step, equations, places) &&
           eliminate_linearly(work, place, (hz_link){NULL, -1}, others, places);
}

static hz_places_of_rest solve_without_triangulation(hz_derivation *work, const hz_piece *piece)
{
    hz_places_of_rest places = {0};
    hz_polys equations = {0};
    hz_renew(work);
    for (int k = 0; k < piece->size + piece->implied.count; k++) {
        hz_poly top = hz_convert(work, k < piece->size ? piece->equations[k]
                                                       : piece->implied.items[k - piece->size])
                          .top;
        HZ_APPEND(work->arena, equations, top);
    }
    hz_place_of_rest place = {.piece = piece, .chain = zeros_of(work, piece)};
    place.unsolved = !eliminate_linearly(work, place, (hz_link){NULL, -1}, equations, &places);
    hz_renew(work);
    if (place.unsolved) {
        places.count = 0;
        if (substitute_back(work, &place))
            HZ_APPEND(work->arena, places, place);
    }
    return places;
}

hz_places_of_rest hz_derive_coordinates(hz_derivation *work, const hz_piece *piece,
                                        hz_polys *guards)
{
    const attempt best = best_triangulation(work, piece);
    HZ_EACH (const hz_poly, guard, best.guards)
        if (!hz_polys_hold(&work->ring, *guards, *guard))
            HZ_APPEND(work->arena, *guards, *guard);
    return best.weight < LONG_MAX ? best.places : solve_without_triangulation(work, piece);
}

/* The briefest formula that uses no state still to come. One in the parameters alone is preferred.
 */
static hz_tree coordinate_tree(hz_derivation *work, const hz_derived *one, int state,
                               hz_tree closed, uint64_t to_come)
{
    enum { CLOSED_PREFERENCE = 2, SHORT_ENOUGH = 10 };
    hz_tree best = closed;
    int least = hz_leaf_count(best) - CLOSED_PREFERENCE;
    if (hz_leaf_count(best) <= SHORT_ENOUGH && one->place.defining.count == 0 &&
        one->form.on_boundary)
        return best;
    HZ_EACH (const hz_rewriting, rule, one->place.rewritings) {
        bool usable = rule->generator == state;
        for (int i = 0; usable && i < work->system->n; i++)
            usable = !(to_come >> i & 1) || !hz_involves(work, rule->value, i);
        hz_renew(work);
        hz_tree other = usable ? hz_write_as_it_is(&work->shorthand, rule->value) : NULL;
        if (hz_leaf_count(other) < least)
            least = hz_leaf_count(best = other);
    }
    return best;
}

/* The one with the briefest formula comes next. */
static void order_coordinates(hz_derivation *work, hz_derived *one, uint64_t to_come)
{
    while (to_come && !work->arena->failed) {
        int next = -1;
        hz_tree best = NULL;
        for (int i = 0; i < work->system->n; i++) {
            hz_tree own = to_come >> i & 1
                              ? coordinate_tree(work, one, i, one->form.state[i], to_come)
                              : NULL;
            if (to_come >> i & 1 && (next < 0 || hz_leaf_count(own) < hz_leaf_count(best))) {
                next = i;
                best = own;
            }
        }
        one->form.state[next] = best;
        to_come &= ~(UINT64_C(1) << next);
        HZ_APPEND(work->arena, one->form.order, next);
    }
}

void hz_write_coordinates(hz_derivation *work, hz_derived *one)
{
    const hz_place_of_rest *place = &one->place;
    hz_short_form *form = &one->form;
    uint64_t to_come = 0;
    form->state = HZ_NEW(work->arena, hz_tree, work->system->n);
    form->unsolved = place->unsolved;
    form->on_boundary = place->piece->size < work->system->n;
    form->dimension = place->unsolved ? 0 : work->system->n;
    HZ_EACH (const hz_link, link, place->chain.links)
        form->dimension -= form->dimension > 0 && link->unknown < work->system->n;
    for (int i = 0; form->state && i < work->system->n; i++) {
        hz_renew(work);
        form->state[i] = place->closed[i].top
                             ? hz_write(&work->shorthand, place->closed[i])
                             : hz_name_tree(work->arena, work->setting.given.names[i]);
        to_come |= (uint64_t)(place->closed[i].top != NULL) << i;
    }
    order_coordinates(work, one, to_come);
    for (int k = 0; place->unsolved && k < place->piece->size; k++)
        HZ_APPEND(work->arena, form->defining,
                  hz_compared_with_zero(
                      work->arena, hz_formula_tree(work->system, place->piece->equations[k]), "="));
}
