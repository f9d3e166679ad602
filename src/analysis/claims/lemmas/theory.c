#include "analysis/claims/lemmas/theory.h"

#include "analysis/claims/support.h"
#include "lang/print.h"
#include "model/calculus.h"
#include "model/formula.h"

#include <ctype.h>
#include <string.h>

/* The ring's work on one step, and on all the lemmas of a claim. */
static const long STEP_ALLOWANCE = 24000000, BUDGET = 400000000;

/* The spare generators that are for atoms. */
enum { ATOMS = 12, POSITIVE_ATOMS = 8 };

/* A closed range is widened by one part in so many, since an open one needs no further cases. */
enum { WIDENING = 1000 };

/* In names and numbers: a longer formula is not quoted. */
enum { LONGEST_QUOTED = 60 };
static const char TOO_LONG[] = "(a long formula)";

const char *hz_own_letters(const hz_theory *self, const char *text)
{
    hz_arena *arena = self->work.arena;
    const hz_model *model = self->claim->system.model;
    hz_text result = {.arena = arena};
    for (int length = 0; *text; text += length) {
        for (length = 0; isalpha((unsigned char)text[length]);)
            length++;
        length += length == 0;
        const char *word = hz_format(arena, "%.*s", length, text),
                   *letter = word + (length == 2 && *word == 'd'), *own = letter;
        const bool ours = (!letter[1] && strchr("VWBC", *letter)) || hz_same(letter, "kappa") ||
                          hz_same(letter, "lambda");
        for (int k = 0; ours && hz_model_symbol(model, own); k++)
            own = hz_format(arena, "%s%d", letter, k);
        hz_text_add(&result, "%.*s%s", (int)(letter - word), word, own);
    }
    return hz_text_string(&result);
}

void hz_say(hz_theory *self, const char *format, ...)
{
    hz_text line = {.arena = self->work.arena};
    va_list arguments;
    va_start(arguments, format);
    if (self->verbose) {
        hz_text_add_list(&line, hz_own_letters(self, format), arguments);
        HZ_APPEND(self->work.arena, self->result.steps, hz_text_string(&line));
    }
    va_end(arguments);
}

bool hz_give_up(hz_theory *self, const char *format, ...)
{
    hz_text line = {.arena = self->work.arena};
    va_list arguments;
    va_start(arguments, format);
    hz_text_add_list(&line, format, arguments);
    va_end(arguments);
    self->result.obstacle = hz_text_string(&line);
    return false;
}

void hz_note_method(hz_theory *self, const char *method)
{
    hz_list_once(self->work.arena, &self->result.methods, method);
}

/* It costs no work, so that a verbose proof gets as far as a silent one. */
const char *hz_brief(hz_theory *self, hz_ratio value)
{
    hz_ring *ring = &self->work.ring;
    const long allowance = ring->allowance;
    ring->allowance = STEP_ALLOWANCE / 16;
    hz_tree tree = hz_write_as_it_is(&self->work.shorthand, value);
    ring->allowance = allowance;
    return hz_leaf_count(tree) <= LONGEST_QUOTED ? hz_tree_text(self->work.arena, tree) : TOO_LONG;
}

const char *hz_quoted(hz_theory *self, hz_expr expr)
{
    const char *text = hz_formula_text(self->work.system, expr);
    return text ? text : TOO_LONG;
}

const char *hz_state_name(const hz_theory *self, int state)
{
    return self->work.setting.given.names[state];
}

bool hz_has_moving_atom(const hz_theory *self, hz_ratio value)
{
    bool found = false;
    for (int i = 0; i < self->work.system->n; i++)
        found |= hz_is_inside_atom(&self->work, value, i);
    return found;
}

hz_ratio hz_value_of(hz_theory *self, hz_expr expr)
{
    hz_renew(&self->work);
    const hz_ratio value = hz_convert(&self->work, expr);
    return hz_ring_exhausted(&self->work.ring) ? (hz_ratio){0} : value;
}

int hz_signs_given(hz_theory *self, hz_premises premises, hz_ratio value)
{
    if (!value.top || hz_ring_exhausted(&self->work.ring)) {
        hz_renew(&self->work);
        return HZ_ALL_SIGNS;
    }
    hz_renew(&self->work);
    const int signs = hz_signs_under(premises, value);
    hz_renew(&self->work);
    return signs;
}

/* Both sides may be put through a rising function: a power, if one is a root and the other is not
 * negative; or the inverse of ln or exp. */
static hz_expr plainer_difference(hz_theory *self, hz_premises premises, hz_expr left,
                                  hz_expr right)
{
    hz_graph *graph = &self->work.system->graph;
    const hz_node a = graph->nodes[left], b = graph->nodes[right];
    if (a.op == b.op && (a.op == HZ_OP_SQRT || a.op == HZ_OP_LN || a.op == HZ_OP_EXP))
        return hz_sub(graph, b.operands[0], a.operands[0]);
    if (b.op == HZ_OP_SQRT && !(hz_signs_given(self, premises, hz_value_of(self, left)) & HZ_MINUS))
        return hz_sub(graph, b.operands[0], hz_mul(graph, left, left));
    if (a.op == HZ_OP_SQRT &&
        !(hz_signs_given(self, premises, hz_value_of(self, right)) & HZ_MINUS))
        return hz_sub(graph, hz_mul(graph, right, right), a.operands[0]);
    if ((a.op == HZ_OP_LN && right == HZ_ZERO) || (b.op == HZ_OP_LN && left == HZ_ZERO))
        return hz_sub(graph, right == HZ_ZERO ? HZ_ONE : b.operands[0],
                      left == HZ_ZERO ? HZ_ONE : a.operands[0]);
    return hz_sub(graph, right, left);
}

static int wanted_signs(hz_op op, bool negated)
{
    const int signs = hz_signs_wanted(op);
    return negated ? HZ_ALL_SIGNS & ~signs : signs;
}

/* What is known of the atoms in the value: exp(a) is above 1 where a is positive, and the square of
 * a root is its radicand. */
static hz_premises with_atoms(hz_theory *self, hz_premises premises, hz_ratio value)
{
    hz_ring *ring = &self->work.ring;
    for (int k = 0; value.top && k < self->work.atoms.count; k++) {
        const hz_atom atom = self->work.atoms.items[k];
        if (!atom.a.top || !hz_ratio_has(ring, value, atom.generator))
            continue;
        hz_renew(&self->work);
        const hz_ratio symbol = hz_ratio_generator(ring, atom.generator),
                       one = hz_ratio_integer(ring, 1);
        const int signs = hz_signs_given(
            self, premises,
            atom.op == HZ_OP_EXP ? atom.a : hz_ratio_operate(ring, HZ_OP_SUB, atom.a, one));
        if (atom.op == HZ_OP_SQRT)
            premises = hz_assume_signs(
                premises,
                hz_ratio_operate(ring, HZ_OP_SUB, hz_ratio_power(ring, symbol, 2), atom.a), HZ_NIL);
        else if (hz_is_single(signs) &&
                 (atom.op == HZ_OP_EXP || atom.op == HZ_OP_LN ||
                  (atom.op == HZ_OP_POW && hz_signs_given(self, premises, atom.b) == HZ_PLUS)))
            premises = hz_assume_signs(
                premises,
                atom.op == HZ_OP_LN ? symbol : hz_ratio_operate(ring, HZ_OP_SUB, symbol, one),
                signs);
    }
    return premises;
}

hz_premises hz_assume_condition(hz_theory *self, hz_premises premises, hz_expr condition,
                                bool negated)
{
    const hz_node node = self->work.system->graph.nodes[condition];
    if (condition <= HZ_ONE || premises.count == 0)
        return (condition == HZ_ONE) != negated ? premises : (hz_premises){0};
    if (node.op == HZ_OP_NOT)
        return hz_assume_condition(self, premises, node.operands[0], !negated);
    if (node.op == HZ_OP_AND || node.op == HZ_OP_OR) {
        const hz_premises first = hz_assume_condition(self, premises, node.operands[0], negated);
        if ((node.op == HZ_OP_AND) != negated)
            return hz_assume_condition(self, first, node.operands[1], negated);
        const hz_premises second =
            first.items == premises.items
                ? first
                : hz_assume_condition(self, premises, node.operands[1], negated);
        return second.items == premises.items ? premises : hz_either(premises, first, second);
    }
    const hz_ratio value =
        hz_is_comparison(node.op)
            ? hz_value_of(self,
                          plainer_difference(self, premises, node.operands[0], node.operands[1]))
            : (hz_ratio){0};
    hz_renew(&self->work);
    return value.top ? hz_assume_signs(premises, value, wanted_signs(node.op, negated)) : premises;
}

bool hz_has_value(hz_theory *self, hz_premises premises, hz_expr expr)
{
    hz_exprs operands = {0};
    hz_ints allowed = {0};
    hz_find_domain_demands(&self->work.system->graph, self->work.arena, 1, &expr, false, &operands,
                           &allowed);
    for (int k = 0; k < allowed.count; k++)
        if (hz_signs_given(self, premises, hz_value_of(self, operands.items[k])) &
            ~allowed.items[k])
            return false;
    return true;
}

bool hz_is_implied(hz_theory *self, hz_premises premises, hz_expr condition, bool negated)
{
    const hz_node node = self->work.system->graph.nodes[condition];
    if (condition <= HZ_ONE || premises.count == 0)
        return premises.count == 0 || (condition == HZ_ONE) != negated;
    if (node.op == HZ_OP_NOT)
        return hz_is_implied(self, premises, node.operands[0], !negated);
    if (node.op == HZ_OP_AND || node.op == HZ_OP_OR)
        return (node.op == HZ_OP_AND) != negated
                   ? hz_is_implied(self, premises, node.operands[0], negated) &&
                         hz_is_implied(self, premises, node.operands[1], negated)
                   : hz_is_implied(self, premises, node.operands[0], negated) ||
                         hz_is_implied(
                             self, hz_assume_condition(self, premises, node.operands[0], !negated),
                             node.operands[1], negated);
    if (!hz_is_comparison(node.op))
        return false;
    const hz_ratio value =
        hz_value_of(self, plainer_difference(self, premises, node.operands[0], node.operands[1]));
    const int wanted = wanted_signs(node.op, negated),
              signs = hz_signs_given(self, premises, value);
    return value.top &&
           (!(signs & ~wanted) ||
            !(hz_signs_given(self, with_atoms(self, premises, value), value) & ~wanted)) &&
           hz_has_value(self, premises, condition);
}

/* The signs that an operation allows its critical operand; none if its demand is of another kind.
 */
static int demand_of(const hz_graph *graph, const hz_node *node, bool smooth)
{
    const hz_interval domain = HZ_OPERATIONS[node->op].domain;
    switch (node->op) {
    case HZ_OP_DIV:
        return HZ_PLUS | HZ_MINUS;
    case HZ_OP_POWI:
        return graph->nodes[node->operands[1]].numerator < 0 ? HZ_PLUS | HZ_MINUS : HZ_ALL_SIGNS;
    case HZ_OP_POW:
    case HZ_OP_LN:
        return HZ_PLUS;
    case HZ_OP_SQRT:
        return smooth ? HZ_PLUS : HZ_PLUS | HZ_NIL;
    case HZ_OP_LN1P:
        return HZ_PLUS | HZ_NIL;
    case HZ_OP_TAN:
    case HZ_OP_FLOOR:
        return 0;
    default:
        return node->op >= HZ_OP_EXP && (isfinite(domain.lo) || isfinite(domain.hi)) ? 0
                                                                                     : HZ_ALL_SIGNS;
    }
}

void hz_find_domain_demands(hz_graph *graph, hz_arena *arena, int count, const hz_expr *exprs,
                            bool smooth, hz_exprs *operands, hz_ints *allowed)
{
    const int reached = hz_reach(graph, count, exprs);
    for (int i = 0; i < reached; i++) {
        const hz_node *node = &graph->nodes[graph->order[i]];
        const int signs = demand_of(graph, node, smooth);
        if (signs == HZ_ALL_SIGNS || (node->constant && !node->singular))
            continue;
        HZ_APPEND(arena, *operands, node->operands[node->op == HZ_OP_DIV]);
        HZ_APPEND(arena, *allowed, signs);
    }
}

static hz_expr widened(hz_graph *graph, hz_expr limit, int side)
{
    const hz_node node = graph->nodes[limit];
    return node.constant
               ? hz_mul(graph, limit,
                        hz_rational(graph, WIDENING + (node.value < 0 ? -side : side), WIDENING))
               : limit;
}

static void add_limits(hz_theory *self, const hz_bound *bound)
{
    hz_graph *graph = &self->work.system->graph;
    for (int side = -1; side <= 1 && bound->free >= 0; side += 2) {
        const hz_binding *binding = bound->binding;
        if (binding->kind == (side < 0 ? HZ_BIND_BELOW : HZ_BIND_ABOVE))
            continue;
        const hz_expr limit = bound->limits[side > 0],
                      outer = binding->kind == HZ_BIND_RANGE ? widened(graph, limit, side) : limit;
        const hz_op op = binding->strict || outer != limit ? HZ_OP_LESS : HZ_OP_LESS_EQUAL;
        HZ_APPEND(self->work.arena, self->conjuncts,
                  side < 0 ? hz_binary(graph, op, outer, bound->value)
                           : hz_binary(graph, op, bound->value, outer));
    }
}

bool hz_is_first_of_name(const hz_claim *claim, int term)
{
    const char *name = claim->terms.items[term].name;
    bool first = name;
    for (int other = 0; other < term && first; other++)
        first = !hz_same(claim->terms.items[other].name, name);
    return first;
}

static int count_frames(const hz_claim *claim)
{
    int count = 0;
    for (int k = 0; k < claim->terms.count; k++)
        count += hz_is_first_of_name(claim, k);
    return count;
}

bool hz_open_theory(hz_theory *self, hz_claim *claim, bool verbose)
{
    hz_system *system = &claim->system;
    *self =
        (hz_theory){.claim = claim,
                    .verbose = verbose,
                    .work = {.system = system, .pieces = claim->search.pieces, .budget = BUDGET}};
    int *signs = HZ_NEW(&system->arena, int, system->inputs), positive = 0;
    for (int i = 0; i < system->n; i++)
        positive += system->nonnegative[i];
    hz_open_symbols(&self->work, ATOMS + count_frames(claim) * system->n,
                    POSITIVE_ATOMS + count_frames(claim) * positive, STEP_ALLOWANCE);
    if (!signs)
        return false;
    hz_input_signs(claim, signs);
    for (int k = 0; k < hz_parameter_count(system); k++) {
        const int own = signs[system->n + 1 + k];
        self->work.setting.given.known[system->n + k] = own == HZ_PLUS   ? HZ_POSITIVE
                                                        : own & HZ_MINUS ? HZ_ANY_SIGN
                                                                         : HZ_NOT_NEGATIVE;
    }
    self->work.assumed = hz_no_premises(&self->work.setting.given);
    hz_conjuncts(&system->graph, claim->hypothesis, &self->conjuncts);
    HZ_EACH (const hz_bound, bound, claim->bounds)
        add_limits(self, bound);
    return self->work.assumed.count > 0;
}
