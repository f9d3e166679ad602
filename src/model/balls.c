#include "model/balls.h"

/* Enough for a double's digits after the cancellation in a steep switch's third derivative. */
enum { OVERFLOW_BITS = 192 };

/* A constant with more operations than this is taken as its interval. */
enum { MAX_CONSTANT_STEPS = 200 };

/* In spacings of the doubles: a half for the rounding of a ball's middle, and a margin. */
static const double MIDDLE_ROUNDING = 0.75;

void hz_ball_from_interval(arb_t ball, hz_interval x)
{
    arb_t high;
    arb_init(high);
    arb_set_d(ball, x.lo);
    arb_set_d(high, x.hi);
    arb_union(ball, ball, high, 2L * DBL_MANT_DIG);
    arb_clear(high);
}

hz_interval hz_ball_to_interval(const arb_t ball)
{
    const double middle = arf_get_d(arb_midref(ball), ARF_RND_NEAR);
    if (!arb_is_finite(ball) || !isfinite(middle))
        return HZ_ENTIRE;
    if (arb_is_exact(ball) && arf_equal_d(arb_midref(ball), middle))
        return hz_point(middle);
    if (fabs(middle) < DBL_MIN)
        return hz_around(0, DBL_MIN + mag_get_d(arb_radref(ball)));
    const double spacing = nextafter(fabs(middle), INFINITY) - fabs(middle);
    const double radius = spacing * ceil(mag_get_d(arb_radref(ball)) / spacing + MIDDLE_ROUNDING);
    return arb_contains_zero(ball) ? hz_around(0, 2 * mag_get_d(arb_radref(ball)))
                                   : (hz_interval){middle - radius, middle + radius};
}

static void apply_function(hz_op op, arb_t out, const arb_t a, long bits)
{
    static void (*const FUNCTIONS[HZ_OP_COUNT])(arb_ptr, arb_srcptr, slong) = {
        [HZ_OP_EXP] = arb_exp,     [HZ_OP_EXPM1] = arb_expm1, [HZ_OP_LN] = arb_log,
        [HZ_OP_LN1P] = arb_log1p,  [HZ_OP_SQRT] = arb_sqrt,   [HZ_OP_FLOOR] = arb_floor,
        [HZ_OP_SIN] = arb_sin,     [HZ_OP_COS] = arb_cos,     [HZ_OP_TAN] = arb_tan,
        [HZ_OP_ASIN] = arb_asin,   [HZ_OP_ACOS] = arb_acos,   [HZ_OP_ATAN] = arb_atan,
        [HZ_OP_SINH] = arb_sinh,   [HZ_OP_COSH] = arb_cosh,   [HZ_OP_TANH] = arb_tanh,
        [HZ_OP_ASINH] = arb_asinh, [HZ_OP_ACOSH] = arb_acosh, [HZ_OP_ATANH] = arb_atanh};
    if (op == HZ_OP_LOGISTIC) {
        arb_neg(out, a);
        arb_exp(out, out, bits);
        arb_add_ui(out, out, 1, bits);
        arb_inv(out, out, bits);
    } else if (op == HZ_OP_SOFTPLUS) {
        arb_exp(out, a, bits);
        arb_log1p(out, out, bits);
    } else {
        FUNCTIONS[op](out, a, bits);
    }
}

static hz_interval truth_of(const arb_t a)
{
    return hz_truth(arb_is_one(a), arb_is_zero(a));
}

static hz_interval decide(hz_op op, const arb_t a, const arb_t b)
{
    switch (op) {
    case HZ_OP_LESS:
        return hz_truth(arb_lt(a, b), arb_ge(a, b));
    case HZ_OP_LESS_EQUAL:
        return hz_truth(arb_le(a, b), arb_gt(a, b));
    case HZ_OP_EQUAL:
        return hz_truth(arb_eq(a, b), arb_ne(a, b));
    default:
        return hz_operate_interval(op, truth_of(a), truth_of(b), HZ_FALSE);
    }
}

/* `out` is none of the operands. */
static void apply(hz_op op, arb_t out, const arb_t a, const arb_t b, const arb_t c, long bits)
{
    static void (*const BINARY[])(arb_ptr, arb_srcptr, arb_srcptr, slong) = {[HZ_OP_ADD] = arb_add,
                                                                             [HZ_OP_SUB] = arb_sub,
                                                                             [HZ_OP_MUL] = arb_mul,
                                                                             [HZ_OP_DIV] = arb_div,
                                                                             [HZ_OP_POW] = arb_pow};
    if (op < HZ_OP_POWI)
        BINARY[op](out, a, b, bits);
    else if (op == HZ_OP_POWI) /* arb_pow refuses a base whose middle is zero */
        arb_pow_fmpz(out, a, &(fmpz){arf_get_si(arb_midref(b), ARF_RND_NEAR)}, bits);
    else if (hz_is_logical(op))
        hz_ball_from_interval(out, decide(op, a, b));
    else if (op == HZ_OP_SELECT)
        arb_union(out, arb_is_zero(a) ? c : b, arb_is_one(a) ? b : c, bits);
    else if (op == HZ_OP_NEG)
        arb_neg(out, a);
    else
        apply_function(op, out, a, bits);
}

static void set_constant(const hz_graph *graph, hz_expr expr, arb_t out, long bits, int *steps)
{
    const hz_node *node = &graph->nodes[expr];
    if (node->denominator) {
        arb_set_si(out, node->numerator);
        arb_div_si(out, out, node->denominator, bits);
    } else if (node->op == HZ_OP_CONSTANT && !node->digits) {
        arb_const_pi(out, bits);
    } else if (node->op == HZ_OP_CONSTANT || --*steps < 0) {
        if (!node->digits || arb_set_str(out, node->digits, bits) != 0)
            hz_ball_from_interval(out, node->range);
    } else {
        arb_ptr operands = _arb_vec_init(3);
        for (int k = 0; k < hz_arity(node->op); k++)
            set_constant(graph, node->operands[k], operands + k, bits, steps);
        apply(node->op, out, operands, operands + 1, operands + 2, bits);
        _arb_vec_clear(operands, 3);
    }
}

void hz_constant_ball(const hz_graph *graph, hz_expr expr, arb_t ball)
{
    set_constant(graph, expr, ball, OVERFLOW_BITS, &(int){MAX_CONSTANT_STEPS});
}

void hz_run_balls(const hz_tape *tape, arb_srcptr inputs, arb_ptr outputs, long bits)
{
    arb_ptr slots = _arb_vec_init(tape->slots + 1);
    for (const hz_instruction *step = tape->code; step < tape->code + tape->length; step++) {
        if (step->op == HZ_OP_CONSTANT)
            set_constant(tape->graph, step->slots[0], slots + step->target, bits,
                         &(int){MAX_CONSTANT_STEPS});
        else if (step->op == HZ_OP_VARIABLE)
            arb_set(slots + step->target, inputs + step->slots[0]);
        else
            apply(step->op, slots + step->target, slots + step->slots[0], slots + step->slots[1],
                  slots + step->slots[2], bits);
    }
    for (int i = 0; i < tape->outputs; i++)
        arb_set(outputs + i, slots + tape->code[tape->results[i]].target);
    _arb_vec_clear(slots, tape->slots + 1);
}

void hz_run_without_overflow(const hz_tape *tape, const hz_interval *inputs, hz_interval *outputs)
{
    arb_ptr balls = _arb_vec_init(tape->inputs + tape->outputs);
    for (const hz_instruction *step = tape->code; step < tape->code + tape->length; step++)
        if (step->op == HZ_OP_VARIABLE)
            hz_ball_from_interval(balls + step->slots[0], inputs[step->slots[0]]);
    hz_run_balls(tape, balls, balls + tape->inputs, OVERFLOW_BITS);
    for (int i = 0; i < tape->outputs; i++) {
        const hz_interval better = hz_ball_to_interval(balls + tape->inputs + i);
        if (!isfinite(hz_width(outputs[i])) && isfinite(hz_width(better)))
            outputs[i] = better;
    }
    _arb_vec_clear(balls, tape->inputs + tape->outputs);
}
