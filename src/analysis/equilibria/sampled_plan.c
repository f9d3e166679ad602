/* The faces and the frozen model of a sampled search. */
#include "analysis/equilibria/piece_plan.h"
#include "analysis/equilibria/sampled.h"
#include "structure/faces.h"
#include "structure/surfaces.h"

/* Each face costs Newton's method from every start. */
enum { MAX_FACES = 64 };

/* The coordinate does, and so does a parameter to which the outer system gives another value than
 * the case's. Sets *value to it in that system's inputs, where the coordinate stands as time. */
static bool varies_when_frozen(hz_system *system, const hz_symbol *symbol, hz_expr *value)
{
    if (symbol->kind == HZ_SYMBOL_COORDINATE) {
        *value = hz_variable(&system->graph, system->n);
        return true;
    }
    if (symbol->kind != HZ_SYMBOL_PARAMETER)
        return false;
    *value = hz_lower_symbol(&system->scope, symbol, symbol->statement->place);
    const hz_node *node = &system->graph.nodes[*value];
    return !node->constant || node->value != symbol->number;
}

static hz_status freeze(hz_search *search)
{
    hz_system *system = search->system;
    struct hz_frozen *frozen = search->frozen = HZ_NEW(&system->arena, struct hz_frozen, 1);
    if (!frozen)
        return hz_system_status(system);
    frozen->model = *system->model;
    frozen->model.cells = 1;
    frozen->search.system = &frozen->system;
    frozen->search.kind = hz_kind_of(&(hz_model){.kind = HZ_FLOW});
    frozen->search.methods = &frozen->search.kind->lumped;
    hz_exprs values = {0};
    hz_status status = hz_system_open(&frozen->system, &frozen->model, system->log.error);
    HZ_EACH (const hz_symbol, symbol, frozen->model.symbols) {
        hz_expr value = HZ_ZERO;
        if (varies_when_frozen(system, symbol, &value) && status == HZ_OK) {
            hz_system_vary(&frozen->system, symbol);
            HZ_APPEND(&system->arena, values, value);
        }
    }
    frozen->parameters = hz_compile(&system->graph, values.count, values.items);
    if (status == HZ_OK)
        status = hz_system_lower(&frozen->system);
    return status == HZ_OK ? hz_plan_pieces(&frozen->search) : status;
}

/* The rates of the free states or of the zero ones, and their Jacobian among themselves. */
static hz_sparse plan_band(hz_system *system, const bool *zero, bool transverse, hz_expr *rates)
{
    HZ_SCRATCH(local, &system->arena);
    int *column_of = HZ_NEW(&local, int, system->n), count = 0;
    if (local.failed)
        return (hz_sparse){0};
    for (int i = 0; i < system->n; i++) {
        column_of[i] = zero[i] == transverse ? count : -1;
        if (zero[i] == transverse)
            rates[count++] = system->rates[i];
    }
    if (transverse)
        hz_break_ties_inward(system, hz_surfaces_in(system, count, rates), count, rates);
    else
        hz_restrict(system, zero, count, rates, rates);
    return hz_sparse_jacobian(&system->graph, count, rates, system->n, column_of);
}

static void plan_face(hz_search *search, hz_piece *piece, hz_piece_plan *plan)
{
    hz_system *system = search->system;
    piece->free = HZ_NEW(&system->arena, int, system->n);
    piece->equations = HZ_NEW(&system->arena, hz_expr, system->n);
    if (!piece->equations)
        return;
    plan->piece = piece;
    for (int i = 0; i < system->n; i++)
        if (!piece->zero[i])
            piece->free[piece->size++] = i;
    hz_exprs leaks = {0}; /* a face may be invariant only for some parameters */
    for (int i = 0; i < system->model->states.count; i++)
        if (piece->zero[i])
            HZ_APPEND(&system->arena, leaks,
                      hz_limit_on_face(system, piece->zero, system->rates[i]).value);
    plan->implied = hz_compile(&system->graph, leaks.count, leaks.items);
    if (search->pieces.laws.count > 0)
        piece->level = hz_level_slopes(system, &search->pieces.laws, piece->zero);
    if (!system->model->space)
        return;
    plan->bands[1] = plan_band(system, piece->zero, true, piece->equations);
    plan->bands[0] = plan_band(system, piece->zero, false, piece->equations);
    plan->pruning.equations.values = hz_compile(&system->graph, piece->size, piece->equations);
    plan->by_parameter = hz_compile_sensitivities(system, piece);
}

/* The surfaces across which the rates are continuous. */
static hz_exprs mere_kinks(hz_system *system)
{
    const hz_exprs surfaces = hz_surfaces_in(system, system->n, system->rates);
    hz_exprs kinks = {0};
    HZ_EACH (const hz_expr, surface, surfaces)
        if (!hz_may_jump(system, system->rates, *surface))
            HZ_APPEND(&system->arena, kinks, *surface);
    return kinks;
}

/* The integrator follows a slide along a jump, so with a period only the mere kinks count. Breaking
 * their ties changes no value of the rates. */
static void plan_kinks(hz_search *search)
{
    hz_system *system = search->system;
    const bool forced = search->kind->stroboscopic;
    const hz_exprs surfaces = forced ? mere_kinks(system)
                                     : hz_surfaces_in(system, system->n, system->rates),
                   kinks = hz_inner_kinks(system, surfaces);
    search->kinks = hz_compile(&system->graph, kinks.count, kinks.items);
    if (forced)
        hz_break_ties_inward(system, surfaces, system->n, system->rates);
}

hz_status hz_sampled_plan(hz_search *search)
{
    hz_system *system = search->system;
    hz_pieces *pieces = &search->pieces;
    hz_plan_basics(search);
    const hz_faces faces = hz_find_faces(system, system->rates, MAX_FACES);
    plan_kinks(search);
    search->flow = hz_flow_compile(system);
    HZ_APPEND(&system->arena, pieces->regimes,
              ((hz_regime){.rates = system->rates, .condition = HZ_ONE}));
    pieces->partial = faces.partial;
    if (search->kind->stroboscopic)
        pieces->laws = hz_find_laws(system);
    HZ_EACH (bool *const, face, faces.list)
        HZ_APPEND(&system->arena, pieces->list,
                  ((hz_piece){.regime = pieces->regimes.items, .zero = *face}));
    search->plans = HZ_NEW(&system->arena, hz_piece_plan, pieces->list.count);
    for (int i = 0; search->plans && i < pieces->list.count; i++)
        plan_face(search, &pieces->list.items[i], &search->plans[i]);
    return hz_system_status(system) == HZ_OK ? freeze(search) : hz_system_status(system);
}

void hz_sampled_free(hz_search *search)
{
    if (search->frozen) {
        hz_free_piece_plans(&search->frozen->search);
        hz_system_close(&search->frozen->system);
    }
    search->frozen = NULL;
}
