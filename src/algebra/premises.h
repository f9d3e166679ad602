/* Equations and inequalities that are taken to hold, and the signs that follow from them.
 *
 * The set that they describe is covered by patches. On each, the ring's generators are rational
 * functions of symbols of known sign, so that signs can be read from coefficients. A premise that
 * cannot be put so is only remembered, or even dropped: the cover may be too large, never too
 * small. Values are immutable, and live in the ring's arena. */
#ifndef HZ_ALGEBRA_PREMISES_H
#define HZ_ALGEBRA_PREMISES_H

#include "algebra/signs.h"

typedef struct hz_patch {
    hz_assumptions given;               /* of its symbols */
    hz_ratio values[HZ_MAX_GENERATORS]; /* by generator; with no top, it is its own symbol */
    const struct hz_patch *wider;       /* the one that it was cut from, or NULL */
} hz_patch;

/* With no patch, the premises contradict each other. */
typedef HZ_LIST(const hz_patch *) hz_premises;

hz_premises hz_no_premises(const hz_assumptions *given);

/* `sign` is HZ_PLUS or HZ_MINUS. */
hz_premises hz_assume_sign(hz_premises premises, hz_ratio value, int sign);

/* Each equation is traded for a generator in which it is linear; by preference one whose bit is not
 * `unwanted`. With the states unwanted, an equilibrium is described by its coordinates and the
 * remaining parameters, and no root is ever extracted. */
hz_premises hz_assume_roots(hz_premises premises, hz_polys equations, uint64_t unwanted);

/* The same; but for the `wanted` generators wherever that can be done, whatever their signs. */
hz_premises hz_solve_roots(hz_premises premises, hz_polys equations, uint64_t wanted);

/* For any set of signs. */
hz_premises hz_assume_signs(hz_premises premises, hz_ratio value, int signs);

/* The union of two parts of the whole; or the whole, if that would take too many patches. */
hz_premises hz_either(hz_premises whole, hz_premises a, hz_premises b);

/* With other signs for the first generators, of which no premise may speak. */
hz_premises hz_with_known(hz_premises premises, int count, const hz_known_sign *known);

/* Random values of the generators, which can only suggest. False if none were found. */
bool hz_sample_premises(hz_premises premises, uint64_t *seed, double *point);

static inline uint64_t hz_first_bits(int count)
{
    return (UINT64_C(1) << count) - 1;
}

int hz_signs_under(hz_premises premises, hz_ratio value);

/* Positive or negative, except perhaps on a set with no interior; otherwise 0. */
static inline int hz_generic_sign(int signs)
{
    return (signs & ~HZ_NIL) == HZ_PLUS ? 1 : (signs & ~HZ_NIL) == HZ_MINUS ? -1 : 0;
}

#endif
