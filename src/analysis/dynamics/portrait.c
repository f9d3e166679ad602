#include "analysis/dynamics/portrait.h"

#include "analysis/tolerances.h"
#include "base/vector.h"
#include "lang/lexer.h"
#include "model/calculus.h"
#include "numeric/band.h"
#include "numeric/contour.h"

#include <string.h>

/* By default an orbit runs for so many e-folds of a decay, or half turns of a rotation; or for this
 * time, if no eigenvalue gives one. */
static const double NATURAL_SPAN = 12, DEFAULT_TIME = 50;

/* Of an orbit: the tolerance, which keeps a separatrix on its side for long; the even samples; and
 * the limit of steps. */
static const double TOLERANCE = 1e-9;
enum { SAMPLES = 200, MOST_STEPS = 40000 };

/* The steps of a cobweb, and of any other orbit of a map; and the samples of one with delays, whose
 * past is interpolated. */
enum { COBWEB_STEPS = 40, MAP_STEPS = 2000, DELAYED_SAMPLES = 2000 };

/* An orbit is given up this many windows outside the window, from where it seldom returns. */
static const double OUTER_REACH = 3;

/* Two cycles are one if their periods agree to the first share, and the peaks of every state to the
 * second share of its swing. A peak is only sampled. Below the last share of all that a state has
 * been, it is noise. */
static const double SAME_PERIOD = 1e-6, SAME_PEAK = 1e-4, NOISE = 1e-6;

/* As a share of its swing, how far an orbit may stray between two samples. */
static const double STRAY = 0.02;

/* A sample this many times beyond all so far is an escape, and does not widen the window. */
static const double ESCAPE = 1e3;

/* The window's margin, as a share of what it must show: in three dimensions, with only equilibria
 * to go by, and otherwise. */
static const double CUBE_MARGIN = 0.04, WIDE_MARGIN = 0.5, MARGIN = 0.2;

/* As a share of the window, where a separatrix starts on its eigenvector. The gap cannot be seen,
 * and the error is of its square. */
static const double SEPARATRIX_START = 1e-4;

/* The cells along each side, on which nullclines are contoured. */
enum { NULLCLINE_GRID = 250 };

typedef struct {
    hz_portrait *portrait;
    hz_system *system;
    hz_arena *arena;
    const hz_equilibrium_set *set;
    bool *fixed; /* by state: the user gave its range */
    double until;
} portrait_builder;

static hz_status read_axis(const portrait_builder *work, int index, const char *text,
                           hz_error *error)
{
    const hz_model *model = work->system->model;
    const char *equals = strchr(text, '='), *colon = equals ? strchr(equals, ':') : NULL;
    const char *name = hz_canonical_name(
        work->arena, hz_format(work->arena, "%.*s", (int)strcspn(text, "="), text));
    const hz_symbol *state = hz_model_symbol(model, name);
    if (!state || state->kind != HZ_SYMBOL_STATE)
        return hz_fail(error, HZ_BAD_INPUT,
                       "%s has no state variable '%s'\n    hint: a portrait's axes are states, as "
                       "in -x %s=0:3",
                       model->source->name, name, hz_model_variable_name(model, 0));
    const int i = work->portrait->shown[index] = state->position;
    work->fixed[i] = equals;
    if (colon) {
        work->portrait->low[i] = hz_constant_formula(
            model, name, hz_format(work->arena, "%.*s", (int)(colon - equals - 1), equals + 1),
            error);
        work->portrait->high[i] = hz_constant_formula(model, name, colon + 1, error);
    }
    return !equals || work->portrait->low[i] < work->portrait->high[i]
               ? HZ_OK
               : hz_fail(error, HZ_BAD_INPUT, "the range of '%s' must rise, as in %s=0:3", name,
                         name);
}

static hz_status choose_axes(const portrait_builder *work, const char *const *axes, hz_error *error)
{
    hz_portrait *portrait = work->portrait;
    portrait->dimensions = hz_min(work->system->n, axes[2] || !axes[0] || !axes[1] ? 3 : 2);
    for (int k = 0; k < 3; k++) {
        portrait->shown[k] = -1;
        if (axes[k] && k >= work->system->n)
            return hz_fail(error, HZ_BAD_INPUT, "the model has too few states for the axis '%s'",
                           axes[k]);
        if (axes[k] && read_axis(work, k, axes[k], error) != HZ_OK)
            return error->status;
    }
    for (int k = 0, next = 0; k < portrait->dimensions; k++) {
        while (next == portrait->shown[0] || next == portrait->shown[1] ||
               next == portrait->shown[2])
            next++;
        portrait->shown[k] = portrait->shown[k] < 0 ? next : portrait->shown[k];
        if (k > 0 && (portrait->shown[k] == portrait->shown[0] ||
                      portrait->shown[k] == portrait->shown[k - 1]))
            return hz_fail(error, HZ_BAD_INPUT, "two axes are both '%s'",
                           hz_model_variable_name(work->system->model, portrait->shown[k]));
    }
    return HZ_OK;
}

/* Some turns of the slowest rotation, or some of the slowest decay, whichever ends first. */
static double natural_time(const hz_system *system, const hz_equilibrium_set *set)
{
    double longest = 0;
    if (hz_kind_of(system->model)->discrete)
        return system->n == 1 ? COBWEB_STEPS : MAP_STEPS;
    HZ_EACH (const hz_equilibrium, equilibrium, set->list)
        for (int k = 0; k < equilibrium->order; k++) {
            const double time = fmin(NATURAL_SPAN / fabs(equilibrium->eigenvalues[k].re),
                                     NATURAL_SPAN * HZ_PI / fabs(equilibrium->eigenvalues[k].im));
            longest = isfinite(time) ? fmax(longest, time) : longest;
        }
    return longest > 0 ? longest : DEFAULT_TIME;
}

/* A separatrix runs for twice as long as an orbit, since it is slow to leave its saddle. */
static void add_run(const portrait_builder *work, hz_trajectories *list, const double *start,
                    bool backward, bool bounded)
{
    const int n = work->system->n;
    HZ_SCRATCH(local, work->arena);
    double *low = HZ_NEW(&local, double, n), *high = HZ_NEW(&local, double, n);
    if (local.failed)
        return;
    for (int i = 0; i < n; i++) {
        const double reach = OUTER_REACH * (work->portrait->high[i] - work->portrait->low[i]);
        low[i] = work->portrait->low[i] - reach;
        high[i] = work->portrait->high[i] + reach;
    }
    const hz_run_request request = {
        .until = work->until * (list == &work->portrait->orbits ? 1 : 2),
        .samples = work->system->motion ? DELAYED_SAMPLES : SAMPLES,
        .every_step = true,
        .most_steps = MOST_STEPS,
        .integration = {.tolerance = TOLERANCE, .stiff = true, .backward = backward},
        .low = bounded ? low : NULL,
        .high = high};
    HZ_APPEND(work->arena, *list,
              hz_trace(&work->portrait->setup.dynamics.flow, work->arena, start, &request));
}

static hz_interval extent_of_state(const portrait_builder *work, int i)
{
    const hz_portrait *portrait = work->portrait;
    hz_interval range =
        work->system->nonnegative[i] && work->system->n <= 2 ? hz_point(0) : HZ_EMPTY;
    HZ_EACH (const hz_equilibrium, equilibrium, work->set->list)
        range = hz_hull(range, hz_point(hz_coordinate(equilibrium, i)));
    HZ_EACH (const hz_trajectory, orbit, portrait->orbits) {
        /* Of an orbit that was cut short, only the start counts. */
        const int count = orbit->end == HZ_ARRIVED ? orbit->count : hz_min(1, orbit->count);
        for (int sample = 0; sample < count; sample++) {
            const double x = hz_trajectory_point(orbit, sample)[i];
            if (hz_is_empty(range) || fabs(x) < ESCAPE * (1 + hz_magnitude(range)))
                range = hz_hull(range, hz_point(x));
        }
    }
    HZ_EACH (const hz_omega_limit, cycle, portrait->cycles) {
        const hz_extent extent = hz_orbit_extent(&cycle->orbit, NULL, i);
        range = hz_hull(range, (hz_interval){extent.min, extent.max});
    }
    return hz_is_empty(range) ? hz_point(0) : range;
}

/* Whether the point is within the slack of a sample; or, unless the orbit is a map's, of the box
 * between two. */
static bool passes_through(const hz_orbit *orbit, const double *point, const double *slack)
{
    bool near = false;
    for (int sample = 0; !near && sample + 1 < orbit->weights.count; sample++) {
        const double *a = hz_orbit_point(orbit, sample),
                     *b = orbit->discrete ? a : hz_orbit_point(orbit, sample + 1);
        near = true;
        for (int i = 0; near && i < orbit->time; i++)
            near =
                point[i] >= fmin(a[i], b[i]) - slack[i] && point[i] <= fmax(a[i], b[i]) + slack[i];
    }
    return near;
}

/* Peaks alone would confuse cycles that differ only in the phases of their states. */
static bool is_same_cycle(const portrait_builder *work, const hz_orbit *known,
                          const hz_orbit *found, const double *start)
{
    double slack[HZ_MAX_CYCLE_STATES];
    bool same = hz_close(known->period, found->period, SAME_PERIOD);
    for (int i = 0; same && i < work->system->n; i++) {
        const hz_extent extent = hz_orbit_extent(known, NULL, i);
        const double noise = NOISE * fmax(fabs(start[i]), hz_magnitude(extent_of_state(work, i)));
        same = fabs(hz_orbit_extent(found, NULL, i).max - extent.max) <=
               SAME_PEAK * (extent.max - extent.min) + noise;
        slack[i] = STRAY * (extent.max - extent.min) + noise;
    }
    return same && passes_through(known, found->points.items, slack);
}

static void add_cycle(const portrait_builder *work, const double *start, bool backward)
{
    const hz_omega_limit limit = hz_find_omega_limit(&work->portrait->setup.dynamics, work->set,
                                                     start, backward, HZ_BULK, work->arena);
    bool known = limit.kind != HZ_PERIODIC || limit.closed;
    HZ_EACH (const hz_omega_limit, other, work->portrait->cycles)
        known = known || is_same_cycle(work, &other->orbit, &limit.orbit, start);
    if (!known)
        HZ_APPEND(work->arena, work->portrait->cycles, limit);
}

/* Stable cycles are found from beside the repellers; in the plane of a flow, unstable ones by
 * running backward from beside the attractors. */
static bool may_lead_to_cycle(const hz_system *system, const hz_equilibrium *equilibrium)
{
    const bool stable = equilibrium->stability == HZ_STABLE;
    if (equilibrium->dimension > 0)
        return false;
    if (system->motion)
        return !stable;
    return equilibrium->order >= 2 && (stable ? system->n == 2 : equilibrium->unstable >= 2);
}

static void find_cycles(const portrait_builder *work)
{
    HZ_SCRATCH(local, work->arena);
    double *point = HZ_NEW(&local, double, work->system->inputs);
    if (local.failed)
        return;
    HZ_EACH (double *const, start, work->portrait->setup.starts)
        add_cycle(work, *start, false);
    HZ_EACH (const hz_equilibrium, equilibrium, work->set->list) {
        if (!may_lead_to_cycle(work->system, equilibrium))
            continue;
        hz_coordinates(equilibrium, work->system->inputs, point);
        for (int i = 0; i < work->system->n; i++)
            point[i] += HZ_STEP_ASIDE * (1 + i * HZ_GOLDEN) *
                        (point[i] != 0 || work->system->nonnegative[i] ? point[i] : 1);
        add_cycle(work, point, equilibrium->stability == HZ_STABLE);
    }
}

static double margin_share(const portrait_builder *work)
{
    if (work->system->n > 2)
        return CUBE_MARGIN;
    return work->portrait->orbits.count == 0 && work->portrait->cycles.count == 0 ? WIDE_MARGIN
                                                                                  : MARGIN;
}

static void choose_window(const portrait_builder *work)
{
    for (int i = 0; i < work->system->n; i++) {
        if (work->fixed[i])
            continue;
        const hz_interval range = extent_of_state(work, i);
        const double margin =
            hz_width(range) > 0 ? margin_share(work) * hz_width(range) : fmax(1, fabs(range.hi));
        work->portrait->high[i] = range.hi + margin;
        work->portrait->low[i] =
            work->system->nonnegative[i] ? fmax(range.lo - margin, 0) : range.lo - margin;
    }
}

static void add_separatrix(const portrait_builder *work, const hz_equilibrium *saddle,
                           const hz_complex *vector, bool inward)
{
    const int n = work->system->n;
    HZ_SCRATCH(local, work->arena);
    double *point = HZ_NEW(&local, double, work->system->inputs), size = 0;
    if (local.failed)
        return;
    for (int i = 0; i < n; i++)
        size = fmax(size, cabs(vector[i]) / (work->portrait->high[i] - work->portrait->low[i]));
    for (int side = -1; side <= 1; side += 2) {
        bool inside = true;
        hz_coordinates(saddle, work->system->inputs, point);
        for (int i = 0; i < n; i++) {
            point[i] += side * SEPARATRIX_START * creal(vector[i]) / size;
            inside &= !work->system->nonnegative[i] || point[i] >= 0;
        }
        if (inside)
            add_run(work, inward ? &work->portrait->inward : &work->portrait->outward, point,
                    inward, true);
    }
}

/* The one-dimensional stable and unstable manifolds of the saddles. */
static void find_separatrices(const portrait_builder *work)
{
    const int n = work->system->n;
    const hz_sparse jacobian =
        hz_sparse_jacobian(&work->system->graph, n, work->system->rates, n, NULL);
    const hz_band band = hz_band_new(work->arena, n, jacobian.half);
    HZ_SCRATCH(local, work->arena);
    double *point = HZ_NEW(&local, double, work->system->inputs),
           *entries = HZ_NEW(&local, double, (long)n *n),
           *dense = HZ_NEW(&local, double, (long)n *n);
    hz_complex *values = HZ_NEW(&local, hz_complex, n),
               *left = HZ_NEW(&local, hz_complex, (long)n * n),
               *right = HZ_NEW(&local, hz_complex, (long)n * n);
    if (local.failed)
        return;
    HZ_EACH (const hz_equilibrium, saddle, work->set->list) {
        if (saddle->kind != HZ_SADDLE || !band.entries)
            continue;
        hz_coordinates(saddle, work->system->inputs, point);
        hz_band_evaluate(&band, &jacobian, point, entries);
        hz_band_expand(&band, n, dense);
        if (!hz_eigen(work->arena, n, dense, values, left, right, NULL))
            continue;
        for (long k = 0; k < n; k++)
            if (cimag(values[k]) == 0 &&
                (creal(values[k]) > 0 ? saddle->unstable : n - saddle->unstable) == 1)
                add_separatrix(work, saddle, &right[k * n], creal(values[k]) < 0);
    }
}

typedef struct {
    const hz_portrait *portrait;
    hz_tape tape;
    double low[2];
} nullcline;

static hz_xy plane_point(const nullcline *line, hz_xy unit)
{
    const hz_portrait *portrait = line->portrait;
    return (hz_xy){line->low[0] + unit.x * (portrait->high[portrait->shown[0]] - line->low[0]),
                   line->low[1] + unit.y * (portrait->high[portrait->shown[1]] - line->low[1])};
}

static double nullcline_value(const void *context, hz_xy unit)
{
    const nullcline *line = context;
    double point[3] = {0}, value = NAN;
    point[line->portrait->shown[0]] = plane_point(line, unit).x;
    point[line->portrait->shown[1]] = plane_point(line, unit).y;
    hz_run(&line->tape, point, &value);
    return value;
}

/* Where a rate has its own variable as a factor, that axis is a nullcline, and the rest is
 * contoured without it. */
static void find_nullclines(const portrait_builder *work, int k)
{
    hz_portrait *portrait = work->portrait;
    hz_graph *graph = &work->system->graph;
    const int i = portrait->shown[k];
    const bool factored = portrait->setup.dynamics.flow.per_capita[i];
    const hz_expr rate = factored
                             ? hz_divide_out(graph, work->system->rates[i], hz_variable(graph, i))
                             : work->system->rates[i];
    nullcline line = {portrait, hz_compile(graph, 1, &rate), {0}};
    for (int axis = 0; axis < 2; axis++)
        line.low[axis] = fmax(portrait->low[portrait->shown[axis]],
                              work->system->nonnegative[portrait->shown[axis]] ? 0 : -INFINITY);
    portrait->nullclines[k] =
        hz_contour(work->arena, (hz_surface){nullcline_value, &line}, NULLCLINE_GRID);
    hz_polyline axis = {0};
    for (int end = 0; factored && line.low[k] == 0 && end < 2; end++)
        HZ_APPEND(work->arena, axis, ((hz_xy){k ? end : 0, k ? 0 : end}));
    if (axis.count > 0)
        HZ_APPEND(work->arena, portrait->nullclines[k], axis);
    HZ_EACH (hz_polyline, path, portrait->nullclines[k])
        HZ_EACH (hz_xy, point, *path)
            *point = plane_point(&line, *point);
}

/* With no starts given, a few are spread over the window. */
static void add_scattered_orbits(const portrait_builder *work)
{
    static const double PLACES[][3] = {{0.85, 0.85, 0.3},
                                       {0.25, 0.9, 0.8},
                                       {0.92, 0.2, 0.6},
                                       {0.12, 0.15, 0.2},
                                       {0.55, 0.45, 0.9}};
    const hz_portrait *portrait = work->portrait;
    HZ_SCRATCH(local, work->arena);
    double *point = HZ_NEW(&local, double, work->system->inputs);
    if (local.failed)
        return;
    const int count = work->system->n == 2 && !work->system->motion ? HZ_COUNT(PLACES) : 2;
    for (int k = 0; k < count; k++) {
        for (int i = 0; i < work->system->n; i++)
            point[i] = portrait->low[i] + PLACES[k][i % 3] * (portrait->high[i] - portrait->low[i]);
        add_run(work, &work->portrait->orbits, point, false, true);
    }
}

hz_status hz_portrait_compute(hz_portrait *portrait, const hz_model *model, hz_strings starts,
                              const char *const *axes, double until, hz_error *error)
{
    *portrait = (hz_portrait){0};
    if (!hz_methods_of(model)->portraits || model->states.count > HZ_MAX_CYCLE_STATES)
        return hz_fail(error, HZ_BAD_INPUT,
                       "%s: a portrait needs an autonomous model with no space, within the limit "
                       "of %d states\n    hint: 'simulate' and 'orbit' draw this one",
                       model->source->name, HZ_MAX_CYCLE_STATES);
    if (hz_simulation_open(&portrait->setup, model, starts, error) != HZ_OK)
        return error->status;
    hz_system *system = portrait->setup.system;
    const hz_equilibrium_set *set = &portrait->setup.equilibria->set;
    portrait->low = HZ_NEW(&system->arena, double, system->n);
    portrait->high = HZ_NEW(&system->arena, double, system->n);
    portrait->rates = hz_compile(&system->graph, system->n, system->rates);
    const portrait_builder work = {portrait,
                                   system,
                                   &system->arena,
                                   set,
                                   HZ_NEW(&system->arena, bool, system->n),
                                   until > 0 ? until : natural_time(system, set)};
    if (!work.fixed)
        return hz_system_status(system);
    if (choose_axes(&work, axes, error) != HZ_OK)
        return error->status;
    const bool field = hz_kind_of(model)->ordinary, orbits = system->n > 1 || !field;
    for (int i = 0; i < portrait->setup.starts.count && orbits; i++)
        add_run(&work, &portrait->orbits, portrait->setup.starts.items[i], false, false);
    if (orbits)
        find_cycles(&work);
    choose_window(&work);
    if (orbits && portrait->orbits.count == 0)
        add_scattered_orbits(&work);
    if (field)
        find_separatrices(&work);
    for (int k = 0; k < 2 && field && system->n == 2; k++)
        find_nullclines(&work, k);
    return hz_system_status(system);
}
