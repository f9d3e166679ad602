/* Makes the atlas of a map. Global searches are made at scattered cells, as many as their cost
 * allows, and what they find is spread by lattice.h. Then roots wander from random states with
 * their parameters free, to find what touches nothing else. */
#ifndef HZ_ANALYSIS_SURVEY_H
#define HZ_ANALYSIS_SURVEY_H

#include "analysis/map/atlas.h"

/* Returns at how many cells it searched. Free the atlas's arena afterwards. */
int hz_survey(hz_atlas *atlas, hz_window window, int grid, int threads);

#endif
