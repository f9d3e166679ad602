/* Pseudo-arclength continuation of F(z) = 0, where F has one equation fewer than z has unknowns.
 * Equilibria, bifurcation curves, cycles and forced orbits are all its clients.
 *
 * The client scales z so that a change of 1 is large. The step is then set by Newton's method, by
 * the curvature, and by the test functions, so that two close zeros of one are not stepped over. */
#ifndef HZ_NUMERIC_CONTINUER_H
#define HZ_NUMERIC_CONTINUER_H

#include "base/arena.h"

typedef struct {
    double value;
    double noise; /* a smaller value has no sign */
} hz_test;

static inline int hz_test_sign(hz_test test)
{
    return (test.value > test.noise) - (test.value < -test.noise);
}

typedef struct {
    double *z, *tangent;
    int event;            /* the test that is zero here, or -1 */
    bool turns;           /* at an event: the parameter reverses there */
    const hz_test *tests; /* on a path, at the end of a stride: their values; otherwise NULL */
} hz_waypoint;

/* In a chart, branches that come closer than this are taken to cross. */
#define HZ_LEAST_GAP 1e-5

typedef struct hz_curve_problem hz_curve_problem;

/* A client has this as its first member. Optional callbacks may be NULL. */
struct hz_curve_problem {
    const hz_arena *arena; /* owns the scratch */
    int size;
    const double *weights; /* of the inner product; zero for auxiliary unknowns */
    int parameters;        /* the last unknowns; they run from 0 to 1 */
    int tests, stops;      /* the first `stops` tests end the curve where they turn negative */
    /* Zeros of the tests from number `linked` on can hide each other, as those of sorted
     * eigenvalues do; so a stride is cut, down to `resolution`, until they show apart. 0 links
     * none. */
    int linked;
    double resolution;
    /* The last so many tests are guards: their zeros are events only where no other test has one.
     * The very last is the parameter's speed (hz_speed_test). */
    int guards;
    double tolerance;      /* of Newton's steps */
    double event_accuracy; /* along the curve, that will do once the parameter is known; or 0 */
    double parameter_step; /* the longest, in a parameter */
    double turn;           /* the largest, in radians */
    int most_steps;
    double stride;    /* set by the continuer: the length of its last, or 0 */
    double least_gap; /* curves that come closer are taken to cross; 0 leaves crossings untested */
    bool has_corners; /* the curve need not be smooth */
    bool probes;      /* also evaluate the tests halfway along each step */

    /* With A the Jacobian of F and `row` below it, solves A step = (F, 0) and A tangent = (0, 1).
     * On entry `tangent` is (0, 1), and the last entry of `step` is 0. */
    bool (*linearise)(hz_curve_problem *self, const double *z, const double *row, double *step,
                      double *tangent);
    void (*test)(hz_curve_problem *self, const double *z, const double *tangent, hz_test *tests);
    /* Optional. May restate the problem and the point before a step; true if it did. */
    bool (*prepare)(hz_curve_problem *self, double *z, double *tangent);
    /* Optional. Sees each waypoint in turn; false ends the curve there. */
    bool (*visit)(hz_curve_problem *self, const hz_waypoint *point);

    /* Optional. Whether a stride between the two points could hide something. */
    bool (*too_far)(hz_curve_problem *self, const double *from, const double *to);
};

/* Otherwise a path ends with the number of a stop. */
enum { HZ_END_CLOSED = -1, HZ_END_HALTED = -2, HZ_END_STALLED = -3 };

typedef struct {
    HZ_LIST(hz_waypoint) points;
    int ends[2];
} hz_path;

/* Newton's method in the plane through z normal to `direction`; then the unit tangent, on the side
 * of `direction`. Returns the number of steps, or -1. */
int hz_correct(hz_curve_problem *problem, double *z, const double *direction, double *tangent);

/* From a corrected point, along its tangent only; ends[0] is HZ_END_HALTED. */
hz_path hz_follow(hz_curve_problem *problem, hz_arena *arena, const double *z,
                  const double *tangent, double first_step);

/* Both ways. The tangents of the result all point from its first waypoint to its last. */
hz_path hz_follow_both(hz_curve_problem *problem, hz_arena *arena, const double *z,
                       const double *tangent);

/* Whether z is on the path, going by the unknowns from number `first` on. */
bool hz_path_passes(const hz_curve_problem *problem, const hz_path *path, const double *z,
                    int first);

/* Relocates an event where two curves cross. Newton is ill-conditioned there, so the curve is
 * interpolated across the crossing. `direction` is that of the curve near it. */
void hz_refine_crossing(hz_curve_problem *problem, hz_waypoint *point, const double *direction);

/* How fast the fastest parameter changes along the curve. */
double hz_parameter_speed(const hz_curve_problem *problem, const hz_waypoint *point);

hz_test hz_speed_test(const hz_curve_problem *problem, const double *tangent);

double hz_inner(const hz_curve_problem *problem, const double *a, const double *b);

#endif
