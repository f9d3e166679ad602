/* The sheet of a forced model: the return map over whole periods, by shooting. */
#include "analysis/equilibria/segments.h"
#include "analysis/equilibria/sheet.h"
#include "base/vector.h"
#include "numeric/integrator.h"

enum { ADAMS_STEPS = 6000, STIFF_STEPS = 200000 };

typedef struct {
    hz_sheet sheet;
    const hz_flow *flow;
    hz_laws laws;
    hz_integration settings;
    hz_integrator *integrator;
    int multiple;
    double *last; /* the point last shot from; time holds the parameter varied, or NaN */
    hz_arena scratch;
} forced_sheet;

/* Adams until it proves too slow, and BDF from then on. */
static bool shoot(forced_sheet *forced, const double *point, int parameter)
{
    const int n = forced->sheet.system->n, inputs = forced->sheet.system->inputs;
    const double period = hz_flow_period(forced->flow, point);
    forced->last[n] = NAN;
    for (;;) {
        if (!forced->integrator)
            forced->integrator = hz_integrator_new(forced->flow, forced->settings);
        if (!forced->integrator || !(period > 0) ||
            !hz_integrator_start(forced->integrator, point, period / 8, parameter))
            return false;
        const hz_progress progress = hz_integrator_run(
            forced->integrator, forced->multiple * period,
            forced->multiple * (forced->settings.stiff ? STIFF_STEPS : ADAMS_STEPS));
        if (progress == HZ_ARRIVED)
            hz_copy(inputs, point, forced->last);
        if (progress >= HZ_ARRIVED || forced->settings.stiff)
            return progress == HZ_ARRIVED;
        hz_integrator_free(forced->integrator);
        forced->integrator = NULL;
        forced->settings.stiff = true;
    }
}

/* A conserved total stands in for the equation of the last free state that it holds. */
static void impose_laws(const forced_sheet *forced, const double *point, double *residual,
                        const hz_band *jacobian, int parameter, double *by_parameter)
{
    const hz_system *system = forced->sheet.system;
    const hz_piece *piece = forced->sheet.plan->piece;
    HZ_SCRATCH(local, &system->arena);
    const double *gradients = hz_law_gradients(system, &forced->laws, &local, point);
    double *excess = HZ_NEW(&local, double, forced->laws.count);
    if (local.failed)
        return;
    hz_run(&forced->laws.excess, point, excess);
    for (long law = 0; law < forced->laws.count; law++) {
        const double *gradient = &gradients[law * system->inputs];
        int row = piece->size - 1;
        while (row >= 0 && gradient[piece->free[row]] == 0)
            row--;
        if (row < 0)
            continue;
        residual[row] = excess[law];
        for (int j = 0; j < piece->size; j++)
            *hz_band_at(jacobian, row, j) = gradient[piece->free[j]];
        if (by_parameter)
            by_parameter[row] = gradient[system->n + 1 + parameter];
    }
}

static bool evaluate(hz_sheet *self, const double *point, double *residual, const hz_band *jacobian,
                     int parameter, double *by_parameter)
{
    forced_sheet *forced = (forced_sheet *)self;
    const hz_piece *piece = self->plan->piece;
    const bool *logarithm = forced->flow->per_capita;
    const int n = self->system->n;
    HZ_SCRATCH(local, &self->system->arena);
    double *velocity = HZ_NEW(&local, double, n), *sensitivities = HZ_NEW(&local, double, n + 1);
    if (local.failed)
        return false;
    if (!shoot(forced, point, by_parameter ? parameter : -1))
        return false;
    hz_integrator_velocity(forced->integrator, velocity);
    if (by_parameter) { /* only the last is used: that of the period, which holds no switch */
        double *inputs = HZ_NEW(&local, double, forced->flow->inputs);
        if (local.failed)
            return false;
        hz_fill(forced->flow->inputs, 0, inputs);
        hz_copy(self->system->inputs, point, inputs);
        hz_run(&forced->flow->by_parameter[parameter], inputs, sensitivities);
    }
    for (int row = 0; row < piece->size; row++) {
        const int i = piece->free[row];
        residual[row] = hz_integrator_coordinates(forced->integrator)[i] -
                        (logarithm[i] ? log(point[i]) : point[i]);
        for (int column = 0; column < piece->size; column++) {
            const int j = piece->free[column];
            *hz_band_at(jacobian, row, column) =
                (hz_integrator_variation(forced->integrator, j)[i] - (i == j)) /
                (logarithm[j] ? point[j] : 1);
        }
        if (by_parameter)
            by_parameter[row] = hz_integrator_variation(forced->integrator, n)[i] +
                                forced->multiple * sensitivities[n] * velocity[i];
    }
    impose_laws(forced, point, residual, jacobian, parameter, by_parameter);
    return isfinite(hz_largest(piece->size, residual));
}

static bool is_ghost(const forced_sheet *forced, int i)
{
    return forced->sheet.plan->piece->zero[i] && forced->flow->per_capita[i];
}

/* The logarithms of the monodromy's eigenvalues among the free states, or among the zero ones
 * that are integrated. Returns how many. */
static int block_exponents(forced_sheet *forced, bool transverse, hz_eigenvalue *values)
{
    const int n = forced->sheet.system->n;
    HZ_SCRATCH(local, &forced->sheet.system->arena);
    int *members = HZ_NEW(&local, int, n), size = 0;
    if (local.failed)
        return 0;
    for (int i = 0; i < n; i++)
        if (forced->sheet.plan->piece->zero[i] == transverse && !is_ghost(forced, i))
            members[size++] = i;
    hz_interval *matrix = HZ_NEW(&forced->scratch, hz_interval, (long)size * size);
    if (size == 0 || !matrix)
        return size;
    for (int at = 0; at < size * size; at++) {
        const double entry =
            hz_integrator_variation(forced->integrator, members[at % size])[members[at / size]];
        matrix[at] = hz_around(entry, forced->sheet.accuracy * fabs(entry));
    }
    hz_spectrum(&forced->scratch, size, matrix, values);
    for (int k = 0; k < size; k++) {
        /* The angle of a multiplier that is lost in the error means nothing. */
        const double modulus = fmax(hypot(values[k].re, values[k].im), DBL_MIN),
                     angle = atan2(values[k].im == 0 ? 0 : values[k].im, values[k].re);
        values[k] = (hz_eigenvalue){log(modulus), modulus < forced->sheet.accuracy ? 0 : angle,
                                    fmin(values[k].error / fmax(modulus, 0.5), 0.5) +
                                        forced->sheet.accuracy};
    }
    hz_sort_spectrum(size, values);
    return size;
}

static void exponents(hz_sheet *self, const double *point, hz_eigenvalue *values)
{
    forced_sheet *forced = (forced_sheet *)self;
    const int n = self->system->n;
    const double period = forced->multiple * hz_flow_period(forced->flow, point);
    HZ_SCRATCH(local, &self->system->arena);
    hz_eigenvalue *found = HZ_NEW(&local, hz_eigenvalue, n);
    if (local.failed)
        return;
    /* Newton's last shot differs from the point only by its last, negligible, step. */
    bool current = !isnan(forced->last[n]);
    for (int i = 0; current && i < self->system->inputs; i++)
        current = hz_close(point[i], forced->last[i], 10 * self->accuracy);
    hz_arena_reset(&forced->scratch);
    for (int k = 0; k < self->order; k++)
        values[k] = (hz_eigenvalue){NAN, NAN, NAN};
    if (!current && !shoot(forced, point, -1))
        return;
    int count = hz_drop_conserved(forced->laws.count, block_exponents(forced, false, found), found);
    count += block_exponents(forced, true, found + count);
    for (int i = 0; i < n; i++) {
        const double growth = hz_integrator_coordinates(forced->integrator)[i];
        if (is_ghost(forced, i))
            found[count++] = (hz_eigenvalue){growth, 0, self->accuracy * (1 + fabs(growth))};
    }
    for (int k = 0; k < self->order && !forced->scratch.failed; k++)
        values[k] =
            (hz_eigenvalue){found[k].re / period, found[k].im / period, found[k].error / period};
}

static void close_forced(hz_sheet *self)
{
    hz_integrator_free(((forced_sheet *)self)->integrator);
    hz_arena_free(&((forced_sheet *)self)->scratch);
}

hz_sheet *hz_forced_sheet(const hz_search *search, int piece, hz_care care, int multiple,
                          hz_arena *arena)
{
    const hz_system *system = search->system;
    const int m = search->plans[piece].piece->size,
              within = hz_max(0, m - search->pieces.laws.count);
    const double tolerance = care == HZ_BULK ? 1e-8 : 1e-13;
    forced_sheet forced = {.sheet = {.plan = &search->plans[piece],
                                     .system = system,
                                     .half = hz_max(0, m - 1),
                                     .order = system->n - m + within,
                                     .transverse = HZ_NEW(arena, bool, system->n),
                                     .accuracy = 300 * tolerance,
                                     .evaluate = evaluate,
                                     .exponents = exponents,
                                     .close = close_forced},
                           .flow = &search->flow,
                           .laws = search->pieces.laws,
                           .settings = {.tolerance = tolerance, .variations = true},
                           .multiple = multiple,
                           .scratch = {.owner = &system->arena},
                           .last = HZ_NEW(arena, double, system->inputs)};
    if (!forced.last)
        return NULL;
    forced.last[system->n] = NAN;
    for (int k = within; k < forced.sheet.order; k++)
        forced.sheet.transverse[k] = true;
    return HZ_COPY(arena, &forced, 1);
}
