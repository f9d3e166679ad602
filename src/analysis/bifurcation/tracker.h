/* What the followers of curves share: the window, the leads still to follow, and the gaps. */
#ifndef HZ_ANALYSIS_TRACKER_H
#define HZ_ANALYSIS_TRACKER_H

#include "analysis/bifurcation/curves.h"

typedef struct {
    hz_special_point point;
    int parameter; /* along which it was found */
    bool certain;  /* so it is a gap if no curve starts there */
} hz_lead;

typedef struct {
    hz_curves *result;
    hz_explorer *explorer;
    hz_system *system;
    hz_arena *arena;
    HZ_LIST(hz_lead) leads;
    int followed;        /* how many of those */
    hz_polyline hints;   /* in the unit square: where small curves may hide from the lattice */
    hz_doubles lines[2]; /* by parameter: the fractions of the other at which it has been swept */
    HZ_LIST(hz_special_point) failures; /* no curve could be started at these */
} hz_tracker;

hz_tracker hz_tracker_new(hz_curves *result);

/* The two parameters of a point; and their fractions along the axes. */
hz_xy hz_place_of(const hz_tracker *track, const double *point);
hz_xy hz_unit_place(const hz_tracker *track, hz_xy place);

/* Distances in the unit square. The segment is the one that ends at the curve's point `at`. */
double hz_places_apart(const hz_tracker *track, hz_xy a, hz_xy b);
double hz_segment_apart(const hz_tracker *track, const hz_curve *curve, int at, hz_xy place);

/* An empty diagram along one parameter, at a fraction of the other; NULL if memory runs out. */
hz_diagram *hz_line_diagram(const hz_tracker *track, int parameter, double fraction);

void hz_add_curve_gap(const hz_tracker *track, const char *what, hz_bifurcation type, hz_xy place);

/* The first gap of a sweep along a line, unless there are gaps already. */
void hz_add_line_gap(const hz_tracker *track, const hz_diagram *diagram);

#endif
