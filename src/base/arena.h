/* Memory that is freed all at once, and growable lists inside it.
 *
 * Failure is sticky: after one allocation fails, every later one returns NULL and lists stop
 * growing. So a run of allocations needs one test of `failed`. */
#ifndef HZ_BASE_ARENA_H
#define HZ_BASE_ARENA_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

#if defined(__has_feature)
#define HZ_SANITIZED __has_feature(address_sanitizer)
#elif defined(__SANITIZE_ADDRESS__)
#define HZ_SANITIZED 1
#else
#define HZ_SANITIZED 0
#endif

enum { HZ_ALIGNMENT = _Alignof(max_align_t), HZ_SCRATCH_BYTES = 512 };

typedef struct hz_arena {
    char *next;  /* the unused end of the newest chunk, */
    size_t room; /* and its size, a multiple of the alignment */
    struct hz_chunk *chunks;
    const struct hz_arena *owner; /* fails when this one does; or NULL */
    bool failed;
} hz_arena;

/* Marks the arena and its owners as failed. Any thread may, since that changes nothing else. */
void hz_arena_fail(const hz_arena *arena);
void *hz_alloc_chunk(hz_arena *arena, long count, size_t size);

/* Zeroed memory for `count` items. */
static inline void *hz_alloc(hz_arena *arena, long count, size_t size)
{
    /* Under the sanitizer each allocation is a chunk of its own, so that overruns show. */
    if (HZ_SANITIZED || arena->failed || !arena->next || (size_t)count >= arena->room / size)
        return hz_alloc_chunk(arena, count, size);
    const size_t bytes = ((size_t)count * size + HZ_ALIGNMENT - 1) / HZ_ALIGNMENT * HZ_ALIGNMENT;
    arena->next += bytes;
    arena->room -= bytes;
    return memset(arena->next - bytes, 0, bytes);
}

void *hz_duplicate(hz_arena *arena, const void *items, long count, size_t size);
char *hz_substring(hz_arena *arena, const char *text, long length);

/* Forgets every allocation, and keeps a chunk so that the next round needs no malloc. */
void hz_arena_reset(hz_arena *arena);
void hz_arena_free(hz_arena *arena);

static inline void hz_scratch_close(hz_arena *scratch)
{
    if (scratch->chunks)
        hz_arena_free(scratch);
}

/* Declares an arena for a function's working arrays, which is freed where its block ends. Its first
 * few bytes are on the stack, so a small model needs no malloc and a large one no large stack.
 * A function whose scratch has failed just returns: the owner's mark condemns its results. */
#define HZ_SCRATCH(name, its_owner)                                                                \
    _Alignas(max_align_t) char name##_bytes[HZ_SCRATCH_BYTES];                                     \
    __attribute__((cleanup(hz_scratch_close)))                                                     \
    hz_arena name = {name##_bytes, HZ_SCRATCH_BYTES, NULL, its_owner, false}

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

#define HZ_EXTEND(arena, list, values, length)                                                     \
    for (long extended = 0; extended < (length); extended++)                                       \
    HZ_APPEND(arena, list, (values)[extended])

/* NOLINTBEGIN(bugprone-macro-parentheses): `type` and `item` make a declaration. */
#define HZ_EACH(type, item, list)                                                                  \
    for (type *item = (list).items; item && item < (list).items + (list).count; item++)
/* NOLINTEND(bugprone-macro-parentheses) */

typedef HZ_LIST(int) hz_ints;
typedef HZ_LIST(double) hz_doubles;
typedef HZ_LIST(const char *) hz_strings;

#endif
