#include "analysis/equilibria/steady_problem.h"

#include "analysis/tolerances.h"
#include "base/vector.h"

/* The relative error of time and the parameters, which take a few operations from an axis. */
static const double PARAMETER_ROUNDING = 8 * DBL_EPSILON;

/* As shares of itself, the most that a positive state may lose or gain in a step: a factor of ten
 * either way. */
static const double LARGEST_LOSS = 0.9, LARGEST_GAIN = 9;

/* A step in a signed state is measured against at least this size, or a root at zero would never
 * converge. It is absolute, and so presumes states that are not all tiny. */
static const double LEAST_UNIT = 1e-3;

/* Newton's steps; and those aimed at zero or below, after which the root is left to its face. */
enum { MAX_STEPS = 30, MAX_BLOCKED = 5 };

void hz_steady_box(const hz_steady_problem *steady, const double *point, hz_interval *box)
{
    for (int i = 0; i < steady->system->inputs; i++)
        box[i] = hz_around(point[i], fabs(point[i]) * (i < steady->system->n ? steady->accuracy
                                                                             : PARAMETER_ROUNDING));
}

bool hz_is_follower(const hz_steady_problem *steady, int state)
{
    const hz_expr *level = steady->plan->piece->level;
    return level && level[state * (steady->system->n + 1L)] == HZ_ZERO;
}

/* Not every total holds a free state, and on a face two may say the same. So each follower takes
 * the one in which it weighs most, and is eliminated from all; that leaves the one taken zero. */
bool hz_impose_laws(const hz_steady_problem *steady, const hz_laws *laws, const double *point,
                    double *residual, const hz_band *jacobian, int parameter, double *by_parameter)
{
    if (laws->count == 0)
        return true;
    const hz_system *system = steady->system;
    const hz_piece *piece = steady->plan->piece;
    const long inputs = system->inputs;
    HZ_SCRATCH(local, &system->arena);
    double *gradients = hz_law_gradients(system, laws, &local, point),
           *excess = HZ_NEW(&local, double, laws->count), *taken = HZ_NEW(&local, double, inputs);
    if (local.failed)
        return false;
    hz_run(&laws->excess, point, excess);
    for (int row = 0; row < piece->size; row++) {
        const int state = piece->free[row];
        if (!hz_is_follower(steady, state))
            continue;
        long best = 0;
        for (long law = 1; law < laws->count; law++)
            if (fabs(gradients[law * inputs + state]) > fabs(gradients[best * inputs + state]))
                best = law;
        hz_copy(system->inputs, &gradients[best * inputs], taken);
        residual[row] = excess[best];
        for (int j = 0; j < piece->size; j++)
            *hz_band_at(jacobian, row, j) = taken[piece->free[j]];
        if (by_parameter)
            by_parameter[row] = taken[system->n + 1 + parameter];
        for (long law = 0; law < laws->count && taken[state] != 0; law++) {
            const double share = gradients[law * inputs + state] / taken[state];
            hz_axpy(system->inputs, -share, taken, &gradients[law * inputs]);
            excess[law] -= share * residual[row];
        }
    }
    return true;
}

/* Takes the step, shortened for the positive states. Returns its full size relative to each field,
 * and in *blocked whether it aimed near zero or below. */
static double take_step(const hz_steady_problem *steady, const double *step, double *point,
                        bool *blocked)
{
    const hz_piece *piece = steady->plan->piece;
    const int fields = steady->system->model->states.count;
    HZ_SCRATCH(local, &steady->system->arena);
    double length = 1, size = 0, *units = HZ_NEW(&local, double, fields);
    if (local.failed)
        return NAN;
    *blocked = false;
    for (int j = 0; j < piece->size; j++) {
        const int i = piece->free[j];
        units[i % fields] =
            fmax(units[i % fields],
                 steady->system->nonnegative[i] ? point[i] : fmax(fabs(point[i]), LEAST_UNIT));
        if (steady->system->nonnegative[i] && point[i] > 0)
            length = fmin(length,
                          (step[j] > 0 ? LARGEST_LOSS : LARGEST_GAIN) * point[i] / fabs(step[j]));
        *blocked |= steady->system->nonnegative[i] && step[j] > LARGEST_LOSS * point[i];
    }
    for (int j = 0; j < piece->size; j++) {
        point[piece->free[j]] -= length * step[j];
        size = step[j] == 0 ? size : fmax(size, fabs(step[j]) / units[piece->free[j] % fields]);
    }
    return isfinite(hz_largest(piece->size, step)) ? size : NAN;
}

bool hz_steady_solve(hz_steady_problem *steady, hz_arena *arena, double *point)
{
    const int m = steady->plan->piece->size;
    const hz_band jacobian = hz_band_new(arena, m, steady->half);
    const hz_band_lu lu = hz_band_lu_new(arena, &jacobian, false);
    HZ_SCRATCH(local, &steady->system->arena);
    double *step = HZ_NEW(&local, double, m + 1);
    if (local.failed)
        return false;
    for (int count = 0, blocks = 0; count < MAX_STEPS && blocks < MAX_BLOCKED && !arena->failed;
         count++) {
        bool blocked = false;
        if (!steady->evaluate(steady, point, step, &jacobian, 0, NULL) ||
            !hz_band_factor(&lu, &jacobian, 0))
            return false;
        hz_band_solve(&lu, step);
        const double size = take_step(steady, step, point, &blocked);
        if (!(size > HZ_ACCURACY_MARGIN * steady->accuracy))
            return !isnan(size);
        blocks += blocked;
    }
    return false;
}

bool hz_steady_null_vector(hz_steady_problem *steady, hz_arena *arena, const double *point,
                           double *vector)
{
    const int m = steady->plan->piece->size;
    const hz_band jacobian = hz_band_new(arena, m, steady->half);
    const hz_band_lu lu = hz_band_lu_new(arena, &jacobian, false);
    uint64_t seed = 6;
    if (arena->failed || !steady->evaluate(steady, point, vector, &jacobian, 0, NULL) ||
        !hz_band_factor(&lu, &jacobian, 0))
        return false;
    for (int j = 0; j < m; j++)
        vector[j] = hz_random(&seed) + 0.5;
    for (int round = 0; round < 2; round++) { /* of inverse iteration */
        hz_band_solve(&lu, vector);
        hz_scale(m, 1 / hz_norm(m, vector), vector);
    }
    return isfinite(hz_largest(m, vector));
}

void hz_steady_describe(hz_steady_problem *steady, const double *point, hz_arena *arena,
                        hz_equilibrium *equilibrium)
{
    equilibrium->eigenvalues = HZ_NEW(arena, hz_eigenvalue, steady->order);
    if (!equilibrium->eigenvalues)
        return;
    equilibrium->order = steady->order;
    steady->exponents(steady, point, equilibrium->eigenvalues);
    equilibrium->complete_to = steady->complete_to;
    hz_judge_spectrum(equilibrium);
    /* The short waves, which diffusion damps, lie beyond the list. */
    if (steady->system->model->space && steady->order < steady->system->n &&
        equilibrium->unstable > 0 && equilibrium->kind != HZ_DEGENERATE)
        equilibrium->kind = HZ_SADDLE;
}
