/* With D the diagonal of the unknowns' units, a step solves (J D) s = f and moves x by -l D s, for
 * the first l of 1, 1/2, 1/4, ... that passes the monotonicity test
 *
 *     |(J D)^-1 f(x - l D s)| < |s|,
 *
 * or else for the last. The test does not depend on the scales of the equations. Where J D is
 * singular, s is the shortest solution in least squares, and only needs to keep f finite. */
#include "numeric/newton.h"

#include "base/vector.h"
#include "numeric/sparse_newton.h"
#include "numeric/tolerances.h"

/* Limits of work, by judgement. The steps are many, since at a multiple root Newton gains only a
 * constant factor with each. */
enum { MAX_STEPS = 100, MAX_HALVINGS = 8, MAX_INFLATIONS = 5 };

/* An unknown's unit is its own size. One that may pass through zero has at least this. */
static const double LEAST_UNIT = 1e-3;

/* Steps, in those units. One below NEGLIGIBLE_STEP, some fifty roundings, ends the iteration. One
 * below UNDAMPED_STEP is taken whole: the next is about its square, and may be only rounding. */
static const double NEGLIGIBLE_STEP = 1e-14, UNDAMPED_STEP = 1e-6;

/* A positive unknown keeps at least exp(STEEPEST_FALL)/2 of itself, so that one wild step does not
 * strand it beside its face. */
static const double STEEPEST_FALL = -3;

/* A smaller pivot of the equilibrated Jacobian has few digits left, so the SVD takes over. */
static const double LEAST_PIVOT = 1e-13;

/* The box of a proof starts from so many units in the last place, and each round multiplies its
 * radius by INFLATION. LEAST_RADIUS gives a root at zero an interior. */
static const double FIRST_ULPS = 64, INFLATION = 4, LEAST_RADIUS = 1e-200;

/* A singular value below this share of the largest counts as zero. It is a judgement: well above
 * rounding, since the point is itself only near the singular set. */
static const double RANK_TOLERANCE = 1e-9;

hz_newton hz_newton_new(hz_arena *arena, const hz_equations *equations)
{
    hz_newton newton = {.equations = equations, .steps = HZ_NEW(arena, long, 1), .arena = arena};
    if (equations->sparse) {
        newton.sparse = hz_sparse_newton_new(arena, equations->sparse);
        return newton;
    }
    const long square = (long)equations->size * equations->size;
    newton.lu = hz_lu_new(arena, equations->size);
    newton.jacobian = HZ_NEW(arena, double, square);
    newton.inverse = HZ_NEW(arena, double, square);
    newton.left = HZ_NEW(arena, double, square);
    newton.right = HZ_NEW(arena, double, square);
    newton.enclosed = HZ_NEW(arena, hz_interval, square);
    return newton;
}

static double unit_of(const hz_equations *equations, const double *point, int unknown)
{
    const int at = equations->unknowns[unknown];
    return equations->positive[at] ? point[at] : fmax(fabs(point[at]), LEAST_UNIT);
}

/* The Jacobian in the unknowns' own units. */
static void scaled_jacobian(const hz_newton *newton, const double *point)
{
    const int m = newton->equations->size;
    if (newton->sparse) {
        HZ_SCRATCH(local, newton->arena);
        double *units = HZ_NEW(&local, double, m);
        for (int j = 0; units && j < m; j++)
            units[j] = unit_of(newton->equations, point, j);
        if (units)
            hz_sparse_newton_linearise(newton->sparse, point, units);
        return;
    }
    hz_run(&newton->equations->slopes, point, newton->jacobian);
    for (int j = 0; j < m; j++) {
        const double unit = unit_of(newton->equations, point, j);
        for (long i = 0; i < m; i++)
            newton->jacobian[i * m + j] *= unit;
    }
}

/* The SVD of the scaled Jacobian with its rows equilibrated by `rows`. Returns the rank. */
static int decompose(const hz_newton *newton, double *rows, double *values)
{
    const int m = newton->equations->size;
    for (long i = 0; i < m; i++) {
        rows[i] = hz_row_scale(hz_largest(m, &newton->jacobian[i * m]));
        hz_scale(m, rows[i], &newton->jacobian[i * m]);
    }
    int rank = 0;
    if (!hz_svd(newton->arena, m, newton->jacobian, values, newton->left, newton->right))
        return -1;
    while (rank < m && values[rank] > RANK_TOLERANCE * values[0])
        rank++;
    return rank;
}

/* Equilibrated rows make the largest singular value about 1, so the cutoff is absolute. */
static bool sparse_least_squares(const hz_newton *newton, double *step)
{
    const int m = newton->equations->size;
    HZ_SCRATCH(local, newton->arena);
    double *rows = HZ_NEW(&local, double, m);
    const hz_least_squares *factors =
        rows ? hz_sparse_newton_regularise(newton->sparse, RANK_TOLERANCE, rows) : NULL;
    if (!factors)
        return false;
    for (int i = 0; i < m; i++)
        step[i] *= rows[i];
    hz_least_squares_solve(factors, step);
    return true;
}

static bool least_squares(const hz_newton *newton, double *step)
{
    if (newton->sparse)
        return sparse_least_squares(newton, step);
    const int m = newton->equations->size;
    HZ_SCRATCH(local, newton->arena);
    double *rows = HZ_NEW(&local, double, m), *values = HZ_NEW(&local, double, m),
           *residual = HZ_NEW(&local, double, m);
    if (local.failed)
        return false;
    const int rank = decompose(newton, rows, values);
    for (int i = 0; i < m; i++)
        residual[i] = step[i] * rows[i];
    hz_fill(m, 0, step);
    for (long k = 0; k < rank; k++)
        hz_axpy(m, hz_dot(m, &newton->left[k * m], residual) / values[k], &newton->right[k * m],
                step);
    return rank >= 0;
}

/* False if the scaled Jacobian is singular, or nearly. */
static bool factor(const hz_newton *newton)
{
    if (newton->sparse)
        return hz_sparse_factor(newton->sparse->lu, newton->sparse->values) >= LEAST_PIVOT;
    const hz_lu *lu = &newton->lu;
    bool regular = hz_lu_factor(lu, newton->jacobian);
    for (long i = 0; regular && i < lu->n; i++)
        regular = !(fabs(lu->factors[i * lu->n + i]) < LEAST_PIVOT);
    return regular;
}

static void solve(const hz_newton *newton, double *right)
{
    if (newton->sparse)
        hz_sparse_solve(newton->sparse->lu, right);
    else
        hz_lu_solve(&newton->lu, right);
}

/* A positive unknown falls geometrically once the step would take more than half of it: for a
 * relative change c < -1/2 the factor 1 + c becomes exp(2 c + 1) / 2, of equal value and slope
 * there. */
static void take_step(const hz_equations *equations, const double *from, const double *step,
                      double length, double *to)
{
    hz_copy(equations->inputs, from, to);
    for (int j = 0; j < equations->size; j++) {
        const int at = equations->unknowns[j];
        const double change = -length * step[j];
        if (equations->positive[at] && change < -0.5)
            to[at] *= 0.5 * exp(fmax(2 * change + 1, STEEPEST_FALL));
        else
            to[at] += change * unit_of(equations, from, j);
    }
}

/* Halves the step until the next correction, by the same factors, is smaller (Deuflhard). Leaves
 * the equations' values at the new point in `residual`. */
static bool damp(const hz_newton *newton, const double *step, bool monitored, double *point,
                 double *residual)
{
    const int m = newton->equations->size;
    HZ_SCRATCH(local, newton->arena);
    double *trial = HZ_NEW(&local, double, newton->equations->inputs),
           *next = HZ_NEW(&local, double, m);
    if (local.failed)
        return false;
    for (int halvings = 0; halvings <= MAX_HALVINGS; halvings++) {
        take_step(newton->equations, point, step, ldexp(1, -halvings), trial);
        hz_run(&newton->equations->values, trial, residual);
        hz_copy(m, residual, next);
        if (monitored)
            solve(newton, next);
        const double size = hz_norm(m, next);
        if (isfinite(size) && (!monitored || size < hz_norm(m, step) || halvings == MAX_HALVINGS)) {
            hz_copy(newton->equations->inputs, trial, point);
            return true;
        }
    }
    return false;
}

bool hz_newton_residual_vanishes(const hz_newton *newton, const double *point)
{
    const hz_equations *equations = newton->equations;
    HZ_SCRATCH(local, newton->arena);
    hz_interval *box = HZ_NEW(&local, hz_interval, equations->inputs),
                *residual = HZ_NEW(&local, hz_interval, equations->size);
    if (local.failed)
        return false;
    for (int i = 0; i < equations->inputs; i++)
        box[i] = hz_widen(point[i], point[i], HZ_ROUNDING_ULPS);
    hz_run_intervals(&equations->values, box, residual);
    for (int i = 0; i < equations->size; i++)
        if (!hz_contains(residual[i], 0) || !isfinite(hz_width(residual[i])))
            return false;
    return true;
}

int hz_newton_solve(const hz_newton *newton, double *point)
{
    const int m = newton->equations->size;
    HZ_SCRATCH(local, newton->arena);
    double *step = HZ_NEW(&local, double, m), *residual = HZ_NEW(&local, double, m);
    if (local.failed)
        return -1;
    for (int count = 0; count < MAX_STEPS; count++) {
        if (hz_newton_residual_vanishes(newton, point))
            return count;
        ++*newton->steps;
        if (count == 0)
            hz_run(&newton->equations->values, point, residual);
        hz_copy(m, residual, step);
        scaled_jacobian(newton, point);
        const bool regular = factor(newton);
        if (regular)
            solve(newton, step);
        else if (!least_squares(newton, step))
            return -1;
        const double size = hz_largest(m, step);
        if (!isfinite(size) ||
            !damp(newton, step, regular && size > UNDAMPED_STEP, point, residual) ||
            hz_largest(newton->equations->inputs, point) > HZ_RUNAWAY)
            return -1;
        if (size < NEGLIGIBLE_STEP)
            return regular || hz_newton_residual_vanishes(newton, point) ? count : -1;
    }
    return -1;
}

/* An enclosure of the sum of y[k] x[k stride], by midpoint and radius. */
static hz_interval weighted_sum(int m, const double *y, const hz_interval *x, long stride)
{
    double center = 0, radius = 0, size = 0;
    for (long k = 0; k < m; k++) {
        center += y[k] * hz_middle(x[k * stride]);
        radius += fabs(y[k]) * hz_width(x[k * stride]);
        size += fabs(y[k]) * hz_magnitude(x[k * stride]);
    }
    return hz_around(center, 0.5 * radius + (m + 3) * DBL_EPSILON * size);
}

static double dense_image(const hz_newton *newton, const hz_interval *center,
                          const hz_interval *residual, const double *radii, hz_interval *box)
{
    const hz_equations *equations = newton->equations;
    const int m = equations->size;
    double contraction = 0;
    hz_run_intervals(&equations->slopes, box, newton->enclosed);
    for (long i = 0; i < (long)m * m; i++)
        newton->jacobian[i] = hz_middle(newton->enclosed[i]);
    if (!hz_lu_factor(&newton->lu, newton->jacobian))
        return INFINITY;
    hz_lu_invert(&newton->lu, newton->inverse);
    for (long i = 0; i < m; i++) {
        const double *row = &newton->inverse[i * m];
        double reach = 0;
        for (int j = 0; j < m; j++)
            reach += hz_magnitude(hz_interval_sub(hz_point(i == j),
                                                  weighted_sum(m, row, &newton->enclosed[j], m))) *
                     radii[j];
        const int at = equations->unknowns[i];
        const hz_interval image =
            hz_interval_add(hz_interval_sub(center[at], weighted_sum(m, row, residual, 1)),
                            hz_around(0, reach * (1 + m * DBL_EPSILON)));
        box[at] = hz_is_empty(image) ? HZ_ENTIRE : image;
        contraction = fmax(contraction, hz_is_empty(image) ? INFINITY : reach / radii[i]);
    }
    return contraction;
}

static double sparse_image(const hz_newton *newton, const hz_interval *center,
                           const hz_interval *residual, const double *radii, hz_interval *box)
{
    const hz_equations *equations = newton->equations;
    HZ_SCRATCH(local, newton->arena);
    hz_interval *offsets = HZ_NEW(&local, hz_interval, equations->size);
    if (local.failed || !hz_sparse_newton_enclose(newton->sparse, box))
        return INFINITY;
    const double contraction = hz_krawczyk_offsets(newton, residual, radii, offsets);
    for (int j = 0; isfinite(contraction) && j < equations->size; j++)
        box[equations->unknowns[j]] = hz_interval_add(center[equations->unknowns[j]], offsets[j]);
    return contraction;
}

/* K = c - Y f(c) + (I - Y J(box)) (box - c), with Y the inverse of the middle of J. */
double hz_krawczyk(const hz_newton *newton, hz_interval *box)
{
    const hz_equations *equations = newton->equations;
    const int m = equations->size;
    HZ_SCRATCH(local, newton->arena);
    hz_interval *center = HZ_NEW(&local, hz_interval, equations->inputs),
                *residual = HZ_NEW(&local, hz_interval, m);
    double *radii = HZ_NEW(&local, double, m);
    if (local.failed)
        return INFINITY;
    for (int i = 0; i < equations->inputs; i++)
        center[i] = box[i];
    for (int j = 0; j < m; j++) {
        const int at = equations->unknowns[j];
        center[at] = hz_point(hz_middle(box[at]));
        radii[j] = fmax(hz_magnitude(hz_interval_sub(box[at], center[at])), DBL_MIN);
    }
    hz_run_intervals(&equations->values, center, residual);
    for (int i = 0; i < m; i++)
        if (!isfinite(hz_width(residual[i])))
            return INFINITY;
    return (newton->sparse ? sparse_image : dense_image)(newton, center, residual, radii, box);
}

/* Epsilon inflation: a box that holds its own Krawczyk image strictly has exactly one root. */
bool hz_newton_certify(const hz_newton *newton, const double *point, hz_interval *box)
{
    const hz_equations *equations = newton->equations;
    HZ_SCRATCH(local, newton->arena);
    hz_interval *before = HZ_NEW(&local, hz_interval, equations->size);
    if (local.failed)
        return false;
    for (int j = 0; j < equations->size; j++)
        box[equations->unknowns[j]] =
            hz_widen(point[equations->unknowns[j]], point[equations->unknowns[j]], FIRST_ULPS);
    for (int round = 0; round < MAX_INFLATIONS; round++) {
        for (int j = 0; j < equations->size; j++) {
            const int at = equations->unknowns[j];
            before[j] = box[at] = hz_around(
                point[at], INFLATION * hz_magnitude(hz_interval_sub(box[at], hz_point(point[at]))) +
                               LEAST_RADIUS);
        }
        bool inside = isfinite(hz_krawczyk(newton, box));
        if (!inside)
            return false;
        for (int j = 0; j < equations->size; j++)
            inside = inside && box[equations->unknowns[j]].lo > before[j].lo &&
                     box[equations->unknowns[j]].hi < before[j].hi;
        if (inside)
            return true;
    }
    return false;
}

/* Returns the nullity, or -1 with no basis. */
static int weakest_directions(const hz_newton *newton, double *basis)
{
    const int m = newton->equations->size;
    HZ_SCRATCH(local, newton->arena);
    double *rows = HZ_NEW(&local, double, m), *values = HZ_NEW(&local, double, m);
    if (local.failed)
        return -1;
    if (newton->sparse) {
        const hz_least_squares *factors =
            hz_sparse_newton_regularise(newton->sparse, RANK_TOLERANCE, rows);
        return factors ? hz_least_squares_null_space(factors, basis) : -1;
    }
    const int rank = decompose(newton, rows, values);
    for (long k = 0; rank >= 0 && k < hz_max(m - rank, 1); k++)
        hz_copy(m, &newton->right[(m - 1 - k) * m], &basis[k * m]);
    return rank < 0 ? -1 : m - rank;
}

int hz_newton_null_space(const hz_newton *newton, const double *point, double *basis)
{
    const int m = newton->equations->size;
    scaled_jacobian(newton, point);
    const int nullity = weakest_directions(newton, basis);
    for (long k = 0; k < hz_max(nullity, 1); k++)
        for (int j = 0; j < m; j++)
            basis[k * m + j] =
                (nullity < 0 ? 1 : basis[k * m + j]) * unit_of(newton->equations, point, j);
    return hz_max(nullity, 0);
}
