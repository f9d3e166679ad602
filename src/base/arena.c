#include "base/arena.h"

#include <limits.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#ifdef __SANITIZE_ADDRESS__
/* One exact chunk for each allocation, so that the sanitizer sees overruns. */
enum { CHUNK_SIZE = 0, ALIGNMENT = 1 };
#else
enum { CHUNK_SIZE = 1 << 15, ALIGNMENT = _Alignof(max_align_t) };
#endif

struct hz_chunk {
    struct hz_chunk *next;
    size_t size, used;
    _Alignas(max_align_t) char bytes[];
};

static struct hz_chunk *add_chunk(hz_arena *arena, size_t bytes)
{
    const size_t size = bytes > CHUNK_SIZE ? bytes : CHUNK_SIZE;
    struct hz_chunk *chunk = malloc(sizeof *chunk + size);
    if (!chunk)
        return NULL;
    *chunk = (struct hz_chunk){.next = arena->chunks, .size = size};
    arena->chunks = chunk;
    return chunk;
}

void *hz_alloc(hz_arena *arena, long count, size_t size)
{
    if (count < 0 || (size_t)count > SIZE_MAX / 2 / size)
        arena->failed = true;
    if (arena->failed)
        return NULL;
    const size_t bytes = ((size_t)count * size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    struct hz_chunk *chunk = arena->chunks;
    if (!chunk || chunk->size - chunk->used <= bytes)
        chunk = add_chunk(arena, bytes);
    if (!chunk) {
        arena->failed = true;
        return NULL;
    }
    chunk->used += bytes;
    return memset(chunk->bytes + chunk->used - bytes, 0, bytes);
}

void *hz_duplicate(hz_arena *arena, const void *items, long count, size_t size)
{
    void *copy = hz_alloc(arena, count, size);
    return copy && count > 0 ? memcpy(copy, items, (size_t)count * size) : copy;
}

char *hz_substring(hz_arena *arena, const char *text, long length)
{
    char *copy = hz_alloc(arena, length + 1, 1);
    return copy ? memcpy(copy, text, (size_t)length) : NULL;
}

void *hz_grow(hz_arena *arena, void *items, int count, int *capacity, size_t size)
{
    if (count < *capacity)
        return items;
    const long wanted = count > INT_MAX / 2 ? -1 : count < 4 ? 8 : 2L * count;
    void *larger = hz_alloc(arena, wanted, size);
    if (!larger)
        return items;
    *capacity = (int)wanted;
    return count > 0 ? memcpy(larger, items, (size_t)count * size) : larger;
}

void hz_arena_reset(hz_arena *arena)
{
    while (arena->chunks && arena->chunks->next) {
        struct hz_chunk *next = arena->chunks->next;
        free(arena->chunks);
        arena->chunks = next;
    }
    if (arena->chunks)
        arena->chunks->used = 0;
    arena->failed = false;
}

void hz_arena_free(hz_arena *arena)
{
    hz_arena_reset(arena);
    free(arena->chunks);
    arena->chunks = NULL;
}
