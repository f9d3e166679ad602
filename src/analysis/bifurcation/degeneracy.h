/* What the Jacobian at a point of codimension two must look like, checked apart from the defining
 * system that found it. */
#ifndef HZ_ANALYSIS_DEGENERACY_H
#define HZ_ANALYSIS_DEGENERACY_H

#include "analysis/bifurcation/diagram.h"

/* Whether it has the zero eigenvalues and the imaginary pairs of that type. */
bool hz_has_spectrum_of(hz_steady_problem *steady, const double *point, hz_bifurcation type);

/* At a double zero in the block that holds this exponent: whether it has but one eigenvector. */
bool hz_is_nilpotent(const hz_steady_problem *steady, const double *point, int index);

#endif
