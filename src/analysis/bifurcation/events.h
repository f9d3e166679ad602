/* Turns the continuer's course into a branch: its points, its ends, and what its events are. */
#ifndef HZ_ANALYSIS_EVENTS_H
#define HZ_ANALYSIS_EVENTS_H

#include "analysis/bifurcation/diagram.h"

/* A point near which another branch may lie. */
typedef struct {
    int piece;
    double *point;
    double
        *across; /* by input, a direction along which to hold the point; NULL holds the parameter */
    const char *name;

    bool certain; /* a search found it, so it is a gap if no branch starts there */
} hz_seed;

typedef HZ_LIST(hz_seed) hz_seeds;

/* Adds the branch's special points to the diagram, and seeds for the branches that they lead to. */
void hz_read_course(hz_explorer *explorer, hz_diagram *diagram, hz_branch *branch, hz_seeds *seeds);

/* The smallest piece of the host's mode on which every state that the vector moves is free; or -1.
 */
int hz_piece_along(const hz_explorer *explorer, const hz_piece *host, const double *vector);

/* By state, the direction in which a forced orbit's exponent of that number is zero. Its largest
 * entry is of the size of its state. */
void hz_forced_mode(hz_explorer *explorer, hz_sheet *sheet, const double *point, int index,
                    double *vector);

#endif
