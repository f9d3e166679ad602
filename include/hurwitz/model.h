/* A model read from a case file. It does not change once loaded, so threads may share it. */
#ifndef HURWITZ_MODEL_H
#define HURWITZ_MODEL_H

#include <hurwitz/error.h>

typedef struct hz_model hz_model;

/* `overrides` is NULL, or a NULL-terminated list of pairs: "set", "init" or "domain", then the
 * text that the command-line option of that name takes. On failure *model is NULL. */
HZ_PUBLIC hz_status hz_model_load(const char *path, const char *const *overrides, hz_model **model,
                                  hz_error *error);

/* The same, from text in memory. `name` stands for the path in messages and in includes. */
HZ_PUBLIC hz_status hz_model_parse(const char *name, const char *text, const char *const *overrides,
                                   hz_model **model, hz_error *error);

HZ_PUBLIC void hz_model_free(hz_model *model);

/* State variables are numbered from 0, in the order of their equations. */
HZ_PUBLIC int hz_model_variable_count(const hz_model *model);
HZ_PUBLIC const char *hz_model_variable_name(const hz_model *model, int variable);

/* Scalar parameters are numbered from 0, in the order of their declarations. An index out of range
 * gives NULL or NaN. */
HZ_PUBLIC int hz_model_parameter_count(const hz_model *model);
HZ_PUBLIC const char *hz_model_parameter_name(const hz_model *model, int parameter);
HZ_PUBLIC double hz_model_parameter_value(const hz_model *model, int parameter);

/* A new model in which `count` parameters have other values, and whatever depends on them follows.
 * No file is read. A value stands for its shortest decimal, so 0.1 is one tenth. The model must
 * outlive the result, which hz_model_free frees. On failure *result is NULL. */
HZ_PUBLIC hz_status hz_model_with(const hz_model *model, int count, const char *const *names,
                                  const double *values, hz_model **result, hz_error *error);

#endif
