/* The first Lyapunov coefficient of a delay equation at a Hopf point, and of a map where a
 * multiplier exp(i omega) crosses the unit circle. */
#ifndef HZ_ANALYSIS_CENTRE_H
#define HZ_ANALYSIS_CENTRE_H

#include "analysis/bifurcation/normal_form.h"

/* It has no sign at a strong resonance of a map. Fills the n entries of q, unless that is NULL. */
hz_coefficient hz_motion_lyapunov(const hz_normal_forms *forms, const double *point, double omega,
                                  hz_complex *q);

#endif
