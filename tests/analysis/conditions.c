/* The short forms of `conditions`: against the numerical search, and as a paper prints them. */
#include "harness.h"

#include <math.h>
#include <string.h>

#define SEIR                                                                                       \
    "param L = 1, b = 2, m = 0.1, s = 0.5, g = 0.3\nS' = L - b*S*I - m*S\n"                        \
    "E' = b*S*I - (s + m)*E\nI' = s*E - (g + m)*I\n"

/* Treatment that saturates makes the threshold backward where u k > m + u. */
#define TREATED "param b = 1.2, m = 0.3, u = 1, k = 3\nI' = b*I*(1 - I) - m*I - u*I/(1 + k*I)\n"

#define HOLLING                                                                                    \
    "param K = 3 in [0, 8], m = 0.4\nx' = x*(1 - x/K) - x*y/(1 + x)\ny' = x*y/(1 + x) - m*y\n"

static const char *const MODELS[] = {
    SEIR,
    TREATED,
    HOLLING,
    "param a = 1, b = 1, r = 1\nu' = u*(1 - u - a*v)\nv' = r*v*(1 - v - b*u)\n",
    "param K = 3, m = 0.4, a = 1\nx' = x*(1 - x/K) - y*(1 - exp(-a*x))\ny' = y*(1 - exp(-a*x) - "
    "m)\n",
    "param K = 3, m = 2, p = 1.5\nx' = x*(1 - (x/K)^p) - x*y\ny' = y*(x - m)\n",
    "param h = 0.5, T = 0.6\nx' = x*(1 - x) - if(x > T, h*x, 0)\n",
    "param b = 1, g = 1, w = 0.2\nS' = w*R - b*S*I\nI' = b*S*I - g*I\nR' = g*I - w*R\ninit S = "
    "0.9, I = 0.1, R = 0\n",
    "param a = 1, b = 1, c = 0.5, d = 0.3, g = 1\nI' = (1 - I)*(a*I + b*J) - g*I\nJ' = (1 - "
    "J)*(c*I + d*J) - 2*J\n"};

static json_t *conditions_of(const char *model)
{
    save("a.case", text("%s\ndomain nonnegative\n", model));
    return at(ASK("conditions a.case"), "equilibria");
}

static const char *all_of(json_t *list)
{
    const char *joined = "1 > 0";
    for (size_t k = 0; k < json_array_size(list); k++)
        joined = text("%s and (%s)", joined, json_string_value(json_array_get(list, k)));
    return joined;
}

static const char *as_parameters(json_t *values)
{
    const char *lines = "", *name = NULL;
    json_t *value = NULL;
    json_object_foreach (values, name, value)
        lines = text("%sparam %s = %.17g\n", lines, name, json_number_value(value));
    return lines;
}

/* The program serves as the calculator, on a case in which the coordinates are numbers. */
static bool describes(json_t *form, const char *numbers, json_t *equilibrium)
{
    const char *lines = text("%sunused' = -unused\n%s", numbers, definitions_of(form)),
               *claim = all_of(at(form, "exists")), *name = NULL;
    json_t *value = NULL;
    json_object_foreach (at(form, "state"), name, value)
        claim = text("%s and %s ~ %s within 1e-7", claim, name, json_string_value(value));
    ck_assert(!is_null(form, "stable"));
    save("b.case", text("%sclaim \"c\": %s and %s (%s)\n", lines, claim,
                        is(equilibrium, "stability", "stable") ? "" : "not",
                        json_is_false(at(form, "stable")) ? "1 < 0" : all_of(at(form, "stable"))));
    return shell("hurwitz check b.case") == 0;
}

START_TEST(short_forms_agree_with_the_search)
{
    json_t *forms = conditions_of(MODELS[_i]),
           *defaults = at(ASK("equilibria a.case"), "parameters"), *value = NULL;
    seed(_i);
    for (int trial = 0; trial < SIZE(6, 1); trial++) {
        const char *options = "", *name = NULL;
        json_object_foreach (defaults, name, value)
            options = text("%s --set %s=%.4g", options, name,
                           json_number_value(value) * exp(uniform(-1, 1)));
        json_t *found = ASK("equilibria a.case %s", options);
        EACH (equilibrium, at(found, "equilibria")) {
            const char *numbers = text("%s%s", as_parameters(at(found, "parameters")),
                                       as_parameters(at(equilibrium, "state")));
            bool listed = false;
            EACH (form, forms)
                listed = listed || (is(form, "name", word(equilibrium, "name")) &&
                                    describes(at(form, "short"), numbers, equilibrium));
            ck_assert_msg(listed, "%s at%s", word(equilibrium, "name"), options);
        }
    }
}
END_TEST

static void expect_list(json_t *form, const char *path, const char *only)
{
    ck_assert_int_eq(length(form, path), only != NULL);
    if (only)
        ck_assert_str_eq(word(form, text("%s/0", path)), only);
}

/* That two formulas of the parameters are equal, given the form's names. */
static void expect_identity(json_t *form, const char *model, const char *where, const char *got,
                            const char *wanted)
{
    const char *lines = definitions_of(at(form, "short")), *name = NULL;
    json_t *value = NULL;
    json_object_foreach (at(form, "short/state"), name, value)
        lines = text("%s%s = %s\n", lines, name, json_string_value(value));
    save("b.case", text("%.*s\nunused' = -unused\n%sclaim \"c\" for %s: %s ~ %s\n",
                        (int)strcspn(model, "\n"), model, lines, where, got, wanted));
    ck_assert_msg(shell("hurwitz check b.case --samples 50") == 0, "%s is not %s", got, wanted);
}

START_TEST(an_epidemic_reads_r0)
{
    json_t *forms = conditions_of(SEIR), *free = named(forms, "E_S"),
           *endemic = named(forms, "E_S_E_I");
    expect_list(free, "short/stable", "R0 < 1");
    expect_list(endemic, "short/exists", "R0 > 1");
    expect_list(endemic, "short/stable", NULL);
    expect_list(free, "short/eigenvalues", "-m");
    expect_identity(free, SEIR, "parameters in [0.1, 9]", word(free, "reproduction"),
                    "b*L*s/(m*(s + m)*(g + m))");
    ck_assert(is(free, "short/next_generation/0/F/1/0", "0") &&
              is(free, "short/next_generation/0/V/1/0", "-s"));
    ck_assert(is(free, "short/thresholds/0/direction", "forward") && !has(endemic, "reproduction"));
    expect_list(named(conditions_of(SEIR "Rc = b*L*s/(m*(s + m)*(g + m))"), "E_S"), "short/stable",
                "Rc < 1");
}
END_TEST

START_TEST(the_case_s_own_definitions_are_used)
{
    json_t *forms = at(ASK("conditions cases/cannibalism.case"), "equilibria");
    expect_list(named(forms, "Estar"), "short/exists", "e < e1");
    expect_list(named(forms, "Estar"), "short/stable", "e < e2");
    ck_assert(json_is_false(at(named(forms, "E0"), "short/stable")));
    ck_assert_int_eq(length(named(forms, "E1"), "short/blocks/0/states"), 2);
    ck_assert_int_lt(strlen(printed("conditions cases/cannibalism.case")), 2500);
}
END_TEST

/* With the rate f, a is f''(0) and b is the derivative of f'(0) by the parameter. */
START_TEST(a_threshold_may_be_backward)
{
    save("a.case", TREATED "domain nonnegative\n");
    json_t *forms = at(ASK("conditions a.case --for b"), "equilibria"), *free = named(forms, "E_0"),
           *endemic = named(forms, "E_I");
    const char *where = "parameters in [0.1, 9], b = m + u";
    expect_identity(free, TREATED, where, word(free, "short/thresholds/0/a"), "2*(u*k - b)");
    expect_identity(free, TREATED, where, word(free, "short/thresholds/0/b"), "1");
    expect_identity(free, TREATED, where,
                    text("1*if(%s, 1, 2)", word(free, "short/thresholds/0/backward_if")),
                    "if(u*k > b, 1, 2)");
    ck_assert(length(endemic, "short/roots") == 2 && length(endemic, "short/defining") == 1);
    ck_assert(
        number(endemic, "short/roots/0/counts/0") + number(endemic, "short/roots/1/counts/0") == 3);
}
END_TEST

START_TEST(a_hopf_point_is_transversal)
{
    json_t *form = named(conditions_of(HOLLING), "E_x_y");
    const char *where = "m in [0.1, 0.9], K = (1 + m)/(1 - m)";
    ck_assert(is(form, "short/thresholds/0/where", "K = (1 + m)/(1 - m)") &&
              number(form, "short/thresholds/0/speed_sign") == 1);
    expect_identity(form, HOLLING, where, word(form, "short/thresholds/0/speed"),
                    "m*(1 - m)/(2*(1 + m))");
    expect_identity(form, HOLLING, where, word(form, "short/thresholds/0/omega_squared"),
                    "m*(1 - m)/(1 + m)");
}
END_TEST

/* The loop of n stages z' = -z + p z_previous has the eigenvalues -1 + p^(1/n) exp(i pi/n). */
START_TEST(the_speed_of_a_pair_in_higher_orders)
{
    const char *model = _i == 3
                            ? "param p = 5\nx' = 1 - x - p*z\ny' = x - y\nz' = y - z\n"
                            : "param p = 5\nx' = 1 - x - p*w\ny' = x - y\nz' = y - z\nw' = z - w\n";
    json_t *form = json_array_get(conditions_of(model), 0);
    const char *where = _i == 3 ? "p = 8" : "p = 4";
    ck_assert(is(form, "short/thresholds/0/where", where));
    expect_identity(form, model, where, word(form, "short/thresholds/0/speed"),
                    text("1/(%d*p)", _i));
    expect_identity(form, model, where, word(form, "short/thresholds/0/omega_squared"),
                    text("tan(pi/%d)^2", _i));
}
END_TEST

START_TEST(what_linearisation_cannot_tell_is_not_known)
{
    ck_assert(
        is_null(json_array_get(conditions_of("param a = 1\nx' = -a*x^3"), 0), "short/stable"));
    ck_assert(is_null(
        named(conditions_of("param a = 1\nx' = x*(1 - x) - a*x*y/(x + y)\ny' = x*y/(x + y) - y/2"),
              "E_0"),
        "short/stable"));
    ck_assert(json_is_false(
        at(named(conditions_of("param a = 1\nx' = x*(a - y)\ny' = y*(x - 1)"), "E_x_y"),
           "short/stable")));
}
END_TEST

static json_t *threshold_in(json_t *form, const char *where)
{
    EACH (threshold, at(form, "short/thresholds"))
        if (is(threshold, "where", where))
            return threshold;
    ck_abort_msg("no threshold at %s", where);
}

/* The Jacobian at 0 is (a - g, 0; m, b - h). */
START_TEST(a_left_null_vector_reaches_the_states_that_feed_its_block)
{
    const char *model = "param a = 0.1, b = 0.3, g = 0.2, h = 0.4, m = 0.1\n"
                        "x' = a*x*(1 - x) - g*x\ny' = b*y*(1 - y) - h*y + m*x\n";
    json_t *form = named(conditions_of(model), "E_0"), *threshold = threshold_in(form, "b = h");
    expect_identity(form, model, "a in [0.1, 1], g in [2, 3], m in [1, 2]", word(threshold, "v/x"),
                    "m/(g - a)");
    expect_list(threshold, "provided", "g > a");
}
END_TEST

/* det J vanishes on two branches, and only on one is the other eigenvalue negative. */
START_TEST(a_threshold_is_that_of_the_rightmost_eigenvalue)
{
    json_t *form =
        named(conditions_of("param a = 1, b = 1, c = 1, d = 1, g = 3\n"
                            "x' = (a*x + b*y)*(1 - x) - g*x\ny' = (c*x + d*y)*(1 - y) - g*y"),
              "E_0");
    expect_list(form, "short/thresholds/0/provided", "g > a");
    ck_assert(is(form, "short/thresholds/0/direction", "forward"));
    save("a.case", "param a = 1, c = 2\nx' = a*x + z\nz' = -x - c*z\n");
    form = at(ASK("conditions a.case --for a"), "equilibria/0");
    ck_assert_int_eq(length(threshold_in(form, "a = c"), "provided"), 1); /* a c < 1, for a pair */
}
END_TEST

START_TEST(a_reproduction_number_may_need_transitions_that_decay)
{
    const char *model = "param a = 1, e = 1, r = 0.2, m = 0.5, n = 0.2\n"
                        "S' = 1 - S - a*B*S\nI' = a*B*S - r*I\nB' = e*I + (n - m)*B\n";
    json_t *form = named(conditions_of(model), "E_S");
    expect_list(form, "reproduction_if", "m > n");
    expect_identity(form, model, "n in [0.1, 0.4]", word(form, "reproduction"), "a*e/(r*(m - n))");
    ck_assert_int_eq(length(form, "short/stable"), 2);
}
END_TEST

START_TEST(shares_of_new_infections_are_taken_to_be_positive)
{
    json_t *form = named(
        conditions_of(
            "param b = 1, p = 0.3, q = 0.3\nS' = 1 - S - b*S*(I + A)\n"
            "E' = (1 - p - q)*b*S*(I + A) - E\nI' = p*b*S*(I + A) + E - I\nA' = q*b*S*(I + A) - A"),
        "E_S");
    ck_assert(length(form, "short/thresholds") == 1 &&
              is(form, "short/thresholds/0/type", "invasion"));
    expect_list(form, "short/stable", "b < 1");
}
END_TEST

START_TEST(atoms_leave_no_idle_root_or_condition)
{
    expect_list(named(conditions_of("param r = 2, d = 1\nx' = r*x*exp(-x) - d*x"), "E_x"),
                "short/stable", NULL);
    expect_list(named(conditions_of("param p = 2, n = 4\nx' = p*x/(1 + x^n) - x"), "E_x"),
                "short/exists", "p > 1");
    expect_list(
        named(conditions_of("param a = 5, m = 1\nx' = a*y*(1 - x) - x\ny' = x*(exp(-m) - y) - y"),
              "E_x_y"),
        "short/defining", NULL);
}
END_TEST

/* A root or a power that is solved for cannot be negative. */
START_TEST(a_negative_root_is_no_equilibrium)
{
    save("a.case", text("param a = 1, b = 2, p = 0.7\nx' = a - b - %s\ndomain nonnegative",
                        _i ? "(x - 1)^p" : "sqrt(x - 1)"));
    ck_assert_str_eq(word(ASK("conditions a.case"), "equilibria/0/short/exists/0"), "a > b");
    save("a.case", "param a = 1\nx' = -a - sqrt(x)");
    ck_assert_int_eq(length(ASK("conditions a.case"), "equilibria"), 0);
}
END_TEST

/* x is a root of a cubic, and y invades at the rate x^3 - b or x - 1. Its slope by a is 1/2 where
 * x^3 = a/2, and 1/(3 + b) where x^3 + b x = a and x = 1. */
START_TEST(a_threshold_moves_with_an_unsolved_root)
{
    save("a.case",
         _i ? "param a = 2, b = 1\nx' = a - b*x - x^3\ny' = y*(x - 1 - y)\ndomain nonnegative"
            : "param a = 2, b = 1\nx' = a - 2*x^3\ny' = y*(x^3 - b - y)\ndomain nonnegative");
    json_t *form = at(named(at(ASK("conditions a.case"), "equilibria"), "E_x"), "short");
    ck_assert(is(form, "thresholds/0/parameter", "a"));
    save("b.case", text("param a = 2, b = 1\nx = 1\nz' = -z\n%sspeed = %s", definitions_of(form),
                        word(form, "thresholds/0/b")));
    CLOSE(number(ASK("equilibria b.case"), "values/speed"), _i ? 0.25 : 0.5, 1e-14);
}
END_TEST

/* Each factor vanishes at one point. */
START_TEST(the_cofactor_of_an_atom_has_its_own_roots)
{
    json_t *forms = conditions_of("param A = 1, K = 3\nx' = x*(K - x)*ln(x/A)");
    int found = 0;
    EACH (form, forms)
        found += is(form, "short/state/x", "A") + 2 * is(form, "short/state/x", "K");
    ck_assert_int_eq(found, 3);
    ck_assert_int_eq(json_array_size(conditions_of("param a = 1\nx' = (a - x)*sqrt(x - a)")), 1);
}
END_TEST

/* The surface of a slide is both its constraint and its rate. */
START_TEST(an_equation_is_listed_once)
{
    EACH (form, conditions_of("param a = 1.5\nx' = a - floor(x)"))
        ck_assert_int_le(length(form, "short/defining"), 1);
}
END_TEST

/* A root has no derivative at its zero, while a logarithm has one. */
START_TEST(the_rates_must_be_real_and_smooth)
{
    static const char *const RATES[] = {"sqrt(x - a)", "(x - a)^p", "ln(x - a)"};
    json_t *form = json_array_get(
        conditions_of(text("param a = 1, b = 2, p = 0.5\nx' = b - x\ny' = exp(%s) - y", RATES[_i])),
        0);
    ck_assert_str_eq(word(form, "short/exists/0"), "b > a");
    form = json_array_get(conditions_of(text("param a = 1, p = 0.5\nx' = -%s", RATES[_i])), 0);
    ck_assert(is_null(form, "short/stable") == (_i < 2));
}
END_TEST

/* The first two attract from one side and repel on the other. The last has the slope -1 on both. */
START_TEST(one_side_of_a_kink_does_not_decide)
{
    static const char *const KINKED[] = {"x' = -abs(x - a)", "x(t+1) = x/2 + a/2 + max(x - a, 0)",
                                         "x' = a - x + (x - a)*abs(x - a)"};
    int found = 0;
    EACH (form, conditions_of(text("param a = 1\n%s", KINKED[_i])))
        if (is(form, "short/state/x", "a")) {
            ck_assert(is_null(form, "short/stable") == (_i < 2));
            found++;
        }
    ck_assert_int_eq(found, 1);
}
END_TEST

/* The Jacobian is (-1, -2, 6; 4, -2, -1; 2, 2, -2), whose determinant is 54. */
START_TEST(a_long_coefficient_is_given_by_the_entries)
{
    const char *values = "param a = 1, b = 2, c = 3, d = 1, e = 2, f = 1, g = 2, h = 1, k = 2, p = "
                         "1, q = 1, r = 2\n";
    save(
        "a.case",
        text(
            "%sx' = -a*p*x - b*q*y + c*r*z\ny' = d*r^2*x - e*q*y - f*p*z\nz' = g*p*x + h*r*y - k*z",
            values));
    const char *lines = definitions_of(at(ASK("conditions a.case"), "equilibria/0/short"));
    ck_assert(strstr(strstr(lines, "\na3 = "), "J11"));
    save("b.case", text("%sunused' = -unused\n%s", values, lines));
    CLOSE(number(ASK("equilibria b.case"), "values/a3"), -54, 1e-14);
}
END_TEST

TEST_GROUP(conditions)
{
    tcase_add_test(group, a_left_null_vector_reaches_the_states_that_feed_its_block);
    tcase_add_test(group, a_threshold_is_that_of_the_rightmost_eigenvalue);
    tcase_add_test(group, a_reproduction_number_may_need_transitions_that_decay);
    tcase_add_test(group, shares_of_new_infections_are_taken_to_be_positive);
    tcase_add_test(group, atoms_leave_no_idle_root_or_condition);
    tcase_add_loop_test(group, short_forms_agree_with_the_search, 0, COUNT(MODELS));
    tcase_add_test(group, an_epidemic_reads_r0);
    tcase_add_test(group, the_case_s_own_definitions_are_used);
    tcase_add_test(group, a_threshold_may_be_backward);
    tcase_add_test(group, a_hopf_point_is_transversal);
    tcase_add_loop_test(group, the_speed_of_a_pair_in_higher_orders, 3, 5);
    tcase_add_test(group, what_linearisation_cannot_tell_is_not_known);
    tcase_add_loop_test(group, a_negative_root_is_no_equilibrium, 0, 2);
    tcase_add_loop_test(group, a_threshold_moves_with_an_unsolved_root, 0, 2);
    tcase_add_test(group, the_cofactor_of_an_atom_has_its_own_roots);
    tcase_add_test(group, an_equation_is_listed_once);
    tcase_add_loop_test(group, the_rates_must_be_real_and_smooth, 0, 3);
    tcase_add_loop_test(group, one_side_of_a_kink_does_not_decide, 0, 3);
    tcase_add_test(group, a_long_coefficient_is_given_by_the_entries);
}
