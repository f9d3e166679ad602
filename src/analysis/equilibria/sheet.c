#include "analysis/equilibria/sheet.h"

#include "base/vector.h"

typedef struct {
    hz_sheet sheet;
    hz_arena scratch;
    double *slopes;
    hz_interval *entries;
} steady_sheet;

void hz_sheet_box(const hz_sheet *sheet, const double *point, hz_interval *box)
{
    for (int i = 0; i < sheet->system->inputs; i++)
        box[i] = hz_around(point[i],
                           fabs(point[i]) * (i < sheet->system->n ? sheet->accuracy : DBL_EPSILON));
}

static bool evaluate(hz_sheet *self, const double *point, double *residual, const hz_band *jacobian,
                     int parameter, double *by_parameter)
{
    const steady_sheet *steady = (steady_sheet *)self;
    const hz_equations *equations = &self->plan->pruning.equations;
    const int m = equations->size;
    hz_run(&equations->values, point, residual);
    hz_run(&equations->slopes, point, steady->slopes);
    for (int i = 0; i < m; i++)
        hz_copy(hz_band_end(jacobian, i) - hz_band_first(jacobian, i),
                &steady->slopes[(long)i * m + hz_band_first(jacobian, i)],
                hz_band_at(jacobian, i, hz_band_first(jacobian, i)));
    if (by_parameter)
        hz_run(&self->plan->by_parameter[parameter], point, by_parameter);
    return isfinite(hz_largest(m, residual));
}

static void exponents(hz_sheet *self, const double *point, hz_eigenvalue *values)
{
    steady_sheet *steady = (steady_sheet *)self;
    hz_interval box[self->system->inputs];
    const hz_interval *matrix = steady->entries;
    hz_sheet_box(self, point, box);
    hz_run_intervals(&self->plan->blocks, box, steady->entries);
    hz_arena_reset(&steady->scratch);
    HZ_EACH (const hz_jacobian_block, block, self->plan->piece->blocks) {
        hz_spectrum(&steady->scratch, block->size, matrix, values);
        hz_sort_spectrum(block->size, values);
        values += block->size;
        matrix += (long)block->size * block->size;
    }
}

static void close_steady(hz_sheet *self)
{
    hz_arena_free(&((steady_sheet *)self)->scratch);
}

hz_sheet *hz_sheet_open(const hz_search *search, int piece, hz_arena *arena)
{
    const hz_piece_plan *plan = &search->plans[piece];
    const int m = plan->piece->size;
    steady_sheet steady = {.sheet = {.plan = plan,
                                     .system = search->system,
                                     .transverse = HZ_NEW(arena, bool, search->system->n),
                                     .accuracy = 1e-14,
                                     .evaluate = evaluate,
                                     .exponents = exponents,
                                     .close = close_steady},
                           .slopes = HZ_NEW(arena, double, (long)m *m),
                           .entries = HZ_NEW(arena, hz_interval, plan->blocks.outputs)};
    if (arena->failed)
        return NULL;
    for (int i = 0; i < m * m; i++)
        if (plan->piece->slopes[i] != HZ_ZERO)
            steady.sheet.half = hz_max(steady.sheet.half, abs(i / m - i % m));
    HZ_EACH (const hz_jacobian_block, block, plan->piece->blocks)
        for (int k = 0; k < block->size; k++)
            steady.sheet.transverse[steady.sheet.order++] = block->transverse;
    return HZ_COPY(arena, &steady, 1);
}
