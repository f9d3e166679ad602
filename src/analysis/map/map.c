#include "analysis/map/map.h"

#include "analysis/equilibria/naming.h"
#include "analysis/map/attractor_map.h"
#include "analysis/map/carry_singly.h"
#include "analysis/map/checkpoint.h"
#include "analysis/map/first_pass.h"
#include "analysis/map/probes.h"
#include "analysis/map/survey.h"
#include "base/limits.h"
#include "base/vector.h"

#include <stdlib.h>
#include <sys/mman.h>

/* From this grid on there are tasks enough for full-width ones, even where searches are slow. */
enum { LARGE_GRID = 1000 };

/* In the unit square, how closely a boundary is outlined; and where no cell can be carried. */
static const double RESOLUTION = 1.0 / 4096, COSTLY_RESOLUTION = 1.0 / 1024;

static int intern_shown(hz_map *map, hz_regions *regions, hz_region region)
{
    HZ_SCRATCH(local, &map->system.arena);
    hz_label *labels = HZ_NEW(&local, hz_label, region.count + 1);
    if (local.failed)
        return 0;
    return hz_regions_intern(regions, hz_region_only(region, map->request.only, labels));
}

static void count_cells(const hz_map *map, hz_regions *found)
{
    const int total = map->request.grid * map->request.grid;
    for (int start = 0, end = 0; start < total; start = end) {
        end = hz_end_of_run(map->cells, start, total);
        found->list.items[map->cells[start]].cells += end - start;
    }
}

static void rewrite_cells(const hz_map *map, const uint16_t *shown)
{
    const int total = map->request.grid * map->request.grid;
    for (int start = 0, end = 0; start < total; start = end) {
        end = hz_end_of_run(map->cells, start, total);
        hz_fill_cells(map->cells, start, end, shown[map->cells[start]]);
    }
}

/* Numbers the regions that have cells in a fixed order, and rewrites the cells. */
static void renumber(hz_map *map, hz_regions *met)
{
    const hz_region *found = met->list.items;
    const int count = met->list.count;
    const int *order = hz_regions_order(&map->system.arena, map->system.model, met);
    uint16_t *shown = HZ_NEW(&map->system.arena, uint16_t, count);
    if (!shown || !found)
        return;
    count_cells(map, met);
    for (int i = 0; i < count; i++) {
        const hz_region *region = &found[order[i]];
        if (region->cells == 0)
            continue;
        shown[order[i]] = (uint16_t)intern_shown(map, &map->regions, *region);
        if (map->regions.arena.failed)
            return;
        map->regions.list.items[shown[order[i]]].cells += region->cells;
        map->unresolved += region->unresolved ? region->cells : 0;
    }
    rewrite_cells(map, shown);
}

static void make_atlas(hz_map *map)
{
    const int grid = map->request.grid;
    map->probes = map->carry ? grid * hz_scattered_in_column(grid) : grid * grid;
    const hz_window window = {
        &map->search, map->request.axes,
        map->search.methods->algebraic
            ? hz_pieces_to_gather(&map->search, map->request.axes, &map->system.arena)
            : NULL,
        NULL};
    if (!window.gathered || !(map->atlas = HZ_NEW(&map->system.arena, hz_atlas, 1)))
        return;
    map->probes = hz_survey(map->atlas, window, grid, map->request.parallel.threads);
    map->completeness = map->atlas->completeness;
    map->searches = map->atlas->searches;
}

/* The columns in a task. Carried ones fill the lanes, unless that leaves too few tasks to share. */
static int preferred_width(const hz_map *map)
{
    if (!map->carry)
        return 1;
    return map->search.quick || map->request.grid >= LARGE_GRID ? HZ_LANES : HZ_LANES / 4;
}

hz_status hz_map_compute(hz_map *map, hz_error *error)
{
    const int width = hz_checkpoint_width(map, preferred_width(map));
    /* In an order that depends on the threads. */
    hz_regions met = {.arena = {.owner = &map->system.arena}};
    make_atlas(map);
    const hz_status status =
        map->system.arena.failed ? hz_out_of_memory(error) : hz_first_pass(map, &met, width, error);
    if (status == HZ_OK && map->carry && !met.arena.failed)
        hz_cross_check(map, &met, width);
    if (status == HZ_OK && !met.arena.failed)
        renumber(map, &met);
    const bool too_many = met.list.count >= UINT16_MAX,
               failed = met.arena.failed || map->regions.arena.failed;
    hz_arena_free(&met.arena);
    if (too_many)
        return hz_fail(error, HZ_BAD_INPUT, "the map is past the limit of %d regions", UINT16_MAX);
    if (status != HZ_OK)
        return status;
    return failed ? hz_out_of_memory(error) : hz_system_status(&map->system);
}

static void plan_carrying(hz_map *map)
{
    const hz_pieces *pieces = &map->search.pieces;
    map->carry = map->search.methods->hurwitz
                     ? HZ_NEW(&map->system.arena, hz_carry_plan, pieces->list.count)
                     : NULL;
    for (int i = 0; map->carry && i < pieces->list.count; i++)
        if (!hz_carry_plan_piece(&map->carry[i], &map->system, &pieces->list.items[i]) &&
            !hz_plan_carrying_singly(&map->carry[i], &map->system, &pieces->list.items[i]))
            map->carry = NULL;
}

/* On a fine grid, faults on small pages would take a sixth of the time. */
static uint16_t *new_cells(int grid)
{
    const size_t bytes = (size_t)grid * (size_t)grid * sizeof(uint16_t);
#ifdef MADV_HUGEPAGE
    enum { HUGE_PAGE = 2 << 20 };
    const size_t padded = (bytes / HUGE_PAGE + 1) * HUGE_PAGE;
    if (bytes > HUGE_PAGE) {
        uint16_t *cells = aligned_alloc(HUGE_PAGE, padded);
        if (cells)
            madvise(cells, padded, MADV_HUGEPAGE);
        return cells ? memset(cells, 0, bytes) : NULL;
    }
#endif
    return calloc(1, bytes);
}

hz_status hz_map_plan(hz_map *map, const hz_model *model, const hz_map_request *request,
                      hz_error *error)
{
    const int grid = request->grid;
    *map = (hz_map){.request = *request};
    if (grid < 2 || grid > HZ_MAX_GRID)
        return hz_fail(error, HZ_BAD_INPUT,
                       "the grid is outside the limits of 2 to %d cells a side", HZ_MAX_GRID);
    if (hz_check_equilibrium_name(model, request->only, error) != HZ_OK)
        return HZ_BAD_INPUT;
    hz_status status = hz_system_make(
        &map->system, model, 2,
        (const hz_symbol *[]){request->axes[0].parameter, request->axes[1].parameter}, error);
    if (status != HZ_OK || (status = hz_search_plan(&map->search, &map->system)) != HZ_OK)
        return status;
    plan_carrying(map);
    for (int axis = 0; axis < 2; axis++) {
        map->values[axis] = HZ_NEW(&map->system.arena, double, grid);
        for (int i = 0; map->values[axis] && i < grid; i++)
            map->values[axis][i] = hz_axis_value(&request->axes[axis], (i + 0.5) / grid);
    }
    map->cells = new_cells(grid);
    map->system.arena.failed |= !map->cells;
    return hz_system_status(&map->system);
}

void hz_map_close(hz_map *map)
{
    free(map->cells);
    if (map->atlas)
        hz_arena_free(&map->atlas->arena);
    if (map->layer)
        hz_arena_free(&map->layer->steady.arena);
    hz_arena_free(&map->regions.arena);
    hz_search_free(&map->search);
    hz_system_close(&map->system);
}

double hz_region_area(const hz_map *map, const hz_region *region)
{
    double area = (double)region->cells;
    for (const hz_axis *axis = map->request.axes; axis < map->request.axes + 2; axis++)
        area *= (axis->log ? log10(axis->high / axis->low) : axis->high - axis->low) /
                map->request.grid;
    return area;
}

int hz_map_classify(hz_map *map, hz_regions *regions, hz_xy point)
{
    HZ_SCRATCH(local, &map->system.arena);
    const hz_equilibrium_set set = hz_map_search(map, point, NULL, false, &local).set;
    hz_label *labels = HZ_NEW(&local, hz_label, set.list.count + 1);
    return labels ? intern_shown(map, regions, hz_region_of(&set, labels)) : 0;
}

static int classify_point(void *context, hz_xy point)
{
    hz_map *map = context;
    return map->layer ? hz_attractors_at(map, point) : hz_map_classify(map, &map->regions, point);
}

hz_strips hz_map_outline(hz_map *map, hz_polylines guides)
{
    const hz_partition partition = {classify_point,
                                    map,
                                    map->request.grid,
                                    map->cells,
                                    guides,
                                    map->carry ? RESOLUTION : COSTLY_RESOLUTION,
                                    map->request.parallel.threads};
    return hz_outline(&map->system.arena, &partition);
}
