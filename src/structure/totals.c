#include "structure/totals.h"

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
    const hz_relations found =
        hz_linear_relations(&system->graph, hz_parameters_of(system), system->n, system->rates);
    hz_exprs excesses = {0};
    for (long law = 0; law < found.count; law++)
        HZ_APPEND(&system->arena, excesses,
                  hz_excess(system, &found.weights[law * system->n], NULL));
    return (hz_laws){
        excesses.count, found.weights, hz_compile(&system->graph, excesses.count, excesses.items),
        hz_sparse_jacobian(&system->graph, excesses.count, excesses.items, system->inputs, NULL)};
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
