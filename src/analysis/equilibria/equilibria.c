#include "analysis/equilibria/equilibria.h"

#include "analysis/equilibria/reproduction.h"

#include <stdlib.h>

/* The next-generation matrix is dense in the absent states, and its radius costs their cube. */
enum { MOST_ABSENT_STATES = 64 };

static void compile_definitions(hz_equilibria *found)
{
    hz_system *system = &found->system;
    hz_definitions *const lists[] = {&found->local, &found->fixed};
    hz_exprs values[2] = {{0}};
    HZ_EACH (const hz_symbol, symbol, system->model->symbols) {
        if (symbol->kind != HZ_SYMBOL_DEFINITION || symbol->for_claims ||
            symbol->statement->unlisted)
            continue;
        const hz_expr value = hz_system_definition(system, symbol);
        const bool fixed = system->graph.nodes[value].constant;
        if (fixed || !system->model->space) {
            HZ_APPEND(&system->arena, lists[fixed]->names, symbol->name);
            HZ_APPEND(&system->arena, values[fixed], value);
        }
    }
    for (int k = 0; k < HZ_COUNT(lists); k++)
        lists[k]->values = hz_compile(&system->graph, values[k].count, values[k].items);
}

/* On a kink or a singular face the rates have no one linearisation. */
static bool may_be_invaded(const hz_equilibria *found, const hz_equilibrium *equilibrium)
{
    const int absent = found->system.n - found->search.pieces.list.items[equilibrium->piece].size;
    return absent > 0 && absent <= MOST_ABSENT_STATES && !equilibrium->on_kink &&
           !equilibrium->singular;
}

hz_status hz_add_reproduction_numbers(hz_equilibria *found)
{
    hz_system *system = &found->system;
    hz_rate_split split = {0};
    if (found->search.methods->theorems)
        found->reproduction = HZ_NEW(&system->arena, double, found->set.list.count);
    for (int i = 0; found->reproduction && i < found->set.list.count; i++) {
        const hz_equilibrium *equilibrium = &found->set.list.items[i];
        found->reproduction[i] = NAN;
        if (!may_be_invaded(found, equilibrium))
            continue;
        split = split.gains ? split : hz_split_rates(system);
        if (system->arena.failed)
            break;
        const hz_reproduction plan = hz_plan_reproduction(
            system, split, &found->search.pieces.list.items[equilibrium->piece]);
        const hz_interval number = hz_reproduction_at(&plan, equilibrium->box);
        if (isfinite(hz_width(number)))
            found->reproduction[i] = hz_middle_or_zero(number);
    }
    return hz_system_status(system);
}

hz_status hz_equilibria_find(const hz_model *model, hz_equilibria **result, hz_error *error)
{
    hz_equilibria *found = *result = calloc(1, sizeof *found);
    if (!found)
        return hz_out_of_memory(error);
    hz_status status = hz_system_make(&found->system, model, 0, NULL, error);
    found->system.search_only = true;
    if (status == HZ_OK)
        status = hz_search_plan(&found->search, &found->system);
    if (status == HZ_OK) {
        found->set = hz_search_run(&found->search, NULL, HZ_THOROUGH, &found->system.arena);
        HZ_EACH (hz_equilibrium, equilibrium, found->set.list)
            hz_search_describe(&found->search, &found->system.arena, equilibrium);
        compile_definitions(found);
        found->dispersions =
            model->space ? HZ_NEW(&found->system.arena, hz_dispersion, found->set.list.count)
                         : NULL;
        for (int i = 0; found->dispersions && i < found->set.list.count; i++)
            found->dispersions[i] = hz_find_dispersion(&found->system, &found->set.list.items[i]);
        status = hz_system_status(&found->system);
    }
    if (status != HZ_OK) {
        hz_equilibria_free(found);
        *result = NULL;
    }
    hz_release_thread_caches();
    return status;
}

void hz_equilibria_free(hz_equilibria *equilibria)
{
    if (equilibria) {
        hz_search_free(&equilibria->search);
        hz_system_close(&equilibria->system);
    }
    free(equilibria);
    hz_release_thread_caches();
}

const char *hz_completeness_note(const hz_search *search, hz_completeness completeness,
                                 hz_arena *arena)
{
    if (completeness == HZ_PROVED_COMPLETE)
        return "It is proved that the domain holds no other equilibria.";
    if (completeness == HZ_EXHAUSTIVE)
        return "The search covered the domain, but it is not proved that there are no other "
               "equilibria.";
    if (search->uncovered.count > 0 || search->pieces.regimes.unsplit)
        return "The search is not exhaustive here. It may leave out equilibria held where three "
               "switching surfaces meet, where the motion on two is not unique, on the steps of "
               "several floors, or among more than 256 regimes.";
    if (search->pieces.partial)
        return hz_format(
            arena,
            "The faces are too many to visit, so the search is not exhaustive. It covered %s.",
            search->pieces.partial);
    return "The search for equilibria is not exhaustive here: there may be others.";
}
