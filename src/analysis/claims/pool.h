/* Threads that each take up a job of their own, and when none is left share the tasks of those in
 * hand. So neither a serial proof nor the end of a round of tasks leaves a thread idle. */
#ifndef HZ_ANALYSIS_POOL_H
#define HZ_ANALYSIS_POOL_H

#include "analysis/parallel.h"

typedef struct hz_pool hz_pool;

typedef struct {
    int count;
    void (*work)(void *context, int job, hz_pool *pool);
    /* Called for one job after another, as soon as it and all before it are done, and never from
     * two threads at once. After false, no job is started or announced. */
    bool (*announce)(void *context, int job);
    void *context;
} hz_jobs;

/* Several processes must keep in step, and so take one job at a time. */
void hz_pool_run(const hz_parallel *parallel, const hz_jobs *jobs);

/* From within a job: hz_parallel_share, and the exchange of hz_mpi_group if there is one. */
void hz_pool_share(hz_pool *pool, int tasks, void (*work)(void *context, int task), void *context);
bool hz_pool_exchange(const hz_pool *pool, int tasks, hz_task_result *task_results);

#endif
