/* The order of the steps: coordinates and names for every piece; the reproduction numbers, so that
 * all conditions may use them; existence and stability for each equilibrium; abbreviations. */
#include "analysis/exact/derivation.h"

#include "analysis/equilibria/naming.h"
#include "analysis/kind.h"
#include "model/formula.h"

/* All the faces of nine populations; more would fill a book. */
enum { MAX_PIECES = 512 };

/* The generators that must be left for atoms. */
enum { LEAST_SPARE = 4 };

/* False if it never exists. The conditions are written before the rest is assumed. */
static bool derive_existence(hz_derivation *work, hz_derived *one)
{
    bool possible = true;
    HZ_EACH (const hz_poly, equation, one->place.defining)
        possible = possible && hz_derive_roots(work, one, *equation);
    return possible && hz_list_demands(work, &one->place, one->demands, &one->form.exists) &&
           hz_assume_rest(work, &one->place, one->demands);
}

static void write_exceptions(hz_derivation *work, hz_polys guards)
{
    hz_arena *arena = work->arena;
    HZ_EACH (const hz_poly, guard, guards) {
        hz_renew(work);
        const hz_ratio value = hz_whole(&work->ring, *guard);
        HZ_APPEND(arena, work->result->exceptions,
                  hz_compared_with_zero(
                      arena, hz_ratio_tree(arena, &work->setting.given, value, NULL), "="));
        if (!(hz_signs_under(work->assumed, value) & HZ_NIL))
            continue;
        const hz_place_of_rest anywhere = {.closed = (hz_ratio[HZ_MAX_GENERATORS]){{0}},
                                           .solved = work->assumed};
        HZ_APPEND(arena, work->result->short_exceptions,
                  hz_write_border(work, &anywhere, (hz_demand){.value = value}));
    }
}

static void write_totals(hz_derivation *work)
{
    hz_system *system = work->system;
    hz_graph *graph = &system->graph;
    for (int k = 0; k < work->pieces.laws.count; k++) {
        hz_expr total = HZ_ZERO, level = HZ_ZERO;
        for (int i = 0; i < system->n; i++) {
            const hz_expr weight = work->pieces.laws.weights[k * system->n + i];
            total = hz_add(graph, total, hz_mul(graph, weight, hz_variable(graph, i)));
            level = hz_add(graph, level, hz_mul(graph, weight, system->init[i]));
        }
        HZ_APPEND(work->arena, work->result->totals,
                  hz_join(work->arena, hz_formula_tree(system, total), "=",
                          hz_formula_tree(system, level)));
    }
}

static void derive(hz_derivation *work, bool expand)
{
    hz_derived_list list = {0}, trials = {0};
    hz_polys guards = {0};
    HZ_EACH (const hz_piece, piece, work->pieces.list) {
        const hz_places_of_rest places = piece->dimension == 0
                                             ? hz_derive_coordinates(work, piece, &guards)
                                             : (hz_places_of_rest){0};
        HZ_EACH (const hz_place_of_rest, place, places)
            hz_derive_names(work, place, &list);
    }
    HZ_EACH (const hz_derived, one, list) {
        hz_derived trial = *one;
        if (one->place.piece->size < work->system->n && derive_existence(work, &trial))
            HZ_APPEND(work->arena, trials, trial);
    }
    if (hz_methods_of(work->system->model)->theorems)
        hz_derive_reproduction(work, trials);
    HZ_EACH (hz_derived, one, list) {
        if (!derive_existence(work, one))
            continue;
        hz_write_at(work, &one->place);
        hz_write_coordinates(work, one);
        hz_derive_stability(work, one);
        hz_write_at(work, NULL);
        if (expand)
            hz_derive_expanded(work, one);
        HZ_APPEND(work->arena, work->result->forms, one->form);
    }
    write_exceptions(work, guards);
    write_totals(work);
    hz_abbreviate(work);
}

static void vary_parameters(hz_derivation *work, const hz_symbol *subject)
{
    hz_system *system = work->system;
    HZ_EACH (const int, index, system->model->parameters) {
        const hz_symbol *parameter = &system->model->symbols.items[*index];
        if (!hz_is_free_parameter(system->model, parameter))
            continue;
        if (parameter == subject)
            work->subject = system->n + hz_parameter_count(system);
        hz_system_vary(system, parameter);
    }
}

static const char *obstacle(hz_derivation *work)
{
    hz_system *system = work->system;
    const char *found = hz_exact_obstacle(system, NULL);
    if (found)
        return found;
    if (system->n + hz_parameter_count(system) + LEAST_SPARE >= HZ_MAX_GENERATORS)
        return "the model is past the limit of 59 states and parameters";
    work->pieces = hz_find_pieces(system);
    return work->pieces.list.count > MAX_PIECES ? "the model is past the limit of 512 faces"
                                                : hz_exact_obstacle(system, &work->pieces);
}

hz_status hz_derive_conditions(hz_conditions *result, const hz_model *model,
                               const hz_symbol *subject, bool expand, hz_error *error)
{
    *result = (hz_conditions){0};
    hz_derivation work = {
        .result = result, .system = &result->system, .arena = &result->system.arena, .subject = -1};
    if (hz_system_open(work.system, model, error) != HZ_OK)
        return error->status;
    vary_parameters(&work, subject);
    if (hz_system_lower(work.system) != HZ_OK || hz_require_rest_points(work.system) != HZ_OK)
        return error->status;
    const char *reason = obstacle(&work);
    if (reason)
        return hz_fail(error, HZ_BAD_INPUT,
                       "%s: there are no exact conditions, since %s\n    hint: 'equilibria' and "
                       "'map' work with numbers",
                       model->source->name, reason);
    work.split = hz_split_rates(work.system);
    if (!work.arena->failed) {
        hz_open_vocabulary(&work);
        derive(&work, expand);
    }
    hz_close_symbols(&work);
    return hz_system_status(work.system);
}
