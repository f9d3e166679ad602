/* Who shares a long job, and whom to tell how far it has come. No result depends on any of it. */
#ifndef HZ_ANALYSIS_CREW_H
#define HZ_ANALYSIS_CREW_H

#include <stdbool.h>

/* The result of one task as bytes, from malloc; NULL until it is done. */
typedef struct {
    char *bytes;
    long size;
} hz_parcel;

/* Several processes that run the same job. Every one makes the same calls to `begin` and
 * `exchange`, until one fails: that one makes no more, and its caller ends the job. */
typedef struct hz_team {
    int rank;
    void (*begin)(struct hz_team *self);
    int (*claim)(struct hz_team *self); /* 0, 1, 2, ..., each given to one process */
    /* Gives every process every parcel that any has. False if memory ran out anywhere. */
    bool (*exchange)(struct hz_team *self, int count, hz_parcel *parcels);
} hz_team;

typedef struct {
    int threads;                       /* 0 for all cores */
    void (*progress)(double fraction); /* or NULL; never called from two threads at once */
    hz_team *team;                     /* or NULL */
} hz_crew;

/* Counts one more of `total` tasks as done. */
void hz_crew_tick(const hz_crew *crew, int *done, int total);

/* Hands out the tasks, one at a time, to whichever thread of whichever process is free. */
void hz_crew_share(const hz_crew *crew, int tasks, void (*work)(void *job, int task), void *job);

#endif
