/* Time is scaled by the period T. On interval j, of width h, the profile is u = sum of l_k u_k over
 * its five nodes, and at each Gauss point c the residual is
 *
 *     F = sum of l_k'(c) u_k - h T f(u(c), p).
 *
 * Its derivative by node k is l_k'(c) I - h T l_k(c) f_y, by ln T it is -h T f, and by p it is
 * -h T f_p. Call an interval's first node y_j and its three inner ones v_j. With three intervals
 * the Jacobian is
 *
 *                  y0 v0  y1 v1  y2 v2  lnT p
 *     interval 0 [ A  B   C  .   .  .   x   x ]   4 n rows each; A and C have n columns,
 *     interval 1 [ .  .   A  B   C  .   x   x ]   and B has 3 n
 *     interval 2 [ C  .   .  .   A  B   x   x ]
 *     phase      [ x  x   x  x   x  x   .   . ]   the border, of two rows
 *     `row`      [ x  x   x  x   x  x   x   x ]
 *
 * It is solved for two right sides: (F, 0, 0) gives the step, and e = (0, 0, 1) the tangent. */
#include "numeric/collocation.h"

#include "base/vector.h"

#include <assert.h>

const double HZ_GAUSS_POINTS[HZ_DEGREE] = {0.06943184420297371239, 0.33000947820757186760,
                                           0.66999052179242813240, 0.93056815579702628761};
const double HZ_GAUSS_WEIGHTS[HZ_DEGREE] = {0.17392742256872692869, 0.32607257743127307131,
                                            0.32607257743127307131, 0.17392742256872692869};

/* The front of the elimination, for one interval.
 *
 *                        y_j v_j  y_j+1  y0  lnT p  F e
 *     n carried rows   [ x   .    .      x   x   x  x . ]
 *     4 n of its own   [ A   B    C      .   x   x  x . ]
 *     2 of the border  [ x   x    .      x   x   x  x x ]
 *
 * Its first 4 n columns are eliminated, with pivots from all rows but the border. That is Gaussian
 * elimination with partial pivoting on the whole matrix, at a cost linear in the intervals. The
 * carried rows start as y_j - y0 = 0. After the last interval y_j+1 is y0, which leaves n + 2
 * equations in y0, ln T and p. */
enum { PERIOD, PARAMETER, RESIDUAL, UNIT, EXTRAS };

static long front_width(int n)
{
    return (HZ_DEGREE + 2L) * n + EXTRAS;
}

hz_collocation hz_collocation_new(hz_arena *arena, const hz_field *field, int intervals)
{
    const int n = field->n;
    hz_collocation scheme = {
        .field = field,
        .mesh = hz_mesh_new(arena, n, intervals),
        .phase = HZ_NEW(arena, double, (long)intervals *HZ_DEGREE *n),
        .work = HZ_NEW(arena, long, 1),
        .front = HZ_NEW(arena, double, ((HZ_DEGREE + 1L) * n + 2) * front_width(n)),
        .pivots = HZ_NEW(arena, double, (long)intervals *HZ_DEGREE *n *front_width(n))};
    for (int g = 0; g < HZ_DEGREE; g++)
        hz_lagrange(HZ_GAUSS_POINTS[g], scheme.values[g], scheme.slopes[g]);
    return scheme;
}

/* The integral of y . reference', by central differences. */
void hz_collocation_set_phase(const hz_collocation *scheme, const double *reference)
{
    const int n = scheme->mesh.n, size = hz_collocation_size(scheme) - 2;
    for (int i = 0; i < size; i++)
        scheme->phase[i] = reference[(i + n) % size] - reference[(i + size - n) % size];
}

/* Eliminates the first `count` columns, with pivots from the first `eligible` rows. The pivot rows
 * end up first, scaled to a unit diagonal. */
HZ_VECTORISED static bool eliminate(double *matrix, long width, int rows, int eligible, int count)
{
    assert(count <= eligible && eligible <= rows && count <= width);
    for (long k = 0; k < count; k++) {
        long best = k;
        for (long i = k + 1; i < eligible; i++)
            best = fabs(matrix[i * width + k]) > fabs(matrix[best * width + k]) ? i : best;
        double *restrict pivot = &matrix[k * width];
        const double inverse = 1 / matrix[best * width + k];
        if (!isfinite(inverse))
            return false;
        for (long j = k; j < width; j++) {
            const double chosen = matrix[best * width + j];
            matrix[best * width + j] = matrix[k * width + j];
            matrix[k * width + j] = chosen * inverse;
        }
        for (long i = k + 1; i < rows; i++) {
            double *restrict target = &matrix[i * width];
            const double factor = target[k];
            if (factor == 0)
                continue;
#pragma omp simd
            for (long j = k + 1; j < width; j++)
                target[j] -= factor * pivot[j];
        }
    }
    return true;
}

/* The n rows of Gauss point g in the interval's five nodes: slope - length f_y value. */
static void fill_block(const hz_collocation *scheme, int g, double length, const double *jacobian,
                       double *rows, long width)
{
    const long n = scheme->mesh.n;
    double weights[HZ_DEGREE + 1];
    for (int k = 0; k <= HZ_DEGREE; k++)
        weights[k] = -length * scheme->values[g][k];
    for (long i = 0; i < n; i++, rows += width) {
        for (long j = 0; j < n; j++) {
            const double entry = jacobian[i * n + j];
#pragma GCC unroll 5
            for (long k = 0; k <= HZ_DEGREE; k++)
                rows[k * n + j] = weights[k] * entry;
        }
#pragma GCC unroll 5
        for (long k = 0; k <= HZ_DEGREE; k++)
            rows[k * n + i] += scheme->slopes[g][k];
    }
}

static void assemble(const hz_collocation *scheme, const double *z, const double *row,
                     const double *load, int interval)
{
    const int n = scheme->mesh.n, size = hz_collocation_size(scheme), inner = HZ_DEGREE * n;
    const long width = front_width(n), extras = width - EXTRAS;
    const double length = hz_mesh_width(&scheme->mesh, interval) * hz_collocation_period(scheme, z);
    HZ_SCRATCH(local, scheme->mesh.arena);
    double *y = HZ_NEW(&local, double, n), *slope = HZ_NEW(&local, double, n),
           *f = HZ_NEW(&local, double, (long)n *(n + 2)),
           *border = scheme->front + (inner + n) * width;
    if (local.failed)
        return;
    for (int g = 0; g < HZ_DEGREE; g++) {
        double *rows = scheme->front + (g + 1L) * n * width;
        hz_mesh_combine(&scheme->mesh, z, interval, scheme->values[g], y);
        hz_mesh_combine(&scheme->mesh, z, interval, scheme->slopes[g], slope);
        scheme->field->evaluate(scheme->field, y, z[size - 1], f);
        fill_block(scheme, g, length, f + n, rows, width);
        for (long i = 0; i < n; i++) {
            double *tail = &rows[i * width + extras];
            hz_fill(n + EXTRAS, 0, tail - n);
            tail[PERIOD] = -length * f[i];
            tail[PARAMETER] = -length * f[n * (n + 1L) + i];
            tail[RESIDUAL] =
                load ? load[(long)interval * inner + (long)g * n + i] : slope[i] - length * f[i];
        }
    }
    hz_axpy(inner, 1, scheme->phase + (long)interval * inner, border);
    hz_axpy(inner, 1, row + (long)interval * inner, border + width);
}

/* The rows that are left now speak of the next interval's first node. */
static void shift_front(const hz_collocation *scheme)
{
    const int n = scheme->mesh.n, inner = HZ_DEGREE * n;
    const long width = front_width(n);
    for (long i = 0; i < n + 2; i++) {
        const double *from = scheme->front + (inner + i) * width;
        double *to = scheme->front + (i < n ? i : inner + i) * width;
        hz_copy(n, from + inner, to);
        hz_copy(n + EXTRAS, from + inner + n, to + inner + n);
        hz_fill(inner, 0, to + n);
    }
}

/* The step's and the tangent's values of one unknown. */
typedef double both_sides __attribute__((vector_size(2 * sizeof(double)), aligned(sizeof(double))));

/* Solves the triangular rows for `count` unknowns, given those after them in `known`. The newest
 * comes last in each sum, so that the sums overlap in time. */
static void substitute_back(const double *rows, long width, int count, both_sides *known)
{
    const long unknowns = width - (EXTRAS - RESIDUAL); /* all but the right sides */
    for (long k = count - 1; k >= 0; k--) {
        const double *row = &rows[k * width];
        both_sides sum = {row[unknowns], row[unknowns + 1]};
        for (long j = unknowns - 1; j > k; j--)
            sum -= row[j] * known[j];
        known[k] = sum;
    }
}

static void part_sides(int count, const both_sides *known, double *step, double *tangent)
{
    for (int i = 0; i < count; i++) {
        step[i] = known[i][0];
        tangent[i] = known[i][1];
    }
}

static void recover(const hz_collocation *scheme, const double *closing, double *step,
                    double *tangent)
{
    const int n = scheme->mesh.n, inner = HZ_DEGREE * n, size = hz_collocation_size(scheme);
    const long width = front_width(n);
    HZ_SCRATCH(local, scheme->mesh.arena);
    both_sides *known = HZ_NEW(&local, both_sides, width);
    if (!known)
        return;
    both_sides *ends = known + inner + n;
    substitute_back(closing, n + EXTRAS, n + 2, ends);
    part_sides(2, ends + n, step + size - 2, tangent + size - 2);
    memcpy(known, ends, (size_t)n * sizeof *known);
    for (long interval = scheme->mesh.intervals - 1; interval >= 0; interval--) {
        memcpy(known + inner, known, (size_t)n * sizeof *known);
        substitute_back(scheme->pivots + interval * inner * width, width, inner, known);
        part_sides(inner, known, step + interval * inner, tangent + interval * inner);
    }
}

bool hz_collocation_solve(const hz_collocation *scheme, const double *z, const double *row,
                          const double *load, double *step, double *tangent)
{
    const int n = scheme->mesh.n, inner = HZ_DEGREE * n, rows = inner + n + 2,
              size = hz_collocation_size(scheme);
    const long width = front_width(n), extras = width - EXTRAS;
    HZ_SCRATCH(local, scheme->mesh.arena);
    double *front = scheme->front, *last = front + (rows - 1) * width,
           *closing = HZ_NEW(&local, double, (n + 2) * (n + EXTRAS));
    if (local.failed)
        return false;
    hz_fill(rows * (int)width, 0, front);
    for (long i = 0; i < n; i++) {
        front[i * width + i] = 1;
        front[i * width + extras - n + i] = -1;
    }
    hz_copy(2, row + size - 2, last + extras);
    last[extras + UNIT] = 1;
    *scheme->work += scheme->mesh.intervals;
    for (int interval = 0; interval < scheme->mesh.intervals; interval++) {
        assemble(scheme, z, row, load, interval);
        if (!eliminate(front, width, rows, rows - 2, inner))
            return false;
        memcpy(scheme->pivots + (long)interval * inner * width, front,
               (size_t)(inner * width) * sizeof *front);
        shift_front(scheme);
    }
    for (long i = 0; i < n + 2; i++) { /* the last node is the first */
        const double *from = front + (i < n ? i : inner + i) * width;
        hz_copy(n + EXTRAS, from + extras - n, &closing[i * (n + EXTRAS)]);
        hz_axpy(n, 1, from, &closing[i * (n + EXTRAS)]);
    }
    if (!eliminate(closing, n + EXTRAS, n + 2, n + 2, n + 2))
        return false;
    recover(scheme, closing, step, tangent);
    return isfinite(hz_largest(size, step));
}

void hz_collocation_field(const hz_collocation *scheme, const double *z, int interval, double x,
                          double *f)
{
    HZ_SCRATCH(local, scheme->mesh.arena);
    double weights[HZ_DEGREE + 1], *y = HZ_NEW(&local, double, scheme->mesh.n);
    if (local.failed)
        return;
    hz_lagrange(x, weights, NULL);
    hz_mesh_combine(&scheme->mesh, z, interval, weights, y);
    scheme->field->evaluate(scheme->field, y, z[hz_collocation_size(scheme) - 1], f);
}

/* Collocation of the variational equation gives [A B C] for the part. The transfer is the last n
 * rows of the solution X of [B C] X = -A. */
void hz_collocation_transfer(const hz_collocation *scheme, const double *z, int interval,
                             double from, double to, double *matrix)
{
    assert(interval >= 0 && interval < scheme->mesh.intervals);
    assert(0 <= from && from < to && to <= 1);
    const int n = scheme->mesh.n, inner = HZ_DEGREE * n;
    const long width = inner + 2L * n;
    const double length =
        (to - from) * hz_mesh_width(&scheme->mesh, interval) * hz_collocation_period(scheme, z);
    HZ_SCRATCH(local, scheme->mesh.arena);
    double *f = HZ_NEW(&local, double, (long)n *(n + 2)), *block = scheme->front;
    if (local.failed)
        return;
    for (int g = 0; g < HZ_DEGREE; g++) {
        hz_collocation_field(scheme, z, interval, from + HZ_GAUSS_POINTS[g] * (to - from), f);
        for (long i = 0; i < n; i++)
            for (long j = 0; j < n; j++)
                if (scheme->field->transverse[i] != scheme->field->transverse[j])
                    f[n + i * n + j] = 0;
        fill_block(scheme, g, length, f + n, block + (long)g * n * width, width);
    }
    for (long i = 0; i < inner; i++)
        for (long j = 0; j < n; j++)
            block[i * width + inner + n + j] = -block[i * width + j];
    for (long i = 0; i < inner; i++)
        memmove(&block[i * (width - n)], &block[i * width + n],
                (size_t)(inner + n) * sizeof *block);
    const bool solved = eliminate(block, width - n, inner, inner, inner);
    for (long i = n - 1; i >= 0; i--) {
        const double *row = &block[(inner - n + i) * (width - n)];
        hz_copy(n, row + inner, &matrix[i * n]);
        for (long k = i + 1; k < n; k++)
            hz_axpy(n, solved ? -row[inner - n + k] : NAN, &matrix[k * n], &matrix[i * n]);
    }
}
