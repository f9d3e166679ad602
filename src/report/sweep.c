/* The branches, the families of cycles and the special points along one parameter. */
#include "analysis/trade.h"
#include "base/vector.h"
#include "report/json.h"
#include "report/report.h"
#include "report/table.h"

/* A marginal stretch whose ends agree to this share is only a bifurcation point. */
static const double SAME_END = 1e-6;

/* Of a value of the parameter: as a rule, and at most, which is what a special point is given. */
enum { USUAL_DIGITS = 6, MOST_DIGITS = 11 };

static bool print_alike(double a, double b, int digits)
{
    return hz_same(hz_rounded(a, digits).text, hz_rounded(b, digits).text);
}

/* The usual digits; or if the values differ by less than the last of those, enough for two of their
 * difference. */
static int digits_apart(double a, double b)
{
    if (print_alike(a, b, MOST_DIGITS))
        return USUAL_DIGITS;
    const double shared = floor(log10(fmax(fabs(a), fabs(b)))) - floor(log10(fabs(b - a)));
    return shared >= USUAL_DIGITS ? hz_min((int)shared + 2, MOST_DIGITS) : USUAL_DIGITS;
}

static const char *range_text(hz_arena *arena, double low, double high)
{
    const int digits = digits_apart(low, high);
    return print_alike(low, high, digits)
               ? hz_format(arena, "near %.*g", digits, low)
               : hz_format(arena, "%.*g to %.*g", digits, low, digits, high);
}

static const char *point_details(hz_arena *arena, const hz_special_point *point)
{
    const char *kind = point->kind                     ? point->kind
                       : hz_threshold_direction(point) ? hz_threshold_direction(point)
                                                       : hz_point_criticality(point);
    hz_text text = {.arena = arena};
    hz_text_add(&text, "%s", kind ? kind : "");
    if (point->multiplicity > 1)
        hz_text_add(&text, ", omega = %s, with %d pairs on the axis",
                    hz_readable(point->omega).text, point->multiplicity);
    else if (point->type == HZ_HOPF && isnan(point->l1))
        hz_text_add(&text, ", omega = %s, no l1", hz_readable(point->omega).text);
    else if (point->type == HZ_HOPF)
        hz_text_add(&text, ", omega = %s, l1 = %.6g", hz_readable(point->omega).text, point->l1);
    else if (point->type == HZ_TORUS && point->multiplicity > 0)
        hz_text_add(&text, ", angle = %s", hz_readable(point->omega).text);
    else if (point->period > 0 && !point->kind)
        hz_text_add(&text, "%speriod %s", kind ? ", " : "", hz_readable(point->period).text);
    else if (point->partner)
        hz_text_add(&text, "%s%s %s", kind ? "; " : "",
                    point->exchange && point->type == HZ_TRANSCRITICAL ? "exchanges stability with"
                                                                       : "meets",
                    point->partner);
    return hz_text_string(&text);
}

static const char *ending_words(hz_ending ending)
{
    static const char *const WORDS[] = {
        [HZ_AT_RANGE] = "end of range",        [HZ_AT_DOMAIN] = "leaves the domain",
        [HZ_AT_FACE] = "meets a face",         [HZ_AT_BORDER] = "meets a kink",
        [HZ_AT_INFINITY] = "goes to infinity", [HZ_AT_START] = "closed curve",
        [HZ_AT_POINT] = "ends at a point",     [HZ_AT_STALL] = "STALLED"};
    return WORDS[ending];
}

static bool turns_at(const hz_branch_point *points, int first, int at)
{
    return points[at].special &&
           (points[at].p - points[first].p) * (points[at + 1].p - points[at].p) < 0;
}

static double shown_place(const hz_diagram *diagram, const hz_branch *branch, int at)
{
    const double p = branch->points.items[at].p;
    for (int side = 0; side < 2; side++)
        if (at == (side ? branch->points.count - 1 : 0))
            return hz_shown_end(&diagram->line.axis, p, branch->ends[side]);
    return p;
}

/* Each from low to high. One that a mirror image repeats is given once. */
static const char *stretches_of(hz_stability stability, hz_arena *arena, const hz_diagram *diagram,
                                const hz_branch *branch)
{
    const hz_branch_point *points = branch->points.items;
    hz_text text = {.arena = arena};
    const char *previous = "";
    for (int first = 0, last = 0; first + 1 < branch->points.count;
         first = hz_max(last, first + 1)) {
        for (last = first; last + 1 < branch->points.count &&
                           hz_stretch_stability(&points[last]) == stability &&
                           !turns_at(points, first, last);)
            last++;
        const double from = shown_place(diagram, branch, first),
                     to = shown_place(diagram, branch, last);
        const char *stretch = range_text(arena, fmin(from, to), fmax(from, to));
        if (last == first || (stability == HZ_MARGINAL && hz_close(from, to, SAME_END)) ||
            (last == first + 1 && points[first].special && points[last].special))
            continue;
        if (hz_same(stretch, previous))
            hz_text_add(&text, " (twice)");
        else
            hz_text_add(&text, "%s%s", text.length ? ", " : "", stretch);
        previous = stretch;
    }
    return text.length ? text.chars : NULL;
}

static const char *names_along(hz_arena *arena, const hz_branch *branch)
{
    const hz_branch_point *points = branch->points.items;
    hz_text text = {.arena = arena};
    for (int at = 0; at < branch->points.count; at++)
        if (at == 0 || !hz_same(points[at].name, points[at - 1].name))
            hz_text_add(&text, "%s%s", at ? ", " : "", points[at].name);
    return hz_text_string(&text);
}

static void print_branches(hz_arena *arena, const hz_diagram *diagram, FILE *out)
{
    hz_table table = {.arena = arena, .columns = 4};
    hz_table_row(&table, "branch", "from", "to", "stable");
    HZ_EACH (const hz_branch, branch, diagram->branches) {
        hz_table_cell(&table, "%s", names_along(arena, branch));
        hz_interval extent = HZ_EMPTY;
        HZ_EACH (const hz_branch_point, point, branch->points)
            extent = hz_hull(extent, hz_point(point->p));
        for (int side = 0; side < 2; side++)
            hz_table_cell(&table, "%.*g (%s)", digits_apart(extent.lo, extent.hi),
                          shown_place(diagram, branch, side ? branch->points.count - 1 : 0),
                          ending_words(branch->ends[side]));
        const char *stable = stretches_of(HZ_STABLE, arena, diagram, branch),
                   *marginal = stretches_of(HZ_MARGINAL, arena, diagram, branch);
        hz_table_cell(&table, "%s%s%s%s",
                      stable     ? stable
                      : marginal ? ""
                                 : "nowhere",
                      stable && marginal ? "; " : "", marginal ? "marginal from " : "",
                      marginal ? marginal : "");
    }
    hz_table_print(&table, "", out);
}

static void print_families(hz_arena *arena, const hz_sweep *sweep, FILE *out)
{
    hz_table table = {.arena = arena, .columns = 5};
    if (sweep->families.count == 0 && sweep->has_cycles)
        fputs("\nNo cycles were followed. They are sought from Hopf points and by simulation, or "
              "from the doublings "
              "of a forced model.\n",
              out);
    if (sweep->families.count == 0)
        return;
    fputs("\n", out);
    hz_table_row(&table, "cycles of", "from", "to", "period", "stable");
    HZ_EACH (const hz_family, family, sweep->families) {
        const hz_member *first = family->members.items, *last = first + family->members.count - 1;
        int stable = 0, unstable = 0;
        hz_interval extent = hz_point(family->birth);
        HZ_EACH (const hz_member, member, family->members) {
            extent = hz_hull(extent, hz_point(member->p));
            stable += !member->orbit.unstable && !member->orbit.marginal;
            unstable += member->orbit.unstable > 0;
        }
        const int digits = digits_apart(extent.lo, extent.hi);
        hz_table_cell(&table, "%s", family->name);
        hz_table_cell(&table, "%.*g (%s)", digits, family->birth,
                      hz_bifurcation_name(family->origin));
        hz_table_cell(&table, "%.*g (%s)", digits, family->death,
                      family->end == HZ_ENDS_AT_PERIOD  ? "period too long to go on"
                      : family->end == HZ_ENDS_AT_LIMIT ? "limit of work"
                                                        : hz_family_end_name(family->end));
        if (print_alike(first->orbit.period, last->orbit.period, USUAL_DIGITS))
            hz_table_cell(&table, "%.6g at both ends", first->orbit.period);
        else
            hz_table_cell(&table, "%.6g to %.6g", first->orbit.period, last->orbit.period);
        hz_table_cell(&table, "%s", !stable ? "nowhere" : unstable ? "in part" : "throughout");
    }
    hz_table_print(&table, "", out);
    const hz_doubles left = sweep->families.left;
    if (left.count > 0)
        fprintf(out,
                "Left, in whole or in part: %d minor famil%s, very unstable or born in a sliver of "
                "stability. --minor follows them.\n",
                left.count, left.count == 1 ? "y" : "ies");
}

static void print_points(hz_arena *arena, const hz_model *model, const hz_diagram *diagram,
                         FILE *out)
{
    const hz_axis *axis = &diagram->line.axis;
    const char *headings[] = {axis->parameter->name,
                              axis->varied ? axis->varied->name : NULL,
                              "point",
                              "on",
                              "details",
                              "state"};
    hz_table table = {.arena = arena, .columns = axis->varied ? 6 : 5};
    fputs(diagram->points.count ? "\n" : "\nNo special points.\n", out);
    for (int k = 0; diagram->points.count > 0 && k < HZ_COUNT(headings); k++)
        if (headings[k])
            hz_table_cell(&table, "%s", headings[k]);
    HZ_EACH (const hz_special_point, point, diagram->points) {
        hz_table_cell(&table, "%s", hz_rounded(point->p, MOST_DIGITS).text);
        if (axis->varied)
            hz_table_cell(&table, "%s",
                          hz_readable(hz_varied_value(model, 1, axis, &point->p, 0)).text);
        hz_table_cell(&table, "%s", hz_bifurcation_name(point->type));
        hz_table_cell(&table, "%s", point->name);
        hz_table_cell(&table, "%s", point_details(arena, point));
        hz_table_cell(&table, "%s", hz_state_text(arena, model, point->point));
    }
    hz_table_print(&table, "", out);
}

static json_t *branch_json(const hz_model *model, const hz_branch *branch)
{
    json_t *points = json_array();
    HZ_EACH (const hz_branch_point, point, branch->points)
        json_array_append_new(points,
                              json_pack("{so ss so si sb}", "p", hz_json_number(point->p), "name",
                                        point->name, "state", hz_json_state(model, point->point),
                                        "unstable", point->unstable, "marginal", point->marginal));
    return json_pack("{ss sb s[ss] so}", "name", branch->name, "closed",
                     branch->ends[0] == HZ_AT_START, "ends", hz_ending_name(branch->ends[0]),
                     hz_ending_name(branch->ends[1]), "points", points);
}

static json_t *point_json(const hz_model *model, const hz_axis *axis, const hz_special_point *point)
{
    json_t *object =
        json_pack("{ss so so ss ss* ss* ss* ss* so*}", "type", hz_bifurcation_name(point->type),
                  "p", hz_json_number(point->p), "state", hz_json_state(model, point->point),
                  "name", point->name, "partner", point->partner, "direction",
                  hz_threshold_direction(point), "criticality", hz_point_criticality(point), "kind",
                  point->kind, "varied", hz_json_varied(model, 1, axis, &point->p));
    if (point->partner)
        json_object_set_new(object, "exchange", json_boolean(point->exchange));
    if (point->type == HZ_HOPF)
        json_object_update_new(object, json_pack("{si so so}", "multiplicity", point->multiplicity,
                                                 "omega", hz_json_number(point->omega), "l1",
                                                 hz_json_number(point->l1)));
    if (point->type == HZ_TORUS && point->multiplicity > 0)
        json_object_set_new(object, "angle", hz_json_number(point->omega));
    if (point->period > 0)
        json_object_set_new(object, "period", hz_json_number(point->period));
    return object;
}

static json_t *families_json(hz_arena *arena, const hz_sweep *sweep)
{
    json_t *list = json_array();
    HZ_EACH (const hz_family, family, sweep->families) {
        json_t *orbits = json_array();
        HZ_EACH (const hz_member, member, family->members) {
            json_t *orbit = json_pack("{so}", "p", hz_json_number(member->p));
            json_object_update_new(
                orbit, hz_json_orbit(arena, sweep->explorer.system.model, &member->orbit));
            json_array_append_new(orbits, orbit);
        }
        json_array_append_new(list, json_pack("{ss ss so si ss so}", "name", family->name, "origin",
                                              hz_bifurcation_name(family->origin), "birth",
                                              hz_json_number(family->birth), "doublings",
                                              family->doublings, "end",
                                              hz_family_end_name(family->end), "orbits", orbits));
    }
    return list;
}

static json_t *sweep_json(hz_arena *arena, const hz_sweep *sweep)
{
    const hz_model *model = sweep->explorer.system.model;
    const hz_diagram *diagram = &sweep->diagram;
    json_t *object = hz_json_header("sweep", model), *branches = json_array(),
           *points = json_array();
    HZ_EACH (const hz_branch, branch, diagram->branches)
        json_array_append_new(branches, branch_json(model, branch));
    HZ_EACH (const hz_special_point, point, diagram->points)
        json_array_append_new(points, point_json(model, &diagram->line.axis, point));
    json_object_set_new(object, "minor",
                        hz_json_numbers(sweep->families.left.count, sweep->families.left.items, 1));
    json_object_update_new(
        object,
        json_pack("{so so so so sb so}", "x", hz_json_axis(&diagram->line.axis), "branches",
                  branches, "points", points, "families", families_json(arena, sweep), "exhaustive",
                  diagram->completeness <= HZ_EXHAUSTIVE, "gaps", hz_json_strings(diagram->gaps)));
    return object;
}

/* A family is written as two more branches: its minima, and its maxima. */
static void write_envelopes(const hz_system *system, int number, const hz_family *family, FILE *out)
{
    for (int upper = 0; upper < 2; upper++)
        HZ_EACH (const hz_member, member, family->members) {
            fprintf(out, "%d,cycle %s of %s,%s,%d,", number + upper, upper ? "max" : "min",
                    family->name, hz_shortest(member->p).text, member->orbit.unstable);
            for (int i = 0; i < system->n; i++) {
                const hz_extent extent = hz_orbit_extent(&member->orbit, NULL, i);
                hz_csv_number(out, upper ? extent.max : extent.min, i + 1 < system->n ? ',' : '\n');
            }
        }
}

static void write_csv(hz_arena *arena, const hz_sweep *sweep, FILE *out)
{
    const hz_system *system = &sweep->explorer.system;
    fprintf(out, "branch,name,%s,unstable,", sweep->diagram.line.axis.parameter->name);
    hz_csv_state_header(arena, out, system->model);
    for (int b = 0; b < sweep->diagram.branches.count; b++)
        HZ_EACH (const hz_branch_point, point, sweep->diagram.branches.items[b].points) {
            fprintf(out, "%d,%s,%s,%d,", b, point->name, hz_shortest(point->p).text,
                    point->unstable);
            hz_csv_numbers(out, system->n, point->point, '\n');
        }
    for (int f = 0; f < sweep->families.count; f++)
        write_envelopes(system, sweep->diagram.branches.count + 2 * f, &sweep->families.items[f],
                        out);
}

bool hz_report_sweep(hz_arena *arena, const hz_sweep *sweep, hz_file_format format, FILE *out)
{
    if (format == HZ_JSON)
        return hz_json_write(sweep_json(arena, sweep), out);
    if (format == HZ_CSV) {
        write_csv(arena, sweep, out);
        return true;
    }
    print_branches(arena, &sweep->diagram, out);
    print_families(arena, sweep, out);
    print_points(arena, sweep->explorer.system.model, &sweep->diagram, out);
    hz_warn_if_sampled(arena, &sweep->explorer.search, sweep->diagram.completeness, out);
    return true;
}
