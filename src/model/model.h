/* A case with its names resolved. An analysis lowers it to a system (system.h). */
#ifndef HZ_MODEL_MODEL_H
#define HZ_MODEL_MODEL_H

#include "base/names.h"
#include "lang/syntax.h"

#include <hurwitz/model.h>

typedef enum {
    HZ_SYMBOL_STATE,
    HZ_SYMBOL_PARAMETER,
    HZ_SYMBOL_ARRAY,
    HZ_SYMBOL_DEFINITION,
    HZ_SYMBOL_FUNCTION,
    HZ_SYMBOL_COORDINATE
} hz_symbol_kind;

/* The values that the indices of a family have for one of its members. */
typedef struct hz_indices {
    const char *name;
    int value;
    const struct hz_indices *outer;
} hz_indices;

typedef struct {
    hz_symbol_kind kind;
    const char *name; /* "N[2]" for a member of a family */
    const hz_statement *statement;
    const hz_indices *indices;
    hz_tree value;    /* the statement's, unless overridden or read from a table */
    int position;     /* among the states or the parameters */
    double number;    /* of a parameter */
    double low, high; /* its range, or NaN */
    bool for_claims;  /* a definition that holds a coordinate such as E.x */
    bool structural;  /* it sets a size, and so cannot vary */
    hz_tree init;     /* of a state, or NULL */
    const hz_indices *init_indices;
} hz_symbol;

typedef struct {
    hz_tree condition;
    const hz_indices *indices;
} hz_constraint;

/* How time passes. What follows from that is in analysis/kind.h. */
typedef enum { HZ_FLOW, HZ_FORCED, HZ_DELAYED, HZ_DISCRETE } hz_model_kind;

struct hz_model {
    hz_arena arena;
    const hz_source *source;
    const char *title; /* or NULL */
    hz_statements statements;
    hz_strings warnings;
    hz_names names;
    HZ_LIST(hz_symbol) symbols;
    hz_ints states, parameters; /* into `symbols` */
    HZ_LIST(hz_constraint) constraints;
    HZ_LIST(const hz_statement *) equilibria;
    const hz_statement *period, *space; /* or NULL */
    int cells;                          /* 1 without `space` */
    double space_low, space_high;
    bool nonnegative, has_init;
    hz_model_kind kind;
    hz_place kind_place; /* the statement that makes it other than a flow */
};

/* As hz_model_with, but each text, such as "a = 1 in [0, 2]", replaces the statement of its name by
 * one of a parameter or of a definition. */
hz_status hz_model_restated(const hz_model *model, hz_strings parameters, hz_strings definitions,
                            hz_model **result, hz_error *error);

/* NULL if there is no such name. */
hz_symbol *hz_model_symbol(const hz_model *model, const char *name);

/* A hint for a name that is not known: the nearest one that is. */
const char *hz_model_suggest(const hz_model *model, hz_arena *arena, const char *name);

/* The parameter that an option names; NULL after an error that says why it cannot vary. */
const hz_symbol *hz_model_varying(const hz_model *model, const char *name, hz_error *error);

/* Whether the tree, which may be NULL, names any of the model's symbols. */
bool hz_mentions_symbol(const hz_model *model, hz_tree tree);

/* It can vary, and is not defined by other parameters. */
bool hz_is_free_parameter(const hz_model *model, const hz_symbol *parameter);

/* The mean over the cells of one variable of a state. */
double hz_field_mean(const hz_model *model, const double *state, int variable);
double hz_cell_center(const hz_model *model, int cell);

#endif
