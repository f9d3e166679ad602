/* A tape run in Arb's ball arithmetic. It is a thousand times slower than doubles, but has any
 * precision, and exponents that never overflow. */
#ifndef HZ_MODEL_BALLS_H
#define HZ_MODEL_BALLS_H

#include "model/tape.h"

/* FLINT has parameters named I, which <complex.h> defines. */
#pragma push_macro("I")
#undef I
#include <flint/flint.h>
#if __FLINT_VERSION >= 3
#include <flint/arb.h>
#else
#include <arb.h>
#endif
#pragma pop_macro("I")

/* Constants are taken exactly, not as their doubles. An output with no value is not finite. */
void hz_run_balls(const hz_tape *tape, arb_srcptr inputs, arb_ptr outputs, long bits);

void hz_ball_from_interval(arb_t ball, hz_interval x);

/* The nearest double is the middle of the result, so that 1.5 is reported as 1.5. */
hz_interval hz_ball_to_interval(const arb_t ball);

/* Of a constant expression; not finite if it has no value. */
void hz_constant_ball(const hz_graph *graph, hz_expr expr, arb_t ball);

/* Encloses anew those outputs that are not finite. */
void hz_run_without_overflow(const hz_tape *tape, const hz_interval *inputs, hz_interval *outputs);

#endif
