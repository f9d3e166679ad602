/* Hypercubes, ranks and partial correlations, against their definitions. */
#include "fixtures.h"

#include "numeric/ranks.h"

enum { N = 50 };

START_TEST(each_stratum_has_one_point)
{
    uint64_t stream = 3;
    double points[N];
    int held[N] = {0}, rises = 0;
    hz_stratified_sample(N, &stream, points);
    for (int i = 0; i < N; i++) {
        held[(int)(points[i] * N)]++;
        rises += i > 0 && points[i] > points[i - 1];
    }
    for (int i = 0; i < N; i++)
        ck_assert_int_eq(held[i], 1);
    ck_assert(rises > N / 3 && rises < 2 * N / 3);
}
END_TEST

START_TEST(overlapping_values_share_a_rank)
{
    const hz_interval values[] = {{5, 5}, {1, 1.2}, {-3, -3}, {1.1, 1.3}, {5, 5}, {2, 2}};
    const double wanted[] = {4.5, 1.5, 0, 1.5, 4.5, 3};
    double ranks[COUNT(values)];
    hz_rank(arena(), COUNT(values), values, ranks);
    for (int i = 0; i < COUNT(values); i++)
        WITHIN(ranks[i], wanted[i], 0);
}
END_TEST

static double pearson(const double *x, const double *y)
{
    double sx = 0, sy = 0;
    for (int i = 0; i < N; i++) {
        sx += x[i];
        sy += y[i];
    }
    return (N * hz_dot(N, x, y) - sx * sy) /
           sqrt((N * hz_dot(N, x, x) - sx * sx) * (N * hz_dot(N, y, y) - sy * sy));
}

START_TEST(two_inputs_follow_the_classical_formula)
{
    seed(_i);
    double *x = random_vector(3 * N, 0, 1), *y = x + N, *z = y + N, found[2];
    hz_axpy(N, 0.5, x, y);
    hz_axpy(N, -2, y, z);
    const double xy = pearson(x, y), xz = pearson(x, z), yz = pearson(y, z);
    ck_assert(hz_partial_correlations(arena(), N, 2, x, found));
    WITHIN(found[0], (xz - xy * yz) / sqrt((1 - xy * xy) * (1 - yz * yz)), 1e-12);
    WITHIN(found[1], (yz - xy * xz) / sqrt((1 - xy * xy) * (1 - xz * xz)), 1e-12);
}
END_TEST

/* Student's distribution is elementary for 1, 2 and 4 degrees of freedom, and normal for many. */
START_TEST(p_values_are_those_of_student)
{
    for (int k = -9; k <= 9; k++) {
        const double r = 0.11 * k, size = fabs(r);
        CLOSE(hz_correlation_p_value(r, 1), 2 * acos(size) / HZ_PI, 1e-12);
        CLOSE(hz_correlation_p_value(r, 2), 1 - size, 1e-12);
        CLOSE(hz_correlation_p_value(r, 4), (1 - size) * (1 - size) * (1 + size / 2), 1e-12);
        CLOSE(hz_correlation_p_value(r / 100, 90000), erfc(3 * size / sqrt(2)), 1e-3);
    }
    ck_assert(hz_correlation_p_value(-1, 10) == 0);
}
END_TEST

TEST_GROUP(numeric_ranks)
{
    use_fixtures(group);
    tcase_add_test(group, each_stratum_has_one_point);
    tcase_add_test(group, overlapping_values_share_a_rank);
    tcase_add_loop_test(group, two_inputs_follow_the_classical_formula, 0, 5);
    tcase_add_test(group, p_values_are_those_of_student);
}
