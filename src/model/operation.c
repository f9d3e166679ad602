#include "model/operation.h"

#include "base/vector.h"
#include "model/interval_kernels.h"

#include <stddef.h>

#define REALS                                                                                      \
    {                                                                                              \
        -INFINITY, INFINITY                                                                        \
    }

static double logistic(double x)
{
    return x < 0 ? exp(x) / (1 + exp(x)) : 1 / (1 + exp(-x));
}

static double softplus(double x)
{
    return fmax(x, 0) + log1p(exp(-fabs(x)));
}

const hz_operation HZ_OPERATIONS[HZ_OP_COUNT] = {
    [HZ_OP_ADD] = {.name = "+"},
    [HZ_OP_SUB] = {.name = "-"},
    [HZ_OP_MUL] = {.name = "*"},
    [HZ_OP_DIV] = {.name = "/"},
    [HZ_OP_POW] = {.name = "^"},
    [HZ_OP_POWI] = {.name = "^"},
    [HZ_OP_LESS] = {.name = "<"},
    [HZ_OP_LESS_EQUAL] = {.name = "<="},
    [HZ_OP_EQUAL] = {.name = "="},
    [HZ_OP_AND] = {.name = "and"},
    [HZ_OP_OR] = {.name = "or"},
    [HZ_OP_SELECT] = {.name = "if"},
    [HZ_OP_NEG] = {.name = "-"},
    [HZ_OP_NOT] = {.name = "not"},
    [HZ_OP_EXP] = {"exp", exp, REALS, HZ_OP_LN},
    [HZ_OP_EXPM1] = {"expm1", expm1, REALS, HZ_OP_LN1P},
    [HZ_OP_LN] = {"ln", log, {0, INFINITY}, HZ_OP_EXP},
    [HZ_OP_LN1P] = {"ln1p", log1p, {-1, INFINITY}, HZ_OP_EXPM1},
    [HZ_OP_SQRT] = {"sqrt", sqrt, {0, INFINITY}, HZ_OP_CONSTANT},
    [HZ_OP_FLOOR] = {"floor", floor, REALS, HZ_OP_CONSTANT},
    [HZ_OP_SIN] = {"sin", sin, REALS, HZ_OP_CONSTANT},
    [HZ_OP_COS] = {"cos", cos, REALS, HZ_OP_CONSTANT},
    [HZ_OP_TAN] = {"tan", tan, REALS, HZ_OP_CONSTANT},
    [HZ_OP_ASIN] = {"asin", asin, {-1, 1}, HZ_OP_SIN},
    [HZ_OP_ACOS] = {"acos", acos, {-1, 1}, HZ_OP_COS},
    [HZ_OP_ATAN] = {"atan", atan, REALS, HZ_OP_TAN},
    [HZ_OP_SINH] = {"sinh", sinh, REALS, HZ_OP_ASINH},
    [HZ_OP_COSH] = {"cosh", cosh, REALS, HZ_OP_CONSTANT},
    [HZ_OP_TANH] = {"tanh", tanh, REALS, HZ_OP_ATANH},
    [HZ_OP_ASINH] = {"asinh", asinh, REALS, HZ_OP_SINH},
    [HZ_OP_ACOSH] = {"acosh", acosh, {1, INFINITY}, HZ_OP_COSH},
    [HZ_OP_ATANH] = {"atanh", atanh, {-1, 1}, HZ_OP_TANH},
    [HZ_OP_LOGISTIC] = {NULL, logistic, REALS, HZ_OP_CONSTANT},
    [HZ_OP_SOFTPLUS] = {NULL, softplus, REALS, HZ_OP_CONSTANT},
};

hz_interval hz_function_kernel(hz_op op, double lo, double hi)
{
    const hz_operation *operation = &HZ_OPERATIONS[op];
    hz_interval a = hz_intersection_kernel((hz_interval){lo, hi}, operation->domain);
    if (hz_is_empty(a))
        return a;
    switch (op) {
    case HZ_OP_SIN:
        return hz_interval_wave(sin, HZ_PI / 2, a);
    case HZ_OP_COS:
        return hz_interval_wave(cos, 0, a);
    case HZ_OP_TAN:
        return hz_interval_tan(a);
    case HZ_OP_COSH:
        return hz_interval_monotone(cosh, hz_interval_abs(a));
    case HZ_OP_FLOOR:
        return (hz_interval){floor(a.lo), floor(a.hi)};
    case HZ_OP_EXP:
    case HZ_OP_LOGISTIC:
    case HZ_OP_SOFTPLUS: /* positive, even where they underflow */
        a = hz_interval_monotone(operation->function, a);
        return (hz_interval){a.lo < DBL_MIN ? 0 : a.lo, hz_greater(a.hi, DBL_MIN)};
    default:
        return hz_interval_monotone(operation->function, a);
    }
}

hz_interval hz_operate_interval(hz_op op, hz_interval a, hz_interval b, hz_interval c)
{
    switch (op) {
    case HZ_OP_ADD:
        return hz_interval_add(a, b);
    case HZ_OP_SUB:
        return hz_interval_sub(a, b);
    case HZ_OP_MUL:
        return hz_interval_mul(a, b);
    case HZ_OP_DIV:
        return hz_interval_div(a, b);
    case HZ_OP_POW:
        return hz_interval_pow(a, b);
    case HZ_OP_POWI:
        return hz_interval_powi(a, (int)b.lo);
    case HZ_OP_LESS:
        return hz_truth(a.hi < b.lo, a.lo >= b.hi);
    case HZ_OP_LESS_EQUAL:
        return hz_truth(a.hi <= b.lo, a.lo > b.hi);
    case HZ_OP_EQUAL:
        return hz_truth(a.lo == b.hi && a.hi == b.lo, a.hi < b.lo || b.hi < a.lo);
    case HZ_OP_AND:
        return hz_truth(hz_surely(a) && hz_surely(b), hz_surely_not(a) || hz_surely_not(b));
    case HZ_OP_OR:
        return hz_truth(hz_surely(a) || hz_surely(b), hz_surely_not(a) && hz_surely_not(b));
    case HZ_OP_SELECT:
        return hz_surely(a) ? b : hz_surely_not(a) ? c : hz_hull(b, c);
    case HZ_OP_NEG:
        return hz_interval_neg(a);
    case HZ_OP_NOT:
        return hz_truth(hz_surely_not(a), hz_surely(a));
    default:
        return hz_function_kernel(op, a.lo, a.hi);
    }
}
