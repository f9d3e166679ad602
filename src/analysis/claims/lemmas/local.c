/* Linearisation at an arbitrary equilibrium.
 *
 * A block with no negative entry off its diagonal is stable just when the leading minors of its
 * negative are positive, and unstable if one is negative. Any other goes by Routh-Hurwitz, and that
 * of a map by Jury's test. */
#include "analysis/claims/lemmas/theory.h"

#include "model/calculus.h"
#include "model/matrix.h"
#include "structure/limit.h"

/* A higher Hurwitz determinant would be past any allowance. */
enum { MAX_HURWITZ_ORDER = 5 };

typedef struct {
    int determinant; /* the signs of det(-J) */
    bool stable, unstable, cooperative;
    const char *open; /* the first quantity whose sign is open */
    hz_ratio value;   /* and its value */
} block_signs;

static int judge(hz_theory *self, hz_premises premises, hz_ratio value, const char *what,
                 block_signs *found)
{
    value = hz_ring_exhausted(&self->work.ring) ? (hz_ratio){0} : value;
    const int signs = hz_signs_given(self, premises, value);
    found->stable &= signs == HZ_PLUS;
    found->unstable |= signs == HZ_MINUS;
    if (signs == HZ_PLUS || signs == HZ_MINUS)
        hz_say(self, "  %s = %s %c 0;", what, self->verbose ? hz_brief(self, value) : "",
               signs == HZ_PLUS ? '>' : '<');
    else if (!found->open) {
        found->open = what;
        found->value = value;
    }
    return signs;
}

/* Lienard and Chipart: given an > 0, it is enough that a1, a3, ... and H(n-1), H(n-3), ... are
 * positive. */
static void by_routh_hurwitz(hz_theory *self, hz_premises premises, int n, const hz_ratio *matrix,
                             block_signs *found)
{
    hz_derivation *work = &self->work;
    hz_ratio a[MAX_HURWITZ_ORDER + 1], value;
    hz_expr symbols[MAX_HURWITZ_ORDER + 1] = {HZ_ONE}, minors[MAX_HURWITZ_ORDER];
    hz_ratio_charpoly(&work->ring, n, matrix, a);
    for (int k = 1; k <= n; k++)
        symbols[k] = hz_variable(&work->system->graph, k - 1);
    hz_symbolic_hurwitz(&work->system->graph, n, symbols, minors);
    const char *letter =
        hz_model_symbol(work->system->model, "a1") || hz_model_symbol(work->system->model, "a3")
            ? "alpha"
            : "a";
    found->stable &= !hz_ring_exhausted(&work->ring);
    for (int k = 1; k < n && found->stable; k += 2)
        judge(self, premises, a[k], hz_format(work->arena, "%s%d", letter, k), found);
    for (int k = 3 - n % 2; k < n && found->stable; k += 2) {
        hz_to_ratios(&work->ring, &work->system->graph, (hz_exprs){symbols + 1, n, 0}, a + 1, 1,
                     &minors[k - 1], &value, &(hz_polys){0});
        judge(self, premises, value, hz_format(work->arena, "H%d", k), found);
    }
}

static hz_ratio minor_of_negative(hz_theory *self, int n, const hz_ratio *matrix, int order)
{
    hz_renew(&self->work);
    const hz_ratio minor = hz_principal_minor(&self->work.ring, n, matrix, hz_first_bits(order));
    return order % 2 ? hz_ratio_neg(&self->work.ring, minor) : minor;
}

static block_signs examine(hz_theory *self, hz_premises premises, int n, const hz_ratio *matrix)
{
    block_signs found = {.stable = true, .cooperative = true};
    for (int at = 0; at < n * n && found.cooperative; at++)
        found.cooperative =
            at % (n + 1) == 0 || !(hz_signs_given(self, premises, matrix[at]) & HZ_MINUS);
    found.determinant = judge(
        self, premises, minor_of_negative(self, n, matrix, n),
        n == 1 ? hz_own_letters(self, "its eigenvalue lambda has -lambda") : "det(-J)", &found);
    for (int k = 1; k < n && found.cooperative && !found.unstable; k++)
        judge(self, premises, minor_of_negative(self, n, matrix, k),
              hz_format(self->work.arena, "the leading minor %d of -J", k), &found);
    if (!found.cooperative && n <= MAX_HURWITZ_ORDER && found.stable)
        by_routh_hurwitz(self, premises, n, matrix, &found);
    found.stable &= found.cooperative || n <= MAX_HURWITZ_ORDER;
    return found;
}

/* The matrix is M - I. */
static block_signs by_jury(hz_theory *self, hz_premises premises, int n, hz_ratio *matrix)
{
    hz_derivation *work = &self->work;
    block_signs found = {.stable = n <= MAX_HURWITZ_ORDER};
    hz_ratio a[MAX_HURWITZ_ORDER + 1], value;
    hz_expr symbols[MAX_HURWITZ_ORDER + 1] = {HZ_ONE}, tests[MAX_HURWITZ_ORDER + 2];
    if (!found.stable)
        return found;
    hz_renew(work);
    for (int k = 0; k < n; k++) {
        matrix[(long)k * (n + 1)] = hz_ratio_operate(
            &work->ring, HZ_OP_ADD, matrix[(long)k * (n + 1)], hz_ratio_integer(&work->ring, 1));
        symbols[k + 1] = hz_variable(&work->system->graph, k);
    }
    hz_ratio_charpoly(&work->ring, n, matrix, a);
    const int count = hz_ring_exhausted(&work->ring)
                          ? 0
                          : hz_symbolic_jury(&work->system->graph, n, symbols, tests);
    found.stable = count > 0;
    for (int k = 0; k < count && !found.unstable; k++) {
        hz_to_ratios(&work->ring, &work->system->graph, (hz_exprs){symbols + 1, n, 0}, a + 1, 1,
                     &tests[k], &value, &(hz_polys){0});
        judge(self, premises, value,
              k == 0   ? "det(1 - J)"
              : k == 1 ? "det(1 + J)"
                       : "a determinant of Jury's",
              &found);
    }
    return found;
}

bool hz_is_hurwitz(hz_theory *self, hz_premises premises, int n, const hz_ratio *matrix)
{
    const int steps = self->result.steps.count;
    const bool stable = examine(self, premises, n, matrix).stable;
    self->result.steps.count = steps;
    return stable;
}

static const char *doubt_about(hz_theory *self, const block_signs *block)
{
    hz_arena *arena = self->work.arena;
    return !block->open        ? "a block of its Jacobian is too large for a test in symbols"
           : !block->value.top ? hz_format(arena, "%s is past the work limit", block->open)
                               : hz_format(arena, "the sign of %s = %s stays open", block->open,
                                           hz_brief(self, block->value));
}

static const char *block_name(hz_theory *self, const hz_jacobian_block *block)
{
    hz_text text = {.arena = self->work.arena};
    for (int k = 0; block->members && k < block->size; k++)
        hz_text_add(&text, "%s%s", k ? ", " : "", hz_state_name(self, block->members[k]));
    return hz_text_string(&text);
}

/* Whether no parameters make a pole of its zeros, as w = 0 does for x/(w + x). */
static bool avoids_poles(hz_theory *self, const hz_witness *witness)
{
    hz_system *system = self->work.system;
    hz_exprs operands = {0};
    hz_ints allowed = {0};
    hz_find_domain_demands(&system->graph, &system->arena, system->n, witness->piece->regime->rates,
                           false, &operands, &allowed);
    for (int k = 0; k < allowed.count; k++) {
        hz_expr there = HZ_ZERO;
        hz_restrict(system, witness->zero, 1, &operands.items[k], &there);
        if (allowed.items[k] && there != HZ_ZERO &&
            !hz_depends(&system->graph, 1, &there, 0, system->n - 1) &&
            hz_signs_given(self, witness->premises, hz_value_of(self, there)) & ~allowed.items[k])
            return false;
    }
    return true;
}

static const char *obstacle_at(hz_theory *self, const hz_witness *witness)
{
    const hz_piece *piece = witness->piece;
    if (hz_slides(piece->regime))
        return "it may slide";
    if (piece->singular && !hz_is_implied(self, witness->premises, piece->regular, false))
        return "the rates have no derivative there";
    if (!avoids_poles(self, witness))
        return "for some parameters the rates may have no value there";
    HZ_EACH (const hz_expr, margin, piece->regime->margins) {
        const hz_ratio value = hz_value_at(self, witness, *margin);
        if (hz_signs_given(self, witness->premises, value) != HZ_PLUS)
            return hz_format(self->work.arena, "it may lie on the kink %s = 0",
                             hz_brief(self, value));
    }
    return NULL;
}

/* Not only a transverse block does: an inflow may vanish for some parameters, and so leave an
 * equilibrium on the boundary that belongs to no face. */
static bool holds_absent_state(const hz_witness *witness, const hz_jacobian_block *block)
{
    bool found = block->transverse;
    for (int k = 0; block->members && k < block->size; k++)
        found |= witness->zero[block->members[k]];
    return found;
}

/* NULL if the algebra fails. */
static hz_ratio *block_at(hz_theory *self, const hz_witness *witness,
                          const hz_jacobian_block *block)
{
    const long entries = (long)block->size * block->size;
    hz_ratio *matrix = HZ_NEW(self->work.arena, hz_ratio, entries);
    for (long at = 0; matrix && at < entries; at++) {
        matrix[at] = hz_value_at(self, witness, block->entries[at]);
        if (!matrix[at].top)
            return NULL;
    }
    return matrix;
}

hz_linearisation hz_linearise(hz_theory *self, const hz_witness *witness)
{
    hz_linearisation whole = {.doubt = obstacle_at(self, witness)};
    int determinant = HZ_PLUS;
    if (whole.doubt)
        return whole;
    whole.stable = whole.saturated = true;
    for (int transverse = 1; transverse >= 0; transverse--)
        HZ_EACH (const hz_jacobian_block, block, witness->piece->blocks) {
            if (block->transverse != transverse || whole.repels)
                continue;
            const int n = block->size;
            hz_ratio *matrix = block_at(self, witness, block);
            if (!matrix)
                return (hz_linearisation){.doubt = "its Jacobian is past the algebra"};
            hz_say(self, " In the block of %s:", block_name(self, block));
            const block_signs own = block->discrete ? by_jury(self, witness->premises, n, matrix)
                                                    : examine(self, witness->premises, n, matrix);
            whole.stable &= own.stable;
            whole.unstable |= own.unstable;
            whole.repels = own.unstable && own.cooperative && transverse;
            for (int k = 0; whole.repels && k < n; k++)
                whole.repels = self->work.system->nonnegative[block->members[k]];
            whole.saturated &= own.stable || !holds_absent_state(witness, block);
            whole.doubt =
                whole.doubt || own.stable || own.unstable ? whole.doubt : doubt_about(self, &own);
            determinant = hz_signs_product(determinant, own.determinant);
        }
    whole.saturated &= determinant == HZ_PLUS;
    return whole;
}

const char *hz_witness_words(hz_theory *self, const hz_witness *witness)
{
    hz_text text = {.arena = self->work.arena};
    hz_text_add(&text, "%s", witness->name ? witness->name : "an equilibrium");
    for (int i = 0, zeros = 0; i < self->work.system->n; i++)
        if (witness->zero[i])
            hz_text_add(&text, "%s%s = 0", zeros++ ? ", " : " with ", hz_state_name(self, i));
    return hz_text_string(&text);
}
