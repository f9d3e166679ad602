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

#endif
