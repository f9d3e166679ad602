/* The equilibria in symbols, with their conditions of existence and of stability.
 *
 * Formulas are syntax trees; one that is too long, or past the work limit, is NULL. */
#ifndef HZ_ANALYSIS_CONDITIONS_H
#define HZ_ANALYSIS_CONDITIONS_H

#include "lang/abbreviate.h"
#include "model/system.h"

/* Everything in the parameters alone, however long. */
typedef struct {
    hz_tree *state;
    hz_trees defining; /* equations for the states that stand for themselves */
    hz_trees charpoly, hurwitz;
    hz_trees exists, stable; /* all must hold; `stable` presumes `exists` */
    bool never_stable;
    bool judged; /* the rates are smooth here, and the work limit was not reached */
} hz_expanded_form;

typedef struct {
    int size;
    const int *members; /* the states of its rows and columns */
    hz_tree *entries;
} hz_tree_matrix;

typedef HZ_LIST(hz_tree_matrix) hz_tree_matrices;

/* The positive roots that a defining polynomial has where all the conditions hold. */
typedef struct {
    int state;
    hz_trees where;
    int least, most; /* the count runs between them in steps of `step` */
    int step;
} hz_root_count;

typedef struct {
    bool hopf; /* or else an eigenvalue of the absent states passes through zero */
    const char *parameter;
    hz_tree where;     /* an equation */
    hz_trees provided; /* that no other eigenvalue is on the axis or to its right */

    /* Of a zero eigenvalue: the null vectors by state, and Castillo-Chavez and Song's a and b. */
    hz_tree *right, *left;
    hz_tree a, b;
    int direction;       /* 1 for forward and -1 for backward; or 0, and then: */
    hz_tree backward_if; /* NULL if a = 0 */

    hz_tree squared_frequency;
    hz_tree speed; /* of the pair's real part, by the parameter */
    int speed_sign;
} hz_threshold;

/* The characteristic equation of a block of states within which a delay acts. */
typedef struct {
    int size;
    const int *members;
    hz_tree equation;
    bool harmless;      /* the delays do not matter to its stability; otherwise: */
    hz_trees undelayed; /* it is stable with every exponential at 1 if these hold */
    bool never_undelayed;

    /* If it has one exponential: its delay; the equation for a root i omega; and the cosine and
     * sine of omega times the delay there. */
    hz_tree delay, omega, frequencies, cosine, sine;
    hz_tree first; /* the least such delay, if it has a closed form */
    bool implicit; /* the delay is in the coefficients too */
} hz_delay_equation;

/* A state's name stands for that coordinate, and `let` has the other names that are used. */
typedef struct {
    const char *name;
    hz_lets let;
    hz_tree *state;
    hz_ints order;     /* of the states, such that each formula uses only those before it */
    hz_trees defining; /* equations for the states that stand for themselves */
    bool unsolved;     /* those are the model's own */
    HZ_LIST(hz_root_count) root_counts;
    int dimension; /* of a continuum */
    hz_trees exists;
    hz_trees eigenvalues; /* those that stand alone; of a map, its multipliers */
    hz_tree_matrices blocks, gains, transitions;
    HZ_LIST(hz_delay_equation) characteristic;
    bool on_boundary;
    hz_tree reproduction;
    hz_trees reproduction_if; /* it has a meaning only then */
    const char *unreproduced; /* why there is none, though there are new gains; or NULL */
    hz_trees stable;
    bool never_stable; /* asymptotically */
    bool neutral;      /* though it may be neutrally so: it is a center, or part of a continuum */
    const char *unjudged; /* why stability is not known, or NULL */
    HZ_LIST(hz_threshold) thresholds;
    HZ_LIST(hz_expanded_form) expanded; /* one for each of its roots in closed form */
} hz_short_form;

typedef struct hz_conditions {
    hz_system system;
    hz_strings positive; /* the parameters taken to be so */
    hz_trees assumed;    /* and other inequalities that the short forms take for granted */
    hz_trees totals;     /* equations: what is conserved, at its initial value */
    hz_lets let;         /* the names that depend on the parameters alone */
    HZ_LIST(hz_short_form) forms;
    hz_trees exceptions; /* where one of these holds, the list may differ */
    hz_trees short_exceptions;
} hz_conditions;

/* `subject`, unless NULL, is the parameter to solve the conditions for. The expanded forms are made
 * only if asked for. Close result->system whatever the status. */
hz_status hz_derive_conditions(hz_conditions *result, const hz_model *model,
                               const hz_symbol *subject, bool expand, hz_error *error);

#endif
