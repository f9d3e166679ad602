/* The return map by multiple shooting. One shot over a whole period misses an orbit that repels
 * strongly, since any error in its start grows by the multiplier.
 *
 * Given the state at t = 0, the starts of the other segments and one defect r are solved for, such
 * that each segment ends at the next start plus r. Then r is a well-conditioned function of that
 * state, which vanishes just on the periodic orbits. */
#ifndef HZ_ANALYSIS_SEGMENTS_H
#define HZ_ANALYSIS_SEGMENTS_H

#include "analysis/equilibria/search.h"
#include "numeric/integrator.h"

/* What a shot gives, in the integrator's coordinates. */
typedef struct {
    double *defect;  /* by free state */
    double *slopes;  /* a row for each: by the free states, and then by the parameter */
    double *growths; /* by state: over the whole time, for a per-capita one that is zero */
    int segments;
    double *transfers; /* n by n for each segment */
} hz_shot;

typedef struct {
    const hz_flow *flow;
    const hz_piece *piece;
    hz_integrator *integrator; /* with variations, for a shot */
    int multiple;              /* of the period */
    double accuracy;
} hz_shooter;

/* One shot over the whole time; `parameter` is the one to vary by, or -1. It has no variations
 * across the face. The results of all three live in `arena`. */
hz_progress hz_shoot_once(const hz_shooter *shooter, const double *point, int parameter,
                          int most_steps, hz_arena *arena, hz_shot *shot);

/* The same way in segments, for their transfers and the growths alone. */
bool hz_shoot_through(const hz_shooter *shooter, const double *point, int segments, hz_arena *arena,
                      hz_shot *shot);

/* `path` holds a guess, which is replaced by the solution. */
bool hz_shoot_in_segments(const hz_shooter *shooter, const double *point, int parameter,
                          hz_orbit_path path, hz_arena *arena, hz_shot *shot);

/* The path of the solution from the point; it has no segments if that fails. */
hz_orbit_path hz_path_from(const hz_shooter *shooter, const double *point, int segments,
                           hz_arena *arena);

#endif
