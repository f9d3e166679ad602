#include "analysis/claims/claim.h"

#include "analysis/claims/support.h"
#include "analysis/equilibria/naming.h"
#include "analysis/tolerances.h"
#include "base/vector.h"
#include "model/calculus.h"

/* The comparisons whose boundaries are sought: one for each bit of a trial's masks. */
enum { MAX_ATOMS = 64 };

/* `> 0` spans this many decades on each side of 1. */
static const double DECADES = 3;

/* The share of the unit interval that a closed end takes, so that it is tried exactly; and the
 * stretch of the rest, which is one more than twice that. */
static const double END_SHARE = 0.001, END_STRETCH = 1.002;

/* In this first share of the interval, distances from a small bound are scaled by that bound. */
static const double NEAR_BOUND_SHARE = 0.1;

/* Added to the divisor of a relative margin, so that two sides that are both zero give zero. */
static const char TINY_SIZE[] = "1e-200";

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

/* A formula of the states and parameters, with no term in it. */
static hz_expr plain_formula(hz_scope *scope, hz_tree tree)
{
    hz_expr (*const extension)(hz_scope *, hz_tree) = scope->extension;
    scope->extension = NULL;
    const hz_expr formula = hz_system_mean(&scope->claim->system, tree);
    scope->extension = extension;
    return formula;
}

static hz_expr lower_flow_derivative(hz_scope *scope, hz_tree call)
{
    hz_system *system = &scope->claim->system;
    hz_graph *graph = scope->graph;
    const hz_expr argument = plain_formula(scope, call->items[0]);
    const bool along = hz_same(call->text, "dot");
    hz_expr sum = along ? hz_derivative(graph, argument, system->n) : HZ_ZERO;
    for (int i = 0; i < system->n; i++)
        sum = hz_add(graph, sum,
                     along ? hz_mul(graph, hz_derivative(graph, argument, i), system->rates[i])
                           : hz_derivative(graph, hz_mul(graph, argument, system->rates[i]), i));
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
        [HZ_TERM_MEAN] = "mean"};
    if (hz_same(call->text, "dot") || hz_same(call->text, "div"))
        return hz_check_arguments(scope, call, 1) ? lower_flow_derivative(scope, call) : HZ_ONE;
    for (hz_term_kind kind = HZ_TERM_EXISTS; kind <= HZ_TERM_MEAN; kind++) {
        if (!hz_same(NAMES[kind], call->text))
            continue;
        if (kind == HZ_TERM_COUNT && call->count == 0)
            return term_variable(scope->claim, (hz_term){.kind = kind});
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

/* A comparison with E.x in it is false where E does not exist. */
static hz_expr lower_comparison(hz_scope *scope, hz_tree tree)
{
    hz_claim *claim = scope->claim;
    hz_tree outer = claim->lowering;
    const hz_expr outer_guard = claim->guard;
    claim->lowering = tree;
    claim->guard = HZ_ONE;
    const hz_expr comparison = hz_lower(scope, tree),
                  guarded = hz_binary(scope->graph, HZ_OP_AND, claim->guard, comparison);
    if (!outer) {
        const hz_expr left = hz_lower(scope, tree->items[0]);
        HZ_APPEND(scope->log->arena, claim->comparisons,
                  ((hz_comparison){
                      tree, hz_compile(scope->graph, 2,
                                       (hz_expr[]){left, hz_lower(scope, tree->items[1])})}));
    }
    claim->lowering = outer;
    claim->guard = outer_guard;
    return guarded;
}

static hz_expr extend(hz_scope *scope, hz_tree tree)
{
    hz_claim *claim = scope->claim;
    if (tree->kind == HZ_SYNTAX_MEMBER) {
        const char *name = equilibrium_name(scope, tree);
        claim->guard =
            hz_binary(scope->graph, HZ_OP_AND, claim->guard,
                      term_variable(claim, (hz_term){.kind = HZ_TERM_EXISTS, .name = name}));
        return term_variable(claim, (hz_term){.kind = HZ_TERM_COORDINATE,
                                              .name = name,
                                              .formula = plain_formula(scope, tree->items[0])});
    }
    if (hz_tree_level(tree) == HZ_LEVEL_COMPARE && tree != claim->lowering)
        return lower_comparison(scope, tree);
    const hz_symbol *own =
        tree->kind == HZ_SYNTAX_CALL ? hz_model_symbol(scope->model, tree->text) : NULL;
    return tree->kind == HZ_SYNTAX_CALL && (!own || own->kind != HZ_SYMBOL_FUNCTION)
               ? lower_term(scope, tree)
               : HZ_NONE;
}

static const hz_symbol *bindable(hz_claim *claim, hz_tree name)
{
    hz_system *system = &claim->system;
    const hz_symbol *symbol = hz_model_symbol(system->model, name->text);
    const char *fault = !symbol ? "is not declared"
                        : symbol->structural || symbol->kind > HZ_SYMBOL_PARAMETER
                            ? "is neither a state nor a parameter that can vary"
                            : NULL;
    HZ_EACH (const hz_bound, bound, claim->bounds)
        fault = bound->symbol == symbol ? "is bound twice" : fault;
    if (hz_parameter_count(system) >= HZ_MAX_BOUND)
        fault = "is past the limit of 40 bound names";
    if (fault)
        hz_mistake(&system->log, name->place,
                   symbol ? NULL : hz_model_suggest(system->model, &system->arena, name->text),
                   "'%s' %s", name->text, fault);
    return fault ? NULL : symbol;
}

static void bind(hz_claim *claim, const hz_binding *binding)
{
    hz_system *system = &claim->system;
    hz_bound bound = {.binding = binding, .symbol = bindable(claim, binding->name), .free = -1};
    bound.limits[0] = hz_lower(&system->scope, binding->bound);
    bound.limits[1] = binding->upper ? hz_lower(&system->scope, binding->upper) : bound.limits[0];
    const hz_node *low = &system->graph.nodes[bound.limits[0]],
                  *high = &system->graph.nodes[bound.limits[1]];
    if (low->constant && high->constant &&
        !(low->value <= high->value && isfinite(high->value - low->value)))
        hz_mistake(&system->log, binding->bound->place, "the lower end comes first",
                   "this range is empty, or not finite");
    if (hz_depends(&system->graph, 2, bound.limits, 0, system->n))
        hz_mistake(&system->log, binding->bound->place, "bind that state first",
                   "this bound depends on a state that is not bound, or on time");
    if (!bound.symbol)
        return;
    bound.free = binding->kind == HZ_BIND_VALUE ? -1 : hz_parameter_count(system);
    bound.value = bound.free < 0 ? bound.limits[0] : hz_system_vary(system, bound.symbol);
    hz_scope_bind(&system->scope, bound.symbol, bound.value);
    bound.tape =
        hz_compile(&system->graph, 3, (hz_expr[]){bound.value, bound.limits[0], bound.limits[1]});
    HZ_APPEND(&system->arena, claim->bounds, bound);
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
    for (int i = 0; i < model->states.count && system->log.mistakes == 0; i++) {
        const hz_symbol *state = &model->symbols.items[model->states.items[i]];
        bool given = state->init || (claim->long_run && model->has_init);
        HZ_EACH (const hz_bound, bound, claim->bounds)
            given |= bound->symbol == state;
        if (!given && (claim->long_run ||
                       hz_depends(&system->graph, 2,
                                  (hz_expr[]){claim->hypothesis, claim->conclusion}, i, i)))
            hz_mistake(
                &system->log, claim->statement->place,
                hz_format(&system->arena,
                          "bind it, as in 'for %s > 0', or write a coordinate such as Estar.%s",
                          state->name, state->name),
                "this claim needs a value of the state '%s'", state->name);
    }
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
}

static hz_expr lower_statement(hz_claim *claim, hz_tree tree)
{
    const hz_expr expr = tree ? hz_lower(&claim->system.scope, tree) : HZ_ONE;
    if (tree && claim->system.log.mistakes == 0 &&
        !hz_is_logical(claim->system.graph.nodes[expr].op) &&
        (expr > HZ_ONE || tree->kind == HZ_SYNTAX_NUMBER))
        hz_mistake(&claim->system.log, tree->place, "compare it with something, as in x > 0",
                   "this is not a condition");
    return expr;
}

static void plan_runs(hz_claim *claim)
{
    claim->dynamics = hz_dynamics_plan(&claim->search);
    claim->dynamics.only_identity = true;
    HZ_EACH (const hz_term, term, claim->terms)
        claim->dynamics.only_identity &= term->kind < HZ_TERM_LIMINF;
}

/* The square roots of the primes. */
static void set_steps(hz_claim *claim)
{
    for (int j = 0, prime = 2; j < HZ_MAX_BOUND; prime++) {
        int divisor = 2;
        while (prime % divisor)
            divisor++;
        if (divisor == prime)
            claim->steps[j++] = hz_fraction(sqrt(prime));
    }
}

void hz_kronecker_point(const hz_claim *claim, long index, double *unit)
{
    for (int j = 0; j < hz_parameter_count(&claim->system); j++)
        unit[j] = hz_fraction(0.5 + claim->steps[j] * (double)index);
}

hz_status hz_claim_compile(hz_claim *claim, const hz_model *model, const hz_statement *statement,
                           hz_error *error)
{
    hz_system *system = &claim->system;
    *claim = (hz_claim){.statement = statement, .guard = HZ_ONE};
    if (hz_system_open(system, model, error) != HZ_OK)
        return hz_system_status(system);
    HZ_EACH (const hz_binding, binding, statement->bindings)
        bind(claim, binding);
    lower_system(claim);
    system->scope.extension = extend;
    system->scope.claim = claim;
    claim->hypothesis = lower_statement(claim, statement->hypothesis);
    claim->conclusion = lower_statement(claim, statement->value);
    system->scope.extension = NULL;
    require_starts(claim);
    hz_status status = hz_system_status(system);
    if (status == HZ_OK && claim->terms.count > 0)
        status = hz_search_plan(&claim->search, system);
    if (status != HZ_OK)
        return status;
    if (claim->long_run)
        plan_runs(claim);
    claim->pieces = hz_pieces_of_claim(claim);
    set_steps(claim);
    compile_tests(claim);
    return hz_system_status(system);
}

void hz_claim_free(hz_claim *claim)
{
    hz_search_free(&claim->search);
    hz_system_close(&claim->system);
}

static void evaluate_bound(const hz_claim *claim, const hz_bound *bound, const double *values,
                           double *results)
{
    HZ_SCRATCH(local, &claim->system.arena);
    double *point = HZ_NEW(&local, double, claim->system.inputs);
    if (local.failed)
        return;
    hz_system_point(&claim->system, values, point);
    hz_run(&bound->tape, point, results);
}

double hz_bound_value(const hz_claim *claim, const hz_bound *bound, const double *values)
{
    double results[3];
    evaluate_bound(claim, bound, values, results);
    return results[0];
}

static double value_within(const hz_binding *binding, double unit, double low, double high)
{
    const double stretched = hz_clamp(END_STRETCH * unit - END_SHARE, 0, 1);
    if (binding->kind == HZ_BIND_RANGE)
        return stretched == 1                               ? high
               : low > 0 && high > HZ_LOG_RANGE_RATIO * low ? low * pow(high / low, stretched)
                                                            : low + stretched * (high - low);
    const double size = pow(10, DECADES * (2 * unit - 1)) *
                        (unit < NEAR_BOUND_SHARE && low != 0 ? fmin(1, fabs(low)) : 1);
    return !binding->strict && stretched == 0 ? low
           : binding->kind == HZ_BIND_ABOVE   ? low + size
                                              : low - size;
}

void hz_claim_values(const hz_claim *claim, const double *unit, double *values)
{
    double limits[3];
    hz_fill(hz_parameter_count(&claim->system), 0, values);
    HZ_EACH (const hz_bound, bound, claim->bounds)
        if (bound->free >= 0) {
            evaluate_bound(claim, bound, values, limits);
            values[bound->free] =
                value_within(bound->binding, unit[bound->free], limits[1], limits[2]);
        }
}

bool hz_claim_admits(const hz_claim *claim, const double *values)
{
    double at[3];
    HZ_EACH (const hz_bound, bound, claim->bounds) {
        const hz_binding_kind kind = bound->binding->kind;
        evaluate_bound(claim, bound, values, at);
        if (!isfinite(at[0]) || (bound->binding->strict && at[0] == at[1]) ||
            (kind != HZ_BIND_BELOW && !(at[0] >= at[1])) ||
            (kind != HZ_BIND_ABOVE && !(at[0] <= at[2])))
            return false;
    }
    return true;
}
