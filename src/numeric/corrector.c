/* Newton's method onto a curve, and the cubic between two of its points.
 *
 * With W the weights and d the given direction, each iteration solves
 *
 *     [ F'(z) ]                    [ F(z)  0 ]
 *     [ d^T W ] [step  tangent]  = [ 0     1 ]
 *
 * and takes the step from z. So z stays in its plane, and the tangent is on the side of d. */
#include "numeric/stride.h"

#include "base/vector.h"

#include <float.h>

/* A prediction that needs more steps is cheaper to take again from nearer. */
enum { MAX_NEWTON = 10 };

/* Newton has failed at a step of LONGEST_CORRECTION, where 1 is large; or at one that does not
 * shrink, though the second may be EARLY_GROWTH times the first. */
static const double LONGEST_CORRECTION = 2, EARLY_GROWTH = 2;

/* Ratios of a step to the one before, by judgement. Below the first, convergence is superlinear;
 * above the second it has stagnated; and below the third, the last step allowed is no
 * divergence. */
static const double SUPERLINEAR = 0.01, STAGNANT = 0.5, STEADY = 1.5;

/* Two steps at a smaller cosine wander, as rounding does. Beside a pole they keep their line. */
static const double SAME_DIRECTION = 0.9;

/* The error of a tangent's component, in Newton's tolerances; a judgement. */
static const double TANGENT_NOISE = 10;

double hz_inner(const hz_curve_problem *problem, const double *a, const double *b)
{
    double sum = 0;
    for (int i = 0; i < problem->size; i++)
        sum += problem->weights[i] * a[i] * b[i];
    return sum;
}

double hz_parameter_speed(const hz_curve_problem *problem, const hz_waypoint *point)
{
    return hz_largest(problem->parameters, point->tangent + problem->size - problem->parameters);
}

hz_test hz_speed_test(const hz_curve_problem *problem, const double *tangent)
{
    return (hz_test){tangent[problem->size - 1], TANGENT_NOISE * problem->tolerance};
}

double hz_curve_distance(const hz_curve_problem *problem, const double *a, const double *b,
                         int first)
{
    double sum = 0;
    for (int i = first; i < problem->size; i++)
        sum += problem->weights[i] * (a[i] - b[i]) * (a[i] - b[i]);
    return sqrt(sum);
}

static bool normalise_tangent(const hz_curve_problem *problem, double *vector)
{
    hz_scale(problem->size, 1 / sqrt(hz_inner(problem, vector, vector)), vector);
    return isfinite(hz_largest(problem->size, vector));
}

static bool is_below_rounding(const hz_curve_problem *problem, const double *z, const double *step)
{
    for (int i = 0; i < problem->size; i++)
        if (problem->weights[i] > 0 && fabs(step[i]) > DBL_EPSILON * (1 + fabs(z[i])))
            return false;
    return true;
}

/* Beside a pole the steps are small too, so a small step proves nothing until the next is far
 * smaller, or until they wander as rounding does. */
static bool has_converged(const hz_curve_problem *problem, const double *z, const double *step,
                          const double *last, int count)
{
    const double size = sqrt(hz_inner(problem, step, step)),
                 previous = sqrt(hz_inner(problem, last, last));
    const bool wanders =
        count > 1 && hz_inner(problem, step, last) < SAME_DIRECTION * size * previous;
    if (size <= problem->tolerance)
        return is_below_rounding(problem, z, step) || size < SUPERLINEAR * previous || wanders ||
               (count == MAX_NEWTON && size < STEADY * previous);
    return wanders && size > STAGNANT * previous && size < HZ_NEWTON_NOISE * problem->tolerance;
}

int hz_correct(hz_curve_problem *problem, double *z, const double *direction, double *tangent)
{
    const int n = problem->size;
    HZ_SCRATCH(local, problem->arena);
    double *row = HZ_NEW(&local, double, n), *step = HZ_NEW(&local, double, n),
           *last = HZ_NEW(&local, double, n), previous = INFINITY;
    if (local.failed)
        return -1;
    for (int i = 0; i < n; i++)
        row[i] = problem->weights[i] * direction[i];
    for (int count = 1; count <= MAX_NEWTON; count++) {
        hz_fill(n, 0, tangent);
        tangent[n - 1] = 1;
        step[n - 1] = 0;
        if (!problem->linearise(problem, z, row, step, tangent))
            return -1;
        const double size = sqrt(hz_inner(problem, step, step));
        if (!(size <
              fmax(HZ_NEWTON_NOISE * problem->tolerance,
                   fmin(LONGEST_CORRECTION, count > 2 ? previous : EARLY_GROWTH * previous))))
            return -1;
        hz_axpy(n, -1, step, z);
        if (has_converged(problem, z, step, last, count))
            return normalise_tangent(problem, tangent) ? count : -1;
        previous = size;
        hz_copy(n, step, last);
    }
    return -1;
}

/* Hermite's cubic, with the chord c = b - a and its length L standing for the arc's:
 *
 *     z(s) = a + s c + s (1 - s) ((1 - s) (L t_a - c) + s (c - L t_b)).
 *
 * The tangent is z'(s) / L, which is of unit length only at the ends. */
void hz_interpolate(const hz_curve_problem *problem, const hz_waypoint *a, const hz_waypoint *b,
                    double s, double *z, double *tangent)
{
    const double length = hz_curve_distance(problem, a->z, b->z, 0), r = 1 - s;
    for (int i = 0; i < problem->size; i++) {
        const double chord = b->z[i] - a->z[i], early = length * a->tangent[i] - chord,
                     late = chord - length * b->tangent[i];
        z[i] = a->z[i] + s * chord + s * r * (r * early + s * late);
        tangent[i] = length > 0
                         ? (chord + r * (1 - 3 * s) * early + s * (2 - 3 * s) * late) / length
                         : a->tangent[i];
    }
}

hz_waypoint hz_copy_waypoint(const hz_curve_problem *problem, hz_arena *arena, const double *z,
                             const double *tangent, int event)
{
    return (hz_waypoint){HZ_COPY(arena, z, problem->size), HZ_COPY(arena, tangent, problem->size),
                         event, false, NULL};
}
