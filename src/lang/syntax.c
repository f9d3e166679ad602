#include "lang/syntax.h"

#include "base/vector.h"

hz_tree hz_tree_new(hz_arena *arena, hz_syntax_kind kind, hz_place place, const char *text,
                    int count, const hz_tree *items)
{
    int depth = 0;
    for (int i = 0; i < count; i++) {
        if (!items[i])
            return NULL;
        depth = hz_max(depth, items[i]->depth);
    }
    const hz_syntax tree = {
        kind, place, text, hz_duplicate(arena, items, count, sizeof(hz_tree)), count, depth + 1};
    return HZ_COPY(arena, &tree, 1);
}

hz_tree hz_tree_leaf(hz_arena *arena, hz_syntax_kind kind, hz_place place, const char *text)
{
    return hz_tree_new(arena, kind, place, text, 0, NULL);
}

hz_tree hz_tree_binary(hz_arena *arena, hz_place place, const char *sign, hz_tree left,
                       hz_tree right)
{
    return hz_tree_new(arena, HZ_SYNTAX_BINARY, place, sign, 2, (hz_tree[]){left, right});
}

int hz_operator_level(const char *sign)
{
    static const struct {
        const char *sign;
        int level;
    } OPERATORS[] = {{"+", HZ_LEVEL_SUM},      {"-", HZ_LEVEL_SUM},      {"*", HZ_LEVEL_PRODUCT},
                     {"/", HZ_LEVEL_PRODUCT},  {"^", HZ_LEVEL_POWER},    {"<", HZ_LEVEL_COMPARE},
                     {"<=", HZ_LEVEL_COMPARE}, {">", HZ_LEVEL_COMPARE},  {">=", HZ_LEVEL_COMPARE},
                     {"=", HZ_LEVEL_COMPARE},  {"!=", HZ_LEVEL_COMPARE}, {"~", HZ_LEVEL_COMPARE},
                     {"and", HZ_LEVEL_AND},    {"or", HZ_LEVEL_OR},      {"iff", HZ_LEVEL_IFF}};
    for (int i = 0; i < HZ_COUNT(OPERATORS); i++)
        if (hz_same(OPERATORS[i].sign, sign))
            return OPERATORS[i].level;
    return 0;
}

int hz_tree_level(hz_tree tree)
{
    if (tree->kind == HZ_SYNTAX_BINARY)
        return hz_operator_level(tree->text);
    if (tree->kind == HZ_SYNTAX_UNARY)
        return hz_same(tree->text, "not") ? HZ_LEVEL_NOT : HZ_LEVEL_NEGATE;
    return tree->kind == HZ_SYNTAX_NUMBER && tree->text[0] == '-' ? HZ_LEVEL_NEGATE : HZ_LEVEL_ATOM;
}
