/* Values are closed forms, or Newton's method on the defining equations at 40 digits or more. */
#include "harness.h"

#include <math.h>
#include <string.h>

#define T "transcritical"

static const struct {
    const char *call;
    expected_point points[5];
    const char *criticality; /* of every Hopf point, if given */
} SWEEPS[] = {
    {"cannibalism.case -x e", {{"hopf", 1.1896852964103}, {T, 194.0 / 75}}, "supercritical"},
    {"cannibalism.case -x e=0:0.1 --set d=0.3", {{"hopf", 0.085892903956904}}, "subcritical"},
    {"fishery.case -x E", {{T, 17.94}}, NULL},
    {"beddington.case -x r=0.001:1", {{T, 1.0 / 120}}, NULL},
    {"lotka-volterra.case -x h=0:2.5", {{0}}, NULL},
    {"quota.case -x h=0.01:0.4", {{"border", 0.16}, {"fold", 0.25}}, NULL},
    {"harvested-prey.case -x q=0:1",
     {{T, 0.6}, {"hopf", 0.67159384747883}, {T, 0.82190434537399}, {"fold", 0.83292932223416}},
     NULL},
    {"reef.case -x g=0.01:1", {{T, 0.17952}, {T, 21.6 / 55}, {T, 0.8}}, NULL},
    {"reactor.case -x Da=0.01:1",
     {{"fold", 0.1312013529921},
      {"hopf", 0.1315512861805},
      {"fold", 0.1318026996384},
      {"hopf", 0.1325023564021}},
     NULL},
    {"gene-switch.case -x S=0.1:20",
     {{"fold", 4.228100777402}, {"fold", 9.063088280016}, {"hopf", 10.75597190359}},
     "subcritical"},
    {"isola.case -x mu=0.001:0.2",
     {{"fold", 0.01}, {"hopf", 0.015278640450004}, {"fold", 0.16}},
     NULL},
    {"virus.case -x k=1e-9:1e-6",
     {{T, 5.0949771992759e-9}, {"hopf", 3.4257246941713e-8}, {"hopf", 7.8629868934917e-7}},
     "supercritical"},
    {"virus.case -x k=1e-9:1e-6:log",
     {{T, 5.0949771992759e-9}, {"hopf", 3.4257246941713e-8}, {"hopf", 7.8629868934917e-7}},
     "supercritical"},
    {"lorenz.case -x r=0:30",
     {{"pitchfork", 1}, {"hopf", 470.0 / 19}, {"hopf", 470.0 / 19}},
     "subcritical"},
    {"closed-epidemic.case -x beta=0.0001:0.01", {{T, 0.0005}}, NULL}};

START_TEST(exactly_these_points)
{
    json_t *result = ASK("sweep cases/%s", SWEEPS[_i].call);
    expect_points(result, NULL, 1e-10, SWEEPS[_i].points);
    if (!SWEEPS[_i].criticality)
        return;
    EACH (point, at(result, "points"))
        if (is(point, "type", "hopf"))
            ck_assert_str_eq(word(point, "criticality"), SWEEPS[_i].criticality);
}
END_TEST

START_TEST(hopf_coefficients_and_closed_branches)
{
    json_t *hopf = point_near(ASK("sweep cases/cannibalism.case -x e"), 1.1896853);
    CLOSE(number(hopf, "omega"), 0.79590204608403, 1e-8);
    CLOSE(number(hopf, "l1"), -4.20802224074e-4, 1e-6);
    json_t *isola = ASK("sweep cases/isola.case -x mu=0.001:0.2");
    ck_assert_int_eq(length(isola, "branches"), 2);
    ck_assert(boolean(isola, "branches/0/closed") != boolean(isola, "branches/1/closed"));
}
END_TEST

static const struct {
    const char *type, *u, *v, *criticality;
} FORMS[] = {{"fold", "m - u^2", "-v", NULL},
             {T, "m*u - u^2", "-v", NULL},
             {"pitchfork", "m*u - u^3", "-v", NULL},
             {"hopf", "m*u - v - u*(u^2 + v^2)", "u + m*v - v*(u^2 + v^2)", "supercritical"},
             {"hopf", "m*u - v + u*(u^2 + v^2)", "u + m*v + v*(u^2 + v^2)", "subcritical"}};

/* A normal form in (u, v, m), seen through a random shear, shift and change of all units. */
START_TEST(normal_forms_in_disguise)
{
    const int form = _i % COUNT(FORMS);
    double unit[4], shape[4];
    seed(_i);
    for (int k = 0; k < 4; k++) {
        unit[k] = pow(10, round(uniform(-4, 4)));
        shape[k] = round(uniform(-80, 80)) / 100;
    }
    const double critical = round(uniform(120, 280)) / 100 * unit[2];
    save("a.case",
         text("param p = 1, X = %g, Y = %g, P = %g, R = %g, a = %g, b = %g, c = %g, d = %g\n"
              "u = x/X - c + a*(y/Y - d)\nv = b*(x/X - c) + y/Y - d\nm = (p - %g)/P\n"
              "f = %s\ng = %s\nx' = R*X*(f - a*g)/(1 - a*b)\ny' = R*Y*(g - b*f)/(1 - a*b)",
              unit[0], unit[1], unit[2], unit[3], shape[0], shape[1], shape[2], shape[3], critical,
              FORMS[form].u, FORMS[form].v));
    json_t *result = ASK("sweep a.case -x p=%g:%g", unit[2], 3 * unit[2]);
    POINTS(result, NULL, 1e-10, {FORMS[form].type, critical});
    if (FORMS[form].criticality) {
        ck_assert_str_eq(word(result, "points/0/criticality"), FORMS[form].criticality);
        CLOSE(number(result, "points/0/omega"), unit[3], 1e-8);
    }
}
END_TEST

static double hopf_curve(double d)
{
    return (d + 1.9 * (4.4 + 1.5 * d) / (4.4 * pow(4.4 + 1.5 * d, 2) + 14.75)) / 4.4;
}
static double invasion_curve(double d)
{
    return (1.9 + 1.5 * d) / 3.75;
}
static double escape_curve(double d)
{
    return d / 2.5;
}

static void follows(json_t *result, const char *type, double (*formula)(double), double tolerance)
{
    double least = INFINITY, most = -INFINITY;
    EACH (curve, at(result, "curves")) {
        if (!is(curve, "type", type))
            continue;
        EACH (point, at(curve, "points")) {
            least = fmin(least, number(point, "0"));
            most = fmax(most, number(point, "0"));
            ck_assert_double_eq_tol(number(point, "1"), formula(number(point, "0")), tolerance);
        }
    }
    ck_assert_msg(least < 0.01 && most > 5.99, "the %s curve is incomplete", type);
}

static void has_point(json_t *result, const char *type, double x, double y)
{
    int hits = 0;
    EACH (point, at(result, "points"))
        hits += is(point, "type", type) && near(number(point, "x"), x, 1e-7) &&
                near(number(point, "y"), y, 1e-7);
    ck_assert_msg(hits == 1, "%d %s points at (%g, %g)", hits, type, x, y);
}

START_TEST(the_boundaries_of_the_e_d_diagram)
{
    json_t *result = ASK("curves cases/cannibalism.case -x d=0.001:6 -y e=0:3");
    follows(result, "hopf", hopf_curve, 1e-8);
    follows(result, T, invasion_curve, 1e-8);
    follows(result, "infinity", escape_curve, 1e-6);
    has_point(result, "bautin", 0.66267398894022, 0.16692235106747);
    ck_assert_int_eq(length(result, "points"), 1);
}
END_TEST

START_TEST(points_of_codimension_two)
{
    json_t *result = ASK("curves cases/bazykin.case -x a=0.001:1 -y delta=0.0001:3:log");
    has_point(result, "bogdanov-takens", 0.45362432777813, 0.17512759295022);
    has_point(result, "bogdanov-takens", 0.86070445930985, 0.0060587943940129);
    has_point(result, "cusp", 0.088767308061008, 2.8023612102684);
    has_point(result, "cusp", 0.90123269193899, 0.0035684193612723);
    has_point(result, "bautin", 0.95662319803528, 0.00095044824775325);
    ck_assert_int_eq(length(result, "points"), 5);
}
END_TEST

static json_t *curves_of(const char *equations)
{
    save("a.case", text("param a = 1, b = 1\n%s", equations));
    return ASK("curves a.case -x a=0.001:6 -y b=0.1:9");
}

static double rising_line(double a)
{
    return 1 + a;
}

START_TEST(curves_of_every_type)
{
    follows(curves_of("u = x - a\nx' = (b - 1 - a)*u - u^2"), T, rising_line, 1e-8);
    follows(curves_of("x' = (b - 1 - a)*x - x^3"), "pitchfork", rising_line, 1e-8);
    follows(curves_of("x' = b - 1 - a - x - abs(x)/2"), "border", rising_line, 1e-8);
    has_point(curves_of("r = x^2 + y^2\ns = u^2 + v^2\n"
                        "x' = (a - 2 - r)*x - y\ny' = x + (a - 2 - r)*y\n"
                        "u' = (b - 3 - s)*u - 1.7*v\nv' = 1.7*u + (b - 3 - s)*v"),
              "double-hopf", 2, 3);
    has_point(curves_of("g = b - 3 + z - x^2 - y^2\nx' = g*x - y\ny' = x + g*y\nz' = a - 2 - z^2"),
              "zero-hopf", 2, 3);
}
END_TEST

START_TEST(branches_that_nearly_cross_stay_apart)
{
    /* The fold solves x = s(k (3 x - 1)) and 3 k x (1 - x) = 1, for the logistic function s. */
    save("a.case", "param k = 1\nx' = 1/(1 + exp(k*(1 - 3*x))) - x\ndomain x >= 0, x <= 1\n");
    json_t *sweep = ASK("sweep a.case -x k=1:500");
    const double k = number(sweep, "points/0/p"), x = number(sweep, "points/0/state/x");
    ck_assert(length(sweep, "points") == 1 && is(sweep, "points/0/type", "fold"));
    CLOSE(3 * k * x * (1 - x), 1, 1e-7);
    CLOSE(log(x / (1 - x)), k * (3 * x - 1), 1e-7);
}
END_TEST

START_TEST(an_exponent_that_passes_one)
{
    /* The slope at zero is infinite for n < 1, and -1 for n > 1. */
    save("a.case", "param n = 2\nx' = x^n/(0.5^n + x^n) - x\ndomain nonnegative\n");
    CLOSE(number(ASK("sweep a.case -x n=0.5:100"), "points/0/p"), 1, 1e-8);
}
END_TEST

START_TEST(a_branch_stays_out_of_regimes_that_miss_its_face)
{
    /* On y = 0 the second species is never harvested, and invades at the rate 1/2. */
    save("a.case", "param T = 0.5\nx' = x*(1 - x) - if(x > T, 0.9*x, 0)\n"
                   "y' = y*(0.5 - y) - if(y > 0.4, 0.9*y, 0)\ndomain nonnegative\n");
    int seen = 0;
    json_t *branches = at(ASK("sweep a.case -x T=0.2:1.2"), "branches");
    EACH (branch, branches) {
        seen += is(branch, "name", "E_x");
        EACH (point, at(branch, "points"))
            ck_assert(!is(branch, "name", "E_x") || number(point, "unstable") >= 1);
    }
    ck_assert_int_eq(seen, 2); /* x = T, and x = 1 */
}
END_TEST

START_TEST(a_steep_s_curve_is_one_branch)
{
    /* At the folds k x (1 - x) = 1. With k = 1000 the lower arm underflows. */
    const int k = _i ? 1000 : 50;
    save("a.case",
         text("param c = 0\nx' = -x + 1/(1 + exp(-%d*(x - c)))\ndomain nonnegative\n", k));
    json_t *sweep = ASK("sweep a.case -x c=-0.2:1.2");
    const double x = (1 - sqrt(1 - 4.0 / k)) / 2, c = x - log(x / (1 - x)) / k;
    ck_assert(length(sweep, "branches") == 1 && is(sweep, "branches/0/name", "E_x"));
    POINTS(sweep, NULL, 1e-8, {"fold", c}, {"fold", 1 - c});
}
END_TEST

START_TEST(a_change_of_stability_with_no_point_is_a_gap)
{
    /* Welander's mixing model. The jump across the surface changes its sign at e = 0. */
    save("a.case",
         "param e = 0\nk = if(S - 0.2*T > e, 5, 0.1)\nT' = 1 - T - k*T\nS' = 0.1*(1 - S) - k*S\n");
    ck_assert_int_eq(shell("hurwitz sweep a.case -x e=-0.1:0.4"), 3);
    ck_assert(strstr(contents("err"), "could not be located"));
}
END_TEST

START_TEST(the_arms_of_a_pitchfork_have_their_own_names)
{
    save("a.case",
         "param k = 2\nx' = -x + tanh(k*x)\nequilibrium P: x > 0\nequilibrium M: x < 0\n");
    json_t *branches = at(ASK("sweep a.case -x k=0.1:5"), "branches");
    EACH (branch, branches)
        EACH (point, at(branch, "points"))
            ck_assert(fabs(number(point, "state/x")) < 1e-3 ||
                      is(point, "name", number(point, "state/x") > 0 ? "P" : "M"));
    ck_assert(shell("hurwitz sweep a.case -x k=0.1:5 | grep -q '1 to 5 (twice)'") == 0);
}
END_TEST

START_TEST(an_imperfect_pitchfork_has_only_its_fold)
{
    const double imperfection = pow(10, -5 - _i);
    save("a.case", text("param r = 0\nx' = %g + r*x - x^3\n", imperfection));
    json_t *sweep = ASK("sweep a.case -x r=-1:1");
    ck_assert_int_eq(length(sweep, "branches"), 2);
    POINTS(sweep, NULL, 1e-6, {"fold", 3 * pow(imperfection / 2, 2.0 / 3)});
}
END_TEST

START_TEST(a_low_steep_switch_keeps_its_folds)
{
    /* At the folds the switch s has 20 s (1 - s) = 1. */
    save("a.case", "param a = 1\nx' = a - x + 0.01/(1 + exp(-2000*(x - 3.7)))\n");
    const double s = (1 - sqrt(0.8)) / 2, lead = log(s / (1 - s)) / 2000;
    POINTS(ASK("sweep a.case -x a=0:10"), NULL, 1e-9, {"fold", 3.7 + lead - 0.01 * s},
           {"fold", 3.7 - lead - 0.01 * (1 - s)});
}
END_TEST

START_TEST(a_log_axis_has_a_ratio_that_is_a_double)
{
    save("a.case", "param a = 1\nx' = a - x");
    refused("sweep a.case -x a=1e-200:1e200:log", "308 decades");
}
END_TEST

/* Every point of the circle u^2 + v^2 = 1 is at rest, with the pair p +- 2i across it. */
START_TEST(a_curved_continuum_has_its_hopf_point)
{
    save("a.case", "param p = 0\nx' = p*x - 2*y\ny' = 2*x + p*y\nu' = 1 - u^2 - v^2\n"
                   "v' = u*(1 - u^2 - v^2)\ninit u = 0.3, v = 0.2, x = 0, y = 0");
    json_t *result = ASK("sweep a.case -x p=-1:0.7");
    POINTS(result, NULL, 1e-8, {"hopf", 0});
    CLOSE(number(result, "points/0/omega"), 2, 1e-8);
}
END_TEST

TEST_GROUP(bifurcations)
{
    tcase_add_loop_test(group, exactly_these_points, 0, COUNT(SWEEPS));
    tcase_add_test(group, hopf_coefficients_and_closed_branches);
    tcase_add_loop_test(group, normal_forms_in_disguise, 0, 6 * COUNT(FORMS));
    tcase_add_test(group, the_boundaries_of_the_e_d_diagram);
    tcase_add_test(group, points_of_codimension_two);
    tcase_add_test(group, curves_of_every_type);
    tcase_add_test(group, branches_that_nearly_cross_stay_apart);
    tcase_add_test(group, an_exponent_that_passes_one);
    tcase_add_test(group, a_branch_stays_out_of_regimes_that_miss_its_face);
    tcase_add_loop_test(group, a_steep_s_curve_is_one_branch, 0, 2);
    tcase_add_test(group, a_change_of_stability_with_no_point_is_a_gap);
    tcase_add_test(group, the_arms_of_a_pitchfork_have_their_own_names);
    tcase_add_loop_test(group, an_imperfect_pitchfork_has_only_its_fold, 0, 6);
    tcase_add_test(group, a_low_steep_switch_keeps_its_folds);
    tcase_add_test(group, a_log_axis_has_a_ratio_that_is_a_double);
    tcase_add_test(group, a_curved_continuum_has_its_hopf_point);
}
