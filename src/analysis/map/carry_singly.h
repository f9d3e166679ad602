/* Carries the roots of a piece that is too large for a characteristic polynomial, one lane at a
 * time. The real parts of its eigenvalues, sorted within each block, are watched in its place. */
#ifndef HZ_ANALYSIS_CARRY_SINGLY_H
#define HZ_ANALYSIS_CARRY_SINGLY_H

#include "analysis/equilibria/search.h"
#include "analysis/map/carry.h"

/* False if even that would be too slow. */
bool hz_plan_carrying_singly(hz_carry_plan *plan, hz_system *system, const hz_piece *piece);

void hz_carry_singly(const hz_carry_plan *plan, const hz_piece_plan *piece, hz_lane *lane,
                     int longest_stride, const hz_system *system);

#endif
