/* What the steps of hz_derive_conditions share.
 *
 * The ring's spare generators stand for the parts of the rates that are not rational, and for named
 * quantities. Each step renews the allowance, so that one which fails costs only its own result. */
#ifndef HZ_ANALYSIS_DERIVATION_H
#define HZ_ANALYSIS_DERIVATION_H

#include "algebra/memo.h"
#include "algebra/premises.h"
#include "algebra/ratio_matrix.h"
#include "algebra/shorthand.h"
#include "analysis/exact/conditions.h"
#include "analysis/exact/symbolic.h"
#include "structure/generation.h"

/* A part such as exp(a) or a^b. It counts as one more symbol, so an identity found with it holds.
 */
typedef struct {
    int generator;
    hz_op op;
    hz_ratio a, b;
    hz_expr expr;
    uint64_t inputs; /* a bit for each state and parameter in it, by generator */
} hz_atom;

/* It points into itself. */
typedef struct {
    hz_conditions *result;
    hz_system *system;
    hz_arena *arena;
    hz_pieces pieces;
    hz_rate_split split;
    hz_ring ring;
    hz_memo memo;
    hz_symbolic setting; /* in which a state that cannot be negative is positive */
    hz_premises assumed;
    hz_shorthand shorthand;
    HZ_LIST(hz_atom) atoms;
    hz_ratios converted;                  /* by node */
    hz_ratio meanings[HZ_MAX_GENERATORS]; /* of the aliases */
    int next[2];         /* the first free generator of open sign, and the first positive one */
    bool closed;         /* no more atoms may be made */
    hz_lets definitions; /* the case's, and the reproduction numbers */
    const struct hz_place_of_rest *writing_at;
    int reproductions; /* the blocks that have one */
    int subject;       /* its generator, or -1 */
} hz_derivation;

/* In symbols.c. */

void hz_open_symbols(hz_derivation *work);
void hz_renew(hz_derivation *work);

/* It exhausts the ring if the formula has no value, or no generator is left for it. */
hz_ratio hz_convert(hz_derivation *work, hz_expr expr);

hz_expr hz_to_expr(hz_derivation *work, hz_ratio a); /* it holds no alias */

bool hz_is_ranged(const hz_derivation *work, int parameter);
bool hz_involves(const hz_derivation *work, hz_ratio a, int generator);
bool hz_involves_states(const hz_derivation *work, hz_ratio a);
bool hz_is_inside_atom(const hz_derivation *work, hz_ratio a, int generator);

/* Through the atoms too. */
hz_ratio hz_partial(hz_derivation *work, hz_ratio a, int generator);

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
    hz_generations generations;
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

/* In thresholds.c. The place knows that the equilibrium exists, and no more. */
void hz_derive_invasion(hz_derivation *work, hz_derived *one, int size, const int *members,
                        const hz_ratio *block, hz_tree threshold);
void hz_derive_hopf(hz_derivation *work, hz_derived *one, int size, const hz_ratio *a,
                    const hz_tree *names, hz_demand test);

#endif
