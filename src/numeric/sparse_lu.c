/* Rows are eliminated one by one, each block after those that it reads, and pivots are chosen
 * across the unknowns, as in linear.c. Step k turns its row, times a scale, into
 *
 *     sum of l y[column] + pivot y[c] = scale b,      y[c] = x[c] + sum of u x[column],
 *
 * where c is the pivot's column. The l lie in columns of earlier steps, and the u in those of later
 * steps of the same block. An l in another block is the entry itself, with x for y, so nothing
 * fills between blocks. */
#include "numeric/sparse_lu.h"

#include "base/vector.h"
#include "numeric/linear.h"

#include <float.h>

/* The diagonal is the pivot if it is this share of the largest candidate. That keeps the fill of
 * the planned order, and lets a step enlarge entries fivefold at most. */
static const double DIAGONAL_SHARE = 0.25;

/* How many multiplications LAPACK does in the time of one here; by measurement. */
static const double DENSE_ADVANTAGE = 20;

typedef struct {
    int column;
    double value;
} term;

typedef struct {
    int row, column;
    int lower, upper; /* where its terms begin; they end where those of the next step begin */
    double scale, pivot;
} step;

struct hz_sparse_lu {
    const hz_sparse_plan *plan;
    hz_arena *arena;
    step *steps;
    HZ_LIST(term) lower, upper;
    int *step_of;          /* by column; n until it has been a pivot */
    double *row;           /* the one in hand; all zero between steps */
    int *open, open_count; /* its columns that have not been pivots */
    bool *is_open;
    double *work;
};

/* Fill stays within the envelope. So a step updates at most the square of the number of later rows
 * and columns that reach back to it. */
static double envelope_work(hz_arena *arena, const hz_sparse_plan *plan)
{
    const int n = plan->pattern.n;
    HZ_SCRATCH(local, arena);
    int *place = HZ_NEW(&local, int, n), *block = HZ_NEW(&local, int, n),
        *reach = HZ_NEW(&local, int, n), *entering = HZ_NEW(&local, int, n);
    if (local.failed || arena->failed)
        return INFINITY;
    for (int b = 0; b < plan->blocks.count; b++)
        for (int k = plan->blocks.starts[b]; k < plan->blocks.starts[b + 1]; k++) {
            place[plan->blocks.members[k]] = reach[k] = k;
            block[plan->blocks.members[k]] = b;
        }
    for (int i = 0; i < n; i++)
        for (int k = plan->pattern.starts[i]; k < plan->pattern.starts[i + 1]; k++) {
            const int j = plan->pattern.columns[k], later = hz_max(place[i], place[j]);
            if (block[i] == block[j])
                reach[later] = hz_min(reach[later], hz_min(place[i], place[j]));
        }
    for (int k = 0; k < n; k++)
        entering[reach[k]]++;
    double work = hz_entry_count(&plan->pattern), front = 0;
    for (int k = 0; k < n; k++) {
        front += entering[k] - 1;
        work += front * front;
    }
    return work;
}

hz_sparse_plan hz_plan_sparse(hz_arena *arena, hz_pattern pattern)
{
    hz_sparse_plan plan = {.pattern = pattern, .blocks = hz_narrow_blocks(arena, &pattern)};
    plan.work = envelope_work(arena, &plan);
    return plan;
}

bool hz_sparse_pays(const hz_sparse_plan *plan)
{
    const double n = plan->pattern.n;
    return n >= HZ_LEAST_SPARSE_ORDER && DENSE_ADVANTAGE * plan->work < n * n * n / 3 &&
           DENSE_ADVANTAGE * hz_entry_count(&plan->pattern) < 3 * n * n;
}

hz_sparse_lu *hz_sparse_lu_new(hz_arena *arena, const hz_sparse_plan *plan)
{
    const int n = plan->pattern.n;
    const hz_sparse_lu lu = {.plan = plan,
                             .arena = arena,
                             .steps = HZ_NEW(arena, step, n + 1),
                             .step_of = HZ_NEW(arena, int, n),
                             .row = HZ_NEW(arena, double, n),
                             .open = HZ_NEW(arena, int, n),
                             .is_open = HZ_NEW(arena, bool, n),
                             .work = HZ_NEW(arena, double, n)};
    return HZ_COPY(arena, &lu, 1);
}

static void add_to_row(hz_sparse_lu *lu, int column, double value)
{
    lu->row[column] += value;
    if (lu->step_of[column] == lu->plan->pattern.n && !lu->is_open[column])
        lu->is_open[lu->open[lu->open_count++] = column] = true;
}

static void add_lower(hz_sparse_lu *lu, int column, double value)
{
    if (lu->lower.count < lu->lower.capacity)
        lu->lower.items[lu->lower.count++] = (term){column, value};
    else
        HZ_APPEND(lu->arena, lu->lower, ((term){column, value}));
}

/* Takes up the row of step k, in a block that began with step `first`, and clears from it the
 * columns of the steps between. */
static void reduce_row(hz_sparse_lu *lu, const double *values, int first, int k)
{
    const hz_pattern *pattern = &lu->plan->pattern;
    const step *own = &lu->steps[k];
    int earliest = k;
    lu->open_count = 0;
    for (int e = pattern->starts[own->row]; e < pattern->starts[own->row + 1]; e++) {
        const int column = pattern->columns[e];
        if (lu->step_of[column] < first) {
            add_lower(lu, column, own->scale * values[e]);
            continue;
        }
        add_to_row(lu, column, own->scale * values[e]);
        earliest = hz_min(earliest, lu->step_of[column]);
    }
    for (const step *done = &lu->steps[earliest]; done < own; done++) {
        const double factor = lu->row[done->column];
        if (factor == 0)
            continue;
        lu->row[done->column] = 0;
        add_lower(lu, done->column, factor);
        for (int t = done->upper; t < done[1].upper; t++)
            add_to_row(lu, lu->upper.items[t].column, -factor * lu->upper.items[t].value);
    }
}

/* Leaves the pivot zero if there is none. */
static void choose_pivot(hz_sparse_lu *lu, step *own)
{
    own->pivot = 0;
    for (const int *column = lu->open; column < lu->open + lu->open_count; column++)
        if (fabs(lu->row[*column]) > fabs(own->pivot))
            own->pivot = lu->row[own->column = *column];
    if (fabs(lu->row[own->row]) >= DIAGONAL_SHARE * fabs(own->pivot))
        own->pivot = lu->row[own->column = own->row];
    for (const int *column = lu->open; column < lu->open + lu->open_count; column++) {
        if (*column != own->column && lu->row[*column] != 0)
            HZ_APPEND(lu->arena, lu->upper, ((term){*column, lu->row[*column] / own->pivot}));
        lu->row[*column] = 0;
        lu->is_open[*column] = false;
    }
}

double hz_sparse_factor(hz_sparse_lu *lu, const double *values)
{
    const hz_pattern *pattern = &lu->plan->pattern;
    const hz_block_order *blocks = &lu->plan->blocks;
    double least = INFINITY;
    lu->lower.count = lu->upper.count = 0;
    for (int j = 0; j < pattern->n; j++)
        lu->step_of[j] = pattern->n;
    for (int b = blocks->count - 1, k = 0; b >= 0; b--)
        for (int first = k, at = blocks->starts[b]; at < blocks->starts[b + 1]; at++, k++) {
            step *own = &lu->steps[k];
            const int *entries = &pattern->starts[own->row = blocks->members[at]];
            const double largest = hz_largest(entries[1] - entries[0], &values[entries[0]]);
            if (!isfinite(largest))
                return 0;
            own->scale = hz_row_scale(largest);
            reduce_row(lu, values, first, k);
            choose_pivot(lu, own);
            if (own->pivot == 0 || !isfinite(own->pivot) || lu->arena->failed)
                return 0;
            least = fabs(own->pivot) < least ? fabs(own->pivot) : least;
            lu->step_of[own->column] = k;
            own[1].lower = lu->lower.count;
            own[1].upper = lu->upper.count;
        }
    return least;
}

static double gather(const term *terms, int from, int to, const double *x)
{
    double sum = 0;
    for (int t = from; t < to; t++)
        sum += terms[t].value * x[terms[t].column];
    return sum;
}

static void scatter(const term *terms, int from, int to, double factor, double *x)
{
    for (int t = from; t < to; t++)
        x[terms[t].column] -= terms[t].value * factor;
}

/* A solution that decays along a chain would otherwise stay subnormal, which is slow. */
static double flushed(double x)
{
    return fabs(x) < DBL_MIN ? 0 : x;
}

void hz_sparse_solve(const hz_sparse_lu *lu, double *right)
{
    const hz_block_order *blocks = &lu->plan->blocks;
    const int n = lu->plan->pattern.n;
    double *x = lu->work;
    for (int b = blocks->count - 1; b >= 0; b--) {
        const int first = n - blocks->starts[b + 1], end = n - blocks->starts[b];
        for (const step *own = &lu->steps[first]; own < &lu->steps[end]; own++)
            x[own->column] = flushed((own->scale * right[own->row] -
                                      gather(lu->lower.items, own->lower, own[1].lower, x)) /
                                     own->pivot);
        for (int k = end - 1; k >= first; k--) {
            const step *own = &lu->steps[k];
            x[own->column] -= gather(lu->upper.items, own->upper, own[1].upper, x);
        }
    }
    hz_copy(n, x, right);
}

void hz_sparse_solve_transposed(const hz_sparse_lu *lu, double *right)
{
    const hz_block_order *blocks = &lu->plan->blocks;
    const int n = lu->plan->pattern.n;
    double *x = lu->work;
    hz_copy(n, right, x);
    for (int b = 0; b < blocks->count; b++) {
        const int first = n - blocks->starts[b + 1], end = n - blocks->starts[b];
        for (const step *own = &lu->steps[first]; own < &lu->steps[end]; own++)
            if (flushed(x[own->column]) != 0)
                scatter(lu->upper.items, own->upper, own[1].upper, x[own->column], x);
        for (int k = end - 1; k >= first; k--) {
            const step *own = &lu->steps[k];
            right[own->row] = 0;
            if (flushed(x[own->column]) == 0)
                continue;
            const double y = x[own->column] / own->pivot;
            right[own->row] = own->scale * y;
            scatter(lu->lower.items, own->lower, own[1].lower, y, x);
        }
    }
}
