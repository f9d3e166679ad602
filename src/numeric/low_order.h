/* Eigenvalues and eigenvectors of orders 2 and 3, from the characteristic polynomial and the
 * adjugate. That is many times quicker than the QR algorithm, but not backward stable: the caller
 * must check the residuals. */
#ifndef HZ_NUMERIC_LOW_ORDER_H
#define HZ_NUMERIC_LOW_ORDER_H

#include "numeric/linear.h"

enum { HZ_LOW_ORDER = 3 };

/* The matrix is by rows. The second of a conjugate pair follows the first. False if the entries are
 * so large or small that their products could leave the doubles. */
bool hz_low_order_values(int n, const double *matrix, hz_complex *values);

/* p^T A = value p^T and A q = value q, at any scale. They vanish unless the value is simple. */
void hz_low_order_vectors(int n, const double *matrix, hz_complex value, hz_complex *p,
                          hz_complex *q);

#endif
