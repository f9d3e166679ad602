/* Periodic piecewise quartics, against the functions that they interpolate. */
#include "fixtures.h"

#include "numeric/mesh.h"

static double wave(double s)
{
    return sin(2 * HZ_PI * s);
}

static double spike(double s)
{
    return exp(-100 * pow(cos(HZ_PI * s), 2));
}

static double *sampled(const hz_mesh *mesh, double (*function)(double))
{
    double *profile = NEW(double, hz_mesh_nodes(mesh));
    for (int node = 0; node < hz_mesh_nodes(mesh); node++)
        profile[node] = function(hz_mesh_place(mesh, node));
    return profile;
}

static double true_error(const hz_mesh *mesh, const double *profile, double (*function)(double),
                         double shift)
{
    double worst = 0, value = 0;
    for (int k = -1000; k < 2000; k++) {
        hz_mesh_value(mesh, profile, k / 997.0, &value);
        worst = fmax(worst, fabs(value - function(k / 997.0 + shift)));
    }
    return worst;
}

START_TEST(lagrange_polynomials_reproduce_quartics)
{
    seed(0);
    for (int trial = 0; trial < 25; trial++) {
        const int power = trial % (HZ_DEGREE + 1);
        double x = uniform(0, 1), values[HZ_DEGREE + 1], slopes[HZ_DEGREE + 1],
               nodes[HZ_DEGREE + 1];
        hz_lagrange(x, values, slopes);
        for (int k = 0; k <= HZ_DEGREE; k++)
            nodes[k] = pow((double)k / HZ_DEGREE, power);
        WITHIN(hz_dot(HZ_DEGREE + 1, values, nodes), pow(x, power), 1e-14);
        WITHIN(hz_dot(HZ_DEGREE + 1, slopes, nodes), power * pow(x, power - 1), 1e-13);
    }
}
END_TEST

START_TEST(the_error_is_of_fifth_order_and_as_estimated)
{
    double errors[2];
    for (int k = 0; k < 2; k++) {
        const hz_mesh mesh = hz_mesh_new(arena(), 1, 20 << k);
        errors[k] = true_error(&mesh, sampled(&mesh, wave), wave, 0);
        CLOSE(hz_mesh_error(&mesh, sampled(&mesh, wave), NULL), errors[k], 0.1);
    }
    WITHIN(log2(errors[0] / errors[1]), 5, 0.1);
}
END_TEST

START_TEST(adaptation_resolves_a_spike)
{
    const hz_mesh even = hz_mesh_new(arena(), 1, 40), adapted = hz_mesh_new(arena(), 1, 40);
    const double *profile = sampled(&even, spike),
                 estimate = hz_mesh_error(&even, profile, &adapted),
                 error = true_error(&adapted, sampled(&adapted, spike), spike, 0);
    for (int j = 0; j < adapted.intervals; j++)
        ck_assert(hz_mesh_width(&adapted, j) > 0);
    ck_assert(error < true_error(&even, profile, spike, 0) / 30);
    const hz_mesh doubled = hz_mesh_new(arena(), 1, 80);
    CLOSE(hz_mesh_error(&even, profile, &doubled), estimate / 32, 1e-12);
}
END_TEST

START_TEST(resampling_and_rotation_keep_the_function)
{
    const hz_mesh fine = hz_mesh_new(arena(), 1, 100), uneven = hz_mesh_new(arena(), 1, 50);
    double *profile = NEW(double, hz_mesh_nodes(&uneven));
    seed(0);
    for (int j = 1; j < uneven.intervals; j++)
        uneven.breaks[j] += uniform(-0.005, 0.005);
    const double origin = uneven.breaks[7];
    uneven.pins[10] = 1;
    hz_mesh_resample(&fine, sampled(&fine, wave), &uneven, profile);
    hz_mesh_rotate_profile(&uneven, 7, profile);
    hz_mesh_rotate(&uneven, 7);
    WITHIN(true_error(&uneven, profile, wave, origin), 0, 1e-8);
    ck_assert(uneven.pins[3] == 1 && uneven.pins[10] == 0);
}
END_TEST

TEST_GROUP(numeric_mesh)
{
    use_fixtures(group);
    tcase_add_test(group, lagrange_polynomials_reproduce_quartics);
    tcase_add_test(group, the_error_is_of_fifth_order_and_as_estimated);
    tcase_add_test(group, adaptation_resolves_a_spike);
    tcase_add_test(group, resampling_and_rotation_keep_the_function);
}
