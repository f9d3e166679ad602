/* A claim, compiled. Its hypothesis and conclusion are expressions of the graph, in which each term
 * such as stable(E) is one more variable; they are evaluated on intervals, so may be "maybe". */
#ifndef HZ_ANALYSIS_CLAIM_H
#define HZ_ANALYSIS_CLAIM_H

#include "analysis/dynamics/exits.h"
#include "analysis/dynamics/omega_limit.h"
#include "analysis/equilibria/reproduction.h"

enum { HZ_MAX_BOUND = 40 };

/* The variable of a term that is true or false is positive when it is true. The order is relied on:
 * up to HOPF come the truths about equilibria, from INVARIANT on what only a lemma can prove, from
 * ATTRACTS on what needs a run, and from LIMINF on the numbers of a run. */
typedef enum {
    HZ_TERM_EXISTS,
    HZ_TERM_STABLE,
    HZ_TERM_UNSTABLE,
    HZ_TERM_SADDLE,
    HZ_TERM_NODE,
    HZ_TERM_FOCUS,
    HZ_TERM_CENTER,
    HZ_TERM_HOPF,
    HZ_TERM_COUNT,
    HZ_TERM_COORDINATE,
    HZ_TERM_REPRODUCTION,
    HZ_TERM_INVARIANT,
    HZ_TERM_ATTRACTS,
    HZ_TERM_BOUNDED,
    HZ_TERM_LIMINF,
    HZ_TERM_LIMSUP,
    HZ_TERM_MEAN
} hz_term_kind;

typedef struct {
    hz_term_kind kind;
    const char *name; /* of the equilibrium, or NULL */
    hz_expr formula;  /* of the states, for a coordinate, a long-run value, or the function offered
                         to attracts() */
    hz_tape tape;
    bool timed;                /* the formula holds t */
    hz_reproduction *by_piece; /* for a reproduction number */
    hz_exits exits;            /* for invariant() */
    hz_place place;
} hz_term;

typedef struct {
    const hz_binding *binding;
    const hz_symbol *symbol;
    hz_expr value;
    hz_expr limits[2]; /* the bound, and the upper one of a range */
    hz_tape tape;      /* the value, then the limits */
    int free;          /* its number among the varying ones, or -1 */
} hz_bound;

/* A comparison as the user wrote it, to show its two sides in a counterexample. */
typedef struct {
    hz_tree tree;
    hz_tape sides;
} hz_comparison;

/* It points into itself. */
typedef struct hz_claim {
    const hz_statement *statement;
    hz_system system;
    hz_search search;
    hz_dynamics dynamics;
    HZ_LIST(hz_bound) bounds;
    HZ_LIST(hz_term) terms; /* their variables follow the system's inputs */
    HZ_LIST(hz_comparison) comparisons;
    hz_expr hypothesis, conclusion;
    hz_tape start_tape; /* each state's bound value, or else its init */
    hz_tape truths;     /* the hypothesis, the conclusion, then every comparison in them */
    hz_tape margins;    /* of the hypothesis and the conclusion, within about [-1, 1] */
    hz_tape exponents;  /* each is about the logarithm of some size that an equilibrium may have */
    bool long_run;
    bool every_start;                 /* it asks only for bounded(), and binds no state */
    const bool *pieces;               /* those on which its terms can lie; NULL for all */
    const hz_equilibrium_set *common; /* of a bulk search that serves every point; or NULL */
    const hz_orbit *orbits;           /* of the stable members of that; or NULL */
    double steps[HZ_MAX_BOUND];       /* of its Kronecker sequence */
    hz_tree lowering;                 /* the comparison in hand, while it is lowered */
} hz_claim;

/* Whether each point needs a simulation, or a search that is as slow as one. */
static inline bool hz_is_costly(const hz_claim *claim)
{
    return claim->long_run || (claim->search.methods && !claim->search.methods->algebraic);
}

/* Free the claim whatever the status. */
hz_status hz_claim_compile(hz_claim *claim, const hz_model *model, const hz_statement *statement,
                           hz_error *error);
void hz_claim_free(hz_claim *claim);

/* A statement of the kind of a definition compiles as a bare formula. Its conclusion is then a
 * number, and it may bind more than HZ_MAX_BOUND names, so it must not be checked. */
static inline bool hz_is_formula(const hz_claim *claim)
{
    return claim->statement->kind == HZ_STATEMENT_DEFINITION;
}

static inline int hz_claim_inputs(const hz_claim *claim)
{
    return claim->system.inputs + claim->terms.count;
}

static inline bool hz_term_is_truth(hz_term_kind kind)
{
    return kind <= HZ_TERM_HOPF || (kind >= HZ_TERM_INVARIANT && kind <= HZ_TERM_BOUNDED);
}

/* Whether the formula holds the variable of term number `term`. */
bool hz_mentions_term(hz_claim *claim, hz_expr expr, int term);

/* The term whose variable this is; or NULL. */
const hz_term *hz_as_term(const hz_claim *claim, hz_expr expr);

/* The first step of compiling, and what follows, are in bindings.c. */
void hz_bind_names(hz_claim *claim);

/* Point number `index` of a low-discrepancy sequence in the unit cube. */
void hz_kronecker_point(const hz_claim *claim, long index, double *unit);

/* The values of the varying names, from a point of the unit cube. */
void hz_claim_values(const hz_claim *claim, const double *unit, double *values);
bool hz_claim_admits(const hz_claim *claim, const double *values);

/* Any bound name's value. */
double hz_bound_value(const hz_claim *claim, const hz_bound *bound, const double *values);

#endif
