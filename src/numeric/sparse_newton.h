/* What newton.c does with the Jacobian, where the equations have sparse slopes. */
#ifndef HZ_NUMERIC_SPARSE_NEWTON_H
#define HZ_NUMERIC_SPARSE_NEWTON_H

#include "numeric/least_squares.h"
#include "numeric/newton.h"

typedef struct hz_sparse_newton hz_sparse_newton;

struct hz_sparse_newton {
    const hz_sparse_slopes *slopes;
    hz_arena *arena;
    hz_sparse_lu *lu;
    hz_least_squares *singular; /* made when first needed */
    double *values;             /* the Jacobian's entries */
    hz_interval *enclosed;
};

/* NULL if memory runs out. */
hz_sparse_newton *hz_sparse_newton_new(hz_arena *arena, const hz_sparse_slopes *slopes);

/* Sets the values to the Jacobian at the point, with each column times its unit. */
void hz_sparse_newton_linearise(const hz_sparse_newton *self, const double *point,
                                const double *units);

/* Equilibrates the rows of the values, by the factors left in `rows`, and factors them for least
 * squares. NULL if that fails. */
const hz_least_squares *hz_sparse_newton_regularise(hz_sparse_newton *self, double cutoff,
                                                    double *rows);

/* Encloses the Jacobian in the box, and factors its middle. False if that is singular. */
bool hz_sparse_newton_enclose(const hz_sparse_newton *self, const hz_interval *box);

#endif
