/* What the JSON of all commands has in common. Each value made here is a new reference. */
#ifndef HZ_REPORT_JSON_H
#define HZ_REPORT_JSON_H

#include "analysis/attractors/attractors.h"
#include "analysis/axis.h"
#include "analysis/dynamics/orbit.h"
#include "analysis/dynamics/trajectory.h"
#include "analysis/equilibria/equilibria.h"
#include "analysis/exact/conditions.h"
#include "base/geometry.h"

#include <jansson.h>
#include <stdio.h>

/* "format", "command", "title", "parameters" and, for a model with space, "space". */
json_t *hz_json_header(const char *command, const hz_model *model);

/* null where the value is not finite. */
json_t *hz_json_number(double value);
json_t *hz_json_numbers(int count, const double *values, int stride);
json_t *hz_json_complex(double re, double im);
json_t *hz_json_state(const hz_model *model, const double *state);
json_t *hz_json_strings(hz_strings strings);
json_t *hz_json_axis(const hz_axis *axis);

/* The parameters that change the axes, at a place along those; NULL if no axis is a definition. */
json_t *hz_json_varied(const hz_model *model, int count, const hz_axis *axes, const double *place);

json_t *hz_json_polyline(hz_polyline path);

/* Parts that several commands report. */
json_t *hz_json_equilibrium_set(hz_arena *arena, const hz_equilibria *result);
json_t *hz_json_trajectory(const hz_model *model, const hz_trajectory *run);
json_t *hz_json_orbit(hz_arena *arena, const hz_model *model, const hz_orbit *orbit);
json_t *hz_json_attractors(const hz_attractors *found);
json_t *hz_json_multipliers(int count, const hz_eigenvalue *exponents, double period);

json_t *hz_json_conditions(hz_arena *arena, const hz_conditions *result);

/* Writes the object and releases it. False if that failed. */
bool hz_json_write(json_t *object, FILE *out);

/* The same without the closing brace, for a writer that streams one more member. */
bool hz_json_write_open(json_t *object, FILE *out);

#endif
