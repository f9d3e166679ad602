/* A model lowered for one analysis: the parameters that it varies are variables of the graph, and
 * the others are exact constants.
 *
 * A "point" is an array of `inputs` numbers: the n states, time, then the varying parameters. */
#ifndef HZ_MODEL_SYSTEM_H
#define HZ_MODEL_SYSTEM_H

#include "model/lower.h"
#include "model/tape.h"

typedef struct hz_motion hz_motion;

/* It points into itself, so it must not be copied. */
typedef struct {
    const hz_model *model;
    hz_arena arena;
    hz_graph graph;
    hz_log log;
    hz_scope scope;
    int n, inputs;
    hz_strings varying; /* the names of variables n + 1, n + 2, ... */
    hz_expr *rates, *init;
    const hz_motion *motion; /* NULL for an ODE; otherwise see motion.h */
    hz_expr domain, period;
    hz_exprs conditions; /* one for each of the model's `equilibrium` statements */
    bool *nonnegative;
    bool search_only; /* nothing but a search will use its pieces; see HZ_MAX_DENSE_ORDER */
} hz_system;

/* In this order: open, vary or bind some parameters, lower. Close it whatever the status. */
hz_status hz_system_open(hz_system *system, const hz_model *model, hz_error *error);
hz_expr hz_system_vary(hz_system *system, const hz_symbol *parameter);
hz_status hz_system_lower(hz_system *system);
void hz_system_close(hz_system *system);

/* Open, vary and lower in one call. */
hz_status hz_system_make(hz_system *system, const hz_model *model, int count,
                         const hz_symbol *const *varying, hz_error *error);

/* HZ_OK unless there has been a mistake, or memory has run out. */
hz_status hz_system_status(hz_system *system);

/* A definition in which the coordinate of space stands as time, so that it cannot pass for a
 * constant. */
hz_expr hz_system_definition(hz_system *system, const hz_symbol *definition);

/* A formula; where there is space, its mean over the cells. */
hz_expr hz_system_mean(hz_system *system, hz_tree tree);

/* The same, from a command-line option. Check the status afterwards. */
hz_expr hz_system_formula(hz_system *system, const char *option, const char *text);

static inline int hz_parameter_count(const hz_system *system)
{
    return system->varying.count;
}

/* Sets a point's states to zero, and its parameters. */
void hz_system_point(const hz_system *system, const double *parameters, double *point);

/* A box of all the inputs, with the states at zero. A parameter stands for its shortest decimal. */
void hz_parameter_box(const hz_system *system, const double *parameters, hz_interval *box);

#endif
