/* As fmpz_mpoly_factor, and much quicker on the sparse polynomials of models. */
#ifndef HZ_ALGEBRA_FACTOR_H
#define HZ_ALGEBRA_FACTOR_H

#include "algebra/ring.h"

#pragma push_macro("I") /* as in ring.h */
#undef I
#include <flint/fmpz_mpoly_factor.h>
#pragma pop_macro("I")

/* `a` is not zero. */
bool hz_find_factors(fmpz_mpoly_factor_t factors, hz_poly a, const fmpz_mpoly_ctx_t context);

#endif
