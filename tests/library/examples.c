/* The examples of the manual, on Holling's model. The predator breaks even at x = m/(1 - m),
 * invades at K = x, and cycles beyond K = (1 + m)/(1 - m). The case has K = 3 and m = 0.4. */
#include "harness.h"

#include <math.h>
#include <string.h>

static const char *output_of(const char *call)
{
    ck_assert_msg(shell(TOP_BUILD "/docs/examples/%s", call) == 0, "%s", contents("err"));
    return contents("out");
}

START_TEST(spectra)
{
    const double K = 3, m = 0.4, x = m / (1 - m), trace = x * (K - 1 - 2 * x) / (K * (1 + x)),
                 determinant = m * (1 - x / K) / (1 + x),
                 omega = sqrt(determinant - trace * trace / 4);
    const char *printed = output_of("spectra cases/holling.case");
    ck_assert(strstr(printed, "E0: 1+0i -0.4+0i H1=-0.6 H2=0.24\n"));
    ck_assert(strstr(printed, text("Estar: %.6g%+.6gi %.6g%+.6gi H1=%.6g H2=%.6g\n", trace / 2,
                                   omega, trace / 2, -omega, -trace, -trace * determinant)));
}
END_TEST

START_TEST(parameters)
{
    ck_assert_str_eq(output_of("parameters cases/holling.case K"), "K = 1: Estar\nK = 2: Estar\n");
}
END_TEST

START_TEST(sweep)
{
    ck_assert_str_eq(output_of("sweep cases/holling.case K=0.1:5"),
                     "0.666666667 transcritical forward\n2.33333333 hopf supercritical\n");
}
END_TEST

START_TEST(map)
{
    const char *printed = output_of("map cases/holling.case K=0:8 m=0:1.1");
    for (int row = 0; row < 8; row++)
        for (int column = 0; column < 8; column++) {
            const double K = column + 0.5, m = 1.1 * (row + 0.5) / 8;
            ck_assert_int_eq(printed[(7 - row) * 9 + column], K * (1 - m) > 1 + m ? '0' : '1');
        }
}
END_TEST

START_TEST(claims)
{
    save("a.case", "param r = 1\nx' = x*(r - x)\nequilibrium E: x > 0\n"
                   "claim \"true\" for r > 0: stable(E)\nclaim \"false\" for r > 0: E.x < 2\n");
    ck_assert_str_eq(output_of("claims a.case"), "true: proved\nfalse: refuted\n");
}
END_TEST

TEST_GROUP(examples)
{
    tcase_add_test(group, claims);
    tcase_add_test(group, map);
    tcase_add_test(group, parameters);
    tcase_add_test(group, spectra);
    tcase_add_test(group, sweep);
}
