/* Families that meet no Hopf point: stable cycles are sought by simulation across the range, and
 * each that lies on no known family starts one in both directions. */
#ifndef HZ_ANALYSIS_SIMULATED_H
#define HZ_ANALYSIS_SIMULATED_H

#include "analysis/bifurcation/cycles/cycle_problem.h"
#include "analysis/bifurcation/cycles/lineage.h"

typedef HZ_LIST(hz_orbit) hz_orbits;

/* By period, so that a parent comes before what doubles from it. */
hz_orbits hz_simulate_cycles(const hz_lineage *line);

/* Unless a known family has that `share` of the orbit, or has doubled on the way to it. */
void hz_add_simulated_births(hz_lineage *line, const hz_cycle_plan *plan, const hz_orbit *orbit,
                             double share);

/* Whether the family in hand has come round to where it began. */
bool hz_has_come_round(const hz_lineage *line);

#endif
