/* Expressions prepared for the search for identities.
 *
 * Each part that is not rational, a comparison included, counts as one more generator. What holds
 * for any values of the generators is true, so an identity found this way is proved. */
#ifndef HZ_ALGEBRA_CANONICAL_H
#define HZ_ALGEBRA_CANONICAL_H

#include "model/graph.h"
#include <stdint.h>

/* The variables numbered first..last are parameters. All others are "free". */
typedef struct {
    int first, last;
} hz_parameter_span;

#define HZ_NO_PARAMETERS ((hz_parameter_span){0, -1})

/* Rewrites the expressions so that related parts share a generator: exp and expm1, a switch and its
 * opposite, a sum and the same sum reversed. If `opaque`, 1/b is also a generator for each b with a
 * free variable, which finds fewer identities but needs no common denominator. */
void hz_canonical_forms(hz_graph *graph, hz_parameter_span parameters, bool opaque, int count,
                        const hz_expr *exprs, hz_expr *out);

#define HZ_PRIME ((UINT64_C(1) << 61) - 1)

/* A row of `count` values modulo HZ_PRIME for each sample, with the free generators drawn anew for
 * each. Nothing underflows or is rounded, so a value that is not zero disproves an identity. */
void hz_residues(hz_graph *graph, hz_parameter_span parameters, int count, const hz_expr *exprs,
                 int samples, uint64_t *rows);

#endif
