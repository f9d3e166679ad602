/* The names after a claim's `for`, and their values at the points of a sample. */
#include "analysis/claims/claim.h"

#include "analysis/tolerances.h"
#include "base/vector.h"
#include "model/calculus.h"

/* `> 0` spans this many decades on each side of 1. */
static const double DECADES = 3;

/* The share of the unit interval that a closed end takes, so that it is tried exactly; and the
 * stretch of the rest, which is one more than twice that. */
static const double END_SHARE = 0.001, END_STRETCH = 1.002;

/* In this first share of the interval, distances from a small bound are scaled by that bound. */
static const double NEAR_BOUND_SHARE = 0.1;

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
    if (hz_parameter_count(system) >= HZ_MAX_BOUND && !hz_is_formula(claim))
        fault = "is past the limit of 40 bound names";
    if (fault)
        hz_mistake(&system->log, name->place,
                   symbol ? NULL : hz_model_suggest(system->model, &system->arena, name->text),
                   "'%s' %s", name->text, fault);
    return fault ? NULL : symbol;
}

/* The limits of the names bound so far, with every name as it now stands. */
static hz_exprs present_limits(hz_claim *claim, hz_arena *arena)
{
    hz_exprs limits = {0};
    for (int k = 0; k < hz_min(claim->bounds.count, HZ_MAX_BOUND); k++) {
        const hz_binding *binding = claim->bounds.items[k].binding;
        HZ_APPEND(arena, limits, hz_lower(&claim->system.scope, binding->bound));
        if (binding->upper)
            HZ_APPEND(arena, limits, hz_lower(&claim->system.scope, binding->upper));
    }
    return limits;
}

/* In `for a > b, b > 0` the first b is the case's own, which is seldom what was meant. */
static void give_value(hz_claim *claim, hz_bound *bound)
{
    hz_system *system = &claim->system;
    HZ_SCRATCH(local, &system->arena);
    const bool compared = system->log.mistakes == 0 && !hz_is_formula(claim);
    const hz_exprs before = compared ? present_limits(claim, &local) : (hz_exprs){0};
    bound->value = bound->free < 0 ? bound->limits[0] : hz_system_vary(system, bound->symbol);
    hz_scope_bind(&system->scope, bound->symbol, bound->value);
    const hz_exprs after = compared ? present_limits(claim, &local) : (hz_exprs){0};
    for (int k = 0; !local.failed && k < before.count; k++)
        if (before.items[k] != after.items[k])
            hz_warn(&system->log, bound->binding->name->place,
                    hz_format(&system->arena,
                              "an earlier bound takes the case's own value of '%s'; bind it first "
                              "to vary it there too",
                              bound->symbol->name));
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
    give_value(claim, &bound);
    bound.tape =
        hz_compile(&system->graph, 3, (hz_expr[]){bound.value, bound.limits[0], bound.limits[1]});
    HZ_APPEND(&system->arena, claim->bounds, bound);
}

static bool stands_for_all(const hz_model *model, const hz_binding *binding)
{
    const char *name = binding->name->text;
    return (hz_same(name, "parameters") || hz_same(name, "states")) &&
           !hz_model_symbol(model, name);
}

/* A parameter that is defined by others follows them. */
static void bind_all(hz_claim *claim, const hz_binding *binding)
{
    const hz_model *model = claim->system.model;
    const hz_ints all = hz_same(binding->name->text, "states") ? model->states : model->parameters;
    HZ_EACH (const int, index, all) {
        const hz_symbol *symbol = &model->symbols.items[*index];
        bool passed = symbol->kind == HZ_SYMBOL_PARAMETER && !hz_is_free_parameter(model, symbol);
        HZ_EACH (const hz_binding, other, claim->statement->bindings)
            passed |= hz_same(other->name->text, symbol->name);
        hz_binding *own = passed || claim->system.log.mistakes > 0
                              ? NULL
                              : HZ_COPY(&claim->system.arena, binding, 1);
        if (own && (own->name = hz_tree_leaf(&claim->system.arena, HZ_SYNTAX_NAME,
                                             binding->name->place, symbol->name)))
            bind(claim, own);
    }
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

/* `parameters > 0` goes first, so that any other bound may use them. */
void hz_bind_names(hz_claim *claim)
{
    const hz_model *model = claim->system.model;
    for (int early = 1; early >= 0; early--)
        HZ_EACH (const hz_binding, binding, claim->statement->bindings) {
            const bool all = stands_for_all(model, binding);
            if ((all && hz_same(binding->name->text, "parameters") &&
                 !hz_mentions_symbol(model, binding->bound) &&
                 !hz_mentions_symbol(model, binding->upper)) == early)
                (all ? bind_all : bind)(claim, binding);
        }
    set_steps(claim);
}

void hz_kronecker_point(const hz_claim *claim, long index, double *unit)
{
    for (int j = 0; j < hz_parameter_count(&claim->system); j++)
        unit[j] = hz_fraction(0.5 + claim->steps[j] * (double)index);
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
    if (binding->kind == HZ_BIND_RANGE) {
        const bool logarithmic = low > 0 && high > HZ_LOG_RANGE_RATIO * low;
        if (stretched == 1)
            return high;
        return logarithmic ? low * pow(high / low, stretched) : low + stretched * (high - low);
    }
    if (!binding->strict && stretched == 0)
        return low;
    const double size = pow(10, DECADES * (2 * unit - 1)) *
                        (unit < NEAR_BOUND_SHARE && low != 0 ? fmin(1, fabs(low)) : 1);
    return binding->kind == HZ_BIND_ABOVE ? low + size : low - size;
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
