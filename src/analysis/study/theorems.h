/* The theorems that a paper would state about a model, proposed from its conditions and then
 * checked as claims. */
#ifndef HZ_ANALYSIS_THEOREMS_H
#define HZ_ANALYSIS_THEOREMS_H

#include "analysis/claims/check.h"
#include "analysis/exact/conditions.h"

/* Beyond so many equilibria, theorems on each would be padding. */
enum { HZ_MOST_FORMS = 12 };

typedef enum {
    HZ_INVARIANCE,
    HZ_BOUNDEDNESS,
    HZ_EXISTENCE,
    HZ_LOCAL_STABILITY,
    HZ_INSTABILITY,
    HZ_GLOBAL_STABILITY
} hz_topic;

typedef struct {
    hz_topic topic;
    const hz_short_form *form; /* NULL for the first two topics */
    hz_trees conditions;       /* in the form's names; for instability, any one is enough */
    bool presumes;             /* that the equilibrium exists */
    bool converse;             /* it exists only then */
    bool guessed;              /* no condition led to it, so it is of interest only if true */
    const char *claim;         /* as a statement */
    hz_claim_result *result;
} hz_theorem;

typedef struct {
    const char *preamble; /* the model and the names that the claims use, as a case */
    hz_model *model;      /* that with every claim */
    hz_claim_results results;
    HZ_LIST(hz_theorem) list; /* one for each topic and equilibrium, in that order */
} hz_theorems;

/* `conditions` is NULL for a model that has none. Free the result whatever the status. */
hz_status hz_find_theorems(hz_theorems *self, const hz_model *model,
                           const hz_conditions *conditions, const hz_parallel *parallel,
                           hz_arena *arena, hz_error *error);
void hz_theorems_free(hz_theorems *self);

static inline bool hz_is_proved(const hz_theorem *theorem)
{
    return theorem->result->verdict == HZ_PROVED;
}

/* A case that holds the model, and what was proved of it as claims. */
const char *hz_theorems_text(hz_arena *arena, const hz_theorems *self);

#endif
