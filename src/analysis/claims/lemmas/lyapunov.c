/* Global attraction by a Lyapunov function, which is known by its gradient.
 *
 * V must be a function that is smooth on the closed region, plus terms -c ln x with c > 0. Those
 * keep a solution off their faces while V does not rise. Solutions are bounded if V grows without
 * bound in each state apart, or by the lemma of bounds.c. */
#include "analysis/claims/lemmas/certificate.h"

#include "model/calculus.h"

typedef struct {
    hz_ratio gradient[HZ_MAX_LETTERS];
    bool walled[HZ_MAX_LETTERS];  /* V has a term -c ln x */
    bool compact[HZ_MAX_LETTERS]; /* the state is bounded */
} function;

static hz_ratio state_of(hz_theory *self, int state)
{
    return hz_ratio_generator(&self->work.ring, state);
}

/* It has no parts yet; and no center if the algebra fails. */
static hz_family family_at(hz_theory *self, const hz_witness *witness)
{
    hz_ratio *center = HZ_NEW(self->work.arena, hz_ratio, HZ_MAX_GENERATORS);
    for (int i = 0; center && i < self->work.system->n; i++) {
        center[i] = hz_value_at(self, witness, hz_variable(&self->work.system->graph, i));
        if (!center[i].top)
            center = NULL;
    }
    hz_renew(&self->work);
    return (hz_family){.theory = self, .witness = witness, .center = center};
}

static void add_part(hz_family *family, const hz_ratio *gradient, const char *text)
{
    hz_theory *self = family->theory;
    hz_part part = {HZ_COPY(self->work.arena, gradient, self->work.system->n), {0}, text};
    for (int i = 0; i < self->work.system->n; i++)
        if (!hz_poly_is_zero(gradient[i].top))
            part.rate = hz_expansion_sum(
                self, part.rate, hz_ratio_integer(&self->work.ring, 1),
                hz_expansion_product(self, hz_expand_ratio(self, gradient[i]),
                                     hz_expand(self, self->work.system->rates[i])));
    if (part.gradient && family->parts.count < HZ_MAX_PARTS)
        HZ_APPEND(self->work.arena, family->parts, part);
}

typedef enum { VOLTERRA, SQUARE } shape;

/* For an absent state, Volterra's term is the state itself. */
static void add_term(hz_family *family, int state, shape kind)
{
    hz_theory *self = family->theory;
    hz_ring *ring = &self->work.ring;
    hz_ratio gradient[HZ_MAX_LETTERS];
    const char *x = hz_state_name(self, state),
               *center = self->verbose ? hz_brief(self, family->center[state]) : "";
    const hz_ratio distance =
        hz_ratio_operate(ring, HZ_OP_SUB, state_of(self, state), family->center[state]);
    for (int i = 0; i < self->work.system->n; i++)
        gradient[i] = i != state ? hz_ratio_integer(ring, 0)
                      : kind == SQUARE
                          ? distance
                          : hz_ratio_operate(ring, HZ_OP_DIV, distance, state_of(self, state));
    add_part(family, gradient,
             kind == SQUARE ? hz_format(self->work.arena, "(%s - %s)^2/2", x, center)
             : family->witness->zero[state]
                 ? x
                 : hz_format(self->work.arena, "(%s - %s*ln(%s))", x, center, x));
}

static void add_total(hz_family *family)
{
    hz_theory *self = family->theory;
    hz_ring *ring = &self->work.ring;
    hz_ratio gradient[HZ_MAX_LETTERS], sum = hz_ratio_integer(ring, 0);
    for (int i = 0; i < self->work.system->n; i++)
        sum = hz_ratio_operate(
            ring, HZ_OP_ADD, sum,
            hz_ratio_operate(ring, HZ_OP_SUB, state_of(self, i), family->center[i]));
    for (int i = 0; i < self->work.system->n; i++)
        gradient[i] = sum;
    add_part(family, gradient,
             hz_format(self->work.arena, "(%s)^2/2", self->verbose ? hz_brief(self, sum) : ""));
}

/* Sets `walled`. False unless the rest of the slope is smooth on the closed region. */
static bool has_proper_slope(hz_theory *self, hz_premises closed, function *v, int state)
{
    hz_ring *ring = &self->work.ring;
    hz_renew(&self->work);
    const hz_ratio slope = v->gradient[state], x = state_of(self, state);
    const hz_ratio residue = self->work.system->nonnegative[state]
                                 ? hz_ratio_with(ring, hz_ratio_operate(ring, HZ_OP_MUL, slope, x),
                                                 state, hz_ratio_integer(ring, 0))
                                 : hz_ratio_integer(ring, 0);
    if (!residue.top || hz_has_moving_atom(self, slope) || hz_involves_states(&self->work, residue))
        return false;
    v->walled[state] = !hz_poly_is_zero(residue.top);
    hz_poly bottom =
        hz_ratio_operate(ring, HZ_OP_SUB, slope, hz_ratio_operate(ring, HZ_OP_DIV, residue, x))
            .bottom;
    return !(hz_signs_given(self, closed, hz_whole(ring, bottom)) & HZ_NIL) &&
           (!v->walled[state] ||
            (hz_signs_given(self, closed, residue) == HZ_MINUS &&
             !(hz_signs_given(self, closed, hz_whole(ring, residue.bottom)) & HZ_NIL)));
}

/* The slope holds this state alone, and far out it points outward and does not fade. */
static bool is_coercive(hz_theory *self, hz_premises closed, hz_ratio slope, int state)
{
    hz_ring *ring = &self->work.ring;
    const int top = hz_poly_degree(ring, slope.top, state),
              bottom = hz_poly_degree(ring, slope.bottom, state);
    for (int i = 0; i < self->work.system->n; i++)
        if (i != state && hz_ratio_has(ring, slope, i))
            return false;
    return top >= bottom && (self->work.system->nonnegative[state] || (top - bottom) % 2) &&
           hz_signs_given(
               self, closed,
               hz_whole(ring, hz_poly_mul(ring, hz_poly_coefficient(ring, slope.top, state, top),
                                          hz_poly_coefficient(ring, slope.bottom, state,
                                                              bottom)))) == HZ_PLUS;
}

/* States that V leaves out need no bound, if they feed nothing back. */
static bool is_proper(hz_theory *self, const hz_witness *witness, function *v)
{
    hz_system *system = self->work.system;
    const hz_premises closed = hz_in_closed_region(self, witness->premises);
    bool apart = true, all = true;
    for (int i = 0; i < system->n; i++) {
        if (!has_proper_slope(self, closed, v, i))
            return hz_give_up(self,
                              "the Lyapunov function is not smooth up to the faces in %s, apart "
                              "from a term -c*ln(%s) with c > 0",
                              hz_state_name(self, i), hz_state_name(self, i));
        all &= v->compact[i] = is_coercive(self, closed, v->gradient[i], i);
        apart &= v->compact[i] || hz_poly_is_zero(v->gradient[i].top);
    }
    for (int at = 0; at < system->n * system->n; at++)
        apart &= !v->compact[at / system->n] || v->compact[at % system->n] ||
                 !hz_depends(&system->graph, 1, &system->rates[at / system->n], at % system->n,
                             at % system->n);
    if (!all && hz_show_bounded(self))
        memset(v->compact, true, sizeof v->compact);
    else if (!apart)
        return false;
    else
        hz_say(
            self,
            "V grows without bound in each state that it holds, and no other state acts on those.");
    return hz_starts_within(self, v->walled);
}

/* A state is pinned if dV/dt is negative on both sides of its value at the witness. */
static bool is_negative_by_signs(const hz_family *family, const function *v, hz_premises points,
                                 hz_ratio rate, hz_polys *zeros)
{
    hz_theory *self = family->theory;
    if (hz_signs_given(self, points, rate) & HZ_PLUS)
        return false;
    for (int i = 0; i < self->work.system->n; i++) {
        const hz_ratio distance =
            hz_ratio_operate(&self->work.ring, HZ_OP_SUB, state_of(self, i), family->center[i]);
        bool positive[HZ_MAX_LETTERS];
        memcpy(positive, v->walled, sizeof positive);
        positive[i] = true;
        const bool absent = family->witness->zero[i] && self->work.system->nonnegative[i];
        bool pinned =
            !absent ||
            !(hz_signs_given(self, hz_in_region(self, family->witness->premises, positive), rate) &
              ~HZ_MINUS);
        for (int side = HZ_MINUS; side <= HZ_PLUS && pinned && !absent; side *= HZ_PLUS)
            pinned =
                !(hz_signs_given(self, hz_assume_sign(points, distance, side), rate) & ~HZ_MINUS);
        if (pinned)
            HZ_APPEND(self->work.arena, *zeros, distance.top);
    }
    return true;
}

static const char *function_text(const hz_family *family, const hz_ratio *weights)
{
    hz_text text = {.arena = family->theory->work.arena};
    for (int k = 0; k < family->parts.count && family->theory->verbose; k++) {
        const char *weight =
            family->parts.items[k].gradient ? hz_brief(family->theory, weights[k]) : "0";
        const bool sum = weights[k].top->length > 1 &&
                         hz_poly_is_constant(&family->theory->work.ring, weights[k].bottom);
        if (!hz_same(weight, "0"))
            hz_text_add(&text, "%s%s%s", text.length ? " + " : "",
                        hz_same(weight, "1") ? ""
                                             : hz_format(text.arena, sum ? "(%s)*" : "%s*", weight),
                        family->parts.items[k].text);
    }
    return hz_text_string(&text);
}

static bool are_defined(const hz_family *family, const hz_ratio *weights)
{
    hz_theory *self = family->theory;
    for (int k = 0; k < family->parts.count; k++)
        if (hz_signs_given(self, family->witness->premises,
                           hz_whole(&self->work.ring, weights[k].bottom)) &
            HZ_NIL)
            return false;
    return true;
}

static bool serves(const hz_family *family, const hz_ratio *weights)
{
    hz_theory *self = family->theory;
    hz_ring *ring = &self->work.ring;
    const hz_premises premises = family->witness->premises;
    function v = {0};
    hz_expansion rate = {0};
    hz_polys zeros = {0};
    if (!are_defined(family, weights))
        return false;
    for (int i = 0; i < self->work.system->n; i++)
        v.gradient[i] = hz_ratio_integer(ring, 0);
    for (int k = 0; k < family->parts.count; k++) {
        const hz_part *part = &family->parts.items[k];
        rate = part->gradient ? hz_expansion_sum(self, rate, weights[k], part->rate) : rate;
        for (int i = 0; part->gradient && i < self->work.system->n; i++)
            v.gradient[i] =
                hz_ratio_operate(ring, HZ_OP_ADD, v.gradient[i],
                                 hz_ratio_operate(ring, HZ_OP_MUL, weights[k], part->gradient[i]));
    }
    hz_say(self, "Let V = %s.", function_text(family, weights));
    if (hz_ring_exhausted(ring) || !is_proper(self, family->witness, &v))
        return false;
    const hz_premises points = hz_in_region(self, premises, v.walled);
    const bool by_rows = hz_meets_rows(family, premises, weights, &zeros);
    hz_renew(&self->work);
    const hz_ratio whole = hz_collapse(self, rate);
    if (!by_rows)
        zeros = (hz_polys){0};
    if (!by_rows && !is_negative_by_signs(family, &v, points,
                                          hz_ring_exhausted(ring) ? (hz_ratio){0} : whole, &zeros))
        return hz_give_up(self, "the sign of dV/dt stays open");
    hz_say(self, "Then dV/dt = %s.",
           self->verbose && !hz_ring_exhausted(ring) ? hz_brief(self, whole) : "(a long formula)");
    hz_say(self, "%s, given the equilibrium's equations. So dV/dt <= 0.",
           by_rows ? family->argument : "The signs of its factors are plain");
    return hz_show_convergence(family, points, zeros, v.compact);
}

static bool any_serves(const hz_family *family, hz_weightings tries)
{
    hz_strings *steps = &family->theory->result.steps;
    const int said = steps->count;
    HZ_EACH (hz_ratio *const, weights, tries) {
        if (serves(family, *weights))
            return true;
        steps->count = said;
    }
    return false;
}

static hz_weightings proposals_for(const hz_family *family)
{
    return hz_propose_weights(family,
                              hz_in_region(family->theory, family->witness->premises, NULL));
}

static bool has_one(const hz_family *family)
{
    return !hz_ring_exhausted(&family->theory->work.ring) &&
           any_serves(family, proposals_for(family));
}

static bool has_volterra_function(hz_family family)
{
    hz_theory *self = family.theory;
    for (int i = 0; i < self->work.system->n; i++)
        if (self->work.system->nonnegative[i])
            add_term(&family, i, VOLTERRA);
    hz_add_identities(&family);
    hz_add_concave_rows(&family);
    return family.argument && has_one(&family);
}

/* A sum of the absent states, which does not grow to first order. */
static bool has_linear_function(hz_family family)
{
    hz_theory *self = family.theory;
    hz_system *system = self->work.system;
    const hz_witness *witness = family.witness;
    hz_ints absent = {0};
    for (int i = 0; i < system->n && absent.count < HZ_MAX_PARTS; i++)
        if (witness->zero[i] && system->nonnegative[i] && HZ_PUSH(&system->arena, absent, i))
            add_term(&family, i, VOLTERRA);
    for (int j = 0; j < absent.count && !hz_ring_exhausted(&self->work.ring); j++) {
        hz_row row = {.role = HZ_NOT_POSITIVE};
        for (int k = 0; k < absent.count; k++)
            if (!(row.entries[k] =
                      hz_value_at(self, witness,
                                  hz_derivative(&system->graph, system->rates[absent.items[k]],
                                                absent.items[j])))
                     .top)
                return false;
        HZ_APPEND(&system->arena, family.rows, row);
    }
    return has_one(&family);
}

/* Squares, with Volterra's terms for the states that factor out of their rates. */
static bool has_quadratic_function(hz_family family, int total)
{
    hz_theory *self = family.theory;
    const hz_witness *witness = family.witness;
    for (int i = 0; i < self->work.system->n; i++) {
        if (self->work.system->nonnegative[i] && (witness->zero[i] || witness->piece->divided[i]))
            add_term(&family, i, VOLTERRA);
        add_term(&family, i, SQUARE);
    }
    if (total >= 0)
        add_total(&family);
    hz_add_square_rows(&family, total);
    return family.argument && has_one(&family);
}

/* A family of one, which may still need the weights of some identities. */
static hz_weightings weigh_alone(hz_family *family)
{
    hz_theory *self = family->theory;
    hz_weightings found = {0};
    hz_add_identities(family);
    hz_add_concave_rows(family);
    hz_renew(&self->work);
    if (family->parts.count > 1 && family->argument)
        found = proposals_for(family);
    hz_ratio *plain = HZ_NEW(self->work.arena, hz_ratio, family->parts.count);
    for (int k = 0; plain && k < family->parts.count; k++)
        plain[k] = hz_ratio_integer(&self->work.ring, k == 0);
    HZ_APPEND(self->work.arena, found, plain);
    return found;
}

static bool offered_one_serves(hz_family family, const char *name, hz_expr offered)
{
    hz_theory *self = family.theory;
    hz_system *system = self->work.system;
    hz_ratio gradient[HZ_MAX_LETTERS];
    const hz_expr local = hz_localised(self, family.witness, name, offered);
    for (int i = 0; i < system->n; i++)
        if (!(gradient[i] = hz_value_of(self, hz_derivative(&system->graph, local, i))).top)
            return hz_give_up(self,
                              "the function offered holds more than the states, the parameters and "
                              "the coordinates of %s",
                              name);
    add_part(&family, gradient, "the function offered");
    return !hz_ring_exhausted(&self->work.ring) && any_serves(&family, weigh_alone(&family));
}

/* The family is still empty, and each kind of function fills a copy of it. */
static bool has_function(hz_family family)
{
    const int n = family.theory->work.system->n;
    int present = 0;
    while (present < n && family.witness->zero[present])
        present++;
    hz_give_up(family.theory, "no Lyapunov function was found");
    return has_volterra_function(family) || has_linear_function(family) ||
           has_quadratic_function(family, -1) ||
           (present < n && n > 1 && has_quadratic_function(family, present));
}

bool hz_attracts_by_lyapunov(hz_theory *self, const char *name, hz_expr offered)
{
    hz_system *system = self->work.system;
    hz_witnesses all = {0};
    if (system->n > HZ_MAX_PARTS || !hz_show_invariant(self) ||
        !hz_list_witnesses(self, name, true, false, &all))
        return false;
    for (int i = 0; i < system->n; i++)
        if (self->work.pieces.regimes.count > 1 ||
            !hz_holds_on_faces(self, hz_value_of(self, system->rates[i])))
            return hz_give_up(
                self,
                "Lyapunov functions are sought only for smooth rates of powers and exponentials");
    HZ_EACH (const hz_witness, witness, all) {
        hz_say(self, "Suppose that %s exists.", hz_witness_words(self, witness));
        const hz_family family = family_at(self, witness);
        if (!family.center || !(offered != HZ_ZERO ? offered_one_serves(family, name, offered)
                                                   : has_function(family)))
            return false;
    }
    hz_say(self, "By LaSalle's principle, the solution tends to %s.", name);
    hz_note_method(self, "a Lyapunov function");
    return true;
}

bool hz_is_never_positive(hz_theory *self, const hz_witness *witness, hz_expr expr)
{
    hz_family family = family_at(self, witness);
    const hz_ratio none[HZ_MAX_LETTERS] = {{0}};
    if (!family.center || self->work.system->n > HZ_MAX_LETTERS)
        return false;
    const hz_part part = {none, hz_expand(self, expr), NULL};
    const hz_weightings tries =
        !hz_ring_exhausted(&self->work.ring) && HZ_PUSH(self->work.arena, family.parts, part)
            ? weigh_alone(&family)
            : (hz_weightings){0};
    HZ_EACH (hz_ratio *const, weights, tries) {
        if (hz_ratio_equal(&self->work.ring, **weights, hz_ratio_integer(&self->work.ring, 1)) &&
            are_defined(&family, *weights) &&
            hz_meets_rows(&family, witness->premises, *weights, &(hz_polys){0})) {
            hz_say(self, "The difference of the two sides is never positive. %s.", family.argument);
            return true;
        }
    }
    return false;
}
