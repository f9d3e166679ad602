#include "analysis/claims/claim.h"

#include "analysis/claims/support.h"
#include "analysis/equilibria/naming.h"
#include "analysis/kind.h"
#include "model/calculus.h"

#include <limits.h>

/* The comparisons whose boundaries are sought: one for each bit of a trial's masks. */
enum { MAX_ATOMS = 64 };

/* Added to the divisor of a relative margin, so that two sides that are both zero give zero. */
static const char TINY_SIZE[] = "1e-200";

bool hz_mentions_term(hz_claim *claim, hz_expr expr, int term)
{
    const int variable = claim->system.inputs + term;
    return hz_depends(&claim->system.graph, 1, &expr, variable, variable);
}

const hz_term *hz_as_term(const hz_claim *claim, hz_expr expr)
{
    const hz_node *node = &claim->system.graph.nodes[expr];
    return node->op == HZ_OP_VARIABLE && node->variable >= claim->system.inputs
               ? &claim->terms.items[node->variable - claim->system.inputs]
               : NULL;
}

static hz_expr term_variable(hz_claim *claim, hz_term term)
{
    hz_system *system = &claim->system;
    int index = 0;
    for (; index < claim->terms.count; index++) {
        const hz_term *known = &claim->terms.items[index];
        if (known->kind == term.kind && known->formula == term.formula &&
            (known->name == term.name || hz_same(known->name, term.name)))
            break;
    }
    if (index == claim->terms.count) {
        term.tape = hz_compile(&system->graph, 1, &term.formula);
        term.timed = hz_depends(&system->graph, 1, &term.formula, system->n, system->n);
        HZ_APPEND(&system->arena, claim->terms, term);
    }
    claim->long_run |= term.kind >= HZ_TERM_ATTRACTS;
    const hz_expr variable = hz_variable(&system->graph, system->inputs + index);
    return hz_term_is_truth(term.kind) ? hz_binary(&system->graph, HZ_OP_LESS, HZ_ZERO, variable)
                                       : variable;
}

static const char *equilibrium_name(hz_scope *scope, hz_tree tree)
{
    if ((tree->kind == HZ_SYNTAX_NAME || tree->kind == HZ_SYNTAX_MEMBER) &&
        hz_is_equilibrium_name(scope->model, tree->text))
        return tree->text;
    hz_mistake(scope->log, tree->place,
               "name it as in 'equilibrium E1: x > 0 and y = 0', or use a name that 'hurwitz "
               "equilibria' prints",
               "no equilibrium is named '%s'", tree->text);
    return "";
}

static hz_expr lower_with(hz_scope *scope, hz_tree tree, hz_expr (*extension)(hz_scope *, hz_tree))
{
    hz_expr (*const outer)(hz_scope *, hz_tree) = scope->extension;
    scope->extension = extension;
    const hz_expr formula = hz_system_mean(&scope->claim->system, tree);
    scope->extension = outer;
    return formula;
}

/* A formula of the states and parameters, with no term in it. */
static hz_expr plain_formula(hz_scope *scope, hz_tree tree)
{
    const hz_expr formula = lower_with(scope, tree, NULL);
    if (hz_depends(scope->graph, 1, &formula, scope->claim->system.inputs, INT_MAX))
        hz_mistake(scope->log, tree->place, "compare the two instead, as in limsup(x) <= Estar.x",
                   "a coordinate of an equilibrium cannot stand here");
    return formula;
}

/* E.x is a constant, also inside dot() and div(). */
static hz_expr lower_coordinate(hz_scope *scope, hz_tree tree)
{
    if (tree->kind != HZ_SYNTAX_MEMBER)
        return HZ_NONE;
    const char *name = equilibrium_name(scope, tree);
    return term_variable(scope->claim, (hz_term){.kind = HZ_TERM_COORDINATE,
                                                 .name = name,
                                                 .formula = plain_formula(scope, tree->items[0])});
}

static hz_expr lower_flow_derivative(hz_scope *scope, hz_tree call)
{
    hz_system *system = &scope->claim->system;
    hz_graph *graph = scope->graph;
    const hz_expr argument = lower_with(scope, call->items[0], lower_coordinate);
    const bool along = hz_same(call->text, "dot");
    hz_expr sum = along ? hz_derivative(graph, argument, system->n) : HZ_ZERO;
    for (int i = 0; i < system->n; i++)
        sum = hz_add(graph, sum,
                     along ? hz_mul(graph, hz_derivative(graph, argument, i), system->rates[i])
                           : hz_derivative(graph, hz_mul(graph, argument, system->rates[i]), i));
    return sum;
}

/* A comparison with a number of E in it is false where E does not exist. */
static hz_expr guarded(hz_claim *claim, hz_expr comparison, const hz_expr *sides)
{
    hz_system *system = &claim->system;
    hz_expr guard = HZ_ONE;
    for (int k = 0; k < claim->terms.count; k++) {
        const hz_term term = claim->terms.items[k];
        if ((term.kind == HZ_TERM_COORDINATE || term.kind == HZ_TERM_REPRODUCTION) &&
            (hz_mentions_term(claim, sides[0], k) || hz_mentions_term(claim, sides[1], k)))
            guard = hz_binary(
                &system->graph, HZ_OP_AND, guard,
                term_variable(claim, (hz_term){.kind = HZ_TERM_EXISTS, .name = term.name}));
    }
    return hz_binary(&system->graph, HZ_OP_AND, guard, comparison);
}

static hz_expr total_size(hz_system *system)
{
    hz_expr sum = HZ_ZERO;
    for (int i = 0; i < system->n; i++)
        sum = hz_add(&system->graph, sum, hz_abs(&system->graph, hz_variable(&system->graph, i)));
    return sum;
}

static hz_expr lower_term(hz_scope *scope, hz_tree call)
{
    static const char *const NAMES[] = {
        [HZ_TERM_EXISTS] = "exists",     [HZ_TERM_STABLE] = "stable",
        [HZ_TERM_UNSTABLE] = "unstable", [HZ_TERM_SADDLE] = "saddle",
        [HZ_TERM_NODE] = "node",         [HZ_TERM_FOCUS] = "focus",
        [HZ_TERM_CENTER] = "center",     [HZ_TERM_HOPF] = "hopf",
        [HZ_TERM_COUNT] = "count",       [HZ_TERM_ATTRACTS] = "attracts",
        [HZ_TERM_LIMINF] = "liminf",     [HZ_TERM_LIMSUP] = "limsup",
        [HZ_TERM_MEAN] = "mean",         [HZ_TERM_INVARIANT] = "invariant",
        [HZ_TERM_BOUNDED] = "bounded"};
    const bool of_field = hz_same(call->text, "dot") || hz_same(call->text, "div");
    if ((of_field || hz_same(call->text, "invariant")) && !hz_kind_of(scope->model)->ordinary)
        hz_mistake(scope->log, call->place, NULL,
                   "%s() speaks of a vector field, which a model with %s does not have", call->text,
                   hz_feature_of(scope->model));
    if (of_field)
        return hz_check_arguments(scope, call, 1) ? lower_flow_derivative(scope, call) : HZ_ONE;
    if (hz_same(call->text, "reproduction") && hz_check_arguments(scope, call, 1))
        return term_variable(scope->claim,
                             (hz_term){.kind = HZ_TERM_REPRODUCTION,
                                       .name = equilibrium_name(scope, call->items[0]),
                                       .place = call->place});
    for (hz_term_kind kind = HZ_TERM_EXISTS; kind <= HZ_TERM_MEAN; kind++) {
        if (!hz_same(NAMES[kind], call->text))
            continue;
        if (kind == HZ_TERM_COUNT && call->count == 0)
            return term_variable(scope->claim, (hz_term){.kind = kind});
        if (kind == HZ_TERM_INVARIANT || kind == HZ_TERM_BOUNDED)
            return hz_check_arguments(scope, call, 0)
                       ? term_variable(
                             scope->claim,
                             (hz_term){.kind = kind, .formula = total_size(&scope->claim->system)})
                       : HZ_ONE;
        if (kind == HZ_TERM_ATTRACTS && call->count == 2) {
            const hz_expr offered = lower_with(scope, call->items[1], lower_coordinate);
            return term_variable(scope->claim,
                                 (hz_term){.kind = kind,
                                           .name = equilibrium_name(scope, call->items[0]),
                                           .formula = offered});
        }
        if (!hz_check_arguments(scope, call, 1))
            return HZ_ONE;
        return term_variable(
            scope->claim,
            kind >= HZ_TERM_LIMINF
                ? (hz_term){.kind = kind, .formula = plain_formula(scope, call->items[0])}
                : (hz_term){.kind = kind, .name = equilibrium_name(scope, call->items[0])});
    }
    return HZ_NONE;
}

static hz_expr lower_comparison(hz_scope *scope, hz_tree tree)
{
    hz_claim *claim = scope->claim;
    hz_tree outer = claim->lowering;
    claim->lowering = tree;
    const hz_expr comparison = hz_lower(scope, tree);
    hz_expr sides[] = {comparison, comparison};
    for (int k = 0; k < 2 && !outer; k++)
        sides[k] = hz_lower(scope, tree->items[k]);
    if (!outer)
        HZ_APPEND(scope->log->arena, claim->comparisons,
                  ((hz_comparison){tree, hz_compile(scope->graph, 2, sides)}));
    claim->lowering = outer;
    return guarded(claim, comparison, sides);
}

static hz_expr extend(hz_scope *scope, hz_tree tree)
{
    hz_claim *claim = scope->claim;
    if (tree->kind == HZ_SYNTAX_MEMBER)
        return lower_coordinate(scope, tree);
    if (hz_tree_level(tree) == HZ_LEVEL_COMPARE && tree != claim->lowering)
        return lower_comparison(scope, tree);
    const hz_symbol *own =
        tree->kind == HZ_SYNTAX_CALL ? hz_model_symbol(scope->model, tree->text) : NULL;
    return tree->kind == HZ_SYNTAX_CALL && (!own || own->kind != HZ_SYMBOL_FUNCTION)
               ? lower_term(scope, tree)
               : HZ_NONE;
}

/* In the rates and the body a state is itself again, and is evaluated at its bound value. */
static void lower_system(hz_claim *claim)
{
    hz_system *system = &claim->system;
    const int fields = system->model->states.count;
    HZ_EACH (const hz_bound, bound, claim->bounds)
        if (bound->symbol->kind == HZ_SYMBOL_STATE)
            hz_scope_bind(&system->scope, bound->symbol, HZ_NONE);
    if (hz_system_lower(system) != HZ_OK)
        return;
    HZ_EACH (const hz_bound, bound, claim->bounds)
        for (int i = bound->symbol->position;
             bound->symbol->kind == HZ_SYMBOL_STATE && i < system->n; i += fields)
            system->init[i] = bound->value;
}

static void require_starts(hz_claim *claim)
{
    hz_system *system = &claim->system;
    const hz_model *model = system->model;
    bool from_start = false; /* bounded() speaks of every start, and tries 1 if it has none */
    HZ_EACH (const hz_term, term, claim->terms)
        from_start |= term->kind >= HZ_TERM_ATTRACTS && term->kind != HZ_TERM_BOUNDED;
    claim->every_start = claim->long_run && !from_start;
    HZ_EACH (const hz_bound, bound, claim->bounds)
        claim->every_start &= bound->symbol->kind != HZ_SYMBOL_STATE;
    for (int i = 0; i < model->states.count && system->log.mistakes == 0; i++) {
        const hz_symbol *state = &model->symbols.items[model->states.items[i]];
        bool given = state->init || (claim->long_run && model->has_init);
        HZ_EACH (const hz_bound, bound, claim->bounds)
            given |= bound->symbol == state;
        if (!given &&
            (from_start || hz_depends(&system->graph, 2,
                                      (hz_expr[]){claim->hypothesis, claim->conclusion}, i, i)))
            hz_mistake(
                &system->log, claim->statement->place,
                hz_format(&system->arena,
                          "bind it, as in 'for %s > 0', or write a coordinate such as Estar.%s",
                          state->name, state->name),
                "this claim needs a value of the state '%s'", state->name);
        for (int k = i; !given && claim->long_run && k < system->n; k += model->states.count)
            system->init[k] = HZ_ONE;
    }
}

static void warn_of_time(hz_claim *claim)
{
    hz_system *system = &claim->system;
    if (system->log.mistakes == 0 &&
        hz_depends(&system->graph, 2, (hz_expr[]){claim->hypothesis, claim->conclusion}, system->n,
                   system->n))
        hz_warn(&system->log, claim->statement->place,
                "this claim depends on time, but is tried only at t = 0");
}

/* Like hz_margin, but free of units:
 *
 *     a < b      (b - a) / (|a| + |b|), with 1 more in the divisor if a side is the constant 0
 *     not A      -A
 *     A or B     max(A, B)
 *     A and B    min(A, B) + min(max(A, B), 0)
 *
 * So a false conjunction adds up its failures, which guides a search towards them all. */
static hz_expr relative_margin(hz_claim *claim, hz_expr condition)
{
    hz_graph *g = &claim->system.graph;
    const hz_node node = g->nodes[condition];
    const hz_expr a = node.operands[0], b = node.operands[1];
    if (node.op == HZ_OP_NOT)
        return hz_neg(g, relative_margin(claim, a));
    if (node.op == HZ_OP_AND || node.op == HZ_OP_OR) {
        const hz_expr left = relative_margin(claim, a), right = relative_margin(claim, b),
                      larger = hz_maximum(g, left, right);
        return node.op == HZ_OP_OR
                   ? larger
                   : hz_add(g, hz_minimum(g, left, right), hz_minimum(g, larger, HZ_ZERO));
    }
    if (!hz_is_comparison(node.op))
        return hz_integer(g, condition == HZ_ZERO ? -1 : 1);
    const hz_expr difference = hz_margin(g, condition),
                  size = hz_add(g, hz_abs(g, a), hz_abs(g, b));
    return hz_div(
        g, difference,
        hz_add(g, size, a == HZ_ZERO || b == HZ_ZERO ? HZ_ONE : hz_literal(g, TINY_SIZE)));
}

/* The root of x^n = c has the logarithm ln(c)/n, where ln(c) may well be this large. */
enum { LARGE_LOGARITHM = 20 };

static hz_tape compile_exponents(hz_system *system)
{
    hz_graph *graph = &system->graph;
    hz_exprs parts = {0}, exponents = {0};
    for (int k = 0, reached = hz_reach(graph, system->n, system->rates); k < reached; k++)
        if (graph->nodes[graph->order[k]].op == HZ_OP_POW ||
            graph->nodes[graph->order[k]].op == HZ_OP_EXP ||
            graph->nodes[graph->order[k]].op == HZ_OP_EXPM1)
            HZ_APPEND(&system->arena, parts, graph->order[k]);
    HZ_EACH (const hz_expr, part, parts) {
        const hz_node node = graph->nodes[*part];
        const hz_expr exponent = node.operands[node.op == HZ_OP_POW];
        if (!hz_depends(graph, 1, &exponent, 0, system->n))
            HZ_APPEND(&system->arena, exponents,
                      node.op == HZ_OP_POW
                          ? hz_div(graph, hz_integer(graph, LARGE_LOGARITHM), exponent)
                          : exponent);
    }
    return hz_compile(graph, exponents.count, exponents.items);
}

static void compile_tests(hz_claim *claim)
{
    hz_system *system = &claim->system;
    hz_graph *graph = &system->graph;
    hz_expr truths[2 + MAX_ATOMS] = {claim->hypothesis, claim->conclusion};
    const int reached = hz_reach(graph, 2, truths);
    int count = 2;
    for (int i = reached - 1; i >= 0 && count < HZ_COUNT(truths); i--)
        if (hz_is_comparison(graph->nodes[graph->order[i]].op))
            truths[count++] = graph->order[i];
    claim->truths = hz_compile(graph, count, truths);
    const hz_expr assumed = relative_margin(claim, claim->hypothesis);
    claim->margins =
        hz_compile(graph, 2, (hz_expr[]){assumed, relative_margin(claim, claim->conclusion)});
    claim->start_tape = hz_compile(graph, system->n, system->init);
    claim->exponents = compile_exponents(system);
}

static hz_expr lower_statement(hz_claim *claim, hz_tree tree)
{
    const hz_expr expr = tree ? hz_lower(&claim->system.scope, tree) : HZ_ONE;
    if (tree && claim->system.log.mistakes == 0 && !hz_is_formula(claim) &&
        !hz_is_logical(claim->system.graph.nodes[expr].op) &&
        (expr > HZ_ONE || tree->kind == HZ_SYNTAX_NUMBER))
        hz_mistake(&claim->system.log, tree->place, "compare it with something, as in x > 0",
                   "this is not a condition");
    return expr;
}

static void plan_reproduction(hz_claim *claim, hz_term *term)
{
    hz_system *system = &claim->system;
    const hz_search *search = &claim->search;
    if (!search->methods->theorems) {
        hz_mistake(&system->log, term->place,
                   "use stable(...), which goes by the multipliers or the spectrum",
                   "a model with %s has no next-generation matrix here",
                   hz_feature_of(system->model));
        return;
    }
    const hz_rate_split split = hz_split_rates(system);
    bool any = false;
    term->by_piece = HZ_NEW(&system->arena, hz_reproduction, search->pieces.list.count);
    for (int k = 0; term->by_piece && k < search->pieces.list.count; k++)
        if (hz_may_be_named(system, &search->names, &search->pieces.list.items[k], term->name)) {
            term->by_piece[k] = hz_plan_reproduction(system, split, &search->pieces.list.items[k]);
            any |= term->by_piece[k].blocks.count > 0;
        }
    if (!any && !system->arena.failed)
        hz_mistake(&system->log, term->place,
                   "name an equilibrium at which some states are zero, and mark their births or "
                   "infections as new(...)",
                   "no state that is absent at %s has a new gain", term->name);
}

static void plan_runs(hz_claim *claim)
{
    claim->dynamics = hz_dynamics_plan(&claim->search);
    claim->dynamics.only_identity = true;
    HZ_EACH (const hz_term, term, claim->terms)
        claim->dynamics.only_identity &= term->kind < HZ_TERM_LIMINF;
}

hz_status hz_claim_compile(hz_claim *claim, const hz_model *model, const hz_statement *statement,
                           hz_error *error)
{
    hz_system *system = &claim->system;
    *claim = (hz_claim){.statement = statement};
    if (hz_system_open(system, model, error) != HZ_OK)
        return hz_system_status(system);
    hz_bind_names(claim);
    lower_system(claim);
    system->scope.extension = extend;
    system->scope.claim = claim;
    claim->hypothesis = lower_statement(claim, statement->hypothesis);
    claim->conclusion = lower_statement(claim, statement->value);
    system->scope.extension = NULL;
    if (!hz_is_formula(claim)) {
        require_starts(claim);
        warn_of_time(claim);
    }
    hz_status status = hz_system_status(system);
    if (status == HZ_OK && claim->terms.count > 0)
        status = hz_search_plan(&claim->search, system);
    if (status != HZ_OK)
        return status;
    HZ_EACH (hz_term, term, claim->terms)
        if (term->kind == HZ_TERM_REPRODUCTION)
            plan_reproduction(claim, term);
        else if (term->kind == HZ_TERM_INVARIANT)
            term->exits = hz_plan_exits(system);
    if (claim->long_run)
        plan_runs(claim);
    claim->pieces = hz_pieces_of_claim(claim);
    compile_tests(claim);
    return hz_system_status(system);
}

void hz_claim_free(hz_claim *claim)
{
    hz_search_free(&claim->search);
    hz_system_close(&claim->system);
}
