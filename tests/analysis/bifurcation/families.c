/* How families of cycles are born, turn and end. Values are closed forms. */
#include "harness.h"

#include <math.h>
#include <string.h>

static const char *circles(const char *growth)
{
    return text("g = %s\n" CIRCLES, growth);
}

START_TEST(a_state_that_starts_tiny_is_not_infinity)
{
    save("a.case", text("param p = 0.5\n%ss' = 1/(1 + exp(40 - 60*x)) - s\n", circles("p - r2")));
    json_t *family = at(ASK("sweep a.case -x p=-0.1:1 --cycles"), "families/0");
    ck_assert(is(family, "end", "range"));
    CLOSE(number(family, "orbits/-1/max/x"), 1, 1e-6);
}
END_TEST

START_TEST(cycles_grow_without_bound)
{
    /* r^2 = p/(1 - p). */
    save("a.case", text("param p = 0\n%s", circles("p - r2/(1 + r2)")));
    json_t *family = at(ASK("sweep a.case -x p=-0.5:2 --cycles"), "families/0");
    ck_assert(is(family, "end", "infinity"));
    CLOSE(number(family, "orbits/-1/p"), 1, 1e-6);
}
END_TEST

START_TEST(two_close_folds_of_unstable_cycles)
{
    /* p = 1 + u^3 - 0.003 u with u = r^2 - 1; z repels throughout. */
    const double fold = 0.002 * sqrt(0.001);
    save("a.case",
         text("param p = 0\n%sz' = z + x\n", circles("p - 1 - (r2 - 1)^3 + 0.003*(r2 - 1)")));
    seed(_i);
    POINTS(ASK("sweep a.case -x p=%g:%g --cycles", uniform(-1, -0.1), uniform(1.2, 3)),
           "cycle-fold", 1e-9, {"cycle-fold", 1 - fold}, {"cycle-fold", 1 + fold});
}
END_TEST

START_TEST(a_family_ends_at_a_homoclinic_loop)
{
    /* The level H = p - 1 of the energy attracts, and H = 0 is the loop of the saddle at the
     * origin. */
    save("a.case",
         "param p = 0\nH = y^2/2 - x^2/2 + x^3/3\nx' = y\ny' = x - x^2 - y*(H + 1 - p)\n");
    json_t *result = ASK("sweep a.case -x p=0.7:1.3 --cycles");
    POINTS(result, "connection cycle-fold", 1e-9, {"connection", 1});
    ck_assert(is(point_near(result, 1), "kind", "homoclinic"));
    ck_assert(number(result, "families/0/orbits/-1/period") < 100);
}
END_TEST

START_TEST(a_family_ends_at_a_heteroclinic_loop)
{
    /* Likewise H = 1/4 joins the saddles at x = -1 and 1. */
    save("a.case", "param p = 0\nH = y^2/2 + x^2/2 - x^4/4\nx' = y\ny' = x^3 - x - y*(H - p)\n");
    json_t *point = point_near(ASK("sweep a.case -x p=-0.1:0.4 --cycles"), 0.25);
    ck_assert(is(point, "kind", "heteroclinic"));
    CLOSE(number(point, "p"), 0.25, 1e-9);
}
END_TEST

START_TEST(a_family_ends_at_a_saddle_node)
{
    /* On r^2 = p the angle turns at the rate 1 - x. */
    save("a.case", "param p = 0\ng = p - x^2 - y^2\nx' = g*x - (1 - x)*y\ny' = (1 - x)*x + g*y\n");
    json_t *result = ASK("sweep a.case -x p=-0.5:2 --cycles");
    POINTS(result, "connection", 1e-12, {"connection", 1});
    EACH (point, at(result, "points"))
        ck_assert(!is(point, "type", "connection") || is(point, "kind", "saddle-node"));
}
END_TEST

START_TEST(symmetry_breaks_on_a_cycle)
{
    /* z = 0 loses stability at r^2 = p = 1/2, to z^2 = p - 1/2. */
    save("a.case", text("param p = 0\n%sz' = z*(r2 - 0.5 - z^2)\n", circles("p - r2")));
    json_t *result = ASK("sweep a.case -x p=-0.3:1.5 --cycles");
    POINTS(result, "branch cycle-fold", 1e-8, {"branch", 0.5});
    ck_assert_int_eq(length(result, "families"), 3);
    CLOSE(number(result, "families/1/orbits/-1/mean/z") *
              number(result, "families/2/orbits/-1/mean/z"),
          -1, 1e-7);
}
END_TEST

START_TEST(arms_join_two_branch_points)
{
    save("a.case", text("param p = 0\n%sz' = z*((r2 - 0.5)*(1 - r2) - z^2)\n", circles("p - r2")));
    json_t *result = ASK("sweep a.case -x p=-0.3:1.5 --cycles");
    POINTS(result, "branch cycle-fold", 1e-8, {"branch", 0.5}, {"branch", 1});
    ck_assert_int_eq(length(result, "families"), 3);
    ck_assert_int_eq(count_of(at(result, "families"), "end", "branch"), 2);
}
END_TEST

START_TEST(a_population_invades_a_cycle_and_leaves_it)
{
    /* z = (p - 1/2)(1 - p) between the two branch points. */
    save("a.case", text("param p = 0\n%sz' = z*((r2 - 0.5)*(1 - r2) - z)\ndomain z >= 0\n",
                        circles("p - r2")));
    json_t *result = ASK("sweep a.case -x p=-0.3:1.5 --cycles --at 0.75");
    POINTS(result, "branch cycle-fold", 1e-8, {"branch", 0.5}, {"branch", 1});
    ck_assert(length(result, "families") == 2 && is(result, "families/1/end", "face"));
    ck_assert(strchr(word(result, "families/1/name"), 'z'));
    EACH (orbit, at(result, "families/1/orbits"))
        ck_assert(fabs(number(orbit, "mean/z") -
                       (number(orbit, "p") - 0.5) * (1 - number(orbit, "p"))) < 1e-8);
}
END_TEST

START_TEST(a_cycle_grazes_a_kink)
{
    /* The cycles stay at p = 0 until they reach y = 1. Beyond, the damping grows with their size.
     */
    save("a.case", "param p = 0\nx' = y\ny' = -x + p*y - max(0, y - 1)\nz' = x - z\n");
    json_t *result = ASK("sweep a.case -x p=-0.1:0.2 --cycles");
    POINTS(result, NULL, 1e-8, {"hopf", 0});
    ck_assert(is(result, "families/0/end", "range") &&
              number(result, "families/0/orbits/-1/unstable") == 0);
}
END_TEST

START_TEST(a_cascade_is_bounded_and_says_what_is_left)
{
    save("a.case",
         "param a = 8\nx' = a*(y - x^3/16 + x/6)\ny' = x - y + z\nz' = -14*y\ndomain x > -1.5\n");
    json_t *result = ASK("sweep a.case -x a=5:11 --cycles --doublings 1");
    ck_assert(length(result, "minor") > 0 && is(result, "families/1/origin", "period-doubling"));
    ck_assert(number(result, "families/1/orbits/1/unstable") == 0);
}
END_TEST

START_TEST(a_family_whose_period_grows_for_ever_is_cut)
{
    ck_assert(is(ASK("sweep cases/cannibalism.case -x e --cycles"), "families/0/end", "period"));
}
END_TEST

START_TEST(an_invader_that_swings_widely_keeps_its_multiplier)
{
    /* ln z swings by 400 r within the period, and changes by -2 pi over it. */
    save("a.case", text("param p = 0\nz' = z*(200*x - 1)\n%sw' = x - w + z\ndomain z >= 0\n",
                        circles("p - r2")));
    json_t *result = ASK("sweep a.case -x p=-0.3:1 --cycles");
    POINTS(result, NULL, 1e-8, {"hopf", 0});
    CLOSE(number(result, "families/0/orbits/-1/multipliers/0/0"), exp(-2 * acos(-1)), 1e-4);
}
END_TEST

START_TEST(a_violent_instability_hides_no_other_multiplier)
{
    /* w grows by exp(400 pi) in a turn, and r^2 = p has the multiplier exp(-4 pi p). */
    save("a.case", text("param p = 0\n%sw' = 200*(w - x^2)\n", circles("p - r2")));
    json_t *result = ASK("sweep a.case -x p=-0.1:0.2 --cycles");
    POINTS(result, NULL, 1e-8, {"hopf", 0});
    CLOSE(number(result, "families/0/orbits/-1/multipliers/1/0"), exp(-0.8 * acos(-1)), 1e-3);
}
END_TEST

START_TEST(a_canard_is_no_connection)
{
    /* The only equilibrium is a focus. */
    save("a.case", "param a = 1\nx' = 100*(x - x^3/3 - y)\ny' = x - a\n");
    json_t *result = ASK("sweep a.case -x a=0.5:1.2 --cycles");
    POINTS(result, NULL, 1e-9, {"hopf", 1});
    ck_assert(is(result, "families/0/end", "range"));
}
END_TEST

START_TEST(a_cycle_grows_across_a_jump)
{
    /* By an integration that stops at each crossing of x = 0.5. */
    save("a.case", "param m = 0\nx' = y\ny' = y*(m - x^2) - x - if(x > 0.5, 0.3, 0)\n");
    json_t *orbit = at(ASK("sweep a.case -x m=-0.2:0.3 --cycles"), "families/0/orbits/-1");
    CLOSE(number(orbit, "min/x"), -1.15728, 1e-5);
    CLOSE(number(orbit, "max/x"), 1.02234, 1e-5);
}
END_TEST

START_TEST(a_subharmonic_grows_from_rest)
{
    /* Mathieu's first tongue begins near A = 2 c, at the origin or off it. */
    const char *shifts[] = {"x", "(x - 1)"};
    save("a.case",
         text("param A = 0.1\nperiod pi\nu = %s\nx' = y\ny' = -0.1*y - (1 + A*cos(2*t))*u - u^3\n",
              shifts[_i]));
    json_t *result = ASK("sweep a.case -x A=0:0.4 --cycles");
    POINTS(result, NULL, 1e-3, {"period-doubling", 0.2});
    ck_assert(length(result, "branches") == 1 && is(result, "families/0/end", "range"));
    ck_assert(number(result, "families/0/orbits/-1/unstable") == 0);
}
END_TEST

/* With z, the cycles have r^2 = (p + 1/4)/2 and z = 1/4 - r^2. They meet those without z at 1/4. */
START_TEST(a_family_hands_over_to_the_one_on_its_face)
{
    save("a.case", "param p = 0\ng = p - r2 + z\n" CIRCLES "z' = z*(0.25 - r2 - z)\ndomain z >= 0");
    json_t *result = ASK("sweep a.case -x p=-0.5:1 --cycles");
    POINTS(result, "branch", 1e-7, {"branch", 0.25});
    ck_assert_int_eq(count_of(at(result, "families"), "end", "face"), 1);
    double farthest = 0;
    EACH (family, at(result, "families"))
        EACH (orbit, at(family, "orbits")) {
            const double p = number(orbit, "p"), radius = number(orbit, "max/x");
            CLOSE(radius * radius, p + number(orbit, "mean/z"), 1e-6);
            farthest = fmax(farthest, p);
        }
    CLOSE(farthest, 1, 1e-12);
}
END_TEST

TEST_GROUP(families)
{
    tcase_add_test(group, a_state_that_starts_tiny_is_not_infinity);
    tcase_add_test(group, cycles_grow_without_bound);
    tcase_add_loop_test(group, two_close_folds_of_unstable_cycles, 0, 4);
    tcase_add_test(group, a_family_ends_at_a_homoclinic_loop);
    tcase_add_test(group, a_family_ends_at_a_heteroclinic_loop);
    tcase_add_test(group, a_family_ends_at_a_saddle_node);
    tcase_add_test(group, symmetry_breaks_on_a_cycle);
    tcase_add_test(group, arms_join_two_branch_points);
    tcase_add_test(group, a_population_invades_a_cycle_and_leaves_it);
    tcase_add_test(group, a_cycle_grazes_a_kink);
    tcase_add_test(group, a_cascade_is_bounded_and_says_what_is_left);
    tcase_add_test(group, a_family_whose_period_grows_for_ever_is_cut);
    tcase_add_test(group, an_invader_that_swings_widely_keeps_its_multiplier);
    tcase_add_test(group, a_violent_instability_hides_no_other_multiplier);
    tcase_add_test(group, a_canard_is_no_connection);
    tcase_add_test(group, a_cycle_grows_across_a_jump);
    tcase_add_loop_test(group, a_subharmonic_grows_from_rest, 0, 2);
    tcase_add_test(group, a_family_hands_over_to_the_one_on_its_face);
}
