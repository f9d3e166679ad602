/* Makes the atlas of a map.
 *
 * Global searches are made at scattered cells, as many as their cost allows. What they find is
 * flooded over a lattice, sideways as well as up. Each link of the lattice whose ends then differ
 * is bisected, and at the boundary the roots are asked for their partners, which are flooded in
 * turn. */
#ifndef HZ_ANALYSIS_SURVEY_H
#define HZ_ANALYSIS_SURVEY_H

#include "analysis/map/atlas.h"

/* Returns at how many cells it searched. Free the atlas's arena afterwards. */
int hz_survey(hz_atlas *atlas, hz_window window, int grid, int threads);

#endif
