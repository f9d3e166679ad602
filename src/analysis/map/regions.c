#include "analysis/map/regions.h"

#include "analysis/equilibria/naming.h"
#include "base/vector.h"

#include <string.h>

uint64_t hz_label_hash(hz_label label)
{
    return hz_mix(hz_hash_text(label.name) + label.stability +
                  (label.kind ? hz_mix(hz_hash_text(label.kind)) : 0));
}

static bool same_region(const hz_region *a, const hz_region *b)
{
    bool same = a->hash == b->hash && a->count == b->count && a->unresolved == b->unresolved;
    for (int i = 0; same && i < a->count; i++)
        same = a->labels[i].stability == b->labels[i].stability &&
               hz_same(a->labels[i].name, b->labels[i].name);
    return same;
}

static int find_or_add(hz_regions *regions, hz_region region)
{
    for (int i = 0; i < regions->list.count; i++)
        if (same_region(&regions->list.items[i], &region))
            return i;
    region.labels = HZ_COPY(&regions->arena, region.labels, region.count);
    region.cells = 0;
    for (int i = 0; region.labels && i < region.count; i++)
        region.labels[i].name = hz_format(&regions->arena, "%s", region.labels[i].name);
    regions->arena.failed |= regions->list.count >= UINT16_MAX;
    return HZ_PUSH(&regions->arena, regions->list, region) ? regions->list.count - 1 : 0;
}

int hz_regions_intern(hz_regions *regions, hz_region region)
{
    int index = 0;
    region.hash = 0;
    for (int i = 0; i < region.count; i++)
        region.hash += hz_label_hash(region.labels[i]);
#pragma omp critical(hz_regions)
    index = find_or_add(regions, region);
    return index;
}

hz_region hz_regions_get(hz_regions *regions, int index)
{
    hz_region region = {0};
#pragma omp critical(hz_regions)
    region = index < regions->list.count ? regions->list.items[index] : region;
    return region;
}

hz_region hz_region_of(const hz_equilibrium_set *set, hz_label *labels)
{
    if (set->completeness == HZ_INCOMPLETE)
        return (hz_region){.unresolved = true};
    for (int i = 0; i < set->list.count; i++) {
        const hz_label label = {set->list.items[i].name, set->list.items[i].stability, NULL};
        int at = i;
        for (; at > 0 && labels[at - 1].stability > label.stability &&
               hz_same(labels[at - 1].name, label.name);
             at--)
            labels[at] = labels[at - 1];
        labels[at] = label;
    }
    return (hz_region){.labels = labels, .count = set->list.count};
}

hz_region hz_region_only(hz_region region, const char *name, hz_label *labels)
{
    hz_region kept = {.labels = labels, .unresolved = region.unresolved};
    for (int i = 0; i < region.count; i++)
        if (!name || hz_same(region.labels[i].name, name))
            labels[kept.count++] = region.labels[i];
    return kept;
}

static int stable_count(const hz_region *region)
{
    int count = 0;
    for (int i = 0; i < region->count; i++)
        count += region->labels[i].stability == HZ_STABLE;
    return count;
}

static int compare(const hz_model *model, const hz_region *a, const hz_region *b)
{
    int order = a->unresolved - b->unresolved;
    order = order ? order : (stable_count(a) == 0) - (stable_count(b) == 0);
    order = order ? order : a->count - b->count;
    for (int i = 0; order == 0 && i < a->count; i++) {
        order = a->labels[i].kind ? -strcmp(a->labels[i].kind, b->labels[i].kind) : 0;
        order = order ? order : hz_compare_names(model, a->labels[i].name, b->labels[i].name);
        order = order ? order : (int)a->labels[i].stability - (int)b->labels[i].stability;
    }
    return order;
}

int *hz_regions_order(hz_arena *arena, const hz_model *model, const hz_regions *regions)
{
    const hz_region *items = regions->list.items;
    int *order = HZ_NEW(arena, int, regions->list.count);
    for (int i = 0; order && i < regions->list.count; i++) {
        int at = i;
        for (; at > 0 && compare(model, &items[order[at - 1]], &items[i]) > 0; at--)
            order[at] = order[at - 1];
        order[at] = i;
    }
    return order;
}

static bool same_attractor(const hz_label *a, const hz_label *b)
{
    return a->kind == b->kind && hz_same(a->name, b->name);
}

/* "E1, 2 × cycle and chaos without z" */
static const char *attractors_text(hz_arena *arena, const hz_region *region,
                                   const char *(*spell)(hz_arena *, const char *))
{
    hz_text text = {.arena = arena};
    for (int i = 0, copies = 1; i < region->count; i += copies) {
        const hz_label *label = &region->labels[i];
        const bool named = *label->name && !strchr(label->name, ' ');
        for (copies = 1; i + copies < region->count && same_attractor(label, label + copies);)
            copies++;
        hz_text_add(&text, "%s%s%s%s%s",
                    i == 0                       ? ""
                    : i + copies < region->count ? ", "
                                                 : " and ",
                    copies > 1 ? hz_format(arena, "%d × ", copies) : "", named ? "" : label->kind,
                    named || !*label->name            ? ""
                    : hz_same(label->kind, "unknown") ? ", "
                                                      : " ",
                    named && spell ? spell(arena, label->name) : label->name);
    }
    return hz_text_string(&text);
}

hz_region hz_stable_part(hz_arena *arena, const hz_region *region)
{
    hz_region kept = {.labels = HZ_NEW(arena, hz_label, region->count + 1),
                      .unresolved = region->unresolved};
    for (int i = 0; kept.labels && i < region->count; i++)
        if (region->labels[i].stability == HZ_STABLE)
            kept.labels[kept.count++] = region->labels[i];
    return kept;
}

static const char *equilibria_text(hz_arena *arena, const hz_region *region,
                                   const char *(*spell)(hz_arena *, const char *))
{
    enum { MOST_NAMED = 8 };
    hz_text text = {.arena = arena};
    for (hz_stability stability = HZ_STABLE; stability <= HZ_MARGINAL; stability++) {
        int total = 0, listed = 0;
        for (int i = 0; i < region->count; i++)
            total += region->labels[i].stability == stability;
        for (int i = 0, copies = 1; i < region->count && total <= MOST_NAMED; i += copies) {
            const hz_label *label = &region->labels[i];
            for (copies = 1; i + copies < region->count &&
                             label[copies].stability == label->stability &&
                             hz_same(label[copies].name, label->name);)
                copies++;
            if (label->stability == stability)
                hz_text_add(&text, "%s%s%s",
                            listed++      ? ", "
                            : text.length ? "; "
                                          : "",
                            copies > 1 ? hz_format(arena, "%d ", copies) : "",
                            spell ? spell(arena, label->name) : label->name);
        }
        if (total > MOST_NAMED)
            hz_text_add(&text, "%s%d", text.length ? "; " : "", total);
        if (total > 0)
            hz_text_add(&text, " %s", hz_stability_name(stability));
    }
    return hz_text_string(&text);
}

const char *hz_region_text(hz_arena *arena, const hz_region *region, const hz_model *abbreviated,
                           const char *(*spell)(hz_arena *, const char *))
{
    const hz_region own = {.labels = HZ_COPY(arena, region->labels, region->count),
                           .count = region->count};
    if (own.count == 0 || !own.labels)
        return region->unresolved ? "unresolved" : "no equilibrium";
    for (int i = 0; abbreviated && i < own.count; i++)
        own.labels[i].name = hz_short_name(arena, abbreviated, own.labels[i].name);
    return own.labels->kind ? attractors_text(arena, &own, spell)
                            : equilibria_text(arena, &own, spell);
}
