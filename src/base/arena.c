#include "base/arena.h"

#include <limits.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK_SIZE = HZ_SANITIZED ? 0 : 1 << 15 };

struct hz_chunk {
    struct hz_chunk *next;
    size_t size;
    _Alignas(max_align_t) char bytes[];
};

void hz_arena_fail(const hz_arena *arena)
{
    for (; arena; arena = arena->owner) {
#pragma omp atomic write
        ((hz_arena *)arena)->failed = true;
    }
}

void *hz_alloc_chunk(hz_arena *arena, long count, size_t size)
{
    const bool possible = !arena->failed && count >= 0 && (size_t)count <= SIZE_MAX / 2 / size;
    const size_t exact = (size_t)count * size,
                 bytes = HZ_SANITIZED ? exact
                                      : (exact + HZ_ALIGNMENT - 1) / HZ_ALIGNMENT * HZ_ALIGNMENT,
                 whole = bytes > CHUNK_SIZE ? bytes : CHUNK_SIZE;
    struct hz_chunk *chunk = possible ? malloc(sizeof *chunk + whole) : NULL;
    if (!chunk) {
        hz_arena_fail(arena);
        return NULL;
    }
    *chunk = (struct hz_chunk){arena->chunks, whole};
    arena->chunks = chunk;
    arena->next = chunk->bytes + bytes;
    arena->room = whole - bytes;
    return memset(chunk->bytes, 0, bytes);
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
    if (arena->chunks) {
        arena->next = arena->chunks->bytes;
        arena->room = arena->chunks->size;
    }
    arena->failed = false;
}

void hz_arena_free(hz_arena *arena)
{
    hz_arena_reset(arena);
    free(arena->chunks);
    *arena = (hz_arena){.owner = arena->owner};
}
