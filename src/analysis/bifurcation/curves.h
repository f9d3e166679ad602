/* Every bifurcation curve in a window of two parameters, and the codimension-two points. */
#ifndef HZ_ANALYSIS_CURVES_H
#define HZ_ANALYSIS_CURVES_H

#include "analysis/bifurcation/locus.h"
#include "base/geometry.h"

/* What tells a cycle from others at the same parameters. */
typedef struct {
    double period;
    double swing; /* of a connection only: the sum of the states' relative ranges */
} hz_cycle_mark;

typedef HZ_LIST(hz_cycle_mark) hz_cycle_marks;

typedef struct {
    hz_bifurcation type;
    const char *name; /* of the equilibrium */
    int piece;
    hz_polyline points;
    hz_ints signs;         /* on a Hopf curve, that of l1 at each point */
    hz_cycle_marks cycles; /* on a curve of cycles, at each point */
    const char *kind;      /* of a connection */
    hz_ending ends[2];
    hz_locus *locus; /* NULL for a curve of cycles */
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
    hz_doubles at[2]; /* by parameter: values at which each curve gets a point */
    HZ_LIST(hz_curve) curves;
    HZ_LIST(hz_codim2_point) points;
    hz_completeness completeness;
    hz_strings gaps;
} hz_curves;

/* Free the result whatever the status. `at` may be NULL, and its values must outlive the result. */
hz_status hz_curves_compute(hz_curves *result, const hz_model *model, const hz_axis *axes,
                            const hz_doubles *at, hz_error *error);

/* Folds, doublings and torus points of cycles, and connections (cycles/cycle_curves.c). The
 * families that lead to them are switched at so many doublings in a row. */
enum { HZ_USUAL_CURVE_DOUBLINGS = 1 };
hz_status hz_curves_add_cycles(hz_curves *result, int doublings);

void hz_curves_free(hz_curves *result);

#endif
