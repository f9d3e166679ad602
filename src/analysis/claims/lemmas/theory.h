/* What the lemmas share. Each holds for all parameters that meet the bindings and the hypothesis.
 *
 * The ring's own state generators are a point of the flow, or an equilibrium that is examined
 * alone. A frame is a further set of generators, for the coordinates of a named equilibrium. */
#ifndef HZ_ANALYSIS_THEORY_H
#define HZ_ANALYSIS_THEORY_H

#include "analysis/claims/lemmas/lemmas.h"
#include "analysis/exact/symbols.h"

/* The states, and the denominators and other parts that hold them. */
enum { HZ_MAX_LETTERS = 40 };

typedef struct {
    const char *name;
    hz_expr *variables;
    uint64_t generators;
} hz_frame;

/* One that several theorems need. */
typedef struct {
    bool asked, shown;
    const char *obstacle;
    hz_strings steps;
} hz_lemma;

typedef struct {
    hz_claim *claim;
    hz_derivation work;
    bool verbose;
    hz_reduction result;
    hz_exprs conjuncts; /* of the hypothesis, then what the bindings say beyond signs */
    HZ_LIST(hz_frame) frames;
    hz_premises context;  /* once it has been asked for */
    bool confined;        /* the region is the domain, and not the whole orthant */
    bool solving;         /* the hypothesis comes first, and coordinates are then solved for */
    bool existence_shown; /* the last theorem of attraction did not presume the equilibrium */
    bool only_conserved;  /* some bound depends on the start, so the flow may not be dissipative */
    hz_polys letters;
    hz_lemma invariant[2], bounded[2]; /* by `confined` */
} hz_theory;

/* In theory.c. */

bool hz_open_theory(hz_theory *self, hz_claim *claim, bool verbose);
void hz_say(hz_theory *self, const char *format, ...) HZ_PRINTF(2, 3);

/* The text with a number after each of our letters V, W, B, C, kappa and lambda that the case uses
 * too. A step's format goes through it. */
const char *hz_own_letters(const hz_theory *self, const char *text);

/* Notes the obstacle, and returns false. */
bool hz_give_up(hz_theory *self, const char *format, ...) HZ_PRINTF(2, 3);
void hz_note_method(hz_theory *self, const char *method);
const char *hz_brief(hz_theory *self, hz_ratio value);
const char *hz_quoted(hz_theory *self, hz_expr expr);
const char *hz_state_name(const hz_theory *self, int state);

/* Whether the term names an equilibrium that no earlier term does. */
bool hz_is_first_of_name(const hz_claim *claim, int term);

/* Whether it has an atom that holds a state. */
bool hz_has_moving_atom(const hz_theory *self, hz_ratio value);

/* A step of its own; with no top if it fails. */
hz_ratio hz_value_of(hz_theory *self, hz_expr expr);

/* Also a step of its own, and open for a value with no top. */
int hz_signs_given(hz_theory *self, hz_premises premises, hz_ratio value);

/* A part of the condition that cannot be put into the ring is passed over. */
hz_premises hz_assume_condition(hz_theory *self, hz_premises premises, hz_expr condition,
                                bool negated);

/* Whether every part of the formula surely has a value. */
bool hz_has_value(hz_theory *self, hz_premises premises, hz_expr expr);

/* Whether it surely holds, or surely fails if `negated`. */
bool hz_is_implied(hz_theory *self, hz_premises premises, hz_expr condition, bool negated);

/* Lists each operand of which the formulas demand a sign, if they are to have a value or be
 * `smooth`; with the signs allowed, which are none where the demand is of another kind. */
void hz_find_domain_demands(hz_graph *graph, hz_arena *arena, int count, const hz_expr *exprs,
                            bool smooth, hz_exprs *operands, hz_ints *allowed);

/* In witness.c. */

/* Any equilibrium of one piece with these zeros, and all that is known when there is one. */
typedef struct {
    const hz_piece *piece;
    const bool *zero;
    const hz_frame *frame; /* or NULL */
    hz_premises premises;
    const char *name; /* the one that it surely has, or NULL */
    bool inside;      /* it is surely in the domain */
} hz_witness;

typedef HZ_LIST(hz_witness) hz_witnesses;

/* Those that may have the name, or all if that is NULL; in the name's frame if `framed`. With
 * `anywhere`, all in the closure of the region, and not just those of the domain. False if the list
 * cannot be made. */
bool hz_list_witnesses(hz_theory *self, const char *name, bool framed, bool anywhere,
                       hz_witnesses *found);

/* What the hypothesis says of the parameters. */
hz_premises hz_context(hz_theory *self);

/* A formula of the states, at the witness. */
hz_expr hz_at_witness(hz_theory *self, const hz_witness *witness, hz_expr expr);
hz_ratio hz_value_at(hz_theory *self, const hz_witness *witness, hz_expr expr);

/* With the terms about the witness's name put in terms of its coordinates. */
hz_expr hz_localised(hz_theory *self, const hz_witness *witness, const char *name, hz_expr expr);

/* Whether the hypothesis says outright that an equilibrium of this name exists. */
bool hz_is_presumed(const hz_theory *self, const char *name);

/* In local.c. */

typedef struct {
    bool stable, unstable; /* surely */
    bool repels;           /* some absent state grows, so that no interior solution tends to it */
    bool saturated;        /* the absent states decay, and det(-J) > 0 */
    const char *doubt;     /* if it is neither stable nor unstable */
} hz_linearisation;

hz_linearisation hz_linearise(hz_theory *self, const hz_witness *witness);

const char *hz_witness_words(hz_theory *self, const hz_witness *witness);
bool hz_is_hurwitz(hz_theory *self, hz_premises premises, int n, const hz_ratio *matrix);

/* That an equilibrium of the name exists, or exactly one (existence.c). */
bool hz_show_existence(hz_theory *self, const char *name, bool unique);

/* In region.c. */

/* For points of the region at which these states are positive, and the rest perhaps zero; all are
 * positive if `positive` is NULL. */
hz_premises hz_in_region(hz_theory *self, hz_premises premises, const bool *positive);

/* With any state perhaps zero. */
hz_premises hz_in_closed_region(hz_theory *self, hz_premises premises);

/* Whether the rates are Lipschitz at those points; if they are `closed`, on faces too. */
bool hz_is_regular(hz_theory *self, hz_premises points, bool closed);

/* The domain's conditions, other than the signs of states. */
hz_exprs hz_constraints_of(hz_theory *self);

/* Those that cut the region: none unless it is confined. The second gives their closure. */
hz_exprs hz_region_constraints(hz_theory *self);
hz_expr hz_closed_constraints(hz_theory *self);

/* False if it has an atom whose sign was found for positive states, and need not hold on a face. */
bool hz_holds_on_faces(const hz_theory *self, hz_ratio value);

/* Tries a lemma once, and gives its steps once. */
bool hz_remember(hz_theory *self, hz_lemma *lemma, bool (*show)(hz_theory *));
bool hz_show_invariant(hz_theory *self);

/* With what the hypothesis and the bindings say of the start too. */
hz_premises hz_with_start(hz_theory *self, hz_premises premises);

/* Whether the condition surely holds, or fails, with the states at their bound values. */
bool hz_holds_at_start(hz_theory *self, hz_premises premises, hz_expr condition, bool negated);

/* Whether the claim's start lies in the region, with these states positive; all if NULL. */
bool hz_starts_within(hz_theory *self, const bool *positive);

/* In bounds.c. */
bool hz_show_bounded(hz_theory *self);

/* That every start is drawn to an equilibrium of the name, if one exists (planar.c, lyapunov.c). */
bool hz_attracts_in_the_plane(hz_theory *self, const char *name);
bool hz_attracts_by_lyapunov(hz_theory *self, const char *name, hz_expr offered);

/* For a formula of positive states that vanishes to second order at the witness (lyapunov.c). */
bool hz_is_never_positive(hz_theory *self, const hz_witness *witness, hz_expr expr);

#endif
