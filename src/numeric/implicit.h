/* The derivatives of a formula along the roots of a square system, by the implicit function
 * theorem.
 */
#ifndef HZ_NUMERIC_IMPLICIT_H
#define HZ_NUMERIC_IMPLICIT_H

#include "model/tape.h"

typedef struct {
    hz_ints unknowns; /* their variables */
    hz_exprs equations;
    int inputs;       /* all the variables */
    int first, count; /* those that are parameters */
} hz_implicit;

/* Encloses the derivative by each parameter, up to the square of the rounding, for a simple root in
 * the box. Where the Jacobian is singular, each is the whole line. */
void hz_implicit_gradient(hz_graph *graph, const hz_implicit *system, hz_expr formula,
                          const hz_interval *box, hz_interval *gradient);

#endif
