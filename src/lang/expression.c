#include "lang/expression.h"

#include "base/limits.h"

#include <string.h>
#include <strings.h>

hz_parser hz_parser_start(hz_log *log, const hz_source *source)
{
    return (hz_parser){.log = log, .source = source, .token = hz_lex(log->arena, source->text)};
}

static void skip_line_ends(hz_parser *parser)
{
    while (parser->token.kind == HZ_TOKEN_NEWLINE)
        parser->token = hz_lex(parser->log->arena, parser->token.end);
}

void hz_parser_advance(hz_parser *parser)
{
    parser->previous = parser->token;
    parser->token = hz_lex(parser->log->arena, parser->token.end);
    if (parser->brackets > 0)
        skip_line_ends(parser);
}

hz_place hz_parser_place(const hz_parser *parser)
{
    return (hz_place){parser->source, parser->token.start};
}

bool hz_parser_at(const hz_parser *parser, const char *text)
{
    const hz_token_kind kind = parser->token.kind;
    return (kind == HZ_TOKEN_SIGN || kind == HZ_TOKEN_NAME) &&
           !strcasecmp(parser->token.text, text);
}

bool hz_parser_accept(hz_parser *parser, const char *text)
{
    if (parser->resume || !hz_parser_at(parser, text))
        return false;
    hz_parser_advance(parser);
    skip_line_ends(parser);
    return true;
}

bool hz_parser_expect(hz_parser *parser, const char *text)
{
    if (hz_parser_accept(parser, text))
        return true;
    hz_parser_unexpected(parser, hz_format(parser->log->arena, "'%s'", text));
    return false;
}

void hz_parser_fail(hz_parser *parser, const char *at, const char *hint, const char *message)
{
    if (!parser->resume) {
        hz_mistake(parser->log, (hz_place){parser->source, at}, hint, "%s", message);
        parser->resume = at;
    }
}

static bool is_decimal_comma(const hz_parser *parser, const char *at)
{
    return at && *at == ',' && at > parser->source->text && hz_is_digit((unsigned char)at[-1]) &&
           hz_is_digit((unsigned char)at[1]);
}

static bool is_operand(hz_token token, const char *bracket)
{
    return token.kind == HZ_TOKEN_NAME || token.kind == HZ_TOKEN_NUMBER ||
           (token.kind == HZ_TOKEN_SIGN && hz_same(token.text, bracket));
}

static const char *spelling(const hz_parser *parser, hz_token token)
{
    if (token.kind == HZ_TOKEN_END || token.kind == HZ_TOKEN_NEWLINE)
        return "the end of the line";
    const int length = (int)(token.end - token.start);
    return length > 60 ? "this" : hz_format(parser->log->arena, "'%.*s'", length, token.start);
}

void hz_parser_unexpected(hz_parser *parser, const char *wanted)
{
    hz_arena *arena = parser->log->arena;
    const hz_token token = parser->token, before = parser->previous;
    const bool new_line =
        before.end && memchr(before.end, '\n', (size_t)(token.start - before.end));
    const char *found = spelling(parser, token);
    if (token.kind == HZ_TOKEN_INVALID)
        hz_parser_fail(parser, token.start,
                       "a comment starts with #; statements go one to a line, and group with ( )",
                       token.text);
    else if (parser->opener && (new_line || token.kind == HZ_TOKEN_END))
        hz_parser_fail(parser, parser->opener, "close it where the term ends",
                       hz_format(arena, "this '%c' is never closed", *parser->opener));
    else if (is_decimal_comma(parser, token.start) || is_decimal_comma(parser, before.start))
        hz_parser_fail(
            parser, token.start,
            "write decimals with a point and no thousands separator, as in 0.4 or 1200.5",
            "this looks like a decimal comma");
    else if (!new_line && is_operand(before, ")") && is_operand(token, "(") && wanted[0] != '\'')
        hz_parser_fail(
            parser, token.start,
            "a product needs its sign, as in a*b; the items of a list need commas",
            hz_format(arena, "no operator between %s and %s", spelling(parser, before), found));
    else if (hz_parser_at(parser, ")") && !parser->opener)
        hz_parser_fail(parser, token.start, "remove it, or add its '('", "this ')' closes nothing");
    else
        hz_parser_fail(parser, new_line ? before.end : token.start,
                       "'man hurwitz-case' lists the statements",
                       hz_format(arena, "expected %s, found %s", wanted,
                                 new_line ? "the end of the line" : found));
}

static hz_tree take_leaf(hz_parser *parser, hz_syntax_kind kind)
{
    hz_tree leaf =
        hz_tree_leaf(parser->log->arena, kind, hz_parser_place(parser), parser->token.text);
    hz_parser_advance(parser);
    return leaf;
}

hz_tree hz_parse_name(hz_parser *parser)
{
    if (parser->token.kind != HZ_TOKEN_NAME)
        hz_parser_unexpected(parser, "a name");
    return parser->resume ? NULL : take_leaf(parser, HZ_SYNTAX_NAME);
}

static hz_tree finish_range(hz_parser *parser, hz_tree name)
{
    hz_tree ends[2] = {NULL, NULL};
    if (name && hz_parser_expect(parser, "in"))
        ends[0] = hz_parse_level(parser, HZ_LEVEL_SUM);
    if (!ends[0] || !hz_parser_expect(parser, ".."))
        return NULL;
    ends[1] = hz_parse_level(parser, HZ_LEVEL_SUM);
    return hz_tree_new(parser->log->arena, HZ_SYNTAX_RANGE, name->place, name->text, 2, ends);
}

hz_tree hz_parse_range(hz_parser *parser)
{
    return finish_range(parser, hz_parse_name(parser));
}

hz_trees hz_parse_bracketed(hz_parser *parser)
{
    const char *outer = parser->opener, *closer = hz_parser_at(parser, "(") ? ")" : "]";
    hz_trees items = {0};
    parser->opener = parser->token.start;
    parser->brackets++;
    hz_parser_advance(parser);
    for (bool more = !hz_parser_at(parser, closer); more; more = hz_parser_accept(parser, ",")) {
        hz_tree item = hz_parse_level(parser, HZ_LEVEL_IFF);
        if (item && item->kind == HZ_SYNTAX_NAME && hz_parser_at(parser, "in"))
            item = finish_range(parser, item);
        if (item)
            HZ_APPEND(parser->log->arena, items, item);
    }
    if (!hz_parser_at(parser, closer))
        hz_parser_unexpected(parser, hz_format(parser->log->arena, "an operator or '%s'", closer));
    parser->brackets--;
    parser->opener = outer;
    if (!parser->resume)
        hz_parser_advance(parser);
    return items;
}

static hz_tree parse_group(hz_parser *parser, hz_syntax_kind kind, hz_place place, const char *text)
{
    const hz_trees items = hz_parse_bracketed(parser);
    return parser->resume
               ? NULL
               : hz_tree_new(parser->log->arena, kind, place, text, items.count, items.items);
}

/* N[i](t - tau) */
static hz_tree at_time(hz_parser *parser, hz_tree member)
{
    hz_parser ahead = *parser;
    if (!member || !hz_parser_accept(&ahead, "(") || !hz_parser_at(&ahead, "t"))
        return member;
    const hz_trees times = hz_parse_bracketed(parser);
    return times.count != 1 ? NULL
                            : hz_tree_new(parser->log->arena, HZ_SYNTAX_CALL, member->place,
                                          HZ_MEMBER_AT, 2, (hz_tree[]){member, times.items[0]});
}

static hz_tree parse_named(hz_parser *parser)
{
    hz_tree name = hz_parse_name(parser);
    if (!name)
        return NULL;
    if (hz_parser_at(parser, "("))
        return parse_group(parser, HZ_SYNTAX_CALL, name->place, name->text);
    if (hz_parser_at(parser, "["))
        return at_time(parser, parse_group(parser, HZ_SYNTAX_INDEX, name->place, name->text));
    if (!hz_parser_accept(parser, "."))
        return name;
    hz_tree member = hz_parse_level(parser, HZ_LEVEL_ATOM);
    return hz_tree_new(parser->log->arena, HZ_SYNTAX_MEMBER, name->place, name->text, 1, &member);
}

static hz_tree parse_atom(hz_parser *parser)
{
    const hz_place place = hz_parser_place(parser);
    if (parser->token.kind == HZ_TOKEN_NUMBER)
        return take_leaf(parser, HZ_SYNTAX_NUMBER);
    if (parser->token.kind == HZ_TOKEN_STRING)
        return take_leaf(parser, HZ_SYNTAX_STRING);
    if (parser->token.kind == HZ_TOKEN_NAME)
        return parse_named(parser);
    if (hz_parser_at(parser, "["))
        return parse_group(parser, HZ_SYNTAX_LIST, place, "");
    if (!hz_parser_at(parser, "(")) {
        hz_parser_unexpected(parser, "a number, a name or '('");
        return NULL;
    }
    const hz_trees items = hz_parse_bracketed(parser);
    if (items.count != 1)
        hz_parser_fail(parser, place.at, "a decimal is written with a point, not a comma",
                       "these brackets must hold one expression");
    return parser->resume ? NULL : items.items[0];
}

static hz_tree parse_prefixed(hz_parser *parser)
{
    const hz_place place = hz_parser_place(parser);
    if (hz_parser_accept(parser, "+"))
        return hz_parse_level(parser, HZ_LEVEL_NEGATE);
    const bool negated = hz_parser_accept(parser, "-");
    if (!negated && !hz_parser_accept(parser, "not"))
        return parse_atom(parser);
    hz_tree operand = hz_parse_level(parser, negated ? HZ_LEVEL_NEGATE : HZ_LEVEL_NOT);
    return hz_tree_new(parser->log->arena, HZ_SYNTAX_UNARY, place, negated ? "-" : "not", 1,
                       &operand);
}

/* The operator at the token, as the syntax tree spells it, or NULL. */
static const char *pending_operator(const hz_parser *parser)
{
    static const char *const WORDS[] = {"and", "or", "iff"};
    for (int i = 0; i < HZ_COUNT(WORDS); i++)
        if (hz_parser_at(parser, WORDS[i]))
            return WORDS[i];
    if (parser->token.kind == HZ_TOKEN_EXPONENT)
        return "^";
    return parser->token.kind == HZ_TOKEN_SIGN && hz_operator_level(parser->token.text)
               ? parser->token.text
               : NULL;
}

static hz_tree parse_operation(hz_parser *parser, const char *sign, hz_tree left)
{
    const hz_place place = hz_parser_place(parser);
    const int level = hz_operator_level(sign);
    hz_tree items[3] = {left, NULL, NULL};
    if (hz_parser_accept(parser, sign))
        items[1] = hz_parse_level(parser, level == HZ_LEVEL_POWER ? level : level + 1);
    else
        items[1] = take_leaf(parser, HZ_SYNTAX_NUMBER);
    const bool within = hz_same(sign, "~") && hz_parser_accept(parser, "within");
    if (within)
        items[2] = hz_parse_level(parser, HZ_LEVEL_SUM);
    return hz_tree_new(parser->log->arena, HZ_SYNTAX_BINARY, place, sign, 2 + within, items);
}

/* Precedence climbing. A chain a < b < c becomes a < b and b < c. */
static hz_tree parse_operations(hz_parser *parser, int level)
{
    hz_tree left = parse_prefixed(parser), compared = NULL;
    while (left && left->depth <= HZ_MAX_TREE_DEPTH) {
        const char *sign = pending_operator(parser);
        if (!sign || hz_operator_level(sign) < level)
            return left;
        const bool comparison = hz_operator_level(sign) == HZ_LEVEL_COMPARE,
                   chained = comparison && compared;
        hz_tree operation = parse_operation(parser, sign, chained ? compared : left);
        if (!operation)
            return NULL;
        left = chained
                   ? hz_tree_binary(parser->log->arena, operation->place, "and", left, operation)
                   : operation;
        compared = comparison ? operation->items[1] : NULL;
    }
    if (left)
        hz_parser_fail(parser, parser->token.start, "use sum(...) for a long sum",
                       hz_format(parser->log->arena,
                                 "this is past the limit of %d operations in a row",
                                 HZ_MAX_TREE_DEPTH));
    return NULL;
}

hz_tree hz_parse_level(hz_parser *parser, int level)
{
    if (parser->nesting >= HZ_MAX_NESTING)
        hz_parser_fail(parser, parser->token.start, "name a part of it in a definition",
                       hz_format(parser->log->arena, "this is nested past the limit of %d levels",
                                 HZ_MAX_NESTING));
    if (parser->resume)
        return NULL;
    parser->nesting++;
    hz_tree tree = parse_operations(parser, level);
    parser->nesting--;
    if (!tree)
        hz_parser_fail(parser, parser->token.start, NULL, "out of memory");
    return tree;
}
