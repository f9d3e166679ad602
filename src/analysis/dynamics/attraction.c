#include "analysis/dynamics/attraction.h"

#include "analysis/equilibria/steady_problem.h"
#include "base/vector.h"

/* Relative distances: to an equilibrium that attracts, and to one that is neutral. */
static const double NEAR = 1e-5, ON_IT = 1e-8;

/* Between the run and the equilibrium, a coupling may change by this share of itself, and a rate of
 * decay by this share of the slowest. */
static const double COUPLING_CHANGE = 1e-3, DECAY_CHANGE = 0.05;

/* Beyond so many states, the dense spectrum that would show an invader is not computed. */
enum { MAX_DENSE_STATES = 400 };

double hz_least_level(const hz_equilibrium_set *set, int state)
{
    double least = INFINITY;
    HZ_EACH (const hz_equilibrium, equilibrium, set->list)
        if (hz_coordinate(equilibrium, state) != 0)
            least = fmin(least, fabs(hz_coordinate(equilibrium, state)));
    return least;
}

bool hz_run_is_near(int n, const hz_equilibrium_set *set, const hz_equilibrium *equilibrium,
                    hz_run_state run, double tolerance)
{
    for (int i = 0; i < n; i++) {
        const double x = hz_coordinate(equilibrium, i),
                     scale = x != 0 ? fabs(x) : fmin(run.sizes[i], hz_least_level(set, i));
        if (!(fabs(run.point[i] - x) <= tolerance * scale))
            return false;
    }
    return true;
}

bool hz_has_no_invaders(const hz_steady_problem *steady, const double *sizes)
{
    for (int i = 0; i < steady->system->n; i++)
        if (steady->plan->piece->zero[i] && sizes[i] != 0)
            return false;
    return true;
}

/* Whether the run is exactly zero in the directions of this exponent. */
static bool is_absent(const hz_steady_problem *steady, int index, const double *sizes)
{
    HZ_EACH (const hz_jacobian_block, block, steady->plan->piece->blocks)
        if ((index -= block->size) < 0)
            return block->transverse && sizes[block->members[0]] == 0;
    /* With space, the invaders form one block. */
    return steady->transverse[index] && hz_has_no_invaders(steady, sizes);
}

/* A neutral oscillation dies like 1/sqrt(t) at best, so a run that seems to end it shows only the
 * integrator's damping. */
static double pull_of(hz_eigenvalue value, bool backward)
{
    if (hz_side(value) == 0)
        return fabs(value.im) > value.error ? -1 : 0;
    return backward ? value.re : -value.re;
}

/* The slowest rate at which the run is drawn in: 0 if some direction is neutral, and negative if
 * one repels. */
static double slowest_pull(const hz_dynamics *dynamics, const hz_equilibrium *equilibrium,
                           hz_run_state run, hz_arena *arena)
{
    const hz_system *system = dynamics->flow.system;
    double *point = HZ_NEW(arena, double, system->inputs);
    double pull = equilibrium->one_sided || equilibrium->singular ? 0 : INFINITY;
    hz_eigenvalue *values = HZ_NEW(arena, hz_eigenvalue, system->n);
    hz_steady_problem *steady =
        hz_steady_open(dynamics->search, equilibrium->piece, HZ_THOROUGH, arena);
    if (!steady)
        return -1;
    hz_coordinates(equilibrium, system->inputs, point);
    steady->exponents(steady, point, values);
    for (int k = 0; k < steady->order; k++)
        if (!is_absent(steady, k, run.sizes))
            pull = fmin(pull, pull_of(values[k], run.backward));
    steady->close(steady);
    return pull;
}

/* The Jacobian's entries at the equilibrium, and by how much each can differ on the way from the
 * run. */
static bool enclose_changes(const hz_dynamics *dynamics, const hz_equilibrium *equilibrium,
                            hz_run_state run, hz_band there, hz_band change, hz_arena *arena)
{
    const hz_sparse *jacobian = &dynamics->jacobian;
    hz_interval *box = HZ_COPY(arena, equilibrium->box, dynamics->flow.system->inputs),
                *at = HZ_NEW(arena, hz_interval, jacobian->entries.count),
                *between = HZ_NEW(arena, hz_interval, jacobian->entries.count);
    if (arena->failed)
        return false;
    hz_run_intervals(&jacobian->tape, box, at);
    for (int i = 0; i < there.n; i++)
        box[i] = hz_hull(box[i], hz_point(run.point[i]));
    hz_run_intervals(&jacobian->tape, box, between);
    for (int k = 0; k < jacobian->entries.count; k++) {
        *hz_band_at(&there, jacobian->rows.items[k], jacobian->columns.items[k]) =
            hz_magnitude(at[k]);
        /* An entry that has only a limit at the equilibrium is no evidence either way. */
        *hz_band_at(&change, jacobian->rows.items[k], jacobian->columns.items[k]) =
            isfinite(hz_width(at[k])) ? hz_width(between[k]) - hz_width(at[k]) : 0;
    }
    return true;
}

/* Among the states that go to zero, with d_ij the change of a_ij on the way and
 * e = DECAY_CHANGE pull, it asks for
 *
 *     d_ii <= e,    and    d_ij <= COUPLING_CHANGE |a_ij|  or  d_ij (|a_ji| + d_ji) <= e^2.
 *
 * None of these depends on the states' units. */
static bool is_linear_between(const hz_dynamics *dynamics, const hz_equilibrium *equilibrium,
                              hz_run_state run, double pull, hz_arena *arena)
{
    const int n = dynamics->flow.system->n;
    const hz_band there = hz_band_new(arena, n, dynamics->jacobian.half),
                  change = hz_band_new(arena, n, dynamics->jacobian.half);
    const double allowed = DECAY_CHANGE * pull;
    if (!enclose_changes(dynamics, equilibrium, run, there, change, arena))
        return false;
    for (int i = 0; i < n; i++)
        for (int j = hz_band_first(&there, i); j < hz_band_end(&there, i); j++) {
            if (hz_coordinate(equilibrium, i) != 0 || hz_coordinate(equilibrium, j) != 0 ||
                run.point[i] == 0 || run.point[j] == 0)
                continue;
            const double moved = *hz_band_at(&change, i, j),
                         back = *hz_band_at(&there, j, i) + *hz_band_at(&change, j, i);
            if (i == j && moved > allowed)
                return false;
            if (i != j && moved > COUPLING_CHANGE * *hz_band_at(&there, i, j) &&
                moved * back > allowed * allowed)
                return false;
        }
    return true;
}

/* A population that a transient has crushed stays by a neutral point for an age, even if it grows
 * at second order. That shows where it is less rare. */
static bool creeps_away(const hz_dynamics *dynamics, const hz_equilibrium_set *set,
                        const hz_equilibrium *equilibrium, hz_run_state run, hz_arena *arena)
{
    const hz_system *system = dynamics->flow.system;
    hz_interval *box = HZ_COPY(arena, equilibrium->box, system->inputs),
                *rates = HZ_NEW(arena, hz_interval, system->n);
    for (int i = 0; !arena->failed && i < system->n; i++) {
        if (hz_coordinate(equilibrium, i) != 0 || !system->nonnegative[i] || run.sizes[i] == 0)
            continue;
        box[i] = hz_point(NEAR * fmin(run.sizes[i], hz_least_level(set, i)));
        hz_run_intervals(&dynamics->rates, box, rates);
        box[i] = equilibrium->box[i];
        if (hz_sign(rates[i]) == (run.backward ? -1 : 1))
            return true;
    }
    return false;
}

static bool has_never_moved(int n, const hz_equilibrium *equilibrium, hz_run_state run)
{
    for (int i = 0; i < n; i++)
        if (run.sizes[i] != fabs(run.point[i]) || !hz_contains(equilibrium->box[i], run.point[i]))
            return false;
    return true;
}

static bool is_caught(const hz_dynamics *dynamics, const hz_equilibrium_set *set,
                      const hz_equilibrium *equilibrium, hz_run_state run, double pull,
                      hz_arena *arena)
{
    const int n = dynamics->flow.system->n;
    if (has_never_moved(n, equilibrium, run))
        return true;
    if (pull > 0)
        return is_linear_between(dynamics, equilibrium, run, pull, arena);
    return pull == 0 && hz_run_is_near(n, set, equilibrium, run, ON_IT) &&
           (equilibrium->singular || !creeps_away(dynamics, set, equilibrium, run, arena));
}

const hz_equilibrium *hz_reached(const hz_dynamics *dynamics, const hz_equilibrium_set *set,
                                 hz_run_state run, bool *firmly)
{
    const hz_system *system = dynamics->flow.system;
    HZ_EACH (const hz_equilibrium, equilibrium, set->list) {
        if (equilibrium->dimension > 0 || !hz_run_is_near(system->n, set, equilibrium, run, NEAR))
            continue;
        HZ_SCRATCH(local, &system->arena);
        const double pull = slowest_pull(dynamics, equilibrium, run, &local);
        *firmly = pull > 0;
        if (is_caught(dynamics, set, equilibrium, run, pull, &local))
            return equilibrium;
    }
    return NULL;
}

bool hz_is_invadable(const hz_dynamics *dynamics, hz_run_state run)
{
    const hz_system *system = dynamics->flow.system;
    const hz_sparse *jacobian = &dynamics->jacobian;
    const long n = system->n;
    if (n > MAX_DENSE_STATES)
        return false;
    HZ_SCRATCH(local, &system->arena);
    hz_interval *box = HZ_NEW(&local, hz_interval, system->inputs),
                *entries = HZ_NEW(&local, hz_interval, jacobian->entries.count),
                *matrix = HZ_NEW(&local, hz_interval, n * n);
    hz_eigenvalue *values = HZ_NEW(&local, hz_eigenvalue, n);
    if (local.failed)
        return true;
    for (int i = 0; i < system->inputs; i++)
        box[i] = hz_around(run.point[i], i < n ? ON_IT * fabs(run.point[i]) : 0);
    hz_run_intervals(&jacobian->tape, box, entries);
    for (int k = 0; k < jacobian->entries.count; k++)
        if (run.sizes[jacobian->rows.items[k]] > 0 && run.sizes[jacobian->columns.items[k]] > 0)
            matrix[jacobian->rows.items[k] * n + jacobian->columns.items[k]] = entries[k];
    hz_spectrum(&local, system->n, matrix, values);
    for (int k = 0; k < n; k++)
        if (hz_side(values[k]) == (run.backward ? -1 : 1) &&
            fabs(values[k].re) * run.point[n] > ON_IT)
            return true;
    return false;
}
