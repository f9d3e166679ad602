#include "lang/print.h"

static void add_tree(hz_text *text, hz_tree tree, int level);

static void add_items(hz_text *text, const char *brackets, int count, const hz_tree *items)
{
    hz_text_add(text, "%.1s", brackets);
    for (int i = 0; i < count; i++) {
        hz_text_add(text, "%s", i ? ", " : "");
        add_tree(text, items[i], 0);
    }
    hz_text_add(text, "%s", *brackets ? brackets + 1 : "");
}

static void add_binary(hz_text *text, hz_tree tree)
{
    const int level = hz_tree_level(tree);
    const bool power = level == HZ_LEVEL_POWER;
    const bool signed_right =
        level >= HZ_LEVEL_SUM && hz_tree_level(tree->items[1]) == HZ_LEVEL_NEGATE;
    add_tree(text, tree->items[0], level + (power || level == HZ_LEVEL_COMPARE));
    hz_text_add(text, level >= HZ_LEVEL_PRODUCT ? "%s" : " %s ", tree->text);
    add_tree(text, tree->items[1], signed_right ? HZ_LEVEL_ATOM : level + !power);
    if (tree->count > 2) {
        hz_text_add(text, " within ");
        add_tree(text, tree->items[2], HZ_LEVEL_SUM);
    }
}

static void add_bare(hz_text *text, hz_tree tree)
{
    if (tree->kind == HZ_SYNTAX_CALL && hz_same(tree->text, HZ_MEMBER_AT)) {
        add_tree(text, tree->items[0], HZ_LEVEL_ATOM);
        add_items(text, "()", 1, tree->items + 1);
        return;
    }
    if (tree->kind != HZ_SYNTAX_BINARY)
        hz_text_add(text, tree->kind == HZ_SYNTAX_STRING ? "\"%s\"" : "%s", tree->text);
    switch (tree->kind) {
    case HZ_SYNTAX_CALL:
    case HZ_SYNTAX_INDEX:
    case HZ_SYNTAX_LIST:
        add_items(text, tree->kind == HZ_SYNTAX_CALL ? "()" : "[]", tree->count, tree->items);
        break;
    case HZ_SYNTAX_MEMBER:
        hz_text_add(text, ".");
        add_tree(text, tree->items[0], HZ_LEVEL_ATOM);
        break;
    case HZ_SYNTAX_RANGE:
        hz_text_add(text, " in ");
        add_tree(text, tree->items[0], HZ_LEVEL_SUM);
        hz_text_add(text, "..");
        add_tree(text, tree->items[1], HZ_LEVEL_SUM);
        break;
    case HZ_SYNTAX_UNARY:
        hz_text_add(text, "%s", hz_tree_level(tree) == HZ_LEVEL_NOT ? " " : "");
        add_tree(text, tree->items[0], hz_tree_level(tree) + 1);
        break;
    case HZ_SYNTAX_BINARY:
        add_binary(text, tree);
        break;
    default:
        break;
    }
}

/* In brackets if the tree binds more loosely than `level`. */
static void add_tree(hz_text *text, hz_tree tree, int level)
{
    const bool bracketed = hz_tree_level(tree) < level;
    hz_text_add(text, "%s", bracketed ? "(" : "");
    add_bare(text, tree);
    hz_text_add(text, "%s", bracketed ? ")" : "");
}

const char *hz_tree_text(hz_arena *arena, hz_tree tree)
{
    hz_text text = {.arena = arena};
    if (tree)
        add_tree(&text, tree, 0);
    return hz_text_string(&text);
}

static void add_interval(hz_text *text, hz_tree low, hz_tree high)
{
    if (low) {
        hz_text_add(text, " in ");
        add_items(text, "[]", 2, (hz_tree[]){low, high});
    }
}

static void add_equation(hz_text *text, const char *keyword, const hz_statement *statement)
{
    hz_text_add(text, "%s%s", keyword, statement->name);
    if (statement->arguments.count > 0)
        add_items(text, statement->indexed ? "[]" : "()", statement->arguments.count,
                  statement->arguments.items);
    hz_text_add(text, "%s = ",
                statement->next                        ? "(t+1)"
                : statement->kind == HZ_STATEMENT_RATE ? "'"
                                                       : "");
    add_tree(text, statement->value, 0);
    add_interval(text, statement->low, statement->high);
}

static void add_bindings(hz_text *text, const hz_statement *claim)
{
    for (int i = 0; i < claim->bindings.count; i++) {
        const hz_binding *binding = &claim->bindings.items[i];
        hz_text_add(text, "%s%s", i ? ", " : " for ", binding->name->text);
        if (i + 1 < claim->bindings.count && binding[1].bound == binding->bound)
            continue;
        const char *side = binding->kind == HZ_BIND_ABOVE   ? ">"
                           : binding->kind == HZ_BIND_BELOW ? "<"
                                                            : "";
        if (binding->kind == HZ_BIND_RANGE)
            add_interval(text, binding->bound, binding->upper);
        else
            hz_text_add(text, " %s%s %s", side, binding->strict ? "" : "=",
                        hz_tree_text(text->arena, binding->bound));
    }
}

static void add_claim(hz_text *text, const hz_statement *claim)
{
    hz_text_add(text, "%s \"%s\"", claim->kind == HZ_STATEMENT_CLAIM ? "claim" : "erratum",
                claim->name);
    add_bindings(text, claim);
    hz_text_add(text, ": ");
    if (claim->hypothesis)
        hz_text_add(text, "if %s then ", hz_tree_text(text->arena, claim->hypothesis));
    const char *body = hz_tree_text(text->arena, claim->value);
    hz_text_add(text, hz_starts_with(body, "if(") ? "(%s)" : "%s", body);
}

const char *hz_statement_text(hz_arena *arena, const hz_statement *statement)
{
    hz_text text = {.arena = arena};
    switch (statement->kind) {
    case HZ_STATEMENT_COMMENT:
        return statement->name;
    case HZ_STATEMENT_TITLE:
        return hz_format(arena, "title \"%s\"", statement->name);
    case HZ_STATEMENT_RUN:
        return hz_format(arena, "run %s", statement->name);
    case HZ_STATEMENT_PERIOD:
        return hz_format(arena, "period %s", hz_tree_text(arena, statement->value));
    case HZ_STATEMENT_EQUILIBRIUM:
        return hz_format(arena, "equilibrium %s: %s", statement->name,
                         hz_tree_text(arena, statement->value));
    case HZ_STATEMENT_SPACE:
        hz_text_add(&text, "space %s", statement->name);
        add_interval(&text, statement->low, statement->high);
        hz_text_add(&text, " cells %s", hz_tree_text(arena, statement->value));
        break;
    case HZ_STATEMENT_DOMAIN:
        hz_text_add(&text, "domain %s",
                    statement->value ? hz_tree_text(arena, statement->value) : "nonnegative");
        break;
    case HZ_STATEMENT_CLAIM:
    case HZ_STATEMENT_ERRATUM:
        add_claim(&text, statement);
        break;
    default:
        add_equation(&text,
                     statement->kind == HZ_STATEMENT_PARAM  ? "param "
                     : statement->kind == HZ_STATEMENT_INIT ? "init "
                                                            : "",
                     statement);
    }
    if (statement->ranges.count > 0) {
        hz_text_add(&text, " for ");
        add_items(&text, "", statement->ranges.count, statement->ranges.items);
    }
    return hz_text_string(&text);
}
