/* What continuer.c shares with corrector.c and stride.c. */
#ifndef HZ_NUMERIC_STRIDE_H
#define HZ_NUMERIC_STRIDE_H

#include "numeric/continuer.h"

/* A shorter stride is taken whatever its tests show. */
#define HZ_FINEST_PROBE 1e-8

/* The multiple of the tolerance up to which a Newton step, and so the error of a corrected point,
 * may be mere rounding; a judgement. */
#define HZ_NEWTON_NOISE 100

/* A fraction past the end of the stride. */
#define HZ_NO_ZERO 2

/* Where a test has its zero in a stride. */
typedef struct {
    double fraction; /* HZ_NO_ZERO if it has none */
    hz_waypoint point;
    hz_test *tests; /* all of them, there */
} hz_zero;

/* One step, from waypoint a to waypoint b. */
typedef struct {
    hz_curve_problem *problem;
    hz_waypoint a, b;
    hz_test *at_a, *at_b;
    hz_zero *zeros;    /* by test */
    hz_arena *scratch; /* holds those */
} hz_stride;

double hz_curve_distance(const hz_curve_problem *problem, const double *a, const double *b,
                         int first);

/* The cubic through two waypoints, at a fraction s of the way. */
void hz_interpolate(const hz_curve_problem *problem, const hz_waypoint *a, const hz_waypoint *b,
                    double s, double *z, double *tangent);

hz_waypoint hz_copy_waypoint(const hz_curve_problem *problem, hz_arena *arena, const double *z,
                             const double *tangent, int event);

/* False if the stride may hide zeros or has leapt a gap; or, at the first try, if it ends on a
 * zero. */
bool hz_tests_allow(const hz_stride *step, bool first_try);

/* A stop that starts on its zero, as at the end of a range, has it at 0. */
void hz_find_zero(const hz_stride *step, int test);

/* The fraction of the first event at which a linked test has left the side on which it begins and
 * ends; or HZ_NO_ZERO. */
double hz_first_hiding_event(const hz_stride *step);

/* A linked test that changes sign with no zero has a pole, or has leapt to a curve close by. */
bool hz_test_jumps(const hz_stride *step);

#endif
