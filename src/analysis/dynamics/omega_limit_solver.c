/* Where a solution of a map or of a delay equation goes.
 *
 * It is marked at each step of a map, and otherwise at each maximum of one state. A mark holds the
 * states then, and at some times within the memory before. The run is periodic once a mark repeats
 * an earlier one. The multipliers come from tangents that are carried round, and must draw it in.
 */
#include "analysis/dynamics/attraction.h"
#include "analysis/dynamics/omega_limit.h"
#include "analysis/equilibria/steady_problem.h"
#include "analysis/tolerances.h"
#include "base/vector.h"
#include "numeric/solver.h"

/* The steps after which a run is unsettled; those of a hasty one; and the last that are kept of it,
 * for its extremes. */
static const int MOST_STEPS[] = {[HZ_BULK] = 150000, [HZ_THOROUGH] = 1500000};
enum { HASTY_STEPS = 12000, KEPT_STEPS = 30000 };

/* The marks that are remembered, which bounds the period of a map; how many of a delay equation's;
 * the times in one of those; the marks between two looks at them, until a map has made many; and
 * the samples for each. */
enum { MAP_MARKS = 1024, DELAY_MARKS = 64, MARK_TIMES = 4, LOOK_EVERY = 16, SAMPLES = 240 };

/* The step at which the leader is chosen anew if there are few marks, since it may have no maxima.
 */
enum { LEADER_REVIEW = 3000 };

/* A slope is a difference over this share of the memory, or over this time if there is none. */
static const double SLOPE_SPAN = 1e-3;

/* The periods over which a delay equation's tangents turn towards its multipliers. */
enum { TURNS = 10 };

/* Relative: a run is at an equilibrium within the first, for as long as its memory; a state has
 * died out below the second. */
static const double NEAR = 1e-6, GONE = 1e-10;

/* Relative to the swings: the miss of a mark that repeats, over the integrator's tolerance; and how
 * much more a shorter period must miss by, or the run is only nearing that one by turns. */
static const double REPEATS = 30, SHORTER_MISS = 3000;

/* A state's scale is at most this many times its present size, or its level at rest. */
static const double SCALE_REACH = 1e3;

/* A swing counts as at least this share of the state's scale, and a cycle needs one of the
 * second. */
static const double LEAST_SWING = 1e-3, MERE_POINT = 1e-6;

/* Smaller multipliers of a delay equation are not resolved. */
static const double LEAST_MULTIPLIER = 1e-4;

/* The tangents of a delay equation do not set its step, so no multiplier is trusted beyond this. */
static const double TANGENT_NOISE = 2e-6;

/* The rounding of a multiplier this many times as large leaves another too few digits. */
static const double SWAMPING = 1e8;

/* A dying swing may repeat to within the tolerance too. A cycle has a multiplier this near to 1,
 * and closes to the second share of its own swing. */
static const double TRIVIAL_MISS = 0.05, CLOSES = 1e-3;

/* The time at which a run is given up, in units of its memory. */
static const double LAST_TIME = 1e15;

typedef struct {
    const hz_dynamics *dynamics;
    const hz_equilibrium_set *set;
    hz_solver *solver;
    hz_arena *arena;
    int n, inputs, width, capacity; /* a mark has `width` numbers, and then its time */
    bool discrete;
    double tolerance;
    double *sizes, *low, *high; /* by state: the largest so far; the range since the last look */
    double *swings;             /* that range, at the last look */
    double *marks, *probe;
    long count;
    int leader;   /* the state whose maxima are marked */
    double slope; /* its last */
    const hz_equilibrium *near;
    double near_since;
    hz_omega_limit limit;
} observer;

/* The state's least level at any listed equilibrium, or 1 if it has none. */
static double level_of(const observer *run, int i)
{
    const double level = hz_least_level(run->set, i);
    return isfinite(level) ? level : 1;
}

/* The largest that the state has been, unless that was only a huge start. */
static double scale_of(const observer *run, int i)
{
    return fmin(run->sizes[i], SCALE_REACH * fmax(fabs(run->limit.point[i]), level_of(run, i)));
}

static const hz_equilibrium *equilibrium_near(const observer *run)
{
    const hz_run_state state = {run->limit.point, run->sizes, false};
    HZ_EACH (const hz_equilibrium, own, run->set->list)
        if (own->dimension == 0 && hz_run_is_near(run->n, run->set, own, state, NEAR))
            return own;
    return NULL;
}

/* It may repel across its face, if the run lies on that. */
static bool attracts(const observer *run, const hz_equilibrium *own)
{
    if (own->stability != HZ_UNSTABLE)
        return own->stability == HZ_STABLE;
    HZ_SCRATCH(local, run->arena);
    hz_steady_problem *steady =
        hz_steady_open(run->dynamics->search, own->piece, HZ_THOROUGH, &local);
    if (!steady)
        return false;
    hz_eigenvalue *values = HZ_NEW(&local, hz_eigenvalue, steady->order + 1);
    bool drawn = values && hz_has_no_invaders(steady, run->sizes);
    if (drawn) {
        hz_coordinates(own, run->inputs, run->probe);
        steady->exponents(steady, run->probe, values);
    }
    for (int k = 0; drawn && k < steady->order; k++)
        drawn = steady->transverse[k] || hz_side(values[k]) < 0;
    steady->close(steady);
    return drawn;
}

static bool has_come_to_rest(observer *run)
{
    const hz_equilibrium *near = equilibrium_near(run);
    if (near != run->near)
        run->near_since = run->solver->time;
    run->near = near;
    if (!near || !(run->solver->time > run->near_since + run->solver->memory))
        return false;
    run->near_since = INFINITY; /* it is asked once in each stay */
    if (!attracts(run, near))
        return false;
    run->limit.kind = HZ_AT_REST;
    run->limit.equilibrium = near;
    hz_coordinates(near, run->n, run->limit.point);
    return true;
}

static double *mark_of(const observer *run, long back)
{
    return run->marks + (run->count - 1 - back) % run->capacity * (run->width + 1);
}

static void add_mark(observer *run, double time)
{
    run->count++;
    for (int k = 0; k * run->n < run->width; k++) {
        run->solver->point(run->solver, time - run->solver->memory * k / (MARK_TIMES - 1),
                           run->probe);
        hz_copy(run->n, run->probe, mark_of(run, 0) + (long)k * run->n);
    }
    mark_of(run, 0)[run->width] = time;
}

static double leader_slope(const observer *run, double time)
{
    const double span = SLOPE_SPAN * (run->solver->memory > 0 ? run->solver->memory : 1);
    run->solver->point(run->solver, time - span, run->probe);
    const double before = run->probe[run->leader];
    run->solver->point(run->solver, time, run->probe);
    return run->probe[run->leader] - before;
}

/* By bisection on the slope, which is positive at `low` and not at `high`. */
static double leader_top(const observer *run, double low, double high)
{
    for (int halving = 0; halving < DBL_MANT_DIG; halving++) {
        const double middle = (low + high) / 2;
        if (leader_slope(run, middle) > 0)
            low = middle;
        else
            high = middle;
    }
    return high;
}

/* Whether the step that began at the time `before` brings a mark. */
static bool mark_step(observer *run, double before)
{
    double time = run->solver->time;
    if (!run->discrete) {
        const bool rose = run->slope > 0;
        run->slope = leader_slope(run, time);
        if (!(rose && run->slope <= 0))
            return false;
        time = leader_top(run, before, time);
    }
    add_mark(run, time);
    return true;
}

static double miss_of(const observer *run, long back)
{
    double miss = 0;
    for (int at = 0; at < run->width; at++)
        miss = fmax(miss, fabs(mark_of(run, 0)[at] - mark_of(run, back)[at]) /
                              (run->swings[at % run->n] + DBL_MIN));
    return miss;
}

/* The marks in one period, or 0. The swings are renewed, and the widest leads from now on. */
static int look_back(observer *run)
{
    double widest = 0;
    for (int i = 0; i < run->n; i++) {
        const double swing = run->high[i] - run->low[i], scale = scale_of(run, i);
        run->swings[i] = hz_clamp(swing, LEAST_SWING * scale, 2 * scale);
        if (swing > 2 * widest * run->sizes[i] ||
            (i == run->leader && swing > widest * run->sizes[i])) {
            widest = swing / run->sizes[i];
            run->leader = i;
        }
        run->low[i] = run->high[i] = run->limit.point[i];
    }
    for (int back = 1; widest > MERE_POINT && back < run->capacity && back < run->count; back++) {
        const double miss = miss_of(run, back);
        bool least = miss < REPEATS * run->tolerance * fmin(1, widest / LEAST_SWING);
        for (int part = 1; least && part < back; part++)
            least = back % part || miss_of(run, part) > SHORTER_MISS * REPEATS * run->tolerance;
        if (least)
            return back;
    }
    return 0;
}

static bool run_until(hz_solver *solver, double until)
{
    hz_progress progress = HZ_STEPPED;
    for (int step = 0; progress < HZ_ARRIVED && step < MOST_STEPS[HZ_BULK]; step++)
        progress = solver->step(solver, until);
    return progress == HZ_ARRIVED;
}

static void sample_orbit(observer *run, int marks)
{
    hz_orbit *orbit = &run->limit.orbit;
    const int count = orbit->discrete ? marks : SAMPLES * marks;
    const double begin = run->solver->time;
    for (int k = 0; k <= count; k++) {
        run_until(run->solver, begin + orbit->period * k / count);
        run->solver->point(run->solver, run->solver->time, run->probe);
        run->probe[run->n] = orbit->period * k / count;
        HZ_EXTEND(run->arena, orbit->points, run->probe, run->inputs);
        HZ_APPEND(run->arena, orbit->weights,
                  orbit->discrete ? (double)(k < count) / count : hz_boole_weight(k, count));
    }
}

static void clear_extinct(observer *run)
{
    hz_orbit *orbit = &run->limit.orbit;
    for (int i = 0; i < run->n && !run->arena->failed; i++)
        if (run->dynamics->flow.system->nonnegative[i] &&
            hz_orbit_extent(orbit, NULL, i).max < GONE * scale_of(run, i))
            for (long at = i; at < orbit->points.count; at += run->inputs)
                orbit->points.items[at] = 0;
}

/* Turns the tangents towards the leading multipliers, and leaves them a period on from `frame`.
 * Returns how many are resolved, or 0. One that shrinks too fast is mere noise, and would bring a
 * false multiplier. */
static long turn_tangents(observer *run, const double *sizes, double *frame, double *growths)
{
    hz_solver *solver = run->solver;
    const hz_orbit *orbit = &run->limit.orbit;
    const int turns = orbit->discrete ? 1 : TURNS * (1 + (int)(solver->memory / orbit->period));
    long resolved = 0;
    for (int turn = 0; turn < turns; turn++) {
        hz_fill(solver->tangents, 0, growths);
        hz_orthonormalise(solver, sizes, frame, growths);
        if (!run_until(solver, solver->time + orbit->period))
            return 0;
    }
    const double least = log(LEAST_MULTIPLIER) + fmax(0, *growths - log(SWAMPING));
    while (resolved < solver->tangents &&
           (orbit->discrete || resolved == 0 || growths[resolved] > least))
        resolved++;
    return resolved;
}

/* Of changes m - 1. Returns the size of the least, which is taken out. */
static double drop_neutral(long count, hz_eigenvalue *values)
{
    long least = 0;
    for (long j = 1; j < count; j++)
        if (hypot(values[j].re, values[j].im) < hypot(values[least].re, values[least].im))
            least = j;
    const double miss = hypot(values[least].re, values[least].im);
    values[least] = values[count - 1];
    return miss;
}

/* Of changes m - 1, the least are taken out while the greatest swamps them. True if it swamps the
 * multiplier 1, which is then not among the rest. */
static bool drop_swamped(int *count, hz_eigenvalue *values)
{
    double greatest = 0;
    for (int j = 0; j < *count; j++)
        greatest = fmax(greatest, hypot(values[j].re, values[j].im));
    for (int j = *count - 1; j >= 0 && greatest > SWAMPING; j--)
        if (hypot(values[j].re, values[j].im) < 2 * greatest / SWAMPING)
            values[j] = values[--*count];
    return greatest > SWAMPING;
}

/* M - I in the first k directions of the frame, where M carries them over a period. The frame has
 * room for one more snapshot. */
static void project_change(const observer *run, const double *sizes, long k, double *frame,
                           hz_interval *matrix)
{
    const hz_solver *solver = run->solver;
    double *carried = frame + (long)solver->tangents * solver->length;
    for (long i = 0; i < k; i++) {
        hz_scaled_snapshot(solver, (int)i, sizes, carried);
        for (long j = 0; j < k; j++)
            matrix[i * k + j] =
                hz_point(hz_dot(solver->length, carried, frame + j * solver->length) - (i == j));
    }
}

/* The least of a full set of tangents have not converged, and are left out; but a pair stays whole.
 */
static int without_spares(int order, const hz_eigenvalue *sorted)
{
    const int kept = order - HZ_SPARE_TANGENTS / 2;
    if (kept <= 0)
        return order;
    return kept + (sorted[kept].re == sorted[kept - 1].re);
}

/* Rayleigh-Ritz on the tangents' span, which is the whole space of a map. Each conserved total
 * brings the multiplier 1, as does the direction of a delay equation's orbit. These are dropped,
 * and their miss is the others' error. A state whose size is 0 is left out. True if the orbit
 * attracts. */
static bool find_multipliers(observer *run, const double *sizes, hz_orbit *orbit)
{
    hz_solver *solver = run->solver;
    HZ_SCRATCH(local, run->arena);
    solver->start_tangents(solver, sizes, INT32_MAX);
    const long most = solver->tangents,
               neutral = run->dynamics->search->pieces.laws.count + !orbit->discrete;
    double *frame = HZ_NEW(&local, double, (most + 1) * solver->length),
           *growths = HZ_NEW(&local, double, most);
    hz_interval *matrix = HZ_NEW(&local, hz_interval, most * most);
    hz_eigenvalue *values = HZ_NEW(&local, hz_eigenvalue, most);
    const long k = local.failed ? 0 : turn_tangents(run, sizes, frame, growths);
    if (k > 0)
        project_change(run, sizes, k, frame, matrix);
    solver->start_tangents(solver, sizes, 0);
    if (k == 0)
        return false;
    hz_spectrum(&local, (int)k, matrix, values);
    int order = (int)k;
    const long kept = drop_swamped(&order, values) ? order : k - neutral;
    if (kept < 0)
        return false;
    double miss = fmax(REPEATS * run->tolerance, orbit->discrete ? 0 : TANGENT_NOISE);
    while (order > kept)
        miss = fmax(miss, drop_neutral(order--, values));
    for (int j = 0; j < order; j++) {
        values[j].error += miss;
        values[j] = hz_exponent_of_step(values[j]);
    }
    hz_sort_spectrum(order, values);
    if (order + neutral == most && !orbit->discrete)
        order = without_spares(order, values);
    hz_orbit_set_multipliers(orbit, run->arena, order, values);
    return orbit->unstable == 0 && !orbit->marginal && miss < TRIVIAL_MISS;
}

/* The orbit has the multipliers of every state, as that of a flow has. But it need not attract in
 * those that are absent from the run. */
static bool holds_the_run(observer *run)
{
    HZ_SCRATCH(local, run->arena);
    double *sizes = HZ_COPY(&local, run->sizes, run->n);
    if (!sizes)
        return false;
    hz_orbit on_face = run->limit.orbit;
    bool any_absent = false;
    for (int i = 0; i < run->n; i++)
        if (sizes[i] == 0) {
            sizes[i] = level_of(run, i);
            any_absent = true;
        }
    if (find_multipliers(run, sizes, &run->limit.orbit))
        return true;
    return any_absent && run->limit.orbit.order > 0 && find_multipliers(run, run->sizes, &on_face);
}

static bool is_closed(observer *run, int marks)
{
    const hz_orbit *orbit = &run->limit.orbit;
    sample_orbit(run, marks);
    clear_extinct(run);
    bool closed = false;
    for (int i = 0; i < run->n && !run->arena->failed; i++) {
        const hz_extent extent = hz_orbit_extent(orbit, NULL, i);
        closed |= fabs(hz_orbit_point(orbit, orbit->weights.count - 1)[i] -
                       orbit->points.items[i]) < CLOSES * (extent.max - extent.min);
    }
    return closed;
}

static bool has_closed(observer *run)
{
    const int every = run->discrete && run->count > MAP_MARKS / 4 ? MAP_MARKS : LOOK_EVERY;
    const int marks = run->count % every ? 0 : look_back(run);
    if (marks == 0)
        return false;
    run->limit.orbit =
        (hz_orbit){.period = mark_of(run, 0)[run->width] - mark_of(run, marks)[run->width],
                   .inputs = run->inputs,
                   .time = run->n,
                   .discrete = run->discrete};
    if (!holds_the_run(run) || !is_closed(run, marks)) {
        run->count = 0;
        /* So that an orbit that is no limit is not tried for ever. */
        run->capacity = hz_max(1, run->capacity / 2);
        return false;
    }
    run->limit.kind = HZ_PERIODIC;
    return true;
}

static void observe(observer *run, int budget)
{
    hz_solver *solver = run->solver;
    for (int step = 0; step < budget && !run->arena->failed; step++) {
        const double before = solver->time;
        const hz_progress progress = solver->step(solver, LAST_TIME * fmax(solver->memory, 1));
        solver->point(solver, solver->time, run->limit.point);
        if (progress >= HZ_ARRIVED) {
            run->limit.kind = progress > HZ_ARRIVED ? HZ_CUT_SHORT : HZ_UNSETTLED;
            run->limit.progress = progress;
            return;
        }
        for (int i = 0; i < run->n; i++) {
            run->sizes[i] = fmax(run->sizes[i], fabs(run->limit.point[i]));
            run->low[i] = fmin(run->low[i], run->limit.point[i]);
            run->high[i] = fmax(run->high[i], run->limit.point[i]);
        }
        if (step >= budget - hz_min(KEPT_STEPS, budget / 2))
            HZ_EXTEND(run->arena, run->limit.steps, run->limit.point, run->inputs);
        if (step == LEADER_REVIEW && run->count < LOOK_EVERY)
            look_back(run);
        if (has_come_to_rest(run) || (mark_step(run, before) && has_closed(run)))
            return;
    }
}

hz_omega_limit hz_solver_omega_limit(const hz_dynamics *dynamics, const hz_equilibrium_set *set,
                                     const double *start, bool backward, hz_effort effort,
                                     hz_arena *arena)
{
    const hz_motion *motion = dynamics->flow.system->motion;
    const int n = motion->n;
    const double tolerance =
        effort == HZ_BULK && !motion->discrete ? HZ_BULK_RUN_TOLERANCE : HZ_RUN_TOLERANCE;
    observer run = {.dynamics = dynamics,
                    .set = set,
                    .solver = dynamics->search->kind->solver(arena, motion, start, tolerance),
                    .arena = arena,
                    .n = n,
                    .inputs = motion->inputs,
                    .width = motion->discrete ? n : n * MARK_TIMES,
                    .capacity = motion->discrete ? MAP_MARKS : DELAY_MARKS,
                    .discrete = motion->discrete,
                    .tolerance = tolerance,
                    .sizes = HZ_NEW(arena, double, n),
                    .low = HZ_COPY(arena, start, n),
                    .high = HZ_COPY(arena, start, n),
                    .swings = HZ_NEW(arena, double, n),
                    .probe = HZ_NEW(arena, double, motion->inputs),
                    .limit = {.point = HZ_COPY(arena, start, motion->inputs)}};
    run.marks = HZ_NEW(arena, double, (long)run.capacity *(run.width + 1));
    for (int i = 0; !arena->failed && i < n; i++)
        run.sizes[i] = fabs(start[i]);
    if (!arena->failed && !backward)
        observe(&run, dynamics->hasty && effort == HZ_BULK ? HASTY_STEPS : MOST_STEPS[effort]);
    return run.limit;
}
