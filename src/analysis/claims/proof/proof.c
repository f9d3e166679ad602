/* The claim is first tried as it stands, by cases. Failing that, lemmas settle what they can of it,
 * and the rest is tried by cases again. */
#include "analysis/claims/proof/proof.h"

#include "analysis/exact/symbolic.h"

/* The first kind of term in the formula that only a lemma can settle; or HZ_TERM_EXISTS. */
static hz_term_kind global_term(hz_claim *claim, hz_expr expr)
{
    for (int k = 0; k < claim->terms.count; k++)
        if (claim->terms.items[k].kind >= HZ_TERM_INVARIANT && hz_mentions_term(claim, expr, k))
            return claim->terms.items[k].kind;
    return HZ_TERM_EXISTS;
}

static hz_proof joined(hz_arena *arena, const hz_reduction *lemmas, hz_proof rest)
{
    hz_text how = {.arena = arena};
    hz_strings steps = lemmas->steps;
    for (int k = 0; k < lemmas->methods.count; k++)
        hz_text_add(&how, "%s%s", k ? "; " : "by ", lemmas->methods.items[k]);
    hz_text_add(&how, "%s%s", rest.reason && how.length ? "; then " : "",
                rest.reason  ? rest.reason
                : how.length ? ""
                             : "by the hypothesis");
    HZ_EACH (const char *const, step, rest.steps)
        HZ_APPEND(arena, steps, *step);
    return (hz_proof){.proved = rest.proved,
                      .reason = hz_text_string(&how),
                      .steps = steps,
                      .lemma_steps = lemmas->steps.count,
                      .exceptions = rest.exceptions};
}

static bool succeeds(const hz_proof *proof)
{
    return proof->proved || proof->exceptions.count > 0;
}

/* `left` is the global_term of what the lemmas left. Either reason may be NULL. */
static const char *why_not(hz_arena *arena, hz_term_kind left, const char *by_cases,
                           const char *by_lemmas)
{
    if (left >= HZ_TERM_LIMINF)
        return "liminf, limsup and mean are only simulated";
    if (by_lemmas && by_cases && left == HZ_TERM_EXISTS)
        return hz_format(arena, "%s; and %s", by_cases, by_lemmas);
    if (by_lemmas)
        return by_lemmas;
    return by_cases ? by_cases : "the algebra reached its limit";
}

static hz_proof prove_with_lemmas(hz_claim *claim, hz_proof plain, bool verbose)
{
    hz_arena *arena = &claim->system.arena;
    const hz_reduction lemmas = hz_reduce_claim(claim, verbose);
    const hz_term_kind left = global_term(claim, lemmas.conclusion);
    hz_proof rest = {.proved = lemmas.conclusion == HZ_ONE};
    if (!rest.proved && left == HZ_TERM_EXISTS &&
        (lemmas.conclusion != claim->conclusion || !plain.reason))
        rest = hz_prove_by_cases(claim, &lemmas, verbose);
    if (rest.proved || (succeeds(&rest) && !succeeds(&plain)))
        return joined(arena, &lemmas, rest);
    if (!succeeds(&plain))
        plain.reason =
            why_not(arena, left, rest.reason ? rest.reason : plain.reason, lemmas.obstacle);
    return plain;
}

/* The lemmas on the long run are theorems about ODEs, and characteristic roots have no algebra. */
static const char *obstacle_of_kind(hz_claim *claim)
{
    const hz_methods *methods = hz_methods_of(claim->system.model);
    HZ_EACH (const hz_term, term, claim->terms)
        if (term->kind >= HZ_TERM_INVARIANT
                ? !methods->theorems
                : term->kind != HZ_TERM_EXISTS && term->kind <= HZ_TERM_HOPF && !methods->hurwitz)
            return hz_format(&claim->system.arena, "with %s, %s",
                             hz_feature_of(claim->system.model),
                             term->kind >= HZ_TERM_INVARIANT ? "the long run is only simulated"
                                                             : "stability is only computed");
    return NULL;
}

hz_proof hz_prove(hz_claim *claim, bool verbose)
{
    const int terms = claim->terms.count;
    const char *hindrance =
        hz_exact_obstacle(&claim->system, terms > 0 ? &claim->search.pieces : NULL);
    hindrance = hindrance ? hindrance : obstacle_of_kind(claim);
    if (hindrance)
        return (hz_proof){.reason = hindrance};
    const bool global = global_term(claim, claim->hypothesis) != HZ_TERM_EXISTS ||
                        global_term(claim, claim->conclusion) != HZ_TERM_EXISTS;
    const hz_proof plain = global ? (hz_proof){0} : hz_prove_by_cases(claim, NULL, verbose);
    const hz_proof proof =
        plain.proved || plain.refutes ? plain : prove_with_lemmas(claim, plain, verbose);
    claim->terms.count = terms;
    return proof;
}
