/* One case of a proof: each varying name as a rational function of positive symbols, and each
 * symbol as a rational function of the names. */
#ifndef HZ_ANALYSIS_CASES_H
#define HZ_ANALYSIS_CASES_H

#include "analysis/exact/symbolic.h"

typedef struct {
    hz_symbolic setting;
    hz_ratio origins[HZ_MAX_GENERATORS]; /* by generator: the symbol in terms of the names */
} hz_case;

/* Such as "< 0" or ">= 0"; NULL if the set of signs has no such words. */
const char *hz_relation_to_zero(int signs);

/* A formula of the symbols, in terms of the names. */
hz_ratio hz_in_names(const hz_case *here, hz_ratio value);

/* The signs that a polynomial in the names can have in the case. */
int hz_signs_in_case(const hz_case *here, hz_poly in_names);

/* The factors, in terms of the names, by which a polynomial in the symbols can vanish. */
hz_polys hz_vanishing_factors(const hz_case *here, hz_poly poly);

/* "in_names = 0", solved for the last name in which it is linear, if there is one. */
const char *hz_equality_text(const hz_case *here, hz_poly in_names, hz_arena *arena);

/* A polynomial in the symbols, as a product of those factors in the names that can vanish; NULL if
 * that is too long to quote. */
const char *hz_factor_text(const hz_case *here, hz_poly poly, hz_arena *arena);

/* What the case `within` says of those factors, as in "a - b > 0"; or NULL. */
const char *hz_outcome_text(const hz_case *here, hz_poly poly, const hz_case *within,
                            hz_arena *arena);

/* The names' values at the point of the case where every symbol is 1, rounded and exactly. */
void hz_case_point(const hz_case *here, hz_arena *arena, double *values, const char **exact);

#endif
