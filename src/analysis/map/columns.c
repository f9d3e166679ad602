#include "analysis/map/columns.h"

#include "analysis/map/carry_singly.h"
#include "base/vector.h"

#include <stdlib.h>

/* The fewest steps up a whole column, however smooth; and where each needs eigenvalues. */
enum { LEAST_STEPS = 100, LEAST_SINGLE_STEPS = 16 };

/* A cell that has been searched. */
typedef struct {
    int row, region;
    bool exhaustive, carriable;
    hz_station station;
} stop;

typedef struct {
    int column;
    stop from, to;   /* `from` has at least as many equilibria, and they are carried */
    int held;        /* the cells past `from` to which all were carried */
    double *reached; /* a point for each of those, where its lane ended */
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

hz_finding hz_map_search(const hz_map *map, hz_xy place, const hz_station *beside, bool global,
                         hz_arena *arena)
{
    if (map->atlas)
        return hz_atlas_search(map->atlas, place, beside, global, arena);
    const double parameters[] = {hz_axis_value(&map->request.axes[0], place.x),
                                 hz_axis_value(&map->request.axes[1], place.y)};
    hz_finding found = {.set = hz_search_run(&map->search, parameters, HZ_BULK, arena),
                        .global = true};
    if (map->carry)
        found.station = hz_station_of(&map->search, place, &found.set, arena);
    return found;
}

static filler new_filler(const hz_map *map, hz_regions *regions)
{
    const hz_arena empty = {.owner = &map->system.arena};
    return (filler){.map = map, .regions = regions, .arena = empty, .scratch = empty};
}

static uint16_t *column_cells(const filler *fill, int column)
{
    return fill->map->cells + (long)column * fill->map->request.grid;
}

static int count_of(stop cell)
{
    return cell.station.roots.count;
}

static stop stop_at(filler *fill, int row, const hz_finding *found)
{
    const hz_map *map = fill->map;
    const hz_completeness completeness = found->set.completeness;
    hz_label *labels = HZ_NEW(&fill->scratch, hz_label, found->set.list.count + 1);
    if (!labels)
        return (stop){.row = row};
    if (found->global && completeness != HZ_INCOMPLETE)
        fill->tally.completeness = hz_weaker(fill->tally.completeness, completeness);
    fill->tally.searches += found->global;
    return (stop){row, hz_regions_intern(fill->regions, hz_region_of(&found->set, labels)),
                  completeness <= HZ_EXHAUSTIVE, map->carry && completeness != HZ_INCOMPLETE,
                  map->carry ? hz_station_copy(&map->search, &found->station, &fill->arena)
                             : (hz_station){.opaque = true}};
}

static hz_finding find(filler *fill, int column, int row, const hz_station *beside, bool global)
{
    hz_arena_reset(&fill->scratch);
    return hz_map_search(fill->map, hz_cell_place(fill->map->request.grid, (hz_cell){column, row}),
                         beside, global, &fill->scratch);
}

static stop search_cell(filler *fill, int column, int row, const hz_station *beside, bool global)
{
    const hz_finding found = find(fill, column, row, beside, global);
    return stop_at(fill, row, &found);
}

static void paint(const filler *fill, int column, int one_end, int other_end, int region)
{
    hz_fill_cells(column_cells(fill, column), hz_min(one_end, other_end),
                  hz_max(one_end, other_end) + 1, (uint16_t)region);
}

static void add_segment(filler *fill, int column, stop a, stop b)
{
    paint(fill, column, a.row, a.row, a.region);
    paint(fill, column, b.row, b.row, b.region);
    if (abs(a.row - b.row) > 1)
        HZ_APPEND(&fill->arena, fill->pending,
                  count_of(a) >= count_of(b) ? ((segment){column, a, b, 0, NULL})
                                             : ((segment){column, b, a, 0, NULL}));
}

static void flush_lanes(filler *fill, int piece, int count, hz_lane *lanes, segment *const *owners)
{
    const hz_map *map = fill->map;
    const hz_carry_plan *plan = &map->carry[piece];
    if (count > 0 && !plan->singly && !fill->carriers[piece].plan)
        fill->carriers[piece] =
            hz_carrier_new(&fill->arena, &map->system, plan, map->request.kernel);
    if (count == 0 || fill->arena.failed)
        return;
    if (!plan->singly)
        hz_carry(&fill->carriers[piece], count, lanes, hz_max(1, map->request.grid / LEAST_STEPS));
    for (int i = 0; i < count; i++) {
        if (plan->singly)
            hz_carry_singly(plan, &map->search.plans[piece], &lanes[i],
                            hz_max(1, map->request.grid / LEAST_SINGLE_STEPS), &map->system);
        owners[i]->held = hz_min(owners[i]->held, lanes[i].steps);
    }
}

static void carry_piece(filler *fill, int piece, segments work)
{
    const long inputs = fill->map->system.inputs;
    hz_lane lanes[HZ_LANES];
    segment *owners[HZ_LANES];
    int count = 0;
    HZ_EACH (segment, part, work)
        for (int k = 0; k < count_of(part->from) && part->held > 0; k++) {
            if (part->from.station.roots.items[k].piece != piece)
                continue;
            owners[count] = part;
            lanes[count++] =
                (hz_lane){&part->reached[k * inputs], &fill->map->values[1][part->from.row],
                          part->to.row > part->from.row ? 1 : -1, part->held};
            if (count == HZ_LANES) {
                flush_lanes(fill, piece, count, lanes, owners);
                count = 0;
            }
        }
    flush_lanes(fill, piece, count, lanes, owners);
}

static void load_segment(filler *fill, segment *part)
{
    const int inputs = fill->map->system.inputs;
    part->reached = HZ_NEW(&fill->arena, double, (long)count_of(part->from) * inputs);
    part->held =
        part->from.carriable && !fill->arena.failed ? abs(part->to.row - part->from.row) : 0;
    for (long k = 0; part->held > 0 && k < count_of(part->from); k++)
        hz_copy(inputs, part->from.station.roots.items[k].point, &part->reached[k * inputs]);
}

/* A lane may have gone on past the row. Its root there is then guessed by interpolation. */
static hz_station carried_to(filler *fill, const segment *part, int row)
{
    const int inputs = fill->map->system.inputs;
    hz_station carried = hz_station_copy(&fill->map->search, &part->from.station, &fill->arena);
    for (long k = 0; k < carried.roots.count && !fill->arena.failed; k++) {
        const double *start = carried.roots.items[k].point;
        double *end = &part->reached[k * inputs];
        const double gone = end[inputs - 1] - start[inputs - 1],
                     share = gone != 0 ? (fill->map->values[1][row] - start[inputs - 1]) / gone : 0;
        for (int i = 0; i < inputs; i++)
            end[i] = start[i] + share * (end[i] - start[i]);
        carried.roots.items[k].point = end;
    }
    return carried;
}

/* The search at a cell to which the roots were carried, and where they are known to be. */
static stop search_carried(filler *fill, const segment *part, int row)
{
    if (!fill->map->atlas)
        return search_cell(fill, part->column, row, NULL, true);
    const hz_station carried = carried_to(fill, part, row);
    stop last = search_cell(fill, part->column, row, &carried, false);
    for (int global = 0; global < 2 && count_of(last) < count_of(part->from); global++)
        last = search_cell(fill, part->column, row, &part->from.station, global);
    return last;
}

/* Whether the carried equilibria account for what the search found at `end`. A search that is not
 * exhaustive may have missed some that are known to be there. */
static bool confirms(stop from, stop end)
{
    return end.region == from.region ||
           (end.carriable && !end.exhaustive && count_of(end) < count_of(from));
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
    stop last = held > 0 ? search_carried(fill, part, row) : part->from;
    stop next = part->to;
    if (held + 1 < length) {
        const hz_finding beyond = find(fill, part->column, row + direction,
                                       fill->map->carry ? &last.station : NULL, false);
        next = stop_at(fill, row + direction, &beyond);
        if (beyond.leapt) /* over a fold, whose other root was not known */
            last = search_cell(fill, part->column, row, &next.station, true);
    }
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
            load_segment(fill, part);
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
    stop ends[2];
    for (int column = first; column < first + count; column++) {
        for (int top = 0; top < 2; top++)
            ends[top] =
                search_cell(&fill, column, top ? map->request.grid - 1 : 0,
                            column > first && map->carry ? &ends[top].station : NULL, false);
        add_segment(&fill, column, ends[0], ends[1]);
    }
    return finish(&fill);
}

static void mend_run(filler *fill, int column, stop surprise)
{
    const uint16_t *cells = column_cells(fill, column), old = cells[surprise.row];
    int low = surprise.row, high = surprise.row;
    while (low > 0 && cells[low - 1] == old)
        low--;
    while (high + 1 < fill->map->request.grid && cells[high + 1] == old)
        high++;
    const stop bottom = search_cell(fill, column, low, NULL, false);
    if (confirms(bottom, surprise) && bottom.region != surprise.region)
        return;
    add_segment(fill, column, bottom, surprise);
    add_segment(fill, column, surprise, search_cell(fill, column, high, NULL, false));
}

hz_tally hz_probe_cells(const hz_map *map, hz_regions *regions, int count, const hz_cell *cells,
                        bool *changed)
{
    filler fill = new_filler(map, regions);
    for (int i = 0; i < count; i++) {
        const int column = cells[i].column;
        if (changed[column])
            continue; /* its other probes wait for the next round */
        const stop found = search_cell(&fill, column, cells[i].row, NULL, false);
        const int pending = fill.pending.count, before = column_cells(&fill, column)[found.row];
        if (found.region != before)
            mend_run(&fill, column, found);
        changed[column] =
            fill.pending.count > pending || column_cells(&fill, column)[found.row] != before;
    }
    return finish(&fill);
}
