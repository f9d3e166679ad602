/* Roots of a square system on a tape: Newton's method, and Krawczyk's proof of what it finds. */
#ifndef HZ_NUMERIC_NEWTON_H
#define HZ_NUMERIC_NEWTON_H

#include "model/tape.h"
#include "numeric/linear.h"
#include "numeric/sparse_lu.h"

typedef struct {
    hz_sparse_plan plan;
    hz_tape entries;
} hz_sparse_slopes;

typedef struct {
    int size, inputs;
    const int *unknowns;            /* their places among the inputs */
    const bool *positive;           /* by input: it must stay above zero */
    hz_tape values;                 /* the equations */
    hz_tape slopes;                 /* their Jacobian, by rows */
    const hz_sparse_slopes *sparse; /* or NULL; where it is given, `slopes` is not read */
} hz_equations;

/* Points and boxes below have equations->inputs entries, of which only the unknowns change. */
typedef struct {
    const hz_equations *equations;
    hz_lu lu;
    double *jacobian, *inverse, *left, *right;
    hz_interval *enclosed;
    long *steps;                     /* of hz_newton_solve, so far */
    const hz_arena *arena;           /* owns the scratch */
    struct hz_sparse_newton *sparse; /* with sparse slopes, it stands for all the matrices */
} hz_newton;

/* In interval instructions, each of which costs about four on plain numbers. */
static inline long hz_newton_step_cost(const hz_equations *equations)
{
    const long m = equations->size;
    if (equations->sparse)
        return equations->values.length + equations->sparse->entries.length / 4 +
               (long)equations->sparse->plan.work;
    return equations->values.length + equations->slopes.length / 4 + m * m * (m + 8) / 32;
}

hz_newton hz_newton_new(hz_arena *arena, const hz_equations *equations);

/* Damped Newton, in least squares where the Jacobian is singular. Returns the number of steps
 * after which they became negligible or the residual was lost in rounding, or -1. */
int hz_newton_solve(const hz_newton *newton, double *point);

/* Whether every equation's enclosure at the point holds zero. */
bool hz_newton_residual_vanishes(const hz_newton *newton, const double *point);

/* Replaces the box by its Krawczyk image, which holds all of its roots. Returns the contraction
 * factor: below 1, the box has at most one root. */
double hz_krawczyk(const hz_newton *newton, hz_interval *box);

/* After hz_krawczyk on sparse slopes, and with its Y and J: encloses -Y f + (I - Y J) d, for all f
 * in `residual` and |d| <= `radii`. Returns the contraction factor. */
double hz_krawczyk_offsets(const hz_newton *newton, const hz_interval *residual,
                           const double *radii, hz_interval *offsets);

/* Tries to prove that one simple root lies very near the point, and encloses it in `box`, whose
 * other inputs the caller has set. */
bool hz_newton_certify(const hz_newton *newton, const double *point, hz_interval *box);

/* The Jacobian's rank deficiency. The rows of `basis` receive that many of its weakest directions,
 * by unknown, and at least the weakest. */
int hz_newton_null_space(const hz_newton *newton, const double *point, double *basis);

#endif
