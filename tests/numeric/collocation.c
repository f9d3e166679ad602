/* The cycle of Hopf's normal form: a circle of radius sqrt(p), with period 2 pi. */
#include "problems.h"

START_TEST(gauss_quadrature_is_exact_to_degree_seven)
{
    for (int power = 0; power < 2 * HZ_DEGREE; power++) {
        double sum = 0;
        for (int g = 0; g < HZ_DEGREE; g++)
            sum += HZ_GAUSS_WEIGHTS[g] * pow(HZ_GAUSS_POINTS[g], power);
        CLOSE(sum, 1.0 / (power + 1), 1e-15);
    }
}
END_TEST

/* The third state, with z' = x - 2 z, is (2 x + y)/5 on the cycle. */
START_TEST(the_circle_and_its_growth_with_p)
{
    const hz_collocation scheme = hz_collocation_new(arena(), hopf_field(3, 0, (double[]){2}), 30);
    const int size = hz_collocation_size(&scheme);
    double *z = circle_on(&scheme.mesh, 0.6, 1, 0.25);
    z[size - 2] += 0.1;
    const double *by_p = converge(hz_collocation_solve, &scheme, z);
    CLOSE(exp(z[size - 2]), 2 * HZ_PI, 1e-11);
    ck_assert(z[size - 1] == 0.25 && by_p[size - 1] == 1);
    WITHIN(atan2(z[1], z[0]), 1, 1e-7);
    for (int at = 0; at < size - 2; at += 3) {
        CLOSE(hypot(z[at], z[at + 1]), 0.5, 1e-7);
        WITHIN(z[at + 2], (2 * z[at] + z[at + 1]) / 5, 1e-7);
        WITHIN(by_p[at], z[at] / (2 * 0.25), 1e-7);
    }
}
END_TEST

/* Of order 8 in the period, and of order 5 between the breaks. */
START_TEST(orders_of_convergence)
{
    double periods[2], profiles[2] = {0};
    for (int k = 0; k < 2; k++) {
        const hz_collocation scheme = hz_collocation_new(arena(), hopf_field(2, 0, NULL), 10 << k);
        const int size = hz_collocation_size(&scheme);
        const double *exact = circle_on(&scheme.mesh, 1, 0, 1);
        double *z = HZ_COPY(arena(), exact, size);
        converge(hz_collocation_solve, &scheme, z);
        periods[k] = fabs(z[size - 2] - exact[size - 2]);
        for (int i = 0; i < size - 2; i++)
            profiles[k] = fmax(profiles[k], fabs(z[i] - exact[i]));
    }
    WITHIN(log2(periods[0] / periods[1]), 8, 0.2);
    WITHIN(log2(profiles[0] / profiles[1]), 5, 0.2);
}
END_TEST

/* A displacement turns with the cycle, and its radial part decays at the rate 2 p. */
START_TEST(transfer_along_an_arc)
{
    const hz_collocation scheme = hz_collocation_new(arena(), hopf_field(2, 0, NULL), 40);
    const double from = 2 * HZ_PI * 3.25 / 40, to = 2 * HZ_PI * 3.75 / 40,
                 decay = exp(-2 * (to - from));
    const double polar[] = {cos(from), sin(from), -sin(from), cos(from)},
                 back[] = {decay * cos(to), -sin(to), decay * sin(to), cos(to)};
    double matrix[4];
    hz_collocation_transfer(&scheme, circle_on(&scheme.mesh, 1, 0, 1), 3, 0.25, 0.75, matrix);
    WITHIN(hz_distance(4, matrix, matrix_product(2, back, polar)), 0, 1e-8);
}
END_TEST

TEST_GROUP(numeric_collocation)
{
    use_fixtures(group);
    tcase_add_test(group, gauss_quadrature_is_exact_to_degree_seven);
    tcase_add_test(group, the_circle_and_its_growth_with_p);
    tcase_add_test(group, orders_of_convergence);
    tcase_add_test(group, transfer_along_an_arc);
}
