/* Contraction of boxes, and the other questions that a tape answers on intervals. */
#include "fixtures.h"

static bool contract(const hz_tape *tape, hz_interval target, hz_interval *box)
{
    return hz_contract(tape, &target, box, NEW(hz_interval, tape->length));
}

/* One for each rule of the backward pass. */
static const char *const SOURCES[] = {"x + y",
                                      "x - y",
                                      "x*y",
                                      "x/y",
                                      "-x*x + y",
                                      "x^2 + y^4",
                                      "x^3 - y",
                                      "x^-2 + y^-3",
                                      "x^y",
                                      "x^0.3 + y",
                                      "sqrt(x) + y",
                                      "exp(x) - ln(y)",
                                      "(exp(x) - 1)*ln(1 + y)",
                                      "y/(1 + exp(-3*x))",
                                      "ln(1 + exp(3*x)) + y",
                                      "asin(x) + acos(y)",
                                      "atan(x) + sinh(y)",
                                      "tanh(x) + asinh(y)",
                                      "acosh(x) + atanh(y)",
                                      "sin(3*x) + cos(y) + tan(x)",
                                      "cosh(x) + floor(y)",
                                      "if(x > 0, sqrt(x), y)"};

START_TEST(contraction_loses_no_solution)
{
    seed(0);
    for (int i = 0; i < COUNT(SOURCES); i++) {
        const hz_tape tape = tape_of(SOURCES[i]);
        for (int solutions = 0; solutions < 100;) {
            const double *point = random_vector(2, -2, 2);
            hz_interval box[] = {hz_point(point[X]), hz_point(point[Y])}, target;
            hz_run_intervals(&tape, box, &target);
            if (!isfinite(hz_width(target)))
                continue;
            for (int j = 0; j < 2; j++) {
                box[j].lo -= exp(uniform(-40, 10));
                box[j].hi += solutions % 10 ? exp(uniform(-40, 10)) : INFINITY;
            }
            ck_assert_msg(contract(&tape, target, box) && hz_contains(box[X], point[X]) &&
                              hz_contains(box[Y], point[Y]),
                          "%s loses %a, %a", SOURCES[i], point[X], point[Y]);
            solutions++;
        }
    }
}
END_TEST

/* Where x occurs once, one pass gives the exact preimage. */
START_TEST(contraction_inverts_each_operation)
{
    const struct {
        const char *source;
        hz_interval target, wanted;
    } cases[] = {{"2*x + 1", {2, 3}, {0.5, 1}},
                 {"1 - x/4", {0, 2}, {-4, 4}},
                 {"x^2", {1, 4}, {-2, 2}},
                 {"x^3", {-8, -1}, {-2, -1}},
                 {"1/x", {0.5, 4}, {0.25, 2}},
                 {"sqrt(x)", {2, 3}, {4, 9}},
                 {"exp(-x)", {2, 3}, {-log(3), -log(2)}},
                 {"ln(x)", {0, 1}, {1, exp(1)}},
                 {"tanh(x)", {0.5, 0.6}, {log(3) / 2, log(2)}},
                 {"1/(1 + exp(-x))", {0.25, 0.8}, {-log(3), log(4)}}};
    for (int i = 0; i < COUNT(cases); i++) {
        const hz_tape tape = tape_of(cases[i].source);
        hz_interval x = {-10, 10};
        ck_assert(contract(&tape, cases[i].target, &x));
        CLOSE(x.lo, cases[i].wanted.lo, 1e-13);
        CLOSE(x.hi, cases[i].wanted.hi, 1e-13);
    }
}
END_TEST

START_TEST(contraction_refutes_a_box_with_no_solution)
{
    const hz_tape circle = tape_of("x^2 + y^2");
    ck_assert(!contract(&circle, hz_point(1), (hz_interval[]){{0.8, 2}, {0.7, 2}}));
    ck_assert(contract(&circle, hz_point(1), (hz_interval[]){{0.8, 2}, {0.5, 2}}));
}
END_TEST

static bool is_defined(const char *source, hz_interval x)
{
    const hz_tape tape = tape_of(source);
    return hz_is_defined(&tape, &x, NEW(hz_interval, tape.length));
}

START_TEST(poles_and_domains)
{
    static const char *const PARTIAL[] = {"1/x",     "x^-2",        "x^0.3",        "ln(x)",
                                          "sqrt(x)", "acos(1 - x)", "tan(x + pi/2)"};
    for (int i = 0; i < COUNT(PARTIAL); i++) {
        ck_assert_msg(is_defined(PARTIAL[i], (hz_interval){0.1, 1}), "%s", PARTIAL[i]);
        ck_assert_msg(!is_defined(PARTIAL[i], (hz_interval){-0.1, 1}), "%s", PARTIAL[i]);
    }
}
END_TEST

START_TEST(a_lost_term_is_seen)
{
    const hz_tape tape = tape_of("x + y");
    hz_interval *work = NEW(hz_interval, tape.length);
    ck_assert(hz_swamps(&tape, (hz_interval[]){{1e20, 1e20}, {1, 1}}, work));
    ck_assert(!hz_swamps(&tape, (hz_interval[]){{1e6, 1e6}, {1, 1}}, work));
}
END_TEST

START_TEST(overflow_on_the_way_does_no_harm)
{
    const hz_tape tape = tape_of("exp(x)/(exp(x) + exp(y))");
    hz_interval range;
    double value = NAN;
    hz_run(&tape, (double[]){1000, 1001}, &value);
    hz_run_intervals(&tape, (hz_interval[]){{1000, 1000}, {1000, 1000}}, &range);
    CLOSE(value, 1 / (1 + exp(1)), 1e-15);
    ck_assert(hz_contains(range, 0.5) && hz_width(range) < 1e-15);
}
END_TEST

TEST_GROUP(model_tape)
{
    use_fixtures(group);
    tcase_add_test(group, contraction_loses_no_solution);
    tcase_add_test(group, contraction_inverts_each_operation);
    tcase_add_test(group, contraction_refutes_a_box_with_no_solution);
    tcase_add_test(group, poles_and_domains);
    tcase_add_test(group, a_lost_term_is_seen);
    tcase_add_test(group, overflow_on_the_way_does_no_harm);
}
