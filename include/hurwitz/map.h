/* Which equilibria exist, and which are stable, in each cell of a grid of two parameters. */
#ifndef HURWITZ_MAP_H
#define HURWITZ_MAP_H

#include <hurwitz/equilibria.h>

typedef struct hz_map hz_map;

/* `x` and `y` are as for -x and -y: "d", "d=0:6" or "k=1e-9:1e-6:log". `grid` is the number of
 * cells along each. `threads` is 0 for all cores; the result does not depend on it. The model must
 * outlive the result. On failure *result is NULL. */
HZ_PUBLIC hz_status hz_map_find(const hz_model *model, const char *x, const char *y, int grid,
                                int threads, hz_map **result, hz_error *error);
HZ_PUBLIC void hz_map_free(hz_map *map);

/* Whether the searches covered the whole domain, and every cell is resolved. */
HZ_PUBLIC bool hz_map_exhaustive(const hz_map *map);

/* Below, an index out of range gives -1, NULL, HZ_MARGINAL or NaN. */

/* The centre of a cell, and its region. Columns and rows count from 0, at the low ends. */
HZ_PUBLIC double hz_map_x(const hz_map *map, int column);
HZ_PUBLIC double hz_map_y(const hz_map *map, int row);
HZ_PUBLIC int hz_map_cell(const hz_map *map, int column, int row);

/* A region is a distinct list of equilibria. Its size is -1 where the numerics could not tell. */
HZ_PUBLIC int hz_map_region_count(const hz_map *map);
HZ_PUBLIC int hz_map_region_size(const hz_map *map, int region);
HZ_PUBLIC const char *hz_map_region_name(const hz_map *map, int region, int index);
HZ_PUBLIC hz_stability hz_map_region_stability(const hz_map *map, int region, int index);

#endif
