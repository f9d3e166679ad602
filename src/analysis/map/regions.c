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

static int count_labels(const hz_region *region, hz_stability stability)
{
    int count = 0;
    for (int i = 0; i < region->count; i++)
        count += region->labels[i].stability == stability;
    return count;
}

static int compare(const hz_model *model, const hz_region *a, const hz_region *b)
{
    int order = a->unresolved - b->unresolved;
    order = order ? order : (count_labels(a, HZ_STABLE) == 0) - (count_labels(b, HZ_STABLE) == 0);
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

hz_region hz_stable_part(hz_arena *arena, const hz_region *region)
{
    hz_region kept = {.labels = HZ_NEW(arena, hz_label, region->count + 1),
                      .unresolved = region->unresolved};
    for (int i = 0; kept.labels && i < region->count; i++)
        if (region->labels[i].stability == HZ_STABLE)
            kept.labels[kept.count++] = region->labels[i];
    return kept;
}

static bool same_label(const hz_label *a, const hz_label *b)
{
    return a->kind == b->kind && a->stability == b->stability && hz_same(a->name, b->name);
}

/* The length of the run of equal labels that starts there. */
static int copies_at(const hz_region *region, int first)
{
    int end = first + 1;
    while (end < region->count && same_label(&region->labels[first], &region->labels[end]))
        end++;
    return end - first;
}

/* A name of one word stands alone. Any other is a remark on the kind, as "without z" is. */
static void add_attractor(hz_text *text, const hz_label *label,
                          const char *(*spell)(hz_arena *, const char *))
{
    if (!*label->name)
        hz_text_add(text, "%s", label->kind);
    else if (!strchr(label->name, ' '))
        hz_text_add(text, "%s", spell ? spell(text->arena, label->name) : label->name);
    else
        hz_text_add(text, "%s%s%s", label->kind, hz_same(label->kind, "unknown") ? ", " : " ",
                    label->name);
}

/* "E1, 2 × cycle and chaos without z" */
static const char *attractors_text(hz_arena *arena, const hz_region *region,
                                   const char *(*spell)(hz_arena *, const char *))
{
    hz_text text = {.arena = arena};
    for (int i = 0, copies = 1; i < region->count; i += copies) {
        copies = copies_at(region, i);
        if (i > 0)
            hz_text_add(&text, "%s", i + copies < region->count ? ", " : " and ");
        if (copies > 1)
            hz_text_add(&text, "%d × ", copies);
        add_attractor(&text, &region->labels[i], spell);
    }
    return hz_text_string(&text);
}

/* "E0, 2 Estar" */
static void add_names(hz_text *text, const hz_region *region, hz_stability stability,
                      const char *(*spell)(hz_arena *, const char *))
{
    for (int i = 0, copies = 1, listed = 0; i < region->count; i += copies) {
        const hz_label *label = &region->labels[i];
        copies = copies_at(region, i);
        if (label->stability != stability)
            continue;
        if (listed++ > 0)
            hz_text_add(text, ", ");
        if (copies > 1)
            hz_text_add(text, "%d ", copies);
        hz_text_add(text, "%s", spell ? spell(text->arena, label->name) : label->name);
    }
}

static const char *equilibria_text(hz_arena *arena, const hz_region *region,
                                   const char *(*spell)(hz_arena *, const char *))
{
    enum { MOST_NAMED = 8 };
    hz_text text = {.arena = arena};
    for (hz_stability stability = HZ_STABLE; stability <= HZ_MARGINAL; stability++) {
        const int total = count_labels(region, stability);
        if (total == 0)
            continue;
        if (text.length > 0)
            hz_text_add(&text, "; ");
        if (total > MOST_NAMED)
            hz_text_add(&text, "%d", total);
        else
            add_names(&text, region, stability, spell);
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
