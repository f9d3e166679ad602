#include "analysis/equilibria/elimination.h"

#include "analysis/equilibria/isolate.h"
#include "base/vector.h"
#include "model/calculus.h"
#include "numeric/polynomial.h"
#include "structure/limit.h"

#include <assert.h>

/* Beyond so many unknowns, elimination is not tried: its polynomials grow too fast. */
enum { MAX_UNKNOWNS = 12 };

/* The ring's work: for the plan of a piece, for one point with exact numbers, and for one tie. Past
 * the first two, branch and prune takes over; past the third, ball arithmetic. */
enum { PLAN_ALLOWANCE = 3000000, POINT_ALLOWANCE = 10000000, TIE_ALLOWANCE = 50000 };

/* The slices through a continuum. Their sizes run from 2^-28 to 2^28, with both signs. */
enum { CONTINUUM_SAMPLES = 40 };

typedef struct {
    int place;            /* of its unknown among the inputs */
    hz_tape coefficients; /* ascending */
} link_plan;

struct hz_chain_plan {
    const hz_chain *chain;
    HZ_LIST(link_plan) links; /* in the order of solving */
    hz_tape nonzero;
    hz_ints ties; /* the differences that vanish at all its roots */
};

/* False if a state occurs inside something that is not rational. */
static bool find_generators(hz_elimination *plan, hz_system *system, hz_exprs equations)
{
    const hz_piece *piece = plan->piece;
    for (int j = 0; j < piece->size; j++)
        HZ_APPEND(&system->arena, plan->generators, hz_variable(&system->graph, piece->free[j]));
    hz_find_generators(&system->graph, equations.count, equations.items, HZ_MAX_GENERATORS,
                       &plan->generators);
    const int symbols = plan->generators.count - piece->size;
    if (system->arena.failed || plan->generators.count > HZ_MAX_GENERATORS)
        return false;
    const hz_expr *first = symbols > 0 ? plan->generators.items + piece->size : NULL;
    plan->symbols = hz_compile(&system->graph, symbols, first);
    return !hz_depends(&system->graph, symbols, first, 0, system->n - 1);
}

static void to_polynomials(hz_elimination *plan, hz_system *system, hz_exprs equations)
{
    hz_ring *ring = &plan->ring;
    HZ_SCRATCH(local, &system->arena);
    hz_ratio *ratios = HZ_NEW(&local, hz_ratio, equations.count + 1);
    if (local.failed)
        return;
    hz_known_sign *signs = HZ_NEW(&ring->arena, hz_known_sign, ring->generators);
    plan->polynomials = (hz_polynomial_system){.unknowns = plan->piece->size, .signs = signs};
    hz_to_ratios(ring, &system->graph, plan->generators, NULL, equations.count, equations.items,
                 ratios, &plan->polynomials.nonzero);
    for (int i = 0; i < equations.count; i++)
        HZ_APPEND(&ring->arena, plan->polynomials.equations, ratios[i].top);
    for (int j = 0; signs && j < plan->piece->size; j++) {
        const int state = plan->piece->free[j];
        signs[j] = !system->nonnegative[state]   ? HZ_ANY_SIGN
                   : plan->piece->divided[state] ? HZ_POSITIVE
                                                 : HZ_NOT_NEGATIVE;
        if (plan->piece->divided[state])
            HZ_APPEND(&ring->arena, plan->polynomials.nonzero, hz_poly_generator(ring, j));
    }
}

static hz_exprs to_exprs(hz_elimination *plan, hz_graph *graph, hz_polys polys)
{
    hz_exprs exprs = {0};
    for (int i = 0; i < polys.count; i++)
        HZ_APPEND(graph->arena, exprs,
                  hz_poly_to_expr(&plan->ring, graph, plan->generators.items, polys.items[i]));
    return exprs;
}

static hz_tape compile_polys(hz_elimination *plan, hz_graph *graph, hz_polys polys)
{
    const hz_exprs exprs = to_exprs(plan, graph, polys);
    return hz_compile(graph, exprs.count, exprs.items);
}

/* Then its roots, even a continuum of them, belong to another piece. */
static bool lies_on_smaller_face(const hz_elimination *plan, hz_ring *ring, const hz_chain *chain)
{
    HZ_SCRATCH(local, &ring->arena);
    bool *zero = HZ_COPY(&local, plan->piece->zero, plan->states);
    for (int j = 0; zero && j < plan->piece->size; j++)
        zero[plan->piece->free[j]] = !plan->piece->divided[plan->piece->free[j]] &&
                                     hz_chain_implies(ring, chain, hz_poly_generator(ring, j));
    return zero && plan->piece->dimension == 0 &&
           hz_on_smaller_face(plan->pieces, plan->piece, plan->states, zero);
}

/* The numerator of each difference on the face; NULL for one that the ring cannot express, or that
 * is only a state known not to be zero. */
static hz_poly *difference_polys(hz_elimination *plan, hz_system *system, hz_exprs differences)
{
    hz_poly *polys = HZ_NEW(&plan->ring.arena, hz_poly, differences.count);
    for (int k = 0; polys && k < differences.count; k++) {
        hz_expr difference = HZ_ZERO;
        hz_restrict(system, plan->piece->zero, 1, &differences.items[k], &difference);
        const hz_node node = system->graph.nodes[difference];
        if (node.constant || node.singular ||
            (node.op == HZ_OP_VARIABLE && node.variable < system->n &&
             plan->piece->divided[node.variable]))
            continue;
        hz_ratio ratio;
        hz_polys poles = {0};
        plan->ring.allowance = TIE_ALLOWANCE;
        hz_to_ratios(&plan->ring, &system->graph, plan->generators, NULL, 1, &difference, &ratio,
                     &poles);
        polys[k] = hz_ring_exhausted(&plan->ring) ? NULL : ratio.top;
    }
    return polys;
}

/* Each test has an allowance of its own, so that a hard one costs only its own answer. */
static void find_ties(hz_elimination *plan, hz_system *system, hz_exprs differences)
{
    const long allowance = plan->ring.allowance;
    const hz_poly *polys = difference_polys(plan, system, differences);
    HZ_EACH (struct hz_chain_plan, compiled, plan->chains)
        for (int k = 0; polys && k < differences.count; k++) {
            plan->ring.allowance = TIE_ALLOWANCE;
            if (polys[k] && hz_chain_implies(&plan->ring, compiled->chain, polys[k]))
                HZ_APPEND(&system->arena, compiled->ties, k);
        }
    plan->ring.allowance = allowance;
}

static void plan_chain(hz_elimination *plan, hz_graph *graph, const hz_chain *chain)
{
    struct hz_chain_plan compiled = {.chain = chain,
                                     .nonzero = compile_polys(plan, graph, chain->nonzero)};
    for (int level = chain->links.count - 1; level >= 0; level--) {
        const hz_link link = chain->links.items[level];
        hz_polys coefficients = {0};
        for (int power = 0; power <= hz_poly_degree(&plan->ring, link.poly, link.unknown); power++)
            HZ_APPEND(graph->arena, coefficients,
                      hz_poly_coefficient(&plan->ring, link.poly, link.unknown, power));
        HZ_APPEND(graph->arena, compiled.links,
                  ((link_plan){plan->piece->free[link.unknown],
                               compile_polys(plan, graph, coefficients)}));
    }
    HZ_APPEND(graph->arena, plan->chains, compiled);
}

void hz_elimination_plan(hz_elimination *plan, hz_system *system, const hz_pieces *pieces,
                         const hz_piece *piece, hz_exprs differences)
{
    *plan = (hz_elimination){
        .pieces = pieces, .piece = piece, .states = system->n, .inputs = system->inputs};
    hz_exprs equations = {0};
    HZ_EXTEND(&system->arena, equations, piece->equations, piece->size);
    HZ_EACH (const hz_expr, implied, piece->implied)
        HZ_APPEND(&system->arena, equations, *implied);
    if (piece->size > MAX_UNKNOWNS || !find_generators(plan, system, equations))
        return;
    hz_ring_init(&plan->ring, &system->arena, plan->generators.count, PLAN_ALLOWANCE);
    to_polynomials(plan, system, equations);
    plan->rational = !hz_ring_exhausted(&plan->ring);
    const hz_decomposition generic = hz_triangulate(&plan->ring, &plan->polynomials);
    plan->planned = true;
    HZ_EACH (const hz_chain, chain, generic.chains) {
        if (lies_on_smaller_face(plan, &plan->ring, chain))
            continue;
        plan->planned &= chain->links.count == piece->size;
        plan_chain(plan, &system->graph, chain);
    }
    plan->guard_exprs = to_exprs(plan, &system->graph, generic.guards);
    plan->guards = hz_compile(&system->graph, plan->guard_exprs.count, plan->guard_exprs.items);
    plan->planned &= !hz_ring_exhausted(&plan->ring);
    if (plan->planned)
        find_ties(plan, system, differences);
}

void hz_elimination_clear(hz_elimination *plan)
{
    hz_ring_clear(&plan->ring);
}

static bool none_vanishes(const hz_tape *tape, const hz_interval *box)
{
    HZ_SCRATCH(local, tape->arena);
    hz_interval *values = HZ_NEW(&local, hz_interval, tape->outputs + 1);
    if (local.failed)
        return false;
    if (tape->outputs == 0)
        return true;
    hz_run_intervals(tape, box, values);
    for (int i = 0; i < tape->outputs; i++)
        if (hz_sign(values[i]) == 0)
            return false;
    return true;
}

typedef struct {
    const hz_elimination *plan;
    const struct hz_chain_plan *chain;
    double tolerance;
    hz_arena *arena;
    hz_roots *roots;
} descent;

static bool is_excluded(const hz_elimination *plan, int place, hz_interval value)
{
    for (int j = 0; j < plan->piece->size; j++)
        if (plan->piece->free[j] == place)
            return plan->polynomials.signs[j] != HZ_ANY_SIGN && value.hi < 0;
    return false;
}

static bool descend(const descent *walk, int level, hz_interval *box)
{
    if (level == walk->chain->links.count)
        return none_vanishes(&walk->chain->nonzero, box) &&
               HZ_PUSH(walk->arena, walk->roots->list,
                       ((hz_root){HZ_COPY(walk->arena, box, walk->plan->inputs), 0}));
    const link_plan *link = &walk->chain->links.items[level];
    HZ_SCRATCH(local, walk->arena);
    hz_interval *coefficients = HZ_NEW(&local, hz_interval, link->coefficients.outputs),
                *values = HZ_NEW(&local, hz_interval, link->coefficients.outputs);
    if (local.failed)
        return false;
    hz_run_intervals(&link->coefficients, box, coefficients);
    const int count =
        hz_real_roots(walk->arena, link->coefficients.outputs - 1, coefficients, values);
    for (int k = 0; k < count; k++) {
        box[link->place] = values[k];
        if (is_excluded(walk->plan, link->place, values[k]))
            continue;
        if (!isfinite(hz_width(values[k])) ||
            hz_width(values[k]) > walk->tolerance * hz_magnitude(values[k]) ||
            !descend(walk, level + 1, box))
            return false;
    }
    return count >= 0;
}

bool hz_elimination_quick(const hz_elimination *plan, const hz_interval *box, double tolerance,
                          hz_arena *arena, hz_roots *roots)
{
    assert(tolerance >= 0);
    HZ_SCRATCH(local, arena);
    hz_interval *work = HZ_NEW(&local, hz_interval, plan->inputs);
    if (local.failed || !plan->planned || !none_vanishes(&plan->guards, box))
        return false;
    for (int i = 0; i < plan->inputs; i++)
        work[i] = box[i];
    HZ_EACH (const struct hz_chain_plan, chain, plan->chains)
        if (!descend(&(descent){plan, chain, tolerance, arena, roots}, 0, work))
            return false;
    return true;
}

/* The chains share no root, so the one that has a root in the box is the root's own. */
void hz_elimination_ties(const hz_elimination *plan, const hz_interval *box, hz_arena *arena,
                         hz_interval *differences)
{
    HZ_SCRATCH(local, arena);
    hz_interval *work = HZ_COPY(&local, box, plan->inputs);
    const struct hz_chain_plan *own = NULL;
    int near = 0;
    if (!work || !plan->planned || !none_vanishes(&plan->guards, box))
        return;
    HZ_EACH (const struct hz_chain_plan, chain, plan->chains) {
        hz_roots roots = {0};
        if (!descend(&(descent){plan, chain, INFINITY, &local, &roots}, 0, work))
            return;
        HZ_EACH (const hz_root, root, roots.list)
            if (hz_boxes_meet(plan->inputs, root->box, box)) {
                own = chain;
                near++;
            }
    }
    for (int k = 0; near == 1 && k < own->ties.count; k++)
        differences[own->ties.items[k]] = hz_point(0);
}

/* q x - p, whose root is the shortest decimal that reads as `value`. */
static hz_poly pin(hz_ring *ring, int generator, double value)
{
    const hz_ratio exact = hz_ratio_decimal(ring, hz_shortest(value).text);
    return hz_poly_sub(ring, hz_poly_mul(ring, exact.bottom, hz_poly_generator(ring, generator)),
                       exact.top);
}

static hz_polys specialise(hz_ring *ring, hz_polys polys, hz_poly pinned, int generator)
{
    hz_polys result = {0};
    for (int i = 0; i < polys.count; i++)
        HZ_APPEND(&ring->arena, result, hz_poly_remainder(ring, polys.items[i], pinned, generator));
    return result;
}

static void isolate_chains(const descent *walk, hz_ring *ring, const hz_polynomial_system *system,
                           const hz_interval *box, int dimension);

/* 2^-e, 2^e, -2^-e, -2^e, for e = 1 + k^2/3 and k = 0, 1, ...: close together near 1, and then ever
 * farther apart. */
static double trial_size(int sample)
{
    const int k = sample / 4, exponent = 1 + k * k / 3;
    const bool negative = sample % 4 >= 2, large = sample % 2;
    return ldexp(negative ? -1 : 1, large ? exponent : -exponent);
}

/* Gives the chain's free unknowns trial values of many sizes, and solves for the rest. */
static void sample_continuum(const descent *walk, hz_ring *ring, const hz_polynomial_system *system,
                             const hz_chain *chain, const hz_interval *box)
{
    for (int sample = 0; sample < CONTINUUM_SAMPLES; sample++) {
        hz_polynomial_system slice = {
            .unknowns = system->unknowns, .nonzero = chain->nonzero, .signs = system->signs};
        bool linked[MAX_UNKNOWNS] = {false};
        HZ_EACH (const hz_link, link, chain->links) {
            linked[link->unknown] = true;
            HZ_APPEND(&ring->arena, slice.equations, link->poly);
        }
        const double size = trial_size(sample); /* uneven below, to keep off the diagonal */
        for (int j = 0; j < system->unknowns; j++)
            if (!linked[j])
                HZ_APPEND(&ring->arena, slice.equations, pin(ring, j, size * (8 + j) / 8));
        isolate_chains(walk, ring, &slice, box, system->unknowns - chain->links.count);
    }
    walk->roots->completeness = hz_weaker(walk->roots->completeness, HZ_SAMPLED);
}

static void isolate_chains(const descent *walk, hz_ring *ring, const hz_polynomial_system *system,
                           const hz_interval *box, int dimension)
{
    const hz_decomposition parts = hz_triangulate(ring, system);
    for (int i = 0; i < parts.chains.count && !hz_ring_exhausted(ring); i++) {
        const hz_chain *chain = &parts.chains.items[i];
        const int known = walk->roots->list.count;
        if (chain->links.count == system->unknowns)
            hz_isolate(ring, chain, walk->plan->piece->free, walk->plan->inputs, box, walk->arena,
                       walk->roots);
        else if (dimension == 0 && !lies_on_smaller_face(walk->plan, ring, chain))
            sample_continuum(walk, ring, system, chain, box);
        for (int k = known; dimension > 0 && k < walk->roots->list.count; k++)
            walk->roots->list.items[k].dimension = dimension;
    }
}

hz_roots hz_elimination_exact(const hz_elimination *plan, const hz_interval *box, hz_arena *arena)
{
    assert(plan->rational);
    hz_roots roots = {0};
    hz_ring ring;
    hz_ring_init(&ring, arena, plan->generators.count, POINT_ALLOWANCE);
    hz_polynomial_system system = plan->polynomials;
    hz_interval symbols[HZ_MAX_GENERATORS];
    hz_run_intervals(&plan->symbols, box, symbols);
    for (int i = 0; i < plan->symbols.outputs; i++) {
        const int generator = system.unknowns + i;
        hz_poly pinned = pin(&ring, generator, hz_middle(symbols[i]));
        system.equations = specialise(&ring, system.equations, pinned, generator);
        system.nonzero = specialise(&ring, system.nonzero, pinned, generator);
        if (plan->symbols.code[plan->symbols.results[i]].op != HZ_OP_VARIABLE)
            roots.completeness = HZ_EXHAUSTIVE; /* an irrational number was rounded */
    }
    isolate_chains(&(descent){.plan = plan, .arena = arena, .roots = &roots}, &ring, &system, box,
                   0);
    if (hz_ring_exhausted(&ring))
        roots.completeness = HZ_INCOMPLETE;
    roots.work = POINT_ALLOWANCE - ring.allowance;
    hz_ring_clear(&ring);
    return roots;
}
