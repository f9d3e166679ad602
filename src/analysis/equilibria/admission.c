#include "analysis/equilibria/admission.h"

#include "analysis/equilibria/naming.h"
#include "base/text.h"
#include "model/calculus.h"

enum { IN_DOMAIN, IN_REGIME, FIRST_NAME };

hz_tests hz_compile_admission(hz_system *system, const hz_regime *regime)
{
    hz_graph *graph = &system->graph;
    hz_exprs conditions = {0};
    HZ_APPEND(&system->arena, conditions, system->domain);
    HZ_APPEND(&system->arena, conditions, regime->condition);
    HZ_EACH (const hz_expr, name, system->conditions)
        HZ_APPEND(&system->arena, conditions, *name);
    HZ_EACH (const hz_expr, margin, regime->margins) {
        /* Where the parameters alone tie, the rates as written are smooth in the states. */
        const bool moves = hz_slides(regime) || hz_depends(graph, 1, margin, 0, system->n - 1);
        HZ_APPEND(&system->arena, conditions, hz_binary(graph, HZ_OP_LESS_EQUAL, HZ_ZERO, *margin));
        HZ_APPEND(&system->arena, conditions,
                  moves ? hz_binary(graph, HZ_OP_LESS, HZ_ZERO, *margin) : HZ_ONE);
    }
    return hz_compile_tests(system, conditions.count, conditions.items);
}

/* The first output that is surely not zero, or else the first that is not finite, with its value;
 * or -1. */
static int first_failure(const hz_tape *tape, const hz_interval *box, hz_interval *value)
{
    HZ_SCRATCH(local, tape->arena);
    hz_interval *values = tape->outputs > 0 ? HZ_NEW(&local, hz_interval, tape->outputs) : NULL;
    int failure = -1;
    if (values)
        hz_run_intervals(tape, box, values);
    for (int i = 0; values && i < tape->outputs && (failure < 0 || !hz_sign(*value)); i++)
        if (hz_sign(values[i]) || (failure < 0 && !isfinite(hz_width(values[i]))))
            *value = values[failure = i];
    return failure;
}

bool hz_is_contradicted(const hz_tape *tape, const hz_interval *box)
{
    hz_interval value = HZ_EMPTY;
    return first_failure(tape, box, &value) >= 0 && hz_sign(value);
}

static bool any_open(int count, const hz_interval *differences)
{
    for (int k = 0; k < count; k++)
        if (hz_is_open(differences[k]))
            return true;
    return false;
}

/* False if a tie had to be assumed. */
static bool settle_differences(const hz_piece_plan *plan, const hz_interval *box, hz_arena *arena,
                               hz_interval *differences)
{
    const int count = plan->tests.values.outputs;
    hz_elimination_ties(&plan->elimination, box, arena, differences);
    if (any_open(count, differences))
        hz_sharpen(&plan->tests, &plan->pruning.equations, box, arena, differences);
    return !hz_assume_ties(count, differences);
}

static void audit(const hz_search *search, const hz_piece_plan *plan, const hz_interval *box,
                  hz_arena *arena, hz_root_verdict *verdict)
{
    hz_interval value = HZ_EMPTY;
    const int rate = first_failure(&plan->rates, box, &value);
    if (rate >= 0 && hz_sign(value) && plan->piece->singular && plan->piece->zero[rate]) {
        verdict->admission = HZ_REFUSED; /* the face is not invariant for these parameters */
        return;
    }
    if (rate >= 0)
        verdict->fault = hz_format(arena, "at the root %s, the rate of %s %s", verdict->name,
                                   hz_model_variable_name(search->system->model, rate),
                                   hz_sign(value) ? "is not zero" : "has no value");
    else if (first_failure(&search->pieces.laws.excess, box, &value) >= 0)
        verdict->fault =
            hz_format(arena, "the root %s does not keep a conserved total", verdict->name);
    if (verdict->fault && verdict->admission == HZ_ADMITTED)
        verdict->admission = HZ_UNSOUND;
}

static hz_admission place_in_regime(const hz_regime *regime, const hz_interval *truths,
                                    const hz_interval *margins, hz_root_verdict *verdict)
{
    for (long k = 0; k < regime->margins.count; k++) {
        if (hz_surely_not(margins[2 * k]))
            return HZ_REFUSED;
        verdict->on_kink |= !hz_surely(margins[2 * k + 1]);
        verdict->on_jump |= !hz_surely(margins[2 * k + 1]) && regime->jumps.items[k];
    }
    if (hz_surely_not(truths[IN_DOMAIN]))
        return HZ_OUT_OF_DOMAIN;
    if (!hz_surely_not(truths[IN_REGIME]))
        return HZ_ADMITTED;
    return verdict->on_kink ? HZ_BEYOND_KINK : HZ_REFUSED;
}

hz_root_verdict hz_judge_root(const hz_search *search, const hz_piece_plan *plan,
                              const hz_interval *box, bool settle, hz_arena *arena)
{
    const hz_system *system = search->system;
    const hz_tests *tests = &plan->tests;
    hz_root_verdict verdict = {.admission = HZ_REFUSED, .certain = true};
    HZ_SCRATCH(local, arena);
    hz_interval *differences = HZ_NEW(&local, hz_interval, tests->values.outputs),
                *truths = HZ_NEW(&local, hz_interval, tests->truths.outputs);
    bool *zero = HZ_NEW(&local, bool, system->n), extra_zero = false;
    if (local.failed || hz_is_contradicted(&plan->implied, box))
        return verdict;
    for (int i = 0; i < system->n; i++) {
        zero[i] = hz_sign(box[i]) == 0;
        extra_zero |= zero[i] && !plan->piece->zero[i];
        verdict.certain &= settle || !hz_is_open(box[i]);
    }
    if (extra_zero && plan->piece->dimension == 0 &&
        hz_on_smaller_face(&search->pieces, plan->piece, system->n, zero))
        return verdict;
    hz_run_intervals(&tests->values, box, differences);
    hz_run_intervals(&tests->truths, differences, truths);
    if (settle && !hz_surely_not(truths[IN_DOMAIN]) &&
        any_open(tests->values.outputs, differences)) {
        verdict.certain = settle_differences(plan, box, &local, differences);
        hz_run_intervals(&tests->truths, differences, truths);
    }
    verdict.admission = place_in_regime(plan->piece->regime, truths,
                                        &truths[FIRST_NAME + system->conditions.count], &verdict);
    if (verdict.admission < HZ_ADMITTED)
        return verdict;
    for (int k = 0; k < tests->truths.outputs; k++)
        verdict.certain &= truths[k].lo == truths[k].hi;
    verdict.name = hz_declared_name(system->model, &truths[FIRST_NAME]);
    if (!verdict.name)
        verdict.name = extra_zero ? hz_default_name(system->model, arena, zero) : plan->name;
    audit(search, plan, box, arena, &verdict);
    return verdict;
}

/* Whether the whole stretch is in the domain, with a rate that has a value all along it. */
static bool is_unbroken(const hz_search *search, const hz_equilibrium *left,
                        const hz_equilibrium *right, hz_arena *arena)
{
    hz_interval *box = HZ_COPY(arena, left->box, search->system->inputs),
                *work = HZ_NEW(arena, hz_interval, search->rates.length), inside = HZ_FALSE;
    if (!work)
        return false;
    box[0] = hz_hull(left->box[0], right->box[0]);
    box[1] = search->kind->forced ? HZ_ENTIRE : box[1];
    hz_run_intervals(&search->domain, box, &inside);
    return hz_surely(inside) && hz_is_defined(&search->rates, box, work);
}

const char *hz_audit_alternation(const hz_search *search, const hz_equilibrium_set *set,
                                 hz_arena *arena)
{
    if (search->system->n != 1 || !search->kind->ordinary)
        return NULL;
    for (int i = 0; i < set->list.count; i++) {
        const hz_equilibrium *left = &set->list.items[i], *right = NULL;
        HZ_EACH (const hz_equilibrium, other, set->list)
            if (other->box[0].lo > left->box[0].hi &&
                (!right || other->box[0].lo < right->box[0].lo))
                right = other;
        if (right && right->stability == left->stability && left->stability != HZ_MARGINAL &&
            is_unbroken(search, left, right, arena))
            return hz_format(
                arena,
                "an equilibrium between %s = %s and %s was not found, since both of those are %s",
                hz_model_variable_name(search->system->model, 0),
                hz_rounded(hz_coordinate(left, 0), 6).text,
                hz_rounded(hz_coordinate(right, 0), 6).text, hz_stability_name(left->stability));
    }
    return NULL;
}
