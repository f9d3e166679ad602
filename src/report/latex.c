#include "report/latex.h"

#include "lang/greek.h"
#include "lang/print.h"

#include <string.h>

enum { LONGEST_UNBROKEN = 110 };

static void add_letters(hz_text *text, const char *letters, int length)
{
    const bool greek = hz_greek_letter(letters, length) && !hz_starts_with(letters, "omicron");
    hz_text_add(text, "%s", greek ? "\\" : length > 1 ? "\\mathit{" : "");
    for (const char *at = letters; at < letters + length;) {
        const unsigned code = hz_utf8_next(&at);
        hz_text_add(text, "%s%c", code == '_' ? "\\" : "", code < 0x80 ? (char)code : '?');
    }
    hz_text_add(text, "%s", greek ? " " : length > 1 ? "}" : "");
}

const char *hz_latex_name(hz_arena *arena, const char *name)
{
    const hz_name_parts parts = hz_split_name(arena, name);
    hz_text text = {.arena = arena};
    add_letters(&text, parts.base, (int)strlen(parts.base));
    for (int i = 0; i < parts.subscripts.count; i++) {
        const char *subscript = parts.subscripts.items[i];
        hz_text_add(&text, "%s", i ? "," : "_{");
        if (strchr("0123456789", *subscript))
            hz_text_add(&text, "%s", subscript);
        else
            add_letters(&text, subscript, (int)strlen(subscript));
    }
    hz_text_add(&text, "%s%s", parts.subscripts.count ? "}" : "", parts.starred ? "^{*}" : "");
    return hz_text_string(&text);
}

static const char *set_tree(hz_arena *arena, hz_tree tree, int level);

static bool is_short(hz_arena *arena, hz_tree tree)
{
    return strlen(hz_tree_text(arena, tree)) < LONGEST_UNBROKEN;
}

static const char *set_binary(hz_arena *arena, hz_tree tree)
{
    const int level = hz_tree_level(tree);
    hz_tree left = tree->items[0], right = tree->items[1];
    if (hz_same(tree->text, "/") && is_short(arena, left) && is_short(arena, right))
        return hz_format(arena, "\\frac{%s}{%s}", set_tree(arena, left, 0),
                         set_tree(arena, right, 0));
    if (level == HZ_LEVEL_POWER)
        return hz_format(arena, left->kind == HZ_SYNTAX_NAME ? "{%s}^{%s}" : "%s^{%s}",
                         set_tree(arena, left, HZ_LEVEL_ATOM), set_tree(arena, right, 0));
    const char *sign = hz_same(tree->text, "*")   ? " "
                       : hz_same(tree->text, "/") ? " \\allowbreak\\big/ "
                                                  : hz_format(arena, " %s ", tree->text);
    return hz_format(arena, "%s%s%s", set_tree(arena, left, level), sign,
                     set_tree(arena, right, level + 1));
}

static const char *set_tree(hz_arena *arena, hz_tree tree, int level)
{
    const char *text = tree->text;
    if (tree->kind == HZ_SYNTAX_NAME)
        text = hz_latex_name(arena, tree->text);
    else if (tree->kind == HZ_SYNTAX_CALL)
        text = hz_format(arena, is_short(arena, tree) ? "\\sqrt{%s}" : "(%s)^{1/2}",
                         set_tree(arena, tree->items[0], 0));
    else if (tree->kind == HZ_SYNTAX_UNARY)
        text = hz_format(arena, "-%s", set_tree(arena, tree->items[0], HZ_LEVEL_NEGATE));
    else if (tree->kind == HZ_SYNTAX_BINARY)
        text = set_binary(arena, tree);
    return hz_tree_level(tree) < level ? hz_format(arena, "(%s)", text) : text;
}

const char *hz_latex_formula(hz_arena *arena, hz_tree tree)
{
    return tree ? set_tree(arena, tree, 0) : "\\ldots";
}
