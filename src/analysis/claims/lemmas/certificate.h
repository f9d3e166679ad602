/* Families of Lyapunov functions V = sum of w_k V_k, and the linear conditions on the weights under
 * which dV/dt <= 0 can be read from its terms. */
#ifndef HZ_ANALYSIS_CERTIFICATE_H
#define HZ_ANALYSIS_CERTIFICATE_H

#include "analysis/claims/lemmas/expansion.h"

enum { HZ_MAX_PARTS = 20 };

/* One with no gradient is an identity among the letters; its weight may have either sign. */
typedef struct {
    const hz_ratio *gradient;
    hz_expansion rate;
    const char *text;
} hz_part;

/* The sum of w_k entries[k]. */
typedef struct {
    hz_ratio entries[HZ_MAX_PARTS];
    enum {
        HZ_VANISHES,
        HZ_NOT_POSITIVE, /* and if it is negative, `zero` vanishes wherever dV/dt does */
        HZ_SUGGESTS      /* no condition, but the weights may well make it vanish */
    } role;
    bool absorbed; /* its term is bounded by others, so `zero` need not vanish */
    hz_poly zero;
    hz_powers powers;
} hz_row;

typedef struct {
    hz_theory *theory;
    const hz_witness *witness;
    const hz_ratio *center; /* by generator: the witness's coordinates */
    HZ_LIST(hz_part) parts;
    HZ_LIST(hz_row) rows;
    const char *argument; /* why the rows suffice; NULL if they only suggest weights */
    bool concave;
} hz_family;

/* In certificate.c. Each leaves no argument if its kind does not apply. */
void hz_add_identities(hz_family *family);
void hz_add_concave_rows(hz_family *family);

/* `total`, unless -1, is the state that gives way to the sum of all. */
void hz_add_square_rows(hz_family *family, int total);

/* Whether the weights meet the rows. Appends what then vanishes wherever dV/dt does. */
bool hz_meets_rows(const hz_family *family, hz_premises premises, const hz_ratio *weights,
                   hz_polys *zeros);

/* In weights.c: likely ones, the best first. Samples choose which rows vanish; nothing is proved.
 */
typedef HZ_LIST(hz_ratio *) hz_weightings;
hz_weightings hz_propose_weights(const hz_family *family, hz_premises points);

/* In lasalle.c: that the witness is the only invariant set on which these vanish. The `compact`
 * states are known to be bounded, and the rest do not enter their rates. */
bool hz_show_convergence(const hz_family *family, hz_premises points, hz_polys zeros,
                         const bool *compact);

#endif
