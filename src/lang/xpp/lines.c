#include "lang/xpp/lines.h"

#include "base/limits.h"
#include "lang/lexer.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_LINES = 100000, MINUS_SIGN = 0x2212 };

/* The size of the numbers in an index, and how many it may have, so that it cannot overflow. */
enum { MAX_INDEX = 1000000, MAX_INDEX_TERMS = 8 };

typedef struct {
    hz_log *log;
    hz_xpp_lines lines, *preface;
    long bytes;
    int depth, files;
    bool done;
} reader;

hz_place hz_xpp_place(const hz_xpp_line *line, const char *at)
{
    const size_t offset = (size_t)(at - line->text);
    return strncmp(line->text, line->place.at, offset)
               ? line->place
               : (hz_place){line->place.source, line->place.at + offset};
}

/* Sums and products of whole numbers and j, up to the closing bracket. False if it is not one. */
static bool index_value(const char *at, long j, long *value, const char **end)
{
    long total = 0, product = 1;
    for (int terms = 0; terms < MAX_INDEX_TERMS; terms++) {
        char *stop = NULL;
        at += strspn(at, " ");
        const bool is_j = (*at | 0x20) == 'j';
        const long factor = is_j ? j : strtol(at, &stop, 10);
        if ((!is_j && stop == at) || factor > MAX_INDEX || factor < -MAX_INDEX ||
            labs(product) > MAX_INDEX)
            return false;
        product *= factor;
        at = is_j ? at + 1 : stop;
        at += strspn(at, " ");
        total += *at == '*' ? 0 : product;
        product = *at == '*' ? product : *at == '-' ? -1 : 1;
        if (*at == ']' || !*at || !strchr("+-*", *at))
            break;
        at++;
    }
    *value = total;
    *end = at + 1;
    return *at == ']';
}

/* Reads "[1..3]"; NULL if that is not there. */
static const char *read_range(const char *at, long *first, long *last)
{
    char *end = NULL;
    *first = *at == '[' ? strtol(at + 1, &end, 10) : 0;
    if (!end || end == at + 1 || !hz_starts_with(end, ".."))
        return NULL;
    *last = strtol(end + 2, &end, 10);
    return *end == ']' && *first > -MAX_INDEX && *first < MAX_INDEX ? end + 1 : NULL;
}

static void add_line(reader *read, hz_xpp_line line)
{
    read->bytes += (long)strlen(line.text);
    if (read->lines.count < MAX_LINES && read->bytes < HZ_MAX_FILE_BYTES) {
        read->done |= !HZ_PUSH(read->log->arena, read->lines, line);
        return;
    }
    hz_mistake(read->log, line.place, NULL,
               "with its arrays written out, the file is past the limit of %d lines or %d MB",
               MAX_LINES, HZ_MAX_FILE_BYTES >> 20);
    read->done = true;
}

static void add_instance(reader *read, hz_xpp_line line, long j)
{
    hz_text text = {.arena = read->log->arena};
    for (const char *at = line.text; *at;) {
        long value = j, unused[2];
        const char *end = read_range(at, &unused[0], &unused[1]);
        if (end || (*at == '[' && index_value(at + 1, j, &value, &end))) {
            hz_text_add(&text, value < 0 ? "(%ld)" : "%ld", value);
            at = end;
        } else {
            const int plain = 1 + (int)strcspn(at + 1, "[");
            hz_text_add(&text, "%.*s", plain, at);
            at += plain;
        }
    }
    add_line(read, (hz_xpp_line){hz_text_string(&text), line.place});
}

/* The next line, with those that a backslash joins to it, and with every blank a plain one. */
static hz_xpp_line next_line(hz_arena *arena, const hz_source *source, const char **position)
{
    hz_text text = {.arena = arena};
    const char *at = *position + strspn(*position, " \t");
    const hz_place place = {source, at};
    const bool comment = *at == '#' || *at == '"';
    while (*at && *at != '\n') {
        const char *start = at;
        const unsigned code = hz_utf8_next(&at);
        if (code == '#' && !comment)
            at += strcspn(at, "\n");
        else if (code == '\\' && !comment && at[strspn(at, " \t")] == '\n')
            at += strspn(at, " \t") + 1;
        else if (hz_is_blank(code))
            hz_text_add(&text, " ");
        else if (code == MINUS_SIGN)
            hz_text_add(&text, "-");
        else
            hz_text_add(&text, "%.*s", (int)(at - start), start);
    }
    *position = at + (*at == '\n');
    while (text.length > 0 && text.chars[text.length - 1] == ' ')
        text.chars[--text.length] = '\0';
    const char *chars = hz_text_string(&text);
    return (hz_xpp_line){chars + strspn(chars, " "), place};
}

static void read_source(reader *read, const hz_source *source);

static void include(reader *read, hz_xpp_line line)
{
    const char *name = line.text + strlen("#include");
    if (read->depth >= HZ_MAX_INCLUDE_DEPTH || ++read->files > HZ_MAX_FILES) {
        hz_mistake(read->log, line.place, "a file may be including itself",
                   "this include is past the limit of %d levels or %d files", HZ_MAX_INCLUDE_DEPTH,
                   HZ_MAX_FILES);
        read->done = true;
        return;
    }
    const hz_source *source = hz_source_read(
        read->log, hz_source_resolve(read->log->arena, line.place.source, name + strspn(name, " ")),
        line.place);
    read->depth++;
    if (source)
        read_source(read, source);
    read->depth--;
}

static bool is_comment(hz_xpp_line line)
{
    return strchr("#\"", *line.text);
}

static void repeat_block(reader *read, const hz_source *source, const char **position, long first,
                         long last)
{
    hz_xpp_lines block = {0};
    while (**position) {
        const hz_xpp_line line = next_line(read->log->arena, source, position);
        if (*line.text == '%')
            break;
        if (!is_comment(line))
            HZ_APPEND(read->log->arena, block, line);
    }
    for (long j = first; j <= last && !read->done && block.count > 0; j++)
        for (int i = 0; i < block.count && !read->done; i++)
            add_instance(read, block.items[i], j);
}

/* `done`, or any other line that starts with d and is no equation. */
static bool is_end(const char *text)
{
    return (*text | 0x20) == 'd' && !strpbrk(text, "=");
}

static void read_source(reader *read, const hz_source *source)
{
    for (const char *position = source->text; *position && !read->done;) {
        const hz_xpp_line line = next_line(read->log->arena, source, &position);
        long first = 0, last = 0;
        const char *bracket = strchr(line.text, '[');
        while (bracket && !read_range(bracket, &first, &last))
            bracket = strchr(bracket + 1, '[');
        if (!strncasecmp(line.text, "#include ", strlen("#include "))) {
            include(read, line);
        } else if (is_comment(line)) {
            if (*line.text == '#' && read->lines.count == 0 && read->depth == 0)
                HZ_APPEND(read->log->arena, *read->preface, line);
        } else if (is_end(line.text)) {
            return;
        } else if (!bracket) {
            add_instance(read, line, 0);
        } else if (*line.text == '%') {
            repeat_block(read, source, &position, first, last);
        } else {
            for (long j = first; j <= last && !read->done; j++)
                add_instance(read, line, j);
        }
    }
}

hz_xpp_lines hz_xpp_read_lines(hz_log *log, const hz_source *source, hz_xpp_lines *preface)
{
    reader read = {.log = log, .preface = preface};
    read_source(&read, source);
    return read.lines;
}
