/* Who shares a long job, and whom to tell how far it has come. No result depends on any of it. */
#ifndef HZ_ANALYSIS_PARALLEL_H
#define HZ_ANALYSIS_PARALLEL_H

#include <stdbool.h>

/* The result of one task as bytes, from malloc; NULL until it is done. */
typedef struct {
    char *bytes;
    long size;
} hz_task_result;

/* Several processes that run the same job. Every one makes the same calls to `begin` and
 * `exchange`, until one fails: that one makes no more, and its caller ends the job. */
typedef struct hz_mpi_group {
    int rank;
    void (*begin)(struct hz_mpi_group *self);
    int (*claim)(struct hz_mpi_group *self); /* 0, 1, 2, ..., each given to one process */
    /* Gives every process every task result that any has. False if memory ran out anywhere. */
    bool (*exchange)(struct hz_mpi_group *self, int count, hz_task_result *task_results);
} hz_mpi_group;

typedef struct {
    int threads;                       /* 0 for all cores */
    void (*progress)(double fraction); /* or NULL; never called from two threads at once */
    hz_mpi_group *group;               /* or NULL */
} hz_parallel;

/* Counts one more of `total` tasks as done. */
void hz_parallel_tick(const hz_parallel *parallel, int *done, int total);

/* Hands out the tasks, one at a time, to whichever thread of whichever process is free. */
void hz_parallel_share(const hz_parallel *parallel, int tasks, void (*work)(void *job, int task),
                       void *job);

#endif
