#include "analysis/map/map.h"

#include "library/indexing.h"

#include <stdlib.h>

hz_status hz_map_find(const hz_model *model, const char *x, const char *y, int grid, int threads,
                      hz_map **result, hz_error *error)
{
    hz_map *map = *result = calloc(1, sizeof *map);
    hz_map_request request = {
        .grid = grid, .parallel = {.threads = threads}, .kernel = hz_best_kernel()};
    hz_status status =
        map ? hz_axes_parse(model, x, y, request.axes, error) : hz_out_of_memory(error);
    if (map && status == HZ_OK)
        status = hz_map_plan(map, model, &request, error);
    if (status == HZ_OK)
        status = hz_map_compute(map, error);
    if (status != HZ_OK) {
        hz_map_free(map);
        *result = NULL;
    }
    hz_release_thread_caches();
    return status;
}

void hz_map_free(hz_map *map)
{
    if (map)
        hz_map_close(map);
    free(map);
    hz_release_thread_caches();
}

bool hz_map_exhaustive(const hz_map *map)
{
    return map->completeness <= HZ_EXHAUSTIVE && map->unresolved == 0;
}

double hz_map_x(const hz_map *map, int column)
{
    return hz_is_index(column, map->request.grid) ? map->values[0][column] : NAN;
}

double hz_map_y(const hz_map *map, int row)
{
    return hz_is_index(row, map->request.grid) ? map->values[1][row] : NAN;
}

int hz_map_cell(const hz_map *map, int column, int row)
{
    const int grid = map->request.grid;
    return hz_is_index(column, grid) && hz_is_index(row, grid)
               ? map->cells[(long)column * grid + row]
               : -1;
}

int hz_map_region_count(const hz_map *map)
{
    return map->regions.list.count;
}

int hz_map_region_size(const hz_map *map, int region)
{
    const hz_region *found = HZ_ITEM(map->regions.list, region);
    return found && !found->unresolved ? found->count : -1;
}

static const hz_label *label_at(const hz_map *map, int region, int index)
{
    return hz_is_index(index, hz_map_region_size(map, region))
               ? &map->regions.list.items[region].labels[index]
               : NULL;
}

const char *hz_map_region_name(const hz_map *map, int region, int index)
{
    const hz_label *label = label_at(map, region, index);
    return label ? label->name : NULL;
}

hz_stability hz_map_region_stability(const hz_map *map, int region, int index)
{
    const hz_label *label = label_at(map, region, index);
    return label ? label->stability : HZ_MARGINAL;
}
