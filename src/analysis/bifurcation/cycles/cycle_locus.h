/* A curve of bifurcations of cycles in two parameters, one stride at a time. */
#ifndef HZ_ANALYSIS_CYCLE_LOCUS_H
#define HZ_ANALYSIS_CYCLE_LOCUS_H

#include "analysis/bifurcation/cycles/cycle_problem.h"
#include "analysis/bifurcation/diagram.h"

/* The stops are the four sides of the window, and then these. The `at` values follow. */
enum { HZ_LOCUS_SHRUNK = HZ_WINDOW_STOPS, HZ_LOCUS_RESONANT, HZ_LOCUS_STOPS };

/* What the strides of one curve share. */
typedef struct {
    hz_bifurcation type;
    const hz_cycle_plan *plans;          /* by parameter */
    const hz_transect *lines;            /* likewise: the whole axes */
    const hz_doubles *at;                /* likewise */
    double least_period, longest_period; /* of a connection's cycle */
    long work;                           /* in intervals of collocation */
} hz_cycle_curve;

/* The unknowns are a cycle's profile, ln T, and the two axes' fractions. */
typedef struct {
    hz_curve_problem problem;
    hz_cycle_curve *curve;
    hz_cycle_problem *cycles; /* the family along one parameter, which crosses the curve */
    hz_cycle_chart *chart;
    double *family; /* its tangent */
    double *weights, *z, *tangent;
    double log_period; /* to which a connection is held */
    bool has_stepped;
} hz_cycle_locus;

/* At a special point of a family along `parameter`, heading `way` in the other. NULL if it cannot
 * be corrected. */
hz_cycle_locus *hz_cycle_locus_start(hz_arena *arena, hz_cycle_curve *curve, const hz_orbit *orbit,
                                     int parameter, int way);

/* One stride of at most this length. The path has its start, its events and its end. */
hz_path hz_cycle_locus_stride(hz_cycle_locus *self, hz_arena *arena, double length);

/* Without its multipliers. */
hz_orbit hz_cycle_locus_orbit(const hz_cycle_locus *self, hz_arena *arena, const hz_waypoint *at);

/* The problem at the end of that, on a new mesh; or NULL. */
hz_cycle_locus *hz_cycle_locus_renew(hz_arena *arena, const hz_cycle_locus *old,
                                     const hz_waypoint *end);

#endif
