#include "analysis/exact/symbols.h"

#include "model/calculus.h"
#include "model/formula.h"

void hz_renew(hz_derivation *work)
{
    work->spent += work->step - work->ring.allowance;
    work->ring.allowance = work->budget > 0 && work->spent > work->budget ? 0 : work->step;
}

static hz_ratio failure(hz_derivation *work)
{
    work->ring.allowance = 0;
    return hz_whole(&work->ring, work->ring.one);
}

int hz_new_generator(hz_derivation *work, hz_tree tree, bool positive)
{
    positive &= work->next[1] < work->ring.generators;
    if (!tree || (!positive && work->next[0] == work->first_positive) ||
        hz_ring_exhausted(&work->ring))
        return -1;
    work->shorthand.symbols[work->next[positive]] = tree;
    return work->next[positive]++;
}

static uint64_t inputs_of(hz_system *system, hz_expr expr)
{
    uint64_t inputs = 0;
    for (int i = 0; i < system->inputs; i++)
        if (i != system->n && hz_depends(&system->graph, 1, &expr, i, i))
            inputs |= UINT64_C(1) << (i - (i > system->n));
    return inputs;
}

static int plain_signs(const hz_derivation *work, hz_ratio a)
{
    return hz_signs_under(work->assumed, a);
}

static bool is_positive(hz_derivation *work, const hz_atom *atom)
{
    switch (atom->op) {
    case HZ_OP_EXP:
    case HZ_OP_COSH:
    case HZ_OP_SOFTPLUS:
    case HZ_OP_CONSTANT: /* pi */
        return true;
    case HZ_OP_POW:
    case HZ_OP_SQRT:
    case HZ_OP_ATAN:
    case HZ_OP_SINH:
    case HZ_OP_TANH:
    case HZ_OP_ASINH:
        return plain_signs(work, atom->a) == HZ_PLUS;
    case HZ_OP_SELECT:
        for (int k = 1; k <= 2; k++) {
            const hz_expr choice = work->system->graph.nodes[atom->expr].operands[k];
            if (plain_signs(work, hz_convert(work, choice)) != HZ_PLUS)
                return false;
        }
        return true;
    default:
        return false;
    }
}

static hz_ratio atom_for(hz_derivation *work, hz_atom atom, hz_tree tree)
{
    hz_ring *ring = &work->ring;
    HZ_EACH (const hz_atom, known, work->atoms) {
        const hz_ratio symbol = hz_ratio_generator(ring, known->generator);
        if (known->expr == atom.expr)
            return symbol;
        if (known->op != atom.op || !atom.a.top || !hz_ratio_equal(ring, known->b, atom.b))
            continue;
        if (hz_ratio_equal(ring, known->a, atom.a))
            return symbol;
        if (atom.op == HZ_OP_EXP && hz_ratio_equal(ring, known->a, hz_ratio_neg(ring, atom.a)))
            return hz_ratio_power(ring, symbol, -1);
    }
    atom.inputs = inputs_of(work->system, atom.expr);
    atom.generator =
        work->closed
            ? -1
            : hz_new_generator(work, tree ? tree : hz_formula_tree(work->system, atom.expr),
                               is_positive(work, &atom));
    return atom.generator >= 0 && HZ_PUSH(work->arena, work->atoms, atom)
               ? hz_ratio_generator(ring, atom.generator)
               : failure(work);
}

/* expm1 and ln1p are written out, as papers have them. */
static hz_ratio function_of(hz_derivation *work, hz_op op, hz_expr argument)
{
    hz_ring *ring = &work->ring;
    const hz_ratio one = hz_ratio_integer(ring, 1), zero = hz_ratio_integer(ring, 0);
    const hz_ratio a = hz_ratio_operate(ring, HZ_OP_ADD, hz_convert(work, argument),
                                        op == HZ_OP_LN1P ? one : zero);
    const hz_op plain = op == HZ_OP_LN1P ? HZ_OP_LN : op;
    const double at_zero = HZ_OPERATIONS[plain].function(0);
    if (op == HZ_OP_EXPM1)
        return hz_ratio_operate(ring, HZ_OP_SUB, function_of(work, HZ_OP_EXP, argument), one);
    if (hz_poly_is_zero(a.top))
        return at_zero == 0 || at_zero == 1 ? hz_ratio_integer(ring, (long)at_zero) : failure(work);
    if (hz_ratio_equal(ring, a, one) && (plain == HZ_OP_LN || plain == HZ_OP_SQRT))
        return plain == HZ_OP_LN ? zero : one;
    hz_tree written = op == HZ_OP_LN1P ? NULL : hz_formula_tree(work->system, argument),
            brief = hz_write_as_it_is(&work->shorthand, a);
    return atom_for(
        work,
        (hz_atom){
            .op = plain, .a = a, .b = zero, .expr = hz_unary(&work->system->graph, op, argument)},
        HZ_OPERATIONS[plain].name
            ? hz_call_tree(work->arena, HZ_OPERATIONS[plain].name,
                           hz_leaf_count(brief) <= hz_leaf_count(written) ? brief : written)
            : NULL);
}

/* The whole part of the exponent's constant term. */
static int whole_part(hz_ring *ring, hz_ratio b)
{
    enum { LARGEST = 20 };
    hz_poly constant = b.top;
    for (int g = 0; g < ring->generators; g++)
        constant = hz_poly_degree(ring, constant, g) > 0 ? hz_poly_coefficient(ring, constant, g, 0)
                                                         : constant;
    const double value = hz_poly_is_zero(constant) || !hz_poly_is_constant(ring, b.bottom)
                             ? 0
                             : floor(fmpz_get_d(constant->coeffs) / fmpz_get_d(b.bottom->coeffs));
    return fabs(value) < LARGEST ? (int)value : 0;
}

/* x^(r - 1) is x^r/x, and x^-r is 1/x^r, so that a power and its derivatives share one atom. */
static hz_ratio power_of(hz_derivation *work, hz_node node)
{
    hz_ring *ring = &work->ring;
    hz_graph *graph = &work->system->graph;
    const hz_ratio a = hz_convert(work, node.operands[0]), b = hz_convert(work, node.operands[1]);
    if (hz_poly_is_zero(a.top) && !hz_poly_is_zero(b.top))
        return plain_signs(work, b) == HZ_PLUS ? a : failure(work);
    if (!hz_poly_is_constant(ring, b.top) && fmpz_sgn(b.top->coeffs) < 0 &&
        plain_signs(work, a) == HZ_PLUS)
        return hz_ratio_power(
            ring,
            power_of(work,
                     (hz_node){.operands = {node.operands[0], hz_neg(graph, node.operands[1])}}),
            -1);
    const int whole = plain_signs(work, a) == HZ_PLUS ? whole_part(ring, b) : 0;
    const hz_ratio rest = hz_ratio_operate(ring, HZ_OP_SUB, b, hz_ratio_integer(ring, whole));
    if (hz_poly_is_zero(rest.top) || hz_poly_equal(ring, a.top, a.bottom))
        return hz_ratio_power(ring, a, whole);
    const hz_atom atom = {.op = HZ_OP_POW,
                          .a = a,
                          .b = rest,
                          .expr =
                              hz_binary(graph, HZ_OP_POW, node.operands[0],
                                        hz_sub(graph, node.operands[1], hz_integer(graph, whole)))};
    return hz_ratio_operate(ring, HZ_OP_MUL, hz_ratio_power(ring, a, whole),
                            atom_for(work, atom,
                                     hz_join(work->arena, hz_write_as_it_is(&work->shorthand, a),
                                             "^", hz_write_as_it_is(&work->shorthand, rest))));
}

/* 1 or 0, or -1 if the signs of the symbols leave it open. */
static int truth_of(hz_derivation *work, hz_expr condition)
{
    hz_graph *graph = &work->system->graph;
    const hz_node node = graph->nodes[condition];
    if (!hz_is_comparison(node.op))
        return condition <= HZ_ONE ? condition : -1;
    const int signs = plain_signs(work, hz_convert(work, hz_difference(graph, condition)));
    const int wanted = hz_signs_wanted(node.op);
    if (!(signs & ~wanted))
        return 1;
    return signs & wanted ? -1 : 0;
}

static hz_ratio convert_arithmetic(hz_derivation *work, hz_node node)
{
    const hz_ratio a = hz_convert(work, node.operands[0]), b = hz_convert(work, node.operands[1]);
    const int power =
        node.op == HZ_OP_POWI ? (int)work->system->graph.nodes[node.operands[1]].numerator : 0;
    if ((node.op == HZ_OP_DIV && hz_poly_is_zero(b.top)) || (power < 0 && hz_poly_is_zero(a.top)))
        return failure(work);
    return node.op == HZ_OP_POWI ? hz_ratio_power(&work->ring, a, power)
                                 : hz_ratio_operate(&work->ring, node.op, a, b);
}

static hz_ratio convert_node(hz_derivation *work, hz_expr expr)
{
    hz_ring *ring = &work->ring;
    hz_graph *graph = &work->system->graph;
    const hz_node node = graph->nodes[expr];
    const hz_ratio one = hz_whole(ring, ring->one);
    const int n = work->system->n;
    if (node.op == HZ_OP_VARIABLE && node.variable >= work->system->inputs) {
        HZ_EACH (const hz_atom, atom, work->atoms)
            if (atom->expr == expr)
                return hz_ratio_generator(ring, atom->generator);
        return failure(work);
    }
    if (node.op == HZ_OP_VARIABLE)
        return node.variable == n ? failure(work)
                                  : hz_ratio_generator(ring, node.variable - (node.variable > n));
    if (node.op == HZ_OP_CONSTANT && node.singular)
        return failure(work);
    if (node.op == HZ_OP_CONSTANT && (node.digits || node.denominator))
        return hz_ratio_literal(ring, &node);
    if (hz_is_rational_step(&node))
        return convert_arithmetic(work, node);
    if (node.op == HZ_OP_POW)
        return power_of(work, node);
    if (node.op == HZ_OP_LOGISTIC)
        return hz_ratio_power(
            ring,
            hz_ratio_operate(ring, HZ_OP_ADD, one,
                             function_of(work, HZ_OP_EXP, hz_neg(graph, node.operands[0]))),
            -1);
    if (node.op >= HZ_OP_EXP)
        return function_of(work, node.op, node.operands[0]);
    const int truth = truth_of(work, node.op == HZ_OP_SELECT ? node.operands[0] : expr);
    if (truth < 0)
        return atom_for(work, (hz_atom){.op = node.op, .expr = expr}, NULL);
    return node.op == HZ_OP_SELECT ? hz_convert(work, node.operands[2 - truth])
                                   : hz_ratio_integer(ring, truth);
}

hz_ratio hz_convert(hz_derivation *work, hz_expr expr)
{
    while (work->converted.count <= expr)
        if (!HZ_PUSH(&work->ring.arena, work->converted, (hz_ratio){0}))
            return failure(work);
    if (work->converted.items[expr].top)
        return work->converted.items[expr];
    const hz_ratio value =
        hz_ring_exhausted(&work->ring) ? failure(work) : convert_node(work, expr);
    if (!hz_ring_exhausted(&work->ring))
        work->converted.items[expr] = value;
    return value;
}

hz_expr hz_to_expr(hz_derivation *work, hz_ratio a)
{
    hz_graph *graph = &work->system->graph;
    hz_expr meanings[HZ_MAX_GENERATORS] = {0};
    for (int g = 0; g < work->setting.given.root; g++)
        meanings[g] = hz_variable(graph, g + (g >= work->system->n));
    HZ_EACH (const hz_atom, atom, work->atoms)
        meanings[atom->generator] = atom->expr;
    const hz_expr top = hz_poly_to_expr(&work->ring, graph, meanings, a.top);
    return hz_div(graph, top, hz_poly_to_expr(&work->ring, graph, meanings, a.bottom));
}

bool hz_is_inside_atom(const hz_derivation *work, hz_ratio a, int generator)
{
    HZ_EACH (const hz_atom, atom, work->atoms)
        if (atom->inputs >> generator & 1 && hz_ratio_has(&work->ring, a, atom->generator))
            return true;
    return false;
}

bool hz_involves(const hz_derivation *work, hz_ratio a, int generator)
{
    return hz_ratio_has(&work->ring, a, generator) || hz_is_inside_atom(work, a, generator);
}

bool hz_involves_states(const hz_derivation *work, hz_ratio a)
{
    for (int i = 0; i < work->system->n; i++)
        if (hz_involves(work, a, i))
            return true;
    return false;
}

hz_ratio hz_partial(hz_derivation *work, hz_ratio a, int generator)
{
    hz_ring *ring = &work->ring;
    hz_ratio sum = hz_ratio_derivative(ring, a, generator);
    for (int k = 0; k < work->atoms.count; k++) {
        const hz_atom atom = work->atoms.items[k];
        if (!(atom.inputs >> generator & 1) || !hz_ratio_has(ring, a, atom.generator))
            continue;
        const hz_ratio inner =
            hz_convert(work, hz_derivative(&work->system->graph, atom.expr,
                                           generator + (generator >= work->system->n)));
        sum = hz_ratio_operate(
            ring, HZ_OP_ADD, sum,
            hz_ratio_operate(ring, HZ_OP_MUL, hz_ratio_derivative(ring, a, atom.generator), inner));
    }
    return sum;
}

int hz_add_symbol(hz_derivation *work, hz_expr variable, hz_tree tree, bool positive)
{
    const hz_atom atom = {.generator = hz_new_generator(work, tree, positive),
                          .op = HZ_OP_VARIABLE,
                          .expr = variable};
    return atom.generator >= 0 && HZ_PUSH(work->arena, work->atoms, atom) ? atom.generator : -1;
}

/* The positive ones are so from the start, since premises copy the signs of all generators. */
void hz_open_symbols(hz_derivation *work, int spare, int positive, long step)
{
    hz_system *system = work->system;
    hz_assumptions *given = &work->setting.given;
    hz_symbolic_init(&work->setting, system, &work->ring, spare, work->step = step);
    work->arena = &system->arena;
    work->memo.arena.owner = work->arena;
    work->ring.memo = &work->memo;
    work->next[0] = given->root + 1;
    work->next[1] = work->first_positive =
        work->ring.generators - (work->ring.generators - work->next[0]) * positive / spare;
    for (int g = 0; g < work->ring.generators; g++)
        if ((g < system->n && system->nonnegative[g]) || g >= work->first_positive)
            given->known[g] = HZ_POSITIVE;
    hz_shorthand_init(&work->shorthand, work->arena, given, system->n);
}

void hz_close_symbols(hz_derivation *work)
{
    hz_ring_clear(&work->ring);
    hz_memo_clear(&work->memo);
}
