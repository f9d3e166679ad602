/* Starting points that lead to simple roots, a double root and a continuum. */
#include "problems.h"

#include "numeric/candidates.h"

static hz_harvest harvest_of(const char *first, const char *second)
{
    static const hz_interval BOUNDS[] = {{-5, 5}, {-5, 5}};
    const hz_equations *equations = equations_of(first, second, false);
    return (hz_harvest){.arena = arena(),
                        .newton = hz_newton_new(arena(), equations),
                        .bounds = BOUNDS,
                        .work = NEW(hz_interval, equations->values.length)};
}

START_TEST(a_simple_root_is_listed_once_and_only_within_bounds)
{
    hz_harvest harvest = harvest_of("(x - 1)*(x - 7)", "y - 2*x/7");
    const hz_interval *box = hz_harvest_from(&harvest, (double[]){0, 0});
    ck_assert(box && hz_contains(box[X], 1) && hz_width(box[X]) < 1e-13);
    ck_assert_ptr_eq(hz_harvest_from(&harvest, (double[]){2, 3}), box);
    ck_assert_ptr_null(hz_harvest_from(&harvest, (double[]){8, 0}));
    ck_assert(harvest.roots.list.count == 1 && harvest.roots.completeness == HZ_PROVED_COMPLETE);
}
END_TEST

/* A line that touches a circle. */
START_TEST(a_double_root_is_enclosed_without_proof)
{
    hz_harvest harvest = harvest_of("x^2 + y^2 - 2", "x + y - 2");
    const hz_interval *box = hz_harvest_from(&harvest, (double[]){2, 0.5});
    ck_assert(box && hz_contains(box[X], 1) && hz_contains(box[Y], 1) && hz_width(box[X]) < 1e-4);
    ck_assert_ptr_eq(hz_harvest_from(&harvest, (double[]){0.5, 2}), box);
    ck_assert(!harvest.continuum && harvest.roots.completeness == HZ_EXHAUSTIVE);
}
END_TEST

START_TEST(one_point_stands_for_a_continuum)
{
    hz_harvest harvest = harvest_of("x*y - 1", "(x*y - 1)*(2 + x^2)");
    const hz_interval *box = hz_harvest_from(&harvest, (double[]){2, 0.6});
    ck_assert(box && hz_contains(hz_interval_mul(box[X], box[Y]), 1));
    hz_harvest_from(&harvest, (double[]){0.6, 2});
    ck_assert(harvest.continuum && harvest.roots.list.count == 1);
    ck_assert_int_eq(harvest.roots.list.items[0].dimension, 1);
}
END_TEST

START_TEST(an_asymptote_is_no_root)
{
    hz_harvest harvest = harvest_of("exp(-x^2)", "y");
    ck_assert_ptr_null(hz_harvest_from(&harvest, (double[]){1, 1}));
}
END_TEST

TEST_GROUP(numeric_candidates)
{
    use_fixtures(group);
    tcase_add_test(group, a_simple_root_is_listed_once_and_only_within_bounds);
    tcase_add_test(group, a_double_root_is_enclosed_without_proof);
    tcase_add_test(group, one_point_stands_for_a_continuum);
    tcase_add_test(group, an_asymptote_is_no_root);
}
