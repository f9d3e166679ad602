/* Formulas for LaTeX. They need no package. */
#ifndef HZ_REPORT_LATEX_H
#define HZ_REPORT_LATEX_H

#include "model/model.h"

/* For math mode. A long formula is set with a slash and plain brackets, so that it can break.
 * The states of `starred`, unless that is NULL, get a star. */
const char *hz_latex_formula(hz_arena *arena, hz_tree tree, const hz_model *starred);

/* The same for running text, with a slash for every quotient. */
const char *hz_latex_inline(hz_arena *arena, hz_tree tree, const hz_model *starred);
const char *hz_latex_name(hz_arena *arena, const char *name);

/* A warning for each name of the model that is set as an earlier one is, such as k1 and k_1. */
hz_strings hz_latex_clashes(hz_arena *arena, const hz_model *model);

#endif
