#include "base/text.h"

#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The caller's thread may use a decimal comma; ours is always a point. */
static locale_t enter_c_locale(void)
{
    return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

static void leave_c_locale(locale_t previous)
{
    const locale_t ours = uselocale(previous);
    if (ours != previous)
        freelocale(ours);
}

static bool reserve(hz_text *text, long extra)
{
    if (text->length + extra < text->capacity)
        return true;
    const long capacity = 2 * text->length + extra + 1;
    char *chars = hz_alloc(text->arena, capacity, 1);
    if (!chars)
        return false;
    if (text->chars)
        memcpy(chars, text->chars, (size_t)text->length);
    text->chars = chars;
    text->capacity = capacity;
    return true;
}

void hz_text_add_list(hz_text *text, const char *format, va_list arguments)
{
    const locale_t previous = enter_c_locale();
    va_list again;
    va_copy(again, arguments);
    const int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length >= 0 && reserve(text, length))
        text->length +=
            vsnprintf(text->chars + text->length, (size_t)length + 1, format, arguments);
    leave_c_locale(previous);
}

void hz_text_add(hz_text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    hz_text_add_list(text, format, arguments);
    va_end(arguments);
}

const char *hz_text_string(const hz_text *text)
{
    return text->chars ? text->chars : "";
}

const char *hz_format(hz_arena *arena, const char *format, ...)
{
    hz_text text = {.arena = arena};
    va_list arguments;
    va_start(arguments, format);
    hz_text_add_list(&text, format, arguments);
    va_end(arguments);
    return hz_text_string(&text);
}

hz_digits hz_rounded(double value, int digits)
{
    hz_digits result;
    const locale_t previous = enter_c_locale();
    snprintf(result.text, sizeof result.text, "%.*g", digits > 17 ? 17 : digits,
             value == 0 ? 0 : value);
    leave_c_locale(previous);
    return result;
}

hz_digits hz_shortest(double value)
{
    for (int digits = 15; digits < 17; digits++) {
        const hz_digits result = hz_rounded(value, digits);
        if (hz_parse_double(result.text, NULL) == value)
            return result;
    }
    return hz_rounded(value, 17);
}

double hz_parse_double(const char *text, const char **end)
{
    char *stop = NULL;
    const locale_t previous = enter_c_locale();
    const double value = strtod(text, &stop);
    leave_c_locale(previous);
    if (end)
        *end = stop;
    return value;
}

unsigned hz_utf8_next(const char **at)
{
    const unsigned first = (unsigned char)*(*at)++;
    int more = first >= 0xF0 ? 3 : first >= 0xE0 ? 2 : first >= 0xC0 ? 1 : 0;
    unsigned code = more ? first & (0x3FU >> more) : first;
    for (; more > 0 && (**at & 0xC0) == 0x80; more--)
        code = code << 6 | (*(*at)++ & 0x3F);
    return code;
}

int hz_utf8_length(const char *text)
{
    int length = 0;
    for (; *text; text++)
        length += (*text & 0xC0) != 0x80;
    return length;
}

bool hz_same(const char *a, const char *b)
{
    return a && b && strcmp(a, b) == 0;
}

bool hz_starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

const char *hz_extension(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && !strchr(dot, '/') ? dot + 1 : "";
}

/* Whether `length` bytes that begin with `first` are the one right spelling of the code. */
static bool is_well_formed(unsigned code, unsigned char first, long length)
{
    const int shortest = 1 + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    const bool surrogate = code >= 0xD800 && code < 0xE000;
    return length == shortest && (first < 0x80) == (code < 0x80) && code <= 0x10FFFF && !surrogate;
}

const char *hz_valid_text(hz_arena *arena, const char *text)
{
    hz_text clean = {.arena = arena};
    for (const char *at = text, *next = at; *at; at = next) {
        const unsigned code = hz_utf8_next(&next);
        const bool control = code < ' ' || (code >= 0x7F && code < 0xA0);
        if (control || !is_well_formed(code, (unsigned char)*at, next - at))
            hz_text_add(&clean, " ");
        else
            hz_text_add(&clean, "%.*s", (int)(next - at), at);
    }
    return hz_text_string(&clean);
}

int hz_index_of(hz_strings list, const char *text)
{
    for (int k = 0; k < list.count; k++)
        if (hz_same(list.items[k], text))
            return k;
    return -1;
}

int hz_list_once(hz_arena *arena, hz_strings *list, const char *text)
{
    const int known = hz_index_of(*list, text);
    return known >= 0 || !HZ_PUSH(arena, *list, text) ? known : list->count - 1;
}

const char *hz_joined(hz_arena *arena, hz_strings items, const char *between)
{
    hz_text text = {.arena = arena};
    for (int k = 0; k < items.count; k++)
        hz_text_add(&text, "%s%s", k ? between : "", items.items[k]);
    return hz_text_string(&text);
}

const char *hz_listed(hz_arena *arena, hz_strings items, const char *conjunction)
{
    hz_text text = {.arena = arena};
    for (int k = 0; k < items.count; k++)
        hz_text_add(&text, "%s%s",
                    k == 0                ? ""
                    : k + 1 < items.count ? ", "
                                          : hz_format(arena, " %s ", conjunction),
                    items.items[k]);
    return hz_text_string(&text);
}
