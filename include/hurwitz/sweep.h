/* The branches of equilibria along one parameter, and their bifurcations. */
#ifndef HURWITZ_SWEEP_H
#define HURWITZ_SWEEP_H

#include <hurwitz/equilibria.h>

typedef struct hz_sweep hz_sweep;

/* `axis` is as for -x: "e", "e=0:3" or "k=1e-9:1e-6:log". The model must outlive the result. On
 * failure *result is NULL. */
HZ_PUBLIC hz_status hz_sweep_find(const hz_model *model, const char *axis, hz_sweep **result,
                                  hz_error *error);
HZ_PUBLIC void hz_sweep_free(hz_sweep *sweep);

/* Whether the searches that seeded the branches covered the whole domain, and no gap is left. */
HZ_PUBLIC bool hz_sweep_exhaustive(const hz_sweep *sweep);

/* Below, an index out of range gives 0, NULL, HZ_MARGINAL or NaN. */

/* What was left undone, in words, for gap = 0, 1, ... until NULL. */
HZ_PUBLIC const char *hz_sweep_gap(const hz_sweep *sweep, int gap);

/* The special points, by ascending parameter. A type is as in the JSON: "fold", "hopf", ... */
HZ_PUBLIC int hz_sweep_point_count(const hz_sweep *sweep);
HZ_PUBLIC const char *hz_sweep_point_type(const hz_sweep *sweep, int point);
HZ_PUBLIC double hz_sweep_point_parameter(const hz_sweep *sweep, int point);
HZ_PUBLIC double hz_sweep_point_state(const hz_sweep *sweep, int point, int variable);

/* "supercritical", "subcritical" or "degenerate" at a Hopf point or a pitchfork, "forward" or
 * "backward" at a threshold; otherwise NULL. */
HZ_PUBLIC const char *hz_sweep_point_direction(const hz_sweep *sweep, int point);

/* The branches, each a list of steps along the curve. A name may change on the way. */
HZ_PUBLIC int hz_sweep_branch_count(const hz_sweep *sweep);
HZ_PUBLIC int hz_sweep_step_count(const hz_sweep *sweep, int branch);
HZ_PUBLIC const char *hz_sweep_step_name(const hz_sweep *sweep, int branch, int step);
HZ_PUBLIC double hz_sweep_step_parameter(const hz_sweep *sweep, int branch, int step);
HZ_PUBLIC double hz_sweep_step_state(const hz_sweep *sweep, int branch, int step, int variable);
HZ_PUBLIC hz_stability hz_sweep_step_stability(const hz_sweep *sweep, int branch, int step);

#endif
