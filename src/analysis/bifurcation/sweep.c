#include "analysis/bifurcation/sweep.h"

#include "analysis/tolerances.h"

/* The searches across the range, by what one costs: integration or a large matrix; branch and
 * prune, or many pieces; and microseconds. An isola that fits between two can be missed. */
enum { COSTLY_SEARCHES = 4, SEARCHES = 32, QUICK_SEARCHES = 256 };

hz_status hz_sweep_open(hz_sweep *sweep, const hz_model *model, const hz_axis *axis, hz_doubles at,
                        hz_error *error)
{
    *sweep = (hz_sweep){.diagram = {.line = {.axis = *axis, .at = at}}};
    HZ_EACH (const double, value, at)
        if (*value < axis->low || *value > axis->high)
            return hz_fail(error, HZ_BAD_INPUT, "--at %s is outside the range of '%s'",
                           hz_shortest(*value).text, axis->parameter->name);
    return hz_explorer_open(&sweep->explorer, model, 1, axis, error);
}

hz_status hz_sweep_compute(hz_sweep *sweep)
{
    const hz_search *search = &sweep->explorer.search;
    const bool costly = !search->methods->algebraic || sweep->explorer.system.n > HZ_CHEAP_SIZE;
    hz_draw_diagram(&sweep->explorer, &sweep->diagram,
                    costly                                                         ? COSTLY_SEARCHES
                    : search->quick && search->pieces.list.count <= HZ_MANY_PIECES ? QUICK_SEARCHES
                                                                                   : SEARCHES);
    return hz_system_status(&sweep->explorer.system);
}

hz_status hz_sweep_add_cycles(hz_sweep *sweep, hz_family_request request)
{
    const hz_cycle_source source = sweep->explorer.search.kind->cycles;
    sweep->has_cycles = source != HZ_NO_CYCLES;
    if (sweep->has_cycles)
        sweep->families = (source == HZ_SUBHARMONICS ? hz_follow_subharmonics
                           : source == HZ_SIMULATED_CYCLES
                               ? hz_sample_cycles
                               : hz_follow_cycles)(&sweep->explorer, &sweep->diagram, request);
    return hz_system_status(&sweep->explorer.system);
}

void hz_sweep_close(hz_sweep *sweep)
{
    hz_explorer_close(&sweep->explorer);
}
