/* The derivatives of a measure by the logarithms of its parameters. */
#ifndef HZ_ANALYSIS_DERIVATIVES_H
#define HZ_ANALYSIS_DERIVATIVES_H

#include "analysis/parallel.h"
#include "analysis/sensitivity/measure.h"

/* Whether each of its terms is a number of one root of smooth equations. */
bool hz_has_exact_derivatives(hz_measure *measure, const hz_reading *reading);

/* Encloses each p df/dp. One that does not exist holds those of the two sides, or is the whole
 * line. Returns a reason why some may not exist, or NULL. */
const char *hz_exact_derivatives(hz_measure *measure, const hz_reading *reading,
                                 hz_interval *slopes);

/* Estimates of the same, each with its error, from four more readings a parameter. */
void hz_difference_derivatives(const hz_measure *measure, const hz_reading *reading,
                               const hz_parallel *parallel, hz_interval *slopes);

#endif
