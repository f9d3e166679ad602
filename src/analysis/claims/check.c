#include "analysis/claims/check.h"

/* The default size of the sample; where each point needs a simulation; and for a claim that is
 * proved, where it is only an audit of the prover. */
enum { SAMPLES = 10000, COSTLY_SAMPLES = 200, AUDIT_SAMPLES = 200, COSTLY_AUDIT_SAMPLES = 24 };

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

static int sample_size(const hz_claim_result *result, const hz_check_request *request, bool audit)
{
    if (request->samples > 0)
        return request->samples;
    if (hz_is_costly(&result->claim))
        return audit ? COSTLY_AUDIT_SAMPLES : COSTLY_SAMPLES;
    return audit ? AUDIT_SAMPLES : SAMPLES;
}

static void take_sample(hz_claim_result *result, int samples, hz_pool *pool)
{
    result->sampling = hz_falsify(&result->claim, samples, pool, &result->claim.system.arena);
    result->verdict = verdict_of(&result->claim, result->sampling);
}

/* The proof comes first if it could shorten the sample or its runs, unless the claim is plainly
 * false, and no runs are needed to see that. An audit that never meets the hypothesis cannot tell
 * whether the claim is vacuous. */
static void sample_and_prove(hz_claim_result *result, const hz_check_request *request,
                             hz_pool *pool)
{
    hz_claim *claim = &result->claim;
    const bool proof_first = (request->samples == 0 || claim->long_run) &&
                             (!claim->search.methods || claim->search.methods->algebraic) &&
                             (claim->long_run || !hz_fails_at_once(claim));
    if (proof_first)
        result->proof = hz_prove(claim, request->verbose);
    claim->dynamics.hasty = result->proof.proved;
    if (result->proof.proved) {
        take_sample(result, sample_size(result, request, true), pool);
        if (result->sampling.samples > 0)
            return;
    }
    result->verdict = HZ_UNDECIDED;
    if (request->only_proof && !result->proof.proved)
        return;
    hz_search_once_for_all(claim);
    take_sample(result, sample_size(result, request, false), pool);
    if (result->sampling.counterexample)
        result->proof = (hz_proof){0};
    else if (!proof_first && !claim->system.arena.failed)
        result->proof = hz_prove(claim, request->verbose);
}

/* A hypothesis on E.x is read as one on each equilibrium of that name. If no point surely met it,
 * it may have been meant for only one of them. */
static bool is_ambiguous(hz_claim_result *result)
{
    hz_claim *claim = &result->claim;
    bool found = false;
    for (int k = 0; k < claim->terms.count; k++)
        found |= claim->terms.items[k].kind == HZ_TERM_COORDINATE &&
                 hz_mentions_term(claim, claim->hypothesis, k);
    return found && result->sampling.samples == 0;
}

/* What no sample has refuted rests on the algebra, and what that leaves open goes to the boxes. */
static void weigh_proof(hz_claim_result *result)
{
    const hz_proof *proof = &result->proof;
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
        if (!proof->met && result->verdict != HZ_VACUOUS && is_ambiguous(result))
            result->proof = (hz_proof){.reason = "the hypothesis must hold at every equilibrium of "
                                                 "its name, and at no point was that clear"};
        else if (proof->met || result->verdict != HZ_VACUOUS)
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
        weigh_proof(result);
    if (claim->statement->kind == HZ_STATEMENT_ERRATUM)
        result->as_stated = result->verdict == HZ_REFUTED;
    else
        result->as_stated =
            result->verdict == HZ_PROVED || (result->verdict == HZ_HOLDS && !request->must_prove);
}

typedef struct {
    hz_claim_results results;
    const hz_check_request *request;
    bool (*announce)(void *context, int index);
    void *context;
    hz_status status;
} checker;

static void check_one(void *context, int index, hz_pool *pool)
{
    const checker *run = context;
    hz_claim_result *result = run->results.items[index];
    sample_and_prove(result, run->request, pool);
    if (!result->claim.system.arena.failed)
        conclude(result, run->request);
}

/* The claims share one hz_error, so the status is taken only here. */
static bool pass_on(void *context, int index)
{
    checker *run = context;
    run->status = hz_system_status(&run->results.items[index]->claim.system);
    return run->status == HZ_OK && (!run->announce || run->announce(run->context, index));
}

hz_status hz_check_claims(hz_claim_results results, const hz_check_request *request,
                          bool (*announce)(void *context, int index), void *context)
{
    checker run = {results, request, announce, context, HZ_OK};
    hz_pool_run(&request->parallel, &(hz_jobs){results.count, check_one, pass_on, &run});
    return run.status;
}
