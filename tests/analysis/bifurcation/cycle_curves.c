/* Curves of bifurcations of cycles, and families that only simulation finds. Values are closed
 * forms. */
#include "harness.h"

#include <math.h>

static double fold_of(double b)
{
    return -b * b / 4;
}

static double square(double b)
{
    return b * b;
}

/* Each has one curve of its type, a = place(b), which passes b = 0.7. */
static const struct {
    const char *model, *window, *type, *kind;
    double (*place)(double);
} CURVES[] = {
    /* The radius is a double root of g. */
    {"g = a + b*r2 - r2^2\n" CIRCLES, "-x a=-1:0.5 -y b=-1:1.7", "cycle-fold", NULL, fold_of},
    /* In a frame that turns at half the cycle's speed, (u, v) has the exponents -b +- sqrt(a). */
    {"g = a - r2\n" CIRCLES
     "h = -b - u^2 - v^2\nu' = (h + x)*u + (y - 0.5)*v\nv' = (y + 0.5)*u + (h - x)*v",
     "-x a=-0.1:1 -y b=0.4:0.9", "period-doubling", NULL, square},
    {"g = a - r2\n" CIRCLES "h = r2 - b^2 - u^2 - v^2\nu' = h*u - 0.3*v\nv' = 0.3*u + h*v",
     "-x a=-0.1:1 -y b=0.4:0.9", "torus", NULL, square},
    /* The cycle is a level set of the energy, which reaches that of the saddle. */
    {"x' = y\ny' = x - x^2 - y*(y^2/2 - x^2/2 + x^3/3 + b^2 - a)", "-x a=0:1 -y b=0.5:0.9",
     "connection", "homoclinic", square}};

START_TEST(a_curve_of_cycles_is_where_it_must_be)
{
    save("a.case", text("param a = 0, b = 1\n%s", CURVES[_i].model));
    json_t *result = ASK("curves a.case %s --cycles --doublings 0 --at b=0.7", CURVES[_i].window);
    int exact = 0;
    ck_assert_int_eq(count_of(at(result, "curves"), "type", CURVES[_i].type), 1);
    EACH (curve, at(result, "curves")) {
        if (!is(curve, "type", CURVES[_i].type))
            continue;
        ck_assert(!CURVES[_i].kind || is(curve, "kind", CURVES[_i].kind));
        EACH (point, at(curve, "points")) {
            ck_assert_double_eq_tol(number(point, "0"), CURVES[_i].place(number(point, "1")), 1e-6);
            exact += number(point, "1") == 0.7;
        }
    }
    ck_assert_int_eq(exact, 1);
}
END_TEST

START_TEST(a_fold_of_cycles_ends_at_its_bautin_point)
{
    save("a.case", text("param a = 0, b = 1\n%s", CURVES[0].model));
    json_t *curve = at(ASK("curves a.case %s --cycles", CURVES[0].window), "curves/-1");
    ck_assert(fmin(number(curve, "points/0/1"), number(curve, "points/-1/1")) < 1e-7);
    CLOSE(number(curve, "periods/1"), 2 * M_PI, 1e-7);
}
END_TEST

/* The value is by shooting from one saddle on the prey's axis to the other. */
START_TEST(a_loop_of_two_saddles_has_its_curve)
{
    json_t *curve =
        at(ASK("curves cases/allee.case -x m=0.4:0.7 -y A=0.15:0.25 --cycles --at A=0.2"),
           "curves/-1");
    int exact = 0;
    ck_assert(is(curve, "kind", "heteroclinic"));
    EACH (point, at(curve, "points"))
        exact += number(point, "1") == 0.2 && near(number(point, "0"), 0.53841598352, 1e-7);
    ck_assert_int_eq(exact, 1);
}
END_TEST

/* Its cycles grow at once while the parameter stands still, but they pass no two saddles. */
START_TEST(a_canard_is_no_loop_of_saddles)
{
    json_t *result = ASK("sweep cases/bazykin.case -x a=0.5:1 --set delta=0.005 --cycles");
    EACH (point, at(result, "points"))
        ck_assert(!is(point, "type", "connection") || !is(point, "kind", "heteroclinic"));
}
END_TEST

/* The cycles lie on the circle (r^2 - 2)^2 + p^2 = 1, and the origin is always stable. */
START_TEST(an_isola_of_cycles_is_found_once)
{
    save("a.case", "param p = 0\ng = 1 - (r2 - 2)^2 - p^2\n" CIRCLES "init x = 2, y = 0");
    json_t *result = ASK("sweep a.case -x p=-1.5:1.5 --cycles");
    POINTS(result, NULL, 1e-8, {"cycle-fold", -1}, {"cycle-fold", 1});
    ck_assert_int_eq(length(result, "families"), 1);
    ck_assert(is(result, "families/0/origin", "simulation") &&
              is(result, "families/0/end", "closed"));
}
END_TEST

/* On r^2 = a the angle turns at the rate b - x, so it stops in a saddle-node at a = b^2. */
START_TEST(a_saddle_node_on_a_cycle_has_its_curve)
{
    save("a.case",
         "param a = 0, b = 1\ng = a - x^2 - y^2\nx' = g*x - (b - x)*y\ny' = (b - x)*x + g*y");
    json_t *result = ASK("curves a.case -x a=-0.1:1 -y b=0.5:0.9 --cycles");
    ck_assert_int_eq(count_of(at(result, "curves"), "type", "connection"), 1);
    EACH (curve, at(result, "curves"))
        EACH (point, at(curve, "points"))
            ck_assert(is(curve, "type", "hopf") ||
                      near(number(point, "0"), square(number(point, "1")), 1e-6));
}
END_TEST

TEST_GROUP(cycle_curves)
{
    tcase_add_loop_test(group, a_curve_of_cycles_is_where_it_must_be, 0, COUNT(CURVES));
    tcase_add_test(group, a_fold_of_cycles_ends_at_its_bautin_point);
    tcase_add_test(group, a_loop_of_two_saddles_has_its_curve);
    tcase_add_test(group, a_canard_is_no_loop_of_saddles);
    tcase_add_test(group, an_isola_of_cycles_is_found_once);
    tcase_add_test(group, a_saddle_node_on_a_cycle_has_its_curve);
}
