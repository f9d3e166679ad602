/* Sums that cancel, where plain doubles keep few digits or none. */
#include "fixtures.h"

#include "model/compensated.h"

static double compensated(const char *source, const double *point)
{
    const hz_tape tape = tape_of(source);
    double value = NAN;
    hz_run_compensated(&tape, point, &value);
    return value;
}

START_TEST(a_slow_term_survives_beside_fast_ones)
{
    const double point[INPUTS] = {[X] = 0.7, [Y] = 0.7, [P] = 0.3, [Q] = 3e16};
    ck_assert(!near(value_at(formula("p*x - q*x + q*y"), point), 0.21, 0.1));
    CLOSE(compensated("p*x - q*x + q*y", point), 0.21, 1e-14);
}
END_TEST

/* Each equals z, which is ten decades below the terms. */
START_TEST(every_operation_keeps_its_low_part)
{
    static const char *const SOURCES[] = {"(x + y)*(p - q) + z - x*p + x*q - y*p + y*q",
                                          "(x + z)/y*y - x", "x/(y + p)*(y + p) + z - x",
                                          "x + if(x > 0, -(x - z), y)", "p*(x*y) + z - (p*x)*y"};
    seed(0);
    for (int trial = 0; trial < 100; trial++) {
        double *point = random_vector(INPUTS, 1, 2);
        point[Z] *= 1e-10;
        CLOSE(compensated(SOURCES[trial % COUNT(SOURCES)], point), point[Z], 2 * DBL_EPSILON);
    }
}
END_TEST

START_TEST(an_infinity_on_the_way_does_no_harm)
{
    ck_assert(compensated("2 + 1/(1 + y/x)", (double[]){0, 1}) == 2);
}
END_TEST

/* The simplifier makes x*x a power. */
START_TEST(squares_are_compensated_too)
{
    const hz_tape tape = tape_of("(x + y)*(x - y) + z - x*x + y*y");
    double value = NAN;
    hz_run_compensated(&tape, (double[]){1.7, 1.1, 1e-10}, &value);
    CLOSE(value, 1e-10, 1e-14);
}
END_TEST

TEST_GROUP(model_compensated)
{
    use_fixtures(group);
    tcase_add_test(group, a_slow_term_survives_beside_fast_ones);
    tcase_add_test(group, every_operation_keeps_its_low_part);
    tcase_add_test(group, an_infinity_on_the_way_does_no_harm);
    tcase_add_test(group, squares_are_compensated_too);
}
