/* The sparse Jacobian for Newton's steps, and Krawczyk's image without the dense inverse. */
#include "numeric/sparse_newton.h"

#include "base/vector.h"

hz_sparse_newton *hz_sparse_newton_new(hz_arena *arena, const hz_sparse_slopes *slopes)
{
    const hz_sparse_newton self = {.slopes = slopes,
                                   .arena = arena,
                                   .lu = hz_sparse_lu_new(arena, &slopes->plan),
                                   .values = HZ_NEW(arena, double, slopes->entries.outputs),
                                   .enclosed = HZ_NEW(arena, hz_interval, slopes->entries.outputs)};
    return HZ_COPY(arena, &self, 1);
}

void hz_sparse_newton_linearise(const hz_sparse_newton *self, const double *point,
                                const double *units)
{
    hz_run(&self->slopes->entries, point, self->values);
    for (int k = 0; k < self->slopes->entries.outputs; k++)
        self->values[k] *= units[self->slopes->plan.pattern.columns[k]];
}

const hz_least_squares *hz_sparse_newton_regularise(hz_sparse_newton *self, double cutoff,
                                                    double *rows)
{
    const hz_pattern *pattern = &self->slopes->plan.pattern;
    for (int i = 0; i < pattern->n; i++) {
        double *row = &self->values[pattern->starts[i]];
        const int length = pattern->starts[i + 1] - pattern->starts[i];
        rows[i] = hz_row_scale(hz_largest(length, row));
        hz_scale(length, rows[i], row);
    }
    if (!self->singular)
        self->singular = hz_least_squares_new(self->arena, pattern);
    return self->singular && hz_least_squares_factor(self->singular, self->values, cutoff)
               ? self->singular
               : NULL;
}

bool hz_sparse_newton_enclose(const hz_sparse_newton *self, const hz_interval *box)
{
    hz_run_intervals(&self->slopes->entries, box, self->enclosed);
    for (int k = 0; k < self->slopes->entries.outputs; k++)
        self->values[k] = hz_middle(self->enclosed[k]);
    return hz_sparse_factor(self->lu, self->values) > 0;
}

/* The distance from the middle to either end, and the rounding of a sum of m products. */
static double uncertainty(int m, hz_interval x)
{
    return 0.5 * hz_width(x) + (m + 3) * DBL_EPSILON * hz_magnitude(x);
}

/* Y is never stored: each row y comes from one solve, and is used at once. Whatever y is,
 *
 *     |(e_i - y J) d| <= |e_i - y mid J| radii + |y| slack,    slack = uncertainty(J) radii.
 *
 * So the proof is as sharp as with dense matrices, at m times the cost of a solve. */
double hz_krawczyk_offsets(const hz_newton *newton, const hz_interval *residual,
                           const double *radii, hz_interval *offsets)
{
    const hz_sparse_newton *self = newton->sparse;
    const hz_pattern *pattern = &self->slopes->plan.pattern;
    const int m = pattern->n;
    HZ_SCRATCH(local, newton->arena);
    double *y = HZ_NEW(&local, double, m), *product = HZ_NEW(&local, double, m),
           *slack = HZ_NEW(&local, double, m), factor = 0;
    if (local.failed)
        return INFINITY;
    for (int k = 0; k < m; k++)
        for (int e = pattern->starts[k]; e < pattern->starts[k + 1]; e++)
            slack[k] += uncertainty(m, self->enclosed[e]) * radii[pattern->columns[e]];
    if (!isfinite(hz_largest(m, slack)))
        return INFINITY;
    for (int i = 0; i < m; i++) {
        double center = 0, blur = 0, reach = 0;
        y[i] = 1;
        hz_sparse_solve_transposed(self->lu, y);
        for (int k = 0; k < m; k++) {
            if (y[k] == 0)
                continue;
            center -= y[k] * hz_middle(residual[k]);
            blur += fabs(y[k]) * uncertainty(m, residual[k]);
            reach += fabs(y[k]) * slack[k];
            for (int e = pattern->starts[k]; e < pattern->starts[k + 1]; e++)
                product[pattern->columns[e]] += y[k] * self->values[e];
        }
        product[i] -= 1;
        for (int j = 0; j < m; j++) {
            reach += fabs(product[j]) * radii[j];
            product[j] = y[j] = 0;
        }
        offsets[i] = hz_around(center, (blur + reach) * (1 + (3 * m + 4) * DBL_EPSILON));
        factor = fmax(factor, hz_is_empty(offsets[i]) ? INFINITY : reach / radii[i]);
    }
    return factor;
}
