/* The thresholds that several methods share. One that serves a single method heads its file. */
#ifndef HZ_NUMERIC_TOLERANCES_H
#define HZ_NUMERIC_TOLERANCES_H

/* A row with no larger entry is not equilibrated, since the reciprocal could overflow. */
#define HZ_LEAST_ROW_SCALE 1e-300

/* Stands for a zero pivot, relative to the largest entry. It is far below rounding, so the null
 * vector dominates a solve, and far above underflow, so the solve stays finite. */
#define HZ_TINY_PIVOT 1e-30

/* A computed point stands for all within so many units in the last place, since no double need be
 * a root exactly. */
#define HZ_ROUNDING_ULPS 4

/* A larger state has run off to infinity. The product of three such is still a double. */
#define HZ_RUNAWAY 1e100

/* Relative to the time, whose rounding is all that a shorter step would show. */
#define HZ_LEAST_STEP 1e-13

#endif
