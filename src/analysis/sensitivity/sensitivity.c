#include "analysis/sensitivity/sensitivity.h"

#include "analysis/sensitivity/derivatives.h"
#include "base/vector.h"

#include <stdlib.h>

/* The most error of an elasticity that is given, relative to 1 or to itself if it is larger. Where
 * it may not exist, its two sides must agree but for rounding. */
static const double MOST_ERROR = 0.02, SIDES_AGREE = 1e-9;

/* The relative change of the parameters that shows whether a continuum needs some to be equal. */
static const double NUDGE = 1e-6;

/* The parameters that a note lists. */
enum { MOST_NAMED = 12 };

/* The shortest decimal in an enclosure, so that 1 is not 0.9999999999999998, nor 0 a rounding. */
static double plainest(hz_interval x)
{
    for (int digits = 1; hz_sign(x) && digits <= DBL_DIG; digits++) {
        const double rounded = hz_parse_double(hz_rounded(hz_middle(x), digits).text, NULL);
        if (hz_contains(x, rounded))
            return rounded;
    }
    return hz_middle_or_zero(x);
}

static void add_note(hz_sensitivity *result, const char *note)
{
    HZ_APPEND(&result->measure.claim.system.arena, result->notes, note);
}

static void list_parameters(hz_sensitivity *result)
{
    hz_system *system = &result->measure.claim.system;
    int varying = 0;
    HZ_EACH (const int, index, system->model->parameters) {
        const hz_symbol *symbol = &system->model->symbols.items[*index];
        if (hz_is_free_parameter(system->model, symbol))
            HZ_APPEND(
                &system->arena, result->influences,
                ((hz_influence){symbol, symbol->number == 0 ? -1 : varying++, NAN, NAN, NAN, NAN}));
    }
}

/* Where births just equal deaths, say, there is a continuum, and a total, at these values alone. */
static bool outlasts_a_change(const hz_measure *measure, const hz_equilibrium *continuum, int term)
{
    const int count = hz_parameter_count(&measure->claim.system);
    HZ_SCRATCH(local, &measure->claim.system.arena);
    double *values = HZ_COPY(&local, measure->values, count);
    uint64_t seed = 1;
    if (local.failed)
        return true;
    for (int k = 0; k < count; k++)
        values[k] *= 1 + NUDGE * hz_random(&seed);
    const hz_reading beside = hz_measure_at(measure, values, HZ_THOROUGH, &local);
    return local.failed ||
           (beside.subjects[term] && beside.subjects[term]->dimension == continuum->dimension);
}

static hz_status explain_terms(hz_sensitivity *result, const hz_reading *reading, hz_error *error)
{
    hz_claim *claim = &result->measure.claim;
    const hz_equilibrium *told = NULL;
    if (result->measure.reads_init)
        add_note(result,
                 "A state stands for its init here; for an equilibrium's, write as in E.x.");
    for (int k = 0; k < claim->terms.count; k++) {
        const hz_equilibrium *own = reading->subjects[k];
        if (!own || own->dimension == 0 || own == told)
            continue;
        if (!outlasts_a_change(&result->measure, own, k))
            return hz_fail(error, HZ_BAD_INPUT,
                           "%s has no sensitivity here: %s is lost under a small change of the "
                           "parameters\n    hint: if two must be equal, as births and deaths may, "
                           "define one by the other, as in --set b=mu",
                           result->formula, own->name);
        add_note(result, hz_format(&claim->system.arena,
                                   "%s is a continuum, and is taken at its point nearest to init.",
                                   own->name));
        told = own;
    }
    return HZ_OK;
}

static void divide(hz_sensitivity *result, const hz_interval *slopes, hz_interval value,
                   double most_error)
{
    HZ_EACH (hz_influence, own, result->influences) {
        const hz_interval ratio =
            own->varying < 0 ? hz_point(0) : hz_interval_div(slopes[own->varying], value);
        const double elasticity =
                         result->exact || !hz_sign(ratio) ? plainest(ratio) : hz_middle(ratio),
                     error = hz_magnitude(hz_interval_sub(ratio, hz_point(elasticity)));
        if (isfinite(hz_width(ratio)) && error <= most_error * fmax(1, fabs(elasticity))) {
            own->elasticity = elasticity;
            own->error = error;
        }
    }
}

/* The parameters that have no elasticity; NULL if there are none. */
static const char *lacking_names(hz_sensitivity *result)
{
    hz_text names = {.arena = &result->measure.claim.system.arena};
    int count = 0;
    HZ_EACH (const hz_influence, own, result->influences)
        if (isnan(own->elasticity) && count++ < MOST_NAMED)
            hz_text_add(&names, "%s%s", names.length ? ", " : "", own->parameter->name);
    if (count > MOST_NAMED)
        hz_text_add(&names, " and %d more", count - MOST_NAMED);
    return names.chars;
}

static void differentiate(hz_sensitivity *result, const hz_reading *reading,
                          const hz_parallel *parallel)
{
    hz_measure *measure = &result->measure;
    hz_arena *arena = &measure->claim.system.arena;
    hz_interval *slopes = HZ_NEW(arena, hz_interval, hz_parameter_count(&measure->claim.system));
    const char *doubt = NULL;
    if (!slopes)
        return;
    if (result->exact) {
        doubt = hz_exact_derivatives(measure, reading, slopes);
    } else {
        hz_difference_derivatives(measure, reading, parallel, slopes);
        add_note(result,
                 "The elasticities are not exact: they are differences, with estimated errors.");
    }
    divide(result, slopes, reading->value, doubt ? SIDES_AGREE : MOST_ERROR);
    const char *names = lacking_names(result);
    if (names && doubt)
        add_note(result, hz_format(arena, "There is no elasticity by %s: %s.", names, doubt));
    else if (names)
        HZ_APPEND(arena, result->gaps,
                  hz_format(arena, "the elasticity by %s: %s", names,
                            result->exact
                                ? "the derivative is infinite, or lost in rounding"
                                : "the differences do not agree, as beside a bifurcation"));
}

hz_status hz_find_elasticities(hz_sensitivity *result, const hz_model *model, const char *formula,
                               const hz_parallel *parallel, hz_error *error)
{
    *result = (hz_sensitivity){.formula = formula};
    hz_measure *measure = &result->measure;
    hz_system *system = &measure->claim.system;
    const hz_status status = hz_measure_open(measure, model, formula, error);
    if (status != HZ_OK)
        return status;
    list_parameters(result);
    if (result->influences.count == 0 && !system->arena.failed)
        return hz_fail(error, HZ_BAD_INPUT,
                       "%s has no parameter that is free to vary\n    hint: declare one, as in "
                       "'param beta = 0.5'; arrays and sizes do not vary",
                       model->source->name);
    const hz_reading reading = hz_measure_at(measure, measure->values, HZ_THOROUGH, &system->arena);
    if (system->arena.failed)
        return hz_system_status(system);
    if (reading.fault)
        return hz_fail(error, reading.unresolved ? HZ_UNRESOLVED : HZ_BAD_INPUT,
                       "%s has no sensitivity%s: %s", formula,
                       reading.unresolved ? " that can be found" : " here", reading.fault);
    result->value = plainest(reading.value);
    measure->known = reading.set.list;
    result->completeness = reading.set.completeness;
    result->exact = hz_has_exact_derivatives(measure, &reading);
    if (explain_terms(result, &reading, error) != HZ_OK)
        return HZ_BAD_INPUT;
    if (result->value == 0)
        add_note(result, "There are no elasticities: they are relative to the value, which is 0.");
    else
        differentiate(result, &reading, parallel);
    return hz_system_status(system);
}

void hz_sensitivity_close(hz_sensitivity *result)
{
    hz_measure_close(&result->measure);
}

/* By elasticity, then by correlation; fmax puts a NaN last. */
static int by_size(const void *left, const void *right)
{
    const hz_influence *a = left, *b = right;
    const double first[] = {fmax(fabs(a->elasticity), -1), fmax(fabs(b->elasticity), -1)},
                 second[] = {fmax(fabs(a->prcc), -1), fmax(fabs(b->prcc), -1)};
    return first[0] != first[1]     ? hz_ascending(&first[1], &first[0])
           : second[0] != second[1] ? hz_ascending(&second[1], &second[0])
                                    : a->parameter->position - b->parameter->position;
}

hz_influence *hz_influences_by_size(hz_arena *arena, const hz_sensitivity *result)
{
    hz_influence *sorted = HZ_COPY(arena, result->influences.items, result->influences.count);
    if (sorted)
        qsort(sorted, (size_t)result->influences.count, sizeof *sorted, by_size);
    return sorted;
}
