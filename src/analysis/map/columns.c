#include "analysis/map/columns.h"

#include "base/vector.h"

#include <stdlib.h>

enum { LEAST_STEPS = 100 }; /* up a whole column, however smooth */

typedef struct {
    int piece;
    const double *state;
} root;

/* A cell that has been searched. */
typedef struct {
    int row, region, count;
    bool exhaustive, carriable;
    root *roots;
} station;

typedef struct {
    int column;
    station from, to; /* `from` has at least as many equilibria, and they are carried */
    int held;
} segment;

typedef HZ_LIST(segment) segments;

typedef struct {
    const hz_map *map;
    hz_regions *regions;
    hz_arena arena, scratch;
    hz_carrier *carriers; /* by piece, made when first needed */
    segments pending;
    hz_tally tally;
} filler;

static filler new_filler(const hz_map *map, hz_regions *regions)
{
    const hz_arena empty = {.owner = &map->system.arena};
    return (filler){.map = map, .regions = regions, .arena = empty, .scratch = empty};
}

static uint16_t *column_cells(const filler *fill, int column)
{
    return fill->map->cells + (long)column * fill->map->request.grid;
}

static void keep_roots(filler *fill, const hz_equilibrium_set *set, station *stop)
{
    stop->roots = HZ_NEW(&fill->arena, root, set->list.count);
    HZ_EACH (const hz_equilibrium, equilibrium, set->list) {
        const hz_piece *piece = &fill->map->search.pieces.list.items[equilibrium->piece];
        double *state = equilibrium->dimension > 0 && piece->dimension == 0
                            ? NULL
                            : HZ_NEW(&fill->arena, double, piece->size);
        for (int j = 0; state && j < piece->size; j++)
            state[j] = hz_coordinate(equilibrium, piece->free[j]);
        if (state)
            stop->roots[stop->count++] = (root){equilibrium->piece, state};
    }
}

static station search_cell(filler *fill, int column, int row)
{
    const hz_map *map = fill->map;
    hz_arena_reset(&fill->scratch);
    const hz_equilibrium_set set =
        hz_search_run(&map->search, (double[]){map->values[0][column], map->values[1][row]},
                      HZ_BULK, &fill->scratch);
    HZ_SCRATCH(local, &fill->arena);
    hz_label *labels = HZ_NEW(&local, hz_label, set.list.count + 1);
    if (local.failed)
        return (station){.row = row};
    station stop = {.row = row,
                    .region = hz_regions_intern(fill->regions, hz_region_of(&set, labels)),
                    .exhaustive = set.completeness <= HZ_EXHAUSTIVE,
                    .carriable = map->carry && set.completeness != HZ_INCOMPLETE};
    if (stop.carriable)
        keep_roots(fill, &set, &stop);
    if (set.completeness != HZ_INCOMPLETE)
        fill->tally.completeness = hz_weaker(fill->tally.completeness, set.completeness);
    fill->tally.searches++;

    return stop;
}

static void paint(const filler *fill, int column, int one_end, int other_end, int region)
{
    uint16_t *cells = column_cells(fill, column);
    for (int row = hz_min(one_end, other_end); row <= hz_max(one_end, other_end); row++)
        cells[row] = (uint16_t)region;
}

static void add_segment(filler *fill, int column, station a, station b)
{
    paint(fill, column, a.row, a.row, a.region);
    paint(fill, column, b.row, b.row, b.region);
    if (abs(a.row - b.row) > 1)
        HZ_APPEND(&fill->arena, fill->pending,
                  a.count >= b.count ? ((segment){column, a, b, 0}) : ((segment){column, b, a, 0}));
}

static void flush_lanes(filler *fill, int piece, int count, hz_lane *lanes, segment *const *owners)
{
    const hz_map *map = fill->map;
    if (count > 0 && !fill->carriers[piece].plan)
        fill->carriers[piece] =
            hz_carrier_new(&fill->arena, &map->system, &map->carry[piece], map->request.kernel);
    if (count == 0 || fill->arena.failed)
        return;
    hz_carry(&fill->carriers[piece], count, lanes, hz_max(1, map->request.grid / LEAST_STEPS));
    for (int i = 0; i < count; i++)
        owners[i]->held = hz_min(owners[i]->held, lanes[i].steps);
}

static void carry_piece(filler *fill, int piece, segments work)
{
    hz_lane lanes[HZ_LANES];
    segment *owners[HZ_LANES];
    int count = 0;
    HZ_EACH (segment, part, work)
        for (int k = 0; k < part->from.count && part->held > 0; k++) {
            if (part->from.roots[k].piece != piece)
                continue;
            owners[count] = part;
            lanes[count++] =
                (hz_lane){part->from.roots[k].state, fill->map->values[0][part->column],
                          &fill->map->values[1][part->from.row],
                          part->to.row > part->from.row ? 1 : -1, part->held};
            if (count == HZ_LANES) {
                flush_lanes(fill, piece, count, lanes, owners);
                count = 0;
            }
        }
    flush_lanes(fill, piece, count, lanes, owners);
}

/* Whether the carried equilibria account for what the search found at `end`. A search that is not
 * exhaustive may have missed some that are known to be there. */
static bool confirms(station from, station end)
{
    return end.region == from.region ||
           (end.carriable && !end.exhaustive && end.count < from.count);
}

static void settle_segment(filler *fill, const segment *part)
{
    const int length = abs(part->to.row - part->from.row),
              direction = part->to.row > part->from.row ? 1 : -1;
    if (part->held == length && confirms(part->from, part->to)) {
        paint(fill, part->column, part->from.row, part->to.row, part->from.region);
        return;
    }
    /* If all was carried and the ends still differ, the change is somewhere: look in the middle. */
    const int held = part->held < length ? part->held : length / 2,
              row = part->from.row + direction * held;
    const station last = held > 0 ? search_cell(fill, part->column, row) : part->from;
    const station next =
        held + 1 < length ? search_cell(fill, part->column, row + direction) : part->to;
    if (confirms(part->from, last))
        paint(fill, part->column, part->from.row, row, part->from.region);
    else
        add_segment(fill, part->column, part->from, last);
    add_segment(fill, part->column, next, part->to);
}

static hz_tally finish(filler *fill)
{
    const int pieces = fill->map->carry ? fill->map->search.pieces.list.count : 0;
    fill->carriers = HZ_NEW(&fill->arena, hz_carrier, pieces);
    for (segments work = {0}; fill->pending.count > 0 && !fill->arena.failed;) {
        const segments spent = work;
        work = fill->pending;
        fill->pending = spent;
        fill->pending.count = 0;
        HZ_EACH (segment, part, work)
            part->held = part->from.carriable ? abs(part->to.row - part->from.row) : 0;
        for (int piece = pieces - 1; piece >= 0; piece--)
            carry_piece(fill, piece, work);
        HZ_EACH (const segment, part, work)
            settle_segment(fill, part);
    }

    hz_arena_free(&fill->arena);
    hz_arena_free(&fill->scratch);
    return fill->tally;
}

hz_tally hz_fill_columns(const hz_map *map, hz_regions *regions, int first, int count)
{
    filler fill = new_filler(map, regions);
    for (int column = first; column < first + count; column++) {
        const station bottom = search_cell(&fill, column, 0);
        add_segment(&fill, column, bottom, search_cell(&fill, column, map->request.grid - 1));
    }
    return finish(&fill);
}

static void mend_run(filler *fill, int column, station surprise)
{
    const uint16_t *cells = column_cells(fill, column), old = cells[surprise.row];
    int low = surprise.row, high = surprise.row;
    while (low > 0 && cells[low - 1] == old)
        low--;
    while (high + 1 < fill->map->request.grid && cells[high + 1] == old)
        high++;
    const station bottom = search_cell(fill, column, low);
    if (confirms(bottom, surprise) && bottom.region != surprise.region)
        return;
    add_segment(fill, column, bottom, surprise);
    add_segment(fill, column, surprise, search_cell(fill, column, high));
}

hz_tally hz_probe_cells(const hz_map *map, hz_regions *regions, int count, const hz_cell *cells,
                        bool *changed)
{
    filler fill = new_filler(map, regions);
    for (int i = 0; i < count; i++) {
        const int column = cells[i].column;
        if (changed[column])
            continue; /* its other probes wait for the next round */
        const station found = search_cell(&fill, column, cells[i].row);
        const int pending = fill.pending.count, before = column_cells(&fill, column)[found.row];
        if (found.region != before)
            mend_run(&fill, column, found);
        changed[column] =
            fill.pending.count > pending || column_cells(&fill, column)[found.row] != before;
    }
    return finish(&fill);
}
