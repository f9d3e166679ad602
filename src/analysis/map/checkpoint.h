/* A file to which a map's tasks are appended as they finish, so that a run can be resumed.
 *
 *     hurwitz checkpoint 1 JOB
 *     TASK CHECKSUM COLUMNS
 *
 * JOB is a hash of the model and of the request. A line cut short fails its checksum, and its task
 * is simply done again. In a map of attractors the width is 0, and a task is one cell. */
#ifndef HZ_ANALYSIS_CHECKPOINT_H
#define HZ_ANALYSIS_CHECKPOINT_H

#include "analysis/map/map.h"

/* The columns in a task of the map's checkpoint, if that exists and is of this job; or else
 * `preferred`. Another release may have chosen another width. */
int hz_checkpoint_width(const hz_map *map, int preferred);

typedef struct {
    const char *path; /* NULL for none, and then nothing is read or written */
    int descriptor;   /* or -1 */
    bool write_failed;
} hz_checkpoint;

/* Reads the task results that the map's file holds, or starts it. Close it whatever the status. */
hz_status hz_checkpoint_open(hz_checkpoint *self, const hz_map *map, int width, int tasks,
                             hz_task_result *task_results, hz_error *error);

/* Safe from many threads. */
void hz_checkpoint_append(hz_checkpoint *self, int task, hz_task_result task_result);

/* Returns `status`; or, if that is HZ_OK, whether every line was written whole. */
hz_status hz_checkpoint_close(hz_checkpoint *self, hz_status status, hz_error *error);

#endif
