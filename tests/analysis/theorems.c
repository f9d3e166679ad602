/* The prover alone, with no sample before it that could refute what it should not prove. */
#include "analysis/claims/check.h"
#include "harness.h"

#include <string.h>

#define ALL "parameters > 0, states > 0: "

typedef struct {
    bool proved, whole; /* perhaps with exceptions, and with none */
    const char *reason, *steps;
} attempt;

/* A model is its text, or the name of a case. */
static const char *with_claim(const char *model, const char *claim)
{
    return text(strchr(model, '\'') ? "%s\nclaim \"c\" for %s\n"
                                    : "include \"cases/%s.case\"\nclaim \"c\" for %s\n",
                model, claim);
}

static attempt prove(const char *source, const char *claim)
{
    hz_model *model = NULL;
    hz_error error;
    hz_claim_results results = {0};
    save("a.case", with_claim(source, claim));
    ck_assert_msg(hz_model_load("a.case", NULL, &model, &error) == HZ_OK &&
                      hz_compile_claims(test_arena(), model, "c", &results, &error) == HZ_OK,
                  "%s", error.message);
    const hz_proof proof = hz_prove(&results.items[0]->claim, true);
    attempt made = {proof.proved || proof.exceptions.count > 0, proof.proved,
                    text("%s", proof.reason), ""};
    HZ_EACH (const char *const, step, proof.steps)
        made.steps = text("%s%s\n", made.steps, *step);
    hz_claim_results_free(results);
    hz_model_free(model);
    return made;
}

enum { SAMPLES = SIZE(12, 1) };

static void expect_no_counterexample(void)
{
    shell("hurwitz check a.case --claim c --samples %d", SAMPLES);
    ck_assert_msg(strstr(contents("out"), "claim \"c\"") && !strstr(contents("out"), "refuted"),
                  "%.900s", contents("out"));
}

#define MALARIA                                                                                    \
    "param b = 0.02, c = 0.4, k = 0.1, g = 0.01, w = 0.09\nN = S + E + I\nM = U + V + W\n"         \
    "S' = 0.03 + 0.001*N - b*S*W/N + g*I - (0.0002 + 0.00001*N)*S\n"                               \
    "E' = b*S*W/N - (k + 0.0002 + 0.00001*N)*E\nI' = k*E - (g + 0.0002 + 0.00001*N)*I\n"           \
    "U' = 5 - c*U*I/N - 0.1*U\nV' = c*U*I/N - (w + 0.1)*V\nW' = w*V - 0.1*W\n"                     \
    "domain nonnegative\nequilibrium free: I = 0"
#define WANING                                                                                     \
    "param L = 1, d = 0.05, b = 0.2, q = 0.2, g = 0.9, w = 0.1, a = 0.3\n"                         \
    "S' = L + w*V - b*S*I - (g + d)*S\nV' = g*S - q*b*V*I - (w + d)*V\n"                           \
    "I' = b*(S + q*V)*I - (d + a)*I\ndomain nonnegative\nequilibrium free: I = 0\n"                \
    "equilibrium endemic: I > 0\nR0 = b*L*(d + w + q*g)/(d*(d + w + g)*(d + a))"
#define ALLEE                                                                                      \
    "param a = 3, b = 0.3, c = 0.1, m = 1\nx' = x*(1 - x) - x*y/(b + x)\n"                         \
    "y' = a*x*y/(b + x)*y/(c + y) - m*y\ndomain nonnegative"
#define RICKER "param p = 3, d = 1\nx' = p*x*exp(-x) - d*x\ndomain nonnegative"

/* Each is true with 0 for EPS, and false with any small positive number. */
static const char *const SHARP[][2] = {
    {MALARIA, "parameters > 0: if reproduction(free) < 1 + EPS then stable(free)"},
    {WANING, "parameters > 0: if R0 > 1 - EPS then stable(endemic)"},
    {WANING, "parameters > 0: if R0 > 1 - EPS then count(endemic) = 1"},
    {WANING, ALL "if R0 < 1 + EPS then attracts(free)"},
    {WANING, ALL "if R0 > 1 - EPS then attracts(endemic)"},
    {RICKER, "parameters > 0: if p < d*(1 + EPS) then stable(E_0)"},
    {"ross-macdonald", "parameters > 0: if R0 < 1 + EPS then stable(free)"},
    {"seir", ALL "if R0 <= 1 + EPS then attracts(free)"},
    {"sirs", ALL "if R0 > 1 - EPS then attracts(endemic)"},
    {"waterborne", ALL "if R0 > 1 - EPS then attracts(endemic)"},
    {"two-strains", ALL "if R1 > 1 and R1 > R2 - EPS then attracts(first)"},
    {"mutualism", ALL "if a*b < 1 + EPS then attracts(Estar)"},
    {"competition", ALL "if a < 1 + EPS and b > 1 then attracts(E1)"},
    {"stage-structured", ALL "if beta1 < c + EPS then attracts(Estar)"},
    {"param a = 0.2\nx' = x*(x - a)*(1 - x)\ndomain nonnegative\nequilibrium top: x = 1",
     "a in [0.1, 0.9], x > 0: if x > a - EPS then attracts(top)"},
    {"param c = 1, d = 0.5, K = 2\nx' = x*(1 - x/K) + y*(exp(-x) - 1)\ny' = y*(c - c*exp(-x) - "
     "d)\ndomain nonnegative",
     "parameters > 0: if c*(1 - exp(-K)) < d + EPS then stable(E_x)"},
    {"param b = 1, w = 1\nS' = w*R - b*S*I\nI' = b*S*I - I\nR' = I - w*R + EPS\ndomain nonnegative",
     "parameters > 0: bounded()"},
    {"param h = 1\nx' = 2*x*exp(-x) + x/(1 + x^9) - x\ny' = y*(1 - (h - EPS)*y/(x + 1))\ndomain "
     "nonnegative",
     "h > 0: bounded()"},
    /* Past these lie a cycle, and a backward bifurcation. */
    {"holling", ALL "if m < K*(1 - m) < 1 + m + EPS then attracts(Estar)"},
    {"limited-treatment", ALL "if R0 < 1 and a*r < beta*(1 + EPS) then attracts(free)"},
    {"param h = 1\nx' = x*(1 - x) + h - EPS\ndomain nonnegative", "h > 0: invariant()"},
    {"param a = 1\nx' = 1 - x*y - x\ny' = x*y - (a - EPS)*y\ndomain nonnegative",
     "a > 0: bounded()"},
    {ALLEE " \nz' = (EPS - m)*z", ALL "bounded()"},
    {"lotka-volterra-logistic",
     ALL "if K > m/b then dot(N - Estar.N*ln(N) + a*(1 + EPS)/b*(P - Estar.P*ln(P))) <= 0"}};

START_TEST(a_theorem_is_proved_and_its_neighbour_is_not)
{
    seed(_i);
    const char *size = text("%de-%d", (int)uniform(1, 10), (int)uniform(2, 20));
    for (int nudged = 0; nudged < 2; nudged++) {
        const char *source = SHARP[_i][0], *claim = SHARP[_i][1], *by = nudged ? size : "0";
        const attempt made = prove(strstr(source, "EPS") ? replaced(source, "EPS", by) : source,
                                   strstr(claim, "EPS") ? replaced(claim, "EPS", by) : claim);
        ck_assert_msg(made.proved != nudged, "%s with %s: %s", claim, by, made.reason);
        if (!nudged)
            expect_no_counterexample();
    }
}
END_TEST

/* In each the equilibrium is stable, or the function never rises; but not everything tends to it.
 */
static const char *const NOT_GLOBAL[][2] = {
    /* Bistability. */
    {"competition", ALL "if a > 1 and b > 1 then attracts(E1)"},
    {"param a = 0.2\nx' = x*(x - a)*(1 - x)\ndomain nonnegative\nequilibrium top: x = 1",
     "a in [0.1, 0.9], x > 0: attracts(top)"},
    {"isola", ALL "attracts(free)"},
    {"limited-treatment", ALL "if R0 < 1 then attracts(free)"},
    /* An unstable cycle round a stable point, with a stable one beyond. */
    {"q = x^2 + y^2\nx' = -y - x*(1 - q)*(2 - q)\ny' = x - y*(1 - q)*(2 - q)",
     "x, y in [-3, 3]: attracts(E_0)"},
    {"q = (x - 5)^2 + (y - 5)^2\nx' = x*(5 - y - (x - 5)*(1 - q)*(2 - q))\n"
     "y' = y*(x - 5 - (y - 5)*(1 - q)*(2 - q))\ndomain nonnegative\nequilibrium E: x = 5 and y = 5",
     "states > 0: attracts(E)"},
    /* A function that is constant on cycles; one that is not proper; one that pulls to a face. */
    {"lotka-volterra", "states > 0: attracts(Estar, H)"},
    {"x' = -x + 2*x^2*y\ny' = -y", "states > 0: attracts(E_0, y^2)"},
    {"x' = -x*(1 - x)^2 + 0*y\ny' = -y\ndomain nonnegative", "states > 0: attracts(E_0, x + y)"},
    {"competition", ALL "if a > 1 and b > 1 then attracts(E1, u + v)"},
    /* A start on a face, and a state that feeds nothing back but does not settle. */
    {"sir", "parameters > 0, S, R > 0, I >= 0: if R0 > 1 then attracts(endemic)"},
    {"x' = 1 - x\ny' = y*(y - 1)\ndomain nonnegative", "states > 0: attracts(E_x)"},
    /* The inflow at a singular origin depends on the direction, and x <= y is drawn into it. */
    {"N = x + y\nx' = 1 - x - 100*(x/N)*(y/N)\ny' = -y\ndomain nonnegative",
     "states > 0: attracts(E_x)"},
    {"S' = 1 - S - 2*S/(S + I)\nI' = -I\ndomain nonnegative", "states > 0: invariant()"},
    /* At m = e^3 the inflow vanishes, and the origin is a second equilibrium. */
    {"param m = 1\nx' = (ln(m) - 3)^2 + x + y/(2 + 2*y) - x^2\n"
     "y' = (ln(m) - 3)^2 + y + x/(2 + 2*x) - y^2\ndomain nonnegative\nequilibrium E: x >= 0",
     "m > 0: count(E) = 1"},
    /* At w = 0 the rate is x. */
    {"param w = 1\nx' = 2*x^2/(w + x) - x*exp(-x)\ndomain nonnegative",
     "w >= 0: if exists(E_0) then stable(E_0)"},
    /* Orbits that tend to a cycle of saddles on the boundary. */
    {"x' = x*(1 - x - 0.8*y - 1.3*z)\ny' = y*(1 - y - 0.8*z - 1.3*x)\n"
     "z' = z*(1 - z - 0.8*x - 1.3*y)\ndomain nonnegative",
     "states > 0: attracts(E_x_y_z)"}};

START_TEST(a_local_fact_is_not_taken_for_a_global_one)
{
    const attempt made = prove(NOT_GLOBAL[_i][0], NOT_GLOBAL[_i][1]);
    ck_assert_msg(!made.proved, "%s: %s\n%.2000s", NOT_GLOBAL[_i][1], made.reason, made.steps);
}
END_TEST

static const char *random_community(int n)
{
    const char *model = "domain nonnegative\n";
    for (int i = 0; i < n; i++) {
        model = text("%s%c' = %c*(%.1f", model, 'x' + i, 'x' + i, uniform(i ? -0.5 : 0.3, 2));
        for (int j = 0; j < n; j++)
            model =
                text("%s - (%.1f)*%c", model, i == j ? uniform(0.5, 2) : uniform(-1, 1.5), 'x' + j);
        model = text("%s)\n", model);
    }
    return model;
}

START_TEST(what_is_proved_of_a_random_community_is_what_its_runs_do)
{
    static const char *const NAMES[] = {"E_x", "E_y", "E_x_y", "E_x_z", "E_y_z", "E_x_y_z"};
    int proofs = 0;
    seed(19);
    for (int round = 0; round < 24; round++) {
        const int n = 2 + round % 2, before = proofs;
        const char *model = random_community(n);
        for (int k = 0; k < 3 * (n - 1); k++)
            if (prove(model, text("states > 0: attracts(%s)", NAMES[k])).proved) {
                expect_no_counterexample();
                proofs++;
            }
        ck_assert_msg(proofs - before <= 1, "%s", model);
    }
    ck_assert_int_gt(proofs, 10);
}
END_TEST

START_TEST(a_referee_can_follow_the_steps)
{
    const char *steps = prove("sir", ALL "if R0 > 1 then attracts(endemic)").steps;
    ck_assert_msg(strstr(steps, "Let V = (S - endemic.S*ln(S)) + (I - endemic.I*ln(I)).") &&
                      strstr(steps, "On the limit set S = endemic.S") && strstr(steps, "LaSalle"),
                  "%s", steps);
    steps = prove("sir", "parameters > 0: bounded()").steps;
    ck_assert_msg(strstr(steps, "limsup W <= (Lambda)/kappa, for kappa = mu"), "%s", steps);
    steps = prove("fishery", ALL "if E < sigma*b/f then attracts(Pstar)").steps;
    ck_assert_msg(strstr(steps, "With B = 1, div(B*f) = ") && strstr(steps, "Poincare"), "%s",
                  steps);
}
END_TEST

START_TEST(a_proof_says_where_it_stuck)
{
    const char *reason = prove("holling", ALL "if exists(Estar) then attracts(Estar)").reason;
    ck_assert_msg(strstr(reason, "the sign of a1 = ") && strstr(reason, "attracts(Estar, V)"), "%s",
                  reason);
    reason = prove("x' = (1 - x)*(x + 1)*(x + 2)^2\ndomain x > -3\nequilibrium top: x > 0",
                   "x > -3: attracts(top)")
                 .reason;
    ck_assert_msg(!strstr(reason, "V); a Lyapunov"), "%s", reason);
    reason = prove("cannibalism", "parameters > 0: bounded()").reason;
    ck_assert_msg(strstr(reason, "no weighted total was found that bounds x"), "%s", reason);
    reason = prove("param a = 1, b = 1\nx' = (a - b)*x^2*if(a < b, x, 0) - x*if(a < b, 0, 1)",
                   "a, b > 0: stable(E_0)")
                 .reason;
    ck_assert_msg(strstr(reason, "not hyperbolic") && strstr(reason, "within the case a - b < 0"),
                  "%s", reason);
}
END_TEST

START_TEST(a_formula_of_a_coordinate_may_hold_any_function)
{
    ck_assert(prove("logistic", "r, K > 0: sqrt(E1.N) < sqrt(2*K) and exp(E1.N) > 1").proved);
    ck_assert(!prove("logistic", "r, K > 0: abs(E1.N - 1) + sin(E1.N) < 5").proved);
}
END_TEST

START_TEST(a_solution_that_leaves_or_explodes_refutes_the_claim)
{
    save("a.case", "param h = 0.1\nx' = x*(1 - x) - h\ndomain nonnegative\n"
                   "erratum \"a quota\" for h > 0: invariant()\n");
    ck_assert(is(ASK("check a.case"), "claims/0/verdict", "refuted"));
    save("a.case",
         "include \"cases/mutualism.case\"\nerratum \"c\" for a, b in [2, 3]: bounded()\n");
    ck_assert(is(ASK("check a.case --claim c"), "claims/0/verdict", "refuted"));
}
END_TEST

START_TEST(a_coordinate_may_stand_in_a_definition_but_not_in_a_rate)
{
    save("a.case", "include \"cases/logistic.case\"\nV = N - E1.N*ln(N)\n"
                   "claim \"c\" for " ALL "dot(V) <= 0 and attracts(E1, V)\n");
    ck_assert(is(ASK("check a.case --claim c"), "claims/0/verdict", "proved"));
    save("a.case", "x' = E.x - x\nequilibrium E: x > 0\n");
    refused("equilibria a.case", "a.case:1");
}
END_TEST

START_TEST(what_doubles_cannot_hold_refutes_nothing)
{
    save("a.case",
         "param r = 200, n = 0.001\nx' = r - x^n\ndomain nonnegative\nclaim \"c\": exists(E_x)\n");
    expect_no_counterexample();
    /* ln x falls to -1e7, and then rises in a straight line. */
    save("a.case",
         "x' = x*(599.681686 - y - 0.00524*x)\ny' = y*(x - 0.0079372)\ndomain nonnegative\n"
         "claim \"c\" for x = 0.00208, y = 2: bounded()\n");
    ck_assert(!strstr(printed("simulate a.case --init x=0.00208,y=2 --until 200000"), "blow"));
    expect_no_counterexample();
}
END_TEST

START_TEST(a_hypothesis_that_fits_one_of_two_namesakes_proves_nothing)
{
    save("a.case", "param r = 1\nx' = r*(x - 1)*(x - 2)*(3 - x)*exp(-x)\nequilibrium E: x > 0\n"
                   "claim \"c\" for r > 0: if E.x < 1.2 then stable(E)\n");
    ck_assert(is(ask_for(1, "check a.case --samples 20"), "claims/0/verdict", "undecided"));
}
END_TEST

START_TEST(a_start_may_lie_on_the_domain_s_edge)
{
    ck_assert(prove("param b = 1\nx' = b*y*(1 - x) - x\ny' = x*(1 - y) - y\ndomain nonnegative, x "
                    "<= 1, y <= 1",
                    "b > 0, x, y in [0.01, 1]: if b > 1 then attracts(E_x_y)")
                  .proved);
}
END_TEST

/* Each fails at one value, which no sample would meet: 1.7, and 0.5 with b = 2. */
static const char *const THINLY_FALSE[][2] = {
    {"param a = 1\nx' = a - x", "a > sqrt(2): (a - 1.7)^2 > 1e-20"},
    {"param a = 2, b = 2, c = 1\nx' = new(a*x) - x - x^2\ny' = new(b*y) - y - y^2\n"
     "z' = 1 - exp(c)*z\ndomain nonnegative\nequilibrium E: x = 0 and y = 0",
     "a, b, c > 0: if reproduction(E) < reproduction(E)^2 then (a - 0.5)^2 > 1e-20*exp(-c)"}};

START_TEST(a_thin_failure_is_not_proved_away)
{
    ck_assert(!prove(THINLY_FALSE[_i][0], THINLY_FALSE[_i][1]).proved);
}
END_TEST

/* V pins only x. The rest has the trace k - 1 and the determinant 1 - k. */
START_TEST(what_lasalle_leaves_must_be_a_stable_linear_system)
{
    const attempt made = prove(text("param a = 1\nx' = a - x\ny' = x - y - z\nz' = y + (%d)*z\n"
                                    "domain x >= 0\nequilibrium E: x > 0",
                                    _i ? 2 : -1),
                               "a, x > 0, y, z in [-1, 1]: attracts(E, x - E.x*ln(x))");
    ck_assert_int_eq(made.proved, !_i);
    ck_assert(_i || strstr(made.steps, "y, z obey a stable linear system"));
}
END_TEST

/* With x = a, y' is y if a = 1.7; and x - a over x - b is 0/0 if a = b. */
static const char *const AT_A_POLE[][3] = {
    {"param a = 1\nx' = a - x\ny' = exp(a)*y*(2*y/(y + (x - 1.7)^2) - 1)\ndomain nonnegative\n"
     "equilibrium E: y = 0",
     "a > 0: stable(E)", "a > 2: stable(E)"},
    {"param a = 1, b = 2\nx' = a - x\ny' = (x - a)/(x - b) + exp(a) - y\nequilibrium E: x > 0",
     "a, b > 0: exists(E)", "a > 0, b > a: exists(E)"}};

START_TEST(an_explicit_equilibrium_must_avoid_the_poles)
{
    ck_assert(!prove(AT_A_POLE[_i][0], AT_A_POLE[_i][1]).whole);
    ck_assert(prove(AT_A_POLE[_i][0], AT_A_POLE[_i][2]).whole);
}
END_TEST

/* Inside the domain x = x0 + t, which reaches the edge. */
START_TEST(a_rate_on_the_edge_alone_holds_no_solution_back)
{
    static const char *const RATES[] = {"if(x = a, -1, 1)", "if(x - a, 1, -1)"};
    const char *model = text("param a = 1\nx' = %s\ndomain x >= 0, x < a", RATES[_i]);
    ck_assert(!prove(model, "a > 0: invariant()").proved);
    ck_assert(!prove(model, "a > 0: bounded()").proved);
}
END_TEST

/* At p = 0 the rate is 2 - x. */
START_TEST(a_power_vanishes_with_its_base_only_if_it_is_positive)
{
    const char *model = "param p = 2\nx' = 2*x^p - x\ndomain nonnegative";
    ck_assert(!prove(model, "p >= 0: exists(E_0)").whole);
    ck_assert(prove(model, "p > 0: exists(E_0)").whole);
}
END_TEST

/* dV/dt = (2 t - 1) V is positive after t = 1/2; and 1 leaves the domain at t = 1. */
START_TEST(what_holds_at_the_start_is_not_proved_for_all_time)
{
    ck_assert(!prove("x' = 1 - x\ndomain x <= 2 - t", "x in [1, 2]: exists(E_x)").proved);
    ck_assert(!prove("x' = -x", "x in [1, 2]: dot(x*exp(t^2)) < 0").proved);
    printed("check a.case --samples 10");
    ck_assert(strstr(contents("err"), "only at t = 0"));
}
END_TEST

/* With y = t, and x falling from 2 as slowly as exp(-t/10), the edge drops below x at t = 1. */
START_TEST(an_edge_with_a_step_is_no_plane)
{
    static const char *const EDGES[] = {"if(y < 1, 2, 1)", "2 - floor(y)",
                                        "if(t > -1 and t < 1, 2, 1)"};
    const char *model = text("x' = -x/10\ny' = 1\ndomain nonnegative, x <= %s", EDGES[_i]);
    ck_assert(!prove(model, "x > 0: invariant()").proved);
}
END_TEST

TEST_GROUP(theorems)
{
    tcase_add_loop_test(group, an_edge_with_a_step_is_no_plane, 0, 3);
    tcase_add_test(group, what_holds_at_the_start_is_not_proved_for_all_time);
    tcase_add_test(group, a_power_vanishes_with_its_base_only_if_it_is_positive);
    tcase_add_loop_test(group, a_rate_on_the_edge_alone_holds_no_solution_back, 0, 2);
    tcase_add_loop_test(group, an_explicit_equilibrium_must_avoid_the_poles, 0, COUNT(AT_A_POLE));
    tcase_add_test(group, what_doubles_cannot_hold_refutes_nothing);
    tcase_add_test(group, a_hypothesis_that_fits_one_of_two_namesakes_proves_nothing);
    tcase_add_test(group, a_start_may_lie_on_the_domain_s_edge);
    tcase_add_test(group, a_solution_that_leaves_or_explodes_refutes_the_claim);
    tcase_add_test(group, a_coordinate_may_stand_in_a_definition_but_not_in_a_rate);
    tcase_add_loop_test(group, a_theorem_is_proved_and_its_neighbour_is_not, 0, COUNT(SHARP));
    tcase_add_loop_test(group, a_local_fact_is_not_taken_for_a_global_one, 0, COUNT(NOT_GLOBAL));
    tcase_add_test(group, what_is_proved_of_a_random_community_is_what_its_runs_do);
    tcase_add_test(group, a_referee_can_follow_the_steps);
    tcase_add_test(group, a_proof_says_where_it_stuck);
    tcase_add_test(group, a_formula_of_a_coordinate_may_hold_any_function);
    tcase_add_loop_test(group, a_thin_failure_is_not_proved_away, 0, COUNT(THINLY_FALSE));
    tcase_add_loop_test(group, what_lasalle_leaves_must_be_a_stable_linear_system, 0, 2);
}
