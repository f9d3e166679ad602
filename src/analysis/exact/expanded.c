/* An equilibrium with everything multiplied out: square roots for the roots of a quadratic, and the
 * polynomial and Hurwitz determinants of the whole Jacobian. */
#include "analysis/exact/derivation.h"

#include "analysis/kind.h"
#include "lang/print.h"
#include "model/matrix.h"

/* The ring's work on one equilibrium. */
enum { ALLOWANCE = 60000000 };

typedef struct {
    hz_system *system;
    hz_arena *arena;
    hz_ring ring;
    hz_symbolic setting;
    int subject; /* its generator, or -1 */
    const hz_solution *solution;
} deriver;

static hz_tree tree_of(deriver *work, hz_ratio value)
{
    return hz_ratio_tree(work->arena, &work->setting.given, value, work->solution->radicand);
}

static hz_tree relation(deriver *work, hz_poly left, const char *sign, hz_ratio right)
{
    return hz_join(work->arena, tree_of(work, hz_whole(&work->ring, left)), sign,
                   tree_of(work, right));
}

static void add_once(deriver *work, hz_trees *list, hz_tree tree)
{
    for (int i = 0; tree && i < list->count; i++)
        if (hz_same(hz_tree_text(work->arena, list->items[i]), hz_tree_text(work->arena, tree)))
            return;
    HZ_APPEND(work->arena, *list, tree);
}

static hz_ratio value_of(deriver *work, hz_expr expr)
{
    hz_ratio value;
    hz_polys poles = {0};
    hz_symbolic_ratios(&work->setting, work->solution->states, 1, &expr, &value, &poles);
    return hz_reduce_root(&work->setting.given, value, work->solution->radicand);
}

/* "poly > 0", solved for the subject where that is linear with a coefficient of known sign. */
static hz_tree positivity(deriver *work, hz_poly poly)
{
    hz_ring *ring = &work->ring;
    const int g = work->subject;
    const bool linear = g >= 0 && hz_poly_degree(ring, poly, g) == 1 &&
                        hz_poly_degree(ring, poly, work->setting.given.root) < 1;
    hz_poly slope = linear ? hz_poly_coefficient(ring, poly, g, 1) : NULL;
    const int sign = slope ? hz_signs_of(&work->setting.given, slope, NULL).signs : HZ_ALL_SIGNS;
    if (sign != HZ_PLUS && sign != HZ_MINUS)
        return relation(work, poly, ">", hz_ratio_integer(&work->ring, 0));
    return relation(
        work, hz_poly_generator(ring, g), sign == HZ_PLUS ? ">" : "<",
        hz_ratio_of(ring, hz_poly_neg(ring, hz_poly_coefficient(ring, poly, g, 0)), slope));
}

/* The factors whose sign is open, times the sign of all the others. A factor a + b r gives way to
 * its norm where the signs of a and b allow. */
static hz_poly open_part(deriver *work, hz_poly poly, int *count)
{
    hz_ring *ring = &work->ring;
    const hz_assumptions *given = &work->setting.given;
    const hz_factors factors = hz_poly_factor(ring, poly);
    hz_poly part =
        hz_poly_integer(ring, hz_poly_is_zero(poly) ? 0 : fmpz_sgn(factors.unit->coeffs));
    HZ_EACH (const hz_factor, factor, factors.list) {
        hz_poly base = factor->base, a = hz_poly_coefficient(ring, base, given->root, 0),
                b = hz_poly_coefficient(ring, base, given->root, 1);
        const int signs =
            factor->power % 2 ? hz_signs_of(given, base, work->solution->radicand).signs : HZ_PLUS;
        const int plain = hz_signs_of(given, a, NULL).signs;
        if (hz_is_single(signs)) {
            part = signs == HZ_MINUS ? hz_poly_neg(ring, part) : part;
        } else if (hz_signs_product(plain, hz_signs_of(given, b, NULL).signs) == HZ_MINUS) {
            hz_poly norm = hz_root_norm(ring, a, b, work->solution->radicand);
            part = hz_poly_mul(
                ring, part,
                open_part(work, plain == HZ_PLUS ? norm : hz_poly_neg(ring, norm), count));
        } else {
            part = hz_poly_mul(ring, part, base);
            ++*count;
        }
    }
    return part;
}

/* Adds "value > 0" unless it is known, and assumes it from now on. False if it cannot hold. */
static bool require_positive(deriver *work, hz_ratio value, hz_trees *list)
{
    int count = 0;
    hz_poly part = hz_poly_mul(&work->ring, open_part(work, value.top, &count),
                               open_part(work, value.bottom, &count));
    if (count == 0)
        return !hz_poly_is_zero(part) && fmpz_sgn(part->coeffs) > 0;
    const hz_factors factors = hz_poly_factor(&work->ring, part);
    add_once(work, list, positivity(work, part));
    if (factors.list.count == 1)
        HZ_APPEND(&work->ring.arena, work->setting.given.facts,
                  ((hz_fact){factors.list.items[0].base,
                             fmpz_sgn(factors.unit->coeffs) > 0 ? HZ_PLUS : HZ_MINUS}));
    return true;
}

static bool has_atoms(const deriver *work, hz_ratio value)
{
    bool found = false;
    for (int g = work->setting.given.root + 1; g < work->ring.generators; g++)
        found |= hz_ratio_has(&work->ring, value, g);
    return found;
}

/* A demand that is no rational inequality has no formula among conditions that must all hold. */
static bool derive_existence(deriver *work, hz_demands demands, hz_expanded_form *form)
{
    const hz_solution *solution = work->solution;
    bool possible =
        !solution->radicand ||
        require_positive(work, hz_whole(&work->ring, solution->radicand), &form->exists);
    for (int i = 0; i < work->system->n && possible; i++)
        if (work->system->nonnegative[i] && !hz_poly_is_zero(solution->states[i].top))
            possible = require_positive(work, solution->states[i], &form->exists);
    for (int k = 0; k < demands.count && possible; k++) {
        hz_ratio value = demands.items[k].value;
        value = value.top && !has_atoms(work, value)
                    ? hz_ratio_evaluate(&work->ring, value, solution->states)
                    : (hz_ratio){0};
        possible = value.top
                       ? require_positive(
                             work, hz_reduce_root(&work->setting.given, value, solution->radicand),
                             &form->exists)
                       : HZ_PUSH(work->arena, form->exists, NULL);
    }
    return possible;
}

static void derive_stability(deriver *work, hz_expanded_form *form)
{
    hz_graph *graph = &work->system->graph;
    hz_expr whole[HZ_MAX_SYMBOLIC_SIZE + 1] = {HZ_ONE}, a[HZ_MAX_SYMBOLIC_SIZE + 1],
                                         minors[HZ_MAX_SYMBOLIC_SIZE];
    int order = 0;
    HZ_EACH (const hz_jacobian_block, block, work->solution->piece->blocks) {
        hz_stability_polynomial(graph, block, a);
        hz_symbolic_hurwitz(graph, block->size, a, minors);
        for (int k = 0; k < block->size; k++) /* the last coefficient, then H1 to H(n-1) */
            form->never_stable |= !require_positive(
                work, value_of(work, k ? minors[k - 1] : a[block->size]), &form->stable);
        order += block->size;
        for (int k = order; k > 0; k--)
            for (int j = 1; j <= block->size && j <= k; j++)
                whole[k] = hz_add(graph, whole[k], hz_mul(graph, a[j], whole[k - j]));
    }
    form->judged = !hz_ring_exhausted(&work->ring);
    if (!hz_methods_of(work->system->model)->theorems)
        return;
    hz_symbolic_hurwitz(graph, order, whole, minors);
    for (int k = 1; k <= order; k++)
        HZ_APPEND(work->arena, form->charpoly, tree_of(work, value_of(work, whole[k])));
    for (int k = 0; k < order; k++)
        HZ_APPEND(work->arena, form->hurwitz, tree_of(work, value_of(work, minors[k])));
}

static void derive_solution(deriver *work, hz_derived *one)
{
    const hz_solution *solution = work->solution;
    hz_expanded_form form = {.state = HZ_NEW(work->arena, hz_tree, work->system->n)};
    work->setting.given.facts = (hz_facts){0};
    if (!form.state || !derive_existence(work, one->demands, &form))
        return;
    for (int i = 0; i < work->system->n; i++)
        form.state[i] = tree_of(work, solution->states[i]);
    for (int i = 0; i < solution->defining.count; i++)
        HZ_APPEND(
            work->arena, form.defining,
            relation(work, solution->defining.items[i], "=", hz_ratio_integer(&work->ring, 0)));
    if (hz_ring_exhausted(&work->ring))
        return;
    if (hz_methods_of(work->system->model)->hurwitz && !solution->piece->singular && !one->rough &&
        work->system->n <= HZ_MAX_SYMBOLIC_SIZE)
        derive_stability(work, &form);
    HZ_APPEND(work->arena, one->form.expanded, form);
}

void hz_derive_expanded(hz_derivation *work, hz_derived *one)
{
    deriver own = {.system = work->system,
                   .arena = work->arena,
                   .setting = work->setting,
                   .subject = work->subject};
    hz_solutions solutions = {0};
    if (!one->place.triangular)
        return;
    hz_ring_init(&own.ring, work->arena, work->ring.generators, ALLOWANCE);
    own.setting.given.ring = &own.ring;
    hz_solve_chain(&own.setting, one->place.piece, &one->place.chain, &solutions);
    for (int i = 0; i < solutions.list.count && !hz_ring_exhausted(&own.ring); i++) {
        own.solution = &solutions.list.items[i];
        derive_solution(&own, one);
    }
    hz_ring_clear(&own.ring);
}
