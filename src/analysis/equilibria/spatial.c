/* The steady problem of a model with space: banded, and with only its rightmost eigenvalues. */
#include "analysis/equilibria/steady_problem.h"
#include "base/vector.h"
#include "numeric/arnoldi.h"

#include <assert.h>

/* The rightmost eigenvalues that are kept, on the face and across it. */
enum { WATCHED = 12 };

/* The relative error granted to a root is the first, plus the second times the square of the cells,
 * as the condition of a second difference grows. */
static const double LEAST_ERROR = 1e-12, GRID_ERROR = 1e-17;

typedef struct {
    hz_steady_problem steady;
    int counts[2]; /* of exponents: on the face, and across it */
    double *work;
    hz_arena scratch;
} spatial_problem;

static bool evaluate(hz_steady_problem *self, const double *point, double *residual,
                     const hz_band *jacobian, int parameter, double *by_parameter)
{
    hz_run(&self->plan->pruning.equations.values, point, residual);
    hz_band_evaluate(jacobian, &self->plan->bands[0], point, ((spatial_problem *)self)->work);
    if (by_parameter)
        hz_run(&self->plan->by_parameter[parameter], point, by_parameter);
    return isfinite(hz_largest(jacobian->n, residual));
}

static void exponents(hz_steady_problem *self, const double *point, hz_eigenvalue *values)
{
    spatial_problem *spatial = (spatial_problem *)self;
    self->complete_to = -INFINITY;
    for (int across = 0; across < 2; values += spatial->counts[across++]) {
        const int size =
            across ? self->system->n - self->plan->piece->size : self->plan->piece->size;
        hz_arena_reset(&spatial->scratch);
        const hz_band matrix = hz_band_new(&spatial->scratch, size, self->plan->bands[across].half);
        for (int k = 0; k < spatial->counts[across]; k++)
            values[k] = (hz_eigenvalue){NAN, NAN, NAN};
        if (size == 0 || !matrix.entries)
            continue;
        hz_band_evaluate(&matrix, &self->plan->bands[across], point, spatial->work);
        self->complete_to = fmax(self->complete_to, hz_rightmost(&spatial->scratch, &matrix,
                                                                 size / self->system->model->cells,
                                                                 spatial->counts[across], values));
    }
}

static void close_spatial(hz_steady_problem *self)
{
    hz_arena_free(&((spatial_problem *)self)->scratch);
}

hz_steady_problem *hz_spatial_problem(const hz_search *search, int piece, hz_effort effort,
                                      hz_arena *arena)
{
    assert(piece >= 0 && piece < search->pieces.list.count);
    (void)effort;
    const hz_piece_plan *plan = &search->plans[piece];
    const int m = plan->piece->size, cells = search->system->model->cells;
    spatial_problem spatial = {
        .steady = {.plan = plan,
                   .system = search->system,
                   .half = plan->bands[0].half,
                   .transverse = HZ_NEW(arena, bool, 2L * WATCHED),
                   .accuracy = LEAST_ERROR + GRID_ERROR * cells * cells,
                   .evaluate = evaluate,
                   .exponents = exponents,
                   .close = close_spatial},
        .scratch = {.owner = &search->system->arena},
        .counts = {hz_min(m, WATCHED), hz_min(search->system->n - m, WATCHED)},
        .work = HZ_NEW(arena, double, plan->bands[0].entries.count + plan->bands[1].entries.count)};
    spatial.steady.order = spatial.counts[0] + spatial.counts[1];
    for (int k = spatial.counts[0]; spatial.work && k < spatial.steady.order; k++)
        spatial.steady.transverse[k] = true;
    return HZ_COPY(arena, &spatial, 1);
}
