/* Newton's method in the unknowns' own units, with no damping. To follow a root it must contract
 * from the first step. To find another it is deflated, and its steps are only limited in length. */
#include "numeric/homotopy.h"

#include "base/vector.h"
#include "numeric/tolerances.h"

/* Limits of work, by judgement: the corrections of a stride, and the strides of a root; the steps
 * of deflation, and how many of them may fail to be the shortest yet; and the steps with the
 * parameters free. */
enum {
    MAX_CORRECTIONS = 8,
    MAX_STRIDES = 24,
    MAX_DEFLATED_STEPS = 40,
    MAX_SETBACKS = 6,
    MAX_FREE_STEPS = 12
};

/* Below this share of its typical size, a signed unknown is measured absolutely. */
static const double LEAST_UNIT = 0.1;

/* A last step, in units. It leaves an error near its square, which is rounding. */
static const double SETTLED = 3e-8;

/* Roots this close, in units, are one. Distinct ones are so only at a fold. */
static const double SAME_ROOT = 1e-6;

/* Newton is within its own root's basin while each step shrinks by this, as in Kantorovich's
 * theorem. */
static const double CONTRACTION = 0.5;

/* The shortest stride, as a share of the way, and the divisor of one that fails. Failure is common,
 * and must be cheap. */
static const double LEAST_STRIDE = 1.0 / 16, RETREAT = 4;

/* The longest deflated step in units, and the least share of itself that a positive unknown keeps.
 */
static const double LONGEST_STEP = 2, LEAST_SHARE = 0.1;

/* How far from a root, in units, the search for its partner starts. */
static const double ASIDE = 1e-3;

/* Near a fold the weakest direction stands out, so inverse iteration needs few steps. */
enum { INVERSE_STEPS = 3 };

hz_homotopy hz_homotopy_new(hz_arena *arena, const hz_equations *equations, const double *typical)
{
    const int m = equations->size;
    return (hz_homotopy){equations,
                         typical,
                         hz_lu_new(arena, m),
                         HZ_NEW(arena, double, m),
                         HZ_NEW(arena, double, m),
                         HZ_NEW(arena, double, m),
                         HZ_NEW(arena, double, equations->inputs),
                         HZ_NEW(arena, double, equations->inputs),
                         HZ_NEW(arena, double, 2L * m)};
}

static double unit_of(const hz_homotopy *self, const double *point, int at)
{
    const double size = fabs(point[at]), least = LEAST_UNIT * self->typical[at];
    return self->equations->positive[at] || size > least ? size : least;
}

/* Sets the units, and factors the Jacobian in them. */
static bool factor(const hz_homotopy *self, const double *point)
{
    const hz_equations *equations = self->equations;
    const int m = equations->size;
    hz_run(&equations->slopes, point, self->lu.factors);
    for (int j = 0; j < m; j++) {
        self->units[j] = unit_of(self, point, equations->unknowns[j]);
        for (long i = 0; i < m; i++)
            self->lu.factors[i * m + j] *= self->units[j];
    }
    return hz_lu_factor(&self->lu, self->lu.factors);
}

/* Newton's step, which is to be subtracted. */
static bool find_step(const hz_homotopy *self, const double *point)
{
    hz_run(&self->equations->values, point, self->step);
    hz_lu_solve(&self->lu, self->step);
    return isfinite(hz_largest(self->equations->size, self->step));
}

static bool linearise(const hz_homotopy *self, const double *point)
{
    return factor(self, point) && find_step(self, point);
}

/* False if that leaves an unknown not positive which must be. */
static bool take_step(const hz_homotopy *self, double length, double *point)
{
    bool inside = true;
    for (int j = 0; j < self->equations->size; j++) {
        const int at = self->equations->unknowns[j];
        point[at] -= length * self->step[j] * self->units[j];
        inside &= point[at] > 0 || !self->equations->positive[at];
    }
    return inside;
}

/* Deuflhard's test: the next correction by the same factors is much the smaller. Both are measured
 * in the larger of the units before and after, since a population may have grown manyfold. */
static bool contracts(const hz_homotopy *self, const double *point)
{
    double taken = 0, next = 0;
    hz_run(&self->equations->values, point, self->check);
    hz_lu_solve(&self->lu, self->check);
    for (int j = 0; j < self->equations->size; j++) {
        const double growth = unit_of(self, point, self->equations->unknowns[j]) / self->units[j],
                     weight = growth > 1 ? 1 / (growth * growth) : 1;
        taken += weight * self->step[j] * self->step[j];
        next += weight * self->check[j] * self->check[j];
    }
    return next <= CONTRACTION * CONTRACTION * taken;
}

/* With `factored`, the first step uses the factors that are there: those of the root's last place
 * make it a step along the tangent. */
static bool correct(const hz_homotopy *self, bool factored, double *point)
{
    for (int count = 0; count < MAX_CORRECTIONS; count++) {
        const bool stale = factored && count == 0;
        if (!(stale ? find_step(self, point) : linearise(self, point)) ||
            !take_step(self, 1, point))
            return false;
        if (!stale && hz_largest(self->equations->size, self->step) < SETTLED)
            return true;
        if (count < 2 && hz_largest(self->equations->size, self->step) > SETTLED &&
            !contracts(self, point))
            return false;
    }
    return false;
}

bool hz_is_among(const hz_homotopy *homotopy, hz_points known, const double *point)
{
    for (int k = 0; k < known.count; k++) {
        bool same = true;
        for (int j = 0; same && j < homotopy->equations->size; j++) {
            const int at = homotopy->equations->unknowns[j];
            same = fabs(point[at] - known.items[k][at]) <= SAME_ROOT * unit_of(homotopy, point, at);
        }
        if (same)
            return true;
    }
    return false;
}

/* Sets `to` to the root `from`, with the other inputs moved this share of the way to the target. */
static void displace(const hz_equations *equations, const double *from, const double *target,
                     double share, double *to)
{
    for (int i = 0; i < equations->inputs; i++)
        to[i] = share == 1 ? target[i] : from[i] + share * (target[i] - from[i]);
    for (int j = 0; j < equations->size; j++)
        to[equations->unknowns[j]] = from[equations->unknowns[j]];
}

/* Where the determinant has changed sign, the root has either passed a crossing or leapt to the
 * sheet that crosses it. Only in the first case does the way back lead to where it was. */
static bool leads_back(const hz_homotopy *self, const double *trial, const double *point)
{
    displace(self->equations, trial, point, 1, self->back);
    return correct(self, false, self->back) &&
           hz_is_among(self, (hz_points){&point, 1, 0}, self->back);
}

bool hz_follow_root(const hz_homotopy *homotopy, const double *target, double *point)
{
    double *trial = homotopy->trial, left = 1, stride = 1;
    bool factored = factor(homotopy, point);
    int sign = factored ? hz_lu_sign(&homotopy->lu) : 0;
    for (int count = 0; count < MAX_STRIDES && left > 0 && stride >= fmin(left, LEAST_STRIDE);
         count++) {
        displace(homotopy->equations, point, target, stride / left, trial);
        const int next = correct(homotopy, factored, trial) ? hz_lu_sign(&homotopy->lu) : 0;
        factored = next != 0 && next == sign;
        if (factored || (next != 0 && leads_back(homotopy, trial, point))) {
            hz_copy(homotopy->equations->inputs, trial, point);
            sign = next;
            left -= stride;
            stride = fmin(2 * stride, left);
        } else {
            stride /= RETREAT;
        }
    }
    return left == 0;
}

/* Newton's step s for F becomes s / (1 + s . grad ln M) for M F. Here M is the product over the
 * known roots of 1 + 1/r, with r the distance; so grad ln M = -sum d / (r^2 (1 + r)), where d leads
 * from the root to the point. */
static double deflation(const hz_homotopy *self, hz_points known, const double *point)
{
    double divisor = 1;
    for (int k = 0; k < known.count; k++) {
        double square = 0, along = 0;
        for (int j = 0; j < self->equations->size; j++) {
            const int at = self->equations->unknowns[j];
            const double unit = unit_of(self, known.items[k], at),
                         d = (point[at] - known.items[k][at]) / unit;
            square += d * d;
            along += d * self->step[j] * self->units[j] / unit;
        }
        divisor -= along / (square * (1 + sqrt(square)));
    }
    return 1 / divisor;
}

/* The share of the step that may be taken. */
static double restraint(const hz_homotopy *self, double length)
{
    double share = 1;
    for (int j = 0; j < self->equations->size; j++) {
        const int at = self->equations->unknowns[j];
        const double fall = length * self->step[j],
                     reach = LONGEST_STEP * fmax(1, self->typical[at] / self->units[j]),
                     most = self->equations->positive[at] && fall > 0 ? 1 - LEAST_SHARE : reach;
        share = fabs(fall) * share > most ? most / fabs(fall) : share;
    }
    return share;
}

bool hz_find_other_root(const hz_homotopy *homotopy, hz_points known, double *point)
{
    const hz_equations *equations = homotopy->equations;
    double least = INFINITY;
    for (int count = 0, setbacks = 0;
         count < MAX_DEFLATED_STEPS && setbacks < MAX_SETBACKS && linearise(homotopy, point);
         count++) {
        const double plain = hz_largest(equations->size, homotopy->step);
        if (plain < SETTLED)
            return take_step(homotopy, 1, point) && !hz_is_among(homotopy, known, point);
        const double length = deflation(homotopy, known, point), size = fabs(length) * plain;
        setbacks += !(size < least);
        least = fmin(least, size);
        take_step(homotopy, length * restraint(homotopy, length), point);
        if (!(hz_largest(equations->inputs, point) < HZ_RUNAWAY))
            return false;
    }
    return false;
}

bool hz_find_partner(const hz_homotopy *homotopy, hz_points known, const double *root, int side,
                     double *point)
{
    const int m = homotopy->equations->size;
    hz_copy(homotopy->equations->inputs, root, point);
    if (!factor(homotopy, point))
        return false;
    /* Inverse iteration for the weakest direction, from a vector with no symmetry. The solve scales
     * the rows, which the iteration must not depend on. */
    for (int j = 0; j < m; j++)
        homotopy->step[j] = hz_fraction((j + 1) * HZ_GOLDEN) - 0.25;
    for (int round = 0; round < INVERSE_STEPS; round++) {
        for (int j = 0; j < m; j++)
            homotopy->step[j] /= homotopy->lu.row_scales[j];
        hz_lu_solve(&homotopy->lu, homotopy->step);
        hz_scale(m, 1 / hz_largest(m, homotopy->step), homotopy->step);
    }
    return take_step(homotopy, side * ASIDE, point) && hz_find_other_root(homotopy, known, point);
}

/* With s Newton's step and T the derivative of the root by the parameters, taking d from those
 * leaves the step s - T d. The shortest joint step has (T'T + I) d = T's. */
static void share_with_parameters(const hz_homotopy *self, const hz_free_parameters *free,
                                  const double *point, double *d)
{
    const int m = self->equations->size;
    double *t[] = {self->tangents, self->tangents + m};
    for (int k = 0; k < 2; k++) {
        hz_run(&free->slopes[k], point, t[k]);
        hz_scale(m, free->units[k], t[k]);
        hz_lu_solve(&self->lu, t[k]);
    }
    const double a = 1 + hz_dot(m, t[0], t[0]), b = hz_dot(m, t[0], t[1]),
                 c = 1 + hz_dot(m, t[1], t[1]), u = hz_dot(m, t[0], self->step),
                 v = hz_dot(m, t[1], self->step);
    d[0] = (c * u - b * v) / (a * c - b * b);
    d[1] = (a * v - b * u) / (a * c - b * b);
    for (int k = 0; k < 2; k++)
        hz_axpy(m, -d[k], t[k], self->step);
}

bool hz_find_sheet(const hz_homotopy *homotopy, hz_points known, int detour,
                   const hz_free_parameters *free, double *point)
{
    const hz_equations *equations = homotopy->equations;
    for (int count = 0; count < detour + MAX_FREE_STEPS && linearise(homotopy, point); count++) {
        double d[] = {0, 0};
        if (hz_largest(equations->size, homotopy->step) < SETTLED)
            return take_step(homotopy, 1, point);
        if (count >= detour)
            share_with_parameters(homotopy, free, point, d);
        double length = count < detour ? deflation(homotopy, known, point) : 1;
        length *= fmin(restraint(homotopy, length), 1 / fmax(1, hz_largest(2, d)));
        take_step(homotopy, length, point);
        for (int k = 0; k < 2; k++)
            point[equations->inputs - 2 + k] -= length * d[k] * free->units[k];
    }
    return false;
}
