/* LaSalle's principle: a bounded solution tends to the largest invariant set on which dV/dt = 0.
 *
 * The states are pinned one by one. Where a state is pinned on that set its rate vanishes there,
 * which may pin another. So does a rate (x - x*) q with q < 0, since a whole orbit is bounded in
 * both directions of time. What is left must obey a stable linear system. */
#include "analysis/claims/lemmas/certificate.h"

#include "analysis/exact/derivation.h"

typedef struct {
    const hz_family *family;
    hz_theory *theory;
    hz_ring *ring;
    hz_premises points;
    hz_ratio rates[HZ_MAX_LETTERS];
    hz_ratio pinned[HZ_MAX_GENERATORS]; /* with no top while a state is not */
    HZ_LIST(hz_rewriting) ties;         /* states that are linear in others there */
} limit_set;

/* With no top if it has no value there. */
static hz_ratio untied(const limit_set *self, hz_ratio value)
{
    for (int k = 0; k < self->ties.count && value.top; k++)
        value = hz_ratio_with(self->ring, value, self->ties.items[k].generator,
                              self->ties.items[k].value);
    return value;
}

/* With value = (x - x*) q + r, the sign of q if that is strict and forces x = x* where the value is
 * zero; otherwise 0. */
static int pull_on(const limit_set *self, hz_ratio value, int state)
{
    hz_ring *ring = self->ring;
    const hz_ratio center = self->family->center[state];
    hz_renew(&self->theory->work);
    value = value.top ? hz_ratio_evaluate(ring, value, self->pinned) : value;
    const hz_ratio rest = value.top && hz_ratio_has(ring, value, state) &&
                                  !hz_is_inside_atom(&self->theory->work, value, state)
                              ? hz_ratio_with(ring, value, state, center)
                              : (hz_ratio){0};
    if (!rest.top)
        return 0;
    const hz_ratio q = hz_ratio_operate(
        ring, HZ_OP_DIV, hz_ratio_operate(ring, HZ_OP_SUB, value, rest),
        hz_ratio_operate(ring, HZ_OP_SUB, hz_ratio_generator(ring, state), center));
    const int slope = hz_signs_given(self->theory, self->points, q),
              allowed = self->family->witness->zero[state] &&
                                self->theory->work.system->nonnegative[state]
                            ? slope | HZ_NIL
                            : HZ_NIL;
    return (slope == HZ_PLUS || slope == HZ_MINUS) &&
                   !(hz_signs_given(self->theory, self->points, rest) & ~allowed)
               ? slope
               : 0;
}

/* Why the state has its value at the witness; or NULL. */
static const char *reason_for(const limit_set *self, hz_polys zeros, int state)
{
    HZ_EACH (const hz_poly, zero, zeros)
        if (pull_on(self, hz_whole(self->ring, *zero), state))
            return hz_own_letters(self->theory, "dV/dt stays zero");
    for (int i = 0; i < self->theory->work.system->n; i++)
        if (self->pinned[i].top &&
            (pull_on(self, self->rates[i], state) ||
             (self->ties.count > 0 && !hz_has_moving_atom(self->theory, self->rates[i]) &&
              pull_on(self, untied(self, self->rates[i]), state))))
            return hz_format(self->theory->work.arena, "%s' = 0", hz_state_name(self->theory, i));
    return pull_on(self, self->rates[state], state) == HZ_MINUS ? "its own rate draws it there"
                                                                : NULL;
}

/* Unless they are bounded, their rates must be linear in them before the rest is pinned. */
static bool settles_linearly(const limit_set *self, hz_ints rest, bool bounded)
{
    hz_theory *theory = self->theory;
    const int m = rest.count;
    hz_ratio *matrix = HZ_NEW(theory->work.arena, hz_ratio, (long)m * m);
    hz_renew(&theory->work);
    for (int at = 0; matrix && at < m * m; at++) {
        const hz_ratio rate = self->rates[rest.items[at / m]],
                       slope = hz_ratio_derivative(self->ring, rate, rest.items[at % m]);
        matrix[at] = hz_ratio_evaluate(self->ring, slope, self->pinned);
        if (!matrix[at].top || hz_has_moving_atom(theory, rate) ||
            hz_involves_states(&theory->work, matrix[at]))
            return false;
        for (int k = 0; k < m && !bounded; k++)
            if (hz_ratio_has(self->ring, slope, rest.items[k]))
                return false;
    }
    return matrix && !hz_ring_exhausted(self->ring) &&
           hz_is_hurwitz(theory, self->points, m, matrix);
}

/* A linear relation of several states holds all along the orbit, so its rate vanishes too. Each
 * relation is used to take one state out of those rates. */
static hz_polys with_their_rates(limit_set *self, hz_polys zeros)
{
    hz_theory *theory = self->theory;
    hz_ring *ring = self->ring;
    hz_ratios rates = {0};
    for (int k = 0; k < zeros.count && !hz_ring_exhausted(ring); k++) {
        const hz_ratio given = hz_whole(ring, zeros.items[k]), zero = untied(self, given);
        hz_ratio rate = hz_ratio_integer(ring, 0);
        int last = -1, states = 0;
        bool linear = !hz_has_moving_atom(theory, given);
        for (int i = 0; zero.top && i < theory->work.system->n; i++) {
            const hz_ratio slope = hz_ratio_derivative(ring, zero, i);
            if (hz_poly_is_zero(slope.top))
                continue;
            linear = linear && !hz_involves_states(&theory->work, slope) &&
                     !hz_has_moving_atom(theory, self->rates[i]) &&
                     !(hz_signs_given(theory, self->points, slope) & HZ_NIL);
            rate = hz_ratio_operate(ring, HZ_OP_ADD, rate,
                                    hz_ratio_operate(ring, HZ_OP_MUL, slope, self->rates[i]));
            last = i;
            states++;
        }
        if (linear && states > 1 && !hz_ring_exhausted(ring) && HZ_PUSH(&ring->arena, rates, rate))
            HZ_APPEND(&ring->arena, self->ties,
                      ((hz_rewriting){last, hz_linear_root(ring, zero.top, last)}));
    }
    zeros.capacity = zeros.count;
    HZ_EACH (hz_ratio, rate, rates) {
        *rate = untied(self, *rate);
        if (rate->top && !hz_ring_exhausted(ring))
            HZ_APPEND(&ring->arena, zeros, rate->top);
    }
    return zeros;
}

bool hz_show_convergence(const hz_family *family, hz_premises points, hz_polys zeros,
                         const bool *compact)
{
    hz_theory *theory = family->theory;
    const int n = theory->work.system->n;
    limit_set self = {
        .family = family, .theory = theory, .ring = &theory->work.ring, .points = points};
    for (int i = 0; i < n; i++)
        if (!(self.rates[i] = hz_value_of(theory, theory->work.system->rates[i])).top)
            return false;
    zeros = with_their_rates(&self, zeros);
    for (int i = 0; i < n; i++) {
        const char *reason = compact[i] && !self.pinned[i].top ? reason_for(&self, zeros, i) : NULL;
        if (!reason)
            continue;
        self.pinned[i] = family->center[i];
        hz_say(theory, "On the limit set %s = %s, since %s.", hz_state_name(theory, i),
               theory->verbose ? hz_brief(theory, family->center[i]) : "", reason);
        i = -1;
    }
    hz_ints rest = {0};
    hz_text names = {.arena = theory->work.arena};
    int bounded = 0, unbounded = 0;
    for (int i = 0; i < n; i++)
        if (!self.pinned[i].top && HZ_PUSH(theory->work.arena, rest, i)) {
            hz_text_add(&names, "%s%s", names.length ? ", " : "", hz_state_name(theory, i));
            ++*(compact[i] ? &bounded : &unbounded);
        }
    if (rest.count > 0 &&
        ((bounded > 0 && unbounded > 0) || !settles_linearly(&self, rest, bounded > 0)))
        return hz_give_up(
            theory,
            "a Lyapunov function never rises, but the set on which it is constant may let %s move",
            hz_text_string(&names));
    if (rest.count > 0)
        hz_say(theory, "In the limit %s obey%s a stable linear system, and so converge%s too.",
               hz_text_string(&names), rest.count > 1 ? "" : "s", rest.count > 1 ? "" : "s");
    return true;
}
