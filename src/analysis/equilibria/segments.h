/* Forced orbits by multiple shooting. One shot over a whole period misses an orbit that repels
 * strongly, since any error in its start grows by the multiplier. */
#ifndef HZ_ANALYSIS_SEGMENTS_H
#define HZ_ANALYSIS_SEGMENTS_H

#include "analysis/equilibria/sheet.h"

/* Starts every segment at `point`, and leaves the orbit's state at t = 0 there. The exponents are
 * as those of the sheet, which must be of one period. */
bool hz_shoot_in_segments(const hz_search *search, const hz_sheet *sheet, int segments,
                          double *point, hz_eigenvalue *exponents);

/* Each conserved total gives a multiplier of exactly 1, which says nothing of stability. Removes
 * those from the logarithms, and returns how many are left. */
int hz_drop_conserved(int laws, int count, hz_eigenvalue *logarithms);

#endif
