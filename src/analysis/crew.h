/* Who shares a long job, and whom to tell how far it has come. No result depends on any of it. */
#ifndef HZ_ANALYSIS_CREW_H
#define HZ_ANALYSIS_CREW_H

typedef struct {
    int threads;                       /* 0 for all cores */
    void (*progress)(double fraction); /* or NULL; never called from two threads at once */
} hz_crew;

int hz_crew_threads(const hz_crew *crew);

/* Counts one more of `total` tasks as done. */
void hz_crew_tick(const hz_crew *crew, int *done, int total);

#endif
