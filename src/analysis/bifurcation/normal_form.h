/* Normal-form coefficients at Hopf and branch points, from exact derivatives of the rates. */
#ifndef HZ_ANALYSIS_NORMAL_FORM_H
#define HZ_ANALYSIS_NORMAL_FORM_H

#include "numeric/band.h"
#include "structure/totals.h"

/* A workspace for one set of rates and one thread. */
typedef struct hz_normal_forms {
    const hz_system *system;
    const struct hz_normal_forms *moving; /* those of the motion, for a model that is no ODE */
    hz_laws laws;                         /* with any, the Jacobian is singular everywhere */
    hz_sparse jacobian;
    hz_tape forms[2]; /* the second and third derivatives along given vectors */
    int first;        /* the input at which those begin */
    int width;        /* the entries of each, with those of any lags */
    hz_band matrix;
    hz_band_lu lu;
    double *inputs, *work;
} hz_normal_forms;

hz_normal_forms *hz_normal_forms_new(hz_system *system, const hz_expr *rates, hz_laws laws);

/* A coefficient that is a sum of terms; it has no sign unless it stands out from their rounding. */
typedef struct {
    double value, terms;
} hz_coefficient;

int hz_coefficient_sign(hz_coefficient coefficient);

/* B(u, v), or C(u, v, w) if w is given, at the point in `inputs`. */
void hz_multilinear(const hz_normal_forms *forms, const hz_complex *u, const hz_complex *v,
                    const hz_complex *w, hz_complex *out);

/* The sum of p[i] x[i], with no conjugate; adds the terms' sizes to *terms. */
hz_complex hz_pair(int n, const hz_complex *p, const hz_complex *x, double *terms);
void hz_make_unit(int n, hz_complex *x);

/* By state: the eigenvector q, and the swing of a cycle at which the rates are far from linear. */
typedef struct {
    hz_complex *eigenvector;
    double *swings;
} hz_hopf_shape;

/* The first Lyapunov coefficient l1. Fills `shape` unless that is NULL. */
hz_coefficient hz_first_lyapunov(const hz_normal_forms *forms, const double *point, double omega,
                                 const hz_hopf_shape *shape);

/* On the centre manifold of a zero eigenvalue, u' = a u^2 + c u^3 along the null vector, which is
 * scaled so that its largest entry in `units` is 1. */
typedef struct {
    hz_coefficient a, c;
} hz_branching;

hz_branching hz_branching_form(const hz_normal_forms *forms, const double *point,
                               const double *units, double *null_vector);

#endif
