/* The stable cycles of a model that has no collocation, as runs at many values find them. */
#include "analysis/attractors/attractors.h"
#include "analysis/bifurcation/cycles/lineage.h"
#include "base/vector.h"

/* The values that are tried; and within how many of them a family is joined to a Hopf point. */
enum { VALUES = 80, NEAR_HOPF = 4 };
static const hz_attractor_effort EFFORT = {.starts = 1};

/* A cycle goes on a family if its period is within this factor of the last member's, and no other
 * family is nearer. A doubling so begins a new one. */
static const double LIKE_PERIOD = 1.35;

static double unlikeness(const hz_orbit *a, const hz_orbit *b)
{
    double sum = fabs(log(a->period / b->period));
    if (sum > log(LIKE_PERIOD))
        return INFINITY;
    for (int i = 0; i < a->time; i++) {
        const hz_extent one = hz_orbit_extent(a, NULL, i), other = hz_orbit_extent(b, NULL, i);
        sum += fabs(one.max - other.max) / (fabs(one.max) + fabs(other.max) + DBL_MIN);
    }
    return sum;
}

static void add_cycle(hz_explorer *explorer, hz_families *families, hz_member member, double before)
{
    hz_arena *arena = &explorer->system.arena;
    hz_family *best = NULL;
    double least = INFINITY;
    HZ_EACH (hz_family, family, *families) {
        const double own =
            family->death == before
                ? unlikeness(&family->members.items[family->members.count - 1].orbit, &member.orbit)
                : INFINITY;
        best = own < least ? family : best;
        least = fmin(least, own);
    }
    const double *means = best ? NULL : hz_mean_point(arena, &member.orbit);
    if (means && HZ_PUSH(arena, *families,
                         ((hz_family){.name = hz_explorer_name(explorer, means),
                                      .origin = HZ_SIMULATION,
                                      .birth = member.p})))
        best = &families->items[families->count - 1];
    if (best && HZ_PUSH(arena, best->members, member))
        best->death = member.p;
}

/* A supercritical one, within a few samples of the member on its far side, and of a like period. */
static const hz_special_point *hopf_beside(const hz_diagram *diagram, const hz_member *member,
                                           int side)
{
    const hz_axis *axis = &diagram->line.axis;
    HZ_EACH (const hz_special_point, point, diagram->points) {
        const double samples =
            side * VALUES * (hz_axis_fraction(axis, point->p) - hz_axis_fraction(axis, member->p));
        if (point->type == HZ_HOPF && point->sign < 0 && point->exchange && samples > 0 &&
            samples < NEAR_HOPF &&
            fabs(log(member->orbit.period * point->omega / (2 * HZ_PI))) < log(LIKE_PERIOD))
            return point;
    }
    return NULL;
}

/* The cycle of no amplitude, sampled as its neighbour is. */
static hz_member member_at(hz_arena *arena, const hz_special_point *point,
                           const hz_member *neighbour)
{
    hz_member member = {point->p, true, hz_copy_orbit(arena, neighbour->orbit)};
    hz_orbit *orbit = &member.orbit;
    orbit->period = 2 * HZ_PI / point->omega;
    for (long at = 0; at < orbit->points.count; at += orbit->inputs) {
        const double time = orbit->points.items[at + orbit->time];
        hz_copy(orbit->inputs, point->point, orbit->points.items + at);
        orbit->points.items[at + orbit->time] = time * orbit->period / neighbour->orbit.period;
    }
    orbit->order = 0;
    orbit->marginal = true;
    return member;
}

/* Runs settle too slowly to reach a Hopf point, so the ends are joined to those beside them. */
static void join_ends(hz_arena *arena, const hz_diagram *diagram, hz_family *family)
{
    if (family->members.count == 0)
        return;
    const hz_member first = *family->members.items,
                    last = family->members.items[family->members.count - 1];
    const hz_special_point *birth = hopf_beside(diagram, &first, -1),
                           *death = hopf_beside(diagram, &last, 1);
    if (death && HZ_PUSH(arena, family->members, member_at(arena, death, &last))) {
        family->death = death->p;
        family->end = HZ_ENDS_AT_HOPF;
    }
    if (birth && HZ_PUSH(arena, family->members, first)) {
        for (int k = family->members.count - 1; k > 0; k--)
            family->members.items[k] = family->members.items[k - 1];
        *family->members.items = member_at(arena, birth, &first);
        family->birth = birth->p;
        family->origin = HZ_HOPF;
    }
}

hz_families hz_sample_cycles(hz_explorer *explorer, const hz_diagram *diagram)
{
    const hz_transect *line = &diagram->line;
    const hz_dynamics dynamics = hz_dynamics_plan(&explorer->search);
    hz_families families = {0};
    double parameters[] = {line->base[0], line->base[1]}, before = NAN;
    for (int k = 0; k <= VALUES && !explorer->system.arena.failed; k++) {
        HZ_SCRATCH(local, &explorer->system.arena);
        const double p = parameters[line->parameter] =
            hz_axis_value(&line->axis, (double)k / VALUES);
        const hz_attractors found = hz_find_attractors(&dynamics, parameters, EFFORT, &local);
        HZ_EACH (const hz_orbit, orbit, found.orbits)
            add_cycle(explorer, &families,
                      (hz_member){.p = p, .orbit = hz_copy_orbit(&explorer->system.arena, *orbit)},
                      before);
        before = p;
    }
    HZ_EACH (hz_family, family, families) {
        family->end = family->death == before ? HZ_ENDS_AT_RANGE : HZ_ENDS_UNSEEN;
        join_ends(&explorer->system.arena, diagram, family);
    }
    return families;
}
