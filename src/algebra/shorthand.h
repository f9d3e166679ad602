/* Rational functions written as briefly as an author would: with terms collected, the model's own
 * brackets kept whole, and named quantities put in. */
#ifndef HZ_ALGEBRA_SHORTHAND_H
#define HZ_ALGEBRA_SHORTHAND_H

#include "algebra/notation.h"

/* A sum that the model writes as a whole. */
typedef struct {
    hz_poly sum;
    hz_tree tree;
} hz_bracket;

/* A generator that stands for a formula of the others. */
typedef struct {
    int generator;
    hz_ratio value;
} hz_alias;

/* It points into itself. */
typedef struct {
    hz_scribe scribe; /* first, so that its callback finds the rest */
    hz_tree symbols[HZ_MAX_GENERATORS];
    HZ_LIST(hz_bracket) brackets;
    HZ_LIST(hz_alias) aliases; /* the earlier is preferred */
} hz_shorthand;

/* Products begin with the generator `first`. */
void hz_shorthand_init(hz_shorthand *self, hz_arena *arena, const hz_assumptions *given, int first);

/* Ignored unless the sum is irreducible. An earlier tree for it is kept. */
void hz_add_bracket(hz_shorthand *self, hz_ratio sum, hz_tree tree);

/* About the number of names and numbers in its formula. */
long hz_brevity(const hz_shorthand *self, hz_ratio a);

/* The same function, with another generator traded for the alias, in each way that there is. */
typedef HZ_LIST(hz_ratio) hz_ratios;
hz_ratios hz_in_terms_of(const hz_shorthand *self, hz_ratio a, const hz_alias *alias);

/* NULL if it is too long to be of use. The first puts in no alias, and the last none that holds
 * the generator. */
hz_tree hz_write_as_it_is(const hz_shorthand *self, hz_ratio a);
hz_tree hz_write(const hz_shorthand *self, hz_ratio a);
hz_tree hz_write_without(const hz_shorthand *self, hz_ratio a, int generator);

/* "a > 0", or with another sign of comparison, with its terms on the sides where they are positive.
 */
hz_tree hz_write_relation(const hz_shorthand *self, hz_poly a, const char *sign);

#endif
