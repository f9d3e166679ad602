/* A theorem in words, with its proof. */
#include "analysis/kind.h"
#include "report/paper/writer.h"
#include "report/report.h"

#include <ctype.h>
#include <string.h>

/* The steps of one proof that are printed. */
enum { MOST_STEPS = 40 };

const hz_theorem *hz_theorem_on(const hz_writer *self, hz_topic topic, const hz_short_form *form)
{
    HZ_EACH (const hz_theorem, theorem, self->study->theorems.list)
        if (theorem->topic == topic && theorem->form == form)
            return theorem;
    return NULL;
}

const char *hz_name_in_hand(const hz_writer *self)
{
    return hz_format(self->arena, "$%s$", hz_latex_equilibrium(self, self->form->name));
}

const char *hz_theorem_words(hz_writer *self, const hz_theorem *theorem)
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
        return hz_format(self->arena, "the equilibrium %s exists if and only if %s",
                         hz_name_in_hand(self), conditions);
    if (theorem->presumes)
        return hz_format(self->arena, "if %s exists%s%s, then it %s", hz_name_in_hand(self),
                         !*conditions ? ""
                         : theorem->topic == HZ_INSTABILITY && theorem->conditions.count > 1
                             ? " and either "
                             : " and ",
                         conditions, predicate);
    return *conditions
               ? hz_format(self->arena, "if %s, then %s %s", conditions, hz_name_in_hand(self),
                           predicate)
               : hz_format(self->arena, "the equilibrium %s %s", hz_name_in_hand(self), predicate);
}

void hz_write_sentence(const hz_writer *self, const char *words)
{
    fprintf(self->out, "%c%s. ", toupper((unsigned char)*words), words + (*words != 0));
}

/* The lemmas' steps, but for those of the theorems on positivity and boundedness. */
void hz_write_steps(hz_writer *self, const hz_theorem *theorem)
{
    const hz_proof *proof = &theorem->result->proof;
    const char *previous = ".";
    bool skipping = false, referred = false;
    int written = 0;
    for (int k = 0; k < proof->lemma_steps && written <= MOST_STEPS; k++) {
        const char *step = proof->steps.items[k], *words = hz_latex_prose(self, step);
        skipping = *step == ' ' ? skipping
                                : hz_index_of(self->steps, step) >= 0 ||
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

/* A few runs can easily miss a second attractor, so they do not support a theorem. */
bool hz_stays_open(const hz_theorem *theorem)
{
    const hz_claim_result *result = theorem->result;
    return result->verdict == HZ_UNDECIDED ||
           (result->verdict == HZ_HOLDS && result->claim.long_run &&
            result->proof.exceptions.count == 0);
}

/* One line on a theorem that was proposed and not proved. */
void hz_write_unproved(hz_writer *self, const hz_theorem *theorem)
{
    const hz_claim_result *result = theorem->result;
    if (result->verdict == HZ_VACUOUS || (theorem->guessed && result->verdict != HZ_HOLDS))
        return;
    const char *statement = hz_theorem_words(self, theorem),
               *evidence = hz_latex_prose(self, hz_verdict_summary(self->arena, result));
    if (result->verdict == HZ_REFUTED)
        fprintf(self->out, "\n\\status{%s} It is not true that %s. This fails %s.\n",
                result->claim.long_run ? "numerical" : "proved", statement, evidence);
    else if (hz_stays_open(theorem))
        fprintf(self->out, "\n\\status{open} It was neither proved nor refuted that %s.%s\n",
                statement,
                result->proof.reason ? hz_format(self->arena, " The proof stuck here: %s.",
                                                 hz_latex_prose(self, result->proof.reason))
                                     : "");
    else if (result->proof.exceptions.count > 0)
        fprintf(self->out, "\n\\status{proved} Generically, %s: this is %s.\n", statement,
                evidence);
    else
        fprintf(self->out, "\n\\status{numerical} It appears that %s. This is %s.\n", statement,
                evidence);
    hz_write_names(self);
}

void hz_write_theorem(hz_writer *self, const hz_theorem *theorem)
{
    self->form = theorem->form;
    if (!hz_is_proved(theorem)) {
        hz_write_unproved(self, theorem);
        return;
    }
    fputs("\n\\begin{theorem}[proved]\n", self->out);
    hz_write_sentence(self, hz_theorem_words(self, theorem));
    hz_write_names(self);
    fputs("\n\\end{theorem}\n\\begin{proof}\n", self->out);
    if (theorem->result->proof.lemma_steps > 0)
        hz_write_steps(self, theorem);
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
            hz_write_theorem(self, theorem);
}
