/* A solution from a starting point, sampled finely enough to draw. */
#ifndef HZ_ANALYSIS_TRAJECTORY_H
#define HZ_ANALYSIS_TRAJECTORY_H

#include "numeric/integrator.h"

typedef struct {
    int inputs, count;
    hz_doubles points; /* `inputs` numbers for each sample; time is among them */
    hz_progress end;
} hz_trajectory;

static inline const double *hz_trajectory_point(const hz_trajectory *trajectory, int sample)
{
    return trajectory->points.items + (long)sample * trajectory->inputs;
}

typedef struct {
    double until;
    int samples;     /* evenly spaced; the switches and the end come in addition */
    bool every_step; /* also keep the integrator's own steps, which follow fast passages */
    int most_steps;
    hz_integration integration;
    const double *low, *high; /* unless NULL, it stops on leaving this box */
} hz_run_request;

hz_trajectory hz_trace(const hz_flow *flow, hz_arena *arena, const double *start,
                       const hz_run_request *request);

/* Why a run ended early, in words; NULL if it did not. */
const char *hz_progress_words(hz_progress progress);

#endif
