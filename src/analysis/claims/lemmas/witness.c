/* An arbitrary equilibrium: its coordinates are symbols, and its equations are traded for
 * parameters (premises.h). A sign under those premises holds at every equilibrium of the kind, and
 * premises that contradict each other show that there is none. */
#include "analysis/claims/lemmas/theory.h"

#include "analysis/claims/support.h"
#include "analysis/equilibria/naming.h"
#include "model/calculus.h"
#include "structure/limit.h"

/* Past any term's variable. */
enum { FIRST_FRAME_VARIABLE = 1 << 20 };

/* A limit of work. */
enum { MAX_WITNESSES = 64 };

static const hz_frame *frame_for(hz_theory *self, const char *name)
{
    hz_derivation *work = &self->work;
    const int n = work->system->n;
    HZ_EACH (const hz_frame, frame, self->frames)
        if (hz_same(frame->name, name))
            return frame->generators ? HZ_COPY(work->arena, frame, 1) : NULL;
    hz_frame frame = {name, HZ_NEW(work->arena, hz_expr, n), 0};
    bool whole = frame.variables;
    hz_renew(work);
    for (int i = 0; whole && i < n; i++) {
        frame.variables[i] =
            hz_variable(&work->system->graph, FIRST_FRAME_VARIABLE + self->frames.count * n + i);
        const int generator =
            hz_add_symbol(work, frame.variables[i],
                          hz_name_tree(work->arena, hz_format(work->arena, "%s.%s", name,
                                                              hz_state_name(self, i))),
                          work->system->nonnegative[i]);
        whole = generator >= 0;
        frame.generators = whole ? frame.generators | UINT64_C(1) << generator : 0;
    }
    return HZ_PUSH(work->arena, self->frames, frame) ? frame_for(self, name) : NULL;
}

hz_expr hz_at_witness(hz_theory *self, const hz_witness *witness, hz_expr expr)
{
    hz_system *system = self->work.system;
    HZ_SCRATCH(local, &system->arena);
    hz_expr *states = HZ_NEW(&local, hz_expr, system->n);
    hz_restrict(system, witness->zero, 1, &expr, &expr);
    for (int i = 0; states && witness->frame && i < system->n; i++)
        states[i] = hz_variable(&system->graph, i);
    if (states && witness->frame)
        hz_substitute(&system->graph, 1, &expr, system->n, states, witness->frame->variables,
                      &expr);
    return expr;
}

hz_ratio hz_value_at(hz_theory *self, const hz_witness *witness, hz_expr expr)
{
    return hz_value_of(self, hz_at_witness(self, witness, expr));
}

static bool is_proper(hz_theory *self, const hz_witness *witness, int n, const hz_ratio *f,
                      const hz_ratio *v)
{
    bool proper = true;
    for (int at = 0; at < n * n && proper; at++)
        proper = f[at].top && v[at].top &&
                 (n == 1 || !(hz_signs_given(self, witness->premises, f[at]) & HZ_MINUS)) &&
                 (at % (n + 1) == 0 || !(hz_signs_given(self, witness->premises, v[at]) & HZ_PLUS));
    for (int k = 1; k <= n && proper; k++)
        proper =
            hz_signs_given(self, witness->premises,
                           hz_principal_minor(&self->work.ring, n, v, hz_first_bits(k))) == HZ_PLUS;
    return proper;
}

/* HZ_NONE if it has no closed form, or perhaps no meaning. */
static hz_expr radius_of(hz_theory *self, const hz_witness *witness, const hz_generation *block)
{
    hz_derivation *work = &self->work;
    hz_graph *graph = &work->system->graph;
    const int n = block->size;
    hz_ratio *f = HZ_NEW(work->arena, hz_ratio, (long)n * n),
             *v = HZ_NEW(work->arena, hz_ratio, (long)n * n);
    for (int at = 0; v && at < n * n; at++) {
        f[at] = hz_value_at(self, witness, block->f[at]);
        v[at] = hz_value_at(self, witness, block->v[at]);
    }
    if (!v || !is_proper(self, witness, n, f, v))
        return HZ_NONE;
    const hz_radical radius =
        hz_spectral_radius(&work->ring, hz_next_generation_matrix(&work->ring, n, f, v));
    const hz_expr value =
        radius.index == 1 || radius.index == 2 ? hz_to_expr(work, radius.value) : HZ_NONE;
    return value == HZ_NONE || hz_ring_exhausted(&work->ring) ? HZ_NONE
           : radius.index == 2                                ? hz_unary(graph, HZ_OP_SQRT, value)
                                                              : value;
}

/* Whether the variable is one side of an inequality, and no part of the other. */
static bool stands_alone(hz_graph *graph, hz_expr variable, hz_expr expr)
{
    const hz_node node = graph->nodes[expr];
    const int number = graph->nodes[variable].variable;
    if (!hz_is_comparison(node.op) || node.op == HZ_OP_EQUAL)
        return false;
    const int side = node.operands[1] == variable;
    return node.operands[side] == variable &&
           !hz_depends(graph, 1, &node.operands[1 - side], number, number);
}

/* With several blocks, a comparison with the largest is one with each. */
static hz_expr with_reproduction(hz_theory *self, const hz_witness *witness, const hz_term *term,
                                 hz_expr variable, hz_expr expr)
{
    hz_graph *graph = &self->work.system->graph;
    const hz_generations blocks =
        term->by_piece[witness->piece - self->work.pieces.list.items].blocks;
    const hz_node node = graph->nodes[expr];
    const bool alone = stands_alone(graph, variable, expr);
    hz_expr whole = expr;
    for (int b = 0; b < blocks.count && (alone || blocks.count == 1); b++) {
        hz_expr own = radius_of(self, witness, &blocks.items[b]);
        if (own == HZ_NONE)
            return expr;
        hz_substitute(graph, 1, &expr, 1, &variable, (hz_expr[]){own}, &own);
        whole = b == 0 ? own
                       : hz_binary(graph, node.operands[0] == variable ? HZ_OP_AND : HZ_OP_OR,
                                   whole, own);
    }
    return whole;
}

hz_expr hz_localised(hz_theory *self, const hz_witness *witness, const char *name, hz_expr expr)
{
    hz_system *system = self->work.system;
    for (int k = 0; k < self->claim->terms.count; k++) {
        const hz_term *term = &self->claim->terms.items[k];
        const hz_expr variable = hz_variable(&system->graph, system->inputs + k);
        if (!hz_same(term->name, name) || !hz_mentions_term(self->claim, expr, k))
            continue;
        if (term->kind == HZ_TERM_REPRODUCTION)
            expr = with_reproduction(self, witness, term, variable, expr);
        else if (term->kind == HZ_TERM_EXISTS || term->kind == HZ_TERM_COORDINATE)
            hz_substitute(&system->graph, 1, &expr, 1, &variable,
                          (hz_expr[]){term->kind == HZ_TERM_EXISTS
                                          ? HZ_ONE
                                          : hz_at_witness(self, witness, term->formula)},
                          &expr);
    }
    return expr;
}

bool hz_is_presumed(const hz_theory *self, const char *name)
{
    HZ_EACH (const hz_expr, conjunct, self->conjuncts) {
        const hz_node *node = &self->work.system->graph.nodes[*conjunct];
        const hz_term *term = node->op == HZ_OP_LESS && node->operands[0] == HZ_ZERO
                                  ? hz_as_term(self->claim, node->operands[1])
                                  : NULL;
        if (term && term->kind <= HZ_TERM_HOPF && hz_same(term->name, name))
            return true;
    }
    return false;
}

/* The conjuncts with no term, or those with a term of the name. None speaks of the start. */
static hz_premises with_conjuncts(hz_theory *self, hz_premises premises, const hz_witness *witness,
                                  const char *name)
{
    hz_system *system = self->work.system;
    HZ_EACH (const hz_expr, conjunct, self->conjuncts) {
        const bool has_terms =
            hz_depends(&system->graph, 1, conjunct, system->inputs, FIRST_FRAME_VARIABLE);
        bool of_start = hz_depends(&system->graph, 1, conjunct, 0, system->n);
        HZ_EACH (const hz_bound, bound, self->claim->bounds)
            of_start |= bound->symbol->kind == HZ_SYMBOL_STATE && bound->free >= 0 &&
                        self->work.pieces.laws.count == 0 &&
                        hz_depends(&system->graph, 1, conjunct, system->n + 1 + bound->free,
                                   system->n + 1 + bound->free);
        if (!of_start && has_terms == (name != NULL))
            premises = hz_assume_condition(
                self, premises, name ? hz_localised(self, witness, name, *conjunct) : *conjunct,
                false);
    }
    return premises;
}

/* ln a, a^b - 1 and exp(a) - 1 vanish only with a - 1 or a. */
static hz_poly rational_equation(hz_theory *self, hz_premises premises, hz_poly equation)
{
    hz_ring *ring = &self->work.ring;
    for (int k = 0; k < self->work.atoms.count; k++) {
        const hz_atom atom = self->work.atoms.items[k];
        if (hz_poly_degree(ring, equation, atom.generator) != 1 ||
            !(atom.op == HZ_OP_LN || atom.op == HZ_OP_EXP ||
              (atom.op == HZ_OP_POW && hz_signs_given(self, premises, atom.b) == HZ_PLUS)))
            continue;
        if (hz_ratio_equal(ring, hz_linear_root(ring, equation, atom.generator),
                           hz_ratio_integer(ring, atom.op != HZ_OP_LN)) &&
            !(hz_signs_given(
                  self, premises,
                  hz_whole(ring, hz_poly_coefficient(ring, equation, atom.generator, 1))) &
              HZ_NIL))
            return hz_ratio_operate(ring, HZ_OP_SUB, atom.a,
                                    hz_ratio_integer(ring, atom.op != HZ_OP_EXP))
                .top;
    }
    return NULL;
}

/* On a face the coordinates are solved for, so that the parameters stay free for the hypothesis. */
static hz_premises with_equations(hz_theory *self, hz_premises premises, const hz_witness *witness)
{
    hz_derivation *work = &self->work;
    const hz_piece *piece = witness->piece;
    const uint64_t coordinates =
        witness->frame ? witness->frame->generators : hz_first_bits(work->system->n);
    hz_polys equations = {0};
    for (int k = 0; k < piece->size + piece->implied.count; k++) {
        hz_poly own = hz_value_at(self, witness,
                                  k < piece->size ? piece->equations[k]
                                                  : piece->implied.items[k - piece->size])
                          .top,
                plainer = own ? rational_equation(self, premises, own) : NULL;
        if (plainer && !hz_ring_exhausted(&work->ring))
            HZ_APPEND(work->arena, equations, plainer);
        if (own)
            HZ_APPEND(work->arena, equations, own);
    }
    hz_renew(work);
    return self->solving
               ? hz_solve_roots(premises, equations, coordinates)
               : hz_assume_roots(premises, equations,
                                 piece->size < work->system->n ? ~coordinates : coordinates);
}

/* The first condition that holds gives the name. Returns the part on which that may be `wanted`. */
static hz_premises with_name(hz_theory *self, hz_witness *witness, const char *wanted)
{
    const hz_system *system = self->work.system;
    hz_premises rest = witness->premises, named = {0};
    int names = 0;
    for (int k = 0; k <= system->conditions.count && rest.count > 0; k++) {
        const bool declared = k < system->conditions.count;
        const char *name = declared
                               ? system->model->equilibria.items[k]->name
                               : hz_default_name(system->model, self->work.arena, witness->zero);
        const hz_expr condition =
            declared ? hz_at_witness(self, witness, system->conditions.items[k]) : HZ_ONE;
        bool signed_states = false; /* which may be zero too, and so change a default name */
        for (int i = 0; !declared && i < system->n; i++)
            signed_states |=
                !system->nonnegative[i] && !witness->zero[i] && !witness->piece->divided[i];
        const hz_premises own = hz_assume_condition(self, rest, condition, false);
        names += own.count > 0 ? 1 + signed_states : 0;
        witness->name = own.count > 0 ? name : witness->name;
        if (wanted && (hz_same(name, wanted) || (signed_states && hz_starts_with(wanted, "E_"))))
            named = hz_either(witness->premises, named, own);
        rest = own.count > 0 ? hz_assume_condition(self, rest, condition, true) : rest;
    }
    witness->name = names == 1 ? witness->name : NULL;
    return wanted ? named : witness->premises;
}

/* A function of a coordinate may be one that the hypothesis has of a parameter, as exp(x) is exp(K)
 * at x = K. */
static void equate_atoms(hz_theory *self, hz_witness *witness)
{
    hz_derivation *work = &self->work;
    hz_ring *ring = &work->ring;
    HZ_EACH (const hz_jacobian_block, block, witness->piece->blocks)
        for (int at = 0;
             work->atoms.count > 0 && block->transverse && at < block->size * block->size; at++)
            hz_value_at(self, witness, block->entries[at]);
    for (int k = 0; k < work->atoms.count; k++)
        for (int other = 0; other < k && witness->premises.count > 0; other++) {
            const hz_atom a = work->atoms.items[k], b = work->atoms.items[other];
            hz_renew(work);
            if (a.op == b.op && a.a.top && b.a.top && hz_ratio_equal(ring, a.b, b.b) &&
                hz_signs_given(self, witness->premises,
                               hz_ratio_operate(ring, HZ_OP_SUB, a.a, b.a)) == HZ_NIL)
                witness->premises = hz_assume_signs(
                    witness->premises,
                    hz_whole(ring, hz_poly_sub(ring, hz_poly_generator(ring, a.generator),
                                               hz_poly_generator(ring, b.generator))),
                    HZ_NIL);
        }
}

/* Everything but what the hypothesis says of other equilibria. */
static void establish(hz_theory *self, hz_witness *witness, const char *name, bool anywhere,
                      bool fresh)
{
    const hz_system *system = self->work.system;
    if (fresh && self->solving)
        witness->premises = with_conjuncts(self, witness->premises, NULL, NULL);
    witness->premises = with_equations(self, witness->premises, witness);
    const hz_expr domain = hz_at_witness(self, witness, system->domain);
    witness->premises = hz_assume_condition(
        self, witness->premises,
        anywhere ? hz_at_witness(self, witness, hz_closed_constraints(self)) : domain, false);
    HZ_EACH (const hz_expr, margin, witness->piece->regime->margins) {
        const hz_ratio value = hz_value_at(self, witness, *margin);
        witness->premises = value.top ? hz_assume_signs(witness->premises, value, HZ_PLUS | HZ_NIL)
                                      : witness->premises;
    }
    witness->premises = with_name(self, witness, name);
    witness->inside = !anywhere || hz_is_implied(self, witness->premises, domain, false);
    name = name ? name : witness->name;
    if (name && witness->inside && witness->premises.count > 0)
        witness->premises = with_conjuncts(self, witness->premises, witness, name);
    if (fresh && !self->solving)
        witness->premises = with_conjuncts(self, witness->premises, NULL, NULL);
    equate_atoms(self, witness);
    witness->inside = witness->inside || hz_is_implied(self, witness->premises, domain, false);
}

/* Further zeros may leave an equation with no value. An equilibrium there, if the rates have
 * limits, belongs to a piece of its own. */
static bool is_at_pole(hz_theory *self, const hz_witness *witness)
{
    const hz_piece *piece = witness->piece;
    hz_ratio zeros[HZ_MAX_GENERATORS] = {{0}};
    bool further = false;
    hz_renew(&self->work);
    for (int i = 0; i < self->work.system->n; i++)
        if (witness->zero[i] && !piece->zero[i]) {
            zeros[i] = hz_ratio_integer(&self->work.ring, 0);
            further = true;
        }
    for (int k = 0; further && k < piece->size; k++) {
        const hz_ratio value = hz_value_of(self, piece->equations[k]);
        if (value.top &&
            hz_poly_is_zero(hz_poly_evaluate(&self->work.ring, value.bottom, zeros).top) &&
            !hz_ring_exhausted(&self->work.ring))
            return true;
    }
    return false;
}

static bool list_from(hz_theory *self, hz_premises premises, const char *name,
                      const hz_frame *frame, bool anywhere, hz_witnesses *found)
{
    const hz_pieces *pieces = &self->work.pieces;
    if (pieces->partial || pieces->regimes.unsplit || pieces->regimes.uncovered.count > 0)
        return false;
    HZ_EACH (const hz_piece, piece, pieces->list) {
        hz_zero_patterns patterns = {0};
        if (piece->dimension == 0 && (!hz_list_zero_patterns(self->claim, piece, name, &patterns) ||
                                      found->count + patterns.count > MAX_WITNESSES))
            return false;
        HZ_EACH (bool *const, zero, patterns) {
            hz_witness witness = {piece, *zero, frame, premises, NULL, false};
            if (is_at_pole(self, &witness))
                continue;
            establish(self, &witness, name, anywhere, premises.items == self->work.assumed.items);
            if (witness.premises.count > 0)
                HZ_APPEND(self->work.arena, *found, witness);
        }
    }
    return !self->work.arena->failed;
}

/* The hypothesis may presume other equilibria, whose existence confines the parameters too. */
static hz_premises with_presumed(hz_theory *self, hz_premises premises, const char *except)
{
    for (int k = 0; k < self->claim->terms.count && premises.count > 0; k++) {
        const char *name = self->claim->terms.items[k].name;
        const bool wanted = hz_is_first_of_name(self->claim, k) && !hz_same(name, except) &&
                            hz_is_presumed(self, name);
        const hz_frame *frame = wanted ? frame_for(self, name) : NULL;
        hz_witnesses found = {0};
        hz_premises parts = {0};
        if (!frame || !list_from(self, premises, name, frame, false, &found))
            continue;
        for (int w = 0; w < found.count && parts.items != premises.items; w++)
            parts = hz_either(premises, parts, found.items[w].premises);
        premises = parts;
    }
    return premises;
}

hz_premises hz_context(hz_theory *self)
{
    if (self->context.count == 0)
        self->context =
            with_presumed(self, with_conjuncts(self, self->work.assumed, NULL, NULL), NULL);
    return self->context;
}

bool hz_list_witnesses(hz_theory *self, const char *name, bool framed, bool anywhere,
                       hz_witnesses *found)
{
    const hz_frame *frame = framed ? frame_for(self, name) : NULL;
    hz_witnesses all = {0};
    if ((framed && !frame) || !list_from(self, self->work.assumed, name, frame, anywhere, &all))
        return hz_give_up(
            self, "the equilibria lie on too many faces or switching surfaces to be listed");
    HZ_EACH (hz_witness, witness, all) {
        witness->premises = with_presumed(self, witness->premises, name ? name : witness->name);
        if (witness->premises.count > 0)
            HZ_APPEND(self->work.arena, *found, *witness);
    }
    return true;
}
