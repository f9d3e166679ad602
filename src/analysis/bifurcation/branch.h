/* One branch of equilibria along one parameter, as a client of the continuer.
 *
 * Its tests are the real parts of the eigenvalues themselves, sorted within each block. So every
 * event is a true change of stability, and a neutral saddle is none. */
#ifndef HZ_ANALYSIS_BRANCH_H
#define HZ_ANALYSIS_BRANCH_H

#include "analysis/axis.h"
#include "analysis/bifurcation/chart.h"
#include "analysis/equilibria/steady_problem.h"
#include "base/geometry.h"

/* Beyond so many states, the eigenvalues at every step are most of the cost. */
enum { HZ_CHEAP_SIZE = 30 };

/* Further functions of a point, whose zeros are located. A client has it as its first member. */
typedef struct hz_gauge {
    int count;
    void (*measure)(const struct hz_gauge *self, const double *point, hz_test *tests);
} hz_gauge;

/* A line through parameter space: one varying parameter runs along an axis. */
typedef struct {
    hz_axis axis;
    int parameter;
    double base[2];        /* the values of the varying parameters */
    hz_doubles at;         /* values at which to add a point */
    bool coarse;           /* only the special points matter, so steps may be long */
    bool fine;             /* ordinary steps have failed, so they are shorter */
    const hz_gauge *gauge; /* or NULL */
} hz_transect;

/* The first stops of a path: the ends of a range, or the sides of a window. */
enum { HZ_RANGE_STOPS = 2, HZ_WINDOW_STOPS = 2 * HZ_RANGE_STOPS };

/* Fills tests 0 and 1 for the ends of the range, and from number `stops` on those for `at`. */
void hz_transect_tests(const hz_transect *line, double fraction, int stops, hz_test *tests);

/* The parameter at a waypoint; exact where its event is one of those tests. */
double hz_transect_value(const hz_transect *line, double fraction, int event, int stops);

/* The same two, in a window of two axes with its four sides and the `at` values of both. */
void hz_window_tests(const hz_axis *axes, const hz_doubles *at, const double *fractions,
                     int first_at, hz_test *tests);
hz_xy hz_window_place(const hz_axis *axes, const hz_doubles *at, const double *fractions, int event,
                      int first_at);

/* The unknowns are the chart's coordinates and the fraction along the axis. The tests are the two
 * ends of the range, the margins, the `at` values, the gauge's, the exponents, and the speed. */
typedef struct {
    hz_curve_problem problem;
    const hz_transect *line;
    hz_steady_problem *steady;
    hz_chart chart;
    hz_bordered system;
    hz_tape margins;
    int domain_margins;
    double *start;
    hz_tape sigmoids; /* the arguments of the smooth switches */
} hz_branch_problem;

/* A problem whose chart holds the point; NULL if memory runs out. */
hz_branch_problem *hz_branch_problem_new(hz_system *system, hz_steady_problem *steady,
                                         const hz_transect *line, const double *units,
                                         const double *point);

bool hz_branch_encode(const hz_branch_problem *branch, const double *point, double *z);
void hz_branch_decode(const hz_branch_problem *branch, const double *z, double *point);

bool hz_branch_passes(const hz_branch_problem *branch, const hz_path *path, const double *point);

/* How a branch ends at the stop of that number: at the range, the domain or a border. */
hz_ending hz_branch_stop(const hz_branch_problem *branch, int stop);

static inline int hz_branch_first_gauge(const hz_branch_problem *branch)
{
    return branch->problem.stops + branch->line->at.count;
}

static inline int hz_branch_first_exponent(const hz_branch_problem *branch)
{
    return hz_branch_first_gauge(branch) + (branch->line->gauge ? branch->line->gauge->count : 0);
}

/* The exponents that gave these tests, but for their imaginary parts. */
void hz_branch_real_parts(const hz_branch_problem *branch, const hz_test *tests,
                          hz_eigenvalue *values);

/* The number of the exponent nearest to zero, of those across the face or those within it; or -1.
 */
int hz_least_exponent(const hz_steady_problem *steady, const hz_eigenvalue *values,
                      bool transverse);

/* The number of the exponent that is on the axis at a waypoint, or -1. At a turn that no exponent
 * marks, it is the smallest within the face. */
int hz_critical_exponent(const hz_branch_problem *branch, const hz_waypoint *waypoint,
                         const hz_eigenvalue *values);

static inline bool hz_is_bare_turn(const hz_branch_problem *branch, const hz_waypoint *waypoint)
{
    return waypoint->event == branch->problem.tests - 1;
}

/* Margins as tests, with their rounding as noise. */
void hz_margin_tests(const hz_steady_problem *steady, const hz_tape *margins, const double *point,
                     hz_test *tests);

#endif
