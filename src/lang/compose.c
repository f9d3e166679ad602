#include "lang/compose.h"

enum { NO_FORMULA_LEAVES = 1 << 20 };

hz_tree hz_name_tree(hz_arena *arena, const char *name)
{
    return hz_tree_leaf(arena, HZ_SYNTAX_NAME, (hz_place){0}, name);
}

hz_tree hz_number_tree(hz_arena *arena, const char *digits)
{
    return hz_tree_leaf(arena, HZ_SYNTAX_NUMBER, (hz_place){0}, digits);
}

hz_tree hz_call_tree(hz_arena *arena, const char *function, hz_tree argument)
{
    return hz_tree_new(arena, HZ_SYNTAX_CALL, (hz_place){0}, function, 1, &argument);
}

hz_tree hz_join(hz_arena *arena, hz_tree left, const char *sign, hz_tree right)
{
    return hz_tree_binary(arena, (hz_place){0}, sign, left, right);
}

hz_tree hz_root_tree(hz_arena *arena, hz_tree radicand, int index)
{
    if (index <= 2)
        return index == 2 ? hz_call_tree(arena, "sqrt", radicand) : radicand;
    return hz_join(arena, radicand, "^",
                   hz_join(arena, hz_number_tree(arena, "1"), "/",
                           hz_number_tree(arena, hz_format(arena, "%d", index))));
}

hz_tree hz_negated(hz_arena *arena, hz_tree tree)
{
    if (tree && hz_tree_level(tree) == HZ_LEVEL_PRODUCT)
        return hz_join(arena, hz_negated(arena, tree->items[0]), tree->text, tree->items[1]);
    return hz_tree_new(arena, HZ_SYNTAX_UNARY, (hz_place){0}, "-", 1, &tree);
}

hz_tree hz_unsigned_part(hz_arena *arena, hz_tree tree)
{
    if (tree && hz_tree_level(tree) == HZ_LEVEL_PRODUCT)
        return hz_join(arena, hz_unsigned_part(arena, tree->items[0]), tree->text, tree->items[1]);
    if (!tree || hz_tree_level(tree) != HZ_LEVEL_NEGATE)
        return NULL;
    return tree->kind == HZ_SYNTAX_NUMBER ? hz_number_tree(arena, tree->text + 1) : tree->items[0];
}

hz_tree hz_sum_tree(hz_arena *arena, hz_summands summands)
{
    hz_tree sum = hz_number_tree(arena, "0");
    for (int negative = 0, taken = 0; negative < 2; negative++)
        HZ_EACH (const hz_summand, summand, summands)
            if (summand->negative == negative)
                sum = taken++ > 0 ? hz_join(arena, sum, negative ? "-" : "+", summand->size)
                      : negative  ? hz_negated(arena, summand->size)
                                  : summand->size;
    return sum;
}

int hz_leaf_count(hz_tree tree)
{
    int count = !tree ? NO_FORMULA_LEAVES : tree->count == 0;
    for (int k = 0; tree && k < tree->count; k++)
        count += hz_leaf_count(tree->items[k]);
    return count;
}

bool hz_same_tree(hz_tree a, hz_tree b)
{
    bool same = a && b && a->kind == b->kind && a->count == b->count && a->depth == b->depth &&
                hz_same(a->text, b->text);
    for (int k = 0; same && a != b && k < a->count; k++)
        same = hz_same_tree(a->items[k], b->items[k]);
    return same;
}

hz_tree hz_replace(hz_arena *arena, hz_tree tree, hz_tree from, hz_tree to)
{
    if (!tree || !from || tree->depth <= from->depth)
        return hz_same_tree(tree, from) ? to : tree;
    HZ_SCRATCH(local, arena);
    hz_tree *items = HZ_NEW(&local, hz_tree, tree->count);
    bool changed = false;
    for (int k = 0; items && k < tree->count; k++)
        changed |= (items[k] = hz_replace(arena, tree->items[k], from, to)) != tree->items[k];
    return changed ? hz_tree_new(arena, tree->kind, tree->place, tree->text, tree->count, items)
                   : tree;
}

hz_tree hz_whole_power_tree(hz_arena *arena, hz_tree base, long power)
{
    return power > 1
               ? hz_join(arena, base, "^", hz_number_tree(arena, hz_format(arena, "%ld", power)))
               : base;
}

hz_tree hz_compared_with_zero(hz_arena *arena, hz_tree tree, const char *sign)
{
    return hz_join(arena, tree, sign, hz_number_tree(arena, "0"));
}

hz_tree hz_with_term(hz_arena *arena, hz_tree sum, hz_tree coefficient, hz_tree factor)
{
    hz_tree size = sum ? hz_unsigned_part(arena, coefficient) : NULL;
    hz_tree term = size ? size : coefficient;
    if (factor)
        term = term && hz_same(term->text, "1") ? factor : hz_join(arena, term, "*", factor);
    return sum ? hz_join(arena, sum, size ? "-" : "+", term) : term;
}

hz_tree hz_polynomial_tree(hz_arena *arena, int n, const hz_tree *c, hz_tree x, int step)
{
    hz_tree sum = NULL;
    for (int k = 0, power = step * n; k <= n; k++, power -= step) {
        if (!c[k])
            return NULL;
        if (!hz_same(c[k]->text, "0"))
            sum = hz_with_term(arena, sum, c[k],
                               power > 0 ? hz_whole_power_tree(arena, x, power) : NULL);
    }
    return sum ? sum : hz_number_tree(arena, "0");
}
