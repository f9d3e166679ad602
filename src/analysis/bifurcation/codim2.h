/* What lies along a curve that has been followed: its points of codimension two, its ends, and
 * leads to other curves. */
#ifndef HZ_ANALYSIS_CODIM2_H
#define HZ_ANALYSIS_CODIM2_H

#include "analysis/bifurcation/tracker.h"

/* Fills its points and ends from its path, and notes what they lead to. */
void hz_read_curve(hz_tracker *track, hz_curve *curve);

#endif
