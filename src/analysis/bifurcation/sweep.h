/* The whole bifurcation diagram along one parameter. */
#ifndef HZ_ANALYSIS_SWEEP_H
#define HZ_ANALYSIS_SWEEP_H

#include "analysis/bifurcation/cycles/family.h"

#include <hurwitz/sweep.h>

struct hz_sweep {
    hz_explorer explorer;
    hz_diagram diagram;
    bool has_cycles; /* they were asked for */
    hz_families families;
};

/* Close the result whatever the status. `at` must outlive it. */
hz_status hz_sweep_open(hz_sweep *sweep, const hz_model *model, const hz_axis *axis, hz_doubles at,
                        hz_error *error);
hz_status hz_sweep_compute(hz_sweep *sweep);
hz_status hz_sweep_add_cycles(hz_sweep *sweep, hz_family_request request);
void hz_sweep_close(hz_sweep *sweep);

#endif
