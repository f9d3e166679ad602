/* The steady problem of a lumped flow: the equations and the Jacobian's blocks of one piece. */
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

static bool evaluate(hz_steady_problem *self, const double *point, double *residual,
                     const hz_band *jacobian, int parameter, double *by_parameter)
{
    const flow_problem *flow = (flow_problem *)self;
    const hz_equations *equations = &self->plan->pruning.equations;
    const int m = equations->size;
    hz_run(&equations->values, point, residual);
    hz_run(&equations->slopes, point, flow->slopes);
    for (int i = 0; i < m; i++)
        hz_copy(hz_band_end(jacobian, i) - hz_band_first(jacobian, i),
                &flow->slopes[(long)i * m + hz_band_first(jacobian, i)],
                hz_band_at(jacobian, i, hz_band_first(jacobian, i)));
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
        hz_spectrum(&flow->scratch, block->size, matrix, values);
        hz_sort_spectrum(block->size, values);
        values += block->size;
        matrix += (long)block->size * block->size;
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
    flow_problem flow = {.steady = {.plan = plan,
                                    .system = search->system,
                                    .transverse = HZ_NEW(arena, bool, search->system->n),
                                    .accuracy = ROOT_ACCURACY,
                                    .evaluate = evaluate,
                                    .exponents = exponents,
                                    .close = close_flow},
                         .scratch = {.owner = &search->system->arena},
                         .slopes = HZ_NEW(arena, double, (long)m *m),
                         .entries = HZ_NEW(arena, hz_interval, plan->blocks.outputs)};
    if (arena->failed)
        return NULL;
    for (int i = 0; i < m * m; i++)
        if (plan->piece->slopes[i] != HZ_ZERO)
            flow.steady.half = hz_max(flow.steady.half, abs(i / m - i % m));
    HZ_EACH (const hz_jacobian_block, block, plan->piece->blocks)
        for (int k = 0; k < block->size; k++)
            flow.steady.transverse[flow.steady.order++] = block->transverse;
    return HZ_COPY(arena, &flow, 1);
}
