/* The exact truth of exists(E), stable(E) and the like, from closed forms and Routh-Hurwitz. */
#include "algebra/notation.h"
#include "analysis/claims/proof/decide.h"
#include "analysis/claims/support.h"
#include "analysis/equilibria/naming.h"
#include "model/matrix.h"
#include "structure/limit.h"

typedef struct {
    hz_judge *judge;
    hz_system *system;
    const hz_solution *solution;
    const char *name;
    hz_site site;
} candidate;

static hz_exact is_zero(candidate *one, int state)
{
    return hz_exact_among(
        one->judge, hz_decide_signs(&one->site, hz_variable(&one->system->graph, state), NULL),
        HZ_NIL);
}

static hz_exact is_on_no_smaller_face(candidate *one)
{
    const hz_piece *piece = one->solution->piece;
    hz_exact result = hz_exact_truth(one->judge, true);
    HZ_EACH (const hz_piece, other, one->judge->claim->search.pieces.list) {
        hz_exact inside =
            hz_exact_truth(one->judge, other->regime == piece->regime && other->size < piece->size);
        for (int i = 0; i < one->system->n && !hz_is_false(inside); i++)
            if (other->zero[i] != piece->zero[i])
                inside = piece->zero[i] ? hz_exact_truth(one->judge, false)
                                        : hz_exact_and(one->judge, inside, is_zero(one, i));
        result = hz_exact_and(one->judge, result, hz_exact_not(one->judge, inside));
    }
    return result;
}

static hz_exact has_default_name(candidate *one)
{
    HZ_SCRATCH(local, &one->system->arena);
    bool *zero = HZ_NEW(&local, bool, one->system->n);
    if (local.failed)
        return (hz_exact){0};
    for (int i = 0; i < one->system->n; i++) {
        const hz_exact vanishes = is_zero(one, i);
        if (!vanishes.known)
            return vanishes;
        zero[i] = hz_is_true(vanishes);
    }
    return hz_exact_truth(
        one->judge,
        hz_same(hz_default_name(one->system->model, &one->system->arena, zero), one->name));
}

/* The first condition that holds gives the name. */
static hz_exact has_name(candidate *one)
{
    for (int k = 0; one->name && k < one->system->conditions.count; k++) {
        const hz_exact holds = hz_decide(&one->site, one->system->conditions.items[k]);
        if (!hz_is_false(holds))
            return holds.known
                       ? hz_exact_truth(
                             one->judge,
                             hz_same(one->system->model->equilibria.items[k]->name, one->name))
                       : holds;
    }
    return one->name ? has_default_name(one) : hz_exact_truth(one->judge, true);
}

/* At the edge of sliding, one point is a root of two regimes, and would be counted twice. */
static hz_exact is_off_the_jumps(candidate *one)
{
    const hz_regime *regime = one->solution->piece->regime;
    hz_exact off = hz_exact_truth(one->judge, true);
    for (int k = 0; hz_slides(regime) && k < regime->margins.count; k++)
        off = hz_exact_and(
            one->judge, off,
            hz_exact_among(one->judge, hz_decide_signs(&one->site, regime->margins.items[k], NULL),
                           HZ_PLUS | HZ_MINUS));
    return hz_is_false(off) ? hz_stuck(one->judge, "an equilibrium lies at the edge of sliding")
                            : off;
}

/* A face is listed if its rates may vanish, as x^p does only for p > 0. */
static hz_exact has_positive_orders(candidate *one)
{
    hz_system *system = one->system;
    hz_graph *graph = &system->graph;
    const hz_piece *piece = one->solution->piece;
    HZ_SCRATCH(local, &system->arena);
    hz_exprs orders = {0};
    for (int i = 0; piece->singular && i < system->n; i++) {
        const hz_expr limit = hz_limit_on_face(system, piece->zero, piece->regime->rates[i]).value;
        for (int k = 0, reached = hz_reach(graph, 1, &limit); k < reached; k++) {
            const hz_node *node = &graph->nodes[graph->order[k]];
            if (node->op == HZ_OP_POW && node->operands[0] == HZ_ZERO)
                HZ_APPEND(&local, orders, node->operands[1]);
        }
    }
    hz_exact positive = hz_exact_truth(one->judge, true);
    HZ_EACH (const hz_expr, order, orders)
        positive = hz_exact_and(
            one->judge, positive,
            hz_exact_among(one->judge, hz_decide_signs(&one->site, *order, NULL), HZ_PLUS));
    return hz_is_false(positive)
               ? hz_stuck(one->judge, "a state that is zero has a power that is not positive")
               : positive;
}

static hz_exact is_present(candidate *one)
{
    hz_judge *judge = one->judge;
    const hz_solution *solution = one->solution;
    if (solution->defining.count > 0 || solution->free > 0)
        return hz_stuck(judge, solution->free > 0 ? "there is a continuum of equilibria"
                                                  : "an equilibrium has no closed form");
    hz_exact present =
        solution->radicand
            ? hz_exact_among(judge, hz_signs_of(&judge->setting->given, solution->radicand, NULL),
                             solution->conjugate ? HZ_PLUS : HZ_PLUS | HZ_NIL)
            : hz_exact_truth(judge, true);
    if (!hz_is_true(present))
        return present;
    present = hz_exact_and(judge, hz_decide(&one->site, one->system->domain),
                           hz_decide(&one->site, solution->piece->regime->condition));
    for (int i = 0; i < solution->nonzero.count && !hz_is_false(present); i++)
        present = hz_exact_and(
            judge, present,
            hz_exact_among(judge,
                           hz_signs_of_ratio(&judge->setting->given, solution->nonzero.items[i],
                                             solution->radicand),
                           HZ_PLUS | HZ_MINUS));
    present =
        hz_is_false(present) ? present : hz_exact_and(judge, present, is_on_no_smaller_face(one));
    present = hz_is_false(present) ? present : hz_exact_and(judge, present, is_off_the_jumps(one));
    present =
        hz_is_false(present) ? present : hz_exact_and(judge, present, has_positive_orders(one));
    hz_strings *reasons = judge->reasons;
    judge->reasons = NULL; /* the name adds nothing to the signs above */
    present = hz_is_false(present) ? present : hz_exact_and(judge, present, has_name(one));
    judge->reasons = reasons;
    return present;
}

/* What Routh-Hurwitz shows of the spectrum. */
typedef struct {
    int right, left; /* eigenvalues, in the blocks that could be counted */
    bool some_right; /* even where they could not be */
    int pairs;       /* blocks with one imaginary pair and the rest to the left */
    int open;        /* blocks that are none of these */
    hz_poly blocker;
    hz_exact turning; /* some eigenvalue is not real */
} portrait;

static const char *label(const candidate *one, char letter, int k, int block)
{
    const bool several = one->solution->piece->blocks.count > 1;
    return one->judge->reasons
               ? hz_format(&one->system->arena, "%c%d of %s%s", letter, k, one->name,
                           several ? hz_format(&one->system->arena, " (block %d)", block + 1) : "")
               : NULL;
}

/* For the block's polynomial z^n + a1 z^(n-1) + ... + an, with Hurwitz determinants Hk, the roots
 * to the right are as many as the changes of sign in
 *
 *     1,  H1,  H2/H1,  ...,  H(n-1)/H(n-2),  an,
 *
 * if none of these is zero. If H(n-1) = 0 and the other Hk and an are positive, one pair is on the
 * axis and the rest are to the left. Any that is negative shows a root to the right, by continuity,
 * even where they cannot be counted. */
static void examine_block(candidate *one, int index, bool turning, portrait *seen)
{
    hz_graph *graph = &one->system->graph;
    const hz_jacobian_block *block = &one->solution->piece->blocks.items[index];
    const int size = block->size;
    hz_expr a[HZ_MAX_SYMBOLIC_SIZE + 1], minors[HZ_MAX_SYMBOLIC_SIZE];
    hz_stability_polynomial(graph, block, a);
    hz_symbolic_hurwitz(graph, size, a, minors);
    int signs[HZ_MAX_SYMBOLIC_SIZE + 1] = {HZ_PLUS}, changes = 0, positive = 0;
    bool counted = true;
    for (int k = size; k > 0; k--) { /* signs[size] is that of the last coefficient */
        const hz_signs found = hz_decide_signs(&one->site, k < size ? minors[k - 1] : a[k],
                                               label(one, k < size ? 'H' : 'a', k, index));
        signs[k] = found.signs;
        seen->blocker = seen->blocker ? seen->blocker : found.blocker;
        seen->some_right |= found.signs == HZ_MINUS;
        counted &= found.signs == HZ_PLUS || found.signs == HZ_MINUS;
        positive += found.signs == HZ_PLUS;
    }
    for (int k = 1, before = HZ_PLUS; k <= size; k++) {
        const int entry = k < size ? hz_signs_product(signs[k], signs[k - 1]) : signs[k];
        changes += entry != before;
        before = entry;
    }
    if (size == 2 && signs[2] == HZ_MINUS) {
        counted = true;
        changes = 1;
    }
    const bool pair = size > 1 && signs[size - 1] == HZ_NIL && positive == size - 1;
    seen->right += counted ? changes : 0;
    seen->left += counted ? size - changes : 0;
    seen->pairs += pair;
    seen->open += !counted && !pair;
    if (!turning || size == 1)
        return;
    const hz_expr discriminant =
        hz_sub(graph, hz_mul(graph, a[1], a[1]), hz_mul(graph, hz_integer(graph, 4), a[2]));
    const hz_exact real =
        size > 2 ? hz_stuck(one->judge, "nodes and foci are told apart only in blocks of two")
                 : hz_exact_among(
                       one->judge,
                       hz_decide_signs(&one->site, discriminant, "the discriminant a1^2 - 4*a2"),
                       HZ_PLUS | HZ_NIL);
    seen->turning = hz_exact_not(
        one->judge, hz_exact_and(one->judge, hz_exact_not(one->judge, seen->turning), real));
}

static hz_exact is_linearisable(candidate *one)
{
    const hz_piece *piece = one->solution->piece;
    hz_exact smooth = piece->singular
                          ? hz_stuck(one->judge, "the rates have no derivative at an equilibrium")
                          : hz_exact_truth(one->judge, true);
    HZ_EACH (const hz_jacobian_block, block, piece->blocks)
        smooth = block->size > HZ_MAX_SYMBOLIC_SIZE
                     ? hz_stuck(one->judge, "the Jacobian is past the limit of the algebra's size")
                     : smooth;
    HZ_EACH (const hz_expr, margin, piece->regime->margins)
        smooth = hz_exact_and(
            one->judge, smooth,
            hz_exact_among(one->judge, hz_decide_signs(&one->site, *margin, NULL), HZ_PLUS));
    return hz_is_false(smooth) ? hz_stuck(one->judge, "an equilibrium lies on a kink") : smooth;
}

static hz_exact has_property(candidate *one, hz_term_kind kind)
{
    hz_judge *judge = one->judge;
    const hz_piece *piece = one->solution->piece;
    const hz_exact smooth = is_linearisable(one);
    portrait seen = {.turning = hz_exact_truth(judge, false)};
    if (!smooth.known)
        return smooth;
    if (hz_slides(piece->regime) && kind > HZ_TERM_UNSTABLE)
        return hz_stuck(judge, "a sliding equilibrium is no node, focus or saddle");
    for (int b = 0; b < piece->blocks.count; b++)
        examine_block(one, b, kind == HZ_TERM_NODE || kind == HZ_TERM_FOCUS, &seen);
    const bool hyperbolic = seen.open == 0 && seen.pairs == 0,
               right = seen.some_right || seen.right > 0;
    if (kind == HZ_TERM_STABLE && (right || hyperbolic || piece->conservative))
        return hz_exact_truth(judge, !right && hyperbolic);
    if (kind == HZ_TERM_UNSTABLE && (right || hyperbolic))
        return hz_exact_truth(judge, right);
    if ((kind == HZ_TERM_CENTER || kind == HZ_TERM_HOPF) && seen.open == 0)
        return hz_exact_truth(judge, seen.pairs > 0 &&
                                         (kind == HZ_TERM_CENTER ? !right : !piece->conservative));
    if (kind == HZ_TERM_SADDLE && hyperbolic)
        return hz_exact_truth(judge, seen.right > 0 && seen.left > 0);
    if ((kind == HZ_TERM_NODE || kind == HZ_TERM_FOCUS) && hyperbolic)
        return hz_exact_and(judge, hz_exact_truth(judge, seen.right == 0 || seen.left == 0),
                            kind == HZ_TERM_FOCUS ? seen.turning
                                                  : hz_exact_not(judge, seen.turning));
    return seen.blocker ? (hz_exact){.blocker = seen.blocker}
                        : hz_stuck(judge, "an equilibrium is not hyperbolic, so "
                                          "linearisation does not decide");
}

static void note_solution(const candidate *one)
{
    hz_arena *arena = &one->system->arena;
    const hz_assumptions *given = &one->judge->setting->given;
    hz_text text = {.arena = arena};
    for (int i = 0; i < one->system->n; i++)
        hz_text_add(
            &text, "%s%s = %s", i ? ", " : "", given->names[i],
            hz_ratio_text(arena, given, one->solution->states[i], one->solution->radicand, true));
    HZ_APPEND(arena, *one->judge->reasons,
              hz_format(arena, "elimination gives the candidate %s", hz_text_string(&text)));
}

typedef HZ_LIST(candidate) candidates;

/* Lists the equilibria of the name. The result is true once that list is certain. */
static hz_exact gather(hz_judge *judge, const char *name, candidates *present)
{
    hz_claim *claim = judge->claim;
    hz_arena *arena = &judge->setting->given.ring->arena;
    hz_exact certain = hz_exact_truth(judge, true);
    for (int p = 0; p < claim->search.pieces.list.count && certain.known; p++) {
        const hz_piece *piece = &claim->search.pieces.list.items[p];
        const bool fresh = !judge->solutions[p];
        if (piece->dimension > 0)
            continue;
        if (name && !hz_may_hold_name(claim, piece, name))
            continue;
        if ((judge->everywhere = !hz_is_solvable(&claim->system, piece)))
            return hz_stuck(judge,
                            piece->singular
                                ? "the rates are singular on a face that may hold the equilibrium"
                                : "the rates are not rational");
        const hz_solutions solved =
            fresh ? hz_solve_piece(judge->setting, piece) : *judge->solutions[p];
        judge->solutions[p] = HZ_COPY(arena, &solved, 1);
        HZ_EACH (const hz_solution, solution, solved.list) {
            candidate one = {judge, &claim->system, solution, name,
                             hz_site_at(judge, solution->states, solution->radicand)};
            if (fresh && judge->reasons)
                note_solution(&one);
            const hz_exact here = is_present(&one);
            certain = here.known ? certain : hz_exact_and(judge, certain, here);
            if (hz_is_true(here))
                HZ_APPEND(arena, *present, one);
        }
        for (int g = 0; g < solved.guards.count; g++) {
            const hz_exact holds = hz_exact_among(
                judge, hz_signs_of(&judge->setting->given, solved.guards.items[g], NULL),
                HZ_PLUS | HZ_MINUS);
            certain = hz_exact_and(judge, certain,
                                   hz_is_false(holds) ? hz_stuck(judge, "elimination degenerates")
                                                      : holds);
        }
    }
    return certain;
}

static hz_generations generations_of(const candidate *one, const hz_term *term)
{
    return term->by_piece[one->solution->piece - one->judge->claim->search.pieces.list.items]
        .blocks;
}

/* The site takes on its square root, if it has no other. */
static hz_exact number_at(hz_site *site, candidate *one, const hz_term *term)
{
    const hz_assumptions *given = &one->judge->setting->given;
    const hz_exact value = term->kind == HZ_TERM_COORDINATE
                               ? hz_decide(&one->site, term->formula)
                               : hz_decide_reproduction(&one->site, generations_of(one, term));
    if (!value.known || !hz_ratio_has(given->ring, value.value, given->root))
        return value;
    if (site->radicand && !hz_poly_equal(given->ring, one->site.radicand, site->radicand))
        return hz_stuck(one->judge, "the claim holds two different square roots");
    site->radicand = one->site.radicand;
    return value;
}

hz_signs hz_decide_term_below(hz_site *site, const hz_term *term, hz_ratio c)
{
    candidates present = {0};
    const hz_exact listed = gather(site->judge, term->name, &present);
    return listed.known && present.count == 1
               ? hz_decide_threshold(&present.items[0].site,
                                     generations_of(&present.items[0], term), c)
               : (hz_signs){HZ_ALL_SIGNS, listed.blocker};
}

hz_exact hz_decide_term(hz_site *site, const hz_term *term)
{
    if (term->kind >= HZ_TERM_INVARIANT)
        return (hz_exact){0};
    hz_judge *judge = site->judge;
    hz_ring *ring = judge->setting->given.ring;
    candidates present = {0};
    hz_exact result = gather(judge, term->name, &present);
    if (!result.known || term->kind == HZ_TERM_COUNT)
        return result.known ? hz_exactly(hz_ratio_integer(ring, present.count)) : result;
    if (term->kind >= HZ_TERM_COORDINATE)
        return present.count == 1 ? number_at(site, &present.items[0], term) : (hz_exact){0};
    result = hz_exact_truth(judge, present.count > 0);
    for (int i = 0; i < present.count && term->kind != HZ_TERM_EXISTS; i++)
        result = hz_exact_and(judge, result, has_property(&present.items[i], term->kind));
    return result;
}
