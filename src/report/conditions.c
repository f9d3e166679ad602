/* The short forms as text and as LaTeX. */
#include "analysis/kind.h"
#include "base/vector.h"
#include "lang/print.h"
#include "report/json.h"
#include "report/latex.h"
#include "report/report.h"
#include "report/table.h"

#include <string.h>

/* In characters: the heading of a line of text, and what may follow it before a list wraps. */
enum { HEADING_WIDTH = 14, LINE_WIDTH = 84 };

typedef struct {
    hz_arena *arena;
    const hz_conditions *result;
    bool latex;
    FILE *out;
} printout;

static const char *bare(const printout *page, hz_tree tree)
{
    return page->latex ? hz_latex_formula(page->arena, tree, page->result->system.model)
           : tree      ? hz_tree_text(page->arena, tree)
                       : "(too long to print)";
}

static const char *symbol(const printout *page, const char *name)
{
    return page->latex ? hz_latex_name(page->arena, name) : name;
}

/* A letter of our own, which must not be taken for one of the case's. */
static const char *own_letter(const printout *page, const char *letter)
{
    const char *plain = symbol(page, letter);
    return !hz_model_symbol(page->result->system.model, letter)
               ? plain
               : hz_format(page->arena, page->latex ? "\\widehat{%s}" : "[%s]", plain);
}

static const char *math(const printout *page, const char *text)
{
    return page->latex ? hz_format(page->arena, "$\\displaystyle %s$", text) : text;
}

static const char *formula(const printout *page, hz_tree tree)
{
    return math(page, bare(page, tree));
}

static const char *equation(const printout *page, const char *left, hz_tree value, int sign)
{
    return math(page, hz_format(page->arena, "%s = %s%s", left, bare(page, value),
                                sign > 0   ? " > 0"
                                : sign < 0 ? " < 0"
                                           : ""));
}

static const char *state_name(const printout *page, int state)
{
    return hz_model_variable_name(page->result->system.model, state);
}

static const char *coordinate(const printout *page, int state)
{
    return bare(page, hz_name_tree(page->arena, state_name(page, state)));
}

static void print_line(const printout *page, const char *heading, const char *text)
{
    if (page->latex)
        fprintf(page->out, "\\item[%s] %s\n", heading, text);
    else
        fprintf(page->out, "  %-*s%s\n", HEADING_WIDTH, heading, text);
}

/* As many to a line as fit. */
static void print_list(const printout *page, const char *heading, hz_strings items,
                       const char *between)
{
    hz_text line = {.arena = page->arena};
    for (int k = 0; k < items.count; k++) {
        hz_text_add(&line, "%s%s", items.items[k], k + 1 < items.count ? between : "");
        const bool full =
            k + 1 == items.count ||
            (!page->latex && line.length + 1 + (long)strlen(items.items[k + 1]) > LINE_WIDTH);
        if (!full) {
            hz_text_add(&line, page->latex && between[0] == ',' ? "\\quad " : " ");
            continue;
        }
        print_line(page, heading, hz_text_string(&line));
        line = (hz_text){.arena = page->arena};
        heading = "";
    }
}

static hz_strings formulas(const printout *page, hz_trees trees)
{
    hz_strings items = {0};
    HZ_EACH (const hz_tree, tree, trees)
        HZ_APPEND(
            page->arena, items,
            hz_format(page->arena,
                      trees.count > 1 && *tree && hz_same((*tree)->text, "or") ? "(%s)" : "%s",
                      formula(page, *tree)));
    return items;
}

static void print_lets(const printout *page, const char *heading, hz_lets lets, hz_lets shown)
{
    HZ_EACH (const hz_let, let, lets)
        if (!hz_find_let(shown, let->name)) {
            print_line(page, heading, equation(page, symbol(page, let->name), let->value, 0));
            heading = "";
        }
}

static const char *members_of(const printout *page, const hz_tree_matrix *matrix)
{
    hz_strings names = {0};
    for (int k = 0; k < matrix->size; k++)
        HZ_APPEND(page->arena, names, symbol(page, state_name(page, matrix->members[k])));
    return math(page, hz_joined(page->arena, names, ", "));
}

static void print_latex_matrix(const printout *page, const char *letter,
                               const hz_tree_matrix *matrix)
{
    const int n = matrix->size;
    hz_text text = {.arena = page->arena};
    for (int at = 0; at < n * n; at++) {
        if (at > 0)
            hz_text_add(&text, at % n ? " & " : " \\\\[1ex] ");
        hz_text_add(&text, "%s", bare(page, matrix->entries[at]));
    }
    print_line(page, "",
               math(page, hz_format(page->arena,
                                    "%s = \\left(\\begin{array}{*{%d}{c}} %s \\end{array}\\right)",
                                    letter, n, hz_text_string(&text))));
}

static int column_width(const printout *page, const hz_tree_matrix *matrix, int column)
{
    int width = 0;
    for (int row = 0; row < matrix->size; row++)
        width =
            hz_max(width, hz_utf8_length(bare(page, matrix->entries[row * matrix->size + column])));
    return width;
}

static void print_text_matrix(const printout *page, const char *letter,
                              const hz_tree_matrix *matrix)
{
    for (int row = 0; row < matrix->size; row++) {
        hz_text text = {.arena = page->arena};
        for (int column = 0; column < matrix->size; column++) {
            const char *entry = bare(page, matrix->entries[row * matrix->size + column]);
            hz_text_add(&text, " %s%*s ", entry,
                        column_width(page, matrix, column) - hz_utf8_length(entry), "");
        }
        print_line(page, "",
                   hz_format(page->arena, "%*s %c [%s]", (int)strlen(letter), row ? "" : letter,
                             row ? ' ' : '=', hz_text_string(&text)));
    }
}

static void print_matrix(const printout *page, const char *letter, const hz_tree_matrix *matrix)
{
    if (matrix->size == 1)
        print_line(page, "", equation(page, letter, matrix->entries[0], 0));
    else if (page->latex)
        print_latex_matrix(page, letter, matrix);
    else
        print_text_matrix(page, letter, matrix);
}

const char *hz_root_counts_text(hz_arena *arena, const hz_root_count *count)
{
    hz_strings numbers = {0};
    for (int k = count->least; k <= count->most; k += count->step)
        HZ_APPEND(arena, numbers, hz_format(arena, "%d", k));
    return hz_listed(arena, numbers, "or");
}

static const char *count_words(const printout *page, const hz_root_count *count)
{
    return hz_format(page->arena, "%s positive root%s %s%s%s",
                     hz_root_counts_text(page->arena, count), count->most > 1 ? "s" : "",
                     math(page, coordinate(page, count->state)), count->where.count ? " if " : "",
                     hz_joined(page->arena, formulas(page, count->where), " and "));
}

static void print_state(const printout *page, const hz_short_form *form)
{
    hz_strings items = {0}, free = {0};
    if (form->unsolved)
        print_line(page, "solves", "the model's equations, which have no short solution here");
    else
        print_list(page, "solves", formulas(page, form->defining), ",");
    for (int k = 0; k < form->root_counts.count; k++)
        print_line(page, k ? "" : "Descartes", count_words(page, &form->root_counts.items[k]));
    for (int zeros = 0; zeros < 2; zeros++)
        for (int k = 0; k < (zeros ? page->result->system.n : form->order.count); k++) {
            const int i = zeros ? k : form->order.items[k];
            if ((form->state[i] && hz_same(form->state[i]->text, "0")) == zeros)
                HZ_APPEND(page->arena, items,
                          equation(page, coordinate(page, i), form->state[i], 0));
        }
    print_list(page, "state", items, ",");
    for (int i = 0; i < page->result->system.n; i++)
        if (form->state[i] && hz_same(form->state[i]->text, state_name(page, i)))
            HZ_APPEND(page->arena, free, math(page, coordinate(page, i)));
    if (form->dimension > 0)
        print_line(page, "a continuum",
                   hz_format(page->arena, "of dimension %d, in %s", form->dimension,
                             hz_joined(page->arena, free, ", ")));
    print_list(page, "exists if", formulas(page, form->exists), " and");
    if (form->exists.count == 0)
        print_line(page, "exists",
                   form->defining.count == 0     ? "always"
                   : form->root_counts.count > 0 ? "for each such root"
                                                 : "for each such solution in the domain");
}

hz_critical_delays hz_critical_delays_of(hz_arena *arena, const hz_delay_equation *equation)
{
    hz_tree phase = hz_join(arena, equation->omega, "*", equation->delay);
    return (hz_critical_delays){
        .cosine = hz_join(arena, hz_call_tree(arena, "cos", phase), "=", equation->cosine),
        .sine = hz_join(arena, hz_call_tree(arena, "sin", phase), "=", equation->sine),
        .first = hz_join(arena, equation->delay, "=", equation->first)};
}

static void print_critical_delays(const printout *page, const hz_delay_equation *own)
{
    hz_arena *arena = page->arena;
    const hz_critical_delays critical = hz_critical_delays_of(arena, own);
    print_line(page, "  frequencies",
               hz_format(arena, "%s, for roots %s", formula(page, own->frequencies),
                         formula(page, hz_join(arena, hz_name_tree(arena, "i"), "*", own->omega))));
    print_line(page, "  critical", hz_format(arena, "where %s", formula(page, critical.cosine)));
    print_line(page, "", hz_format(arena, "and %s", formula(page, critical.sine)));
    if (critical.first)
        print_line(page, "", hz_format(arena, "first at %s", formula(page, critical.first)));
    print_line(page, "",
               own->implicit
                   ? "the delay is in the coefficients too, so these are equations for it"
                   : "as the delay grows, roots cross to the right where that polynomial rises");
}

static void print_characteristic(const printout *page, const hz_delay_equation *own)
{
    print_line(page, "roots",
               hz_format(page->arena, "of %s, in %s", formula(page, own->equation),
                         members_of(page, &(hz_tree_matrix){own->size, own->members, NULL})));
    if (own->harmless) {
        print_line(page, "", "the delays do not change whether these lie to the left");
        return;
    }
    print_line(page, "  with no lag",
               own->never_undelayed ? "they never all lie to the left"
               : own->undelayed.count == 0
                   ? "they lie to the left"
                   : hz_format(page->arena, "they lie to the left if %s",
                               hz_joined(page->arena, formulas(page, own->undelayed), " and ")));
    if (own->delay)
        print_critical_delays(page, own);
}

static void print_linearisation(const printout *page, const hz_short_form *form)
{
    const bool discrete = hz_kind_of(page->result->system.model)->stroboscopic;
    print_list(page,
               hz_format(page->arena, "%s%s", discrete ? "multiplier" : "eigenvalue",
                         form->eigenvalues.count > 1 ? "s" : ""),
               formulas(page, form->eigenvalues), ",");
    HZ_EACH (const hz_tree_matrix, block, form->blocks) {
        print_line(page, "Jacobian", hz_format(page->arena, "in %s", members_of(page, block)));
        print_matrix(page, own_letter(page, "J"), block);
    }
    HZ_EACH (const hz_delay_equation, own, form->characteristic)
        print_characteristic(page, own);
    for (int k = 0; k < form->gains.count; k++) {
        print_line(page, "invasion",
                   hz_format(page->arena, "by %s, with new gains %s and transitions %s",
                             members_of(page, &form->gains.items[k]),
                             math(page, own_letter(page, "F")), math(page, own_letter(page, "V"))));
        print_matrix(page, own_letter(page, "F"), &form->gains.items[k]);
        print_matrix(page, own_letter(page, "V"), &form->transitions.items[k]);
    }
    if (form->reproduction)
        print_line(
            page, "reproduction",
            hz_format(page->arena, "%s%s%s", formula(page, form->reproduction),
                      form->reproduction_if.count ? ", which has a meaning if " : "",
                      hz_joined(page->arena, formulas(page, form->reproduction_if), " and ")));
    else if (form->unreproduced)
        print_line(page, "reproduction",
                   hz_format(page->arena, "not given: %s", form->unreproduced));
    if (form->unjudged)
        print_line(page, "stable", hz_format(page->arena, "not known: %s", form->unjudged));
    else if (form->stable.count == 0)
        print_line(page, "stable",
                   form->neutral        ? "never asymptotically"
                   : form->never_stable ? "never"
                                        : "whenever it exists");
    print_list(page, "stable if", formulas(page, form->stable), " and");
}

static const char *vector_text(const printout *page, const char *letter, hz_tree *entries)
{
    hz_strings items = {0};
    for (int i = 0; i < page->result->system.n; i++)
        HZ_APPEND(page->arena, items, bare(page, entries[i]));
    return math(page,
                hz_format(page->arena, "%s = (%s)", letter, hz_joined(page->arena, items, ", ")));
}

static const char *direction_words(const printout *page, const hz_threshold *own)
{
    if (own->direction)
        return own->direction > 0 ? ": forward" : ": backward";
    if (own->backward_if)
        return hz_format(page->arena, ": backward if %s, forward if the reverse",
                         formula(page, own->backward_if));
    return own->a && hz_same(own->a->text, "0") ? ": degenerate" : "";
}

static void print_invasion(const printout *page, const hz_threshold *own)
{
    print_line(
        page, "threshold",
        hz_format(page->arena, "at %s%s", formula(page, own->where), direction_words(page, own)));
    print_list(page, "  provided", formulas(page, own->provided), " and");
    if (!own->right)
        return;
    print_line(page, "",
               hz_format(page->arena, "null vectors %s and %s",
                         vector_text(page, own_letter(page, "w"), own->right),
                         vector_text(page, own_letter(page, "v"), own->left)));
    print_line(page, "", equation(page, own_letter(page, "a"), own->a, -own->direction));
    print_line(page, "",
               hz_format(page->arena, "%s, by %s", equation(page, own_letter(page, "b"), own->b, 0),
                         math(page, symbol(page, own->parameter))));
}

static void print_hopf(const printout *page, const hz_threshold *own)
{
    const char *root = own_letter(page, "lambda");
    const char *speed =
        hz_format(page->arena, page->latex ? "\\frac{d\\,\\mathrm{Re}\\,%s}{d%s}" : "d(Re %s)/d%s",
                  root, symbol(page, own->parameter));
    print_line(page, "Hopf",
               hz_format(page->arena, "where %s; there a pair of eigenvalues %s has",
                         formula(page, own->where), math(page, root)));
    print_line(
        page, "",
        equation(page,
                 hz_format(page->arena, page->latex ? "(\\mathrm{Im}\\,%s)^2" : "(Im %s)^2", root),
                 own->squared_frequency, 0));
    if (own->speed)
        print_line(page, "", equation(page, speed, own->speed, own->speed_sign));
    else if (own->speed_sign)
        print_line(
            page, "",
            math(page, hz_format(page->arena, "%s %c 0", speed, own->speed_sign > 0 ? '>' : '<')));
    else
        print_line(page, "",
                   hz_format(page->arena,
                             "%s of the sign opposite to the slope of the last Hurwitz determinant",
                             math(page, speed)));
    print_list(page, "  provided", formulas(page, own->provided), " and");
}

static void begin_list(const printout *page)
{
    if (page->latex)
        fputs("\\begin{list}{}{\\setlength{\\leftmargin}{7em}\\setlength{\\labelwidth}{6.5em}"
              "\\setlength{\\itemsep}{0pt}\\renewcommand{\\makelabel}[1]{\\emph{#1}\\hfil}}"
              "\\raggedright\n",
              page->out);
}

static void end_list(const printout *page)
{
    fputs(page->latex ? "\\end{list}\n" : "", page->out);
}

static void print_form(const printout *page, const hz_short_form *form)
{
    fprintf(page->out, page->latex ? "\n\\subsection*{\\boldmath$%s$}\n" : "\n%s\n",
            symbol(page, form->name));
    begin_list(page);
    print_state(page, form);
    print_linearisation(page, form);
    HZ_EACH (const hz_threshold, threshold, form->thresholds)
        (threshold->hopf ? print_hopf : print_invasion)(page, threshold);
    print_lets(page, "where", form->let, page->result->let);
    end_list(page);
}

static void print_preamble(const printout *page)
{
    const hz_conditions *result = page->result;
    hz_strings names = {0};
    HZ_EACH (const char *const, name, result->positive)
        HZ_APPEND(page->arena, names, math(page, symbol(page, *name)));
    fputs(page->latex ? "A star marks a coordinate of the equilibrium in hand.\n"
                      : "A state's name stands for that coordinate of the equilibrium in hand.\n",
          page->out);
    fputs("Conditions are strict, and those that others imply are left out.\n", page->out);
    if (names.count + result->assumed.count + result->let.count == 0)
        return;
    fputs("\n", page->out);
    begin_list(page);
    print_list(page, "positive", names, ",");
    print_list(page, "assumed", formulas(page, result->assumed), ",");
    print_lets(page, "let", result->let, (hz_lets){0});
    end_list(page);
}

static void print_document(const printout *page)
{
    const hz_conditions *result = page->result;
    fputs(page->latex ? "\\documentclass{article}\n\\setlength{\\textwidth}{16cm}\\setlength{"
                        "\\oddsidemargin}{0pt}\n\\begin{document}\n\\raggedright\n"
                      : "",
          page->out);
    print_preamble(page);
    HZ_EACH (const hz_short_form, form, result->forms)
        print_form(page, form);
    if (result->forms.count == 0)
        fputs("\nThe domain holds no equilibrium.\n", page->out);
    if (result->short_exceptions.count > 0) {
        fputs("\nThe list may differ in special cases:\n", page->out);
        begin_list(page);
        print_list(page, "where", formulas(page, result->short_exceptions), ", or");
        end_list(page);
    }
    fputs(page->latex ? "\\end{document}\n" : "", page->out);
}

bool hz_report_conditions(hz_arena *arena, const hz_conditions *result, hz_file_format format,
                          FILE *out)
{
    if (format == HZ_JSON)
        return hz_json_write(hz_json_conditions(arena, result), out);
    print_document(&(printout){arena, result, format == HZ_LATEX, out});
    return true;
}
