/* The unknowns are z = (y at each node, ln T, s), with y the chart's coordinates and s the fraction
 * of the range. With the mean and the variance taken over the nodes, the norm of a step is
 *
 *     |dz|^2 = sum_j mean(dy_j^2) / (1 + var y_j) + PERIOD_WEIGHT (d ln T)^2 + ds^2.
 *
 * The variances, the phase condition and the direction of the deviation are those of a reference
 * cycle, which is renewed before each step. */
#include "analysis/bifurcation/cycles/cycle_problem.h"

#include "base/vector.h"

#include <assert.h>
#include <limits.h>

/* As a share of the period: how far a stride may carry a cycle across a kink that has no pins. */
static const double LONGEST_UNPINNED = 0.03;

/* A state that is this many of its units gets a larger one. */
static const double OUTGROWN = 30;

/* Of ln T in the norm, so that a stride changes the period by a quarter at most. */
static const double PERIOD_WEIGHT = 16;

/* The mesh is adapted once its error is above this share of the tolerance, and this many times what
 * the best mesh of its size would have. Each change costs a correction. */
static const double NOTABLE_ERROR = 1e-3, WORTHWHILE_GAIN = 3;

/* For the continuer, and looser than for equilibria since a step costs far more. Newton's tolerance
 * need only lie well below the mesh's. */
static const double NEWTON_TOLERANCE = 1e-8, EVENT_ACCURACY = 1e-5, RESOLUTION = 3e-3,
                    PARAMETER_STEP = 0.025, TURN = 0.25;

/* Moves a vector of unknowns from one mesh to another. */
static void resample(const hz_mesh *from, const double *z, const hz_mesh *to, double *resampled)
{
    hz_mesh_resample(from, z, to, resampled);
    hz_copy(2, z + (long)hz_mesh_nodes(from) * from->n,
            resampled + (long)hz_mesh_nodes(to) * to->n);
}

static bool linearise(hz_curve_problem *self, const double *z, const double *row, double *step,
                      double *tangent)
{
    return hz_pinned_solve(&((hz_cycle_problem *)self)->scheme, z, row, NULL, step, tangent);
}

static void node_mean(const hz_mesh *mesh, const double *z, double *mean)
{
    hz_fill(mesh->n, 0, mean);
    for (long node = 0; node < hz_mesh_nodes(mesh); node++)
        hz_axpy(mesh->n, 1.0 / hz_mesh_nodes(mesh), &z[node * mesh->n], mean);
}

static void find_deviation(const hz_cycle_problem *cycles, const double *z, double *deviation)
{
    const hz_mesh *mesh = &cycles->scheme.mesh;
    HZ_SCRATCH(local, cycles->problem.arena);
    double *other = HZ_NEW(&local, double, mesh->n);
    if (local.failed)
        return;
    node_mean(mesh, z, other);
    for (int node = 0; node < hz_mesh_nodes(mesh); node++) {
        if (cycles->doubled)
            hz_mesh_value(mesh, z, hz_mesh_place(mesh, node) + 0.5, other);
        for (long j = 0, at = (long)node * mesh->n; j < mesh->n; j++)
            deviation[at + j] = (z[at + j] - other[j]) / sqrt(hz_mesh_nodes(mesh));
    }
}

const hz_eigenvalue *hz_cycle_problem_multipliers(hz_cycle_problem *cycles, const double *z)
{
    const double key[] = {z[0], z[cycles->problem.size - 2], z[cycles->problem.size - 1]};
    hz_fit_pins(&cycles->scheme, z);
    if (hz_distance(3, key, cycles->tested) != 0)
        hz_cycle_multipliers(&cycles->scheme, z, cycles->logarithms);
    hz_copy(3, key, cycles->tested);
    return cycles->logarithms;
}

/* The distance of the nearest multiplier from -1, negated for each real one beyond it. */
static hz_test doubling_test(int count, const hz_eigenvalue *logarithms)
{
    hz_test nearest = {1, 0};
    for (int k = 0; k < count; k++) {
        const double distance = hypot(logarithms[k].re, HZ_PI - fabs(logarithms[k].im));
        nearest.value = copysign(fmin(distance, fabs(nearest.value)), nearest.value);
        nearest.noise = fmax(nearest.noise, logarithms[k].error);
        nearest.value *= logarithms[k].im == HZ_PI && logarithms[k].re > 0 ? -1 : 1;
    }
    return nearest;
}

static void test(hz_curve_problem *self, const double *z, const double *tangent, hz_test *tests)
{
    hz_cycle_problem *cycles = (hz_cycle_problem *)self;
    const int count = cycles->scheme.mesh.n - 1;
    const hz_eigenvalue *logarithms = cycles->bare ? NULL : hz_cycle_problem_multipliers(cycles, z);
    HZ_SCRATCH(local, self->arena);
    double *deviation = HZ_NEW(&local, double, self->size);
    if (local.failed)
        return;
    find_deviation(cycles, z, deviation);
    hz_transect_tests(cycles->line, z[self->size - 1], self->stops, tests);
    tests[HZ_STOP_SHRUNK] =
        (hz_test){hz_dot(self->size - 2, deviation, cycles->deviation) - 0.5 * HZ_BIRTH_SIZE, 0};
    for (int k = 0; k < count; k++)
        tests[self->linked + k] =
            logarithms ? (hz_test){logarithms[k].re, logarithms[k].error} : (hz_test){0, 0};
    tests[self->tests - 2] = logarithms ? doubling_test(count, logarithms) : (hz_test){0, 0};
    tests[self->tests - 1] = logarithms ? hz_speed_test(self, tangent) : (hz_test){0, 0};
}

/* A state that swings over many e-folds is weighed less, so that the steps grow with the cycle. */
static void take_reference(const hz_cycle_problem *cycles, const double *z)
{
    const hz_mesh *mesh = &cycles->scheme.mesh;
    const int size = cycles->problem.size, nodes = hz_mesh_nodes(mesh);
    HZ_SCRATCH(local, cycles->problem.arena);
    double *mean = HZ_NEW(&local, double, mesh->n), *spread = HZ_NEW(&local, double, mesh->n);
    if (local.failed)
        return;
    hz_collocation_set_phase(&cycles->scheme, z);
    find_deviation(cycles, z, cycles->deviation);
    hz_scale(size - 2, 1 / hz_norm(size - 2, cycles->deviation), cycles->deviation);
    node_mean(mesh, z, mean);
    hz_fill(mesh->n, nodes, spread);
    for (int at = 0; at < size - 2; at++)
        spread[at % mesh->n] += (z[at] - mean[at % mesh->n]) * (z[at] - mean[at % mesh->n]);
    for (int at = 0; at < size - 2; at++)
        cycles->weights[at] = 1 / spread[at % mesh->n];
    cycles->weights[size - 2] = PERIOD_WEIGHT;
    cycles->weights[size - 1] = 1;
}

/* Removes each node's motion along the cycle. */
static void keep_across(const hz_cycle_problem *cycles, const double *z, double *direction)
{
    const int n = cycles->scheme.mesh.n;
    HZ_SCRATCH(local, cycles->problem.arena);
    double *f = HZ_NEW(&local, double, (long)n *(n + 2));
    for (long node = 0; f && node < hz_mesh_nodes(&cycles->scheme.mesh); node++) {
        double along = 0, square = DBL_MIN;
        cycles->scheme.field->evaluate(cycles->scheme.field, &z[node * n],
                                       z[cycles->problem.size - 1], f);
        for (long j = 0; j < n; j++) {
            along += cycles->weights[j] * f[j] * direction[node * n + j];
            square += cycles->weights[j] * f[j] * f[j];
        }
        hz_axpy(n, -along / square, f, &direction[node * n]);
    }
}

/* Moving pins drag the nodes along the cycle, differently on each mesh, so that part of a direction
 * cannot tell forward from backward. */
bool hz_cycle_problem_start(hz_cycle_problem *cycles, double *z, const double *direction,
                            double *tangent)
{
    HZ_SCRATCH(local, cycles->problem.arena);
    double *across = HZ_COPY(&local, direction, cycles->problem.size);
    take_reference(cycles, z);
    if (across && cycles->scheme.field->surfaces > 0)
        keep_across(cycles, z, across);
    return across && hz_correct(&cycles->problem, z, across, tangent) >= 0;
}

static void swap_meshes(hz_cycle_problem *cycles)
{
    const hz_mesh old = cycles->scheme.mesh;
    cycles->scheme.mesh = cycles->spare;
    cycles->spare = old;
}

/* Moves the cycle to the spare mesh, with pins, if Newton converges there. */
static bool change_mesh(hz_cycle_problem *cycles, double *z, double *tangent)
{
    const int size = cycles->problem.size;
    HZ_SCRATCH(local, cycles->problem.arena);
    double *moved = HZ_NEW(&local, double, size), *direction = HZ_NEW(&local, double, size),
           *turned = HZ_NEW(&local, double, size);
    if (local.failed)
        return false;
    swap_meshes(cycles);
    hz_place_pins(&cycles->scheme, &cycles->spare, z);
    resample(&cycles->spare, z, &cycles->scheme.mesh, moved);
    resample(&cycles->spare, tangent, &cycles->scheme.mesh, direction);
    if (!hz_cycle_problem_start(cycles, moved, direction, turned)) {
        swap_meshes(cycles);
        return false;
    }
    hz_copy(size, moved, z);
    hz_copy(size, turned, tangent);
    return true;
}

static void clear_origin(const hz_cycle_problem *cycles, double *z, double *tangent)
{
    const int shift = hz_clear_origin(&cycles->scheme, z);
    hz_mesh_rotate_profile(&cycles->scheme.mesh, shift, z);
    hz_mesh_rotate_profile(&cycles->scheme.mesh, shift, tangent);
    hz_mesh_rotate(&cycles->scheme.mesh, shift);
}

/* A corrected cycle satisfies the phase condition that is taken from itself, so one solve gives the
 * new tangent. False if Newton's step shows that the cycle needs correcting after all. */
static bool renew_tangent(hz_cycle_problem *cycles, const double *z, const double *direction,
                          double *tangent)
{
    hz_curve_problem *problem = &cycles->problem;
    HZ_SCRATCH(local, problem->arena);
    double *row = HZ_NEW(&local, double, problem->size),
           *step = HZ_NEW(&local, double, problem->size);
    if (local.failed)
        return false;
    take_reference(cycles, z);
    for (int i = 0; i < problem->size; i++)
        row[i] = problem->weights[i] * direction[i];
    hz_fill(problem->size, 0, tangent);
    tangent[problem->size - 1] = 1;
    if (!linearise(problem, z, row, step, tangent) ||
        !(sqrt(hz_inner(problem, step, step)) <= problem->tolerance))
        return false;
    hz_scale(problem->size, 1 / sqrt(hz_inner(problem, tangent, tangent)), tangent);
    return isfinite(hz_largest(problem->size, tangent));
}

/* Adapts the mesh once its error has grown well past the least that it could be; with kinks,
 * always. */
static bool prepare(hz_curve_problem *self, double *z, double *tangent)
{
    hz_cycle_problem *cycles = (hz_cycle_problem *)self;
    const bool kinks = cycles->scheme.field->surfaces > 0;
    if (kinks && hz_fit_pins(&cycles->scheme, z))
        clear_origin(cycles, z, tangent);
    const double error = hz_mesh_error(&cycles->scheme.mesh, z, NULL);
    if ((kinks || error > NOTABLE_ERROR * HZ_MESH_TOLERANCE) &&
        (error > WORTHWHILE_GAIN * hz_mesh_error(&cycles->scheme.mesh, z, &cycles->spare) ||
         kinks) &&
        change_mesh(cycles, z, tangent))
        return false;
    /* The new phase condition turns the tangent a little. */
    HZ_SCRATCH(local, self->arena);
    double *direction = HZ_COPY(&local, tangent, self->size);
    if (direction && (kinks || !renew_tangent(cycles, z, direction, tangent)) &&
        !hz_cycle_problem_start(cycles, z, direction, tangent))
        hz_copy(self->size, direction, tangent);
    return false;
}

/* A kink that is newly crossed gets its pins only before the next stride. */
static bool too_far(hz_curve_problem *self, const double *from, const double *to)
{
    const hz_collocation *scheme = &((hz_cycle_problem *)self)->scheme;
    hz_fit_pins(scheme, from);
    const double before = hz_unpinned_arc(scheme, from);
    return !hz_fit_pins(scheme, to) || hz_unpinned_arc(scheme, to) > before + LONGEST_UNPINNED;
}

static hz_cycle_problem *new_problem(hz_arena *arena, const hz_cycle_chart *chart,
                                     const hz_transect *line, bool doubled, int intervals)
{
    const int n = chart->field.n, size = intervals * HZ_DEGREE * n + 2;
    hz_cycle_problem cycles = {.chart = chart,
                               .line = line,
                               .doubled = doubled,
                               .scheme = hz_collocation_new(arena, &chart->field, intervals),
                               .spare = hz_mesh_new(arena, n, intervals),
                               .weights = HZ_NEW(arena, double, size),
                               .deviation = HZ_NEW(arena, double, size),
                               .logarithms = HZ_NEW(arena, hz_eigenvalue, n),
                               .tested = {NAN}};
    cycles.problem = (hz_curve_problem){.arena = arena,
                                        .size = size,
                                        .weights = cycles.weights,
                                        .parameters = 1,
                                        .stops = HZ_CYCLE_STOPS,
                                        .tests = HZ_CYCLE_STOPS + line->at.count + n + 1,
                                        .linked = HZ_CYCLE_STOPS + line->at.count,
                                        .resolution = RESOLUTION,
                                        .guards = 2,
                                        .event_accuracy = EVENT_ACCURACY,
                                        .tolerance = NEWTON_TOLERANCE,
                                        .parameter_step = PARAMETER_STEP,
                                        .turn = TURN,
                                        .most_steps = INT_MAX /* the work is counted elsewhere */,
                                        .linearise = linearise,
                                        .test = test,
                                        .prepare = prepare,
                                        .too_far = chart->field.surfaces > 0 ? too_far : NULL};
    return HZ_COPY(arena, &cycles, 1);
}

hz_cycle_start *hz_cycle_start_new(hz_arena *arena, const hz_cycle_chart *chart,
                                   const hz_transect *line, bool doubled, int intervals)
{
    assert(intervals > 0);
    hz_cycle_problem *cycles = chart ? new_problem(arena, chart, line, doubled, intervals) : NULL;
    if (!cycles)
        return NULL;
    const hz_cycle_start start = {cycles, HZ_NEW(arena, double, cycles->problem.size),
                                  HZ_NEW(arena, double, cycles->problem.size)};
    return HZ_COPY(arena, &start, 1);
}

/* By what factor the state's unit should grow. */
static double growth_of(const hz_cycle_problem *cycles, const double *z, int state)
{
    double largest = 0;
    for (int at = state; at < cycles->problem.size - 2 && cycles->chart->units[state] != 0;
         at += cycles->scheme.mesh.n)
        largest = fmax(largest, fabs(z[at]));
    return largest > OUTGROWN ? largest : 1;
}

bool hz_cycle_outgrows(const hz_cycle_problem *cycles, const double *z)
{
    for (int j = 0; j < cycles->scheme.mesh.n; j++)
        if (growth_of(cycles, z, j) > 1)
            return true;
    return false;
}

bool hz_cycle_needs_finer_mesh(const hz_cycle_problem *cycles, const double *z)
{
    return hz_more_intervals(cycles->problem.size) < HZ_MAX_CYCLE_UNKNOWNS &&
           hz_mesh_error(&cycles->scheme.mesh, z, &cycles->spare) > HZ_MESH_TOLERANCE;
}

static bool is_short_of_goal(hz_curve_problem *self, const hz_waypoint *point)
{
    const double *goal = ((hz_cycle_problem *)self)->client;
    return point->z[self->size - 2] < *goal && point->tangent[self->size - 2] > 0;
}

hz_path hz_cycle_stretch(hz_cycle_problem *cycles, hz_arena *arena, const double *z,
                         const double *tangent, double goal, double first_step)
{
    cycles->client = &goal;
    cycles->problem.visit = is_short_of_goal;
    const hz_path path = hz_follow(&cycles->problem, arena, z, tangent, first_step);
    cycles->client = NULL;
    cycles->problem.visit = NULL;
    return path;
}

hz_cycle_start *hz_cycle_restart(hz_arena *arena, const hz_cycle_problem *cycles,
                                 const hz_waypoint *from, int intervals)
{
    const hz_mesh *old = &cycles->scheme.mesh;
    hz_cycle_chart *chart = hz_cycle_chart_copy(arena, cycles->chart);
    hz_cycle_start *start =
        hz_cycle_start_new(arena, chart, cycles->line, cycles->doubled, intervals);
    if (!start)
        return NULL;
    const hz_collocation *scheme = &start->cycles->scheme;
    hz_fit_pins(&cycles->scheme, from->z);
    hz_mesh_error(old, from->z, &scheme->mesh);
    hz_place_pins(scheme, old, from->z);
    resample(old, from->z, &scheme->mesh, start->z);
    resample(old, from->tangent, &scheme->mesh, start->direction);
    for (int j = 0; j < old->n; j++) {
        const double growth = growth_of(cycles, from->z, j);
        chart->units[j] *= growth;
        for (int at = j; at < start->cycles->problem.size - 2; at += old->n) {
            start->z[at] /= growth;
            start->direction[at] /= growth;
        }
    }
    return start;
}

static double time_at(const hz_orbit *orbit, int sample)
{
    return hz_orbit_point(orbit, sample)[orbit->time];
}

/* The orbit's own mesh has a sample at each node. */
hz_cycle_start *hz_cycle_start_on(hz_arena *arena, const hz_cycle_plan *plan,
                                  const hz_transect *line, const hz_orbit *orbit, double share,
                                  bool doubled)
{
    assert(orbit->density % HZ_DEGREE == 0 && orbit->density > 0);
    const double period = share * orbit->period;
    int intervals = 1;
    while ((intervals + 1) * orbit->density < orbit->weights.count &&
           time_at(orbit, intervals * orbit->density) < period)
        intervals++;
    const hz_cycle_start *own = hz_cycle_start_new(
        arena, hz_cycle_chart_round(arena, plan, &line->axis, orbit), line, doubled, intervals);
    if (!own)
        return NULL;
    const hz_mesh *mesh = &own->cycles->scheme.mesh;
    const int size = own->cycles->problem.size;
    for (int j = 1; j < intervals; j++)
        mesh->breaks[j] =
            time_at(orbit, j * orbit->density) / time_at(orbit, intervals * orbit->density);
    for (long node = 0; node < hz_mesh_nodes(mesh); node++)
        hz_cycle_encode(own->cycles->chart,
                        hz_orbit_point(orbit, (int)node * orbit->density / HZ_DEGREE),
                        own->z + node * mesh->n);
    own->z[size - 2] = log(period);
    own->z[size - 1] =
        hz_axis_fraction(&line->axis, orbit->points.items[orbit->time + 1 + line->parameter]);
    own->direction[size - 1] = 1;
    return hz_cycle_restart(arena, own->cycles,
                            &(hz_waypoint){.z = own->z, .tangent = own->direction}, intervals);
}
