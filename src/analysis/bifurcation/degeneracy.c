#include "analysis/bifurcation/degeneracy.h"

#include "base/vector.h"

#include <assert.h>

/* Relative to the Jacobian's rates, how near the axis a critical eigenvalue must be. A double zero
 * moves by the square root of a change. */
static const double ON_AXIS = 1e-6, DOUBLE_ZERO = 1e-3;

/* A singular value is not zero if it is so far above the least, and this share of the largest. */
static const double RANK_GAP = 1e5, RANK_FLOOR = 1e-9;

static double *blocks_at(const hz_steady_problem *steady, const double *point, hz_arena *arena)
{
    double *entries = HZ_NEW(arena, double, steady->plan->blocks.outputs);
    if (entries)
        hz_run(&steady->plan->blocks, point, entries);
    return entries;
}

/* The largest sqrt|a_ij a_ji|, which does not depend on the states' units. hz_fastest_rate sums
 * these along a row, which would loosen the checks as the order grows. */
static double strongest_loop(const hz_steady_problem *steady, const double *matrix)
{
    double rate = 0;
    HZ_EACH (const hz_jacobian_block, block, steady->plan->piece->blocks) {
        const long size = block->size;
        for (long at = 0; at < size * size; at++)
            rate = fmax(rate, sqrt(fabs(matrix[at] * matrix[at % size * size + at / size])));
        matrix += size * size;
    }
    return rate;
}

/* A cusp, or a double zero in the plane, may have no rate left to compare with. */
bool hz_has_spectrum_of(hz_steady_problem *steady, const double *point, hz_bifurcation type)
{
    assert(type >= HZ_BOGDANOV_TAKENS);
    HZ_SCRATCH(local, &steady->system->arena);
    hz_eigenvalue *values = HZ_NEW(&local, hz_eigenvalue, steady->order);
    const double *entries = blocks_at(steady, point, &local);
    if (!entries || type == HZ_CUSP)
        return true;
    const double rate = strongest_loop(steady, entries);
    int zeros = 0, critical = 0;
    steady->exponents(steady, point, values);
    for (int k = 0; k < steady->order; k++) {
        zeros += hypot(values[k].re, values[k].im) <= DOUBLE_ZERO * rate + values[k].error;
        critical += fabs(values[k].re) <= ON_AXIS * rate + values[k].error;
    }
    switch (type) {
    case HZ_BOGDANOV_TAKENS:
        return zeros >= 2 || steady->order == 2;
    case HZ_BAUTIN:
        return critical >= 2;
    case HZ_ZERO_HOPF:
        return critical >= 3;
    default: /* two pairs */
        return critical >= 4;
    }
}

bool hz_is_nilpotent(const hz_steady_problem *steady, const double *point, int index)
{
    assert(index >= 0 && index < steady->order);
    HZ_SCRATCH(local, &steady->system->arena);
    const hz_jacobian_block *block = steady->plan->piece->blocks.items;
    long offset = 0;
    for (; index >= block->size; index -= block++->size)
        offset += (long)block->size * block->size;
    const long size = block->size;
    const double *entries = blocks_at(steady, point, &local);
    double *values = HZ_NEW(&local, double, size),
           *vectors = HZ_NEW(&local, double, 2 * size * size);
    return vectors && size > 1 &&
           hz_svd(&local, block->size, entries + offset, values, vectors, &vectors[size * size]) &&
           values[size - 2] > RANK_GAP * values[size - 1] &&
           values[size - 2] > RANK_FLOOR * values[0];
}
