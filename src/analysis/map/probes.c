#include "analysis/map/probes.h"

#include "analysis/map/first_pass.h"
#include "base/threads.h"
#include "base/vector.h"

/* In the unit square: a region that is being spread has a station of its own within this. */
static const double STATION_SPACING = 1.0 / 64;

/* The cells by which a thin band may rise or fall from one column to the next. */
enum { BAND_REACH = 6 };

typedef HZ_LIST(hz_cell) cell_list;

typedef struct {
    hz_map *map;
    hz_regions *regions;
    int width, tasks;
    bool *changed;     /* by column */
    cell_list *probes; /* by task */
    hz_arena arena;
} second_pass;

static void add_probe(second_pass *pass, hz_cell cell)
{
    HZ_APPEND(&pass->arena, pass->probes[cell.column / pass->width], cell);
}

static uint64_t painted(const second_pass *pass, hz_cell cell)
{
    return pass->regions->list
        .items[pass->map->cells[(long)cell.column * pass->map->request.grid + cell.row]]
        .hash;
}

/* Whether the atlas could give the cell another region than it has. */
static bool may_surprise(const second_pass *pass, hz_cell cell)
{
    const hz_atlas *atlas = pass->map->atlas;
    const hz_xy place = hz_cell_place(pass->map->request.grid, cell);
    const hz_ints near = atlas ? hz_atlas_near(atlas, place) : (hz_ints){0};
    HZ_EACH (const int, index, near)
        if (atlas->stations.items[*index].region != painted(pass, cell))
            return true;
    return !atlas || hz_is_uncharted(atlas, place);
}

static void probe_scattered(second_pass *pass, int column)
{
    const int grid = pass->map->request.grid;
    for (int k = 0; k < hz_scattered_in_column(grid); k++)
        if (may_surprise(pass, hz_scattered_cell(grid, column, k)))
            add_probe(pass, hz_scattered_cell(grid, column, k));
}

static void probe_stations(second_pass *pass, int column)
{
    const int grid = pass->map->request.grid;
    HZ_EACH (const hz_station, station, pass->map->atlas->stations) {
        const hz_cell cell = {(int)(station->place.x * grid), (int)(station->place.y * grid)};
        if (cell.column == column && station->region != painted(pass, cell))
            add_probe(pass, cell);
    }
}

/* A thin region may run on beyond its stations, so it gets more as it is spread. */
static void teach_atlas(second_pass *pass, hz_cell cell)
{
    hz_atlas *atlas = pass->map->atlas;
    const int grid = pass->map->request.grid;
    const hz_xy place = hz_cell_place(grid, cell);
    const hz_ints near = hz_atlas_near(atlas, place);
    HZ_EACH (const int, index, near) {
        const hz_station *station = &atlas->stations.items[*index];
        if (station->region == painted(pass, cell) &&
            hypot(station->place.x - place.x, station->place.y - place.y) < STATION_SPACING)
            return;
    }
    hz_arena arena = {.owner = &pass->arena};
    hz_finding found = hz_atlas_search(atlas, place, NULL, false, &arena);
    if (!found.global && found.station.region != painted(pass, cell))
        found = hz_atlas_search(atlas, place, NULL, true, &arena);
    pass->map->searches += found.global;
    hz_atlas_witness(atlas, &found.station);
    hz_atlas_add(atlas, &found.station, STATION_SPACING + 1.0 / grid);
    hz_arena_free(&arena);
}

static bool has_region(const uint16_t *cells, int low, int high, uint16_t region)
{
    while (low < high && cells[low] != region)
        low++;
    return low < high;
}

/* A run that the neighbouring column lacks is looked for there, so a find spreads sideways. If it
 * is not even near, the region may be a thin band that has moved, and is looked for above and
 * below. */
static void probe_neighbour(second_pass *pass, int column, int neighbour)
{
    const int grid = pass->map->request.grid;
    if (neighbour < 0 || neighbour >= grid)
        return;
    const uint16_t *own = pass->map->cells + (long)column * grid,
                   *other = pass->map->cells + (long)neighbour * grid;
    for (int low = 0, high = 0; low < grid; low = high) {
        high = hz_end_of_run(own, low, grid);
        if (has_region(other, low, high, own[low]))
            continue;
        const int below = hz_max(0, low - BAND_REACH), above = hz_min(grid, high + BAND_REACH);
        if (pass->map->atlas)
            teach_atlas(pass, (hz_cell){column, (low + high) / 2});
        add_probe(pass, (hz_cell){neighbour, (low + high) / 2});
        if (has_region(other, below, above, own[low]))
            continue;
        for (int row = below; row < above; row++)
            if (row < low || row >= high)
                add_probe(pass, (hz_cell){neighbour, row});
    }
}

static bool gather_probes(second_pass *pass)
{
    bool any = false;
    for (int task = 0; task < pass->tasks; task++)
        pass->probes[task].count = 0;
    for (int column = 0; column < pass->map->request.grid; column++) {
        if (!pass->changed[column])
            continue;
        probe_scattered(pass, column);
        if (pass->map->atlas)
            probe_stations(pass, column);
        probe_neighbour(pass, column, column - 1);
        probe_neighbour(pass, column, column + 1);
        pass->changed[column] = false;
        any = true;
    }
    return any;
}

static void probe_task(void *job, int task)
{
    second_pass *pass = job;
    const cell_list probes = pass->probes[task];
    if (probes.count > 0)
        hz_add_tally(pass->map, hz_probe_cells(pass->map, pass->regions, probes.count, probes.items,
                                               pass->changed));
}

void hz_cross_check(hz_map *map, hz_regions *regions, int width)
{
    const int grid = map->request.grid;
    second_pass pass = {map, regions, width, (grid + width - 1) / width,
                        .arena = {.owner = &map->system.arena}};
    pass.changed = HZ_NEW(&pass.arena, bool, grid);
    pass.probes = HZ_NEW(&pass.arena, cell_list, pass.tasks);
    for (int column = 0; pass.probes && column < grid; column++)
        pass.changed[column] = true;
    for (int round = 0; round < 2 * grid && !map->system.arena.failed && gather_probes(&pass);
         round++)
        hz_run_tasks(map->request.parallel.threads, pass.tasks, probe_task, &pass);
    hz_arena_free(&pass.arena);
}
