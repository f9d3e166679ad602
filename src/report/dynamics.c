/* Trajectories, periodic orbits and portraits. */
#include "base/vector.h"
#include "report/json.h"
#include "report/report.h"
#include "report/table.h"

enum { ROWS_SHOWN = 20, COLUMNS_SHOWN = 8 };

/* A sample that rounding puts just before a row's time still counts for it: by this share of the
 * time, and by this share of a row. The second is the larger, so that no row is shown twice. */
static const double TIME_SLACK = 1e-12, ROW_SLACK = 1e-9;

static json_t *series_json(const hz_model *model, int count, int inputs, const double *points)
{
    const int fields = model->states.count;
    json_t *state = json_object();
    for (int i = 0; i < fields; i++) {
        json_t *series = model->space ? json_array() : hz_json_numbers(count, points + i, inputs);
        for (long sample = 0; model->space && sample < count; sample++)
            json_array_append_new(
                series, hz_json_numbers(model->cells, points + sample * inputs + i, fields));
        json_object_set_new(state, hz_model_variable_name(model, i), series);
    }
    return json_pack("{so so}", "t",
                     hz_json_numbers(count, points + hz_time_variable(model), inputs), "state",
                     state);
}

json_t *hz_json_trajectory(const hz_model *model, const hz_trajectory *run)
{
    static const char *const ENDS[] = {
        [HZ_STEPPED] = "steps",      [HZ_SWITCHED] = "steps",      [HZ_ARRIVED] = "done",
        [HZ_BLOWN_UP] = "blow-up",   [HZ_DIED_OUT] = "extinction", [HZ_SLIDING] = "sliding",
        [HZ_BROKEN_DOWN] = "failure"};
    json_t *object = series_json(model, run->count, run->inputs, run->points.items);
    json_object_set_new(object, "end", json_string(ENDS[run->end]));
    return object;
}

static json_t *run_json(const hz_model *model, const hz_trajectory *run,
                        const hz_formulas *formulas)
{
    json_t *object = hz_json_trajectory(model, run), *values = json_object();
    HZ_EACH (const hz_named_tape, own, *formulas) {
        json_t *series = json_array();
        for (int sample = 0; sample < run->count; sample++) {
            double value = NAN;
            hz_run(&own->tape, hz_trajectory_point(run, sample), &value);
            json_array_append_new(series, hz_json_number(value));
        }
        json_object_set_new(values, own->text, series);
    }
    json_object_set_new(object, "values", values);
    return object;
}

static json_t *trajectories_json(const hz_model *model, hz_trajectories runs,
                                 const hz_formulas *formulas)
{
    json_t *list = json_array();
    HZ_EACH (const hz_trajectory, run, runs)
        json_array_append_new(list, formulas ? run_json(model, run, formulas)
                                             : hz_json_trajectory(model, run));
    return list;
}

static void write_rows(const hz_model *model, int run, int count, int inputs, const double *points,
                       FILE *out)
{
    const int n = hz_time_variable(model);
    for (long sample = 0; sample < count; sample++) {
        if (run >= 0)
            fprintf(out, "%d,", run);
        hz_csv_number(out, points[sample * inputs + n], ',');
        hz_csv_numbers(out, n, points + sample * inputs, '\n');
    }
}

static void print_trajectory(hz_arena *arena, const hz_model *model, const hz_trajectory *run,
                             FILE *out)
{
    const int fields = hz_min(model->states.count, COLUMNS_SHOWN), n = hz_time_variable(model);
    const double end = hz_trajectory_point(run, run->count - 1)[n];
    hz_table table = {.arena = arena, .columns = fields + 1};
    hz_table_cell(&table, "t");
    for (int i = 0; i < fields; i++)
        hz_table_cell(&table, "%s%s", model->space ? "mean " : "",
                      hz_model_variable_name(model, i));
    for (int sample = 0, row = 0; sample < run->count; sample++) {
        const double *point = hz_trajectory_point(run, sample);
        if (point[n] < end * row / ROWS_SHOWN * (1 - TIME_SLACK))
            continue;
        row = end > 0 ? 1 + (int)(point[n] / end * ROWS_SHOWN + ROW_SLACK) : 0;
        hz_table_cell(&table, "%s", hz_readable(point[n]).text);
        for (int i = 0; i < fields; i++)
            hz_table_cell(&table, "%.8g", hz_field_mean(model, point, i));
    }
    hz_table_print(&table, "", out);
}

bool hz_report_trajectories(hz_arena *arena, const hz_model *model, hz_trajectories runs,
                            const hz_formulas *formulas, hz_file_format format, FILE *out)
{
    if (format == HZ_JSON) {
        json_t *object = hz_json_header("simulate", model);
        json_object_update_new(object, run_json(model, runs.items, formulas));
        if (runs.count > 1)
            json_object_set_new(object, "runs", trajectories_json(model, runs, formulas));
        return hz_json_write(object, out);
    }
    if (format == HZ_CSV) {
        fputs(runs.count > 1 ? "run,t," : "t,", out);
        hz_csv_state_header(arena, out, model);
    }
    for (int i = 0; i < runs.count; i++) {
        fputs(i > 0 && format == HZ_TEXT ? "\n" : "", out);
        if (format == HZ_CSV)
            write_rows(model, runs.count > 1 ? i : -1, runs.items[i].count, runs.items[i].inputs,
                       runs.items[i].points.items, out);
        else
            print_trajectory(arena, model, &runs.items[i], out);
    }
    return true;
}

json_t *hz_json_orbit(hz_arena *arena, const hz_model *model, const hz_orbit *orbit)
{
    const int n = hz_time_variable(model);
    HZ_SCRATCH(local, arena);
    double *low = HZ_NEW(&local, double, n), *high = HZ_NEW(&local, double, n),
           *mean = HZ_NEW(&local, double, n);
    if (local.failed)
        return NULL;
    for (int i = 0; i < n; i++) {
        const hz_extent extent = hz_orbit_extent(orbit, NULL, i);
        low[i] = extent.min, high[i] = extent.max, mean[i] = extent.mean;
    }
    return json_pack("{so so so si so so so}", "period", hz_json_number(orbit->period), "state",
                     hz_json_state(model, orbit->points.items), "multipliers",
                     hz_json_multipliers(orbit->order, orbit->logarithms, 1), "unstable",
                     orbit->unstable, "min", hz_json_state(model, low), "max",
                     hz_json_state(model, high), "mean", hz_json_state(model, mean));
}

static const char *orbit_adjective(const hz_omega_limit *limit)
{
    return limit->closed           ? "closed, one of a continuous family"
           : limit->orbit.unstable ? "unstable"
           : limit->orbit.marginal ? "marginal"
                                   : "stable";
}

static void print_orbit(hz_arena *arena, const hz_model *model, const hz_omega_limit *limit,
                        FILE *out)
{
    const hz_orbit *orbit = &limit->orbit;
    hz_table table = {.arena = arena, .columns = 5};
    fprintf(out, "periodic orbit: %s\nperiod %s\nmultipliers", orbit_adjective(limit),
            hz_readable(orbit->period).text);
    for (int k = 0; k < orbit->order; k++) {
        const hz_complex multiplier = hz_multiplier(orbit->logarithms[k], 1);
        fprintf(out, "%s %s", k ? "," : "",
                hz_complex_text(arena, creal(multiplier), cimag(multiplier)));
    }
    fputs("\n\n", out);
    hz_table_row(&table, "", hz_kind_of(model)->forced ? "at t = 0" : "a point", "min", "max",
                 "mean");
    for (int i = 0; i < model->states.count; i++) {
        const hz_extent extent = hz_orbit_extent(orbit, NULL, i);
        hz_table_row(&table, hz_model_variable_name(model, i),
                     hz_readable(orbit->points.items[i]).text, hz_rounded(extent.min, 7).text,
                     hz_rounded(extent.max, 7).text, hz_rounded(extent.mean, 8).text);
    }
    hz_table_print(&table, "", out);
}

const char *hz_omega_limit_words(hz_arena *arena, const hz_model *model,
                                 const hz_omega_limit *limit)
{
    const double time = limit->point ? limit->point[hz_time_variable(model)] : 0;
    if (limit->kind == HZ_AT_REST)
        return hz_format(arena, "the run settles on %s%s: %s",
                         limit->equilibrium ? "the equilibrium " : "an equilibrium",
                         limit->equilibrium ? limit->equilibrium->name : "",
                         hz_state_text(arena, model, limit->point));
    if (limit->kind == HZ_PERIODIC)
        return hz_format(arena, "the run settles on an orbit of period %s%s%s",
                         hz_readable(limit->orbit.period).text, limit->equilibrium ? ", " : "",
                         limit->equilibrium ? limit->equilibrium->name : "");
    if (limit->kind == HZ_CUT_SHORT)
        return hz_format(arena, "%s at t = %s", hz_progress_words(limit->progress),
                         hz_readable(time).text);
    return hz_format(arena,
                     "by t = %.6g the run has settled on nothing periodic; it may be chaotic, "
                     "quasiperiodic or just slow",
                     time);
}

bool hz_report_omega_limit(hz_arena *arena, const hz_model *model, const hz_omega_limit *limit,
                           hz_file_format format, FILE *out)
{
    static const char *const KINDS[] = {[HZ_UNSETTLED] = "unsettled",
                                        [HZ_AT_REST] = "equilibrium",
                                        [HZ_PERIODIC] = "periodic",
                                        [HZ_CUT_SHORT] = "cut-short"};
    const bool periodic = limit->kind == HZ_PERIODIC;
    bool written = true;
    if (format == HZ_JSON) {
        json_t *object = hz_json_header("orbit", model);
        json_object_update_new(
            object, json_pack("{ss ss sb ss*}", "outcome", KINDS[limit->kind], "note",
                              hz_omega_limit_words(arena, model, limit), "closed", limit->closed,
                              "name", limit->equilibrium ? limit->equilibrium->name : NULL));
        json_object_update_new(object, periodic ? hz_json_orbit(arena, model, &limit->orbit)
                                                : json_pack("{sn so}", "period", "state",
                                                            hz_json_state(model, limit->point)));
        written = hz_json_write(object, out);
    } else if (format == HZ_CSV) {
        fputs("t,", out);
        hz_csv_state_header(arena, out, model);
        write_rows(model, -1, periodic ? limit->orbit.weights.count : 0, limit->orbit.inputs,
                   limit->orbit.points.items, out);
    } else if (periodic) {
        print_orbit(arena, model, limit, out);
    } else {
        fprintf(out, "No periodic orbit: %s.\n", hz_omega_limit_words(arena, model, limit));
    }
    return written;
}

static json_t *nullclines_json(const hz_portrait *portrait)
{
    json_t *object = json_object();
    for (int k = 0; k < 2 && portrait->setup.system->n == 2; k++) {
        json_t *paths = json_array();
        HZ_EACH (const hz_polyline, path, portrait->nullclines[k])
            json_array_append_new(paths, hz_json_polyline(*path));
        json_object_set_new(
            object, hz_model_variable_name(portrait->setup.system->model, portrait->shown[k]),
            paths);
    }
    return object;
}

static json_t *basins_json(const hz_basins *basins)
{
    json_t *object = hz_json_attractors(&basins->attractors),
           *list = json_incref(json_object_get(object, "attractors"));
    for (int k = 0; k < basins->attractors.list.count; k++)
        json_object_set_new(json_array_get(list, (size_t)k), "share",
                            hz_json_number(hz_basin_share(basins, k)));
    json_decref(object);
    return list;
}

static void print_cycles(const hz_portrait *portrait, FILE *out)
{
    const hz_model *model = portrait->setup.system->model;
    HZ_EACH (const hz_omega_limit, cycle, portrait->cycles) {
        fprintf(out, "A cycle of period %s is %s.\n", hz_readable(cycle->orbit.period).text,
                orbit_adjective(cycle));
        for (int i = 0; i < model->states.count; i++) {
            const hz_extent extent = hz_orbit_extent(&cycle->orbit, NULL, i);
            fprintf(out, "%s%s from %.6g to %.6g", i ? ", " : "  ",
                    hz_model_variable_name(model, i), extent.min, extent.max);
        }
        fputs("\n", out);
    }
}

static void print_basins(hz_arena *arena, const hz_basins *basins, FILE *out)
{
    const hz_attractors *found = &basins->attractors;
    hz_table table = {.arena = arena, .columns = 3};
    fputs("\n", out);
    hz_table_row(&table, "basin of", "share of the window", "through");
    for (int k = 0; k <= found->list.count + HZ_BASIN_UNKNOWN; k++) {
        const hz_attractor *own =
            k < found->list.count ? &found->list.items[k] : &(hz_attractor){.kind = HZ_UNKNOWN};
        if (hz_strips_have(basins->strips, k))
            hz_table_row(&table, hz_attractor_words(arena, own),
                         hz_format(arena, "%.3g%%", 100 * hz_basin_share(basins, k)),
                         own->point
                             ? hz_state_text(arena, found->dynamics->flow.system->model, own->point)
                             : "");
    }
    hz_table_print(&table, "", out);
}

bool hz_report_portrait(hz_arena *arena, const hz_portrait *portrait, const hz_basins *basins,
                        hz_file_format format, FILE *out)
{
    const hz_model *model = portrait->setup.system->model;
    if (format == HZ_JSON) {
        json_t *object = hz_json_header("portrait", model), *cycles = json_array();
        HZ_EACH (const hz_omega_limit, cycle, portrait->cycles)
            json_array_append_new(cycles, hz_json_orbit(arena, model, &cycle->orbit));
        json_object_update_new(
            object,
            json_pack("{so so so so so so}", "equilibria",
                      hz_json_equilibrium_set(arena, portrait->setup.equilibria), "nullclines",
                      nullclines_json(portrait), "orbits",
                      trajectories_json(model, portrait->orbits, NULL), "stable_manifolds",
                      trajectories_json(model, portrait->inward, NULL), "unstable_manifolds",
                      trajectories_json(model, portrait->outward, NULL), "cycles", cycles));
        if (basins)
            json_object_set_new(object, "basins", basins_json(basins));
        return hz_json_write(object, out);
    }
    const bool written = hz_report_equilibria(arena, portrait->setup.equilibria, HZ_TEXT, out);
    print_cycles(portrait, out);
    if (basins)
        print_basins(arena, basins, out);
    return written;
}
