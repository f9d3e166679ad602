/* An axis that is a definition, such as R0. The definition trades places with a parameter: in a new
 * model it is the parameter, and that is a formula of it. No analysis then needs to know. */
#ifndef HZ_ANALYSIS_TRADE_H
#define HZ_ANALYSIS_TRADE_H

#include "analysis/axis.h"

/* Reads one axis or two, with a name in `varied` for each that is a definition. The axes are those
 * of *traded, or of the model if that is left NULL. The model must outlive it. Its warnings say
 * where a varied parameter changes sign. */
hz_status hz_read_axes(const hz_model *model, int count, const char *const *texts,
                       hz_strings varied, hz_axis *axes, hz_model **traded, hz_error *error);

/* The value of axes[which].varied at a place along the axes of a traded model. */
double hz_varied_value(const hz_model *model, int count, const hz_axis *axes, const double *place,
                       int which);

#endif
