/* Formulas for LaTeX. They need no package. */
#ifndef HZ_REPORT_LATEX_H
#define HZ_REPORT_LATEX_H

#include "lang/syntax.h"

/* For math mode. A long formula is set with a slash and plain brackets, so that it can break. */
const char *hz_latex_formula(hz_arena *arena, hz_tree tree);
const char *hz_latex_name(hz_arena *arena, const char *name);

#endif
