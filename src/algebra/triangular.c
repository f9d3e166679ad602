/* A case is a set of equations, with polynomials that must not vanish. Two rules split it into
 * disjoint cases:
 *
 *     f g = 0:               f = 0;           or  f != 0, g = 0
 *     p = I x^d + r = 0:     I = 0, r = 0;    or  I != 0, p = 0
 *
 * Where I != 0 and p = 0, any other equation is equivalent to its pseudo-remainder by p, whose
 * degree in x is below d. So x is left in one equation at last, which becomes a link. */
#include "algebra/triangular.h"

#include <assert.h>
#include <limits.h>

/* Of the recursion, for the stack's sake. To reach it exhausts the ring. */
enum { MAX_DEPTH = 600 };

/* Weights so far apart that a pivot's degree counts first, then a split, and then its length. */
static const long POSTPONED_COST = 1000000000, DEGREE_COST = 10000000, SPLIT_COST = 1000000;

typedef struct {
    hz_ring *ring;
    const hz_polynomial_system *system;
    hz_decomposition result;
    int depth;
} splitter;

/* One case of the splitting. Its lists are shared with other cases, so they grow by `with`. */
typedef struct {
    hz_polys fresh;   /* equations not yet factored */
    hz_polys settled; /* irreducible equations */
    hz_chain chain;
    int target; /* the unknown being eliminated, or -1 */
} branch;

static void solve(splitter *split, branch state);

static hz_polys with(hz_ring *ring, hz_polys list, hz_poly extra)
{
    list.capacity = list.count;
    if (!hz_polys_hold(ring, list, extra))
        HZ_APPEND(&ring->arena, list, extra);
    return list;
}

/* Whether an irreducible factor can be zero in this case. One in the symbols alone is taken not
 * to be, and becomes a guard. */
static bool may_vanish(splitter *split, const branch *state, hz_poly factor)
{
    hz_ring *ring = split->ring;
    if (!(hz_poly_signs(ring, factor, split->system->signs) & HZ_NIL) ||
        hz_polys_hold(ring, state->chain.nonzero, factor))
        return false;
    if (hz_poly_has_any(ring, factor, split->system->unknowns))
        return true;
    split->result.guards = with(ring, split->result.guards, factor);
    return false;
}

/* False if that contradicts an equation. */
static bool assume_nonzero(splitter *split, branch *state, hz_poly poly)
{
    const hz_factors factors = hz_poly_factor(split->ring, poly);
    HZ_EACH (const hz_factor, factor, factors.list) {
        if (hz_polys_hold(split->ring, state->settled, factor->base))
            return false;
        if (may_vanish(split, state, factor->base))
            state->chain.nonzero = with(split->ring, state->chain.nonzero, factor->base);
    }
    return !hz_poly_is_zero(poly);
}

/* One case for each factor, in which the factors before it do not vanish. */
static void split_on_factors(splitter *split, branch state, hz_poly equation)
{
    const hz_factors factors = hz_poly_factor(split->ring, equation);
    bool implied = hz_poly_is_zero(equation);
    HZ_EACH (const hz_factor, factor, factors.list)
        implied |= hz_polys_hold(split->ring, state.settled, factor->base);
    if (implied) {
        solve(split, state);
        return;
    }
    HZ_EACH (const hz_factor, factor, factors.list) {
        if (!may_vanish(split, &state, factor->base))
            continue;
        branch next = state;
        next.settled = with(split->ring, state.settled, factor->base);
        solve(split, next);
        state.chain.nonzero = with(split->ring, state.chain.nonzero, factor->base);
    }
}

/* Low degree first, then a leading coefficient free of unknowns, then little to rewrite. */
static long pivot_cost(splitter *split, hz_polys equations, hz_link pivot)
{
    hz_ring *ring = split->ring;
    const int degree = hz_poly_degree(ring, pivot.poly, pivot.unknown);
    if (degree < 1)
        return LONG_MAX;
    long others = -degree;
    for (int i = 0; i < equations.count; i++)
        others += hz_poly_degree(ring, equations.items[i], pivot.unknown);
    const bool splits =
        hz_poly_has_any(ring, hz_poly_coefficient(ring, pivot.poly, pivot.unknown, degree),
                        split->system->unknowns);
    return (long)(split->system->postponed >> pivot.unknown & 1) * POSTPONED_COST +
           degree * DEGREE_COST + splits * SPLIT_COST + (others + 1) * pivot.poly->length;
}

static hz_link choose_pivot(splitter *split, const branch *state)
{
    hz_link best = {NULL, -1};
    long least = LONG_MAX;
    for (int unknown = 0; unknown < split->system->unknowns; unknown++)
        for (int i = 0; i < state->settled.count && (state->target < 0 || state->target == unknown);
             i++) {
            const hz_link pivot = {state->settled.items[i], unknown};
            const long cost = pivot_cost(split, state->settled, pivot);
            if (cost < least) {
                least = cost;
                best = pivot;
            }
        }
    return best;
}

/* The case in which the pivot's leading coefficient is zero, and the pivot loses that term. */
static void solve_degenerate(splitter *split, branch state, hz_link pivot, hz_poly leader)
{
    hz_ring *ring = split->ring;
    hz_polys others = {0};
    for (int i = 0; i < state.settled.count; i++)
        if (state.settled.items[i] != pivot.poly)
            HZ_APPEND(&ring->arena, others, state.settled.items[i]);
    hz_poly power = hz_poly_power(ring, hz_poly_generator(ring, pivot.unknown),
                                  hz_poly_degree(ring, pivot.poly, pivot.unknown));
    state.settled = others;
    state.fresh = with(
        ring,
        with(ring, (hz_polys){0}, hz_poly_sub(ring, pivot.poly, hz_poly_mul(ring, leader, power))),
        leader);
    state.target = -1;
    solve(split, state);
}

/* One step of Euclid's algorithm. The pivot joins the chain once no other equation has its unknown.
 */
static void solve_regular(splitter *split, branch state, hz_link pivot)
{
    hz_ring *ring = split->ring;
    hz_polys untouched = {0};
    bool remains = false;
    state.fresh = (hz_polys){0};
    for (int i = 0; i < state.settled.count; i++) {
        hz_poly equation = state.settled.items[i];
        if (equation == pivot.poly)
            continue;
        hz_poly reduced = hz_poly_remainder(ring, equation, pivot.poly, pivot.unknown);
        hz_polys *list = reduced == equation ? &untouched : &state.fresh;
        HZ_APPEND(&ring->arena, *list, reduced);
        remains |= hz_poly_degree(ring, reduced, pivot.unknown) > 0;
    }
    state.settled = remains ? with(ring, untouched, pivot.poly) : untouched;
    state.target = remains ? pivot.unknown : -1;
    state.chain.links.capacity = state.chain.links.count;
    if (!remains)
        HZ_APPEND(&ring->arena, state.chain.links, pivot);
    solve(split, state);
}

static void eliminate(splitter *split, branch state)
{
    hz_ring *ring = split->ring;
    const hz_link pivot = choose_pivot(split, &state);
    if (!pivot.poly) {
        state.target = -1;
        solve(split, state);
        return;
    }
    hz_poly leader = hz_poly_coefficient(ring, pivot.poly, pivot.unknown,
                                         hz_poly_degree(ring, pivot.poly, pivot.unknown));
    if (hz_poly_has_any(ring, leader, split->system->unknowns))
        solve_degenerate(split, state, pivot, leader);
    if (assume_nonzero(split, &state, leader))
        solve_regular(split, state, pivot);
}

bool hz_chain_implies(hz_ring *ring, const hz_chain *chain, hz_poly poly)
{
    HZ_EACH (const hz_link, link, chain->links)
        poly = hz_poly_remainder(ring, poly, link->poly, link->unknown);
    return hz_poly_is_zero(poly) && !hz_ring_exhausted(ring);
}

/* Keeps the chain unless its links force one of its conditions to fail everywhere. */
static void finish(splitter *split, hz_chain chain)
{
    for (int i = 0; i < chain.nonzero.count; i++)
        if (hz_chain_implies(split->ring, &chain, chain.nonzero.items[i]))
            return;
    HZ_APPEND(&split->ring->arena, split->result.chains, chain);
}

static void solve(splitter *split, branch state)
{
    if (split->depth >= MAX_DEPTH)
        split->ring->allowance = 0;
    if (hz_ring_exhausted(split->ring))
        return;
    split->depth++;
    if (state.fresh.count > 0) {
        hz_poly equation = state.fresh.items[--state.fresh.count];
        split_on_factors(split, state, equation);
    } else if (state.settled.count > 0) {
        eliminate(split, state);
    } else {
        finish(split, state.chain);
    }
    split->depth--;
}

hz_decomposition hz_triangulate(hz_ring *ring, const hz_polynomial_system *system)
{
    assert(hz_ring_exhausted(ring) || system->unknowns <= ring->generators);
    splitter split = {.ring = ring, .system = system};
    branch start = {.fresh = system->equations, .target = -1};
    bool possible = true;
    for (int i = 0; i < system->nonzero.count && possible; i++)
        possible = assume_nonzero(&split, &start, system->nonzero.items[i]);
    if (possible)
        solve(&split, start);
    return split.result;
}
