/* Signs that are claimed for a polynomial, against its values. */
#include "exact.h"

START_TEST(products_of_sets_of_signs)
{
    for (int a = 1; a <= HZ_ALL_SIGNS; a++)
        for (int b = 1; b <= HZ_ALL_SIGNS; b++) {
            int wanted = 0;
            for (long u = -1; u <= 1; u++)
                for (long v = -1; v <= 1; v++)
                    wanted |= a & sign_of(u) && b & sign_of(v) ? sign_of(u * v) : 0;
            ck_assert_int_eq(hz_signs_product(a, b), wanted);
        }
}
END_TEST

START_TEST(signs_that_need_an_argument)
{
    const struct {
        const char *source, *radicand;
        int signs;
    } cases[] = {{"x^2 - 2*x*y + y^2", NULL, HZ_PLUS | HZ_NIL},
                 {"x*y - x^2 - y^2", NULL, HZ_MINUS},
                 {"x^2 - 3*x*y + y^2", NULL, HZ_ALL_SIGNS},
                 {"q - x", "x^2 + y", HZ_PLUS},
                 {"q - x - y", "x^2 + y^2", HZ_MINUS},
                 {"q^2 - x - 1", "x + 1", HZ_NIL},
                 {"q - x", "y", HZ_ALL_SIGNS}};
    const hz_assumptions given = positive_symbols();
    for (int k = 0; k < COUNT(cases); k++)
        ck_assert_msg(hz_signs_of(&given, poly(cases[k].source),
                                  cases[k].radicand ? poly(cases[k].radicand) : NULL)
                              .signs == cases[k].signs,
                      "%s", cases[k].source);
}
END_TEST

START_TEST(a_blocker_once_assumed_settles_the_sign)
{
    hz_assumptions given = positive_symbols();
    const hz_ratio a = ratio("x + 1", "y^2 - x^2");
    const hz_signs open = hz_signs_of_ratio(&given, a, NULL);
    ck_assert_int_eq(open.signs, HZ_ALL_SIGNS);
    expect_poly(open.blocker, "x - y");
    HZ_APPEND(arena(), given.facts, ((hz_fact){open.blocker, HZ_PLUS}));
    ck_assert_int_eq(hz_signs_of_ratio(&given, a, NULL).signs, HZ_MINUS);
    ck_assert_int_eq(hz_signs_of(&given, poly("2*x - y + z"), NULL).signs, HZ_PLUS);
    ck_assert_int_eq(hz_signs_of(&given, poly("x - 2*y"), NULL).signs, HZ_ALL_SIGNS);
}
END_TEST

/* With x > y > 0, z not negative, and q the square root of x^2 + 2 x y + y^2 in half the trials. */
START_TEST(no_value_has_a_sign_that_was_ruled_out)
{
    hz_assumptions given = positive_symbols();
    int narrowed = 0;
    given.known[Z] = HZ_NOT_NEGATIVE;
    HZ_APPEND(arena(), given.facts, ((hz_fact){poly("x - y"), HZ_PLUS}));
    seed(0);
    for (int trial = 0; trial < 400; trial++) {
        hz_poly a = random_poly(2, 2), b = random_poly(1, 1);
        a = hz_poly_add(ring(), a, trial % 2 ? hz_poly_mul(ring(), b, poly("q")) : b);
        const int claimed = hz_signs_of(&given, a, trial % 2 ? poly("(x + y)^2") : NULL).signs;
        int seen = 0;
        for (int sample = 0; sample < 60; sample++) {
            long *at = random_point(1, sample % 2 ? 3 : 30);
            at[X] += at[Y];
            at[Z]--;
            at[Q] = at[X] + at[Y];
            seen |= sign_of(whole_value(a, at));
        }
        ck_assert_msg(!(seen & ~claimed), "trial %d: claims %d, but takes %d", trial, claimed,
                      seen);
        narrowed += claimed != HZ_ALL_SIGNS;
    }
    ck_assert_int_gt(narrowed, 100);
}
END_TEST

START_TEST(roots_and_substitution)
{
    const hz_assumptions given = positive_symbols();
    const hz_ratio values[INPUTS] = {[X] = ratio("1", "y"), [Y] = ratio("x", "2")};
    expect_poly(hz_root_norm(ring(), poly("x"), poly("y"), poly("p")), "x^2 - y^2*p");
    expect_ratio(hz_reduce_root(&given, ratio("q^3 + x*q^2", "p"), poly("p")), "q + x", "1");
    expect_ratio(hz_poly_evaluate(ring(), poly("x^2 + y*z"), values), "2 + x*y^2*z", "2*y^2");
}
END_TEST

TEST_GROUP(algebra_signs)
{
    use_ring(group);
    tcase_add_test(group, products_of_sets_of_signs);
    tcase_add_test(group, signs_that_need_an_argument);
    tcase_add_test(group, a_blocker_once_assumed_settles_the_sign);
    tcase_add_test(group, no_value_has_a_sign_that_was_ruled_out);
    tcase_add_test(group, roots_and_substitution);
}
