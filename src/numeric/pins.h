/* Collocation with a break of the mesh on each kink that the cycle crosses.
 *
 * The place of such a pin is one more unknown, and h = 0 at its node one more equation. Between
 * pins the intervals stretch alike. The places are not kept with the other unknowns, since a
 * profile tells them: an interval lasts as long as the profile's slope over f. */
#ifndef HZ_NUMERIC_PINS_H
#define HZ_NUMERIC_PINS_H

#include "numeric/collocation.h"

/* The mesh of `scheme` gets a pin for each crossing of the profile z, which lies on the mesh
 * `from`. */
void hz_place_pins(const hz_collocation *scheme, const hz_mesh *from, const double *z);

/* The longest share of the period between two crossings that have no pins. */
double hz_unpinned_arc(const hz_collocation *scheme, const double *z);

/* By how many intervals to rotate the mesh, to keep its origin clear of the crossings. */
int hz_clear_origin(const hz_collocation *scheme, const double *z);

/* Moves the pins to where the profile has them; false if they would pass each other. */
bool hz_fit_pins(const hz_collocation *scheme, const double *z);

/* As hz_collocation_solve, with the pins free to move. */
bool hz_pinned_solve(const hz_collocation *scheme, const double *z, const double *row,
                     const double *load, double *step, double *tangent);

#endif
