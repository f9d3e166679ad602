#include "structure/generation.h"

#include "model/calculus.h"
#include "structure/limit.h"

/* A term as written. Its sign takes every name, and every bracket left whole, to be positive. */
typedef struct {
    hz_expr size;
    bool negative;
    bool per_capita; /* it came out of the bracket in x*(...), so it is not a constant times x */
} term;

typedef HZ_LIST(term) term_list;

static bool has_states(hz_system *system, hz_expr expr)
{
    return hz_depends(&system->graph, 1, &expr, 0, system->n - 1);
}

static bool is_sum_of_states(hz_system *system, hz_expr expr)
{
    const hz_op op = system->graph.nodes[expr].op;
    return (op == HZ_OP_ADD || op == HZ_OP_SUB) && has_states(system, expr);
}

/* By its signs as written, as expm1(-a*x) is. */
static bool is_negative(const hz_graph *g, hz_expr expr)
{
    const hz_node *node = &g->nodes[expr];
    if (node->constant)
        return node->value < 0;
    if (node->op == HZ_OP_MUL || node->op == HZ_OP_DIV)
        return is_negative(g, node->operands[0]) != is_negative(g, node->operands[1]);
    const bool keeps_sign = node->op == HZ_OP_EXPM1 || node->op == HZ_OP_LN1P ||
                            node->op == HZ_OP_TANH || node->op == HZ_OP_ATAN;
    return (keeps_sign || node->op == HZ_OP_NEG) && is_negative(g, node->operands[0]) == keeps_sign;
}

/* Multiplies out sums, but only by constants. */
static void add_terms(hz_system *system, hz_expr expr, term scale, term_list *terms)
{
    hz_graph *g = &system->graph;
    const hz_node node = g->nodes[expr];
    const hz_expr a = node.operands[0], b = node.operands[1];
    term opposite = scale;
    opposite.negative = !scale.negative;
    if (is_sum_of_states(system, expr)) {
        add_terms(system, a, scale, terms);
        add_terms(system, b, node.op == HZ_OP_SUB ? opposite : scale, terms);
    } else if (node.op == HZ_OP_NEG) {
        add_terms(system, a, opposite, terms);
    } else if (node.op == HZ_OP_DIV && has_states(system, a) && !has_states(system, b)) {
        scale.size = hz_div(g, scale.size, b);
        add_terms(system, a, scale, terms);
    } else if (node.op == HZ_OP_MUL && has_states(system, a) != has_states(system, b)) {
        const hz_expr constant = has_states(system, a) ? b : a;
        scale.size = hz_mul(g, scale.size, constant);
        add_terms(system, constant == a ? b : a, scale, terms);
    } else {
        scale.size = hz_mul(g, scale.size, expr);
        if (is_negative(g, scale.size))
            scale = (term){hz_neg(g, scale.size), !scale.negative, scale.per_capita};
        HZ_APPEND(&system->arena, *terms, scale);
    }
}

/* The first factor of a product that is a sum of states; or HZ_NONE. */
static hz_expr bracket_of(hz_system *system, hz_expr expr)
{
    const hz_node node = system->graph.nodes[expr];
    if (node.op != HZ_OP_MUL && node.op != HZ_OP_DIV)
        return is_sum_of_states(system, expr) ? expr : HZ_NONE;
    const hz_expr first = bracket_of(system, node.operands[0]);
    return first != HZ_NONE || node.op == HZ_OP_DIV ? first : bracket_of(system, node.operands[1]);
}

static hz_expr without_factor(hz_graph *g, hz_expr product, hz_expr factor, bool *done)
{
    const hz_node node = g->nodes[product];
    if (!*done && product == factor) {
        *done = true;
        return HZ_ONE;
    }
    if (*done || (node.op != HZ_OP_MUL && node.op != HZ_OP_DIV))
        return product;
    const hz_expr left = without_factor(g, node.operands[0], factor, done);
    return hz_binary(g, node.op, left,
                     node.op == HZ_OP_DIV ? node.operands[1]
                                          : without_factor(g, node.operands[1], factor, done));
}

/* In y*(x - m) the bracket holds the losses. In b*(1 - I - V)*I - g*I it is the susceptible share,
 * and stays whole. So it is opened if it subtracts a constant, or the rate has no other loss. */
static void open_bracket(hz_system *system, int state, term whole, bool has_loss, term_list *terms)
{
    hz_graph *g = &system->graph;
    const hz_expr bracket = bracket_of(system, whole.size);
    bool found = false, own = false, opens = !has_loss;
    const hz_expr rest =
        bracket == HZ_NONE ? HZ_ONE : without_factor(g, whole.size, bracket, &found);
    term_list parts = {0};
    without_factor(g, rest, hz_variable(g, state), &own);
    if (own)
        add_terms(system, bracket, (term){HZ_ONE, whole.negative, true}, &parts);
    HZ_EACH (const term, part, parts)
        opens |= part->negative && !whole.negative && !has_states(system, part->size);
    if (!own || !opens)
        HZ_APPEND(&system->arena, *terms, whole);
    for (int k = 0; own && opens && k < parts.count; k++) {
        parts.items[k].size = hz_mul(g, parts.items[k].size, rest);
        HZ_APPEND(&system->arena, *terms, parts.items[k]);
    }
}

static bool is_constant_times_state(hz_system *system, hz_expr expr)
{
    const hz_node node = system->graph.nodes[expr];
    if (node.op == HZ_OP_NEG)
        return is_constant_times_state(system, node.operands[0]);
    if (node.op != HZ_OP_MUL && node.op != HZ_OP_DIV)
        return node.op == HZ_OP_VARIABLE;
    if (!has_states(system, node.operands[1]))
        return is_constant_times_state(system, node.operands[0]);
    return node.op == HZ_OP_MUL && !has_states(system, node.operands[0]) &&
           is_constant_times_state(system, node.operands[1]);
}

static void split_by_form(hz_system *system, int state, hz_rate_split split)
{
    hz_graph *g = &system->graph;
    term_list written = {0}, terms = {0};
    int losses = 0;
    add_terms(system, system->rates[state], (term){.size = HZ_ONE}, &written);
    HZ_EACH (const term, own, written)
        losses += own->negative;
    HZ_EACH (const term, own, written)
        open_bracket(system, state, *own, losses > own->negative, &terms);
    HZ_EACH (const term, own, terms) {
        const bool gain =
            !own->negative && (own->per_capita || !is_constant_times_state(system, own->size));
        hz_expr *sum = gain ? &split.gains[state] : &split.others[state];
        *sum = hz_binary(g, own->negative ? HZ_OP_SUB : HZ_OP_ADD, *sum, own->size);
    }
}

/* With new(u) read as m u, the gains are the derivative by m. False if nothing is marked. */
static bool split_by_marks(hz_system *system, hz_rate_split split)
{
    enum { MARK = 1 << 23 }; /* past any system's inputs */
    hz_graph *g = &system->graph;
    const hz_model *model = system->model;
    const hz_expr mark = system->scope.mark = hz_variable(g, MARK);
    bool marked = false;
    system->scope.generation++;
    for (int i = 0; i < system->n; i++) {
        const hz_symbol *state = &model->symbols.items[model->states.items[i]];
        const hz_expr rate = hz_lower_member(&system->scope, state->value, state->indices),
                      slope = hz_derivative(g, rate, MARK);
        marked |= rate != system->rates[i];
        hz_substitute(g, 1, &slope, 1, &mark, (hz_expr[]){HZ_ONE}, &split.gains[i]);
        hz_substitute(g, 1, &rate, 1, &mark, (hz_expr[]){HZ_ZERO}, &split.others[i]);
    }
    system->scope.mark = HZ_ZERO;
    system->scope.generation++;
    return marked;
}

hz_rate_split hz_split_rates(hz_system *system)
{
    const hz_rate_split split = {HZ_NEW(&system->arena, hz_expr, system->n),
                                 HZ_NEW(&system->arena, hz_expr, system->n)};
    if (system->arena.failed || split_by_marks(system, split))
        return split;
    for (int i = 0; i < system->n; i++) {
        split.gains[i] = split.others[i] = HZ_ZERO;
        split_by_form(system, i, split);
    }
    return split;
}

/* The slopes of one rate by the absent states, on the face and in its regime. */
static void fill_row(hz_system *system, const hz_piece *piece, hz_expr rate, hz_ints absent,
                     hz_expr *row)
{
    hz_graph *g = &system->graph;
    hz_exprs conjuncts = {0};
    hz_conjuncts(g, piece->regime->condition, &conjuncts);
    HZ_EACH (const hz_expr, conjunct, conjuncts) {
        const bool denied = g->nodes[*conjunct].op == HZ_OP_NOT;
        if (*conjunct > HZ_ONE)
            hz_substitute(g, 1, &rate, 1,
                          (hz_expr[]){denied ? g->nodes[*conjunct].operands[0] : *conjunct},
                          (hz_expr[]){!denied}, &rate);
    }
    hz_gradient(g, rate, absent.count, absent.items, row);
    for (int j = 0; j < absent.count; j++)
        row[j] = hz_limit_on_face(system, piece->zero, row[j]).value;
}

static hz_block_order blocks_of(hz_arena *arena, const hz_generation *whole)
{
    const int m = whole->size;
    const hz_pattern pattern = {m, HZ_NEW(arena, int, m + 1), HZ_NEW(arena, int, (long)m *m)};
    for (int i = 0, count = 0; i < m && !arena->failed; pattern.starts[++i] = count)
        for (int j = 0; j < m; j++)
            if (whole->f[i * m + j] != HZ_ZERO || whole->v[i * m + j] != HZ_ZERO)
                pattern.columns[count++] = j;
    return arena->failed ? (hz_block_order){0} : hz_irreducible_blocks(arena, &pattern);
}

/* Its size is 0 if it has no new gains. */
static hz_generation part_of(hz_arena *arena, const hz_generation *whole, int size,
                             const int *chosen)
{
    hz_generation part = {size, HZ_NEW(arena, int, size), HZ_NEW(arena, hz_expr, (long)size * size),
                          HZ_NEW(arena, hz_expr, (long)size * size)};
    bool gains = false;
    if (arena->failed)
        return (hz_generation){0};
    for (int k = 0; k < size; k++) { /* in the order of the case */
        int place = 0;
        for (int other = 0; other < size; other++)
            place += chosen[other] < chosen[k];
        part.members[place] = chosen[k];
    }
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++) {
            const int at = part.members[i] * whole->size + part.members[j];
            part.f[i * size + j] = whole->f[at];
            part.v[i * size + j] = whole->v[at];
            gains |= whole->f[at] != HZ_ZERO;
        }
    for (int k = 0; k < size; k++)
        part.members[k] = whole->members[part.members[k]];
    return gains ? part : (hz_generation){0};
}

hz_generations hz_next_generations(hz_system *system, hz_rate_split split, const hz_piece *piece)
{
    HZ_SCRATCH(local, &system->arena);
    hz_generations found = {0};
    hz_ints absent = {0};
    for (int i = 0; i < system->n && !hz_slides(piece->regime); i++)
        if (piece->zero[i])
            HZ_APPEND(&local, absent, i);
    const long m = absent.count;
    const hz_generation whole = {absent.count, absent.items, HZ_NEW(&local, hz_expr, m * m),
                                 HZ_NEW(&local, hz_expr, m * m)};
    if (m == 0 || system->arena.failed)
        return found;
    for (long i = 0; i < m; i++) {
        fill_row(system, piece, split.gains[absent.items[i]], absent, &whole.f[i * m]);
        fill_row(system, piece, hz_neg(&system->graph, split.others[absent.items[i]]), absent,
                 &whole.v[i * m]);
    }
    const hz_block_order blocks = blocks_of(&local, &whole);
    for (int b = 0; b < blocks.count && !local.failed; b++) {
        const hz_generation part =
            part_of(&system->arena, &whole, blocks.starts[b + 1] - blocks.starts[b],
                    &blocks.members[blocks.starts[b]]);
        if (part.size > 0)
            HZ_APPEND(&system->arena, found, part);
    }
    return found;
}
