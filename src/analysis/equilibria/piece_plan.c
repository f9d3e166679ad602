#include "analysis/equilibria/piece_plan.h"

#include "algebra/consequences.h"
#include "analysis/equilibria/admission.h"
#include "analysis/equilibria/naming.h"
#include "analysis/equilibria/stability.h"
#include "model/calculus.h"
#include "model/motion.h"
#include "structure/limit.h"
#include "structure/surfaces.h"

static bool has_kinks(hz_graph *graph, int count, const hz_expr *exprs)
{
    const int reached = hz_reach(graph, count, exprs);
    for (int i = 0; i < reached; i++) {
        const hz_node *node = &graph->nodes[graph->order[i]];
        if (!node->constant && (hz_is_logical(node->op) || node->op == HZ_OP_FLOOR))
            return true;
    }
    return false;
}

/* The smooth inequalities among the conjuncts, which help to prune boxes. */
static void add_inequalities(hz_graph *graph, hz_expr condition, hz_exprs *constraints)
{
    hz_exprs conjuncts = {0};
    hz_conjuncts(graph, condition, &conjuncts);
    HZ_EACH (const hz_expr, conjunct, conjuncts) {
        const hz_expr margin = hz_margin(graph, *conjunct);
        if (!has_kinks(graph, 1, &margin))
            HZ_APPEND(graph->arena, *constraints, margin);
    }
}

static const hz_sparse_slopes *plan_sparse_slopes(hz_system *system, const hz_piece *piece)
{
    const hz_sparse_matrix *matrix = &piece->sparse_slopes;
    if (!matrix->entries)
        return NULL;
    hz_sparse_slopes slopes = {.plan = hz_plan_sparse(&system->arena, matrix->pattern)};
    if (piece->slopes && !hz_sparse_pays(&slopes.plan))
        return NULL;
    slopes.entries = hz_compile(&system->graph, hz_entry_count(&matrix->pattern), matrix->entries);
    return HZ_COPY(&system->arena, &slopes, 1);
}

static bool has_constant_slopes(hz_system *system, const hz_piece *piece)
{
    const hz_sparse_matrix *sparse = &piece->sparse_slopes;
    return !hz_depends(&system->graph,
                       sparse->entries ? hz_entry_count(&sparse->pattern)
                                       : piece->size * piece->size,
                       sparse->entries ? sparse->entries : piece->slopes, 0, system->n - 1);
}

static hz_prune_problem plan_pruning(hz_system *system, const hz_piece *piece, bool planned)
{
    hz_graph *graph = &system->graph;
    const int m = piece->size;
    bool *positive = HZ_NEW(&system->arena, bool, system->inputs);
    hz_exprs constraints = {0};
    for (int j = 0; positive && j < m; j++) {
        positive[piece->free[j]] =
            piece->divided[piece->free[j]] && system->nonnegative[piece->free[j]];
        HZ_APPEND(&system->arena, constraints, piece->equations[j]);
    }
    if (!planned && m <= HZ_MAX_PRUNED_SIZE)
        hz_add_consequences(graph, system->n, &constraints);
    HZ_EACH (const hz_expr, implied, piece->implied)
        HZ_APPEND(&system->arena, constraints, *implied);
    const int equalities = constraints.count;
    add_inequalities(graph, system->domain, &constraints);
    add_inequalities(graph, piece->regime->condition, &constraints);
    const bool smooth = !has_kinks(graph, m, piece->equations);
    return (hz_prune_problem){
        .equations = {m, system->inputs, piece->free, positive,
                      hz_compile(graph, m, piece->equations),
                      hz_compile(graph, piece->slopes ? m * m : 0, piece->slopes),
                      plan_sparse_slopes(system, piece)},
        .constraints = hz_compile(graph, constraints.count, constraints.items),
        .equalities = equalities,
        .affine = smooth && has_constant_slopes(system, piece),
        .smooth = smooth};
}

/* Pieces of one regime share their tests, and most share their rates. */
static void plan_audit(hz_system *system, hz_piece_plan *plan, const hz_piece_plan *previous)
{
    const hz_piece *piece = plan->piece;
    const bool same_regime = previous && previous->piece->regime == piece->regime;
    plan->tests = same_regime ? previous->tests : hz_compile_admission(system, piece->regime);
    plan->rates = same_regime && previous->piece->rates == piece->rates
                      ? previous->rates
                      : hz_compile(&system->graph, system->n, piece->rates);
    plan->implied = hz_compile(&system->graph, piece->implied.count, piece->implied.items);
    plan->regular = hz_compile(&system->graph, piece->singular, &piece->regular);
    plan->hold = hz_compile(&system->graph, 2,
                            (hz_expr[]){piece->regime->authority, piece->regime->attraction});
}

hz_tape *hz_compile_sensitivities(hz_system *system, const hz_piece *piece)
{
    hz_tape *tapes = HZ_NEW(&system->arena, hz_tape, hz_parameter_count(system));
    HZ_SCRATCH(local, &system->arena);
    hz_expr *derivatives = HZ_NEW(&local, hz_expr, piece->size + 1);
    if (local.failed)
        return NULL;
    for (int k = 0; tapes && k < hz_parameter_count(system); k++) {
        for (int i = 0; i < piece->size; i++)
            derivatives[i] = hz_derivative(&system->graph, piece->equations[i], system->n + 1 + k);
        tapes[k] = hz_compile(&system->graph, piece->size, derivatives);
    }
    return tapes;
}

void hz_plan_basics(hz_search *search)
{
    hz_system *system = search->system;
    search->names = hz_compile_names(system);
    search->domain = hz_compile(&system->graph, 1, &system->domain);
    search->rates = hz_compile(&system->graph, system->n, system->rates);
}

/* A quotient such as y/(y + w) is zero on the face y = 0, and so hides that it has no value where w
 * vanishes too. These are the w that hold a state. */
static hz_tape plan_lost_divisors(hz_system *system, const hz_piece *piece)
{
    hz_graph *graph = &system->graph;
    HZ_SCRATCH(local, &system->arena);
    hz_exprs parts = {0}, lost = {0};
    const int reached =
        piece->size < system->n ? hz_reach(graph, system->n, piece->regime->rates) : 0;
    for (int k = 0; k < reached; k++) {
        const hz_node *node = &graph->nodes[graph->order[k]];
        if (node->op == HZ_OP_DIV && !graph->nodes[node->operands[1]].constant)
            HZ_EXTEND(&local, parts, node->operands, 2);
    }
    if (parts.count > 0 && !local.failed)
        hz_restrict(system, piece->zero, parts.count, parts.items, parts.items);
    for (int k = 0; k < parts.count && !local.failed; k += 2)
        if (parts.items[k] == HZ_ZERO &&
            hz_depends(graph, 1, &parts.items[k + 1], 0, system->n - 1))
            HZ_APPEND(&local, lost, parts.items[k + 1]);
    return lost.count > 0 ? hz_compile(graph, lost.count, lost.items) : (hz_tape){0};
}

static hz_tape plan_lagged_slopes(hz_system *system)
{
    const hz_expr *slopes =
        system->model->kind == HZ_DELAYED ? hz_inner_slopes_at_rest(system) : NULL;
    return slopes ? hz_compile(&system->graph, system->n * system->motion->width, slopes)
                  : (hz_tape){0};
}

hz_status hz_plan_pieces(hz_search *search)
{
    hz_system *system = search->system;
    hz_plan_basics(search);
    search->quick = true;
    search->init = hz_compile(&system->graph, system->n, system->init);
    if (system->motion)
        search->flow = hz_flow_compile(system);
    if (system->model->kind == HZ_DELAYED) {
        const hz_exprs kinks = hz_kinks_at_rest(system);
        search->kinks = hz_compile(&system->graph, kinks.count, kinks.items);
    }
    search->pieces = hz_find_pieces(system);
    HZ_EACH (const hz_exprs, set, search->pieces.regimes.uncovered)
        HZ_APPEND(&system->arena, search->uncovered,
                  hz_compile(&system->graph, set->count, set->items));
    search->plans = HZ_NEW(&system->arena, hz_piece_plan, search->pieces.list.count);
    for (int i = 0; i < search->pieces.list.count && !system->arena.failed; i++) {
        hz_piece_plan *plan = &search->plans[i];
        const hz_piece *piece = plan->piece = &search->pieces.list.items[i];
        plan->name = hz_default_name(system->model, &system->arena, piece->zero);
        plan_audit(system, plan, i > 0 ? plan - 1 : NULL);
        hz_elimination_plan(&plan->elimination, system, &search->pieces, piece,
                            plan->tests.differences);
        plan->pruning = plan_pruning(system, piece, plan->elimination.planned);
        plan->lagged = i > 0 ? plan[-1].lagged : plan_lagged_slopes(system);
        plan->lost_divisors = plan_lost_divisors(system, piece);
        plan->blocks = hz_compile_blocks(&system->graph, piece);
        if (piece->level)
            plan->level = hz_compile(&system->graph, system->n * system->n, piece->level);
        plan->by_parameter = hz_compile_sensitivities(system, piece);
        search->quick &= plan->elimination.planned || (i > 0 && piece[-1].dimension > 0);
    }
    return hz_system_status(system);
}

void hz_free_piece_plans(hz_search *search)
{
    for (int i = 0; search->plans && i < search->pieces.list.count; i++)
        hz_elimination_clear(&search->plans[i].elimination);
    search->plans = NULL;
}
