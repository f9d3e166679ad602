/* Branches for the continua that no regular system pins (structure/pinning.h). Their points come
 * from searches along the line, and each change between two of those is bisected. */
#ifndef HZ_ANALYSIS_CONTINUA_H
#define HZ_ANALYSIS_CONTINUA_H

#include "analysis/bifurcation/diagram.h"

/* Whether it stands for such a continuum. */
bool hz_is_loose(const hz_search *search, const hz_equilibrium *equilibrium);

/* Adds such branches, which have no problem and no path, and their special points. */
void hz_trace_continua(hz_explorer *explorer, hz_diagram *diagram);

#endif
