/* Brief formulas, the factors that they rest on, and small matrices. */
#include "exact.h"

#include "algebra/factor.h"
#include "algebra/ratio_matrix.h"
#include "algebra/shorthand.h"
#include "lang/print.h"

START_TEST(factors_are_those_of_flint)
{
    seed(2);
    for (int trial = 0; trial < 200; trial++) {
        hz_poly a = hz_poly_mul(ring(), random_poly(3, 1 + trial % 2),
                                hz_poly_power(ring(), random_poly(2, 1), 1 + trial % 3 / 2));
        fmpz_mpoly_factor_t ours, theirs;
        fmpz_mpoly_factor_init(ours, ring()->context);
        fmpz_mpoly_factor_init(theirs, ring()->context);
        ck_assert(hz_find_factors(ours, a, ring()->context) &&
                  fmpz_mpoly_factor(theirs, a, ring()->context));
        fmpz_mpoly_factor_sort(ours, ring()->context);
        fmpz_mpoly_factor_sort(theirs, ring()->context);
        ck_assert_msg(fmpz_mpoly_factor_cmp(ours, theirs, ring()->context) == 0, "trial %d", trial);
        fmpz_mpoly_factor_clear(ours, ring()->context);
        fmpz_mpoly_factor_clear(theirs, ring()->context);
    }
}
END_TEST

START_TEST(a_brief_formula_has_the_same_value)
{
    const hz_assumptions given = positive_symbols();
    hz_shorthand writer;
    hz_shorthand_init(&writer, arena(), &given, 0);
    hz_add_bracket(&writer, ratio("x + y", "1"), hz_write_as_it_is(&writer, ratio("x + y", "1")));
    seed(3);
    for (int trial = 0; trial < 100; trial++) {
        ring()->allowance = 100000000;
        hz_poly a = hz_poly_add(ring(), hz_poly_mul(ring(), random_poly(3, 2), poly("x + y")),
                                random_poly(2, 2));
        const long *at = random_point(1, 9);
        const double point[INPUTS] = {(double)at[X], (double)at[Y], (double)at[Z]};
        CLOSE(
            value_at(formula(hz_tree_text(arena(), hz_write(&writer, hz_whole(ring(), a)))), point),
            (double)whole_value(a, at), 1e-14);
        ck_assert(value_at(condition(hz_tree_text(arena(), hz_write_relation(&writer, a, ">"))),
                           point) == (whole_value(a, at) > 0));
    }
    ck_assert_int_eq(hz_leaf_count(hz_write(&writer, ratio("p*z - (x + y)*(x + z + 1)", "1"))), 7);
}
END_TEST

START_TEST(matrices_of_ratios)
{
    const hz_ratio zero = ratio("0", "1"),
                   a[] = {ratio("x", "1"), ratio("1", "y"), ratio("z", "1"), ratio("2", "1")},
                   f[] = {zero, ratio("p", "1"), ratio("z", "1"), zero},
                   v[] = {ratio("x", "1"), zero, zero, ratio("y", "1")};
    hz_ratio c[3];
    hz_ratio_charpoly(ring(), 2, a, c);
    expect_ratio(c[1], "-x - 2", "1");
    expect_ratio(c[2], "2*x*y - z", "y");
    const hz_ratio *solution = hz_ratio_solve(ring(), 2, 2, a, (hz_ratio[]){zero, ratio("1", "1")});
    expect_ratio(solution[1], "x*y", "2*x*y - z");
    const hz_radical radius =
        hz_spectral_radius(ring(), hz_next_generation_matrix(ring(), 2, f, v));
    ck_assert_int_eq(radius.index, 2);
    expect_ratio(radius.value, "p*z", "x*y");
    ck_assert_int_eq(hz_spectral_radius(ring(), hz_next_generation_matrix(ring(), 2, a, v)).index,
                     0);
}
END_TEST

TEST_GROUP(algebra_shorthand)
{
    use_ring(group);
    tcase_add_test(group, factors_are_those_of_flint);
    tcase_add_test(group, a_brief_formula_has_the_same_value);
    tcase_add_test(group, matrices_of_ratios);
}
