/* Maps that elimination cannot make, cell by cell against closed forms. A region is written as ten
 * times its stable equilibria, plus the others. */
#include "harness.h"

#include <math.h>

/* x' = a + b tanh x - x folds where cosh^2 x = b. */
static int cusp(double a, double b)
{
    return b > 1 && fabs(a) < sqrt(b * (b - 1)) - acosh(sqrt(b)) ? 21 : 10;
}

static int cusp_sideways(double b, double a)
{
    return cusp(a, b);
}

/* The pair lives on 7 cells of 10,000, and touches nothing else. */
static int isola(double a, double b)
{
    return hypot(a - 0.31, b - 0.62) < 0.015 ? 21 : 10;
}

static int band(double a, double b)
{
    return fabs(b - 0.2 - 0.5 * a * a) < 0.006 ? 21 : 10;
}

/* Ivlev's predator breaks even at x = -ln(1 - m), and cycles left of the hump of x (K - x)/m. */
static int ivlev(double capacity, double m)
{
    const double x = m < 1 ? -log(1 - m) : INFINITY;
    if (x > capacity)
        return 11;
    return (capacity - 2 * x) * m < x * (capacity - x) * (1 - m) ? 12 : 3;
}

/* The secant condition for n equal stages, with the loop gain 4 x^4/(1 + x^4). */
static int loop(int n, double g, double k)
{
    const double gain = pow(cos(M_PI / n), -n), x = pow(gain / (4 - gain), 0.25);
    return g < k * x * (1 + pow(x, 4)) ? 10 : 1;
}

static int loop_of_12(double g, double k)
{
    return loop(12, g, k);
}

static int loop_of_26(double g, double k)
{
    return loop(26, g, k);
}

/* x' = a - b x - sin x is monotonic between its extremes, where cos x = -b. */
static int washboard(double a, double b)
{
    const double turn = acos(-b);
    int code = 0;
    bool was_positive = true;
    for (int k = -10; k <= 10; k++)
        for (int side = -1; side <= 1; side += 2) {
            const double x = 2 * M_PI * k + side * turn;
            const bool positive = a - b * x - sin(x) > 0;
            code += positive == was_positive ? 0 : was_positive ? 10 : 1;
            was_positive = positive;
        }
    return code;
}

#define LOOP(n)                                                                                    \
    "x[i]' = if(i = 1, a/(1 + x[" #n "]^4), b*x[max(i - 1, 1)]) - b*x[i] for i in 1.." #n          \
    "\ndomain nonnegative"

static const struct {
    const char *model, *window;
    int (*truth)(double, double);
} MAPS[] = {{"x' = a + b*tanh(x) - x", "-x a=-1:1 -y b=0:3 --grid 101", cusp},
            {"x' = a + b*tanh(x) - x", "-x b=0:3 -y a=-1:1 --grid 101", cusp_sideways},
            {"x' = (tanh(x) + 2 - x)*(cosh(x + 3) - 1 + (a - 0.31)^2 + (b - 0.62)^2 - 0.015^2)",
             "-x a=0:1 -y b=0:1 --grid 100", isola},
            {"x' = (1 - x)*(cosh(x - 4) - 1 + (b - 0.2 - 0.5*a^2)^2 - 0.006^2)",
             "-x a=0:1 -y b=0:1 --grid 100", band},
            {"x' = x*(1 - x/a) - y*(1 - exp(-x))\ny' = y*(1 - exp(-x) - b)\ndomain nonnegative",
             "-x a=0.2:6 -y b=0.05:1.1 --grid 80", ivlev},
            {"x' = a - b*x - sin(x)", "-x a=-2:2 -y b=0.06:0.9 --grid 120", washboard},
            {LOOP(12), "-x a=1:4 -y b=0.5:3 --grid 60", loop_of_12},
            {LOOP(26), "-x a=1:4 -y b=0.5:3 --grid 20", loop_of_26}};

static const char *call_for(int index)
{
    save("a.case", text("param a = 1, b = 1\n%s\n", MAPS[index].model));
    return text("map a.case %s", MAPS[index].window);
}

START_TEST(every_cell_is_right)
{
    json_t *map = ASK("%s", call_for(_i)), *xs = at(map, "x/values"), *ys = at(map, "y/values"),
           *cells = at(map, "cells");
    int codes[32] = {0};
    EACH (region, at(map, "regions"))
        EACH (label, at(region, "equilibria"))
            codes[(int)number(region, "id")] += is(label, "stability", "stable") ? 10 : 1;
    ck_assert_int_gt(length(map, "regions"), 1);
    EACH (row, cells)
        EACH (cell, row) {
            const double x = json_number_value(json_array_get(xs, cell_index)),
                         y = json_number_value(json_array_get(ys, row_index));
            const int got = codes[(int)json_number_value(cell)], wanted = MAPS[_i].truth(x, y);
            if (got != wanted)
                ck_abort_msg("(%g, %g) is %d, not %d", x, y, got, wanted);
        }
}
END_TEST

START_TEST(threads_change_nothing_and_searches_are_few)
{
    const char *call = call_for(2);
    json_t *map = ASK("%s --threads 1", call);
    ck_assert(json_equal(map, ASK("%s --threads 3", call)));
    ck_assert(number(map, "probes") >= 32 && number(map, "probes") < 4096);
}
END_TEST

/* The first release made tasks of one column for this model. These are two of its four. */
START_TEST(a_checkpoint_of_narrower_tasks_resumes)
{
    const char *regions = "0 2 1 E_x1_x2_x3_x4_x5_x6_x7_x8_x9 1 1 E_x1_x2_x3_x4_x5_x6_x7_x8_x9 0";
    save("a.case", "param g = 2 in [1, 4], k = 1 in [0.5, 3]\n"
                   "x[i]' = if(i = 1, g/(1 + x[9]^4), k*x[max(i - 1, 1)]) - k*x[i] for i in "
                   "1..9\ndomain nonnegative\n");
    save("saved", text("hurwitz checkpoint 1 93ed6618fbc2c3c2\n\n0 b255b7c5af321661 %s 0 1 1 "
                       "3\n\n3 0c969a06f36143a4 %s 0 3 1 1\n",
                       regions, regions));
    ck_assert(json_equal(ASK("map a.case -x g -y k --grid 4"),
                         ASK("map a.case -x g -y k --grid 4 --checkpoint saved")));
    ck_assert(shell("test $(grep -c E_x saved) = 4") == 0);
}
END_TEST

TEST_GROUP(atlas)
{
    tcase_add_loop_test(group, every_cell_is_right, 0, COUNT(MAPS));
    tcase_add_test(group, threads_change_nothing_and_searches_are_few);
    tcase_add_test(group, a_checkpoint_of_narrower_tasks_resumes);
}
