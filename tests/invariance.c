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

void add_invariance_tests(Suite *suite)
{
    TCase *group = new_group(suite, "invariance");
    tcase_add_loop_test(group, the_answer_is_invariant, 0, VARIANTS * COUNT(MODELS));
}
