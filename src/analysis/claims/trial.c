#include "analysis/claims/trial.h"

#include "analysis/attractors/attractors.h"
#include "base/vector.h"

#include <float.h>

/* Of the run that measures the exponents of one that has not settled. */
enum { MEASURED_STEPS = 60000 };

/* The logarithm of what the other parameters may multiply a size by. */
static const double SPARE_LOGARITHM = 100;

void hz_open_box(const hz_claim *claim, hz_interval *box)
{
    HZ_SCRATCH(local, &claim->system.arena);
    hz_interval *starts = HZ_NEW(&local, hz_interval, claim->system.n);
    if (local.failed)
        return;
    hz_run_intervals(&claim->start_tape, box, starts);
    for (int i = 0; i < claim->system.n; i++)
        box[i] = starts[i];
    for (int k = 0; k < claim->terms.count; k++)
        box[claim->system.inputs + k] = HZ_ENTIRE;
}

hz_outcome hz_outcome_of(hz_interval hypothesis, hz_interval conclusion)
{
    if (hz_surely_not(hypothesis))
        return HZ_NOT_MET;
    return !hz_surely(hypothesis)      ? HZ_TOO_CLOSE
           : hz_surely(conclusion)     ? HZ_PASSED
           : hz_surely_not(conclusion) ? HZ_FAILED
                                       : HZ_TOO_CLOSE;
}

/* The start is then a guess at most, which the search does not need once it has a stable state. */
static bool varies_only_the_start(const hz_claim *claim)
{
    bool only = claim->search.pieces.laws.count == 0;
    HZ_EACH (const hz_bound, bound, claim->bounds)
        only &= bound->symbol->kind == HZ_SYMBOL_STATE ||
                claim->system.graph.nodes[bound->value].constant;
    return only;
}

/* The orbit of each stable member of the set. NULL unless a run from each stays on it. */
static const hz_orbit *orbits_of(hz_claim *claim, const hz_equilibrium_set *set)
{
    hz_arena *arena = &claim->system.arena;
    double *start = HZ_NEW(arena, double, claim->system.inputs);
    hz_orbit *orbits = HZ_NEW(arena, hz_orbit, set->list.count);
    for (int i = 0; orbits && i < set->list.count; i++) {
        if (set->list.items[i].stability != HZ_STABLE)
            continue;
        hz_coordinates(&set->list.items[i], claim->system.inputs, start);
        const hz_omega_limit limit =
            hz_find_omega_limit(&claim->dynamics, set, start, false, HZ_BULK, arena);
        if (limit.kind != HZ_PERIODIC || limit.equilibrium != &set->list.items[i])
            return NULL;
        orbits[i] = limit.orbit;
    }
    return orbits;
}

void hz_search_once_for_all(hz_claim *claim)
{
    double unit[HZ_MAX_BOUND], values[HZ_MAX_BOUND];
    if (!claim->long_run || !claim->search.kind->forced ||
        hz_parameter_count(&claim->system) == 0 || !varies_only_the_start(claim))
        return;
    hz_kronecker_point(claim, 1, unit);
    hz_claim_values(claim, unit, values);
    const hz_equilibrium_set set =
        hz_search_run(&claim->search, values, HZ_BULK, &claim->system.arena);
    bool stable = false;
    HZ_EACH (const hz_equilibrium, equilibrium, set.list)
        stable |= equilibrium->stability == HZ_STABLE;
    if (!stable)
        return;
    claim->common = HZ_COPY(&claim->system.arena, &set, 1);
    if (!claim->dynamics.only_identity)
        claim->orbits = orbits_of(claim, &set);
    claim->dynamics.only_identity |= claim->orbits != NULL;
}

/* A point on a kink is judged with its other sides, and a neutral one may end a continuum. */
static bool needs_neighbours(const hz_equilibrium_set *set)
{
    HZ_EACH (const hz_equilibrium, equilibrium, set->list)
        if (equilibrium->on_kink || equilibrium->dimension > 0 ||
            equilibrium->stability == HZ_MARGINAL)
            return true;
    return false;
}

static hz_equilibrium_set find_equilibria(const hz_claim *claim, const double *values,
                                          hz_search_scope scope, hz_arena *arena)
{
    if (scope.effort == HZ_BULK && claim->common) {
        hz_equilibrium_set set = *claim->common; /* a copy, since its members get described */
        set.list.items = HZ_COPY(arena, set.list.items, set.list.count);
        set.list.count = set.list.capacity = set.list.items ? set.list.count : 0;
        return set;
    }
    if (scope.pieces || scope.only_known || scope.known.count > 0) {
        const hz_equilibrium_set set = hz_search_within(&claim->search, values, &scope, arena);
        if (!needs_neighbours(&set))
            return set;
    }
    return hz_search_run(&claim->search, values, scope.effort, arena);
}

/* A run that has not settled may be on an attractor all the same. */
static void look_for_chaos(const hz_claim *claim, const double *start, hz_omega_limit *limit,
                           hz_arena *arena)
{
    const hz_system *system = &claim->system;
    double *end = HZ_COPY(arena, limit->point, system->inputs);
    hz_doubles stretch = {0};
    for (int i = 0; end && i < system->n; i++)
        if (end[i] == 0 && start[i] != 0) /* it has underflowed, and would pass for absent */
            return;
    const hz_attractor_kind kind =
        end ? hz_irregular_attractor(&claim->dynamics, end, MEASURED_STEPS, &stretch, arena).kind
            : HZ_UNKNOWN;
    limit->irregular = kind == HZ_CHAOS || kind == HZ_INVARIANT_TORUS;
    limit->steps = limit->irregular ? stretch : limit->steps;
}

static void gather_evidence(const hz_claim *claim, const double *values, hz_search_scope scope,
                            hz_trial *trial)
{
    const hz_effort effort = scope.effort;
    hz_evidence *evidence = &trial->evidence;
    HZ_SCRATCH(local, &claim->system.arena);
    double *start = HZ_NEW(&local, double, claim->system.inputs);
    if (local.failed)
        return;
    evidence->box = trial->box;
    evidence->set = find_equilibria(claim, values, scope, evidence->arena);
    evidence->complete = effort == HZ_BULK || evidence->set.completeness <= HZ_EXHAUSTIVE;
    if (claim->long_run) {
        hz_flow_start(&claim->dynamics.flow, values, start);
        if (claim->every_start && !claim->dynamics.hasty && claim->dynamics.cycles.n > 0 &&
            !claim->system.model->space)
            evidence->start =
                hz_exploding_start(&claim->dynamics, evidence->set, values, evidence->arena);
        hz_copy(evidence->start ? claim->system.n : 0, evidence->start, start);
        evidence->limit = hz_find_omega_limit(&claim->dynamics, &evidence->set, start, false,
                                              effort, evidence->arena);
    }
    if (claim->long_run && evidence->limit.kind == HZ_UNSETTLED && !claim->dynamics.hasty &&
        !claim->system.model->space)
        look_for_chaos(claim, start, &evidence->limit, evidence->arena);
    const hz_equilibrium *reached = evidence->limit.equilibrium;
    if (effort == HZ_BULK && claim->orbits && reached && reached->stability == HZ_STABLE)
        evidence->limit.orbit = claim->orbits[reached - evidence->set.list.items];
    for (int k = 0; k < claim->terms.count; k++)
        trial->box[claim->system.inputs + k] = hz_term_value(evidence, &claim->terms.items[k]);
}

static void measure_margins(const hz_claim *claim, bool guided, hz_trial *trial)
{
    HZ_SCRATCH(local, &claim->system.arena);
    double *point = HZ_NEW(&local, double, hz_claim_inputs(claim));
    if (local.failed)
        return;
    for (int i = 0; i < hz_claim_inputs(claim); i++) {
        const int term = i - claim->system.inputs;
        point[i] = term >= 0 && guided
                       ? hz_term_guide(&trial->evidence, &claim->terms.items[term], trial->box[i])
                   : isfinite(hz_middle(trial->box[i])) ? hz_middle(trial->box[i])
                                                        : 0;
    }
    hz_run(&claim->margins, point, trial->margins);
}

bool hz_may_meet_hypothesis(const hz_claim *claim, const double *values)
{
    HZ_SCRATCH(local, &claim->system.arena);
    hz_interval *box = HZ_NEW(&local, hz_interval, hz_claim_inputs(claim)),
                *truths = HZ_NEW(&local, hz_interval, claim->truths.outputs);
    if (local.failed || !hz_claim_admits(claim, values))
        return false;
    hz_parameter_box(&claim->system, values, box);
    hz_open_box(claim, box);
    hz_run_intervals(&claim->truths, box, truths);
    return !hz_surely_not(truths[0]);
}

static hz_trial try_once(const hz_claim *claim, const double *values, hz_search_scope scope,
                         bool guided, hz_arena *arena)
{
    hz_trial trial = {.evidence = {.claim = claim, .arena = arena},
                      .box = HZ_NEW(arena, hz_interval, hz_claim_inputs(claim)),
                      .margins = {-INFINITY, INFINITY}};
    HZ_SCRATCH(local, &claim->system.arena);
    hz_interval *truths = HZ_NEW(&local, hz_interval, claim->truths.outputs);
    if (local.failed)
        return trial;
    if (!trial.box || !hz_claim_admits(claim, values))
        return trial;
    hz_parameter_box(&claim->system, values, trial.box);
    hz_open_box(claim, trial.box);
    hz_run_intervals(&claim->truths, trial.box, truths);
    if (claim->terms.count > 0 && !hz_surely_not(truths[0])) {
        gather_evidence(claim, values, scope, &trial);
        hz_run_intervals(&claim->truths, trial.box, truths);
    }
    trial.outcome = hz_outcome_of(truths[0], truths[1]);
    for (int k = 2; k < claim->truths.outputs; k++) {
        trial.known |= (uint64_t)(truths[k].lo == truths[k].hi) << (k - 2);
        trial.truths |= (uint64_t)hz_surely(truths[k]) << (k - 2);
    }
    measure_margins(claim, guided, &trial);
    return trial;
}

/* An equilibrium may then lie beyond the doubles, where no search sees it. */
static bool is_out_of_range(const hz_claim *claim, const hz_trial *trial)
{
    HZ_SCRATCH(local, &claim->system.arena);
    hz_interval *exponents = HZ_NEW(&local, hz_interval, claim->exponents.outputs + 1);
    bool beyond = false;
    if (exponents)
        hz_run_intervals(&claim->exponents, trial->box, exponents);
    for (int k = 0; exponents && k < claim->exponents.outputs; k++)
        beyond |= isfinite(hz_middle(exponents[k])) &&
                  fabs(hz_middle(exponents[k])) > log(DBL_MAX) - SPARE_LOGARITHM;
    return beyond;
}

/* Samples can show an exit or an escape, but not that there is none. Whether the failure needs
 * that. */
static bool rests_on_samples(const hz_claim *claim, const hz_trial *trial)
{
    HZ_SCRATCH(local, &claim->system.arena);
    hz_interval *box = HZ_COPY(&local, trial->box, hz_claim_inputs(claim)),
                *truths = HZ_NEW(&local, hz_interval, claim->truths.outputs);
    if (local.failed)
        return true;
    for (int k = 0; k < claim->terms.count; k++) {
        const hz_term_kind kind = claim->terms.items[k].kind;
        if (kind == HZ_TERM_INVARIANT || (kind == HZ_TERM_BOUNDED && claim->every_start))
            box[claim->system.inputs + k].lo = -1;
    }
    hz_run_intervals(&claim->truths, box, truths);
    return hz_outcome_of(truths[0], truths[1]) != HZ_FAILED;
}

hz_trial hz_try_claim(const hz_claim *claim, const double *values, int manner, hz_arena *arena)
{
    const hz_trial first =
        try_once(claim, values, (hz_search_scope){.effort = HZ_BULK, .pieces = claim->pieces},
                 manner & HZ_GUIDED, arena);
    /* A search from this very start might have listed the orbit. */
    const bool unlisted = claim->common && first.evidence.limit.kind == HZ_PERIODIC &&
                          !first.evidence.limit.equilibrium;
    const bool again = first.outcome == HZ_FAILED || unlisted ||
                       (first.outcome == HZ_TOO_CLOSE &&
                        (claim->long_run ? manner & HZ_WAIT : manner & HZ_PERSIST));
    if (!again || claim->terms.count == 0)
        return first;
    hz_trial second = try_once(claim, values, (hz_search_scope){.effort = HZ_THOROUGH},
                               manner & HZ_GUIDED, arena);
    if (first.outcome == HZ_FAILED && second.outcome == HZ_TOO_CLOSE && !second.evidence.complete)
        second.outcome = HZ_UNCONFIRMED;
    if (second.outcome == HZ_FAILED && is_out_of_range(claim, &second))
        second.outcome = HZ_TOO_CLOSE;
    if (second.outcome == HZ_FAILED && rests_on_samples(claim, &second))
        second.outcome = HZ_UNCONFIRMED;
    return second;
}

hz_trial hz_try_claim_with(const hz_claim *claim, const double *values, hz_known_roots roots,
                           int manner, hz_arena *arena)
{
    const hz_trial trial = try_once(claim, values,
                                    (hz_search_scope){.effort = HZ_BULK,
                                                      .pieces = claim->pieces,
                                                      .known = roots,
                                                      .only_known = !(manner & HZ_SEEK)},
                                    manner & HZ_GUIDED, arena);
    return trial.outcome <= HZ_PASSED ? trial : hz_try_claim(claim, values, manner, arena);
}
