#include "analysis/claims/trial.h"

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

static void gather_evidence(const hz_claim *claim, const double *values, hz_effort effort,
                            hz_trial *trial)
{
    hz_evidence *evidence = &trial->evidence;
    HZ_SCRATCH(local, &claim->system.arena);
    double *start = HZ_NEW(&local, double, claim->system.inputs);
    if (local.failed)
        return;
    evidence->set = hz_search_run(&claim->search, values, effort, evidence->arena);
    evidence->complete = effort == HZ_BULK || evidence->set.completeness <= HZ_EXHAUSTIVE;
    if (claim->long_run) {
        hz_flow_start(&claim->dynamics.flow, values, start);
        evidence->limit = hz_find_omega_limit(&claim->dynamics, &evidence->set, start, false,
                                              effort, evidence->arena);
    }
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

static hz_trial try_once(const hz_claim *claim, const double *values, hz_effort effort, bool guided,
                         hz_arena *arena)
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
        gather_evidence(claim, values, effort, &trial);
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

hz_trial hz_try_claim(const hz_claim *claim, const double *values, int manner, hz_arena *arena)
{
    const hz_trial first = try_once(claim, values, HZ_BULK, manner & HZ_GUIDED, arena);
    const bool again = first.outcome == HZ_FAILED ||
                       (first.outcome == HZ_TOO_CLOSE && (manner & HZ_PERSIST) && !claim->long_run);
    if (!again || claim->terms.count == 0)
        return first;
    hz_trial second = try_once(claim, values, HZ_THOROUGH, manner & HZ_GUIDED, arena);
    if (first.outcome == HZ_FAILED && second.outcome == HZ_TOO_CLOSE && !second.evidence.complete)
        second.outcome = HZ_UNCONFIRMED;
    return second;
}
