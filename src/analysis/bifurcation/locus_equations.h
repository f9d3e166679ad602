/* Builds the equations that locus.h describes, and first values for their auxiliary unknowns. */
#ifndef HZ_ANALYSIS_LOCUS_EQUATIONS_H
#define HZ_ANALYSIS_LOCUS_EQUATIONS_H

#include "analysis/bifurcation/locus.h"

/* Sets locus->auxiliaries and locus->inputs. `border` is the margin that defines a border curve. */
hz_exprs hz_locus_equations(hz_system *system, hz_locus *locus, const hz_special_point *from,
                            int parameter, hz_expr border);

/* Restates r or s for the current point. False if the curve has neither. */
bool hz_locus_restate(const hz_locus *locus, double *z, const double *tangent);

#endif
