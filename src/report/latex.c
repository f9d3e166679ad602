#include "report/latex.h"

#include "lang/compose.h"
#include "lang/greek.h"
#include "lang/print.h"

#include <stdlib.h>
#include <string.h>

/* In characters of the case language: what is sure to fit a line. */
enum { LONGEST_UNBROKEN = 80 };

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

hz_strings hz_latex_clashes(hz_arena *arena, const hz_model *model)
{
    hz_names seen = {0};
    hz_strings warnings = {0};
    for (int k = 0; k < model->symbols.count; k++) {
        const hz_symbol *own = &model->symbols.items[k];
        if (own->statement->unlisted)
            continue;
        const char *look = hz_latex_name(arena, own->name);
        const int earlier = hz_names_find(&seen, look);
        if (earlier < 0)
            hz_names_put(arena, &seen, look, k);
        else
            HZ_APPEND(arena, warnings,
                      hz_format(arena, "'%s' and '%s' look the same in LaTeX; rename one",
                                model->symbols.items[earlier].name, own->name));
    }
    return warnings;
}

typedef struct {
    hz_arena *arena;
    const hz_model *starred;
} setter;

static const char *set_tree(const setter *self, hz_tree tree, int level, bool small);

static bool is_short(const setter *self, hz_tree tree)
{
    return strlen(hz_tree_text(self->arena, tree)) < LONGEST_UNBROKEN;
}

static const char *set_name(const setter *self, const char *name)
{
    const hz_symbol *symbol = self->starred ? hz_model_symbol(self->starred, name) : NULL;
    const char *text = hz_latex_name(self->arena, name);
    return !symbol || symbol->kind != HZ_SYMBOL_STATE
               ? text
               : hz_format(self->arena, strchr(text, '^') ? "{%s}^{*}" : "%s^{*}", text);
}

static const char *set_number(const setter *self, const char *digits)
{
    const char *mark = strpbrk(digits, "eE");
    return mark ? hz_format(self->arena, "%.*s\\cdot 10^{%ld}", (int)(mark - digits), digits,
                            strtol(mark + 1, NULL, 10))
                : digits;
}

/* Brackets that can stretch cannot break. */
static const char *bracketed(const setter *self, const char *text, bool breakable)
{
    return hz_format(self->arena,
                     !breakable && strstr(text, "\\frac") ? "\\left(%s\\right)" : "(%s)", text);
}

static const char *operator_of(const setter *self, const char *sign)
{
    static const char *const SIGNS[][2] = {{"/", "/\\allowbreak "},
                                           {"<=", " \\le "},
                                           {">=", " \\ge "},
                                           {"!=", " \\ne "},
                                           {"and", "\\ \\mathrm{and}\\ "},
                                           {"or", "\\ \\mathrm{or}\\ "}};
    for (int k = 0; k < HZ_COUNT(SIGNS); k++)
        if (hz_same(SIGNS[k][0], sign))
            return SIGNS[k][1];
    return hz_format(self->arena, " %s ", sign);
}

static bool is_fraction(const setter *self, hz_tree tree, bool small)
{
    return !small && tree->kind == HZ_SYNTAX_BINARY && hz_same(tree->text, "/") &&
           is_short(self, tree->items[0]) && is_short(self, tree->items[1]);
}

static bool is_call(hz_tree tree, const char *function)
{
    return tree->kind == HZ_SYNTAX_CALL && hz_same(tree->text, function);
}

/* Short enough for a sign or for brackets that cannot break. */
static bool is_whole(const setter *self, hz_tree call, bool small)
{
    return is_short(self, call) || is_fraction(self, call->items[0], small);
}

/* These are atoms in a case, but are set as products: 2e3, sum(...) and new(...). */
static bool looks_like_product(hz_tree tree)
{
    if (tree->kind == HZ_SYNTAX_NUMBER)
        return strpbrk(tree->text, "eE") != NULL;
    return is_call(tree, "sum") || is_call(tree, "new");
}

/* The base of a power, or what follows a slash. */
static const char *set_unit(const setter *self, hz_tree tree, int level, bool small)
{
    return looks_like_product(tree)
               ? bracketed(self, set_tree(self, tree, 0, small), !is_short(self, tree))
               : set_tree(self, tree, level, small);
}

/* After an operator, a sign needs brackets: a (-b) is not a - b. */
static const char *shielded(const setter *self, const char *text, bool breakable)
{
    return *text == '-' ? bracketed(self, text, breakable) : text;
}

/* A factor after it would seem to be part of its divisor. */
static bool ends_in_slash(const setter *self, hz_tree tree, bool small)
{
    if (tree->count > 0 && (hz_tree_level(tree) == HZ_LEVEL_NEGATE || looks_like_product(tree)))
        return ends_in_slash(self, tree->items[tree->count - 1], small);
    return hz_same(tree->text, "/") && !is_fraction(self, tree, small);
}

/* Without a dot, 2 times .5 would read as 2.5, and 2 times 1/3 as a mixed number. */
static bool needs_dot(const char *second, hz_tree factor)
{
    const bool ratio = hz_starts_with(second, "\\frac") && factor->count == 2 &&
                       factor->items[0]->kind == HZ_SYNTAX_NUMBER &&
                       factor->items[1]->kind == HZ_SYNTAX_NUMBER;
    return ratio || strchr("0123456789.", *second);
}

static const char *set_product(const setter *self, hz_tree tree, bool small)
{
    hz_tree left = tree->items[0], right = tree->items[1];
    const char *first = set_tree(self, left, HZ_LEVEL_PRODUCT, small),
               *second = set_tree(self, right, HZ_LEVEL_PRODUCT + !is_fraction(self, right, small),
                                  small);
    if (ends_in_slash(self, left, small))
        first = bracketed(self, first, !is_short(self, left));
    return hz_format(self->arena, "%s%s%s", first,
                     needs_dot(second, right) ? " \\cdot "
                     : is_short(self, tree)   ? "\\,"
                                              : "\\,\\penalty900 ",
                     shielded(self, second, !is_short(self, right)));
}

/* A base may end in a superscript of its own: a star, or the 1/2 of a long root. */
static const char *set_power(const setter *self, hz_tree base, hz_tree exponent, bool small)
{
    const char *text = set_unit(self, base, HZ_LEVEL_ATOM, small);
    if (base->kind == HZ_SYNTAX_NAME || base->kind == HZ_SYNTAX_MEMBER)
        text = hz_format(self->arena, "{%s}", text);
    else if (is_call(base, "sqrt") && !is_whole(self, base, small))
        text = bracketed(self, text, true);
    return hz_format(self->arena, "%s^{%s}", text, set_tree(self, exponent, 0, true));
}

static const char *set_binary(const setter *self, hz_tree tree, bool small)
{
    const int level = hz_tree_level(tree);
    hz_tree left = tree->items[0], right = tree->items[1];
    if (is_fraction(self, tree, small)) {
        hz_tree size = hz_unsigned_part(self->arena, left);
        return hz_format(self->arena, "%s\\frac{%s}{%s}", size ? "-" : "",
                         set_tree(self, size ? size : left, 0, true),
                         set_tree(self, right, 0, true));
    }
    if (level == HZ_LEVEL_POWER)
        return set_power(self, left, right, small);
    if (hz_same(tree->text, "*"))
        return set_product(self, tree, small);
    const char *second = hz_same(tree->text, "/") ? set_unit(self, right, level + 1, small)
                                                  : set_tree(self, right, level + 1, small);
    return hz_format(self->arena, "%s%s%s",
                     set_tree(self, left, level + (level == HZ_LEVEL_COMPARE), small),
                     operator_of(self, tree->text),
                     level >= HZ_LEVEL_SUM ? shielded(self, second, true) : second);
}

static const char *set_unary(const setter *self, hz_tree tree, bool small)
{
    if (hz_same(tree->text, "not"))
        return hz_format(self->arena, "\\mathrm{not}\\ %s",
                         set_tree(self, tree->items[0], HZ_LEVEL_ATOM, small));
    return hz_format(self->arena, "-%s",
                     shielded(self, set_tree(self, tree->items[0], HZ_LEVEL_PRODUCT, small), true));
}

static const char *set_call(const setter *self, hz_tree call, bool small)
{
    hz_text list = {.arena = self->arena};
    for (int k = 0; k < call->count; k++)
        hz_text_add(&list, "%s%s", k ? ", " : "",
                    set_tree(self, call->items[k], 0, small || hz_same(call->text, "exp")));
    const char *inner = hz_text_string(&list);
    const bool whole = is_whole(self, call, small);
    if (hz_same(call->text, "sqrt"))
        return hz_format(self->arena, whole ? "\\sqrt{%s}" : "(%s)^{1/2}", inner);
    if (hz_same(call->text, HZ_MEMBER_AT))
        return hz_format(self->arena, "%s(%s)", set_tree(self, call->items[0], 0, true),
                         set_tree(self, call->items[1], 0, true));
    if (hz_same(call->text, "new") && call->count == 1)
        return set_tree(self, call->items[0], HZ_LEVEL_PRODUCT, small);
    if (hz_same(call->text, "sum") && call->count == 2 && call->items[0]->kind == HZ_SYNTAX_RANGE)
        return hz_format(self->arena, "\\sum_{%s} %s", set_tree(self, call->items[0], 0, true),
                         set_tree(self, call->items[1], HZ_LEVEL_PRODUCT, small));
    const bool word = strlen(call->text) > 1 &&
                      strspn(call->text, "abcdefghijklmnopqrstuvwxyz") == strlen(call->text) &&
                      !hz_greek_letter(call->text, (int)strlen(call->text));
    return hz_format(self->arena, word ? "\\mathop{\\mathrm{%s}}\\nolimits%s" : "%s%s",
                     word ? call->text : hz_latex_name(self->arena, call->text),
                     bracketed(self, inner, !whole));
}

static const char *set_items(const setter *self, hz_tree tree, const char *between)
{
    hz_text list = {.arena = self->arena};
    for (int k = 0; k < tree->count; k++)
        hz_text_add(&list, "%s%s", k ? between : "", set_tree(self, tree->items[k], 0, true));
    return hz_text_string(&list);
}

/* The kinds of tree that only a case's own statements hold. */
static const char *set_other(const setter *self, hz_tree tree)
{
    switch (tree->kind) {
    case HZ_SYNTAX_INDEX:
        return hz_format(self->arena, "{%s}_{%s}", hz_latex_name(self->arena, tree->text),
                         set_items(self, tree, ","));
    case HZ_SYNTAX_MEMBER:
        return hz_format(self->arena, strstr(tree->items[0]->text, "star") ? "{%s}^{*}" : "%s^{*}",
                         set_tree(&(setter){self->arena, NULL}, tree->items[0], 0, true));
    case HZ_SYNTAX_LIST:
        return hz_format(self->arena, "(%s)", set_items(self, tree, ",\\allowbreak "));
    case HZ_SYNTAX_RANGE:
        return hz_format(self->arena, "%s = %s", hz_latex_name(self->arena, tree->text),
                         set_items(self, tree, ",\\ldots,"));
    case HZ_SYNTAX_STRING:
        return "\\mathrm{table}";
    default:
        return set_number(self, tree->text);
    }
}

/* Inside a fraction or an exponent, which is `small`, a quotient is set with a slash. */
static const char *set_tree(const setter *self, hz_tree tree, int level, bool small)
{
    const char *text = NULL;
    if (tree->kind == HZ_SYNTAX_NAME)
        text = set_name(self, tree->text);
    else if (tree->kind == HZ_SYNTAX_CALL)
        text = set_call(self, tree, small);
    else if (tree->kind == HZ_SYNTAX_UNARY)
        text = set_unary(self, tree, small);
    else
        text =
            tree->kind == HZ_SYNTAX_BINARY ? set_binary(self, tree, small) : set_other(self, tree);
    return hz_tree_level(tree) < level ? bracketed(self, text, !is_short(self, tree)) : text;
}

const char *hz_latex_formula(hz_arena *arena, hz_tree tree, const hz_model *starred)
{
    return tree ? set_tree(&(setter){arena, starred}, tree, 0, false) : "\\ldots";
}

const char *hz_latex_inline(hz_arena *arena, hz_tree tree, const hz_model *starred)
{
    return tree ? set_tree(&(setter){arena, starred}, tree, 0, true) : "\\ldots";
}
