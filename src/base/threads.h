/* Work shared among OpenMP threads. A count of 0 threads means all cores. */
#ifndef HZ_BASE_THREADS_H
#define HZ_BASE_THREADS_H

int hz_thread_count(int threads);

/* Each thread calls `body` once, on a stack that is large enough for LAPACK and FLINT. */
void hz_run_threads(int threads, void (*body)(void *job), void *job);

/* Hands tasks 0 to count - 1, one at a time, to whichever thread is free. */
void hz_run_tasks(int threads, int count, void (*work)(void *job, int task), void *job);

#endif
