/* Real roots of polynomials that are built from their roots, with exact coefficients. */
#include "fixtures.h"

#include "numeric/polynomial.h"

enum { MOST = 12 };

/* With `pair`, times x^2 + x + 1. */
static int roots_of_product(int count, const double *roots, bool pair, hz_interval *found)
{
    const int degree = count + 2 * pair;
    double c[MOST + 1] = {1, pair, pair};
    hz_interval exact[MOST + 1];
    for (int k = 0; k < count; k++)
        for (int i = degree; i >= 0; i--)
            c[i] = (i ? c[i - 1] : 0) - roots[k] * c[i];
    for (int i = 0; i <= degree; i++)
        exact[i] = hz_point(c[i]);
    return hz_real_roots(arena(), degree, exact, found);
}

static void expect_roots(int count, const double *roots, bool pair, double tolerance)
{
    hz_interval found[MOST];
    ck_assert_int_eq(roots_of_product(count, roots, pair, found), count);
    for (int k = 0; k < count; k++)
        ck_assert_msg(hz_contains(found[k], roots[k]) &&
                          hz_width(found[k]) <= tolerance * fabs(roots[k]),
                      "[%.17g, %.17g] for %g", found[k].lo, found[k].hi, roots[k]);
}

START_TEST(prescribed_roots)
{
    seed(0);
    for (int trial = 0; trial < 300; trial++) {
        const int count = trial % 6;
        double roots[MOST], last = -random_integer(1, 12);
        for (int k = 0; k < count; k++)
            roots[k] = last += random_integer(2, 16) / 4.0;
        expect_roots(count, roots, count == 0 || uniform(0, 1) < 0.5, 1e-8);
    }
}
END_TEST

START_TEST(wilkinson)
{
    expect_roots(10, (double[]){1, 2, 3, 4, 5, 6, 7, 8, 9, 10}, false, 1e-5);
}
END_TEST

/* The schoolbook formula loses the small one. */
START_TEST(roots_of_unlike_size)
{
    expect_roots(2, (double[]){0x1p-25, 0x1p25}, false, 1e-13);
    expect_roots(3, (double[]){-0x1p20, 0x1p-20, 1}, false, 1e-13);
}
END_TEST

/* The roots of x^3 - c for c from 8 to 8 + spread. Only a narrow family gets a tight enclosure. */
START_TEST(a_family_has_all_its_roots_enclosed)
{
    for (int digits = 0; digits < 12; digits++) {
        const double spread = pow(10, -digits);
        const hz_interval c[] = {{-8 - spread, -8}, {0, 0}, {0, 0}, {1, 1}};
        hz_interval found[3];
        ck_assert_int_eq(hz_real_roots(arena(), 3, c, found), 1);
        ck_assert(hz_contains(found[0], 2) && hz_contains(found[0], cbrt(8 + spread)));
        ck_assert(digits < 3 || hz_width(found[0]) < spread);
    }
}
END_TEST

START_TEST(an_open_count_is_admitted)
{
    hz_interval found[2];
    ck_assert_int_eq(
        hz_real_roots(arena(), 2, (hz_interval[]){{0.99, 1.01}, {-2, -2}, {1, 1}}, found), -1);
    ck_assert_int_eq(
        hz_real_roots(arena(), 2, (hz_interval[]){{1, 1}, {1, 1}, {-0.01, 0.01}}, found), -1);
}
END_TEST

TEST_GROUP(numeric_polynomial)
{
    use_fixtures(group);
    tcase_add_test(group, prescribed_roots);
    tcase_add_test(group, wilkinson);
    tcase_add_test(group, roots_of_unlike_size);
    tcase_add_test(group, a_family_has_all_its_roots_enclosed);
    tcase_add_test(group, an_open_count_is_admitted);
}
