/* Boundedness, by a total W = sum of w_i x_i with dW/dt + kappa W <= C.
 *
 * Each state in W needs a sink -c x or -c x^p in dW/dt. Every positive term must be bounded, given
 * the states already known to be; or be at most linear in a state whose sink is of higher degree.
 * Then limsup W <= C/kappa, for every start alike. The weights are chosen to cancel the other
 * terms. Failing that, a total that never rises bounds each solution by its start.
 */
#include "analysis/claims/lemmas/expansion.h"

#include "base/vector.h"
#include "model/calculus.h"

typedef struct {
    hz_theory *theory;
    hz_ring *ring;
    int n;
    hz_premises points;
    hz_expansion *rates;
    bool bounded[HZ_MAX_LETTERS];
} search;

typedef struct {
    hz_ratio weights[HZ_MAX_LETTERS]; /* with no top for a state that is not in it */
    hz_expansion rate;
    bool enlarged;             /* that is only a bound of dW/dt */
    bool conserved;            /* it never rises, but some state has no sink */
    int sinks[HZ_MAX_LETTERS]; /* the highest degree of each state's sink; 0 if it has none */
} total;

static const hz_atom *atom_of(const search *self, int letter)
{
    HZ_EACH (const hz_atom, atom, self->theory->work.atoms)
        if (hz_poly_equal(self->ring, self->theory->letters.items[letter],
                          hz_poly_generator(self->ring, atom->generator)))
            return atom;
    return NULL;
}

/* The rates are continuous, so an atom of bounded states is bounded. */
static bool is_bounded_atom(const search *self, const hz_atom *atom)
{
    bool within = true;
    for (int i = 0; i < self->n; i++)
        within &= self->bounded[i] || !(atom->inputs >> i & 1);
    return within || atom->op == HZ_OP_TANH || atom->op == HZ_OP_ATAN ||
           (atom->op == HZ_OP_EXP &&
            !(hz_signs_given(self->theory, self->points, atom->a) & HZ_PLUS));
}

static int signs_of_term(const search *self, const hz_monomial *term)
{
    hz_renew(&self->theory->work);
    return hz_signs_given(self->theory, self->points,
                          hz_ratio_operate(self->ring, HZ_OP_MUL, term->coefficient,
                                           hz_letters_product(self->theory, &term->powers)));
}

/* A denominator with no negative term is at least each of them. Lists the factors, each at least 1,
 * that put such a term in its place. */
static hz_expansion enlargements(const search *self, int letter)
{
    hz_theory *theory = self->theory;
    hz_expansion factors = {0};
    const hz_expansion terms =
        atom_of(self, letter)
            ? factors
            : hz_expand_ratio(theory, hz_whole(self->ring, theory->letters.items[letter]));
    HZ_EACH (const hz_monomial, term, terms) {
        hz_monomial factor = {hz_ratio_power(self->ring, term->coefficient, -1), {{0}}};
        bool plain = true;
        for (int j = 0; j < theory->letters.count; j++) {
            factor.powers.of[j] = (j == letter) - term->powers.of[j];
            plain &= j < self->n || term->powers.of[j] == 0;
        }
        if (signs_of_term(self, term) & HZ_MINUS)
            return (hz_expansion){0};
        if (plain && hz_signs_given(theory, self->points, term->coefficient) == HZ_PLUS)
            HZ_APPEND(&self->ring->arena, factors, factor);
    }
    return factors;
}

/* The degree of a letter that is a polynomial in one state, with positive ends; or 0. Since it has
 * no zero, it is then at least a constant times any power of that state up to its own. */
static int degree_in(const search *self, int letter, int state)
{
    hz_poly poly = self->theory->letters.items[letter];
    const int degree = hz_poly_degree(self->ring, poly, state);
    for (int k = 0; k <= degree; k++) {
        const hz_ratio own = hz_whole(self->ring, hz_poly_coefficient(self->ring, poly, state, k));
        if (hz_involves_states(&self->theory->work, own) ||
            (k % hz_max(degree, 1) == 0 &&
             hz_signs_given(self->theory, self->points, own) != HZ_PLUS))
            return 0;
    }
    return hz_signs_given(self->theory, self->points, hz_whole(self->ring, poly)) == HZ_PLUS
               ? degree
               : 0;
}

/* Whether this power of the atom is exp(-c x) with c > 0, which outweighs any power of x. */
static bool decays_in(const search *self, const hz_atom *atom, int power, int state)
{
    if (!atom || atom->op != HZ_OP_EXP)
        return false;
    const hz_ratio slope = hz_ratio_operate(
        self->ring, HZ_OP_DIV, atom->a, hz_whole(self->ring, self->theory->letters.items[state]));
    return !hz_involves_states(&self->theory->work, slope) &&
           hz_signs_given(self->theory, self->points, slope) == (power > 0 ? HZ_MINUS : HZ_PLUS);
}

/* Takes out the letters of one state that only damp its power. */
static hz_powers damped(const search *self, hz_powers powers)
{
    for (int k = self->n; k < self->theory->letters.count; k++)
        for (int i = 0; i < self->n && powers.of[k] != 0; i++) {
            const int degree = powers.of[i] < 0 ? 0
                               : decays_in(self, atom_of(self, k), powers.of[k], i)
                                   ? powers.of[i] + 1
                               : powers.of[k] < 0 ? -powers.of[k] * degree_in(self, k, i)
                                                  : 0;
            powers.of[k] = degree > 0 ? 0 : powers.of[k];
            powers.of[i] -= degree > 0 ? hz_min(degree, powers.of[i]) : 0;
        }
    return powers;
}

/* Whether the product is at most a constant; or, if `sinks` is not NULL, a constant times one state
 * of W whose sink is of higher degree. */
static bool is_mild(const search *self, hz_powers powers, const int *sinks)
{
    powers = damped(self, powers);
    for (int k = self->n; k < self->theory->letters.count; k++) {
        const hz_atom *atom = powers.of[k] > 0 ? atom_of(self, k) : NULL;
        if (powers.of[k] > 0 && !(atom && is_bounded_atom(self, atom)))
            return false;
        if (powers.of[k] >= 0)
            continue;
        const hz_expansion factors = enlargements(self, k);
        HZ_EACH (const hz_monomial, factor, factors)
            if (is_mild(self, hz_powers_product(powers, &factor->powers), sinks))
                return true;
        return false;
    }
    int growing = 0;
    for (int i = 0; i < self->n; i++) {
        if (powers.of[i] < 0 ||
            (!self->bounded[i] && powers.of[i] > 0 && (!sinks || powers.of[i] >= sinks[i])))
            return false;
        growing += !self->bounded[i] && powers.of[i] > 0;
    }
    return growing <= 1;
}

static void add_state(const search *self, total *w, int state, hz_ratio weight)
{
    w->weights[state] = w->weights[state].top
                            ? hz_ratio_operate(self->ring, HZ_OP_ADD, w->weights[state], weight)
                            : weight;
    w->rate = hz_expansion_sum(self->theory, w->rate, weight, self->rates[state]);
}

/* Without the denominators that are positive and bounded, and so leave a sink a sink. */
static hz_powers undivided(const search *self, hz_powers powers)
{
    for (int k = self->n; k < self->theory->letters.count; k++) {
        const hz_ratio letter = hz_whole(self->ring, self->theory->letters.items[k]);
        bool bounded = powers.of[k] < 0 && !hz_has_moving_atom(self->theory, letter);
        for (int i = 0; i < self->n; i++)
            bounded &= self->bounded[i] || !hz_ratio_has(self->ring, letter, i);
        if (bounded && hz_signs_given(self->theory, self->points, letter) == HZ_PLUS)
            powers.of[k] = 0;
    }
    return powers;
}

/* The first positive term that is too large; or NULL. */
static const hz_monomial *offender(const search *self, total *w)
{
    memset(w->sinks, 0, sizeof w->sinks);
    HZ_EACH (const hz_monomial, term, w->rate) {
        const hz_powers plain = undivided(self, term->powers);
        const int i = hz_single_letter(&plain);
        if (i >= 0 && i < self->n && term->powers.of[i] > w->sinks[i] &&
            hz_signs_given(self->theory, self->points, term->coefficient) == HZ_MINUS)
            w->sinks[i] = term->powers.of[i];
    }
    HZ_EACH (const hz_monomial, term, w->rate)
        if (signs_of_term(self, term) & HZ_PLUS && !is_mild(self, term->powers, w->sinks))
            return term;
    return NULL;
}

/* Adds a state whose rate loses the same term. With `even`, it is a new one with the weight 1. A
 * linear term is cancelled twice over, so that a sink is left. */
static bool cancel(const search *self, total *w, hz_monomial term, bool even)
{
    hz_ring *ring = self->ring;
    const int single = hz_single_letter(&term.powers);
    for (int j = 0; j < self->n; j++) {
        const hz_ratio loss = hz_coefficient_of(self->theory, self->rates[j], &term.powers);
        if (hz_poly_is_zero(loss.top) || (even && w->weights[j].top))
            continue;
        const hz_ratio share =
            hz_ratio_operate(ring, HZ_OP_DIV, hz_ratio_neg(ring, term.coefficient), loss);
        const int signs = hz_signs_given(self->theory, self->points, share);
        if (even ? !(signs & HZ_PLUS)
                 : signs != HZ_PLUS || hz_signs_given(self->theory, self->points, loss) & HZ_NIL)
            continue;
        total next = *w; /* the algebra may fail half way */
        add_state(self, &next, j,
                  even
                      ? hz_ratio_integer(ring, 1)
                      : hz_ratio_operate(
                            ring, HZ_OP_MUL, share,
                            hz_ratio_integer(ring, single == j && term.powers.of[j] == 1 ? 2 : 1)));
        if (hz_ring_exhausted(ring))
            return false;
        *w = next;
        return true;
    }
    return false;
}

/* Puts a larger term in its place, if that can be cancelled. */
static bool cancel_larger(const search *self, total *w, hz_monomial term)
{
    hz_theory *theory = self->theory;
    for (int k = self->n; k < theory->letters.count && signs_of_term(self, &term) == HZ_PLUS; k++) {
        const hz_expansion factors =
            term.powers.of[k] < 0 ? enlargements(self, k) : (hz_expansion){0};
        HZ_EACH (const hz_monomial, factor, factors) {
            hz_monomial change[] = {
                {hz_ratio_operate(self->ring, HZ_OP_MUL, term.coefficient, factor->coefficient),
                 hz_powers_product(term.powers, &factor->powers)},
                {hz_ratio_neg(self->ring, term.coefficient), term.powers}};
            if (!cancel(self, w, change[0], false))
                continue;
            w->rate = hz_expansion_sum(theory, w->rate, hz_ratio_integer(self->ring, 1),
                                       (hz_expansion){change, HZ_COUNT(change), 0});
            w->enlarged = true;
            return true;
        }
    }
    return false;
}

static bool find_total(const search *self, int first, bool even, total *w)
{
    *w = (total){0};
    hz_renew(&self->theory->work);
    add_state(self, w, first, hz_ratio_integer(self->ring, 1));
    for (int round = 0; round <= 3 * self->n && !hz_ring_exhausted(self->ring); round++) {
        const hz_monomial *term = offender(self, w);
        if (term && !cancel(self, w, *term, even) && (even || !cancel_larger(self, w, *term)))
            return false;
        if (term)
            continue;
        bool drained = true;
        for (int i = 0; i < self->n; i++)
            drained &= !w->weights[i].top || self->bounded[i] || w->sinks[i] > 0;
        w->conserved = !drained;
        HZ_EACH (const hz_monomial, own, w->rate)
            w->conserved = w->conserved && !(signs_of_term(self, own) & HZ_PLUS);
        return (drained || w->conserved) && !hz_ring_exhausted(self->ring);
    }
    return false;
}

/* Adds the constant term to `inflow`. False if some other positive term is not the first of a
 * logistic pair. */
static bool has_plain_gains(const search *self, const total *w, hz_text *inflow)
{
    HZ_EACH (const hz_monomial, term, w->rate) {
        const int i = hz_single_letter(&term->powers);
        const bool constant = hz_same_powers(&term->powers, &(hz_powers){{0}});
        const bool logistic = i >= 0 && i < self->n && w->weights[i].top &&
                              term->powers.of[i] == 1 && w->sinks[i] == 2;
        if (signs_of_term(self, term) & HZ_PLUS && !constant && !logistic)
            return false;
        if (constant)
            hz_text_add(inflow, "%s", hz_brief(self->theory, term->coefficient));
    }
    return true;
}

/* For linear sinks -k_i x_i, kappa is the least k_i/w_i. A logistic pair a x - q x^2 adds
 * (a + kappa w)^2/(4 q) to C. NULL if there are other positive terms. */
static const char *explicit_bound(const search *self, const total *w)
{
    hz_theory *theory = self->theory;
    hz_arena *arena = theory->work.arena;
    hz_strings rates = {0};
    hz_text inflow = {.arena = arena};
    if (!has_plain_gains(self, w, &inflow))
        return NULL;
    for (int i = 0; i < self->n; i++) {
        hz_powers linear = {{0}}, square = {{0}};
        linear.of[i] = 1;
        square.of[i] = 2;
        if (!w->weights[i].top)
            continue;
        if (w->sinks[i] > 0 &&
            hz_signs_given(theory, self->points,
                           hz_coefficient_of(theory, w->rate,
                                             w->sinks[i] == 1 ? &linear : &square)) != HZ_MINUS)
            return NULL;
        const hz_ratio slope = hz_ratio_operate(
            self->ring, HZ_OP_DIV, hz_coefficient_of(theory, w->rate, &linear), w->weights[i]);
        if (w->sinks[i] == 1)
            hz_list_once(arena, &rates, hz_brief(theory, hz_ratio_neg(self->ring, slope)));
        else if (w->sinks[i] == 2)
            hz_text_add(
                &inflow, hz_own_letters(theory, "%s(%s + kappa)^2*(%s)"),
                inflow.length ? " + " : "", hz_brief(theory, slope),
                hz_brief(
                    theory,
                    hz_ratio_operate(
                        self->ring, HZ_OP_DIV, hz_ratio_power(self->ring, w->weights[i], 2),
                        hz_ratio_operate(self->ring, HZ_OP_MUL, hz_ratio_integer(self->ring, -4),
                                         hz_coefficient_of(theory, w->rate, &square)))));
        else
            return NULL;
    }
    return hz_format(
        arena,
        hz_own_letters(theory, rates.count > 1    ? "limsup W <= (%s)/kappa, for kappa = min(%s)"
                               : rates.count == 1 ? "limsup W <= (%s)/kappa, for kappa = %s"
                                                  : "limsup W <= (%s)/kappa, for any kappa > 0%s"),
        inflow.length ? hz_text_string(&inflow) : "0", hz_joined(arena, rates, ", "));
}

/* It costs no work, so that a verbose proof gets as far as a silent one. */
static void describe(const search *self, const total *w)
{
    hz_theory *theory = self->theory;
    const long spent = theory->work.spent;
    hz_ratio sum = hz_ratio_integer(self->ring, 0);
    for (int i = 0; i < self->n; i++)
        if (w->weights[i].top)
            sum =
                hz_ratio_operate(self->ring, HZ_OP_ADD, sum,
                                 hz_ratio_operate(self->ring, HZ_OP_MUL, w->weights[i],
                                                  hz_whole(self->ring, theory->letters.items[i])));
    hz_say(theory, "Let W = %s. Then dW/dt %s %s.", hz_brief(theory, sum), w->enlarged ? "<=" : "=",
           hz_brief(theory, hz_collapse(theory, w->rate)));
    const char *bound = w->conserved ? NULL : explicit_bound(self, w);
    if (bound)
        hz_say(theory, " So %s.", bound);
    else if (w->conserved)
        hz_say(theory, " So W never rises above its start.");
    else
        hz_say(theory, " So dW/dt <= C - kappa*W for positive constants, by the bounds so far, and "
                       "limsup W <= C/kappa.");
    hz_renew(&theory->work);
    theory->work.spent = spent;
}

static bool add_total(search *self, bool conserved)
{
    total w;
    for (int at = 0; at < 2 * self->n; at++) {
        if (self->bounded[at / 2] || !find_total(self, at / 2, at % 2 == 0, &w) ||
            w.conserved != conserved)
            continue;
        self->theory->only_conserved |= conserved;
        hz_renew(&self->theory->work);
        if (self->theory->verbose)
            describe(self, &w);
        for (int i = 0; i < self->n; i++)
            self->bounded[i] |= w.weights[i].top != NULL;
        return true;
    }
    return false;
}

/* A constraint whose slopes are all negative or zero bounds the states that it holds. */
static void bound_by_domain(search *self, hz_expr constraint)
{
    hz_system *system = self->theory->work.system;
    const hz_expr margin = hz_difference(&system->graph, constraint);
    int signs[HZ_MAX_LETTERS], all = 0;
    for (int i = 0; i < self->n; i++)
        all |= signs[i] =
            hz_signs_given(self->theory, self->points,
                           hz_value_of(self->theory, hz_derivative(&system->graph, margin, i)));
    for (int i = 0; i < self->n && !(all & HZ_PLUS); i++)
        if (signs[i] == HZ_MINUS && !self->bounded[i]) {
            hz_say(self->theory, "The domain itself bounds %s.", hz_state_name(self->theory, i));
            self->bounded[i] = true;
        }
}

static bool is_bounded(hz_theory *theory)
{
    hz_system *system = theory->work.system;
    search self = {theory, &theory->work.ring, system->n,
                   .rates = HZ_NEW(&system->arena, hz_expansion, system->n)};
    if (!self.rates || system->n > HZ_MAX_LETTERS || !hz_show_invariant(theory))
        return false;
    self.points = hz_in_region(theory, hz_context(theory), NULL);
    hz_renew(&theory->work);
    for (int i = 0; i < self.n; i++) {
        self.rates[i] = hz_expand(theory, system->rates[i]);
        if (!system->nonnegative[i] || hz_ring_exhausted(self.ring))
            return hz_give_up(theory, "bounds are found only for states that are not negative");
    }
    const hz_exprs constraints = hz_region_constraints(theory);
    HZ_EACH (const hz_expr, constraint, constraints)
        bound_by_domain(&self, *constraint);
    while (add_total(&self, false) || add_total(&self, true))
        ;
    for (int i = 0; i < self.n; i++)
        if (!self.bounded[i])
            return hz_give_up(theory, "no weighted total was found that bounds %s",
                              hz_state_name(theory, i));
    return true;
}

bool hz_show_bounded(hz_theory *self)
{
    return hz_remember(self, &self->bounded[self->confined], is_bounded);
}
