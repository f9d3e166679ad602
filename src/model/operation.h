/* The operations of the expression graph, and their values on points and on intervals. */
#ifndef HZ_MODEL_OPERATION_H
#define HZ_MODEL_OPERATION_H

#include "model/interval.h"

/* min, max, abs, sign and if are all SELECT on a comparison, so every kink is a comparison. */
typedef enum {
    HZ_OP_CONSTANT,
    HZ_OP_VARIABLE,
    HZ_OP_ADD,
    HZ_OP_SUB,
    HZ_OP_MUL,
    HZ_OP_DIV,
    HZ_OP_POW,
    HZ_OP_POWI, /* the exponent is a whole constant */
    HZ_OP_LESS,
    HZ_OP_LESS_EQUAL,
    HZ_OP_EQUAL,
    HZ_OP_AND,
    HZ_OP_OR,
    HZ_OP_SELECT,
    HZ_OP_NEG,
    HZ_OP_NOT,
    HZ_OP_EXP,
    HZ_OP_EXPM1,
    HZ_OP_LN,
    HZ_OP_LN1P,
    HZ_OP_SQRT,
    HZ_OP_FLOOR,
    HZ_OP_SIN,
    HZ_OP_COS,
    HZ_OP_TAN,
    HZ_OP_ASIN,
    HZ_OP_ACOS,
    HZ_OP_ATAN,
    HZ_OP_SINH,
    HZ_OP_COSH,
    HZ_OP_TANH,
    HZ_OP_ASINH,
    HZ_OP_ACOSH,
    HZ_OP_ATANH,
    HZ_OP_LOGISTIC, /* 1/(1 + exp(-x)) */
    HZ_OP_SOFTPLUS, /* ln(1 + exp(x)) */
    HZ_OP_COUNT
} hz_op;

typedef struct {
    const char *name; /* as a case file spells it; NULL if only the simplifier makes it */
    double (*function)(double);
    hz_interval domain;
    hz_op inverse; /* HZ_OP_CONSTANT if there is none */
} hz_operation;

extern const hz_operation HZ_OPERATIONS[HZ_OP_COUNT];

static inline int hz_arity(hz_op op)
{
    return op <= HZ_OP_VARIABLE ? 0 : op < HZ_OP_SELECT ? 2 : op == HZ_OP_SELECT ? 3 : 1;
}

static inline bool hz_is_comparison(hz_op op)
{
    return op >= HZ_OP_LESS && op <= HZ_OP_EQUAL;
}

static inline bool hz_is_logical(hz_op op)
{
    return (op >= HZ_OP_LESS && op <= HZ_OP_OR) || op == HZ_OP_NOT;
}

static inline double hz_operate(hz_op op, double a, double b, double c)
{
    switch (op) {
    case HZ_OP_ADD:
        return a + b;
    case HZ_OP_SUB:
        return a - b;
    case HZ_OP_MUL:
        return a * b;
    case HZ_OP_DIV:
        return a / b;
    case HZ_OP_POW:
        return pow(a, b);
    case HZ_OP_POWI:
        return hz_powi(a, (int)b);
    case HZ_OP_LESS:
        return a < b;
    case HZ_OP_LESS_EQUAL:
        return a <= b;
    case HZ_OP_EQUAL:
        return a == b;
    case HZ_OP_AND:
        return a != 0 && b != 0;
    case HZ_OP_OR:
        return a != 0 || b != 0;
    case HZ_OP_SELECT:
        return a != 0 ? b : c;
    case HZ_OP_NEG:
        return -a;
    case HZ_OP_NOT:
        return a == 0;
    default:
        return HZ_OPERATIONS[op].function(a);
    }
}

hz_interval hz_operate_interval(hz_op op, hz_interval a, hz_interval b, hz_interval c);

#endif
