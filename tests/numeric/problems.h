/* Problems with closed forms, in the shapes that the solvers take. */
#ifndef TESTS_NUMERIC_PROBLEMS_H
#define TESTS_NUMERIC_PROBLEMS_H

#include "fixtures.h"

#include "numeric/collocation.h"
#include "numeric/continuer.h"
#include "numeric/integrator.h"
#include "numeric/newton.h"

/* Two formulas that are to vanish, in the unknowns x and y. Those are the only inputs, unless the
 * caller raises their number, up to INPUTS. */
hz_equations *equations_of(const char *first, const char *second, bool positive);

/* The zeros of a formula in z = (x, p). Its tests are the two ends of the range of p, the formula
 * `watched`, and the speed of p. */
enum { LOW_END, HIGH_END, WATCHED, FOLD, CURVE_TESTS };
hz_curve_problem *curve_of(const char *equation, const char *watched);

/* The whole curve through the point nearest to this one, with x increasing there. */
hz_path path_through(hz_curve_problem *curve, double x, double p);

/* The waypoints at which this test is zero, in order. */
hz_path events_of(hz_path path, int test);

/* Hopf's normal form, r' = r (p - r^2) and theta' = 1 + kink max(x, 0). Each further state follows
 * z' = x - decay z, and has the given decay. */
hz_field *hopf_field(int n, double kink, const double *decays);

/* The unknowns of a cycle that goes evenly round a circle, from an angle, in the time 2 pi. */
double *circle_on(const hz_mesh *mesh, double radius, double angle, double p);

/* Newton's method at a fixed p. Returns the derivative of the unknowns by p. */
typedef bool cycle_solver(const hz_collocation *scheme, const double *z, const double *row,
                          const double *load, double *step, double *tangent);
double *converge(cycle_solver *solve, const hz_collocation *scheme, double *z);

/* An integrator for the case, started from its `init`. The caller frees it. */
hz_integrator *start_run(const char *model, hz_integration settings, const double *parameters);

/* The point at this time, which the run must reach. */
double *run_to(hz_integrator *run, double time);

#endif
