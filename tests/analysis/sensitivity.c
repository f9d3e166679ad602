/* Elasticities against closed forms, and rank correlations against what must hold of them. */
#include "harness.h"

#include <math.h>
#include <string.h>

#define SEIR                                                                                       \
    "param L = 7, b = 2, m = 0.1, s = 0.4, g = 0.3\nN = S + E + I\nS' = L - b*S*I/N - m*S + g*I\n" \
    "E' = b*S*I/N - (s + m)*E\nI' = s*E - (g + m)*I\ndomain nonnegative\n"                         \
    "equilibrium free: I = 0\nequilibrium endemic: I > 0\nR0 = b*s/((s + m)*(g + m))\n"

#define HOLLING                                                                                    \
    "param K = 2, m = 0.4\nx' = x*(1 - x/K) - x*y/(1 + x)\ny' = x*y/(1 + x) - m*y\n"               \
    "domain nonnegative\ninit x = 1, y = 1\n"

#define CLOSED                                                                                     \
    "param b = 2, g = 3, n = 6\nS' = g*I - b*S*I\nI' = b*S*I - g*I\ndomain nonnegative\n"          \
    "init S = n - 1, I = 1\n"

#define STRAINS                                                                                    \
    "param L = 2, a = 3, b = 3, g = 1\nS' = L - S - a*S*I - b*S*J\nI' = a*S*I - g*I\n"             \
    "J' = b*S*J - g*J\ndomain nonnegative\n"

#define FOLD "param r = 1, h = 0.25\nx' = r*x*(1 - x) - h\n"

/* The elasticities are in the order of the parameters. */
static const struct {
    const char *model, *formula;
    double value, elasticities[5];
} EXACT[] = {
    {SEIR, "R0", 4, {0, 1, -0.45, 0.2, -0.75}},
    {SEIR, "reproduction(free)", 4, {0, 1, -0.45, 0.2, -0.75}},
    {SEIR, "endemic.S/endemic.N", 0.25, {0, -1, 0.45, -0.2, 0.75}},
    {SEIR, "endemic.N*ln(reproduction(free)/R0 + 1)", 70 * M_LN2, {1, 0, -1, 0, 0}},
    /* K/((1 + K) m), through the prey's equilibrium. */
    {HOLLING, "reproduction(E_x)", 5.0 / 3, {1.0 / 3, -1}},
    {HOLLING, "E_x_y.x", 2.0 / 3, {0, 5.0 / 3}},
    {HOLLING, "mean(x)", 2.0 / 3, {0, 5.0 / 3}},
    {HOLLING, "-dot(y)", -0.1, {0, -4}},
    /* n - g/b, and b n/g. */
    {CLOSED, "E_S_I.I", 4.5, {1.0 / 3, -1.0 / 3, 4.0 / 3}},
    {CLOSED, "reproduction(E_S)", 4, {1, -1, 1}},
    /* A continuum. */
    {"param b = 4, g = 1, n = 0.8\nS' = -b*S*I\nI' = b*S*I - g*I\ndomain nonnegative\ninit S = n",
     "reproduction(E_S)",
     3.2,
     {1, -1, 1}},
    /* Two groups: (a + d + sqrt((a - d)^2 + 4 b c))/2. */
    {"param a = 2, b = 3, c = 2, d = 1\nI' = (1 - I)*(a*I + b*J) - I\nJ' = (1 - J)*(c*I + d*J) - "
     "J\n"
     "domain nonnegative",
     "reproduction(E_0)",
     4,
     {0.3, 0.3, 0.3, 0.1}},
    /* At the threshold, with a parameter at zero and one that follows another. */
    {"param b = 1, e = 0, g = 0.5, d = 2*g\nI' = e + b*I*(1 - I) - d*I\ndomain nonnegative",
     "reproduction(E_0)",
     1,
     {1, 0, -1}},
    {"param h = 0.8, T = 0.5\nx' = x*(1 - x) - if(x > T, h*x, 0)\ndomain x > 0",
     "E_x.x",
     0.5,
     {0, 1}},
    {"param a = 2, c = -3\nx' = a - c^2*x", "c*E_x.x", -2.0 / 3, {1, -1}},
    {"param a = 2, c = 4, D = 1\nspace s in [0, 1] cells 30\nu' = 2*a*s - c*u + D*lap(u)",
     "E_u.u",
     0.5,
     {1, -1, 0}}};

static json_t *sensitivity_of(const char *model, const char *formula, const char *options)
{
    save("a.case", text("%s\n", model));
    return ASK("sensitivity a.case --of '%s' %s", formula, options);
}

START_TEST(elasticities_are_exact)
{
    json_t *result = sensitivity_of(EXACT[_i].model, EXACT[_i].formula, ""), *value = NULL;
    const char *name = NULL;
    const double *wanted = EXACT[_i].elasticities;
    ck_assert(boolean(result, "exact") && !has(result, "prcc"));
    CLOSE(number(result, "value"), EXACT[_i].value, 1e-11);
    json_object_foreach (at(result, "elasticities"), name, value) {
        ck_assert_msg(*wanted == 0 ? number(value, "") == 0
                                   : near(number(value, ""), *wanted, 1e-9),
                      "%s has %g", name, number(value, ""));
        wanted++;
    }
    ck_assert(wanted > EXACT[_i].elasticities + 1);
    for (; wanted < EXACT[_i].elasticities + 5; wanted++)
        ck_assert(*wanted == 0);
}
END_TEST

START_TEST(there_may_be_more_parameters_than_a_claim_can_bind)
{
    const char *model = "param d = 2", *inflow = "0";
    for (int k = 1; k <= 50; k++) {
        model = text("%s, a%d = %d", model, k, k);
        inflow = text("%s + a%d", inflow, k);
    }
    json_t *result = sensitivity_of(text("%s\nx' = %s - d*x", model, inflow), "E_x.x", "-o a.svg");
    for (int k = 1; k <= 50; k++)
        CLOSE(number(result, text("elasticities/a%d", k)), k / 1275.0, 1e-11);
}
END_TEST

static const struct {
    const char *model, *formula;
    double value, elasticities[2];
} INEXACT[] = {
    /* A cycle of radius sqrt(m). */
    {"param m = 0.25, w = 2\nq = x^2 + y^2\nx' = (m - q)*x - w*y\ny' = (m - q)*y + w*x\ninit x = 1",
     "limsup(x)",
     0.5,
     {0.5, 0}},
    {"param a = 3, c = 2\nperiod 1\nx' = a*(1 + cos(2*pi*t)) - c*x\ninit x = 0",
     "mean(x)",
     1.5,
     {1, -1}},
    /* The point of a circle of equilibria that is nearest to init. */
    {"param r = 2, c = 3\nq = r^2 - x^2 - y^2\nx' = c*q*x\ny' = c*q*y\ninit x = 3, y = 4\n"
     "domain x > 0, y > 0",
     "E_x_y.x",
     1.2,
     {1, 0}},
    {HOLLING, "if(exists(E_x_y), E_x_y.x, 0)", 2.0 / 3, {0, 5.0 / 3}}};

START_TEST(differences_are_within_their_errors)
{
    json_t *result = sensitivity_of(INEXACT[_i].model, INEXACT[_i].formula, ""), *value = NULL;
    const char *name = NULL;
    const double *wanted = INEXACT[_i].elasticities;
    ck_assert(!boolean(result, "exact") && strstr(word(result, "notes/-1"), "not exact"));
    CLOSE(number(result, "value"), INEXACT[_i].value, 1e-5);
    json_object_foreach (at(result, "elasticities"), name, value) {
        const double error = number(result, text("errors/%s", name));
        ck_assert(fabs(number(value, "") - *wanted++) <= error && error < 0.005);
    }
}
END_TEST

START_TEST(differences_across_a_kink_are_a_gap)
{
    save("a.case", "param a = 1, c = 2\nx' = a - c*x\n");
    json_t *result = ask_for(3, "sensitivity a.case --of 'count()*c*(1 + abs(a - 1))'");
    ck_assert(is_null(result, "elasticities/a") && length(result, "gaps") == 1);
    CLOSE(number(result, "elasticities/c"), 1, 1e-6);
}
END_TEST

static const struct {
    const char *model, *formula, *lacking, *kept, *words;
} LACKING[] = {{SEIR, "free.I", "b", NULL, "which is 0"},
               {FOLD, "E_x.x", "h", NULL, "as at a fold"},
               {"param h = 0.5\nx' = 1 - x - min(x, h)", "E_x.x", "h", NULL, "on a kink"},
               {"param h = 1\nx' = min(h, 1) - x", "E_x.x", "h", NULL, "on a kink"},
               {STRAINS, "reproduction(E_S)", "a", "L", "two strains"},
               {STRAINS, "L*max(a, b)", "b", "L", "has a kink"}};

START_TEST(what_does_not_exist_is_said)
{
    json_t *result = sensitivity_of(LACKING[_i].model, LACKING[_i].formula, "-o a.svg");
    ck_assert(is_null(result, text("elasticities/%s", LACKING[_i].lacking)));
    ck_assert(!LACKING[_i].kept || number(result, text("elasticities/%s", LACKING[_i].kept)) == 1);
    ck_assert(strstr(word(result, "notes/-1"), LACKING[_i].words));
    ck_assert(
        strstr(printed("sensitivity a.case --of '%s'", LACKING[_i].formula), LACKING[_i].words));
}
END_TEST

static const struct {
    const char *model, *options, *words;
} REFUSALS[] = {
    {SEIR, "", "needs --of"},
    {SEIR, "--of endemic.I --set b=0.1", "endemic does not exist"},
    {FOLD, "--of E_x.x --set h=0.2", "2 equilibria are named E_x"},
    {"param b = 1, d = 1\nx' = (b - d)*x\ninit x = 1\n", "--of E_x.x", "lost under a small"},
    {SEIR, "--of 'R0 > 1'", "is a condition"},
    {SEIR, "--of N", "has no init"},
    {SEIR, "--of 'mean(I)'", "needs a start"},
    {SEIR, "--of 'floor(b)'", "jumps between 1 and 2"},
    {SEIR, "--of 'ln(-b)'", "not a finite number"},
    {SEIR, "--of R1", "unknown name"},
    {SEIR, "--of R0 --samples 100", "needs a --spread"},
    {SEIR, "--of R0 --spread 20", "within the limits"},
    {SEIR, "--of R0 --spread 0.2 --samples 6", "need at least 7"},
    {"x' = 1 - x\n", "--of E_x.x", "no parameter that is free"}};

START_TEST(what_has_no_value_is_refused)
{
    save("a.case", REFUSALS[_i].model);
    refused(text("sensitivity a.case %s", REFUSALS[_i].options), REFUSALS[_i].words);
}
END_TEST

START_TEST(a_run_that_never_settles_has_no_value)
{
    save("a.case", "param r = 1\nx' = r*x^2\ninit x = 1\n");
    ck_assert_int_eq(shell("hurwitz sensitivity a.case --of 'mean(x)'"), 3);
    ck_assert(strstr(contents("err"), "settles on no"));
}
END_TEST

START_TEST(rank_correlations_follow_the_elasticities)
{
    save("a.case", SEIR);
    json_t *result = ASK("sensitivity a.case --of 'reproduction(free)' --spread 0.2 --threads 1");
    ck_assert(number(result, "samples") == 1000 && number(result, "undefined") == 0);
    ck_assert(number(result, "prcc/b") > -number(result, "prcc/g") &&
              number(result, "prcc/g") < number(result, "prcc/m") &&
              -number(result, "prcc/m") > number(result, "prcc/s") &&
              number(result, "prcc/s") > 0.3);
    ck_assert(fabs(number(result, "prcc/L")) < 0.1 && number(result, "p_values/L") > 1e-3 &&
              number(result, "p_values/s") < 1e-20);
    json_t *again = ASK("sensitivity a.case --of R0 --spread 0.2 --threads 2");
    ck_assert(json_equal(at(result, "prcc"), at(again, "prcc")));
}
END_TEST

/* A quarter of the strata of h lie beyond the fold at 0.25, and x falls with h on the rest. */
START_TEST(samples_without_a_value_are_counted)
{
    save("a.case",
         "param h = 0.2 in [0, 0.25], c = 1, z = 0\nx' = x*(1 - x) - h\ndomain x > 0.5\n");
    const char *call = "sensitivity a.case --of E_x.x --spread 0.5 --samples 80";
    json_t *result = ASK("%s", call);
    ck_assert(number(result, "undefined") == 20 && number(result, "unresolved") == 0);
    ck_assert(number(result, "prcc/h") == -1 && number(result, "prcc/c") == 0 &&
              is_null(result, "prcc/z"));
    ck_assert(strstr(word(result, "notes/0"), "declared range of h."));
    ck_assert(strstr(printed("%s", call), "no value at 20 of them"));
    ck_assert(is_null(ASK("sensitivity a.case --of 'c/c' --spread 0.5"), "prcc/c"));
}
END_TEST

/* No elimination solves this, so the samples follow the root. y = a/c. */
START_TEST(samples_of_a_transcendental_model)
{
    json_t *result = sensitivity_of("param a = 2, c = 1\nx' = y - x*exp(x)\ny' = a - c*x*exp(x)",
                                    "c*E_x_y.y", "--spread 0.3 --samples 40");
    ck_assert(number(result, "prcc/a") == 1 && number(result, "prcc/c") == 0);
}
END_TEST

START_TEST(the_table_and_the_csv_are_sorted_by_size)
{
    save("a.case", SEIR);
    ck_assert_str_eq(printed("sensitivity a.case --of R0 -o a.csv"),
                     "R0 = 4\n\nparameter  value  elasticity\nb          2      +1\n"
                     "g          0.3    -0.75\nm          0.1    -0.45\ns          0.4    +0.2\n"
                     "L          7       0\n");
    ck_assert(strstr(contents("a.csv"), "parameter,value,elasticity,error\nb,2,1,"));
    const char *table = printed("sensitivity a.case --of b --spread 0.1 -o a.csv -o a.json");
    ck_assert(strstr(table, "PRCC    p-value\nb          2      +1          +1.000  < 1e-300\n"));
    ck_assert(strstr(contents("a.csv"), ",prcc,p_value\nb,2,1,") &&
              strstr(contents("a.csv"), ",1,0\nL,7,0,"));
    ck_assert(strstr(contents("a.json"), "\"of\": \"b\""));
}
END_TEST

START_TEST(a_default_name_is_read_as_it_is_printed)
{
    const char *name = _i ? "N_v" : "allele";
    save("a.case",
         replaced("param a = 1, b = 2\nN' = N*(a - N)\n@' = @*(b - @)\ndomain nonnegative", "@",
                  name));
    json_t *result = ASK("sensitivity a.case --of E_%s.%s", name, name);
    ck_assert(number(result, "value") == 2 && number(result, "elasticities/b") == 1);
}
END_TEST

TEST_GROUP(sensitivity)
{
    tcase_add_loop_test(group, elasticities_are_exact, 0, COUNT(EXACT));
    tcase_add_test(group, there_may_be_more_parameters_than_a_claim_can_bind);
    tcase_add_loop_test(group, differences_are_within_their_errors, 0, COUNT(INEXACT));
    tcase_add_test(group, differences_across_a_kink_are_a_gap);
    tcase_add_loop_test(group, what_does_not_exist_is_said, 0, COUNT(LACKING));
    tcase_add_loop_test(group, what_has_no_value_is_refused, 0, COUNT(REFUSALS));
    tcase_add_test(group, a_run_that_never_settles_has_no_value);
    tcase_add_test(group, rank_correlations_follow_the_elasticities);
    tcase_add_test(group, samples_without_a_value_are_counted);
    tcase_add_test(group, samples_of_a_transcendental_model);
    tcase_add_test(group, the_table_and_the_csv_are_sorted_by_size);
    tcase_add_loop_test(group, a_default_name_is_read_as_it_is_printed, 0, 2);
}
