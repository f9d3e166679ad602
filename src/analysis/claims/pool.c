#include "analysis/claims/pool.h"

#include "base/threads.h"

#include <pthread.h>
#include <stddef.h>

/* The tasks of one call of hz_pool_share. */
typedef struct task_round {
    struct task_round *later;
    void (*work)(void *context, int task);
    void *context;
    int count, taken, done;
} task_round;

/* A job in hand. */
typedef struct running_job {
    struct running_job *later;
    int number;
} running_job;

/* The lock is held except while a job or a task is worked on. */
struct hz_pool {
    const hz_parallel *parallel;
    const hz_jobs *jobs;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    task_round *rounds;   /* with tasks to take, the oldest first */
    running_job *running; /* in order */
    int started, announced;
    bool stopped;
};

static void take_task(hz_pool *pool, task_round *round)
{
    const int task = round->taken++;
    for (task_round **link = &pool->rounds; round->taken == round->count && *link;
         link = &(*link)->later)
        if (*link == round) {
            *link = round->later;
            break;
        }
    pthread_mutex_unlock(&pool->lock);
    round->work(round->context, task);
    pthread_mutex_lock(&pool->lock);
    if (++round->done == round->count)
        pthread_cond_broadcast(&pool->changed);
}

static void help_or_wait(hz_pool *pool)
{
    if (pool->rounds)
        take_task(pool, pool->rounds);
    else
        pthread_cond_wait(&pool->changed, &pool->lock);
}

static void take_job(hz_pool *pool)
{
    running_job job = {NULL, pool->started++}, **link = &pool->running;
    while (*link)
        link = &(*link)->later;
    *link = &job;
    pthread_mutex_unlock(&pool->lock);
    pool->jobs->work(pool->jobs->context, job.number, pool);
    pthread_mutex_lock(&pool->lock);
    for (link = &pool->running; *link != &job;)
        link = &(*link)->later;
    *link = job.later;
    while (!pool->stopped &&
           pool->announced < (pool->running ? pool->running->number : pool->started))
        pool->stopped = !pool->jobs->announce(pool->jobs->context, pool->announced++);
    pthread_cond_broadcast(&pool->changed);
}

static void serve(void *context)
{
    hz_pool *pool = context;
    pthread_mutex_lock(&pool->lock);
    while (!pool->stopped && pool->started < pool->jobs->count)
        take_job(pool);
    while (pool->running)
        help_or_wait(pool);
    pthread_mutex_unlock(&pool->lock);
}

void hz_pool_run(const hz_parallel *parallel, const hz_jobs *jobs)
{
    hz_pool pool = {.parallel = parallel,
                    .jobs = jobs,
                    .lock = PTHREAD_MUTEX_INITIALIZER,
                    .changed = PTHREAD_COND_INITIALIZER};
    if (parallel->group)
        serve(&pool);
    else
        hz_run_threads(parallel->threads, serve, &pool);
    pthread_cond_destroy(&pool.changed);
    pthread_mutex_destroy(&pool.lock);
}

static void share_among_threads(hz_pool *pool, task_round *round)
{
    pthread_mutex_lock(&pool->lock);
    task_round **link = &pool->rounds;
    while (*link)
        link = &(*link)->later;
    *link = round;
    pthread_cond_broadcast(&pool->changed);
    while (round->taken < round->count)
        take_task(pool, round);
    while (round->done < round->count)
        help_or_wait(pool);
    pthread_mutex_unlock(&pool->lock);
}

void hz_pool_share(hz_pool *pool, int tasks, void (*work)(void *context, int task), void *context)
{
    if (pool->parallel->group)
        hz_parallel_share(pool->parallel, tasks, work, context);
    else if (tasks > 0)
        share_among_threads(pool, &(task_round){NULL, work, context, tasks, 0, 0});
}

bool hz_pool_exchange(const hz_pool *pool, int tasks, hz_task_result *task_results)
{
    hz_mpi_group *group = pool->parallel->group;
    return !group || group->exchange(group, tasks, task_results);
}
