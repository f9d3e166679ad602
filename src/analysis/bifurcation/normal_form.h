/* Normal-form coefficients at Hopf and branch points, from exact derivatives of the rates. */
#ifndef HZ_ANALYSIS_NORMAL_FORM_H
#define HZ_ANALYSIS_NORMAL_FORM_H

#include "numeric/band.h"
#include "structure/totals.h"

/* A workspace for one set of rates and one thread. */
typedef struct {
    const hz_system *system;
    hz_laws laws; /* with any, the Jacobian is singular everywhere */
    hz_sparse jacobian;
    hz_tape forms[2]; /* the second and third derivatives along given vectors */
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
