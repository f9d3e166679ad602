/* Strings built in an arena, and numbers as text whatever the locale. */
#ifndef HZ_BASE_TEXT_H
#define HZ_BASE_TEXT_H

#include "base/arena.h"
#include "base/error.h"

#include <stdarg.h>

typedef struct {
    hz_arena *arena;
    char *chars;
    long length, capacity;
} hz_text;

void hz_text_add(hz_text *text, const char *format, ...) HZ_PRINTF(2, 3);
void hz_text_add_list(hz_text *text, const char *format, va_list arguments) HZ_PRINTF(2, 0);

/* These two never return NULL: when memory runs out the string is cut short. */
const char *hz_text_string(const hz_text *text);
const char *hz_format(hz_arena *arena, const char *format, ...) HZ_PRINTF(2, 3);

typedef struct {
    char text[32];
} hz_digits;

/* The shortest decimal that reads back as `value`. */
hz_digits hz_shortest(double value);
hz_digits hz_rounded(double value, int digits);
double hz_parse_double(const char *text, const char **end);

/* Decodes one character of valid UTF-8 and moves past it. */
unsigned hz_utf8_next(const char **at);
int hz_utf8_length(const char *text);

/* With a space for each control character and each byte that is not UTF-8. */
const char *hz_valid_text(hz_arena *arena, const char *text);

bool hz_same(const char *a, const char *b);
bool hz_starts_with(const char *text, const char *prefix);

/* The place of the text in the list, or -1. The second appends it, uncopied, if it is not there. */
int hz_index_of(hz_strings list, const char *text);
int hz_list_once(hz_arena *arena, hz_strings *list, const char *text);

/* "a; b; c", and "a, b and c". */
const char *hz_joined(hz_arena *arena, hz_strings items, const char *between);
const char *hz_listed(hz_arena *arena, hz_strings items, const char *conjunction);

/* What follows the last dot of the file's name, or "". */
const char *hz_extension(const char *path);

#endif
