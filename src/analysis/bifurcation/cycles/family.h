/* The families of cycles of a diagram: from its Hopf points and from simulation, or for a forced
 * model from its period doublings, and on through further doublings and branch points. */
#ifndef HZ_ANALYSIS_FAMILY_H
#define HZ_ANALYSIS_FAMILY_H

#include "analysis/bifurcation/diagram.h"
#include "analysis/dynamics/cycle.h"

typedef struct {
    double p;
    bool special;
    hz_orbit orbit;
} hz_member;

typedef enum {
    HZ_GOES_ON,
    HZ_ENDS_AT_RANGE,
    HZ_ENDS_AT_DOMAIN,
    HZ_ENDS_AT_HOPF,
    HZ_ENDS_AT_DOUBLING,
    HZ_ENDS_AT_BRANCH,
    HZ_ENDS_CLOSED,
    HZ_ENDS_UNSEEN, /* runs no longer find it */
    HZ_ENDS_AT_FACE,
    HZ_ENDS_AT_CONNECTION,
    HZ_ENDS_AT_PERIOD, /* that grows without bound, with no connection to be found */
    HZ_ENDS_AT_INFINITY,
    HZ_ENDS_AT_LIMIT, /* of work */
    HZ_ENDS_STALLED
} hz_family_end;

const char *hz_family_end_name(hz_family_end end);

typedef struct {
    const char *name;      /* of its equilibrium, or of the face that it has moved to */
    hz_bifurcation origin; /* a Hopf point, a period doubling, a branch point or a simulation */
    int doublings;
    double birth, death; /* the parameter at its two ends */
    HZ_LIST(hz_member) members;
    bool blurred; /* its multipliers were lost, as on a canard */
    hz_family_end end;
} hz_family;

typedef struct {
    hz_family *items;
    int count, capacity;
    hz_doubles left; /* where minor families were left, or not begun */
} hz_families;

typedef struct {
    int most_doublings;
    bool minor; /* also the families born very unstable, or at the edge of a sliver of stability */
    bool only_from_hopf;
    bool scouting; /* a family is not followed far towards a face */
} hz_family_request;

/* Both add their special points and gaps to the diagram. */
hz_families hz_follow_cycles(hz_explorer *explorer, hz_diagram *diagram, hz_family_request request);
hz_families hz_follow_subharmonics(hz_explorer *explorer, hz_diagram *diagram,
                                   hz_family_request request);

/* The stable cycles that runs find, for a model that has no collocation. */
hz_families hz_sample_cycles(hz_explorer *explorer, const hz_diagram *diagram);

#endif
