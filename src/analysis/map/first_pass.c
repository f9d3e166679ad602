#include "analysis/map/first_pass.h"

#include "analysis/map/checkpoint.h"
#include "analysis/map/packing.h"
#include "base/vector.h"

#include <stdlib.h>

typedef struct {
    hz_map *map;
    hz_regions *regions;
    int width, tasks, done;
    hz_task_result *task_results;
    bool *filled; /* by task, in this process */
    hz_checkpoint checkpoint;
} pass;

void hz_add_tally(hz_map *map, hz_tally tally)
{
#pragma omp critical(hz_tally)
    {
        map->completeness = hz_weaker(map->completeness, tally.completeness);
        map->searches += tally.searches;
    }
}

static int columns_of(const pass *work, int task)
{
    return hz_min(work->width, work->map->request.grid - task * work->width);
}

/* Its result is packed only for the checkpoint or for other processes. */
static void fill_afresh(pass *work, int task)
{
    hz_map *map = work->map;
    const int first = task * work->width, count = columns_of(work, task);
    const hz_tally tally = hz_fill_columns(map, work->regions, first, count);
    hz_add_tally(map, tally);
    work->filled[task] = true;
    if (!map->request.parallel.group && !work->checkpoint.path)
        return;
    work->task_results[task] =
        hz_pack_columns(map, work->regions, first, count, tally.completeness);
    if (!work->task_results[task].bytes)
        hz_arena_fail(&map->system.arena);
    else if (!map->system.arena.failed)
        hz_checkpoint_append(&work->checkpoint, task, work->task_results[task]);
}

static void fill_task(void *job, int task)
{
    pass *work = job;
    if (!work->task_results[task].bytes && !work->map->system.arena.failed)
        fill_afresh(work, task);
    hz_parallel_tick(&work->map->request.parallel, &work->done, work->tasks);
}

static hz_status collect(pass *work, hz_error *error)
{
    hz_map *map = work->map;
    hz_mpi_group *group = map->request.parallel.group;
    if (map->system.arena.failed ||
        (group && !group->exchange(group, work->tasks, work->task_results)))
        return hz_out_of_memory(error);
    for (int task = 0; task < work->tasks; task++)
        if (!work->filled[task] &&
            (!work->task_results[task].bytes ||
             !hz_unpack_columns(map, work->regions, task * work->width, columns_of(work, task),
                                work->task_results[task].bytes, &map->completeness)))
            return hz_fail(
                error, HZ_UNRESOLVED,
                "part of the map was lost on its way from another process or from the checkpoint");
    return HZ_OK;
}

hz_status hz_first_pass(hz_map *map, hz_regions *regions, int width, hz_error *error)
{
    const int tasks = (map->request.grid + width - 1) / width;
    pass work = {.map = map,
                 .regions = regions,
                 .width = width,
                 .tasks = tasks,
                 .task_results = HZ_NEW(&map->system.arena, hz_task_result, tasks),
                 .filled = HZ_NEW(&map->system.arena, bool, tasks)};
    if (!work.filled)
        return hz_out_of_memory(error);
    hz_status status =
        hz_checkpoint_open(&work.checkpoint, map, width, tasks, work.task_results, error);
    if (status == HZ_OK) {
        hz_parallel_share(&map->request.parallel, tasks, fill_task, &work);
        status = collect(&work, error);
    }
    for (int task = 0; task < tasks; task++)
        free(work.task_results[task].bytes);
    return hz_checkpoint_close(&work.checkpoint, status, error);
}
