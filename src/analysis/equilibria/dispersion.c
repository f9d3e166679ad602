/* About a uniform state, the rows of an inner cell are the same blocks all along the band:
 *
 *     [ ...  N  A  N     ... ]
 *     [ ...     N  A  N  ... ]
 *
 * So a wave cos(k x) on cells of width h grows by the eigenvalues of A + 2 cos(k h) N. Mode m has
 * k = m pi / length, or k h = m pi / cells. */
#include "analysis/equilibria/dispersion.h"

#include "base/vector.h"
#include "numeric/band.h"

#include <stdlib.h>

/* What is drawn: the points of the curve, and the fewest modes. */
enum { CURVE_POINTS = 300, LEAST_MODES = 8 };

/* Two inner cells are needed to compare; and each point costs a dense spectrum of the fields. */
enum { LEAST_CELLS = 4, MAX_FIELDS = 100 };

/* A state is uniform if its cells agree to this relative error, which Newton's is well below. */
static const double SAME_STATE = 1e-8;

/* Two entries of the Jacobian agree within the first share of themselves, plus the second of the
 * diagonal, for the rounding of an entry that should cancel to zero. */
static const double SAME_ENTRY = 1e-9, ENTRY_ROUNDING = 1e-13;

/* Whether every inner cell has the same rows as the second. */
static bool is_uniform(const hz_band *jacobian, int fields)
{
    for (int i = 2 * fields; i < jacobian->n - fields; i++)
        for (int offset = -jacobian->half; offset <= jacobian->half; offset++) {
            const int like = fields + i % fields, column = like + offset;
            const double expected =
                column >= 0 && column < 3 * fields ? *hz_band_at(jacobian, like, column) : 0;
            if (i + offset >= 0 && i + offset < jacobian->n &&
                fabs(*hz_band_at(jacobian, i, i + offset) - expected) >
                    SAME_ENTRY * fabs(expected) +
                        ENTRY_ROUNDING * fabs(*hz_band_at(jacobian, i, i)))
                return false;
        }
    return true;
}

static double entry(const hz_band *jacobian, int i, int j)
{
    return abs(i - j) <= jacobian->half ? *hz_band_at(jacobian, i, j) : 0;
}

/* The largest real part at the angle k h. */
static double growth_rate(const hz_arena *owner, const hz_band *jacobian, int fields, double angle)
{
    HZ_SCRATCH(local, owner);
    double *matrix = HZ_NEW(&local, double, (long)fields *fields), rate = -INFINITY;
    hz_complex *values = HZ_NEW(&local, hz_complex, fields);
    if (local.failed)
        return NAN;
    for (int i = 0; i < fields; i++)
        for (int j = 0; j < fields; j++)
            matrix[i * fields + j] = entry(jacobian, fields + i, fields + j) +
                                     2 * cos(angle) * entry(jacobian, fields + i, j);
    hz_eigen(owner, fields, matrix, values, NULL, NULL, NULL);
    for (int k = 0; k < fields; k++)
        rate = fmax(rate, creal(values[k]));
    return rate;
}

/* The wavenumber and the growth rate. The mode need not be whole. */
static hz_xy point_at_mode(const hz_system *system, const hz_band *jacobian, double mode)
{
    const hz_model *model = system->model;
    return (hz_xy){
        mode * (HZ_PI / (model->space_high - model->space_low)),
        growth_rate(&system->arena, jacobian, model->states.count, mode * HZ_PI / model->cells)};
}

hz_dispersion hz_find_dispersion(hz_system *system, const hz_equilibrium *equilibrium)
{
    const hz_model *model = system->model;
    const int fields = model->states.count;
    hz_dispersion result = {0};
    if (model->cells < LEAST_CELLS || fields > MAX_FIELDS)
        return result;
    const hz_sparse pattern =
        hz_sparse_jacobian(&system->graph, system->n, system->rates, system->n, NULL);
    const hz_band jacobian = hz_band_new(&system->arena, system->n, pattern.half);
    HZ_SCRATCH(local, &system->arena);
    double *point = HZ_NEW(&local, double, system->inputs),
           *work = HZ_NEW(&system->arena, double, pattern.entries.count);
    if (!point || !work)
        return result;
    hz_coordinates(equilibrium, system->inputs, point);
    for (int i = 0; i < system->n; i++)
        if (!hz_close(point[i], point[i % fields], SAME_STATE))
            return result;
    hz_band_evaluate(&jacobian, &pattern, point, work);
    if (!is_uniform(&jacobian, fields))
        return result;
    for (int mode = 0; mode < model->cells; mode++)
        if (HZ_PUSH(&system->arena, result.modes, point_at_mode(system, &jacobian, mode)) &&
            result.modes.items[0].y < 0 && result.modes.items[mode].y > 0)
            HZ_APPEND(&system->arena, result.turing, mode);
    int last = 0; /* that grows, or that grows faster than the one before */
    for (int mode = 1; mode < result.modes.count; mode++)
        last = result.modes.items[mode].y > fmin(0, result.modes.items[mode - 1].y) ? mode : last;
    result.modes.count = hz_min(result.modes.count, hz_max(LEAST_MODES, 2 * last));
    for (int k = 0; k <= CURVE_POINTS; k++) {
        const double mode = (result.modes.count - 0.5) * k / CURVE_POINTS;
        HZ_APPEND(&system->arena, result.curve, point_at_mode(system, &jacobian, mode));
    }
    return result;
}
