/* Every analysis that a paper makes of a model. One that the model does not allow is left out, with
 * its reason. */
#ifndef HZ_ANALYSIS_STUDY_H
#define HZ_ANALYSIS_STUDY_H

#include "analysis/bifurcation/curves.h"
#include "analysis/bifurcation/sweep.h"
#include "analysis/dynamics/portrait.h"
#include "analysis/map/map.h"
#include "analysis/study/theorems.h"

enum { HZ_MOST_SCENARIOS = 6 };

/* The solutions at one place on the axes. */
typedef struct {
    double values[2];
    hz_model *model;
    hz_error error;
    hz_portrait portrait; /* its set-up always; its parts if `runs` is empty */
    hz_trajectories runs;
} hz_scenario;

/* It points into itself. Each error is that of the part before it. */
typedef struct {
    const hz_model *model;
    const hz_model *traded; /* in which the axes are parameters; it may be the same */
    hz_arena arena;
    hz_axis axes[2];
    int axis_count;
    hz_parallel parallel;
    void (*stage)(const char *name); /* is told what is being done */

    hz_conditions conditions;
    hz_error conditions_error;
    hz_theorems theorems;
    hz_error theorems_error;
    hz_equilibria *equilibria;
    hz_error equilibria_error;
    hz_sweep sweep;
    hz_error sweep_error;
    hz_map map;
    hz_curves curves;
    bool has_curves;
    hz_error map_error;
    hz_scenario scenarios[HZ_MOST_SCENARIOS];
    int scenario_count;
    hz_claim_results claims; /* the case's own */
    hz_strings gaps;
} hz_study;

/* The first two parameters that have ranges. Returns how many there are. */
int hz_default_axes(const hz_model *model, hz_axis *axes);

/* The caller sets the fields above the parts. Free the study whatever the status. */
hz_status hz_study_compute(hz_study *self, hz_error *error);
void hz_study_free(hz_study *self);

/* In scenarios.c: one for each of the largest regions of the map, or stretches of the sweep. */
void hz_add_scenarios(hz_study *self);

#endif
