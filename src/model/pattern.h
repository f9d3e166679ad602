/* Where a square matrix has entries, and the orders of its rows that this suggests. What these
 * functions return is not to be used if the arena has failed. */
#ifndef HZ_MODEL_PATTERN_H
#define HZ_MODEL_PATTERN_H

#include "base/arena.h"

/* Below this order a dense method is as quick as one that follows the pattern; by measurement. */
enum { HZ_LEAST_SPARSE_ORDER = 64 };

/* Row i has the entries starts[i] .. starts[i + 1] - 1. */
typedef struct {
    int n;
    int *starts, *columns;
} hz_pattern;

static inline int hz_entry_count(const hz_pattern *pattern)
{
    return pattern->starts ? pattern->starts[pattern->n] : 0;
}

/* Columns ascend in each row. Its entry k is entry sources[k] of the pattern, unless that is NULL.
 */
hz_pattern hz_transpose(hz_arena *arena, const hz_pattern *pattern, int *sources);

/* Part b has members[starts[b]] .. members[starts[b + 1] - 1]. */
typedef struct {
    int count;
    int *starts, *members;
} hz_block_order;

/* The irreducible diagonal blocks. No row has an entry in an earlier block. The members of a simple
 * cycle come in its order. */
hz_block_order hz_irreducible_blocks(hz_arena *arena, const hz_pattern *pattern);

/* The same, with each block's members in an order that keeps its entries near the diagonal, but for
 * those of a few long rows and columns, which come last. */
hz_block_order hz_narrow_blocks(hz_arena *arena, const hz_pattern *pattern);

#endif
