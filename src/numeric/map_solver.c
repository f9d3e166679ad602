/* The iteration of a map, x -> F(x), with tangents v -> F'(x) v. */
#include "base/vector.h"
#include "numeric/linear.h"
#include "numeric/solver.h"
#include "numeric/tolerances.h"

typedef struct {
    hz_solver solver;
    double *point, *next, *slopes;
    double *tangents; /* by rows */
} map_solver;

static hz_progress step_map(hz_solver *solver, double until)
{
    map_solver *self = (map_solver *)solver;
    const int n = solver->motion->n;
    if (solver->time + 1 > until)
        return HZ_ARRIVED;
    if (solver->tangents > 0)
        hz_run(&solver->motion->jacobian, self->point, self->slopes);
    for (long k = 0; k < solver->tangents; k++) {
        hz_multiply(n, n, self->slopes, self->tangents + k * n, self->next);
        hz_copy(n, self->next, self->tangents + k * n);
    }
    hz_run(&solver->motion->rates, self->point, self->next);
    const double size = hz_largest(n, self->next);
    if (!(size <= HZ_RUNAWAY))
        return isnan(size) ? HZ_BROKEN_DOWN : HZ_BLOWN_UP;
    hz_copy(n, self->next, self->point);
    self->point[n] = ++solver->time;
    return solver->time + 1 > until ? HZ_ARRIVED : HZ_STEPPED;
}

static void point_of_map(const hz_solver *solver, double time, double *point)
{
    (void)time; /* there is only the last */
    hz_copy(solver->motion->inputs, ((const map_solver *)solver)->point, point);
}

static void start_map_tangents(hz_solver *solver, const double *sizes, int most)
{
    const long n = solver->motion->n;
    uint64_t seed = 3;
    solver->tangents = 0;
    for (int i = 0; i < n; i++)
        solver->tangents += sizes[i] > 0 && solver->tangents < most;
    for (long at = 0; at < solver->tangents * n; at++)
        ((map_solver *)solver)->tangents[at] = sizes[at % n] * (hz_random(&seed) - 0.5);
}

static void snapshot_of_map(const hz_solver *solver, int tangent, double *values)
{
    hz_copy(solver->length, ((const map_solver *)solver)->tangents + (long)tangent * solver->length,
            values);
}

static void combine_in_map(hz_solver *solver, int k, double keep, int other, double add)
{
    double *tangents = ((map_solver *)solver)->tangents;
    for (long i = 0, n = solver->length; i < n; i++)
        tangents[k * n + i] = keep * tangents[k * n + i] + add * tangents[other * n + i];
}

hz_solver *hz_map_solver(hz_arena *arena, const hz_motion *motion, const double *start,
                         double tolerance)
{
    const long square = motion->slopes ? (long)motion->n * motion->n : 1;
    const map_solver self = {{.motion = motion,
                              .time = start[motion->n],
                              .length = motion->n,
                              .step = step_map,
                              .point = point_of_map,
                              .start_tangents = start_map_tangents,
                              .snapshot = snapshot_of_map,
                              .combine = combine_in_map},
                             HZ_COPY(arena, start, motion->inputs),
                             HZ_NEW(arena, double, motion->n),
                             HZ_NEW(arena, double, square),
                             HZ_NEW(arena, double, square)};
    (void)tolerance; /* a step is exact but for rounding */
    return arena->failed ? NULL : HZ_COPY(arena, &self, 1);
}
