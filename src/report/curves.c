/* The bifurcation curves in two parameters, and their points of codimension two. */
#include "analysis/trade.h"
#include "report/json.h"
#include "report/report.h"
#include "report/table.h"

/* The state, after the parameters that change the axes. */
static const char *point_text(hz_arena *arena, const hz_curves *result,
                              const hz_codim2_point *point)
{
    const hz_model *model = result->explorer.system.model;
    const double place[] = {point->place.x, point->place.y};
    hz_text text = {.arena = arena};
    for (int k = 0; k < 2; k++)
        if (result->axes[k].varied)
            hz_text_add(&text, "%s = %s; ", result->axes[k].varied->name,
                        hz_readable(hz_varied_value(model, 2, result->axes, place, k)).text);
    hz_text_add(&text, "%s", hz_state_text(arena, model, point->point));
    return hz_text_string(&text);
}

static void print_curves(hz_arena *arena, const hz_curves *result, FILE *out)
{
    const char *x = result->axes[0].parameter->name, *y = result->axes[1].parameter->name;
    hz_table table = {.arena = arena, .columns = 4};
    hz_table_row(&table, "curve", "of", hz_format(arena, "from (%s, %s)", x, y), "to");
    HZ_EACH (const hz_curve, curve, result->curves) {
        hz_table_cell(&table, "%s", curve->kind ? curve->kind : hz_bifurcation_name(curve->type));
        hz_table_cell(&table, "%s", curve->name);
        for (int side = 0; side < 2; side++) {
            const hz_xy end = curve->points.items[side ? curve->points.count - 1 : 0];
            hz_table_cell(&table, "(%.6g, %.6g) %s",
                          hz_shown_end(&result->axes[0], end.x, curve->ends[side]),
                          hz_shown_end(&result->axes[1], end.y, curve->ends[side]),
                          hz_ending_name(curve->ends[side]));
        }
    }
    hz_table_print(&table, "", out);
    table = (hz_table){.arena = arena, .columns = 5};
    fputs(result->explorer.system.motion ? "\nOf the points of codimension two, only cusps and "
                                           "Bautin points are sought in this kind of model.\n"
          : result->points.count         ? "\n"
                                         : "\nNo points of codimension two.\n",
          out);
    if (result->points.count > 0)
        hz_table_row(&table, "point", x, y, "on", "state");
    HZ_EACH (const hz_codim2_point, point, result->points)
        hz_table_row(&table, hz_bifurcation_name(point->type), hz_readable(point->place.x).text,
                     hz_readable(point->place.y).text, point->name,
                     point_text(arena, result, point));
    hz_table_print(&table, "", out);
    hz_warn_if_sampled(arena, &result->explorer.search, result->completeness, out);
}

static json_t *curve_json(const hz_curve *curve)
{
    json_t *points = hz_json_polyline(curve->points),
           *criticality =
               curve->type == HZ_HOPF || (curve->locus && curve->locus->mode) ? json_array() : NULL;
    for (int i = 0; criticality && i < curve->signs.count; i++)
        json_array_append_new(criticality, json_string(hz_criticality_name(curve->signs.items[i])));
    return json_pack("{ss ss sb s[ss] so so* ss* so*}", "type", hz_bifurcation_name(curve->type),
                     "name", curve->name, "closed", curve->ends[0] == HZ_AT_START, "ends",
                     hz_ending_name(curve->ends[0]), hz_ending_name(curve->ends[1]), "points",
                     points, "criticality", criticality, "kind", curve->kind, "periods",
                     curve->cycles.count > 0 && !curve->kind
                         ? hz_json_numbers(curve->cycles.count, &curve->cycles.items->period, 2)
                         : NULL);
}

static json_t *curves_json(const hz_curves *result)
{
    const hz_model *model = result->explorer.system.model;
    json_t *object = hz_json_header("curves", model), *curves = json_array(),
           *points = json_array();
    HZ_EACH (const hz_curve, curve, result->curves)
        json_array_append_new(curves, curve_json(curve));
    HZ_EACH (const hz_codim2_point, point, result->points)
        json_array_append_new(
            points,
            json_pack("{ss so so so ss so*}", "type", hz_bifurcation_name(point->type), "x",
                      hz_json_number(point->place.x), "y", hz_json_number(point->place.y), "state",
                      hz_json_state(model, point->point), "name", point->name, "varied",
                      hz_json_varied(model, 2, result->axes,
                                     (double[]){point->place.x, point->place.y})));
    json_object_update_new(object,
                           json_pack("{so so so so so}", "x", hz_json_axis(&result->axes[0]), "y",
                                     hz_json_axis(&result->axes[1]), "curves", curves, "points",
                                     points, "gaps", hz_json_strings(result->gaps)));
    return object;
}

static void write_csv(const hz_curves *result, FILE *out)
{
    fprintf(out, "curve,type,name,%s,%s\n", result->axes[0].parameter->name,
            result->axes[1].parameter->name);
    for (int c = 0; c < result->curves.count; c++) {
        const hz_curve *curve = &result->curves.items[c];
        HZ_EACH (const hz_xy, point, curve->points) {
            fprintf(out, "%d,%s,%s,", c, hz_bifurcation_name(curve->type), curve->name);
            hz_csv_numbers(out, 2, (double[]){point->x, point->y}, '\n');
        }
    }
}

bool hz_report_curves(hz_arena *arena, const hz_curves *curves, hz_file_format format, FILE *out)
{
    if (format == HZ_JSON)
        return hz_json_write(curves_json(curves), out);
    if (format == HZ_CSV)
        write_csv(curves, out);
    else
        print_curves(arena, curves, out);
    return true;
}
