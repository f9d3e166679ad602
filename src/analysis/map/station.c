#include "analysis/map/station.h"

#include "analysis/map/regions.h"
#include "base/vector.h"

static bool is_loose_continuum(const hz_search *search, const hz_equilibrium *equilibrium)
{
    return equilibrium->dimension > 0 && search->plans[equilibrium->piece].piece->dimension == 0;
}

hz_station hz_station_of(const hz_search *search, hz_xy place, const hz_equilibrium_set *set,
                         hz_arena *arena)
{
    hz_station station = {.place = place, .opaque = set->completeness == HZ_INCOMPLETE};
    for (int i = 0; set->completeness != HZ_INCOMPLETE && i < set->list.count; i++) {
        const hz_equilibrium *equilibrium = &set->list.items[i];
        const uint64_t label =
            hz_label_hash((hz_label){equilibrium->name, equilibrium->stability, NULL});
        station.region += label;
        station.signature += hz_mix(
            label + hz_mix((uint64_t)equilibrium->piece << 32 | (uint64_t)equilibrium->unstable));
        station.opaque |= is_loose_continuum(search, equilibrium);
        double *point = is_loose_continuum(search, equilibrium)
                            ? NULL
                            : HZ_NEW(arena, double, search->system->inputs);
        if (!point)
            continue;
        hz_coordinates(equilibrium, search->system->inputs, point);
        HZ_APPEND(arena, station.roots, ((hz_known_root){equilibrium->piece, point}));
    }
    return station;
}

hz_station hz_station_copy(const hz_search *search, const hz_station *station, hz_arena *arena)
{
    hz_station copy = *station;
    copy.roots = (hz_known_roots){0};
    HZ_EACH (const hz_known_root, root, station->roots) {
        const double *point = HZ_COPY(arena, root->point, search->system->inputs);
        HZ_APPEND(arena, copy.roots, ((hz_known_root){root->piece, point}));
    }
    return copy;
}

int hz_roots_on_piece(const hz_station *station, int piece)
{
    int count = 0;
    HZ_EACH (const hz_known_root, root, station->roots)
        count += root->piece == piece;
    return count;
}
