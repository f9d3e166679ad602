/* One attractor: what kind it is, where it lies, and whether a point is on it. */
#ifndef HZ_ANALYSIS_ATTRACTOR_H
#define HZ_ANALYSIS_ATTRACTOR_H

#include "analysis/dynamics/omega_limit.h"

typedef enum {
    HZ_EQUILIBRIUM,
    HZ_CYCLE,
    HZ_INVARIANT_TORUS,
    HZ_CHAOS,
    HZ_UNBOUNDED,
    HZ_UNKNOWN
} hz_attractor_kind;

const char *hz_attractor_kind_name(hz_attractor_kind kind);

/* The name of an unknown run that swings ever more slowly or deeply. */
#define HZ_LENGTHENING "with lengthening swings"

/* The note of a run that underflow has spoilt. */
#define HZ_LOST_POPULATION                                                                         \
    "a population falls below the range of the numbers, though it would come back"

typedef struct {
    hz_attractor_kind kind;
    const char *name; /* of an equilibrium or a listed forced orbit; "without z" on a face; what an
                         unknown run was seen to do; or NULL */
    const char *note; /* why it is unknown, or does not attract strictly; or NULL */
    const hz_equilibrium *listed;
    bool neutral;                 /* it stands for a continuum of equilibria, or of closed orbits */
    double period;                /* of a cycle */
    hz_doubles exponents, errors; /* descending; NaN for one that could not be resolved */
    double *min, *max;            /* by state; NULL if it has no place */
    hz_doubles *peaks;            /* by state: its distinct maxima, ascending */
    double *point;                /* on it, at time 0 */
    hz_doubles cloud;             /* states on it: a closed path for a cycle with no forcing */
    double reach;                 /* a point this near to the cloud is on it */
    int starts;
} hz_attractor;

/* From a limit that is at rest or periodic. */
hz_attractor hz_regular_attractor(const hz_dynamics *dynamics, const hz_omega_limit *limit,
                                  hz_arena *arena);

/* Relative to its own extent; or, in a state that is nearly constant on it, to the scale. The
 * search ends at the first distance that is below `enough`. */
double hz_distance_from(const hz_attractor *self, const hz_dynamics *dynamics, const double *scales,
                        const double *point, double enough);

/* Sets its extents, peaks and name from points along it. They are a whole period if it is a cycle.
 * Returns how many times that goes round. */
int hz_survey_attractor(hz_attractor *self, const hz_system *system, hz_doubles points,
                        const bool *absent, hz_arena *arena);

/* Runs on from `start`, which it moves to the end, for so many steps. The result is chaos, a torus,
 * or unknown (irregular.c). `stretch`, unless NULL, receives the points. */
hz_attractor hz_irregular_attractor(const hz_dynamics *dynamics, double *start, int steps,
                                    hz_doubles *stretch, hz_arena *arena);

#endif
