/* From a model's statements to its symbols. */
#ifndef HZ_MODEL_RESOLVE_H
#define HZ_MODEL_RESOLVE_H

#include "model/lower.h"

typedef struct {
    hz_model *model;
    hz_log log;
    hz_graph graph;
    hz_scope scope;
    hz_ints structural;
    bool lost_table;  /* every use of it would be one more mistake */
    hz_place history; /* of a starting value that depends on time */
} hz_builder;

/* Declares every name, expands the families, tries every formula once, and settles the kind. */
void hz_resolve(hz_builder *build);

#endif
