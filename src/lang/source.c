#include "lang/source.h"

#include "base/limits.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EXCERPT_REACH = 70 };

static const char *line_start(hz_place place)
{
    const char *start = place.at;
    while (start > place.source->text && start[-1] != '\n')
        start--;
    return start;
}

int hz_place_line(hz_place place)
{
    int line = 1;
    for (const char *at = place.source->text; at < place.at; at++)
        line += *at == '\n';
    return line;
}

/* The line, cut to a readable length around the place, with a caret under it. */
static void add_excerpt(hz_text *text, hz_place place)
{
    const char *start = line_start(place);
    while (place.at - start > EXCERPT_REACH)
        hz_utf8_next(&start);
    hz_text caret = {.arena = text->arena};
    hz_text_add(text, "\n    ");
    for (const char *at = start; *at && *at != '\n' && at - place.at < EXCERPT_REACH;) {
        const char *character = at;
        if (hz_utf8_next(&at) < ' ')
            hz_text_add(text, " ");
        else
            hz_text_add(text, "%.*s", (int)(at - character), character);
        if (character < place.at)
            hz_text_add(&caret, " ");
    }
    hz_text_add(text, "\n    %s^", hz_text_string(&caret));
}

void hz_mistake(hz_log *log, hz_place place, const char *hint, const char *format, ...)
{
    if (++log->mistakes > HZ_MAX_REPORTED_MISTAKES)
        return;
    hz_text text = {.arena = log->arena};
    if (place.at) {
        int column = 1;
        for (const char *at = line_start(place); at < place.at; hz_utf8_next(&at))
            column++;
        hz_text_add(&text, "%s:%d:%d: ", place.source->name, hz_place_line(place), column);
    } else if (place.source) {
        hz_text_add(&text, "%s: ", place.source->name);
    }
    va_list arguments;
    va_start(arguments, format);
    hz_text_add_list(&text, format, arguments);
    va_end(arguments);
    if (place.at)
        add_excerpt(&text, place);
    if (hint)
        hz_text_add(&text, "\n    hint: %s", hint);
    if (log->arena->failed)
        hz_out_of_memory(log->error);
    else if (!strstr(log->error->message, hz_text_string(&text)))
        hz_fail(log->error, HZ_BAD_INPUT, "%s", hz_text_string(&text));
}

/* A byte-order mark decides. Without one, zero bytes between letters betray UTF-16. */
static const char *wide_encoding(const char *bytes, long size)
{
    if (size >= 4 && (!memcmp(bytes, "\xFF\xFE\0\0", 4) || !memcmp(bytes, "\0\0\xFE\xFF", 4)))
        return bytes[0] ? "UTF-32LE" : "UTF-32BE";
    if (size >= 2 && (!memcmp(bytes, "\xFF\xFE", 2) || (bytes[0] && !bytes[1])))
        return "UTF-16LE";
    if (size >= 2 && (!memcmp(bytes, "\xFE\xFF", 2) || (!bytes[0] && bytes[1])))
        return "UTF-16BE";
    return NULL;
}

/* iconv lets through sequences past U+10FFFF, which are not UTF-8. */
static bool is_unicode(const char *text)
{
    while (*text)
        if ((unsigned char)*text >= 0xF8 || hz_utf8_next(&text) > 0x10FFFF)
            return false;
    return true;
}

/* NULL unless the bytes are text in that encoding. `out` has room for 3 size + 2 bytes. */
static char *to_utf8(const char *encoding, const char *bytes, long size, char *out)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((long)converter == -1)
        return NULL;
    char *in = (char *)bytes, *end = out;
    size_t in_left = (size_t)size, out_left = 3 * (size_t)size;
    const size_t done = iconv(converter, &in, &in_left, &end, &out_left);
    iconv_close(converter);
    *end = '\0';
    return done != (size_t)-1 && out + strlen(out) == end && is_unicode(out) ? out : NULL;
}

/* Five bytes have no character in Windows-1252. Windows reads each as the control character of
 * its number, as Latin-1 does, but iconv refuses them. */
static char *from_windows(const char *bytes, long size, char *out)
{
    static const char UNASSIGNED[] = "\x81\x8D\x8F\x90\x9D";
    char *end = out;
    for (long at = 0, run = 0; at < size; at += run) {
        const bool unassigned = strchr(UNASSIGNED, bytes[at]);
        for (run = 1; at + run < size && !strchr(UNASSIGNED, bytes[at + run]) != unassigned;)
            run++;
        if (!to_utf8(unassigned ? "ISO-8859-1" : "WINDOWS-1252", bytes + at, run, end))
            return NULL;
        end += strlen(end);
    }
    return out;
}

/* Also drops byte-order marks, which joined files carry in the middle, and the DOS end mark. */
static void unify_line_ends(char *text)
{
    char *out = text;
    for (const char *in = text; *in;) {
        const char *start = in;
        const unsigned code = hz_utf8_next(&in);
        if (code == '\r' || code == 0x85 || code == 0x2028 || code == 0x2029) {
            const char *feed = in + strspn(in, "\r");
            if (code == '\r' && *feed == '\n') /* \r\n, or \r\r\n from converting twice */
                in = feed + 1;
            *out++ = '\n';
        } else if (code != 0xFEFF && code != 0x1A) {
            while (start < in)
                *out++ = *start++;
        }
    }
    *out++ = '\n';
    *out = '\0';
}

const hz_source *hz_source_decode(hz_log *log, const char *name, const char *bytes, long size)
{
    hz_source *source = HZ_NEW(log->arena, hz_source, 1);
    char *buffer = hz_alloc(log->arena, 3 * size + 2, 1);
    if (!source || !buffer) {
        hz_mistake(log, (hz_place){0}, NULL, "out of memory");
        return NULL;
    }
    source->name = hz_format(log->arena, "%s", name);
    const char *wide = wide_encoding(bytes, size);
    char *text = to_utf8(wide ? wide : "UTF-8", bytes, size, buffer);
    if (!text && !wide)
        text = from_windows(bytes, size, buffer);
    if (!text || hz_starts_with(text, "{\\rtf") || hz_starts_with(text, "%PDF")) {
        hz_mistake(log, (hz_place){source, NULL}, "save it as plain text, in UTF-8",
                   "this is not a plain text file");
        return NULL;
    }
    unify_line_ends(text);
    source->text = text;
    return source;
}

const hz_source *hz_source_read(hz_log *log, const char *path, hz_place from)
{
    FILE *file = fopen(path, "rb");
    char *bytes = file ? malloc(HZ_MAX_FILE_BYTES + 1) : NULL;
    const long size = bytes ? (long)fread(bytes, 1, HZ_MAX_FILE_BYTES + 1, file) : 0;
    const hz_source *source = NULL;
    if (file && !bytes)
        hz_arena_fail(log->arena);
    if (!bytes || ferror(file))
        hz_mistake(log, from, NULL, "cannot read %s: %s", path, strerror(errno));
    else if (size > HZ_MAX_FILE_BYTES)
        hz_mistake(log, from, NULL, "%s is past the limit of %d MB", path, HZ_MAX_FILE_BYTES >> 20);
    else
        source = hz_source_decode(log, path, bytes, size);
    free(bytes);
    if (file)
        fclose(file);
    return source;
}

const char *hz_source_resolve(hz_arena *arena, const hz_source *from, const char *path)
{
    const char *slash = strrchr(from->name, '/');
    if (path[0] == '/' || !slash)
        return path;
    return hz_format(arena, "%.*s/%s", (int)(slash - from->name), from->name, path);
}

void hz_warn(hz_log *log, hz_place place, const char *message)
{
    enum { MAX_WARNINGS = 10 };
    if (log->warnings.count >= MAX_WARNINGS)
        return;
    const char *text =
        hz_format(log->arena, "%s:%d: %s", place.source->name, hz_place_line(place), message);
    if (log->warnings.count == 0 || !hz_same(log->warnings.items[log->warnings.count - 1], text))
        HZ_APPEND(log->arena, log->warnings, text);
}
