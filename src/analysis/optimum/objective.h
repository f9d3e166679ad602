/* An objective J(x, p) at equilibria, with Pontryagin's conditions.
 *
 * With the current-value Hamiltonian H = J + shadow . f, a steady state has f = 0 and
 * discount shadow = dH/dx, which fixes the shadow prices. What remains is the switching function
 * dH/dp; with no discount that is the slope of J along the branch. */
#ifndef HZ_ANALYSIS_OBJECTIVE_H
#define HZ_ANALYSIS_OBJECTIVE_H

#include "analysis/bifurcation/branch.h"

/* The tests of its gauge. */
enum { HZ_OBJECTIVE_TEST, HZ_SWITCHING_TEST, HZ_OBJECTIVE_TESTS };

typedef struct {
    hz_gauge gauge;
    const hz_system *system;
    hz_expr expr;
    double discount;
    bool conserved;
    hz_tape value;
    hz_tape derivatives; /* J by each state, J by the parameter, then the rates by the parameter */
    hz_sparse jacobian;
    hz_band matrix;
    hz_band_lu lu;
    double *work, *shadow; /* the shadow prices at the point last measured */
} hz_objective;

hz_objective hz_objective_make(hz_system *system, hz_expr expr, double discount, bool conserved);

#endif
