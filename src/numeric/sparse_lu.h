/* LU factors of a sparse matrix, block by block of its triangular form. Values are listed as the
 * pattern lists its entries. */
#ifndef HZ_NUMERIC_SPARSE_LU_H
#define HZ_NUMERIC_SPARSE_LU_H

#include "model/pattern.h"

/* What depends on the pattern alone. Threads may share it. */
typedef struct {
    hz_pattern pattern;
    hz_block_order blocks;
    double work; /* the multiplications of a factorisation that pivots on the diagonal, at most */
} hz_sparse_plan;

hz_sparse_plan hz_plan_sparse(hz_arena *arena, hz_pattern pattern);

/* Whether these factors come cheaper than dense ones. */
bool hz_sparse_pays(const hz_sparse_plan *plan);

typedef struct hz_sparse_lu hz_sparse_lu;

/* The factors grow in the arena as pivoting fills them. NULL if memory runs out. */
hz_sparse_lu *hz_sparse_lu_new(hz_arena *arena, const hz_sparse_plan *plan);

/* Returns the least pivot in size, once the rows are equilibrated. It is 0 if the matrix is
 * singular or not finite, and nothing may then be solved. */
double hz_sparse_factor(hz_sparse_lu *lu, const double *values);

void hz_sparse_solve(const hz_sparse_lu *lu, double *right);
void hz_sparse_solve_transposed(const hz_sparse_lu *lu, double *right);

#endif
