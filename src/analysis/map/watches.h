/* The functions whose signs fix an equilibrium's name and stability. While a root is carried, none
 * may change sign, or fall so fast that it might have done so unseen. */
#ifndef HZ_ANALYSIS_WATCHES_H
#define HZ_ANALYSIS_WATCHES_H

#include "structure/pieces.h"

/* The least ratio of a watched value to its last: after a stride, and after a single cell. */
static const double HZ_STRIDE_RATIO = 0.5, HZ_CELL_RATIO = 1e-3;

/* Above the first ratio the next stride doubles, and below the second it halves. */
static const double HZ_EASY_RATIO = 0.8, HZ_FAIR_RATIO = 0.65;

/* The states that must stay positive, and the margins of the domain, the regime and the names. With
 * `stability`, also the Hurwitz determinants of every block. */
hz_exprs hz_watched_functions(hz_system *system, const hz_piece *piece, bool stability);

#endif
