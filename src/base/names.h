/* A hash table from strings to integers. The keys are not copied. */
#ifndef HZ_BASE_NAMES_H
#define HZ_BASE_NAMES_H

#include "base/arena.h"

#include <stdint.h>

typedef struct {
    struct hz_name_slot *slots;
    int count, capacity;
} hz_names;

/* The value stored under `key`, or -1. */
int hz_names_find(const hz_names *names, const char *key);
void hz_names_put(hz_arena *arena, hz_names *names, const char *key, int value);

uint64_t hz_hash_text(const char *text);

#endif
