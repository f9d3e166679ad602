/* The steady problem of a forced model: the return map over whole periods, by shooting.
 *
 * With y the integrator's coordinates (ln x for a per-capita state) and Y(T; y) the solution after
 * the time T, the residual is Y(T; y) - y, or the defect of segments.h. The exponents are ln(m)/T
 * for the multipliers m, the eigenvalues of dY/dy. They come in three groups:
 *
 *     the free states                  less one m = 1 for each conserved total
 *     zero states, not per capita      one block, across the face
 *     zero states, per capita          one each: ln m is the integral of the rate per head
 *
 * A total that fixes no free state has its m = 1 among the last two groups. */
#include "analysis/equilibria/segments.h"
#include "analysis/equilibria/steady_problem.h"
#include "analysis/tolerances.h"
#include "base/vector.h"
#include "numeric/floquet.h"

#include <assert.h>

/* Steps in a period: after which the model is taken to be stiff, and after which a shot fails. */
enum { ADAMS_STEPS = 6000, STIFF_STEPS = 200000 };

/* The parts of a shot that is too sensitive. Each has about this root of the whole growth. */
enum { SEGMENTS = 24 };

/* The error of a whole shot, as a multiple of the tolerance of each of its steps. */
static const double ERROR_GROWTH = 300;

/* The error of ln m is that of m over |m|. A multiplier below the first is plainly stable, and is
 * not divided by; nor may the error exceed the second, lest it hide that. */
static const double SMALL_MULTIPLIER = 0.5, LARGEST_LOG_ERROR = 0.5;

/* Where a displacement grows by more than this in one shot, a branch is followed in segments. */
static const double STRONG_GROWTH = 1e4;

/* A shot that ends farther than this from its start, relatively, says little about a nearby
 * repeller. */
static const double STRAY = 1e-3;

/* Finite, though its exponential is zero. A slide has such a multiplier. */
static const double LOG_OF_ZERO = -800;

typedef struct {
    double *point;
    hz_orbit_path path;
    bool mild; /* its orbit is known to repel little enough for one shot */
} known_path;

typedef struct {
    hz_steady_problem steady;
    hz_shooter shooter;
    hz_laws laws;
    int followers; /* the free states that those fix */
    hz_integration settings;
    double *last; /* the point last shot from; its time is NaN if that failed */
    hz_shot shot; /* from there */
    HZ_LIST(known_path) paths;
    hz_arena memory, scratch; /* of the paths; and of the last shot */
} forced_problem;

void hz_forced_remember(hz_steady_problem *steady, const double *point, hz_orbit_path path)
{
    assert(path.segments > 0);
    forced_problem *forced = (forced_problem *)steady;
    const known_path known = {HZ_COPY(&forced->memory, point, steady->system->inputs),
                              {path.segments, HZ_COPY(&forced->memory, path.states,
                                                      (long)path.segments * steady->system->n)},
                              false};
    HZ_APPEND(&forced->memory, forced->paths, known);
}

static hz_orbit_path copy_path(const forced_problem *forced, int index, hz_arena *arena)
{
    const hz_orbit_path path = forced->paths.items[index].path;
    double *states = HZ_COPY(arena, path.states, (long)path.segments * forced->steady.system->n);
    return (hz_orbit_path){states ? path.segments : 0, states};
}

hz_orbit_path hz_forced_path(const hz_steady_problem *steady, hz_arena *arena)
{
    const forced_problem *forced = (const forced_problem *)steady;
    return forced->shot.segments > 1 && forced->paths.count > 0
               ? copy_path(forced, forced->paths.count - 1, arena)
               : (hz_orbit_path){0};
}

/* Any path is a valid guess, so this need only rank them. */
static int nearest_path(const forced_problem *forced, const double *point)
{
    int nearest = -1;
    double least = INFINITY;
    for (int k = 0; k < forced->paths.count; k++) {
        const double *other = forced->paths.items[k].point;
        double distance = 0;
        for (int i = 0; i < forced->steady.system->inputs; i++)
            distance += fabs(point[i] - other[i]) / (fabs(point[i]) + fabs(other[i]) + DBL_MIN);
        nearest = distance <= least ? k : nearest;
        least = fmin(least, distance);
    }
    return nearest;
}

/* Adams until it proves too slow, and BDF from then on. */
static bool shoot_once(forced_problem *forced, const double *point, int parameter)
{
    hz_shooter *shooter = &forced->shooter;
    for (;;) {
        if (!shooter->integrator)
            shooter->integrator = hz_integrator_new(shooter->flow, forced->settings);
        if (!shooter->integrator)
            return false;
        const hz_progress progress =
            hz_shoot_once(shooter, point, parameter,
                          shooter->multiple * (forced->settings.stiff ? STIFF_STEPS : ADAMS_STEPS),
                          &forced->scratch, &forced->shot);
        if (progress >= HZ_ARRIVED || forced->settings.stiff)
            return progress == HZ_ARRIVED;
        hz_integrator_free(shooter->integrator);
        shooter->integrator = NULL;
        forced->settings.stiff = true;
    }
}

/* The product of the last shot's gains, over the segments that have one. The gain is the largest
 * sqrt|a_ij a_ji|, which does not depend on the states' units. */
static double growth_of(const forced_problem *forced)
{
    const hz_piece *piece = forced->shooter.piece;
    const long n = forced->steady.system->n;
    double growth = 1;
    for (long k = 0; k < forced->shot.segments; k++) {
        const double *transfer = &forced->shot.transfers[k * n * n];
        double gain = 1;
        for (int at = 0; at < piece->size * piece->size; at++) {
            const long i = piece->free[at / piece->size], j = piece->free[at % piece->size];
            gain = fmax(gain, sqrt(fabs(transfer[i * n + j] * transfer[j * n + i])));
        }
        growth *= gain;
    }
    return growth;
}

static bool shoot_along(forced_problem *forced, const double *point, int parameter,
                        hz_orbit_path path)
{
    hz_shot shot;
    if (!forced->shooter.integrator ||
        !hz_shoot_in_segments(&forced->shooter, point, parameter, path, &forced->scratch, &shot))
        return false;
    forced->shot = shot;
    hz_forced_remember(&forced->steady, point, path);
    if (parameter >= 0 && !forced->memory.failed)
        forced->paths.items[forced->paths.count - 1].mild = growth_of(forced) < STRONG_GROWTH;
    return true;
}

/* Whether the last single shot is too sensitive, or has run off to some other orbit. */
static bool has_strayed(const forced_problem *forced, const double *point)
{
    const hz_piece *piece = forced->shooter.piece;
    for (int j = 0; j < piece->size; j++)
        if (fabs(forced->shot.defect[j]) > STRAY * (forced->shooter.flow->per_capita[piece->free[j]]
                                                        ? 1
                                                        : fabs(point[piece->free[j]])))
            return true;
    return growth_of(forced) > STRONG_GROWTH;
}

static bool shoot(forced_problem *forced, const double *point, int parameter)
{
    const hz_system *system = forced->steady.system;
    const int nearest = nearest_path(forced, point);
    hz_arena_reset(&forced->scratch);
    bool arrived = shoot_once(forced, point, parameter);
    const bool sensitive = arrived && growth_of(forced) > STRONG_GROWTH;
    if (nearest >= 0 &&
        (!arrived || (!forced->paths.items[nearest].mild && has_strayed(forced, point))) &&
        shoot_along(forced, point, parameter, copy_path(forced, nearest, &forced->scratch)))
        arrived = true;
    else if (sensitive && parameter >= 0)
        shoot_along(forced, point, parameter,
                    hz_path_from(&forced->shooter, point, SEGMENTS, &forced->scratch));
    forced->steady.work +=
        forced->shooter.integrator ? hz_integrator_take_count(forced->shooter.integrator) : 0;
    hz_copy(system->inputs, point, forced->last);
    forced->last[system->n] = arrived ? 0 : NAN;
    return arrived;
}

static bool evaluate(hz_steady_problem *self, const double *point, double *residual,
                     const hz_band *jacobian, int parameter, double *by_parameter)
{
    forced_problem *forced = (forced_problem *)self;
    const hz_piece *piece = self->plan->piece;
    if (!shoot(forced, point, by_parameter ? parameter : -1))
        return false;
    for (int row = 0; row < piece->size; row++) {
        const double *slopes = &forced->shot.slopes[row * (piece->size + 1L)];
        residual[row] = forced->shot.defect[row];
        for (int column = 0; column < piece->size; column++) {
            const int j = piece->free[column];
            *hz_band_at(jacobian, row, column) =
                slopes[column] / (forced->shooter.flow->per_capita[j] ? point[j] : 1);
        }
        if (by_parameter)
            by_parameter[row] = slopes[piece->size];
    }
    return hz_impose_laws(self, &forced->laws, point, residual, jacobian, parameter,
                          by_parameter) &&
           isfinite(hz_largest(piece->size, residual));
}

static bool is_ghost(const forced_problem *forced, int i)
{
    return forced->steady.plan->piece->zero[i] && forced->shooter.flow->per_capita[i];
}

static void single_logarithms(const forced_problem *forced, int size, const double *monodromy,
                              hz_arena *arena, hz_eigenvalue *values)
{
    hz_interval *matrix = HZ_NEW(arena, hz_interval, (long)size * size);
    if (!matrix)
        return;
    for (int at = 0; at < size * size; at++)
        matrix[at] = hz_around(monodromy[at], forced->steady.accuracy * fabs(monodromy[at]));
    hz_spectrum(arena, size, matrix, values);
    for (int k = 0; k < size; k++) {
        /* The angle of a multiplier that is lost in the error means nothing. */
        const double modulus = fmax(hypot(values[k].re, values[k].im), DBL_MIN),
                     angle = atan2(values[k].im == 0 ? 0 : values[k].im, values[k].re);
        values[k] = (hz_eigenvalue){
            modulus > DBL_MIN ? log(modulus) : LOG_OF_ZERO,
            modulus < forced->steady.accuracy ? 0 : angle,
            fmin(values[k].error / fmax(modulus, SMALL_MULTIPLIER), LARGEST_LOG_ERROR) +
                forced->steady.accuracy};
    }
    hz_sort_spectrum(size, values);
}

/* The logarithms of the multipliers among the free states, or among the zero ones that are not per
 * capita. Those may lie a hundred decades apart, and so are always taken in segments. Returns how
 * many. */
static int block_logarithms(const forced_problem *forced, bool transverse, hz_eigenvalue *values)
{
    const long n = forced->steady.system->n;
    hz_shot shot = forced->shot;
    HZ_SCRATCH(local, &forced->steady.system->arena);
    hz_ints members = {0};
    for (int i = 0; i < n; i++)
        if (forced->steady.plan->piece->zero[i] == transverse && !is_ghost(forced, i))
            HZ_APPEND(&local, members, i);
    if (transverse && members.count > 0 && shot.segments == 1 &&
        !hz_shoot_through(&forced->shooter, forced->last, members.count > 1 ? SEGMENTS : 2, &local,
                          &shot)) {
        for (int k = 0; k < members.count; k++)
            values[k] = (hz_eigenvalue){NAN, NAN, NAN};
        return members.count;
    }
    const long size = members.count, segments = shot.segments;
    double *factors = HZ_NEW(&local, double, segments *size *size);
    if (size == 0 || !factors)
        return 0;
    for (long k = 0; k < segments; k++)
        for (long i = 0; i < size; i++)
            for (long j = 0; j < size; j++)
                factors[(k * size + i) * size + j] =
                    shot.transfers[(k * n + members.items[i]) * n + members.items[j]];
    if (segments == 1)
        single_logarithms(forced, members.count, factors, &local, values);
    else
        hz_product_spectrum(&local, members.count, shot.segments, factors, values);
    for (int k = 0; k < size && segments > 1; k++)
        values[k].error = forced->steady.accuracy * ((double)segments + fabs(values[k].re));
    return members.count;
}

/* Each conserved total gives a multiplier of exactly 1, which says nothing of stability. Removes
 * those from the logarithms, and returns how many are left. */
static int drop_conserved(int laws, int count, hz_eigenvalue *logarithms)
{
    for (; laws > 0 && count > 0; laws--, count--)
        hz_drop_nearest(count, logarithms, 0);
    return count;
}

static void exponents(hz_steady_problem *self, const double *point, hz_eigenvalue *values)
{
    forced_problem *forced = (forced_problem *)self;
    const int n = self->system->n;
    const double period = forced->shooter.multiple * hz_flow_period(forced->shooter.flow, point);
    HZ_SCRATCH(local, &self->system->arena);
    hz_eigenvalue *found = HZ_NEW(&local, hz_eigenvalue, n);
    if (local.failed)
        return;
    /* Newton's last shot differs from the point only by its last, negligible, step. */
    bool current = !isnan(forced->last[n]);
    for (int i = 0; current && i < self->system->inputs; i++)
        current = hz_close(point[i], forced->last[i], HZ_ACCURACY_MARGIN * self->accuracy);
    for (int k = 0; k < self->order; k++)
        values[k] = (hz_eigenvalue){NAN, NAN, NAN};
    if (!current && !shoot(forced, point, -1))
        return;
    const int within =
        drop_conserved(forced->followers, block_logarithms(forced, false, found), found);
    int count = within + block_logarithms(forced, true, found + within);
    for (int i = 0; i < n; i++) {
        const double growth = forced->shot.growths[i];
        if (is_ghost(forced, i))
            found[count++] = (hz_eigenvalue){growth, 0, self->accuracy * (1 + fabs(growth))};
    }
    drop_conserved(forced->laws.count - forced->followers, count - within, found + within);
    for (int k = 0; k < self->order && !forced->scratch.failed; k++)
        values[k] =
            (hz_eigenvalue){found[k].re / period, found[k].im / period, found[k].error / period};
}

static void close_forced(hz_steady_problem *self)
{
    hz_integrator_free(((forced_problem *)self)->shooter.integrator);
    hz_arena_free(&((forced_problem *)self)->scratch);
    hz_arena_free(&((forced_problem *)self)->memory);
}

hz_steady_problem *hz_subharmonic_problem(const hz_search *search, int piece, hz_effort effort,
                                          int multiple, hz_arena *arena)
{
    assert(piece >= 0 && piece < search->pieces.list.count);
    assert(multiple >= 1);
    const hz_system *system = search->system;
    const int m = search->plans[piece].piece->size;
    const double tolerance = effort == HZ_BULK ? HZ_BULK_RUN_TOLERANCE : HZ_SHOOTING_TOLERANCE;
    forced_problem forced = {.steady = {.plan = &search->plans[piece],
                                        .system = system,
                                        .half = hz_max(0, m - 1),
                                        .order = system->n - search->pieces.laws.count,
                                        .transverse = HZ_NEW(arena, bool, system->n),
                                        .has_switches = search->flow.states_switch,
                                        .accuracy = ERROR_GROWTH * tolerance,
                                        .evaluate = evaluate,
                                        .exponents = exponents,
                                        .close = close_forced},
                             .shooter = {&search->flow, search->plans[piece].piece, NULL, multiple,
                                         ERROR_GROWTH * tolerance},
                             .laws = search->pieces.laws,
                             .settings = {.tolerance = tolerance, .variations = true},
                             .memory = {.owner = &system->arena},
                             .scratch = {.owner = &system->arena},
                             .last = HZ_NEW(arena, double, system->inputs)};
    if (!forced.last)
        return NULL;
    forced.last[system->n] = NAN;
    for (int i = 0; i < system->n; i++)
        forced.followers += hz_is_follower(&forced.steady, i);
    for (int k = m - forced.followers; k < forced.steady.order; k++)
        forced.steady.transverse[k] = true;
    return HZ_COPY(arena, &forced, 1);
}

hz_steady_problem *hz_forced_problem(const hz_search *search, int piece, hz_effort effort,
                                     hz_arena *arena)
{
    return hz_subharmonic_problem(search, piece, effort, 1, arena);
}
