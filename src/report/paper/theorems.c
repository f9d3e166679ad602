/* What holds for all values of the parameters: the theorems with their proofs, and the formulas. */
#include "analysis/kind.h"
#include "lang/compose.h"
#include "report/paper/writer.h"
#include "report/report.h"

#include <ctype.h>
#include <string.h>

/* The steps of one proof that are printed, and the equilibria that are given in symbols. */
enum { MOST_STEPS = 40, MOST_FORMS = 12 };

static const hz_theorem *theorem_on(const hz_writer *self, hz_topic topic,
                                    const hz_short_form *form)
{
    HZ_EACH (const hz_theorem, theorem, self->study->theorems.list)
        if (theorem->topic == topic && theorem->form == form)
            return theorem;
    return NULL;
}

static const char *name_of(const hz_writer *self)
{
    return hz_format(self->arena, "$%s$", hz_latex_equilibrium(self, self->form->name));
}

/* With a small first letter, and no stop. */
static const char *statement_of(hz_writer *self, const hz_theorem *theorem)
{
    static const char *const PREDICATES[] = {
        [HZ_EXISTENCE] = "exists",
        [HZ_LOCAL_STABILITY] = "is locally asymptotically stable",
        [HZ_INSTABILITY] = "is unstable",
        [HZ_GLOBAL_STABILITY] = "attracts every solution with positive initial values"};
    if (!theorem->form)
        return theorem->topic == HZ_INVARIANCE
                   ? "every solution that starts in the domain stays in it"
                   : "every solution in the domain is bounded";
    const char *conditions = hz_conditions_words(self, theorem->conditions,
                                                 theorem->topic == HZ_INSTABILITY ? "or" : "and"),
               *predicate = hz_format(self->arena, "%s%s", PREDICATES[theorem->topic],
                                      theorem->topic == HZ_GLOBAL_STABILITY &&
                                              self->study->model->constraints.count > 0
                                          ? " in the domain"
                                          : "");
    if (theorem->converse)
        return hz_format(self->arena, "the equilibrium %s exists if and only if %s", name_of(self),
                         conditions);
    if (theorem->presumes)
        return hz_format(self->arena, "if %s exists%s%s, then it %s", name_of(self),
                         !*conditions ? ""
                         : theorem->topic == HZ_INSTABILITY && theorem->conditions.count > 1
                             ? " and either "
                             : " and ",
                         conditions, predicate);
    return *conditions
               ? hz_format(self->arena, "if %s, then %s %s", conditions, name_of(self), predicate)
               : hz_format(self->arena, "the equilibrium %s %s", name_of(self), predicate);
}

static void write_sentence(const hz_writer *self, const char *words)
{
    fprintf(self->out, "%c%s. ", toupper((unsigned char)*words), words + (*words != 0));
}

static bool is_known_step(const hz_writer *self, const char *step)
{
    HZ_EACH (const char *const, other, self->steps)
        if (hz_same(*other, step))
            return true;
    return false;
}

/* The lemmas' steps, but for those of the theorems on positivity and boundedness. */
static void write_steps(hz_writer *self, const hz_theorem *theorem)
{
    const hz_proof *proof = &theorem->result->proof;
    const char *previous = ".";
    bool skipping = false, referred = false;
    int written = 0;
    for (int k = 0; k < proof->lemma_steps && written <= MOST_STEPS; k++) {
        const char *step = proof->steps.items[k], *words = hz_latex_prose(self, step);
        skipping = *step == ' ' ? skipping
                                : is_known_step(self, step) ||
                                      (hz_starts_with(step, "The rates are Lipschitz") && skipping);
        if (skipping && !referred)
            fputs(theorem->form ? "We use the results of Section~\\ref{bounds}.\n"
                                : "We use Theorem~1.\n",
                  self->out);
        referred |= skipping;
        if (skipping)
            continue;
        const bool goes_on =
            previous[strlen(previous) - 1] != '.' && isupper((unsigned char)*words);
        fprintf(self->out, "%c%s\n", goes_on ? tolower((unsigned char)*words) : *words, words + 1);
        previous = step;
        written++;
    }
    if (written > MOST_STEPS)
        fputs(
            "The remaining steps are alike, and \\texttt{hurwitz check -{}-verbose} prints them.\n",
            self->out);
    else if (proof->steps.count > proof->lemma_steps)
        fputs("The inequalities that remain have been verified by exact signs.\n", self->out);
    for (int k = 0; !theorem->form && k < proof->lemma_steps; k++)
        HZ_APPEND(self->arena, self->steps, proof->steps.items[k]);
}

/* One line on a theorem that was proposed and not proved. */
static void write_unproved(hz_writer *self, const hz_theorem *theorem)
{
    const hz_claim_result *result = theorem->result;
    if (result->verdict == HZ_VACUOUS || (theorem->guessed && result->verdict != HZ_HOLDS))
        return;
    const char *statement = statement_of(self, theorem),
               *evidence = hz_latex_prose(self, hz_verdict_summary(self->arena, result));
    if (result->verdict == HZ_REFUTED)
        fprintf(self->out, "\n\\status{%s} It is not true that %s. This fails %s.\n",
                result->claim.long_run ? "numerical" : "proved", statement, evidence);
    else if (result->verdict == HZ_HOLDS && result->proof.exceptions.count > 0)
        fprintf(self->out, "\n\\status{proved} Generically, %s: this is %s.\n", statement,
                evidence);
    else if (result->verdict == HZ_HOLDS && !result->claim.long_run)
        fprintf(self->out, "\n\\status{numerical} It appears that %s. This is %s.\n", statement,
                evidence);
    else /* a few runs can easily miss a second attractor */
        fprintf(self->out, "\n\\status{open} It was neither proved nor refuted that %s.%s\n",
                statement,
                result->proof.reason ? hz_format(self->arena, " The proof stuck here: %s.",
                                                 hz_latex_prose(self, result->proof.reason))
                                     : "");
    hz_write_names(self);
}

static void write_with_steps(hz_writer *self, const hz_theorem *theorem)
{
    self->form = theorem->form;
    if (!hz_is_proved(theorem)) {
        write_unproved(self, theorem);
        return;
    }
    fputs("\n\\begin{theorem}[proved]\n", self->out);
    write_sentence(self, statement_of(self, theorem));
    hz_write_names(self);
    fputs("\n\\end{theorem}\n\\begin{proof}\n", self->out);
    if (theorem->result->proof.lemma_steps > 0)
        write_steps(self, theorem);
    else
        fprintf(self->out, "%sThis has been verified %s.\n",
                theorem->topic == HZ_EXISTENCE
                    ? "The coordinates above must be real and lie in the domain. "
                    : "",
                hz_latex_prose(self, theorem->result->proof.reason));
    fputs("\\end{proof}\n", self->out);
}

void hz_write_boundedness(hz_writer *self)
{
    fputs("\n\\section{Positivity and boundedness}\\label{bounds}\n", self->out);
    if (!hz_methods_of(self->study->model)->theorems)
        fprintf(self->out,
                "No theorem is stated, since the algebra does not cover a model with %s.\n",
                hz_feature_of(self->study->model));
    else if (!hz_write_failure(self, "No theorem is stated", &self->study->conditions_error))
        hz_write_failure(self, "No theorem is stated", &self->study->theorems_error);
    HZ_EACH (const hz_theorem, theorem, self->study->theorems.list)
        if (!theorem->form)
            write_with_steps(self, theorem);
}

static void write_root_counts(hz_writer *self)
{
    HZ_EACH (const hz_root_count, count, self->form->root_counts) {
        hz_strings numbers = {0};
        for (int k = count->least; k <= count->most; k += count->step)
            HZ_APPEND(self->arena, numbers, hz_format(self->arena, "%d", k));
        fprintf(self->out, "%s %s positive root%s $%s$%s%s.\n",
                count == self->form->root_counts.items ? "By Descartes' rule this has" : "It has",
                hz_listed(self->arena, numbers, "or"), count->most == 1 ? "" : "s",
                hz_inline(self, hz_name_tree(self->arena, hz_model_variable_name(self->study->model,
                                                                                 count->state))),
                count->where.count ? " if " : "", hz_conditions_words(self, count->where, "and"));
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
            name_of(self), form->unsolved ? "open" : "proved");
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
    const hz_theorem *theorem = theorem_on(self, HZ_EXISTENCE, self->form);
    if (theorem && hz_is_proved(theorem) && theorem->conditions.count > 0)
        write_with_steps(self, theorem);
    else if (self->form->exists.count > 0)
        fprintf(self->out, "Apart from equalities among the parameters, %s if %s.\n",
                self->form->defining.count > 0 ? "a positive solution gives an equilibrium"
                                               : "it exists",

                hz_conditions_words(self, self->form->exists, "and"));
    hz_write_names(self);
}

static int forms_shown(const hz_writer *self)
{
    const int count =
        self->study->conditions_error.status == HZ_OK ? self->study->conditions.forms.count : 0;
    return count < MOST_FORMS ? count : MOST_FORMS;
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
    for (int k = 0; k < forms_shown(self); k++) {
        const hz_theorem *existence =
            theorem_on(self, HZ_EXISTENCE, self->form = &conditions->forms.items[k]);
        write_coordinates(self);
        fputs(existence && hz_is_proved(existence) && existence->conditions.count == 0
                  ? "It always exists.\n"
                  : "",
              self->out);
        write_reproduction(self);
        hz_write_names(self);
        write_existence(self);
    }
    if (forms_shown(self) == MOST_FORMS && conditions->forms.count > MOST_FORMS)
        fprintf(self->out,
                "\nThere are %d more, which \\texttt{hurwitz conditions} lists. No theorem is "
                "stated on so many.\n",
                conditions->forms.count - MOST_FORMS);
    self->form = NULL;
    hz_write_equilibrium_table(self);
}

static void write_linearisation(hz_writer *self)
{
    const hz_short_form *form = self->form;
    const bool whole =
        form->blocks.count == 1 && form->blocks.items->size == self->study->model->states.count;
    if (form->eigenvalues.count > 0)
        fprintf(self->out, "The Jacobian at %s has the eigenvalue%s %s.\n", name_of(self),
                form->eigenvalues.count > 1 ? "s" : "",
                hz_conditions_words(self, form->eigenvalues, "and"));
    HZ_EACH (const hz_tree_matrix, block, form->blocks) {
        if (whole)
            fprintf(self->out, "The Jacobian at %s is", name_of(self));
        else
            fprintf(self->out, "%s of the block in %s,",
                    form->eigenvalues.count > 0 || block > form->blocks.items
                        ? "Further eigenvalues are those"
                        : "The Jacobian is block triangular. It has the eigenvalues",
                    hz_state_symbols(self, block));
        hz_write_matrices(self, 1, (const char *[]){"J"}, &block);
    }
    if (form->reproduction && form->gains.count > 0 && form->gains.items->size > 1)
        fprintf(self->out,
                "The block $%s - %s$ of the absent states is stable just when the reproduction "
                "number is below 1.\n",
                hz_own_letter(self, "F"), hz_own_letter(self, "V"));
    hz_write_names(self);
}

static void write_local_proof(hz_writer *self, const hz_theorem *const *parts, int count)
{
    fputs("\n\\end{theorem}\n\\begin{proof}\n", self->out);
    write_linearisation(self);
    fputs(hz_kind_of(self->study->model)->stroboscopic ? self->form->blocks.count > 0
                                                             ? "Jury's conditions now decide.\n"
                                                             : "Their moduli now decide.\n"
          : self->form->blocks.count > 0 ? "The Routh--Hurwitz conditions now decide.\n"
                                         : "The signs of the real parts now decide.\n",
          self->out);
    for (int k = 0; k < count; k++) {
        const hz_proof *proof = &parts[k]->result->proof;
        if (proof->lemma_steps > 0)
            write_steps(self, parts[k]);
        else
            fprintf(self->out, "%s has been verified %s.\n",
                    parts[k]->topic == HZ_INSTABILITY ? "Instability" : "Stability",
                    hz_latex_prose(self, proof->reason));
    }
    fputs("\\end{proof}\n", self->out);
}

/* What the conditions say of an equilibrium on which no theorem was proposed. */
static void write_bare_conditions(hz_writer *self)
{
    const hz_short_form *form = self->form;
    if (form->never_stable)
        fprintf(self->out,
                "\n\\status{proved} The equilibrium %s is never asymptotically stable.\n",
                name_of(self));
    else
        fprintf(self->out,
                "\n\\status{proved} Apart from equalities among the parameters, the equilibrium %s "
                "(number %d in the list) is stable %s%s.\n",
                name_of(self), (int)(form - self->study->conditions.forms.items) + 1,
                form->stable.count ? "if " : "whenever it exists",
                hz_conditions_words(self, form->stable, "and"));
    hz_write_names(self);
}

static void write_critical_delays(hz_writer *self, const hz_delay_equation *own)
{
    hz_arena *arena = self->arena;
    hz_tree phase = hz_join(arena, own->omega, "*", own->delay);
    hz_strings formulas = {0};
    HZ_APPEND(arena, formulas, hz_displayed(self, own->frequencies));
    HZ_APPEND(
        arena, formulas,
        hz_displayed(self, hz_join(arena, hz_call_tree(arena, "cos", phase), "=", own->cosine)));
    HZ_APPEND(
        arena, formulas,
        hz_displayed(self, hz_join(arena, hz_call_tree(arena, "sin", phase), "=", own->sine)));
    fprintf(self->out, "It has the root $i%s$ just when", hz_inline(self, own->omega));
    hz_write_display(self, formulas, ".");
    if (own->first)
        fprintf(self->out, "The least such delay has $%s$.\n",
                hz_inline(self, hz_join(arena, own->delay, "=", own->first)));
}

static void write_characteristic(hz_writer *self)
{
    fprintf(self->out, "\n\\paragraph{\\boldmath The roots at %s \\textnormal{(proved)}.} ",
            name_of(self));
    write_linearisation(self);
    HZ_EACH (const hz_delay_equation, own, self->form->characteristic) {
        fprintf(self->out, "The characteristic equation in %s is",
                hz_state_symbols(self, &(hz_tree_matrix){own->size, own->members, NULL}));
        hz_write_display(
            self, (hz_strings){(const char *[]){hz_displayed(self, own->equation)}, 1, 0}, ".");
        if (own->harmless)
            fputs("The delays do not change whether its roots have negative real parts.\n",
                  self->out);
        else
            fprintf(self->out,
                    "With each exponential put to 1, its roots %s have negative real parts%s%s.\n",
                    own->never_undelayed ? "never all" : "all",
                    own->undelayed.count > 0 && !own->never_undelayed ? " if " : "",
                    own->never_undelayed ? "" : hz_conditions_words(self, own->undelayed, "and"));
        if (own->delay)
            write_critical_delays(self, own);
        hz_write_names(self);
    }
}

static void write_local_stability(hz_writer *self)
{
    const hz_theorem *parts[] = {theorem_on(self, HZ_LOCAL_STABILITY, self->form),
                                 theorem_on(self, HZ_INSTABILITY, self->form)},
                     *proved[2];
    int count = 0;
    if (self->form->characteristic.count > 0)
        write_characteristic(self);
    for (int k = 0; k < 2; k++)
        if (parts[k] && hz_is_proved(parts[k])) {
            fputs(count ? "" : "\n\\begin{theorem}[proved]\n", self->out);
            write_sentence(self, statement_of(self, parts[k]));
            proved[count++] = parts[k];
        }
    hz_write_names(self);
    if (count > 0)
        write_local_proof(self, proved, count);
    for (int k = 0; k < 2; k++)
        if (parts[k] && !hz_is_proved(parts[k]))
            write_unproved(self, parts[k]);
    if (self->form->unjudged && count == 0)
        fprintf(self->out,
                "\n\\status{open} No condition for the stability of %s was derived: %s.\n",
                name_of(self), hz_latex_prose(self, self->form->unjudged));
    else if (!parts[0] && !parts[1])
        write_bare_conditions(self);
}

void hz_write_stability(hz_writer *self)
{
    bool global = false;
    fputs(forms_shown(self) > 0 ? "\n\\section{Local stability}\n" : "", self->out);
    for (int k = 0; k < forms_shown(self); k++) {
        self->form = &self->study->conditions.forms.items[k];
        write_local_stability(self);
    }
    HZ_EACH (const hz_theorem, theorem, self->study->theorems.list)
        if (theorem->topic == HZ_GLOBAL_STABILITY && theorem->result->verdict != HZ_VACUOUS &&
            (!theorem->guessed || hz_is_proved(theorem))) {
            fputs(global ? "" : "\n\\section{Global stability}\n", self->out);
            global = true;
            write_with_steps(self, theorem);
        }
    self->form = NULL;
}

static void write_threshold(hz_writer *self, const hz_threshold *own)
{
    const char *parameter = hz_latex_name(self->arena, own->parameter);
    hz_strings formulas = {0};
    fprintf(self->out, "\n\\status{proved} At $%s$%s%s, the equilibrium %s has %s.\n",
            hz_inline(self, own->where), own->provided.count ? ", provided that " : "",
            hz_conditions_words(self, own->provided, "and"), name_of(self),
            own->hopf ? "a pair of eigenvalues $\\pm i\\omega$" : "a zero eigenvalue");
    if (own->hopf && own->squared_frequency)
        HZ_APPEND(
            self->arena, formulas,
            hz_format(self->arena, "\\omega^2 = %s", hz_displayed(self, own->squared_frequency)));
    if (own->hopf && own->speed)
        HZ_APPEND(self->arena, formulas,
                  hz_format(self->arena, "\\frac{d\\,\\mathrm{Re}\\,%s}{d%s} = %s",
                            hz_own_letter(self, "lambda"), parameter,
                            hz_displayed(self, own->speed)));
    for (int k = 0; !own->hopf && own->right && k < 2; k++)
        HZ_APPEND(self->arena, formulas,
                  hz_format(self->arena, "%s = %s", hz_own_letter(self, k ? "b" : "a"),
                            hz_displayed(self, k ? own->b : own->a)));
    if (formulas.count > 0) {
        fputs(own->hopf
                  ? "There"
                  : hz_format(
                        self->arena,
                        "The coefficients of Castillo-Chavez and Song, for the parameter $%s$, are",
                        parameter),
              self->out);
        hz_write_display(self, formulas, ".");
    }
    if (own->hopf && own->speed_sign)
        fprintf(self->out, "The real part %s with $%s$, so this is a Hopf bifurcation.\n",
                own->speed_sign > 0 ? "rises" : "falls", parameter);
    else if (own->direction)
        fprintf(self->out, "The bifurcation is %s.\n", own->direction > 0 ? "forward" : "backward");
    else if (own->backward_if)
        fprintf(self->out,
                "The bifurcation is backward if $%s$, and forward if the reverse holds.\n",
                hz_inline(self, own->backward_if));
    hz_write_names(self);
}

void hz_write_thresholds(hz_writer *self)
{
    for (int k = 0; k < forms_shown(self); k++) {
        self->form = &self->study->conditions.forms.items[k];
        HZ_EACH (const hz_threshold, threshold, self->form->thresholds)
            write_threshold(self, threshold);
    }
    self->form = NULL;
}
