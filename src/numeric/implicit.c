/* With G(x, p) = 0, J v = -G_p and J^T w = f_x, the derivative of f is
 *
 *     f_p + f_x v - w (J v + G_p).
 *
 * The last term is zero but for the errors of v, which it cancels to first order. So v and w are
 * plain numbers, and only this sum is taken in intervals. */
#include "numeric/implicit.h"

#include "model/sparse.h"
#include "numeric/sparse_lu.h"

/* The derivatives of G and then f, by the unknowns and then the parameters. */
typedef struct {
    int size;
    hz_sparse slopes;
    hz_interval *entries;
    hz_sparse_plan plan;
    hz_sparse_lu *lu;
    double *adjoint; /* w */
} linearisation;

static void differentiate(hz_arena *arena, hz_graph *graph, const hz_implicit *system,
                          hz_expr formula, const hz_interval *box, linearisation *at)
{
    int *column_of = HZ_NEW(arena, int, system->inputs);
    hz_expr *rows = HZ_NEW(arena, hz_expr, at->size + 1);
    if (arena->failed)
        return;
    for (int i = 0; i < system->inputs; i++)
        column_of[i] = i >= system->first && i < system->first + system->count
                           ? at->size + i - system->first
                           : -1;
    for (int j = 0; j < at->size; j++) {
        column_of[system->unknowns.items[j]] = j;
        rows[j] = system->equations.items[j];
    }
    rows[at->size] = formula;
    at->slopes = hz_sparse_jacobian(graph, at->size + 1, rows, system->inputs, column_of);
    at->entries = HZ_NEW(arena, hz_interval, at->slopes.entries.count);
    if (at->entries && !graph->arena->failed)
        hz_run_intervals(&at->slopes.tape, box, at->entries);
}

/* Factors J and solves for w. False if J is singular. */
static bool factor(hz_arena *arena, linearisation *at)
{
    const int m = at->size, count = at->slopes.entries.count;
    const hz_pattern pattern = {m, HZ_NEW(arena, int, m + 1), HZ_NEW(arena, int, count)};
    double *values = HZ_NEW(arena, double, count);
    at->adjoint = HZ_NEW(arena, double, m);
    if (arena->failed || m == 0)
        return !arena->failed;
    for (int k = 0, kept = 0; k < count; k++) {
        const int row = at->slopes.rows.items[k], column = at->slopes.columns.items[k];
        if (column < m && row == m)
            at->adjoint[column] = hz_middle(at->entries[k]);
        if (column >= m || row == m)
            continue;
        pattern.starts[row + 1]++;
        pattern.columns[kept] = column;
        values[kept++] = hz_middle(at->entries[k]);
    }
    for (int i = 0; i < m; i++)
        pattern.starts[i + 1] += pattern.starts[i];
    at->plan = hz_plan_sparse(arena, pattern);
    at->lu = arena->failed ? NULL : hz_sparse_lu_new(arena, &at->plan);
    if (!at->lu || !(hz_sparse_factor(at->lu, values) > 0))
        return false;
    hz_sparse_solve_transposed(at->lu, at->adjoint);
    return true;
}

static hz_interval derivative_by(const hz_arena *owner, const linearisation *at, int parameter)
{
    const int m = at->size, *rows = at->slopes.rows.items, *columns = at->slopes.columns.items;
    HZ_SCRATCH(local, owner);
    double *tangent = HZ_NEW(&local, double, m + 1); /* v */
    hz_interval *sums = HZ_NEW(&local, hz_interval, m + 1);
    if (local.failed)
        return HZ_ENTIRE;
    for (int k = 0; k < at->slopes.entries.count; k++)
        if (columns[k] == m + parameter) {
            sums[rows[k]] = at->entries[k];
            tangent[rows[k]] = -hz_middle(at->entries[k]);
        }
    if (m > 0)
        hz_sparse_solve(at->lu, tangent);
    for (int k = 0; k < at->slopes.entries.count; k++)
        if (columns[k] < m && tangent[columns[k]] != 0)
            sums[rows[k]] = hz_interval_add(
                sums[rows[k]], hz_interval_mul(at->entries[k], hz_point(tangent[columns[k]])));
    for (int i = 0; i < m; i++)
        if (at->adjoint[i] != 0)
            sums[m] = hz_interval_sub(sums[m], hz_interval_mul(hz_point(at->adjoint[i]), sums[i]));
    return hz_is_empty(sums[m]) ? HZ_ENTIRE : sums[m];
}

void hz_implicit_gradient(hz_graph *graph, const hz_implicit *system, hz_expr formula,
                          const hz_interval *box, hz_interval *gradient)
{
    HZ_SCRATCH(local, graph->arena);
    linearisation at = {.size = system->unknowns.count};
    differentiate(&local, graph, system, formula, box, &at);
    const bool regular = !graph->arena->failed && factor(&local, &at);
    for (int k = 0; k < system->count; k++)
        gradient[k] = regular ? derivative_by(&local, &at, k) : HZ_ENTIRE;
}
