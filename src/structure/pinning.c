#include "structure/pinning.h"

#include "model/calculus.h"

/* A limit of work: the search for relations among the Jacobian's lines costs the cube of this. */
enum { MAX_PINNED_SIZE = 60 };
_Static_assert((int)MAX_PINNED_SIZE < (int)HZ_LEAST_SPARSE_ORDER, "only dense slopes are pinned");

/* The relations among the Jacobian's rows, or its columns, that hold at every state. Each line is
 * made one expression, by a fresh variable for each of its entries. */
static hz_relations line_relations(hz_system *system, const hz_piece *piece, bool rows)
{
    const long m = piece->size;
    hz_graph *graph = &system->graph;
    hz_expr lines[MAX_PINNED_SIZE] = {HZ_ZERO};
    for (long i = 0; i < m; i++)
        for (long j = 0; j < m; j++)
            lines[i] = hz_add(graph, lines[i],
                              hz_mul(graph, hz_variable(graph, system->inputs + (int)j),
                                     piece->slopes[rows ? i * m + j : j * m + i]));
    return hz_linear_relations(graph, hz_parameters_of(system), piece->size, lines);
}

static void replace_equation(hz_system *system, hz_piece *pinned, int row, const hz_expr *direction)
{
    hz_graph *graph = &system->graph;
    HZ_APPEND(&system->arena, pinned->implied, pinned->equations[row]);
    pinned->equations[row] = HZ_ZERO;
    for (int j = 0; j < pinned->size; j++) {
        const int i = pinned->free[j];
        pinned->equations[row] = hz_add(
            graph, pinned->equations[row],
            hz_mul(graph, direction[j], hz_sub(graph, hz_variable(graph, i), system->init[i])));
        pinned->slopes[(long)row * pinned->size + j] = direction[j];
    }
}

hz_piece hz_pin_continuum(hz_system *system, const hz_piece *piece)
{
    const long m = piece->size;
    hz_piece pinned = *piece;
    if (!system->model->has_init || m == 0 || m > MAX_PINNED_SIZE || system->arena.failed)
        return pinned;
    const hz_relations directions = line_relations(system, piece, false),
                       redundant =
                           directions.count > 0 ? line_relations(system, piece, true) : directions;
    if (directions.count == 0 || redundant.count != directions.count)
        return pinned;
    pinned.equations = HZ_COPY(&system->arena, piece->equations, m);
    pinned.slopes = HZ_COPY(&system->arena, piece->slopes, m * m);
    pinned.divided = HZ_NEW(&system->arena, bool, system->n); /* the nearest point may be an end */
    pinned.implied.capacity = pinned.implied.count;
    for (; pinned.divided && pinned.dimension < directions.count; pinned.dimension++)
        replace_equation(system, &pinned,
                         hz_relation_pivot(piece->size, &redundant.weights[pinned.dimension * m]),
                         &directions.weights[pinned.dimension * m]);
    return pinned;
}
