/* A run is first only watched for an attractor that is known, which is cheap. Failing that, it gets
 * a short try at rest or a cycle; a measurement of its exponents; and then both again at length. */
#include "analysis/attractors/attractors.h"

#include "analysis/attractors/catalogue.h"
#include "analysis/attractors/runner.h"
#include "analysis/dynamics/attraction.h"
#include "analysis/dynamics/trajectory.h"
#include "base/vector.h"

/* The steps for which a run is watched, with no forcing and with it; and again, before it is
 * measured. */
enum { WATCHED_STEPS = 2600, WATCHED_FORCED_STEPS = 20000, LONG_WATCH = 20000 };

/* A run has come to a cycle once so many marks in a row are on it. An irregular attractor has a
 * wide reach, so it takes more, of which a few may miss. */
enum { CYCLE_MARKS = 4, IRREGULAR_MARKS = 40, MISS_COST = 8 };

/* Each step of a map is a mark, and costs far less than a look at it. */
enum { MAP_STRIDE = 37 };

/* After so many tries have come to nothing, no more are made. */
enum { MOST_LONG_TRIES = 2, MOST_SHORT_TRIES = 3 };

/* How often the distance of the starts beyond the box doubles, and a patient search's starts in
 * each. */
enum { FAR_DOUBLINGS = 5, FAR_STARTS = 4 };

/* The second measurement is so many times as long. */
enum { LONGER = 3 };

/* A run this many times as far out as the box is unbounded, unless it comes to rest there; and one
 * that is the second number times as far out as it began may be. */
static const double FAR_OUT = 1e10, STRAYED = 30;

/* As shares of the box: a run is by a saddle within the first, and a state that stays below the
 * second all round a cycle is zero. */
static const double BY_SADDLE = 1e-9, NOISE = 1e-13;

/* How much nearer to a face every other far start is put. */
static const double BY_FACE = 1e-4;

/* Below this, a population loses its digits. */
static const double UNDERFLOWED = 1e-270;

static const hz_attractor
    OUT_OF_RANGE = {.kind = HZ_UNKNOWN, .name = HZ_LENGTHENING, .note = HZ_LOST_POPULATION},
    LINGERING = {.kind = HZ_UNKNOWN,
                 .name = HZ_LENGTHENING,
                 .note = "the run lingers by a saddle, as it does on its way to a loop of saddles"};

/* The samples of a listed forced orbit. */
enum { FORCED_SAMPLES = 400 };

hz_status hz_require_attractors(const hz_model *model, hz_error *error)
{
    return !model->space && model->states.count <= HZ_MAX_CYCLE_STATES
               ? HZ_OK
               : hz_fail(
                     error, HZ_BAD_INPUT,
                     "%s: attractors are sought for a model with no space, within the limit of %d "
                     "states\n    hint: 'simulate' and 'orbit' follow one solution of this one",
                     model->source->name, HZ_MAX_CYCLE_STATES);
}

/* The number of the listed equilibrium that has surely caught the run, or -1. */
static int caught_by(const hz_attractors *self, const double *point, const double *sizes)
{
    const hz_kind *kind = self->dynamics->search->kind;
    if (kind->stroboscopic || !kind->ordinary)
        return -1;
    bool firmly = false;
    const hz_equilibrium *reached =
        hz_reached(self->dynamics, &self->equilibria, (hz_run_state){point, sizes, false}, &firmly);
    return firmly ? hz_number_at_rest(self, reached) : -1;
}

/* `scores` counts, for each attractor, the marks that have been on it. */
static int recognise(const hz_attractors *self, const double *point, const double *sizes,
                     int *scores)
{
    const int rest = caught_by(self, point, sizes);
    if (rest >= 0)
        return rest;
    for (int k = 0; k < self->list.count; k++) {
        const hz_attractor *attractor = &self->list.items[k];
        scores[k] = attractor->kind != HZ_UNKNOWN && hz_lies_on(self, attractor, point)
                        ? scores[k] + 1
                        : hz_max(0, scores[k] - MISS_COST);
        if (scores[k] >= (hz_is_irregular(attractor) ? IRREGULAR_MARKS : CYCLE_MARKS))
            return k;
    }
    return -1;
}

static bool is_far_out(const hz_attractors *self, const double *point, double factor)
{
    bool far = false;
    for (int i = 0; i < self->dynamics->flow.system->n; i++)
        far |= fabs(point[i]) > factor * self->scales[i];
    return far;
}

/* The known attractor that the run comes to, or -1. The start moves on, unless the run broke. */
static int watch(const hz_attractors *self, double *start, int least_steps)
{
    const hz_flow *flow = &self->dynamics->flow;
    HZ_SCRATCH(local, self->arena);
    int *scores = HZ_NEW(&local, int, self->list.count + 1), found = -1;
    double sizes[HZ_MAX_CYCLE_STATES];
    for (int i = 0; i < flow->system->n; i++)
        sizes[i] = flow->system->nonnegative[i] ? 0 : self->scales[i];
    hz_runner run = hz_runner_start(flow, &local, start);
    const int steps = hz_max(least_steps, run.period > 0 ? WATCHED_FORCED_STEPS : WATCHED_STEPS);
    const int stride = self->dynamics->search->kind->discrete ? MAP_STRIDE : 1;
    bool going = !local.failed;
    for (; going && found < 0 && run.steps - run.abandoned < steps; going = hz_runner_step(&run)) {
        for (int i = 0; i < flow->system->n; i++)
            sizes[i] = fmax(sizes[i], fabs(run.point[i]));
        found =
            run.marked && run.steps % stride == 0 ? recognise(self, run.point, sizes, scores) : -1;
    }
    if (going && found < 0)
        hz_runner_hand_over(&run, start);
    hz_runner_free(&run);
    return found;
}

typedef enum { AT_LENGTH, HASTILY, LENIENTLY } manner;

static hz_omega_limit limit_from(const hz_attractors *self, const double *start, manner how,
                                 hz_arena *arena)
{
    hz_dynamics dynamics = *self->dynamics;
    dynamics.hasty = how != AT_LENGTH;
    dynamics.lenient = how == LENIENTLY;
    return hz_find_omega_limit(&dynamics, &self->equilibria, start, false, HZ_BULK, arena);
}

/* A population that has underflowed would have come back, so the run says no more. */
static bool has_lost_invader(const hz_attractors *self, const double *point)
{
    const hz_system *system = self->dynamics->flow.system;
    double lost[HZ_MAX_CYCLE_STATES];
    HZ_SCRATCH(local, self->arena);
    double *later = point ? HZ_COPY(&local, point, system->inputs) : NULL;
    if (!later || !self->dynamics->search->kind->ordinary)
        return false;
    for (int i = 0; i < system->n; i++)
        lost[i] = system->nonnegative[i] && point[i] < UNDERFLOWED;
    later[system->n] = fmax(later[system->n], !self->dynamics->search->kind->stroboscopic);
    return hz_largest(system->n, lost) > 0 &&
           hz_is_invadable(self->dynamics, (hz_run_state){later, lost, false});
}

static hz_attractor unknown(const char *note)
{
    return (hz_attractor){.kind = HZ_UNKNOWN, .note = note};
}

/* A state that only rounding keeps from zero would make each copy of a cycle differ. */
static hz_attractor cleaned(const hz_attractors *self, const hz_omega_limit *limit, hz_arena *arena)
{
    const hz_system *system = self->dynamics->flow.system;
    const hz_orbit *orbit = &limit->orbit;
    bool noise[HZ_MAX_CYCLE_STATES] = {0};
    for (int i = 0; limit->kind == HZ_PERIODIC && i < system->n; i++) {
        const hz_extent extent = hz_orbit_extent(orbit, NULL, i);
        noise[i] = !self->dynamics->flow.per_capita[i] &&
                   fmax(extent.max, -extent.min) < NOISE * self->scales[i];
    }
    if (limit->kind == HZ_PERIODIC && hz_keeps_to_face(self->dynamics, orbit, noise))
        for (long at = 0; at < orbit->points.count; at += system->inputs)
            for (int i = 0; i < system->n; i++)
                orbit->points.items[at + i] = noise[i] ? 0 : orbit->points.items[at + i];
    return hz_regular_attractor(self->dynamics, limit, arena);
}

/* False if the limit does not tell. */
static bool read_limit(const hz_attractors *self, const hz_omega_limit *limit, hz_attractor *found,
                       hz_arena *arena)
{
    const hz_equilibrium *rest = limit->equilibrium;
    if (rest && rest->unstable > 0 && !rest->singular && rest->dimension == 0)
        return false; /* the run lies on a stable manifold */
    if (limit->kind == HZ_AT_REST || limit->kind == HZ_PERIODIC)
        *found = cleaned(self, limit, arena);
    else if (limit->progress == HZ_BLOWN_UP ||
             (limit->point && is_far_out(self, limit->point, FAR_OUT)))
        *found = has_lost_invader(self, limit->point) ? OUT_OF_RANGE
                                                      : (hz_attractor){.kind = HZ_UNBOUNDED};
    else if (limit->kind == HZ_CUT_SHORT)
        *found = unknown(hz_progress_words(limit->progress));
    else
        return false;
    return true;
}

/* A run's own working memory is far larger than what is kept of it. */
static bool settles(hz_attractors *self, const double *start, manner how, hz_attractor *found)
{
    HZ_SCRATCH(local, self->arena);
    const hz_omega_limit limit = limit_from(self, start, how, &local);
    const bool told = read_limit(self, &limit, found, self->arena);
    if (told && self->effort.steps == 0 && found->kind == HZ_CYCLE && !found->neutral &&
        found->period == limit.orbit.period && hz_find_listed(self, found) < 0)
        HZ_APPEND(self->arena, self->orbits, hz_copy_orbit(self->arena, limit.orbit));
    return told;
}

static bool is_by_saddle(const hz_attractors *self, const double *point)
{
    bool near = false;
    for (int k = 0; k < self->equilibria.list.count && !near; k++) {
        const hz_equilibrium *equilibrium = &self->equilibria.list.items[k];
        near = equilibrium->stability == HZ_UNSTABLE;
        for (int i = 0; near && i < self->dynamics->flow.system->n; i++)
            near = fabs(point[i] - hz_coordinate(equilibrium, i)) < BY_SADDLE * self->scales[i];
    }
    return near;
}

/* False if the run may yet show more. */
static bool measure(hz_attractors *self, double *start, int steps, hz_attractor *found)
{
    *found = hz_irregular_attractor(self->dynamics, start, steps, NULL, self->arena);
    const bool lost = found->kind == HZ_UNKNOWN && has_lost_invader(self, start);
    if (found->kind == HZ_UNKNOWN && self->dynamics->search->kind->ordinary &&
        is_by_saddle(self, start))
        *found = LINGERING;
    else if (lost)
        *found = OUT_OF_RANGE;
    if (lost || found->kind == HZ_CHAOS)
        return true;
    manner how = self->effort.patient ? AT_LENGTH : LENIENTLY;
    if (!found->min || found->kind == HZ_INVARIANT_TORUS)
        how = HASTILY;
    return settles(self, start, how, found) || !found->min;
}

/* A torus must stand a second measurement, and a run that drifts or stretches deserves one. */
static hz_attractor classify(hz_attractors *self, double *start)
{
    const int steps = self->effort.steps;
    hz_attractor found;
    if (!measure(self, start, steps, &found)) {
        const bool drifts = found.exponents.count == 0;
        if (self->effort.patient || drifts || found.kind == HZ_INVARIANT_TORUS ||
            found.exponents.items[0] > found.errors.items[0] / LONGER)
            measure(self, start, drifts && !self->effort.patient ? steps : LONGER * steps, &found);
    }
    return found;
}

/* Whether `watch` could recognise anything on the list. */
static bool is_worth_watching(const hz_attractors *self)
{
    HZ_EACH (const hz_attractor, attractor, self->list)
        if (attractor->kind < HZ_UNBOUNDED && !attractor->neutral &&
            (self->dynamics->search->kind->ordinary || hz_is_irregular(attractor)))
            return true;
    return false;
}

int hz_add_start(hz_attractors *self, const double *start)
{
    HZ_SCRATCH(local, self->arena);
    double *point = HZ_COPY(&local, start, self->dynamics->flow.system->inputs);
    const int steps = self->effort.steps;
    hz_attractor found;
    const bool any = is_worth_watching(self);
    int known = point && any ? watch(self, point, 0) : -1;
    if (known >= 0 || !point)
        return known;
    if ((steps > 0 || self->failures < MOST_SHORT_TRIES) && settles(self, point, HASTILY, &found))
        return hz_intern_attractor(self, found);
    if (steps == 0 || self->failures >= (self->effort.patient ? MOST_LONG_TRIES : 1)) {
        self->failures += steps == 0;
        return hz_intern_attractor(self, unknown("the run did not settle"));
    }
    known = any ? watch(self, point, hz_min(steps, LONG_WATCH)) : -1;
    known = known >= 0 ? known : hz_intern_attractor(self, classify(self, point));
    self->failures += known >= 0 && self->list.items[known].kind == HZ_UNKNOWN;
    return known;
}

int hz_attractor_of(const hz_attractors *self, const double *start)
{
    HZ_SCRATCH(local, self->arena);
    double *point = HZ_COPY(&local, start, self->dynamics->flow.system->inputs);
    const int known = point ? watch(self, point, 0) : -1;
    hz_attractor found;
    if (known >= 0 || !point)
        return known;
    const hz_omega_limit limit = limit_from(self, point, AT_LENGTH, &local);
    return read_limit(self, &limit, &found, &local) && !local.failed ? hz_find_listed(self, &found)
                                                                     : -1;
}

static void add_stable(hz_attractors *self, const hz_equilibrium *equilibrium)
{
    const hz_flow *flow = &self->dynamics->flow;
    HZ_SCRATCH(local, self->arena);
    hz_omega_limit limit = {.kind = HZ_AT_REST,
                            .equilibrium = equilibrium,
                            .point = HZ_NEW(&local, double, flow->system->inputs)};
    if (!limit.point)
        return;
    hz_coordinates(equilibrium, flow->system->inputs, limit.point);
    if (self->dynamics->search->kind->forced) {
        limit.kind = HZ_PERIODIC;
        limit.orbit = hz_forced_orbit(flow, &local, limit.point, 1, FORCED_SAMPLES,
                                      equilibrium->order, equilibrium->eigenvalues);
    }
    hz_intern_attractor(self, cleaned(self, &limit, self->arena));
}

/* Nothing says that the box holds every attractor. So more starts go out, until one shows none;
 * they count in no share. */
static void look_beyond(hz_attractors *self)
{
    const int each = self->effort.patient ? FAR_STARTS : 1;
    HZ_SCRATCH(local, self->arena);
    double *point = HZ_NEW(&local, double, self->dynamics->flow.system->inputs);
    /* Among many searches, it is enough that the farthest start comes back to what is known. */
    if (point && !self->effort.patient && hz_far_start(self, 0, exp2(FAR_DOUBLINGS), point) &&
        watch(self, point, 0) >= 0)
        return;
    for (int k = 0; point && k < each * FAR_DOUBLINGS && self->failures == 0; k++) {
        const double factor = exp2((k + 1.0) / each);
        const int listed = self->list.count,
                  found = hz_far_start(self, k, factor, point) ? hz_add_start(self, point) : -1;
        if (found >= 0 && self->list.items[found].kind >= HZ_UNBOUNDED) {
            if (!self->effort.patient || self->list.items[found].kind == HZ_UNKNOWN)
                self->list.count = listed;
            return;
        }
        self->reach = factor;
    }
}

static hz_attractors none_yet(const hz_dynamics *dynamics, hz_equilibrium_set equilibria,
                              const double *parameters, hz_attractor_effort effort, hz_arena *arena)
{
    const hz_system *system = dynamics->flow.system;
    const hz_attractors self = {.dynamics = dynamics,
                                .arena = arena,
                                .effort = effort,
                                .reach = 1,
                                .equilibria = equilibria,
                                .origin = HZ_NEW(arena, double, system->inputs),
                                .low = HZ_NEW(arena, double, system->n),
                                .high = HZ_NEW(arena, double, system->n),
                                .scales = HZ_NEW(arena, double, system->n)};
    if (!arena->failed)
        hz_flow_start(&dynamics->flow, parameters, self.origin);
    return self;
}

const double *hz_exploding_start(const hz_dynamics *dynamics, hz_equilibrium_set equilibria,
                                 const double *parameters, hz_arena *arena)
{
    hz_attractors self =
        none_yet(dynamics, equilibria, parameters, (hz_attractor_effort){0}, arena);
    double *point = HZ_NEW(arena, double, dynamics->flow.system->inputs);
    if (arena->failed)
        return NULL;
    const int n = dynamics->flow.system->n;
    hz_spread_starts(&self);
    for (int k = 0; k <= FAR_DOUBLINGS; k++) {
        HZ_SCRATCH(local, arena);
        if (!hz_far_start(&self, k, exp2(k), point))
            continue;
        const int hugged = k / 2 % n; /* an escape may hug a face */
        if (k % 2 == 0 && dynamics->flow.system->nonnegative[hugged])
            point[hugged] *= BY_FACE;
        if (!hz_admit_start(&self, point))
            continue;
        const hz_omega_limit limit = limit_from(&self, point, HASTILY, &local);
        if (limit.progress == HZ_BLOWN_UP || (limit.kind == HZ_UNSETTLED && limit.point &&
                                              is_far_out(&self, limit.point, exp2(k) * STRAYED)))
            return point;
    }
    return NULL;
}

hz_attractors hz_find_attractors(const hz_dynamics *dynamics, const double *parameters,
                                 hz_attractor_effort effort, hz_arena *arena)
{
    const hz_effort search = dynamics->flow.system->varying.count ? HZ_BULK : HZ_THOROUGH;
    hz_attractors self =
        none_yet(dynamics, hz_search_run(dynamics->search, parameters, search, arena), parameters,
                 effort, arena);
    if (arena->failed)
        return self;
    const hz_starts starts = hz_spread_starts(&self);
    HZ_EACH (hz_equilibrium, equilibrium, self.equilibria.list) {
        if (equilibrium->stability != HZ_UNSTABLE)
            hz_search_describe(dynamics->search, arena, equilibrium);
        if (equilibrium->stability == HZ_STABLE && !arena->failed)
            add_stable(&self, equilibrium);
    }
    HZ_EACH (double *const, start, starts) {
        const int k = arena->failed ? -1 : hz_add_start(&self, *start);
        if (k >= 0)
            self.list.items[k].starts++;
    }
    self.starts = starts.count;
    if (self.starts > 0 && !arena->failed) {
        const int failures = self.failures;
        look_beyond(&self);
        self.failures = failures;
    }
    return self;
}
