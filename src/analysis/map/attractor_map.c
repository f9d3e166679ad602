/* The stable equilibria of each cell are known, and the curves cut the map into zones. Solutions
 * are followed at one cell of each zone in each block of a coarse lattice, and every cell takes
 * what was found at the nearest of its zone. Where two findings meet, the blocks are halved.
 *
 * A finding is the text "KIND NAME;" for each attractor other than a stable equilibrium, sorted,
 * and then a full stop. KIND is the digit of an hz_attractor_kind. */
#include "analysis/map/attractor_map.h"

#include "analysis/attractors/attractors.h"
#include "analysis/map/checkpoint.h"
#include "base/vector.h"

#include <stdlib.h>
#include <string.h>

static const hz_attractor_effort EFFORT = {.starts = 5, .steps = 30000};

/* The blocks along a side: at first; at most; and at most between findings that differ only in what
 * is unknown, which is slow to come and says little. */
enum { FIRST_BLOCKS = 8, MOST_BLOCKS = 100, UNKNOWN_BLOCKS = 16 };

/* The cells around a point that are asked, in each direction. */
enum { NEARBY = 2 };

/* In place of the number of a cell's finding. */
enum { UNSAMPLED = -1, CHOSEN = -2 };

typedef struct {
    hz_map *map;
    hz_attractor_layer *layer;
    hz_dynamics dynamics;
    hz_task_result *stored; /* by cell, from the checkpoint */
    int *found;             /* by cell, the number of its own finding */
    bool *wanted;           /* by cell: its block is to get a further sample in its zone */
    hz_checkpoint checkpoint;

    hz_ints cells; /* of the round in hand */
    hz_task_result *results;
    int done;
} mapper;

static int compare_texts(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* The map has the stable equilibria already. A few runs that are merely slow make no region, and
 * nor do any that may be on their way to a cycle that others have found. */
static bool is_told(const hz_attractors *found, const hz_attractor *own)
{
    if (own->kind != HZ_UNKNOWN)
        return !(own->listed && own->listed->stability == HZ_STABLE);
    HZ_EACH (const hz_attractor, other, found->list)
        if (other->kind == HZ_CYCLE && !other->listed)
            return false;
    return own->exponents.count > 0 || 2 * own->starts > found->starts;
}

static const char *finding_at(const mapper *work, int cell, hz_arena *arena)
{
    const hz_map *map = work->map;
    const hz_attractors found =
        hz_find_attractors(&work->dynamics,
                           (double[]){map->values[0][cell / map->request.grid],
                                      map->values[1][cell % map->request.grid]},
                           EFFORT, arena);
    hz_strings parts = {0};
    hz_text text = {.arena = arena};
    HZ_EACH (const hz_attractor, own, found.list) {
        if (is_told(&found, own))
            HZ_APPEND(arena, parts,
                      hz_format(arena, "%d %s;", own->kind, own->name ? own->name : ""));
    }
    if (found.starts == 0)
        HZ_APPEND(arena, parts, hz_format(arena, "%d ;", HZ_UNKNOWN));
    if (parts.count > 0)
        qsort(parts.items, (size_t)parts.count, sizeof *parts.items, compare_texts);
    HZ_EACH (const char *const, part, parts)
        hz_text_add(&text, "%s", *part);
    return hz_format(arena, "%s.", hz_text_string(&text));
}

static void sample_cell(void *context, int task)
{
    mapper *work = context;
    const int cell = work->cells.items[task];
    HZ_SCRATCH(local, &work->map->system.arena);
    const char *stored = work->stored ? work->stored[cell].bytes : NULL;
    const char *finding = stored;
    if (!stored && !work->map->system.arena.failed)
        finding = finding_at(work, cell, &local);
    hz_task_result *result = &work->results[task];
    if (finding && !local.failed)
        *result = (hz_task_result){strdup(finding), (long)strlen(finding) + 1};
    if (!result->bytes)
        hz_arena_fail(&work->map->system.arena);
    else if (!stored)
        hz_checkpoint_append(&work->checkpoint, cell, *result);
    hz_parallel_tick(&work->map->request.parallel, &work->done, work->cells.count);
}

static int number_of_finding(const mapper *work, const char *text)
{
    hz_strings *findings = &work->layer->findings;
    hz_arena *arena = &work->map->system.arena;
    const int known = hz_index_of(*findings, text);
    return known >= 0 ? known : hz_list_once(arena, findings, hz_format(arena, "%s", text));
}

static void sample_round(mapper *work)
{
    hz_map *map = work->map;
    hz_mpi_group *group = map->request.parallel.group;
    HZ_SCRATCH(local, &map->system.arena);
    if (!(work->results = HZ_NEW(&local, hz_task_result, work->cells.count)))
        return;
    work->done = 0;
    hz_parallel_share(&map->request.parallel, work->cells.count, sample_cell, work);
    if (map->system.arena.failed ||
        (group && !group->exchange(group, work->cells.count, work->results)))
        hz_arena_fail(&map->system.arena);
    for (int k = 0; k < work->cells.count; k++) {
        if (work->results[k].bytes)
            work->found[work->cells.items[k]] = number_of_finding(work, work->results[k].bytes);
        else
            hz_arena_fail(&map->system.arena);
        free(work->results[k].bytes);
    }
    map->simulated += work->cells.count;
}

/* Beside a bifurcation, runs are slow to settle. So depth in the zone counts before nearness to the
 * middle of the block. */
static int merit_of(const mapper *work, int cell, int size)
{
    const int grid = work->map->request.grid;
    return 4 * size * hz_min(work->layer->zones.depths[cell], size) -
           abs(2 * (cell / grid % size) + 1 - size) - abs(2 * (cell % grid % size) + 1 - size);
}

/* The cell of the same zone among those chosen from `first` on, or NULL. */
static int *chosen_in_zone(const mapper *work, int first, int cell)
{
    const int *zones = work->layer->zones.zones;
    for (int k = first; k < work->cells.count; k++)
        if (zones[work->cells.items[k]] == zones[cell])
            return &work->cells.items[k];
    return NULL;
}

/* The best cell of each zone that wants one in the block, unless it has been sampled there. */
static void choose_in_block(mapper *work, int column, int row, int size)
{
    const int grid = work->map->request.grid, first = work->cells.count;
    const int right = hz_min(column + size, grid), top = hz_min(row + size, grid);
    for (int i = column; i < right; i++)
        for (int cell = i * grid + row; cell < i * grid + top; cell++)
            if (work->wanted[cell] && !chosen_in_zone(work, first, cell))
                HZ_APPEND(&work->map->system.arena, work->cells, cell);
    for (int i = column; i < right; i++)
        for (int cell = i * grid + row; cell < i * grid + top; cell++) {
            int *chosen = chosen_in_zone(work, first, cell);
            if (chosen && work->found[cell] >= 0)
                *chosen = work->cells.items[--work->cells.count];
            else if (chosen && merit_of(work, cell, size) > merit_of(work, *chosen, size))
                *chosen = cell;
        }
}

/* The length of a finding up to what is unknown in it, which comes last. */
static size_t known_length(const char *finding)
{
    const char *at = finding;
    while (*at != '0' + HZ_UNKNOWN && strchr(at, ';'))
        at = strchr(at, ';') + 1;
    return (size_t)(at - finding);
}

static bool findings_differ(const hz_attractor_layer *layer, int cell, int next, bool fine)
{
    const int a = layer->cell_findings[cell], b = layer->cell_findings[next];
    if (a == b || !fine || a < 0 || b < 0)
        return a != b;
    const size_t length = known_length(layer->findings.items[a]);
    return length != known_length(layer->findings.items[b]) ||
           strncmp(layer->findings.items[a], layer->findings.items[b], length) != 0;
}

static void fill_from_samples(const mapper *work, bool fine)
{
    const hz_attractor_layer *layer = work->layer;
    const int total = work->map->request.grid * work->map->request.grid;
    memcpy(layer->cell_findings, work->found, (size_t)total * sizeof *work->found);
    hz_spread_in_zones(&layer->zones, layer->cell_findings, 0);
    for (int cell = 0; cell < total; cell++) {
        work->wanted[cell] = false;
        for (int side = 0; side < 4; side++) {
            const int next = hz_neighbour(&layer->zones, cell, side);
            work->wanted[cell] |= next >= 0 && findings_differ(layer, cell, next, fine);
        }
    }
}

static bool has_stable_equilibrium(const mapper *work, int cell)
{
    const hz_region region = hz_regions_get(&work->layer->steady, work->layer->steady_cells[cell]);
    bool stable = false;
    for (int k = 0; k < region.count; k++)
        stable |= region.labels[k].stability == HZ_STABLE;
    return stable;
}

/* Across the map from one edge: the cells that lie 1 or 2 beyond a loss of stability. */
static void choose_on_line(mapper *work, int start, int step, int beyond)
{
    for (int at = 0; at + 2 < work->map->request.grid; at++) {
        const int cell = start + at * step, past = cell + beyond * step;
        if (work->found[past] == UNSAMPLED && has_stable_equilibrium(work, cell) &&
            !has_stable_equilibrium(work, cell + step) && !has_stable_equilibrium(work, past)) {
            HZ_APPEND(&work->map->system.arena, work->cells, past);
            work->found[past] = CHOSEN;
        }
    }
}

/* The same both ways, on columns and rows `size` apart. */
static void choose_past_onsets(mapper *work, int size, int beyond)
{
    const int grid = work->map->request.grid;
    work->cells.count = 0;
    for (int line = size / 2; line < grid; line += size) {
        choose_on_line(work, line * grid, 1, beyond);
        choose_on_line(work, line * grid + grid - 1, -1, beyond);
        choose_on_line(work, line, grid, beyond);
        choose_on_line(work, (grid - 1) * grid + line, -grid, beyond);
    }
}

/* The cycles born on a Hopf curve may fill only a thin band. It is sought in the second cell, since
 * the first could be too near to settle; where there is one, it is traced in the first. */
static void sample_onsets(mapper *work, int size, int finest)
{
    bool thin = false;
    fill_from_samples(work, false);
    choose_past_onsets(work, size, 2);
    sample_round(work);
    HZ_EACH (const int, cell, work->cells)
        thin |= work->found[*cell] != work->layer->cell_findings[*cell];
    if (!thin || work->map->system.arena.failed)
        return;
    choose_past_onsets(work, 2 * finest, 1);
    sample_round(work);
}

static void sample_zones(mapper *work)
{
    const int grid = work->map->request.grid, finest = (grid + MOST_BLOCKS - 1) / MOST_BLOCKS;
    for (int cell = 0; cell < grid * grid; cell++) {
        work->found[cell] = UNSAMPLED;
        work->wanted[cell] = true;
    }
    const int first = (grid + FIRST_BLOCKS - 1) / FIRST_BLOCKS;
    for (int size = first; !work->map->system.arena.failed; size = hz_max(finest, size / 2)) {
        work->cells.count = 0;
        for (int column = 0; column < grid; column += size)
            for (int row = 0; row < grid; row += size)
                choose_in_block(work, column, row, size);
        if (work->cells.count == 0 && size == finest)
            return;
        sample_round(work);
        if (size == first && first > finest)
            sample_onsets(work, size, finest);
        fill_from_samples(work, size * UNKNOWN_BLOCKS < grid);
    }
}

/* Of one part of a finding, from its digit to its semicolon. */
static hz_label label_of_part(const hz_map *map, const char *at, const char *end, hz_arena *arena)
{
    const hz_attractor_kind kind = (hz_attractor_kind)(*at - '0');
    const char *name = kind == HZ_UNKNOWN ? map->layer->unknown
                                          : hz_format(arena, "%.*s", (int)(end - at - 2), at + 2);
    return (hz_label){name, HZ_STABLE, hz_attractor_kind_name(kind)};
}

/* A stable orbit of a forced model is a cycle, though it is listed with the equilibria. */
static int combine(hz_map *map, int steady, int finding)
{
    const hz_region equilibria = hz_regions_get(&map->layer->steady, steady);
    HZ_SCRATCH(local, &map->system.arena);
    HZ_LIST(hz_label) labels = {0};
    for (int k = 0; k < equilibria.count; k++)
        if (equilibria.labels[k].stability == HZ_STABLE)
            HZ_APPEND(&local, labels,
                      ((hz_label){equilibria.labels[k].name, HZ_STABLE,
                                  hz_attractor_kind_name(
                                      map->search.kind->forced ? HZ_CYCLE : HZ_EQUILIBRIUM)}));
    for (const char *at = map->layer->findings.items[finding], *end = NULL; (end = strchr(at, ';'));
         at = end + 1)
        if (end - at >= 2 && *at >= '0' && *at <= '0' + HZ_UNKNOWN)
            HZ_APPEND(&local, labels, label_of_part(map, at, end, &local));
    if (labels.count == 0)
        HZ_APPEND(&local, labels, ((hz_label){"", HZ_STABLE, hz_attractor_kind_name(HZ_UNKNOWN)}));
    return hz_regions_intern(&map->regions,
                             equilibria.unresolved
                                 ? (hz_region){.unresolved = true}
                                 : (hz_region){.labels = labels.items, .count = labels.count});
}

/* Which unknown runs show their habit is a matter of chance, so they make one region. */
static const char *name_of_unknown(const hz_map *map)
{
    const hz_attractor_layer *layer = map->layer;
    long balance = 0;
    for (int cell = 0; cell < map->request.grid * map->request.grid; cell++) {
        const char *finding = layer->findings.items[layer->cell_findings[cell]];
        if (finding[known_length(finding)] == '0' + HZ_UNKNOWN)
            balance += strstr(finding, HZ_LENGTHENING) ? 1 : -1;
    }
    return balance > 0 ? "mostly " HZ_LENGTHENING : "";
}

static void relabel(hz_map *map)
{
    hz_attractor_layer *layer = map->layer;
    layer->unknown = name_of_unknown(map);
    for (int cell = 0, region = 0; cell < map->request.grid * map->request.grid; cell++) {
        if (cell == 0 || layer->steady_cells[cell] != layer->steady_cells[cell - 1] ||
            layer->cell_findings[cell] != layer->cell_findings[cell - 1])
            region = combine(map, layer->steady_cells[cell], layer->cell_findings[cell]);
        if (map->regions.arena.failed)
            return;
        map->cells[cell] = (uint16_t)region;
        map->regions.list.items[region].cells++;
    }
}

/* The finding is that of the nearest cell with the same equilibria, and no curve between. */
int hz_attractors_at(hz_map *map, hz_xy point)
{
    hz_attractor_layer *layer = map->layer;
    const int grid = map->request.grid, steady = hz_map_classify(map, &layer->steady, point),
              column = hz_min((int)(point.x * grid), grid - 1),
              row = hz_min((int)(point.y * grid), grid - 1);
    int best = column * grid + row;
    double least = INFINITY;
    for (int i = hz_max(0, column - NEARBY); i <= hz_min(grid - 1, column + NEARBY); i++)
        for (int j = hz_max(0, row - NEARBY); j <= hz_min(grid - 1, row + NEARBY); j++) {
            const hz_xy centre = hz_cell_centre(&layer->zones, i * grid + j);
            const double distance = hypot(centre.x - point.x, centre.y - point.y);
            if (distance < least && layer->steady_cells[i * grid + j] == steady &&
                !hz_crosses_wall(&layer->zones, point, centre)) {
                least = distance;
                best = i * grid + j;
            }
        }
    return isfinite(least) ? combine(map, steady, layer->cell_findings[best]) : map->cells[best];
}

hz_status hz_map_attractors(hz_map *map, const hz_curves *curves, const char *checkpoint,
                            hz_error *error)
{
    hz_arena *arena = &map->system.arena;
    const int total = map->request.grid * map->request.grid;
    const hz_attractor_layer layer = {hz_find_zones(arena, map, curves), map->regions,
                                      HZ_COPY(arena, map->cells, total), {0},
                                      HZ_NEW(arena, int, total),         ""};
    mapper work = {.map = map,
                   .layer = HZ_COPY(arena, &layer, 1),
                   .dynamics = hz_dynamics_plan(&map->search),
                   .stored = checkpoint ? HZ_NEW(arena, hz_task_result, total) : NULL,
                   .found = HZ_NEW(arena, int, total),
                   .wanted = HZ_NEW(arena, bool, total)};
    if (arena->failed)
        return hz_system_status(&map->system);
    map->layer = work.layer;
    map->regions = (hz_regions){0};
    map->request.checkpoint = checkpoint;
    hz_status status = hz_checkpoint_open(&work.checkpoint, map, 0, total, work.stored, error);
    if (status == HZ_OK)
        sample_zones(&work);
    if (status == HZ_OK && !arena->failed)
        relabel(map);
    for (int cell = 0; work.stored && cell < total; cell++)
        free(work.stored[cell].bytes);
    status = hz_checkpoint_close(&work.checkpoint, status, error);
    arena->failed |= map->regions.arena.failed;
    return status != HZ_OK ? status : hz_system_status(&map->system);
}
