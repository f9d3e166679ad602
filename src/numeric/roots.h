/* The roots found for one system of equations, by whatever method. */
#ifndef HZ_NUMERIC_ROOTS_H
#define HZ_NUMERIC_ROOTS_H

#include "base/arena.h"
#include "model/interval.h"

/* How much a search can vouch for, from most to least. */
typedef enum {
    HZ_PROVED_COMPLETE, /* there are no other roots */
    HZ_EXHAUSTIVE,      /* none other between 1e-40 and 1e40, short of a proof */
    HZ_SAMPLED,         /* part of the domain was only tried from scattered starts */
    HZ_INCOMPLETE       /* something is known to be missing or unexplained */
} hz_completeness;

static inline hz_completeness hz_weaker(hz_completeness a, hz_completeness b)
{
    return a > b ? a : b;
}

typedef struct {
    hz_interval *box; /* all the inputs: states, time and parameters */
    int dimension;    /* above 0 for a point that stands for a continuum */
} hz_root;

typedef struct {
    HZ_LIST(hz_root) list;
    hz_completeness completeness;
    long work; /* what finding them cost, in interval instructions or their like */
} hz_roots;

static inline bool hz_boxes_meet(int n, const hz_interval *a, const hz_interval *b)
{
    for (int i = 0; i < n; i++)
        if (a[i].lo > b[i].hi || b[i].lo > a[i].hi)
            return false;
    return true;
}

#endif
