/* Turns the continuer's path into a branch: its points, its ends, and what its events are. */
#ifndef HZ_ANALYSIS_EVENTS_H
#define HZ_ANALYSIS_EVENTS_H

#include "analysis/bifurcation/crossing.h"

/* Adds the branch's special points to the diagram, and seeds for the branches that they lead to. */
void hz_read_path(hz_explorer *explorer, hz_diagram *diagram, hz_branch *branch, hz_seeds *seeds);

#endif
