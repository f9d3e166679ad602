/* The first pass of a map, which is nearly all of its work: every column is filled once. It is
 * shared among threads and processes, and kept in the checkpoint. */
#ifndef HZ_ANALYSIS_FIRST_PASS_H
#define HZ_ANALYSIS_FIRST_PASS_H

#include "analysis/map/columns.h"

/* A task is `width` columns. Cells get indices into `regions`. */
hz_status hz_first_pass(hz_map *map, hz_regions *regions, int width, hz_error *error);

/* Adds to the map's totals; safe from many threads. */
void hz_add_tally(hz_map *map, hz_tally tally);

#endif
