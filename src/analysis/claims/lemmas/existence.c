/* That an equilibrium exists: by writing it down, or by counting. */
#include "analysis/claims/lemmas/theory.h"

#include "model/calculus.h"

/* Solves the equation for a state in which it is linear, in all the formulas. */
static void eliminate(hz_theory *self, hz_expr equation, int count, hz_expr *formulas)
{
    hz_graph *graph = &self->work.system->graph;
    const int n = self->work.system->n;
    for (int i = 0; i < n; i++) {
        const hz_expr state = hz_variable(graph, i), slope = hz_derivative(graph, equation, i);
        hz_expr rest = HZ_ZERO;
        if (slope == HZ_ZERO || hz_depends(graph, 1, &slope, 0, n - 1))
            continue;
        hz_substitute(graph, 1, &equation, 1, &state, (hz_expr[]){HZ_ZERO}, &rest);
        hz_substitute(graph, count, formulas, 1, &state,
                      (hz_expr[]){hz_div(graph, hz_neg(graph, rest), slope)}, formulas);
        return;
    }
}

/* That the rates have a value. The equations may have lost a divisor, as y/(x - 2) is 0 on the face
 * y = 0. An operand that vanishes all over the face is left to the piece's limits. */
static hz_expr off_the_poles(hz_theory *self, const hz_witness *witness)
{
    hz_system *system = self->work.system;
    hz_graph *graph = &system->graph;
    hz_exprs operands = {0};
    hz_ints allowed = {0};
    hz_expr off = HZ_ONE;
    hz_find_domain_demands(graph, &system->arena, system->n, witness->piece->regime->rates, false,
                           &operands, &allowed);
    for (int k = 0; k < allowed.count; k++) {
        const hz_expr there = hz_at_witness(self, witness, operands.items[k]);
        if (there == HZ_ZERO || allowed.items[k] == 0)
            continue;
        const hz_expr fails =
            allowed.items[k] & HZ_MINUS
                ? hz_binary(graph, HZ_OP_EQUAL, there, HZ_ZERO)
                : hz_binary(graph, allowed.items[k] & HZ_NIL ? HZ_OP_LESS : HZ_OP_LESS_EQUAL, there,
                            HZ_ZERO);
        off = hz_binary(graph, HZ_OP_AND, off, hz_unary(graph, HZ_OP_NOT, fails));
    }
    return off;
}

/* The point that elimination gives is put back into everything that it must satisfy. */
static bool is_explicit(hz_theory *self, const hz_witness *witness)
{
    hz_system *system = self->work.system;
    hz_graph *graph = &system->graph;
    const hz_piece *piece = witness->piece;
    hz_exprs formulas = {0};
    hz_expr wanted = hz_binary(graph, HZ_OP_AND, system->domain, piece->regime->condition);
    wanted = piece->singular ? hz_binary(graph, HZ_OP_AND, wanted, piece->regular) : wanted;
    wanted = hz_binary(graph, HZ_OP_AND, wanted, off_the_poles(self, witness));
    for (int i = 0; i < system->n; i++)
        if (!witness->zero[i])
            wanted = hz_binary(graph, HZ_OP_AND, wanted,
                               hz_binary(graph, HZ_OP_LESS, HZ_ZERO, hz_variable(graph, i)));
    for (int k = 0; k < piece->size + piece->implied.count; k++) {
        const hz_expr equation =
            k < piece->size ? piece->equations[k] : piece->implied.items[k - piece->size];
        HZ_APPEND(&system->arena, formulas, hz_at_witness(self, witness, equation));
        wanted =
            hz_binary(graph, HZ_OP_AND, wanted, hz_binary(graph, HZ_OP_EQUAL, equation, HZ_ZERO));
    }
    if (!HZ_PUSH(&system->arena, formulas, hz_at_witness(self, witness, wanted)) ||
        system->arena.failed)
        return false;
    for (int k = 0; k < piece->size; k++)
        eliminate(self, formulas.items[k], formulas.count, formulas.items);
    wanted = formulas.items[formulas.count - 1];
    return !hz_slides(piece->regime) && !hz_depends(graph, 1, &wanted, 0, system->n - 1) &&
           hz_is_implied(self, hz_context(self), wanted, false);
}

static bool has_explicit_one(hz_theory *self, const char *name)
{
    hz_witnesses all = {0};
    if (!hz_list_witnesses(self, name, false, false, &all))
        return false;
    HZ_EACH (const hz_witness, witness, all)
        if (witness->name && hz_same(witness->name, name) && is_explicit(self, witness)) {
            hz_say(self, "The equations of %s are linear, and their solution lies in the domain.",
                   hz_witness_words(self, witness));
            hz_note_method(self, "an explicit equilibrium");
            return true;
        }
    return false;
}

/* Hofbauer's index theorem: in a dissipative flow on the orthant, the indices of the equilibria
 * from which no absent state grows add up to 1. Where the absent states decay, the index is the
 * sign of det(-J). */
static bool count_by_index(hz_theory *self, const char *name, bool unique)
{
    hz_system *system = self->work.system;
    hz_witnesses all = {0};
    self->confined = false;
    bool smooth = self->claim->search.methods->theorems && self->work.pieces.regimes.count == 1 &&
                  self->work.pieces.laws.count == 0;
    for (int i = 0; i < system->n; i++)
        smooth &= system->nonnegative[i];
    if (!smooth || !hz_show_bounded(self) || self->only_conserved ||
        !hz_list_witnesses(self, NULL, false, true, &all))
        return false;
    HZ_EACH (const hz_witness, witness, all) {
        const bool wanted = witness->name && hz_same(witness->name, name) && witness->inside;
        if (wanted && !unique)
            continue;
        hz_say(self, "At %s:", hz_witness_words(self, witness));
        const hz_linearisation own = hz_linearise(self, witness);
        if (wanted ? !own.saturated : !own.repels || !witness->name || hz_same(witness->name, name))
            return hz_give_up(self, "the equilibria could not be counted, since at %s %s",
                              hz_witness_words(self, witness),
                              own.doubt ? own.doubt
                              : wanted  ? "the index is not 1"
                                        : "no absent state surely grows");
        hz_say(self, " So %s.", wanted ? "its index is 1" : "an absent state grows there");
    }
    hz_say(self,
           "The indices of the equilibria from which no absent state grows add up to 1, so there "
           "is %s %s.",
           unique ? "exactly one" : "at least one", name);
    hz_note_method(self, "the index theorem");
    return true;
}

bool hz_show_existence(hz_theory *self, const char *name, bool unique)
{
    return (!unique && has_explicit_one(self, name)) || count_by_index(self, name, unique);
}
