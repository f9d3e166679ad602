/* Banded matrices, and their LU factors as LAPACK keeps them.
 * A dense matrix is one with half = n - 1. */
#ifndef HZ_NUMERIC_BAND_H
#define HZ_NUMERIC_BAND_H

#include "model/sparse.h"
#include "numeric/linear.h"

/* Entries (i, j) with |i - j| <= half, row after row. */
typedef struct {
    int n, half;
    double *entries;
} hz_band;

hz_band hz_band_new(hz_arena *arena, int n, int half);
void hz_band_clear(const hz_band *matrix);
void hz_band_multiply(const hz_band *matrix, const double *x, double *y);
void hz_band_scale_columns(const hz_band *matrix, const double *scales);

/* Fills the matrix with the Jacobian at a point. `work` has room for its entries. */
void hz_band_evaluate(const hz_band *matrix, const hz_sparse *jacobian, const double *point,
                      double *work);

/* `stride` is the length of a row of `dense`. */
void hz_band_expand(const hz_band *matrix, int stride, double *dense);

static inline double *hz_band_at(const hz_band *matrix, int i, int j)
{
    return &matrix->entries[(long)i * (2 * matrix->half + 1) + j - i + matrix->half];
}

static inline int hz_band_first(const hz_band *matrix, int i)
{
    return i > matrix->half ? i - matrix->half : 0;
}

static inline int hz_band_end(const hz_band *matrix, int i)
{
    return i + matrix->half < matrix->n ? i + matrix->half + 1 : matrix->n;
}

/* The factors of A - shift I, in real or in complex arithmetic. An exactly zero pivot is replaced
 * by a tiny one, as inverse iteration needs. */
typedef struct {
    int n, half;
    double *real;
    hz_complex *cplx;
    int *pivots;
} hz_band_lu;

hz_band_lu hz_band_lu_new(hz_arena *arena, const hz_band *like, bool complex_valued);

/* False if the matrix is not finite. */
bool hz_band_factor(const hz_band_lu *lu, const hz_band *matrix, hz_complex shift);
void hz_band_solve(const hz_band_lu *lu, double *right);
void hz_band_solve_complex(const hz_band_lu *lu, bool transposed, hz_complex *right);

/* [A column; row], where `row` has n + 1 entries. A narrow band is solved by block elimination
 * with one refinement, which stays accurate where A alone is singular; a wide one as dense. */
typedef struct {
    hz_band matrix;
    double *column, *row, *eliminated, *residual, *product;
    hz_band_lu banded;
    hz_lu dense;
} hz_bordered;

hz_bordered hz_bordered_new(hz_arena *arena, int n, int half);
bool hz_bordered_factor(const hz_bordered *system, const double *row);
void hz_bordered_solve(const hz_bordered *system, double *right);

#endif
