/* What `orbit` and `portrait` start from: a model's equilibria, and the means to run it. */
#ifndef HZ_ANALYSIS_SETUP_H
#define HZ_ANALYSIS_SETUP_H

#include "analysis/dynamics/omega_limit.h"
#include "analysis/equilibria/equilibria.h"

typedef struct {
    hz_equilibria *equilibria;
    hz_system *system;
    hz_dynamics dynamics;
    HZ_LIST(double *) starts; /* the case's `init`, or those given in its place */
} hz_simulation_setup;

/* Each of `starts` is as the text of an `init` statement. Free the setup whatever the status. */
hz_status hz_simulation_open(hz_simulation_setup *setup, const hz_model *model, hz_strings starts,
                             hz_error *error);
void hz_simulation_free(hz_simulation_setup *setup);

/* The case's starting point, with the values that `text` assigns unless it is NULL. It must lie in
 * the domain. NULL after a mistake. */
double *hz_starting_point(hz_system *system, const char *text);

#endif
