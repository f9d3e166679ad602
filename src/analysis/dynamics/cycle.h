/* The cycles of an autonomous model, set up for collocation.
 *
 * Positive states are taken as logarithms, so a cycle that passes within 1e-18 of extinction is as
 * well resolved there as anywhere. Each conserved total removes one state. */
#ifndef HZ_ANALYSIS_CYCLE_H
#define HZ_ANALYSIS_CYCLE_H

#include "analysis/axis.h"
#include "analysis/dynamics/orbit.h"
#include "numeric/multipliers.h"
#include "numeric/pins.h"
#include "structure/regimes.h"
#include "structure/totals.h"

/* Limits of work: collocation costs the cube of the first, times the second. */
enum { HZ_MAX_CYCLE_STATES = 40, HZ_MAX_INTERVALS = 640 };

/* A mesh is fine enough at this hz_mesh_error, in the chart's coordinates. */
#define HZ_MESH_TOLERANCE 2e-7

/* The size of the next finer mesh. */
static inline int hz_more_intervals(int intervals)
{
    return intervals * 3 / 2;
}

/* Read-only, so threads share it. */
typedef struct {
    const hz_system *system;
    int n;            /* 0 if the model is too large */
    int parameter;    /* the varying one along which cycles are followed */
    int *kept;        /* the states that remain */
    hz_tape field;    /* their rates, Jacobian, and derivative by that parameter */
    hz_tape surfaces; /* for each switching surface, its function and the same derivatives */
    hz_tape restored; /* all the states, from those */
} hz_cycle_plan;

hz_cycle_plan hz_cycle_plan_make(hz_system *system, hz_laws laws, int parameter);

typedef struct {
    hz_field field;
    const hz_cycle_plan *plan;
    const hz_axis *axis; /* p is the fraction along it; NULL if p is unused */
    double *base;        /* the time and parameters */
    double *units;       /* by kept state; 0 marks a logarithm */
    bool *zero;          /* by kept state: the cycle lies on that face */
    const double *sizes; /* unless NULL, each state whose size is 0 is replaced by one */
    double absent_rate;  /* that grows at this rate, to hide its multiplier */
} hz_cycle_chart;

/* A chart around a point of the cycle. `units` is by state. NULL if memory runs out. */
hz_cycle_chart *hz_cycle_chart_new(hz_arena *arena, const hz_cycle_plan *plan, const hz_axis *axis,
                                   const double *point, const double *units, const bool *zero);
hz_cycle_chart *hz_cycle_chart_copy(hz_arena *arena, const hz_cycle_chart *chart);
void hz_cycle_encode(const hz_cycle_chart *chart, const double *point, double *y);
void hz_cycle_decode(const hz_cycle_chart *chart, const double *y, double p, double *point);

/* Likewise for a cycle that is known by its samples. */
hz_cycle_chart *hz_cycle_chart_round(hz_arena *arena, const hz_cycle_plan *plan,
                                     const hz_axis *axis, const hz_orbit *orbit);

/* With `density` samples an interval, a multiple of 4. */
hz_orbit hz_cycle_orbit(const hz_cycle_chart *chart, const hz_collocation *scheme, hz_arena *arena,
                        const double *z, int density, const hz_eigenvalue *logarithms);

#endif
