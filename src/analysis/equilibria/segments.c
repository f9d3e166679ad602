#include "analysis/equilibria/segments.h"

#include "base/vector.h"
#include "numeric/floquet.h"
#include "numeric/integrator.h"

enum { MAX_UNKNOWNS = 1200, MAX_NEWTON = 25, MOST_STEPS = 100000 };

/* The integration is this much finer than the sheet's accuracy. */
static const double TOLERANCE_SHARE = 1.0 / 300;

/* The unknowns are the integrator's coordinates of the free states, at the start of each segment.
 */
typedef struct {
    const hz_search *search;
    const hz_piece *piece;
    hz_arena *arena;
    hz_integrator *integrator;
    int n, m, segments;
    double period;
    double *point, *nodes;
    double *transfers; /* n by n for each segment */
    double *growths;   /* by state: over the period, for a per-capita one that is zero */
    hz_lu lu;
} shooting;

static bool is_logarithm(const shooting *work, int j)
{
    return work->search->flow.per_capita[work->piece->free[j]];
}

static void load_node(const shooting *work, long k)
{
    for (int j = 0; j < work->m; j++)
        work->point[work->piece->free[j]] = is_logarithm(work, j)
                                                ? exp(work->nodes[k * work->m + j])
                                                : work->nodes[k * work->m + j];
    work->point[work->n] = work->period * (double)k / work->segments;
}

/* Fills the segment's rows: its end less the next start, and the derivatives of that. */
static bool shoot_segment(const shooting *work, long k, double *residual)
{
    const long n = work->n, m = work->m, next = (k + 1) % work->segments, size = work->lu.n;
    load_node(work, k);
    if (!hz_integrator_start(work->integrator, work->point, work->period / 8, -1) ||
        hz_integrator_run(work->integrator, work->period * (double)(k + 1) / work->segments,
                          MOST_STEPS) != HZ_ARRIVED)
        return false;
    const double *end = hz_integrator_coordinates(work->integrator);
    double *transfer = &work->transfers[k * n * n];
    for (long at = 0; at < n * n; at++)
        transfer[at] = hz_integrator_variation(work->integrator, (int)(at % n))[at / n];
    hz_axpy(work->n, 1, end, work->growths);
    for (long i = 0; i < m; i++) {
        double *row = &work->lu.factors[(k * m + i) * size];
        hz_fill(work->lu.n, 0, row);
        residual[k * m + i] = end[work->piece->free[i]] - work->nodes[next * m + i];
        row[next * m + i] = -1;
        for (long j = 0; j < m; j++)
            row[k * m + j] += transfer[work->piece->free[i] * n + work->piece->free[j]];
    }
    return true;
}

/* A conserved total stands in for the first segment's equation of the last free state that it
 * holds. */
static void impose_laws(const shooting *work, double *residual)
{
    const hz_laws *laws = &work->search->pieces.laws;
    HZ_SCRATCH(local, work->arena);
    load_node(work, 0);
    const double *gradients = hz_law_gradients(work->search->system, laws, &local, work->point);
    double *excess = HZ_NEW(&local, double, laws->count);
    if (excess)
        hz_run(&laws->excess, work->point, excess);
    for (long law = 0; excess && law < laws->count; law++) {
        const double *gradient = &gradients[law * work->search->system->inputs];
        long row = work->m - 1;
        while (row >= 0 && gradient[work->piece->free[row]] == 0)
            row--;
        for (int j = 0; row >= 0 && j < work->lu.n; j++)
            work->lu.factors[row * work->lu.n + j] =
                j < work->m ? gradient[work->piece->free[j]] *
                                  (is_logarithm(work, j) ? work->point[work->piece->free[j]] : 1)
                            : 0;
        if (row >= 0)
            residual[row] = excess[law];
    }
}

/* No state changes by more than about half its size. Returns the full step's relative size. */
static double take_step(const shooting *work, const double *step)
{
    double size = 0;
    for (int j = 0; j < work->m; j++) {
        double unit = is_logarithm(work, j), change = 0;
        for (long at = j; at < work->lu.n; at += work->m) {
            unit = is_logarithm(work, j) ? 1 : fmax(unit, fabs(work->nodes[at]));
            change = fmax(change, fabs(step[at]));
        }
        size = change == 0 ? size : fmax(size, change / (unit > 0 ? unit : change));
    }
    hz_axpy(work->lu.n, -fmin(1, 0.5 / size), step, work->nodes);
    return isfinite(hz_largest(work->lu.n, step)) ? size : NAN;
}

static bool converge(const shooting *work, double accuracy)
{
    double *step = HZ_NEW(work->arena, double, work->lu.n);
    for (int count = 0; step && count < MAX_NEWTON; count++) {
        hz_fill(work->n, 0, work->growths);
        for (int k = 0; k < work->segments; k++)
            if (!shoot_segment(work, k, step))
                return false;
        impose_laws(work, step);
        if (!hz_lu_factor(&work->lu, work->lu.factors))
            return false;
        hz_lu_solve(&work->lu, step);
        const double size = take_step(work, step);
        if (!(size > 10 * accuracy))
            return !isnan(size);
    }
    return false;
}

/* The logarithms of the multipliers among the free states, or among the zero ones that are not per
 * capita. Returns how many. */
static int block_logarithms(const shooting *work, bool transverse, hz_eigenvalue *values)
{
    hz_ints members = {0};
    for (int i = 0; i < work->n; i++)
        if (work->piece->zero[i] == transverse && !(transverse && work->search->flow.per_capita[i]))
            HZ_APPEND(work->arena, members, i);
    const long size = members.count, n = work->n;
    double *factors = HZ_NEW(work->arena, double, work->segments *size *size);
    for (long at = 0; factors && at < work->segments * size * size; at++)
        factors[at] =
            work->transfers[at / (size * size) * n * n + members.items[at / size % size] * n +
                            members.items[at % size]];
    if (factors)
        hz_product_spectrum(work->arena, members.count, work->segments, factors, values);
    return members.count;
}

int hz_drop_conserved(int laws, int count, hz_eigenvalue *logarithms)
{
    for (; laws > 0 && count > 0; laws--, count--) {
        int nearest = 0;
        for (int k = 1; k < count; k++)
            nearest = hypot(logarithms[k].re, logarithms[k].im) <
                              hypot(logarithms[nearest].re, logarithms[nearest].im)
                          ? k
                          : nearest;
        for (int k = nearest; k + 1 < count; k++)
            logarithms[k] = logarithms[k + 1];
    }
    return count;
}

static void find_exponents(const shooting *work, const hz_sheet *sheet, hz_eigenvalue *exponents)
{
    hz_eigenvalue *found = HZ_NEW(work->arena, hz_eigenvalue, work->n);
    if (!found)
        return;
    int count = hz_drop_conserved(work->search->pieces.laws.count,
                                  block_logarithms(work, false, found), found);
    count += block_logarithms(work, true, found + count);
    for (int i = 0; i < work->n; i++)
        if (work->piece->zero[i] && work->search->flow.per_capita[i])
            found[count++] = (hz_eigenvalue){work->growths[i], 0, 0};
    for (int k = 0; k < sheet->order; k++)
        exponents[k] =
            (hz_eigenvalue){found[k].re / work->period, found[k].im / work->period,
                            sheet->accuracy * (work->segments + fabs(found[k].re)) / work->period};
}

bool hz_shoot_in_segments(const hz_search *search, const hz_sheet *sheet, int segments,
                          const double *path, double *point, hz_eigenvalue *exponents)
{
    const int n = search->system->n, m = sheet->plan->piece->size;
    if (m == 0 || segments * m > MAX_UNKNOWNS)
        return false;
    HZ_SCRATCH(local, &search->system->arena);
    const shooting work = {
        search,
        sheet->plan->piece,
        &local,
        hz_integrator_new(&search->flow,
                          (hz_integration){.tolerance = TOLERANCE_SHARE * sheet->accuracy,
                                           .stiff = true,
                                           .variations = true}),
        n,
        m,
        segments,
        hz_flow_period(&search->flow, point),
        point,
        HZ_NEW(&local, double, (long)segments *m),
        HZ_NEW(&local, double, (long)segments *n *n),
        HZ_NEW(&local, double, n),
        hz_lu_new(&local, segments * m)};
    for (int at = 0; !local.failed && at < segments * m; at++) {
        const double x = path[(long)(at / m) * n + work.piece->free[at % m]];
        work.nodes[at] = is_logarithm(&work, at % m) ? log(x) : x;
    }
    const bool found = work.integrator && !local.failed && converge(&work, sheet->accuracy);
    if (found) {
        load_node(&work, 0);
        find_exponents(&work, sheet, exponents);
    }
    hz_integrator_free(work.integrator);
    return found && !local.failed;
}
