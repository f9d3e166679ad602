/* From a run that nearly repeats to the periodic orbit itself.
 *
 * With x* the run's last point, d its last step and S_i the span of state i,
 *
 *     height(x) = sum_i d_i (x_i - x*_i) / S_i^2,      miss(x) = max_i |x_i - x*_i| / S_i.
 *
 * The section is height = 0. An upward crossing with a small miss gives the period, which the
 * secant method refines. One turn is then integrated onto a mesh and corrected by collocation. The
 * orbit counts only if the run is near it, and its multipliers draw the run in. */
#include "analysis/dynamics/omega_limit.h"
#include "analysis/tolerances.h"
#include "base/vector.h"
#include "numeric/runge_kutta.h"

/* The fewest steps that can show a cycle, and the latest returns that are compared. */
enum { LEAST_STEPS = 20, MAX_RETURNS = 64 };

/* Limits of work: the integrator's steps in one turn, the secant steps for the period, Newton's
 * steps on one mesh, and the unknowns beyond which the mesh is not refined. */
enum { MOST_STEPS = 400000, SECANT_STEPS = 3, MAX_NEWTON = 12, MAX_UNKNOWNS = 20000 };

/* The tighter tolerance needs a few steps for each of the run's own. So many mean that it stalls.
 */
enum { STEPS_PER_STEP = 100 };

/* The explicit steps in one turn, all of which are kept. */
enum { MOST_EXPLICIT_STEPS = 20000 };

/* The first mesh, and the samples in each interval of the result. */
enum { FIRST_INTERVALS = 60, SAMPLE_DENSITY = 16 };

/* A state's span is at least this share of its size and of the largest span, so that noise in a
 * constant state is no miss. The second keeps an absent state's from being zero. */
static const double LEAST_SPAN = 1e-6, TINY_SPAN = 1e-100;

/* Misses, relative to the spans. A return within the first is worth Newton's method. The latest is
 * taken that is within a factor and a slack of the best, since the error of interpolation may make
 * a multiple of the period look better. Within the last, the run is on a closed orbit already. */
static const double NEAR_RETURN = 3e-3, RETURN_FACTOR = 3, RETURN_SLACK = 1e-4, CLOSES = 1e-8;

/* Relative to the period: the base of the secant, and the largest correction that is believed. */
static const double SECANT_BASE = 1e-7, LARGEST_CORRECTION = 0.01;

/* The integrator may run on to this many periods, so that the period itself lies within a step. */
static const double OVERRUN = 1.01;

/* Newton's last step, in the chart; and the share of the usual mesh error that is allowed, since
 * one orbit is cheap and claims read its extremes. */
static const double NEWTON_TOLERANCE = 1e-9, MESH_SHARE = 0.1;

/* The first mesh mixes the integrator's steps with even ones, so that no interval is empty. */
static const double STEPS_WEIGHT = 0.9, EVEN_WEIGHT = 0.1;

/* A population is dying out if in the last period it stayed below this share of its span, and fell
 * by this factor at least. The cycle is then sought on its face. */
static const double RARE = 1e-3, DECLINE = 0.999;

/* The orbit found must start within this share of its swing from the run, and swing over this share
 * of the spans. Newton's method may have gone to another cycle, or to an equilibrium. */
static const double NEAR_RUN = 0.05, LEAST_SWING = 0.05;

/* How many times as far a return and the orbit may lie, where any stable cycle nearby will do. */
static const double LENIENCY = 8;

/* A stretch that is all on a cycle swings by half its spans from any point. Explicit steps cost
 * less than a failure of Newton's method, and so go on until the last period swings by this much.
 */
static const double FULL_SWING = 0.45;

/* Relative growth is less accurate than a miss relative to the swing, where a state dips deep. */
static const double DRIFT_WEIGHT = 1e-2;

/* A multiplier this near to 1 may belong to a family of closed orbits. */
static const double NEUTRAL = 1e-4;

/* Of an orbit that is not corrected: the e-folds by which each multiplier contracts, and the share
 * of itself to which each state returns. */
static const double FIRM_CONTRACTION = 5, OWN_RETURN = 1e-5;

typedef struct {
    const hz_dynamics *dynamics;
    int n, inputs, count;
    const double *points, *last;
    const double *sizes; /* 0 for a state that is absent */
    bool backward;
    hz_arena scratch;
    double *spans;  /* by state: how far it swings in the run */
    double *normal; /* of the section through the last point */
    int first;      /* the step at which the last period begins */
    double period;
    int steps;                 /* since the last restart */
    hz_integrator *integrator; /* or else: */
    hz_runge_kutta *turn;      /* which remembers its steps, and so is never restarted */
} recurrence;

static const double *step_point(const recurrence *run, int step)
{
    return run->points + (long)step * run->inputs;
}

static double leniency(const recurrence *run)
{
    return run->dynamics->lenient ? LENIENCY : 1;
}

static double height(const recurrence *run, const double *point)
{
    double sum = 0;
    for (int i = 0; i < run->n; i++)
        sum += run->normal[i] * (point[i] - run->last[i]);
    return sum;
}

static double miss(const recurrence *run, const double *point)
{
    double largest = 0;
    for (int i = 0; i < run->n; i++)
        largest = fmax(largest, fabs(point[i] - run->last[i]) / run->spans[i]);
    return largest;
}

static void set_section(const recurrence *run)
{
    for (int i = 0; i < run->n; i++) {
        double low = run->last[i], high = low;
        for (int step = 0; step < run->count; step++) {
            low = fmin(low, step_point(run, step)[i]);
            high = fmax(high, step_point(run, step)[i]);
        }
        run->spans[i] = high - low + LEAST_SPAN * fabs(high) + TINY_SPAN;
    }
    /* A state that only dies away must not count as failing to repeat. */
    for (int i = 0; i < run->n; i++) {
        run->spans[i] = fmax(run->spans[i], LEAST_SPAN * hz_largest(run->n, run->spans));
        run->normal[i] =
            (run->last[i] - step_point(run, run->count - 2)[i]) / run->spans[i] / run->spans[i];
    }
}

/* The latest crossing of the section that misses the last point by hardly more than the best. */
static bool find_return(recurrence *run)
{
    HZ_SCRATCH(local, &run->dynamics->flow.system->arena);
    double *crossing = HZ_NEW(&local, double, run->inputs);
    if (local.failed)
        return false;
    double misses[MAX_RETURNS], periods[MAX_RETURNS], best = INFINITY;
    int steps[MAX_RETURNS], found = 0;
    for (int step = run->count - 4; step >= 0 && found < MAX_RETURNS; step--) {
        const double *a = step_point(run, step), *b = step_point(run, step + 1);
        const double below = height(run, a), above = height(run, b);
        if (!(below < 0 && above >= 0))
            continue;
        for (int i = 0; i < run->inputs; i++)
            crossing[i] = a[i] + (b[i] - a[i]) * below / (below - above);
        steps[found] = step;
        periods[found] = run->last[run->n] - crossing[run->n];
        misses[found] = miss(run, crossing);
        best = fmin(best, misses[found++]);
    }
    for (int k = 0; k < found && best < leniency(run) * NEAR_RETURN; k++)
        if (misses[k] < RETURN_FACTOR * best + RETURN_SLACK) {
            run->first = steps[k];
            run->period = periods[k];
            return true;
        }
    return false;
}

/* A spiral that has shrunk to a speck of its spans also returns closely. No orbit near it could
 * pass is_the_limit. */
static bool still_swings(const recurrence *run, double least)
{
    for (int step = run->first; step < run->count; step++)
        if (miss(run, step_point(run, step)) > least)
            return true;
    return false;
}

static void restart(recurrence *run)
{
    run->steps = 0;
    HZ_SCRATCH(local, &run->dynamics->flow.system->arena);
    double *start = HZ_NEW(&local, double, run->inputs);
    if (local.failed || run->turn)
        return;
    hz_copy(run->inputs, run->last, start);
    start[run->n] = 0;
    hz_integrator_start(run->integrator, start, 0, -1);
}

/* Explicit steps over the longest period that the secant method can give. NULL if they fail. */
static hz_runge_kutta *take_turn(recurrence *run)
{
    double *start = HZ_COPY(&run->scratch, run->last, run->inputs);
    if (!start)
        return NULL;
    start[run->n] = 0;
    const double longest = run->period * pow(1 + LARGEST_CORRECTION, SECANT_STEPS);
    hz_runge_kutta *turn = hz_runge_kutta_new(&run->scratch, &run->dynamics->flow, start,
                                              HZ_SHOOTING_TOLERANCE, run->backward);
    for (int step = 0; turn && step < MOST_EXPLICIT_STEPS && hz_runge_kutta_step(turn); step++)
        if (hz_runge_kutta_time(turn) >= longest)
            return turn;
    return NULL;
}

static bool has_steps_left(const recurrence *run)
{
    return run->steps < hz_min(MOST_STEPS, STEPS_PER_STEP * (run->count - run->first));
}

static void advance_to(recurrence *run, double time, double *point)
{
    if (run->turn) {
        hz_runge_kutta_point(run->turn, time, point);
        return;
    }
    while (has_steps_left(run) && hz_integrator_time(run->integrator) < time &&
           hz_integrator_step(run->integrator, OVERRUN * run->period) < HZ_ARRIVED)
        run->steps++;
    hz_integrator_point(run->integrator, time, point);
}

/* The fastest relative growth in one period, which shows a rare population that is invading. */
static double drift(const recurrence *run, const double *point)
{
    double fastest = 0;
    for (int i = 0; i < run->n; i++)
        if (run->dynamics->flow.per_capita[i] && run->last[i] > 0)
            fastest = fmax(fastest, DRIFT_WEIGHT * (point[i] / run->last[i] - 1));
    return fastest;
}

/* Refines the period by the secant method. Returns by how much the orbit fails to close. */
static double refine_period(recurrence *run)
{
    HZ_SCRATCH(local, &run->dynamics->flow.system->arena);
    double *point = HZ_NEW(&local, double, run->inputs), gap = INFINITY;
    if (local.failed)
        return NAN;
    for (int round = 0; round < SECANT_STEPS && has_steps_left(run); round++) {
        const double nudge = SECANT_BASE * run->period;
        restart(run);
        advance_to(run, run->period - nudge, point);
        const double before = height(run, point);
        advance_to(run, run->period, point);
        const double correction = height(run, point) * nudge / (height(run, point) - before);
        gap = fmax(miss(run, point), drift(run, point));
        run->period -= fabs(correction) < LARGEST_CORRECTION * run->period ? correction : 0;
    }
    return gap;
}

/* Fills the profile from the integrator. A forward cycle is a backward run in reverse. */
static void fill_profile(recurrence *run, const hz_cycle_chart *chart, const hz_mesh *mesh,
                         double *z)
{
    const int nodes = hz_mesh_nodes(mesh);
    HZ_SCRATCH(local, &run->dynamics->flow.system->arena);
    double *point = HZ_NEW(&local, double, run->inputs);
    if (local.failed)
        return;
    restart(run);
    for (int k = 0; k < nodes; k++) {
        const int node = run->backward ? (nodes - k) % nodes : k;
        const double place = hz_mesh_place(mesh, node);
        advance_to(run, run->period * (run->backward && k > 0 ? 1 - place : place), point);
        hz_cycle_encode(chart, point, z + (long)node * mesh->n);
    }
    z[(long)nodes * mesh->n] = log(run->period);
}

static bool correct(const hz_collocation *scheme, double *z)
{
    const int size = hz_collocation_size(scheme);
    HZ_SCRATCH(local, scheme->mesh.arena);
    double *row = HZ_NEW(&local, double, size), *step = HZ_NEW(&local, double, size),
           *unused = HZ_NEW(&local, double, size);
    if (local.failed)
        return false;
    row[size - 1] = 1;
    hz_collocation_set_phase(scheme, z);
    for (int count = 0; count < MAX_NEWTON && hz_pinned_solve(scheme, z, row, NULL, step, unused);
         count++) {
        hz_axpy(size, -1, step, z);
        if (hz_largest(size, step) < NEWTON_TOLERANCE)
            return hz_fit_pins(scheme, z);
    }
    return false;
}

/* Each interval gets about as many of the run's steps in its last period. */
static void follow_steps(const recurrence *run, const hz_mesh *mesh)
{
    const int steps = run->count - 1 - run->first, intervals = mesh->intervals;
    const double begin = step_point(run, run->first)[run->n], length = run->last[run->n] - begin;
    for (int j = 1; j < intervals; j++) {
        const double time =
                         step_point(run, run->first + (int)((long)steps * j / intervals))[run->n],
                     share = STEPS_WEIGHT * (time - begin) / length + EVEN_WEIGHT * j / intervals;
        mesh->breaks[run->backward ? intervals - j : j] = run->backward ? 1 - share : share;
    }
}

/* The mesh starts from the integrator's steps, and grows until it is fine enough. `fixed` keeps the
 * integrated orbit as it is; otherwise Newton corrects it. */
static double *discretise(recurrence *run, const hz_cycle_chart *chart, bool fixed,
                          hz_collocation *scheme)
{
    double *z = NULL;
    for (int intervals = FIRST_INTERVALS;; intervals = hz_more_intervals(intervals)) {
        const hz_collocation next = hz_collocation_new(&run->scratch, &chart->field, intervals);
        double *fresh = HZ_NEW(&run->scratch, double, hz_collocation_size(&next));
        if (!fresh)
            return NULL;
        if (z) {
            hz_mesh_error(&scheme->mesh, z, &next.mesh);
            hz_place_pins(&next, &scheme->mesh, z);
        } else {
            follow_steps(run, &next.mesh);
            if (chart->field.surfaces > 0)
                fill_profile(run, chart, &next.mesh, fresh);
            hz_place_pins(&next, &next.mesh, fresh);
        }
        *scheme = next;
        z = fresh;
        fill_profile(run, chart, &next.mesh, z);
        if (!fixed && !correct(&next, z))
            return NULL;
        if (hz_mesh_error(&next.mesh, z, NULL) < MESH_SHARE * HZ_MESH_TOLERANCE ||
            hz_more_intervals(intervals) > HZ_MAX_INTERVALS ||
            hz_collocation_size(&next) > MAX_UNKNOWNS)
            return z;
    }
}

static hz_cycle_chart *chart_around(recurrence *run)
{
    const hz_system *system = run->dynamics->flow.system;
    bool *zero = HZ_NEW(&run->scratch, bool, run->n);
    if (!zero)
        return NULL;
    for (int i = 0; i < run->n; i++) {
        double highest = 0;
        for (int step = run->first; step < run->count; step++)
            highest = fmax(highest, fabs(step_point(run, step)[i]));
        const bool dying = system->nonnegative[i] &&
                           highest < RARE * fmin(run->spans[i], run->sizes[i]) &&
                           run->last[i] < DECLINE * step_point(run, run->first)[i];
        zero[i] = highest == 0 || dying;
    }
    return hz_cycle_chart_new(&run->scratch, &run->dynamics->cycles, NULL, run->last, run->spans,
                              zero);
}

bool hz_keeps_to_face(const hz_dynamics *dynamics, const hz_orbit *orbit, const bool *zero)
{
    const hz_system *system = dynamics->flow.system;
    HZ_SCRATCH(local, &system->arena);
    double *point = HZ_NEW(&local, double, system->inputs),
           *rates = HZ_NEW(&local, double, system->n);
    bool keeps = !local.failed;
    for (int sample = 0; keeps && sample < orbit->weights.count; sample += SAMPLE_DENSITY) {
        for (int i = 0; i < system->inputs; i++)
            point[i] = i < system->n && zero[i] ? 0 : hz_orbit_point(orbit, sample)[i];
        hz_run(&dynamics->rates, point, rates);
        for (int i = 0; i < system->n; i++)
            keeps &= !zero[i] || !(fabs(rates[i]) > 0); /* 0/0 there is no inflow */
    }
    return keeps;
}

/* A state that was still falling may have been taken to die out, though something feeds it. */
static bool is_on_true_face(const recurrence *run, const hz_cycle_chart *chart,
                            const hz_orbit *orbit)
{
    bool zero[HZ_MAX_CYCLE_STATES] = {0};
    for (int j = 0; j < chart->field.n; j++)
        zero[chart->plan->kept[j]] = chart->zero[j];
    return hz_keeps_to_face(run->dynamics, orbit, zero);
}

/* The orbit must be the one that the run is on: close to it, and no mere point. */
static bool is_the_limit(const recurrence *run, const hz_orbit *orbit)
{
    double swing = 0;
    for (int sample = 0; sample < orbit->weights.count; sample++)
        swing = fmax(swing, miss(run, hz_orbit_point(orbit, sample)));
    return orbit->weights.count > 0 &&
           miss(run, hz_orbit_point(orbit, 0)) < leniency(run) * NEAR_RUN * swing &&
           swing > LEAST_SWING;
}

/* Only algebra can tell a family of closed orbits from a very slow spiral. */
static bool is_conservative(const recurrence *run, const hz_cycle_chart *chart)
{
    int faces = 0, conservative = 0;
    HZ_EACH (const hz_piece, piece, run->dynamics->search->pieces.list) {
        bool same = true;
        for (int j = 0; j < chart->field.n; j++)
            same &= piece->zero[chart->plan->kept[j]] == chart->zero[j];
        faces += same;
        conservative += same && piece->conservative;
    }
    return faces > 0 && conservative == faces;
}

/* It must attract in every direction in which the run is not exactly zero; or, if it is closed, not
 * repel. */
static bool holds_the_run(recurrence *run, const hz_cycle_chart *chart, hz_collocation scheme,
                          const double *z, bool closed)
{
    hz_cycle_chart present = *chart;
    hz_eigenvalue *logarithms = HZ_NEW(&run->scratch, hz_eigenvalue, run->n);
    const int inward = run->backward ? 1 : -1;
    present.sizes = run->sizes;
    present.absent_rate = inward / run->period;
    scheme.field = &present.field;
    if (logarithms)
        hz_cycle_multipliers(&scheme, z, logarithms);
    for (int k = 0; logarithms && k + 1 < scheme.mesh.n; k++)
        if (hz_side(logarithms[k]) != inward && !(closed && fabs(logarithms[k].re) < NEUTRAL))
            return false;
    return logarithms;
}

/* Newton's method may fail on the first mesh of a very stiff cycle. The run itself will do if every
 * state returns, however rare it is, and the return contracts firmly; a slow spiral does not. */
static bool needs_no_correction(recurrence *run, int order, const hz_eigenvalue *logarithms)
{
    double *point = HZ_NEW(&run->scratch, double, run->inputs);
    bool firm = point && !run->backward;
    for (int k = 0; firm && k < order; k++)
        firm = hz_side(logarithms[k]) < 0 && logarithms[k].re < -FIRM_CONTRACTION;
    if (!firm)
        return false;
    restart(run);
    advance_to(run, run->period, point);
    for (int i = 0; i < run->n; i++)
        firm &= hz_close(point[i], run->last[i], OWN_RETURN);
    return firm;
}

static bool settle_on_cycle(recurrence *run, hz_arena *arena, hz_omega_limit *limit)
{
    const bool on_it = refine_period(run) < CLOSES;
    const hz_cycle_chart *chart = has_steps_left(run) ? chart_around(run) : NULL;
    hz_eigenvalue *logarithms = HZ_NEW(&run->scratch, hz_eigenvalue, run->n);
    if (!chart || !logarithms)
        return false;
    hz_collocation scheme;
    /* A closed orbit has a multiplier of 1, which would make Newton's matrix singular. */
    const bool may_be_closed = on_it && is_conservative(run, chart);
    double *z = discretise(run, chart, may_be_closed, &scheme);
    const bool uncorrected = !z && on_it;
    if (uncorrected)
        z = discretise(run, chart, true, &scheme);
    if (!z)
        return false;
    hz_cycle_multipliers(&scheme, z, logarithms);
    if (uncorrected && !needs_no_correction(run, scheme.mesh.n - 1, logarithms))
        return false;
    for (int k = 0; may_be_closed && k + 1 < scheme.mesh.n; k++)
        limit->closed |= hypot(logarithms[k].re, logarithms[k].im) < NEUTRAL;
    if (may_be_closed && !limit->closed && !correct(&scheme, z))
        return false;
    limit->orbit = hz_cycle_orbit(chart, &scheme, arena, z, SAMPLE_DENSITY, logarithms);
    const bool found = is_the_limit(run, &limit->orbit) &&
                       is_on_true_face(run, chart, &limit->orbit) &&
                       holds_the_run(run, chart, scheme, z, limit->closed);
    limit->kind = found ? HZ_PERIODIC : HZ_UNSETTLED;
    limit->closed &= found;
    return found;
}

bool hz_recognise_cycle(const hz_dynamics *dynamics, hz_stretch stretch, hz_arena *arena,
                        hz_omega_limit *limit)
{
    const hz_system *system = dynamics->flow.system;
    if (stretch.count < LEAST_STEPS || dynamics->cycles.n < 2)
        return false;
    HZ_SCRATCH(local, arena);
    double *spans = HZ_NEW(&local, double, system->n), *normal = HZ_NEW(&local, double, system->n);
    if (local.failed)
        return false;
    recurrence run = {.dynamics = dynamics,
                      .n = system->n,
                      .inputs = system->inputs,
                      .count = stretch.count,
                      .points = stretch.points,
                      .last = stretch.points + (long)(stretch.count - 1) * system->inputs,
                      .backward = stretch.backward,
                      .scratch = {.owner = arena},
                      .sizes = stretch.sizes,
                      .spans = spans,
                      .normal = normal};
    set_section(&run);
    if (!find_return(&run) ||
        !still_swings(&run, stretch.explicit_steps ? FULL_SWING : LEAST_SWING / 2))
        return false;
    run.turn = stretch.explicit_steps ? take_turn(&run) : NULL;
    if (!run.turn)
        run.integrator =
            hz_integrator_new(&dynamics->flow, (hz_integration){.tolerance = HZ_SHOOTING_TOLERANCE,
                                                                .stiff = true,
                                                                .backward = run.backward});
    const bool found = (run.turn || run.integrator) && settle_on_cycle(&run, arena, limit);
    hz_integrator_free(run.integrator);
    hz_arena_free(&run.scratch);
    return found;
}
