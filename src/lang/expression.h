/* The parser's token stream and its expression grammar. Statements are in parser.c. */
#ifndef HZ_LANG_EXPRESSION_H
#define HZ_LANG_EXPRESSION_H

#include "lang/lexer.h"
#include "lang/syntax.h"

typedef struct {
    hz_log *log;
    const hz_source *source;
    hz_token token, previous;
    int brackets, nesting;
    const char *opener; /* the innermost open bracket */
    const char *resume; /* set by the statement's first mistake: the line after it is read next */
} hz_parser;

hz_parser hz_parser_start(hz_log *log, const hz_source *source);
void hz_parser_advance(hz_parser *parser);
hz_place hz_parser_place(const hz_parser *parser);

/* Whether the token is this sign, or this word in any case. */
bool hz_parser_at(const hz_parser *parser, const char *text);

/* Takes the sign or word if it is there, and any line ends after it. */
bool hz_parser_accept(hz_parser *parser, const char *text);
bool hz_parser_expect(hz_parser *parser, const char *text);

/* Logs the statement's first mistake, guessing at the usual causes. */
void hz_parser_unexpected(hz_parser *parser, const char *wanted);
void hz_parser_fail(hz_parser *parser, const char *at, const char *hint, const char *message);

/* These return NULL after a mistake. `level` is the loosest operator to take. */
hz_tree hz_parse_level(hz_parser *parser, int level);
hz_tree hz_parse_name(hz_parser *parser);
hz_tree hz_parse_range(hz_parser *parser);

/* The items between the bracket at the token and its partner. */
hz_trees hz_parse_bracketed(hz_parser *parser);

#endif
