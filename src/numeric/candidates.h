/* Turns starting points into roots: simple and certified, multiple, or points of a continuum. */
#ifndef HZ_NUMERIC_CANDIDATES_H
#define HZ_NUMERIC_CANDIDATES_H

#include "numeric/newton.h"
#include "numeric/roots.h"

typedef struct {
    hz_arena *arena;
    hz_newton newton;
    const hz_interval *bounds; /* roots outside this box are ignored */
    hz_interval *work;         /* one for each instruction of the equations */
    hz_roots roots;
    bool continuum;
    bool unproved; /* some root of the list is not known to be simple */
} hz_harvest;

/* Runs Newton from the point and records the root, unless it is known. Returns the root's
 * enclosure, or NULL. */
const hz_interval *hz_harvest_from(hz_harvest *harvest, const double *start);

#endif
