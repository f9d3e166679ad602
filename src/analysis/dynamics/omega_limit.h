/* Where a solution goes in the long run. A run that has not clearly settled is unsettled. */
#ifndef HZ_ANALYSIS_OMEGA_LIMIT_H
#define HZ_ANALYSIS_OMEGA_LIMIT_H

#include "analysis/dynamics/cycle.h"
#include "analysis/equilibria/search.h"
#include "numeric/integrator.h"

/* Read-only, so threads share it. */
struct hz_dynamics {
    const hz_search *search;
    hz_flow flow;
    hz_cycle_plan cycles;
    hz_tape rates;      /* as written */
    hz_sparse jacobian; /* of those */
    bool only_identity; /* a bulk run to a stable listed orbit need not sample it */
    bool hasty;         /* a bulk run that is slow to settle is not worth waiting for */
    bool lenient;       /* a stable cycle near the run will do, though the run may pass it by */
};

hz_dynamics hz_dynamics_plan(const hz_search *search);

typedef enum { HZ_UNSETTLED, HZ_AT_REST, HZ_PERIODIC, HZ_CUT_SHORT } hz_omega_limit_kind;

struct hz_omega_limit {
    hz_omega_limit_kind kind;
    const hz_equilibrium *equilibrium; /* the listed one that the run goes to, or NULL */
    double *point;                     /* at rest, the state; otherwise the last one reached */
    hz_orbit orbit;
    bool closed; /* the orbit is one of a continuous family, as in a conservative model */
    bool
        irregular; /* it is unsettled, but has been found to be on a chaotic attractor or a torus */
    hz_progress progress; /* why it was cut short */
    hz_doubles steps;     /* the points of the last stretch of an unsettled run */
};

/* `set` holds the equilibria at the start's parameters. */
static inline hz_omega_limit hz_find_omega_limit(const hz_dynamics *dynamics,
                                                 const hz_equilibrium_set *set, const double *start,
                                                 bool backward, hz_effort effort, hz_arena *arena)
{
    return dynamics->search->kind->omega_limit(dynamics, set, start, backward, effort, arena);
}

/* The same, for the table of kinds. Only a flow runs backward. */
hz_omega_limit hz_flow_omega_limit(const hz_dynamics *dynamics, const hz_equilibrium_set *set,
                                   const double *start, bool backward, hz_effort effort,
                                   hz_arena *arena);
hz_omega_limit hz_forced_omega_limit(const hz_dynamics *dynamics, const hz_equilibrium_set *set,
                                     const double *start, bool backward, hz_effort effort,
                                     hz_arena *arena);

hz_omega_limit hz_solver_omega_limit(const hz_dynamics *dynamics, const hz_equilibrium_set *set,
                                     const double *start, bool backward, hz_effort effort,
                                     hz_arena *arena);

/* The latest stretch of a run. */
typedef struct {
    int count;
    const double *points;
    const double *sizes; /* 0 for each state that is absent from the run */
    bool backward;
    bool explicit_steps; /* runge_kutta.h has served so far */
} hz_stretch;

/* Whether the rate of each marked state is zero all round the orbit, once they are set to zero. */
bool hz_keeps_to_face(const hz_dynamics *dynamics, const hz_orbit *orbit, const bool *zero);

/* Looks for a periodic orbit that the stretch has come close to. */
bool hz_recognise_cycle(const hz_dynamics *dynamics, hz_stretch stretch, hz_arena *arena,
                        hz_omega_limit *limit);

#endif
