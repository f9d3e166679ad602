/* A parameter and its range, as given to -x or -y. */
#ifndef HZ_ANALYSIS_AXIS_H
#define HZ_ANALYSIS_AXIS_H

#include "model/model.h"

typedef struct {
    const hz_symbol *parameter;
    double low, high;
    bool log;
    const hz_symbol *varied; /* what gives way to it, if the case has it as a definition; or NULL */
} hz_axis;

/* Reads "d", "d=0:6" or "k=1e-9:1e-6:log". */
hz_status hz_axis_parse(const hz_model *model, const char *text, hz_axis *axis, hz_error *error);

/* Two axes, which must be of different parameters. */
hz_status hz_axes_parse(const hz_model *model, const char *x, const char *y, hz_axis *axes,
                        hz_error *error);

/* Between the value and its fraction of the way along the axis. */
double hz_axis_value(const hz_axis *axis, double fraction);
double hz_axis_fraction(const hz_axis *axis, double value);

/* The derivative of the value by the fraction. */
double hz_axis_slope(const hz_axis *axis, double value);

/* A constant formula of the model, such as 1/3 or 2*K; NaN after an error. */
double hz_constant_formula(const hz_model *model, const char *option, const char *text,
                           hz_error *error);

#endif
