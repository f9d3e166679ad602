/* Follows one curve of bifurcations of cycles from a special point of a family. */
#ifndef HZ_ANALYSIS_CYCLE_TRACK_H
#define HZ_ANALYSIS_CYCLE_TRACK_H

#include "analysis/bifurcation/cycles/cycle_locus.h"
#include "analysis/bifurcation/tracker.h"

/* In the unit square, a point is on a curve within this distance. */
#define HZ_NEAR_CYCLE_CURVE 1e-3

typedef struct {
    hz_tracker track;
    hz_cycle_plan plans[2];
    hz_transect lines[2];
    int curves; /* that have been started */
} hz_cycle_tracker;

/* Adds the curve to the result, unless it is there. A connection adds one for each of its kinds. */
void hz_track_cycle_curve(hz_cycle_tracker *work, const hz_lead *lead);

/* Makes a gap of each lead that could not be followed, and that no curve has passed since. */
void hz_report_cycle_failures(hz_cycle_tracker *work);

#endif
