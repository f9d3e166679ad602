#include "agreement.h"

#include "analysis/equilibria/naming.h"
#include "base/vector.h"

#include <stdio.h>

static const double ZERO = 1e-9;        /* above what the loop's Newton leaves of an absent state */
static const double SAME_STATE = 1e-6;  /* relative, and above its error in the others */
static const double MARGINAL = 1e-7;    /* that error may change the sign of a smaller real part */
static const double LEAST_EQUAL = 0.99; /* the share of cells, lest excuses hide a failing loop */

static int region_at(const hz_map *map, int column, int row)
{
    const int grid = map->request.grid;
    return map->cells[(long)hz_min(hz_max(column, 0), grid - 1) * grid +
                      hz_min(hz_max(row, 0), grid - 1)];
}

static bool beside_boundary(const hz_map *map, int column, int row)
{
    for (int i = -1; i <= 1; i++)
        for (int k = -1; k <= 1; k++)
            if (region_at(map, column + i, row + k) != region_at(map, column, row))
                return true;
    return false;
}

/* In the domain, and not met earlier in this cell. */
static bool counts(const model *own, const loop_cell *cell, int k)
{
    const double *state = cell->states[k];
    for (int i = 0; !own->signed_states && i < own->n; i++)
        if (state[i] <= -ZERO)
            return false;
    for (int earlier = 0; earlier < k; earlier++) {
        bool same = true;
        for (int i = 0; i < own->n; i++)
            same &= fabs(state[i] - cell->states[earlier][i]) < SAME_STATE * fabs(state[i]) + ZERO;
        if (same)
            return false;
    }
    return true;
}

/* Takes a label that fits this equilibrium, among those not yet taken. */
static bool take_label(const hz_map *map, const hz_region *region, const double *state,
                       double growth, bool *taken)
{
    hz_interval box[MAX_STATES + 3] = {{0}};
    hz_arena arena = {0};
    bool found = false;
    for (int i = 0; i < map->system.n; i++)
        box[i] = hz_point(fabs(state[i]) < ZERO ? 0 : state[i]);
    const char *name = hz_name_of(&map->system, &map->search.names, &arena, box);
    for (int i = 0; !found && i < hz_min(region->count, MAX_TRACKED); i++) {
        const hz_label *label = &region->labels[i];
        found =
            !taken[i] && hz_same(label->name, name) &&
            (fabs(growth) < MARGINAL || label->stability == (growth < 0 ? HZ_STABLE : HZ_UNSTABLE));
        taken[i] |= found;
    }
    hz_arena_free(&arena);
    return found;
}

void compare_column(const model *own, const hz_map *map, int column, const loop_cell *cells,
                    agreement *tally)
{
    for (int row = 0; row < map->request.grid; row++, tally->compared++) {
        const hz_region *region = &map->regions.list.items[region_at(map, column, row)];
        const loop_cell *cell = &cells[row];
        bool taken[MAX_TRACKED] = {false};
        int found = 0, listed = 0;
        for (int k = 0; k < cell->count; k++)
            if (counts(own, cell, k)) {
                found++;
                listed += take_label(map, region, cell->states[k], cell->growth[k], taken);
            }
        const long faults = tally->map_lacks + tally->loop_lacks;
        if (listed < found)
            tally->map_lacks++;
        else if (found > 0 && found == region->count)
            tally->equal++;
        else if (beside_boundary(map, column, row))
            tally->excused++;
        else
            tally->loop_lacks++;
        if (faults == 0 && tally->map_lacks + tally->loop_lacks > 0)
            fprintf(stderr, "at %.17g, %.17g the map has %d equilibria, the loop %d, and both %d\n",
                    map->values[0][column], map->values[1][row], region->count, found, listed);
    }
}

bool sides_agree(const agreement *tally)
{
    return tally->map_lacks == 0 && tally->loop_lacks == 0 &&
           (double)tally->equal > LEAST_EQUAL * (double)tally->compared;
}
