/* What the sections of a paper share. */
#ifndef HZ_REPORT_WRITER_H
#define HZ_REPORT_WRITER_H

#include "report/latex.h"
#include "report/paper/paper.h"
#include "report/table.h"

typedef struct {
    hz_arena *arena;
    const hz_study *study;
    const hz_paper_figures *figures;
    FILE *out;
    const hz_short_form *form; /* the equilibrium in hand, or NULL */
    hz_lets due, told;         /* names that have been used; and explained */
    hz_strings steps;          /* of the proofs of invariance and boundedness */
} hz_writer;

/* In prose.c. Text for LaTeX: as it is; and with the formulas in it set as such. */
const char *hz_latex_text(hz_arena *arena, const char *text);
const char *hz_latex_prose(const hz_writer *self, const char *text);

/* For math mode. */
const char *hz_latex_number(hz_arena *arena, double value, int digits);
const char *hz_latex_equilibrium(const hz_writer *self, const char *name);

/* One line on what a part could not do. Returns whether it failed. */
bool hz_write_failure(const hz_writer *self, const char *what, const hz_error *error);

/* In formulas.c. These note the names that they use, which hz_write_names then explains. */
const char *hz_displayed(hz_writer *self, hz_tree tree);
const char *hz_inline(hz_writer *self, hz_tree tree);
const char *hz_conditions_words(hz_writer *self, hz_trees conditions, const char *conjunction);
const char *hz_own_letter(const hz_writer *self, const char *letter);
const char *hz_state_symbols(const hz_writer *self, const hz_tree_matrix *matrix);
void hz_write_display(const hz_writer *self, hz_strings formulas, const char *ending);
void hz_write_matrices(hz_writer *self, int count, const char *const *letters,
                       const hz_tree_matrix *const *matrices);
void hz_write_names(hz_writer *self);

/* In theorems.c. The words have a small first letter, and no stop. */
const hz_theorem *hz_theorem_on(const hz_writer *self, hz_topic topic, const hz_short_form *form);
const char *hz_name_in_hand(const hz_writer *self);
const char *hz_theorem_words(hz_writer *self, const hz_theorem *theorem);
void hz_write_sentence(const hz_writer *self, const char *words);
void hz_write_steps(hz_writer *self, const hz_theorem *theorem);
void hz_write_unproved(hz_writer *self, const hz_theorem *theorem);
void hz_write_theorem(hz_writer *self, const hz_theorem *theorem);

/* Neither proved nor refuted, and with no evidence that is worth stating. */
bool hz_stays_open(const hz_theorem *theorem);

/* The equilibria that are given in symbols. */
int hz_forms_shown(const hz_writer *self);

/* The sections. */
void hz_write_model(hz_writer *self);
void hz_write_boundedness(hz_writer *self);
void hz_write_equilibria(hz_writer *self);
void hz_write_stability(hz_writer *self);
void hz_write_thresholds(hz_writer *self);
void hz_write_equilibrium_table(hz_writer *self);
void hz_write_sweep(hz_writer *self);
void hz_write_map(hz_writer *self);
void hz_write_scenarios(hz_writer *self);
void hz_write_claims(hz_writer *self);

#endif
