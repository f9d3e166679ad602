#include "lang/print.h"
#include "report/json.h"
#include "report/latex.h"
#include "report/report.h"
#include "report/table.h"

/* Plain text and LaTeX differ only in these. */
typedef struct {
    hz_arena *arena;
    bool latex;
    FILE *out;
} printout;

static const char *formula(printout *page, hz_tree tree)
{
    return page->latex ? hz_latex_formula(page->arena, tree)
           : tree      ? hz_tree_text(page->arena, tree)
                       : "(too long to print)";
}

static const char *symbol(printout *page, const char *name)
{
    return page->latex ? hz_latex_name(page->arena, name) : name;
}

static const char *math(printout *page, const char *text)
{
    return page->latex ? hz_format(page->arena, "$\\displaystyle %s$", text) : text;
}

static void print_line(const printout *page, const char *heading, const char *text)
{
    if (page->latex)
        fprintf(page->out, "\\item[%s] %s\n", heading, text);
    else
        fprintf(page->out, "  %-14s%s\n", heading, text);
}

static void print_equation(printout *page, const char *heading, const char *name, hz_tree value)
{
    print_line(
        page, heading,
        math(page, hz_format(page->arena, "%s = %s", symbol(page, name), formula(page, value))));
}

static void print_series(printout *page, const char *heading, char letter, hz_trees list)
{
    for (int k = 0; k < list.count; k++)
        print_equation(page, k ? "" : heading, hz_format(page->arena, "%c%d", letter, k + 1),
                       list.items[k]);
}

static void print_all(printout *page, const char *heading, hz_trees list)
{
    for (int k = 0; k < list.count; k++)
        print_line(page, k ? "and" : heading, math(page, formula(page, list.items[k])));
}

static void print_form(printout *page, const hz_model *model, const hz_closed_form *form)
{
    fprintf(page->out,
            page->latex ? "\n\\subsection*{$%s$}\n\\begin{description}\\raggedright\n" : "\n%s\n",
            symbol(page, form->name));
    for (int i = 0; i < model->states.count; i++)
        if (!form->state[i] || !hz_same(form->state[i]->text, hz_model_variable_name(model, i)))
            print_equation(page, i ? "" : "state", hz_model_variable_name(model, i),
                           form->state[i]);
    print_all(page, "a root of", form->defining);
    if (form->free > 0)
        print_line(page, "a continuum", "the states not listed range over the domain");
    print_all(page, "exists if", form->exists);
    if (form->exists.count == 0)
        print_line(page, "exists",
                   form->defining.count ? "for each such root in the domain" : "always");
    print_series(page, "polynomial", 'a', form->charpoly);
    print_series(page, "determinants", 'H', form->hurwitz);
    if (form->singular || form->truncated)
        print_line(page, "stable",
                   form->singular ? "not known: the rates have no derivative here"
                                  : "not known: past the work limit");
    else if (form->never_stable || form->stable.count == 0)
        print_line(page, "stable",
                   form->never_stable ? "never, by the linear test" : "whenever it exists");
    else
        print_all(page, "stable if", form->stable);
    fputs(page->latex ? "\\end{description}\n" : "", page->out);
}

static void print_document(printout *page, const hz_conditions *result)
{
    fputs(page->latex ? "\\documentclass{article}\n\\begin{document}\n\\raggedright\n" : "",
          page->out);
    for (int i = 0; i < result->positive.count; i++)
        fprintf(page->out, "%s%s%s", i ? ", " : "Taken to be positive: ",
                math(page, symbol(page, result->positive.items[i])),
                i + 1 < result->positive.count ? "" : ".\n");
    fputs("Factors of known sign are dropped from the conditions, which are strict.\n", page->out);
    HZ_EACH (const hz_closed_form, form, result->forms)
        print_form(page, result->system.model, form);
    for (int i = 0; i < result->exceptions.count; i++)
        fprintf(page->out, "%s%s%s", i ? ", or " : "\nThe list may differ where ",
                math(page, formula(page, result->exceptions.items[i])),
                i + 1 < result->exceptions.count ? "" : ".\n");
    fputs(page->latex ? "\\end{document}\n" : "", page->out);
}

static json_t *tree_json(printout *page, hz_tree tree)
{
    return tree ? json_string(formula(page, tree)) : json_null();
}

static json_t *trees_json(printout *page, hz_trees list)
{
    json_t *array = json_array();
    for (int i = 0; i < list.count; i++)
        json_array_append_new(array, tree_json(page, list.items[i]));
    return array;
}

static json_t *form_json(printout *page, const hz_model *model, const hz_closed_form *form)
{
    json_t *state = json_object();
    for (int i = 0; i < model->states.count; i++)
        json_object_set_new(state, hz_model_variable_name(model, i),
                            tree_json(page, form->state[i]));
    return json_pack("{ss so so so so so so si}", "name", form->name, "state", state, "charpoly",
                     trees_json(page, form->charpoly), "hurwitz", trees_json(page, form->hurwitz),
                     "defining", trees_json(page, form->defining), "exists",
                     trees_json(page, form->exists), "stable",
                     form->singular || form->truncated ? json_null()
                     : form->never_stable              ? json_pack("[s]", "0 > 0")
                                                       : trees_json(page, form->stable),
                     "dimension", form->free);
}

bool hz_report_conditions(hz_arena *arena, const hz_conditions *result, hz_file_format format,
                          FILE *out)
{
    printout page = {.arena = arena, .latex = format == HZ_LATEX, .out = out};
    bool written = true;
    if (format == HZ_JSON) {
        json_t *object = hz_json_header("conditions", result->system.model), *forms = json_array();
        HZ_EACH (const hz_closed_form, form, result->forms)
            json_array_append_new(forms, form_json(&page, result->system.model, form));
        json_object_update_new(object, json_pack("{so so so so}", "equilibria", forms, "positive",
                                                 hz_json_strings(result->positive), "exceptions",
                                                 trees_json(&page, result->exceptions), "gaps",
                                                 hz_json_strings(result->gaps)));
        written = hz_json_write(object, out);
    } else {
        print_document(&page, result);
    }
    return written;
}
