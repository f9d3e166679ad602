/* The formulas of the short forms. Each abbreviation is explained once, after its first use. */
#include "base/vector.h"
#include "lang/print.h"
#include "report/paper/writer.h"

#include <string.h>

/* In characters of the case language: a wider matrix is listed entry by entry. */
enum { WIDEST_MATRIX = 125, COLUMN_GAP = 3 };

static void note_names(hz_writer *self, hz_tree tree)
{
    if (tree)
        hz_gather_lets(self->arena, self->form ? self->form->let : self->study->conditions.let,
                       tree, &self->due);
}

const char *hz_displayed(hz_writer *self, hz_tree tree)
{
    note_names(self, tree);
    return hz_latex_formula(self->arena, tree, self->form ? self->study->model : NULL);
}

const char *hz_inline(hz_writer *self, hz_tree tree)
{
    note_names(self, tree);
    return hz_latex_inline(self->arena, tree, self->form ? self->study->model : NULL);
}

const char *hz_conditions_words(hz_writer *self, hz_trees conditions, const char *conjunction)
{
    hz_strings items = {0};
    HZ_EACH (const hz_tree, condition, conditions)
        HZ_APPEND(self->arena, items,
                  hz_format(self->arena,
                            conditions.count > 1 && *condition && hz_same((*condition)->text, "or")
                                ? "($%s$)"
                                : "$%s$",
                            hz_inline(self, *condition)));
    return hz_listed(self->arena, items, conjunction);
}

const char *hz_own_letter(const hz_writer *self, const char *letter)
{
    return hz_format(self->arena,
                     hz_model_symbol(self->study->model, letter) ? "\\widehat{%s}" : "%s",
                     hz_latex_name(self->arena, letter));
}

const char *hz_state_symbols(const hz_writer *self, const hz_tree_matrix *matrix)
{
    hz_strings names = {0};
    for (int k = 0; k < matrix->size; k++)
        HZ_APPEND(
            self->arena, names,
            hz_format(self->arena, "$%s$",
                      hz_latex_name(self->arena, hz_model_variable_name(self->study->model,
                                                                        matrix->members[k]))));
    return hz_listed(self->arena, names, "and");
}

void hz_write_display(const hz_writer *self, hz_strings formulas, const char *ending)
{
    fputs("\n\\begin{formulas}\n", self->out);
    for (int k = 0; k < formulas.count; k++)
        fprintf(self->out, "\\formula{%s%s}\n", formulas.items[k],
                k + 1 < formulas.count ? "," : ending);
    fputs("\\end{formulas}\n", self->out);
}

static int width_of(const hz_writer *self, const hz_tree_matrix *matrix)
{
    int width = 0;
    for (int column = 0; column < matrix->size; column++) {
        int widest = 0;
        for (int row = 0; row < matrix->size; row++) {
            hz_tree entry = matrix->entries[row * matrix->size + column];
            widest = hz_max(widest, entry ? (int)strlen(hz_tree_text(self->arena, entry)) : 0);
        }
        width += widest + COLUMN_GAP;
    }
    return width;
}

static void add_matrix(hz_writer *self, const char *letter, const hz_tree_matrix *matrix,
                       hz_strings *formulas)
{
    const int n = matrix->size;
    const bool listed = n > 1 && width_of(self, matrix) > WIDEST_MATRIX;
    hz_text rows = {.arena = self->arena};
    for (int at = 0; at < n * n; at++) {
        const char *entry = hz_displayed(self, matrix->entries[at]);
        if (listed && !hz_same(entry, "0"))
            HZ_APPEND(
                self->arena, *formulas,
                hz_format(self->arena, "%s_{%d,%d} = %s", letter, at / n + 1, at % n + 1, entry));
        hz_text_add(&rows, "%s{\\displaystyle %s}",
                    at == 0  ? ""
                    : at % n ? " & "
                    : strstr(hz_text_string(&rows), "\\frac") || strstr(entry, "\\frac")
                        ? " \\\\[2.2ex] "
                        : " \\\\ ",
                    entry);
    }
    if (n == 1)
        HZ_APPEND(
            self->arena, *formulas,
            hz_format(self->arena, "%s = %s", letter, hz_displayed(self, matrix->entries[0])));
    else if (!listed)
        HZ_APPEND(
            self->arena, *formulas,
            hz_format(self->arena,
                      "\\fitted{%s = \\left(\\begin{array}{*{%d}{c}} %s \\end{array}\\right)}",
                      letter, n, hz_text_string(&rows)));
}

void hz_write_matrices(hz_writer *self, int count, const char *const *letters,
                       const hz_tree_matrix *const *matrices)
{
    hz_strings formulas = {0};
    for (int k = 0; k < count; k++)
        add_matrix(self, hz_own_letter(self, letters[k]), matrices[k], &formulas);
    hz_write_display(self, formulas, ".");
}

/* A name that holds a coordinate belongs to one equilibrium, and may be used again for another. */
static bool is_told(const hz_writer *self, const hz_let *let)
{
    for (int k = self->told.count - 1; k >= 0; k--)
        if (hz_same(self->told.items[k].name, let->name))
            return self->told.items[k].value == let->value ||
                   hz_find_let(self->study->conditions.let, let->name);
    return false;
}

void hz_write_names(hz_writer *self)
{
    hz_strings formulas = {0};
    HZ_EACH (const hz_let, let, self->due)
        if (!is_told(self, let)) {
            HZ_APPEND(self->arena, formulas,
                      hz_format(self->arena, "%s = %s", hz_latex_name(self->arena, let->name),
                                hz_latex_formula(self->arena, let->value,
                                                 self->form ? self->study->model : NULL)));
            HZ_APPEND(self->arena, self->told, *let);
        }
    self->due = (hz_lets){0};
    if (formulas.count == 0)
        return;
    fputs("Here", self->out);
    hz_write_display(self, formulas, ".");
}
