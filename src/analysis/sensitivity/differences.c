/* With f_j the formula at p exp(j h), the derivative by ln p is
 *
 *     (8 (f_1 - f_-1) - (f_2 - f_-2)) / 12 h.
 *
 * Its error is taken as the readings' own, plus what it differs from (f_1 - f_-1) / 2 h, plus the
 * fourth difference over 4 h. At a kink the first two may vanish, and the last is half the jump in
 * slope. */
#include "analysis/sensitivity/derivatives.h"

#include "base/threads.h"
#include "base/vector.h"

/* It balances the errors of an orbit's extremes, 1e-6 / h, against those of a sharp bend. */
static const double STEP = 2e-3;

enum { READINGS = 4 };
static const int OFFSETS[READINGS] = {-2, -1, 1, 2};

typedef struct {
    const hz_measure *measure;
    const hz_parallel *parallel;
    hz_interval *values; /* by parameter, then by offset */
    int tasks, done;
} difference_job;

static void read_beside(void *context, int task)
{
    difference_job *job = context;
    const hz_system *system = &job->measure->claim.system;
    HZ_SCRATCH(local, &system->arena);
    double *values = HZ_COPY(&local, job->measure->values, hz_parameter_count(system));
    if (!values)
        return;
    values[task / READINGS] *= exp(OFFSETS[task % READINGS] * STEP);
    job->values[task] = hz_measure_at(job->measure, values, HZ_THOROUGH, &local).value;
    hz_parallel_tick(job->parallel, &job->done, job->tasks);
}

static hz_interval estimate(const hz_interval *beside, hz_interval centre)
{
    const double near = hz_middle(beside[2]) - hz_middle(beside[1]);
    const double far = hz_middle(beside[3]) - hz_middle(beside[0]);
    const double slope = (8 * near - far) / (12 * STEP);
    const double fourth = hz_middle(beside[0]) + hz_middle(beside[3]) + 6 * hz_middle(centre) -
                          4 * (hz_middle(beside[1]) + hz_middle(beside[2]));
    const double widths =
        8 * (hz_width(beside[1]) + hz_width(beside[2])) + hz_width(beside[0]) + hz_width(beside[3]);
    const double error =
        widths / (24 * STEP) + fabs(slope - near / (2 * STEP)) + fabs(fourth) / (4 * STEP);
    return isfinite(error) ? hz_around(slope, error) : HZ_ENTIRE;
}

void hz_difference_derivatives(const hz_measure *measure, const hz_reading *reading,
                               const hz_parallel *parallel, hz_interval *slopes)
{
    const int count = hz_parameter_count(&measure->claim.system);
    HZ_SCRATCH(local, &measure->claim.system.arena);
    difference_job job = {measure, parallel, HZ_NEW(&local, hz_interval, (long)READINGS * count),
                          READINGS * count, 0};
    if (local.failed)
        return;
    hz_run_tasks(parallel->threads, job.tasks, read_beside, &job);
    for (long k = 0; k < count; k++)
        slopes[k] = estimate(&job.values[READINGS * k], reading->value);
}
