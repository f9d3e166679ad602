/* A continuum of equilibria that runs along fixed directions, as the disease-free states of an
 * epidemic without births do. Its point nearest to `init` solves a regular system, which maps and
 * sweeps can follow like any other: each redundant equation gives way to v . (x - init) = 0 for one
 * of the directions v. */
#ifndef HZ_STRUCTURE_PINNING_H
#define HZ_STRUCTURE_PINNING_H

#include "structure/pieces.h"

/* That system, with the Jacobian of the piece. Its dimension is 0 if there is no such continuum. */
hz_piece hz_pin_continuum(hz_system *system, const hz_piece *piece);

#endif
