/* Identities among expressions, for all values of their variables. Residues propose them, and
 * polynomial arithmetic proves them; one that is past its work limit is not assumed. */
#ifndef HZ_ALGEBRA_IDENTITY_H
#define HZ_ALGEBRA_IDENTITY_H

#include "algebra/canonical.h"

bool hz_is_identically_zero(hz_graph *graph, hz_expr expr);

/* Whether the numerator of `expr` is a multiple of that of `factor`. */
bool hz_is_multiple(hz_graph *graph, hz_expr expr, hz_expr factor);

/* The sign of c if a = c b for a rational number c; otherwise 0. */
int hz_proportional(hz_graph *graph, hz_expr a, hz_expr b);

/* Rows of weights w, functions of the parameters alone, with w . exprs = 0. Each row ends in a
 * weight of 1, on an expression that no other row holds. */
typedef struct {
    int count;
    hz_expr *weights;
} hz_relations;

hz_relations hz_linear_relations(hz_graph *graph, hz_parameter_span parameters, int count,
                                 const hz_expr *exprs);

/* The place of a row's last weight. */
int hz_relation_pivot(int count, const hz_expr *weights);

#endif
