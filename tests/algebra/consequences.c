/* Implied equations vanish at the roots of the system, and lack the term that was shared. */
#include "fixtures.h"

#include "algebra/consequences.h"
#include "model/calculus.h"

static hz_exprs extended(const char *first, const char *second)
{
    hz_exprs equations = {0};
    HZ_APPEND(arena(), equations, formula(first));
    HZ_APPEND(arena(), equations, formula(second));
    hz_add_consequences(graph(), 2, &equations);
    ck_assert(equations.items[0] == formula(first) && equations.items[1] == formula(second));
    return equations;
}

/* The stirred tank. Its balances of mass and heat imply q y = p x. */
START_TEST(a_shared_exponential_cancels)
{
    const hz_exprs equations = extended("z*(1 - x)*exp(y) - x", "p*z*(1 - x)*exp(y) - q*y");
    ck_assert_int_ge(equations.count, 3);
    seed(0);
    for (int trial = 0; trial < 20; trial++) {
        double *v = random_vector(INPUTS, 0.3, 0.9);
        ck_assert(fabs(value_at(equations.items[2], v)) > 1e-6);
        v[Y] = v[P] * v[X] / v[Q];
        WITHIN(value_at(equations.items[2], v), 0, 1e-14);
        v[Z] = v[X] / (1 - v[X]) * exp(-v[Y]);
        HZ_EACH (const hz_expr, equation, equations)
            WITHIN(value_at(*equation, v), 0, 1e-13);
    }
}
END_TEST

START_TEST(a_state_cancels)
{
    const hz_exprs equations = extended("x*y^2 - 12", "x + y^3 - 11");
    ck_assert(equations.count == 3 && !hz_depends(graph(), 1, &equations.items[2], X, X));
    ck_assert(value_at(equations.items[2], (double[]){3, 2}) == 0);
    ck_assert(value_at(equations.items[2], (double[]){3, 1}) != 0);
}
END_TEST

START_TEST(nothing_follows_where_nothing_is_shared)
{
    ck_assert_int_eq(extended("exp(x) - 2", "y^2 - 3").count, 2);
}
END_TEST

TEST_GROUP(algebra_consequences)
{
    use_fixtures(group);
    tcase_add_test(group, a_shared_exponential_cancels);
    tcase_add_test(group, a_state_cancels);
    tcase_add_test(group, nothing_follows_where_nothing_is_shared);
}
