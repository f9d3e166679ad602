/* The regions of one or more maps, filled and explained. */
#ifndef HZ_PLOT_REGIONS_H
#define HZ_PLOT_REGIONS_H

#include "analysis/map/map.h"
#include "plot/page/figure.h"

/* Renumbers the strips' classes by a table common to all panels. `merged` keeps only what is
 * stable. */
void hz_share_regions(hz_regions *shared, const hz_map *map, bool merged, hz_strips strips);

/* `strips` is by panel. `only` is the one name by which regions were told apart, or NULL. */
void hz_fill_regions(hz_figure *figure, const hz_regions *shared, const hz_strips *strips,
                     const char *only, bool merged);

#endif
