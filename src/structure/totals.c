#include "structure/totals.h"

#include "model/motion.h"

/* The search costs the cube of this. */
enum { MAX_LAW_STATES = 300 };

hz_expr hz_excess(hz_system *system, const hz_expr *weights, const bool *zero)
{
    hz_graph *graph = &system->graph;
    hz_expr excess = HZ_ZERO;
    for (int i = 0; i < system->n; i++) {
        const hz_expr x = zero && zero[i] ? HZ_ZERO : hz_variable(graph, i);
        excess =
            hz_add(graph, excess, hz_mul(graph, weights[i], hz_sub(graph, x, system->init[i])));
    }
    return excess;
}

hz_laws hz_find_laws(hz_system *system)
{
    if (!system->model->has_init || system->n > MAX_LAW_STATES)
        return (hz_laws){0};
    /* With delays, rates that cancel only at rest conserve an integral over the past, and no total.
     */
    const bool delayed = system->model->kind == HZ_DELAYED;
    const hz_relations found =
        hz_linear_relations(&system->graph, hz_parameters_of(system), system->n,
                            delayed ? system->motion->right : system->rates);
    hz_exprs excesses = {0};
    for (long law = 0; law < found.count; law++)
        HZ_APPEND(&system->arena, excesses,
                  hz_excess(system, &found.weights[law * system->n], NULL));
    return (hz_laws){
        excesses.count, found.weights, hz_compile(&system->graph, excesses.count, excesses.items),
        hz_sparse_jacobian(&system->graph, excesses.count, excesses.items, system->inputs, NULL)};
}

hz_expr *hz_level_slopes(hz_system *system, const hz_laws *laws, const bool *zero)
{
    hz_graph *graph = &system->graph;
    const long n = system->n;
    HZ_SCRATCH(local, &system->arena);
    hz_expr *slopes = HZ_NEW(&system->arena, hz_expr, n * n), *row = HZ_NEW(&local, hz_expr, n);
    for (long at = 0; row && slopes && at < n * n; at++)
        slopes[at] = at % (n + 1) ? HZ_ZERO : HZ_ONE;
    for (long law = 0; row && slopes && law < laws->count; law++) {
        long pivot = -1;
        for (long j = 0; j < n; j++) { /* the law in the states that are still free */
            row[j] = HZ_ZERO;
            for (long i = 0; i < n; i++)
                row[j] = hz_add(graph, row[j],
                                hz_mul(graph, laws->weights[law * n + i], slopes[i * n + j]));
            pivot = !zero[j] && !hz_is_identically_zero(graph, row[j]) ? j : pivot;
        }
        for (long i = 0; pivot >= 0 && i < n; i++) {
            const hz_expr share = hz_div(graph, slopes[i * n + pivot], row[pivot]);
            for (long j = 0; j < n; j++)
                slopes[i * n + j] =
                    j == pivot ? HZ_ZERO
                               : hz_sub(graph, slopes[i * n + j], hz_mul(graph, share, row[j]));
        }
    }
    return slopes;
}

double *hz_law_gradients(const hz_system *system, const hz_laws *laws, hz_arena *arena,
                         const double *point)
{
    const hz_sparse *gradient = &laws->gradient;
    double *entries = HZ_NEW(arena, double, gradient->entries.count),
           *rows = HZ_NEW(arena, double, (long)laws->count * system->inputs);
    if (rows)
        hz_run(&gradient->tape, point, entries);
    for (int k = 0; rows && k < gradient->entries.count; k++)
        rows[(long)gradient->rows.items[k] * system->inputs + gradient->columns.items[k]] =
            entries[k];
    return rows;
}
