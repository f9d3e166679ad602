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

/* Reads the task results that the file holds, or starts it. Sets *descriptor for appending. */
hz_status hz_checkpoint_open(const hz_map *map, int width, int tasks, hz_task_result *task_results,
                             int *descriptor, hz_error *error);

/* False if the line could not be written whole. */
bool hz_checkpoint_append(int descriptor, int task, hz_task_result task_result);

#endif
