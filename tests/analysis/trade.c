/* An axis that is a definition, against closed forms. */
#include "plot/chart.h"

#include <math.h>
#include <string.h>

/* The infection can persist just where G = b (1 - p) a^2 exp(-tau)/(g + m) is above 1. */
#define SIS                                                                                        \
    "param b = 3 in [0.5, 4], p = 0.2 in [0, 0.9], a = 2, tau = 1, g = 0.5, m = 0.5\n"             \
    "I' = b*(1 - p)*a^2*exp(-tau)*(1 - I)*I - (g + m)*I\ndomain I >= 0\n"                          \
    "G = b*(1 - p)*a^2*exp(-tau)/(g + m)\n"

#define G0 (9.6 / M_E)

static const struct {
    const char *definition, *range, *varied;
    double threshold, value;
} INVERSIONS[] = {{"G", "0:3", "b", 1, 3 / G0},
                  {"G", "0.1:3:log", "p", 1, 1 - 0.8 / G0},
                  {"G", "0:3", "a", 1, 1.0642450039932545}, /* sqrt(e/2.4) */
                  {"G", "0:3", "g", 1, G0 - 0.5},
                  {"G", "0.5:3", "tau", 1, 2.2617630984737906}, /* ln 9.6 */
                  {"sqrt(G)", "0:3", "b", 1, 3 / G0},
                  {"G^(1/3)", "0:3", "b", 1, 3 / G0},
                  {"ln(G)", "-1:2", "b", 0, 3 / G0},
                  {"2^G", "1.5:3", "b", 2, 3 / G0},
                  {"1 - 1/G", "-1:0.9", "b", 0, 3 / G0},
                  {"(2*G + 1)/(G + 3)", "0.4:1.5", "a", 0.75, 1.0642450039932545},
                  {"sqrt(G*b)*sqrt(1/b)", "0.5:2", "b", 1, 3 / G0},
                  {"1/(1 + exp(-G))", "0.6:0.9", "b", 1 / (1 + 1 / M_E), 3 / G0}};

START_TEST(the_threshold_lies_at_its_value)
{
    const char *varied = INVERSIONS[_i].varied;
    save("a.case", text(SIS "R = %s\n", INVERSIONS[_i].definition));
    json_t *result = ASK("sweep a.case -x R=%s --vary %s", INVERSIONS[_i].range, varied);
    ck_assert(length(result, "points") == 1 && is(result, "points/0/type", "transcritical"));
    ck_assert(is(result, "x/name", "R") && is(result, "x/vary", varied));
    CLOSE(number(result, "points/0/p"), INVERSIONS[_i].threshold, 1e-9);
    CLOSE(number(result, text("points/0/varied/%s", varied)), INVERSIONS[_i].value, 1e-9);
}
END_TEST

START_TEST(a_sweep_speaks_of_the_definition)
{
    save("a.case", SIS);
    json_t *result = ASK("sweep a.case -x G --vary b --at 2 -o a.csv");
    CLOSE(number(result, "x/range/0"), G0 / 6, 1e-14);
    CLOSE(number(result, "x/range/1"), G0 * 4 / 3, 1e-14);
    int hits = 0;
    EACH (point, at(named(at(result, "branches"), "E_I"), "points"))
        hits += number(point, "p") == 2 && near(number(point, "state/I"), 0.5, 1e-10);
    ck_assert_int_eq(hits, 1);
    ck_assert(strstr(contents("a.csv"), "branch,name,G,unstable,I\n"));
    ck_assert(strstr(printed("sweep a.case -x G --vary b"), text("\n1  %.10g  ", 3 / G0)));
    ck_assert_str_eq(contents("err"), "");
    save("a.case", replaced(SIS, "\nG =", "\nparam G ="));
    CLOSE(number(ASK("sweep a.case -x G=0:2 --vary b"), "points/0/varied/b"), 3 / G0, 1e-9);
}
END_TEST

START_TEST(signs_and_poles_are_told)
{
    save("a.case", SIS);
    printed("sweep a.case -x G=1:9 --vary g");
    ck_assert(
        strstr(contents("err"), text("g negative, as at G = 9; it is 0 at G = %.6g", 2 * G0)));
    json_t *result = ASK("sweep a.case -x G=0:2 --vary g");
    ck_assert(strstr(contents("err"), "g has no finite value at G = 0"));
    CLOSE(number(result, "x/range/0"), 2e-4, 1e-12);
}
END_TEST

static const struct {
    const char *call, *words;
} REFUSALS[] = {{"sweep a.case -x G=0:3", "any of b, p, a, tau, g, m\n"},
                {"sweep a.case -x G --vary a", "needs a range"},
                {"sweep a.case -x G=-1:3 --vary a", "no value of a gives G = -"},
                {"sweep a.case -x H=0:3 --vary g", "no value of g gives H = 1\n"},
                {"sweep a.case -x H=0:3 --vary b", "H does not depend on b"},
                {"sweep a.case -x W=0:3 --vary a", "two values of a"},
                {"sweep a.case -x W=0:3 --vary g", "W cannot be solved for g"},
                {"sweep a.case -x S=0:1 --vary b", "depends on a state"},
                {"sweep a.case -x b --vary a", "no axis is left"},
                {"sweep a.case -x G=0:3 --vary q", "no parameter 'q'"},
                {"map a.case -x G=0:3 -y b --vary b", "both axes would change it"},
                {"map a.case -x G=0:3 -y H=0:1 --vary b", "a second parameter"},
                {"map a.case -x G=0:3 -y p=0:2 --vary b", "p = 1\n"},
                {"map a.case -x G=0:3 -y p --vary b --panels b=1,2", "already varies"}};

START_TEST(what_cannot_be_traded_is_refused)
{
    save("a.case", SIS "H = g/(g + m)\nW = (a - 1)^2*g*exp(-g)\nS = 1 - I\n");
    refused(REFUSALS[_i].call, REFUSALS[_i].words);
}
END_TEST

/* The greater of R1 and R2 wins, if it is above 1. */
#define STRAINS                                                                                    \
    "param a = 2, b = 3, g = 1, c = 0.5\nS' = 1 - S - a*S*I - b*S*J\nI' = a*S*I - g*I\n"           \
    "J' = b*S*J - (g + c)*J\ndomain nonnegative\nR1 = a/g\nR2 = b/(g + c)\n"

START_TEST(both_axes_may_be_definitions)
{
    const char *const varied[] = {"a,b", "b --vary a", "a,g", "g,c"};
    save("a.case", STRAINS);
    json_t *map = ASK("map a.case -x R1=0.1:3.1 -y R2=0.2:3.2 --grid 6 --vary %s", varied[_i]);
    for (int row = 0; row < 6; row++)
        for (int column = 0; column < 6; column++) {
            const double first = 0.35 + 0.5 * column, second = 0.45 + 0.5 * row;
            const char *winner = fmax(first, second) < 1 ? "E_S"
                                 : first > second        ? "E_S_I"
                                                         : "E_S_J";
            json_t *found = at(
                map, text("regions/%g/equilibria", number(map, text("cells/%d/%d", row, column))));
            ck_assert(is(named(found, winner), "stability", "stable"));
        }
}
END_TEST

/* The bifurcation at R0 = 1 turns backward where r alpha = (mu + r)^2/mu. */
#define TREATMENT                                                                                  \
    "param beta = 0.5, mu = 0.1, r = 0.3, alpha = 1 in [0, 8]\nS' = mu - beta*S*I - mu*S\n"        \
    "I' = beta*S*I - mu*I - r*I/(1 + alpha*I)\ndomain nonnegative\nR0 = beta/(mu + r)\n"

START_TEST(curves_give_the_varied_parameter_at_their_points)
{
    save("a.case", TREATMENT);
    json_t *points = at(ASK("curves a.case -x alpha -y R0=0.5:2 --vary beta"), "points");
    ck_assert_int_eq(count_of(points, "type", "cusp"), 1);
    EACH (point, points) {
        CLOSE(number(point, "varied/beta"), 0.4 * number(point, "y"), 1e-12);
        ck_assert(!is(point, "type", "cusp") ||
                  (near(number(point, "x"), 16.0 / 3, 1e-6) && near(number(point, "y"), 1, 1e-6)));
    }
    ck_assert(strstr(printed("curves a.case -x alpha -y R0=0.5:2 --vary beta"), "beta = 0.4; S"));
}
END_TEST

START_TEST(a_checkpoint_knows_the_varied_parameter)
{
    save("a.case", SIS);
    const char *call = "map a.case -x G=0.5:3 -y m=0:0.1 --grid 8 --checkpoint saved --vary",
               *table = printed("%s b", call), *saved = contents("saved");
    ck_assert_str_eq(printed("%s b", call), table);
    ck_assert_str_eq(contents("saved"), saved);
    refused(text("%s a", call), "not a checkpoint of this job");
}
END_TEST

CURVE(first_threshold, 1, s)
CURVE(first_overlay, 1.5 / (0.5 + s), s)
CURVE(second_overlay, 1.5 / (1 + s), s)

/* Each panel solves for b with its own m. */
START_TEST(panels_and_overlays_follow_the_trade)
{
    chart figure = drawn("param b = 3, w = 1, m = 1\nI' = b*(1 - I)*I - (w + m)*I\ndomain I >= 0\n"
                         "K0 = b/(w + m)\n",
                         "map -x K0=0.2:3.2 -y w=0:2 --vary b --panels m=0.5,1 --overlay b=1.5", 2);
    expect_axes(&figure.panels.items[0], "K0", "w");
    expect_words(figure.heading, "");
    for (int k = 0; k < 2; k++) {
        expect_line(&figure.panels.items[k], SOLID, first_threshold, 0, 2);
        expect_line(&figure.panels.items[k], SOLID, k ? second_overlay : first_overlay, 0, 2);
    }
}
END_TEST

TEST_GROUP(trade)
{
    tcase_add_loop_test(group, the_threshold_lies_at_its_value, 0, COUNT(INVERSIONS));
    tcase_add_test(group, a_sweep_speaks_of_the_definition);
    tcase_add_test(group, signs_and_poles_are_told);
    tcase_add_loop_test(group, what_cannot_be_traded_is_refused, 0, COUNT(REFUSALS));
    tcase_add_loop_test(group, both_axes_may_be_definitions, 0, 4);
    tcase_add_test(group, curves_give_the_varied_parameter_at_their_points);
    tcase_add_test(group, a_checkpoint_knows_the_varied_parameter);
    tcase_add_test(group, panels_and_overlays_follow_the_trade);
}
