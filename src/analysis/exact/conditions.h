/* The equilibria in closed form, with their conditions of existence and of stability. */
#ifndef HZ_ANALYSIS_CONDITIONS_H
#define HZ_ANALYSIS_CONDITIONS_H

#include "model/system.h"

/* Formulas are syntax trees; one that is too long, or past the work limit, is NULL. */
typedef struct {
    const char *name;
    hz_tree *state;
    hz_trees defining; /* equations for the states that stand for themselves */
    int free;          /* the dimension, if it is a continuum */
    hz_trees charpoly, hurwitz;
    hz_trees exists, stable; /* all must hold; `stable` presumes `exists` */
    bool never_stable, singular;
    bool truncated; /* the work limit was reached */
} hz_closed_form;

typedef struct {
    hz_system system;
    hz_strings positive; /* the parameters taken to be so */
    HZ_LIST(hz_closed_form) forms;
    hz_trees exceptions; /* where one of these holds, the list may differ */
    hz_strings gaps;
} hz_conditions;

/* `subject`, unless NULL, is the parameter to solve the conditions for. Close result->system
 * whatever the status. */
hz_status hz_derive_conditions(hz_conditions *result, const hz_model *model,
                               const hz_symbol *subject, hz_error *error);

#endif
