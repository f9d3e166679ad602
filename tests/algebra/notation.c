/* A written formula, read back as a case would read it, has the value of its rational function. */
#include "exact.h"

#include "algebra/notation.h"

START_TEST(formulas_read_back)
{
    const hz_assumptions given = positive_symbols();
    seed(0);
    for (int trial = 0; trial < 100; trial++) {
        hz_poly a = random_poly(2, 1), b = random_poly(3, 1), bottom = random_poly(2, 2);
        hz_poly top =
            hz_poly_mul(ring(), hz_poly_power(ring(), a, trial % 3),
                        trial % 2 ? hz_poly_add(ring(), b, hz_poly_mul(ring(), a, poly("q"))) : b);
        const long at[INPUTS] = {[X] = 11, [Y] = 13, [Z] = 17, [P] = 14, [Q] = 5};
        const char *written =
            hz_ratio_text(arena(), &given, hz_ratio_of(ring(), top, bottom), poly("x + p"), false);
        CLOSE(value_at(formula(written), (double[]){11, 13, 17, 0, 14, NAN}),
              (double)whole_value(top, at) / (double)whole_value(bottom, at), 1e-13);
    }
}
END_TEST

START_TEST(formulas_are_factored_and_cost_no_work)
{
    const hz_assumptions given = positive_symbols();
    const long allowance = ring()->allowance;
    ck_assert_str_eq(hz_ratio_text(arena(), &given, ratio("p*y - p*x", "2*z^2"), NULL, false),
                     "p*(y - x)/(2*z^2)");
    ck_assert_str_eq(hz_ratio_text(arena(), &given, ratio("0", "1"), NULL, false), "0");
    ck_assert_int_eq(ring()->allowance, allowance);
}
END_TEST

/* A polynomial of degree d in three symbols has (d + 1) (d + 2) (d + 3)/6 terms. */
START_TEST(long_formulas_are_not_written)
{
    const hz_assumptions given = positive_symbols();
    ck_assert_str_eq(
        hz_ratio_text(arena(), &given, ratio("(1 + x + y + z)^3 + x", "1"), NULL, true),
        "[20 positive terms]");
    ck_assert_ptr_null(hz_ratio_tree(arena(), &given, ratio("(1 + x + y - z)^12 + x", "1"), NULL));
}
END_TEST

TEST_GROUP(algebra_notation)
{
    use_ring(group);
    tcase_add_test(group, formulas_read_back);
    tcase_add_test(group, formulas_are_factored_and_cost_no_work);
    tcase_add_test(group, long_formulas_are_not_written);
}
