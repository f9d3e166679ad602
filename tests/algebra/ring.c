/* Polynomial arithmetic, against whole-number arithmetic on the values. */
#include "exact.h"

#include "algebra/memo.h"

START_TEST(evaluation_is_a_homomorphism)
{
    hz_ring *r = ring();
    seed(0);
    for (int trial = 0; trial < 100; trial++) {
        hz_poly a = random_poly(4, 2), b = random_poly(4, 2);
        const long *at = random_point(-4, 4), u = whole_value(a, at), v = whole_value(b, at);
        ck_assert_int_eq(whole_value(hz_poly_add(r, a, b), at), u + v);
        ck_assert_int_eq(whole_value(hz_poly_sub(r, a, b), at), u - v);
        ck_assert_int_eq(whole_value(hz_poly_neg(r, a), at), -u);
        ck_assert_int_eq(whole_value(hz_poly_mul(r, a, b), at), u * v);
        ck_assert_int_eq(whole_value(hz_poly_power(r, a, 3), at), u * u * u);
        ck_assert_int_eq(whole_value(hz_poly_quotient(r, hz_poly_mul(r, a, b), b), at), u);
        ck_assert_int_eq(whole_value(hz_poly_generator(r, trial % INPUTS), at), at[trial % INPUTS]);
    }
}
END_TEST

START_TEST(coefficients_and_degrees)
{
    hz_poly a = poly("p*x^2*y + 3*q*x^2*y + x^2 - 5*y");
    expect_poly(hz_poly_coefficient(ring(), a, X, 2), "p*y + 3*q*y + 1");
    expect_poly(hz_poly_coefficient(ring(), a, X, 1), "0");
    expect_poly(hz_poly_cofactor(ring(), a, poly("7*x^2*y*p"), Z), "p + 3*q");
    ck_assert(hz_poly_degree(ring(), a, X) == 2 && hz_poly_degree(ring(), a, Z) == 0);
    ck_assert(hz_poly_degree(ring(), poly("0"), X) == -1 && hz_poly_is_zero(poly("0")));
    ck_assert(hz_poly_is_constant(ring(), hz_poly_integer(ring(), -4)) &&
              !hz_poly_is_constant(ring(), a));
    ck_assert(hz_poly_has_any(ring(), poly("y*p"), Z) && !hz_poly_has_any(ring(), poly("z*p"), Z));
}
END_TEST

/* The remainder by y x - z is y^k a(z/y), with k at most the degree. */
START_TEST(pseudo_remainders)
{
    seed(0);
    for (int trial = 0; trial < 100; trial++) {
        hz_poly a = random_poly(4, 3), remainder = hz_poly_remainder(ring(), a, poly("y*x - z"), X);
        long *at = random_point(2, 4);
        at[Z] = at[X] * at[Y];
        long wanted = whole_value(a, at);
        for (int k = 0; k < hz_poly_degree(ring(), a, X) && wanted != whole_value(remainder, at);
             k++)
            wanted *= at[Y];
        ck_assert_int_lt(hz_poly_degree(ring(), remainder, X), 1);
        ck_assert_int_eq(whole_value(remainder, at), wanted);
    }
}
END_TEST

START_TEST(prescribed_factors)
{
    static const char *const IRREDUCIBLE[] = {"x", "x - y", "x^2 + y^2", "2*x*y - 3",
                                              "x^2 - 2*z^2"};
    seed(0);
    for (int trial = 0; trial < 20; trial++) {
        const long *powers = random_point(0, 2);
        const char *product = "-6";
        int distinct = 0, matches = 0;
        for (int k = 0; k < COUNT(IRREDUCIBLE); k++) {
            product = text("%s*(%s)^%ld", product, IRREDUCIBLE[k], powers[k]);
            distinct += powers[k] > 0;
        }
        const hz_factors factors = hz_poly_factor(ring(), poly(product));
        HZ_EACH (const hz_factor, factor, factors.list)
            for (int k = 0; k < COUNT(IRREDUCIBLE); k++)
                matches += hz_poly_equal(ring(), factor->base, poly(IRREDUCIBLE[k])) &&
                           factor->power == powers[k];
        expect_poly(factors.unit, "-6");
        ck_assert(factors.list.count == distinct && matches == distinct);
        expect_poly(hz_poly_gcd(ring(), poly(product), poly("4*(x - y)*(x + 1)")),
                    powers[1] ? "2*(x - y)" : "2");
    }
}
END_TEST

START_TEST(signs_of_coefficients)
{
    const hz_known_sign known[INPUTS] = {HZ_POSITIVE, HZ_NOT_NEGATIVE, HZ_ANY_SIGN};
    const struct {
        const char *source;
        int signs;
    } cases[] = {{"0", HZ_NIL},
                 {"x + y", HZ_PLUS},
                 {"-x*y", HZ_MINUS | HZ_NIL},
                 {"z^2", HZ_PLUS | HZ_NIL},
                 {"-x - z^2", HZ_MINUS},
                 {"x + z", HZ_ALL_SIGNS},
                 {"x - y", HZ_ALL_SIGNS}};
    for (int k = 0; k < COUNT(cases); k++)
        ck_assert_msg(hz_poly_signs(ring(), poly(cases[k].source), known) == cases[k].signs, "%s",
                      cases[k].source);
}
END_TEST

START_TEST(a_spent_allowance_gives_placeholders)
{
    hz_ring poor;
    hz_ring_init(&poor, arena(), INPUTS, 1000);
    expect_poly(hz_poly_power(&poor, poly("x + 1"), 2), "x^2 + 2*x + 1");
    ck_assert(!hz_ring_exhausted(&poor));
    expect_poly(hz_poly_power(&poor, poly("x + y + z + p + 1"), 40), "1");
    expect_poly(hz_poly_add(&poor, poly("x"), poly("y")), "1");
    ck_assert(hz_ring_exhausted(&poor));
    hz_ring_clear(&poor);
}
END_TEST

START_TEST(a_memo_changes_neither_results_nor_prices)
{
    hz_memo memo = {0};
    hz_poly a = poly("(x + y)^2*(x - 3*z)"), b = poly("(x + y)*(z + 1)");
    long prices[3];
    for (int round = 0; round < COUNT(prices); round++) {
        ring()->memo = round > 0 ? &memo : NULL;
        prices[round] = ring()->allowance;
        hz_poly common = hz_poly_gcd(ring(), a, b), whole = hz_poly_gcd(ring(), a, a);
        const hz_factors factors = hz_poly_factor(ring(), a);
        prices[round] -= ring()->allowance;
        expect_poly(common, "x + y");
        ck_assert(hz_poly_equal(ring(), whole, a) && factors.list.count == 2);
        HZ_EACH (const hz_factor, factor, factors.list)
            expect_poly(factor->base, factor->power == 2 ? "x + y" : "x - 3*z");
    }
    ck_assert(prices[1] == prices[0] && prices[2] == prices[0]);
    ring()->memo = NULL;
    hz_memo_clear(&memo);
}
END_TEST

TEST_GROUP(algebra_ring)
{
    use_ring(group);
    tcase_add_test(group, a_memo_changes_neither_results_nor_prices);
    tcase_add_test(group, evaluation_is_a_homomorphism);
    tcase_add_test(group, coefficients_and_degrees);
    tcase_add_test(group, pseudo_remainders);
    tcase_add_test(group, prescribed_factors);
    tcase_add_test(group, signs_of_coefficients);
    tcase_add_test(group, a_spent_allowance_gives_placeholders);
}
