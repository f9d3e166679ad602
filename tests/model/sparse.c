/* Sparse Jacobians, against closed forms. */
#include "fixtures.h"

#include "model/sparse.h"

/* Three columns wide. No entry may come twice. */
static double *expanded(const hz_sparse *jacobian, const double *point)
{
    double *dense = NEW(double, 9), *values = NEW(double, jacobian->entries.count);
    hz_run(&jacobian->tape, point, values);
    for (int k = 0; k < jacobian->entries.count; k++)
        dense[3 * jacobian->rows.items[k] + jacobian->columns.items[k]] += values[k];
    return dense;
}

START_TEST(lorenz)
{
    const hz_expr rates[] = {formula("10*(y - x)"), formula("x*(p - z) - y"), formula("x*y - q*z")};
    const hz_sparse jacobian = hz_sparse_jacobian(graph(), 3, rates, 3, NULL);
    const double wanted[] = {-10, 10, 0, 23, -1, -2, 3, 2, -4},
                 *got = expanded(&jacobian, (double[]){2, 3, 5, 0, 28, 4});
    ck_assert(jacobian.entries.count == 8 && jacobian.half == 2);
    ck_assert_int_eq(hz_sparse_jacobian(graph(), 1, rates, 3, NULL).half, 1);
    for (int i = 0; i < 9; i++)
        WITHIN(got[i], wanted[i], 0);
}
END_TEST

START_TEST(columns_are_chosen_and_zeros_left_out)
{
    const hz_expr rates[] = {formula("x*z + floor(p)"), formula("y*z*p")};
    const hz_sparse jacobian =
        hz_sparse_jacobian(graph(), 2, rates, P + 1, (int[]){-1, -1, 0, -1, 1});
    const double *got = expanded(&jacobian, (double[]){2, 3, 5, 0, 7});
    ck_assert(jacobian.entries.count == 3 && jacobian.half == 1);
    ck_assert(got[0] == 2 && got[1] == 0 && got[3] == 21 && got[4] == 15);
}
END_TEST

TEST_GROUP(model_sparse)
{
    use_fixtures(group);
    tcase_add_test(group, lorenz);
    tcase_add_test(group, columns_are_chosen_and_zeros_left_out);
}
