/* Every equilibrium of a model at its parameter values, with no starting guess. */
#ifndef HURWITZ_EQUILIBRIA_H
#define HURWITZ_EQUILIBRIA_H

#include <hurwitz/model.h>

#include <stdbool.h>

typedef struct hz_equilibria hz_equilibria;

/* Marginal means that the linearisation does not decide, or that the numerics cannot tell. */
typedef enum { HZ_STABLE = 0, HZ_UNSTABLE = 1, HZ_MARGINAL = 2 } hz_stability;

/* The model must outlive the result. On failure *result is NULL. */
HZ_PUBLIC hz_status hz_equilibria_find(const hz_model *model, hz_equilibria **result,
                                       hz_error *error);
HZ_PUBLIC void hz_equilibria_free(hz_equilibria *equilibria);

HZ_PUBLIC int hz_equilibria_count(const hz_equilibria *equilibria);

/* True only where it is proved that the domain holds no others. */
HZ_PUBLIC bool hz_equilibria_complete(const hz_equilibria *equilibria);

/* An index out of range gives NULL, HZ_MARGINAL or NaN. */
HZ_PUBLIC const char *hz_equilibria_name(const hz_equilibria *equilibria, int index);
HZ_PUBLIC hz_stability hz_equilibria_stability(const hz_equilibria *equilibria, int index);
HZ_PUBLIC double hz_equilibria_state(const hz_equilibria *equilibria, int index, int variable);

/* Why the list is known to be wanting, or NULL. */
HZ_PUBLIC const char *hz_equilibria_gap(const hz_equilibria *equilibria);

/* The eigenvalues, numbered from 0 by descending real part. Conserved totals take theirs away. With
 * `space` only the rightmost are listed, and those of a forced model are Floquet exponents. One
 * that does not exist, as at a singular point, is NaN. */
HZ_PUBLIC int hz_equilibria_eigenvalue_count(const hz_equilibria *equilibria, int index);
HZ_PUBLIC double hz_equilibria_eigenvalue_real(const hz_equilibria *equilibria, int index, int k);
HZ_PUBLIC double hz_equilibria_eigenvalue_imag(const hz_equilibria *equilibria, int index, int k);

/* a_k of the characteristic polynomial s^n + a_1 s^(n-1) + ... + a_n, and the Hurwitz determinant
 * H_k, for k from 1 to the number of eigenvalues. NaN where the program gives none: at a high
 * order, with `space` or a period, and on a sliding surface. */
HZ_PUBLIC double hz_equilibria_coefficient(const hz_equilibria *equilibria, int index, int k);
HZ_PUBLIC double hz_equilibria_hurwitz(const hz_equilibria *equilibria, int index, int k);

#endif
