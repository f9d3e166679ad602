/* What the solvers share. */
#include "numeric/solver.h"

#include "base/vector.h"

/* A tangent that shrinks by this factor at once has collapsed, as at a superstable point. */
static const double COLLAPSED = 1e-100;

void hz_scaled_snapshot(const hz_solver *self, int tangent, const double *sizes, double *values)
{
    self->snapshot(self, tangent, values);
    for (int at = 0; at < self->length; at++)
        values[at] = sizes[at % self->motion->n] > 0 ? values[at] / sizes[at % self->motion->n] : 0;
}

void hz_orthonormalise(hz_solver *self, const double *sizes, double *frame, double *growths)
{
    for (int k = 0; k < self->tangents; k++) {
        double *own = frame + (long)k * self->length;
        hz_scaled_snapshot(self, k, sizes, own);
        for (int j = 0; j < k; j++) {
            const double *other = frame + (long)j * self->length,
                         share = hz_dot(self->length, own, other);
            hz_axpy(self->length, -share, other, own);
            self->combine(self, k, 1, j, -share);
        }
        const double length = fmax(hz_norm(self->length, own), COLLAPSED);
        hz_scale(self->length, 1 / length, own);
        self->combine(self, k, 1 / length, k, 0);
        growths[k] += log(length);
    }
}
