/* The section on the equilibria in symbols. */
#include "lang/compose.h"
#include "report/paper/writer.h"
#include "report/report.h"

static void write_root_counts(hz_writer *self)
{
    HZ_EACH (const hz_root_count, count, self->form->root_counts) {
        const char *state = hz_model_variable_name(self->study->model, count->state);
        fprintf(self->out, "%s %s positive root%s $%s$%s%s.\n",
                count == self->form->root_counts.items ? "By Descartes' rule this has" : "It has",
                hz_root_counts_text(self->arena, count), count->most == 1 ? "" : "s",
                hz_inline(self, hz_name_tree(self->arena, state)), count->where.count ? " if " : "",
                hz_conditions_words(self, count->where, "and"));
    }
}

static void write_coordinates(hz_writer *self)
{
    const hz_short_form *form = self->form;
    const hz_model *model = self->study->model;
    hz_strings coordinates = {0}, equations = {0};
    for (int i = 0; i < model->states.count; i++) {
        hz_tree state = hz_name_tree(self->arena, hz_model_variable_name(model, i));
        if (form->state[i] && !hz_same_tree(form->state[i], state))
            HZ_APPEND(self->arena, coordinates,
                      hz_format(self->arena, "%s = %s", hz_displayed(self, state),
                                hz_displayed(self, form->state[i])));
    }
    for (int k = 0; !form->unsolved && k < form->defining.count; k++)
        HZ_APPEND(self->arena, equations, hz_displayed(self, form->defining.items[k]));
    fprintf(self->out, "\n\\paragraph{\\boldmath The equilibrium %s \\textnormal{(%s)}.} ",
            hz_name_in_hand(self), form->unsolved ? "open" : "proved");
    if (form->dimension > 0)
        fprintf(self->out, "It is a continuum of dimension %d. ", form->dimension);
    if (coordinates.count > 0) {
        fputs("It has", self->out);
        hz_write_display(self, coordinates, equations.count > 0 ? "," : ".");
    }
    if (equations.count > 0) {
        fputs(coordinates.count > 0 ? "where" : "It solves", self->out);
        hz_write_display(self, equations, ".");
    }
    fputs(form->unsolved ? "No short solution was found for the states that are not zero.\n" : "",
          self->out);
    write_root_counts(self);
}

static void write_reproduction(hz_writer *self)
{
    const hz_short_form *form = self->form;
    for (int k = 0; form->reproduction && k < form->gains.count; k++) {
        fprintf(self->out, "The new gains and the transitions of %s are",
                hz_state_symbols(self, &form->gains.items[k]));
        hz_write_matrices(
            self, 2, (const char *[]){"F", "V"},
            (const hz_tree_matrix *[]){&form->gains.items[k], &form->transitions.items[k]});
    }
    if (form->reproduction)
        fprintf(self->out,
                "The reproduction number, the spectral radius of $%s%s^{-1}$, is $%s$%s%s.\n",
                hz_own_letter(self, "F"), hz_own_letter(self, "V"),
                hz_inline(self, form->reproduction),
                form->reproduction_if.count ? ", provided that " : "",
                hz_conditions_words(self, form->reproduction_if, "and"));
    else if (form->unreproduced)
        fprintf(self->out, "No reproduction number is given: %s.\n",
                hz_latex_prose(self, form->unreproduced));
}

static void write_existence(hz_writer *self)
{
    const hz_theorem *theorem = hz_theorem_on(self, HZ_EXISTENCE, self->form);
    if (theorem && hz_is_proved(theorem) && theorem->conditions.count > 0)
        hz_write_theorem(self, theorem);
    else if (self->form->exists.count > 0)
        fprintf(self->out, "Apart from equalities among the parameters, %s if %s.\n",
                self->form->defining.count > 0 ? "a positive solution gives an equilibrium"
                                               : "it exists",
                hz_conditions_words(self, self->form->exists, "and"));
    hz_write_names(self);
}

int hz_forms_shown(const hz_writer *self)
{
    const int count =
        self->study->conditions_error.status == HZ_OK ? self->study->conditions.forms.count : 0;
    return count < HZ_MOST_FORMS ? count : HZ_MOST_FORMS;
}

void hz_write_equilibria(hz_writer *self)
{
    const hz_conditions *conditions = &self->study->conditions;
    self->form = NULL;
    fputs("\n\\section{Equilibria}\n", self->out);
    if (self->study->conditions_error.status == HZ_OK)
        fprintf(self->out, "%s%s%s%s\n",
                conditions->forms.count
                    ? "A star marks a coordinate of the equilibrium in hand, and a name that is "
                      "defined with an equilibrium belongs to it."
                    : "The domain holds no equilibrium.",
                conditions->short_exceptions.count ? " The list may differ where " : "",
                hz_conditions_words(self, conditions->short_exceptions, "or"),
                conditions->short_exceptions.count ? "." : "");
    if (conditions->totals.count > 0)
        fprintf(self->out,
                "Solutions keep %s, as at the start. Equilibria and their stability are taken "
                "within this set.\n",
                hz_conditions_words(self, conditions->totals, "and"));
    hz_write_names(self);
    for (int k = 0; k < hz_forms_shown(self); k++) {
        const hz_theorem *existence =
            hz_theorem_on(self, HZ_EXISTENCE, self->form = &conditions->forms.items[k]);
        write_coordinates(self);
        fputs(existence && hz_is_proved(existence) && existence->conditions.count == 0
                  ? "It always exists.\n"
                  : "",
              self->out);
        write_reproduction(self);
        hz_write_names(self);
        write_existence(self);
    }
    if (hz_forms_shown(self) == HZ_MOST_FORMS && conditions->forms.count > HZ_MOST_FORMS)
        fprintf(self->out,
                "\nThere are %d more, which \\texttt{hurwitz conditions} lists. No theorem is "
                "stated on so many.\n",
                conditions->forms.count - HZ_MOST_FORMS);
    self->form = NULL;
    hz_write_equilibrium_table(self);
}
