/* With y_k the start of segment k of K, Y_k its end, and y_K = y_0 given, the equations are
 *
 *     Y_k(y_k) - y_(k+1) - r = 0,      k = 0, ..., K - 1.
 *
 * With the transfers M_k = dY_k/dy_k and b_k = dY_k/dp, their derivatives for K = 4 are
 *
 *        r    y_1   y_2   y_3          y_0   p
 *     [ -I    -I              ]     [  M_0   b_0 ]
 *     [ -I    M_1   -I        ]     [        b_1 ]
 *     [ -I          M_2   -I  ]     [        b_2 ]
 *     [ -I                M_3 ]     [  -I    b_3 ]
 *
 * The left is Newton's matrix L, and the right is `columns`, R. The derivatives of r by y_0 and p
 * are the first block row of -L^-1 R. No product of transfers is formed. */
#include "analysis/equilibria/segments.h"

#include "analysis/tolerances.h"
#include "base/vector.h"
#include "numeric/linear.h"

#include <assert.h>

/* Limits of work: the order of the matrix, which is factored as a dense one; Newton's steps; and
 * the integrator's in one segment. */
enum { MAX_UNKNOWNS = 1200, MAX_NEWTON = 25, MOST_STEPS = 100000 };

/* Newton's step is damped to this relative size, since a guess may lie far from the orbit. */
static const double LONGEST_STEP = 0.5;

/* The unknowns are the defect, and then the coordinates of the free states at each later start. */
typedef struct {
    const hz_shooter *shooter;
    int n, m, segments, parameter;
    double *point, *nodes;
    double *columns; /* the equations' derivatives by the first node and by the parameter */
    hz_shot shot;
    hz_lu lu;
} shooting;

static double coordinate_of(const hz_flow *flow, const double *states, int i)
{
    return flow->per_capita[i] ? log(states[i]) : states[i];
}

/* The derivative of the period by the parameter. It holds no switch. */
static double period_slope(const hz_flow *flow, const double *point, int parameter, hz_arena *arena)
{
    double *inputs = HZ_NEW(arena, double, flow->inputs),
           *slopes = HZ_NEW(arena, double, flow->system->n + 1);
    if (!slopes || parameter < 0)
        return 0;
    hz_copy(flow->system->inputs, point, inputs);
    hz_run(&flow->by_parameter[parameter], inputs, slopes);
    return slopes[flow->system->n];
}

/* From the point to the end of segment k. Fills that segment's transfer M, and the derivative of
 * its end by the parameter. If that moves the period, it also moves both times, t_k and t_(k+1),
 * which adds f(end) dt_(k+1)/dp - M f(start) dt_k/dp. */
static hz_progress run_segment(const hz_shooter *shooter, double *point, int parameter,
                               int most_steps, long k, const hz_shot *shot, double *by_parameter)
{
    assert(k >= 0 && k < shot->segments);
    assert(parameter >= -1 && parameter < hz_parameter_count(shooter->flow->system));
    const int n = shooter->flow->system->n;
    HZ_SCRATCH(local, &shooter->flow->system->arena);
    const double period = hz_flow_period(shooter->flow, point),
                 share = (double)shooter->multiple / shot->segments,
                 stretch = share * period_slope(shooter->flow, point, parameter, &local);
    double *early = HZ_NEW(&local, double, n), *late = HZ_NEW(&local, double, n),
           *transfer = &shot->transfers[k * n * n];
    point[n] = period * share * (double)k;
    if (local.failed || !(period > 0) ||
        !hz_integrator_start(shooter->integrator, point, period / HZ_STEPS_PER_PERIOD, parameter))
        return HZ_BROKEN_DOWN;
    for (int i = 0; i < n && shot->segments == 1; i++)
        if (shooter->piece->zero[i])
            hz_integrator_drop_variation(shooter->integrator, i);
    hz_integrator_velocity(shooter->integrator, early);
    const hz_progress progress =
        hz_integrator_run(shooter->integrator, period * share * (double)(k + 1), most_steps);
    hz_integrator_velocity(shooter->integrator, late);
    for (int at = 0; at < n * n; at++)
        transfer[at] = hz_integrator_variation(shooter->integrator, at % n)[at / n];
    for (long i = 0; i < n; i++)
        by_parameter[i] =
            hz_integrator_variation(shooter->integrator, n)[i] +
            (stretch == 0 ? 0
                          : stretch * ((double)(k + 1) * late[i] -
                                       (double)k * hz_dot(n, &transfer[i * n], early)));
    hz_axpy(n, 1, hz_integrator_coordinates(shooter->integrator), shot->growths);
    return progress;
}

static hz_shot new_shot(const hz_shooter *shooter, int segments, hz_arena *arena)
{
    const long n = shooter->flow->system->n, m = shooter->piece->size;
    return (hz_shot){HZ_NEW(arena, double, m), HZ_NEW(arena, double, m *(m + 1)),
                     HZ_NEW(arena, double, n), segments, HZ_NEW(arena, double, segments *n *n)};
}

hz_progress hz_shoot_once(const hz_shooter *shooter, const double *point, int parameter,
                          int most_steps, hz_arena *arena, hz_shot *shot)
{
    const long n = shooter->flow->system->n, m = shooter->piece->size;
    const int *free = shooter->piece->free;
    double *start = HZ_COPY(arena, point, shooter->flow->system->inputs),
           *by_parameter = HZ_NEW(arena, double, n);
    *shot = new_shot(shooter, 1, arena);
    if (arena->failed)
        return HZ_BROKEN_DOWN;
    const hz_progress progress =
        run_segment(shooter, start, parameter, most_steps, 0, shot, by_parameter);
    for (long i = 0; i < m; i++) {
        shot->defect[i] = shot->growths[free[i]] - coordinate_of(shooter->flow, point, free[i]);
        for (long j = 0; j <= m; j++)
            shot->slopes[i * (m + 1) + j] =
                j < m ? shot->transfers[free[i] * n + free[j]] - (i == j) : by_parameter[free[i]];
    }
    return progress;
}

bool hz_shoot_through(const hz_shooter *shooter, const double *point, int segments, hz_arena *arena,
                      hz_shot *shot)
{
    assert(segments > 0);
    const hz_system *system = shooter->flow->system;
    double *now = HZ_COPY(arena, point, system->inputs), *unused = HZ_NEW(arena, double, system->n);
    *shot = new_shot(shooter, segments, arena);
    for (int k = 0; k < segments; k++) {
        if (arena->failed ||
            run_segment(shooter, now, -1, MOST_STEPS, k, shot, unused) != HZ_ARRIVED)
            return false;
        hz_integrator_point(shooter->integrator, hz_integrator_time(shooter->integrator), now);
        for (int i = 0; i < system->n; i++)
            now[i] = shooter->piece->zero[i] ? 0 : now[i];
    }
    return true;
}

static void load_node(const shooting *work, long k)
{
    for (int j = 0; j < work->m; j++) {
        const int i = work->shooter->piece->free[j];
        work->point[i] = work->shooter->flow->per_capita[i] ? exp(work->nodes[k * work->m + j])
                                                            : work->nodes[k * work->m + j];
    }
}

/* Where the derivative of an equation by coordinate j of a node goes. The first node is given. */
static double *entry_of(const shooting *work, long equation, long node, long j)
{
    return node == 0 ? &work->columns[j * work->lu.n + equation]
                     : &work->lu.factors[equation * work->lu.n + node * work->m + j];
}

/* Fills the segment's equations: its end, less the next start and the defect. */
static bool shoot_segment(const shooting *work, long k, double *residual)
{
    const long n = work->n, m = work->m, next = (k + 1) % work->segments;
    const int *free = work->shooter->piece->free;
    HZ_SCRATCH(local, &work->shooter->flow->system->arena);
    double *by_parameter = HZ_NEW(&local, double, n);
    load_node(work, k);
    if (!by_parameter || run_segment(work->shooter, work->point, work->parameter, MOST_STEPS, k,
                                     &work->shot, by_parameter) != HZ_ARRIVED)
        return false;
    for (long i = 0, row = k * m; i < m; i++, row++) {
        residual[row] = hz_integrator_coordinates(work->shooter->integrator)[free[i]] -
                        work->nodes[next * m + i] - work->shot.defect[i];
        work->lu.factors[row * work->lu.n + i] = *entry_of(work, row, next, i) = -1;
        *entry_of(work, row, 0, m) = by_parameter[free[i]];
        for (long j = 0; j < m; j++)
            *entry_of(work, row, k, j) += work->shot.transfers[(k * n + free[i]) * n + free[j]];
    }
    return true;
}

/* Takes the damped step. Returns the full step's relative size. */
static double take_step(const shooting *work, const double *step)
{
    double size = 0;
    for (int j = 0; j < work->m; j++) {
        const bool logarithm = work->shooter->flow->per_capita[work->shooter->piece->free[j]];
        double unit = logarithm, change = 0;
        for (long at = j; at < work->lu.n; at += work->m) {
            unit = logarithm ? 1 : fmax(unit, fabs(work->nodes[at]));
            change = fmax(change, fabs(step[at]));
        }
        size = change == 0 ? size : fmax(size, change / (unit > 0 ? unit : change));
    }
    hz_axpy(work->m, -fmin(1, LONGEST_STEP / size), step, work->shot.defect);
    hz_axpy(work->lu.n - work->m, -fmin(1, LONGEST_STEP / size), step + work->m,
            work->nodes + work->m);
    return isfinite(hz_largest(work->lu.n, step)) ? size : NAN;
}

static bool converge(const shooting *work, double *step)
{
    for (int count = 0; count < MAX_NEWTON; count++) {
        hz_fill(work->n, 0, work->shot.growths);
        hz_fill(work->lu.n * work->lu.n, 0, work->lu.factors);
        hz_fill(work->lu.n * (work->m + 1), 0, work->columns);
        for (int k = 0; k < work->segments; k++)
            if (!shoot_segment(work, k, step))
                return false;
        if (!hz_lu_factor(&work->lu, work->lu.factors))
            return false;
        hz_lu_solve(&work->lu, step);
        const double size = take_step(work, step);
        if (!(size > HZ_ACCURACY_MARGIN * work->shooter->accuracy))
            return !isnan(size);
    }
    return false;
}

bool hz_shoot_in_segments(const hz_shooter *shooter, const double *point, int parameter,
                          hz_orbit_path path, hz_arena *arena, hz_shot *shot)
{
    const hz_flow *flow = shooter->flow;
    const int n = flow->system->n, m = shooter->piece->size, size = path.segments * m;
    if (size == 0 || size > MAX_UNKNOWNS)
        return false;
    HZ_SCRATCH(local, arena);
    *shot = new_shot(shooter, path.segments, arena);
    const shooting work = {shooter,
                           n,
                           m,
                           path.segments,
                           parameter,
                           HZ_COPY(&local, point, flow->system->inputs),
                           HZ_NEW(&local, double, size),
                           HZ_NEW(&local, double, size *(m + 1L)),
                           *shot,
                           hz_lu_new(&local, size)};
    double *step = HZ_NEW(&local, double, size);
    if (arena->failed)
        return false;
    for (long at = 0; at < size; at++) { /* the whole guess moves with its start */
        const int i = shooter->piece->free[at % m];
        work.nodes[at] =
            coordinate_of(flow, point, i) + (coordinate_of(flow, &path.states[at / m * n], i) -
                                             coordinate_of(flow, path.states, i));
    }
    if (!converge(&work, step))
        return false;
    for (long j = 0; j <= m; j++) {
        hz_lu_solve(&work.lu, &work.columns[j * size]);
        for (long i = 0; i < m; i++)
            shot->slopes[i * (m + 1) + j] = -work.columns[j * size + i];
    }
    for (long k = 0; k < path.segments; k++) {
        load_node(&work, k);
        hz_copy(n, work.point, &path.states[k * n]);
    }
    return true;
}

hz_orbit_path hz_path_from(const hz_shooter *shooter, const double *point, int segments,
                           hz_arena *arena)
{
    assert(segments > 0);
    const hz_system *system = shooter->flow->system;
    const double period = hz_flow_period(shooter->flow, point);
    hz_orbit_path path = {segments, HZ_NEW(arena, double, (long)segments * system->n)};
    double *now = HZ_COPY(arena, point, system->inputs);
    if (!now || !shooter->integrator ||
        !hz_integrator_start(shooter->integrator, point, period / HZ_STEPS_PER_PERIOD, -1))
        return (hz_orbit_path){0};
    for (long k = 0; k < segments; k++) {
        hz_copy(system->n, now, &path.states[k * system->n]);
        if (hz_integrator_run(shooter->integrator,
                              shooter->multiple * period * (double)(k + 1) / segments,
                              MOST_STEPS) != HZ_ARRIVED)
            return (hz_orbit_path){0};
        hz_integrator_point(shooter->integrator, hz_integrator_time(shooter->integrator), now);
    }
    return path;
}
