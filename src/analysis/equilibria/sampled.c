#include "analysis/equilibria/sampled.h"

#include "analysis/equilibria/admission.h"
#include "analysis/equilibria/box_search.h"
#include "analysis/equilibria/kinks.h"
#include "analysis/equilibria/naming.h"
#include "analysis/equilibria/segments.h"
#include "analysis/equilibria/stability.h"
#include "analysis/equilibria/steady_problem.h"
#include "analysis/tolerances.h"
#include "base/vector.h"

#include <string.h>

/* As shares of the period or the length, where the model is frozen. They keep off the round values
 * at which a forcing may switch. A bulk search takes the first few: the middle, and both ends. */
static const double PHASES[] = {0.51, 0.02, 0.98, 0.26, 0.76, 0.13, 0.38, 0.63, 0.88};
enum { BULK_PHASES = 3 };

/* An unstable state relaxes for so many periods and steps; or with space, for so many e-folds of
 * its growth and so many steps. It need only come within the reach of Newton's method. */
enum { RELAXING_PERIODS = 30, RELAXING_STEPS = 50000, RELAXING_FOLDS = 200, SPATIAL_STEPS = 1500 };

/* A repeller gets one segment for each e-fold, beyond the least and up to the most. A path between
 * two stable orbits, whose repulsion is not known, gets the last number. */
enum { LEAST_SEGMENTS = 8, MAX_SEGMENTS = 300, THRESHOLD_SEGMENTS = 40 };

/* Tolerances of integration for what is only Newton's guess: a relaxed state, and a path. */
static const double RELAXING_TOLERANCE = 1e-5, PATH_TOLERANCE = 1e-6;

/* Of such a path, relative: the errors of its steps add up. */
static const double PATH_ERROR = 1e-4;

/* A start within this relative distance of an earlier one is skipped, as likely to give the same
 * root. */
static const double SAME_START[] = {[HZ_BULK] = 0.3, [HZ_THOROUGH] = 0.02};

/* When points are compared, a state counts as at least this share of the largest. The tail of a
 * profile has no relative accuracy. */
static const double LEAST_SHARE = 1e-3;

/* Up to this many e-folds in a period, one shot is enough. */
static const double MILD_REPULSION = 2;

/* What Newton leaves of a zero: at most, and as a share of the accuracy of the other states. */
static const double RESIDUE = 1e-18, RESIDUE_SHARE = 1e-2;

typedef struct {
    const hz_search *search;
    const hz_system *system;
    const double *parameters;
    hz_effort effort;
    hz_arena *arena;
    hz_steady_problem **steady_problems; /* by piece */
    HZ_LIST(double *) tried;
    hz_equilibrium_set set;
} sampled_search;

static bool alike(int n, const double *a, const double *b, double relative)
{
    for (int i = 0; i < n; i++)
        if (!hz_close(a[i], b[i], relative) &&
            (a[i] == 0 || b[i] == 0 ||
             fabs(a[i] - b[i]) > LEAST_SHARE * relative * hz_largest(n, a)))
            return false;
    return true;
}

/* Newton's method leaves a signed state that should be zero at a residue below its last step. */
static bool differ_by_residue(const hz_system *system, const double *known, const double *point)
{
    for (int i = 0; i < system->n; i++)
        if (!hz_close(known[i], point[i], HZ_SAME_STEADY_STATE) &&
            (system->nonnegative[i] || fabs(known[i]) + fabs(point[i]) > RESIDUE))
            return false;
    return true;
}

/* In a return map, a signed state is zero if it is below the errors that the others pass on. */
static void clear_residues(hz_steady_problem *steady, double *point, hz_arena *arena)
{
    const hz_piece *piece = steady->plan->piece;
    const hz_band jacobian = hz_band_new(arena, piece->size, steady->half);
    double *unused = HZ_NEW(arena, double, piece->size + 1);
    bool is_signed = false;
    for (int j = 0; j < piece->size; j++)
        is_signed |= !steady->system->nonnegative[piece->free[j]];
    if (!unused || !is_signed || piece->size < 2 ||
        !steady->evaluate(steady, point, unused, &jacobian, 0, NULL))
        return;
    for (int i = 0; i < piece->size; i++) {
        double passed = 0, *own = &point[piece->free[i]];
        for (int j = 0; j < piece->size; j++)
            passed += j == i ? 0 : fabs(*hz_band_at(&jacobian, i, j) * point[piece->free[j]]);
        if (!steady->system->nonnegative[piece->free[i]] &&
            fabs(*own) * (1 + fabs(*hz_band_at(&jacobian, i, i))) <
                RESIDUE_SHARE * steady->accuracy * passed)
            *own = 0;
    }
}

/* The frozen model's inputs at a time or place; NULL if memory runs out. */
static hz_interval *frozen_box(const sampled_search *run, double place, hz_arena *arena)
{
    const struct hz_frozen *frozen = run->search->frozen;
    double *point = HZ_NEW(arena, double, run->system->inputs),
           *parameters = HZ_NEW(arena, double, frozen->parameters.outputs + 1);
    hz_interval *box = HZ_NEW(arena, hz_interval, frozen->system.inputs);
    if (arena->failed)
        return NULL;
    hz_system_point(run->system, run->parameters, point);
    point[run->system->n] = place;
    hz_run(&frozen->parameters, point, parameters);
    hz_parameter_box(&frozen->system, parameters, box);
    box[frozen->system.n] = hz_widen(place, place, 1);
    return box;
}

/* The integrator takes such a limit along one ray, so its multipliers do not speak for the others.
 */
static bool rests_on_rays(const sampled_search *run, const hz_equilibrium *orbit, hz_arena *arena)
{
    const hz_search *frozen = &run->search->frozen->search;
    const int n = run->system->n;
    const bool *zero = run->search->plans[orbit->piece].piece->zero;
    hz_interval *box = frozen_box(run, 0, arena);
    if (!box)
        return false;
    memcpy(box, orbit->box, (size_t)n * sizeof *box);
    for (int k = 0; k < frozen->pieces.list.count; k++)
        if (!memcmp(frozen->plans[k].piece->zero, zero, (size_t)n * sizeof *zero) &&
            hz_rests_on_rays(&frozen->plans[k], n, box))
            return true;
    return false;
}

/* The states of the solution from the point at the starts of equal segments; or NULL. */
static double *path_from(const sampled_search *run, const double *point, hz_arena *arena)
{
    const hz_shooter shooter = {
        .flow = &run->search->flow,
        .multiple = 1,
        .integrator = hz_integrator_new(
            &run->search->flow, (hz_integration){.tolerance = PATH_TOLERANCE, .stiff = true})};
    const hz_orbit_path path = hz_path_from(&shooter, point, THRESHOLD_SEGMENTS, arena);
    hz_integrator_free(shooter.integrator);
    return path.states;
}

/* How far the rates at the point could carry a state in one period. */
static double reach_of(const sampled_search *run, const double *point, int state, hz_arena *arena)
{
    double *moved = HZ_COPY(arena, point, run->system->inputs),
           *rates = HZ_NEW(arena, double, run->system->n), fastest = 0;
    const double period = hz_forcing_period(run->search, point);
    for (int k = 0; !arena->failed && k < HZ_COUNT(PHASES); k++) {
        moved[run->system->n] = PHASES[k] * period;
        hz_run(&run->search->rates, moved, rates);
        fastest = fmax(fastest, fabs(rates[state]));
    }
    return fastest * period;
}

/* A signed state that passes through zero at t = 0 keeps the error of its whole swing. The rates
 * overstate that of a stiff orbit, and the path that of a repeller, so both must agree. */
static void clear_crossings(sampled_search *run, const hz_steady_problem *steady, double *point,
                            hz_arena *arena)
{
    const long n = run->system->n;
    const double *path = NULL;
    for (int i = 0; i < n; i++) {
        if (run->system->nonnegative[i] || point[i] == 0 ||
            fabs(point[i]) >= steady->accuracy * reach_of(run, point, i, arena))
            continue;
        path = path ? path : path_from(run, point, arena);
        for (long k = 0; path && k < THRESHOLD_SEGMENTS; k++)
            point[i] = fabs(point[i]) < steady->accuracy * fabs(path[k * n + i]) ? 0 : point[i];
    }
}

/* An orbit that only crosses kinks has a smooth return map. One that stays on them has not. */
static bool stays_on_kink(sampled_search *run, const hz_equilibrium *found, hz_arena *arena)
{
    if (run->search->kinks.outputs == 0)
        return false;
    const int n = run->system->n;
    const double *path = NULL;
    hz_interval *box = HZ_COPY(arena, found->box, run->system->inputs);
    double *point = HZ_NEW(arena, double, run->system->inputs);
    if (arena->failed)
        return false;
    hz_coordinates(found, run->system->inputs, point);
    const double period = hz_forcing_period(run->search, point);
    for (long k = 0; k < (period > 0 ? THRESHOLD_SEGMENTS : 1); k++) {
        if (k == 1 && !(path = path_from(run, point, arena)))
            return false;
        for (int i = 0; i < n; i++) {
            const double x = path ? path[k * n + i] : point[i];
            box[i] = hz_around(x, (path ? PATH_ERROR * fabs(x) : hz_width(box[i])) +
                                      (run->system->nonnegative[i] ? 0 : RESIDUE));
        }
        box[n] = hz_point(period * (double)k / THRESHOLD_SEGMENTS);
        if (!hz_may_vanish(&run->search->kinks, box, arena))
            return false;
    }
    return true;
}

static void describe(const hz_search *search, hz_steady_problem *steady, const double *point,
                     hz_arena *arena, hz_equilibrium *equilibrium)
{
    const double period = hz_forcing_period(search, point);
    equilibrium->flip = period > 0 ? HZ_PI / period : 0;
    hz_steady_describe(steady, point, arena, equilibrium);
    hz_withhold_if_doubtful(equilibrium);
}

static void record(sampled_search *run, hz_steady_problem *steady, double *point)
{
    const int n = run->system->n, piece = (int)(steady->plan - run->search->plans);
    HZ_SCRATCH(local, run->arena);
    double *known = HZ_NEW(&local, double, n);
    if (local.failed)
        return;
    hz_equilibrium found = {.piece = piece,
                            .box = HZ_NEW(run->arena, hz_interval, run->system->inputs)};
    hz_interval inside = HZ_FALSE;
    if (run->search->kind->stroboscopic) {
        clear_residues(steady, point, &local);
        clear_crossings(run, steady, point, &local);
    }
    HZ_EACH (const hz_equilibrium, other, run->set.list) {
        hz_coordinates(other, n, known);
        if (alike(n, known, point, HZ_SAME_STEADY_STATE) ||
            differ_by_residue(run->system, known, point))
            return;
    }
    if (!found.box)
        return;
    hz_steady_box(steady, point, found.box);
    hz_run_intervals(&run->search->domain, found.box, &inside);
    if (hz_surely_not(inside) || hz_is_contradicted(&run->search->plans[piece].implied, found.box))
        return;
    found.name = hz_name_of(run->system, &run->search->names, run->arena, found.box);
    found.singular = run->search->kind->stroboscopic && rests_on_rays(run, &found, &local);
    found.on_kink = found.one_sided = stays_on_kink(run, &found, &local);
    describe(run->search, steady, point, run->arena, &found);
    if (run->search->kind->stroboscopic)
        found.path = hz_forced_path(steady, run->arena);
    HZ_APPEND(run->arena, run->set.list, found);
}

/* The smallest face that holds the point. */
static int piece_holding(const sampled_search *run, const double *point)
{
    const hz_piece *pieces = run->search->pieces.list.items;
    int best = run->search->pieces.list.count - 1;
    for (int k = 0; k < run->search->pieces.list.count; k++) {
        bool holds = pieces[k].size < pieces[best].size;
        for (int i = 0; holds && i < run->system->n; i++)
            holds = !pieces[k].zero[i] || point[i] == 0;
        best = holds ? k : best;
    }
    return best;
}

static hz_steady_problem *problem_of(sampled_search *run, int piece)
{
    if (!run->steady_problems[piece])
        run->steady_problems[piece] = hz_steady_open(run->search, piece, run->effort, run->arena);
    return run->steady_problems[piece];
}

/* Opens a problem of its own, so that this path is the only guess that it knows. */
static void try_segments(sampled_search *run, hz_orbit_path path)
{
    const int piece = piece_holding(run, path.states);
    HZ_SCRATCH(local, run->arena);
    hz_steady_problem *steady = hz_steady_open(run->search, piece, run->effort, &local);
    double *point = HZ_NEW(&local, double, run->system->inputs);
    if (!steady || !point)
        return;
    hz_system_point(run->system, run->parameters, point);
    hz_copy(run->system->n, path.states, point);
    hz_forced_remember(steady, point, path);
    if (hz_steady_solve(steady, &local, point))
        record(run, steady, point);
    steady->close(steady);
}

static void try_start(sampled_search *run, const double *start)
{
    const int piece = piece_holding(run, start);
    HZ_EACH (double *const, earlier, run->tried)
        if (alike(run->system->n, *earlier, start, SAME_START[run->effort]))
            return;
    HZ_APPEND(run->arena, run->tried, (double *)HZ_COPY(run->arena, start, run->system->n));
    HZ_SCRATCH(local, run->arena);
    double *point = HZ_COPY(&local, start, run->system->inputs);
    if (point && problem_of(run, piece) &&
        hz_steady_solve(run->steady_problems[piece], run->arena, point))
        record(run, run->steady_problems[piece], point);
}

/* The largest real part among the eigenvalues within the problem's own face. */
static double growth_within_face(hz_steady_problem *steady, const double *point, hz_arena *arena)
{
    hz_eigenvalue *values = HZ_NEW(arena, hz_eigenvalue, steady->order);
    double growth = 0;
    if (values)
        steady->exponents(steady, point, values);
    for (int k = 0; values && k < steady->order; k++)
        growth = steady->transverse[k] ? growth : fmax(growth, values[k].re);
    return growth;
}

/* The frozen equilibrium, followed round the period from its own time. Where it is lost, it stays
 * put. */
static double *frozen_path(hz_steady_problem *steady, double *point, double period, int segments,
                           hz_arena *arena)
{
    const int n = steady->system->n, first = (int)(point[n] / period * segments);
    double *path = HZ_NEW(arena, double, (long)segments *n),
           *trial = HZ_NEW(arena, double, steady->system->inputs);
    for (long k = first; trial && k < first + segments; k++) {
        point[n] = period * (double)(k % segments) / segments;
        hz_copy(steady->system->inputs, point, trial);
        if (hz_steady_solve(steady, arena, trial))
            hz_copy(n, trial, point);
        hz_copy(n, point, &path[k % segments * n]);
    }
    return trial ? path : NULL;
}

/* False if the frozen equilibrium repels so little that one shot will do. */
static bool try_repeller(sampled_search *run, const hz_equilibrium *equilibrium, double period)
{
    const hz_search *frozen = &run->search->frozen->search;
    HZ_SCRATCH(local, run->arena);
    double *point = HZ_NEW(&local, double, frozen->system->inputs);
    hz_steady_problem *steady = equilibrium->unstable > 0 && period > 0
                                    ? hz_flow_problem(frozen, equilibrium->piece, HZ_BULK, &local)
                                    : NULL;
    if (!steady)
        return false;
    hz_coordinates(equilibrium, frozen->system->inputs, point);
    const double repulsion = period * growth_within_face(steady, point, &local);
    const int segments = (int)fmin(LEAST_SEGMENTS + repulsion, MAX_SEGMENTS);
    double *path =
        repulsion > MILD_REPULSION ? frozen_path(steady, point, period, segments, &local) : NULL;
    if (path)
        try_segments(run, (hz_orbit_path){segments, path});
    steady->close(steady);
    return path;
}

static double *orbit_path(sampled_search *run, const hz_equilibrium *orbit, hz_arena *arena)
{
    double *point = HZ_NEW(arena, double, run->system->inputs);
    if (!point)
        return NULL;
    hz_coordinates(orbit, run->system->inputs, point);
    return path_from(run, point, arena);
}

static void try_between(sampled_search *run, hz_equilibrium a, hz_equilibrium b)
{
    static const double SHARES[] = {0.5, 0.3, 0.7, 0.1, 0.9, 0.02};
    const int size = THRESHOLD_SEGMENTS * run->system->n, known = run->set.list.count;
    HZ_SCRATCH(local, run->arena);
    const double *from = orbit_path(run, &a, &local), *to = orbit_path(run, &b, &local);
    double *path = from && to ? HZ_NEW(&local, double, size) : NULL;
    for (int k = 0; path && k < HZ_COUNT(SHARES) && run->set.list.count == known; k++) {
        for (int i = 0; i < size; i++)
            path[i] = from[i] + SHARES[k] * (to[i] - from[i]);
        try_segments(run, (hz_orbit_path){THRESHOLD_SEGMENTS, path});
    }
}

/* Between the basins of two stable orbits lies an unstable one, which freezing may not hint at. */
static void seek_thresholds(sampled_search *run)
{
    const int known = run->set.list.count;
    for (int a = 0; a < known; a++)
        for (int b = 0; b < a; b++)
            if (run->set.list.items[a].stability == HZ_STABLE &&
                run->set.list.items[b].stability == HZ_STABLE &&
                (run->system->n == 1
                     ? hz_audit_alternation(run->search, &run->set, run->arena) != NULL
                     : run->effort == HZ_THOROUGH))
                try_between(run, run->set.list.items[a], run->set.list.items[b]);
}

static void start_from_frozen(sampled_search *run, double phase)
{
    const struct hz_frozen *frozen = run->search->frozen;
    const hz_model *model = run->system->model;
    const int fields = frozen->system.n;
    HZ_SCRATCH(local, run->arena);
    double *point = HZ_NEW(&local, double, run->system->inputs);
    if (local.failed)
        return;
    hz_system_point(run->system, run->parameters, point);
    const double place = model->space
                             ? model->space_low + phase * (model->space_high - model->space_low)
                             : phase * hz_flow_period(&run->search->flow, point);
    const hz_interval *box = frozen_box(run, place, &local);
    if (!box)
        return;
    const hz_equilibrium_set set = hz_search_box(&frozen->search, box, HZ_BULK, run->arena);
    HZ_EACH (const hz_equilibrium, equilibrium, set.list) {
        for (int i = 0; i < run->system->n; i++)
            point[i] = hz_coordinate(equilibrium, i % fields);
        if (!try_repeller(run, equilibrium, hz_flow_period(&run->search->flow, point)))
            try_start(run, point);
    }
}

/* Lets the point run for a while, and starts Newton where it has got to. */
static void relax(sampled_search *run, double *point, double growth_rate)
{
    const hz_flow *flow = &run->search->flow;
    const double period = hz_flow_period(flow, point);
    hz_integrator *integrator =
        hz_integrator_new(flow, (hz_integration){.tolerance = RELAXING_TOLERANCE, .stiff = true});
    if (integrator && hz_integrator_start(integrator, point, period / HZ_STEPS_PER_PERIOD, -1)) {
        const double until = period > 0 ? RELAXING_PERIODS * period : RELAXING_FOLDS / growth_rate;
        if (hz_integrator_run(integrator, until, period > 0 ? RELAXING_STEPS : SPATIAL_STEPS) <=
            HZ_ARRIVED) {
            hz_integrator_point(integrator, hz_integrator_time(integrator), point);
            point[run->system->n] = 0;
            try_start(run, point);
        }
    }
    hz_integrator_free(integrator);
}

static bool has_stable(const hz_equilibrium_set *set)
{
    HZ_EACH (const hz_equilibrium, equilibrium, set->list)
        if (equilibrium->stability == HZ_STABLE)
            return true;
    return false;
}

/* An absent state enters at a share of its `init`, or of 1. With space the others move at random,
 * so that every mode is present. */
static double nudged(double x, double init, bool at_random, uint64_t *seed)
{
    if (x == 0)
        return HZ_STEP_ASIDE * (init != 0 ? fabs(init) : 1);
    return x + HZ_STEP_ASIDE * fabs(x) * (at_random ? hz_random(seed) - 0.5 : 1);
}

static void relax_from_unstable(sampled_search *run, const double *init)
{
    const int n = run->system->n, fields = run->system->model->states.count;
    HZ_SCRATCH(local, run->arena);
    double *point = HZ_NEW(&local, double, run->system->inputs);
    if (local.failed)
        return;
    uint64_t seed = 4;
    for (int k = run->set.list.count - 1; k >= 0 && !has_stable(&run->set); k--) {
        const hz_equilibrium source = run->set.list.items[k];
        hz_system_point(run->system, run->parameters, point);
        for (int i = 0; i < n; i++)
            point[i] = nudged(hz_coordinate(&source, i), init[i], fields < n, &seed);
        if (source.unstable > 0)
            relax(run, point, source.eigenvalues[0].re);
    }
}

hz_equilibrium_set hz_sampled_run(const hz_search *search, const double *parameters,
                                  hz_effort effort, hz_arena *arena)
{
    sampled_search run = {.search = search,
                          .system = search->system,
                          .parameters = parameters,
                          .effort = effort,
                          .arena = arena,
                          .steady_problems =
                              HZ_NEW(arena, hz_steady_problem *, search->pieces.list.count),
                          .set = {.completeness = HZ_SAMPLED}};
    HZ_SCRATCH(local, arena);
    double *init = HZ_NEW(&local, double, search->system->inputs);
    if (!init || !run.steady_problems)
        return run.set;
    for (int i = 0; i < (effort == HZ_BULK ? BULK_PHASES : HZ_COUNT(PHASES)); i++)
        start_from_frozen(&run, PHASES[i]);
    hz_flow_start(&search->flow, parameters, init);
    if (search->system->model->has_init && (effort == HZ_THOROUGH || !has_stable(&run.set)))
        try_start(&run, init);
    relax_from_unstable(&run, init);
    if (search->kind->stroboscopic)
        seek_thresholds(&run);
    for (int i = 0; i < search->pieces.list.count; i++)
        if (run.steady_problems[i])
            run.steady_problems[i]->close(run.steady_problems[i]);
    return run.set;
}

void hz_sampled_describe(const hz_search *search, hz_arena *arena, hz_equilibrium *equilibrium)
{
    hz_steady_problem *steady = hz_steady_open(search, equilibrium->piece, HZ_THOROUGH, arena);
    HZ_SCRATCH(local, arena);
    double *point = HZ_NEW(&local, double, search->system->inputs);
    if (!point || !steady)
        return;
    hz_coordinates(equilibrium, search->system->inputs, point);
    describe(search, steady, point, arena, equilibrium);
    steady->close(steady);
}
