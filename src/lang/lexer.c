#include "lang/lexer.h"

#include "lang/greek.h"

#include <string.h>

/* Longer spellings come before their prefixes. */
static const struct {
    const char *typed, *meant;
} SIGNS[] = {
    {"**", "^"}, {"<=", "<="}, {">=", ">="}, {"==", "="}, {"!=", "!="}, {"..", ".."}, {"+", "+"},
    {"-", "-"},  {"*", "*"},   {"/", "/"},   {"^", "^"},  {"(", "("},   {")", ")"},   {"[", "["},
    {"]", "]"},  {",", ","},   {":", ":"},   {"=", "="},  {"<", "<"},   {">", ">"},   {"'", "'"},
    {"~", "~"},  {".", "."},   {"−", "-"},   {"–", "-"},  {"—", "-"},   {"‐", "-"},   {"‑", "-"},
    {"·", "*"},  {"×", "*"},   {"⋅", "*"},   {"∙", "*"},  {"∗", "*"},   {"÷", "/"},   {"∕", "/"},
    {"⁄", "/"},  {"′", "'"},   {"’", "'"},   {"‘", "'"},  {"´", "'"},   {"ʹ", "'"},   {"≤", "<="},
    {"≥", ">="}, {"⩽", "<="},  {"⩾", ">="},  {"≠", "!="}, {"≈", "~"},   {"∼", "~"},   {"…", ".."}};

static unsigned peek(const char *at)
{
    return hz_utf8_next(&at);
}

bool hz_is_digit(unsigned code)
{
    return code >= '0' && code <= '9';
}

bool hz_is_blank(unsigned code)
{
    return code == ' ' || code == '\t' || code == '\f' || code == '\v' || code == 0xA0 ||
           code == 0xAD || (code >= 0x2000 && code <= 0x200F) || code == 0x202F || code == 0x205F ||
           code == 0x2060 || code == 0x3000;
}

static bool is_letter(unsigned code)
{
    const bool accented = code >= 0xC0 && code < 0x250 && code != 0xD7 && code != 0xF7;
    return ((code | 0x20) >= 'a' && (code | 0x20) <= 'z') || code == '_' || accented ||
           hz_greek_name(code);
}

/* The ASCII form of a superscript digit or minus sign, or 0. */
static char superscript(unsigned code)
{
    const char *raised = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
    for (int i = 0; code > 0x7F && *raised; i++)
        if (hz_utf8_next(&raised) == code)
            return "0123456789-"[i];
    return 0;
}

/* Skips blanks, a comment, and a backslash with the line end after it. */
static const char *skip_blanks(const char *at)
{
    const char *backslash = NULL;
    for (;;) {
        if (hz_is_blank(peek(at))) {
            hz_utf8_next(&at);
        } else if (*at == '#') {
            at += strcspn(at, "\n");
        } else if (*at == '\\' && !backslash) {
            backslash = at++;
        } else if (*at == '\n' && backslash) {
            backslash = NULL;
            at++;
        } else {
            return backslash ? backslash : at;
        }
    }
}

static hz_token lex_name(hz_arena *arena, const char *start)
{
    hz_text name = {.arena = arena};
    const char *at = start;
    for (const char *next = at;; at = next) {
        const unsigned code = hz_utf8_next(&next);
        if (hz_greek_name(code))
            hz_text_add(&name, "%s", hz_greek_name(code));
        else if (code >= 0x2080 && code <= 0x2089)
            hz_text_add(&name, "%u", code - 0x2080);
        else if (is_letter(code) || hz_is_digit(code))
            hz_text_add(&name, "%.*s", (int)(next - at), at);
        else
            return (hz_token){HZ_TOKEN_NAME, hz_text_string(&name), start, at};
    }
}

static const char *skip_digits(const char *at)
{
    return at + strspn(at, "0123456789");
}

static hz_token lex_number(hz_arena *arena, const char *start)
{
    const char *at = skip_digits(start);
    if (at[0] == '.' && at[1] != '.')
        at = skip_digits(at + 1);
    const char *text = hz_format(arena, "%.*s", (int)(at - start), start);
    if (*at == 'e' || *at == 'E') {
        const char *digits = at + 1;
        const unsigned sign = peek(digits);
        const bool negative = sign == '-' || sign == 0x2212 || sign == 0x2013;
        if (negative || sign == '+')
            hz_utf8_next(&digits);
        if (hz_is_digit(peek(digits))) {
            at = skip_digits(digits);
            text = hz_format(arena, "%se%s%.*s", text, negative ? "-" : "", (int)(at - digits),
                             digits);
        }
    }
    return (hz_token){HZ_TOKEN_NUMBER, text, start, at};
}

static bool is_quote(unsigned code)
{
    return code == '"' || (code >= 0x201C && code <= 0x201E) || code == 0xAB || code == 0xBB;
}

/* A string opened by a plain quote may hold typographic ones. */
static hz_token lex_string(hz_arena *arena, const char *start)
{
    const char *first = start;
    const bool plain = hz_utf8_next(&first) == '"' && first[strcspn(first, "\"\n")] == '"';
    for (const char *at = first, *next = at; *at && *at != '\n'; at = next) {
        const unsigned code = hz_utf8_next(&next);
        if (plain ? code == '"' : is_quote(code))
            return (hz_token){HZ_TOKEN_STRING, hz_format(arena, "%.*s", (int)(at - first), first),
                              start, next};
    }
    return (hz_token){HZ_TOKEN_INVALID, "this quote is never closed", start, first};
}

static hz_token lex_exponent(hz_arena *arena, const char *start)
{
    hz_text digits = {.arena = arena};
    const char *at = start;
    while (superscript(peek(at)) && (at == start || superscript(peek(at)) != '-'))
        hz_text_add(&digits, "%c", superscript(hz_utf8_next(&at)));
    if (hz_same(hz_text_string(&digits), "-"))
        return (hz_token){HZ_TOKEN_INVALID, "this exponent has no digits", start, at};
    return (hz_token){HZ_TOKEN_EXPONENT, hz_text_string(&digits), start, at};
}

hz_token hz_lex(hz_arena *arena, const char *at)
{
    at = skip_blanks(at);
    const char *next = at;
    const unsigned code = hz_utf8_next(&next);
    if (code == 0)
        return (hz_token){HZ_TOKEN_END, "", at, at};
    if (code == '\n')
        return (hz_token){HZ_TOKEN_NEWLINE, "", at, next};
    if (is_letter(code))
        return lex_name(arena, at);
    if (hz_is_digit(code) || (code == '.' && hz_is_digit(peek(next))))
        return lex_number(arena, at);
    if (is_quote(code))
        return lex_string(arena, at);
    if (superscript(code))
        return lex_exponent(arena, at);
    for (int i = 0; i < HZ_COUNT(SIGNS); i++)
        if (hz_starts_with(at, SIGNS[i].typed))
            return (hz_token){HZ_TOKEN_SIGN, SIGNS[i].meant, at, at + strlen(SIGNS[i].typed)};
    const char *why = code < ' '
                          ? hz_format(arena, "the character U+%04X has no meaning here", code)
                          : hz_format(arena, "the character %.*s (U+%04X) has no meaning here",
                                      (int)(next - at), at, code);
    return (hz_token){HZ_TOKEN_INVALID, why, at, next};
}

const char *hz_canonical_name(hz_arena *arena, const char *name)
{
    const hz_token token = hz_lex(arena, name);
    return token.kind == HZ_TOKEN_NAME && !*skip_blanks(token.end) ? token.text : name;
}
