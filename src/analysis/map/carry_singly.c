#include "analysis/map/carry_singly.h"

#include "analysis/map/watches.h"
#include "base/vector.h"
#include "numeric/homotopy.h"

#include <stdlib.h>

/* Beyond this, Jacobians need not be kept dense. */
enum { MAX_STATES = 300 };

typedef struct {
    const hz_carry_plan *plan;
    const hz_piece_plan *piece;
    hz_arena *arena;
    int count; /* of watched values */
    double *entries;
    hz_complex *eigenvalues;
} watcher;

bool hz_plan_carrying_singly(hz_carry_plan *plan, hz_system *system, const hz_piece *piece)
{
    if (system->n > MAX_STATES)
        return false;
    const hz_exprs watches = hz_watched_functions(system, piece, false);
    *plan = (hz_carry_plan){piece, watches.count, system->inputs,
                            hz_compile(&system->graph, watches.count, watches.items), true};
    return true;
}

/* Negative where the eigenvalue is stable. A map's block is M - I, so 1 + it is a multiplier. */
static double growth_of(const hz_jacobian_block *block, hz_complex eigenvalue)
{
    return block->discrete ? cabs(1 + eigenvalue) - 1 : creal(eigenvalue);
}

static void measure(const watcher *self, const double *point, double *values)
{
    const double *matrix = self->entries;
    hz_run(&self->plan->tape, point, values);
    hz_run(&self->piece->blocks, point, self->entries);
    values += self->plan->watches;
    HZ_EACH (const hz_jacobian_block, block, self->plan->piece->blocks) {
        const bool found =
            hz_eigen(self->arena, block->size, matrix, self->eigenvalues, NULL, NULL, NULL);
        for (int k = 0; k < block->size; k++)
            values[k] = growth_of(block, self->eigenvalues[k]);
        if (found)
            qsort(values, (size_t)block->size, sizeof *values, hz_ascending);
        values += block->size;
        matrix += (long)block->size * block->size;
    }
}

/* Zero if some ratio is not a positive number. */
static double least_ratio(int count, const double *now, const double *last)
{
    double least = 1;
    for (int k = 0; k < count; k++)
        least = now[k] / last[k] > 0 ? fmin(least, now[k] / last[k]) : 0;
    return least;
}

void hz_carry_singly(const hz_carry_plan *plan, const hz_piece_plan *piece, hz_lane *lane,
                     int longest_stride, const hz_system *system)
{
    const int inputs = system->inputs, wanted = lane->steps;
    HZ_SCRATCH(local, &system->arena);
    watcher self = {plan,
                    piece,
                    &local,
                    plan->watches,
                    HZ_NEW(&local, double, piece->blocks.outputs + 1),
                    HZ_NEW(&local, hz_complex, system->n)};
    HZ_EACH (const hz_jacobian_block, block, plan->piece->blocks)
        self.count += block->size;
    double *typical = HZ_NEW(&local, double, inputs), *trial = HZ_NEW(&local, double, inputs),
           *target = HZ_COPY(&local, lane->point, inputs),
           *last = HZ_NEW(&local, double, self.count + 1),
           *now = HZ_NEW(&local, double, self.count + 1);
    const hz_homotopy homotopy = hz_homotopy_new(&local, &piece->pruning.equations, typical);
    lane->steps = 0;
    if (local.failed)
        return;
    for (int i = 0; i < inputs; i++)
        typical[i] = lane->point[i] != 0 ? fabs(lane->point[i]) : 1;
    measure(&self, lane->point, last);
    for (int stride = longest_stride; lane->steps < wanted && stride > 0;) {
        stride = hz_min(stride, wanted - lane->steps);
        target[inputs - 1] = lane->y[(long)lane->direction * (lane->steps + stride)];
        hz_copy(inputs, lane->point, trial);
        const bool followed = hz_follow_root(&homotopy, target, trial);
        if (followed)
            measure(&self, trial, now);
        const double ratio = followed ? least_ratio(self.count, now, last) : 0;
        if (ratio <= (stride > 1 ? HZ_STRIDE_RATIO : HZ_CELL_RATIO)) {
            stride /= 2;
            continue;
        }
        hz_copy(inputs, trial, lane->point);
        hz_copy(self.count, now, last);
        lane->steps += stride;
        stride = ratio > HZ_EASY_RATIO   ? hz_min(2 * stride, longest_stride)
                 : ratio > HZ_FAIR_RATIO ? stride
                                         : hz_max(1, stride / 2);
    }
}
