/* Syntax trees to graph expressions: names are resolved, and functions, sums and space expanded.
 *
 * The variables of a graph are numbered: the states (cell after cell), then time, then whatever
 * the caller adds. After a mistake, which goes to the log, the result is a placeholder. */
#ifndef HZ_MODEL_LOWER_H
#define HZ_MODEL_LOWER_H

#include "model/graph.h"
#include "model/model.h"

/* The relative tolerance of a ~ b where none is given: half a double's digits. */
#define HZ_NEARLY_EQUAL 1e-8

typedef struct hz_scope hz_scope;

/* A function's argument or a sum's index. */
typedef struct hz_local {
    const char *name;
    hz_expr value;
    const struct hz_local *outer;
    hz_tree actual;             /* of an argument: the formula that gave the value, */
    const struct hz_call *call; /* and where it stood */
} hz_local;

/* A state at an earlier time. */
typedef struct {
    int state;
    hz_expr delay;
} hz_lag;

typedef HZ_LIST(hz_lag) hz_lags;

struct hz_scope {
    const hz_model *model;
    hz_graph *graph;
    hz_log *log;
    HZ_LIST(struct hz_meaning) meanings; /* by symbol */
    const hz_local *locals;
    int cell, generation, depth;
    long work;
    bool sizing;         /* lowering a size or an index, where parameters have their own values */
    hz_ints *structural; /* if set, collects the symbols used for sizing */
    hz_expr mark;        /* unless zero, new(u) is this times u */
    /* x(t - tau) means x, as it does at an equilibrium. But if `lags` is set, lag number k is the
     * variable first_lag + k; and if `present` is, it is a mistake. */
    hz_lags *lags;
    int first_lag;
    bool present;
    hz_place first_delay; /* where one was first met */
    /* If set, is offered every tree first, and returns HZ_NONE for those it leaves to us. */
    hz_expr (*extension)(hz_scope *scope, hz_tree tree);
    struct hz_claim *claim; /* for the extension */
};

/* From now on the symbol means `value`. */
void hz_scope_bind(hz_scope *scope, const hz_symbol *symbol, hz_expr value);

hz_expr hz_lower(hz_scope *scope, hz_tree tree);
hz_expr hz_lower_condition(hz_scope *scope, hz_tree tree);
hz_expr hz_lower_symbol(hz_scope *scope, const hz_symbol *symbol, hz_place place);

/* With these indices in force and no other local name. */
hz_expr hz_lower_member(hz_scope *scope, hz_tree tree, const hz_indices *indices);

/* A tree that must be a finite number, or a whole one; NaN or 0 after a mistake. */
double hz_lower_number(hz_scope *scope, hz_tree tree);
int hz_lower_integer(hz_scope *scope, hz_tree tree, const hz_indices *indices);

int hz_time_variable(const hz_model *model);

/* The built-in functions (builtin.c); HZ_NONE if the call is to none of them. */
hz_expr hz_lower_builtin(hz_scope *scope, hz_tree call);
bool hz_check_arguments(hz_scope *scope, hz_tree call, int wanted);
int hz_lower_index(hz_scope *scope, hz_tree tree);
bool hz_scope_exhausted(const hz_scope *scope);

#endif
