#include "analysis/map/checkpoint.h"

#include "lang/print.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *header_of(hz_arena *arena, const hz_map *map, int width)
{
    hz_text job = {.arena = arena};
    HZ_EACH (const hz_statement, statement, map->system.model->statements)
        if (statement->kind >= HZ_STATEMENT_PARAM && statement->kind <= HZ_STATEMENT_EQUILIBRIUM)
            hz_text_add(&job, "%s\n", hz_statement_text(arena, statement));
    for (const hz_axis *axis = map->request.axes; axis < map->request.axes + 2; axis++)
        hz_text_add(&job, "%s %a %a %d\n", axis->parameter->name, axis->low, axis->high, axis->log);
    hz_text_add(&job, "%d %d", map->request.grid, width);
    return hz_format(arena, "hurwitz checkpoint 1 %016" PRIx64 "\n",
                     hz_hash_text(hz_text_string(&job)));
}

int hz_checkpoint_width(const hz_map *map, int preferred)
{
    static const int WIDTHS[] = {1, 16, 64};
    FILE *file = map->request.checkpoint ? fopen(map->request.checkpoint, "r") : NULL;
    char line[64] = "";
    if (!file)
        return preferred;
    hz_arena arena = {0};
    const bool read = fgets(line, sizeof line, file);
    for (int k = 0; read && k < HZ_COUNT(WIDTHS); k++)
        preferred = hz_same(line, header_of(&arena, map, WIDTHS[k])) ? WIDTHS[k] : preferred;
    hz_arena_free(&arena);
    fclose(file);
    return preferred;
}

static void read_task_result(char *line, int tasks, hz_task_result *task_results)
{
    char *rest = NULL;
    line[strcspn(line, "\n")] = '\0';
    const long task = strtol(line, &rest, 10);
    const uint64_t checksum = strtoull(rest, &rest, 16);
    if (*rest == ' ' && task >= 0 && task < tasks && !task_results[task].bytes &&
        checksum == hz_hash_text(rest + 1) + (uint64_t)task)
        task_results[task] = (hz_task_result){strdup(rest + 1), (long)strlen(rest)};
}

/* Returns whether the file is empty, or starts with this header. */
static bool read_file(FILE *file, const char *header, int tasks, hz_task_result *task_results,
                      bool *empty)
{
    char *line = NULL;
    size_t room = 0;
    *empty = getline(&line, &room, file) < 0;
    const bool ours = *empty || hz_same(line, header);
    while (ours && getline(&line, &room, file) > 0)
        read_task_result(line, tasks, task_results);
    free(line);
    return ours;
}

static bool write_whole(int descriptor, const char *text)
{
    return write(descriptor, text, strlen(text)) == (ssize_t)strlen(text) && fsync(descriptor) == 0;
}

static hz_status open_file(const hz_map *map, int width, int tasks, hz_task_result *task_results,
                           int *descriptor, hz_error *error)
{
    const char *path = map->request.checkpoint;
    hz_arena arena = {0};
    const char *header = header_of(&arena, map, width);
    hz_status status = HZ_OK;
    bool empty = true;
    *descriptor = open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666);
    FILE *file = *descriptor >= 0 ? fopen(path, "r") : NULL;
    if (file && !read_file(file, header, tasks, task_results, &empty))
        status = hz_fail(error, HZ_BAD_INPUT,
                         "%s is not a checkpoint of this job: the model, the axes or the grid "
                         "differ\n    hint: name another file, or remove this one",
                         path);
    else if (!file || (empty && !write_whole(*descriptor, header)))
        status = hz_fail(error, HZ_IO_FAILED, "cannot write %s: %s", path, strerror(errno));
    if (file)
        fclose(file);
    hz_arena_free(&arena);
    return status;
}

/* The first process starts the file; the others open it once that is done. */
hz_status hz_checkpoint_open(hz_checkpoint *self, const hz_map *map, int width, int tasks,
                             hz_task_result *task_results, hz_error *error)
{
    hz_mpi_group *group = map->request.parallel.group;
    hz_status status = HZ_OK;
    *self = (hz_checkpoint){.path = map->request.checkpoint, .descriptor = -1};
    for (int turn = 0; self->path && turn < 2 && status == HZ_OK; turn++) {
        if (turn == (group && group->rank > 0))
            status = open_file(map, width, tasks, task_results, &self->descriptor, error);
        if (group && status == HZ_OK)
            group->begin(group);
    }
    return status;
}

/* One write, so that the lines of several processes do not mingle. The first line end closes a
 * line that an interruption left open. */
void hz_checkpoint_append(hz_checkpoint *self, int task, hz_task_result task_result)
{
    if (self->descriptor < 0)
        return;
    hz_arena arena = {0};
    const char *line =
        hz_format(&arena, "\n%d %016" PRIx64 " %s\n", task,
                  hz_hash_text(task_result.bytes) + (uint64_t)task, task_result.bytes);
    if (arena.failed || !write_whole(self->descriptor, line)) {
#pragma omp atomic write
        self->write_failed = true;
    }
    hz_arena_free(&arena);
}

hz_status hz_checkpoint_close(hz_checkpoint *self, hz_status status, hz_error *error)
{
    if (self->descriptor >= 0)
        close(self->descriptor);
    self->descriptor = -1;
    if (status == HZ_OK && self->write_failed)
        return hz_fail(error, HZ_IO_FAILED, "cannot write the checkpoint %s", self->path);
    return status;
}
