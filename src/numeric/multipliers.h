/* The Floquet multipliers of a cycle from collocation, audited by two identities: the multiplier
 * along the flow is 1, and the product of all is exp of the integral of div f (Liouville). */
#ifndef HZ_NUMERIC_MULTIPLIERS_H
#define HZ_NUMERIC_MULTIPLIERS_H

#include "numeric/collocation.h"
#include "numeric/spectrum.h"

/* The logarithms of the n - 1 others, sorted. What the identities miss by is in their errors. */
void hz_cycle_multipliers(const hz_collocation *scheme, const double *z, hz_eigenvalue *logarithms);

#endif
