#include "lang/table.h"

#include "lang/lexer.h"

#include <string.h>

typedef struct {
    const char *at, *text; /* the text is trimmed and unquoted */
    const char *number;    /* in case-language form, or NULL if the cell is not a number */
} cell;

typedef HZ_LIST(cell) row;

typedef struct {
    hz_log *log;
    const hz_source *source;
    char separator;
    HZ_LIST(row) rows;
} table;

static const char *last_line_with_digits(const char *text)
{
    const char *found = text;
    for (const char *line = text; *line; line += strcspn(line, "\n") + 1)
        if (*line != '#' && strcspn(line, "0123456789") < strcspn(line, "\n"))
            found = line;
    return found;
}

static bool has_outside_quotes(const char *line, char wanted)
{
    for (bool quoted = false; *line && *line != '\n'; line++) {
        quoted ^= *line == '"';
        if (!quoted && *line == wanted)
            return true;
    }
    return false;
}

/* Judged on a row of data, since a title may hold any sign. */
static char find_separator(const char *text)
{
    const char *line = last_line_with_digits(text);
    for (const char *sign = ";\t|,"; *sign; sign++)
        if (has_outside_quotes(line, *sign))
            return *sign;
    line += strspn(line, " ");
    line += strcspn(line, " \n");
    return line[strspn(line, " ")] != '\n' ? ' ' : ',';
}

/* A comma inside a cell is a decimal comma, unless the cell also has a point. */
static const char *as_number(hz_arena *arena, const char *text)
{
    char *copy = hz_substring(arena, text, (long)strlen(text));
    if (!copy || strchr(copy, '#'))
        return NULL;
    if (strchr(copy, ',') && !strchr(copy, '.'))
        *strchr(copy, ',') = '.';
    hz_token token = hz_lex(arena, copy);
    const bool has_sign =
        token.kind == HZ_TOKEN_SIGN && (hz_same(token.text, "-") || hz_same(token.text, "+"));
    const char *sign = has_sign && hz_same(token.text, "-") ? "-" : "";
    if (has_sign)
        token = hz_lex(arena, token.end);
    if (token.kind != HZ_TOKEN_NUMBER || hz_lex(arena, token.end).kind != HZ_TOKEN_END)
        return NULL;
    return hz_format(arena, "%s%s", sign, token.text);
}

static cell read_cell(const table *data, const char **position)
{
    hz_arena *arena = data->log->arena;
    const char *start = *position + strspn(*position, " "), *end = start;
    for (bool quoted = false; *end && (quoted || (*end != data->separator && *end != '\n')); end++)
        quoted ^= *end == '"';
    *position = end;
    const char *first = start + (*start == '"');
    while (end > first && strchr(" \t\"", end[-1]))
        end--;
    const char *text = hz_format(arena, "%.*s", (int)(end > first ? end - first : 0), first);
    return (cell){start, text, as_number(arena, text)};
}

static void read_rows(table *data)
{
    for (const char *at = data->source->text; *at; at += *at == '\n') {
        row cells = {0};
        if (*at == '#' && at[1] == ' ')
            at += strcspn(at, "\n");
        while (*at && *at != '\n') {
            const cell next = read_cell(data, &at);
            HZ_APPEND(data->log->arena, cells, next);
            at += *at == data->separator;
        }
        while (cells.count > 0 && !*cells.items[cells.count - 1].text)
            cells.count--;
        if (cells.count > 0)
            HZ_APPEND(data->log->arena, data->rows, cells);
    }
}

/* Text that starts like a number is a mistyped number, not a label to drop. */
static bool is_label(const cell *entry)
{
    return !entry->number && (!*entry->text || !strchr("0123456789+-.", *entry->text));
}

static bool is_heading(const row *cells, bool labelled)
{
    bool all_labels = true;
    HZ_EACH (const cell, entry, *cells)
        all_labels = all_labels && is_label(entry);
    return all_labels || (labelled && !*cells->items[0].text);
}

static bool column_is_labels(const table *data, int first_row, int column)
{
    for (int i = first_row; i < data->rows.count; i++)
        if (data->rows.items[i].count <= column + 1 ||
            !is_label(&data->rows.items[i].items[column]))
            return false;
    return true;
}

/* Row labels that are numbers, as R and pandas write them: the heading leaves their column blank,
 * or leaves it out while they are quoted. */
static bool has_numbered_rows(const table *data, int first_row)
{
    if (first_row == 0)
        return false;
    const row *heading = &data->rows.items[first_row - 1], *first = heading + 1;
    if (heading->count == first->count)
        return !*heading->items[0].text;
    const cell *label = first->items;
    return heading->count == first->count - 1 && *label->at == '"' && *label[1].at != '"' &&
           !label->text[strspn(label->text, "0123456789")];
}

static hz_tree row_tree(const table *data, const row *cells, int first, int width)
{
    hz_arena *arena = data->log->arena;
    const hz_place start = {data->source, cells->items[0].at};
    hz_trees numbers = {0};
    if (cells->count != width) {
        hz_mistake(data->log, start, "fill every cell; with decimal commas, separate by semicolons",
                   "this row has %d cells where the first has %d", cells->count, width);
        return NULL;
    }
    for (const cell *entry = cells->items + first; entry < cells->items + width; entry++) {
        const hz_place place = {data->source, entry->at};
        if (!entry->number) {
            hz_mistake(data->log, place,
                       "write a plain number, with no unit or thousands separator",
                       "'%.60s' is not a number", entry->text);
            return NULL;
        }
        HZ_APPEND(arena, numbers, hz_tree_leaf(arena, HZ_SYNTAX_NUMBER, place, entry->number));
    }
    return numbers.count == 1
               ? numbers.items[0]
               : hz_tree_new(arena, HZ_SYNTAX_LIST, start, "", numbers.count, numbers.items);
}

hz_tree hz_parse_table(hz_log *log, const hz_source *source)
{
    table data = {log, source, find_separator(source->text), {0}};
    read_rows(&data);
    const int count = data.rows.count;
    const cell *corner = count > 0 ? data.rows.items[count - 1].items : NULL;
    const bool labelled = corner && *corner->text && is_label(corner);
    int first_row = 0;
    while (first_row < count && is_heading(&data.rows.items[first_row], labelled))
        first_row++;
    if (first_row >= count) {
        hz_mistake(log, (hz_place){source, NULL}, NULL, "this table holds no numbers");
        return NULL;
    }
    int first_column = has_numbered_rows(&data, first_row);
    while (column_is_labels(&data, first_row, first_column))
        first_column++;
    hz_trees rows = {0};
    for (int i = first_row; i < count; i++) {
        hz_tree numbers =
            row_tree(&data, &data.rows.items[i], first_column, data.rows.items[first_row].count);
        if (!numbers || !HZ_PUSH(log->arena, rows, numbers))
            return NULL;
    }
    if (rows.count == 1 && rows.items[0]->kind == HZ_SYNTAX_LIST)
        return rows.items[0];
    return hz_tree_new(log->arena, HZ_SYNTAX_LIST, (hz_place){source, source->text}, "", rows.count,
                       rows.items);
}
