#include "analysis/crew.h"

#include "base/threads.h"

void hz_crew_tick(const hz_crew *crew, int *done, int total)
{
#pragma omp critical(hz_progress)
    if (++*done <= total && crew->progress)
        crew->progress((double)*done / total);
}

typedef struct {
    hz_team *team;
    int tasks;
    void (*work)(void *job, int task);
    void *job;
} shared_job;

static int claim_task(hz_team *team)
{
    int task = 0;
#pragma omp critical(hz_next_task)
    task = team->claim(team);
    return task;
}

static void work_for_team(void *context)
{
    const shared_job *shared = context;
    for (int task = 0; (task = claim_task(shared->team)) < shared->tasks;)
        shared->work(shared->job, task);
}

void hz_crew_share(const hz_crew *crew, int tasks, void (*work)(void *job, int task), void *job)
{
    if (!crew->team) {
        hz_run_tasks(crew->threads, tasks, work, job);
        return;
    }
    crew->team->begin(crew->team);
    hz_run_threads(tasks > 1 ? crew->threads : 1, work_for_team,
                   &(shared_job){crew->team, tasks, work, job});
}
