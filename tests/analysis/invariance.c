/* The answer does not depend on the units of the states or of time, on the order of the equations,
 * on an `init` that fixes no total, or on a variable that only watches. */
#include "harness.h"

#include <math.h>

enum { VARIANTS = 6, DECADES = 15 };

/* In the states X and Y. The equilibria are closed forms. */
static const struct {
    const char *rates[2];
    bool closed; /* X + Y = 3 is conserved */
    expected_equilibrium equilibria[4];
} MODELS[] = {
    {{"X*(1 - X/3) - X*Y/(1 + X)", "X*Y/(1 + X) - 0.4*Y"},
     false,
     {{"unstable", {0, 0}}, {"unstable", {3, 0}}, {"unstable", {2.0 / 3, 35.0 / 27}}}},
    {{"X*(1 - X) - Y*(1 - exp(-X))", "Y*(1 - exp(-X)) - Y/2"},
     false,
     {{"unstable", {0, 0}}, {"unstable", {1, 0}}, {"stable", {M_LN2, 2 * M_LN2 *(1 - M_LN2)}}}},
    {{"X*ln(2/X) - X*Y", "Y*(X - 1)"},
     false,
     {{"unstable", {0, 0}}, {"unstable", {2, 0}}, {"stable", {1, M_LN2}}}},
    {{"Y - X*Y", "X*Y - Y"}, true, {{"unstable", {3, 0}}, {"stable", {1, 2}}}},
    {{"Y - if(X > 1, 2, 0)", "1 + X/2 - 3*Y"},
     false,
     {{"stable", {1, 0.5}}, {"unstable", {10, 2}}}},
    {{"1 - X + 2/(1 + exp(100*(2 - Y)))", "X - Y"},
     false,
     {{"stable", {1, 1}}, {"unstable", {2, 2}}, {"stable", {3, 3}}}},
    {{"X*(1 - X^1.5) - X*Y", "Y*(sqrt(X) - 0.5)"},
     false,
     {{"unstable", {0, 0}}, {"unstable", {1, 0}}, {"stable", {0.25, 0.875}}}}};

static int decade(void)
{
    return (int)floor(uniform(-DECADES, DECADES + 1));
}

START_TEST(the_answer_is_invariant)
{
    const int model = _i / VARIANTS;
    seed(_i);
    const int units[] = {decade(), decade()}, time = decade();
    const bool swapped = _i % 2, watched = _i % 3 == 0,
               started = _i % VARIANTS >= 2 || MODELS[model].closed;
    const char *lines[2];
    for (int i = 0; i < 2; i++)
        lines[i ^ swapped] =
            text("%c' = 1e%d*1e%d*(%s)", "xy"[i], units[i], time, MODELS[model].rates[i]);
    save("a.case", text("X = x/1e%d\nY = y/1e%d\n%s\n%s\n%s\n%s\ndomain nonnegative\n", units[0],
                        units[1], lines[0], lines[1], watched ? "w' = 1 + X - w" : "",
                        started ? text("init x = 2.5e%d, y = 0.5e%d", units[0], units[1]) : ""));
    expected_equilibrium scaled[4] = {{0}};
    for (int k = 0; MODELS[model].equilibria[k].stability; k++) {
        scaled[k].stability = MODELS[model].equilibria[k].stability;
        scaled[k].state[2] = 1 + MODELS[model].equilibria[k].state[0];
        for (int i = 0; i < 2; i++)
            scaled[k].state[i ^ swapped] = MODELS[model].equilibria[k].state[i] * pow(10, units[i]);
    }
    expect_equilibria(ASK("equilibria a.case"), scaled);
}
END_TEST

/* In the parameters A and B. Any range from half of `low` up to 1.5 `high` holds just these points.
 */
static const struct {
    const char *rates[2], *domain;
    double low, high;
    expected_point points[4];
} SWEPT[] = {{{"X*(1 - X/A) - X*Y/(1 + X)", "X*Y/(1 + X) - Y/2"},
              "domain nonnegative",
              0.8,
              4,
              {{"transcritical", 1}, {"hopf", 3}}},
             {{"A - 3 + 3*X - X^3", "X - Y"}, "", 0.8, 6, {{"fold", 1}, {"fold", 5}}},
             {{"X*(1 - X)/2 - A*X*Y/(X + Y)", "A*X*Y/(X + Y) - Y"},
              "domain nonnegative",
              0.8,
              2,
              {{"transcritical", 1}, {"singular", 1.5}}},
             {{"X*(A - 2 + 2*R - R^2) - Y", "Y*(A - 2 + 2*R - R^2) + X"},
              "R = X^2 + Y^2",
              0.8,
              3,
              {{"cycle-fold", 1}, {"hopf", 2}}},
             {{"Y", "X - X^2 - Y*(Y^2/2 - X^2/2 + X^3/3 + 1 - A)"},
              "",
              0.8,
              1.1,
              {{"hopf", 5.0 / 6}, {"connection", 1}}}};

/* The model in random units, and returns the unit of both parameters. */
static double save_variant(const char *const *rates, const char *more, int variant)
{
    const int units[] = {decade(), decade()}, time = decade(), parameter = decade();
    const char *lines[2];
    for (int i = 0; i < 2; i++)
        lines[i ^ (variant % 2)] = text("%c' = 1e%d*1e%d*(%s)", "xy"[i], units[i], time, rates[i]);
    save(
        "a.case",
        text("param a = 1, b = 1\nA = a/1e%d\nB = b/1e%d\nX = x/1e%d\nY = y/1e%d\n%s\n%s\n%s\n%s\n",
             parameter, parameter, units[0], units[1], more, lines[0], lines[1],
             variant % 3 == 0 ? text("w' = 1e%d*(1 + X^2 - w)", time) : ""));
    return pow(10, parameter);
}

START_TEST(a_sweep_is_invariant)
{
    const int variant = SIZE(_i, _i * VARIANTS + _i % VARIANTS), model = variant / VARIANTS;
    seed(100 + variant);
    const double unit = save_variant(SWEPT[model].rates, SWEPT[model].domain, variant);
    expected_point points[COUNT(SWEPT[0].points)] = {{0}};
    for (int k = 0; SWEPT[model].points[k].type; k++)
        points[k] = (expected_point){SWEPT[model].points[k].type, SWEPT[model].points[k].p * unit};
    const double low = SWEPT[model].low * uniform(0.5, 1),
                 high = SWEPT[model].high * uniform(1, 1.5);
    expect_points(ASK("sweep a.case -x a=%.17g:%.17g%s --cycles", low * unit, high * unit,
                      variant % VARIANTS == 5 ? ":log" : ""),
                  NULL, 1e-8, points);
}
END_TEST

/* Normal forms, each with its point at A = 1, B = 2. */
static const struct {
    const char *rates[2], *domain, *point;
    int curves;
} PLANES[] = {{{"B - 2 + (A - 1)*X - X^3", "X - Y"}, "", "cusp", 1},
              {{"Y", "A - 1 + (B - 2)*X + X^2 - X*Y"}, "", "bogdanov-takens", 2},
              {{"X*(B - 2 + (A - 1)*X - X*Y)", "X - Y"}, "domain nonnegative", "cusp", 2},
              {{"X*(A - 1 + (B - 2)*R - R^2) - Y", "Y*(A - 1 + (B - 2)*R - R^2) + X"},
               "R = X^2 + Y^2",
               "bautin",
               1}};

START_TEST(curves_are_invariant)
{
    const int model = _i / VARIANTS;
    seed(200 + _i);
    const double unit = save_variant(PLANES[model].rates, PLANES[model].domain, _i);

    json_t *result = ASK("curves a.case -x a=%g:%g -y b=%g:%g", uniform(0.5, 0.9) * unit,
                         uniform(2, 2.8) * unit, uniform(0.5, 0.9) * unit, uniform(3, 4) * unit);
    ck_assert_int_eq(length(result, "curves"), PLANES[model].curves);
    ck_assert(length(result, "points") == 1 && is(result, "points/0/type", PLANES[model].point));
    CLOSE(number(result, "points/0/x"), unit, 1e-7);
    CLOSE(number(result, "points/0/y"), 2 * unit, 1e-7);
}
END_TEST

TEST_GROUP(invariance)
{
    tcase_add_loop_test(group, the_answer_is_invariant, 0, VARIANTS * COUNT(MODELS));
    tcase_add_loop_test(group, a_sweep_is_invariant, 0, SIZE(VARIANTS, 1) * COUNT(SWEPT));
    tcase_add_loop_test(group, curves_are_invariant, 0, VARIANTS * COUNT(PLANES));
}
