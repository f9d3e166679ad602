/* The attractors at the case's own parameters, or at each of many values of one. */
#ifndef HZ_ANALYSIS_ORBIT_DIAGRAM_H
#define HZ_ANALYSIS_ORBIT_DIAGRAM_H

#include "analysis/attractors/attractors.h"
#include "analysis/parallel.h"

typedef struct {
    double p;
    hz_arena arena;
    hz_attractors found;
} hz_attractor_sample;

/* It points into itself. */
typedef struct {
    const hz_axis *axis; /* or NULL, with one sample */
    hz_system system;
    hz_search search;
    hz_dynamics dynamics;
    hz_attractor_sample *samples;
    int count;
} hz_orbit_diagram;

/* The axis must outlive the result. Close that whatever the status. */
hz_status hz_orbit_diagram_compute(hz_orbit_diagram *self, const hz_model *model,
                                   const hz_axis *axis, int grid, const hz_parallel *parallel,
                                   hz_error *error);
void hz_orbit_diagram_close(hz_orbit_diagram *self);

#endif
