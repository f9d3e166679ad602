/* The identities that hz_apply uses as it builds an expression. */
#ifndef HZ_MODEL_SIMPLIFY_H
#define HZ_MODEL_SIMPLIFY_H

#include "model/graph.h"

/* HZ_NONE if none applies. */
hz_expr hz_simplify(hz_graph *graph, hz_op op, hz_expr a, hz_expr b, hz_expr c);

#endif
