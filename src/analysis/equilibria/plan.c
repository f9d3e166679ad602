/* Planning a search, by the methods of the model's kind. */
#include "analysis/equilibria/search.h"

hz_status hz_search_plan(hz_search *search, hz_system *system)
{
    *search = (hz_search){.system = system};
    if (hz_require_equilibria(system) != HZ_OK)
        return hz_system_status(system);
    search->kind = hz_kind_of(system->model);
    search->methods = hz_methods_of(system->model);
    return search->methods->plan(search);
}

void hz_search_free(hz_search *search)
{
    if (search->methods)
        search->methods->release(search);
}
