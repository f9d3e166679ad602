/* The linear totals that the rates conserve. Their weights may depend on the varying parameters. */
#ifndef HZ_STRUCTURE_TOTALS_H
#define HZ_STRUCTURE_TOTALS_H

#include "algebra/identity.h"
#include "model/sparse.h"
#include "model/system.h"

/* Rows of n weights w with w . rates = 0, in the form of hz_relations. */
typedef struct {
    int count;
    hz_expr *weights;
    hz_tape excess;     /* w . (x - init), for each row */
    hz_sparse gradient; /* of those, by the system's inputs */
} hz_laws;

/* None without `init`, since nothing then fixes the totals. */
hz_laws hz_find_laws(hz_system *system);

/* w . (x - init), with the states flagged in `zero` at zero; `zero` may be NULL. */
hz_expr hz_excess(hz_system *system, const hz_expr *weights, const bool *zero);

/* On the level set, one state for each law follows the others, and it is none of those flagged in
 * `zero`. Entry (i, j) is the slope of state i by state j; the column of a follower is zero. */
hz_expr *hz_level_slopes(hz_system *system, const hz_laws *laws, const bool *zero);

/* The gradient at a point, as dense rows of system->inputs numbers. NULL if memory runs out. */
double *hz_law_gradients(const hz_system *system, const hz_laws *laws, hz_arena *arena,
                         const double *point);

static inline hz_parameter_span hz_parameters_of(const hz_system *system)
{
    return (hz_parameter_span){system->n + 1, system->inputs - 1};
}

#endif
