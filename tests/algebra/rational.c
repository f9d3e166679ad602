/* Rational functions, against fractions of whole numbers and closed forms. */
#include "exact.h"

static hz_exprs variables(void)
{
    hz_exprs list = {0};
    for (int i = 0; i < INPUTS; i++)
        HZ_APPEND(arena(), list, hz_variable(graph(), i));
    return list;
}

static hz_ratio random_ratio(void)
{
    hz_poly top = random_poly(3, 1);
    return hz_ratio_of(ring(), top, random_poly(2, 1));
}

static void expect_fraction(hz_ratio got, const long *at, long top, long bottom)
{
    ck_assert_int_eq(whole_value(got.top, at) * bottom, whole_value(got.bottom, at) * top);
    ck_assert(!hz_poly_is_zero(got.bottom));
    expect_poly(hz_poly_gcd(ring(), got.top, got.bottom), "1");
}

START_TEST(field_operations_in_lowest_terms)
{
    seed(0);
    for (int trial = 0; trial < 100; trial++) {
        const hz_ratio u = random_ratio(), v = random_ratio();
        const long *at = random_point(-4, 4), a = whole_value(u.top, at),
                   b = whole_value(u.bottom, at), c = whole_value(v.top, at),
                   d = whole_value(v.bottom, at);
        expect_fraction(hz_ratio_operate(ring(), HZ_OP_ADD, u, v), at, a * d + b * c, b * d);
        expect_fraction(hz_ratio_operate(ring(), HZ_OP_SUB, u, v), at, a * d - b * c, b * d);
        expect_fraction(hz_ratio_operate(ring(), HZ_OP_MUL, u, v), at, a * c, b * d);
        expect_fraction(hz_ratio_operate(ring(), HZ_OP_DIV, u, v), at, a * d, b * c);
        expect_fraction(hz_ratio_operate(ring(), HZ_OP_NEG, u, u), at, -a, b);
        expect_fraction(hz_ratio_power(ring(), u, -2), at, b * b, a * a);
    }
}
END_TEST

START_TEST(decimals_are_exact)
{
    expect_ratio(hz_ratio_decimal(ring(), "0.1"), "1", "10");
    expect_ratio(hz_ratio_decimal(ring(), "-12.50e-3"), "-1", "80");
    expect_ratio(hz_ratio_decimal(ring(), "2.5e40"), "25*10^39", "1");
    const hz_expr literal = formula("1.000000000000000000000000000001");
    expect_ratio(hz_ratio_literal(ring(), &graph()->nodes[literal]), "10^30 + 1", "10^30");
}
END_TEST

START_TEST(a_cancelled_pole_is_remembered)
{
    const hz_expr expr = formula("(x^2 - y^2)/(x - y) + 0.5*z^-2");
    hz_ratio got;
    hz_polys poles = {0};
    hz_to_ratios(ring(), graph(), variables(), NULL, 1, &expr, &got, &poles);
    expect_ratio(got, "2*z^2*(x + y) + 1", "2*z^2");
    ck_assert(poles.count == 2 && hz_polys_hold(ring(), poles, poly("x - y")));
}
END_TEST

START_TEST(generators_are_the_largest_parts_that_are_not_rational)
{
    const hz_expr expr = formula("x*sqrt(p + y)/(2.5 + sqrt(p + y)) + pi*x^2");
    const hz_expr wanted[] = {formula("x"), formula("sqrt(p + y)"), formula("pi")};
    hz_exprs generators = {0};
    int matches = 0;
    hz_find_generators(graph(), 1, &expr, HZ_MAX_GENERATORS, &generators);
    HZ_EACH (const hz_expr, generator, generators)
        matches += *generator == wanted[0] || *generator == wanted[1] || *generator == wanted[2];
    ck_assert(generators.count == 3 && matches == 3);
}
END_TEST

START_TEST(to_the_graph_and_back)
{
    seed(0);
    for (int trial = 0; trial < 50; trial++) {
        hz_poly a = random_poly(6, 3);
        const hz_expr expr = hz_poly_to_expr(ring(), graph(), variables().items, a);
        hz_ratio back;
        ck_assert(value_at(expr, (double[]){2, -3, 5}) ==
                  (double)whole_value(a, (long[INPUTS]){2, -3, 5}));
        hz_to_ratios(ring(), graph(), variables(), NULL, 1, &expr, &back, &(hz_polys){0});
        ck_assert(hz_poly_equal(ring(), back.top, hz_poly_mul(ring(), a, back.bottom)));
    }
}
END_TEST

TEST_GROUP(algebra_rational)
{
    use_ring(group);
    tcase_add_test(group, field_operations_in_lowest_terms);
    tcase_add_test(group, decimals_are_exact);
    tcase_add_test(group, a_cancelled_pole_is_remembered);
    tcase_add_test(group, generators_are_the_largest_parts_that_are_not_rational);
    tcase_add_test(group, to_the_graph_and_back);
}
