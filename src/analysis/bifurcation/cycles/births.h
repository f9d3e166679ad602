/* Where the families of an autonomous model start. */
#ifndef HZ_ANALYSIS_BIRTHS_H
#define HZ_ANALYSIS_BIRTHS_H

#include "analysis/bifurcation/cycles/cycle_problem.h"
#include "analysis/bifurcation/cycles/lineage.h"

/* Each adds births whose starts are hz_cycle_start. */
void hz_add_hopf_birth(hz_lineage *line, const hz_cycle_plan *plan, const hz_special_point *hopf);

/* At the last member, which is this waypoint of that problem. */
void hz_add_offspring(hz_lineage *line, const hz_cycle_problem *parent, const hz_waypoint *at,
                      hz_cycle_event event);

/* Likewise, both ways along the face on which the kept states that are flagged vanish. */
void hz_add_face_births(hz_lineage *line, const hz_cycle_problem *parent, const hz_waypoint *at,
                        const bool *vanishing);

#endif
