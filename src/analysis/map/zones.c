#include "analysis/map/zones.h"

#include "analysis/map/scatter.h"
#include "base/vector.h"

enum { DOWN, UP, LEFT, RIGHT, SIDES };

static int beside(const hz_zones *self, int cell, int side)
{
    return cell + (side % 2 ? 1 : -1) * (side < LEFT ? 1 : self->grid);
}

int hz_neighbour(const hz_zones *self, int cell, int side)
{
    return self->open[cell] >> side & 1 ? beside(self, cell, side) : -1;
}

hz_xy hz_cell_centre(const hz_zones *self, int cell)
{
    return hz_cell_place(self->grid, (hz_cell){cell / self->grid, cell % self->grid});
}

static bool is_left_of(hz_xy a, hz_xy b, hz_xy point)
{
    return (b.x - a.x) * (point.y - a.y) > (b.y - a.y) * (point.x - a.x);
}

bool hz_crosses_wall(const hz_zones *self, hz_xy from, hz_xy to)
{
    HZ_EACH (const hz_polyline, wall, self->walls)
        for (const hz_xy *a = wall->items; a + 1 < wall->items + wall->count; a++)
            if (is_left_of(from, to, a[0]) != is_left_of(from, to, a[1]) &&
                is_left_of(a[0], a[1], from) != is_left_of(a[0], a[1], to))
                return true;
    return false;
}

static void set_bit(unsigned char *bits, int side, bool open)
{
    *bits = (unsigned char)((*bits & ~(1U << side)) | (unsigned)open << side);
}

/* For UP or RIGHT; the neighbour's opposite side is the one before. */
static void set_open(const hz_zones *self, int cell, int side, bool open)
{
    set_bit(&self->open[cell], side, open);
    set_bit(&self->open[beside(self, cell, side)], side - 1, open);
}

/* Along each column, or each row. */
static void close_at_walls(const hz_zones *self, hz_arena *arena, int side)
{
    HZ_SCRATCH(local, arena);
    hz_doubles crossings = {0};
    for (int line = 0; line < self->grid; line++) {
        crossings.count = 0;
        HZ_EACH (const hz_polyline, wall, self->walls)
            hz_path_crossings(&local, *wall, (line + 0.5) / self->grid, side == RIGHT, &crossings);
        HZ_EACH (const double, place, crossings) {
            const int before = (int)floor(*place * self->grid - 0.5);
            if (before >= 0 && before + 1 < self->grid)
                set_open(self, side == UP ? line * self->grid + before : before * self->grid + line,
                         side, false);
        }
    }
}

static void spread_from(const hz_zones *self, int *values, int count, int step)
{
    for (int at = 0; at < count; at++)
        for (int side = 0; side < SIDES; side++) {
            const int next = hz_neighbour(self, self->queue[at], side);
            if (next >= 0 && values[next] < 0)
                values[self->queue[count++] = next] = values[self->queue[at]] + step;
        }
}

void hz_spread_in_zones(const hz_zones *self, int *values, int step)
{
    int count = 0;
    for (int cell = 0; cell < self->grid * self->grid; cell++)
        if (values[cell] >= 0)
            self->queue[count++] = cell;
    spread_from(self, values, count, step);
}

static hz_polylines walls_of(hz_arena *arena, const hz_curves *curves)
{
    hz_polylines walls = {0};
    for (int c = 0; curves && c < curves->curves.count; c++) {
        if (curves->curves.items[c].locus) /* of equilibria, which the cells show already */
            continue;
        hz_polyline wall = {0};
        HZ_EACH (const hz_xy, point, curves->curves.items[c].points)
            HZ_APPEND(arena, wall,
                      ((hz_xy){hz_axis_fraction(&curves->axes[0], point->x),
                               hz_axis_fraction(&curves->axes[1], point->y)}));
        HZ_APPEND(arena, walls, wall);
    }
    return walls;
}

hz_zones hz_find_zones(hz_arena *arena, const hz_map *map, const hz_curves *curves)
{
    const int grid = map->request.grid, total = grid * grid;
    const hz_zones self = {grid,
                           walls_of(arena, curves),
                           HZ_NEW(arena, unsigned char, total),
                           HZ_NEW(arena, int, total),
                           HZ_NEW(arena, int, total),
                           HZ_NEW(arena, int, total)};
    if (arena->failed)
        return self;
    for (int cell = 0; cell < total; cell++) {
        self.zones[cell] = -1;
        if (cell % grid + 1 < grid)
            set_open(&self, cell, UP, map->cells[cell] == map->cells[cell + 1]);
        if (cell + grid < total)
            set_open(&self, cell, RIGHT, map->cells[cell] == map->cells[cell + grid]);
    }
    close_at_walls(&self, arena, UP);
    close_at_walls(&self, arena, RIGHT);
    for (int cell = 0; cell < total; cell++) {
        self.depths[cell] = self.open[cell] == (1 << SIDES) - 1 ? -1 : 0;
        if (self.zones[cell] < 0) {
            self.zones[self.queue[0] = cell] = cell;
            spread_from(&self, self.zones, 1, 0);
        }
    }
    hz_spread_in_zones(&self, self.depths, 1);
    return self;
}
