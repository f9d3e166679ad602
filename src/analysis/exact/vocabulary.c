/* The names and brackets that short forms may use, and what they take for granted. */
#include "analysis/exact/derivation.h"

#include "model/calculus.h"
#include "model/formula.h"

#include <string.h>

/* The ring's work on one step, and its generators for atoms and aliases. */
enum { STEP_ALLOWANCE = 6000000, SPARE_GENERATORS = 36 };

/* So many generators are kept from the case's definitions, for the reproduction numbers. */
enum { RESERVED_GENERATORS = 6 };

bool hz_is_ranged(const hz_derivation *work, int parameter)
{
    return !isnan(hz_model_symbol(work->system->model, work->setting.given.names[parameter])->low);
}

static bool is_taken(const void *context, const char *name)
{
    const hz_derivation *work = context;
    return hz_model_symbol(work->system->model, name) || hz_find_let(work->definitions, name);
}

hz_reserved_names hz_names_in_use(const hz_derivation *work)
{
    return (hz_reserved_names){is_taken, work};
}

hz_tree hz_let_be(const hz_derivation *work, hz_short_form *form, const char *wish, hz_tree value)
{
    return value && value->count > 0
               ? hz_add_let(work->arena, &form->let, hz_names_in_use(work), wish, value)
               : value;
}

/* The generator of a root's alias stands for its radicand. */
static void add_alias(hz_derivation *work, hz_radical value, hz_tree name)
{
    hz_arena *arena = work->arena;
    const int generator =
        hz_new_generator(work, hz_whole_power_tree(arena, name, value.index), false);
    if (generator >= 0 &&
        HZ_PUSH(arena, work->shorthand.aliases, ((hz_alias){generator, value.value})))
        work->meanings[generator] = value.value;
}

hz_tree hz_alias_for(hz_derivation *work, hz_radical value, const char *wish)
{
    HZ_EACH (const hz_alias, alias, work->shorthand.aliases) {
        hz_tree symbol = work->shorthand.symbols[alias->generator];
        const bool rooted = symbol->count > 0;
        if (hz_ratio_equal(&work->ring, alias->value, value.value) &&
            hz_same(rooted ? symbol->items[1]->text : "1",
                    hz_format(work->arena, "%d", value.index)))
            return rooted ? symbol->items[0] : symbol;
    }
    if (!wish)
        return NULL;
    hz_tree formula =
        hz_root_tree(work->arena, hz_write_as_it_is(&work->shorthand, value.value), value.index);
    hz_tree name =
        formula ? hz_add_let(work->arena, &work->definitions, hz_names_in_use(work), wish, formula)
                : NULL;
    if (name)
        add_alias(work, value, name);
    return name;
}

static void add_definition(hz_derivation *work, const hz_symbol *symbol)
{
    hz_system *system = work->system;
    const hz_expr expr = hz_lower_symbol(&system->scope, symbol, symbol->statement->place);
    const hz_node node = system->graph.nodes[expr];
    hz_renew(work);
    const hz_radical value = {hz_convert(work, node.op == HZ_OP_SQRT ? node.operands[0] : expr),
                              node.op == HZ_OP_SQRT ? 2 : 1};
    hz_tree name = hz_name_tree(work->arena, symbol->name), formula = hz_formula_tree(system, expr);
    if (hz_ring_exhausted(&work->ring) || !formula || formula->count == 0 || node.constant)
        return;
    HZ_APPEND(work->arena, work->definitions, ((hz_let){symbol->name, formula}));
    if (value.index == 1)
        hz_add_bracket(&work->shorthand, value.value, name);
    if (!hz_involves_states(work, value.value) &&
        work->next[0] + RESERVED_GENERATORS < work->first_positive)
        add_alias(work, value, name);
}

/* The sums that the rates multiply or divide by. */
static hz_exprs written_brackets(hz_system *system)
{
    const hz_graph *graph = &system->graph;
    hz_exprs sums = {0};
    const int reached = hz_reach(&system->graph, system->n, system->rates);
    for (int i = 0; i < reached; i++) {
        const hz_node *node = &graph->nodes[graph->order[i]];
        for (int k = 0; k < 2 && node->op >= HZ_OP_MUL && node->op <= HZ_OP_POWI; k++)
            if (graph->nodes[node->operands[k]].op == HZ_OP_ADD ||
                graph->nodes[node->operands[k]].op == HZ_OP_SUB)
                HZ_APPEND(&system->arena, sums, node->operands[k]);
    }
    return sums;
}

/* Takes each parameter of a sum from *left. False if it holds anything else, or a range passes 1.
 */
static bool take_shares(const hz_system *system, hz_expr sum, double *left, bool *ranged)
{
    const hz_node node = system->graph.nodes[sum];
    if (node.op == HZ_OP_ADD)
        return take_shares(system, node.operands[0], left, ranged) &&
               take_shares(system, node.operands[1], left, ranged);
    if (node.op != HZ_OP_VARIABLE || node.variable <= system->n)
        return false;
    const hz_symbol *parameter =
        hz_model_symbol(system->model, system->varying.items[node.variable - system->n - 1]);
    *left -= parameter->number;
    *ranged &= parameter->high <= 1;
    return !(parameter->high > 1);
}

static bool holds_part(hz_graph *graph, hz_expr whole, hz_expr part)
{
    bool found = false;
    for (int k = 0, reached = hz_reach(graph, 1, &whole); k < reached; k++)
        found |= graph->order[k] == part;
    return found;
}

/* A bracket 1 - p - q is a share if the ranges say so, or if it scales a gain. */
static bool is_share(hz_derivation *work, hz_expr sum)
{
    hz_system *system = work->system;
    hz_graph *graph = &system->graph;
    hz_expr rest = sum;
    double left = 1;
    bool meant = true;
    while (graph->nodes[rest].op == HZ_OP_SUB &&
           take_shares(system, graph->nodes[rest].operands[1], &left, &meant))
        rest = graph->nodes[rest].operands[0];
    for (int i = 0; rest == HZ_ONE && i < system->n && !meant; i++) {
        hz_expr inflow = HZ_ZERO;
        hz_substitute(graph, 1, &system->rates[i], 1, (hz_expr[]){hz_variable(graph, i)},
                      (hz_expr[]){HZ_ZERO}, &inflow);
        meant = system->nonnegative[i] &&
                (holds_part(graph, inflow, sum) || holds_part(graph, work->split.gains[i], sum));
    }
    return rest == HZ_ONE && left > 0 && meant;
}

static void assume_shares(hz_derivation *work, hz_exprs sums)
{
    HZ_EACH (const hz_expr, sum, sums) {
        hz_renew(work);
        if (!is_share(work, *sum) ||
            hz_signs_under(work->assumed, hz_convert(work, *sum)) == HZ_PLUS)
            continue;
        work->assumed = hz_assume_sign(work->assumed, hz_convert(work, *sum), HZ_PLUS);
        HZ_APPEND(work->arena, work->result->assumed,
                  hz_write_relation(&work->shorthand, hz_convert(work, *sum).top, ">"));
    }
}

/* The atoms of the rates come first, and exp(a) is above 1 just where a is positive. */
static void add_atoms(hz_derivation *work)
{
    hz_ring *ring = &work->ring;
    HZ_EACH (const hz_piece, piece, work->pieces.list)
        for (int k = 0; k < piece->size; k++) {
            hz_renew(work);
            hz_convert(work, piece->equations[k]);
        }
    HZ_EACH (const hz_atom, atom, work->atoms) {
        hz_renew(work);
        const int signs =
            atom->op == HZ_OP_EXP ? hz_signs_under(work->assumed, atom->a) : HZ_ALL_SIGNS;
        if (signs == HZ_PLUS || signs == HZ_MINUS)
            work->assumed = hz_assume_sign(
                work->assumed,
                hz_whole(ring,
                         hz_poly_sub(ring, hz_poly_generator(ring, atom->generator), ring->one)),
                signs);
    }
}

/* The constant rate at which a compartment is left, however it is written. */
static void add_exit_rate(hz_derivation *work, int state)
{
    hz_ratio zeros[HZ_MAX_GENERATORS] = {{0}};
    hz_renew(work);
    for (int i = 0; i < work->system->n; i++)
        zeros[i] = hz_ratio_integer(&work->ring, 0);
    const hz_ratio rate = hz_ratio_evaluate(
        &work->ring,
        hz_ratio_neg(&work->ring,
                     hz_convert(work, hz_derivative(&work->system->graph, work->split.others[state],
                                                    state))),
        zeros);
    if (rate.top && !hz_poly_has_negative_term(rate.top))
        hz_add_bracket(&work->shorthand, rate, hz_write_as_it_is(&work->shorthand, rate));
}

void hz_open_vocabulary(hz_derivation *work)
{
    hz_system *system = work->system;
    hz_assumptions *given = &work->setting.given;
    hz_open_symbols(work, SPARE_GENERATORS, SPARE_GENERATORS / 3, STEP_ALLOWANCE);
    for (int k = 0; k < hz_parameter_count(system); k++) {
        const hz_symbol *parameter = hz_model_symbol(system->model, system->varying.items[k]);
        if (parameter->number < 0 || parameter->low < 0)
            given->known[system->n + k] = HZ_ANY_SIGN;
        else
            HZ_APPEND(work->arena, work->result->positive, parameter->name);
    }
    work->assumed = hz_no_premises(given);
    const hz_exprs sums = written_brackets(system);
    assume_shares(work, sums);
    add_atoms(work);
    work->closed = true;
    HZ_EACH (const hz_symbol, symbol, system->model->symbols)
        if (symbol->kind == HZ_SYMBOL_DEFINITION && !symbol->for_claims &&
            !symbol->statement->unlisted && !strchr(symbol->name, '['))
            add_definition(work, symbol);
    HZ_EACH (const hz_expr, sum, sums) {
        hz_renew(work);
        hz_add_bracket(&work->shorthand, hz_convert(work, *sum), hz_formula_tree(system, *sum));
    }
    for (int i = 0; i < system->n; i++)
        add_exit_rate(work, i);
    work->closed = false;
}
