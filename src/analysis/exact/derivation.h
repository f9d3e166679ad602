/* What the steps of hz_derive_conditions share. */
#ifndef HZ_ANALYSIS_DERIVATION_H
#define HZ_ANALYSIS_DERIVATION_H

#include "analysis/exact/conditions.h"
#include "analysis/exact/symbols.h"

/* In vocabulary.c: the names and brackets that formulas may use. */

void hz_open_vocabulary(hz_derivation *work);
bool hz_is_ranged(const hz_derivation *work, int parameter);

/* The name of the alias with this value, which is made if `wish` is not NULL; or NULL. */
hz_tree hz_alias_for(hz_derivation *work, hz_radical value, const char *wish);

hz_reserved_names hz_names_in_use(const hz_derivation *work);

/* Gives the formula a new name among the form's own, unless it is a single one. */
hz_tree hz_let_be(const hz_derivation *work, hz_short_form *form, const char *wish, hz_tree value);

/* In place.c: what is known at one equilibrium. */

typedef struct {
    int generator;
    hz_ratio value;
} hz_rewriting;

typedef struct hz_place_of_rest {
    const hz_piece *piece;
    hz_chain chain;   /* a link with no unknown is an equation that was not solved */
    bool triangular;  /* the chain is as triangular.h has it */
    bool unsolved;    /* it holds only the zeros */
    hz_ratio *closed; /* by generator: in the parameters, and the states that have no top here */
    hz_polys defining;
    hz_premises solved; /* about those parameters and states */
    hz_premises traded; /* about all, once the equilibrium is known to exist; until then, none */
    HZ_LIST(hz_rewriting) rewritings;
} hz_place_of_rest;

hz_ratio hz_closed_value(hz_derivation *work, const hz_place_of_rest *place, hz_ratio a);
int hz_signs_at(hz_derivation *work, const hz_place_of_rest *place, hz_ratio a);

/* Until the next call, factors are written with the signs that they have there. */
void hz_write_at(hz_derivation *work, const hz_place_of_rest *place);

/* False if that cannot be. */
bool hz_assume_positive(hz_derivation *work, hz_place_of_rest *place, hz_ratio a);
void hz_assume_zero(hz_derivation *work, hz_place_of_rest *place, hz_poly a);

/* As brief as the equilibrium's own equations make it. */
hz_ratio hz_simplified(hz_derivation *work, const hz_place_of_rest *place, hz_ratio a);

/* The factors whose sign is open, times the sign of all the others. */
hz_poly hz_open_part(hz_derivation *work, const hz_place_of_rest *place, hz_ratio a);

/* In inequalities.c. */

/* value > 0. The tree, unless NULL, says the same; it serves if it is the briefer, or the value has
 * no top. */
typedef struct {
    hz_ratio value;
    hz_tree tree;
    bool telling; /* the tree is R < 1, which only a condition as brief replaces */
} hz_demand;

typedef HZ_LIST(hz_demand) hz_demands;

hz_tree hz_write_demand(hz_derivation *work, const hz_place_of_rest *place, hz_demand demand);

/* The same with "=": the equation of the demand's border. */
hz_tree hz_write_border(hz_derivation *work, const hz_place_of_rest *place, hz_demand demand);

/* Lists those that the others do not imply, and assumes them. False if they cannot all hold. */
bool hz_list_demands(hz_derivation *work, hz_place_of_rest *place, hz_demands demands,
                     hz_trees *list);

/* In place.c: assumes its equations and these demands, in terms of the coordinates too. */
bool hz_assume_rest(hz_derivation *work, hz_place_of_rest *place, hz_demands demands);

/* An equilibrium under one name. */
typedef struct {
    hz_place_of_rest place;
    hz_demands demands;       /* of its existence, before any was dropped */
    hz_demands reproductions; /* by block of absent states: R < 1 */
    hz_demands transitions;   /* under which each V is an M-matrix */
    hz_generations generations;
    bool rough; /* it lies where the rates have no derivative, whatever the parameters */
    hz_short_form form;
} hz_derived;

typedef HZ_LIST(hz_derived) hz_derived_list;

/* The steps, each in the file of its name. */
typedef HZ_LIST(hz_place_of_rest) hz_places_of_rest;
hz_places_of_rest hz_derive_coordinates(hz_derivation *work, const hz_piece *piece,
                                        hz_polys *guards);
void hz_write_coordinates(hz_derivation *work, hz_derived *one);
void hz_derive_names(hz_derivation *work, const hz_place_of_rest *place, hz_derived_list *list);

/* In descartes.c: writes a defining equation, and adds to the form's conditions of existence.
 * False if it has no root in the domain. */
bool hz_derive_roots(hz_derivation *work, hz_derived *one, hz_poly polynomial);

void hz_derive_reproduction(hz_derivation *work, hz_derived_list list);
void hz_write_reproduction(hz_derivation *work, hz_derived *one);
void hz_derive_stability(hz_derivation *work, hz_derived *one);
void hz_derive_expanded(hz_derivation *work, hz_derived *one);
void hz_abbreviate(hz_derivation *work);

/* A matrix whose long entries are named by the letter, in linearisation.c. */
hz_tree_matrix hz_write_matrix(hz_derivation *work, hz_derived *one, char letter, int size,
                               const int *members, const hz_ratio *entries);

/* In thresholds.c. */

/* A condition of stability that fails with a bifurcation. */
typedef struct {
    hz_demand test;
    int size;
    const int *members;   /* of a block of absent states; NULL for a Hopf point */
    const hz_ratio *data; /* the block; or else the coefficients of its polynomial */
    const hz_tree *names; /* of those coefficients */
    hz_demands others;    /* the other conditions of stability, which must hold there */
} hz_crossing;

/* The place knows that the equilibrium exists, and no more. */
void hz_derive_threshold(hz_derivation *work, hz_derived *one, const hz_crossing *crossing);

#endif
