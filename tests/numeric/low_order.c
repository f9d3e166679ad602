/* The closed forms of orders 2 and 3, against their defining equations. */
#include "fixtures.h"

#include "numeric/low_order.h"

START_TEST(vectors_satisfy_their_equations)
{
    seed(0);
    for (int trial = 0; trial < 200; trial++) {
        const int n = 2 + trial % 2;
        const double *a = random_vector(n * n, -1, 1);
        hz_complex values[HZ_LOW_ORDER], p[HZ_LOW_ORDER], q[HZ_LOW_ORDER], trace = 0;
        ck_assert(hz_low_order_values(n, a, values));
        for (int k = 0; k < n; k++) {
            hz_complex overlap = 0;
            hz_low_order_vectors(n, a, values[k], p, q);
            for (int i = 0; i < n; i++) {
                hz_complex left = -values[k] * p[i], right = -values[k] * q[i];
                for (int j = 0; j < n; j++) {
                    left += p[j] * a[j * n + i];
                    right += a[i * n + j] * q[j];
                }
                WITHIN(cabs(left) + cabs(right), 0, 1e-13);
                overlap += p[i] * q[i];
            }
            ck_assert(cabs(overlap) > 1e-6);
            trace += values[k] - a[k * n + k];
        }
        WITHIN(cabs(trace), 0, 1e-13);
    }
}
END_TEST

/* The companion matrix of (x - r)(x^2 + 2 x + 5), whose pair is -1 +- 2 i. */
START_TEST(a_root_far_from_the_others)
{
    for (int decade = -12; decade <= 12; decade += 4) {
        const double r = pow(10, decade);
        hz_complex values[HZ_LOW_ORDER];
        ck_assert(
            hz_low_order_values(3, (double[]){r - 2, 2 * r - 5, 5 * r, 1, 0, 0, 0, 1, 0}, values));
        WITHIN(cabs(values[0] - (-1 + 2 * I)), 0, 1e-14);
        CLOSE(creal(values[2]), r, 1e-14);
    }
}
END_TEST

START_TEST(extreme_entries_are_refused)
{
    hz_complex values[HZ_LOW_ORDER];
    ck_assert(!hz_low_order_values(2, (double[]){1, 1e-200, 1e200, 1}, values));
    ck_assert(!hz_low_order_values(2, (double[]){1, NAN, 0, 1}, values));
}
END_TEST

TEST_GROUP(numeric_low_order)
{
    use_fixtures(group);
    tcase_add_test(group, vectors_satisfy_their_equations);
    tcase_add_test(group, a_root_far_from_the_others);
    tcase_add_test(group, extreme_entries_are_refused);
}
