/* What the domain, the regime and each name demand of an equilibrium. Inequalities are taken as
 * strict, and an equation that is no identity as false: either matters only on a set of parameters
 * with no interior. */
#include "analysis/equilibria/naming.h"
#include "analysis/exact/derivation.h"
#include "model/calculus.h"
#include "model/formula.h"
#include "structure/limit.h"

typedef enum { NEVER, SOMETIMES, ALWAYS } frequency;

/* With no top if it cannot be had. */
static hz_ratio value_on_face(hz_derivation *work, const hz_derived *one, hz_expr expr)
{
    hz_restrict(work->system, one->place.piece->zero, 1, &expr, &expr);
    hz_renew(work);
    const hz_ratio value = hz_convert(work, expr);
    return hz_ring_exhausted(&work->ring) ? (hz_ratio){0} : value;
}

static hz_ratio difference_of(hz_derivation *work, const hz_derived *one, hz_expr comparison)
{
    return value_on_face(work, one, hz_difference(&work->system->graph, comparison));
}

static int signs_of(hz_derivation *work, const hz_place_of_rest *place, hz_ratio value)
{
    if (!value.top)
        return HZ_ALL_SIGNS;
    if (place->triangular && hz_chain_implies(&work->ring, &place->chain, value.top))
        return HZ_NIL;
    return hz_signs_at(work, place, value);
}

static frequency compare(hz_derivation *work, const hz_derived *one, hz_expr comparison)
{
    const hz_op op = work->system->graph.nodes[comparison].op;
    const hz_ratio value = difference_of(work, one, comparison);
    const int signs = signs_of(work, &one->place, value);
    if (signs == HZ_NIL || op == HZ_OP_EQUAL)
        return signs == HZ_NIL && op != HZ_OP_LESS ? ALWAYS : NEVER;
    return (frequency)(SOMETIMES + hz_generic_sign(signs));
}

static frequency how_often(hz_derivation *work, const hz_derived *one, hz_expr condition,
                           bool negated)
{
    const hz_node node = work->system->graph.nodes[condition];
    if (node.op == HZ_OP_NOT)
        return how_often(work, one, node.operands[0], !negated);
    if (node.op == HZ_OP_AND || node.op == HZ_OP_OR) {
        const frequency a = how_often(work, one, node.operands[0], negated),
                        b = how_often(work, one, node.operands[1], negated);
        return (a < b) == ((node.op == HZ_OP_AND) != negated) ? a : b;
    }
    frequency plain = SOMETIMES;
    if (hz_is_comparison(node.op))
        plain = compare(work, one, condition);
    else if (condition == HZ_ZERO || condition == HZ_ONE)
        plain = condition == HZ_ONE ? ALWAYS : NEVER;
    return negated ? (frequency)(ALWAYS - plain) : plain;
}

static void add_demand(hz_derivation *work, hz_derived *one, hz_expr condition, bool negated)
{
    hz_graph *graph = &work->system->graph;
    hz_demand demand = {
        .tree = hz_formula_tree(work->system,
                                negated ? hz_unary(graph, HZ_OP_NOT, condition) : condition)};
    if (hz_is_comparison(graph->nodes[condition].op))
        demand.value = difference_of(work, one, condition);
    if (demand.value.top && negated)
        demand.value = hz_ratio_neg(&work->ring, demand.value);
    one->demands.capacity = one->demands.count;
    HZ_APPEND(work->arena, one->demands, demand);
}

/* Adds what the condition demands. False if it cannot hold. */
static bool require(hz_derivation *work, hz_derived *one, hz_expr condition, bool negated)
{
    const hz_node node = work->system->graph.nodes[condition];
    if (node.op == HZ_OP_NOT)
        return require(work, one, node.operands[0], !negated);
    if (node.op == (negated ? HZ_OP_OR : HZ_OP_AND))
        return require(work, one, node.operands[0], negated) &&
               require(work, one, node.operands[1], negated);
    const frequency holds = how_often(work, one, condition, negated);
    if (holds != SOMETIMES)
        return holds == ALWAYS;
    for (int k = 0; k < 2 && (node.op == HZ_OP_AND || node.op == HZ_OP_OR); k++)
        if (how_often(work, one, node.operands[k], negated) == NEVER)
            return require(work, one, node.operands[1 - k], negated);
    add_demand(work, one, condition, negated);
    const hz_ratio value =
        one->demands.count > 0 ? one->demands.items[one->demands.count - 1].value : (hz_ratio){0};
    return !value.top || hz_assume_positive(work, &one->place, value);
}

/* Whether the value that an atom was solved for must be positive. A root or a power is never
 * negative, even where the sign of its base is open; and then it may be zero. */
static bool must_be_positive(const hz_derivation *work, int generator, hz_ratio value)
{
    if (work->setting.given.known[generator] == HZ_POSITIVE)
        return true;
    HZ_EACH (const hz_atom, atom, work->atoms)
        if (atom->generator == generator)
            return (atom->op == HZ_OP_SQRT || atom->op == HZ_OP_POW || atom->op == HZ_OP_EXP) &&
                   !hz_poly_is_zero(value.top);
    return false;
}

/* An atom that was solved for must have a value that it can take. */
static bool require_atoms(hz_derivation *work, hz_derived *one)
{
    HZ_EACH (const hz_link, link, one->place.chain.links) {
        if (link->unknown < work->system->n ||
            !must_be_positive(work, link->unknown, one->place.closed[link->unknown]))
            continue;
        const hz_demand demand = {.value = one->place.closed[link->unknown]};
        hz_renew(work);
        if (!HZ_PUSH(work->arena, one->demands, demand) ||
            !hz_assume_positive(work, &one->place, demand.value))
            return false;
    }
    return true;
}

/* What must be positive for the operation to be real and smooth; or HZ_NONE. */
static hz_expr room_of(hz_graph *graph, hz_node node)
{
    const hz_expr a = node.operands[0];
    switch (node.op) {
    case HZ_OP_POW:
    case HZ_OP_SQRT:
    case HZ_OP_LN:
        return a;
    case HZ_OP_LN1P:
        return hz_add(graph, HZ_ONE, a);
    case HZ_OP_ACOSH:
        return hz_sub(graph, a, HZ_ONE);
    case HZ_OP_ASIN:
    case HZ_OP_ACOS:
    case HZ_OP_ATANH:
        return hz_sub(graph, HZ_ONE, hz_mul(graph, a, a));
    default:
        return HZ_NONE;
    }
}

/* Whether a state is left to an equation that is no polynomial. */
static bool is_implicit(const hz_derivation *work, const hz_place_of_rest *place)
{
    bool implicit = place->unsolved;
    HZ_EACH (const hz_poly, equation, place->defining)
        for (int i = 0; i < work->system->n; i++)
            implicit |= hz_is_inside_atom(work, hz_whole(&work->ring, *equation), i);
    return implicit;
}

/* What vanishes on the whole face is left to the face's own limits. An implicit equation has its
 * solutions only where it is real, and some of them perhaps with no room to spare. */
static bool require_room(hz_derivation *work, hz_derived *one, hz_node node)
{
    hz_graph *graph = &work->system->graph;
    const hz_expr room = room_of(graph, node);
    if (room == HZ_NONE || !hz_depends(graph, 1, &room, 0, work->system->n - 1))
        return true;
    const hz_ratio value = value_on_face(work, one, room);
    if (!value.top || hz_poly_is_zero(value.top))
        return true;
    if (signs_of(work, &one->place, value) == HZ_NIL) {
        one->rough = true;
        return node.op != HZ_OP_LN && node.op != HZ_OP_LN1P && node.op != HZ_OP_ATANH;
    }
    return (is_implicit(work, &one->place) &&
            hz_involves_states(work, hz_closed_value(work, &one->place, value))) ||
           require(work, one, hz_binary(graph, HZ_OP_LESS, HZ_ZERO, room), false);
}

/* The rates must have real values. */
static bool require_real_rates(hz_derivation *work, hz_derived *one)
{
    hz_graph *graph = &work->system->graph;
    HZ_SCRATCH(local, work->arena);
    const int count = hz_reach(graph, work->system->n, one->place.piece->regime->rates);
    const hz_expr *parts = HZ_COPY(&local, graph->order, count);
    for (int k = 0; parts && k < count; k++)
        if (!require_room(work, one, graph->nodes[parts[k]]))
            return false;
    return true;
}

static int signs_of_formula(hz_derivation *work, const hz_derived *one, hz_expr expr)
{
    return signs_of(work, &one->place, value_on_face(work, one, expr));
}

/* The signs that the least of the regime's margins may have at the equilibrium, as far as they are
 * plain: HZ_MINUS outside the regime, HZ_NIL on its border, and otherwise HZ_PLUS. */
static int side_of(hz_derivation *work, const hz_derived *one, const hz_regime *regime)
{
    int side = HZ_PLUS;
    HZ_EACH (const hz_expr, margin, regime->margins) {
        const int signs = signs_of_formula(work, one, *margin);
        if (hz_generic_sign(signs) < 0)
            return HZ_MINUS;
        side = signs == HZ_NIL ? HZ_NIL : side;
    }
    return side;
}

/* Whether the other regime has the same rates at the equilibrium, and the same Jacobian. */
static bool is_tangent(hz_derivation *work, const hz_derived *one, const hz_regime *other)
{
    hz_graph *graph = &work->system->graph;
    bool tangent = true;
    for (int i = 0; tangent && i < work->system->n; i++) {
        const hz_expr gap = hz_sub(graph, other->rates[i], one->place.piece->regime->rates[i]);
        tangent = signs_of_formula(work, one, gap) == HZ_NIL;
        for (int j = 0; tangent && j < work->system->n; j++)
            tangent = signs_of_formula(work, one, hz_derivative(graph, gap, j)) == HZ_NIL;
    }
    return tangent;
}

/* As the side x + y < 0 does, if both are populations. */
static bool misses_domain(hz_derivation *work, const hz_regime *regime)
{
    HZ_EACH (const hz_expr, margin, regime->margins) {
        hz_renew(work);
        const int signs = hz_signs_under(work->assumed, hz_convert(work, *margin));
        if (signs == HZ_MINUS && !hz_ring_exhausted(&work->ring))
            return true;
    }
    return false;
}

/* One side's Jacobian says nothing of an equilibrium that always lies on a kink or a jump. */
static bool lies_on_kink(hz_derivation *work, const hz_derived *one)
{
    const hz_regime *own = one->place.piece->regime;
    if (side_of(work, one, own) != HZ_NIL)
        return false;
    HZ_EACH (const hz_regime, other, work->pieces.regimes)
        if (other != own && hz_slides(other) == hz_slides(own) &&
            side_of(work, one, other) == HZ_NIL && !misses_domain(work, other) &&
            !is_tangent(work, one, other))
            return true;
    return false;
}

/* NULL if its zeros put it on a smaller face, where it is listed. */
static const char *default_name(hz_derivation *work, const hz_place_of_rest *place)
{
    HZ_SCRATCH(local, work->arena);
    bool *zero = HZ_NEW(&local, bool, work->system->n);
    for (int i = 0; zero && i < work->system->n; i++)
        zero[i] = place->closed[i].top && hz_poly_is_zero(place->closed[i].top);
    return !zero || hz_on_smaller_face(&work->pieces, place->piece, work->system->n, zero)
               ? NULL
               : hz_default_name(work->system->model, work->arena, zero);
}

/* The demands are assumed anew when they are written. */
static void add_to_list(hz_derivation *work, hz_derived one, hz_premises start,
                        hz_derived_list *list)
{
    one.place.solved = start;
    HZ_APPEND(work->arena, *list, one);
}

void hz_derive_names(hz_derivation *work, const hz_place_of_rest *place, hz_derived_list *list)
{
    const hz_system *system = work->system;
    hz_derived one = {.place = *place, .form = {.name = default_name(work, place)}};
    hz_renew(work);
    const hz_premises start = one.place.solved =
        hz_assume_roots(work->assumed, place->defining, hz_first_bits(system->n));
    if (!one.form.name || start.count == 0 || !require_atoms(work, &one) ||
        !require(work, &one, place->piece->regime->condition, false) ||
        !require(work, &one, system->domain, false) || !require_real_rates(work, &one))
        return;
    one.rough |= lies_on_kink(work, &one);
    for (int k = 0; k < system->conditions.count; k++) {
        hz_derived named = one;
        named.form.name = system->model->equilibria.items[k]->name;
        if (!require(work, &named, system->conditions.items[k], false))
            continue;
        add_to_list(work, named, start, list);
        if (!require(work, &one, system->conditions.items[k], true))
            return;
    }
    add_to_list(work, one, start, list);
}
