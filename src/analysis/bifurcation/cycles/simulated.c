#include "analysis/bifurcation/cycles/simulated.h"

#include "analysis/attractors/attractors.h"
#include "base/vector.h"

/* The values that are tried. A family that is stable only between two of them is missed. */
enum { VALUES = 7 };
static const hz_attractor_effort EFFORT = {.starts = 3};

/* A cycle is on a family if its period, and its extents as shares of their ranges, lie within this
 * of those of the members on either side. The periods of a cascade agree to the second share. */
static const double SAME_CYCLE = 0.01, SAME_CASCADE = 0.05;

/* As a fraction of the range, how far beside a doubling the parent starts, so as to pass it. */
static const double BESIDE_DOUBLING = 1e-4;

/* A family may close only after so many members. */
enum { FEWEST_IN_LOOP = 8 };

static void insert_by_period(hz_arena *arena, hz_orbits *orbits, hz_orbit orbit)
{
    if (!HZ_PUSH(arena, *orbits, orbit))
        return;
    int at = orbits->count - 1;
    for (; at > 0 && orbits->items[at - 1].period > orbit.period; at--)
        orbits->items[at] = orbits->items[at - 1];
    orbits->items[at] = orbit;
}

hz_orbits hz_simulate_cycles(const hz_lineage *line)
{
    const hz_transect *transect = &line->diagram->line;
    const hz_dynamics dynamics = hz_dynamics_plan(&line->explorer->search);
    hz_orbits orbits = {0};
    for (int k = 0; k < VALUES && !line->arena->failed; k++) {
        double parameters[] = {transect->base[0], transect->base[1]};
        parameters[transect->parameter] = hz_axis_value(&transect->axis, (k + HZ_GOLDEN) / VALUES);
        const hz_attractors found = hz_find_attractors(&dynamics, parameters, EFFORT, line->arena);
        HZ_EACH (const hz_orbit, orbit, found.orbits)
            insert_by_period(line->arena, &orbits, *orbit);
    }
    return orbits;
}

static bool is_between(double value, double a, double b, double slack)
{
    return value >= fmin(a, b) - slack && value <= fmax(a, b) + slack;
}

static bool lies_between(const hz_orbit *orbit, double period, const hz_member *first)
{
    bool between =
        is_between(period, first[0].orbit.period, first[1].orbit.period, SAME_CYCLE * period);
    for (int i = 0; i < orbit->time && between; i++) {
        const hz_extent own = hz_orbit_extent(orbit, NULL, i),
                        a = hz_orbit_extent(&first[0].orbit, NULL, i),
                        b = hz_orbit_extent(&first[1].orbit, NULL, i);
        const double slack = SAME_CYCLE * (own.max - own.min + SAME_CYCLE * fabs(own.max));
        between =
            slack == 0 || /* it is zero, which a member may be only to rounding */
            (is_between(own.min, a.min, b.min, slack) && is_between(own.max, a.max, b.max, slack));
    }
    return between;
}

/* The member has doubled, and the period is its own times a power of two. */
static bool descends_from(double period, const hz_member *member)
{
    const double doublings = log2(period / member->orbit.period);
    return member->orbit.unstable > 0 && fabs(member->orbit.logarithms[0].im) == HZ_PI &&
           doublings > 0.5 && fabs(doublings - round(doublings)) < SAME_CASCADE;
}

static bool is_known(const hz_lineage *line, const hz_orbit *orbit, double period, double p)
{
    HZ_EACH (const hz_family, family, line->families)
        for (const hz_member *member = family->members.items;
             member + 1 < family->members.items + family->members.count; member++)
            if (is_between(p, member[0].p, member[1].p, 0) &&
                (lies_between(orbit, period, member) || descends_from(period, member)))
                return true;
    return false;
}

void hz_add_simulated_births(hz_lineage *line, const hz_cycle_plan *plan, const hz_orbit *orbit,
                             double share)
{
    const hz_transect *transect = &line->diagram->line;
    const hz_system *system = &line->explorer->system;
    const double p = orbit->points.items[system->n + 1 + transect->parameter];
    if (is_known(line, orbit, share * orbit->period, p))
        return;
    const double *means = hz_mean_point(line->arena, orbit);
    if (!means)
        return;
    for (int way = 1; way >= -1; way -= 2) {
        /* Taken as doubled, since it may have been: that stop serves for a Hopf point too. */
        hz_cycle_start *start = hz_cycle_start_on(line->arena, plan, transect, orbit, share, true);
        if (!start)
            return;
        double *fraction = &start->z[start->cycles->problem.size - 1];
        *fraction += share < 1 ? copysign(BESIDE_DOUBLING, 0.5 - *fraction) : 0;
        hz_scale(start->cycles->problem.size, way, start->direction);
        HZ_APPEND(line->arena, line->births,
                  ((hz_birth){.origin = HZ_SIMULATION,
                              .name = hz_explorer_name(line->explorer, means),
                              .p = hz_axis_value(&transect->axis, *fraction),
                              .period = share * orbit->period,
                              .means = means,
                              .stable = true,
                              .start = start}));
    }
}

bool hz_has_come_round(const hz_lineage *line)
{
    const hz_member *first = line->family.members.items, *last = hz_last_member(line);
    return line->family.origin == HZ_SIMULATION && line->family.members.count > FEWEST_IN_LOOP &&
           is_between(first->p, last[-1].p, last->p, 0) &&
           (last->p - last[-1].p) * (first[1].p - first->p) > 0 &&
           lies_between(&first->orbit, first->orbit.period, last - 1);
}
