#include "analysis/equilibria/stability.h"

#include "base/vector.h"
#include "model/matrix.h"
#include "numeric/routh.h"
#include "numeric/sparse_spectrum.h"

#include <assert.h>

/* Once Routh-Hurwitz has confirmed an eigenvalue's side, its error is cut to this share of its real
 * part. Any share below 1 gives it that side. */
static const double CONFIRMED_SHARE = 0.99;

/* With a larger share of entries, a block gains nothing from inverse iteration on its pattern. */
static const double SPARSE_SHARE = 0.1;

int hz_block_length(const hz_jacobian_block *block)
{
    return block->entries ? block->size * block->size : hz_entry_count(&block->sparse.pattern);
}

hz_tape hz_compile_blocks(hz_graph *graph, const hz_piece *piece)
{
    HZ_SCRATCH(local, graph->arena);
    int count = 0;
    HZ_EACH (const hz_jacobian_block, block, piece->blocks)
        count += hz_block_length(block);
    hz_expr *entries = HZ_NEW(&local, hz_expr, count), *next = entries;
    if (local.failed)
        return (hz_tape){0};
    HZ_EACH (const hz_jacobian_block, block, piece->blocks) {
        memcpy(next, block->entries ? block->entries : block->sparse.entries,
               (size_t)hz_block_length(block) * sizeof *next);
        next += hz_block_length(block);
    }
    return hz_compile(graph, count, entries);
}

void hz_block_spectrum(hz_arena *scratch, const hz_jacobian_block *block, const hz_interval *matrix,
                       hz_eigenvalue *values)
{
    const hz_pattern *pattern = &block->sparse.pattern;
    const long n = block->size;
    HZ_SCRATCH(local, scratch);
    if (!block->entries) {
        hz_sparse_spectrum(scratch, pattern, matrix, values);
    } else if (!block->sparse.entries || hz_entry_count(pattern) > SPARSE_SHARE * (double)(n * n)) {
        hz_spectrum(scratch, block->size, matrix, values);
    } else {
        hz_interval *entries = HZ_NEW(&local, hz_interval, hz_entry_count(pattern));
        if (!entries)
            return;
        for (long i = 0; i < n; i++)
            for (int k = pattern->starts[i]; k < pattern->starts[i + 1]; k++)
                entries[k] = matrix[i * n + pattern->columns[k]];
        hz_sparse_spectrum(scratch, pattern, entries, values);
    }
    for (int k = 0; block->discrete && k < n; k++)
        values[k] = hz_exponent_of_step(values[k]);
}

/* Where an entry has no enclosure, its limit may still be infinite with a definite sign. */
static const hz_interval *enclose_blocks(const hz_tape *blocks, hz_arena *arena,
                                         hz_equilibrium *equilibrium)
{
    hz_interval *entries = HZ_NEW(arena, hz_interval, blocks->outputs);
    if (entries)
        hz_run_intervals(blocks, equilibrium->box, entries);
    for (int i = 0; entries && i < blocks->outputs; i++) {
        if (isfinite(hz_width(entries[i])))
            continue;
        equilibrium->singular = true;
        entries[i] = hz_sign(entries[i]) ? hz_point(copysign(INFINITY, entries[i].lo)) : HZ_EMPTY;
    }
    return entries;
}

/* The characteristic polynomial of a dense block costs n^4, and its enclosure soon grows wide. */
static bool is_worth_routh(int size, const hz_interval *matrix)
{
    enum { SPARSE_ROW = 4 };
    int entries = 0;
    for (int i = 0; size <= HZ_MAX_ROUTH_ORDER && i < size * size; i++)
        entries += !hz_is_zero(matrix[i]);
    return size <= HZ_MAX_SYMBOLIC_SIZE ||
           (size <= HZ_MAX_ROUTH_ORDER && entries <= SPARSE_ROW * size);
}

/* The number of unstable directions of a block, or -1 if Routh-Hurwitz or Jury cannot tell. */
static int routh_count(const hz_jacobian_block *block, const hz_interval *matrix)
{
    const int size = block->size;
    hz_interval a[HZ_MAX_ROUTH_ORDER + 1], minors[HZ_MAX_ROUTH_ORDER];
    if (size == 1 && !block->discrete)
        return hz_sign(*matrix) ? hz_sign(*matrix) > 0 : -1;
    if (!is_worth_routh(size, matrix))
        return -1;
    hz_charpoly(size, matrix, a);
    if (block->discrete)
        hz_disc_to_half_plane(size, a);
    hz_hurwitz_enclosures(size, a, minors);
    return hz_count_unstable(size, minors);
}

/* Across a kink, one Jacobian does not speak for the whole. A continuum never attracts. */
void hz_withhold_if_doubtful(hz_equilibrium *equilibrium)
{
    if (equilibrium->disagreement || equilibrium->one_sided ||
        (equilibrium->dimension > 0 && equilibrium->unstable == 0))
        equilibrium->stability = HZ_MARGINAL;
    if (equilibrium->one_sided || equilibrium->sliding)
        equilibrium->kind = HZ_DEGENERATE;
}

static bool has_large_block(const hz_piece *piece)
{
    HZ_EACH (const hz_jacobian_block, block, piece->blocks)
        if (block->size >= HZ_LEAST_SPARSE_ORDER)
            return true;
    return false;
}

void hz_classify(const hz_piece *piece, const hz_tape *blocks, hz_arena *arena,
                 hz_equilibrium *equilibrium)
{
    if (has_large_block(piece)) { /* its spectrum is too dear to find twice */
        hz_describe(piece, blocks, arena, equilibrium);
        return;
    }
    const hz_interval *matrix = enclose_blocks(blocks, arena, equilibrium);
    bool neutral = equilibrium->singular || !matrix;
    equilibrium->unstable = 0;
    for (int b = 0; matrix && b < piece->blocks.count; b++) {
        const int size = piece->blocks.items[b].size,
                  count = routh_count(&piece->blocks.items[b], matrix);
        HZ_SCRATCH(local, arena);
        hz_eigenvalue *values = HZ_NEW(&local, hz_eigenvalue, size);
        if (local.failed)
            return;
        if (count < 0)
            hz_block_spectrum(arena, &piece->blocks.items[b], matrix, values);
        for (int k = 0; count < 0 && k < size; k++) {
            equilibrium->unstable += hz_side(values[k]) > 0;
            neutral |= hz_side(values[k]) == 0;
        }
        equilibrium->unstable += count > 0 ? count : 0;
        matrix += hz_block_length(&piece->blocks.items[b]);
    }
    equilibrium->stability = hz_stability_of(equilibrium->unstable, neutral);
    hz_withhold_if_doubtful(equilibrium);
}

hz_stability hz_enclosed_stability(const hz_piece *piece, const hz_tape *blocks,
                                   const hz_interval *box)
{
    HZ_SCRATCH(local, blocks->arena);
    hz_interval *entries = HZ_NEW(&local, hz_interval, blocks->outputs + 1);
    if (local.failed)
        return HZ_MARGINAL;
    const hz_interval *matrix = entries;
    int unstable = 0;
    bool neutral = false;
    hz_run_intervals(blocks, box, entries);
    HZ_EACH (const hz_jacobian_block, block, piece->blocks) {
        const int count = routh_count(block, matrix);
        unstable += count > 0 ? count : 0;
        neutral |= count < 0;
        matrix += hz_block_length(block);
    }
    return hz_stability_of(unstable, neutral);
}

static void describe_polynomial(const hz_piece *piece, const hz_interval *matrix, hz_arena *arena,
                                hz_equilibrium *equilibrium)
{
    assert(equilibrium->order <= HZ_MAX_ROUTH_ORDER);
    const int n = equilibrium->order;
    hz_interval whole[HZ_MAX_ROUTH_ORDER + 1] = {{1, 1}}, part[HZ_MAX_ROUTH_ORDER + 1],
                                           minors[HZ_MAX_ROUTH_ORDER];
    double *a = HZ_NEW(arena, double, n + 1), *hurwitz = HZ_NEW(arena, double, n);
    int degree = 0;
    if (!hurwitz)
        return;
    HZ_EACH (const hz_jacobian_block, block, piece->blocks) {
        hz_charpoly(block->size, matrix, part);
        hz_polynomial_product(degree, whole, block->size, part);
        degree += block->size;
        matrix += hz_block_length(block);
    }
    for (int k = 0; k <= n; k++)
        a[k] = k == 0 ? 1 : hz_middle(whole[k]);
    hz_hurwitz_values(n, a, hurwitz);
    hz_hurwitz_enclosures(n, whole, minors);
    for (int k = n; k > 0 && equilibrium->stability != HZ_STABLE && !equilibrium->singular; k--)
        if (hz_sign(minors[k - 1]) <= 0)
            equilibrium->failing = k;
    equilibrium->charpoly = a + 1;
    equilibrium->hurwitz = hurwitz;
}

/* Where Routh-Hurwitz is certain, it must count what the eigenvalues do. It is the sharper test,
 * so an eigenvalue within its estimated error of the axis may then be trusted. */
static void compare_tests(const hz_jacobian_block *block, const hz_interval *matrix,
                          hz_eigenvalue *values, hz_equilibrium *equilibrium)
{
    const int size = block->size, count = routh_count(block, matrix);
    int right = 0, on_axis = 0;
    equilibrium->compared &= count >= 0;
    for (int k = 0; k < size; k++) {
        right += values[k].re > 0;
        on_axis += values[k].re == 0;
    }
    equilibrium->disagreement |= count >= 0 && (count != right || on_axis > 0);
    for (int k = 0; count == right && k < size; k++)
        values[k].error = fmin(values[k].error, CONFIRMED_SHARE * fabs(values[k].re));
}

void hz_describe(const hz_piece *piece, const hz_tape *blocks, hz_arena *arena,
                 hz_equilibrium *equilibrium)
{
    const hz_interval *entries = enclose_blocks(blocks, arena, equilibrium), *matrix = entries;
    int order = 0;
    HZ_EACH (const hz_jacobian_block, block, piece->blocks)
        order += block->size;
    hz_eigenvalue *values = equilibrium->eigenvalues = HZ_NEW(arena, hz_eigenvalue, order);
    if (!values)
        return;
    equilibrium->order = order;
    equilibrium->compared = true;
    HZ_EACH (const hz_jacobian_block, block, piece->blocks) {
        hz_block_spectrum(arena, block, matrix, values);
        compare_tests(block, matrix, values, equilibrium);
        values += block->size;
        matrix += hz_block_length(block);
    }
    const bool discrete = order > 0 && piece->blocks.items->discrete;
    equilibrium->flip = discrete ? HZ_PI : 0;
    hz_judge_spectrum(equilibrium);
    hz_withhold_if_doubtful(equilibrium);
    /* A sliding surface is reached in finite time, so the size of its eigenvalue means nothing. */
    if (equilibrium->sliding)
        hz_drop_nearest(equilibrium->order--, equilibrium->eigenvalues, equilibrium->attraction);
    else if (order <= HZ_MAX_ROUTH_ORDER && !discrete)
        describe_polynomial(piece, entries, arena, equilibrium);
}
