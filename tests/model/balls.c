/* Tapes in ball arithmetic, against identities that hold to any precision. */
#include "fixtures.h"

#include "model/balls.h"

/* Each is zero for 0 < x < 1. Between them they use every operation. */
static const char *const IDENTITIES[] = {
    "sin(x)^2 + cos(x)^2 - 1",
    "tan(x)*cos(x) - sin(x)",
    "asin(x) + acos(x) - pi/2",
    "atan(x) - asin(x/sqrt(1 + x^2))",
    "cosh(x) + sinh(x) - exp(x)",
    "tanh(x)*cosh(x) - sinh(x)",
    "asinh(x) - ln(x + sqrt(x^2 + 1))",
    "acosh(1 + x) - ln(1 + x + sqrt(x^2 + 2*x))",
    "2*atanh(x) - ln((1 + x)/(1 - x))",
    "(exp(x) - 1) - 2*sinh(x/2)*exp(x/2)",
    "ln(1 + x) - 2*atanh(x/(2 + x))",
    "1/(1 + exp(-x)) - (1 + tanh(x/2))/2",
    "ln(1 + exp(x)) - x/2 - ln(2*cosh(x/2))",
    "x^1.5 - x*sqrt(x)",
    "x^-3*x*x*x - 1",
    "floor(x + 2) - 2",
    "abs(x - 1) + min(x, 1) - 1",
    "if(x <= 1 and not x = 2, 0, 1) + if(x < 0 or x > 1, 1, 0)",
    "(x + 0.1) + 0.2 - (x + 0.3)",
    "(x + sqrt(2))*(x - sqrt(2)) - x^2 + 2",
    "(x + 0.1234567890123456789012345)*1e25 - 1e25*x - 1234567890123456789012345"};

START_TEST(identities_hold_to_eighty_digits)
{
    arb_ptr x = _arb_vec_init(2), zero = x + 1;
    seed(0);
    for (int i = 0; i < COUNT(IDENTITIES); i++) {
        const hz_tape tape = tape_of(IDENTITIES[i]);
        arb_set_d(x, uniform(0.05, 0.95));
        hz_run_balls(&tape, x, zero, 400);
        ck_assert_msg(arb_contains_zero(zero) && mag_get_d(arb_radref(zero)) < 1e-80, "%s",
                      IDENTITIES[i]);
    }
    _arb_vec_clear(x, 2);
}
END_TEST

START_TEST(an_open_choice_holds_both_branches)
{
    const hz_tape tape = tape_of("if(x < 0, 3, 5)");
    arb_ptr x = _arb_vec_init(2), y = x + 1;
    hz_ball_from_interval(x, (hz_interval){-1, 2});
    ck_assert(arb_contains_si(x, -1) && arb_contains_si(x, 2) && !arb_contains_si(x, 3));
    hz_run_balls(&tape, x, y, 64);
    ck_assert(arb_contains_si(y, 3) && arb_contains_si(y, 5));
    _arb_vec_clear(x, 2);
}
END_TEST

START_TEST(an_interval_holds_its_ball)
{
    arb_ptr ball = _arb_vec_init(3), lo = ball + 1, hi = ball + 2;
    seed(0);
    for (int trial = 0; trial < 2000; trial++) {
        arb_set_d(ball, uniform(-1, 1));
        arb_div_ui(ball, ball, 3, 200);
        arb_add_error_2exp_si(ball, random_integer(-80, 2));
        const int exponent = random_integer(-1100, 1000);
        arb_mul_2exp_si(ball, ball, exponent);
        const hz_interval got = hz_ball_to_interval(ball);
        arb_set_d(lo, got.lo);
        arb_set_d(hi, got.hi);
        ck_assert_msg(arb_le(lo, ball) && arb_le(ball, hi), "[%a, %a]", got.lo, got.hi);
        ck_assert(exponent < -900 || hz_width(got) <= 5 * mag_get_d(arb_radref(ball)) +
                                                          4 * DBL_EPSILON * hz_magnitude(got));
    }
    arb_set_d(ball, 1.5);
    ck_assert(hz_width(hz_ball_to_interval(ball)) == 0);
    arb_add_error_2exp_si(ball, -45);
    ck_assert(hz_middle(hz_ball_to_interval(ball)) == 1.5);
    _arb_vec_clear(ball, 3);
}
END_TEST

/* Ramanujan's constant is 7.499274028e-13 short of a whole number near 2.6e17. */
START_TEST(constants_are_exact)
{
    arb_t ball;
    arb_init(ball);
    hz_constant_ball(graph(), formula("640320^3 + 744 - exp(pi*sqrt(163))"), ball);
    CLOSE(hz_middle(hz_ball_to_interval(ball)), 7.499274028e-13, 1e-9);
    hz_constant_ball(graph(), hz_unary(graph(), HZ_OP_LN, formula("-1")), ball);
    ck_assert(!arb_is_finite(ball));
    arb_clear(ball);
}
END_TEST

START_TEST(overflow_is_mended)
{
    const hz_tape tape = tape_of("exp(x)/(exp(x) + 3*exp(y))");
    hz_interval result = HZ_ENTIRE;
    hz_run_without_overflow(&tape, (hz_interval[]){{5000, 5000}, {5000, 5000}}, &result);
    ck_assert(hz_contains(result, 0.25) && hz_width(result) < 1e-15);
}
END_TEST

TEST_GROUP(model_balls)
{
    use_fixtures(group);
    tcase_add_test(group, identities_hold_to_eighty_digits);
    tcase_add_test(group, an_open_choice_holds_both_branches);
    tcase_add_test(group, an_interval_holds_its_ball);
    tcase_add_test(group, constants_are_exact);
    tcase_add_test(group, overflow_is_mended);
}
