/* How a formula of a claim responds to each free parameter: at their values, and over a sample. */
#ifndef HZ_ANALYSIS_SENSITIVITY_H
#define HZ_ANALYSIS_SENSITIVITY_H

#include "analysis/parallel.h"
#include "analysis/sensitivity/measure.h"

enum { HZ_MAX_SAMPLES = 100000 };

/* What does not exist, or was not asked for, is NaN. */
typedef struct {
    const hz_symbol *parameter;
    int varying;              /* its place among the measure's values; -1 if it is zero */
    double elasticity, error; /* (p/f) df/dp */
    double prcc, p_value;
} hz_influence;

/* It points into itself. */
typedef struct {
    hz_measure measure;
    const char *formula;
    double value;
    bool exact; /* the elasticities are derivatives, not differences */
    hz_completeness completeness;
    HZ_LIST(hz_influence) influences; /* in the order of the case */
    hz_strings notes, gaps;           /* sentences for the reader; what was left undone */

    double spread;
    int samples;               /* 0 without a spread */
    int undefined, unresolved; /* those at which the formula has no value, or none was found */
} hz_sensitivity;

/* Fails where the formula has no value. Close the result whatever the status. */
hz_status hz_find_elasticities(hz_sensitivity *result, const hz_model *model, const char *formula,
                               const hz_parallel *parallel, hz_error *error);

/* Adds the partial rank correlations, over a Latin hypercube within this fraction of each value.
 * `samples` is 0 for the default. */
hz_status hz_add_rank_correlations(hz_sensitivity *result, double spread, int samples,
                                   const hz_parallel *parallel);

void hz_sensitivity_close(hz_sensitivity *result);

/* A copy of the influences, the largest first. NULL if memory runs out. */
hz_influence *hz_influences_by_size(hz_arena *arena, const hz_sensitivity *result);

#endif
