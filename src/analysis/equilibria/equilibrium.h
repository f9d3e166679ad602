/* An equilibrium and what is known of its stability. */
#ifndef HZ_ANALYSIS_EQUILIBRIUM_H
#define HZ_ANALYSIS_EQUILIBRIUM_H

#include "numeric/roots.h"
#include "numeric/spectrum.h"

#include <hurwitz/equilibria.h>

typedef enum { HZ_NODE, HZ_FOCUS, HZ_SADDLE, HZ_CENTER, HZ_DEGENERATE } hz_equilibrium_kind;

/* A forced orbit's n states at the starts of equal parts of its period. */
typedef struct {
    int segments;
    double *states;
} hz_orbit_path;

typedef struct {
    const char *name;
    int piece;
    hz_interval *box; /* encloses the point: states, time, parameters */
    int dimension;    /* above 0 for a continuum, of which this is one point */
    hz_stability stability;
    int unstable;      /* eigenvalues certainly to the right of the axis */
    bool on_kink;      /* the rates have a kink here */
    bool on_jump;      /* and may be discontinuous */
    bool one_sided;    /* and its sides do not decide the stability */
    bool sliding;      /* it is held on a switching surface */
    double attraction; /* of that surface, as in regimes.h; 0 if its sign is not known */
    bool singular;     /* the rates have no derivative here */
    bool conservative; /* the flow near it preserves a volume, so it cannot attract */
    bool disagreement; /* between the eigenvalues and the Routh-Hurwitz test */
    bool costly;       /* to describe */

    hz_orbit_path path; /* of a forced orbit that repels too strongly for one shot */

    /* Filled by hz_search_describe. */
    hz_equilibrium_kind kind;
    int order;                  /* how many eigenvalues */
    hz_eigenvalue *eigenvalues; /* for a forced model, the Floquet exponents */
    double flip;                /* Im of a negative multiplier's exponent, pi/period; or 0 */
    double complete_to; /* with space or delays, they include all whose real part is above this */
    double *charpoly, *hurwitz; /* a1..an and H1..Hn, or NULL where the order is too high */
    int failing;                /* the first k with Hk not certainly positive, or 0 */
    bool compared;              /* Routh-Hurwitz could decide too */
} hz_equilibrium;

typedef HZ_LIST(hz_equilibrium) hz_equilibrium_list;

/* All the equilibria at one value of the parameters. */
typedef struct {
    hz_equilibrium_list list;
    hz_equilibrium_list absorbed; /* ends of a continuum, which stands for them in the list */
    hz_completeness completeness;
    const char *gap; /* why the completeness is HZ_INCOMPLETE */
    long work;       /* as hz_roots counts it */
} hz_equilibrium_set;

/* The one verdict, by the principle of linearised stability. `unstable` exponents are certainly to
 * the right of the axis; `neutral` says that the side of some other is not known. */
static inline hz_stability hz_stability_of(int unstable, bool neutral)
{
    return unstable > 0 ? HZ_UNSTABLE : neutral ? HZ_MARGINAL : HZ_STABLE;
}

const char *hz_stability_name(hz_stability stability);
const char *hz_equilibrium_kind_name(hz_equilibrium_kind kind);

/* The number that an enclosure stands for: zero if it holds zero. */
static inline double hz_middle_or_zero(hz_interval x)
{
    return hz_sign(x) ? hz_middle(x) : 0;
}

static inline double hz_coordinate(const hz_equilibrium *equilibrium, int index)
{
    return hz_middle_or_zero(equilibrium->box[index]);
}

/* The first `count` of them: the states, then time and the parameters. */
static inline void hz_coordinates(const hz_equilibrium *equilibrium, int count, double *point)
{
    for (int i = 0; i < count; i++)
        point[i] = hz_coordinate(equilibrium, i);
}

/* Sets the kind, the stability and the unstable count from the eigenvalues, and sorts those. */
void hz_judge_spectrum(hz_equilibrium *equilibrium);

/* Removes the value nearest to a real number. The count - 1 others keep their order. */
void hz_drop_nearest(int count, hz_eigenvalue *values, double target);

/* Whether the eigenvalue surely belongs to a pair. A negative multiplier has an exponent that is
 * not real, yet makes no spiral. */
static inline bool hz_is_complex(const hz_equilibrium *equilibrium, hz_eigenvalue value)
{
    const double angle = fabs(value.im);
    return angle > value.error && fabs(angle - equilibrium->flip) > value.error;
}

#endif
