/* The regions of a map, and the region of each cell. */
#include "analysis/equilibria/naming.h"
#include "report/json.h"
#include "report/report.h"
#include "report/table.h"

static int cell_at(const hz_map *map, int column, int row)
{
    return map->cells[(long)column * map->request.grid + row];
}

static double share_of(const hz_map *map, const hz_region *region)
{
    return (double)region->cells / map->request.grid / map->request.grid;
}

static const char *region_words(hz_arena *arena, const hz_map *map, const hz_region *region,
                                bool abbreviated)
{
    return map->request.only && region->count == 0 && !region->unresolved
               ? hz_format(arena, "no %s", map->request.only)
               : hz_region_text(arena, region, abbreviated ? map->system.model : NULL, NULL);
}

static void print_abbreviations(hz_arena *arena, const hz_map *map, FILE *out)
{
    hz_names told = {0};
    HZ_EACH (const hz_region, region, map->regions.list)
        for (int i = 0; region->cells > 0 && i < region->count; i++) {
            const char *name = region->labels[i].name,
                       *brief = hz_short_name(arena, map->system.model, name);
            if (brief == name || hz_names_find(&told, name) >= 0)
                continue;
            fprintf(out, "%s%s stands for %s.\n", told.count ? "" : "\n", brief, name);
            hz_names_put(arena, &told, name, 0);
        }
}

static void print_regions(hz_arena *arena, const hz_map *map, FILE *out)
{
    hz_table table = {.arena = arena, .columns = 4};
    for (const hz_axis *axis = map->request.axes; axis < map->request.axes + 2; axis++)
        fprintf(out, "%s from %s to %s%s, ", axis->parameter->name, hz_readable(axis->low).text,
                hz_readable(axis->high).text, axis->log ? " (log)" : "");
    fprintf(out, "%d by %d cells\n\n", map->request.grid, map->request.grid);
    hz_table_row(&table, "region", "area", "share", map->layer ? "attractors" : "equilibria");
    for (int id = 0; id < map->regions.list.count; id++) {
        const hz_region *region = &map->regions.list.items[id];
        if (region->cells == 0)
            continue;
        hz_table_cell(&table, "%d", id);
        hz_table_cell(&table, "%.5g", hz_region_area(map, region));
        hz_table_cell(&table, "%.3g%%", 100 * share_of(map, region));
        hz_table_cell(&table, "%s", region_words(arena, map, region, true));
    }
    hz_table_print(&table, "", out);
    print_abbreviations(arena, map, out);
    if (map->atlas)
        fprintf(out, "\nEquilibria were sought at %d points, and followed from there.\n",
                map->probes);
    if (map->layer)
        fprintf(out,
                "%sSolutions were followed in %d cells; the others take after the nearest with no "
                "bifurcation curve between.\n",
                map->atlas ? "" : "\n", map->simulated);
    hz_warn_if_sampled(arena, &map->search, map->completeness, out);
}

static json_t *label_json(const hz_label *label)
{
    return label->kind ? json_pack("{ss ss?}", "kind", label->kind, "name",
                                   *label->name ? label->name : NULL)
                       : json_pack("{ss ss}", "name", label->name, "stability",
                                   hz_stability_name(label->stability));
}

static json_t *regions_json(const hz_map *map)
{
    json_t *list = json_array();
    for (int id = 0; id < map->regions.list.count; id++) {
        const hz_region *region = &map->regions.list.items[id];
        if (region->cells == 0)
            continue;
        json_t *labels = json_array();
        for (int i = 0; i < region->count; i++)
            json_array_append_new(labels, label_json(&region->labels[i]));
        json_array_append_new(list, json_pack("{si so so sb so}", "id", id, "area",
                                              hz_json_number(hz_region_area(map, region)), "share",
                                              hz_json_number(share_of(map, region)), "unresolved",
                                              region->unresolved,
                                              map->layer ? "attractors" : "equilibria", labels));
    }
    return list;
}

static bool write_json(const hz_map *map, FILE *out)
{
    const int grid = map->request.grid;
    json_t *object = hz_json_header("map", map->system.model);
    for (int i = 0; i < 2; i++) {
        json_t *axis = hz_json_axis(&map->request.axes[i]);
        json_object_set_new(axis, "values", hz_json_numbers(grid, map->values[i], 1));
        json_object_set_new(object, i ? "y" : "x", axis);
    }
    json_object_update_new(object, json_pack("{so si sb}", "regions", regions_json(map), "probes",
                                             map->probes, "exhaustive",
                                             map->completeness <= HZ_EXHAUSTIVE));
    if (map->layer)
        json_object_set_new(object, "simulated", json_integer(map->simulated));
    const bool written = hz_json_write_open(object, out);
    fputs(", \"cells\": [", out);
    for (int row = 0; row < grid && !ferror(out); row++) {
        for (int column = 0; column < grid; column++)
            fprintf(out, column ? ",%d" : "\n[%d", cell_at(map, column, row));
        fputs(row + 1 < grid ? "]," : "]]}\n", out);
    }
    return written;
}

static bool write_csv(hz_arena *arena, const hz_map *map, FILE *out)
{
    const int grid = map->request.grid;
    hz_digits *xs = HZ_NEW(arena, hz_digits, grid);
    hz_strings words = {0};
    HZ_EACH (const hz_region, region, map->regions.list)
        HZ_APPEND(arena, words, region_words(arena, map, region, false));
    for (int column = 0; xs && column < grid; column++)
        xs[column] = hz_shortest(map->values[0][column]);
    fprintf(out, "%s,%s,region,%s\n", map->request.axes[0].parameter->name,
            map->request.axes[1].parameter->name, map->layer ? "attractors" : "equilibria");
    for (int row = 0; row < grid && words.items && !arena->failed && !ferror(out); row++) {
        const hz_digits y = hz_shortest(map->values[1][row]);
        for (int column = 0; column < grid; column++)
            fprintf(out, "%s,%s,%d,\"%s\"\n", xs[column].text, y.text, cell_at(map, column, row),
                    words.items[cell_at(map, column, row)]);
    }
    return !arena->failed;
}

bool hz_report_map(hz_arena *arena, const hz_map *map, hz_file_format format, FILE *out)
{
    if (format != HZ_TEXT)
        return format == HZ_JSON ? write_json(map, out) : write_csv(arena, map, out);
    print_regions(arena, map, out);
    return true;
}
