/* Memory that is freed all at once, and growable lists inside it.
 *
 * Failure is sticky: after one allocation fails, every later one returns NULL and lists stop
 * growing. So a run of allocations needs one test of `failed`. */
#ifndef HZ_BASE_ARENA_H
#define HZ_BASE_ARENA_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    struct hz_chunk *chunks;
    bool failed;
} hz_arena;

/* Zeroed memory for `count` items. */
void *hz_alloc(hz_arena *arena, long count, size_t size);
void *hz_duplicate(hz_arena *arena, const void *items, long count, size_t size);
char *hz_substring(hz_arena *arena, const char *text, long length);

/* Forgets every allocation, and keeps a chunk so that the next round needs no malloc. */
void hz_arena_reset(hz_arena *arena);
void hz_arena_free(hz_arena *arena);

#define HZ_NEW(arena, type, count) ((type *)hz_alloc(arena, count, sizeof(type)))
#define HZ_COPY(arena, items, count) hz_duplicate(arena, items, count, sizeof *(items))
#define HZ_COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

#define HZ_LIST(type)                                                                              \
    struct {                                                                                       \
        type *items;                                                                               \
        int count, capacity;                                                                       \
    }

/* Returns storage with room for one more item: `items` itself, or a larger copy. */
void *hz_grow(hz_arena *arena, void *items, int count, int *capacity, size_t size);

/* Appends `value`, which must not itself append to this list. False when memory has run out. */
#define HZ_PUSH(arena, list, value)                                                                \
    ((list).items =                                                                                \
         hz_grow(arena, (list).items, (list).count, &(list).capacity, sizeof *(list).items),       \
     !(arena)->failed && ((list).items[(list).count] = (value), !(arena)->failed) &&               \
         ++(list).count)

#define HZ_APPEND(arena, list, value) ((void)HZ_PUSH(arena, list, value))

/* NOLINTBEGIN(bugprone-macro-parentheses): `type` and `item` make a declaration. */
#define HZ_EACH(type, item, list)                                                                  \
    for (type *item = (list).items; item && item < (list).items + (list).count; item++)
/* NOLINTEND(bugprone-macro-parentheses) */

typedef HZ_LIST(int) hz_ints;
typedef HZ_LIST(double) hz_doubles;
typedef HZ_LIST(const char *) hz_strings;

#endif
