#include "analysis/map/lattice.h"

#include "base/vector.h"

/* An edge is bisected down to 1/4096 of the window. New stations may split it so many times. */
enum { BISECTIONS = 8, MAX_SPLITS = 6, MAX_STATIONS = 4000 };

/* The lattice keeps off the window's edges, and off round values, where models degenerate. */
static const hz_rectangle LATTICE = {
    .left = 1.3e-4, .right = 1 - 1.9e-4, .bottom = 2.3e-4, .top = 1 - 0.7e-4};

/* A station this near a square, in the unit square, serves it too. */
static const double REACH = 1e-3;

enum { SIDE = HZ_SQUARES + 1 };

static hz_station *station_at(const hz_lattice *self, int index)
{
    return &self->atlas->stations.items[index];
}

static hz_gathering gather_at(hz_lattice *self, hz_xy place)
{
    return hz_gather_at(&self->atlas->window, place, &self->scratch);
}

hz_station hz_lattice_judge(hz_lattice *self, const hz_gathering *gathering, bool global)
{
    const hz_equilibrium_set set = hz_gathered_set(gathering, global);
    const hz_station station =
        hz_station_of(self->atlas->window.search, gathering->place, &set, &self->scratch);
    if (global) {
        hz_atlas_witness(self->atlas, &station);
        self->atlas->searches++;
    }
    return station;
}

hz_station hz_lattice_witnessed(hz_lattice *self, const hz_gathering *gathering)
{
    const hz_station local = hz_lattice_judge(self, gathering, false);
    return hz_is_witnessed(self->atlas, &local) ? local : hz_lattice_judge(self, gathering, true);
}

static void add_edge(hz_lattice *self, int from, int to, int splits)
{
    if (from >= 0 && to >= 0)
        HZ_APPEND(&self->arena, self->edges, ((hz_edge){{from, to}, {-1, -1}, splits, false}));
}

void hz_lattice_open(hz_lattice *self, hz_atlas *atlas)
{
    const hz_arena empty = {.owner = &atlas->arena};
    *self = (hz_lattice){.atlas = atlas, .arena = empty, .scratch = empty};
    for (int at = 0; at < SIDE * SIDE; at++) {
        const int i = at / SIDE, j = at % SIDE;
        hz_arena_reset(&self->scratch);
        const hz_gathering none = gather_at(
            self, (hz_xy){LATTICE.left + (LATTICE.right - LATTICE.left) * i / HZ_SQUARES,
                          LATTICE.bottom + (LATTICE.top - LATTICE.bottom) * j / HZ_SQUARES});
        const hz_station corner = hz_lattice_judge(self, &none, false);
        hz_atlas_add(self->atlas, &corner, REACH);
        add_edge(self, i > 0 ? at - SIDE : -1, at, 0);
        add_edge(self, j > 0 ? at - 1 : -1, at, 0);
    }
}

/* Gives `to` the roots of `from` that it lacks. True if the two are alike, root for root. */
static bool pass_roots(hz_lattice *self, const hz_station *from, hz_station *to)
{
    hz_gathering gathering = gather_at(self, to->place);
    hz_gather_own(&gathering, to);
    const int own = gathering.roots.count, lost = hz_gather_from(&gathering, from, false);
    if (gathering.roots.count == own)
        return lost < 0 && from->signature == to->signature;
    const hz_station richer = hz_lattice_judge(self, &gathering, false);
    if (!richer.opaque && richer.roots.count > to->roots.count)
        *to = hz_station_copy(self->atlas->window.search, &richer, &self->atlas->arena);
    return false;
}

static void flood(hz_lattice *self)
{
    for (bool stale = true; stale && !self->atlas->arena.failed;) {
        stale = false;
        HZ_EACH (hz_edge, own, self->edges) {
            hz_station *a = station_at(self, own->ends[0]), *b = station_at(self, own->ends[1]);
            if (own->seen[0] == a->roots.count && own->seen[1] == b->roots.count)
                continue;
            hz_arena_reset(&self->scratch);
            own->examined = pass_roots(self, a, b);
            if (!own->examined)
                own->examined = pass_roots(self, b, a);
            own->seen[0] = a->roots.count;
            own->seen[1] = b->roots.count;
            stale = true;
        }
    }
}

void hz_lattice_plant(hz_lattice *self, const hz_station *station)
{
    const hz_ints near = hz_atlas_near(self->atlas, station->place);
    const int index =
        self->atlas->stations.count < MAX_STATIONS ? hz_atlas_add(self->atlas, station, REACH) : -1;
    enum { CORNERS = 4 }; /* which come first in their square */
    for (int k = 0; k < hz_min(near.count, CORNERS) && !station->opaque; k++)
        add_edge(self, near.items[k], index, 0);
    flood(self);
}

static void witness_station(hz_lattice *self, int index)
{
    hz_station *station = station_at(self, index);
    if (hz_is_witnessed(self->atlas, station) || (station->opaque && index < self->searched))
        return;
    hz_arena_reset(&self->scratch);
    hz_gathering gathering = gather_at(self, station->place);
    hz_gather_own(&gathering, station);
    const hz_station found = hz_lattice_judge(self, &gathering, true);
    *station = hz_station_copy(self->atlas->window.search, &found, &self->atlas->arena);
    flood(self);
}

static void split(hz_lattice *self, hz_edge whole, const hz_station *middle)
{
    if (whole.splits >= MAX_SPLITS || self->atlas->stations.count >= MAX_STATIONS)
        return;
    const int index = hz_atlas_add(self->atlas, middle, REACH);
    for (int side = 0; side < 2; side++)
        add_edge(self, whole.ends[side], index, whole.splits + 1);
    flood(self);
}

/* Two stations on either side of a boundary. If they have the same signature, a root has ended and
 * another has taken its place; then both were there together, and a global search is worth its
 * cost. */
static void seek_partners(hz_lattice *self, hz_edge whole, const hz_station *sides)
{
    const bool leapt = sides[0].signature == sides[1].signature;
    for (int side = 0; side < 2; side++) {
        hz_gathering gathering = gather_at(self, sides[side].place);
        hz_gather_own(&gathering, &sides[side]);
        const int own = gathering.roots.count;
        hz_gather_partners(&gathering, &sides[side]);
        if (gathering.roots.count == own && !leapt)
            continue;
        const hz_station richer = hz_lattice_judge(self, &gathering, leapt);
        if (!richer.opaque && richer.roots.count > sides[side].roots.count) {
            split(self, whole, (hz_station[]){hz_lattice_witnessed(self, &gathering)});
            return;
        }
    }
}

static void bisect(hz_lattice *self, hz_edge whole)
{
    hz_station sides[] = {*station_at(self, whole.ends[0]), *station_at(self, whole.ends[1])};
    hz_arena_reset(&self->scratch);
    for (int level = 0; level < BISECTIONS && !sides[0].opaque && !sides[1].opaque; level++) {
        hz_gathering gathering =
            gather_at(self, (hz_xy){0.5 * (sides[0].place.x + sides[1].place.x),
                                    0.5 * (sides[0].place.y + sides[1].place.y)});
        const int lost[] = {hz_gather_from(&gathering, &sides[0], true),
                            hz_gather_from(&gathering, &sides[1], true)};
        const hz_station middle = hz_lattice_witnessed(self, &gathering);
        const bool alike[] = {middle.signature == sides[0].signature,
                              middle.signature == sides[1].signature};
        if (middle.opaque || (!alike[0] && !alike[1])) {
            split(self, whole, &middle);
            return;
        }
        if (alike[0] && alike[1] && lost[0] < 0 && lost[1] < 0)
            return;
        sides[alike[0] && alike[1] ? lost[0] >= 0 : alike[1]] = middle;
    }
    if (!sides[0].opaque && !sides[1].opaque)
        seek_partners(self, whole, sides);
}

static void examine_edges(hz_lattice *self)
{
    for (bool stale = true; stale && !self->atlas->arena.failed;) {
        stale = false;
        for (int k = 0; k < self->edges.count; k++)
            if (!self->edges.items[k].examined) {
                stale = self->edges.items[k].examined = true;
                bisect(self, self->edges.items[k]);
            }
    }
}

void hz_lattice_settle(hz_lattice *self)
{
    flood(self);
    for (int k = 0; k < self->atlas->stations.count; k++)
        witness_station(self, k);
    self->searched = self->atlas->stations.count;
    examine_edges(self);
}

void hz_lattice_close(hz_lattice *self)
{
    hz_arena_free(&self->arena);
    hz_arena_free(&self->scratch);
}
