/* Fills columns of a map. Every run of equal cells has a full search at both ends, and in
 * between, each of its equilibria is carried unchanged. */
#ifndef HZ_ANALYSIS_COLUMNS_H
#define HZ_ANALYSIS_COLUMNS_H

#include "analysis/map/map.h"

typedef struct {
    int column, row;
} hz_cell;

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
