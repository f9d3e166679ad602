/* With c the cutoff, one sparse system serves both purposes:
 *
 *     [ c I    A  ] [ r ]   [ b ]
 *     [ A^T  -c I ] [ x ] = [ g ],      x = (A^T A + c^2 I)^-1 (A^T b - c g).
 *
 * Its condition is about |A| / c, the root of that of the normal equations. With g = 0 this is
 * Tikhonov's solution, and with b = 0 a step of inverse iteration for the weakest direction. */
#include "numeric/least_squares.h"

#include "base/vector.h"
#include "numeric/sparse_lu.h"

/* A step gains the square of the ratio of two singular values, so few suffice where the rank is
 * plain at all. */
enum { INVERSE_STEPS = 6 };

struct hz_least_squares {
    const hz_pattern *pattern;
    const double *values;
    double cutoff;
    hz_sparse_plan plan;
    hz_sparse_lu *lu;
    int *sources; /* of each entry off the diagonal, among those of A */
    double *entries, *work;
};

/* Each row begins with its diagonal. */
static hz_pattern augment(hz_arena *arena, const hz_pattern *pattern, int *sources)
{
    const int n = pattern->n, count = hz_entry_count(pattern);
    HZ_SCRATCH(local, arena);
    int *turned_from = HZ_NEW(&local, int, count);
    const hz_pattern turned = hz_transpose(&local, pattern, turned_from),
                     whole = {2 * n, HZ_NEW(arena, int, 2L * n + 1),
                              HZ_NEW(arena, int, 2L * (n + count))};
    if (local.failed || arena->failed)
        return (hz_pattern){0};
    for (int i = 0, at = 0; i < 2 * n; i++) {
        const hz_pattern *half = i < n ? pattern : &turned;
        whole.columns[at++] = i;
        for (int k = half->starts[i % n]; k < half->starts[i % n + 1]; k++, at++) {
            whole.columns[at] = half->columns[k] + (i < n ? n : 0);
            sources[at] = i < n ? k : turned_from[k];
        }
        whole.starts[i + 1] = at;
    }
    return whole;
}

hz_least_squares *hz_least_squares_new(hz_arena *arena, const hz_pattern *pattern)
{
    const long count = 2L * (pattern->n + hz_entry_count(pattern));
    hz_least_squares *self = HZ_NEW(arena, hz_least_squares, 1);
    if (!self)
        return NULL;
    *self = (hz_least_squares){.pattern = pattern,
                               .sources = HZ_NEW(arena, int, count),
                               .entries = HZ_NEW(arena, double, count),
                               .work = HZ_NEW(arena, double, 2L * pattern->n)};
    self->plan = hz_plan_sparse(arena, augment(arena, pattern, self->sources));
    self->lu = hz_sparse_lu_new(arena, &self->plan);
    return arena->failed ? NULL : self;
}

bool hz_least_squares_factor(hz_least_squares *self, const double *values, double cutoff)
{
    const hz_pattern *whole = &self->plan.pattern;
    self->values = values;
    self->cutoff = cutoff;
    for (int i = 0; i < whole->n; i++) {
        self->entries[whole->starts[i]] = i < self->pattern->n ? cutoff : -cutoff;
        for (int k = whole->starts[i] + 1; k < whole->starts[i + 1]; k++)
            self->entries[k] = values[self->sources[k]];
    }
    return hz_sparse_factor(self->lu, self->entries) > 0;
}

/* Takes the vector as b, or as g, and replaces it by x. */
static void solve(const hz_least_squares *self, bool as_b, double *vector)
{
    const int n = self->pattern->n;
    hz_fill(2 * n, 0, self->work);
    hz_copy(n, vector, self->work + (as_b ? 0 : n));
    hz_sparse_solve(self->lu, self->work);
    hz_copy(n, self->work + n, vector);
}

void hz_least_squares_solve(const hz_least_squares *self, double *right)
{
    solve(self, true, right);
}

static double image_norm(const hz_least_squares *self, const double *vector)
{
    const hz_pattern *pattern = self->pattern;
    hz_fill(pattern->n, 0, self->work);
    for (int i = 0; i < pattern->n; i++)
        for (int k = pattern->starts[i]; k < pattern->starts[i + 1]; k++)
            self->work[i] += self->values[k] * vector[pattern->columns[k]];
    return hz_norm(pattern->n, self->work);
}

int hz_least_squares_null_space(const hz_least_squares *self, double *basis)
{
    const int n = self->pattern->n;
    uint64_t seed = 1;
    for (long found = 0; found < n; found++) {
        double *vector = &basis[found * n];
        for (int j = 0; j < n; j++)
            vector[j] = hz_random(&seed) - 0.5;
        for (int step = 0; step < INVERSE_STEPS; step++) {
            solve(self, false, vector);
            for (const double *earlier = basis; earlier < vector; earlier += n)
                hz_axpy(n, -hz_dot(n, vector, earlier), earlier, vector);
            hz_scale(n, 1 / hz_norm(n, vector), vector);
        }
        if (!(image_norm(self, vector) <= self->cutoff))
            return (int)found;
    }
    return n;
}
