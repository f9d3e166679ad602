/* Coordinates in which a piece's free states are of order one, whatever their units: ln x for a
 * positive state, and asinh(x / unit) for any other. Faces and infinity both become asymptotes. */
#ifndef HZ_ANALYSIS_CHART_H
#define HZ_ANALYSIS_CHART_H

#include "analysis/axis.h"
#include "numeric/continuer.h"
#include "structure/pieces.h"

typedef struct {
    const hz_system *system;
    const hz_piece *piece;
    const double *units; /* by state */
    bool *logarithmic;   /* by free state */
} hz_chart;

/* A chart that holds the point. */
hz_chart hz_chart_new(hz_arena *arena, const hz_system *system, const hz_piece *piece,
                      const double *units, const double *point);

/* False if the point is not in the chart. */
bool hz_chart_from_point(const hz_chart *chart, const double *point, double *u);

/* Sets all n states, and dx/du for the free ones unless `slopes` is NULL. */
void hz_chart_to_point(const hz_chart *chart, const double *u, double *point, double *slopes);

/* Functions that must stay positive: the domain's margins that the chart does not already keep,
 * then the regime's. *domain_count says how many are the domain's. */
hz_exprs hz_chart_margins(hz_system *system, const hz_chart *chart, int *domain_count);

/* Side 0 is the first waypoint, and side 1 the last. */
static inline const hz_waypoint *hz_end_waypoint(const hz_path *path, int side)
{
    return &path->points.items[side ? path->points.count - 1 : 0];
}

/* How a branch or a curve ends. */
typedef enum {
    HZ_AT_RANGE,
    HZ_AT_DOMAIN,
    HZ_AT_FACE,
    HZ_AT_BORDER,
    HZ_AT_INFINITY,
    HZ_AT_START,
    HZ_AT_POINT,
    HZ_AT_STALL
} hz_ending;

const char *hz_ending_name(hz_ending ending);

/* The parameter at an end, for a table. An asymptote only nears the end of the range, or zero. */
double hz_shown_end(const hz_axis *axis, double value, hz_ending ending);

/* Whether the path has run so far along an asymptote that its parameters are final. `point` is
 * the waypoint's. The piece's equations, if they have a tape, must still hold far beyond it. */
bool hz_chart_runs_out(const hz_chart *chart, const hz_curve_problem *problem,
                       const hz_waypoint *waypoint, const double *point, const hz_tape *equations);

/* The free state that goes to infinity at this end of the path, or -1. */
int hz_chart_escaping(const hz_chart *chart, const hz_path *path, int side);

/* Sets to zero the states of the point that vanish at this end of the path. */
void hz_chart_land(const hz_chart *chart, const hz_path *path, int side, double *point);

/* For an end that is no stop: a face, infinity, the range, or a true stall. */
hz_ending hz_chart_ending(const hz_chart *chart, const hz_curve_problem *problem,
                          const hz_path *path, int side);

#endif
