/* Partial rank correlations of a formula with the parameters, over a Latin hypercube. */
#include "analysis/sensitivity/sensitivity.h"

#include "base/threads.h"
#include "base/vector.h"
#include "numeric/ranks.h"

/* By default; for a formula that needs a simulation; and the fewest for each parameter. */
enum { SAMPLES = 1000, COSTLY_SAMPLES = 200, SAMPLES_EACH = 4 };

/* The regression costs the samples times the square of this. */
enum { MAX_SAMPLED_PARAMETERS = 500 };

typedef struct {
    hz_sensitivity *result;
    const hz_parallel *parallel;
    int count;            /* of parameters */
    double *units;        /* by parameter, then by sample */
    hz_reading *readings; /* only their numbers last */
    int done;
} sample_job;

/* A bulk search that is not exhaustive may have missed what the formula needs. */
static void read_sample(void *context, int sample)
{
    sample_job *job = context;
    const hz_sensitivity *result = job->result;
    HZ_SCRATCH(local, &result->measure.claim.system.arena);
    double *values = HZ_COPY(&local, result->measure.values, job->count);
    if (!values)
        return;
    for (long k = 0; k < job->count; k++)
        values[k] *= 1 + result->spread * (2 * job->units[k * result->samples + sample] - 1);
    hz_reading reading = hz_measure_at(&result->measure, values, HZ_BULK, &local);
    if (reading.fault && (reading.unresolved || reading.set.completeness > HZ_EXHAUSTIVE))
        reading = hz_measure_at(&result->measure, values, HZ_THOROUGH, &local);
    job->readings[sample] = (hz_reading){.value = reading.value,
                                         .unresolved = reading.unresolved,
                                         .set.completeness = reading.set.completeness};
    hz_parallel_tick(job->parallel, &job->done, result->samples);
}

/* The ranks of each parameter and then of the formula, over the n samples where it has a value. */
static double *ranks_of(hz_arena *arena, const sample_job *job, int n)
{
    const int samples = job->result->samples;
    double *ranks = HZ_NEW(arena, double, (job->count + 1L) * n);
    hz_interval *column = HZ_NEW(arena, hz_interval, n);
    for (long k = 0; !arena->failed && k <= job->count; k++) {
        for (int i = 0, kept = 0; i < samples; i++)
            if (!hz_is_empty(job->readings[i].value))
                column[kept++] =
                    k < job->count ? hz_point(job->units[k * samples + i]) : job->readings[i].value;
        hz_rank(arena, n, column, &ranks[k * n]);
    }
    return arena->failed ? NULL : ranks;
}

/* Returns why there are none, or NULL. */
static const char *correlate(hz_arena *arena, const sample_job *job)
{
    hz_sensitivity *result = job->result;
    const int n = result->samples - result->undefined - result->unresolved,
              freedom = n - job->count - 1;
    if (freedom < 1)
        return "There are no rank correlations: too few samples have a value.";
    double *ranks = ranks_of(arena, job, n), *correlations = HZ_NEW(arena, double, job->count);
    if (arena->failed)
        return NULL;
    if (hz_largest(n, &ranks[(long)job->count * n]) == 0.5 * (n - 1)) /* all are tied */
        return "There are no rank correlations: the formula is the same at every sample.";
    if (!hz_partial_correlations(arena, n, job->count, ranks, correlations))
        return "There are no rank correlations: the samples do not tell the parameters apart.";
    HZ_EACH (hz_influence, own, result->influences)
        if (own->varying >= 0) {
            own->prcc = correlations[own->varying];
            own->p_value = hz_correlation_p_value(own->prcc, freedom);
        }
    return NULL;
}

static void tally(const sample_job *job)
{
    hz_sensitivity *result = job->result;
    hz_arena *arena = &result->measure.claim.system.arena;
    for (const hz_reading *own = job->readings; own < job->readings + result->samples; own++) {
        result->unresolved += own->unresolved;
        result->undefined += hz_is_empty(own->value) && !own->unresolved;
        if (!own->unresolved)
            result->completeness = hz_weaker(result->completeness, own->set.completeness);
    }
    if (result->unresolved > 0)
        HZ_APPEND(arena, result->gaps,
                  hz_format(arena, "%d samples, at which the numerics found no value",
                            result->unresolved));
}

/* A share such as 0.9 may have no meaning at 1.08. */
static void note_ranges(hz_sensitivity *result)
{
    hz_arena *arena = &result->measure.claim.system.arena;
    hz_text names = {.arena = arena};
    HZ_EACH (const hz_influence, own, result->influences) {
        const hz_symbol *p = own->parameter;
        const double reach = result->spread * fabs(p->number);
        if (p->number - reach < p->low || p->number + reach > p->high)
            hz_text_add(&names, "%s%s", names.length ? ", " : "", p->name);
    }
    if (names.length > 0)
        HZ_APPEND(arena, result->notes,
                  hz_format(arena, "The samples go beyond the declared range of %s.", names.chars));
}

hz_status hz_add_rank_correlations(hz_sensitivity *result, double spread, int samples,
                                   const hz_parallel *parallel)
{
    hz_system *system = &result->measure.claim.system;
    const int count = hz_parameter_count(system);
    if (count == 0 || count > MAX_SAMPLED_PARAMETERS)
        return hz_fail(system->log.error, HZ_BAD_INPUT,
                       "--spread: %d parameters are not zero, and the limits are 1 and %d", count,
                       MAX_SAMPLED_PARAMETERS);
    if (samples > 0 && samples < count + 2)
        return hz_fail(system->log.error, HZ_BAD_INPUT,
                       "--samples %d: %d parameters need at least %d, and many more to tell much",
                       samples, count, count + 2);
    result->spread = spread;
    result->samples = samples > 0
                          ? samples
                          : hz_max(hz_is_costly(&result->measure.claim) ? COSTLY_SAMPLES : SAMPLES,
                                   SAMPLES_EACH * count);
    HZ_SCRATCH(local, &system->arena);
    sample_job job = {.result = result,
                      .parallel = parallel,
                      .count = count,
                      .units = HZ_NEW(&local, double, (long)count * result->samples),
                      .readings = HZ_NEW(&local, hz_reading, result->samples)};
    uint64_t seed = 1;
    if (local.failed)
        return hz_system_status(system);
    for (long k = 0; k < count; k++)
        hz_stratified_sample(result->samples, &seed, &job.units[k * result->samples]);
    hz_run_tasks(parallel->threads, result->samples, read_sample, &job);
    tally(&job);
    const char *lack = correlate(&local, &job);
    if (lack)
        HZ_APPEND(&system->arena, result->notes, lack);
    note_ranges(result);
    return hz_system_status(system);
}
