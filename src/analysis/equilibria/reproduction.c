#include "analysis/equilibria/reproduction.h"

#include "numeric/perron.h"

hz_reproduction hz_plan_reproduction(hz_system *system, hz_rate_split split, const hz_piece *piece)
{
    const hz_generations blocks = hz_next_generations(system, split, piece);
    hz_exprs entries = {0};
    HZ_EACH (const hz_generation, block, blocks)
        for (int at = 0, size = block->size * block->size; at < 2 * size; at++)
            HZ_APPEND(&system->arena, entries, at < size ? block->f[at] : block->v[at - size]);
    return (hz_reproduction){blocks, hz_compile(&system->graph, entries.count, entries.items)};
}

hz_interval hz_reproduction_at(const hz_reproduction *plan, const hz_interval *box)
{
    if (plan->blocks.count == 0)
        return HZ_ENTIRE;
    HZ_SCRATCH(local, plan->entries.arena);
    hz_interval *entries = HZ_NEW(&local, hz_interval, plan->entries.outputs),
                largest = {-INFINITY, -INFINITY};
    if (!entries)
        return HZ_ENTIRE;
    hz_run_intervals(&plan->entries, box, entries);
    HZ_EACH (const hz_generation, block, plan->blocks) {
        const long size = (long)block->size * block->size;
        const hz_interval own =
            hz_reproduction_number(&local, block->size, entries, entries + size);
        largest = (hz_interval){fmax(largest.lo, own.lo), fmax(largest.hi, own.hi)};
        entries += 2 * size;
    }
    return largest;
}
