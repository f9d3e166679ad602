#include "report/table.h"

#include "base/vector.h"

#include <string.h>

enum { MOST_VARIABLES_SHOWN = 12 };

/* A field whose cells agree to this share is uniform, and is shown as one number. */
static const double UNIFORM = 1e-10;

void hz_table_cell(hz_table *table, const char *format, ...)
{
    hz_text text = {.arena = table->arena};
    va_list arguments;
    va_start(arguments, format);
    hz_text_add_list(&text, format, arguments);
    va_end(arguments);
    HZ_APPEND(table->arena, table->cells, hz_text_string(&text));
}

void hz_table_row(hz_table *table, ...)
{
    va_list arguments;
    va_start(arguments, table);
    for (int i = 0; i < table->columns; i++)
        hz_table_cell(table, "%s", va_arg(arguments, const char *));
    va_end(arguments);
}

void hz_table_print(hz_table *table, const char *indent, FILE *out)
{
    const int columns = table->columns;
    int *widths = HZ_NEW(table->arena, int, columns), owed = 0;
    if (!widths)
        table->cells.count = 0;
    for (int i = 0; i < table->cells.count; i++)
        widths[i % columns] = hz_max(widths[i % columns], hz_utf8_length(table->cells.items[i]));
    for (int i = 0; i < table->cells.count; i++) {
        const char *cell = table->cells.items[i];
        if (i % columns == 0)
            owed = 0;
        fprintf(out, "%s%*s%s%s", i % columns ? "" : indent, *cell ? owed : 0, "", cell,
                (i + 1) % columns ? "" : "\n");
        owed = (*cell ? 0 : owed) + widths[i % columns] - hz_utf8_length(cell) + 2;
    }
}

hz_digits hz_readable(double value)
{
    return isnan(value) ? (hz_digits){"undefined"} : hz_rounded(value, 10);
}

const char *hz_complex_text(hz_arena *arena, double re, double im)
{
    if (im == 0 || isnan(im))
        return hz_format(arena, "%s", hz_readable(re).text);
    return hz_format(arena, "%s %c %si", hz_readable(re).text, im < 0 ? '-' : '+',
                     hz_readable(fabs(im)).text);
}

const char *hz_state_text(hz_arena *arena, const hz_model *model, const double *state)
{
    const int fields = model->states.count;
    hz_text text = {.arena = arena};
    for (int i = 0; i < hz_min(fields, MOST_VARIABLES_SHOWN); i++) {
        double low = state[i], high = state[i];
        for (int cell = 1; cell < model->cells; cell++) {
            low = fmin(low, state[cell * fields + i]);
            high = fmax(high, state[cell * fields + i]);
        }
        hz_text_add(&text, "%s%s = %s", i ? ", " : "", hz_model_variable_name(model, i),
                    hz_readable(low).text);
        if (high > low && !hz_close(low, high, UNIFORM))
            hz_text_add(&text, " to %s", hz_readable(high).text);
    }
    if (fields > MOST_VARIABLES_SHOWN)
        hz_text_add(&text, ", and %d more (see --json)", fields - MOST_VARIABLES_SHOWN);
    return hz_text_string(&text);
}

const char *hz_shell_word(hz_arena *arena, const char *word)
{
    hz_text quoted = {.arena = arena};
    if (*word && !strpbrk(word, " \t\n'\"\\$`*?[]{}()<>|&;!#~"))
        return word;
    for (; *word; word++)
        hz_text_add(&quoted, *word == '\'' ? "'\\'%c" : "%c", *word);
    return hz_format(arena, "'%s'", hz_text_string(&quoted));
}

void hz_csv_text(FILE *out, const char *text, char end)
{
    const bool quoted = strpbrk(text, ",\"\n\r") != NULL;
    fputs(quoted ? "\"" : "", out);
    fputs(*text && strchr("=+-@\t", *text) ? "'" : "", out);
    for (; *text; text++) {
        fputs(*text == '"' ? "\"" : "", out);
        fputc(*text, out);
    }
    fprintf(out, "%s%c", quoted ? "\"" : "", end);
}

void hz_csv_number(FILE *out, double value, char end)
{
    fprintf(out, "%s%c", isfinite(value) ? hz_shortest(value).text : "", end);
}

void hz_csv_state_header(hz_arena *arena, FILE *out, const hz_model *model)
{
    const int fields = model->states.count, count = fields * model->cells;
    for (int i = 0; i < count; i++) {
        const char *name = hz_model_variable_name(model, i % fields);
        hz_csv_text(out, model->space ? hz_format(arena, "%s[%d]", name, i / fields + 1) : name,
                    i + 1 < count ? ',' : '\n');
    }
}

void hz_csv_numbers(FILE *out, int count, const double *values, char end)
{
    for (int i = 0; i < count; i++)
        hz_csv_number(out, values[i], (char)(i + 1 < count ? ',' : end));
}
