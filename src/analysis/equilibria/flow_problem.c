/* The steady problem of a lumped flow: the equations and the Jacobian's blocks of one piece. */
#include "analysis/equilibria/stability.h"
#include "analysis/equilibria/steady_problem.h"
#include "base/vector.h"

#include <assert.h>
#include <stdlib.h>

/* The relative error granted to a root: some dozens of roundings, for a formula in doubles. */
static const double ROOT_ACCURACY = 1e-14;

typedef struct {
    hz_steady_problem steady;
    hz_arena scratch;
    double *slopes;
    hz_interval *entries;
} flow_problem;

static void fill_jacobian(const hz_equations *equations, const double *point, double *slopes,
                          const hz_band *jacobian)
{
    const int m = equations->size;
    if (!equations->sparse) {
        hz_run(&equations->slopes, point, slopes);
        for (int i = 0; i < m; i++)
            hz_copy(hz_band_end(jacobian, i) - hz_band_first(jacobian, i),
                    &slopes[(long)i * m + hz_band_first(jacobian, i)],
                    hz_band_at(jacobian, i, hz_band_first(jacobian, i)));
        return;
    }
    const hz_pattern *pattern = &equations->sparse->plan.pattern;
    hz_run(&equations->sparse->entries, point, slopes);
    hz_band_clear(jacobian);
    for (int i = 0; i < m; i++)
        for (int k = pattern->starts[i]; k < pattern->starts[i + 1]; k++)
            *hz_band_at(jacobian, i, pattern->columns[k]) = slopes[k];
}

static int half_width(const hz_piece *piece)
{
    const hz_pattern *pattern = &piece->sparse_slopes.pattern;
    const int m = piece->size;
    int half = 0;
    for (int i = 0; i < pattern->n; i++)
        for (int k = pattern->starts[i]; k < pattern->starts[i + 1]; k++)
            half = hz_max(half, abs(i - pattern->columns[k]));
    for (int i = 0; pattern->n == 0 && i < m * m; i++)
        if (piece->slopes[i] != HZ_ZERO)
            half = hz_max(half, abs(i / m - i % m));
    return half;
}

static bool evaluate(hz_steady_problem *self, const double *point, double *residual,
                     const hz_band *jacobian, int parameter, double *by_parameter)
{
    const flow_problem *flow = (flow_problem *)self;
    const hz_equations *equations = &self->plan->pruning.equations;
    const int m = equations->size;
    hz_run(&equations->values, point, residual);
    fill_jacobian(equations, point, flow->slopes, jacobian);
    if (by_parameter)
        hz_run(&self->plan->by_parameter[parameter], point, by_parameter);
    return isfinite(hz_largest(m, residual));
}

static void exponents(hz_steady_problem *self, const double *point, hz_eigenvalue *values)
{
    flow_problem *flow = (flow_problem *)self;
    HZ_SCRATCH(local, &self->system->arena);
    hz_interval *box = HZ_NEW(&local, hz_interval, self->system->inputs);
    if (local.failed)
        return;
    const hz_interval *matrix = flow->entries;
    hz_steady_box(self, point, box);
    hz_run_intervals(&self->plan->blocks, box, flow->entries);
    hz_arena_reset(&flow->scratch);
    HZ_EACH (const hz_jacobian_block, block, self->plan->piece->blocks) {
        hz_block_spectrum(&flow->scratch, block, matrix, values);
        hz_sort_spectrum(block->size, values);
        values += block->size;
        matrix += hz_block_length(block);
    }
}

static void close_flow(hz_steady_problem *self)
{
    hz_arena_free(&((flow_problem *)self)->scratch);
}

hz_steady_problem *hz_flow_problem(const hz_search *search, int piece, hz_effort effort,
                                   hz_arena *arena)
{
    assert(piece >= 0 && piece < search->pieces.list.count);
    (void)effort;
    const hz_piece_plan *plan = &search->plans[piece];
    const int m = plan->piece->size;
    const hz_sparse_slopes *sparse = plan->pruning.equations.sparse;
    const int slopes = sparse ? sparse->entries.outputs : m * m;
    flow_problem flow = {.steady = {.plan = plan,
                                    .system = search->system,
                                    .transverse = HZ_NEW(arena, bool, search->system->n),
                                    .accuracy = ROOT_ACCURACY,
                                    .evaluate = evaluate,
                                    .exponents = exponents,
                                    .close = close_flow},
                         .scratch = {.owner = &search->system->arena},
                         .slopes = HZ_NEW(arena, double, slopes),
                         .entries = HZ_NEW(arena, hz_interval, plan->blocks.outputs)};
    if (arena->failed)
        return NULL;
    flow.steady.half = half_width(plan->piece);
    HZ_EACH (const hz_jacobian_block, block, plan->piece->blocks)
        for (int k = 0; k < block->size; k++)
            flow.steady.transverse[flow.steady.order++] = block->transverse;
    return HZ_COPY(arena, &flow, 1);
}
