/* Following and deflation, on x^3 - x = p with y = x^2. It folds at p = +-2/sqrt(27), and for
 * |p| below that its roots are 2/sqrt(3) cos((acos(p sqrt(27)/2) + 2 pi k)/3). */
#include "problems.h"

#include "model/calculus.h"
#include "numeric/homotopy.h"

static hz_homotopy homotopy_of(const char *first, const char *second, bool positive)
{
    static const double TYPICAL[INPUTS] = {1, 1};
    hz_equations *equations = equations_of(first, second, positive);
    equations->inputs = INPUTS;
    return hz_homotopy_new(arena(), equations, TYPICAL);
}

static double *root_at(double p, int k)
{
    double *point = NEW(double, INPUTS);
    point[X] = 2 / sqrt(3) * cos((acos(p * sqrt(27) / 2) + 2 * HZ_PI * k) / 3);
    point[Y] = point[X] * point[X];
    point[P] = p;
    return point;
}

START_TEST(each_root_keeps_to_its_own_sheet)
{
    const hz_homotopy cubic = homotopy_of("x*y - x - p", "y - x^2", false);
    seed(0);
    for (int trial = 0; trial < 90; trial++) {
        double *point = root_at(uniform(-0.3, 0.3), trial % 3);
        const double *wanted = root_at(uniform(-0.3, 0.3), trial % 3);
        ck_assert(hz_follow_root(&cubic, (double[INPUTS]){[P] = wanted[P]}, point));
        WITHIN(hz_distance(INPUTS, point, wanted), 0, 1e-13);
    }
}
END_TEST

START_TEST(a_fold_is_not_leapt)
{
    const hz_homotopy cubic = homotopy_of("x*y - x - p", "y - x^2", false);
    seed(1);
    for (int trial = 0; trial < 50; trial++) {
        double *point = root_at(uniform(0, 0.38), 1);
        ck_assert(!hz_follow_root(&cubic, (double[INPUTS]){[P] = uniform(0.39, 2)}, point));
        WITHIN(point[X], root_at(point[P], 1)[X], 1e-12);
    }
}
END_TEST

START_TEST(a_rare_population_grows_in_one_stride_and_stays_positive)
{
    const hz_homotopy threshold = homotopy_of("p - x", "y - 1e-30*x", true);
    double point[INPUTS] = {1e-9, 1e-39, [P] = 1e-9};
    ck_assert(hz_follow_root(&threshold, (double[INPUTS]){[P] = 1}, point));
    CLOSE(point[Y], 1e-30, 1e-13);
    ck_assert(!hz_follow_root(&threshold, (double[INPUTS]){[P] = -1}, point) && point[X] > 0);
}
END_TEST

START_TEST(the_partner_in_a_fold_is_found)
{
    const hz_homotopy cubic = homotopy_of("x*y - x - p", "y - x^2", false);
    for (int decade = 2; decade <= 8; decade++) {
        const double p = 2 / sqrt(27) - pow(10, -decade), *root = root_at(p, 1 + decade % 2);
        double point[INPUTS];
        ck_assert(hz_find_partner(&cubic, (hz_points){&root, 1, 0}, root, 1, point));
        WITHIN(point[X], root_at(p, 2 - decade % 2)[X], 1e-10);
    }
}
END_TEST

/* Roots exist only within 0.01 of (p, q) = (0.3, 0.6), beside the sheet x = -2. */
START_TEST(an_isola_is_found_from_afar)
{
    const char *first = "(x + 2)*((x - 1)^2 + (p - 0.3)^2 + (q - 0.6)^2 - 1e-4)";
    const hz_homotopy isola = homotopy_of(first, "y - x^2", false);
    hz_tape slopes[2];
    for (int k = 0; k < 2; k++)
        slopes[k] = hz_compile(graph(), 2,
                               (hz_expr[]){hz_derivative(graph(), formula(first), P + k), HZ_ZERO});
    const double *sheet = (double[INPUTS]){-2, 4};
    int found = 0;
    seed(2);
    for (int trial = 0; trial < 40; trial++) {
        double point[INPUTS] = {uniform(0, 3),
                                uniform(0.5, 3), [P] = uniform(0, 1), [Q] = uniform(0, 1)};
        if (hz_find_sheet(&isola, (hz_points){&sheet, 1, 0}, 3,
                          &(hz_free_parameters){slopes, {0.25, 0.25}}, point)) {
            WITHIN(value_at(formula(first), point), 0, 1e-12);
            found += hypot(point[P] - 0.3, point[Q] - 0.6) <= 0.01;
        }
    }
    ck_assert_int_gt(found, 0); /* 40 points at random would hit it once in 80 times */
}
END_TEST

/* From near the crossing at p = 0, plain Newton would fall on to the sheet x = 0. */
START_TEST(a_crossing_sheet_is_not_leapt_to)
{
    const hz_homotopy crossing = homotopy_of("x*(p^3 - x)", "y - x", false);
    double point[INPUTS] = {1e-3, 1e-3, [P] = 0.1};
    hz_follow_root(&crossing, (double[INPUTS]){[P] = 1}, point);
    CLOSE(point[X], pow(point[P], 3), 1e-12);
}
END_TEST

START_TEST(deflation_finds_no_root_twice)
{
    const hz_homotopy cubic = homotopy_of("x*y - x - p", "y - x^2", false);
    hz_points known = {0};
    for (int trial = 0; trial < 20; trial++) {
        double *point = root_at(0.1, trial % 3);
        point[X] += 0.01 * trial;
        if (hz_find_other_root(&cubic, known, point))
            HZ_APPEND(arena(), known, point);
    }
    ck_assert_int_eq(known.count, 3);
    for (int k = 0; k < 3; k++)
        ck_assert(hz_is_among(&cubic, known, root_at(0.1, k)));
}
END_TEST

TEST_GROUP(numeric_homotopy)
{
    use_fixtures(group);
    tcase_add_test(group, an_isola_is_found_from_afar);
    tcase_add_test(group, a_crossing_sheet_is_not_leapt_to);
    tcase_add_test(group, each_root_keeps_to_its_own_sheet);
    tcase_add_test(group, a_fold_is_not_leapt);
    tcase_add_test(group, a_rare_population_grows_in_one_stride_and_stays_positive);
    tcase_add_test(group, the_partner_in_a_fold_is_found);
    tcase_add_test(group, deflation_finds_no_root_twice);
}
