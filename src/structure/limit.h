/* The value of a formula on a face, or its limit there, as in x ln(K/x) or x y/(x + y).
 *
 * The face is approached along the rays x = c e, for every positive c, as e falls to 0. */
#ifndef HZ_STRUCTURE_LIMIT_H
#define HZ_STRUCTURE_LIMIT_H

#include "model/system.h"

/* Sets the face's variables to zero in the expressions. `out` may be `exprs`. */
void hz_restrict(hz_system *system, const bool *zero, int count, const hz_expr *exprs,
                 hz_expr *out);

typedef struct {
    hz_expr value;   /* infinite, or with no value at all, where there is no limit */
    hz_expr regular; /* a condition under which the formula itself has that value */
    bool may_vanish; /* it is zero for some parameters at least, as x^p is for p > 0 */
} hz_limit;

hz_limit hz_limit_on_face(hz_system *system, const bool *zero, hz_expr expr);

#endif
