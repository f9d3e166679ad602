/* Polynomials with integer coefficients, on FLINT, as immutable values that their ring owns.
 *
 * Work is counted, not timed, so a result never depends on the machine. Once the allowance is
 * spent the ring is exhausted, every result is the placeholder 1, and nothing may be concluded. */
#ifndef HZ_ALGEBRA_RING_H
#define HZ_ALGEBRA_RING_H

#include "base/arena.h"

/* FLINT has parameters named I, which <complex.h> defines. */
#pragma push_macro("I")
#undef I
#include <flint/fmpz.h>
#include <flint/fmpz_mpoly.h>
#pragma pop_macro("I")

enum { HZ_MAX_GENERATORS = 64 };

typedef const fmpz_mpoly_struct *hz_poly;
typedef HZ_LIST(hz_poly) hz_polys;

/* Rings with equally many generators may read each other's polynomials. */
typedef struct {
    hz_arena arena;
    fmpz_mpoly_ctx_t context;
    int generators;
    HZ_LIST(fmpz_mpoly_struct *) owned;
    fmpz_mpoly_t one;
    long allowance;
    struct hz_memo *memo; /* or NULL; it must outlive the ring */
} hz_ring;

void hz_ring_init(hz_ring *ring, const hz_arena *owner, int generators, long allowance);
void hz_ring_clear(hz_ring *ring);
bool hz_ring_exhausted(const hz_ring *ring);

/* For a step that may fail without ending the rest. The first leaves it 1/parts of the allowance,
 * and returns what it withholds. The second gives that back, and says whether the step finished. */
long hz_ring_withhold(hz_ring *ring, int parts);
bool hz_ring_restore(hz_ring *ring, long withheld);

/* FLINT keeps spare numbers and constants for each thread, and a thread that ends would lose them.
 */
void hz_release_thread_caches(void);

hz_poly hz_poly_integer(hz_ring *ring, long value);
hz_poly hz_poly_big(hz_ring *ring, const fmpz_t value);
hz_poly hz_poly_generator(hz_ring *ring, int generator);
hz_poly hz_poly_add(hz_ring *ring, hz_poly a, hz_poly b);
hz_poly hz_poly_sub(hz_ring *ring, hz_poly a, hz_poly b);
hz_poly hz_poly_neg(hz_ring *ring, hz_poly a);
hz_poly hz_poly_mul(hz_ring *ring, hz_poly a, hz_poly b);
hz_poly hz_poly_power(hz_ring *ring, hz_poly a, int exponent);
hz_poly hz_poly_gcd(hz_ring *ring, hz_poly a, hz_poly b);

/* a / b, where b divides a. */
hz_poly hz_poly_quotient(hz_ring *ring, hz_poly a, hz_poly b);
hz_poly hz_poly_coefficient(hz_ring *ring, hz_poly a, int generator, int power);

hz_poly hz_poly_derivative(hz_ring *ring, hz_poly a, int generator);

/* The terms with positive coefficients. */
hz_poly hz_poly_positive_part(hz_ring *ring, hz_poly a);

/* The coefficient in `a` of one monomial in the generators below `count`: that of the first term of
 * `like`. */
hz_poly hz_poly_cofactor(hz_ring *ring, hz_poly a, hz_poly like, int count);

/* The remainder of I^k a by b as polynomials in one generator, where I leads b. */
hz_poly hz_poly_remainder(hz_ring *ring, hz_poly a, hz_poly b, int generator);

/* The same; *scale is multiplied by what a has been. */
hz_poly hz_pseudo_remainder(hz_ring *ring, hz_poly a, hz_poly b, int generator, hz_poly *scale);

/* In doubles. `size`, unless NULL, gets the sum of the terms' sizes. */
double hz_poly_value(const hz_ring *ring, hz_poly a, const double *point, double *size);

/* -1 for the zero polynomial. */
int hz_poly_degree(const hz_ring *ring, hz_poly a, int generator);
bool hz_poly_is_zero(hz_poly a);
bool hz_poly_has_negative_term(hz_poly a);
bool hz_poly_is_constant(const hz_ring *ring, hz_poly a);
bool hz_poly_equal(const hz_ring *ring, hz_poly a, hz_poly b);
bool hz_polys_hold(const hz_ring *ring, hz_polys list, hz_poly a);

/* Whether any generator numbered below `count` occurs. */
bool hz_poly_has_any(const hz_ring *ring, hz_poly a, int count);

typedef struct {
    hz_poly base; /* irreducible and primitive, with a positive leading coefficient */
    int power;
} hz_factor;

typedef struct {
    hz_poly unit; /* an integer */
    HZ_LIST(hz_factor) list;
} hz_factors;

hz_factors hz_poly_factor(hz_ring *ring, hz_poly a);

typedef enum { HZ_ANY_SIGN, HZ_NOT_NEGATIVE, HZ_POSITIVE } hz_known_sign;

/* The signs that a quantity may take, as a set. */
enum { HZ_MINUS = 1, HZ_NIL = 2, HZ_PLUS = 4, HZ_ALL_SIGNS = 7 };

/* What the coefficients' signs alone show, given what is known of each generator. */
int hz_term_signs(const hz_ring *ring, hz_poly a, slong term, const hz_known_sign *known);
int hz_poly_signs(const hz_ring *ring, hz_poly a, const hz_known_sign *known);

#endif
