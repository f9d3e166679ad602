/* Running a search, by the methods of the model's kind; then its audit, and its order. */
#include "analysis/equilibria/search.h"

#include "analysis/equilibria/admission.h"
#include "analysis/equilibria/box_search.h"
#include "analysis/equilibria/naming.h"

#include <assert.h>

static bool comes_after(const hz_system *system, const hz_equilibrium *a, const hz_equilibrium *b)
{
    const int order = hz_compare_names(system->model, a->name, b->name);
    for (int i = 0; order == 0 && i < system->n; i++)
        if (!hz_boxes_meet(1, &a->box[i], &b->box[i]))
            return a->box[i].lo > b->box[i].lo;
    return order > 0;
}

static void sort_equilibria(const hz_system *system, hz_equilibrium_set *set)
{
    hz_equilibrium *items = set->list.items;
    for (int i = 1; i < set->list.count; i++) {
        const hz_equilibrium moved = items[i];
        int at = i;
        for (; at > 0 && comes_after(system, &items[at - 1], &moved); at--)
            items[at] = items[at - 1];
        items[at] = moved;
    }
}

static hz_equilibrium_set finish(const hz_search *search, hz_equilibrium_set set, bool whole,
                                 hz_arena *arena)
{
    const char *gap = set.gap || !whole ? NULL : hz_audit_alternation(search, &set, arena);
    if (gap) {
        set.completeness = HZ_INCOMPLETE;
        set.gap = gap;
    }
    sort_equilibria(search->system, &set);
    return arena->failed
               ? (hz_equilibrium_set){.completeness = HZ_INCOMPLETE, .gap = "out of memory"}
               : set;
}

hz_equilibrium_set hz_search_run(const hz_search *search, const double *parameters,
                                 hz_effort effort, hz_arena *arena)
{
    assert(parameters || hz_parameter_count(search->system) == 0);
    return finish(search, search->methods->find(search, parameters, effort, arena), true, arena);
}

hz_equilibrium_set hz_search_within(const hz_search *search, const double *parameters,
                                    const hz_search_scope *scope, hz_arena *arena)
{
    assert(search->methods->algebraic);
    return finish(search, hz_search_scoped(search, parameters, scope, arena), !scope->pieces,
                  arena);
}

void hz_search_describe(const hz_search *search, hz_arena *arena, hz_equilibrium *equilibrium)
{
    if (!equilibrium->eigenvalues)
        search->methods->describe(search, arena, equilibrium);
}
