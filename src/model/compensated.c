#include "model/compensated.h"

#include "base/vector.h"

/* The number high + low, where low is below the rounding of high. */
typedef struct {
    double high, low;
} pair;

/* a + b exactly (Knuth's two-sum). */
static pair exact_sum(double a, double b)
{
    const double sum = a + b, from_b = sum - a;
    return (pair){sum, (a - (sum - from_b)) + (b - from_b)};
}

static pair add(pair a, pair b)
{
    const pair sum = exact_sum(a.high, b.high);
    return exact_sum(sum.high, sum.low + a.low + b.low);
}

/* For r the rounded a b or a / b, fma gives a b - r or a - r b exactly. The low parts enter to
 * first order. Any other function keeps a double's digits only. */
static pair operate(hz_op op, pair a, pair b, pair c)
{
    const double rounded = hz_operate(op, a.high, b.high, c.high);
    switch (op) {
    case HZ_OP_ADD:
        return add(a, b);
    case HZ_OP_SUB:
        return add(a, (pair){-b.high, -b.low});
    case HZ_OP_MUL:
        return exact_sum(rounded, fma(a.high, b.high, -rounded) + a.high * b.low + a.low * b.high);
    case HZ_OP_DIV:
        return exact_sum(rounded,
                         (fma(-rounded, b.high, a.high) + a.low - rounded * b.low) / b.high);
    case HZ_OP_POWI:
        return b.high == 2 ? operate(HZ_OP_MUL, a, a, c) : (pair){rounded, 0};
    case HZ_OP_NEG:
        return (pair){rounded, -a.low};
    case HZ_OP_SELECT:
        return a.high != 0 ? b : c;
    default:
        return (pair){rounded, 0};
    }
}

void hz_run_compensated(const hz_tape *tape, const double *inputs, double *outputs)
{
    HZ_SCRATCH(local, tape->arena);
    pair *slots = HZ_NEW(&local, pair, tape->slots);
    for (int i = 0; slots && i < tape->length; i++) {
        const hz_instruction *step = &tape->code[i];
        slots[step->target] =
            step->op <= HZ_OP_VARIABLE
                ? (pair){step->op == HZ_OP_CONSTANT ? step->value : inputs[step->slots[0]], 0}
                : operate(step->op, slots[step->slots[0]], slots[step->slots[1]],
                          slots[step->slots[2]]);
    }
    for (int i = 0; i < tape->outputs; i++)
        outputs[i] = slots ? slots[tape->code[tape->results[i]].target].high : NAN;
    if (!isfinite(hz_largest(tape->outputs, outputs))) /* an infinity spoils the low parts */
        hz_run(tape, inputs, outputs);
}
