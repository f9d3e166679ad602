/* The equations as the case writes them, and the table of parameters. */
#include "base/vector.h"
#include "lang/compose.h"
#include "report/paper/writer.h"

/* Rates and parameters beyond these are left to the case file. */
enum { MOST_RATES = 60, MOST_PARAMETERS = 120, PARAMETERS_IN_ROW = 2 };

static bool mentions(hz_tree tree, const char *name)
{
    bool found = tree && tree->kind != HZ_SYNTAX_NUMBER && hz_same(tree->text, name);
    for (int k = 0; tree && k < tree->count && !found; k++)
        found = mentions(tree->items[k], name);
    return found;
}

/* The rates, and every definition that they lead to. */
static bool *statements_in_use(const hz_writer *self)
{
    const hz_statements all = self->study->model->statements;
    bool *used = HZ_NEW(self->arena, bool, all.count + 1);
    for (bool more = used; more;) {
        more = false;
        for (int k = 0; k < all.count; k++)
            for (int user = 0; !used[k] && user < all.count; user++)
                more |= used[k] = all.items[k].kind == HZ_STATEMENT_RATE ||
                                  (all.items[k].kind == HZ_STATEMENT_DEFINITION && used[user] &&
                                   mentions(all.items[user].value, all.items[k].name));
    }
    return used;
}

static const char *equation_of(const hz_writer *self, const hz_statement *own)
{
    hz_arena *arena = self->arena;
    const char *left = hz_latex_formula(arena,
                                        hz_tree_new(arena,
                                                    own->indexed           ? HZ_SYNTAX_INDEX
                                                    : own->arguments.count ? HZ_SYNTAX_CALL
                                                                           : HZ_SYNTAX_NAME,
                                                    own->place, own->name, own->arguments.count,
                                                    own->arguments.items),
                                        NULL);
    hz_text text = {.arena = arena};
    hz_text_add(&text,
                own->kind != HZ_STATEMENT_RATE ? "%s"
                : own->next                    ? "%s(t+1)"
                : self->study->model->space    ? "\\frac{\\partial %s}{\\partial t}"
                                               : "\\frac{d%s}{dt}",
                left);
    hz_text_add(&text, " = %s", hz_latex_formula(arena, own->value, NULL));
    HZ_EACH (const hz_tree, range, own->ranges)
        hz_text_add(&text, ",\\quad %s", hz_latex_formula(arena, *range, NULL));
    return hz_text_string(&text);
}

static void write_equations(hz_writer *self)
{
    const hz_statements all = self->study->model->statements;
    const bool *used = statements_in_use(self);
    hz_strings definitions = {0};
    int rates = 0;
    fputs("The model is\n\\begin{formulas}\n", self->out);
    for (int k = 0; used && k < all.count; k++) {
        const hz_statement *own = &all.items[k];
        if (own->kind == HZ_STATEMENT_RATE && rates++ < MOST_RATES) {
            fprintf(self->out, "\\formula{%s}\\par\n", equation_of(self, own));
        } else if (used[k] && own->kind == HZ_STATEMENT_DEFINITION) {
            HZ_APPEND(self->arena, definitions, equation_of(self, own));
            HZ_APPEND(self->arena, self->told, ((hz_let){own->name, own->value}));
        }
    }
    fprintf(self->out, "%s\\end{formulas}\n",
            rates > MOST_RATES
                ? hz_format(self->arena, "and %d more equations\n", rates - MOST_RATES)
                : "");
    if (definitions.count == 0)
        return;
    fputs("with", self->out);
    hz_write_display(self, definitions, ".");
}

static void write_setting(hz_writer *self)
{
    const hz_model *model = self->study->model;
    hz_trees constraints = {0};
    HZ_EACH (const hz_statement, own, model->statements)
        if (own->kind == HZ_STATEMENT_DOMAIN && own->value)
            HZ_APPEND(self->arena, constraints, own->value);
    fputs(model->nonnegative ? "The states are non-negative. " : "", self->out);
    if (constraints.count > 0)
        fprintf(self->out, "The domain is where %s. ",
                hz_conditions_words(self, constraints, "and"));
    if (model->period)
        fprintf(self->out,
                "The rates have the period $%s$, and an equilibrium stands for a solution of that "
                "period. ",
                hz_inline(self, model->period->value));
    if (model->space)
        fprintf(self->out, "The coordinate $%s$ runs from $%s$ to $%s$, in %d cells. ",
                hz_latex_name(self->arena, model->space->name), hz_inline(self, model->space->low),
                hz_inline(self, model->space->high), model->cells);
}

static void write_assumptions(hz_writer *self)
{
    const hz_conditions *conditions = &self->study->conditions;
    hz_strings names = {0};
    HZ_EACH (const char *const, name, conditions->positive)
        HZ_APPEND(self->arena, names,
                  hz_format(self->arena, "$%s$", hz_latex_name(self->arena, *name)));
    if (names.count > 0)
        fprintf(self->out, "The theorems hold for all positive values of %s%s%s%s. ",
                hz_listed(self->arena, names, "and"), conditions->assumed.count ? " with " : "",
                hz_conditions_words(self, conditions->assumed, "and"),
                names.count < self->study->model->parameters.count
                    ? "; other parameters keep their values"
                    : "");
    if (self->study->model->parameters.count > 0)
        fputs("Numerical results use the values of Table~\\ref{parameters}, unless others are "
              "given. ",
              self->out);
    fputs("A statement marked \\emph{proved} rests on exact arithmetic. One marked "
          "\\emph{numerical} is evidence, and no proof.\n\n",
          self->out);
}

/* As the case writes it, unless that is a formula of more than two terms. */
static const char *parameter_value(hz_arena *arena, const hz_symbol *own)
{
    if (!own->value || own->value->kind != HZ_SYNTAX_BINARY)
        return hz_latex_number(arena, own->number, DBL_DIG);
    return hz_leaf_count(own->value) <= 2 ? hz_latex_inline(arena, own->value, NULL)
                                          : hz_latex_number(arena, own->number, 6);
}

static const char *parameter_cells(const hz_writer *self, const hz_symbol *own)
{
    hz_arena *arena = self->arena;
    return hz_format(arena, "\\fitted[0.12]{%s} & \\fitted[0.12]{%s} & %s",
                     hz_latex_name(arena, own->name), parameter_value(arena, own),
                     own->low < own->high ? hz_format(arena, "\\fitted[0.16]{[%s, %s]}",
                                                      hz_latex_number(arena, own->low, 6),
                                                      hz_latex_number(arena, own->high, 6))
                                          : "");
}

static void write_parameters(const hz_writer *self)
{
    const hz_model *model = self->study->model;
    const int count = hz_min(model->parameters.count, MOST_PARAMETERS),
              rows = (count + PARAMETERS_IN_ROW - 1) / PARAMETERS_IN_ROW;
    if (count == 0)
        return;
    fprintf(self->out,
            "\\begin{longtable}{lll%s}\n\\caption{The "
            "%sparameters.}\\label{parameters}\\\\*\n\\hline\n & value & range%s "
            "\\\\*\n\\hline\n\\endfirsthead\n",
            count > 1 ? "@{\\qquad}lll" : "",
            count < model->parameters.count ? hz_format(self->arena, "first %d ", count) : "",
            count > 1 ? " & & value & range" : "");
    for (int row = 0; row < rows; row++) {
        for (int k = row; k < count; k += rows)
            fprintf(self->out, "%s%s", k > row ? " & " : "",
                    parameter_cells(self, &model->symbols.items[model->parameters.items[k]]));
        fputs(" \\\\\n", self->out);
    }
    fputs("\\hline\n\\end{longtable}\n", self->out);
}

void hz_write_model(hz_writer *self)
{
    hz_strings arrays = {0};
    fputs("\\section{The model}\n", self->out);
    write_equations(self);
    HZ_EACH (const hz_symbol, own, self->study->model->symbols)
        if (own->kind == HZ_SYMBOL_ARRAY && hz_leaf_count(own->value) <= MOST_PARAMETERS)
            HZ_APPEND(self->arena, arrays,
                      hz_format(self->arena, "%s = %s", hz_latex_name(self->arena, own->name),
                                hz_latex_inline(self->arena, own->value, NULL)));
    if (arrays.count > 0) {
        fputs("The arrays are", self->out);
        hz_write_display(self, arrays, ".");
    }
    write_setting(self);
    write_assumptions(self);
    write_parameters(self);
}
