/* Every bifurcation curve in a window of two parameters, and the codimension-two points. */
#ifndef HZ_ANALYSIS_CURVES_H
#define HZ_ANALYSIS_CURVES_H

#include "analysis/bifurcation/locus.h"
#include "base/geometry.h"

typedef struct {
    hz_bifurcation type;
    const char *name; /* of the equilibrium */
    int piece;
    hz_polyline points;
    hz_ints signs; /* on a Hopf curve, that of l1 at each point */
    hz_ending ends[2];
    hz_locus *locus;
    hz_path path;
} hz_curve;

typedef struct {
    hz_bifurcation type;
    const char *name;
    hz_xy place;
    double *point;
} hz_codim2_point;

typedef struct {
    hz_explorer explorer;
    hz_axis axes[2];
    HZ_LIST(hz_curve) curves;
    HZ_LIST(hz_codim2_point) points;
    hz_completeness completeness;
    hz_strings gaps;
} hz_curves;

/* Free the result whatever the status. */
hz_status hz_curves_compute(hz_curves *result, const hz_model *model, const hz_axis *axes,
                            hz_error *error);
void hz_curves_free(hz_curves *result);

#endif
