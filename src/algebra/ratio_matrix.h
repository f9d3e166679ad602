/* Linear algebra on small matrices of rational functions, stored by rows. */
#ifndef HZ_ALGEBRA_RATIO_MATRIX_H
#define HZ_ALGEBRA_RATIO_MATRIX_H

#include "algebra/rational.h"

/* Of the rows and columns whose bits are set. */
hz_ratio hz_principal_minor(hz_ring *ring, int n, const hz_ratio *a, uint64_t chosen);

/* c[0..n] of det(z I - A) = c[0] z^n + ... + c[n]. It takes 2^n minors. */
void hz_ratio_charpoly(hz_ring *ring, int n, const hz_ratio *a, hz_ratio *c);

/* The solution of A x = b, where A has n columns and perhaps more rows, which are then taken to
 * agree. NULL unless its rank is n. */
hz_ratio *hz_ratio_solve(hz_ring *ring, int rows, int n, const hz_ratio *a, const hz_ratio *b);

hz_ratio *hz_ratio_transpose(hz_ring *ring, int n, const hz_ratio *a);

/* F V^-1, on the rows in which F is not zero. The rest adds only eigenvalues 0. */
typedef struct {
    int size;
    hz_ratio *entries; /* NULL if V is singular */
} hz_generation_matrix;

hz_generation_matrix hz_next_generation_matrix(hz_ring *ring, int n, const hz_ratio *f,
                                               const hz_ratio *v);

/* The index-th root of a value. */
typedef struct {
    hz_ratio value;
    int index;
} hz_radical;

/* The spectral radius of a matrix with no negative entry, where its characteristic polynomial has
 * just two terms, as with one kind of host or a cycle of them. Otherwise the index is 0. */
hz_radical hz_spectral_radius(hz_ring *ring, hz_generation_matrix k);

#endif
