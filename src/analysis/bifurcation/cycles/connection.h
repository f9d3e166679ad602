/* The end of a family whose period grows without bound while its parameter converges. */
#ifndef HZ_ANALYSIS_CONNECTION_H
#define HZ_ANALYSIS_CONNECTION_H

#include "analysis/bifurcation/cycles/cycle_problem.h"
#include "analysis/bifurcation/cycles/lineage.h"

typedef struct {
    const char *kind; /* NULL if no connection is shown */
    double p;
    bool accurate; /* to 1e-9 */
} hz_connection;

/* Looks beyond the last member, which is this waypoint, on finer meshes and without multipliers. */
hz_connection hz_find_connection(hz_lineage *line, const hz_cycle_problem *cycles,
                                 const hz_waypoint *last);

/* The states of a point that are not absent populations. */
int hz_count_present(const hz_system *system, const double *point);

/* The most of them at a saddle that the orbit passes close by; or -1. */
int hz_present_at_saddle(const hz_system *system, const hz_equilibrium_set *set,
                         const hz_orbit *orbit);

/* The orbit spends most of its period near one point. */
bool hz_has_bottleneck(const hz_system *system, const hz_orbit *orbit);

#endif
