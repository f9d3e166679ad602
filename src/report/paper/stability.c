/* The sections on stability, and the thresholds at which it is lost. */
#include "analysis/kind.h"
#include "report/paper/writer.h"
#include "report/report.h"

static void write_linearisation(hz_writer *self)
{
    const hz_short_form *form = self->form;
    const bool whole =
        form->blocks.count == 1 && form->blocks.items->size == self->study->model->states.count;
    if (form->eigenvalues.count > 0)
        fprintf(self->out, "The Jacobian at %s has the eigenvalue%s %s.\n", hz_name_in_hand(self),
                form->eigenvalues.count > 1 ? "s" : "",
                hz_conditions_words(self, form->eigenvalues, "and"));
    HZ_EACH (const hz_tree_matrix, block, form->blocks) {
        if (whole)
            fprintf(self->out, "The Jacobian at %s is", hz_name_in_hand(self));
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

static const char *criterion_of(const hz_writer *self)
{
    const bool blocks = self->form->blocks.count > 0;
    if (hz_kind_of(self->study->model)->stroboscopic)
        return blocks ? "Jury's conditions" : "Their moduli";
    return blocks ? "The Routh--Hurwitz conditions" : "The signs of the real parts";
}

static void write_local_proof(hz_writer *self, const hz_theorem *const *parts, int count)
{
    fputs("\n\\end{theorem}\n\\begin{proof}\n", self->out);
    write_linearisation(self);
    fprintf(self->out, "%s now decide.\n", criterion_of(self));
    for (int k = 0; k < count; k++) {
        const hz_proof *proof = &parts[k]->result->proof;
        if (proof->lemma_steps > 0)
            hz_write_steps(self, parts[k]);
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
                hz_name_in_hand(self));
    else
        fprintf(self->out,
                "\n\\status{proved} Apart from equalities among the parameters, the equilibrium %s "
                "(number %d in the list) is stable %s%s.\n",
                hz_name_in_hand(self), (int)(form - self->study->conditions.forms.items) + 1,
                form->stable.count ? "if " : "whenever it exists",
                hz_conditions_words(self, form->stable, "and"));
    hz_write_names(self);
}

static void write_critical_delays(hz_writer *self, const hz_delay_equation *own)
{
    const hz_critical_delays critical = hz_critical_delays_of(self->arena, own);
    hz_strings formulas = {0};
    HZ_APPEND(self->arena, formulas, hz_displayed(self, own->frequencies));
    HZ_APPEND(self->arena, formulas, hz_displayed(self, critical.cosine));
    HZ_APPEND(self->arena, formulas, hz_displayed(self, critical.sine));
    fprintf(self->out, "It has the root $i%s$ just when", hz_inline(self, own->omega));
    hz_write_display(self, formulas, ".");
    if (critical.first)
        fprintf(self->out, "The least such delay has $%s$.\n", hz_inline(self, critical.first));
}

static void write_characteristic(hz_writer *self)
{
    fprintf(self->out, "\n\\paragraph{\\boldmath The roots at %s \\textnormal{(proved)}.} ",
            hz_name_in_hand(self));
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
    const hz_theorem *parts[] = {hz_theorem_on(self, HZ_LOCAL_STABILITY, self->form),
                                 hz_theorem_on(self, HZ_INSTABILITY, self->form)},
                     *proved[2];
    int count = 0;
    if (self->form->characteristic.count > 0)
        write_characteristic(self);
    for (int k = 0; k < 2; k++)
        if (parts[k] && hz_is_proved(parts[k])) {
            fputs(count ? "" : "\n\\begin{theorem}[proved]\n", self->out);
            hz_write_sentence(self, hz_theorem_words(self, parts[k]));
            proved[count++] = parts[k];
        }
    hz_write_names(self);
    if (count > 0)
        write_local_proof(self, proved, count);
    for (int k = 0; k < 2; k++)
        if (parts[k] && !hz_is_proved(parts[k]))
            hz_write_unproved(self, parts[k]);
    if (self->form->unjudged && count == 0)
        fprintf(self->out,
                "\n\\status{open} No condition for the stability of %s was derived: %s.\n",
                hz_name_in_hand(self), hz_latex_prose(self, self->form->unjudged));
    else if (!parts[0] && !parts[1])
        write_bare_conditions(self);
}

void hz_write_stability(hz_writer *self)
{
    bool global = false;
    fputs(hz_forms_shown(self) > 0 ? "\n\\section{Local stability}\n" : "", self->out);
    for (int k = 0; k < hz_forms_shown(self); k++) {
        self->form = &self->study->conditions.forms.items[k];
        write_local_stability(self);
    }
    HZ_EACH (const hz_theorem, theorem, self->study->theorems.list)
        if (theorem->topic == HZ_GLOBAL_STABILITY && theorem->result->verdict != HZ_VACUOUS &&
            (!theorem->guessed || hz_is_proved(theorem))) {
            fputs(global ? "" : "\n\\section{Global stability}\n", self->out);
            global = true;
            hz_write_theorem(self, theorem);
        }
    self->form = NULL;
}

static void write_threshold(hz_writer *self, const hz_threshold *own)
{
    const char *parameter = hz_latex_name(self->arena, own->parameter);
    hz_strings formulas = {0};
    fprintf(self->out, "\n\\status{proved} At $%s$%s%s, the equilibrium %s has %s.\n",
            hz_inline(self, own->where), own->provided.count ? ", provided that " : "",
            hz_conditions_words(self, own->provided, "and"), hz_name_in_hand(self),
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
    for (int k = 0; k < hz_forms_shown(self); k++) {
        self->form = &self->study->conditions.forms.items[k];
        HZ_EACH (const hz_threshold, threshold, self->form->thresholds)
            write_threshold(self, threshold);
    }
    self->form = NULL;
}
