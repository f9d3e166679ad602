/* New expressions from old: derivatives, substitution, and a few rewritings. */
#ifndef HZ_MODEL_CALCULUS_H
#define HZ_MODEL_CALCULUS_H

#include "model/graph.h"

/* gradient[i] is the derivative by the variable numbered variables[i]; a NULL list means 0, 1, ...
 */
void hz_gradient(hz_graph *graph, hz_expr expr, int count, const int *variables, hz_expr *gradient);
hz_expr hz_derivative(hz_graph *graph, hz_expr expr, int variable);

/* The derivatives of `exprs` along the vector whose components 0..n-1 are `direction`. */
void hz_directional(hz_graph *graph, int count, const hz_expr *exprs, int n,
                    const hz_expr *direction, hz_expr *out);

/* Replaces each node from[i] by to[i], all at once. `out` may be `exprs`. */
void hz_substitute(hz_graph *graph, int count, const hz_expr *exprs, int pairs, const hz_expr *from,
                   const hz_expr *to, hz_expr *out);

/* expr / x, with the factor x cancelled if it is visible in every term. */
hz_expr hz_divide_out(hz_graph *graph, hz_expr expr, hz_expr x);

/* A continuous function that is positive where the condition holds and negative where it fails. */
hz_expr hz_margin(hz_graph *graph, hz_expr condition);

/* Appends the conditions that `and` joins into this one. */
void hz_conjuncts(hz_graph *graph, hz_expr condition, hz_exprs *conjuncts);

/* Whether any of the expressions holds a variable numbered first..last. */
bool hz_depends(hz_graph *graph, int count, const hz_expr *exprs, int first, int last);

/* The first in depth-first order, which holds no other and is in no branch of another; or HZ_NONE.
 */
hz_expr hz_first_comparison(hz_graph *graph, int count, const hz_expr *exprs);

/* b - a, for a comparison of a with b. */
hz_expr hz_difference(hz_graph *graph, hz_expr comparison);

/* The numbers, ascending, of the variables below `limit` that the expressions hold. */
hz_ints hz_variables_in(hz_graph *graph, hz_arena *arena, int count, const hz_expr *exprs,
                        int limit);

#endif
