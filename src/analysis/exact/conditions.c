#include "analysis/exact/conditions.h"

#include "algebra/notation.h"
#include "analysis/equilibria/naming.h"
#include "analysis/exact/symbolic.h"
#include "analysis/kind.h"
#include "lang/print.h"
#include "model/calculus.h"
#include "model/matrix.h"

/* The ring's work on one piece. Past it, the face is named as a gap. */
enum { ALLOWANCE = 60000000 };

typedef struct {
    hz_conditions *result;
    hz_system *system;
    hz_arena *arena;
    hz_ring ring;
    hz_symbolic setting;

    int subject; /* its generator, or -1 */
    const hz_solution *solution;
} deriver;

static hz_tree tree_of(deriver *work, hz_ratio value)
{
    return hz_ratio_tree(work->arena, &work->setting.given, value,
                         work->solution ? work->solution->radicand : NULL);
}

static hz_tree relation(deriver *work, hz_poly left, const char *sign, hz_ratio right)
{
    return hz_tree_binary(work->arena, (hz_place){0}, sign,
                          tree_of(work, (hz_ratio){left, work->ring.one}), tree_of(work, right));
}

static hz_ratio zero_ratio(deriver *work)
{
    return (hz_ratio){hz_poly_integer(&work->ring, 0), work->ring.one};
}

static void add_once(deriver *work, hz_trees *list, hz_tree tree)
{
    for (int i = 0; tree && i < list->count; i++)
        if (hz_same(hz_tree_text(work->arena, list->items[i]), hz_tree_text(work->arena, tree)))
            return;
    HZ_APPEND(work->arena, *list, tree);
}

static hz_ratio value_of(deriver *work, hz_expr expr)
{
    hz_ratio value;
    hz_polys poles = {0};
    hz_symbolic_ratios(&work->setting, work->solution->states, 1, &expr, &value, &poles);
    return hz_reduce_root(&work->setting.given, value, work->solution->radicand);
}

/* "poly > 0", solved for the subject where that is linear with a coefficient of known sign. */
static hz_tree positivity(deriver *work, hz_poly poly)
{
    hz_ring *ring = &work->ring;
    const int g = work->subject;
    const bool linear = g >= 0 && hz_poly_degree(ring, poly, g) == 1 &&
                        hz_poly_degree(ring, poly, work->setting.given.root) < 1;
    hz_poly slope = linear ? hz_poly_coefficient(ring, poly, g, 1) : NULL;
    const int sign = slope ? hz_signs_of(&work->setting.given, slope, NULL).signs : HZ_ALL_SIGNS;
    if (sign != HZ_PLUS && sign != HZ_MINUS)
        return relation(work, poly, ">", zero_ratio(work));
    return relation(
        work, hz_poly_generator(ring, g), sign == HZ_PLUS ? ">" : "<",
        hz_ratio_of(ring, hz_poly_neg(ring, hz_poly_coefficient(ring, poly, g, 0)), slope));
}

/* The factors whose sign is open, times the sign of all the others. A factor a + b r gives way to
 * its norm where the signs of a and b allow. */
static hz_poly open_part(deriver *work, hz_poly poly, int *count)
{
    hz_ring *ring = &work->ring;
    const hz_assumptions *given = &work->setting.given;
    const hz_factors factors = hz_poly_factor(ring, poly);
    hz_poly part =
        hz_poly_integer(ring, hz_poly_is_zero(poly) ? 0 : fmpz_sgn(factors.unit->coeffs));
    HZ_EACH (const hz_factor, factor, factors.list) {
        hz_poly base = factor->base, a = hz_poly_coefficient(ring, base, given->root, 0),
                b = hz_poly_coefficient(ring, base, given->root, 1);
        const int signs =
            factor->power % 2 ? hz_signs_of(given, base, work->solution->radicand).signs : HZ_PLUS;
        const int plain = hz_signs_of(given, a, NULL).signs;
        if (hz_is_single(signs)) {
            part = signs == HZ_MINUS ? hz_poly_neg(ring, part) : part;
        } else if (hz_signs_product(plain, hz_signs_of(given, b, NULL).signs) == HZ_MINUS) {
            hz_poly norm = hz_root_norm(ring, a, b, work->solution->radicand);
            part = hz_poly_mul(
                ring, part,
                open_part(work, plain == HZ_PLUS ? norm : hz_poly_neg(ring, norm), count));
        } else {
            part = hz_poly_mul(ring, part, base);
            ++*count;
        }
    }
    return part;
}

/* Adds "value > 0" unless it is known, and assumes it from now on. False if it cannot hold. */
static bool require_positive(deriver *work, hz_ratio value, hz_trees *list)
{
    int count = 0;
    hz_poly part = hz_poly_mul(&work->ring, open_part(work, value.top, &count),
                               open_part(work, value.bottom, &count));
    if (count == 0)
        return !hz_poly_is_zero(part) && fmpz_sgn(part->coeffs) > 0;
    const hz_factors factors = hz_poly_factor(&work->ring, part);
    add_once(work, list, positivity(work, part));
    if (factors.list.count == 1)
        HZ_APPEND(&work->ring.arena, work->setting.given.facts,
                  ((hz_fact){factors.list.items[0].base,
                             fmpz_sgn(factors.unit->coeffs) > 0 ? HZ_PLUS : HZ_MINUS}));
    return true;
}

static bool require_either(deriver *work, hz_node choice, bool negated, hz_trees *list);

static bool is_rational(hz_graph *graph, hz_expr expr)
{
    hz_exprs generators = {0};
    hz_find_generators(graph, 1, &expr, HZ_MAX_GENERATORS, &generators);
    HZ_EACH (const hz_expr, generator, generators)
        if (graph->nodes[*generator].op != HZ_OP_VARIABLE)
            return false;
    return true;
}

static bool vanishes(deriver *work, hz_ratio value)
{
    return hz_signs_of_ratio(&work->setting.given, value, work->solution->radicand).signs == HZ_NIL;
}

/* Adds what the condition requires and is not yet known. False if it cannot hold. An equation that
 * is no identity holds only on the exceptions, so it counts as false. */
static bool require(deriver *work, hz_expr condition, bool negated, hz_trees *list)
{
    hz_graph *graph = &work->system->graph;
    const hz_node node = graph->nodes[condition];
    if (condition <= HZ_ONE)
        return (condition == HZ_ONE) != negated;
    if (node.op == HZ_OP_NOT)
        return require(work, node.operands[0], !negated, list);
    if (node.op == (negated ? HZ_OP_OR : HZ_OP_AND))
        return require(work, node.operands[0], negated, list) &&
               require(work, node.operands[1], negated, list);
    if (!hz_is_comparison(node.op))
        return require_either(work, node, negated, list);
    const hz_expr difference = hz_difference(graph, condition);
    if (!is_rational(graph, difference))
        return HZ_PUSH(work->arena, *list, NULL);
    const hz_ratio value = value_of(work, negated ? hz_neg(graph, difference) : difference);
    if (node.op == HZ_OP_EQUAL || vanishes(work, value))
        return (node.op != HZ_OP_LESS && vanishes(work, value)) != negated;
    return require_positive(work, value, list);
}

/* Tries the condition after those of `known`, and then forgets what it assumed. */
static bool try_requiring(deriver *work, hz_expr condition, bool negated, hz_trees known,
                          hz_trees *all)
{
    const int facts = work->setting.given.facts.count;
    *all = known;
    all->capacity = all->count;
    const bool possible = require(work, condition, negated, all);
    work->setting.given.facts.count = facts;
    return possible;
}

/* A choice that stays open has no formula among conditions that must all hold. */
static bool require_either(deriver *work, hz_node choice, bool negated, hz_trees *list)
{
    hz_trees with[2];
    bool possible[2];
    for (int k = 0; k < 2; k++) {
        possible[k] = try_requiring(work, choice.operands[k], negated, *list, &with[k]);
        if (possible[k] && with[k].count == list->count)
            return true;
    }
    if (possible[0] && possible[1])
        return HZ_PUSH(work->arena, *list, NULL);
    return (possible[0] || possible[1]) &&
           require(work, choice.operands[possible[1]], negated, list);
}

static bool derive_existence(deriver *work, hz_closed_form *form)
{
    const hz_solution *solution = work->solution;
    return (!solution->radicand ||
            require_positive(work, (hz_ratio){solution->radicand, work->ring.one},
                             &form->exists)) &&
           require(work, solution->piece->regime->condition, false, &form->exists) &&
           require(work, work->system->domain, false, &form->exists);
}

static void derive_stability(deriver *work, hz_closed_form *form)
{
    hz_graph *graph = &work->system->graph;
    hz_expr whole[HZ_MAX_SYMBOLIC_SIZE + 1] = {HZ_ONE}, a[HZ_MAX_SYMBOLIC_SIZE + 1],
                                         minors[HZ_MAX_SYMBOLIC_SIZE];
    int order = 0;
    HZ_EACH (const hz_jacobian_block, block, work->solution->piece->blocks) {
        hz_symbolic_charpoly(graph, block->size, block->entries, a);
        hz_symbolic_hurwitz(graph, block->size, a, minors);
        for (int k = 0; k < block->size; k++) /* the last coefficient, then H1 to H(n-1) */
            form->never_stable |= !require_positive(
                work, value_of(work, k ? minors[k - 1] : a[block->size]), &form->stable);
        order += block->size;
        for (int k = order; k > 0; k--)
            for (int j = 1; j <= block->size && j <= k; j++)
                whole[k] = hz_add(graph, whole[k], hz_mul(graph, a[j], whole[k - j]));
    }
    form->truncated = hz_ring_exhausted(&work->ring);
    hz_symbolic_hurwitz(graph, order, whole, minors);
    for (int k = 1; k <= order; k++)
        HZ_APPEND(work->arena, form->charpoly, tree_of(work, value_of(work, whole[k])));
    for (int k = 0; k < order; k++)
        HZ_APPEND(work->arena, form->hurwitz, tree_of(work, value_of(work, minors[k])));
}

/* NULL if its zeros put it on a smaller face, where it is listed. */
static const char *default_name(deriver *work, const hz_pieces *pieces)
{
    HZ_SCRATCH(local, work->arena);
    bool *zero = HZ_NEW(&local, bool, work->system->n);
    for (int i = 0; zero && i < work->system->n; i++)
        zero[i] = hz_poly_is_zero(work->solution->states[i].top);
    return !zero || hz_on_smaller_face(pieces, work->solution->piece, work->system->n, zero)
               ? NULL
               : hz_default_name(work->system->model, work->arena, zero);
}

/* Lists the form under each name that it can have, with the conditions for that name. */
static void list_under_names(deriver *work, hz_closed_form form)
{
    for (int k = 0; k < work->system->conditions.count; k++) {
        const hz_expr condition = work->system->conditions.items[k];
        hz_closed_form named = form;
        named.name = work->system->model->equilibria.items[k]->name;
        if (!try_requiring(work, condition, false, form.exists, &named.exists))
            continue;
        HZ_APPEND(work->arena, work->result->forms, named);
        form.exists.capacity = form.exists.count;
        if (named.exists.count == form.exists.count ||
            !require(work, condition, true, &form.exists))
            return;
    }
    HZ_APPEND(work->arena, work->result->forms, form);
}

static void derive_solution(deriver *work, const hz_pieces *pieces)
{
    const hz_solution *solution = work->solution;
    const int n = work->system->n;
    hz_closed_form form = {.name = default_name(work, pieces),
                           .state = HZ_NEW(work->arena, hz_tree, n),
                           .free = solution->free,
                           .singular = solution->piece->singular};
    work->setting.given.facts.count = 0;
    for (int i = 0; i < n; i++)
        work->setting.given.known[i] = work->system->nonnegative[i] ? HZ_POSITIVE : HZ_ANY_SIGN;
    if (!form.name || !form.state || !derive_existence(work, &form))
        return;
    for (int i = 0; i < n; i++)
        form.state[i] = tree_of(work, solution->states[i]);
    for (int i = 0; i < solution->defining.count; i++)
        HZ_APPEND(work->arena, form.defining,
                  relation(work, solution->defining.items[i], "=", zero_ratio(work)));
    const int first = work->result->forms.count, facts = work->setting.given.facts.count;
    list_under_names(work, form);
    work->setting.given.facts.count = facts;
    if (!form.singular)
        derive_stability(work, &form);
    for (int k = first; k < work->result->forms.count; k++) {
        hz_closed_form *listed = &work->result->forms.items[k];
        form.name = listed->name;
        form.exists = listed->exists;
        *listed = form;
    }
}

static void start_ring(deriver *work)
{
    const hz_model *model = work->system->model;
    hz_symbolic_init(&work->setting, work->system, &work->ring, ALLOWANCE);
    for (int k = 0; k < hz_parameter_count(work->system); k++) {
        const hz_symbol *parameter = hz_model_symbol(model, work->system->varying.items[k]);
        if (parameter->number < 0 || parameter->low < 0)
            work->setting.given.known[work->system->n + k] = HZ_ANY_SIGN;
    }
}

static void derive_piece(deriver *work, const hz_pieces *pieces, const hz_piece *piece)
{
    start_ring(work);
    const hz_solutions solutions = hz_solve_piece(&work->setting, piece);
    const bool solved = !hz_ring_exhausted(&work->ring);
    work->solution = NULL;
    for (int i = 0; solved && i < solutions.guards.count; i++)
        add_once(work, &work->result->exceptions,
                 relation(work, solutions.guards.items[i], "=", zero_ratio(work)));
    for (int i = 0; i < solutions.list.count && !hz_ring_exhausted(&work->ring); i++) {
        work->solution = &solutions.list.items[i];
        derive_solution(work, pieces);
    }
    if (hz_ring_exhausted(&work->ring))
        HZ_APPEND(work->arena, work->result->gaps,
                  hz_format(work->arena, "the algebra reached its work limit on the face of %s",
                            hz_default_name(work->system->model, work->arena, piece->zero)));
    hz_ring_clear(&work->ring);
}

/* A parameter defined by others follows them, and so is no symbol of its own. */
static void vary_parameters(hz_conditions *result, const hz_symbol *subject, int *generator)
{
    hz_system *system = &result->system;
    const hz_model *model = system->model;
    HZ_EACH (const int, index, model->parameters) {
        const hz_symbol *parameter = &model->symbols.items[*index];
        if (parameter->structural)
            continue;
        const hz_expr value =
            hz_lower_symbol(&system->scope, parameter, parameter->statement->place);
        if (!system->graph.nodes[value].constant)
            continue;
        *generator = parameter == subject ? system->n + hz_parameter_count(system) : *generator;
        hz_system_vary(system, parameter);
        if (!(parameter->number < 0 || parameter->low < 0))
            HZ_APPEND(&system->arena, result->positive, parameter->name);
    }
}

hz_status hz_derive_conditions(hz_conditions *result, const hz_model *model,
                               const hz_symbol *subject, hz_error *error)
{
    *result = (hz_conditions){0};
    deriver work = {
        .result = result, .system = &result->system, .arena = &result->system.arena, .subject = -1};
    if (hz_system_open(work.system, model, error) != HZ_OK)
        return error->status;
    vary_parameters(result, subject, &work.subject);
    if (hz_system_lower(work.system) != HZ_OK || hz_require_rest_points(work.system) != HZ_OK)
        return error->status;
    const char *obstacle = work.system->n > HZ_MAX_SYMBOLIC_SIZE && !model->space
                               ? "the model is past the limit of 8 states"
                               : hz_exact_obstacle(work.system, NULL);
    const hz_pieces pieces = obstacle ? (hz_pieces){0} : hz_find_pieces(work.system);
    obstacle = obstacle ? obstacle : hz_exact_obstacle(work.system, &pieces);
    if (obstacle)
        return hz_fail(error, HZ_BAD_INPUT,
                       "%s: there are no exact conditions, since %s\n    hint: 'equilibria' and "
                       "'map' work with numbers",
                       model->source->name, obstacle);

    HZ_EACH (const hz_piece, piece, pieces.list)
        if (piece->dimension == 0)
            derive_piece(&work, &pieces, piece);
    return hz_system_status(work.system);
}
