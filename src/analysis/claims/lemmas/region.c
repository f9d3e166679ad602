/* The region in which global theorems are proved: the orthant, or the domain within it.
 *
 * By Nagumo's theorem a Lipschitz flow stays in {g >= 0} if dg/dt >= 0 wherever g = 0; and then it
 * stays in {g > 0} too. */
#include "analysis/claims/lemmas/expansion.h"

#include "model/calculus.h"
#include "structure/limit.h"
#include "structure/surfaces.h"

static bool is_sign_of_state(const hz_system *system, hz_expr conjunct)
{
    const hz_node *node = &system->graph.nodes[conjunct],
                  *right = &system->graph.nodes[node->operands[1]];
    return (node->op == HZ_OP_LESS || node->op == HZ_OP_LESS_EQUAL) &&
           node->operands[0] == HZ_ZERO && right->op == HZ_OP_VARIABLE &&
           right->variable < system->n;
}

hz_exprs hz_constraints_of(hz_theory *self)
{
    hz_system *system = self->work.system;
    hz_exprs conjuncts = {0}, constraints = {0};
    hz_conjuncts(&system->graph, system->domain, &conjuncts);
    HZ_EACH (const hz_expr, conjunct, conjuncts)
        if (*conjunct != HZ_ONE && !is_sign_of_state(system, *conjunct))
            HZ_APPEND(&system->arena, constraints, *conjunct);
    return constraints;
}

hz_exprs hz_region_constraints(hz_theory *self)
{
    return self->confined ? hz_constraints_of(self) : (hz_exprs){0};
}

static hz_expr closure_of(hz_graph *graph, hz_expr constraint)
{
    const hz_node node = graph->nodes[constraint];
    return node.op == HZ_OP_LESS
               ? hz_binary(graph, HZ_OP_LESS_EQUAL, node.operands[0], node.operands[1])
           : node.op == HZ_OP_LESS_EQUAL ? constraint
                                         : HZ_ONE;
}

static hz_premises in_orthant(hz_theory *self, hz_premises premises, const bool *positive)
{
    const hz_system *system = self->work.system;
    hz_known_sign known[HZ_MAX_GENERATORS];
    for (int i = 0; i < system->n; i++)
        known[i] = !system->nonnegative[i]    ? HZ_ANY_SIGN
                   : !positive || positive[i] ? HZ_POSITIVE
                                              : HZ_NOT_NEGATIVE;
    return hz_with_known(premises, system->n, known);
}

hz_expr hz_closed_constraints(hz_theory *self)
{
    hz_graph *graph = &self->work.system->graph;
    const hz_exprs constraints = hz_region_constraints(self);
    hz_expr all = HZ_ONE;
    HZ_EACH (const hz_expr, constraint, constraints)
        all = hz_binary(graph, HZ_OP_AND, all, closure_of(graph, *constraint));
    return all;
}

hz_premises hz_in_region(hz_theory *self, hz_premises premises, const bool *positive)
{
    return hz_assume_condition(self, in_orthant(self, premises, positive),
                               hz_closed_constraints(self), false);
}

hz_premises hz_in_closed_region(hz_theory *self, hz_premises premises)
{
    static const bool NONE_POSITIVE[HZ_MAX_GENERATORS] = {false};
    return hz_in_region(self, premises, NONE_POSITIVE);
}

static hz_ratio at_zeros(hz_theory *self, hz_ratio value, const bool *zero)
{
    for (int i = 0; value.top && i < self->work.system->n; i++)
        if (zero[i])
            value = hz_is_inside_atom(&self->work, value, i)
                        ? (hz_ratio){0}
                        : hz_ratio_with(&self->work.ring, value, i,
                                        hz_ratio_integer(&self->work.ring, 0));
    return value;
}

/* Whether it tends to zero with these states, from every direction. Each factor below must either
 * stay away from zero, or be their total; and then each term above must be of higher degree. */
static bool fades(hz_theory *self, hz_premises points, hz_ratio value, hz_ratio total,
                  const bool *zero)
{
    hz_ring *ring = &self->work.ring;
    const hz_factors factors = hz_poly_factor(ring, value.bottom);
    const hz_expansion terms = hz_expand_ratio(self, hz_whole(ring, value.top));
    int order = 0;
    bool fading = !hz_ring_exhausted(ring);
    HZ_EACH (const hz_factor, factor, factors.list) {
        const hz_ratio own = hz_whole(ring, factor->base);
        if (!hz_involves_states(&self->work, hz_ratio_operate(ring, HZ_OP_DIV, own, total)) &&
            !hz_ring_exhausted(ring))
            order += factor->power;
        else
            fading &= !(hz_signs_given(self, points, at_zeros(self, own, zero)) & HZ_NIL);
    }
    HZ_EACH (const hz_monomial, term, terms) {
        int degree = 0;
        for (int i = 0; i < self->work.system->n; i++)
            degree += zero[i] * term->powers.of[i];
        fading &= degree > order;
    }
    return fading;
}

/* A total of populations that has a constant inflow, so that it stays away from zero. */
static bool is_kept_positive(hz_theory *self, hz_premises points, hz_ratio divisor)
{
    hz_system *system = self->work.system;
    hz_ring *ring = &self->work.ring;
    bool *zero = HZ_NEW(&system->arena, bool, system->n);
    hz_expr rate = HZ_ZERO;
    hz_ratio rest = divisor;
    for (int i = 0; zero && divisor.top && i < system->n; i++) {
        const hz_ratio slope = hz_ratio_derivative(ring, divisor, i);
        zero[i] = !hz_poly_is_zero(slope.top);
        if (zero[i] && (!system->nonnegative[i] || hz_involves_states(&self->work, slope) ||
                        hz_signs_given(self, points, slope) != HZ_PLUS))
            return false;
        rest = hz_ratio_with(ring, rest, i, hz_ratio_integer(ring, 0));
        rate = hz_add(&system->graph, rate,
                      hz_mul(&system->graph, hz_to_expr(&self->work, slope), system->rates[i]));
    }
    const hz_ratio whole = zero && divisor.top && hz_poly_is_zero(rest.top)
                               ? hz_value_of(self, rate)
                               : (hz_ratio){0},
                   inflow = at_zeros(self, whole, zero);
    return inflow.top && system->n <= HZ_MAX_LETTERS &&
           !(hz_signs_given(self, points, hz_whole(ring, inflow.bottom)) & HZ_NIL) &&
           hz_signs_given(self, points, inflow) == HZ_PLUS &&
           fades(self, points, hz_ratio_operate(ring, HZ_OP_SUB, whole, inflow), divisor, zero);
}

bool hz_holds_on_faces(const hz_theory *self, hz_ratio value)
{
    HZ_EACH (const hz_atom, atom, self->work.atoms)
        if (value.top && hz_ratio_has(&self->work.ring, value, atom->generator) &&
            atom->inputs & hz_first_bits(self->work.system->n) && atom->op != HZ_OP_EXP &&
            atom->op != HZ_OP_COSH)
            return false;
    return true;
}

/* The regimes know of jumps across a surface, but not of a value that is taken on it alone, as in
 * if(x = 0, 1, -1). */
static bool may_jump(hz_theory *self)
{
    hz_system *system = self->work.system;
    hz_graph *graph = &system->graph;
    hz_exprs equalities = {0};
    HZ_EACH (const hz_regime, regime, self->work.pieces.regimes)
        for (int k = 0; k < regime->jumps.count; k++)
            if (regime->jumps.items[k])
                return true;
    for (int k = 0, reached = hz_reach(graph, system->n, system->rates); k < reached; k++)
        if (graph->nodes[graph->order[k]].op == HZ_OP_EQUAL)
            HZ_APPEND(&system->arena, equalities, graph->order[k]);
    HZ_EACH (const hz_expr, equality, equalities)
        if (hz_depends(graph, 1, equality, 0, system->n) &&
            hz_may_jump(system, system->rates, *equality))
            return true;
    return false;
}

/* A denominator's own denominators have been looked at before it. */
bool hz_is_regular(hz_theory *self, hz_premises points, bool closed)
{
    hz_system *system = self->work.system;
    hz_exprs operands = {0};
    hz_ints allowed = {0};
    if (may_jump(self))
        return hz_give_up(self, "the rates jump");
    hz_find_domain_demands(&system->graph, &system->arena, system->n, system->rates, true,
                           &operands, &allowed);
    for (int k = 0; k < allowed.count; k++) {
        const hz_ratio value = hz_value_of(self, operands.items[k]);
        const bool plain = (!closed || hz_holds_on_faces(self, value)) &&
                           !(hz_signs_given(self, points, value) & ~allowed.items[k]);
        if (!plain &&
            !(closed && allowed.items[k] & HZ_MINUS && is_kept_positive(self, points, value)))
            return hz_give_up(self, "the rates may not be smooth where %s = 0",
                              hz_quoted(self, operands.items[k]));
    }
    return !self->work.pieces.regimes.unsplit || hz_give_up(self, "the rates have too many kinks");
}

/* On the face `zero`; or where the margin vanishes, if that is NULL. A kink is decided by each
 * regime in turn, since atoms were made for positive states. */
static bool is_inward(hz_theory *self, hz_expr margin, const bool *zero)
{
    hz_system *system = self->work.system;
    const char *edge = hz_quoted(self, margin);
    HZ_EACH (const hz_regime, regime, self->work.pieces.regimes) {
        enum { RATE, REGIME, REGION };
        hz_expr parts[] = {HZ_ZERO, regime->condition,
                           zero ? hz_closed_constraints(self)
                                : hz_binary(&system->graph, HZ_OP_AND,
                                            hz_binary(&system->graph, HZ_OP_EQUAL, margin, HZ_ZERO),
                                            hz_closed_constraints(self))};
        hz_directional(&system->graph, 1, &margin, system->n, regime->rates, &parts[RATE]);
        if (zero)
            hz_restrict(system, zero, HZ_COUNT(parts), parts, parts);
        const hz_ratio value = hz_value_of(self, parts[RATE]);
        const hz_premises points =
            hz_assume_condition(self, hz_context(self), parts[REGION], false);
        const bool doubtful = hz_signs_given(self, points, value) & HZ_MINUS;
        if (doubtful &&
            hz_signs_given(self, hz_assume_condition(self, points, parts[REGIME], false), value) &
                HZ_MINUS)
            return hz_give_up(self, "where %s = 0 its rate is %s, which may be negative", edge,
                              hz_brief(self, value));
        hz_say(self,
               doubtful ? "Where %s = 0, the rate %s applies only where it is not negative."
                        : "Where %s = 0, its rate is %s >= 0.",
               edge, self->verbose ? hz_brief(self, value) : "");
    }
    return true;
}

/* Whether a comparison or a floor in it holds a state or time. Derivatives do not show those. */
static bool has_steps(hz_theory *self, hz_expr expr)
{
    hz_system *system = self->work.system;
    hz_graph *graph = &system->graph;
    hz_exprs steps = {0};
    for (int k = 0, reached = hz_reach(graph, 1, &expr); k < reached; k++) {
        const hz_op op = graph->nodes[graph->order[k]].op;
        if (hz_is_comparison(op) || op == HZ_OP_FLOOR)
            HZ_APPEND(&system->arena, steps, graph->order[k]);
    }
    return hz_depends(graph, steps.count, steps.items, 0, system->n);
}

/* A linear constraint that leaves room inside it: it holds strictly at the origin. */
static bool is_flat_and_wide(hz_theory *self, hz_expr margin)
{
    hz_system *system = self->work.system;
    bool origin[HZ_MAX_GENERATORS], flat = !has_steps(self, margin);
    for (int i = 0; i < system->n; i++) {
        origin[i] = true;
        flat &= !hz_depends(&system->graph, 1,
                            (hz_expr[]){hz_derivative(&system->graph, margin, i)}, 0, system->n);
    }
    hz_restrict(system, origin, 1, &margin, &margin);
    return flat && hz_signs_given(self, hz_context(self), hz_value_of(self, margin)) == HZ_PLUS;
}

/* An edge is the closure of its points at which the other states are positive, and the rates are
 * continuous; so those points suffice. */
static bool is_invariant(hz_theory *self)
{
    hz_system *system = self->work.system;
    if (!hz_is_regular(self, hz_in_closed_region(self, hz_context(self)), true))
        return false;
    bool has_faces = false;
    for (int i = 0; i < system->n; i++) {
        bool zero[HZ_MAX_GENERATORS] = {false};
        zero[i] = true;
        has_faces |= system->nonnegative[i];
        if (system->nonnegative[i] && !is_inward(self, hz_variable(&system->graph, i), zero))
            return false;
    }
    const hz_exprs constraints = hz_region_constraints(self);
    HZ_EACH (const hz_expr, constraint, constraints) {
        const hz_expr margin = hz_difference(&system->graph, *constraint);
        if (closure_of(&system->graph, *constraint) == HZ_ONE || !is_flat_and_wide(self, margin))
            return hz_give_up(self, "the domain is not bounded by planes round the origin");
        if (!is_inward(self, margin, NULL))
            return false;
    }
    if (has_faces || constraints.count > 0)
        hz_say(self, "The rates are Lipschitz, so no solution leaves the %s.",
               self->confined ? "domain" : "orthant");
    else
        hz_say(self, "The rates are Lipschitz near every point.");
    return true;
}

bool hz_remember(hz_theory *self, hz_lemma *lemma, bool (*show)(hz_theory *))
{
    if (!lemma->asked) {
        const int first = self->result.steps.count;
        const bool shown = show(self);
        *lemma = (hz_lemma){.asked = true, .shown = shown, .obstacle = self->result.obstacle};
        for (int k = first; shown && k < self->result.steps.count; k++)
            HZ_APPEND(self->work.arena, lemma->steps, self->result.steps.items[k]);
        self->result.steps.count = first;
    }
    HZ_EACH (const char *const, step, lemma->steps) {
        bool said = false;
        HZ_EACH (const char *const, other, self->result.steps)
            said |= *other == *step;
        if (!said)
            HZ_APPEND(self->work.arena, self->result.steps, *step);
    }
    self->result.obstacle = lemma->shown ? self->result.obstacle : lemma->obstacle;
    return lemma->shown;
}

bool hz_show_invariant(hz_theory *self)
{
    return hz_remember(self, &self->invariant[self->confined], is_invariant);
}

static hz_expr at_start(hz_theory *self, hz_expr expr)
{
    hz_system *system = self->work.system;
    hz_expr states[HZ_MAX_GENERATORS];
    for (int i = 0; i < system->n; i++)
        states[i] = hz_variable(&system->graph, i);
    hz_substitute(&system->graph, 1, &expr, system->n, states, system->init, &expr);
    return expr;
}

hz_premises hz_with_start(hz_theory *self, hz_premises premises)
{
    HZ_EACH (const hz_expr, conjunct, self->conjuncts)
        premises = hz_assume_condition(self, premises, at_start(self, *conjunct), false);
    return premises;
}

bool hz_holds_at_start(hz_theory *self, hz_premises premises, hz_expr condition, bool negated)
{
    condition = at_start(self, condition);
    if (hz_is_implied(self, premises, condition, negated))
        return true;
    const hz_premises narrower = hz_with_start(self, premises);
    return narrower.items != premises.items && hz_is_implied(self, narrower, condition, negated);
}

/* The conjuncts have ranges widened, which loses a start on the domain's edge. */
static bool holds_in_ranges(hz_theory *self, hz_expr condition)
{
    hz_system *system = self->work.system;
    hz_graph *graph = &system->graph;
    const hz_expr own = at_start(self, condition);
    hz_premises premises = self->work.assumed;
    HZ_EACH (const hz_bound, bound, self->claim->bounds)
        if (bound->free >= 0 && bound->binding->kind == HZ_BIND_RANGE &&
            hz_depends(graph, 1, &own, system->n + 1 + bound->free, system->n + 1 + bound->free))
            for (int side = 0; side < 2; side++)
                premises = hz_assume_condition(self, premises,
                                               hz_binary(graph, HZ_OP_LESS_EQUAL,
                                                         side ? bound->value : bound->limits[0],
                                                         side ? bound->limits[1] : bound->value),
                                               false);
    return hz_is_implied(self, premises, own, false);
}

static bool starts_with(hz_theory *self, hz_expr condition)
{
    hz_exprs conjuncts = {0};
    bool holds = true;
    hz_conjuncts(&self->work.system->graph, condition, &conjuncts);
    HZ_EACH (const hz_expr, conjunct, conjuncts)
        holds = holds && (holds_in_ranges(self, *conjunct) ||
                          hz_holds_at_start(self, self->work.assumed, *conjunct, false));
    return holds;
}

bool hz_starts_within(hz_theory *self, const bool *positive)
{
    hz_system *system = self->work.system;
    hz_expr wanted = self->confined ? system->domain : HZ_ONE;
    for (int i = 0; i < system->n; i++)
        if (system->nonnegative[i])
            wanted = hz_binary(&system->graph, HZ_OP_AND, wanted,
                               hz_binary(&system->graph,
                                         !positive || positive[i] ? HZ_OP_LESS : HZ_OP_LESS_EQUAL,
                                         HZ_ZERO, hz_variable(&system->graph, i)));
    return starts_with(self, wanted) ||
           hz_give_up(
               self,
               self->confined
                   ? "the start may lie outside the domain; say in the hypothesis that it does not"
                   : "the start may lie on a face; bind the states, as in 'states > 0'");
}
