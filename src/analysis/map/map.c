#include "analysis/map/map.h"

#include "analysis/equilibria/naming.h"
#include "analysis/map/first_pass.h"
#include "base/limits.h"
#include "base/threads.h"
#include "base/vector.h"

#include <stdlib.h>

/* The searches that look inside the runs, over the whole map. */
enum { SCATTERED_PROBES = 4096 };

/* From this grid on there are tasks enough for full-width ones, even where searches are slow. */
enum { LARGE_GRID = 1000 };

/* In the unit square, how closely a boundary is outlined; and where no cell can be carried. */
static const double RESOLUTION = 1.0 / 4096, COSTLY_RESOLUTION = 1.0 / 1024;

typedef HZ_LIST(hz_cell) cell_list;

typedef struct {
    hz_map *map;
    hz_regions found;  /* in the order met, which depends on the threads */
    int width, tasks;  /* a task is `width` columns */
    bool *changed;     /* by column */
    cell_list *probes; /* by task */
    hz_arena arena;
} first_pass;

static void add_probe(first_pass *survey, int column, int row)
{
    HZ_APPEND(&survey->arena, survey->probes[column / survey->width], ((hz_cell){column, row}));
}

/* For equilibria that come and go inside one run, as on an isola. */
static void scatter_probes(first_pass *survey, int column)
{
    const int grid = survey->map->request.grid,
              count = hz_min(grid, (SCATTERED_PROBES + grid - 1) / grid);
    for (int k = 0; k < count; k++)
        add_probe(survey, column, (int)((k + hz_fraction(column * HZ_GOLDEN)) * grid / count));
}

/* A run that the neighbouring column lacks is looked for there, so a find spreads sideways. */
static void probe_neighbour(first_pass *survey, int column, int neighbour)
{
    const int grid = survey->map->request.grid;
    if (neighbour < 0 || neighbour >= grid)
        return;
    const uint16_t *own = survey->map->cells + (long)column * grid,
                   *other = survey->map->cells + (long)neighbour * grid;
    for (int low = 0, high = 0; low < grid; low = high) {
        int shared = low;
        while (high < grid && own[high] == own[low])
            high++;
        while (shared < high && other[shared] != own[low])
            shared++;
        if (shared == high)
            add_probe(survey, neighbour, (low + high) / 2);
    }
}

static bool gather_probes(first_pass *survey)
{
    bool any = false;
    for (int task = 0; task < survey->tasks; task++)
        survey->probes[task].count = 0;
    for (int column = 0; column < survey->map->request.grid; column++) {
        if (!survey->changed[column])
            continue;
        scatter_probes(survey, column);
        probe_neighbour(survey, column, column - 1);
        probe_neighbour(survey, column, column + 1);
        survey->changed[column] = false;
        any = true;
    }
    return any;
}

static void probe_task(void *job, int task)
{
    first_pass *survey = job;
    const cell_list probes = survey->probes[task];
    if (probes.count > 0)
        hz_add_tally(survey->map, hz_probe_cells(survey->map, &survey->found, probes.count,
                                                 probes.items, survey->changed));
}

static void cross_check(first_pass *survey)
{
    const hz_map_request *request = &survey->map->request;
    for (int column = 0; column < request->grid; column++)
        survey->changed[column] = true;
    for (int round = 0; round < 2 * request->grid && gather_probes(survey); round++)
        hz_run_tasks(request->parallel.threads, survey->tasks, probe_task, survey);
}

static int intern_shown(hz_map *map, hz_region region)
{
    HZ_SCRATCH(local, &map->system.arena);
    hz_label *labels = HZ_NEW(&local, hz_label, region.count + 1);
    if (local.failed)
        return 0;
    return hz_regions_intern(&map->regions, hz_region_only(region, map->request.only, labels));
}

static void count_cells(const hz_map *map, hz_regions *found)
{
    const long total = (long)map->request.grid * map->request.grid;
    for (long start = 0, end = 0; start < total; start = end) {
        while (end < total && map->cells[end] == map->cells[start])
            end++;
        found->list.items[map->cells[start]].cells += end - start;
    }
}

/* Numbers the regions that have cells in a fixed order, and rewrites the cells. */
static void renumber(first_pass *survey)
{
    hz_map *map = survey->map;
    const hz_region *found = survey->found.list.items;
    const int count = survey->found.list.count;
    const int *order = hz_regions_order(&survey->arena, map->system.model, &survey->found);
    uint16_t *shown = HZ_NEW(&survey->arena, uint16_t, count);
    if (!shown)
        return;
    count_cells(map, &survey->found);
    for (int i = 0; i < count; i++) {
        const hz_region *region = &found[order[i]];
        if (region->cells == 0)
            continue;
        shown[order[i]] = (uint16_t)intern_shown(map, *region);
        if (map->regions.arena.failed)
            return;
        map->regions.list.items[shown[order[i]]].cells += region->cells;
        map->unresolved += region->unresolved ? region->cells : 0;
    }
    for (long i = 0; i < (long)map->request.grid * map->request.grid; i++)
        map->cells[i] = shown[map->cells[i]];
}

hz_status hz_map_compute(hz_map *map, hz_error *error)
{
    const int grid = map->request.grid;
    first_pass survey = {.map = map,
                         .found = {.arena = {.owner = &map->system.arena}},
                         .width = !map->carry                               ? 1
                                  : map->search.quick || grid >= LARGE_GRID ? HZ_LANES
                                                                            : HZ_LANES / 4};
    survey.tasks = (grid + survey.width - 1) / survey.width;
    survey.changed = HZ_NEW(&survey.arena, bool, grid);
    survey.probes = HZ_NEW(&survey.arena, cell_list, survey.tasks);
    const hz_status status = survey.arena.failed
                                 ? hz_out_of_memory(error)
                                 : hz_first_pass(map, &survey.found, survey.width, error);
    if (status == HZ_OK && map->carry)
        cross_check(&survey);
    if (status == HZ_OK && !survey.found.arena.failed)
        renumber(&survey);
    const bool too_many = survey.found.list.count >= UINT16_MAX,
               failed =
                   survey.arena.failed || survey.found.arena.failed || map->regions.arena.failed;
    hz_arena_free(&survey.arena);
    hz_arena_free(&survey.found.arena);
    if (too_many)
        return hz_fail(error, HZ_BAD_INPUT, "the map is past the limit of %d regions", UINT16_MAX);
    return status != HZ_OK ? status
           : failed        ? hz_out_of_memory(error)
                           : hz_system_status(&map->system);
}

static void plan_carrying(hz_map *map)
{
    const hz_pieces *pieces = &map->search.pieces;
    map->carry = map->search.methods->hurwitz
                     ? HZ_NEW(&map->system.arena, hz_carry_plan, pieces->list.count)
                     : NULL;
    for (int i = 0; map->carry && i < pieces->list.count; i++)
        if (!hz_carry_plan_piece(&map->carry[i], &map->system, &pieces->list.items[i]))
            map->carry = NULL;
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
    map->cells = calloc((size_t)grid * (size_t)grid, sizeof *map->cells);
    map->system.arena.failed |= !map->cells;
    return hz_system_status(&map->system);
}

void hz_map_close(hz_map *map)
{
    free(map->cells);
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

static int classify_point(void *context, hz_xy point)
{
    hz_map *map = context;
    hz_arena arena = {.owner = &map->system.arena};
    const double parameters[] = {hz_axis_value(&map->request.axes[0], point.x),
                                 hz_axis_value(&map->request.axes[1], point.y)};
    const hz_equilibrium_set set = hz_search_run(&map->search, parameters, HZ_BULK, &arena);
    HZ_SCRATCH(local, &map->system.arena);
    hz_label *labels = HZ_NEW(&local, hz_label, set.list.count + 1);
    if (local.failed)
        return 0;
    const int region = intern_shown(map, hz_region_of(&set, labels));
    hz_arena_free(&arena);
    return region;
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
