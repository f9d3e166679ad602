/* Every operation on intervals against Arb: it holds the exact value at each point of its
 * arguments, and little else. */
#include "fixtures.h"

#include "model/balls.h"

/* The second tells sin x from x at the least double. */
enum { BITS = 128, MOST_BITS = 2400 };

enum { MAX_SAMPLES = 12 };

static const hz_op OPERATIONS[] = {
    HZ_OP_ADD,  HZ_OP_SUB,   HZ_OP_MUL,   HZ_OP_DIV,   HZ_OP_POW,      HZ_OP_POWI,    HZ_OP_NEG,
    HZ_OP_EXP,  HZ_OP_EXPM1, HZ_OP_LN,    HZ_OP_LN1P,  HZ_OP_SQRT,     HZ_OP_FLOOR,   HZ_OP_SIN,
    HZ_OP_COS,  HZ_OP_TAN,   HZ_OP_ASIN,  HZ_OP_ACOS,  HZ_OP_ATAN,     HZ_OP_SINH,    HZ_OP_COSH,
    HZ_OP_TANH, HZ_OP_ASINH, HZ_OP_ACOSH, HZ_OP_ATANH, HZ_OP_LOGISTIC, HZ_OP_SOFTPLUS};

/* Ends of domains, neighbours of poles and peaks, and the edges of underflow and overflow. */
static const double AWKWARD[] = {0,           DBL_MIN,
                                 1e-200,      1e-154,
                                 1e-17,       0.1,
                                 0.5,         1 - DBL_EPSILON / 2,
                                 1,           1 + DBL_EPSILON,
                                 HZ_PI / 2,   2,
                                 3,           HZ_PI,
                                 1.5 * HZ_PI, 37,
                                 709.7,       710,
                                 745,         1e15,
                                 1e22,        1e155,
                                 1e308,       DBL_MAX};

static void logistic(arb_ptr y, arb_srcptr x, slong bits)
{
    arb_neg(y, x);
    arb_exp(y, y, bits);
    arb_add_ui(y, y, 1, bits);
    arb_inv(y, y, bits);
}

static void softplus(arb_ptr y, arb_srcptr x, slong bits)
{
    arb_exp(y, x, bits);
    arb_log1p(y, y, bits);
}

/* Not finite where there is no value. */
static void exact_value(arb_t value, hz_op op, double a, double b, slong bits)
{
    static void (*const BINARY[])(arb_ptr, arb_srcptr, arb_srcptr, slong) = {
        [HZ_OP_ADD] = arb_add, [HZ_OP_SUB] = arb_sub, [HZ_OP_MUL] = arb_mul,
        [HZ_OP_DIV] = arb_div, [HZ_OP_POW] = arb_pow, [HZ_OP_POWI] = arb_pow};
    static void (*const UNARY[])(arb_ptr, arb_srcptr, slong) = {
        [HZ_OP_NEG] = arb_neg_round, [HZ_OP_EXP] = arb_exp,       [HZ_OP_EXPM1] = arb_expm1,
        [HZ_OP_LN] = arb_log,        [HZ_OP_LN1P] = arb_log1p,    [HZ_OP_SQRT] = arb_sqrt,
        [HZ_OP_FLOOR] = arb_floor,   [HZ_OP_SIN] = arb_sin,       [HZ_OP_COS] = arb_cos,
        [HZ_OP_TAN] = arb_tan,       [HZ_OP_ASIN] = arb_asin,     [HZ_OP_ACOS] = arb_acos,
        [HZ_OP_ATAN] = arb_atan,     [HZ_OP_SINH] = arb_sinh,     [HZ_OP_COSH] = arb_cosh,
        [HZ_OP_TANH] = arb_tanh,     [HZ_OP_ASINH] = arb_asinh,   [HZ_OP_ACOSH] = arb_acosh,
        [HZ_OP_ATANH] = arb_atanh,   [HZ_OP_LOGISTIC] = logistic, [HZ_OP_SOFTPLUS] = softplus};
    arb_ptr operands = _arb_vec_init(2);
    arb_set_d(operands, a);
    arb_set_d(operands + 1, b);
    if (hz_arity(op) == 2)
        BINARY[op](value, operands, operands + 1, bits);
    else
        UNARY[op](value, operands, bits);
    _arb_vec_clear(operands, 2);
}

/* The result must hold the exact value, which is returned rounded; NaN if there is none. */
static double expect_held(hz_interval result, hz_op op, double a, double b)
{
    arb_ptr value = _arb_vec_init(3), lo = value + 1, hi = value + 2;
    arb_set_d(lo, result.lo);
    arb_set_d(hi, result.hi);
    exact_value(value, op, a, b, BITS);
    if (arb_is_finite(value) && (arb_overlaps(value, lo) || arb_overlaps(value, hi)))
        exact_value(value, op, a, b, MOST_BITS);
    const double rounded = arb_is_finite(value) ? arf_get_d(arb_midref(value), ARF_RND_NEAR) : NAN;
    if (arb_is_finite(value) && (hz_is_empty(result) || arb_lt(value, lo) || arb_gt(value, hi)))
        ck_abort_msg("operation %d at %a, %a is about %a, outside [%a, %a]", op, a, b, rounded,
                     result.lo, result.hi);
    _arb_vec_clear(value, 3);
    return rounded;
}

/* Every point at which one of the operations can have an extreme: the ends, 0, the ends of domains,
 * and enough multiples of pi/2. */
static int critical_points(hz_interval a, double *points)
{
    const double k = ceil(a.lo / (HZ_PI / 2));
    const double candidates[] = {a.lo,
                                 a.hi,
                                 0,
                                 -1,
                                 1,
                                 k * HZ_PI / 2,
                                 (k + 1) * HZ_PI / 2,
                                 (k + 2) * HZ_PI / 2,
                                 (k + 3) * HZ_PI / 2};
    int count = 0;
    for (int i = 0; i < COUNT(candidates); i++)
        if (isfinite(candidates[i]) && hz_contains(a, candidates[i]) && (count == 0 || a.lo < a.hi))
            points[count++] = candidates[i];
    return count;
}

/* Returns the exact range, rounded, if there is no pole. */
static hz_interval expect_enclosure(hz_op op, hz_interval a, hz_interval b)
{
    const hz_interval result = hz_operate_interval(op, a, b, HZ_FALSE);
    hz_interval range = HZ_EMPTY;
    double left[MAX_SAMPLES], right[MAX_SAMPLES];
    const int rows = critical_points(a, left), columns = critical_points(b, right);
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++) {
            const double value = expect_held(result, op, left[i], right[j]);
            range = (hz_interval){fmin(range.lo, value), fmax(range.hi, value)};
        }
    return range;
}

static double random_sign(void)
{
    return uniform(0, 1) < 0.5 ? -1 : 1;
}

static double moderate_number(void)
{
    const double sign = random_sign();
    return sign * exp(uniform(-5, 3));
}

static double awkward_number(void)
{
    const double sign = random_sign();
    const int k = random_integer(0, COUNT(AWKWARD) + 8);
    return sign * (k < COUNT(AWKWARD)    ? AWKWARD[k]
                   : k == COUNT(AWKWARD) ? INFINITY
                                         : exp(uniform(-700, 700)));
}

/* One in three is a point. */
static hz_interval random_interval(double (*draw)(void))
{
    const double a = draw(), b = uniform(0, 3) < 1 ? a : draw();
    return isinf(a) && a == b ? HZ_ENTIRE : (hz_interval){fmin(a, b), fmax(a, b)};
}

static hz_interval second_operand(hz_op op, double (*draw)(void))
{
    return op == HZ_OP_POWI    ? hz_point(random_integer(-7, 7))
           : hz_arity(op) == 2 ? random_interval(draw)
                               : hz_point(0);
}

/* Whether the range is unbounded, or for a power of a negative number is not promised. */
static bool is_singular(hz_op op, hz_interval a, hz_interval b)
{
    switch (op) {
    case HZ_OP_DIV:
        return hz_contains(b, 0);
    case HZ_OP_POW:
        return a.lo < 0;
    case HZ_OP_POWI:
        return b.lo < 0 && hz_contains(a, 0);
    case HZ_OP_LN:
        return hz_contains(a, 0);
    case HZ_OP_LN1P:
        return hz_contains(a, -1);
    case HZ_OP_ATANH:
        return hz_contains(a, -1) || hz_contains(a, 1);
    case HZ_OP_TAN:
        return round(a.lo / HZ_PI) != round(a.hi / HZ_PI);
    default:
        return false;
    }
}

START_TEST(encloses_tightly)
{
    const hz_op op = OPERATIONS[_i];
    const double slack = 16 * DBL_EPSILON;
    int bounded = 0;
    seed(_i);
    for (int trial = 0; trial < 200; trial++) {
        const hz_interval a = random_interval(moderate_number),
                          b = second_operand(op, moderate_number);
        const hz_interval range = expect_enclosure(op, a, b),
                          got = hz_operate_interval(op, a, b, HZ_FALSE);
        if (is_singular(op, a, b))
            continue;
        bounded += !hz_is_empty(range);
        ck_assert_msg(hz_is_empty(range) ? hz_is_empty(got)
                                         : got.lo >= range.lo - slack * fabs(range.lo) &&
                                               got.hi <= range.hi + slack * fabs(range.hi),
                      "operation %d on [%g, %g] gives [%.17g, %.17g] for [%.17g, %.17g]", op, a.lo,
                      a.hi, got.lo, got.hi, range.lo, range.hi);
    }
    ck_assert_int_gt(bounded, 20);
}
END_TEST

START_TEST(encloses_at_awkward_arguments)
{
    const hz_op op = OPERATIONS[_i];
    seed(_i);
    for (int k = 0; k < 2 * COUNT(AWKWARD); k++)
        expect_enclosure(op, hz_point(k % 2 ? -AWKWARD[k / 2] : AWKWARD[k / 2]),
                         second_operand(op, awkward_number));
    for (int trial = 0; trial < (hz_arity(op) == 2 ? 300 : 60); trial++) {
        const hz_interval a = random_interval(awkward_number);
        expect_enclosure(op, a, second_operand(op, awkward_number));
    }
}
END_TEST

START_TEST(arithmetic_encloses_subnormal_numbers)
{
    seed(0);
    for (int trial = 0; trial < 100; trial++) {
        const hz_interval tiny = hz_point(random_integer(-999, 999) * DBL_TRUE_MIN),
                          other = random_interval(trial % 2 ? moderate_number : awkward_number);
        for (hz_op op = HZ_OP_ADD; op <= HZ_OP_DIV; op++) {
            expect_enclosure(op, tiny, other);
            expect_enclosure(op, other, tiny);
        }
        expect_enclosure(HZ_OP_POWI, tiny, hz_point(random_integer(-3, 3)));
    }
}
END_TEST

/* Far out, k pi/2 in doubles is many ulp from the true peak or pole. */
START_TEST(finds_distant_peaks_and_poles)
{
    arb_t place;
    arb_init(place);
    seed(0);
    for (int trial = 0; trial < 400; trial++) {
        const slong k = (slong)(random_sign() * exp(trial * 0.075));
        arb_const_pi(place, BITS);
        arb_mul_si(place, place, k, BITS);
        const hz_interval a = {arf_get_d(arb_midref(place), ARF_RND_FLOOR) / 2,
                               arf_get_d(arb_midref(place), ARF_RND_CEIL) / 2};
        ck_assert(hz_contains(hz_operate_interval(k % 2 ? HZ_OP_SIN : HZ_OP_COS, a, a, a),
                              k & 2 ? -1 : 1));
        ck_assert(k % 2 == 0 || isinf(hz_width(hz_interval_tan(a))));
    }
    arb_clear(place);
}
END_TEST

START_TEST(exact_zeros_stay_exact)
{
    const hz_op through_zero[] = {HZ_OP_ADD,  HZ_OP_SUB,  HZ_OP_NEG,   HZ_OP_EXPM1, HZ_OP_LN1P,
                                  HZ_OP_SQRT, HZ_OP_SIN,  HZ_OP_TAN,   HZ_OP_ASIN,  HZ_OP_ATAN,
                                  HZ_OP_SINH, HZ_OP_TANH, HZ_OP_ASINH, HZ_OP_ATANH};
    const hz_interval zero = hz_point(0);
    for (int i = 0; i < COUNT(through_zero); i++)
        ck_assert(hz_is_zero(hz_operate_interval(through_zero[i], zero, zero, zero)));
    ck_assert(hz_is_zero(hz_interval_mul(zero, HZ_ENTIRE)));
    ck_assert(hz_is_zero(hz_interval_div(zero, (hz_interval){-1, 1})));
    ck_assert(hz_is_zero(hz_interval_powi(zero, 3)));
    ck_assert(hz_is_zero(hz_interval_pow(zero, hz_point(0.5))));
    ck_assert(hz_is_zero(hz_interval_sub(hz_point(0.1), hz_point(0.1))));
}
END_TEST

START_TEST(empty_where_there_is_no_value)
{
    const hz_interval two = hz_point(2);
    for (int i = 0; i < COUNT(OPERATIONS); i++)
        ck_assert(hz_is_empty(hz_operate_interval(OPERATIONS[i], HZ_EMPTY, two, two)));
    ck_assert(hz_is_empty(hz_interval_div(two, hz_point(0))));
    ck_assert(hz_is_empty(hz_interval_pow(hz_point(-2), hz_point(0.5))));
}
END_TEST

static bool same(hz_interval a, hz_interval b)
{
    return a.lo == b.lo && a.hi == b.hi;
}

static hz_interval lattice_interval(void)
{
    const int low = random_integer(-2, 2);
    return (hz_interval){low, low + random_integer(0, 2)};
}

/* With whole ends, the whole points show every truth value that the intervals allow. */
static hz_interval by_enumeration(hz_op op, hz_interval a, hz_interval b)
{
    hz_interval range = HZ_EMPTY;
    for (int x = (int)a.lo; x <= a.hi; x++)
        for (int y = (int)b.lo; y <= b.hi; y++) {
            const double value = hz_operate(op, x, y, 7);
            range = (hz_interval){fmin(range.lo, value), fmax(range.hi, value)};
        }
    return range;
}

START_TEST(comparisons_and_logic_are_exact)
{
    const hz_interval truths[] = {HZ_FALSE, HZ_TRUE, HZ_MAYBE};
    const hz_op logic[] = {HZ_OP_AND, HZ_OP_OR, HZ_OP_NOT, HZ_OP_SELECT};
    seed(0);
    for (int trial = 0; trial < 200; trial++) {
        const hz_interval a = lattice_interval(), b = lattice_interval();
        for (hz_op op = HZ_OP_LESS; op <= HZ_OP_EQUAL; op++)
            ck_assert(same(hz_operate_interval(op, a, b, b), by_enumeration(op, a, b)));
    }
    for (int k = 0; k < 9 * COUNT(logic); k++) {
        const hz_interval a = truths[k % 3], b = truths[k / 3 % 3];
        ck_assert(same(hz_operate_interval(logic[k / 9], a, b, hz_point(7)),
                       by_enumeration(logic[k / 9], a, b)));
    }
}
END_TEST

START_TEST(set_operations)
{
    const hz_interval a = {-3, 1}, b = {1, 2};
    ck_assert(same(hz_hull(a, b), (hz_interval){-3, 2}));
    ck_assert(same(hz_hull(HZ_EMPTY, b), b) && same(hz_hull(a, HZ_EMPTY), a));
    ck_assert(same(hz_intersect(a, b), hz_point(1)));
    ck_assert(hz_is_empty(hz_intersect(a, hz_point(2))) && hz_is_empty(hz_intersect(a, HZ_EMPTY)));
    ck_assert(same(hz_interval_abs(a), (hz_interval){0, 3}));
    ck_assert(hz_sign(a) == 0 && hz_sign(b) == 1 && hz_sign(hz_interval_neg(b)) == -1);
    ck_assert(hz_middle((hz_interval){-DBL_MAX, DBL_MAX}) == 0);
}
END_TEST

/* For small x > 0, sin x < x < sinh x. */
START_TEST(functions_of_subnormal_numbers)
{
    const hz_interval x = hz_point(1e-320);
    ck_assert(hz_operate_interval(HZ_OP_SIN, x, x, x).lo < x.lo);
    ck_assert(hz_operate_interval(HZ_OP_SINH, x, x, x).hi > x.hi);
}
END_TEST

TEST_GROUP(model_interval)
{
    tcase_add_loop_test(group, encloses_tightly, 0, COUNT(OPERATIONS));
    tcase_add_loop_test(group, encloses_at_awkward_arguments, 0, COUNT(OPERATIONS));
    tcase_add_test(group, arithmetic_encloses_subnormal_numbers);
    tcase_add_test(group, finds_distant_peaks_and_poles);
    tcase_add_test(group, exact_zeros_stay_exact);
    tcase_add_test(group, empty_where_there_is_no_value);
    tcase_add_test(group, comparisons_and_logic_are_exact);
    tcase_add_test(group, set_operations);
    tcase_add_test(group, functions_of_subnormal_numbers);
}
