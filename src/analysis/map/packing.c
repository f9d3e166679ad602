#include "analysis/map/packing.h"

#include <stdlib.h>
#include <string.h>

static void describe_region(hz_text *text, hz_regions *regions, int id)
{
    const hz_region region = hz_regions_get(regions, id);
    hz_text_add(text, " %d", region.unresolved ? -1 : region.count);
    for (int i = 0; i < region.count; i++)
        hz_text_add(text, " %s %d", region.labels[i].name, region.labels[i].stability);
}

hz_task_result hz_pack_columns(const hz_map *map, hz_regions *regions, int first, int count,
                               hz_completeness completeness)
{
    const uint16_t *cells = map->cells + (long)first * map->request.grid;
    const int total = count * map->request.grid;
    hz_arena arena = {0};
    hz_text described = {.arena = &arena}, runs = {.arena = &arena};
    hz_ints ids = {0};
    for (int start = 0, end = 0; start < total; start = end) {
        int local = 0;
        end = hz_end_of_run(cells, start, total);
        while (local < ids.count && ids.items[local] != cells[start])
            local++;
        if (local == ids.count && HZ_PUSH(&arena, ids, cells[start]))
            describe_region(&described, regions, cells[start]);
        hz_text_add(&runs, " %d %d", local, end - start);
    }
    const char *line = hz_format(&arena, "%d %d%s%s", completeness, ids.count,
                                 hz_text_string(&described), hz_text_string(&runs));
    const hz_task_result task_result = {arena.failed ? NULL : strdup(line), (long)strlen(line) + 1};
    hz_arena_free(&arena);
    return task_result;
}

/* -2 if the next word is no number from `low` to `high`. */
static long read_number(const char **at, long low, long high)
{
    char *end = NULL;
    const long value = strtol(*at, &end, 10);
    const bool valid = end != *at && value >= low && value <= high;
    *at = end;
    return valid ? value : -2;
}

static int read_region(hz_arena *arena, hz_regions *regions, const char **at)
{
    const long count = read_number(at, -1, UINT16_MAX);
    hz_region region = {.labels = HZ_NEW(arena, hz_label, count + 2),
                        .count = count > 0 ? (int)count : 0,
                        .unresolved = count == -1};
    for (int i = 0; region.labels && i < region.count; i++) {
        *at += strspn(*at, " ");
        region.labels[i].name = hz_format(arena, "%.*s", (int)strcspn(*at, " "), *at);
        *at += strcspn(*at, " ");
        const long stability = read_number(at, HZ_STABLE, HZ_MARGINAL);
        if (stability < 0)
            return -1;
        region.labels[i].stability = (hz_stability)stability;
    }
    return count < -1 || arena->failed ? -1 : hz_regions_intern(regions, region);
}

bool hz_unpack_columns(const hz_map *map, hz_regions *regions, int first, int count,
                       const char *text, hz_completeness *completeness)
{
    uint16_t *cells = map->cells + (long)first * map->request.grid;
    long left = (long)count * map->request.grid;
    const long covered = read_number(&text, HZ_PROVED_COMPLETE, HZ_INCOMPLETE),
               known = read_number(&text, 1, UINT16_MAX);
    hz_arena arena = {0};
    int *ids = covered >= 0 && known > 0 ? HZ_NEW(&arena, int, known) : NULL;
    bool valid = ids;
    for (int i = 0; valid && i < known; i++)
        valid = (ids[i] = read_region(&arena, regions, &text)) >= 0;
    while (valid && left > 0) {
        const long local = read_number(&text, 0, known - 1), length = read_number(&text, 1, left);
        valid = local >= 0 && length > 0;
        for (long i = 0; valid && i < length; i++, left--)
            *cells++ = (uint16_t)ids[local];
    }
    if (valid)
        *completeness = hz_weaker(*completeness, (hz_completeness)covered);
    hz_arena_free(&arena);
    return valid;
}
