#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for pthread_getattr_np */
#include "base/threads.h"

#include <flint/flint.h>
#include <pthread.h>
#include <stdbool.h>

#ifdef _OPENMP
#include <omp.h>
#endif

/* Our own frames are small, but the libraries' are not. OpenBLAS takes 60 kB of each thread's stack
 * for its own data and more again for one eigenproblem, while musl gives a thread 128 kB. */
enum { AMPLE_STACK = 2 << 20 };

typedef struct {
    void (*body)(void *job);
    void *job;
} closure;

int hz_thread_count(int threads)
{
#ifdef _OPENMP
    return threads > 0 ? threads : omp_get_max_threads();
#else
    (void)threads;
    return 1;
#endif
}

/* False also where the size cannot be asked. */
static bool has_ample_stack(void)
{
    size_t size = 0;
#ifdef __linux__
    pthread_attr_t attributes;
    if (pthread_getattr_np(pthread_self(), &attributes) == 0) {
        pthread_attr_getstacksize(&attributes, &size);
        pthread_attr_destroy(&attributes);
    }
#endif
    return size >= AMPLE_STACK;
}

static void *enter(void *argument)
{
    const closure *call = argument;
    call->body(call->job);
    flint_cleanup(); /* its caches would end with the thread, unfreed */
    return NULL;
}

/* If no such thread can be had, the others take its share. */
static void run_on_ample_stack(closure *call)
{
    pthread_attr_t attributes;
    pthread_t thread;
    if (pthread_attr_init(&attributes) != 0)
        return;
    if (pthread_attr_setstacksize(&attributes, AMPLE_STACK) == 0 &&
        pthread_create(&thread, &attributes, enter, call) == 0)
        pthread_join(thread, NULL);
    pthread_attr_destroy(&attributes);
}

void hz_run_threads(int threads, void (*body)(void *job), void *job)
{
    const pthread_t caller = pthread_self();
    closure call = {body, job};
#pragma omp parallel num_threads(hz_thread_count(threads))
    if (pthread_equal(caller, pthread_self()) || has_ample_stack())
        body(job);
    else
        run_on_ample_stack(&call);
}

typedef struct {
    void (*work)(void *job, int task);
    void *job;
    int count, next;
} task_queue;

static void drain(void *context)
{
    task_queue *queue = context;
    for (int task = 0;
         (task = __atomic_fetch_add(&queue->next, 1, __ATOMIC_RELAXED)) < queue->count;)
        queue->work(queue->job, task);
}

void hz_run_tasks(int threads, int count, void (*work)(void *job, int task), void *job)
{
    hz_run_threads(count > 1 ? threads : 1, drain, &(task_queue){work, job, count, 0});
}
