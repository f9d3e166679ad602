/* A formula of a claim as a function of the model's free parameters. */
#ifndef HZ_ANALYSIS_MEASURE_H
#define HZ_ANALYSIS_MEASURE_H

#include "analysis/claims/terms.h"

/* It points into itself. A parameter that is zero does not vary, since no relative change moves it;
 * so the faces and totals that it leaves are kept. */
typedef struct {
    hz_arena arena;
    hz_statement statement;
    hz_claim claim;
    hz_expr formula; /* of the parameters and the terms */
    hz_tape tape;
    hz_tape ties;              /* hz_compile_ties of it */
    bool reads_init;           /* it holds a state, which stands for its starting value */
    double *values;            /* the case's, of the parameters that vary */
    hz_equilibrium_list known; /* if set, equilibria there that a bulk search need not find again */
} hz_measure;

/* Close it whatever the status. */
hz_status hz_measure_open(hz_measure *measure, const hz_model *model, const char *formula,
                          hz_error *error);
void hz_measure_close(hz_measure *measure);

typedef struct {
    hz_interval value; /* empty where there is none */
    const char *fault; /* why not, with any hint */
    bool unresolved;   /* the numerics could not tell */
    hz_equilibrium_set set;
    hz_interval *box;                /* of the claim's inputs */
    const hz_equilibrium **subjects; /* by term: the one whose number it is, or NULL */
} hz_reading;

/* Threads may share the measure. */
hz_reading hz_measure_at(const hz_measure *measure, const double *values, hz_effort effort,
                         hz_arena *arena);

/* Functions that are zero on the kinks and jumps of the expressions. */
hz_tape hz_compile_ties(hz_graph *graph, int count, const hz_expr *exprs);

/* Whether any output may be zero in the box. */
bool hz_is_tied(const hz_tape *ties, const hz_interval *box);

#endif
