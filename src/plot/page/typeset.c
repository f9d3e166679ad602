#include "plot/page/typeset.h"

#include "lang/compose.h"
#include "lang/greek.h"
#include "lang/lexer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PARAMETERS_STATED = 30 };

/* Letters, as Greek if they spell a letter; italic unless they make a word. */
static void add_letters(hz_text *text, const char *letters)
{
    const char *greek = hz_greek_letter(letters, (int)strlen(letters));
    const bool upright = !greek && (strlen(letters) > 2 || hz_is_digit((unsigned char)*letters));
    hz_text_add(text, upright ? "%s" : HZ_ITALIC "%s" HZ_UPRIGHT, greek ? greek : letters);
}

const char *hz_typeset_name(hz_arena *arena, const char *name)
{
    const hz_name_parts parts = hz_split_name(arena, name);
    hz_text text = {.arena = arena};
    add_letters(&text, parts.base);
    for (int i = 0; i < parts.subscripts.count; i++) {
        hz_text_add(&text, "%s", i ? "," : HZ_SUB);
        add_letters(&text, parts.subscripts.items[i]);
    }
    hz_text_add(&text, HZ_BASELINE "%s", parts.starred ? "*" : "");
    return hz_text_string(&text);
}

const char *hz_typeset_scientific(hz_arena *arena, double value, int digits)
{
    const char *plain = hz_format(arena, "%.*e", digits > 1 ? digits - 1 : 0, fabs(value)),
               *mark = strchr(plain, 'e');
    if (!mark)
        return plain;
    const long exponent = strtol(mark + 1, NULL, 10);
    const hz_digits mantissa =
        hz_shortest(hz_parse_double(hz_format(arena, "%.*s", (int)(mark - plain), plain), NULL));
    const bool bare = hz_same(mantissa.text, "1");
    return hz_format(arena, "%s%s%s10" HZ_SUPER "%s%ld" HZ_BASELINE, value < 0 ? "−" : "",
                     bare ? "" : mantissa.text, bare ? "" : "×", exponent < 0 ? "−" : "",
                     labs(exponent));
}

const char *hz_typeset_number(hz_arena *arena, double value, int digits)
{
    const hz_digits plain = hz_rounded(fabs(value), digits);
    return strchr(plain.text, 'e') ? hz_typeset_scientific(arena, value, digits)
                                   : hz_format(arena, "%s%s", value < 0 ? "−" : "", plain.text);
}

static const char *typeset_sign(hz_arena *arena, const char *sign, bool after_operand)
{
    if (hz_same(sign, "*"))
        return "\u2009";
    const char *shown = hz_same(sign, "-")    ? "−"
                        : hz_same(sign, "<=") ? "≤"
                        : hz_same(sign, ">=") ? "≥"
                                              : sign;
    return after_operand && strchr("+-=<>", *sign) ? hz_format(arena, " %s ", shown)
           : hz_same(sign, ",")                    ? ", "
                                                   : shown;
}

const char *hz_typeset_formula(hz_arena *arena, const char *formula)
{
    hz_text text = {.arena = arena};
    bool after_operand = false;
    for (hz_token token = hz_lex(arena, formula);
         token.kind > HZ_TOKEN_NEWLINE && token.kind != HZ_TOKEN_INVALID;
         token = hz_lex(arena, token.end)) {
        const hz_token next = hz_lex(arena, token.end);
        if (hz_same(token.text, "^") && next.kind == HZ_TOKEN_NUMBER) {
            token = next;
            token.kind = HZ_TOKEN_EXPONENT;
        }
        if (token.kind == HZ_TOKEN_NAME && *token.end == '[' &&
            token.end[1 + strspn(token.end + 1, "0123456789, ")] == ']') {
            const int length = (int)strcspn(token.end, "]") + 1;
            token.text = hz_format(arena, "%s%.*s", token.text, length, token.end);
            token.end += length;
        }
        if (token.kind == HZ_TOKEN_NAME)
            hz_text_add(&text, "%s", hz_typeset_name(arena, token.text));
        else if (token.kind == HZ_TOKEN_SIGN)
            hz_text_add(&text, "%s",
                        hz_same(token.text, "*") && next.kind == HZ_TOKEN_NUMBER
                            ? "×"
                            : typeset_sign(arena, token.text, after_operand));
        else
            hz_text_add(&text, token.kind == HZ_TOKEN_EXPONENT ? HZ_SUPER "%s" HZ_BASELINE : "%s",
                        token.text);
        after_operand = token.kind != HZ_TOKEN_SIGN || strchr(")]", *token.text);
    }
    return hz_text_string(&text);
}

/* A ratio of two numbers stays one. */
static const char *typeset_value(hz_arena *arena, const hz_symbol *parameter)
{
    hz_tree value = parameter->value;
    hz_tree size = value ? hz_unsigned_part(arena, value) : NULL, ratio = size ? size : value;
    return ratio && ratio->kind == HZ_SYNTAX_BINARY && hz_same(ratio->text, "/") &&
                   ratio->items[0]->kind == HZ_SYNTAX_NUMBER &&
                   ratio->items[1]->kind == HZ_SYNTAX_NUMBER
               ? hz_format(arena, "%s%s/%s", size ? "−" : "", ratio->items[0]->text,
                           ratio->items[1]->text)
               : hz_typeset_number(arena, parameter->number, 6);
}

const char *hz_typeset_parameters(hz_arena *arena, const hz_model *model, hz_strings varying)
{
    hz_text text = {.arena = arena};
    for (int i = 0; i < model->parameters.count && i < MOST_PARAMETERS_STATED; i++) {
        const hz_symbol *parameter = &model->symbols.items[model->parameters.items[i]];
        if (hz_index_of(varying, parameter->name) < 0)
            hz_text_add(&text, "%s%s" HZ_TIE "=" HZ_TIE "%s", text.length ? ", " : "",
                        hz_typeset_name(arena, parameter->name), typeset_value(arena, parameter));
    }
    hz_text_add(&text, "%s", model->parameters.count > MOST_PARAMETERS_STATED ? ", …" : "");
    return hz_text_string(&text);
}

bool hz_next_span(const char **at, hz_span *span)
{
    for (; **at && (unsigned char)**at < ' '; ++*at) {
        const char code = **at;
        span->italic = code == *HZ_ITALIC || (span->italic && code != *HZ_UPRIGHT);
        span->level = code == *HZ_SUB        ? -1
                      : code == *HZ_SUPER    ? 1
                      : code == *HZ_BASELINE ? 0
                                             : span->level;
    }
    const char *start = *at;
    while ((unsigned char)**at >= ' ' && *at - start < (long)sizeof span->text - 8)
        hz_utf8_next(at);
    memcpy(span->text, start, (size_t)(*at - start));
    span->text[*at - start] = '\0';
    return *at > start;
}
