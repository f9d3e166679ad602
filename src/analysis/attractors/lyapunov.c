/* Over a time h the frame is multiplied by exp(W), with Magnus's approximation of order 4,
 *
 *     W = h (J1 + J2)/2 + sqrt(3) h^2 (J2 J1 - J1 J2)/12,
 *
 * where J1 and J2 are the Jacobians at the two Gauss points. So the volume follows the divergence
 * to that order, and a stiff mode is damped. Gram-Schmidt then gives each vector's growth. */
#include "analysis/attractors/lyapunov.h"

#include "base/vector.h"
#include "numeric/linear.h"

/* A step is cut until a part lasts one time constant of the fastest mode, within this limit. The
 * commutator is left out of a part that lasts more than the second number of them. */
enum { MAX_PARTS = 8 };
static const double MAGNUS_REACH = 2;

/* Taylor's series of this order gives exp to 1e-8 for a matrix of this norm. */
enum { TAYLOR_ORDER = 8, MAX_SQUARINGS = 60 };
static const double TAYLOR_REACH = 0.5;

/* A vector that Gram-Schmidt leaves with less than this share of the first's length is rounding. */
static const double LEAST_SHARE = 1e-11;

enum { EARLY, LATE, PRODUCT, SPARE, MATRICES };

static double *matrix_of(const hz_tangents *self, long number)
{
    return self->work + number * self->n * self->n;
}

/* Overwrites `a`, and uses `spare`. */
static void exponential(int n, double *a, double *result, double *spare)
{
    double norm = 0;
    int squarings = 0;
    for (long i = 0; i < n; i++)
        norm = fmax(norm, hz_norm(n, &a[i * n]));
    while (ldexp(norm, -squarings) > TAYLOR_REACH && squarings < MAX_SQUARINGS)
        squarings++;
    hz_scale(n * n, ldexp(1, -squarings), a);
    hz_copy(n * n, a, spare);
    for (int order = TAYLOR_ORDER; order > 0; order--) {
        for (int at = 0; at < n * n; at++)
            result[at] = spare[at] / order;
        for (long i = 0; i < n; i++)
            result[i * n + i] += 1;
        if (order > 1)
            hz_matrix_product(n, a, result, spare);
    }
    for (; squarings > 0; squarings--) {
        hz_matrix_product(n, result, result, spare);
        hz_copy(n * n, spare, result);
    }
}

/* Transposed, since the vectors are rows. */
static void load_jacobian(const hz_tangents *self, const hz_runner *run, double time,
                          double *matrix)
{
    const hz_sparse *jacobian = self->jacobian;
    double *entries = matrix_of(self, SPARE), *point = matrix_of(self, MATRICES);
    hz_runner_point(run, time, point);
    hz_run(&jacobian->tape, point, entries);
    hz_fill(self->n * self->n, 0, matrix);
    for (int k = 0; k < jacobian->entries.count; k++) {
        const int i = jacobian->rows.items[k], j = jacobian->columns.items[k];
        matrix[j * self->n + i] = entries[k] * self->scales[j] / self->scales[i];
    }
}

/* Takes the earlier vectors out of number k, twice for accuracy, and returns the length left. */
static double orthogonalise(const hz_tangents *self, long k)
{
    const int n = self->n;
    double *vector = &self->vectors[k * n];
    for (int pass = 0; pass < 2; pass++)
        for (long other = 0; other < k; other++)
            hz_axpy(n, -hz_dot(n, vector, &self->vectors[other * n]), &self->vectors[other * n],
                    vector);
    const double length = hz_norm(n, vector);
    hz_scale(n, 1 / length, vector);
    return length;
}

static void start_vector(const hz_tangents *self, long k)
{
    uint64_t seed = (uint64_t)k;
    for (int j = 0; j < self->n; j++)
        self->vectors[k * self->n + j] = hz_random(&seed) - 0.5;
    orthogonalise(self, k);
}

static void renormalise(hz_tangents *self)
{
    double first = 0;
    for (int k = 0; k < self->n; k++) {
        const double length = orthogonalise(self, k);
        first = k == 0 ? length : first;
        if (length > LEAST_SHARE * first) {
            self->growths[k] += log(length);
            continue;
        }
        self->resolved = hz_min(self->resolved, k);
        start_vector(self, k);
    }
}

static void carry_over(hz_tangents *self, const hz_runner *run, double from, double h)
{
    const int n = self->n;
    const double offset = sqrt(3) / 6;
    double *early = matrix_of(self, EARLY), *late = matrix_of(self, LATE),
           *product = matrix_of(self, PRODUCT), *spare = matrix_of(self, SPARE);
    load_jacobian(self, run, from + (0.5 - offset) * h, early);
    load_jacobian(self, run, from + (0.5 + offset) * h, late);
    self->rate = hz_fastest_rate(n, late);
    hz_matrix_product(n, early, late, product);
    hz_matrix_product(n, late, early, spare);
    const double weight = h * self->rate < MAGNUS_REACH ? offset * h * h / 2 : 0;
    for (int at = 0; at < n * n; at++)
        early[at] = h * (early[at] + late[at]) / 2 + weight * (product[at] - spare[at]);
    for (long i = 0; i < n; i++)
        self->divergence += early[i * n + i];
    exponential(n, early, late, spare);
    hz_matrix_product(n, self->vectors, late, product);
    hz_copy(n * n, product, self->vectors);
    renormalise(self);
}

/* A solver carries the tangents itself. Those of a delay equation are costly to turn, and part
 * slowly. */
static void turn_with_solver(hz_tangents *self, const hz_runner *run)
{
    if (!run->marked)
        return;
    hz_orthonormalise(run->solver, self->scales, self->vectors, self->growths);
    self->divergence = 0;
    for (int k = 0; k < self->n; k++)
        self->divergence += self->growths[k];
}

hz_tangents hz_solver_tangents(hz_arena *arena, hz_solver *solver, const double *scales)
{
    solver->start_tangents(solver, scales,
                           hz_min(HZ_MAX_MOTION_STATES, solver->motion->n + HZ_SPARE_TANGENTS / 2));
    return (hz_tangents){.n = solver->tangents,
                         .scales = scales,
                         .vectors = HZ_NEW(arena, double, (long)solver->tangents * solver->length),
                         .growths = HZ_NEW(arena, double, solver->tangents),
                         .resolved = solver->tangents};
}

void hz_carry_tangents(hz_tangents *self, const hz_runner *run)
{
    if (run->solver) {
        turn_with_solver(self, run);
        return;
    }
    const double length = run->point[self->n] - run->before;
    const int parts = (int)fmax(1, fmin(MAX_PARTS, ceil(length * self->rate)));
    for (int k = 0; k < parts && length > 0; k++)
        carry_over(self, run, run->before + length * k / parts, length / parts);
}

hz_tangents hz_tangents_new(hz_arena *arena, const hz_system *system, const hz_sparse *jacobian,
                            const double *scales)
{
    const long n = system->n;
    const hz_tangents self = {.n = system->n,
                              .jacobian = jacobian,
                              .scales = scales,
                              .vectors = HZ_NEW(arena, double, n *n),
                              .growths = HZ_NEW(arena, double, n),
                              .resolved = system->n,
                              .work = HZ_NEW(arena, double, MATRICES *n *n + system->inputs)};
    for (int k = 0; self.work && k < n; k++)
        start_vector(&self, k);
    return self;
}
