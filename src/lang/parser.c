#include "lang/parser.h"

#include "base/limits.h"
#include "lang/expression.h"

#include <string.h>
#include <strings.h>

static hz_statement begin(const hz_parser *parser, hz_statement_kind kind)
{
    return (hz_statement){.kind = kind, .place = hz_parser_place(parser)};
}

static void emit(const hz_parser *parser, hz_statements *out, const hz_statement *statement)
{
    if (!parser->resume)
        HZ_APPEND(parser->log->arena, *out, *statement);
}

static const char *take_name(hz_parser *parser)
{
    hz_tree name = hz_parse_name(parser);
    return name ? name->text : "";
}

static const char *take_string(hz_parser *parser)
{
    const char *text = parser->token.text;
    if (parser->token.kind == HZ_TOKEN_STRING)
        hz_parser_advance(parser);
    else
        hz_parser_unexpected(parser, "'\"', opening a text in double quotes");
    return text;
}

static hz_tree take_value(hz_parser *parser)
{
    return hz_parser_expect(parser, "=") ? hz_parse_level(parser, HZ_LEVEL_IFF) : NULL;
}

static void take_interval(hz_parser *parser, hz_tree *low, hz_tree *high)
{
    const char *start = parser->token.start;
    const hz_trees ends = hz_parser_at(parser, "[") ? hz_parse_bracketed(parser) : (hz_trees){0};
    if (ends.count != 2) {
        hz_parser_fail(parser, start, "write [0, 2.5], with decimal points",
                       "a range needs two ends in square brackets");
        return;
    }
    *low = ends.items[0];
    *high = ends.items[1];
}

static void take_indices(hz_parser *parser, hz_statement *statement)
{
    statement->indexed = !parser->resume && hz_parser_at(parser, "[");
    if (statement->indexed)
        statement->arguments = hz_parse_bracketed(parser);
}

/* Whether the token is a comma that leads to `name in`. */
static bool another_range_follows(const hz_parser *parser)
{
    hz_parser ahead = *parser;
    if (!hz_parser_accept(&ahead, ","))
        return false;
    hz_parser_advance(&ahead);
    return hz_parser_at(&ahead, "in");
}

static void take_ranges(hz_parser *parser, hz_statement *statement)
{
    for (bool more = hz_parser_accept(parser, "for"); more;
         more = another_range_follows(parser) && hz_parser_accept(parser, ",")) {
        hz_tree range = hz_parse_range(parser);
        HZ_APPEND(parser->log->arena, statement->ranges, range);
    }
}

static void parse_text(hz_parser *parser, hz_statement_kind kind, hz_statements *out)
{
    hz_statement statement = begin(parser, kind);
    statement.name = take_string(parser);
    emit(parser, out, &statement);
}

static void parse_assignments(hz_parser *parser, hz_statement_kind kind, hz_statements *out)
{
    do {
        hz_statement statement = begin(parser, kind);
        statement.name = take_name(parser);
        if (kind == HZ_STATEMENT_INIT)
            take_indices(parser, &statement);
        statement.value = take_value(parser);
        if (kind == HZ_STATEMENT_INIT)
            take_ranges(parser, &statement);
        else if (hz_parser_accept(parser, "in"))
            take_interval(parser, &statement.low, &statement.high);
        emit(parser, out, &statement);
    } while (hz_parser_accept(parser, ","));
}

static void parse_domain(hz_parser *parser, hz_statement_kind kind, hz_statements *out)
{
    do {
        hz_statement statement = begin(parser, kind);
        if (hz_parser_at(parser, "nonnegative"))
            hz_parser_advance(parser);
        else
            statement.value = hz_parse_level(parser, HZ_LEVEL_IFF);
        take_ranges(parser, &statement);
        emit(parser, out, &statement);
    } while (hz_parser_accept(parser, ","));
}

static void parse_period(hz_parser *parser, hz_statement_kind kind, hz_statements *out)
{
    hz_statement statement = begin(parser, kind);
    statement.value = hz_parse_level(parser, HZ_LEVEL_SUM);
    emit(parser, out, &statement);
}

static void parse_space(hz_parser *parser, hz_statement_kind kind, hz_statements *out)
{
    hz_statement statement = begin(parser, kind);
    statement.name = take_name(parser);
    if (hz_parser_expect(parser, "in"))
        take_interval(parser, &statement.low, &statement.high);
    if (hz_parser_expect(parser, "cells"))
        statement.value = hz_parse_level(parser, HZ_LEVEL_SUM);
    emit(parser, out, &statement);
}

static void parse_equilibrium(hz_parser *parser, hz_statement_kind kind, hz_statements *out)
{
    hz_statement statement = begin(parser, kind);
    statement.name = take_name(parser);
    if (hz_parser_expect(parser, ":"))
        statement.value = hz_parse_level(parser, HZ_LEVEL_IFF);
    emit(parser, out, &statement);
}

static hz_binding take_bound(hz_parser *parser)
{
    hz_binding binding = {.strict = hz_parser_at(parser, ">") || hz_parser_at(parser, "<")};
    if (hz_parser_accept(parser, "in")) {
        take_interval(parser, &binding.bound, &binding.upper);
        return binding;
    }
    if (hz_parser_accept(parser, ">") || hz_parser_accept(parser, ">="))
        binding.kind = HZ_BIND_ABOVE;
    else if (hz_parser_accept(parser, "<") || hz_parser_accept(parser, "<="))
        binding.kind = HZ_BIND_BELOW;
    else if (hz_parser_accept(parser, "="))
        binding.kind = HZ_BIND_VALUE;
    else
        hz_parser_unexpected(parser, "'in', '>', '<' or '='");
    binding.bound = hz_parse_level(parser, HZ_LEVEL_SUM);
    return binding;
}

/* `a, b > 0`: names that share one bound. */
static void take_bindings(hz_parser *parser, hz_statement *claim)
{
    hz_trees names = {0};
    do {
        hz_tree name = hz_parse_name(parser);
        HZ_APPEND(parser->log->arena, names, name);
    } while (hz_parser_accept(parser, ","));
    hz_binding binding = take_bound(parser);
    HZ_EACH (hz_tree, name, names) {
        binding.name = *name;
        HZ_APPEND(parser->log->arena, claim->bindings, binding);
    }
}

static void parse_claim(hz_parser *parser, hz_statement_kind kind, hz_statements *out)
{
    hz_statement claim = begin(parser, kind);
    claim.name = take_string(parser);
    for (bool more = hz_parser_accept(parser, "for"); more; more = hz_parser_accept(parser, ","))
        take_bindings(parser, &claim);
    hz_parser_expect(parser, ":");
    if (hz_parser_accept(parser, "if")) {
        claim.hypothesis = hz_parse_level(parser, HZ_LEVEL_IFF);
        hz_parser_expect(parser, "then");
    }
    claim.value = hz_parse_level(parser, HZ_LEVEL_IFF);
    emit(parser, out, &claim);
}

/* The rest of the line, raw, but for a comment and backslashes that join lines. */
static void parse_run(hz_parser *parser, hz_statement_kind kind, hz_statements *out)
{
    hz_statement statement = begin(parser, kind);
    hz_text line = {.arena = parser->log->arena};
    const char *at = parser->token.start;
    for (char quote = 0; *at && *at != '\n' && (quote || *at != '#'); at++) {
        const size_t gap = *at == '\\' ? 1 + strspn(at + 1, " \t") : 0;
        if (gap && at[gap] == '\n') {
            at += gap;
            continue;
        }
        if (*at == quote || (!quote && strchr("\"'", *at)))
            quote = (char)(quote ? 0 : *at);
        hz_text_add(&line, "%c", *at);
    }
    statement.name = hz_text_string(&line);
    parser->token = hz_lex(parser->log->arena, at);
    emit(parser, out, &statement);
}

/* Takes the /dt of dx/dt, and the d of its name. */
static bool take_leibniz(hz_parser *parser, hz_statement *statement)
{
    if (statement->name[0] != 'd' || !statement->name[1] || !hz_parser_accept(parser, "/"))
        return false;
    if (hz_parser_at(parser, "dt"))
        hz_parser_advance(parser);
    else
        hz_parser_unexpected(parser, "'dt'");
    statement->name++;
    return true;
}

/* Those of a function; or the t+1 that makes it the equation of a discrete map. */
static void take_arguments(hz_parser *parser, hz_statement *statement)
{
    const char *at = parser->token.start;
    const hz_trees arguments = hz_parse_bracketed(parser);
    hz_tree sum = arguments.count == 1 ? arguments.items[0] : NULL;
    statement->next = sum && hz_same(sum->text, "+") && sum->count == 2 &&
                      hz_same(sum->items[0]->text, "t") && hz_same(sum->items[1]->text, "1");
    if (statement->next)
        statement->kind = HZ_STATEMENT_RATE;
    else if (statement->indexed)
        hz_parser_fail(parser, at, "write N[i]' = ... or N[i](t+1) = ...",
                       "a member of a family takes no arguments");
    else
        statement->arguments = arguments;
}

static void parse_equation(hz_parser *parser, hz_statements *out)
{
    hz_statement statement = begin(parser, HZ_STATEMENT_DEFINITION);
    if (parser->token.kind != HZ_TOKEN_NAME)
        hz_parser_fail(
            parser, parser->token.start,
            "to go on over a line end, put the operator before it; a comment starts with #",
            parser->token.kind == HZ_TOKEN_INVALID ? parser->token.text
                                                   : "a statement cannot start with this");
    statement.name = take_name(parser);
    take_indices(parser, &statement);
    if (hz_parser_accept(parser, "'") || take_leibniz(parser, &statement))
        statement.kind = HZ_STATEMENT_RATE;
    else if (!parser->resume && hz_parser_at(parser, "("))
        take_arguments(parser, &statement);
    else if (parser->token.kind == HZ_TOKEN_NAME || parser->token.kind == HZ_TOKEN_STRING)
        hz_parser_fail(parser, statement.place.at,
                       "the statements are title, include, param, domain, init, equilibrium, "
                       "period, space, claim, erratum and run",
                       hz_format(parser->log->arena, "'%.60s' is not a statement", statement.name));
    statement.value = take_value(parser);
    take_ranges(parser, &statement);
    emit(parser, out, &statement);
}

static const struct keyword {
    const char *word;
    hz_statement_kind kind;
    void (*parse)(hz_parser *, hz_statement_kind, hz_statements *);
} KEYWORDS[] = {{"title", HZ_STATEMENT_TITLE, parse_text},
                {"include", HZ_STATEMENT_INCLUDE, parse_text},
                {"param", HZ_STATEMENT_PARAM, parse_assignments},
                {"init", HZ_STATEMENT_INIT, parse_assignments},
                {"domain", HZ_STATEMENT_DOMAIN, parse_domain},
                {"period", HZ_STATEMENT_PERIOD, parse_period},
                {"space", HZ_STATEMENT_SPACE, parse_space},
                {"equilibrium", HZ_STATEMENT_EQUILIBRIUM, parse_equilibrium},
                {"claim", HZ_STATEMENT_CLAIM, parse_claim},
                {"erratum", HZ_STATEMENT_ERRATUM, parse_claim},
                {"run", HZ_STATEMENT_RUN, parse_run}};

static const struct keyword *find_keyword(const char *word)
{
    for (int i = 0; i < HZ_COUNT(KEYWORDS); i++)
        if (!strcasecmp(KEYWORDS[i].word, word))
            return &KEYWORDS[i];
    return NULL;
}

/* Keywords are not reserved: `period = 3` and `run(x) = x` are definitions. */
static const struct keyword *leading_keyword(const hz_parser *parser)
{
    hz_parser ahead = *parser;
    hz_parser_advance(&ahead);
    if (parser->token.kind != HZ_TOKEN_NAME || hz_parser_at(&ahead, "=") ||
        hz_parser_at(&ahead, "'") || hz_parser_at(&ahead, "[") || *parser->token.end == '(')
        return NULL;
    return find_keyword(parser->token.text);
}

static void finish_line(hz_parser *parser)
{
    if (parser->token.kind != HZ_TOKEN_NEWLINE && parser->token.kind != HZ_TOKEN_END)
        hz_parser_unexpected(parser, "the end of the statement");
    if (parser->resume)
        parser->token = hz_lex(parser->log->arena, parser->resume + strcspn(parser->resume, "\n"));
    parser->resume = NULL;
}

void hz_parse_case(hz_log *log, const hz_source *source, hz_statements *statements)
{
    hz_parser parser = hz_parser_start(log, source);
    while (parser.token.kind != HZ_TOKEN_END && log->mistakes < HZ_MAX_REPORTED_MISTAKES) {
        if (parser.token.kind == HZ_TOKEN_NEWLINE) {
            hz_parser_advance(&parser);
            continue;
        }
        const struct keyword *keyword = leading_keyword(&parser);
        if (keyword) {
            hz_parser_advance(&parser);
            parser.previous = (hz_token){0};
            keyword->parse(&parser, keyword->kind, statements);
        } else {
            parse_equation(&parser, statements);
        }
        finish_line(&parser);
    }
}

void hz_parse_option(hz_log *log, const char *option, const char *keyword, const char *text,
                     hz_statements *statements)
{
    const hz_source *source = hz_source_decode(log, option, text, (long)strlen(text));
    const struct keyword *found = find_keyword(keyword);
    if (!source || !found)
        return;
    hz_parser parser = hz_parser_start(log, source);
    found->parse(&parser, found->kind, statements);
    finish_line(&parser);
}

hz_tree hz_parse_formula(hz_log *log, const char *option, const char *text)
{
    const hz_source *source = hz_source_decode(log, option, text, (long)strlen(text));
    if (!source)
        return NULL;
    const int mistakes = log->mistakes;
    hz_parser parser = hz_parser_start(log, source);
    hz_tree tree = hz_parse_level(&parser, HZ_LEVEL_IFF);
    finish_line(&parser);
    return log->mistakes == mistakes ? tree : NULL;
}
