/* Fills columns of a map. Every run of equal cells has a search at both ends, and in between, each
 * of its equilibria is carried unchanged. */
#ifndef HZ_ANALYSIS_COLUMNS_H
#define HZ_ANALYSIS_COLUMNS_H

#include "analysis/map/map.h"
#include "analysis/map/scatter.h"

/* From the atlas, if the map has one. */
hz_finding hz_map_search(const hz_map *map, hz_xy place, const hz_station *beside, bool global,
                         hz_arena *arena);

/* The first cell after `start`, and before `limit`, that differs from it; or `limit`. */
static inline int hz_end_of_run(const uint16_t *cells, int start, int limit)
{
    enum { BLOCK = 32 };
    int end = start + 1;
    while (end + BLOCK <= limit && memcmp(&cells[end - 1], &cells[end], BLOCK * sizeof *cells) == 0)
        end += BLOCK;
    while (end < limit && cells[end] == cells[start])
        end++;
    return end;
}

static inline void hz_fill_cells(uint16_t *cells, int start, int end, uint16_t region)
{
#pragma omp simd
    for (int at = start; at < end; at++)
        cells[at] = region;
}

/* What one task found besides its cells. */
typedef struct {
    hz_completeness completeness;
    long searches;
} hz_tally;

/* Cells get indices into `regions`. */
hz_tally hz_fill_columns(const hz_map *map, hz_regions *regions, int first, int count);

/* Searches each cell. Where the map is wrong, mends the run around it and flags the column. */
hz_tally hz_probe_cells(const hz_map *map, hz_regions *regions, int count, const hz_cell *cells,
                        bool *changed);

#endif
