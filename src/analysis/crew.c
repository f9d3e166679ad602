#include "analysis/crew.h"

#ifdef _OPENMP
#include <omp.h>
#endif

int hz_crew_threads(const hz_crew *crew)
{
#ifdef _OPENMP
    return crew->threads > 0 ? crew->threads : omp_get_max_threads();
#else
    (void)crew;
    return 1;
#endif
}

void hz_crew_tick(const hz_crew *crew, int *done, int total)
{
#pragma omp critical(hz_progress)
    if (++*done <= total && crew->progress)
        crew->progress((double)*done / total);
}

static int next_task(const hz_crew *crew, int *counter)
{
    int task = 0;
#pragma omp critical(hz_next_task)
    task = crew->team ? crew->team->claim(crew->team) : (*counter)++;
    return task;
}

void hz_crew_share(const hz_crew *crew, int tasks, void (*work)(void *job, int task), void *job)
{
    int counter = 0;
    if (crew->team)
        crew->team->begin(crew->team);
#pragma omp parallel num_threads(hz_crew_threads(crew)) if (tasks > 1)
    for (int task = next_task(crew, &counter); task < tasks; task = next_task(crew, &counter))
        work(job, task);
}
