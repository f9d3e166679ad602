/* Real roots of c[0] + c[1] x + ... + c[degree] x^degree, for interval coefficients. */
#ifndef HZ_NUMERIC_POLYNOMIAL_H
#define HZ_NUMERIC_POLYNOMIAL_H

#include "base/arena.h"
#include "model/interval.h"

/* Fills `roots` with ascending enclosures, one for each distinct real root of every polynomial in
 * the family, and returns their number. -1 if the intervals leave that number open. */
int hz_real_roots(const hz_arena *owner, int degree, const hz_interval *c, hz_interval *roots);

#endif
