/* Reproduction numbers against their closed forms, and `for parameters > 0`. */
#include "harness.h"

#include <string.h>

#define SEIR                                                                                       \
    "param L = 1, b = 2, m = 0.1, s = 0.5, g = 0.3\nS' = L - b*S*I/(S + E + I) - m*S\n"            \
    "E' = b*S*I/(S + E + I) - (s + m)*E\n"

static const struct {
    const char *model, *number;
} NUMBERS[] = {
    {SEIR "I' = s*E - (g + m)*I\nequilibrium free: I = 0", "b*s/((s + m)*(g + m))"},
    /* Marked: the progression alone is new, so the infection is a transition. */
    {SEIR "I' = new(s*E) - (g + m)*I\nequilibrium free: I = 0", "b*s/((s + m)*(g + m))"},
    {"param a = 1, b = 2, r = 0.1, m = 0.5\nh' = a*(1 - h)*v - r*h\nv' = b*(1 - v)*h - m*v\n"
     "equilibrium free: h = 0 and v = 0",
     "sqrt(a*b/(r*m))"},
    {"param a = 1, b = 2, r = 0.1, m = 0.5\nh' = new(a*(1 - h)*v) - r*h\nv' = b*(1 - v)*h - m*v\n"
     "equilibrium free: h = 0 and v = 0",
     "a*b/(r*m)"},
    {"param K = 3, m = 0.4, e = 0.1\nx' = x*(1 - x/K) - x*y/(1 + x)\ny' = y*(x/(1 + x) - m) - e*y\n"
     "equilibrium free: x > 0 and y = 0",
     "K/((1 + K)*(m + e))"},
    {"param a = 0.5, r = 2, K = 3\nx' = x*(1 - x/K - y)\ny' = r*y*(1 - y - a*x)\n"
     "equilibrium free: x > 0 and y = 0",
     "1/(a*K)"},
    /* The bracket is the susceptible share. */
    {"param b = 2, g = 1, p = 0.3, w = 0.1\nI' = b*(1 - I - V)*I - g*I\nV' = p*(1 - I - V) - w*V\n"
     "equilibrium free: I = 0",
     "b*w/((p + w)*g)"},
    /* Two strains. */
    {"param a = 2, b = 3, g = 1\nS' = 1 - S - a*S*I - b*S*J\nI' = a*S*I - I\nJ' = b*S*J - g*J\n"
     "equilibrium free: I = 0 and J = 0",
     "max(a, b/g)"},
    /* Two groups that mix. */
    {"param a = 2, b = 3, c = 1, d = 1\nI' = (1 - I)*(a*I + b*J) - I\nJ' = (1 - J)*(c*I + d*J) - "
     "J\n"
     "equilibrium free: I = 0 and J = 0",
     "(a + d + sqrt((a - d)^2 + 4*b*c))/2"}};

static json_t *claims_of(const char *model, const char *claim, int status)
{
    save("a.case", text("%s\ndomain nonnegative\nclaim \"c\" for %s\n", model, claim));
    return ask_for(status, "check a.case --samples 100");
}

START_TEST(the_number_is_its_closed_form)
{
    claims_of(NUMBERS[_i].model,
              text("parameters in [0.1, 10]: reproduction(free) ~ %s", NUMBERS[_i].number), 0);
    json_t *wrong = claims_of(
        NUMBERS[_i].model,
        text("parameters in [0.1, 10]: reproduction(free) ~ 1.000001*%s", NUMBERS[_i].number), 1);
    ck_assert(is(wrong, "claims/0/verdict", "refuted"));
}
END_TEST

START_TEST(the_number_is_proved_equal_to_it_and_is_the_threshold)
{
    const char *number = NUMBERS[_i].number;
    ck_assert(
        is(claims_of(NUMBERS[_i].model, text("parameters > 0: reproduction(free) = %s", number), 0),
           "claims/0/verdict", "proved"));
    ck_assert(is(claims_of(NUMBERS[_i].model,
                           text("parameters > 0: reproduction(free) < 1 iff %s < 1", number), 0),
                 "claims/0/verdict", "proved"));
}
END_TEST

START_TEST(roots_are_compared_exactly)
{
    const char *const TRUE[] = {"sqrt(a*b) <= (a + b)/2", "a^(1/3)*a^(1/6) = sqrt(a)",
                                "-sqrt(a) < b^(2/3)", "sqrt(a^2*b) - a*sqrt(b) = 0",
                                "sqrt(a + b) < 1 + a + b"},
                      *const FALSE[] = {"sqrt(a*b) < (a + b)/2.0001", "sqrt((a - b)^2) = a - b",
                                        "-sqrt(a) < -a", "a^(1/3) < sqrt(a)",
                                        "sqrt(a) + sqrt(b) = sqrt(a + b)"};
    ck_assert(is(claims_of("param a = 1, b = 1\nx' = -x", text("a, b > 0: %s", TRUE[_i]), 0),
                 "claims/0/verdict", "proved"));
    ck_assert(is(claims_of("param a = 1, b = 1\nx' = -x", text("a, b > 0: %s", FALSE[_i]), 1),
                 "claims/0/verdict", "refuted"));
}
END_TEST

START_TEST(a_number_without_meaning_is_refused_or_undecided)
{
    save("a.case", "param b = 2\nx' = b*x - x - x^2\ndomain nonnegative\nclaim \"c\": "
                   "reproduction(E_0) < 1\n");
    refused("check a.case", "new(...)");
    /* V = 0. */
    ck_assert(is(claims_of("param r = 1\nx' = r*x*(1 - x)", "r > 0: reproduction(E_0) < 1", 1),
                 "claims/0/verdict", "undecided"));
}
END_TEST

START_TEST(equilibria_shows_the_number_where_it_has_a_value)
{
    const char *model =
        text("%s\ndomain nonnegative\nR = %s", NUMBERS[_i].model, NUMBERS[_i].number);
    json_t *result = equilibria_of(model);
    EACH (equilibrium, at(result, "equilibria")) {
        bool interior = true;
        const char *name = NULL;
        json_t *value = NULL;
        json_object_foreach (at(equilibrium, "state"), name, value)
            interior &= number(value, "") > 0;
        ck_assert(!interior || !has(equilibrium, "reproduction"));
    }
    CLOSE(number(named(at(result, "equilibria"), "free"), "reproduction"),
          number(result, "values/R"), 1e-12);
    ck_assert(strstr(printed("equilibria a.case"),
                     text("reproduction   %.10g\n", number(result, "values/R"))));
}
END_TEST

/* Every patch has the number 2. */
START_TEST(equilibria_leaves_out_a_large_matrix)
{
    json_t *list =
        at(equilibria_of(text("param n = %d\nI[i]' = 2*(1 - I[i])*I[mod(i, n) + 1] - I[i] "
                              "for i in 1..n\ndomain nonnegative",
                              64 + _i)),
           "equilibria");
    ck_assert(_i ? !has(named(list, "E_0"), "reproduction")
                 : near(number(named(list, "E_0"), "reproduction"), 2, 1e-12));
}
END_TEST

START_TEST(parameters_and_states_bind_all_the_rest)
{
    const char *model = "param a = 1, b = 2, c = 2*a, d = 3\nx' = a - b*x";
    json_t *result = claims_of(
        model, "d in [b, 2*b], parameters > 0, states > 0: c = 2*a and d >= b and x > 0", 0);
    ck_assert(is(result, "claims/0/verdict", "proved"));
    ck_assert(has(claims_of(model, "parameters > 0: a < b", 1), "claims/0/counterexample/d"));
    claims_of("param parameters = 1, a = 1\nx' = a - x", "parameters > 0: a = 1", 0);
}
END_TEST

TEST_GROUP(reproduction)
{
    tcase_add_loop_test(group, the_number_is_its_closed_form, 0, COUNT(NUMBERS));
    tcase_add_loop_test(group, the_number_is_proved_equal_to_it_and_is_the_threshold, 0,
                        COUNT(NUMBERS));
    tcase_add_loop_test(group, roots_are_compared_exactly, 0, 5);
    tcase_add_test(group, a_number_without_meaning_is_refused_or_undecided);
    tcase_add_loop_test(group, equilibria_shows_the_number_where_it_has_a_value, 0, COUNT(NUMBERS));
    tcase_add_loop_test(group, equilibria_leaves_out_a_large_matrix, 0, 2);
    tcase_add_test(group, parameters_and_states_bind_all_the_rest);
}
