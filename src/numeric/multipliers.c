/* The monodromy matrix is a product of transfers T_k, each of which carries the direction of the
 * flow to the next. With H_k the reflection that takes the axis `lead`, here the first, to that
 * direction,
 *
 *     H_(k+1) T_k H_k = [ a_k  x   ]
 *                       [ 0    S_k ]
 *
 * up to the error of the scheme. The multipliers across the flow are the eigenvalues mu of the
 * product of the S_k. With `along` the logarithm of the one along it, the audit is
 *
 *     along = 0,     along + sum of ln |mu| = integral of div f + sum of ln det(saltations). */
#include "numeric/multipliers.h"

#include "base/vector.h"
#include "numeric/floquet.h"
#include "numeric/linear.h"

#include <assert.h>

/* An interval is cut until a part lasts at most so many time constants of the fastest mode, over
 * which the scheme's Pade approximant gives exp to about 2e-6. The cuts are limited for cost. */
static const double LONGEST_SUBSTEP = 1.5;
enum { MAX_SUBSTEPS = 200 };

/* How far from 1 a multiplier must be before its side counts. */
static const double MULTIPLIER_NOISE = 2e-6;

/* At a pin, f is taken this share of an interval away, to be on the right side. */
static const double INSET = 1e-7;

/* A logarithm this far from zero may take up the error of a stiff mode. */
static const double EXTREME = 10;

/* A step expands if the trace of its transfer exceeds that of the identity by this much. */
static const double EXPANDING = 0.5;

/* The way once round the cycle, so far. */
typedef struct {
    const hz_collocation *scheme;
    const double *z;
    hz_arena *arena;
    hz_doubles factors; /* across the flow */
    double along;       /* the logarithm of the multiplier along it */
    double *direction;  /* the image of f at the last break */
    double *transfer, *inner;
    int lead; /* a state that is not transverse, so that no reflection touches those */
} circuit;

/* The Householder vector whose reflection takes the axis `lead` to `direction`. The reflection's
 * other columns span the directions across the orbit. */
static void reflector(int n, int lead, const double *direction, double *v)
{
    hz_copy(n, direction, v);
    hz_scale(n, 1 / hz_norm(n, v), v);
    v[lead] += copysign(1, v[lead]);
    hz_scale(n, sqrt(2) / hz_norm(n, v), v);
}

/* Appends the transfer as seen between two such planes. */
static void append_across(hz_arena *scratch, int n, int lead, const double *transfer,
                          const double *from, const double *to, hz_doubles *factors)
{
    HZ_SCRATCH(local, scratch);
    double *image = HZ_NEW(&local, double, n), *rows = HZ_NEW(&local, double, n);
    if (local.failed)
        return;
    hz_multiply(n, n, transfer, from, image);
    for (long j = 0; j < n; j++) {
        rows[j] = 0;
        for (long i = 0; i < n; i++)
            rows[j] += to[i] * (transfer[i * n + j] - image[i] * from[j]);
    }
    for (long i = 0; i < n; i++)
        for (long j = 0; j < n; j++)
            if (i != lead && j != lead)
                HZ_APPEND(scratch, *factors,
                          transfer[i * n + j] - image[i] * from[j] - to[i] * rows[j]);
}

/* Gauss collocation does not damp a mode that is stiff on the mesh, so such an interval is cut. */
static int substeps(const hz_collocation *scheme, const double *z, int interval,
                    const double *jacobian)
{
    const double rate = hz_fastest_rate(scheme->mesh.n, jacobian);
    return (int)hz_clamp(ceil(rate * hz_mesh_width(&scheme->mesh, interval) *
                              hz_collocation_period(scheme, z) / LONGEST_SUBSTEP),
                         1, MAX_SUBSTEPS);
}

static void field_within(const hz_collocation *scheme, const double *z, int interval, double x,
                         double *f)
{
    hz_collocation_field(scheme, z, interval, x, f);
    for (int j = 0; j < scheme->mesh.n; j++)
        f[j] = scheme->field->transverse[j] ? 0 : f[j];
}

static void field_beside(const hz_collocation *scheme, const double *z, int interval, bool end,
                         double *f)
{
    const double inset = scheme->mesh.pins[interval + end] ? INSET : 0;
    field_within(scheme, z, interval, end ? 1 - inset : inset, f);
}

/* The flow's own direction is divided out at each step, so the trivial multiplier never has to be
 * told from one near it. At a break that direction is put right again, by `f`. */
static void apply_transfer(circuit *way, const double *f)
{
    const int n = way->scheme->mesh.n;
    HZ_SCRATCH(local, way->arena);
    double *carried = HZ_NEW(&local, double, n), *from = HZ_NEW(&local, double, n),
           *to = HZ_NEW(&local, double, n);
    if (local.failed)
        return;
    hz_multiply(n, n, way->transfer, way->direction, carried);
    reflector(n, way->lead, way->direction, from);
    hz_copy(n, f ? f : carried, way->direction);
    reflector(n, way->lead, way->direction, to);
    append_across(way->arena, n, way->lead, way->transfer, from, to, &way->factors);
    way->along += f ? log(fabs(hz_dot(n, carried, f) / hz_dot(n, f, f))) : 0;
}

/* I + (f+ - f-) grad h^T / (grad h . f-), at the pin where an interval begins. Returns the
 * logarithm of its determinant. */
static double saltation(const hz_collocation *scheme, const double *z, int interval, double *matrix)
{
    assert(interval > 0 && scheme->mesh.pins[interval] > 0);
    const long n = scheme->mesh.n;
    HZ_SCRATCH(local, scheme->mesh.arena);
    double *before = HZ_NEW(&local, double, n *(n + 2)),
           *after = HZ_NEW(&local, double, n *(n + 2)),
           *surfaces = HZ_NEW(&local, double, scheme->field->surfaces *(n + 2));
    if (local.failed)
        return NAN;
    field_beside(scheme, z, interval - 1, true, before);
    field_beside(scheme, z, interval, false, after);
    scheme->field->locate(scheme->field, z + hz_mesh_offset(&scheme->mesh, interval, 0),
                          z[hz_collocation_size(scheme) - 1], surfaces);
    const double *normal = &surfaces[(scheme->mesh.pins[interval] - 1) * (n + 2) + 1],
                 speed = hz_dot(scheme->mesh.n, normal, before);
    for (long at = 0; at < n * n; at++)
        matrix[at] = (at / n == at % n) + (after[at / n] - before[at / n]) * normal[at % n] / speed;
    return log(hz_dot(scheme->mesh.n, normal, after) / speed);
}

static double divergence_integral(const circuit *way, double *f)
{
    const hz_mesh *mesh = &way->scheme->mesh;
    const double period = hz_collocation_period(way->scheme, way->z);
    double sum = 0;
    for (int interval = 0; interval < mesh->intervals; interval++) {
        sum += mesh->pins[interval] ? saltation(way->scheme, way->z, interval, way->transfer) : 0;
        for (int g = 0; g < HZ_DEGREE; g++) {
            hz_collocation_field(way->scheme, way->z, interval, HZ_GAUSS_POINTS[g], f);
            for (long i = 0; i < mesh->n; i++)
                sum += period * hz_mesh_width(mesh, interval) * HZ_GAUSS_WEIGHTS[g] *
                       f[mesh->n + i * (mesh->n + 1)];
        }
    }
    return sum;
}

/* The direction of the flow inside an interval is best carried along, since a stiff mode magnifies
 * the error of f there. But a mode that grows would soon swamp it, and then f is taken after all.
 */
static const double *inner_direction(const circuit *way, int interval, double x, double *f)
{
    const long n = way->scheme->mesh.n;
    double expansion = 0;
    for (long i = 0; i < n; i++)
        expansion += way->scheme->field->transverse[i] ? 0 : way->transfer[i * n + i] - 1;
    if (!(expansion > EXPANDING))
        return NULL;
    field_within(way->scheme, way->z, interval, x, f);
    return f;
}

static void go_round(circuit *way, double *f)
{
    const hz_collocation *scheme = way->scheme;
    const int n = scheme->mesh.n;
    field_beside(scheme, way->z, 0, false, f);
    hz_copy(n, f, way->direction);
    for (int interval = 0; interval < scheme->mesh.intervals; interval++) {
        if (scheme->mesh.pins[interval]) {
            field_beside(scheme, way->z, interval, false, f);
            saltation(scheme, way->z, interval, way->transfer);
            apply_transfer(way, f);
        }
        const int before = substeps(scheme, way->z, interval, f + n);
        field_beside(scheme, way->z, interval, true, f);
        const int count = hz_max(before, substeps(scheme, way->z, interval, f + n));
        for (int k = 0; k < count; k++) {
            hz_collocation_transfer(scheme, way->z, interval, (double)k / count, (k + 1.0) / count,
                                    way->transfer);
            apply_transfer(way, k + 1 < count
                                    ? inner_direction(way, interval, (k + 1.0) / count, way->inner)
                                    : f);
        }
        *scheme->work += count;
    }
}

/* The two identities fail together if the direction of the flow is lost, which spoils any
 * multiplier; Liouville's fails alone if a stiff mode is damped too little, which spoils only that.
 */
static void audit(int count, double along, double divergence, hz_eigenvalue *logarithms)
{
    double excess = along - divergence;
    for (int k = 0; k < count; k++)
        excess += logarithms[k].re;
    hz_eigenvalue *least = &logarithms[count - 1];
    const bool stiff = least->re < -EXTREME || logarithms[0].re > EXTREME;
    if (least->re < -EXTREME && least->im == 0 && excess > 0)
        least->re -= excess;
    for (int k = 0; k < count; k++)
        logarithms[k].error = MULTIPLIER_NOISE + fabs(along) + (stiff ? 0 : fabs(excess));
}

/* In the plane, Liouville's formula is the answer. */
void hz_cycle_multipliers(const hz_collocation *scheme, const double *z, hz_eigenvalue *logarithms)
{
    const int n = scheme->mesh.n;
    HZ_SCRATCH(local, scheme->mesh.arena);
    double *f = HZ_NEW(&local, double, (long)n *(n + 2));
    circuit way = {scheme,
                   z,
                   &local,
                   .direction = HZ_NEW(&local, double, n),
                   .transfer = HZ_NEW(&local, double, (long)n *n),
                   .inner = HZ_NEW(&local, double, (long)n *(n + 2))};
    if (local.failed || n < 2)
        return;
    const double divergence = divergence_integral(&way, f);
    *logarithms = (hz_eigenvalue){divergence, 0, MULTIPLIER_NOISE};
    if (n == 2)
        return;
    while (way.lead + 1 < n && scheme->field->transverse[way.lead])
        way.lead++;
    go_round(&way, f);
    hz_product_spectrum(&local, n - 1, way.factors.count / ((n - 1) * (n - 1)), way.factors.items,
                        logarithms);
    audit(n - 1, way.along, divergence, logarithms);
}
