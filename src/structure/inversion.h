/* Solving f(p) = r for p, by undoing one operation of f after another. Where p occurs several
 * times, f must be (a u^k + b)/(c u^k + d) in some part u, or a constant times a power of p. */
#ifndef HZ_STRUCTURE_INVERSION_H
#define HZ_STRUCTURE_INVERSION_H

#include "model/graph.h"

typedef enum {
    HZ_INVERTED,
    HZ_INDEPENDENT, /* f does not hold p */
    HZ_TWO_ROOTS,   /* an even power hides the sign of `root` */
    HZ_NO_INVERSE
} hz_inversion_outcome;

typedef struct {
    hz_inversion_outcome outcome;
    hz_expr root;
    hz_exprs provisos; /* it is a root wherever it has a value and none of these is negative */
} hz_inversion;

/* `box` bounds the variables, and so chooses between the two roots of an even power. */
hz_inversion hz_invert(hz_graph *graph, hz_expr f, int variable, hz_expr r, const hz_interval *box);

#endif
