/* Each term that a lemma settles is replaced by a truth, a number, or exists(E); and so is each
 * comparison of the conclusion that can be. Under the hypothesis these are equivalences. */
#include "analysis/claims/lemmas/theory.h"

#include "model/calculus.h"

static hz_expr existence_of(hz_theory *self, const char *name);

/* The orthant is tried first, since it asks nothing more of the start. */
static bool in_some_region(hz_theory *self, bool (*show)(hz_theory *, const hz_term *),
                           const hz_term *term)
{
    const int steps = self->result.steps.count;
    self->confined = false;
    bool shown = show(self, term);
    if (!shown && hz_constraints_of(self).count > 0) {
        self->result.steps.count = steps;
        self->confined = true;
        shown = show(self, term);
    }
    self->confined = false;
    return shown;
}

static bool show_bounded(hz_theory *self, const hz_term *term)
{
    (void)term;
    return hz_show_bounded(self);
}

static bool show_attraction(hz_theory *self, const hz_term *term)
{
    const int steps = self->result.steps.count;
    const bool planar = self->work.system->n <= 2 && term->formula == HZ_ZERO;
    self->existence_shown = false;
    if (planar && hz_attracts_in_the_plane(self, term->name))
        return true;
    const char *in_the_plane = self->result.obstacle;
    self->result.steps.count = steps;
    if (hz_attracts_by_lyapunov(self, term->name, term->formula))
        return true;
    const char *reason =
        self->result.obstacle ? self->result.obstacle : "the algebra reached its limit";
    const char *given = planar && in_the_plane ? in_the_plane : reason;
    return hz_give_up(self, "%s%s", given,
                      term->formula != HZ_ZERO || strchr(reason, ';') || strstr(given, ", V)")
                          ? ""
                          : hz_format(self->work.arena,
                                      "; a Lyapunov function V can be offered as attracts(%s, V)",
                                      term->name));
}

static hz_expr local_property(hz_theory *self, const hz_term *term)
{
    hz_witnesses all = {0};
    bool stable = true, unstable = true;
    if (!hz_list_witnesses(self, term->name, false, false, &all))
        return HZ_NONE;
    HZ_EACH (const hz_witness, witness, all) {
        hz_say(self,
               "At %s, with its equations traded for parameters:", hz_witness_words(self, witness));
        const hz_linearisation own = hz_linearise(self, witness);
        stable &= own.stable;
        unstable &= own.unstable;
        if (stable || unstable)
            continue;
        if (own.doubt)
            hz_give_up(self, "at %s, %s; a hypothesis that settles this would help", term->name,
                       own.doubt);
        return HZ_NONE;
    }
    hz_say(self, "So under the hypothesis, %s is %s if it exists.", term->name,
           stable ? "stable" : "unstable");
    hz_note_method(self, "signs at an arbitrary equilibrium");
    return stable == (term->kind == HZ_TERM_STABLE) ? existence_of(self, term->name) : HZ_ZERO;
}

static bool is_impossible(hz_theory *self, const char *name)
{
    hz_witnesses all = {0};
    if (!hz_list_witnesses(self, name, false, false, &all) || all.count > 0)
        return false;
    hz_say(self, "The equations of %s contradict the hypothesis.", name);
    hz_note_method(self, "signs at an arbitrary equilibrium");
    return true;
}

/* For exists(E) and count(E): zero, one, or HZ_NONE. */
static hz_expr settled_number(hz_theory *self, const hz_term *term)
{
    if (!term->name)
        return HZ_NONE;
    if (term->kind == HZ_TERM_EXISTS && hz_is_presumed(self, term->name))
        return HZ_ONE;
    if (is_impossible(self, term->name))
        return HZ_ZERO;
    return hz_show_existence(self, term->name, term->kind == HZ_TERM_COUNT) ? HZ_ONE : HZ_NONE;
}

/* HZ_NONE if no lemma settles it. */
static hz_expr settled_value(hz_theory *self, const hz_term *term)
{
    switch (term->kind) {
    case HZ_TERM_EXISTS:
    case HZ_TERM_COUNT:
        return settled_number(self, term);
    case HZ_TERM_STABLE:
    case HZ_TERM_UNSTABLE:
        return local_property(self, term);
    case HZ_TERM_INVARIANT:
        self->confined = true;
        return hz_show_invariant(self) ? HZ_ONE : HZ_NONE;
    case HZ_TERM_BOUNDED:
        return in_some_region(self, show_bounded, term) ? HZ_ONE : HZ_NONE;
    case HZ_TERM_ATTRACTS:
        return !in_some_region(self, show_attraction, term) ? HZ_NONE
               : self->existence_shown                      ? HZ_ONE
                                                            : existence_of(self, term->name);
    default:
        return HZ_NONE;
    }
}

/* A sign that one choice of symbols hides, the other often shows. */
static hz_expr settled_either_way(hz_theory *self, const hz_term *term)
{
    const int steps = self->result.steps.count;
    hz_expr value = settled_value(self, term);
    const char *obstacle = self->result.obstacle;
    if (value != HZ_NONE)
        return value;
    self->result.steps.count = steps;
    self->solving = true;
    value = settled_value(self, term);
    self->solving = false;
    self->result.obstacle = obstacle;
    return value;
}

/* Its term is added to the claim if it has none. */
static hz_expr existence_of(hz_theory *self, const char *name)
{
    hz_claim *claim = self->claim;
    int k = 0;
    while (k < claim->terms.count && !(claim->terms.items[k].kind == HZ_TERM_EXISTS &&
                                       hz_same(claim->terms.items[k].name, name)))
        k++;
    if (k == claim->terms.count)
        HZ_APPEND(&claim->system.arena, claim->terms,
                  ((hz_term){.kind = HZ_TERM_EXISTS, .name = name}));
    return hz_variable(&claim->system.graph, claim->system.inputs + k);
}

static void replace(hz_theory *self, hz_expr from, hz_expr to)
{
    hz_substitute(&self->claim->system.graph, 1, &self->result.conclusion, 1, &from, &to,
                  &self->result.conclusion);
}

/* Existence comes last, since other terms turn into it. */
static void settle_terms(hz_theory *self, bool existence)
{
    for (int k = 0; k < self->claim->terms.count; k++) {
        const hz_term term = self->claim->terms.items[k];
        const int steps = self->result.steps.count, methods = self->result.methods.count;
        const char *earlier = self->result.obstacle;
        if ((term.kind == HZ_TERM_EXISTS) != existence ||
            !hz_mentions_term(self->claim, self->result.conclusion, k))
            continue;
        self->result.obstacle = NULL;
        const hz_expr value = settled_either_way(self, &term);
        self->confined = false;
        if (value != HZ_NONE && (term.kind == HZ_TERM_INVARIANT || term.kind == HZ_TERM_BOUNDED))
            hz_note_method(self, term.kind == HZ_TERM_BOUNDED ? "weighted totals"
                                                              : "the rates on the edges");
        if (value != HZ_NONE) {
            replace(self, hz_variable(&self->claim->system.graph, self->claim->system.inputs + k),
                    value);
        } else {
            self->result.steps.count = steps;
            self->result.methods.count = methods;
        }
        self->result.obstacle = earlier || value != HZ_NONE ? earlier : self->result.obstacle;
    }
}

static bool holds_at(hz_theory *self, const hz_witness *witness, const char *name,
                     hz_expr comparison, bool negated)
{
    hz_graph *graph = &self->work.system->graph;
    const hz_expr local = hz_localised(self, witness, name, comparison);
    const hz_node node = graph->nodes[local];
    if (!negated && node.op == HZ_OP_LESS_EQUAL &&
        hz_depends(graph, 1, &local, 0, self->work.system->n - 1) && hz_starts_within(self, NULL) &&
        hz_has_value(self, witness->premises, local) &&
        hz_is_never_positive(self, witness, hz_sub(graph, node.operands[0], node.operands[1])))
        return true;
    return hz_holds_at_start(self, witness->premises, local, negated);
}

/* It may speak of one equilibrium, and is then guarded by its existence. */
static hz_expr settled_comparison(hz_theory *self, hz_expr comparison)
{
    const char *name = NULL;
    hz_witnesses all = {0};
    for (int k = 0; k < self->claim->terms.count; k++) {
        const hz_term *term = &self->claim->terms.items[k];
        if (!hz_mentions_term(self->claim, comparison, k))
            continue;
        if ((term->kind != HZ_TERM_COORDINATE && term->kind != HZ_TERM_REPRODUCTION) ||
            (name && !hz_same(name, term->name)))
            return HZ_NONE;
        name = term->name;
    }
    if (name && !hz_list_witnesses(self, name, true, false, &all))
        return HZ_NONE;
    for (int negated = 0; negated < 2; negated++) {
        bool holds = name || hz_holds_at_start(self, hz_context(self), comparison, negated);
        HZ_EACH (const hz_witness, witness, all)
            holds = holds && holds_at(self, witness, name, comparison, negated);
        if (holds)
            return negated ? HZ_ZERO : HZ_ONE;
    }
    return HZ_NONE;
}

static void settle_comparisons(hz_theory *self, hz_expr condition)
{
    const hz_node node = self->work.system->graph.nodes[condition];
    const char *earlier = self->result.obstacle;
    if (!hz_is_comparison(node.op)) {
        for (int k = 0; hz_is_logical(node.op) && k < hz_arity(node.op); k++)
            settle_comparisons(self, node.operands[k]);
        return;
    }
    const hz_expr value =
        self->result.conclusion > HZ_ONE ? settled_comparison(self, condition) : HZ_NONE;
    self->result.obstacle = earlier;
    if (value == HZ_NONE)
        return;
    replace(self, condition, value);
    hz_say(self, "A comparison of the conclusion is always %s, by signs under the hypothesis.",
           value == HZ_ONE ? "true" : "false");
    hz_note_method(self, "signs under the hypothesis");
}

/* A hypothesis may be weakened at will, and no proof by cases could use the long run. */
static void weaken_hypothesis(hz_theory *self)
{
    hz_system *system = self->work.system;
    hz_exprs conjuncts = {0};
    hz_conjuncts(&system->graph, self->claim->hypothesis, &conjuncts);
    self->result.hypothesis = HZ_ONE;
    HZ_EACH (const hz_expr, conjunct, conjuncts) {
        bool kept = true;
        for (int k = 0; k < self->claim->terms.count; k++)
            kept &= self->claim->terms.items[k].kind < HZ_TERM_INVARIANT ||
                    !hz_mentions_term(self->claim, *conjunct, k);
        self->result.hypothesis =
            kept ? hz_binary(&system->graph, HZ_OP_AND, self->result.hypothesis, *conjunct)
                 : self->result.hypothesis;
    }
}

hz_reduction hz_reduce_claim(hz_claim *claim, bool verbose)
{
    hz_theory self;
    const bool open = hz_open_theory(&self, claim, verbose);
    self.result.conclusion = claim->conclusion;
    weaken_hypothesis(&self);
    if (open) {
        settle_terms(&self, false);
        settle_comparisons(&self, self.result.conclusion);
        settle_terms(&self, true);
    }
    hz_close_symbols(&self.work);
    return self.result;
}
