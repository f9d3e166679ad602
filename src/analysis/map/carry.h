/* Carries equilibria along the columns of a map, HZ_LANES at a time, for as long as nothing about
 * them changes.
 *
 * One tape does a Newton step and then evaluates the functions of watches.h. A lane stops when
 * Newton fails, or when a watched function changes sign or falls to a thousandth of its last value.
 *
 * On a fine grid a lane strides over several cells at once, but only while no watched function
 * loses as much as half its value. So it is down to single cells wherever one nears zero. */
#ifndef HZ_ANALYSIS_CARRY_H
#define HZ_ANALYSIS_CARRY_H

#include "model/block.h"
#include "structure/pieces.h"

typedef struct {
    const hz_piece *piece;
    int watches, inputs;
    hz_tape tape;
    bool singly; /* see carry_singly.h */
} hz_carry_plan;

/* False if the piece is too large for symbolic determinants. */
bool hz_carry_plan_piece(hz_carry_plan *plan, hz_system *system, const hz_piece *piece);

typedef struct {
    double *point;   /* of the root at the start; afterwards, at the last cell that held */
    const double *y; /* at the start; y[direction k] follows */
    int direction;
    int steps; /* how many cells are wanted; afterwards, how many held */
} hz_lane;

/* One thread's rows for one plan. */
typedef struct {
    const hz_carry_plan *plan;
    int first_parameter;
    hz_row *inputs;
    hz_row *history; /* for each free state: its last value, and two divided differences */
    hz_block block;
} hz_carrier;

hz_carrier hz_carrier_new(hz_arena *arena, const hz_system *system, const hz_carry_plan *plan,
                          hz_kernel kernel);
void hz_carry(const hz_carrier *carrier, int count, hz_lane *lanes, int longest_stride);

#endif
