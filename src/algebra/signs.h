/* The signs of polynomials and rational functions, from their factors.
 *
 * One generator may stand for the square root of a `radicand`, which must not be negative. */
#ifndef HZ_ALGEBRA_SIGNS_H
#define HZ_ALGEBRA_SIGNS_H

#include "algebra/rational.h"

typedef struct {
    hz_poly factor;
    int signs;
} hz_fact;

typedef HZ_LIST(hz_fact) hz_facts;

typedef struct {
    hz_ring *ring;
    hz_known_sign known[HZ_MAX_GENERATORS];
    const char *names[HZ_MAX_GENERATORS];
    hz_facts facts; /* assumed, of irreducible factors */
    int root;       /* the generator of the square root */
} hz_assumptions;

typedef struct {
    int signs;       /* the set of those possible */
    hz_poly blocker; /* if there are several, an irreducible factor whose sign would help */
} hz_signs;

static inline bool hz_is_single(int signs)
{
    return signs == HZ_MINUS || signs == HZ_NIL || signs == HZ_PLUS;
}

int hz_signs_product(int a, int b);

/* `radicand` may be NULL. */
hz_signs hz_signs_of(const hz_assumptions *given, hz_poly a, hz_poly radicand);
hz_signs hz_signs_of_ratio(const hz_assumptions *given, hz_ratio a, hz_poly radicand);

/* The norm of a + b r, which is a^2 - b^2 r^2. */
hz_poly hz_root_norm(hz_ring *ring, hz_poly a, hz_poly b, hz_poly radicand);

/* With the square of the root replaced by the radicand. */
hz_ratio hz_reduce_root(const hz_assumptions *given, hz_ratio a, hz_poly radicand);

/* The signs of its right side less its left for which a comparison holds. */
static inline int hz_signs_wanted(hz_op comparison)
{
    return (comparison != HZ_OP_EQUAL ? HZ_PLUS : 0) | (comparison != HZ_OP_LESS ? HZ_NIL : 0);
}

#endif
