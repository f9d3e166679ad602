#include "analysis/map/first_pass.h"

#include "analysis/map/checkpoint.h"
#include "analysis/map/packing.h"
#include "base/vector.h"

#include <stdlib.h>
#include <unistd.h>

typedef struct {
    hz_map *map;
    hz_regions *regions;
    int width, tasks, done;
    hz_task_result *task_results;
    bool *filled;   /* by task, in this process */
    int checkpoint; /* its descriptor, or -1 */
    bool write_failed;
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

static void fill_task(void *job, int task)
{
    pass *work = job;
    const hz_parallel *parallel = &work->map->request.parallel;
    if (!work->task_results[task].bytes && !work->map->system.arena.failed) {
        const hz_tally tally =
            hz_fill_columns(work->map, work->regions, task * work->width, columns_of(work, task));
        hz_add_tally(work->map, tally);
        work->filled[task] = true;
        if (parallel->group || work->checkpoint >= 0) {
            work->task_results[task] = hz_pack_columns(work->map, work->regions, task * work->width,
                                                       columns_of(work, task), tally.completeness);
            if (!work->task_results[task].bytes)
                hz_arena_fail(&work->map->system.arena);
        }
        if (work->checkpoint >= 0 && !work->map->system.arena.failed &&
            work->task_results[task].bytes &&
            !hz_checkpoint_append(work->checkpoint, task, work->task_results[task])) {
#pragma omp atomic write
            work->write_failed = true;
        }
    }
    hz_parallel_tick(parallel, &work->done, work->tasks);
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
    return work->write_failed ? hz_fail(error, HZ_IO_FAILED, "cannot write the checkpoint %s",
                                        map->request.checkpoint)
                              : HZ_OK;
}

hz_status hz_first_pass(hz_map *map, hz_regions *regions, int width, hz_error *error)
{
    const int tasks = (map->request.grid + width - 1) / width;
    pass work = {map,
                 regions,
                 width,
                 tasks,
                 0,
                 HZ_NEW(&map->system.arena, hz_task_result, tasks),
                 HZ_NEW(&map->system.arena, bool, tasks),
                 -1,
                 false};
    if (!work.filled)
        return hz_out_of_memory(error);
    hz_status status =
        map->request.checkpoint
            ? hz_checkpoint_open(map, width, tasks, work.task_results, &work.checkpoint, error)
            : HZ_OK;
    if (status == HZ_OK) {
        hz_parallel_share(&map->request.parallel, tasks, fill_task, &work);
        status = collect(&work, error);
    }
    for (int task = 0; task < tasks; task++)
        free(work.task_results[task].bytes);
    if (work.checkpoint >= 0)
        close(work.checkpoint);
    return status;
}
