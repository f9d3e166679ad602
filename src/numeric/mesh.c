/* On an interval of width h the error of interpolation is about ERROR_CONSTANT (h rho)^5, where
 * rho = |y^(5)|^(1/5) is the monitor. The fourth derivative of the profile is constant on each
 * interval, and y^(5) is its jump at a break over the distance between the two middles. An adapted
 * mesh gives every interval the same integral of rho plus a constant. */
#include "numeric/mesh.h"

#include "base/vector.h"

#include <assert.h>

static_assert(HZ_DEGREE == 4, "the formulas here are written out for five nodes");

/* The largest of |x (x - 1/4) (x - 1/2) (x - 3/4) (x - 1)| / 5! on [0, 1]. */
static const double ERROR_CONSTANT = 3e-5;

/* This share of the monitor's mean is added everywhere. A fifth of the intervals are then spread
 * evenly, so that a long slow passage keeps some. */
static const double EVEN_SHARE = 0.25;

hz_mesh hz_mesh_new(hz_arena *arena, int n, int intervals)
{
    const hz_mesh mesh = {n, intervals, HZ_NEW(arena, double, intervals + 1),
                          HZ_NEW(arena, int, intervals + 1), arena};
    for (int j = 0; mesh.breaks && j <= intervals; j++)
        mesh.breaks[j] = (double)j / intervals;
    return mesh;
}

double hz_mesh_place(const hz_mesh *mesh, int node)
{
    return mesh->breaks[node / HZ_DEGREE] +
           hz_mesh_width(mesh, node / HZ_DEGREE) * (node % HZ_DEGREE) / HZ_DEGREE;
}

void hz_lagrange(double x, double *values, double *slopes)
{
    static const double SCALES[HZ_DEGREE + 1] = {1.0 / 24, -1.0 / 6, 1.0 / 4, -1.0 / 6, 1.0 / 24};
    const double t = HZ_DEGREE * x, early = t * (t - 1), late = (t - 3) * (t - 4);
    values[0] = SCALES[0] * (t - 1) * (t - 2) * late;
    values[1] = SCALES[1] * t * (t - 2) * late;
    values[2] = SCALES[2] * early * late;
    values[3] = SCALES[3] * early * (t - 2) * (t - 4);
    values[4] = SCALES[4] * early * (t - 2) * (t - 3);
    for (int k = 0; slopes && k <= HZ_DEGREE; k++) {
        double value = SCALES[k];
        slopes[k] = 0;
        for (int j = 0; j <= HZ_DEGREE; j++)
            if (j != k) {
                slopes[k] = slopes[k] * (t - j) + value * HZ_DEGREE;
                value *= t - j;
            }
    }
}

void hz_mesh_combine(const hz_mesh *mesh, const double *profile, int interval,
                     const double *weights, double *value)
{
    const long n = mesh->n;
    const double *first = profile + hz_mesh_offset(mesh, interval, 0),
                 *last = profile + hz_mesh_offset(mesh, interval, HZ_DEGREE);
    for (long j = 0; j < n; j++)
        value[j] = weights[0] * first[j] + weights[1] * first[n + j] +
                   weights[2] * first[2 * n + j] + weights[3] * first[3 * n + j] +
                   weights[4] * last[j];
}

void hz_mesh_value(const hz_mesh *mesh, const double *profile, double s, double *value)
{
    double weights[HZ_DEGREE + 1];
    int low = 0, high = mesh->intervals;
    s = hz_fraction(s);
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        *(mesh->breaks[middle] <= s ? &low : &high) = middle;
    }
    hz_lagrange((s - mesh->breaks[low]) / hz_mesh_width(mesh, low), weights, NULL);
    hz_mesh_combine(mesh, profile, low, weights, value);
}

void hz_mesh_resample(const hz_mesh *from, const double *profile, const hz_mesh *to,
                      double *resampled)
{
    assert(from->n == to->n && profile != resampled);
    for (int node = 0; node < hz_mesh_nodes(to); node++)
        hz_mesh_value(from, profile, hz_mesh_place(to, node), &resampled[(long)node * to->n]);
}

static void rotate_array(long count, long shift, double *values, const hz_arena *owner)
{
    HZ_SCRATCH(local, owner);
    const double *old = HZ_COPY(&local, values, count);
    for (long i = 0; old && i < count; i++)
        values[i] = old[(i + shift) % count];
}

void hz_mesh_rotate_profile(const hz_mesh *mesh, int intervals, double *profile)
{
    rotate_array((long)hz_mesh_nodes(mesh) * mesh->n, (long)intervals * HZ_DEGREE * mesh->n,
                 profile, mesh->arena);
}

void hz_mesh_rotate(const hz_mesh *mesh, int intervals)
{
    assert(intervals >= 0 && intervals < mesh->intervals);
    HZ_SCRATCH(local, mesh->arena);
    const int *pins = HZ_COPY(&local, mesh->pins, mesh->intervals);
    const double origin = mesh->breaks[intervals];
    rotate_array(mesh->intervals, intervals, mesh->breaks, mesh->arena);
    for (int j = 0; pins && j < mesh->intervals; j++) {
        mesh->breaks[j] = hz_fraction(mesh->breaks[j] - origin);
        mesh->pins[j] = j > 0 ? pins[(j + intervals) % mesh->intervals] : 0;
    }
}

static void fourth_derivative(const hz_mesh *mesh, const double *profile, int interval,
                              double *value)
{
    static const double DIFFERENCE[HZ_DEGREE + 1] = {1, -4, 6, -4, 1};
    const double density = HZ_DEGREE / hz_mesh_width(mesh, interval);
    hz_mesh_combine(mesh, profile, interval, DIFFERENCE, value);
    hz_scale(mesh->n, density * density * density * density, value);
}

/* The fifth root of the fifth derivative, in each interval. A jump at a kink says nothing of it. */
static void monitor(const hz_mesh *mesh, const double *profile, double *density)
{
    const int count = mesh->intervals;
    HZ_SCRATCH(local, mesh->arena);
    double *before = HZ_NEW(&local, double, mesh->n), *here = HZ_NEW(&local, double, mesh->n);
    if (local.failed)
        return;
    hz_fill(count, 0, density);
    fourth_derivative(mesh, profile, count - 1, before);
    for (int j = 0; j < count; j++) {
        const int previous = (j + count - 1) % count;
        fourth_derivative(mesh, profile, j, here);
        const double root = pow(2 * hz_distance(mesh->n, here, before) /
                                    (hz_mesh_width(mesh, j) + hz_mesh_width(mesh, previous)),
                                0.2);
        if (!mesh->pins[j]) {
            density[j] += (mesh->pins[j + 1] ? 1 : 0.5) * root;
            density[previous] += (mesh->pins[previous] ? 1 : 0.5) * root;
        }
        hz_copy(mesh->n, here, before);
    }
}

double hz_mesh_error(const hz_mesh *mesh, const double *profile, const hz_mesh *adapted)
{
    HZ_SCRATCH(local, mesh->arena);
    double *density = HZ_NEW(&local, double, mesh->intervals), total = 0, worst = 0;
    if (local.failed)
        return NAN;
    monitor(mesh, profile, density);
    for (int j = 0; j < mesh->intervals; j++) {
        total += density[j] * hz_mesh_width(mesh, j);
        worst = fmax(worst, density[j] * hz_mesh_width(mesh, j));
    }
    if (!adapted || !(total > 0))
        return ERROR_CONSTANT * pow(worst, 5);
    const double even = EVEN_SHARE * total, share = (total + even) / adapted->intervals;
    double covered = 0;
    for (int j = 0, next = 1; j < mesh->intervals; j++) {
        const double mass = (density[j] + even) * hz_mesh_width(mesh, j);
        for (; next < adapted->intervals && next * share <= covered + mass; next++)
            adapted->breaks[next] =
                mesh->breaks[j] + (next * share - covered) / (density[j] + even);
        covered += mass;
    }
    return ERROR_CONSTANT * pow(share, 5);
}
