/* Linear algebra on small matrices of expressions, stored by rows. */
#ifndef HZ_MODEL_MATRIX_H
#define HZ_MODEL_MATRIX_H

#include "model/graph.h"

/* The expansions below grow fast, and beyond this size eigenvalues are the better test anyway. */
enum { HZ_MAX_SYMBOLIC_SIZE = 8 };

/* The polynomial alone takes n^4/4 products, and far fewer for a sparse matrix. */
enum { HZ_MAX_CHARPOLY_SIZE = 24 };

/* a[0..n] of det(z I - A) = a[0] z^n + ... + a[n], with a[0] = 1. No division is used. */
void hz_symbolic_charpoly(hz_graph *graph, int n, const hz_expr *matrix, hz_expr *a);

/* As hz_disc_to_half_plane, but not made monic: a[0] is det(I + M), and a[n] is det(I - M). */
void hz_symbolic_half_plane(hz_graph *graph, int n, hz_expr *a);

/* The roots of a monic polynomial lie in the unit disc just when these are all positive, and one
 * lies outside if any is negative. Returns how many there are, at most n + 2. */
enum { HZ_MAX_JURY_ORDER = 6 };
int hz_symbolic_jury(hz_graph *graph, int n, const hz_expr *a, hz_expr *tests);

/* The Hurwitz determinants H1..Hn of that polynomial, in minors[0..n-1]. */
void hz_symbolic_hurwitz(hz_graph *graph, int n, const hz_expr *a, hz_expr *minors);

/* Overwrites a[1..n] with the first column of Routh's table, H1, H2/H1, ..., Hn/H(n-1). */
void hz_symbolic_routh(hz_graph *graph, int n, hz_expr *a);

/* Overwrites `right` with the solution and returns the determinant, up to a fixed sign. The
 * pivots are chosen once, from the pattern of zeros. The matrix is destroyed. */
hz_expr hz_symbolic_solve(hz_graph *graph, int n, hz_expr *matrix, hz_expr *right);

#endif
