/* The vector operations and the band solver that CVODE spends its time in. Those of SUNDIALS, as
 * Debian 12 builds it, take several times as long. */
#include "numeric/integrator_state.h"

#include "base/vector.h"
#include "numeric/band.h"

#include <nvector/nvector_serial.h>
#include <sunmatrix/sunmatrix_band.h>

HZ_VECTORISED static void linear_sum(sunrealtype a, N_Vector x, sunrealtype b, N_Vector y,
                                     N_Vector z)
{
    const double *first = NV_DATA_S(x), *second = NV_DATA_S(y);
    double *sum = NV_DATA_S(z);
    const long n = NV_LENGTH_S(z);
#pragma omp simd
    for (long i = 0; i < n; i++)
        sum[i] = a * first[i] + b * second[i];
}

HZ_VECTORISED static void scale(sunrealtype factor, N_Vector x, N_Vector z)
{
    const double *from = NV_DATA_S(x);
    double *to = NV_DATA_S(z);
    const long n = NV_LENGTH_S(z);
#pragma omp simd
    for (long i = 0; i < n; i++)
        to[i] = factor * from[i];
}

static void fill(sunrealtype value, N_Vector z)
{
    hz_fill((int)NV_LENGTH_S(z), value, NV_DATA_S(z));
}

static sunrealtype weighted_rms(N_Vector x, N_Vector w)
{
    const double *values = NV_DATA_S(x), *weights = NV_DATA_S(w);
    double sum = 0;
    for (long i = 0; i < NV_LENGTH_S(x); i++)
        sum += (values[i] * weights[i]) * (values[i] * weights[i]);
    return sqrt(sum / (double)NV_LENGTH_S(x));
}

N_Vector hz_integrator_vector(const hz_integrator *self)
{
    N_Vector vector = N_VNew_Serial(self->size, self->context);
    if (vector) {
        vector->ops->nvlinearsum = linear_sum;
        vector->ops->nvscale = scale;
        vector->ops->nvconst = fill;
        vector->ops->nvwrmsnorm = weighted_rms;
    }
    return vector;
}

/* It works in the shrunken units of rare populations, or pivoting would mix the rounding of the
 * common ones into them. */
typedef struct {
    hz_band matrix;
    hz_band_lu lu;
    const double *rarities;
    double *scales; /* those, as they were at the factoring */
} band_solver;

static SUNLinearSolver_Type solver_type(SUNLinearSolver solver)
{
    (void)solver;
    return SUNLINEARSOLVER_DIRECT;
}

static int factor(SUNLinearSolver solver, SUNMatrix matrix)
{
    const band_solver *band = solver->content;
    hz_copy(band->matrix.n, band->rarities, band->scales);
    for (int i = 0; i < band->matrix.n; i++)
        for (int j = hz_band_first(&band->matrix, i); j < hz_band_end(&band->matrix, i); j++)
            *hz_band_at(&band->matrix, i, j) =
                SM_ELEMENT_B(matrix, i, j) * band->scales[j] / band->scales[i];
    return hz_band_factor(&band->lu, &band->matrix, 0) ? 0 : SUNLS_LUFACT_FAIL;
}

static int solve(SUNLinearSolver solver, SUNMatrix matrix, N_Vector x, N_Vector right,
                 sunrealtype tolerance)
{
    const band_solver *band = solver->content;
    (void)matrix, (void)tolerance;
    for (int i = 0; i < band->matrix.n; i++)
        NV_Ith_S(x, i) = NV_Ith_S(right, i) / band->scales[i];
    hz_band_solve(&band->lu, NV_DATA_S(x));
    for (int i = 0; i < band->matrix.n; i++)
        NV_Ith_S(x, i) *= band->scales[i];
    return 0;
}

/* The content belongs to the integrator's arena. */
static int free_solver(SUNLinearSolver solver)
{
    SUNLinSolFreeEmpty(solver);
    return 0;
}

SUNLinearSolver hz_integrator_solver(hz_integrator *self)
{
    band_solver band = {.matrix = hz_band_new(&self->arena, self->size, self->flow->jacobian.half),
                        .rarities = self->rarities,
                        .scales = HZ_NEW(&self->arena, double, self->size)};
    band.lu = hz_band_lu_new(&self->arena, &band.matrix, false);
    band_solver *content = HZ_COPY(&self->arena, &band, 1);
    SUNLinearSolver solver = content ? SUNLinSolNewEmpty(self->context) : NULL;
    if (solver) {
        solver->content = content;
        solver->ops->gettype = solver_type;
        solver->ops->setup = factor;
        solver->ops->solve = solve;
        solver->ops->free = free_solver;
    }
    return solver;
}
