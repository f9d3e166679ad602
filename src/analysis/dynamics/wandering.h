/* The long run of a solution that never repeats, such as a chaotic one. This is an estimate from
 * one stretch, given only where the quarters of that stretch look alike. */
#ifndef HZ_ANALYSIS_WANDERING_H
#define HZ_ANALYSIS_WANDERING_H

#include "analysis/dynamics/orbit.h"

typedef struct {
    hz_interval min, max, mean; /* all the reals where the stretch shows nothing */
} hz_loose_extent;

/* Of a tape's first output, along the steps of a run. They must look stationary, unless they are
 * known to be `on_attractor`. */
hz_loose_extent hz_wandering_extent(const hz_system *system, hz_doubles steps, bool on_attractor,
                                    const hz_tape *tape);

#endif
