/* The Jacobian of a list of expressions, by its non-zero entries. */
#ifndef HZ_MODEL_SPARSE_H
#define HZ_MODEL_SPARSE_H

#include "model/pattern.h"
#include "model/tape.h"

typedef struct {
    hz_ints rows, columns;
    hz_exprs entries;
    int half; /* the largest |row - column| */
    hz_tape tape;
} hz_sparse;

/* column_of[v] is the column for variable v < variables, or -1 for none; NULL means v itself. */
hz_sparse hz_sparse_jacobian(hz_graph *graph, int count, const hz_expr *exprs, int variables,
                             const int *column_of);

/* A square matrix of expressions. */
typedef struct {
    hz_pattern pattern;
    hz_expr *entries;
} hz_sparse_matrix;

#endif
