#include "analysis/claims/check.h"

/* The default size of the sample; and where each point needs a simulation. */
enum { SAMPLES = 10000, COSTLY_SAMPLES = 200 };

/* A claim holds only with this many clear points for each that is too close to call. */
enum { CLEAR_PER_CLOSE = 10 };

const char *hz_verdict_name(hz_verdict verdict)
{
    static const char *const NAMES[] = {[HZ_PROVED] = "proved",
                                        [HZ_HOLDS] = "holds",
                                        [HZ_REFUTED] = "refuted",
                                        [HZ_VACUOUS] = "vacuous",
                                        [HZ_UNDECIDED] = "undecided"};
    return NAMES[verdict];
}

hz_status hz_compile_claims(hz_arena *arena, const hz_model *model, const char *only,
                            hz_claim_results *results, hz_error *error)
{
    hz_status status = HZ_OK;
    HZ_EACH (const hz_statement, statement, model->statements) {
        if ((statement->kind != HZ_STATEMENT_CLAIM && statement->kind != HZ_STATEMENT_ERRATUM) ||
            (only && !hz_same(only, statement->name)))
            continue;
        hz_claim_result *result = HZ_NEW(arena, hz_claim_result, 1);
        if (!HZ_PUSH(arena, *results, result))
            return hz_out_of_memory(error);
        const hz_status own = hz_claim_compile(&result->claim, model, statement, error);
        status = status == HZ_OK ? own : status;
    }
    return status;
}

void hz_claim_results_free(hz_claim_results results)
{
    for (int i = 0; i < results.count; i++)
        hz_claim_free(&results.items[i]->claim);
}

/* A few points too close to call are expected beside any boundary. A run that did not settle is
 * never just that. */
static hz_verdict verdict_of(const hz_claim *claim, hz_sampling sampling)
{
    if (sampling.counterexample)
        return HZ_REFUTED;
    if (sampling.unconfirmed > 0 ||
        sampling.close > (claim->long_run ? 0 : sampling.samples / CLEAR_PER_CLOSE))
        return HZ_UNDECIDED;
    return sampling.samples > 0 ? HZ_HOLDS : HZ_VACUOUS;
}

static void examine(hz_claim_result *result, double *values)
{
    hz_claim *claim = &result->claim;
    result->witness = hz_try_claim(claim, values, HZ_PERSIST, &claim->system.arena);
    if (result->witness.outcome != HZ_FAILED)
        return;
    result->verdict = HZ_REFUTED;
    result->sampling.counterexample = values;
    HZ_EACH (hz_equilibrium, equilibrium, result->witness.evidence.set.list)
        hz_search_describe(&claim->search, &claim->system.arena, equilibrium);
}

static void try_to_refute(hz_claim_result *result, const hz_check_request *request)
{
    hz_claim *claim = &result->claim;
    const int samples = request->samples > 0  ? request->samples
                        : hz_is_costly(claim) ? COSTLY_SAMPLES
                                              : SAMPLES;
    result->sampling = hz_falsify(claim, samples, &request->parallel, &claim->system.arena);
    result->verdict = verdict_of(claim, result->sampling);
}

/* What no sample has refuted goes to the algebra, and what that leaves open to the boxes. */
static void try_exactly(hz_claim_result *result, const hz_check_request *request)
{
    const hz_proof *proof = &result->proof;
    result->proof = hz_prove(&result->claim, request->verbose);
    if (proof->suspect)
        examine(result, proof->suspect);
    if (proof->refutes && result->verdict != HZ_REFUTED) { /* by less than doubles can show */
        result->verdict = HZ_REFUTED;
        result->sampling.counterexample = proof->suspect;
        result->only_exactly = true;
    }
    if (result->verdict == HZ_REFUTED)
        return;
    if (proof->proved || proof->exceptions.count > 0) {
        if (result->verdict != HZ_VACUOUS || proof->met)
            result->verdict = proof->proved ? HZ_PROVED : HZ_HOLDS;
        return;
    }
    double *pocket = hz_refute_by_boxes(&result->claim);
    if (pocket) {
        hz_shorten_counterexample(&result->claim, pocket);
        examine(result, pocket);
    }
}

static void conclude(hz_claim_result *result, const hz_check_request *request)
{
    hz_claim *claim = &result->claim;
    if (result->sampling.counterexample)
        examine(result, result->sampling.counterexample);
    else
        try_exactly(result, request);
    if (claim->statement->kind == HZ_STATEMENT_ERRATUM)
        result->as_stated = result->verdict == HZ_REFUTED;
    else
        result->as_stated =
            result->verdict == HZ_PROVED || (result->verdict == HZ_HOLDS && !request->must_prove);
}

/* The search uses every thread. A proof recurses deeply, so it stays on the caller's stack. */
hz_status hz_check_claim(hz_claim_result *result, const hz_check_request *request)
{
    try_to_refute(result, request);
    if (!result->claim.system.arena.failed)
        conclude(result, request);
    return hz_system_status(&result->claim.system);
}
