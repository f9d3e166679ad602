/* Some values are searched from many starts. Then each attractor is carried to the next value,
 * upward and downward, so that one is kept for as long as it attracts, however small its basin has
 * become. */
#include "analysis/attractors/orbit_diagram.h"

#include "base/threads.h"
#include "base/vector.h"

static const hz_attractor_effort ALONE = {.starts = 100, .steps = 300000, .patient = true},
                                 AMONG_MANY = {.starts = 3, .steps = 30000};

/* The values that are searched, at most. */
enum { SEARCHED = 24 };

/* In the progress, so many carries count as one value. There are two for each value. */
enum { CARRIES_PER_TICK = 4 };

typedef struct {
    hz_orbit_diagram *diagram;
    const hz_parallel *parallel;
    int stride; /* from one value that is searched to the next */
    int done;
} job;

static void tick(job *work)
{
    const int count = work->diagram->count;
    hz_parallel_tick(work->parallel, &work->done, count + 2 * count / CARRIES_PER_TICK);
}

/* Starts a run beside each attractor of another value. If that `counts`, it has a share. */
static void carry(const hz_system *system, const hz_attractors *from, hz_attractors *to,
                  bool counts)
{
    HZ_SCRATCH(local, to->arena);
    double *start = HZ_NEW(&local, double, system->inputs);
    HZ_EACH (const hz_attractor, attractor, from->list) {
        if (system->arena.failed || !attractor->point)
            continue;
        hz_copy(system->n, attractor->point, start);
        hz_nudge_start(to, start);
        const int k = hz_admit_start(to, start) ? hz_add_start(to, start) : -1;
        if (k >= 0 && counts) {
            to->list.items[k].starts++;
            to->starts++;
        }
    }
}

static bool is_carried(const hz_attractors *found)
{
    bool all = found->list.count > 0;
    HZ_EACH (const hz_attractor, attractor, found->list)
        all &= attractor->point && !attractor->neutral;
    return all;
}

/* One value is searched, and the next few take their starts from the one before. What has no
 * place, such as an escape, must be sought afresh. */
static void search_block(void *context, int block)
{
    job *work = context;
    hz_orbit_diagram *self = work->diagram;
    for (int k = block * work->stride; k < hz_min(self->count, (block + 1) * work->stride); k++) {
        hz_attractor_sample *sample = &self->samples[k];
        const bool carried = k % work->stride > 0 && is_carried(&sample[-1].found);
        if (carried) {
            const hz_attractor_effort no_starts = {.steps = AMONG_MANY.steps};
            sample->found =
                hz_find_attractors(&self->dynamics, &sample->p, no_starts, &sample->arena);
            carry(&self->system, &sample[-1].found, &sample->found, true);
        }
        if (!carried || sample->found.starts == 0)
            sample->found = hz_find_attractors(&self->dynamics, &sample->p,
                                               self->axis ? AMONG_MANY : ALONE, &sample->arena);
        tick(work);
    }
}

static void carry_up_and_down(job *work)
{
    hz_orbit_diagram *self = work->diagram;
    for (int step = 1; step < 2 * self->count - 1 && !self->system.arena.failed; step++) {
        const int way = step < self->count ? 1 : -1,
                  k = way > 0 ? step : 2 * self->count - 2 - step;
        carry(&self->system, &self->samples[k - way].found, &self->samples[k].found, false);
        if (step % CARRIES_PER_TICK == 0)
            tick(work);
    }
}

hz_status hz_orbit_diagram_compute(hz_orbit_diagram *self, const hz_model *model,
                                   const hz_axis *axis, int grid, const hz_parallel *parallel,
                                   hz_error *error)
{
    *self = (hz_orbit_diagram){.axis = axis};
    hz_status status = hz_require_attractors(model, error);
    if (status == HZ_OK)
        status = hz_system_make(&self->system, model, axis != NULL,
                                (const hz_symbol *[]){axis ? axis->parameter : NULL}, error);
    if (status == HZ_OK)
        status = hz_search_plan(&self->search, &self->system);
    if (status != HZ_OK)
        return status;
    const int count = axis ? grid : 1;
    self->dynamics = hz_dynamics_plan(&self->search);
    self->samples = HZ_NEW(&self->system.arena, hz_attractor_sample, count);
    self->count = self->samples ? count : 0;
    for (int k = 0; k < self->count; k++)
        self->samples[k] =
            (hz_attractor_sample){.p = axis ? hz_axis_value(axis, (k + 0.5) / grid) : 0,
                                  .arena = {.owner = &self->system.arena}};
    job work = {self, parallel, 1 + (self->count - 1) / SEARCHED, 0};
    hz_run_tasks(parallel->threads, (self->count + work.stride - 1) / work.stride, search_block,
                 &work);
    carry_up_and_down(&work);
    for (int k = 0; k < self->count; k++)
        hz_sort_attractors(&self->samples[k].found);
    return hz_system_status(&self->system);
}

void hz_orbit_diagram_close(hz_orbit_diagram *self)
{
    for (int k = 0; k < self->count; k++)
        hz_arena_free(&self->samples[k].arena);
    hz_search_free(&self->search);
    hz_system_close(&self->system);
}
