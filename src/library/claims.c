#include "analysis/claims/check.h"
#include "lang/lexer.h"
#include "library/indexing.h"

#include <stdlib.h>

struct hz_claims {
    hz_arena arena;
    hz_claim_results results;
};

hz_status hz_claims_check(const hz_model *model, const char *name, int samples, int threads,
                          hz_claims **result, hz_error *error)
{
    const hz_check_request request = {.samples = samples, .parallel = {.threads = threads}};
    hz_claims *claims = *result = calloc(1, sizeof *claims);
    if (!claims)
        return hz_out_of_memory(error);
    hz_status status = hz_compile_claims(&claims->arena, model, name, &claims->results, error);
    if (status == HZ_OK && name && claims->results.count == 0)
        status =
            hz_fail(error, HZ_BAD_INPUT, "%s has no claim named %s", model->source->name, name);
    if (status == HZ_OK)
        status = hz_check_claims(claims->results, &request, NULL, NULL);
    if (status != HZ_OK) {
        hz_claims_free(claims);
        *result = NULL;
    }
    hz_release_thread_caches();
    return status;
}

void hz_claims_free(hz_claims *claims)
{
    if (claims) {
        hz_claim_results_free(claims->results);
        hz_arena_free(&claims->arena);
    }
    free(claims);
    hz_release_thread_caches();
}

int hz_claims_count(const hz_claims *claims)
{
    return claims->results.count;
}

static const hz_claim_result *entry(const hz_claims *claims, int index)
{
    return hz_is_index(index, claims->results.count) ? claims->results.items[index] : NULL;
}

const char *hz_claims_name(const hz_claims *claims, int index)
{
    const hz_claim_result *result = entry(claims, index);
    return result ? result->claim.statement->name : NULL;
}

hz_verdict hz_claims_verdict(const hz_claims *claims, int index)
{
    const hz_claim_result *result = entry(claims, index);
    return result ? result->verdict : HZ_UNDECIDED;
}

bool hz_claims_as_stated(const hz_claims *claims, int index)
{
    const hz_claim_result *result = entry(claims, index);
    return result && result->as_stated;
}

const char *hz_claims_reason(const hz_claims *claims, int index)
{
    const hz_claim_result *result = entry(claims, index);
    return result && result->verdict != HZ_REFUTED ? result->proof.reason : NULL;
}

const char *hz_claims_exception(const hz_claims *claims, int index, int k)
{
    const hz_claim_result *result = entry(claims, index);
    return result && result->verdict == HZ_HOLDS && hz_is_index(k, result->proof.exceptions.count)
               ? result->proof.exceptions.items[k]
               : NULL;
}

double hz_claims_counterexample(const hz_claims *claims, int index, const char *name)
{
    const hz_claim_result *result = entry(claims, index);
    if (!result || result->verdict != HZ_REFUTED || result->only_exactly)
        return NAN;
    HZ_SCRATCH(local, NULL);
    const char *spelled = name ? hz_canonical_name(&local, name) : NULL;
    HZ_EACH (const hz_bound, bound, result->claim.bounds)
        if (hz_same(bound->symbol->name, spelled))
            return hz_bound_value(&result->claim, bound, result->sampling.counterexample);
    return NAN;
}
