/* Newton's method and Krawczyk's test, on classic systems of two equations. */
#include "problems.h"

static hz_newton newton_for(const char *first, const char *second, bool positive)
{
    return hz_newton_new(arena(), equations_of(first, second, positive));
}

START_TEST(classic_roots_are_found_and_certified)
{
    const struct {
        const char *first, *second;
        double start[2], root[2];
    } cases[] = {{"10*(y - x^2)", "1 - x", {-1.2, 1}, {1, 1}}, /* Rosenbrock */
                 {"1e4*x*y - 1",
                  "exp(-x) + exp(-y) - 1.0001",
                  {0, 1},
                  {1.098159329699817e-5, 9.106146739866524}}, /* Powell, badly scaled */
                 {"atan(x - 1)", "y - x", {4, 0}, {1, 1}},    /* undamped, it diverges */
                 {"x^2 + y^2 - 4", "x - y", {3, 1}, {sqrt(2), sqrt(2)}}};
    for (int k = 0; k < COUNT(cases); k++) {
        const hz_newton newton = newton_for(cases[k].first, cases[k].second, false);
        double point[] = {cases[k].start[0], cases[k].start[1]};
        hz_interval box[2];
        ck_assert_msg(hz_newton_solve(&newton, point) >= 0 &&
                          hz_newton_certify(&newton, point, box),
                      "%s", cases[k].first);
        for (int i = 0; i < 2; i++) {
            CLOSE(point[i], cases[k].root[i], 1e-12);
            ck_assert(hz_contains(box[i], cases[k].root[i]) && hz_width(box[i]) < 1e-10 * point[i]);
        }
    }
}
END_TEST

/* A full step from 10 would end at -13. */
START_TEST(positive_unknowns_stay_positive)
{
    const hz_newton newton = newton_for("ln(x)", "y*1e20 - x", true);
    double point[] = {10, 1e-18};
    ck_assert_int_ge(hz_newton_solve(&newton, point), 0);
    CLOSE(point[X], 1, 1e-14);
    CLOSE(point[Y], 1e-20, 1e-14);
}
END_TEST

START_TEST(no_root_is_invented)
{
    const hz_newton none = newton_for("x^2 + 1e-6", "y", false),
                    twofold = newton_for("(x - 1)^2", "y", false);
    hz_interval box[2];
    ck_assert_int_eq(hz_newton_solve(&none, (double[]){1, 1}), -1);
    ck_assert(!hz_newton_certify(&none, (double[]){1e-3, 0}, box));
    ck_assert(!hz_newton_residual_vanishes(&twofold, (double[]){1.001, 0}));
    ck_assert(hz_newton_residual_vanishes(&twofold, (double[]){1, 0}));
    ck_assert(!hz_newton_certify(&twofold, (double[]){1 + 1e-9, 0}, box));
}
END_TEST

/* The roots are (3, 4) and (4, 3). */
START_TEST(krawczyk_keeps_every_root)
{
    const hz_newton newton = newton_for("x^2 + y^2 - 25", "x*y - 12", false);
    seed(0);
    for (int trial = 0; trial < 300; trial++) {
        const double size = exp(uniform(-12, 2)), *margins = random_vector(4, 0, size);
        hz_interval box[] = {{3 - margins[0], 3 + margins[1]}, {4 - margins[2], 4 + margins[3]}};
        const bool both = box[X].hi >= 4 && box[Y].lo <= 3;
        const double factor = hz_krawczyk(&newton, box);
        ck_assert(hz_contains(box[X], 3) && hz_contains(box[Y], 4));
        ck_assert(!both || (factor >= 1 && hz_contains(box[X], 4) && hz_contains(box[Y], 3)));
        ck_assert(size > 1e-3 || (factor < 1 && hz_width(box[X]) < 20 * size * size));
    }
}
END_TEST

START_TEST(a_line_of_roots)
{
    const hz_newton newton = newton_for("x - 2*y", "x^2 - 4*y^2", false);
    double point[] = {2.1, 1}, basis[4];
    ck_assert_int_ge(hz_newton_solve(&newton, point), 0);
    CLOSE(point[X], 2 * point[Y], 1e-12);
    ck_assert_int_eq(hz_newton_null_space(&newton, (double[]){6, 3}, basis), 1);
    CLOSE(basis[0], 2 * basis[1], 1e-12);
    ck_assert(fabs(basis[0]) > 0.1);
    ck_assert_int_eq(hz_newton_null_space(&newton, (double[]){1, 3}, basis), 0);
}
END_TEST

TEST_GROUP(numeric_newton)
{
    use_fixtures(group);
    tcase_add_test(group, classic_roots_are_found_and_certified);
    tcase_add_test(group, positive_unknowns_stay_positive);
    tcase_add_test(group, no_root_is_invented);
    tcase_add_test(group, krawczyk_keeps_every_root);
    tcase_add_test(group, a_line_of_roots);
}
