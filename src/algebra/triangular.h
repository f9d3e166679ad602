/* Polynomial systems split into triangular ones, by factoring and pseudo-division.
 *
 * The first generators of the ring are the unknowns and the rest are symbols. Wherever no guard
 * vanishes, each solution of the system belongs to exactly one chain. */
#ifndef HZ_ALGEBRA_TRIANGULAR_H
#define HZ_ALGEBRA_TRIANGULAR_H

#include "algebra/ring.h"

#include <stdint.h>

typedef struct {
    hz_poly poly;
    int unknown; /* the one it determines, from those of the links after it */
} hz_link;

typedef struct {
    HZ_LIST(hz_link) links; /* an unknown with no link is free */
    hz_polys nonzero;       /* a solution of the links counts only where none of these vanishes */
} hz_chain;

typedef struct {
    int unknowns;
    hz_polys equations, nonzero;
    const hz_known_sign *signs; /* by generator; solutions that contradict them may be left out */
    uint64_t postponed;         /* a bit for each unknown that is to be eliminated last */
} hz_polynomial_system;

typedef struct {
    HZ_LIST(hz_chain) chains;
    hz_polys guards; /* in the symbols alone */
} hz_decomposition;

/* Worthless if the ring is exhausted afterwards. */
hz_decomposition hz_triangulate(hz_ring *ring, const hz_polynomial_system *system);

/* Whether the links reduce the polynomial to zero, so that it vanishes at each of their solutions.
 */
bool hz_chain_implies(hz_ring *ring, const hz_chain *chain, hz_poly poly);

#endif
