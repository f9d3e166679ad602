#include "analysis/parallel.h"

#include "base/threads.h"

#include <assert.h>

void hz_parallel_tick(const hz_parallel *parallel, int *done, int total)
{
#pragma omp critical(hz_progress)
    if (++*done <= total && parallel->progress)
        parallel->progress((double)*done / total);
}

typedef struct {
    hz_mpi_group *group;
    int tasks;
    void (*work)(void *job, int task);
    void *job;
} shared_job;

static int claim_task(hz_mpi_group *group)
{
    int task = 0;
#pragma omp critical(hz_next_task)
    task = group->claim(group);
    return task;
}

static void work_for_group(void *context)
{
    const shared_job *shared = context;
    for (int task = 0; (task = claim_task(shared->group)) < shared->tasks;)
        shared->work(shared->job, task);
}

void hz_parallel_share(const hz_parallel *parallel, int tasks, void (*work)(void *job, int task),
                       void *job)
{
    assert(tasks >= 0);
    if (!parallel->group) {
        hz_run_tasks(parallel->threads, tasks, work, job);
        return;
    }
    parallel->group->begin(parallel->group);
    hz_run_threads(tasks > 1 ? parallel->threads : 1, work_for_group,
                   &(shared_job){parallel->group, tasks, work, job});
}
