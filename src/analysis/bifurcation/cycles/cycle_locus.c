/* The equations are those of a cycle, F(y, b) = 0, and one more, g = 0. Here y holds the profile,
 * ln T and the parameter a, and b is the other parameter. With the multipliers m,
 *
 *     fold:  g = prod (m_i - 1),    doubling:  g = prod (m_i + 1),
 *     torus:  g = prod (m_i m_j - 1),
 *
 * with each factor scaled to a size below 1. A connection is a cycle of so long a period that a no
 * longer depends on it, so g = ln T - constant.
 *
 * The collocation solver gives Newton's step s and the tangent t of the family along a; and, from a
 * second value of b, the response w to b. Every point y - s + alpha t - beta w, b + beta solves F
 * to first order. So g and the continuer's row fix alpha and beta, with g differenced along both.
 */
#include "analysis/bifurcation/cycles/cycle_locus.h"

#include "base/vector.h"

/* Of the differences. It is about the root of the rounding in a multiplier. */
static const double DIFFERENCE = 1e-6;

/* For the continuer. Newton's tolerance is that of the multipliers; a connection's is looser, since
 * the sharing of time among several saddles is barely determined. */
static const double NEWTON_TOLERANCE = 1e-7, LOOSE_TOLERANCE = 1e-6, PARAMETER_STEP = 0.015,
                    TURN = 0.2;

/* In the chart, the size at which a cycle has shrunk to a Bautin or Bogdanov-Takens point. */
static const double SMALLEST_CYCLE = 0.01;

/* A connection's period is long enough once da/d ln T is below this. The error of a is less by the
 * number of e-folds spent at the saddle. It is lengthened by this factor at a time. */
static const double STILL = 3e-8, STRETCH = 1.15;
enum { MOST_STRETCHES = 60, STRIDES_IN_STRETCH = 30 };

/* The parameters change places when the curve runs this much more along a than along b. */
static const double SWAP_RATIO = 2;

static int across(const hz_cycle_locus *self)
{
    return self->chart->plan->parameter;
}

/* The family's unknowns among the curve's. */
static void to_family(const hz_cycle_locus *self, const double *z, double *y)
{
    const int size = self->cycles->problem.size;
    hz_copy(size - 1, z, y);
    y[size - 1] = z[size - 1 + across(self)];
}

static void from_family(const hz_cycle_locus *self, const double *y, double b, double *z)
{
    const int size = self->cycles->problem.size;
    const double a = y[size - 1];
    hz_copy(size - 1, y, z);
    z[size - 1 + across(self)] = a;
    z[size - across(self)] = b;
}

static double other_of(const hz_cycle_locus *self, const double *z)
{
    return z[self->problem.size - 1 - across(self)];
}

static void set_other(const hz_cycle_locus *self, double b)
{
    const int other = 1 - across(self);
    self->chart->base[self->chart->plan->system->n + 1 + other] =
        hz_axis_value(&self->curve->lines[other].axis, b);
}

/* (m - root)/(1 + |m|), from the logarithm of m. */
static hz_complex factor_of(double re, double im, double root)
{
    return cexp(I * im) / (1 + exp(-re)) - root / (1 + exp(re));
}

static const hz_eigenvalue *multipliers_at(const hz_cycle_locus *self, const double *y, double b)
{
    set_other(self, b);
    self->cycles->tested[0] = NAN;
    return hz_cycle_problem_multipliers(self->cycles, y);
}

static double defect(const hz_cycle_locus *self, const double *y, double b)
{
    const hz_bifurcation type = self->curve->type;
    if (type == HZ_CONNECTION)
        return y[self->cycles->problem.size - 2] - self->log_period;
    const hz_eigenvalue *m = multipliers_at(self, y, b);
    hz_complex product = 1;
    for (int i = 0; i + 1 < self->chart->field.n; i++) {
        product *=
            type == HZ_TORUS ? 1 : factor_of(m[i].re, m[i].im, type == HZ_CYCLE_FOLD ? 1 : -1);
        for (int j = 0; j < i && type == HZ_TORUS; j++)
            product *= factor_of(m[i].re + m[j].re, m[i].im + m[j].im, 1);
    }
    return creal(product);
}

static double slope_of_defect(const hz_cycle_locus *self, const double *y, double b, double at_y,
                              const double *direction, double *spare)
{
    const int size = self->cycles->problem.size;
    const double length = DIFFERENCE / sqrt(hz_inner(&self->problem, direction, direction));
    to_family(self, direction, spare);
    hz_scale(size, length, spare);
    hz_axpy(size, 1, y, spare);
    return (defect(self, spare, b + length * other_of(self, direction)) - at_y) / length;
}

static bool linearise(hz_curve_problem *problem, const double *z, const double *row, double *step,
                      double *tangent)
{
    const hz_cycle_locus *self = (hz_cycle_locus *)problem;
    const int size = problem->size;
    const double b = other_of(self, z);
    HZ_SCRATCH(local, problem->arena);
    double *y = HZ_NEW(&local, double, size), *border = HZ_NEW(&local, double, size),
           *t = HZ_NEW(&local, double, size), *w = HZ_NEW(&local, double, size),
           *spare = HZ_NEW(&local, double, size);
    if (local.failed)
        return false;
    to_family(self, z, y);
    for (int k = 0; k + 1 < size; k++)
        border[k] = self->cycles->weights[k] * self->family[k];
    set_other(self, b + DIFFERENCE);
    if (!hz_pinned_solve(&self->cycles->scheme, y, border, NULL, w, spare))
        return false;
    set_other(self, b);
    if (!hz_pinned_solve(&self->cycles->scheme, y, border, NULL, step, t))
        return false;
    for (int k = 0; k + 1 < size; k++) {
        w[k] = (step[k] - w[k]) / DIFFERENCE;
        y[k] -= step[k];
    }
    from_family(self, step, 0, step);
    from_family(self, t, 0, t);
    from_family(self, w, 1, w);
    const double g = defect(self, y, b), g_t = slope_of_defect(self, y, b, g, t, spare),
                 g_w = slope_of_defect(self, y, b, g, w, spare), r = hz_dot(size, row, step),
                 r_t = hz_dot(size, row, t), r_w = hz_dot(size, row, w),
                 determinant = g_t * r_w - g_w * r_t;
    hz_axpy(size, (g * r_w + g_w * r) / determinant, t, step);
    hz_axpy(size, -(g_t * r + g * r_t) / determinant, w, step);
    for (int k = 0; k < size; k++)
        tangent[k] = (g_t * w[k] - g_w * t[k]) / determinant;
    return isfinite(hz_largest(size, step));
}

/* sin^2 of the angle of the pair whose product is 1. It turns negative where they become real. */
static double resonance_test(int count, const hz_eigenvalue *m)
{
    double least = INFINITY, value = 1;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < i; j++) {
            const double miss = cabs(factor_of(m[i].re + m[j].re, m[i].im + m[j].im, 1));
            value = miss < least ? pow(sin(m[i].im), 2) - pow(m[i].re - m[j].re, 2) / 4 : value;
            least = fmin(least, miss);
        }
    return value;
}

static void test(hz_curve_problem *problem, const double *z, const double *tangent, hz_test *tests)
{
    const hz_cycle_locus *self = (hz_cycle_locus *)problem;
    hz_curve_problem *family = &self->cycles->problem;
    HZ_SCRATCH(local, problem->arena);
    double *y = HZ_NEW(&local, double, problem->size);
    hz_test *own = HZ_NEW(&local, hz_test, family->tests);
    (void)tangent;
    if (local.failed)
        return;
    to_family(self, z, y);
    family->test(family, y, self->family, own);
    tests[HZ_LOCUS_SHRUNK] = (hz_test){own[HZ_STOP_SHRUNK].value - SMALLEST_CYCLE, 0};
    tests[HZ_LOCUS_RESONANT] = (hz_test){
        self->curve->type == HZ_TORUS
            ? resonance_test(self->chart->field.n - 1, multipliers_at(self, y, other_of(self, z)))
            : 1,
        0};
    hz_window_tests((hz_axis[]){self->curve->lines[0].axis, self->curve->lines[1].axis},
                    self->curve->at, z + problem->size - 2, HZ_LOCUS_STOPS, tests);
}

static bool visit(hz_curve_problem *problem, const hz_waypoint *point)
{
    hz_cycle_locus *self = (hz_cycle_locus *)problem;
    const bool first = !self->has_stepped;
    self->has_stepped = true;
    return first || point->event >= 0;
}

/* Corrects the start onto its family. The direction is then the family's tangent. */
static bool settle(const hz_cycle_start *start, hz_arena *arena)
{
    const double *direction =
        start ? HZ_COPY(arena, start->direction, start->cycles->problem.size) : NULL;
    if (!direction)
        return false;
    start->cycles->bare = true;
    start->cycles->problem.tolerance = LOOSE_TOLERANCE;
    return hz_cycle_problem_start(start->cycles, start->z, direction, start->direction);
}

static int intervals_for(const hz_cycle_problem *cycles, const double *y)
{
    const int intervals = cycles->scheme.mesh.intervals;
    return intervals < 2 * HZ_MAX_INTERVALS && hz_cycle_needs_finer_mesh(cycles, y)
               ? hz_more_intervals(intervals)
               : intervals;
}

/* Follows the family towards the connection until its parameter stands still; NULL if it does not.
 */
static hz_cycle_start *lengthen(hz_arena *arena, hz_cycle_curve *curve, hz_cycle_start *start)
{
    for (int round = 0; round < MOST_STRETCHES; round++) {
        hz_curve_problem *problem = &start->cycles->problem;
        const double *last = start->direction + problem->size - 2; /* d ln T, and da */
        const double goal = start->z[problem->size - 2] + log(STRETCH);
        hz_scale(problem->size, copysign(1, last[0]), start->direction);
        if (fabs(last[1]) < STILL * last[0] &&
            start->z[problem->size - 2] >= log(curve->least_period))
            return start;
        problem->most_steps = STRIDES_IN_STRETCH;
        const hz_path path = goal < log(curve->longest_period)
                                 ? hz_cycle_stretch(start->cycles, arena, start->z,
                                                    start->direction, goal, log(STRETCH))
                                 : (hz_path){0};
        curve->work += *start->cycles->scheme.work;
        if (path.points.count < 2 || path.ends[1] >= HZ_STOP_SHRUNK)
            return NULL;
        const hz_waypoint *end = hz_end_waypoint(&path, 1);
        if (!settle(start = hz_cycle_restart(arena, start->cycles, end,
                                             intervals_for(start->cycles, end->z)),
                    arena))
            return NULL;
    }
    return NULL;
}

/* The curve is to go on in the direction `heading` of the plane; and `profile`, unless NULL, of the
 * other unknowns. */
static hz_cycle_locus *locus_at(hz_arena *arena, hz_cycle_curve *curve, hz_cycle_start *start,
                                double b, const double *profile, const double *heading)
{
    const hz_cycle_start *given = start;
    if (!settle(start, arena) ||
        (curve->type == HZ_CONNECTION && !(start = lengthen(arena, curve, start))))
        return NULL;
    const int size = start->cycles->problem.size + 1;
    const hz_cycle_locus own = {.curve = curve,
                                .cycles = start->cycles,
                                .chart = hz_cycle_chart_copy(arena, start->cycles->chart),
                                .family = start->direction,
                                .weights = HZ_NEW(arena, double, size),
                                .z = HZ_NEW(arena, double, size),
                                .tangent = HZ_NEW(arena, double, size),
                                .log_period = start->z[size - 3]};
    double *direction = HZ_NEW(arena, double, size);
    hz_cycle_locus *self = HZ_COPY(arena, &own, 1);
    if (arena->failed)
        return NULL;
    self->cycles->chart = self->chart;
    self->cycles->scheme.field = &self->chart->field;
    self->problem = (hz_curve_problem){
        .arena = arena,
        .size = size,
        .weights = self->weights,
        .parameters = 2,
        .stops = HZ_LOCUS_STOPS,
        .tests = HZ_LOCUS_STOPS + curve->at[0].count + curve->at[1].count,
        .tolerance = curve->type == HZ_CONNECTION ? LOOSE_TOLERANCE : NEWTON_TOLERANCE,
        .parameter_step = PARAMETER_STEP,
        .turn = TURN,
        .most_steps = 1,
        .linearise = linearise,
        .test = test,
        .visit = visit};
    from_family(self, start->cycles->weights, 1, self->weights);
    from_family(self, start->z, b, self->z);
    hz_copy(profile && start == given ? size - 2 : 0, profile, direction);
    hz_copy(2, heading, direction + size - 2);
    return hz_correct(&self->problem, self->z, direction, self->tangent) >= 0 ? self : NULL;
}

/* At a fold or a connection the parameter is no coordinate along the family. The period is, unless
 * it is the same for all; the cycle's swing about its mean then serves. */
static void point_along_family(hz_cycle_start *start, bool by_swing)
{
    const int size = start->cycles->problem.size, n = start->cycles->scheme.mesh.n;
    double means[HZ_MAX_CYCLE_STATES] = {0};
    for (int k = 0; k < size - 2; k++)
        means[k % n] += start->z[k] * n / (size - 2);
    hz_fill(size, 0, start->direction);
    start->direction[size - 2] = !by_swing;
    for (int k = 0; by_swing && k < size - 2; k++)
        start->direction[k] = start->z[k] - means[k % n];
}

hz_cycle_locus *hz_cycle_locus_start(hz_arena *arena, hz_cycle_curve *curve, const hz_orbit *orbit,
                                     int parameter, int way)
{
    const int other = 1 - parameter;
    const double b =
        hz_axis_fraction(&curve->lines[other].axis, orbit->points.items[orbit->time + 1 + other]);
    double heading[2] = {0, 0};
    hz_cycle_locus *locus = NULL;
    heading[other] = way;
    for (int by_swing = 0; !locus && by_swing <= (curve->type == HZ_CYCLE_FOLD); by_swing++) {
        hz_cycle_start *start = hz_cycle_start_on(arena, &curve->plans[parameter],
                                                  &curve->lines[parameter], orbit, 1, false);
        if (start && (curve->type == HZ_CYCLE_FOLD || curve->type == HZ_CONNECTION))
            point_along_family(start, by_swing);
        locus = locus_at(arena, curve, start, b, NULL, heading);
    }
    return locus;
}

hz_path hz_cycle_locus_stride(hz_cycle_locus *self, hz_arena *arena, double length)
{
    const hz_path path = hz_follow(&self->problem, arena, self->z, self->tangent, length);
    self->curve->work += *self->cycles->scheme.work;
    *self->cycles->scheme.work = 0;
    return path;
}

hz_orbit hz_cycle_locus_orbit(const hz_cycle_locus *self, hz_arena *arena, const hz_waypoint *at)
{
    double *y = HZ_NEW(arena, double, self->problem.size);
    const hz_eigenvalue *unknown = HZ_NEW(arena, hz_eigenvalue, self->chart->field.n);
    if (!unknown)
        return (hz_orbit){0};
    to_family(self, at->z, y);
    set_other(self, other_of(self, at->z));
    return hz_cycle_orbit(self->chart, &self->cycles->scheme, arena, y, HZ_DEGREE, unknown);
}

hz_cycle_locus *hz_cycle_locus_renew(hz_arena *arena, const hz_cycle_locus *old,
                                     const hz_waypoint *end)
{
    const int size = old->problem.size;
    const double *plane = end->z + size - 2, *heading = end->tangent + size - 2;
    const int a = fabs(heading[across(old)]) > SWAP_RATIO * fabs(heading[1 - across(old)])
                      ? 1 - across(old)
                      : across(old);
    double *y = HZ_NEW(arena, double, size), *along = HZ_NEW(arena, double, size);
    if (!along)
        return NULL;
    to_family(old, end->z, y);
    to_family(old, end->tangent, along);
    set_other(old, other_of(old, end->z));
    const int intervals = intervals_for(old->cycles, y);
    const hz_cycle_start *curve =
        hz_cycle_restart(arena, old->cycles, &(hz_waypoint){.z = y, .tangent = along}, intervals);
    hz_cycle_start *start = hz_cycle_restart(
        arena, old->cycles, &(hz_waypoint){.z = y, .tangent = old->family}, intervals);
    hz_cycle_chart *chart =
        start && curve ? hz_cycle_chart_copy(arena, start->cycles->chart) : NULL;
    if (!chart)
        return NULL;
    chart->plan = &old->curve->plans[a];
    chart->axis = &old->curve->lines[a].axis;
    chart->base[chart->plan->system->n + 2 - a] =
        hz_axis_value(&old->curve->lines[1 - a].axis, plane[1 - a]);
    start->cycles->chart = chart;
    start->cycles->scheme.field = &chart->field;
    start->z[start->cycles->problem.size - 1] = plane[a];
    return locus_at(arena, old->curve, start, plane[1 - a], curve->direction, heading);
}
