/* The search for counterexamples, and the proofs. */
#include "harness.h"

#include <math.h>
#include <string.h>

static json_t *result(const char *model, const char *statement, int status)
{
    save("a.case", text("include \"cases/%s.case\"\n%s", model, statement));
    return at(ask_for(status, "check a.case --claim c"), "claims/0");
}

static json_t *in_library(const char *model, const char *claim)
{
    return at(ASK("check cases/%s.case --claim '%s'", model, claim), "claims/0");
}

START_TEST(counterexamples_are_real)
{
    json_t *found =
        at(in_library("cannibalism", "threshold too high by one in a million"), "counterexample");
    const double d = number(found, "d"), e = number(found, "e");
    const double e2 = (d + 1.9 * (4.4 + 1.5 * d) / (4.4 * pow(4.4 + 1.5 * d, 2) + 14.75)) / 4.4;
    ck_assert(e2 < e && e < 1.000001 * e2);
    const char *name, *options = "";
    json_t *value, *point = at(in_library("lake", "H4 makes a focus"), "counterexample");
    ck_assert_uint_gt(json_object_size(point), 0);
    json_object_foreach (point, name, value)
        options = text("%s --set %s=%.17g", options, name, number(value, ""));
    ck_assert(is(named(at(ASK("equilibria cases/lake.case %s", options), "equilibria"), "Estar"),
                 "kind", "node"));
}
END_TEST

START_TEST(what_must_not_pass)
{
    ck_assert(is(result("holling", "claim \"c\" for K in [1, 8]: stable(Estar)", 1), "verdict",
                 "refuted"));
    ck_assert(is(result("holling", "claim \"c\" for K in [1, 8]: if K > 9 then stable(Estar)", 1),
                 "verdict", "vacuous"));
    ck_assert(!is(result("holling", "erratum \"c\" for K in [1, 2]: stable(Estar)", 1), "verdict",
                  "refuted"));
    ck_assert(is(result("holling",
                        "claim \"c\" for K in [1, 8], m in [0.1, 0.9]:\n"
                        "if (K - 7)^2 + (m - 0.3)^2 < 1e-8 then stable(Estar)",
                        1),
                 "verdict", "refuted"));
}
END_TEST

/* Each is true with 0 for EPS, and false with any positive number. */
static const char *const SHARP[][2] = {
    {"holling",
     "m in [0.1, 0.9], K > 0: if m/(1 - m) < K < (1 + m)/(1 - m) + EPS then stable(Estar)"},
    {"holling", "m in [0.1, 0.9], K > 0: if K > m/(1 - m) - EPS then exists(Estar)"},
    {"cannibalism", "d, e > 0: if e < e2*(1 + EPS) then stable(Estar)"},
    {"cannibalism", "d, e > 0: exists(Estar) iff e < e1 + EPS"},
    {"holling",
     "K in [1, 2], m in [0.1, 0.9]: K^2 + m^2 - 3*m*K + m*K + (K - 1.5)^2 >= (K - m)^2 + EPS"},
    {"holling", "K in [1, 3]: exp(K) > 2.7*K + EPS*1e40"}};

START_TEST(a_perturbed_theorem_is_never_proved)
{
    const char *const *sharp = SHARP[_i % COUNT(SHARP)];
    seed(_i);
    const char *size =
        _i < COUNT(SHARP) ? "0" : text("%de-%d", (int)uniform(1, 10), (int)uniform(3, 30));
    save("a.case", text("include \"cases/%s.case\"\nclaim \"c\" for %s", sharp[0],
                        replaced(sharp[1], "EPS", size)));
    const int status = shell("hurwitz check a.case --claim c --samples 200 --prove");
    ck_assert_msg(status == (_i >= COUNT(SHARP)), "%s: %.900s", size, contents("out"));
}
END_TEST

START_TEST(formulas_agree_with_the_numbers)
{
    const char *values = "c=3,beta1=1.25,beta2=0.75,d=2,e=1.75";
    json_t *formulas = at(ASK("conditions cases/cannibalism.case"), "equilibria");
    json_t *found = at(ASK("equilibria cases/cannibalism.case --set %s", values), "equilibria");
    const char *const paths[] = {"state/x",    "state/y",    "state/z",   "charpoly/0",
                                 "charpoly/1", "charpoly/2", "hurwitz/1", "hurwitz/2"};
    ck_assert_int_eq(length(found, ""), 3);
    EACH (one, found)
        for (int i = 0; i < COUNT(paths); i++) {
            save("a.case", text("param %s\nw' = %s - w", values,
                                word(named(formulas, word(one, "name")), paths[i])));
            const double value = number(ASK("equilibria a.case"), "equilibria/0/state/w");
            CLOSE(value, number(one, paths[i]), 1e-8);
        }
}
END_TEST

START_TEST(tap_and_junit)
{
    save("a.case", "x' = -x\nclaim \"a <b> & c\": count() = 1\nclaim \"false\": count() = 2");
    ck_assert_int_eq(shell("hurwitz check a.case --tap --junit a.xml"), 1);
    ck_assert(strstr(contents("out"), "1..2\nok 1") && strstr(contents("out"), "\nnot ok 2"));
    ck_assert(strstr(contents("a.xml"), "a &#60;b&#62; &#38; c") &&
              strstr(contents("a.xml"), "failures=\"1\""));
}
END_TEST

START_TEST(a_proved_claim_gets_a_short_sample_unless_one_is_asked_for)
{
    json_t *proved = result("holling", "claim \"c\" for K in [1, 2]: stable(Estar)", 0);
    ck_assert(is(proved, "verdict", "proved") && number(proved, "samples") == 200);
    ck_assert(number(ASK("check a.case --claim c --samples 321"), "claims/0/samples") == 321);
}
END_TEST

START_TEST(verdicts_keep_their_order_on_any_threads)
{
    const char *alone = printed("check cases/fishery.case --samples 20 --threads 1 --json");
    ck_assert_str_eq(alone, printed("check cases/fishery.case --samples 20 --threads 3 --json"));
}
END_TEST

/* The one orbit has the mean 3, and swings by 1/sqrt(1 + 4 pi^2) about it. */
START_TEST(starts_share_one_forced_orbit)
{
    save("a.case", "period 1\nx' = 3 + cos(2*pi*t) - x\n"
                   "claim \"c\" for x in [1, 5]: limsup(x) ~ 3 + 1/sqrt(1 + 4*pi^2) within 1e-5\n"
                   "erratum \"d\" for x in [1, 5]: mean(x) > 3.001\n");
    ck_assert(number(ASK("check a.case --samples 4"), "claims/0/samples") == 4);
}
END_TEST

/* Hastings and Powell's teacup keeps z between 7 and 11. */
START_TEST(a_chaotic_run_can_be_permanent)
{
    save("a.case", "include \"cases/hastings-powell.case\"\nclaim \"c\" for b1 = 3: liminf(z) > 5");
    ck_assert(is(ASK("check a.case"), "claims/0/verdict", "holds"));
}
END_TEST

/* Only the solutions that start above K blow up. */
START_TEST(boundedness_is_tried_beyond_init)
{
    save("a.case", "param K = 2\nx' = x*(x/K - 1)\ndomain nonnegative\ninit x = 1\nerratum \"e\" "
                   "for K in [2, 5]: bounded()");
    ck_assert(strstr(printed("check a.case"), " --init x="));
}
END_TEST

/* The integral of y is finite, so x stays positive, and then grows as its square. */
START_TEST(a_crushed_population_has_not_died_out)
{
    save("a.case", "x' = x*(x*(1 - x) - y)\ny' = -y\ndomain nonnegative\nclaim \"a\" for x = 0.5, "
                   "y = 80: attracts(E_x)\n"
                   "claim \"b\" for x = 0.5, y = 80: attracts(E_0)");
    json_t *claims = at(ask_for(1, "check a.case"), "claims");
    ck_assert(!is(claims, "0/verdict", "refuted") && !is(claims, "1/verdict", "holds"));
}
END_TEST

/* Selkov's model. Once y is rare, x' is near 1 for ever. */
START_TEST(an_escape_along_a_face_is_not_bounded)
{
    save("a.case",
         "x' = 1 - x*y^2\ny' = y*(x*y - 1)/2\ndomain nonnegative\nclaim \"a\": bounded()");
    ck_assert(!is(ask_for(1, "check a.case"), "claims/0/verdict", "holds"));
}
END_TEST

/* The top predator wanders so slowly that the parts of a run have unlike ranges. */
START_TEST(a_slow_top_predator_persists_in_chaos)
{
    save("a.case", "x' = x*(1 - x/3) - x*y/(1 + x)\ny' = x*y/(1 + x) - 0.4*y - 0.3*y*z/(1 + y)\n"
                   "z' = 0.3*y*z/(1 + y) - 0.1*z\ndomain nonnegative\ninit x = 1, y = 1, z = "
                   "1e-30\nclaim \"a\": liminf(z) > 0.01");
    ck_assert(is(ASK("check a.case"), "claims/0/verdict", "holds"));
}
END_TEST

/* The first edge outruns every solution. The second moves in faster than they fall. */
START_TEST(an_edge_of_the_domain_may_move)
{
    save("a.case", "x' = 1\ndomain x < 5 + 2*t\nclaim \"c\": invariant()");
    ck_assert(!is(ASK("check a.case"), "claims/0/verdict", "refuted"));
    save("a.case", "x' = -0.5\ndomain x < 5 - t\nclaim \"c\": invariant()");
    ck_assert(is(ask_for(1, "check a.case"), "claims/0/verdict", "refuted"));
}
END_TEST

/* The equilibria are the roots of f, a cubic in u with three just when 27 p^2 < 4. The mixing makes
 * each search costly, so that most points only follow the roots of the anchors. */
START_TEST(carried_roots_show_a_fold)
{
    save("a.case",
         "param p = 0, q = 1\nu = exp(sum(j in 1..4, x[j]))\n"
         "f = p - (u - 1)*(u - 2)*(u - 3)\n"
         "x[1]' = f + sum(j in 2..4, sinh(q*x[j-1] - x[j]))\n"
         "x[i]' = i*f + sinh(q*x[i-1] - x[i]) for i in 2..4\n"
         "domain -2 <= x[i] <= 2 for i in 1..4\n"
         "erratum \"c\" for p in [-1, 1], q in [0.5, 2]: if 27*p^2 < 4.01 then count() = 3");
    const double p = number(ASK("check a.case --samples 300"), "claims/0/counterexample/p");
    ck_assert(27 * p * p > 4 && 27 * p * p < 4.01);
}
END_TEST

START_TEST(a_bound_that_names_a_later_one_is_warned_of)
{
    static const char *const BINDINGS[] = {"a > twice, b > 0", "b > 0, a > twice",
                                           "b in [b/2, b], a > b"};
    save("a.case",
         text("param a = 1, b = 5\ntwice = 2*b\nx' = -x\nclaim \"c\" for %s: a > 0", BINDINGS[_i]));
    printed("check a.case");
    ck_assert_int_eq(
        !!strstr(contents("err"), "a.case:4: an earlier bound takes the case's own value of 'b'"),
        _i == 0);
}
END_TEST

/* The multiplier of the logistic map is 2 - r, and those of the delayed one are a pair of modulus
 * sqrt(r - 1) for r > 5/4. */
START_TEST(a_negative_multiplier_makes_no_focus)
{
    save("a.case", "param r = 2.5\nx(t+1) = r*x*(1 - x)\n"
                   "claim \"a\" for r in [2.1, 2.9]: node(E_x) and not focus(E_x)\n"
                   "claim \"b\" for r = 3: not hopf(E_x) and not center(E_x)");
    printed("check a.case");
    save("a.case",
         "param r = 1.5\nx(t+1) = r*x*(1 - y)\ny(t+1) = x\n"
         "claim \"a\" for r in [1.3, 1.9]: focus(E_x_y)\nclaim \"b\" for r = 2: hopf(E_x_y)");
    printed("check a.case");
}
END_TEST

/* In the domain x rises to 0. The default start, 1, lies outside it and blows up. */
START_TEST(a_start_outside_the_domain_refutes_no_bound)
{
    save("a.case", "x' = x^2\ndomain x <= 0\nclaim \"c\": bounded()");
    shell("hurwitz check a.case");
    ck_assert(strstr(contents("out"), "claim \"c\"") && !strstr(contents("out"), "refuted"));
    save("a.case", "x' = x^2\ndomain x >= 1\nerratum \"c\" for x in [1, 2]: bounded()");
    printed("check a.case");
}
END_TEST

/* Solutions leave through x = 0, or grow for ever, but only where y is within 1e-6 of 1.7. */
START_TEST(an_exit_that_no_sample_meets_refutes_nothing)
{
    static const char *const CASES[] = {
        "x' = (y - 1.7)^2 - 1e-12 - x\ny' = -y\ndomain nonnegative\nclaim \"c\": not invariant()",
        "x' = x*(1e-12 - (y - 1.7)^2)\ny' = -y*(y - 1.7)^2\ndomain nonnegative, y <= 1.7\n"
        "claim \"c\": not bounded()"};
    save("a.case", CASES[_i]);
    ck_assert(is(ask_for(1, "check a.case"), "claims/0/verdict", "undecided"));
}
END_TEST

/* x tends to 1, so x exp(-t) tends to 0. */
START_TEST(a_long_run_value_is_not_taken_at_the_start_of_time)
{
    save("a.case", "x' = 1 - x\nclaim \"c\" for x = 2: limsup(x*exp(-t)) < 0.5");
    ck_assert(is(ask_for(1, "check a.case"), "claims/0/verdict", "undecided"));
}
END_TEST

TEST_GROUP(claims)
{
    tcase_add_test(group, a_long_run_value_is_not_taken_at_the_start_of_time);
    tcase_add_loop_test(group, an_exit_that_no_sample_meets_refutes_nothing, 0, 2);
    tcase_add_test(group, a_start_outside_the_domain_refutes_no_bound);
    tcase_add_test(group, a_negative_multiplier_makes_no_focus);
    tcase_add_test(group, a_chaotic_run_can_be_permanent);
    tcase_add_test(group, boundedness_is_tried_beyond_init);
    tcase_add_test(group, a_proved_claim_gets_a_short_sample_unless_one_is_asked_for);
    tcase_add_test(group, verdicts_keep_their_order_on_any_threads);
    tcase_add_test(group, starts_share_one_forced_orbit);
    tcase_add_test(group, counterexamples_are_real);
    tcase_add_test(group, what_must_not_pass);
    tcase_add_loop_test(group, a_perturbed_theorem_is_never_proved, 0, 5 * COUNT(SHARP));
    tcase_add_test(group, formulas_agree_with_the_numbers);
    tcase_add_test(group, tap_and_junit);
    tcase_add_test(group, a_crushed_population_has_not_died_out);
    tcase_add_test(group, an_escape_along_a_face_is_not_bounded);
    tcase_add_test(group, a_slow_top_predator_persists_in_chaos);
    tcase_add_test(group, an_edge_of_the_domain_may_move);
    tcase_add_test(group, carried_roots_show_a_fold);
    tcase_add_loop_test(group, a_bound_that_names_a_later_one_is_warned_of, 0, 3);
}
