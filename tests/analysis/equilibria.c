/* Values are closed forms, unless a comment names another source. */
#include "fixtures.h"

#include "analysis/equilibria/search.h"

#include <hurwitz/equilibria.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

#define S "stable"
#define U "unstable"
#define M "marginal"

static json_t *of_case(const char *name, const char *options)
{
    return ASK("equilibria cases/%s.case %s", name, options);
}

START_TEST(routh_hurwitz_past_a_hopf_point)
{
    const double y = 75.0 / 244, z = 1 - y / 1.5 - 1.25 * y;
    const double a1 = y / 1.5 + 12.2, a2 = 1.5 * z - 4.4 * (1 - z) + 2.5, a3 = 1.5 * 12.2 * z;
    const double polynomial[] = {a1, a2, a3}, minors[] = {a1, a1 * a2 - a3, a3 * (a1 * a2 - a3)};
    json_t *result = of_case("cannibalism", ""), *inner = named(at(result, "equilibria"), "Estar");
    EQUILIBRIA(result, {U, {0}}, {U, {1.5, y, z}});
    CLOSE(number(inner, "unstable"), 2, 0);
    CLOSE(number(inner, "eigenvalues/0/0"), 3.29174687e-3, 1e-7);
    for (int i = 0; i < 3; i++) {
        CLOSE(number(inner, text("charpoly/%d", i)), polynomial[i], 1e-8);
        CLOSE(number(inner, text("hurwitz/%d", i)), minors[i], 1e-8);
    }
}
END_TEST

START_TEST(on_faces_and_far_out)
{
    const double e = 2.0801, low = 2 - sqrt(3), high = 2 + sqrt(3), x = sqrt(72);
    EQUILIBRIA(of_case("cannibalism", "--set c=0.25,beta1=0.48,d=2,e=4"), {U, {0}},
               {S, {2.875, 0.23}});
    EQUILIBRIA(of_case("cannibalism", "--set e=2.0801"), {U, {0}},
               {U, {1.9 / (2.5 * e - 5.2), 1.9 / (4.4 * e - 5.2)}},
               {U, {1.5, 75.0 / 244, 1 - 50.0 / 244 - e * 75 / 244}});
    EQUILIBRIA(of_case("food-chain", ""), {U, {0}}, {U, {0, 0, 1}}, {U, {0.5, 2}},
               {S, {1.025, 2, 1.4}});
    EQUILIBRIA(of_case("group-defence", ""), {U, {0}}, {U, {low, 2 * low}}, {U, {high, 2 * high}});
    EQUILIBRIA(of_case("lorenz", ""), {U, {0}}, {U, {x, x, 27}}, {U, {-x, -x, 27}});
}
END_TEST

START_TEST(awkward_rates)
{
    const double prey = (1.8 + sqrt(1.8 * 1.8 + 4 * 0.005 * 0.5 * 0.4 / 0.3)) / 0.01;
    json_t *lake = of_case("lake", "");
    EQUILIBRIA(lake, {U, {0}}, {U, {520}}, {S, {prey, 0.48 * prey - 0.4}});
    ck_assert(is(named(at(lake, "equilibria"), "Estar"), "kind", "node"));
    json_t *gompertz = at(of_case("gompertz", ""), "equilibria/-1");
    CLOSE(number(gompertz, "state/x"), 20, 1e-8);
    ck_assert(is(gompertz, "stability", S));
    /* Newton's method at 50 digits. */
    EQUILIBRIA(of_case("virus", ""), {U, {1472037.9908797}},
               {S, {312500, 121572.91666667, 16209722.222222}});
    EQUILIBRIA(of_case("closed-epidemic", ""), {U, {1000}}, {S, {250, 125, 625}});
}
END_TEST

START_TEST(degenerate_points_are_not_called_stable)
{
    json_t *result = of_case("lotka-volterra", "");
    EQUILIBRIA(result, {U, {0}}, {M, {2, 2}});
    ck_assert(is(named(at(result, "equilibria"), "E_0"), "kind", "saddle"));
    ck_assert(is(named(at(result, "equilibria"), "Estar"), "kind", "center"));
    EQUILIBRIA(equilibria_of("x' = -(x - 1)^3\ny' = -y"), {M, {1}});
    ck_assert_int_eq(length(equilibria_of("x' = y - x\ny' = (x - y)*(2 + x^2)"), "equilibria"), 1);
    ck_assert(shell("hurwitz equilibria a.case | grep continuum") == 0);
}
END_TEST

START_TEST(the_list_is_certified)
{
    const char *const names[] = {"cannibalism", "holling", "food-chain", "isola", "bazykin"};
    for (int i = 0; i < COUNT(names); i++)
        ck_assert_msg(boolean(of_case(names[i], ""), "complete"), "%s", names[i]);
    ck_assert(!boolean(of_case("fishery-coast", ""), "complete"));
}
END_TEST

enum { MOST = 8 };

/* The equilibrium of N_i' = N_i (a_i + sum b_ij N_j) on one face, by linear algebra alone. */
static bool on_face(int n, const double *a, double b[MOST][MOST], unsigned alive,
                    expected_equilibrium *out)
{
    double matrix[MOST][MOST], re[MOST], im[MOST], *x = out->state;
    int pivots[MOST];
    for (int i = 0; i < n; i++) {
        x[i] = alive >> i & 1 ? -a[i] : 0;
        for (int j = 0; j < n; j++)
            matrix[i][j] = alive >> i & 1 ? b[i][j] : i == j;
    }
    LAPACKE_dgesv(LAPACK_ROW_MAJOR, n, 1, matrix[0], MOST, pivots, x, 1);
    for (int i = 0; i < n; i++) {
        if (alive >> i & 1 && x[i] <= 0)
            return false;
        x[i] = alive >> i & 1 ? x[i] : 0;
    }
    for (int i = 0; i < n; i++) {
        double growth = a[i];
        for (int j = 0; j < n; j++) {
            growth += b[i][j] * x[j];
            matrix[i][j] = x[i] * b[i][j];
        }
        matrix[i][i] += growth;
    }
    LAPACKE_dgeev(LAPACK_ROW_MAJOR, 'N', 'N', n, matrix[0], MOST, re, im, NULL, n, NULL, n);
    out->stability = S;
    for (int i = 0; i < n; i++)
        out->stability = re[i] > 0 ? U : out->stability;
    return true;
}

static void expect_community(json_t *result, int n, const double *a, double b[MOST][MOST])
{
    expected_equilibrium expected[(1 << MOST) + 1] = {{0}};
    int count = 0;
    for (unsigned alive = 0; alive < 1U << n; alive++)
        count += on_face(n, a, b, alive, &expected[count]);
    expect_equilibria(result, expected);
}

START_TEST(random_communities)
{
    double a[MOST], b[MOST][MOST];
    const char *model = "domain nonnegative";
    seed(_i);
    for (int i = 0; i < _i; i++) {
        a[i] = round(uniform(5000, 15000)) / 1e4;
        model = text("%s\nN%d' = N%d*(%g", model, i, i, a[i]);
        for (int j = 0; j < _i; j++) {
            b[i][j] = i == j ? -1 : round(uniform(-13000, 2000)) / 1e4;
            model = text("%s + (%g)*N%d", model, b[i][j], j);
        }
        model = text("%s)", model);
    }
    expect_community(equilibria_of(model), _i, a, b);
}
END_TEST

START_TEST(communities_with_indices_and_tables)
{
    double b[MOST][MOST] = {{-1, -0.8, -1.1}, {-1.1, -1, -0.8}, {-0.8, -1.1, -1}};
    const double a[] = {1, 1, 1};
    const char *family =
        "N[i]' = N[i]*(1 + sum(j in 1..3, b[i, j]*N[j])) for i in 1..3\ndomain nonnegative";
    expect_community(of_case("community", ""), 3, a, b);
    expect_community(equilibria_of(text("param b = table(\"cases/community.csv\")\n%s", family)), 3,
                     a, b);
    save("b.csv", "\xEF\xBB\xBF"
                  "a,b,c\r\n-1,-0.8,-1.1\r\n-1.1,-1,-0.8\r\n-0.8,-1.1,-1\r\n");
    expect_community(equilibria_of(text("param b = table(\"b.csv\")\n%s", family)), 3, a, b);
}
END_TEST

START_TEST(the_interior_of_a_large_community)
{
    json_t *result =
        equilibria_of("N[i]' = N[i]*(1 - N[i] - sum(j in 1..100, N[j])/100) for i in 1..100\n"
                      "domain nonnegative");
    json_t *inner = named(at(result, "equilibria"), "E_all");
    CLOSE(number(inner, "state/N[77]"), 0.5, 1e-10);
    ck_assert(is(inner, "stability", S) && !boolean(result, "complete"));
}
END_TEST

START_TEST(through_the_public_functions)
{
    hz_error error = {0};
    hz_model *model;
    hz_equilibria *found;
    const char *const overrides[] = {"set", "K=7", NULL};
    ck_assert(hz_model_parse("m", "param K = 2\nx' = x*(K - x)", overrides, &model, &error) ==
              HZ_OK);
    ck_assert(hz_equilibria_find(model, &found, &error) == HZ_OK);
    ck_assert(hz_equilibria_count(found) == 2 && hz_equilibria_complete(found));
    CLOSE(hz_equilibria_state(found, 1, 0), 7, 1e-12);
    ck_assert(hz_equilibria_stability(found, 1) == HZ_STABLE && !hz_equilibria_name(found, 2));
    hz_equilibria_free(found);
    hz_model_free(model);
    ck_assert(hz_model_parse("m", "x' = y", NULL, &model, &error) == HZ_BAD_INPUT);
    ck_assert(!model && strstr(error.message, "m:1:6"));
}
END_TEST

/* The mean of x is 1, so the exponents are -1 and -(1 + 1). */
START_TEST(an_empty_total_takes_no_multiplier_of_a_forced_orbit)
{
    json_t *found = equilibria_of("period 1\nx' = x*(1 + 0.5*sin(2*pi*t) - x)\nA' = B - A*x\n"
                                  "B' = A*x - B\ndomain nonnegative\ninit x = 1, A = 0, B = 0");
    json_t *orbit = named(at(found, "equilibria"), "E_x");
    ck_assert(is(orbit, "stability", "stable"));
    CLOSE(number(orbit, "multipliers/0/0"), exp(-1), 1e-7);
    CLOSE(number(orbit, "multipliers/1/0"), exp(-2), 1e-7);
}
END_TEST

/* A small population grows at the rate 2 in each. */
START_TEST(an_absent_state_feels_the_inner_side_of_a_kink)
{
    static const char *const MODELS[] = {
        "period 1\nx' = (3 + sin(2*pi*t))*max(0, x)*(1 - x) - x",
        "space s in [0, 1] cells 10\nx' = lap(x) + 3*max(0, x)*(1 - x) - x",
        "x' = 3*exp(2)*max(0, x(t - 1))*(1 - x) - x"};
    json_t *found = equilibria_of(text("%s\ndomain nonnegative", MODELS[_i]));
    json_t *origin = named(at(found, "equilibria"), "E_0");
    ck_assert(is(origin, "stability", U));
    CLOSE(_i ? number(origin, "eigenvalues/0/0") : log(number(origin, "multipliers/0/0")), 2, 1e-7);
}
END_TEST

/* Both decay along x = y, but the prey alone grow at the mean rate 1. */
START_TEST(one_ray_does_not_make_a_forced_origin_stable)
{
    json_t *found = equilibria_of("period 1\nx' = x*(1 + sin(2*pi*t)/9 - x) - 3*x*y/(x + y)\n"
                                  "y' = y*(x/(x + y) - 0.6)\ndomain nonnegative");
    ck_assert(!is(named(at(found, "equilibria"), "E_0"), "stability", S));
}
END_TEST

/* Each attracts from one side alone. In the last, a rise grows at the rate z = 2 - 3 exp(-z) > 0.
 */
START_TEST(no_kind_of_model_is_judged_by_one_side_of_a_kink)
{
    static const char *const MODELS[] = {"period 1\nx' = -(2 + sin(2*pi*t))*abs(x)",
                                         "space s in [0, 1] cells 10\nx' = lap(x) - abs(x - 1)",
                                         "x' = 1 - x + 3*max(0, x - x(t - 1))"};
    ck_assert(is(equilibria_of(MODELS[_i]), "equilibria/0/stability", M));
}
END_TEST

/* The orbit is u, and the slope is -2 for half of the period and -1 for the rest. */
START_TEST(an_orbit_may_start_on_a_kink_that_it_crosses)
{
    json_t *found = equilibria_of("period 1\nu = 1 + sin(2*pi*t)\n"
                                  "x' = 2*pi*cos(2*pi*t) + u - x + max(u, 1) - max(x, 1)");
    ck_assert(is(found, "equilibria/0/stability", S));
    CLOSE(number(found, "equilibria/0/multipliers/0/0"), exp(-1.5), 1e-6);
}
END_TEST

/* The orbits are sin(2 pi t) and 1 - cos(2 pi t). */
START_TEST(an_orbit_that_starts_at_zero_is_listed_once)
{
    json_t *found = equilibria_of(_i ? "period 1\nx' = 2*pi*sin(2*pi*t) + 1 - cos(2*pi*t) - x"
                                     : "period 1\nx' = 2*pi*cos(2*pi*t) + sin(2*pi*t) - x");
    ck_assert_int_eq(length(found, "equilibria"), 1);
    CLOSE(number(found, "equilibria/0/multipliers/0/0"), exp(-1), 1e-7);
}
END_TEST

/* The close pair in w calls for exact numbers, among which z has irrational coefficients. */
START_TEST(a_root_of_irrational_coefficients_is_isolated)
{
    json_t *found = equilibria_of("x' = x^2 - 2\ny' = y^2 - x - 3\nz' = z^2 - x - 5\n"
                                  "w' = (w - 1)^2 - 2e-30");
    ck_assert(boolean(found, "complete") && length(found, "equilibria") == 16);
    EACH (root, at(found, "equilibria"))
        CLOSE(fabs(number(root, "state/z")), sqrt(5 + copysign(sqrt(2), number(root, "state/x"))),
              1e-12);
}
END_TEST

/* There are eight, in pairs less than 1e-19 apart. */
START_TEST(roots_that_the_doubles_cannot_part_are_not_ruled_out)
{
    json_t *found = equilibria_of("x' = x^2 - 2\ny' = y^2 - x - 3\nz' = (z - 1)^2 - 2e-40*(x + 5)");
    ck_assert(!boolean(found, "complete") || length(found, "equilibria") == 8);
}
END_TEST

/* As the figure of a sweep asks. On n cells, mode k diffuses at the rate 4 n^2 sin^2(k pi/2n). */
START_TEST(a_profile_is_described_from_its_box_alone)
{
    hz_search search;
    ck_assert(
        hz_search_plan(&search, system_of("space s in [0, 1] cells 10\nu' = lap(u) + 1 - 2*u")) ==
        HZ_OK);
    const hz_equilibrium_set set = hz_search_run(&search, NULL, HZ_THOROUGH, arena());
    ck_assert_int_eq(set.list.count, 1);
    hz_equilibrium bare = {.piece = set.list.items[0].piece, .box = set.list.items[0].box};
    hz_search_describe(&search, arena(), &bare);
    ck_assert(bare.stability == HZ_STABLE);
    for (int k = 0; k < 3; k++)
        CLOSE(bare.eigenvalues[k].re, -2 - 400 * pow(sin(k * M_PI / 20), 2), 1e-9);
    hz_search_free(&search);
}
END_TEST

/* In a frame that turns at half the rate of the forcing, the exponents are -1/2 +- a. */
START_TEST(negative_multipliers_of_a_forced_orbit_make_no_focus)
{
    json_t *found = at(
        equilibria_of("param a = 0.3\nperiod 2*pi\nu' = (a*cos(t) - 0.5)*u + (a*sin(t) - 0.5)*v\n"
                      "v' = (a*sin(t) + 0.5)*u - (a*cos(t) + 0.5)*v\n"
                      "claim \"flip\" for a = 0.5: not hopf(E_0)"),
        "equilibria/0");
    CLOSE(number(found, "multipliers/0/0"), -exp(-0.4 * M_PI), 1e-7);
    ck_assert(is(found, "kind", "node") && boolean(ASK("check a.case"), "claims/0/ok"));
}
END_TEST

TEST_GROUP(equilibria)
{
    tcase_add_test(group, routh_hurwitz_past_a_hopf_point);
    tcase_add_test(group, on_faces_and_far_out);
    tcase_add_test(group, awkward_rates);
    tcase_add_test(group, degenerate_points_are_not_called_stable);
    tcase_add_test(group, the_list_is_certified);
    tcase_add_loop_test(group, random_communities, 2, MOST + 1);
    tcase_add_test(group, communities_with_indices_and_tables);
    tcase_add_test(group, the_interior_of_a_large_community);
    tcase_add_test(group, through_the_public_functions);
    tcase_add_test(group, an_empty_total_takes_no_multiplier_of_a_forced_orbit);
    tcase_add_loop_test(group, an_absent_state_feels_the_inner_side_of_a_kink, 0, 3);
    tcase_add_test(group, one_ray_does_not_make_a_forced_origin_stable);
    tcase_add_loop_test(group, no_kind_of_model_is_judged_by_one_side_of_a_kink, 0, 3);
    tcase_add_test(group, an_orbit_may_start_on_a_kink_that_it_crosses);
    tcase_add_loop_test(group, an_orbit_that_starts_at_zero_is_listed_once, 0, 2);
    tcase_add_test(group, a_root_of_irrational_coefficients_is_isolated);
    tcase_add_test(group, roots_that_the_doubles_cannot_part_are_not_ruled_out);
    tcase_add_test(group, a_profile_is_described_from_its_box_alone);
    tcase_add_test(group, negative_multipliers_of_a_forced_orbit_make_no_focus);
}
