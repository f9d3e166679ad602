#include "plot/figures/regions.h"

#include "base/vector.h"
#include "plot/figures/areas.h"
#include "plot/figures/palette.h"

/* Beyond so many regions, or so many shades of a hue, colours alone do not tell them apart. */
enum { DISTINCT_COLOURS = 9, DISTINCT_SHADES = 3, MOST_EXPLAINED = 26 };

/* In the unit square: a region that holds no disc of this radius is too small to see. */
static const double VISIBLE = 0.005;

void hz_share_regions(hz_regions *shared, const hz_map *map, bool merged, hz_strips strips)
{
    HZ_SCRATCH(local, &map->system.arena);
    int *classes = HZ_NEW(&local, int, map->regions.list.count + 1);
    for (int id = 0; classes && id < map->regions.list.count; id++) {
        const hz_region *region = &map->regions.list.items[id];
        classes[id] =
            hz_strips_have(strips, id)
                ? hz_regions_intern(shared, merged ? hz_stable_part(&local, region) : *region)
                : -1;
    }
    HZ_EACH (hz_strip, strip, strips)
        strip->class = classes ? classes[strip->class] : 0;
}

static bool same_label(const hz_label *a, const hz_label *b)
{
    return a->stability == b->stability && a->kind == b->kind && hz_same(a->name, b->name);
}

/* The members of `a` that are in `b`, or that are not; each of those matches once. */
static hz_region matched(hz_arena *arena, const hz_region *a, const hz_region *b, bool wanted)
{
    hz_region kept = {.labels = HZ_NEW(arena, hz_label, a->count + 1), .unresolved = a->unresolved};
    bool *used = HZ_NEW(arena, bool, b->count + 1);
    for (int i = 0; used && i < a->count; i++) {
        int k = 0;
        while (k < b->count && (used[k] || !same_label(&a->labels[i], &b->labels[k])))
            k++;
        used[k] = true;
        if ((k < b->count) == wanted)
            kept.labels[kept.count++] = a->labels[i];
    }
    return kept;
}

/* The unstable equilibria that every region has. What is stable is always said, as it gives the
 * hue. */
static hz_region common_part(hz_arena *arena, const hz_regions *shared)
{
    hz_region common = {0};
    int resolved = 0;
    HZ_EACH (const hz_region, region, shared->list)
        if (!region->unresolved)
            common = resolved++ ? matched(arena, &common, region, true) : *region;
    const hz_region stable = hz_stable_part(arena, &common);
    return resolved > 1 ? matched(arena, &common, &stable, false) : (hz_region){0};
}

static const char *text_of(hz_figure *figure, const hz_region *region)
{
    return hz_region_text(&figure->arena, region, figure->style.full_names ? NULL : figure->model,
                          hz_typeset_name);
}

static const char *words_of(hz_figure *figure, const hz_region *region, const hz_region *common,
                            const char *only, bool merged)
{
    const hz_region own = matched(&figure->arena, region, common, false);
    const bool restless = hz_stable_part(&figure->arena, region).count == 0;
    if (region->unresolved)
        return text_of(figure, region);
    if (own.count == 0 && (merged || common->count > 0))
        return "none stable";
    if (own.count == 0 && only)
        return hz_format(&figure->arena, "no %s", hz_equilibrium_label(figure, only));
    return hz_format(&figure->arena, "%s%s", restless && common->count > 0 ? "none stable; " : "",
                     text_of(figure, &own));
}

/* How many of the first `count` regions in the order have the same stable members as this one. */
static int count_alike(hz_figure *figure, const hz_regions *shared, const int *order, int count,
                       const hz_region *region)
{
    HZ_SCRATCH(local, &figure->arena);
    const hz_region own = hz_stable_part(&local, region);
    int alike = 0;
    for (int k = 0; k < count; k++) {
        const hz_region *other = &shared->list.items[order[k]],
                        stable = hz_stable_part(&local, other);
        alike += other->count > 0 && stable.count == own.count &&
                 matched(&local, &own, &stable, true).count == own.count;
    }
    return alike;
}

static hz_look look_of(hz_figure *figure, const hz_regions *shared, const int *order, int place,
                       bool merged)
{
    const hz_region *region = &shared->list.items[order[place]];
    if (region->unresolved)
        return (hz_look){.kind = HZ_AREA, .colour = 0xFFFFFF, .hatch = 6};
    if (figure->style.grey)
        return hz_grey_area_look(place);
    if (region->count == 0 && !merged)
        return (hz_look){.kind = HZ_AREA, .colour = 0xFFFFFF};
    return hz_region_look(
        figure, region, count_alike(figure, shared, order, place, region),
        hz_max(1, count_alike(figure, shared, order, shared->list.count, region)));
}

static bool needs_letters(hz_figure *figure, const hz_regions *shared, const int *order)
{
    bool needed = figure->style.region_labels || shared->list.count > DISTINCT_COLOURS;
    for (int k = 0; k < shared->list.count && !needed; k++)
        needed = count_alike(figure, shared, order, shared->list.count, &shared->list.items[k]) >
                 DISTINCT_SHADES;
    return needed;
}

static bool is_hard_to_see(hz_figure *figure, const hz_strips *strips, int class)
{
    bool small = false;
    for (int i = 0; i < figure->panels.count; i++)
        small |= hz_strips_have(strips[i], class) &&
                 hz_widest_place(&figure->arena, strips[i], class).room < VISIBLE;
    return small;
}

/* The map's order, with the shades of one hue brought together. */
static int *order_by_hue(hz_figure *figure, const hz_regions *shared)
{
    int *order = hz_regions_order(&figure->arena, figure->model, shared);
    for (int k = 2; order && k < shared->list.count; k++) {
        const int id = order[k];
        int at = k;
        while (at > 0 &&
               count_alike(figure, shared, order + at - 1, 1, &shared->list.items[id]) == 0)
            at--;
        for (int j = k; at > 0 && j > at; j--)
            order[j] = order[j - 1];
        order[at > 0 ? at : k] = id;
    }
    return order;
}

void hz_fill_regions(hz_figure *figure, const hz_regions *shared, const hz_strips *strips,
                     const char *only, bool merged)
{
    const int *order = order_by_hue(figure, shared), count = shared->list.count;
    const hz_region common = common_part(&figure->arena, shared);
    const bool lettered = order && needs_letters(figure, shared, order);
    for (int place = 0, letters = 0; order && place < count; place++) {
        const int id = order[place];
        const hz_look look = look_of(figure, shared, order, place, merged);
        const char *letter =
            place < MOST_EXPLAINED && (lettered || is_hard_to_see(figure, strips, id))
                ? hz_format(&figure->arena, "%c", 'A' + letters++)
                : NULL;
        for (int i = 0; i < figure->panels.count; i++)
            hz_add_strips(figure, &figure->panels.items[i], strips[i], id, look, letter);
        if (place < MOST_EXPLAINED)
            hz_figure_explain(
                figure, look,
                hz_format(&figure->arena, "%s%s%s", letter ? letter : "", letter ? ": " : "",
                          words_of(figure, &shared->list.items[id], &common, only, merged)));
    }
    if (count > MOST_EXPLAINED)
        hz_figure_explain(figure, (hz_look){.kind = HZ_WORD},
                          hz_format(&figure->arena, "and %d more regions", count - MOST_EXPLAINED));
    if (common.count > 0)
        hz_figure_explain(figure, (hz_look){.kind = HZ_WORD},
                          hz_format(&figure->arena, "everywhere: %s", text_of(figure, &common)));
}
