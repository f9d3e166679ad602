/* The truth of conditions at a root, also where a comparison's two sides are equal there, as in
 * N > A at the root N = A.
 *
 * A difference that the root's enclosure leaves open is settled by algebra where elimination shows
 * that it vanishes, and otherwise by enclosing the root to 90 digits. */
#ifndef HZ_ANALYSIS_TIES_H
#define HZ_ANALYSIS_TIES_H

#include "model/system.h"
#include "model/tape.h"
#include "numeric/newton.h"

typedef struct {
    hz_exprs differences; /* right side less left, for each comparison in the conditions */
    hz_tape values;       /* of those */
    hz_tape truths;       /* the conditions, with those values as its inputs */
} hz_tests;

hz_tests hz_compile_tests(hz_system *system, int count, const hz_expr *conditions);

static inline bool hz_is_open(hz_interval difference)
{
    return hz_contains(difference, 0) && !hz_is_zero(difference);
}

/* Takes each open difference as zero. Returns whether there was one. */
bool hz_assume_ties(int count, hz_interval *differences);

/* Encloses the open differences anew, at the root of the equations in the box. */
void hz_sharpen(const hz_tests *tests, const hz_equations *equations, const hz_interval *box,
                hz_arena *arena, hz_interval *differences);

#endif
