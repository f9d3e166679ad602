/* Names for the parts of formulas that recur or are long. */
#ifndef HZ_LANG_ABBREVIATE_H
#define HZ_LANG_ABBREVIATE_H

#include "lang/compose.h"

typedef struct {
    const char *name;
    hz_tree value;
} hz_let;

typedef HZ_LIST(hz_let) hz_lets;

/* Places that hold a formula, or NULL. */
typedef HZ_LIST(hz_tree *) hz_slots;

/* Names that mean something else. */
typedef struct {
    bool (*holds)(const void *context, const char *name);
    const void *context;
} hz_reserved_names;

const hz_let *hz_find_let(hz_lets lets, const char *name);

/* Returns the name as a tree. It is the wish, lengthened if that is taken. */
hz_tree hz_add_let(hz_arena *arena, hz_lets *lets, hz_reserved_names reserved, const char *wish,
                   hz_tree value);

typedef struct {
    hz_arena *arena;
    hz_lets *lets; /* receives the new names; its formulas are shortened too */
    hz_reserved_names reserved;
    const char *letter;                                /* the names are this and a number */
    bool (*admits)(const void *context, hz_tree part); /* with the context of `reserved` */
} hz_abbreviator;

/* Names what recurs in the first slots, and then parts of those of them that are `bounded`, until
 * each fits a line. The numbers follow the order of appearance. */
void hz_name_parts_of(const hz_abbreviator *self, hz_slots repeated, hz_slots bounded);

/* Appends those of `known` that the formula needs and `used` lacks, each after those that it needs.
 */
void hz_gather_lets(hz_arena *arena, hz_lets known, hz_tree formula, hz_lets *used);

#endif
