/* The attractors at one value of the parameters, or along an axis. */
#include "report/json.h"
#include "report/report.h"
#include "report/table.h"

#include <math.h>

/* The exponents that a table shows. */
enum { EXPONENTS_SHOWN = 6 };

const char *hz_attractor_words(hz_arena *arena, const hz_attractor *attractor)
{
    return hz_format(arena, "%s%s%s", hz_attractor_kind_name(attractor->kind),
                     attractor->name ? " " : "", attractor->name ? attractor->name : "");
}

static double share_of(const hz_attractors *found, const hz_attractor *attractor)
{
    return found->starts > 0 ? (double)attractor->starts / found->starts : 0;
}

/* Those of an irregular attractor are estimates, and show their errors. */
static const char *exponents_text(hz_arena *arena, const hz_attractor *attractor)
{
    hz_text text = {.arena = arena};
    for (int k = 0; k < attractor->exponents.count && k < EXPONENTS_SHOWN; k++) {
        const double value = attractor->exponents.items[k], error = attractor->errors.items[k];
        const int decimals = error > 0 ? (int)fmax(0, fmin(12, 1 - floor(log10(error)))) : 0;
        hz_text_add(&text, "%s%s", k ? ", " : "",
                    isnan(value) ? "(too fast)"
                    : attractor->kind <= HZ_CYCLE
                        ? hz_rounded(value, 6).text
                        : hz_format(arena, "%.*f +- %.*f", decimals, value, decimals, error));
    }
    hz_text_add(&text, "%s", attractor->exponents.count > EXPONENTS_SHOWN ? ", ..." : "");
    return hz_text_string(&text);
}

static const char *extent_text(hz_arena *arena, const hz_model *model,
                               const hz_attractor *attractor)
{
    hz_text text = {.arena = arena};
    if (attractor->kind == HZ_EQUILIBRIUM && !attractor->neutral)
        return hz_state_text(arena, model, attractor->point);
    for (int i = 0; i < model->states.count; i++)
        hz_text_add(&text, "%s%s from %.5g to %.5g", i ? ", " : "",
                    hz_model_variable_name(model, i), attractor->min[i], attractor->max[i]);
    return hz_text_string(&text);
}

static void print_attractors(hz_arena *arena, const hz_model *model, const hz_attractors *found,
                             FILE *out)
{
    HZ_EACH (const hz_attractor, attractor, found->list) {
        hz_table table = {.arena = arena, .columns = 2};
        fprintf(out, "%s: %.3g%% of the starts\n", hz_attractor_words(arena, attractor),
                100 * share_of(found, attractor));
        if (attractor->note)
            hz_table_row(&table, "note", attractor->note);
        if (attractor->min)
            hz_table_row(&table, "state", extent_text(arena, model, attractor));
        if (attractor->period > 0)
            hz_table_row(&table, "period", hz_readable(attractor->period).text);
        if (attractor->exponents.count > 0)
            hz_table_row(&table, "exponents", exponents_text(arena, attractor));
        hz_table_print(&table, "  ", out);
        fputs("\n", out);
    }
    fprintf(
        out, "The %d starts have %s.\n", found->starts,
        extent_text(arena, model,
                    &(hz_attractor){.kind = HZ_UNKNOWN, .min = found->low, .max = found->high}));
    if (found->reach > 1)
        fprintf(out, "A few more, which have no share, lay up to %.2g times as far out.\n",
                found->reach);
    fputs("An attractor whose basin holds none of them is missed, unless it is an equilibrium.\n",
          out);
}

static const char *summary_of(hz_arena *arena, const hz_attractors *found)
{
    const hz_system *system = found->dynamics->flow.system;
    const int last = system->n - 1;
    hz_text text = {.arena = arena};
    HZ_EACH (const hz_attractor, attractor, found->list) {
        hz_text_add(&text, "%s%s", text.length ? "; " : "", hz_attractor_words(arena, attractor));
        if (attractor->kind != HZ_CYCLE || attractor->peaks[last].count < 2)
            continue;
        if (hz_kind_of(system->model)->discrete)
            hz_text_add(&text, " of period %g", attractor->period);
        else
            hz_text_add(&text, " with %d peaks of %s", attractor->peaks[last].count,
                        hz_model_variable_name(system->model, last));
    }
    return hz_text_string(&text);
}

/* One row for each stretch of values with the same attractors. */
static void print_stretches(hz_arena *arena, const hz_orbit_diagram *diagram, FILE *out)
{
    hz_table table = {.arena = arena, .columns = 3};
    hz_table_row(&table, hz_format(arena, "%s from", diagram->axis->parameter->name), "to",
                 "attractors");
    for (int first = 0, last = 0; first < diagram->count; first = ++last) {
        const char *summary = summary_of(arena, &diagram->samples[first].found);
        while (last + 1 < diagram->count &&
               hz_same(summary, summary_of(arena, &diagram->samples[last + 1].found)))
            last++;
        hz_table_row(&table, hz_rounded(diagram->samples[first].p, 6).text,
                     hz_rounded(diagram->samples[last].p, 6).text, summary);
    }
    hz_table_print(&table, "", out);
    fprintf(out, "\n%d values were tried. 'hurwitz sweep --cycles' locates the changes.\n",
            diagram->count);
}

static json_t *attractor_json(const hz_model *model, const hz_attractors *found,
                              const hz_attractor *attractor)
{
    json_t *peaks = attractor->peaks ? json_object() : json_null();
    for (int i = 0; attractor->peaks && i < model->states.count; i++)
        json_object_set_new(
            peaks, hz_model_variable_name(model, i),
            hz_json_numbers(attractor->peaks[i].count, attractor->peaks[i].items, 1));
    return json_pack(
        "{ss ss? ss? so so so so so so so so}", "kind", hz_attractor_kind_name(attractor->kind),
        "name", attractor->name, "note", attractor->note, "period",
        hz_json_number(attractor->period > 0 ? attractor->period : NAN), "exponents",
        hz_json_numbers(attractor->exponents.count, attractor->exponents.items, 1), "errors",
        hz_json_numbers(attractor->errors.count, attractor->errors.items, 1), "state",
        attractor->point ? hz_json_state(model, attractor->point) : json_null(), "min",
        attractor->min ? hz_json_state(model, attractor->min) : json_null(), "max",
        attractor->max ? hz_json_state(model, attractor->max) : json_null(), "peaks", peaks,
        "share", hz_json_number(share_of(found, attractor)));
}

json_t *hz_json_attractors(const hz_attractors *found)
{
    json_t *list = json_array();
    HZ_EACH (const hz_attractor, attractor, found->list)
        json_array_append_new(
            list, attractor_json(found->dynamics->flow.system->model, found, attractor));
    return json_pack("{so si}", "attractors", list, "starts", found->starts);
}

static json_t *diagram_json(const hz_orbit_diagram *diagram)
{
    json_t *object = hz_json_header("attractors", diagram->system.model);
    if (!diagram->axis) {
        json_object_update_new(object, hz_json_attractors(&diagram->samples->found));
        return object;
    }
    json_t *samples = json_array();
    for (int k = 0; k < diagram->count; k++) {
        json_t *sample = json_pack("{so}", "p", hz_json_number(diagram->samples[k].p));
        json_object_update_new(sample, hz_json_attractors(&diagram->samples[k].found));
        json_array_append_new(samples, sample);
    }
    json_object_update_new(
        object, json_pack("{so so}", "x", hz_json_axis(diagram->axis), "samples", samples));
    return object;
}

/* One row for each peak of each state; or one alone, for an attractor that has none. */
static void write_rows(const hz_orbit_diagram *diagram, const hz_attractor_sample *sample,
                       int number, FILE *out)
{
    const hz_attractor *attractor = &sample->found.list.items[number];
    for (int i = 0; i < (attractor->peaks ? diagram->system.n : 1); i++)
        for (int k = 0; k < (attractor->peaks ? attractor->peaks[i].count : 1); k++) {
            if (diagram->axis)
                hz_csv_number(out, sample->p, ',');
            fprintf(out, "%d,%s,", number, hz_attractor_kind_name(attractor->kind));
            hz_csv_text(out, attractor->name ? attractor->name : "", ',');
            hz_csv_number(out, attractor->exponents.count > 0 ? attractor->exponents.items[0] : NAN,
                          ',');
            hz_csv_text(
                out, attractor->peaks ? hz_model_variable_name(diagram->system.model, i) : "", ',');
            hz_csv_number(out, attractor->peaks ? attractor->peaks[i].items[k] : NAN, '\n');
        }
}

static void write_csv(const hz_orbit_diagram *diagram, FILE *out)
{
    if (diagram->axis)
        hz_csv_text(out, diagram->axis->parameter->name, ',');
    fputs("attractor,kind,name,exponent,state,peak\n", out);
    for (int k = 0; k < diagram->count; k++)
        for (int number = 0; number < diagram->samples[k].found.list.count; number++)
            write_rows(diagram, &diagram->samples[k], number, out);
}

bool hz_report_attractors(hz_arena *arena, const hz_orbit_diagram *diagram, hz_file_format format,
                          FILE *out)
{
    if (format == HZ_JSON)
        return hz_json_write(diagram_json(diagram), out);
    if (format == HZ_CSV)
        write_csv(diagram, out);
    else if (diagram->axis)
        print_stretches(arena, diagram, out);
    else
        print_attractors(arena, diagram->system.model, &diagram->samples->found, out);
    return true;
}
