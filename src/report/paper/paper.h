/* A study as the analysis section of a paper. */
#ifndef HZ_REPORT_PAPER_H
#define HZ_REPORT_PAPER_H

#include "analysis/study/study.h"
#include "report/format.h"

#include <stdio.h>

/* The files of the figures, as LaTeX is to name them; NULL for one that was not drawn. */
typedef struct {
    const char *diagram, *map, *scenarios[HZ_MOST_SCENARIOS];
} hz_paper_figures;

/* As LaTeX; the theorems as a case; or a summary as text or JSON. */
bool hz_report_study(hz_arena *arena, const hz_study *study, const hz_paper_figures *figures,
                     hz_file_format format, FILE *out);

#endif
