/* What the diagrams of one system share: its search, the units of its states, and the problems and
 * normal forms of its pieces, which are made when first needed. */
#include "analysis/bifurcation/diagram.h"

#include "analysis/equilibria/naming.h"
#include "base/vector.h"
#include "structure/limit.h"

#include <assert.h>
#include <stdlib.h>

/* The searches that set the units: where they are quick, and otherwise. */
enum { UNIT_SAMPLES = 9, FEW_UNIT_SAMPLES = 3 };

/* The relative error granted to a point of a branch when it is named. A comparison within it is a
 * tie, so it must exceed the corrector's tolerance. */
static const double NAMING_ERROR = 1e-9;

/* The median size of each variable over the equilibria at a few points of the window. */
static void find_units(hz_explorer *explorer, int count, const hz_axis *axes)
{
    const hz_system *system = &explorer->system;
    const int fields = system->model->states.count,
              samples = explorer->search.quick ? UNIT_SAMPLES : FEW_UNIT_SAMPLES;
    hz_arena arena = {.owner = &system->arena};
    hz_doubles *sizes = HZ_NEW(&arena, hz_doubles, fields);
    for (int sample = 0; sizes && sample < samples; sample++) {
        double parameters[2];
        for (int k = 0; k < count; k++)
            parameters[k] =
                hz_axis_value(&axes[k], hz_fraction((sample + 1) * (k ? sqrt(2) : HZ_GOLDEN)));
        const hz_equilibrium_set set =
            hz_search_run(&explorer->search, parameters, HZ_BULK, &arena);
        HZ_EACH (const hz_equilibrium, equilibrium, set.list)
            for (int i = 0; i < system->n; i++)
                if (hz_coordinate(equilibrium, i) != 0)
                    HZ_APPEND(&arena, sizes[i % fields], fabs(hz_coordinate(equilibrium, i)));
    }
    for (int i = 0; i < system->n; i++) {
        const hz_doubles own = sizes && i < fields ? sizes[i] : (hz_doubles){0};
        if (own.count > 0)
            qsort(own.items, (size_t)own.count, sizeof(double), hz_ascending);
        explorer->units[i] = i >= fields     ? explorer->units[i - fields]
                             : own.count > 0 ? own.items[own.count / 2]
                                             : 1;
    }
    hz_arena_free(&arena);
}

hz_status hz_explorer_open(hz_explorer *explorer, const hz_model *model, int count,
                           const hz_axis *axes, hz_error *error)
{
    assert(count == 1 || count == 2);
    hz_system *system = &explorer->system;
    *explorer = (hz_explorer){0};
    hz_status status =
        hz_system_make(system, model, count,
                       (const hz_symbol *[]){axes[0].parameter, axes[count - 1].parameter}, error);
    if (status != HZ_OK || (status = hz_search_plan(&explorer->search, system)) != HZ_OK)
        return status;
    explorer->steady_problems =
        HZ_NEW(&system->arena, hz_steady_problem *, explorer->search.pieces.list.count);
    explorer->forms =
        HZ_NEW(&system->arena, hz_normal_forms *,
               explorer->search.pieces.regimes.count + explorer->search.pieces.list.count);
    explorer->units = HZ_NEW(&system->arena, double, system->n);
    if (explorer->units)
        find_units(explorer, count, axes);
    return hz_system_status(system);
}

void hz_explorer_close(hz_explorer *explorer)
{
    for (int i = 0; explorer->steady_problems && i < explorer->search.pieces.list.count; i++)
        if (explorer->steady_problems[i])
            explorer->steady_problems[i]->close(explorer->steady_problems[i]);
    hz_search_free(&explorer->search);
    hz_system_close(&explorer->system);
}

hz_steady_problem *hz_explorer_problem(hz_explorer *explorer, int piece)
{
    assert(piece >= 0 && piece < explorer->search.pieces.list.count);
    if (!explorer->steady_problems[piece])
        explorer->steady_problems[piece] =
            hz_steady_open(&explorer->search, piece, HZ_THOROUGH, &explorer->system.arena);
    return explorer->steady_problems[piece];
}

/* The states that are zero on the face just decay. */
static const hz_expr *rates_within(hz_system *system, const hz_piece *piece)
{
    hz_expr *rates = HZ_NEW(&system->arena, hz_expr, system->n);
    if (!rates)
        return piece->regime->rates;
    hz_restrict(system, piece->zero, system->n, piece->rates ? piece->rates : piece->regime->rates,
                rates);
    for (int i = 0; i < system->n; i++)
        rates[i] =
            piece->zero[i] ? hz_neg(&system->graph, hz_variable(&system->graph, i)) : rates[i];
    return rates;
}

const hz_normal_forms *hz_explorer_forms(hz_explorer *explorer, int piece, bool within)
{
    assert(piece >= 0 && piece < explorer->search.pieces.list.count);
    const hz_pieces *pieces = &explorer->search.pieces;
    const hz_piece *own = &pieces->list.items[piece];
    within &= own->size < explorer->system.n && explorer->search.methods->algebraic;
    hz_normal_forms **forms =
        &explorer
             ->forms[within ? pieces->regimes.count + piece : own->regime - pieces->regimes.items];
    if (!*forms)
        *forms = hz_normal_forms_new(
            &explorer->system, within ? rates_within(&explorer->system, own) : own->regime->rates,
            pieces->laws);
    return *forms;
}

const char *hz_explorer_name(hz_explorer *explorer, const double *point)
{
    hz_system *system = &explorer->system;
    HZ_SCRATCH(local, &explorer->system.arena);
    hz_interval *box = HZ_NEW(&local, hz_interval, system->inputs);
    if (local.failed)
        return "";
    for (int i = 0; i < system->inputs; i++)
        box[i] = hz_around(point[i], NAMING_ERROR * fabs(point[i]));
    return hz_name_of(system, &explorer->search.names, &system->arena, box);
}

hz_equilibrium_set hz_search_on_line(const hz_explorer *explorer, const hz_transect *line, double p,
                                     hz_arena *arena)
{
    assert(line->parameter == 0 || line->parameter == 1);
    double parameters[] = {line->base[0], line->base[1]};
    parameters[line->parameter] = p;
    return hz_search_run(&explorer->search, parameters, HZ_BULK, arena);
}

bool hz_is_singular(const hz_explorer *explorer, const double *point)
{
    HZ_SCRATCH(local, &explorer->system.arena);
    double *rates = HZ_NEW(&local, double, explorer->system.n);
    if (rates)
        hz_run(&explorer->search.rates, point, rates);
    return rates && !isfinite(hz_largest(explorer->system.n, rates));
}
