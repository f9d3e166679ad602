/* The families of cycles of a diagram: from its Hopf points, or for a forced model from its period
 * doublings, and on through further doublings. */
#ifndef HZ_ANALYSIS_FAMILY_H
#define HZ_ANALYSIS_FAMILY_H

#include "analysis/bifurcation/diagram.h"
#include "analysis/dynamics/cycle.h"

typedef struct {
    double p;
    bool special;
    hz_orbit orbit;
} hz_member;

typedef struct {
    const char *name; /* of the equilibrium that it stems from */
    int doublings;
    double birth;
    HZ_LIST(hz_member) members;
    const char *end; /* range, hopf, period-doubling, connection, period, infinity or stalled */
} hz_family;

typedef HZ_LIST(hz_family) hz_families;

/* Both add their special points and gaps to the diagram. */
hz_families hz_follow_cycles(hz_explorer *explorer, hz_diagram *diagram, int most_doublings);
hz_families hz_follow_subharmonics(hz_explorer *explorer, hz_diagram *diagram, int most_doublings);

/* What a multiplier with this logarithm means when it crosses the unit circle. */
hz_bifurcation hz_multiplier_event(hz_eigenvalue logarithm);

/* Adds the special point at a member of a family; true if it was new. */
bool hz_add_family_point(hz_explorer *explorer, hz_diagram *diagram, const hz_family *family,
                         hz_bifurcation type);

void hz_end_family(hz_explorer *explorer, hz_diagram *diagram, hz_family *family, const char *end);

#endif
