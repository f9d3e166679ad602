/* Near a saddle, p tends to its limit like exp(-lambda T); at a saddle-node like 1/T^2; and on a
 * loop that lies in the faces like 1/T. For any power, p - p* = c T^-a, the slope dp/d ln T is
 * -a (p - p*). So if p moves by d while the slope falls by the factor r,
 *
 *     p* = p + d/(r - 1),      a = ln r / (the change of ln T).
 *
 * Where a is large, p itself is the estimate. That is repeated at longer periods and on finer
 * meshes until it stands. */
#include "analysis/bifurcation/cycles/connection.h"

#include "base/vector.h"

/* The first rounds refine the mesh in any case. */
enum { MAX_ROUNDS = 14, LEAST_ROUNDS = 2, MAX_STRIDES = 60 };

/* The bold rounds that a loop through a face must outlast. */
enum { FACE_ROUNDS = 3 };

/* A round lengthens the period by the first factor, or by the second if p converges like a power
 * below the third. The mesh is kept at this share of the usual error. */
static const double GENTLE_STRETCH = 1.1, BOLD_STRETCH = 1.8, HIGHEST_POWER = 3, FINER = 0.01;

/* Between two estimates, relative to p or as a fraction of the range. */
static const double AGREEMENT = 2e-10, LEAST_AGREEMENT = 1e-12, ROUGH_AGREEMENT = 1e-7;

/* Relative to a cycle's swing: it passes near an equilibrium, close by it, and surely lingers
 * there. */
static const double NEAR = 0.03, CLOSE_BY = 3e-3, LINGERS = 1e-4;

/* A cycle closes in if its distance shrinks by this factor, and this share of its extra time is
 * spent near. */
static const double CLOSING = 0.8, MOST_OF = 0.85;

/* On a face, where logarithms resolve the passage, a saddle must take this share of that time. */
static const double SOME_OF = 0.003;

/* A slope that has fallen by less in a round is not extrapolated. */
static const double LEAST_DECAY = 1.05;

/* Of Newton steps. How the time is shared among several saddles is barely determined, but hardly
 * moves p. */
static const double LOOSE_TOLERANCE = 1e-6;

/* A fold is the limit if it is within this share of the way that is left. */
static const double AT_FOLD = 0.05;

/* The first step of a round, in the continuer's norm: about a quarter of a gentle stretch. */
static const double FIRST_STEP = 0.1;

/* The limit is accurate if its error is within this many agreements, which makes 1e-9. */
static const double ACCURATE = 5;

/* Samples in each interval of the longest cycle, which is only timed near the saddles. */
enum { SAMPLE_DENSITY = 4 };

typedef struct {
    hz_lineage *line;
    hz_arena *arena;
    const hz_cycle_problem *cycles;
    hz_waypoint at;
    double limit, change; /* the estimate as a fraction of the range, and how far it last moved */
    double error;         /* what the next move would be, at the same rate */
    bool slow;            /* p converges like a low power of 1/T */
} excursion;

/* How an orbit passes a point, relative to the swings of another. */
typedef struct {
    double distance; /* the least */
    double time;     /* that it spends near */
} passage;

static passage passage_of(const hz_system *system, const hz_orbit *scale, const hz_orbit *orbit,
                          const double *point)
{
    HZ_SCRATCH(local, &system->arena);
    double *gaps = HZ_NEW(&local, double, orbit->weights.count);
    passage by = {INFINITY, 0};
    for (int i = 0; gaps && i < system->n; i++) {
        const hz_extent extent = hz_orbit_extent(scale, NULL, i);
        const double swing = extent.max - extent.min + LINGERS * fabs(extent.max) + DBL_MIN;
        for (int sample = 0; sample < orbit->weights.count; sample++)
            gaps[sample] =
                fmax(gaps[sample], fabs(hz_orbit_point(orbit, sample)[i] - point[i]) / swing);
    }
    for (int sample = 0; gaps && sample < orbit->weights.count; sample++) {
        by.distance = fmin(by.distance, gaps[sample]);
        by.time +=
            orbit->period * orbit->weights.items[sample] * hz_clamp(2 - gaps[sample] / NEAR, 0, 1);
    }
    return by;
}

static bool is_saddle(const hz_equilibrium *equilibrium, const hz_orbit *orbit)
{
    return equilibrium->stability != HZ_STABLE &&
           (equilibrium->unstable <= orbit->order || equilibrium->singular);
}

int hz_count_present(const hz_system *system, const double *point)
{
    int count = 0;
    for (int i = 0; i < system->n; i++)
        count += !system->nonnegative[i] || point[i] != 0;
    return count;
}

int hz_present_at_saddle(const hz_system *system, const hz_equilibrium_set *set,
                         const hz_orbit *orbit)
{
    double point[HZ_MAX_CYCLE_STATES];
    int most = -1;
    HZ_EACH (const hz_equilibrium, equilibrium, set->list) {
        hz_coordinates(equilibrium, system->n, point);
        if (is_saddle(equilibrium, orbit) &&
            passage_of(system, orbit, orbit, point).distance < CLOSE_BY)
            most = hz_max(most, hz_count_present(system, point));
    }
    return most;
}

bool hz_has_bottleneck(const hz_system *system, const hz_orbit *orbit)
{
    int slowest = 0;
    for (int sample = 0; sample < orbit->weights.count; sample++)
        slowest = orbit->weights.items[sample] > orbit->weights.items[slowest] ? sample : slowest;
    return passage_of(system, orbit, orbit, hz_orbit_point(orbit, slowest)).time >
           MOST_OF * orbit->period;
}

/* The saddles that the last member passes near. Given a `later` cycle, those that it closes in on;
 * or none, unless it spends its extra time at them, which a canard does not. */
static int count_saddles(const hz_lineage *line, double p, const hz_orbit *later,
                         bool *touches_face)
{
    const hz_system *system = &line->explorer->system;
    const hz_orbit *last = &hz_last_member(line)->orbit;
    HZ_SCRATCH(local, line->arena);
    const hz_equilibrium_set set =
        hz_search_on_line(line->explorer, &line->diagram->line, p, &local);
    double *point = HZ_NEW(&local, double, system->n), extra = 0;
    int count = 0;
    HZ_EACH (const hz_equilibrium, equilibrium, set.list) {
        if (!point || !is_saddle(equilibrium, last))
            continue;
        hz_coordinates(equilibrium, system->n, point);
        const passage before = passage_of(system, last, last, point),
                      after = later ? passage_of(system, last, later, point) : before;
        const bool on_face =
            hz_count_present(system, point) < hz_count_present(system, last->points.items);
        if (after.distance < NEAR &&
            (!later ||
             (after.distance < fmax(LINGERS, CLOSING * before.distance) &&
              (!on_face || after.time - before.time > SOME_OF * (later->period - last->period))))) {
            count++;
            *touches_face |= on_face && later;
            extra += after.time - before.time;
        }
    }
    return !later || extra > MOST_OF * (later->period - last->period) ? count : 0;
}

static double slope_of(const hz_curve_problem *problem, const hz_waypoint *at)
{
    return at->tangent[problem->size - 1] / at->tangent[problem->size - 2];
}

/* A listed fold that the cycle passes near, at the limit p + slope/2 that the power 2 gives. */
static const hz_special_point *fold_ahead(const hz_lineage *line, const hz_cycle_problem *cycles,
                                          const hz_waypoint *last)
{
    const double here = last->z[cycles->problem.size - 1],
                 way = slope_of(&cycles->problem, last) / 2;
    HZ_EACH (const hz_special_point, point, line->diagram->points)
        if (point->type == HZ_FOLD &&
            fabs(hz_axis_fraction(&cycles->line->axis, point->p) - here - way) <
                AT_FOLD * fabs(way) &&
            passage_of(&line->explorer->system, &hz_last_member(line)->orbit,
                       &hz_last_member(line)->orbit, point->point)
                    .distance < NEAR)
            return point;
    return NULL;
}

static int intervals_for(const excursion *trip, int round)
{
    const hz_cycle_problem *cycles = trip->cycles;
    const bool coarse =
        round < LEAST_ROUNDS ||
        hz_mesh_error(&cycles->scheme.mesh, trip->at.z, &cycles->spare) > FINER * HZ_MESH_TOLERANCE;
    return coarse && cycles->problem.size < HZ_MAX_CYCLE_UNKNOWNS
               ? hz_more_intervals(cycles->scheme.mesh.intervals)
               : cycles->scheme.mesh.intervals;
}

static bool lengthen(excursion *trip, int round)
{
    const hz_curve_problem *old = &trip->cycles->problem;
    const double early = trip->at.z[old->size - 2], early_place = trip->at.z[old->size - 1],
                 early_slope = slope_of(old, &trip->at);
    const hz_cycle_start *start =
        hz_cycle_restart(trip->arena, trip->cycles, &trip->at, intervals_for(trip, round));
    double *tangent = start ? HZ_NEW(trip->arena, double, start->cycles->problem.size) : NULL;
    if (!tangent)
        return false;
    hz_curve_problem *problem = &start->cycles->problem;
    start->cycles->bare = true;
    problem->most_steps = MAX_STRIDES;
    problem->tolerance = LOOSE_TOLERANCE;
    const double goal = early + log(trip->slow ? BOLD_STRETCH : GENTLE_STRETCH);
    const hz_path path =
        hz_cycle_problem_start(start->cycles, start->z, start->direction, tangent)
            ? hz_cycle_stretch(start->cycles, trip->arena, start->z, tangent, goal, FIRST_STEP)
            : (hz_path){0};
    trip->line->spent += *start->cycles->scheme.work;
    const hz_waypoint *end = path.points.count > 0 ? hz_end_waypoint(&path, 1) : NULL;
    if (!end || end->z[problem->size - 2] < goal)
        return false;
    const double ratio = early_slope / slope_of(problem, end), place = end->z[problem->size - 1],
                 power = log(ratio) / (end->z[problem->size - 2] - early);
    const bool slow = ratio > LEAST_DECAY && power < HIGHEST_POWER;
    const double limit = place + (slow ? (place - early_place) / (ratio - 1) : 0),
                 change = fabs(limit - trip->limit);
    *trip = (excursion){.line = trip->line,
                        .arena = trip->arena,
                        .cycles = start->cycles,
                        .at = *end,
                        .limit = limit,
                        .change = change,
                        .error = change * (round > 0 ? fmin(1, change / trip->change) : 1),
                        .slow = slow};
    return true;
}

/* A canard too spends its extra time by the saddles on the faces, but its period has a bound. */
static bool goes_on_growing(excursion trip)
{
    const double limit = trip.limit;
    for (int round = 0; round < FACE_ROUNDS; round++) {
        trip.slow = true;
        if (!lengthen(&trip, LEAST_ROUNDS) || fabs(trip.limit - limit) > sqrt(ROUGH_AGREEMENT))
            return false;
    }
    return true;
}

hz_connection hz_find_connection(hz_lineage *line, const hz_cycle_problem *cycles,
                                 const hz_waypoint *last)
{
    const hz_axis *axis = &cycles->line->axis;
    const hz_member *member = hz_last_member(line);
    const hz_special_point *fold = fold_ahead(line, cycles, last);
    if (fold)
        return (hz_connection){"saddle-node", fold->p, true};
    bool touches_face = false;
    if (count_saddles(line, member->p, NULL, &touches_face) == 0)
        return (hz_connection){0};
    HZ_SCRATCH(local, line->arena);
    excursion trip = {.line = line,
                      .arena = &local,
                      .cycles = cycles,
                      .at = *last,
                      .limit = last->z[cycles->problem.size - 1]};
    const double agreement = hz_clamp(AGREEMENT * fabs(member->p) / hz_axis_slope(axis, member->p),
                                      LEAST_AGREEMENT, AGREEMENT);
    int round = 0;
    while (round < MAX_ROUNDS && (round < LEAST_ROUNDS || trip.change > agreement) &&
           lengthen(&trip, round))
        round++;
    if (round == 0 || !(trip.change < ROUGH_AGREEMENT))
        return (hz_connection){0};
    const double p = hz_axis_value(axis, trip.limit);
    const hz_orbit longest = hz_cycle_orbit(trip.cycles->chart, &trip.cycles->scheme, &local,
                                            trip.at.z, SAMPLE_DENSITY, member->orbit.logarithms);
    const int saddles = count_saddles(line, p, &longest, &touches_face);
    if (saddles == 0 || (touches_face && !goes_on_growing(trip)))
        return (hz_connection){0};
    return (hz_connection){saddles > 1 ? "heteroclinic" : "homoclinic", p,
                           trip.error < ACCURATE * agreement};
}
