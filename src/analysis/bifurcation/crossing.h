/* Where two branches cross: the type of the point, and seeds on the other branch. */
#ifndef HZ_ANALYSIS_CROSSING_H
#define HZ_ANALYSIS_CROSSING_H

#include "analysis/bifurcation/diagram.h"

/* A point near which another branch may lie. */
typedef struct {
    int piece;
    double *point;
    double *across; /* by input, the direction in which it is held; NULL holds the parameter */
    const char *name;

    bool certain; /* a search found it, so it is a gap if no branch starts there */
} hz_seed;

typedef HZ_LIST(hz_seed) hz_seeds;

/* Both set the type and the partner. A `simple` crossing has no other event at the same place. */
void hz_describe_crossing(hz_explorer *explorer, hz_seeds *seeds, hz_special_point *crossing,
                          bool simple);
void hz_describe_forced_crossing(hz_explorer *explorer, hz_seeds *seeds,
                                 hz_special_point *crossing);

/* The smallest piece of the host's regime that frees every state that the vector moves; or -1. */
int hz_piece_along(const hz_explorer *explorer, const hz_piece *host, const double *vector);

/* By state, the direction in which a forced orbit's exponent of that number is zero. Its largest
 * entry is of the size of its state. */
void hz_forced_mode(hz_explorer *explorer, hz_steady_problem *steady, const double *point,
                    int index, double *vector);

#endif
