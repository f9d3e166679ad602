/* The second pass of a map. It searches at scattered cells, for equilibria that come and go inside
 * one run of a column, and spreads what it finds to the columns beside. */
#ifndef HZ_ANALYSIS_PROBES_H
#define HZ_ANALYSIS_PROBES_H

#include "analysis/map/columns.h"

/* A task is `width` columns. Cells hold indices into `regions`. */
void hz_cross_check(hz_map *map, hz_regions *regions, int width);

#endif
