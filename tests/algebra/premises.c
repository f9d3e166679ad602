/* Signs under premises, and by the inequality of the means, against values. */
#include "exact.h"

#include "algebra/means.h"
#include "algebra/premises.h"

static int signs(hz_premises premises, const char *source)
{
    return hz_signs_under(premises, ratio(source, "1"));
}

static hz_premises assuming(hz_premises premises, const char *source)
{
    return hz_assume_sign(premises, ratio(source, "1"), HZ_PLUS);
}

START_TEST(inequalities_have_consequences)
{
    const hz_assumptions given = positive_symbols();
    const hz_premises none = hz_no_premises(&given),
                      chain = assuming(assuming(none, "x - y"), "y - z"),
                      either = assuming(none, "(x - 1)*(y - 1)");
    ck_assert_int_eq(signs(chain, "x^2 - z^2"), HZ_PLUS);
    ck_assert_int_eq(signs(chain, "x - 2*z"), HZ_ALL_SIGNS);
    ck_assert_int_eq(assuming(chain, "z - x").count, 0);
    ck_assert_int_eq(signs(either, "(x*y - 1)*(x - 1)"), HZ_PLUS);
    ck_assert_int_eq(signs(either, "x - 1"), HZ_PLUS | HZ_MINUS);
    ck_assert_int_eq(signs(assuming(none, "1 - x - y"), "1 - x"), HZ_PLUS);
}
END_TEST

START_TEST(equations_are_traded)
{
    const hz_assumptions given = positive_symbols();
    hz_poly equations[] = {poly("p - x*y - x"), poly("x*y - q*y^2"), poly("x + z")};
    const hz_premises rest =
        hz_assume_roots(hz_no_premises(&given), (hz_polys){equations, 2, 0}, hz_first_bits(P));
    ck_assert_int_eq(signs(rest, "p - x"), HZ_PLUS);
    ck_assert_int_eq(signs(rest, "p - q*y*(y + 1)"), HZ_NIL);
    ck_assert_int_eq(hz_assume_roots(rest, (hz_polys){equations + 2, 1, 0}, hz_first_bits(P)).count,
                     0);
}
END_TEST

START_TEST(no_point_of_the_premises_has_a_sign_that_was_ruled_out)
{
    const hz_assumptions given = positive_symbols();
    int narrowed = 0;
    seed(1);
    for (int trial = 0; trial < 300; trial++) {
        hz_poly first = random_poly(2, 1), second = random_poly(3, 1),
                asked = hz_poly_add(ring(), hz_poly_mul(ring(), first, random_poly(1, 1)),
                                    hz_poly_mul(ring(), second, random_poly(1, 1)));
        ring()->allowance = 100000000;
        const hz_premises premises =
            hz_assume_sign(hz_assume_sign(hz_no_premises(&given), hz_whole(ring(), first), HZ_PLUS),
                           hz_whole(ring(), second), HZ_MINUS);
        const int claimed = hz_signs_under(premises, hz_whole(ring(), asked));
        for (int sample = 0; sample < 60; sample++) {
            const long *at = random_point(1, sample % 2 ? 3 : 30);
            if (whole_value(first, at) > 0 && whole_value(second, at) < 0)
                ck_assert_msg(claimed & sign_of(whole_value(asked, at)), "trial %d", trial);
        }
        narrowed += hz_is_single(claimed) && hz_signs_of(&given, asked, NULL).signs == HZ_ALL_SIGNS;
    }
    ck_assert_int_gt(narrowed, 20);
}
END_TEST

/* With x^2 - 4 y z > 0 and y traded for q (x - q z), the fact becomes (x - 2 q z)^2 > 0. */
START_TEST(a_square_says_nothing_of_its_factor)
{
    const hz_assumptions given = positive_symbols();
    hz_poly equation = poly("y - q*(x - q*z)");
    const hz_fact fact = {poly("x^2 - 4*y*z"), HZ_PLUS};
    hz_assumptions with_fact = given;
    HZ_APPEND(&ring()->arena, with_fact.facts, fact);
    const hz_premises rest =
        hz_assume_roots(hz_no_premises(&with_fact), (hz_polys){&equation, 1, 0}, ~UINT64_C(2));
    ck_assert_int_eq(signs(rest, "x - 2*q*z") & ~HZ_NIL, HZ_PLUS | HZ_MINUS);
}
END_TEST

static hz_poly random_factor(const long *at)
{
    hz_poly own = random_poly(2 + (int)random_point(0, 1)[0], 1);
    return hz_poly_sub(ring(), own,
                       hz_poly_integer(ring(), whole_value(own, at) + random_point(-2, 2)[0]));
}

/* Equations and inequalities, with squares and products, in any order: all true at one point. */
START_TEST(premises_that_hold_at_a_point_keep_it)
{
    const hz_assumptions given = positive_symbols();
    seed(2);
    for (int trial = 0; trial < 150; trial++) {
        const long *at = random_point(1, 4);
        hz_poly factors[] = {random_factor(at), random_factor(at), random_factor(at)};
        hz_premises premises = hz_no_premises(&given);
        for (int k = 0; k < 4; k++) {
            const long *pick = random_point(0, 2);
            hz_poly value =
                hz_poly_add(ring(), hz_poly_mul(ring(), factors[pick[0]], factors[pick[1]]),
                            hz_poly_mul(ring(), factors[pick[2]], hz_poly_integer(ring(), k % 2)));
            ring()->allowance = 1000000;
            premises =
                hz_assume_signs(premises, hz_whole(ring(), value), sign_of(whole_value(value, at)));
        }
        for (int k = 0; k < COUNT(factors); k++)
            ck_assert_msg(hz_signs_under(premises, hz_whole(ring(), factors[k])) &
                              sign_of(whole_value(factors[k], at)),
                          "trial %d", trial);
    }
}
END_TEST

START_TEST(means_outweigh_a_term_just_when_they_can)
{
    const hz_assumptions given = positive_symbols();
    const struct {
        const char *source;
        int signs;
    } cases[] = {{"x^6 - x^3*y^3 + y^6", HZ_PLUS},
                 {"4*x^2 - 4*x*y + y^2", HZ_PLUS | HZ_NIL},
                 {"400*x^2 - 401*x*y + 100*y^2", HZ_ALL_SIGNS},
                 {"x*y + y*z + x*z - x^2 - y^2 - z^2", HZ_MINUS | HZ_NIL},
                 {"x^2 + y^2 + z^2 - 2*x*y - 2*x*z", HZ_ALL_SIGNS}};
    for (int k = 0; k < COUNT(cases); k++)
        ck_assert_msg(hz_signs_by_means(ring(), poly(cases[k].source), given.known) ==
                          cases[k].signs,
                      "%s", cases[k].source);
}
END_TEST

TEST_GROUP(algebra_premises)
{
    use_ring(group);
    tcase_add_test(group, inequalities_have_consequences);
    tcase_add_test(group, equations_are_traded);
    tcase_add_test(group, no_point_of_the_premises_has_a_sign_that_was_ruled_out);
    tcase_add_test(group, a_square_says_nothing_of_its_factor);
    tcase_add_test(group, premises_that_hold_at_a_point_keep_it);
    tcase_add_test(group, means_outweigh_a_term_just_when_they_can);
}
