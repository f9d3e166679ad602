/* Tokens of the case language. Signs pasted from a paper become their ASCII forms here. */
#ifndef HZ_LANG_LEXER_H
#define HZ_LANG_LEXER_H

#include "lang/source.h"

typedef enum {
    HZ_TOKEN_END,
    HZ_TOKEN_NEWLINE,
    HZ_TOKEN_NAME,
    HZ_TOKEN_NUMBER,
    HZ_TOKEN_STRING,
    HZ_TOKEN_SIGN,
    HZ_TOKEN_EXPONENT, /* superscript digits */
    HZ_TOKEN_INVALID   /* its text says why */
} hz_token_kind;

typedef struct {
    hz_token_kind kind;
    const char *text;
    const char *start, *end;
} hz_token;

/* The token that starts at or after `at`. */
hz_token hz_lex(hz_arena *arena, const char *at);

/* A name as the lexer spells it: "beta1" for β₁. Anything else is returned as it is. */
const char *hz_canonical_name(hz_arena *arena, const char *name);

bool hz_is_blank(unsigned code);
bool hz_is_digit(unsigned code);

#endif
