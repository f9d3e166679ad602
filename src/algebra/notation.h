/* Rational functions as factored formulas of the case language. */
#ifndef HZ_ALGEBRA_NOTATION_H
#define HZ_ALGEBRA_NOTATION_H

#include "algebra/signs.h"
#include "lang/syntax.h"

/* NULL if the formula is too long to be of use. `radicand` may be NULL. */
hz_tree hz_ratio_tree(hz_arena *arena, const hz_assumptions *given, hz_ratio a, hz_poly radicand);

/* For the steps of a proof; it costs the ring no work, so that a verbose proof gets as far as a
 * silent one. If `brief`, a long sum of positive terms is only described. */
const char *hz_ratio_text(hz_arena *arena, const hz_assumptions *given, hz_ratio a,
                          hz_poly radicand, bool brief);

#endif
