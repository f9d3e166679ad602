/* Global attraction on the line and in the plane.
 *
 * By Poincare and Bendixson, a bounded solution in the plane tends to an equilibrium, a cycle, or a
 * closed chain of equilibria and orbits. Suppose that every equilibrium is either stable and of the
 * name, or lies on an axis and repels an absent state. A chain holds no stable point; so its orbits
 * end on the axes, and lie in them, where no chain can close. Dulac's criterion excludes cycles,
 * and so does the lack of an equilibrium for them to surround. */
#include "analysis/claims/lemmas/theory.h"

#include "model/calculus.h"

/* The denominators that are tried as factors of Dulac's function. */
enum { MAX_DENOMINATORS = 2 };

static bool is_interior(const hz_theory *self, const hz_witness *witness)
{
    bool interior = true;
    for (int i = 0; i < self->work.system->n; i++)
        interior &= !witness->zero[i] || !self->work.system->nonnegative[i];
    return interior;
}

static bool is_sink(hz_theory *self, const hz_witness *witness, const char *name, bool may_repel)
{
    const char *words = hz_witness_words(self, witness);
    hz_say(self, "At %s:", words);
    const hz_linearisation own = hz_linearise(self, witness);
    const bool sink =
        own.stable && witness->inside && witness->name && hz_same(witness->name, name);
    if (!sink && !(may_repel && own.repels))
        return hz_give_up(
            self, "%s may be in the way: %s", words,
            own.doubt    ? own.doubt
            : own.stable ? "it would be stable, and the hypothesis was not shown to exclude it"
                         : "it would be unstable, and the hypothesis was not shown to exclude it");
    hz_say(self, " So %s.", sink ? "it is stable" : "no solution from inside tends to it");
    return true;
}

/* The rate changes sign only at an equilibrium, and between two stable ones there would be a third.
 * If the stable one is the origin, there must be none inside. */
static bool attracts_on_the_line(hz_theory *self, const char *name, hz_witnesses all)
{
    bool inside = false, at_zero = false;
    if (!hz_is_regular(self, hz_in_region(self, hz_context(self), NULL), false))
        return false;
    HZ_EACH (const hz_witness, witness, all) {
        const bool interior = is_interior(self, witness);
        if (!interior && witness->name && !hz_same(witness->name, name))
            continue;
        if (!is_sink(self, witness, name, false))
            return false;
        *(interior ? &inside : &at_zero) = true;
    }
    hz_say(self, "There is no other equilibrium, so on each side the rate points towards %s.",
           name);
    hz_note_method(self, "signs on the line");
    return !(inside && at_zero) || hz_give_up(self, "there may be two stable equilibria");
}

/* The points from the start x0 up to x* are (x0 + s x*)/(1 + s), with the state's symbol as s >= 0.
 */
static bool points_the_way(hz_theory *self, const hz_witness *witness)
{
    hz_system *system = self->work.system;
    hz_ring *ring = &self->work.ring;
    const hz_premises premises = hz_with_known(hz_with_start(self, witness->premises), 1,
                                               (hz_known_sign[]){HZ_NOT_NEGATIVE});
    const hz_ratio rate = hz_value_of(self, system->rates[0]),
                   start = hz_value_of(self, system->init[0]),
                   end = hz_value_at(self, witness, hz_variable(&system->graph, 0)),
                   s = hz_ratio_generator(ring, 0);
    if (!rate.top || !start.top || !end.top || hz_has_moving_atom(self, rate))
        return false;
    const hz_ratio way = hz_ratio_operate(ring, HZ_OP_SUB, end, start),
                   point = hz_ratio_operate(
                       ring, HZ_OP_DIV,
                       hz_ratio_operate(ring, HZ_OP_ADD, start,
                                        hz_ratio_operate(ring, HZ_OP_MUL, s, end)),
                       hz_ratio_operate(ring, HZ_OP_ADD, s, hz_ratio_integer(ring, 1))),
                   along = hz_ratio_with(ring, rate, 0, point);
    bool towards = !hz_ring_exhausted(ring);
    for (int side = HZ_MINUS; side <= HZ_PLUS && towards; side *= HZ_PLUS)
        towards = !(hz_signs_given(self, hz_assume_sign(premises, way, side), along) & ~side);
    return towards;
}

/* Where there are other equilibria, the hypothesis may confine the start. */
static bool attracts_from_the_start(hz_theory *self, const char *name)
{
    hz_witnesses all = {0};
    bool shown = self->work.pieces.regimes.count == 1 && hz_show_invariant(self) &&
                 hz_list_witnesses(self, name, true, false, &all);
    HZ_EACH (const hz_witness, witness, all)
        shown = shown && points_the_way(self, witness);
    if (shown) {
        hz_say(self, "All the way from the start to %s, the rate points towards it.", name);
        hz_note_method(self, "signs on the line");
    }
    return shown;
}

static bool attracts_in_one_dimension(hz_theory *self, const char *name, hz_witnesses all)
{
    const int steps = self->result.steps.count, methods = self->result.methods.count;
    if (attracts_on_the_line(self, name, all))
        return true;
    const char *obstacle = self->result.obstacle;
    self->result.steps.count = steps;
    self->result.methods.count = methods;
    const bool shown = attracts_from_the_start(self, name);
    self->result.obstacle = obstacle;
    return shown;
}

static hz_expr divergence(hz_graph *graph, hz_expr b, const hz_expr *rates)
{
    return hz_add(graph, hz_derivative(graph, hz_mul(graph, b, rates[0]), 0),
                  hz_derivative(graph, hz_mul(graph, b, rates[1]), 1));
}

/* div(B f) has one sign, and is not zero throughout. It may jump at a kink. */
static bool is_dulac_function(hz_theory *self, hz_premises points, hz_expr b)
{
    hz_ratios values = {0};
    int signs = 0;
    HZ_EACH (const hz_regime, regime, self->work.pieces.regimes) {
        const hz_ratio value =
            hz_value_of(self, divergence(&self->work.system->graph, b, regime->rates));
        int own = hz_signs_given(self, points, value);
        own = own == HZ_ALL_SIGNS && regime->condition != HZ_ONE
                  ? hz_signs_given(
                        self, hz_assume_condition(self, points, regime->condition, false), value)
                  : own;
        signs |= own;
        if (signs != HZ_PLUS && signs != HZ_MINUS && signs != 0)
            return false;
        HZ_APPEND(self->work.arena, values, value);
    }
    for (int k = 0; self->verbose && k < values.count; k++)
        hz_say(self, "With B = %s, div(B*f) = %s %c 0%s.", hz_quoted(self, b),
               hz_brief(self, values.items[k]), signs == HZ_PLUS ? '>' : '<',
               values.count > 1 ? " on one side of the kinks" : "");
    return true;
}

/* A further factor y^a adds a g to div(B f)/B, where g = y'/y. That vanishes at the equilibrium,
 * and the exponent is chosen so that the sum, times the denominator of g, is stationary in x there.
 */
static bool serves_with_power(hz_theory *self, const hz_witness *witness, hz_expr b, int y)
{
    hz_system *system = self->work.system;
    hz_ring *ring = &self->work.ring;
    hz_ratio center[HZ_MAX_GENERATORS] = {{0}}, slopes[2];
    for (int i = 0; i < 2; i++)
        center[i] = hz_value_at(self, witness, hz_variable(&system->graph, i));
    const hz_ratio parts[] = {
        hz_value_of(self, hz_div(&system->graph, divergence(&system->graph, b, system->rates), b)),
        hz_value_of(self,
                    hz_div(&system->graph, system->rates[y], hz_variable(&system->graph, y)))};
    for (int k = 0; k < 2; k++) {
        if (!parts[0].top || !parts[1].top || hz_has_moving_atom(self, parts[k]))
            return false;
        slopes[k] = hz_ratio_evaluate(
            ring,
            hz_ratio_derivative(
                ring, hz_ratio_operate(ring, HZ_OP_MUL, parts[k], hz_whole(ring, parts[1].bottom)),
                1 - y),
            center);
    }
    if (!slopes[0].top || !slopes[1].top || hz_poly_is_zero(slopes[1].top))
        return false;
    const hz_ratio power =
                       hz_ratio_operate(ring, HZ_OP_DIV, hz_ratio_neg(ring, slopes[0]), slopes[1]),
                   sum = hz_ratio_operate(ring, HZ_OP_ADD, parts[0],
                                          hz_ratio_operate(ring, HZ_OP_MUL, power, parts[1]));
    const int signs = hz_signs_given(self, hz_in_region(self, witness->premises, NULL),
                                     hz_ring_exhausted(ring) ? (hz_ratio){0} : sum);
    if ((signs != HZ_PLUS && signs != HZ_MINUS) || hz_involves_states(&self->work, power) ||
        hz_signs_given(self, witness->premises, hz_whole(ring, power.bottom)) & HZ_NIL)
        return false;
    if (self->verbose)
        hz_say(self, "With B = %s*%s^(%s), div(B*f)/B = %s %c 0.", hz_quoted(self, b),
               hz_state_name(self, y), hz_brief(self, power), hz_brief(self, sum),
               signs == HZ_PLUS ? '>' : '<');
    return true;
}

/* A cycle would surround an equilibrium, so one may be supposed. */
static bool has_dulac_power(hz_theory *self, const char *name, hz_exprs candidates)
{
    hz_witnesses all = {0};
    if (self->work.pieces.regimes.count > 1 || !hz_list_witnesses(self, name, true, false, &all))
        return false;
    HZ_EACH (const hz_witness, witness, all) {
        bool found = !is_interior(self, witness);
        for (int at = 2 * candidates.count - 1; at >= 0 && !found; at--)
            found = self->work.system->nonnegative[at % 2] && witness->piece->divided[at % 2] &&
                    serves_with_power(self, witness, candidates.items[at / 2], at % 2);
        if (!found)
            return false;
    }
    return true;
}

/* Products of the rates' denominators and of 1/x and 1/y. */
static hz_exprs dulac_candidates(hz_theory *self)
{
    hz_system *system = self->work.system;
    hz_graph *graph = &system->graph;
    hz_exprs factors = {0}, operands = {0}, candidates = {0};
    hz_ints allowed = {0};
    for (int i = 0; i < 2; i++)
        if (system->nonnegative[i])
            HZ_APPEND(&system->arena, factors, hz_div(graph, HZ_ONE, hz_variable(graph, i)));
    hz_find_domain_demands(graph, &system->arena, 2, system->rates, true, &operands, &allowed);
    for (int k = 0; k < operands.count && factors.count < 2 + MAX_DENOMINATORS; k++) {
        bool fresh = allowed.items[k] & HZ_MINUS &&
                     hz_depends(graph, 1, &operands.items[k], 0, 1) &&
                     hz_first_comparison(graph, 1, &operands.items[k]) == HZ_NONE;
        for (int other = 0; other < k; other++)
            fresh &= operands.items[other] != operands.items[k];
        if (fresh)
            HZ_APPEND(&system->arena, factors, operands.items[k]);
    }
    for (unsigned chosen = 0; chosen < 1U << factors.count; chosen++) {
        hz_expr b = HZ_ONE;
        for (int k = 0; k < factors.count; k++)
            b = chosen >> k & 1 ? hz_mul(graph, b, factors.items[k]) : b;
        HZ_APPEND(&system->arena, candidates, b);
    }
    return candidates;
}

static bool excludes_cycles(hz_theory *self, const char *name)
{
    const hz_premises points = hz_in_region(self, hz_context(self), NULL);
    const hz_exprs candidates = dulac_candidates(self);
    bool found = false;
    for (int k = 0; k < candidates.count && !found; k++)
        found = is_dulac_function(self, points, candidates.items[k]);
    if (!found && !has_dulac_power(self, name, candidates))
        return hz_give_up(self, "no Dulac function was found, so a cycle is not excluded");
    hz_say(self, "So there is no cycle, by Dulac's criterion.");
    return true;
}

bool hz_attracts_in_the_plane(hz_theory *self, const char *name)
{
    hz_witnesses all = {0};
    bool surrounded = false;
    if (self->work.pieces.laws.count > 0 || !hz_starts_within(self, NULL) ||
        (self->work.system->n == 2 && !hz_show_bounded(self)) ||
        !hz_list_witnesses(self, NULL, false, true, &all))
        return false;
    if (self->work.system->n == 1)
        return !self->confined && attracts_in_one_dimension(self, name, all);
    HZ_EACH (const hz_witness, witness, all) {
        if (!is_sink(self, witness, name, true))
            return false;
        surrounded |= is_interior(self, witness);
    }
    if (!surrounded)
        hz_say(self, "There is no equilibrium inside, and so no cycle.");
    else if (!excludes_cycles(self, name))
        return false;
    hz_say(self, "By Poincare-Bendixson, every solution from inside tends to %s.", name);
    hz_note_method(self, surrounded ? "Dulac and Poincare-Bendixson" : "Poincare-Bendixson");
    self->existence_shown = true;
    return true;
}
