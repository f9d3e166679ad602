/* The test of a block of the Jacobian, as the conditions with delays use it. */
#ifndef HZ_ANALYSIS_LINEARISATION_H
#define HZ_ANALYSIS_LINEARISATION_H

#include "analysis/exact/derivation.h"
#include "model/matrix.h"

/* Of a block that is printed, and whose determinants are. */
enum { HZ_MAX_PRINTED_ORDER = HZ_MAX_JURY_ORDER };
enum { HZ_MAX_PRINTED_ENTRIES = HZ_MAX_PRINTED_ORDER * HZ_MAX_PRINTED_ORDER };

/* With the range of the demands that stand for its test. */
typedef struct {
    hz_crossing crossing;
    int first, end;
} hz_edge;

typedef HZ_LIST(hz_edge) hz_edges;

/* Adds its conditions of stability. Returns why they cannot be given, or NULL. */
const char *hz_examine_block(hz_derivation *work, hz_derived *one, const hz_jacobian_block *source,
                             hz_demands *demands, hz_edges *edges);

/* A rational function of the graph's first variables, with these formulas for them. */
hz_tree hz_in_named_terms(hz_derivation *work, hz_expr expr, int count, const hz_tree *names);

/* In critical_delays.c: as hz_examine_block, for the whole equilibrium. */
const char *hz_examine_delays(hz_derivation *work, hz_derived *one, hz_demands *demands);

#endif
