/* An SBML model with its formulas as syntax trees, before it is turned into rates. */
#ifndef HZ_LANG_SBML_NETWORK_H
#define HZ_LANG_SBML_NETWORK_H

#include "base/names.h"
#include "lang/compose.h"

typedef enum {
    HZ_COMPARTMENT,
    HZ_SPECIES,
    HZ_CONSTANT,
    HZ_STOICHIOMETRY,
    HZ_REACTION,
    HZ_LAMBDA,
    HZ_DERIVATIVE /* what rateOf gives for another; it has no id */
} hz_quantity_kind;

/* What one reaction does to a species. */
typedef struct {
    int reaction;
    hz_tree count;
    bool consumed;
} hz_transfer;

/* Anything that a formula can name. */
typedef struct {
    hz_quantity_kind kind;
    hz_place place;
    const char *name; /* its id, unless the case language keeps that word */
    hz_tree start;    /* its value at t = 0, which may name others; or NULL */
    hz_tree rule;     /* its assignment, a reaction's law, or a function's body; or NULL */
    hz_tree rate;     /* of its rate rule, or NULL */
    hz_trees arguments;
    int derivative;     /* the place of that among the quantities, or 0 */
    int uses;           /* of a reaction: the species that it changes */
    bool local;         /* it has no id in the model at large */
    bool named, lagged; /* some formula holds it; and its past */

    /* Of a species. In formulas it is a concentration, unless it is `counted`; as are all in a
     * compartment that is. */
    int compartment;
    bool counted, fixed, on_boundary;
    hz_tree factor; /* from a reaction's extent to its amount, or NULL */
    HZ_LIST(hz_transfer) transfers;
} hz_quantity;

typedef struct {
    hz_log *log;
    hz_place place;
    const char *title;
    HZ_LIST(hz_quantity) all;
    hz_names by_id, by_name;
    bool timed, delayed; /* some formula needs the name t; and a delay */
    int functions;       /* that have been read */
    long work;           /* the nodes that formulas have made */
} hz_network;

/* In document.c. */
void hz_read_network(hz_network *network, const hz_source *source);

static inline hz_quantity *hz_quantity_named(const hz_network *self, const char *name)
{
    const int at = hz_names_find(&self->by_name, name);
    return at < 0 ? NULL : &self->all.items[at];
}

/* The wish, lengthened until no quantity has it. */
const char *hz_unused_name(const hz_network *self, const char *wish);

#endif
