/* The branches of equilibria along a line in parameter space, and their special points. */
#ifndef HZ_ANALYSIS_DIAGRAM_H
#define HZ_ANALYSIS_DIAGRAM_H

#include "analysis/bifurcation/branch.h"
#include "analysis/bifurcation/normal_form.h"

typedef enum {
    HZ_FOLD,
    HZ_TRANSCRITICAL,
    HZ_PITCHFORK,
    HZ_BRANCH_POINT,
    HZ_HOPF,
    HZ_BORDER,
    HZ_ESCAPE,
    HZ_SINGULAR,
    HZ_CYCLE_FOLD,
    HZ_PERIOD_DOUBLING,
    HZ_TORUS,
    HZ_CONNECTION,
    HZ_BOGDANOV_TAKENS,
    HZ_CUSP,
    HZ_BAUTIN,
    HZ_ZERO_HOPF,
    HZ_DOUBLE_HOPF,
    HZ_SIMULATION /* no bifurcation, but where a family may begin */
} hz_bifurcation;

static inline bool hz_is_crossing(hz_bifurcation type)
{
    return type >= HZ_TRANSCRITICAL && type <= HZ_BRANCH_POINT;
}

const char *hz_bifurcation_name(hz_bifurcation type);

/* "supercritical" for a negative sign, "subcritical" for a positive one, else "degenerate". */
const char *hz_criticality_name(int sign);

typedef struct {
    hz_bifurcation type;
    double p;
    double *point;       /* the states, time and the varying parameters */
    const char *name;    /* of the equilibrium */
    int piece, index;    /* index: of the exponent that crosses, or of the margin at a border */
    const char *partner; /* at a crossing, the equilibrium that it meets */
    bool exchange;       /* stability is gained or lost here, and not only one more direction */
    bool directed;       /* the partner lies on one side of a face, so forward and backward apply */
    int sign; /* of l1, or of the leading coefficient at a crossing; negative is forward */
    double omega, l1;
    int multiplicity;             /* of a Hopf point: how many pairs are on the axis */
    const double *approach;       /* if no eigenvalue marks it: the last point on the way there */
    double period;                /* at a point of a family of cycles; otherwise 0 */
    const struct hz_orbit *orbit; /* likewise, or NULL */
    const char *kind;             /* of a connection: homoclinic, heteroclinic or saddle-node */
} hz_special_point;

/* "forward" or "backward", and a name of hz_criticality_name; NULL where they do not apply. */
const char *hz_threshold_direction(const hz_special_point *point);
const char *hz_point_criticality(const hz_special_point *point);

typedef struct {
    double p;
    double *point;
    const char *name; /* a declared name may change along a branch */
    int unstable;
    bool special;
    bool marginal;  /* some exponent is on the axis */
    bool undefined; /* or has no value, so that no event shows where stability begins */
} hz_branch_point;

/* The stability between a branch's point and the next. */
static inline hz_stability hz_stretch_stability(const hz_branch_point *first)
{
    const hz_branch_point *judge =
        first[1].undefined || (first->marginal && !first->undefined && !first[1].marginal)
            ? &first[1]
            : first;
    const int unstable = judge->marginal && first[1].unstable > judge->unstable ? first[1].unstable
                                                                                : judge->unstable;
    return hz_stability_of(unstable, judge->marginal && !(judge->special && first[1].special));
}

typedef struct {
    const char *name;
    int piece;
    HZ_LIST(hz_branch_point) points;
    hz_ending ends[2];
    hz_branch_problem *problem; /* NULL for a branch of continua.h */
    hz_path path;
} hz_branch;

typedef struct {
    hz_transect line;
    HZ_LIST(hz_branch) branches;
    HZ_LIST(hz_special_point) points; /* by p */
    hz_completeness completeness;
    hz_strings gaps; /* what was left undone */
} hz_diagram;

/* What the diagrams of one system share. It serves one thread, and points into itself. */
typedef struct {
    hz_system system;
    hz_search search;
    hz_steady_problem **steady_problems; /* by piece, opened when first needed */
    hz_normal_forms **forms;             /* by regime, and then by piece for those within a face */
    double *units;                       /* the typical size of each state */
} hz_explorer;

/* Close it whatever the status. */
hz_status hz_explorer_open(hz_explorer *explorer, const hz_model *model, int count,
                           const hz_axis *axes, hz_error *error);
void hz_explorer_close(hz_explorer *explorer);
hz_steady_problem *hz_explorer_problem(hz_explorer *explorer, int piece);
/* Those `within` the piece's face need no derivative across it, which may not exist. */
const hz_normal_forms *hz_explorer_forms(hz_explorer *explorer, int piece, bool within);
const char *hz_explorer_name(hz_explorer *explorer, const double *point);

/* Whether some rate has no value at the point. */
bool hz_is_singular(const hz_explorer *explorer, const double *point);

hz_equilibrium_set hz_search_on_line(const hz_explorer *explorer, const hz_transect *line, double p,
                                     hz_arena *arena);

/* Seeds from `searches` searches across the range. A diagram that fails its audit is drawn again
 * with finer steps. The diagram must stay where it is. */
void hz_draw_diagram(hz_explorer *explorer, hz_diagram *diagram, int searches);

/* Adds a point unless it is there; true if it was new. */
bool hz_diagram_add_point(hz_explorer *explorer, hz_diagram *diagram, hz_special_point point);

/* Adds a gap unless it has been named, wherever that was. */
void hz_diagram_add_gap(hz_explorer *explorer, hz_diagram *diagram, const char *what, double p);

#endif
