/* Checks of a finished diagram against what its continuation did not use. */
#ifndef HZ_ANALYSIS_AUDIT_H
#define HZ_ANALYSIS_AUDIT_H

#include "analysis/bifurcation/diagram.h"

/* How many equilibria a search found at one value. */
typedef struct {
    double fraction;
    int *counts;     /* by piece */
    bool exhaustive; /* and each is a plain point, so a branch beyond them is a fault */
} hz_tally;

typedef HZ_LIST(hz_tally) hz_tallies;

/* Adds a gap for each kind of fault:
 * - a branch turns, or changes its number of unstable directions, where no point is listed;
 * - the branches cross a value more or less often than the search found equilibria there;
 * - where no search is exhaustive, two branches share a stretch. */
void hz_audit_diagram(hz_explorer *explorer, hz_diagram *diagram, hz_tallies tallies);

#endif
