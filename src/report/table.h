/* Aligned columns, the phrases that fill them, and CSV fields. */
#ifndef HZ_REPORT_TABLE_H
#define HZ_REPORT_TABLE_H

#include "model/model.h"

#include <stdio.h>

/* Zero it and set `columns`; cells then fill it row by row. */
typedef struct {
    hz_arena *arena;
    int columns;
    hz_strings cells;
} hz_table;

void hz_table_cell(hz_table *table, const char *format, ...) HZ_PRINTF(2, 3);

/* A whole row of plain strings, one for each column. */
void hz_table_row(hz_table *table, ...);

void hz_table_print(hz_table *table, const char *indent, FILE *out);

/* Ten significant digits, for people. */
hz_digits hz_readable(double value);
const char *hz_complex_text(hz_arena *arena, double re, double im);

/* "x = 1, y = 2". A field shows its range, and a long list is cut short. */
const char *hz_state_text(hz_arena *arena, const hz_model *model, const double *state);

/* Quoted, if a shell would need that. */
const char *hz_shell_word(hz_arena *arena, const char *word);

/* Fields of a CSV line; each ends with `end`, a comma or a line end. Text that a spreadsheet would
 * run as a formula is led by an apostrophe. */
void hz_csv_text(FILE *out, const char *text, char end);
void hz_csv_number(FILE *out, double value, char end);
void hz_csv_numbers(FILE *out, int count, const double *values, char end);

/* Ends the header with a column for each unknown: U[1], V[1], U[2], ... where there is space. */
void hz_csv_state_header(hz_arena *arena, FILE *out, const hz_model *model);

#endif
