/* Switching surfaces: where a comparison in the rates changes, and whether the rates jump there. */
#ifndef HZ_STRUCTURE_SURFACES_H
#define HZ_STRUCTURE_SURFACES_H

#include "model/system.h"

/* Whether it is an inequality that a state or time decides. */
bool hz_is_surface(hz_system *system, hz_expr comparison);

/* 1 if two such comparisons hold on the same side of one surface, -1 if on opposite sides, and
 * otherwise 0. So x > T and T >= x are one switch. */
int hz_same_surface(hz_graph *graph, hz_expr a, hz_expr b);

/* Whether `expr` is proved to be zero on the comparison's surface. */
bool hz_vanishes_on_surface(hz_system *system, hz_expr expr, hz_expr comparison);

/* False if the comparison only chooses between values that agree on its surface, as in a minimum.
 */
bool hz_may_jump(hz_system *system, const hz_expr *rates, hz_expr comparison);

/* The non-negative state whose zero the surface is, or -1. *holds_inside is then the comparison's
 * truth where that state is positive. */
int hz_bounded_state(hz_system *system, hz_expr comparison, bool *holds_inside);

/* The comparisons in the expressions that are surfaces. */
hz_exprs hz_surfaces_in(hz_system *system, int count, const hz_expr *exprs);

/* Rewrites those of the surfaces that bound a state, so that its zero lies on their inner side. The
 * slope of max(0, x) at x = 0 is then the one that a population feels. */
void hz_break_ties_inward(hz_system *system, hz_exprs surfaces, int count, hz_expr *exprs);

/* hz_slopes_at_rest, with ties broken so. NULL if memory runs out. */
hz_expr *hz_inner_slopes_at_rest(hz_system *system);

/* The functions that vanish on those of the surfaces that a state decides and that bound none. */
hz_exprs hz_inner_kinks(hz_system *system, hz_exprs surfaces);

/* The same for a model with delays, at rest. One such as x(t - 1) - x is then zero, and has left
 * no trace in the system's rates. */
hz_exprs hz_kinks_at_rest(hz_system *system);

#endif
