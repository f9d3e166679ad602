#include "analysis/map/atlas.h"

#include "base/vector.h"

/* Of one signature, so many stations are tried while roots are lost on the way from them. */
enum { TRIES = 2 };

/* Among more roots on a piece than a cusp has, one pair can be born unseen as another dies, and
 * the signatures do not show it. */
enum { CROWD = 3 };

static int square_of(double fraction)
{
    return (int)hz_clamp(fraction * HZ_SQUARES, 0, HZ_SQUARES - 1);
}

int hz_atlas_add(hz_atlas *atlas, const hz_station *station, double reach)
{
    const hz_station copy = hz_station_copy(atlas->window.search, station, &atlas->arena);
    if (!HZ_PUSH(&atlas->arena, atlas->stations, copy))
        return -1;
    for (int i = square_of(copy.place.x - reach); i <= square_of(copy.place.x + reach); i++)
        for (int j = square_of(copy.place.y - reach); j <= square_of(copy.place.y + reach); j++)
            HZ_APPEND(&atlas->arena, atlas->squares[i * HZ_SQUARES + j], atlas->stations.count - 1);
    return atlas->stations.count - 1;
}

hz_ints hz_atlas_near(const hz_atlas *atlas, hz_xy place)
{
    return atlas->squares[square_of(place.x) * HZ_SQUARES + square_of(place.y)];
}

bool hz_is_witnessed(const hz_atlas *atlas, const hz_station *station)
{
    HZ_EACH (const uint64_t, signature, atlas->witnessed)
        if (*signature == station->signature)
            return !station->opaque;
    return false;
}

void hz_atlas_witness(hz_atlas *atlas, const hz_station *station)
{
    if (!station->opaque && !hz_is_witnessed(atlas, station))
        HZ_APPEND(&atlas->arena, atlas->witnessed, station->signature);
}

typedef struct {
    const hz_station *station;
    double distance; /* infinite once it is not wanted */
    int tries;       /* of its signature */
} source;

static source *nearest_source(int count, source *sources)
{
    source *nearest = NULL;
    for (source *other = sources; other < sources + count; other++)
        nearest = other->distance < (nearest ? nearest->distance : INFINITY) ? other : nearest;
    return nearest;
}

static void charge_signature(int count, source *sources, uint64_t signature, int tries)
{
    for (source *other = sources; other < sources + count; other++)
        if (other->station->signature == signature && (other->tries += tries) >= TRIES)
            other->distance = INFINITY;
}

static bool is_richer(const hz_station *station, const hz_station *other)
{
    for (int k = 0; station->signature != other->signature && k < station->roots.count; k++) {
        const int piece = station->roots.items[k].piece;
        if (hz_roots_on_piece(station, piece) > hz_roots_on_piece(other, piece))
            return true;
    }
    return other->opaque;
}

int hz_atlas_gather(const hz_atlas *atlas, hz_gathering *gathering, const hz_station *beside)
{
    const hz_ints near = hz_atlas_near(atlas, gathering->place);
    const int lost = beside ? hz_gather_from(gathering, beside, true) : -1;
    source *sources = HZ_NEW(gathering->arena, source, near.count + 1);
    if (!sources)
        return lost;
    for (int k = 0; k < near.count; k++) {
        const hz_station *station = &atlas->stations.items[near.items[k]];
        const double dx = station->place.x - gathering->place.x,
                     dy = station->place.y - gathering->place.y;
        sources[k] = (source){
            station, !beside || is_richer(station, beside) ? dx * dx + dy * dy : INFINITY, 0};
    }

    for (source *next = NULL; (next = nearest_source(near.count, sources));) {
        const bool whole = hz_gather_from(gathering, next->station, true) < 0;
        next->distance = INFINITY;
        charge_signature(near.count, sources, next->station->signature, whole ? TRIES : 1);
    }
    return lost;
}

static bool is_crowded(const hz_atlas *atlas, const hz_station *station)
{
    HZ_EACH (const hz_known_root, root, station->roots)
        if (atlas->window.gathered[root->piece] && hz_roots_on_piece(station, root->piece) > CROWD)
            return true;
    return false;
}

bool hz_is_uncharted(const hz_atlas *atlas, hz_xy place)
{
    const hz_ints near = hz_atlas_near(atlas, place);
    HZ_EACH (const int, index, near)
        if (atlas->stations.items[*index].opaque ||
            is_crowded(atlas, &atlas->stations.items[*index]))
            return true;
    return false;
}

static hz_finding judge(const hz_gathering *gathering, bool global)
{
    const hz_equilibrium_set set = hz_gathered_set(gathering, global);
    return (hz_finding){
        set, hz_station_of(gathering->window->search, gathering->place, &set, gathering->arena),
        global, false};
}

hz_finding hz_atlas_search(const hz_atlas *atlas, hz_xy place, const hz_station *beside,
                           bool global, hz_arena *arena)
{
    hz_gathering gathering = hz_gather_at(&atlas->window, place, arena);
    const int lost = hz_atlas_gather(atlas, &gathering, beside);
    hz_finding found = judge(&gathering, global || hz_is_uncharted(atlas, place));
    if (!found.global && beside && !hz_is_witnessed(atlas, &found.station)) {
        hz_atlas_gather(atlas, &gathering, NULL);
        found = judge(&gathering, false);
    }
    if (!found.global && !hz_is_witnessed(atlas, &found.station))
        found = judge(&gathering, true);
    found.leapt = beside && lost >= 0 &&
                  hz_roots_on_piece(&found.station, lost) >= hz_roots_on_piece(beside, lost);
    return found;
}
