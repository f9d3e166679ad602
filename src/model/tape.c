#include "model/tape.h"

#include "base/vector.h"
#include "model/balls.h"
#include "model/interval_kernels.h"

#include <stdlib.h>

/* A tape with more slots runs on the heap. One with a higher power may overflow at ordinary
 * sizes. */
enum { STACK_SLOTS = 256, HIGH_POWER = 8 };

/* A term is swamped if it is under so many widths of its sum's enclosure, which leaves it fewer
 * than four digits there; a judgement. */
static const double SWAMPED_WIDTHS = 1e4;

/* Balls are of use only on a box that is this narrow, relative to its place or to a small state. */
static const double NARROW_BOX = 1e-6, SMALL_STATE = 1e-3;

/* A few factors of this size, or of its reciprocal, leave the range of doubles. */
static const double LARGE_FACTOR = 1e75;

/* Constant subtrees collapse to one instruction, so their operands are not needed. A needed
 * node's image is its instruction. */
static int number_instructions(hz_graph *graph, int reached, int count, const hz_expr *exprs)
{
    int length = 0;
    for (int i = 0; i < reached; i++)
        graph->nodes[graph->order[i]].image = HZ_NONE;
    for (int i = 0; i < count; i++)
        graph->nodes[exprs[i]].image = 0;
    for (int i = 0; i < reached; i++) {
        const hz_node *node = &graph->nodes[graph->order[i]];
        for (int j = 0; !node->constant && j < hz_arity(node->op); j++)
            graph->nodes[node->operands[j]].image = 0;
    }
    for (int i = 0; i < reached; i++)
        if (graph->nodes[graph->order[i]].image != HZ_NONE)
            graph->nodes[graph->order[i]].image = length++;
    return length;
}

static hz_instruction translate(const hz_graph *graph, const hz_node *node)
{
    hz_instruction instruction = {
        .op = node->constant ? HZ_OP_CONSTANT : node->op,
        .slots = {node->constant ? (int)(node - graph->nodes) : node->variable},
        .value = node->value,
        .range = node->range};
    const int arity = hz_arity(instruction.op);
    for (int j = 0; arity > 0 && j < 3; j++)
        instruction.sources[j] = graph->nodes[node->operands[j < arity ? j : 0]].image;
    return instruction;
}

/* A slot is free again after its last reader, and never is an instruction's own operand.
 * `last_use` is past the end for outputs. Returns the number of slots. */
static int assign_slots(hz_instruction *code, int length, int *last_use, int *spare)
{
    int slots = 0, spares = 0;
    for (int i = 0; i < length; i++) {
        code[i].target = spares > 0 ? spare[--spares] : slots++;
        for (int j = 0; hz_arity(code[i].op) > 0 && j < 3; j++) {
            const int source = code[i].sources[j];
            code[i].slots[j] = code[source].target;
            if (last_use[source] == i) {
                spare[spares++] = code[source].target;
                last_use[source] = -1;
            }
        }
    }
    return slots;
}

static bool grows_fast(const hz_instruction *code, const hz_instruction *step)
{
    return step->op == HZ_OP_EXP || step->op == HZ_OP_EXPM1 || step->op == HZ_OP_SINH ||
           step->op == HZ_OP_COSH || step->op == HZ_OP_POW ||
           (step->op == HZ_OP_CONSTANT && isinf(step->value)) ||
           (step->op == HZ_OP_POWI && fabs(code[step->sources[1]].value) > HIGH_POWER);
}

hz_tape hz_compile(hz_graph *graph, int count, const hz_expr *exprs)
{
    if (graph->arena->failed)
        return (hz_tape){0};
    const int reached = hz_reach(graph, count, exprs);
    const int length = number_instructions(graph, reached, count, exprs);
    hz_instruction *code = HZ_NEW(graph->arena, hz_instruction, length);
    int *results = HZ_NEW(graph->arena, int, count), *last_use = HZ_NEW(graph->arena, int, length);
    if (graph->arena->failed)
        return (hz_tape){0};
    for (int i = 0; i < reached; i++) {
        const hz_node *node = &graph->nodes[graph->order[i]];
        if (node->image == HZ_NONE)
            continue;
        code[node->image] = translate(graph, node);
        for (int j = 0; j < hz_arity(code[node->image].op); j++)
            last_use[code[node->image].sources[j]] = node->image;
    }
    for (int i = 0; i < count; i++) {
        results[i] = graph->nodes[exprs[i]].image;
        last_use[results[i]] = length;
    }
    hz_tape tape = {.code = code,
                    .results = results,
                    .length = length,
                    .slots = assign_slots(code, length, last_use, graph->stack),
                    .outputs = count,
                    .graph = graph,
                    .arena = graph->arena};
    for (const hz_instruction *step = code; step < code + length; step++) {
        tape.inputs =
            step->op == HZ_OP_VARIABLE ? hz_max(tape.inputs, step->slots[0] + 1) : tape.inputs;
        tape.may_overflow |= grows_fast(code, step);
    }
    return tape;
}

static void *heap_slots(const hz_tape *tape, size_t size)
{
    void *slots = malloc((size_t)tape->slots * size);
    if (!slots)
        hz_arena_fail(tape->arena);
    return slots;
}

HZ_KERNEL hz_interval step_on_intervals(const hz_instruction *step, const int *operands,
                                        const hz_interval *values, const hz_interval *inputs)
{
    switch (step->op) {
    case HZ_OP_CONSTANT:
        return step->range;
    case HZ_OP_VARIABLE:
        return inputs[step->slots[0]];
    case HZ_OP_ADD:
        return hz_interval_add(values[operands[0]], values[operands[1]]);
    case HZ_OP_SUB:
        return hz_interval_sub(values[operands[0]], values[operands[1]]);
    case HZ_OP_MUL:
        return hz_product_kernel(values[operands[0]], values[operands[1]]);
    case HZ_OP_DIV:
        return hz_quotient_kernel(values[operands[0]], values[operands[1]]);
    case HZ_OP_NEG:
        return hz_interval_neg(values[operands[0]]);
    case HZ_OP_POWI:
        return hz_interval_powi(values[operands[0]], (int)values[operands[1]].lo);
    default:
        if (step->op >= HZ_OP_EXP)
            return hz_function_kernel(step->op, values[operands[0]].lo, values[operands[0]].hi);
        return hz_operate_interval(step->op, values[operands[0]], values[operands[1]],
                                   values[operands[2]]);
    }
}

/* Whether the box is narrow, and some exponential or power in it is huge or tiny. A mere pole is
 * no better in balls. */
static bool overflows(const hz_tape *tape, const hz_interval *inputs)
{
    HZ_SCRATCH(local, tape->arena);
    hz_interval *values = HZ_NEW(&local, hz_interval, tape->length);
    bool extreme = false;
    for (int i = 0; values && i < tape->length; i++) {
        const hz_instruction *step = &tape->code[i];
        const double size =
            hz_magnitude(values[i] = step_on_intervals(step, step->sources, values, inputs));
        if (step->op == HZ_OP_VARIABLE &&
            !(hz_width(values[i]) <= NARROW_BOX * fmax(size, SMALL_STATE) && size < LARGE_FACTOR))
            return false;
        extreme |= grows_fast(tape->code, step) &&
                   (step->op == HZ_OP_CONSTANT || hz_sign(values[step->sources[0]])) &&
                   (size > LARGE_FACTOR || size < 1 / LARGE_FACTOR);
    }
    return extreme;
}

static void mend_overflow(const hz_tape *tape, const double *inputs, double *outputs)
{
    HZ_SCRATCH(local, tape->arena);
    hz_interval *box = HZ_NEW(&local, hz_interval, tape->inputs),
                *results = HZ_NEW(&local, hz_interval, tape->outputs);
    for (int i = 0; results && i < tape->inputs; i++)
        box[i] = hz_point(inputs[i]);
    if (!results || !overflows(tape, box))
        return;
    for (int i = 0; i < tape->outputs; i++)
        results[i] = hz_point(outputs[i]);
    hz_run_without_overflow(tape, box, results);
    for (int i = 0; i < tape->outputs; i++)
        outputs[i] = hz_middle(results[i]);
}

void hz_run(const hz_tape *tape, const double *inputs, double *outputs)
{
    double nearby[STACK_SLOTS];
    double *slots = tape->slots <= STACK_SLOTS ? nearby : heap_slots(tape, sizeof *slots);
    for (int i = 0; slots && i < tape->length; i++) {
        const hz_instruction *step = &tape->code[i];
        if (step->op <= HZ_OP_VARIABLE)
            slots[step->target] = step->op == HZ_OP_CONSTANT ? step->value : inputs[step->slots[0]];
        else
            slots[step->target] = hz_operate(step->op, slots[step->slots[0]], slots[step->slots[1]],
                                             slots[step->slots[2]]);
    }
    for (int i = 0; i < tape->outputs; i++)
        outputs[i] = slots ? slots[tape->code[tape->results[i]].target] : NAN;
    if (slots != nearby)
        free(slots);
    if (tape->may_overflow && !isfinite(hz_largest(tape->outputs, outputs)))
        mend_overflow(tape, inputs, outputs);
}

void hz_run_intervals(const hz_tape *tape, const hz_interval *inputs, hz_interval *outputs)
{
    hz_interval nearby[STACK_SLOTS];
    hz_interval *slots = tape->slots <= STACK_SLOTS ? nearby : heap_slots(tape, sizeof *slots);
    for (int i = 0; slots && i < tape->length; i++)
        slots[tape->code[i].target] =
            step_on_intervals(&tape->code[i], tape->code[i].slots, slots, inputs);
    for (int i = 0; i < tape->outputs; i++)
        outputs[i] = slots ? slots[tape->code[tape->results[i]].target] : HZ_ENTIRE;
    if (slots != nearby)
        free(slots);
    bool finite = true;
    for (int i = 0; tape->may_overflow && i < tape->outputs; i++)
        finite &= isfinite(hz_width(outputs[i]));
    if (!finite && overflows(tape, inputs))
        hz_run_without_overflow(tape, inputs, outputs);
}

bool hz_is_defined(const hz_tape *tape, const hz_interval *inputs, hz_interval *work)
{
    bool defined = true;
    for (int i = 0; i < tape->length && defined; i++) {
        const hz_instruction *step = &tape->code[i];
        work[i] = step_on_intervals(step, step->sources, work, inputs);
        const hz_interval a = work[step->sources[0]], b = work[step->sources[1]],
                          domain = HZ_OPERATIONS[step->op].domain;
        if (step->op == HZ_OP_DIV)
            defined = hz_sign(b) != 0;
        else if (step->op == HZ_OP_POW || step->op == HZ_OP_POWI)
            defined = step->op == HZ_OP_POW ? a.lo > 0 : b.lo > 0 || hz_sign(a) != 0;
        else if (step->op >= HZ_OP_EXP)
            defined = a.lo >= domain.lo && a.hi <= domain.hi && isfinite(hz_width(work[i]));
    }
    return defined;
}

bool hz_swamps(const hz_tape *tape, const hz_interval *inputs, hz_interval *work)
{
    for (int i = 0; i < tape->length; i++) {
        const hz_instruction *step = &tape->code[i];
        work[i] = step_on_intervals(step, step->sources, work, inputs);
        for (int j = 0; j < 2 && (step->op == HZ_OP_ADD || step->op == HZ_OP_SUB); j++)
            if (hz_sign(work[step->sources[j]]) &&
                hz_magnitude(work[step->sources[j]]) < SWAMPED_WIDTHS * hz_width(work[i]))
                return true;
    }
    return false;
}

/* An operand of the backward pass. A constant is not worth narrowing: if it misses its bound, then
 * so does the other operand. */
typedef struct {
    hz_interval *range;
    bool *narrowed;
    bool constant;
} operand;

HZ_KERNEL bool narrow(operand x, hz_interval bound)
{
    const double lo = x.range->lo, hi = x.range->hi;
    *x.narrowed |= (bound.lo > lo) | (bound.hi < hi);
    *x.range = (hz_interval){hz_greater(lo, bound.lo), hz_lesser(hi, bound.hi)};
    return lo <= bound.hi && bound.lo <= hi;
}

/* Narrows x by x y = product. */
HZ_KERNEL bool narrow_factor(operand x, hz_interval y, hz_interval product)
{
    return x.constant || (hz_contains(y, 0) && hz_contains(product, 0)) ||
           narrow(x, hz_quotient_kernel(product, y));
}

/* What is left of x by |x|^exponent = |power|; an odd power also gives the sign. */
static hz_interval base_of(hz_interval x, hz_interval exponent, hz_interval power, bool odd)
{
    const hz_interval magnitude = hz_interval_abs(power),
                      size =
                          exponent.lo == 2 && exponent.hi == 2
                              ? hz_interval_monotone(sqrt, magnitude)
                              : hz_interval_pow(magnitude, hz_interval_div(hz_point(1), exponent));
    const hz_interval above = odd && power.hi < 0 ? HZ_EMPTY : hz_intersection_kernel(x, size);
    const hz_interval below =
        odd && power.lo > 0 ? HZ_EMPTY : hz_intersection_kernel(x, hz_interval_neg(size));
    return hz_is_empty(size) ? x : hz_hull(above, below);
}

HZ_KERNEL bool narrow_operands(hz_op op, hz_interval result, operand a, operand b)
{
    switch (op) {
    case HZ_OP_ADD:
        return (a.constant || narrow(a, hz_interval_sub(result, *b.range))) &&
               (b.constant || narrow(b, hz_interval_sub(result, *a.range)));
    case HZ_OP_SUB:
        return (a.constant || narrow(a, hz_interval_add(result, *b.range))) &&
               (b.constant || narrow(b, hz_interval_sub(*a.range, result)));
    case HZ_OP_MUL:
        return narrow_factor(a, *b.range, result) && narrow_factor(b, *a.range, result);
    case HZ_OP_DIV:
        return narrow(a, hz_product_kernel(result, *b.range)) && narrow_factor(b, result, *a.range);
    case HZ_OP_NEG:
        return narrow(a, hz_interval_neg(result));
    case HZ_OP_SQRT:
        return narrow(a, hz_interval_powi(result, 2));
    case HZ_OP_LOGISTIC: /* a = -ln(1/result - 1) */
        result = hz_interval_sub(hz_quotient_kernel(hz_point(1), result), hz_point(1));
        return narrow(a, hz_interval_neg(hz_function_kernel(HZ_OP_LN, result.lo, result.hi)));
    case HZ_OP_SOFTPLUS: /* it exceeds a, and by less than 1 where it is above 1 */
        return narrow(a, (hz_interval){result.lo > 1 ? result.lo - 1 : -INFINITY, result.hi});
    case HZ_OP_POWI:
        return narrow(a, base_of(*a.range, *b.range, result, (int)b.range->lo % 2 != 0));
    case HZ_OP_POW:
        return a.range->lo < 0 || hz_contains(*b.range, 0) ||
               narrow(a, base_of(*a.range, *b.range, result, false));
    default:
        return HZ_OPERATIONS[op].inverse == HZ_OP_CONSTANT ||
               narrow(a, hz_function_kernel(HZ_OPERATIONS[op].inverse, result.lo, result.hi));
    }
}

/* Whether an operand can be cut just by where the operation has a value. For any other, a result
 * that is still the forward one says nothing new. */
static bool is_partial(hz_op op)
{
    return op == HZ_OP_POW || (op >= HZ_OP_EXP && HZ_OPERATIONS[op].domain.lo > -INFINITY);
}

/* A forward pass encloses every instruction, and the outputs are met with their targets. A backward
 * pass then narrows each operand by the inverse operation: c = a + b confines a to c - b. No point
 * of the box that meets the targets is lost. */
bool hz_contract(const hz_tape *tape, const hz_interval *targets, hz_interval *box,
                 hz_interval *work)
{
    HZ_SCRATCH(local, tape->arena);
    bool *narrowed = HZ_NEW(&local, bool, tape->length), branches = false;
    if (!narrowed)
        return true;
    const hz_instruction *code = tape->code;
    for (int i = 0; i < tape->length; i++) {
        work[i] = step_on_intervals(&code[i], code[i].sources, work, box);
        branches |= code[i].op == HZ_OP_SELECT;
    }
    for (int i = 0; i < tape->outputs; i++) {
        const int result = tape->results[i];
        if (!narrow((operand){&work[result], &narrowed[result], false}, targets[i]))
            return false;
    }
    /* A branch not taken constrains nothing, not even by where it is defined. */
    for (int i = tape->length - 1; i >= 0 && !branches; i--) {
        const int a = code[i].sources[0], b = code[i].sources[1];
        if (code[i].op == HZ_OP_CONSTANT || (!narrowed[i] && !is_partial(code[i].op)))
            continue;
        if (code[i].op == HZ_OP_VARIABLE)
            box[code[i].slots[0]] = work[i];
        else if (!narrow_operands(code[i].op, work[i],
                                  (operand){&work[a], &narrowed[a], code[a].op == HZ_OP_CONSTANT},
                                  (operand){&work[b], &narrowed[b], code[b].op == HZ_OP_CONSTANT}))
            return false;
    }
    return true;
}
