/* The thresholds that several methods share. One that serves a single method heads its file. */
#ifndef HZ_NUMERIC_TOLERANCES_H
#define HZ_NUMERIC_TOLERANCES_H

/* A computed point stands for all within so many units in the last place, since no double need be
 * a root exactly. */
#define HZ_ROUNDING_ULPS 4

/* A larger state has run off to infinity. The product of three such is still a double. */
#define HZ_RUNAWAY 1e100

/* Relative to the time, whose rounding is all that a shorter step would show. */
#define HZ_LEAST_STEP 1e-13

/* The rates see no population below exp(HZ_LOWEST_LOG) = 2e-300, which is still a normal double.
 * One below the second, just above that floor, is reported as zero. */
#define HZ_LOWEST_LOG (-690.0)
#define HZ_EXTINCT 1e-299

/* In a run, errors are relative down to these shares of a state's unit, and absolute below. A
 * population matters while it is rare, but a signed state passes through zero. Both are judgements.
 */
#define HZ_POPULATION_FLOOR 1e-9
#define HZ_SIGNED_FLOOR 1e-2

/* The unit of a small state is this share of the largest, or of 1. */
#define HZ_SMALL_SHARE 0.01

/* The error allowed in a logarithm grows by this share of its size, to stay above its rounding. */
#define HZ_LOG_SLACK 0.01

#endif
