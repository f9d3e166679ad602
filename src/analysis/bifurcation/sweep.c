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

static int searches_for(const hz_search *search)
{
    if (!search->methods->algebraic || search->system->n > HZ_CHEAP_SIZE)
        return COSTLY_SEARCHES;
    return search->quick && search->pieces.list.count <= HZ_MANY_PIECES ? QUICK_SEARCHES : SEARCHES;
}

hz_status hz_sweep_compute(hz_sweep *sweep)
{
    hz_draw_diagram(&sweep->explorer, &sweep->diagram, searches_for(&sweep->explorer.search));
    return hz_system_status(&sweep->explorer.system);
}

hz_status hz_sweep_add_cycles(hz_sweep *sweep, hz_family_request request)
{
    const hz_cycle_source source = sweep->explorer.search.kind->cycles;
    sweep->has_cycles = source != HZ_NO_CYCLES;
    if (source == HZ_HOPF_CYCLES)
        sweep->families = hz_follow_cycles(&sweep->explorer, &sweep->diagram, request);
    else if (source == HZ_SUBHARMONICS)
        sweep->families = hz_follow_subharmonics(&sweep->explorer, &sweep->diagram, request);
    else if (source == HZ_SIMULATED_CYCLES)
        sweep->families = hz_sample_cycles(&sweep->explorer, &sweep->diagram);
    return hz_system_status(&sweep->explorer.system);
}

void hz_sweep_close(hz_sweep *sweep)
{
    hz_explorer_close(&sweep->explorer);
}
