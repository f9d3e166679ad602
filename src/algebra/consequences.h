/* Further equations that a system implies, for a search that cannot combine equations itself. */
#ifndef HZ_ALGEBRA_CONSEQUENCES_H
#define HZ_ALGEBRA_CONSEQUENCES_H

#include "model/graph.h"

/* Appends combinations in which a shared term such as exp(y), or one of the first n variables,
 * has cancelled. Interval arithmetic would never see that it does. */
void hz_add_consequences(hz_graph *graph, int n, hz_exprs *equations);

#endif
