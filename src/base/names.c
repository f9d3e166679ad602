#include "base/names.h"

#include <string.h>

struct hz_name_slot {
    const char *key;
    int value;
};

/* FNV-1a. */
uint64_t hz_hash_text(const char *text)
{
    uint64_t hash = 14695981039346656037U;
    for (; *text; text++)
        hash = (hash ^ (unsigned char)*text) * 1099511628211U;
    return hash;
}

static struct hz_name_slot *slot_of(const hz_names *names, const char *key)
{
    const uint64_t mask = (uint64_t)names->capacity - 1;
    uint64_t at = hz_hash_text(key) & mask;
    while (names->slots[at].key && strcmp(names->slots[at].key, key) != 0)
        at = (at + 1) & mask;
    return &names->slots[at];
}

int hz_names_find(const hz_names *names, const char *key)
{
    const struct hz_name_slot *slot = names->slots ? slot_of(names, key) : NULL;
    return slot && slot->key ? slot->value : -1;
}

void hz_names_put(hz_arena *arena, hz_names *names, const char *key, int value)
{
    if (2 * names->count >= names->capacity) {
        hz_names larger = {.count = names->count,
                           .capacity = names->slots ? 2 * names->capacity : 16};
        larger.slots = HZ_NEW(arena, struct hz_name_slot, larger.capacity);
        if (!larger.slots)
            return;
        for (int i = 0; names->slots && i < names->capacity; i++)
            if (names->slots[i].key)
                *slot_of(&larger, names->slots[i].key) = names->slots[i];
        *names = larger;
    }
    struct hz_name_slot *slot = slot_of(names, key);
    names->count += !slot->key;
    *slot = (struct hz_name_slot){key, value};
}
