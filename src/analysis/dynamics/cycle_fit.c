/* From a run that nearly repeats to the periodic orbit itself. One turn is integrated onto a mesh
 * and corrected by collocation. The orbit counts only if the run is near it, and its multipliers
 * draw the run in. */
#include "analysis/dynamics/recurrence.h"
#include "base/vector.h"

/* Limits of work: Newton's steps on one mesh, and the unknowns beyond which the mesh is not
 * refined. */
enum { MAX_NEWTON = 12, MAX_UNKNOWNS = 20000 };

/* The first mesh, and the samples in each interval of the result. */
enum { FIRST_INTERVALS = 60, SAMPLE_DENSITY = 16 };

/* Within this miss, the run is on a closed orbit already. */
static const double CLOSES = 1e-8;

/* Newton's last step, in the chart; and the share of the usual mesh error that is allowed, since
 * one orbit is cheap and claims read its extremes. */
static const double NEWTON_TOLERANCE = 1e-9, MESH_SHARE = 0.1;

/* The first mesh mixes the integrator's steps with even ones, so that no interval is empty. */
static const double STEPS_WEIGHT = 0.9, EVEN_WEIGHT = 0.1;

/* A population is dying out if in the last period it stayed below this share of its span, and fell
 * by this factor at least. The cycle is then sought on its face. */
static const double RARE = 1e-3, DECLINE = 0.999;

/* The orbit found must start within this share of its swing from the run. Newton's method may have
 * gone to another cycle. */
static const double NEAR_RUN = 0.05;

/* A multiplier this near to 1 may belong to a family of closed orbits. */
static const double NEUTRAL = 1e-4;

/* Of an orbit that is not corrected: the e-folds by which each multiplier contracts, and the share
 * of itself to which each state returns. */
static const double FIRM_CONTRACTION = 5, OWN_RETURN = 1e-5;

/* An orbit may go round its cycle up to so many times. It seems to if each coordinate repeats, at
 * so many phases, to this share of its range or this multiple of the mesh's error. */
enum { MOST_ROUNDS = 64, ROUND_PHASES = 16 };
static const double SAME_ROUND = 1e-4, MESH_ERRORS = 10;

/* Fills the profile from the integrator. A forward cycle is a backward run in reverse. */
static void fill_profile(hz_recurrence *run, const hz_cycle_chart *chart, const hz_mesh *mesh,
                         double *z)
{
    const int nodes = hz_mesh_nodes(mesh);
    HZ_SCRATCH(local, &run->dynamics->flow.system->arena);
    double *point = HZ_NEW(&local, double, run->inputs);
    if (local.failed)
        return;
    hz_restart_turn(run);
    for (int k = 0; k < nodes; k++) {
        const int node = run->backward ? (nodes - k) % nodes : k;
        const double place = hz_mesh_place(mesh, node);
        hz_advance_turn(run, run->period * (run->backward && k > 0 ? 1 - place : place), point);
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
static void follow_steps(const hz_recurrence *run, const hz_mesh *mesh)
{
    const int steps = run->count - 1 - run->first, intervals = mesh->intervals;
    const double begin = hz_step_point(run, run->first)[run->n], length = run->last[run->n] - begin;
    for (int j = 1; j < intervals; j++) {
        const double time = hz_step_point(run,
                                          run->first + (int)((long)steps * j / intervals))[run->n],
                     share = STEPS_WEIGHT * (time - begin) / length + EVEN_WEIGHT * j / intervals;
        mesh->breaks[run->backward ? intervals - j : j] = run->backward ? 1 - share : share;
    }
}

/* The mesh starts from the integrator's steps, and grows until it is fine enough. `fixed` keeps the
 * integrated orbit as it is; otherwise Newton corrects it. */
static double *discretise(hz_recurrence *run, const hz_cycle_chart *chart, bool fixed,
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

static hz_cycle_chart *chart_around(hz_recurrence *run)
{
    const hz_system *system = run->dynamics->flow.system;
    bool *zero = HZ_NEW(&run->scratch, bool, run->n);
    if (!zero)
        return NULL;
    for (int i = 0; i < run->n; i++) {
        double highest = 0;
        for (int step = run->first; step < run->count; step++)
            highest = fmax(highest, fabs(hz_step_point(run, step)[i]));
        const bool dying = system->nonnegative[i] &&
                           highest < RARE * fmin(run->spans[i], run->sizes[i]) &&
                           run->last[i] < DECLINE * hz_step_point(run, run->first)[i];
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
static bool is_on_true_face(const hz_recurrence *run, const hz_cycle_chart *chart,
                            const hz_orbit *orbit)
{
    bool zero[HZ_MAX_CYCLE_STATES] = {0};
    for (int j = 0; j < chart->field.n; j++)
        zero[chart->plan->kept[j]] = chart->zero[j];
    return hz_keeps_to_face(run->dynamics, orbit, zero);
}

/* The orbit must be the one that the run is on: close to it, and no mere point. */
static bool is_the_limit(const hz_recurrence *run, const hz_orbit *orbit)
{
    double swing = 0;
    for (int sample = 0; sample < orbit->weights.count; sample++)
        swing = fmax(swing, hz_miss(run, hz_orbit_point(orbit, sample)));
    return orbit->weights.count > 0 &&
           hz_miss(run, hz_orbit_point(orbit, 0)) < hz_leniency(run) * NEAR_RUN * swing &&
           swing > HZ_LEAST_SWING;
}

/* Only algebra can tell a family of closed orbits from a very slow spiral. */
static bool is_conservative(const hz_recurrence *run, const hz_cycle_chart *chart)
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
static bool holds_the_run(hz_recurrence *run, const hz_cycle_chart *chart, hz_collocation scheme,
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
static bool needs_no_correction(hz_recurrence *run, int order, const hz_eigenvalue *logarithms)
{
    double *point = HZ_NEW(&run->scratch, double, run->inputs);
    bool firm = point && !run->backward;
    for (int k = 0; firm && k < order; k++)
        firm = hz_side(logarithms[k]) < 0 && logarithms[k].re < -FIRM_CONTRACTION;
    if (!firm)
        return false;
    hz_restart_turn(run);
    hz_advance_turn(run, run->period, point);
    for (int i = 0; i < run->n; i++)
        firm &= hz_close(point[i], run->last[i], OWN_RETURN);
    return firm;
}

static bool repeats_after(const hz_mesh *mesh, const double *z, double share, const double *slack)
{
    double here[HZ_MAX_CYCLE_STATES], later[HZ_MAX_CYCLE_STATES];
    bool repeats = true;
    for (int k = 0; repeats && k < ROUND_PHASES; k++) {
        hz_mesh_value(mesh, z, k * HZ_GOLDEN, here);
        hz_mesh_value(mesh, z, k * HZ_GOLDEN + share, later);
        for (int j = 0; j < mesh->n; j++)
            repeats &= fabs(later[j] - here[j]) <= slack[j];
    }
    return repeats;
}

/* How many times the profile seems to go round its cycle. */
static int count_rounds(const hz_mesh *mesh, const double *z)
{
    const double error = MESH_ERRORS * fmax(hz_mesh_error(mesh, z, NULL), NEWTON_TOLERANCE);
    double slack[HZ_MAX_CYCLE_STATES];
    for (int j = 0; j < mesh->n; j++) {
        hz_interval range = HZ_EMPTY;
        for (long node = 0; node < hz_mesh_nodes(mesh); node++)
            range = hz_hull(range, hz_point(z[node * mesh->n + j]));
        slack[j] = SAME_ROUND * hz_width(range) + error;
    }
    int rounds = MOST_ROUNDS;
    while (rounds > 1 && !repeats_after(mesh, z, 1.0 / rounds, slack))
        rounds--;
    return rounds;
}

/* Sets `rounds` if it succeeds. */
static bool fit_cycle(hz_recurrence *run, hz_arena *arena, hz_omega_limit *limit, int *rounds)
{
    const bool on_it = hz_refine_period(run) < CLOSES;
    const hz_cycle_chart *chart = hz_turn_has_steps(run) ? chart_around(run) : NULL;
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
    *rounds = found ? count_rounds(&scheme.mesh, z) : 0;
    return found;
}

/* A run that nears its cycle from alternate sides, or in a spiral, returns best after several
 * rounds. Then one round is fitted instead. That fails for a cycle that has only just doubled,
 * since its parent repels. */
static bool settle_on_cycle(hz_recurrence *run, hz_arena *arena, hz_omega_limit *limit)
{
    hz_omega_limit once = *limit;
    int rounds = 0;
    if (!fit_cycle(run, arena, limit, &rounds))
        return false;
    if (rounds > 1 &&
        hz_move_return(run, limit->orbit.points.items, limit->orbit.period / rounds) &&
        fit_cycle(run, arena, &once, &rounds))
        *limit = once;
    return true;
}

bool hz_recognise_cycle(const hz_dynamics *dynamics, hz_stretch stretch, hz_arena *arena,
                        hz_omega_limit *limit)
{
    const hz_system *system = dynamics->flow.system;
    if (stretch.count == 0 || dynamics->cycles.n < 2)
        return false;
    hz_recurrence run = {.dynamics = dynamics,
                         .n = system->n,
                         .inputs = system->inputs,
                         .count = stretch.count,
                         .points = stretch.points,
                         .last = stretch.points + (long)(stretch.count - 1) * system->inputs,
                         .backward = stretch.backward,
                         .scratch = {.owner = arena},
                         .sizes = stretch.sizes};
    const bool found =
        hz_find_return(&run, stretch.explicit_steps) && settle_on_cycle(&run, arena, limit);
    hz_integrator_free(run.integrator);
    hz_arena_free(&run.scratch);
    return found;
}
