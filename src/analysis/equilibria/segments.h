/* Forced orbits by multiple shooting. One shot over a whole period misses an orbit that repels
 * strongly, since any error in its start grows by the multiplier. */
#ifndef HZ_ANALYSIS_SEGMENTS_H
#define HZ_ANALYSIS_SEGMENTS_H

#include "analysis/equilibria/sheet.h"

/* `path` holds the n states from which each of the equal segments starts. `point` holds the
 * parameters, and receives the orbit's state at t = 0. The exponents are
 * as those of the sheet, which must be of one period. */
bool hz_shoot_in_segments(const hz_search *search, const hz_sheet *sheet, int segments,
                          const double *path, double *point, hz_eigenvalue *exponents);

/* Each conserved total gives a multiplier of exactly 1, which says nothing of stability. Removes
 * those from the logarithms, and returns how many are left. */
int hz_drop_conserved(int laws, int count, hz_eigenvalue *logarithms);

#endif
