/* The list of the attractors that have been found, and whether a new finding is among them. */
#ifndef HZ_ANALYSIS_CATALOGUE_H
#define HZ_ANALYSIS_CATALOGUE_H

#include "analysis/attractors/attractors.h"

/* Chaos, or a torus. */
bool hz_is_irregular(const hz_attractor *attractor);

/* Whether the point is within the reach of the attractor's cloud. */
bool hz_lies_on(const hz_attractors *self, const hz_attractor *attractor, const double *point);

/* Places in the list; -1 for what is not on it. */
int hz_number_at_rest(const hz_attractors *self, const hz_equilibrium *listed);
int hz_find_listed(const hz_attractors *self, const hz_attractor *found);

/* Lists it if it is new, in the place of an unknown one that it explains. -1 if memory runs out. */
int hz_intern_attractor(hz_attractors *self, hz_attractor found);

#endif
