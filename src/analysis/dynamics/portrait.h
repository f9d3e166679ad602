/* The parts of a phase portrait. */
#ifndef HZ_ANALYSIS_PORTRAIT_H
#define HZ_ANALYSIS_PORTRAIT_H

#include "analysis/dynamics/setup.h"
#include "analysis/dynamics/trajectory.h"
#include "base/geometry.h"

typedef HZ_LIST(hz_trajectory) hz_trajectories;

typedef struct {
    hz_simulation_setup setup;
    int shown[3], dimensions; /* the states on the axes */
    double *low, *high;       /* the window, by state */
    hz_tape rates;
    hz_polylines nullclines[2];              /* in the plane only */
    hz_trajectories orbits, inward, outward; /* the last two are the saddles' separatrices */
    HZ_LIST(hz_omega_limit) cycles;
} hz_portrait;

/* `axes` are up to three of "x" or "x=0:3", or NULL. Free the portrait whatever the status. */
hz_status hz_portrait_compute(hz_portrait *portrait, const hz_model *model, hz_strings starts,
                              const char *const *axes, double until, hz_error *error);

#endif
