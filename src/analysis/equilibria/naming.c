#include "analysis/equilibria/naming.h"

#include <string.h>

/* A name with more variables than this lists the absent ones, if those are fewer. */
enum { LONGEST_LISTING = 12 };

hz_tests hz_compile_names(hz_system *system)
{
    return hz_compile_tests(system, system->conditions.count, system->conditions.items);
}

static void average_fields(const hz_system *system, const hz_interval *box, hz_interval *means)
{
    const int fields = system->model->states.count;
    for (int i = 0; i < system->inputs; i++)
        means[i] = box[i];
    for (int i = fields; i < system->n; i++)
        means[i % fields] = hz_interval_add(means[i % fields], box[i]);
    for (int i = 0; i < fields && fields < system->n; i++)
        means[i] = hz_interval_div(means[i], hz_point(system->model->cells));
}

const char *hz_declared_name(const hz_model *model, const hz_interval *truths)
{
    for (int i = 0; i < model->equilibria.count; i++)
        if (hz_surely(truths[i]))
            return model->equilibria.items[i]->name;
    return NULL;
}

static const char *nearly_declared_name(const hz_system *system, const hz_tests *names,
                                        const hz_interval *box)
{
    HZ_SCRATCH(local, &system->arena);
    hz_interval *means = HZ_NEW(&local, hz_interval, system->inputs),
                *differences = HZ_NEW(&local, hz_interval, names->values.outputs),
                *truths = HZ_NEW(&local, hz_interval, names->truths.outputs);
    if (local.failed || names->truths.outputs == 0)
        return NULL;
    average_fields(system, box, means);
    hz_run_intervals(&names->values, means, differences);
    hz_assume_ties(names->values.outputs, differences);
    hz_run_intervals(&names->truths, differences, truths);
    return hz_declared_name(system->model, truths);
}

/* N[2] is spelled N2. */
static const char *plain_spelling(hz_arena *arena, const char *variable)
{
    if (!strchr(variable, '['))
        return variable;
    hz_text text = {.arena = arena};
    for (; *variable; variable++)
        if (!strchr("[,]", *variable))
            hz_text_add(&text, "%c", *variable);
    return hz_text_string(&text);
}

static int count_present(int count, const bool *zero)
{
    int present = 0;
    for (int i = 0; i < count; i++)
        present += !zero[i];
    return present;
}

static bool lists_the_absent(int count, int present)
{
    return present > LONGEST_LISTING && 2 * present > count;
}

const char *hz_default_name(const hz_model *model, hz_arena *arena, const bool *zero)
{
    const int count = model->states.count, present = count_present(count, zero);
    if (present == 0)
        return "E_0";
    const bool by_absence = lists_the_absent(count, present);
    hz_text name = {.arena = arena};
    hz_text_add(&name, "%s", !by_absence ? "E" : present < count ? "E_all_but" : "E_all");
    for (int i = 0; i < count; i++)
        if (zero[i] == by_absence)
            hz_text_add(&name, "_%s", plain_spelling(arena, hz_model_variable_name(model, i)));
    return hz_text_string(&name);
}

const char *hz_name_of(const hz_system *system, const hz_tests *names, hz_arena *arena,
                       const hz_interval *box)
{
    const int fields = system->model->states.count;
    const char *declared = nearly_declared_name(system, names, box);
    HZ_SCRATCH(local, &system->arena);
    bool *zero = HZ_NEW(&local, bool, fields);
    if (local.failed)
        return "";
    for (int i = 0; !declared && i < system->n; i++)
        zero[i % fields] = (i < fields || zero[i % fields]) && hz_sign(box[i]) == 0;
    return declared ? declared : hz_default_name(system->model, arena, zero);
}

static int declared_rank(const hz_model *model, const char *name)
{
    int rank = 0;
    while (rank < model->equilibria.count && !hz_same(model->equilibria.items[rank]->name, name))
        rank++;
    return rank;
}

/* A piece has one default name, unless some of its free states may be zero too. */
static bool may_have_default_name(const hz_system *system, const hz_piece *piece, const char *name)
{
    HZ_SCRATCH(local, &system->arena);
    for (int i = 0; i < system->n; i++)
        if (!piece->zero[i] && !piece->divided[i])
            return true;
    return hz_same(hz_default_name(system->model, &local, piece->zero), name);
}

static hz_interval range_on_piece(const hz_system *system, const hz_piece *piece, int state)
{
    if (piece->zero[state])
        return hz_point(0);
    if (!system->nonnegative[state])
        return HZ_ENTIRE;
    return (hz_interval){piece->divided[state] ? DBL_TRUE_MIN : 0, INFINITY};
}

bool hz_may_be_named(const hz_system *system, const hz_tests *names, const hz_piece *piece,
                     const char *name)
{
    const hz_model *model = system->model;
    if (declared_rank(model, name) == model->equilibria.count)
        return may_have_default_name(system, piece, name);
    HZ_SCRATCH(local, &system->arena);
    hz_interval *box = HZ_NEW(&local, hz_interval, system->inputs),
                *truths = HZ_NEW(&local, hz_interval, names->truths.outputs),
                *differences = HZ_NEW(&local, hz_interval, names->values.outputs);
    if (local.failed)
        return false;
    for (int i = 0; i < system->inputs; i++)
        box[i] = i < system->n ? range_on_piece(system, piece, i) : HZ_ENTIRE;
    hz_run_intervals(&names->values, box, differences);
    hz_run_intervals(&names->truths, differences, truths);
    for (int i = 0; i < names->truths.outputs; i++)
        if (hz_same(model->equilibria.items[i]->name, name) && !hz_surely_not(truths[i]))
            return true;
    return false;
}

/* Flags the states that `text` lists in their order, as "_x_y" does. False if it is no such
 * list. With states N and N_v, a match may be a false start, so all are kept. */
static bool read_listing(const hz_model *model, const char *text, bool *listed, hz_arena *arena)
{
    const int length = (int)strlen(text);
    /* By place in the text: where the part that ends there begins, and its state. */
    struct part {
        bool found;
        int start, state;
    } *parts = HZ_NEW(arena, struct part, length + 1);
    if (!parts)
        return false;
    parts[0].found = true;
    for (int i = 0; i < model->states.count; i++) {
        const char *word = plain_spelling(arena, hz_model_variable_name(model, i));
        const int size = 1 + (int)strlen(word);
        for (int at = length - size; at >= 0; at--)
            if (parts[at].found && !parts[at + size].found && text[at] == '_' &&
                hz_starts_with(text + at + 1, word))
                parts[at + size] = (struct part){true, at, i};
    }
    if (!parts[length].found)
        return false;
    for (int at = length; at > 0; at = parts[at].start)
        listed[parts[at].state] = true;
    return true;
}

/* The zeros for which hz_default_name gives this name; NULL if there are none. */
static const bool *read_default_name(const hz_model *model, const char *name, hz_arena *arena)
{
    static const char *const HEADS[] = {"E", "E_0", "E_all", "E_all_but"};
    for (int k = 0; k < HZ_COUNT(HEADS); k++) {
        bool *zero = HZ_NEW(arena, bool, model->states.count);
        if (!zero || !hz_starts_with(name, HEADS[k]) ||
            !read_listing(model, name + strlen(HEADS[k]), zero, arena))
            continue;
        if (!hz_starts_with(HEADS[k], "E_all")) /* it lists those that are present */
            for (int i = 0; i < model->states.count; i++)
                zero[i] = !zero[i];
        if (hz_same(hz_default_name(model, arena, zero), name))
            return zero;
    }
    return NULL;
}

bool hz_is_equilibrium_name(const hz_model *model, const char *name)
{
    HZ_SCRATCH(local, NULL);
    return declared_rank(model, name) < model->equilibria.count ||
           read_default_name(model, name, &local);
}

hz_status hz_check_equilibrium_name(const hz_model *model, const char *name, hz_error *error)
{
    if (!name || hz_is_equilibrium_name(model, name))
        return HZ_OK;
    return hz_fail(
        error, HZ_BAD_INPUT,
        "%s has no equilibrium named '%s'\n    hint: 'hurwitz equilibria' lists the names",
        model->source->name, name);
}

const char *hz_short_name(hz_arena *arena, const hz_model *model, const char *name)
{
    enum { MOST_SUBSCRIPTS = 3 };
    const int n = model->states.count;
    HZ_SCRATCH(local, arena);
    const bool *zero = declared_rank(model, name) == model->equilibria.count
                           ? read_default_name(model, name, &local)
                           : NULL;
    const int present = zero ? count_present(n, zero) : 0;
    if (present <= MOST_SUBSCRIPTS || lists_the_absent(n, present))
        return name;
    const bool by_absence = n - present < MOST_SUBSCRIPTS;
    hz_text text = {.arena = arena};
    hz_text_add(&text, "%s", present == n ? "E_all" : by_absence ? "E_no" : "E");
    for (int i = 0; i < n; i++)
        if (zero[i] == by_absence)
            hz_text_add(&text, "_%s",
                        by_absence ? plain_spelling(&local, hz_model_variable_name(model, i))
                                   : hz_format(&local, "%d", i + 1));
    return declared_rank(model, hz_text_string(&text)) < model->equilibria.count
               ? name
               : hz_text_string(&text);
}

unsigned hz_name_number(const hz_model *model, const char *name)
{
    const int declared = model->equilibria.count, rank = declared_rank(model, name);
    if (rank < declared)
        return (unsigned)(declared - 1 - rank);
    HZ_SCRATCH(local, NULL);
    const bool *zero = read_default_name(model, name, &local);
    unsigned absent = 0;
    for (int i = 0; i < model->states.count; i++)
        absent = 2 * absent + (!zero || zero[i]);
    return (unsigned)declared + absent;
}

int hz_compare_names(const hz_model *model, const char *a, const char *b)
{
    if (a == b)
        return 0;
    const int by_rank = declared_rank(model, a) - declared_rank(model, b),
              by_length = (int)strlen(a) - (int)strlen(b);
    return by_rank ? by_rank : by_length ? by_length : strcmp(a, b);
}
