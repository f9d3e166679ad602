/* The optimal steady state, Pontryagin's conditions there, and the approach to it. */
#include "model/calculus.h"
#include "model/formula.h"
#include "report/json.h"
#include "report/report.h"
#include "report/table.h"

enum { MOST_CONDITIONS = 12 };

static const char *const POSITIONS[] = {[HZ_INTERIOR] = "interior",
                                        [HZ_LOWER_BOUND] = "lower bound",
                                        [HZ_UPPER_BOUND] = "upper bound",
                                        [HZ_EDGE] = "edge of stability"};

static void add_rows(hz_table *table, const hz_model *model, hz_candidates list, bool zeros)
{
    for (int i = 0; i < list.count; i++)
        hz_table_row(table,
                     zeros ? "zero"
                     : i   ? "local optimum"
                           : "optimum",
                     hz_readable(list.items[i].p).text,
                     hz_readable(zeros ? 0 : list.items[i].value).text,
                     POSITIONS[list.items[i].position], list.items[i].name,
                     hz_state_text(table->arena, model, list.items[i].point));
}

/* dH/d(variable), with H = J + the sum of shadow_i f_i. */
static const char *hamiltonian_slope(hz_system *system, hz_expr objective, int variable)
{
    hz_text text = {.arena = &system->arena};
    for (int i = -1; i < system->n; i++) {
        const hz_expr slope =
            hz_derivative(&system->graph, i < 0 ? objective : system->rates[i], variable);
        const char *formula = hz_formula_text(system, slope);
        if (slope != HZ_ZERO && i < 0)
            hz_text_add(&text, "%s", formula ? formula : "...");
        else if (slope != HZ_ZERO)
            hz_text_add(&text, "%sshadow_%s*(%s)", text.length ? " + " : "",
                        hz_model_variable_name(system->model, i), formula ? formula : "...");
    }
    return text.length ? text.chars : "0";
}

static void print_pontryagin(hz_optimum *result, FILE *out)
{
    hz_system *system = &result->sweep.explorer.system;
    const hz_candidate *best = &result->optima.items[0];
    fprintf(out, "\nShadow prices (current value): %s\n",
            hz_state_text(&system->arena, system->model, best->shadow));
    if (!best->stable)
        fputs("At a constant control this state is unstable: only feedback can hold it.\n", out);
    if (system->n > MOST_CONDITIONS)
        return;
    fputs("Pontryagin's conditions at a steady state, which are necessary and not sufficient:\n",
          out);
    for (int i = 0; i < system->n; i++)
        fprintf(out, "  %s*shadow_%s = %s\n", hz_shortest(result->objective.discount).text,
                hz_model_variable_name(system->model, i),
                hamiltonian_slope(system, result->objective.expr, i));
    fprintf(out, "  0 %s %s\n",
            best->position == HZ_LOWER_BOUND   ? ">="
            : best->position == HZ_UPPER_BOUND ? "<="
                                               : "=",
            hamiltonian_slope(system, result->objective.expr, system->n + 1));
}

static void print_approach(const hz_optimum *result, FILE *out)
{
    const hz_approach *approach = &result->approach;
    const hz_system *system = &result->sweep.explorer.system;
    const char *control = result->sweep.diagram.line.axis.parameter->name;
    fprintf(out, "\nBang-singular approach from init: %s = %s", control,
            hz_readable(approach->path.points.items[system->n + 1]).text);
    if (isnan(approach->switch_time))
        fputs(", and it stays on its bounds.\n", out);
    else
        fprintf(out, " until t = %.5g, then the control that holds %s at its optimal level.\n",
                approach->switch_time, hz_model_variable_name(system->model, approach->stock));
    fprintf(out,
            "  discounted value of this approach    %.6g\n  that of the best constant control    "
            "%.6g (%s = %.5g)\nThe approach is not proved optimal.\n",
            approach->value, approach->constant_value, control, approach->constant_p);
}

static void print_optimum(hz_arena *arena, hz_optimum *result, FILE *out)
{
    const hz_model *model = result->sweep.explorer.system.model;
    const hz_position position = result->optima.items[0].position;
    hz_table table = {.arena = arena, .columns = 6};
    hz_table_row(&table, "", result->sweep.diagram.line.axis.parameter->name, result->formula,
                 "lies at", "on", "state");
    add_rows(&table, model, result->optima, false);
    add_rows(&table, model, result->zeros, true);
    hz_table_print(&table, "", out);
    if (position != HZ_INTERIOR)
        fprintf(out,
                position == HZ_EDGE
                    ? "\nThe best value is approached at the %s, and cannot be kept there.\n"
                    : "\nThe optimum lies on the %s of the control.\n",
                POSITIONS[position]);
    if (result->objective.discount > 0)
        print_pontryagin(result, out);
    if (result->approach.path.count > 0)
        print_approach(result, out);
}

static json_t *candidate_json(const hz_optimum *result, const hz_candidate *point)
{
    const hz_model *model = result->sweep.explorer.system.model;
    return json_pack("{so so so ss ss sb so*}", "p", hz_json_number(point->p), "value",
                     hz_json_number(point->value), "state", hz_json_state(model, point->point),
                     "name", point->name, "position", POSITIONS[point->position], "stable",
                     point->stable, "shadow",
                     result->objective.discount > 0 ? hz_json_state(model, point->shadow) : NULL);
}

static json_t *optimum_json(const hz_optimum *result)
{
    const hz_system *system = &result->sweep.explorer.system;
    const hz_approach *approach = &result->approach;
    json_t *object = hz_json_header("optimize", system->model), *others = json_array(),
           *zeros = json_array();
    for (int i = 1; i < result->optima.count; i++)
        json_array_append_new(others, candidate_json(result, &result->optima.items[i]));
    HZ_EACH (const hz_candidate, zero, result->zeros)
        json_array_append_new(zeros, candidate_json(result, zero));
    json_object_update_new(object, candidate_json(result, result->optima.items));
    json_object_update_new(object, json_pack("{so so so so}", "others", others, "zeros", zeros,
                                             "discount", hz_json_number(result->objective.discount),
                                             "gaps", hz_json_strings(result->sweep.diagram.gaps)));
    if (approach->path.count > 0) {
        json_t *path = hz_json_trajectory(system->model, &approach->path);
        json_object_update_new(
            path,
            json_pack("{so so so so so}", "control",
                      hz_json_numbers(approach->path.count,
                                      approach->path.points.items + system->n + 1, system->inputs),
                      "switch", hz_json_number(approach->switch_time), "value",
                      hz_json_number(approach->value), "constant_p",
                      hz_json_number(approach->constant_p), "constant_value",
                      hz_json_number(approach->constant_value)));
        json_object_set_new(object, "approach", path);
    }
    return object;
}

static void write_row(const hz_optimum *result, double first, const double *point, FILE *out)
{
    const int n = result->sweep.explorer.system.n;
    double value = NAN;
    hz_run(&result->objective.value, point, &value);
    hz_csv_numbers(out, 3, (double[]){first, point[n + 1], value}, ',');
    hz_csv_numbers(out, n, point, '\n');
}

/* The approach if there is one; otherwise the objective along every branch. */
static void write_csv(hz_arena *arena, const hz_optimum *result, FILE *out)
{
    const hz_system *system = &result->sweep.explorer.system;
    const hz_trajectory *path = &result->approach.path;
    fprintf(out, "%s,%s,value,", path->count ? "t" : "unstable",
            result->sweep.diagram.line.axis.parameter->name);
    hz_csv_state_header(arena, out, system->model);
    for (int i = 0; i < path->count; i++) {
        const double *point = hz_trajectory_point(path, i);
        write_row(result, point[system->n], point, out);
    }
    if (path->count > 0)
        return;
    HZ_EACH (const hz_branch, branch, result->sweep.diagram.branches)
        HZ_EACH (const hz_branch_point, own, branch->points)
            write_row(result, own->unstable, own->point, out);
}

bool hz_report_optimum(hz_arena *arena, hz_optimum *result, hz_file_format format, FILE *out)
{
    if (format == HZ_JSON)
        return hz_json_write(optimum_json(result), out);
    if (format == HZ_CSV)
        write_csv(arena, result, out);
    else
        print_optimum(arena, result, out);
    return true;
}
