#include "analysis/claims/check.h"

const char *hz_verdict_name(hz_verdict verdict)
{
    static const char *const NAMES[] = {[HZ_PROVED] = "proved",
                                        [HZ_HOLDS] = "holds",
                                        [HZ_REFUTED] = "refuted",
                                        [HZ_VACUOUS] = "vacuous",
                                        [HZ_UNDECIDED] = "undecided"};
    return NAMES[verdict];
}

hz_status hz_add_rulings(hz_arena *arena, const hz_model *model, const char *only,
                         hz_rulings *rulings, hz_error *error)
{
    HZ_EACH (const hz_statement, statement, model->statements) {
        if ((statement->kind != HZ_STATEMENT_CLAIM && statement->kind != HZ_STATEMENT_ERRATUM) ||
            (only && !hz_same(only, statement->name)))
            continue;
        hz_ruling *ruling = HZ_NEW(arena, hz_ruling, 1);
        if (!HZ_PUSH(arena, *rulings, ruling))
            return hz_out_of_memory(error);
        hz_claim_compile(&ruling->claim, model, statement, error);
    }
    return error->status;
}

void hz_rulings_free(hz_rulings rulings)
{
    for (int i = 0; i < rulings.count; i++)
        hz_claim_free(&rulings.items[i]->claim);
}

/* A few points too close to call are expected beside any boundary. A run that did not settle is
 * never just that. */
static hz_verdict verdict_of(const hz_claim *claim, hz_bag bag)
{
    if (bag.counterexample)
        return HZ_REFUTED;
    if (bag.unconfirmed > 0 || bag.close > (claim->long_run ? 0 : bag.samples / 10))
        return HZ_UNDECIDED;
    return bag.samples > 0 ? HZ_HOLDS : HZ_VACUOUS;
}

static void examine(hz_ruling *ruling, double *values)
{
    hz_claim *claim = &ruling->claim;
    ruling->witness = hz_try_claim(claim, values, HZ_PERSIST, &claim->system.arena);
    if (ruling->witness.outcome != HZ_FAILED)
        return;
    ruling->verdict = HZ_REFUTED;
    ruling->bag.counterexample = values;
    HZ_EACH (hz_equilibrium, equilibrium, ruling->witness.evidence.set.list)
        hz_search_describe(&claim->search, &claim->system.arena, equilibrium);
}

static void try_to_refute(hz_ruling *ruling, const hz_check_request *request)
{
    hz_claim *claim = &ruling->claim;
    const int samples = request->samples > 0                      ? request->samples
                        : claim->long_run || claim->search.frozen ? 200
                                                                  : 10000;
    ruling->bag = hz_hunt(claim, samples, &request->crew, &claim->system.arena);
    ruling->verdict = verdict_of(claim, ruling->bag);
}

/* What no sample has refuted goes to the algebra, and what that leaves open to the boxes. */
static void try_exactly(hz_ruling *ruling, const hz_check_request *request)
{
    const hz_proof *proof = &ruling->proof;
    ruling->proof = hz_prove(&ruling->claim, request->verbose);
    if (proof->suspect)
        examine(ruling, proof->suspect);
    if (proof->refutes && ruling->verdict != HZ_REFUTED) { /* by less than doubles can show */
        ruling->verdict = HZ_REFUTED;
        ruling->bag.counterexample = proof->suspect;
        ruling->only_exactly = true;
    }
    if (ruling->verdict == HZ_REFUTED)
        return;
    if (proof->proved || proof->exceptions.count > 0) {
        if (ruling->verdict != HZ_VACUOUS || proof->met)
            ruling->verdict = proof->proved ? HZ_PROVED : HZ_HOLDS;
        return;
    }
    double *pocket = hz_refute_by_boxes(&ruling->claim);
    if (pocket) {
        hz_shorten_counterexample(&ruling->claim, pocket);
        examine(ruling, pocket);
    }
}

static void conclude(hz_ruling *ruling, const hz_check_request *request)
{
    hz_claim *claim = &ruling->claim;
    if (ruling->bag.counterexample)
        examine(ruling, ruling->bag.counterexample);
    else
        try_exactly(ruling, request);
    if (claim->statement->kind == HZ_STATEMENT_ERRATUM)
        ruling->as_stated = ruling->verdict == HZ_REFUTED;
    else
        ruling->as_stated =
            ruling->verdict == HZ_PROVED || (ruling->verdict == HZ_HOLDS && !request->must_prove);
}

/* The search keeps every thread busy. A proof recurses deeply, so it stays on the caller's stack.
 */
hz_status hz_rule(hz_ruling *ruling, const hz_check_request *request)
{
    try_to_refute(ruling, request);
    if (!ruling->claim.system.arena.failed)
        conclude(ruling, request);
    return hz_system_status(&ruling->claim.system);
}
