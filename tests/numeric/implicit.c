/* Derivatives along a root, against those of its closed form. */
#include "fixtures.h"

#include "numeric/implicit.h"

static void gradient_at(double p, double q, hz_interval *gradient)
{
    int unknowns[] = {X, Y};
    hz_expr equations[] = {formula("y - q*x"), formula("x*y - p")};
    const hz_implicit system = {{unknowns, 2, 2}, {equations, 2, 2}, INPUTS, P, 2};
    hz_interval box[INPUTS] = {[P] = hz_point(p), [Q] = hz_point(q)};
    box[X] = hz_widen(sqrt(p / q), sqrt(p / q), 4);
    box[Y] = hz_widen(sqrt(p * q), sqrt(p * q), 4);
    hz_implicit_gradient(graph(), &system, formula("y^2 + p*x^2"), box, gradient);
}

/* The formula is p q + p^2/q. */
START_TEST(the_gradient_is_enclosed_closely)
{
    seed(_i);
    const double p = uniform(0.1, 10), q = uniform(0.1, 10);
    const long double wanted[] = {q + 2.0L * p / q, p - (long double)p * p / q / q};
    hz_interval gradient[2];
    gradient_at(p, q, gradient);
    for (int k = 0; k < 2; k++) {
        ck_assert(gradient[k].lo <= wanted[k] && wanted[k] <= gradient[k].hi);
        ck_assert(hz_width(gradient[k]) < 1e-12 * (p + q + p * p / q / q + p / q));
    }
}
END_TEST

START_TEST(a_double_root_has_none)
{
    hz_interval gradient[2];
    gradient_at(0, 1, gradient);
    ck_assert(isinf(hz_width(gradient[0])) && isinf(hz_width(gradient[1])));
}
END_TEST

TEST_GROUP(numeric_implicit)
{
    use_fixtures(group);
    tcase_add_loop_test(group, the_gradient_is_enclosed_closely, 0, 10);
    tcase_add_test(group, a_double_root_has_none);
}
