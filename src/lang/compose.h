/* Formulas built by the program. NULL stands for one that could not be made, and passes up. */
#ifndef HZ_LANG_COMPOSE_H
#define HZ_LANG_COMPOSE_H

#include "lang/syntax.h"

hz_tree hz_name_tree(hz_arena *arena, const char *name);
hz_tree hz_number_tree(hz_arena *arena, const char *digits);
hz_tree hz_call_tree(hz_arena *arena, const char *function, hz_tree argument);
hz_tree hz_join(hz_arena *arena, hz_tree left, const char *sign, hz_tree right);

/* With an index of 1, the radicand itself. */
hz_tree hz_root_tree(hz_arena *arena, hz_tree radicand, int index);

/* The sign goes onto the first factor, so that no brackets are needed. */
hz_tree hz_negated(hz_arena *arena, hz_tree tree);

/* The same without a minus sign on its first factor; or NULL if it has none. */
hz_tree hz_unsigned_part(hz_arena *arena, hz_tree tree);

typedef struct {
    hz_tree size;
    bool negative;
} hz_summand;

typedef HZ_LIST(hz_summand) hz_summands;

/* The positive ones first; 0 if there are none. */
hz_tree hz_sum_tree(hz_arena *arena, hz_summands summands);

/* Its names and numbers; a large number for NULL. */
int hz_leaf_count(hz_tree tree);

bool hz_same_tree(hz_tree a, hz_tree b);

/* With `to` for each part that is the same as `from`. */
hz_tree hz_replace(hz_arena *arena, hz_tree tree, hz_tree from, hz_tree to);

/* base^power for a power of at least 1. */
hz_tree hz_whole_power_tree(hz_arena *arena, hz_tree base, long power);

hz_tree hz_compared_with_zero(hz_arena *arena, hz_tree tree, const char *sign);

/* sum + coefficient*factor, with no 1* and no + -. A sum or a factor that is NULL is left out. */
hz_tree hz_with_term(hz_arena *arena, hz_tree sum, hz_tree coefficient, hz_tree factor);

/* The sum of c[k] x^(step (n - k)) for k = 0..n; NULL if some c[k] is. */
hz_tree hz_polynomial_tree(hz_arena *arena, int n, const hz_tree *c, hz_tree x, int step);

#endif
