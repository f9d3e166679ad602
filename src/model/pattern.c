/* A pattern is read as a graph, with an edge from i to j for each entry (i, j). */
#include "model/pattern.h"

#include <math.h>

/* A hub has more neighbours than this multiple of the root of n, which is what the rows of a square
 * grid reach. It would bring all its neighbours to one level of a search; a judgement. */
static const double HUB_DEGREE = 2;

hz_pattern hz_transpose(hz_arena *arena, const hz_pattern *pattern, int *sources)
{
    const int n = pattern->n, count = hz_entry_count(pattern);
    const hz_pattern turned = {n, HZ_NEW(arena, int, n + 2), HZ_NEW(arena, int, count)};
    if (arena->failed)
        return (hz_pattern){0};
    for (int k = 0; k < count; k++)
        turned.starts[pattern->columns[k] + 2]++;
    for (int j = 0; j < n; j++)
        turned.starts[j + 2] += turned.starts[j + 1];
    for (int i = 0; i < n; i++)
        for (int k = pattern->starts[i]; k < pattern->starts[i + 1]; k++) {
            const int place = turned.starts[pattern->columns[k] + 1]++;
            turned.columns[place] = i;
            if (sources)
                sources[place] = k;
        }
    return turned;
}

typedef struct {
    hz_pattern edges;
    bool *marked;
    int *followed, *path; /* how many of each node's edges; and the way back to the root */
    int *finished, count;
} depth_search;

static depth_search new_search(hz_arena *arena, hz_pattern edges, int *finished)
{
    return (depth_search){.edges = edges,
                          .marked = HZ_NEW(arena, bool, edges.n),
                          .followed = HZ_NEW(arena, int, edges.n),
                          .path = HZ_NEW(arena, int, edges.n),
                          .finished = finished};
}

/* Lists the unmarked nodes reached from the root, each after all that it reaches. */
static void explore(depth_search *search, int root)
{
    int depth = 0;
    search->marked[search->path[depth++] = root] = true;
    while (depth > 0) {
        const int node = search->path[depth - 1],
                  edge = search->edges.starts[node] + search->followed[node]++;
        if (edge == search->edges.starts[node + 1])
            search->finished[search->count++] = search->path[--depth];
        else if (!search->marked[search->edges.columns[edge]])
            search->marked[search->path[depth++] = search->edges.columns[edge]] = true;
    }
}

/* The strongly connected components, by Kosaraju's two passes. */
hz_block_order hz_irreducible_blocks(hz_arena *arena, const hz_pattern *pattern)
{
    const int n = pattern->n;
    hz_block_order blocks = {0, HZ_NEW(arena, int, n + 1), HZ_NEW(arena, int, n)};
    HZ_SCRATCH(local, arena);
    depth_search forward = new_search(&local, *pattern, HZ_NEW(&local, int, n)),
                 backward = new_search(&local, hz_transpose(&local, pattern, NULL), blocks.members);
    if (local.failed || arena->failed)
        return blocks;
    for (int i = n - 1; i >= 0; i--)
        if (!forward.marked[i])
            explore(&forward, i);
    for (int k = n - 1; k >= 0; k--)
        if (!backward.marked[forward.finished[k]]) {
            explore(&backward, forward.finished[k]);
            blocks.starts[++blocks.count] = backward.count;
        }
    return blocks;
}

typedef struct {
    hz_pattern edges[2]; /* out and in */
    int *label, *queue, count;
} level_search;

/* Queues by levels the nodes that are joined to the root through its label, and relabels them. */
static void spread(level_search *search, int root, int relabel)
{
    const int label = search->label[root];
    int head = search->count;
    search->label[search->queue[search->count++] = root] = relabel;
    for (; head < search->count; head++)
        for (const hz_pattern *edges = search->edges; edges < search->edges + 2; edges++)
            for (int k = edges->starts[search->queue[head]];
                 k < edges->starts[search->queue[head] + 1]; k++)
                if (search->label[edges->columns[k]] == label)
                    search->label[search->queue[search->count++] = edges->columns[k]] = relabel;
}

static bool is_hub(const level_search *search, int node, int size)
{
    int degree = 0;
    for (const hz_pattern *edges = search->edges; edges < search->edges + 2; edges++)
        degree += edges->starts[node + 1] - edges->starts[node];
    return degree > 2 * HUB_DEGREE * sqrt(size);
}

/* Levels from a far end, in reverse: Cuthill and McKee's order, without their sorting by degree. */
static void narrow(level_search *search, int size, int *members)
{
    enum { PLACED, WAITING, PROBED };
    search->count = 0;
    for (int k = 0; k < size; k++)
        if (is_hub(search, members[k], size))
            search->queue[search->count++] = members[k];
        else
            search->label[members[k]] = WAITING;
    for (int k = 0; k < size; k++) {
        const int first = search->count;
        if (search->label[members[k]] != WAITING)
            continue;
        spread(search, members[k], PROBED);
        const int farthest = search->queue[search->count - 1];
        search->count = first;
        spread(search, farthest, PLACED);
    }
    for (int k = 0; k < size; k++)
        members[k] = search->queue[size - 1 - k];
}

hz_block_order hz_narrow_blocks(hz_arena *arena, const hz_pattern *pattern)
{
    const hz_block_order blocks = hz_irreducible_blocks(arena, pattern);
    HZ_SCRATCH(local, arena);
    level_search search = {.edges = {*pattern, hz_transpose(&local, pattern, NULL)},
                           .label = HZ_NEW(&local, int, pattern->n),
                           .queue = HZ_NEW(&local, int, pattern->n)};
    for (int b = 0; !local.failed && b < blocks.count; b++)
        narrow(&search, blocks.starts[b + 1] - blocks.starts[b], &blocks.members[blocks.starts[b]]);
    return blocks;
}
