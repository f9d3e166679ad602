/* The equilibria at one value of the parameters, with their spectra and tests. */
#include "base/vector.h"
#include "model/motion.h"
#include "report/json.h"
#include "report/report.h"
#include "report/table.h"

enum { MOST_EIGENVALUES_SHOWN = 8, MOST_VALUES_SHOWN = 24 };

static double forcing_period(const hz_system *system)
{
    return system->graph.nodes[system->period].value;
}

/* Of the spectrum: only the rightmost roots. */
static bool lists_part(const hz_system *system)
{
    return system->model->space || (system->motion && system->motion->lags.count > 0);
}

static const char *caveat(hz_arena *arena, const hz_system *system,
                          const hz_equilibrium *equilibrium)
{
    if (equilibrium->dimension > 0)
        return hz_format(arena,
                         "this is one point of a continuum of equilibria, of dimension %d; init "
                         "fixes any conserved total, and the point nearest to it is shown",
                         equilibrium->dimension);
    if (equilibrium->disagreement)
        return "the eigenvalues and the Routh-Hurwitz test disagree, so the stability is not known";
    if (equilibrium->singular)
        return "the rates have no derivative here, so linearisation cannot show stability";
    if (equilibrium->sliding && equilibrium->attraction == 0)
        return "sliding: the leading terms do not tell whether the flow closes in on the surface; "
               "any eigenvalues are those along it";
    if (equilibrium->sliding)
        return equilibrium->attraction < 0 ? "sliding: the rates jump here and push onto the "
                                             "surface; any eigenvalues are those along it"
                                           : "sliding: the rates jump here and push off the "
                                             "surface; any eigenvalues are those along it";
    if (equilibrium->on_kink)
        return equilibrium->on_jump
                   ? "the rates jump here; the eigenvalues are those of one side"
                   : "the rates have a kink here; the eigenvalues are those of one side";
    if (equilibrium->order > 0 && isnan(equilibrium->eigenvalues[equilibrium->order - 1].re))
        return "some eigenvalues could not be computed";
    for (int k = 0; k < equilibrium->order; k++)
        if (hz_side(equilibrium->eigenvalues[k]) == 0)
            return hz_kind_of(system->model)->stroboscopic
                       ? "non-hyperbolic: a multiplier lies on the unit circle, to within rounding"
                       : "non-hyperbolic: an eigenvalue lies on the imaginary axis, to within "
                         "rounding";
    return NULL;
}

const char *hz_eigenvalues_text(hz_arena *arena, const hz_equilibrium *equilibrium, double period)
{
    hz_text text = {.arena = arena};
    for (int k = 0; k < hz_min(equilibrium->order, MOST_EIGENVALUES_SHOWN); k++) {
        const hz_eigenvalue value = equilibrium->eigenvalues[k];
        const hz_complex multiplier = hz_multiplier(value, period);
        hz_text_add(&text, "%s%s", k ? ", " : "",
                    period > 0 ? hz_complex_text(arena, creal(multiplier), cimag(multiplier))
                               : hz_complex_text(arena, value.re, value.im));
    }
    hz_text_add(&text, "%s", equilibrium->order > MOST_EIGENVALUES_SHOWN ? ", ..." : "");
    return hz_text_string(&text);
}

static const char *series_text(hz_arena *arena, char letter, int count, const double *values)
{
    hz_text text = {.arena = arena};
    for (int k = 0; k < count; k++)
        hz_text_add(&text, "%s%c%d = %s", k ? ", " : "", letter, k + 1,
                    hz_readable(values[k]).text);
    return hz_text_string(&text);
}

static void add_row(hz_table *table, const char *heading, const char *text)
{
    if (text)
        hz_table_row(table, heading, text);
}

static const char *verdict_of_tests(hz_arena *arena, const hz_equilibrium *equilibrium)
{
    const char *comparison = equilibrium->disagreement ? "; disagrees with the eigenvalues"
                             : equilibrium->compared   ? "; agrees with the eigenvalues"
                                                     : "; not decisive, so the eigenvalues decide";
    if (equilibrium->failing == 0)
        return hz_format(arena, "every H is positive%s", comparison);
    return hz_format(arena, "H%d > 0 fails%s", equilibrium->failing, comparison);
}

static const hz_dispersion *dispersion_of(const hz_equilibria *result,
                                          const hz_equilibrium *equilibrium)
{
    const hz_dispersion *dispersion =
        result->dispersions ? &result->dispersions[equilibrium - result->set.list.items] : NULL;
    return dispersion && dispersion->modes.count > 0 ? dispersion : NULL;
}

static const char *turing_words(hz_arena *arena, const hz_dispersion *dispersion)
{
    const hz_ints modes = dispersion ? dispersion->turing : (hz_ints){0};
    if (modes.count == 0)
        return NULL;
    return hz_format(
        arena,
        "stable without diffusion, but %d of the modes cos(m pi s/length) grow, from m = %d to %d",
        modes.count, modes.items[0], modes.items[modes.count - 1]);
}

/* At an equilibrium, or at none for those of the parameters alone. NULL if memory runs out. */
static double *values_of(hz_arena *arena, const hz_equilibria *result,
                         const hz_definitions *definitions, const hz_equilibrium *equilibrium)
{
    double *point = HZ_NEW(arena, double, result->system.inputs),
           *values = HZ_NEW(arena, double, definitions->names.count);
    if (arena->failed)
        return NULL;
    if (equilibrium)
        hz_coordinates(equilibrium, result->system.inputs, point);
    hz_run(&definitions->values, point, values);
    return values;
}

/* NULL if none has a value. */
static const char *values_text(hz_arena *arena, const hz_equilibria *result,
                               const hz_definitions *definitions, const hz_equilibrium *equilibrium)
{
    HZ_SCRATCH(local, arena);
    const double *values = values_of(&local, result, definitions, equilibrium);
    hz_text text = {.arena = arena};
    int count = 0;
    for (int k = 0; values && k < definitions->names.count; k++)
        if (isfinite(values[k]) && count++ < MOST_VALUES_SHOWN)
            hz_text_add(&text, "%s%s = %s", text.length ? ", " : "", definitions->names.items[k],
                        hz_readable(values[k]).text);
    if (count > MOST_VALUES_SHOWN)
        hz_text_add(&text, ", and %d more (see --json)", count - MOST_VALUES_SHOWN);
    return text.chars;
}

static double reproduction_of(const hz_equilibria *result, const hz_equilibrium *equilibrium)
{
    return result->reproduction ? result->reproduction[equilibrium - result->set.list.items] : NAN;
}

static void print_equilibrium(hz_arena *arena, const hz_equilibria *result,
                              const hz_equilibrium *equilibrium, FILE *out)
{
    const hz_system *system = &result->system;
    hz_table table = {.arena = arena, .columns = 2};
    HZ_SCRATCH(local, arena);
    double *state = HZ_NEW(&local, double, system->n);
    if (local.failed)
        return;
    hz_coordinates(equilibrium, system->n, state);
    fprintf(out, "%s: %s, %s", equilibrium->name, hz_stability_name(equilibrium->stability),
            hz_equilibrium_kind_name(equilibrium->kind));
    if (equilibrium->unstable > 0)
        fprintf(out, " (%s%d unstable)",
                lists_part(system) && equilibrium->complete_to > 0 ? "at least " : "",
                equilibrium->unstable);
    fputs("\n", out);
    add_row(&table, hz_kind_of(system->model)->forced ? "at t = 0" : "state",
            hz_state_text(arena, system->model, state));
    add_row(&table, "values", values_text(arena, result, &result->local, equilibrium));
    if (!isnan(reproduction_of(result, equilibrium)))
        add_row(&table, "reproduction", hz_readable(reproduction_of(result, equilibrium)).text);
    if (equilibrium->order > 0)
        add_row(&table, hz_kind_of(system->model)->stroboscopic ? "multipliers" : "eigenvalues",
                hz_eigenvalues_text(arena, equilibrium, forcing_period(system)));
    if (equilibrium->charpoly && !equilibrium->singular) {
        add_row(&table, "polynomial",
                series_text(arena, 'a', equilibrium->order, equilibrium->charpoly));
        add_row(&table, "determinants",
                series_text(arena, 'H', equilibrium->order, equilibrium->hurwitz));
        add_row(&table, "Routh-Hurwitz", verdict_of_tests(arena, equilibrium));
    }
    if (lists_part(system) && isfinite(equilibrium->complete_to))
        add_row(
            &table, "spectrum",
            hz_format(arena, "complete to the right of real part %.4g", equilibrium->complete_to));
    add_row(&table, "Turing", turing_words(arena, dispersion_of(result, equilibrium)));
    add_row(&table, "note", caveat(arena, system, equilibrium));
    hz_table_print(&table, "  ", out);
    fputs("\n", out);
}

void hz_warn_if_sampled(hz_arena *arena, const hz_search *search, hz_completeness completeness,
                        FILE *out)
{
    if (completeness == HZ_SAMPLED)
        fprintf(out, "\n%s\n", hz_completeness_note(search, completeness, arena));
}

static json_t *equilibrium_json(hz_arena *arena, const hz_system *system,
                                const hz_equilibrium *equilibrium)
{
    const int listed = equilibrium->charpoly ? equilibrium->order : 0;
    json_t *eigenvalues = json_array();
    HZ_SCRATCH(local, arena);
    double *state = HZ_NEW(&local, double, system->n);
    if (local.failed)
        return NULL;
    hz_coordinates(equilibrium, system->n, state);
    for (int k = 0; k < equilibrium->order; k++)
        if (!isnan(equilibrium->eigenvalues[k].re) || !equilibrium->singular)
            json_array_append_new(eigenvalues, hz_json_complex(equilibrium->eigenvalues[k].re,
                                                               equilibrium->eigenvalues[k].im));
    return json_pack("{ss so so si ss ss so so so si sb ss*}", "name", equilibrium->name, "state",
                     hz_json_state(system->model, state), "eigenvalues", eigenvalues, "unstable",
                     equilibrium->unstable, "stability", hz_stability_name(equilibrium->stability),
                     "kind", hz_equilibrium_kind_name(equilibrium->kind), "charpoly",
                     hz_json_numbers(listed, equilibrium->charpoly, 1), "hurwitz",
                     hz_json_numbers(listed, equilibrium->hurwitz, 1), "failing",
                     equilibrium->failing ? json_integer(equilibrium->failing) : json_null(),
                     "dimension", equilibrium->dimension, "sliding", equilibrium->sliding, "note",
                     caveat(arena, system, equilibrium));
}

static json_t *values_json(hz_arena *arena, const hz_equilibria *result,
                           const hz_definitions *definitions, const hz_equilibrium *equilibrium)
{
    HZ_SCRATCH(local, arena);
    const double *values = values_of(&local, result, definitions, equilibrium);
    json_t *object = json_object();
    for (int k = 0; values && k < definitions->names.count; k++)
        if (isfinite(values[k]))
            json_object_set_new(object, definitions->names.items[k], hz_json_number(values[k]));
    return object;
}

json_t *hz_json_equilibrium_set(hz_arena *arena, const hz_equilibria *result)
{
    json_t *list = json_array();
    HZ_EACH (const hz_equilibrium, equilibrium, result->set.list) {
        json_t *object = equilibrium_json(arena, &result->system, equilibrium),
               *values = values_json(arena, result, &result->fixed, NULL);
        json_object_update_new(values, values_json(arena, result, &result->local, equilibrium));
        json_object_set_new(object, "values", values);
        if (!isnan(reproduction_of(result, equilibrium)))
            json_object_set_new(object, "reproduction",
                                hz_json_number(reproduction_of(result, equilibrium)));
        if (result->search.kind->stroboscopic)
            json_object_set_new(object, "multipliers",
                                hz_json_multipliers(equilibrium->order, equilibrium->eigenvalues,
                                                    forcing_period(&result->system)));
        if (lists_part(&result->system))
            json_object_set_new(object, "complete_to", hz_json_number(equilibrium->complete_to));
        const hz_dispersion *dispersion = dispersion_of(result, equilibrium);
        if (dispersion)
            json_object_update_new(object, json_pack("{so sb}", "dispersion",
                                                     hz_json_polyline(dispersion->modes), "turing",
                                                     dispersion->turing.count > 0));
        json_array_append_new(list, object);
    }
    return list;
}

static void write_csv(hz_arena *arena, const hz_equilibria *result, FILE *out)
{
    HZ_SCRATCH(local, arena);
    double *state = HZ_NEW(&local, double, result->system.n);
    if (local.failed)
        return;
    fputs("name,stability,kind,unstable,", out);
    hz_csv_state_header(arena, out, result->system.model);
    HZ_EACH (const hz_equilibrium, equilibrium, result->set.list) {
        hz_csv_text(out, equilibrium->name, ',');
        fprintf(out, "%s,%s,%d,", hz_stability_name(equilibrium->stability),
                hz_equilibrium_kind_name(equilibrium->kind), equilibrium->unstable);
        hz_coordinates(equilibrium, result->system.n, state);
        hz_csv_numbers(out, result->system.n, state, '\n');
    }
}

bool hz_report_equilibria(hz_arena *arena, const hz_equilibria *result, hz_file_format format,
                          FILE *out)
{
    const hz_equilibrium_set *set = &result->set;
    const char *note = hz_completeness_note(&result->search, set->completeness, arena);
    bool written = true;
    if (format == HZ_JSON) {
        json_t *object = hz_json_header("equilibria", result->system.model),
               *list = hz_json_equilibrium_set(arena, result);
        json_object_set_new(object, "values", values_json(arena, result, &result->fixed, NULL));
        json_object_update_new(object, json_pack("{so sb ss ss*}", "equilibria", list, "complete",
                                                 set->completeness == HZ_PROVED_COMPLETE, "search",
                                                 note, "gap", set->gap));
        written = hz_json_write(object, out);
    } else if (format == HZ_CSV) {
        write_csv(arena, result, out);
    } else {
        const char *values = values_text(arena, result, &result->fixed, NULL);
        if (values)
            fprintf(out, "%s\n\n", values);
        HZ_EACH (const hz_equilibrium, equilibrium, set->list)
            print_equilibrium(arena, result, equilibrium, out);
        fprintf(out, "%d equilibri%s. %s\n", set->list.count, set->list.count == 1 ? "um" : "a",
                note);
    }
    return written;
}
