/* Expressions compiled to a flat list of instructions. A tape is read-only, so threads share it.
 * Its inputs are an array indexed by variable number. */
#ifndef HZ_MODEL_TAPE_H
#define HZ_MODEL_TAPE_H

#include "model/graph.h"

typedef struct {
    hz_op op;
    int target;     /* the slot written; slots are reused */
    int slots[3];   /* the slots read, a variable's number, or a constant's node */
    int sources[3]; /* the instructions that wrote them */
    double value;   /* of a constant */
    hz_interval range;
} hz_instruction;

typedef struct {
    const hz_instruction *code;
    const int *results; /* the instruction that gives each output */
    int length, slots, inputs, outputs;
    bool may_overflow; /* it holds an exponential or a high power */
    const hz_graph *graph;
    const hz_arena *arena; /* that holds it, and fails if a run finds no memory */
} hz_tape;

/* In the graph's arena; empty if that has failed. */
hz_tape hz_compile(hz_graph *graph, int count, const hz_expr *exprs);

/* An overflow on the way, as in exp(a)/(exp(a) + exp(b)), does not spoil the result at a point or
 * in a narrow box: the tape is then run again in balls. */
void hz_run(const hz_tape *tape, const double *inputs, double *outputs);
void hz_run_intervals(const hz_tape *tape, const hz_interval *inputs, hz_interval *outputs);

/* Whether every step has a value at every point of the box: no divisor may be zero, and no
 * argument outside its function's domain. */
bool hz_is_defined(const hz_tape *tape, const hz_interval *inputs, hz_interval *work);

/* Whether some sum loses one of its terms in the uncertainty of the other. */
bool hz_swamps(const hz_tape *tape, const hz_interval *inputs, hz_interval *work);

/* Shrinks `box` without losing a point where every output lies in its interval of `targets`, by
 * one forward and one backward pass (HC4). False if there is no such point.
 * `work` has room for tape->length intervals. */
bool hz_contract(const hz_tape *tape, const hz_interval *targets, hz_interval *box,
                 hz_interval *work);

#endif
