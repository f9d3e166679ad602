/* The crossed edges of each cell are joined in pairs, and the chains of those are the lines. */
#include "numeric/contour.h"

#include "base/vector.h"

#include <assert.h>

/* Nodes keep this far inside the square, since its edge is often a face of the model, where the
 * function is zero throughout or has no value. */
static const double INSET = 1e-9;

/* They place a crossing to 2^-14 of a cell, far below what a figure shows. */
enum { HALVINGS = 14 };

/* The edge numbered 2 k runs right from node k, and edge 2 k + 1 runs up. */
typedef struct {
    hz_xy point;
    bool crossed, used;
    int neighbours[2], degree;
} edge;

static hz_xy node_place(int node, int cells)
{
    const int column = node % (cells + 1), row = node / (cells + 1);
    return (hz_xy){hz_clamp((double)column / cells, INSET, 1 - INSET),
                   hz_clamp((double)row / cells, INSET, 1 - INSET)};
}

static edge cross(hz_surface surface, hz_xy a, hz_xy b, double at_a, double at_b)
{
    edge result = {.crossed = isfinite(at_a) && isfinite(at_b) && (at_a < 0) != (at_b < 0)};
    double value = 0;
    for (int step = 0; result.crossed && step < HALVINGS; step++) {
        result.point = (hz_xy){0.5 * (a.x + b.x), 0.5 * (a.y + b.y)};
        value = surface.value(surface.context, result.point);
        *((value < 0) == (at_a < 0) ? &a : &b) = result.point;
    }
    result.crossed = result.crossed && fabs(value) <= fmax(fabs(at_a), fabs(at_b));
    return result;
}

static void join_cell(edge *edges, int node, int cells)
{
    const int sides[] = {2 * node, 2 * (node + 1) + 1, 2 * (node + cells + 1), 2 * node + 1};
    int waiting = -1;
    for (int i = 0; i < 4; i++) {
        if (!edges[sides[i]].crossed)
            continue;
        if (waiting >= 0) {
            edges[waiting].neighbours[edges[waiting].degree++] = sides[i];
            edges[sides[i]].neighbours[edges[sides[i]].degree++] = waiting;
        }
        waiting = waiting < 0 ? sides[i] : -1;
    }
}

static hz_polyline follow(hz_arena *arena, edge *edges, int start)
{
    hz_polyline path = {0};
    for (int at = start, next = start; next >= 0; at = next) {
        HZ_APPEND(arena, path, edges[at].point);
        edges[at].used = true;
        next = -1;
        for (int i = 0; i < edges[at].degree; i++)
            next = edges[edges[at].neighbours[i]].used ? next : edges[at].neighbours[i];
    }
    if (edges[start].degree == 2)
        HZ_APPEND(arena, path, edges[start].point);
    return path;
}

hz_polylines hz_contour(hz_arena *arena, hz_surface surface, int cells)
{
    assert(cells > 0);
    const int side = cells + 1, nodes = side * side;
    double *values = HZ_NEW(arena, double, nodes);
    edge *edges = HZ_NEW(arena, edge, 2L * nodes);
    hz_polylines paths = {0};
    if (!edges)
        return paths;
    for (int k = 0; k < nodes; k++)
        values[k] = surface.value(surface.context, node_place(k, cells));
    for (int e = 0; e < 2 * nodes; e++) {
        const int from = e / 2, to = from + (e % 2 ? side : 1);
        if (to < nodes && (e % 2 || to % side))
            edges[e] = cross(surface, node_place(from, cells), node_place(to, cells), values[from],
                             values[to]);
    }
    for (int k = 0; k < nodes - side; k++)
        if (k % side < cells)
            join_cell(edges, k, cells);
    for (int degree = 1; degree <= 2; degree++) /* open lines from their ends, then loops */
        for (int e = 0; e < 2 * nodes; e++)
            if (edges[e].degree == degree && !edges[e].used)
                HZ_APPEND(arena, paths, follow(arena, edges, e));
    return paths;
}
