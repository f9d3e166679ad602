#include "model/formula.h"

#include "lang/compose.h"
#include "lang/print.h"

/* Written out as a tree, a graph may grow exponentially. */
enum { MAX_FORMULA_TERMS = 3000 };

/* A fraction whose decimal ends is written as that. */
static hz_tree constant_tree(hz_arena *arena, const hz_node *node)
{
    if (!node->denominator)
        return node->digits ? hz_number_tree(arena, node->digits) : hz_name_tree(arena, "pi");
    int64_t rest = node->denominator;
    while (rest % 2 == 0 || rest % 5 == 0)
        rest /= rest % 2 == 0 ? 2 : 5;
    if (rest == 1)
        return hz_number_tree(arena, hz_format(arena, "%s", hz_shortest(node->value).text));
    return hz_join(arena, hz_number_tree(arena, hz_format(arena, "%ld", (long)node->numerator)),
                   "/", hz_number_tree(arena, hz_format(arena, "%ld", (long)node->denominator)));
}

static const char *variable_name(const hz_system *system, int variable)
{
    if (variable < system->n)
        return hz_model_variable_name(system->model, variable % system->model->states.count);
    return variable == system->n ? "t" : system->varying.items[variable - system->n - 1];
}

/* The logistic function and the softplus, as a case writes them. */
static hz_tree spelled_out(hz_arena *arena, hz_op op, hz_tree argument)
{
    hz_tree one = hz_number_tree(arena, "1");
    if (op == HZ_OP_LOGISTIC)
        argument = argument->kind == HZ_SYNTAX_UNARY
                       ? argument->items[0]
                       : hz_tree_new(arena, HZ_SYNTAX_UNARY, (hz_place){0}, "-", 1, &argument);
    hz_tree sum = hz_join(arena, one, "+", hz_call_tree(arena, "exp", argument));
    return op == HZ_OP_LOGISTIC ? hz_join(arena, one, "/", sum) : hz_call_tree(arena, "ln", sum);
}

static hz_tree to_tree(hz_system *system, hz_expr expr, int *budget)
{
    const hz_node *node = &system->graph.nodes[expr];
    const int arity = hz_arity(node->op);
    hz_tree items[3] = {NULL, NULL, NULL};
    if (--*budget < 0 || (node->op == HZ_OP_VARIABLE && node->variable >= system->inputs))
        return NULL;
    if (arity == 0)
        return node->op == HZ_OP_CONSTANT
                   ? constant_tree(&system->arena, node)
                   : hz_name_tree(&system->arena, variable_name(system, node->variable));
    for (int i = 0; i < arity; i++)
        items[i] = to_tree(system, node->operands[i], budget);
    if (!HZ_OPERATIONS[node->op].name)
        return items[0] ? spelled_out(&system->arena, node->op, items[0]) : NULL;
    const bool prefix = node->op == HZ_OP_NEG || node->op == HZ_OP_NOT;
    return hz_tree_new(&system->arena,
                       arity == 2 ? HZ_SYNTAX_BINARY
                       : prefix   ? HZ_SYNTAX_UNARY
                                  : HZ_SYNTAX_CALL,
                       (hz_place){0}, HZ_OPERATIONS[node->op].name, arity, items);
}

hz_tree hz_formula_tree(hz_system *system, hz_expr expr)
{
    int budget = MAX_FORMULA_TERMS;
    return to_tree(system, expr, &budget);
}

const char *hz_formula_text(hz_system *system, hz_expr expr)
{
    hz_tree tree = hz_formula_tree(system, expr);
    return tree ? hz_tree_text(&system->arena, tree) : NULL;
}
