/* Derivatives against the complex step, and rewritings against their values. */
#include "fixtures.h"

#include "model/calculus.h"

#include <complex.h>

static double complex logistic(double complex u)
{
    return 1 / (1 + cexp(-u));
}

static double complex softplus(double complex u)
{
    return clog(1 + cexp(u));
}

static double complex exp_less_one(double complex u)
{
    return cexp(u) - 1;
}

static double complex log_of_one_more(double complex u)
{
    return clog(1 + u);
}

static const struct {
    hz_op op;
    double complex (*function)(double complex);
} FUNCTIONS[] = {{HZ_OP_EXP, cexp},         {HZ_OP_EXPM1, exp_less_one},
                 {HZ_OP_LN, clog},          {HZ_OP_LN1P, log_of_one_more},
                 {HZ_OP_SQRT, csqrt},       {HZ_OP_SIN, csin},
                 {HZ_OP_COS, ccos},         {HZ_OP_TAN, ctan},
                 {HZ_OP_ASIN, casin},       {HZ_OP_ACOS, cacos},
                 {HZ_OP_ATAN, catan},       {HZ_OP_SINH, csinh},
                 {HZ_OP_COSH, ccosh},       {HZ_OP_TANH, ctanh},
                 {HZ_OP_ASINH, casinh},     {HZ_OP_ACOSH, cacosh},
                 {HZ_OP_ATANH, catanh},     {HZ_OP_LOGISTIC, logistic},
                 {HZ_OP_SOFTPLUS, softplus}};

/* f'(u) = Im f(u + i h)/h, with an error of order h^2 and no cancellation. */
START_TEST(every_function_by_the_complex_step)
{
    const double h = 1e-9;
    seed(0);
    for (int i = 0; i < COUNT(FUNCTIONS); i++) {
        const hz_expr slope =
            hz_derivative(graph(), hz_unary(graph(), FUNCTIONS[i].op, formula("x*y")), X);
        for (int trial = 0; trial < 10; trial++) {
            const double *point = FUNCTIONS[i].op == HZ_OP_ACOSH ? random_vector(2, 1.1, 3)
                                                                 : random_vector(2, 0.2, 0.9);
            CLOSE(value_at(slope, point),
                  cimag(FUNCTIONS[i].function((point[X] + I * h) * point[Y])) / h, 1e-13);
        }
    }
}
END_TEST

static void expect_same_values(hz_expr got, const char *wanted)
{
    for (int trial = 0; trial < 20; trial++) {
        const double *point = random_vector(INPUTS, 0.1, 2),
                     value = value_at(formula(wanted), point);
        WITHIN(value_at(got, point), value, 1e-13 * (1 + fabs(value)));
    }
}

START_TEST(gradients_in_closed_form)
{
    static const char *const CASES[][3] = {
        {"100*(y - x^2)^2 + (1 - x)^2", "-400*x*(y - x^2) - 2*(1 - x)", "200*(y - x^2)"},
        {"x*y/(p + x)", "p*y/(p + x)^2", "x/(p + x)"},
        {"x^y", "y*x^(y - 1)", "x^y*ln(x)"},
        {"-x^-2 - y", "2/x^3", "-1"},
        {"min(x^2, y)", "if(x^2 < y, 2*x, 0)", "if(x^2 < y, 0, 1)"},
        {"floor(3*x)*y", "0", "floor(3*x)"}};
    seed(0);
    for (int i = 0; i < COUNT(CASES); i++) {
        hz_expr gradient[2];
        hz_gradient(graph(), formula(CASES[i][0]), 2, NULL, gradient);
        expect_same_values(gradient[0], CASES[i][1]);
        expect_same_values(gradient[1], CASES[i][2]);
        hz_gradient(graph(), formula(CASES[i][0]), 2, (int[]){Y, Z}, gradient);
        expect_same_values(gradient[0], CASES[i][2]);
        ck_assert_int_eq(gradient[1], HZ_ZERO);
    }
}
END_TEST

START_TEST(lotka_volterra_conserves_its_integral)
{
    const hz_expr field[] = {formula("x*(p - y)"), formula("y*(x - q)")},
                  functions[] = {formula("x - q*ln(x) + y - p*ln(y)"), formula("x*y")};
    hz_expr rates[2];
    seed(0);
    hz_directional(graph(), 2, functions, 2, field, rates);
    expect_same_values(rates[0], "0");
    expect_same_values(rates[1], "x*y*(p - y + x - q)");
}
END_TEST

START_TEST(substitution_is_simultaneous)
{
    hz_expr expr = formula("x/y + sin(z)*z");
    seed(0);
    hz_substitute(graph(), 1, &expr, 3, (hz_expr[]){formula("x"), formula("y"), formula("sin(z)")},
                  (hz_expr[]){formula("y"), formula("x + 1"), formula("p")}, &expr);
    expect_same_values(expr, "y/(x + 1) + p*z");
}
END_TEST

START_TEST(a_visible_factor_is_cancelled)
{
    const hz_expr quotient =
        hz_divide_out(graph(), formula("p*x - x^2 - x*y/(1 + x)"), formula("x"));
    seed(0);
    expect_same_values(quotient, "p - x - y/(1 + x)");
    ck_assert(value_at(quotient, (double[INPUTS]){[Y] = 2, [P] = 5}) == 3);
    expect_same_values(hz_divide_out(graph(), formula("x + y"), formula("x")), "1 + y/x");
}
END_TEST

START_TEST(a_margin_has_the_sign_of_its_condition)
{
    const hz_expr margin = hz_margin(graph(), condition("(x < y or not z <= 0.5) and x > -0.5"));
    seed(0);
    for (int trial = 0; trial < 200; trial++) {
        const double *v = random_vector(3, -1, 1), value = value_at(margin, v);
        ck_assert((v[X] < v[Y] || v[Z] > 0.5) && v[X] > -0.5 ? value > 0 : value < 0);
    }
    WITHIN(value_at(margin, (double[]){-0.5, 1, 1}), 0, 0);
}
END_TEST

START_TEST(parts_of_an_expression)
{
    const hz_expr nested = formula("if(abs(x) < y, p, 2)"), smooth = formula("x*y");
    hz_exprs conjuncts = {0};
    hz_conjuncts(graph(), condition("x < 1 and (y < 1 or z < 1) and p < q"), &conjuncts);
    ck_assert_int_eq(conjuncts.count, 3);
    ck_assert_int_eq(conjuncts.items[1], condition("y < 1 or z < 1"));
    ck_assert(hz_depends(graph(), 1, &nested, P, Q) && !hz_depends(graph(), 1, &nested, Z, T));
    ck_assert_int_eq(hz_first_comparison(graph(), 1, &smooth), HZ_NONE);
    const hz_expr inner = hz_first_comparison(graph(), 1, &nested);
    ck_assert(inner != HZ_NONE && !hz_depends(graph(), 1, &inner, Y, Q));
    seed(0);
    expect_same_values(hz_difference(graph(), condition("x^2 < y")), "y - x^2");
}
END_TEST

TEST_GROUP(model_calculus)
{
    use_fixtures(group);
    tcase_add_test(group, every_function_by_the_complex_step);
    tcase_add_test(group, gradients_in_closed_form);
    tcase_add_test(group, lotka_volterra_conserves_its_integral);
    tcase_add_test(group, substitution_is_simultaneous);
    tcase_add_test(group, a_visible_factor_is_cancelled);
    tcase_add_test(group, a_margin_has_the_sign_of_its_condition);
    tcase_add_test(group, parts_of_an_expression);
}
