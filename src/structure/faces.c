#include "structure/faces.h"

#include "base/vector.h"
#include "model/calculus.h"
#include "model/sparse.h"

#include <assert.h>
#include <string.h>

/* Limits of work: the variables for which a partial survey still lists a face or two each; and the
 * comparisons among parameters, whose outcomes double with each. */
enum { MAX_EDGE_VARIABLES = 40, MAX_PARAMETER_KINKS = 6 };

/* Whether some outcome of the comparisons among parameters makes it zero, as with min(0, cap). */
static bool vanishes_in_some_case(hz_system *system, hz_expr expr, int depth)
{
    hz_graph *graph = &system->graph;
    hz_expr kink = hz_first_comparison(graph, 1, &expr);
    if (kink == HZ_NONE || depth == 0 || hz_depends(graph, 1, &kink, 0, system->n))
        return expr == HZ_ZERO;
    for (hz_expr truth = HZ_ZERO; truth <= HZ_ONE; truth++) {
        hz_expr decided = HZ_ZERO;
        hz_substitute(graph, 1, &expr, 1, &kink, &truth, &decided);
        if (vanishes_in_some_case(system, decided, depth - 1))
            return true;
    }
    return false;
}

static bool vanishes(hz_system *system, hz_expr rate, const bool *zero)
{
    const hz_limit limit = hz_limit_on_face(system, zero, rate);
    return limit.may_vanish || vanishes_in_some_case(system, limit.value, MAX_PARAMETER_KINKS);
}

static void set_field(const hz_system *system, bool *zero, int field, bool value)
{
    for (int i = field; i < system->n; i += system->model->states.count)
        zero[i] = value;
}

static bool field_vanishes(hz_system *system, const hz_expr *rates, const bool *zero, int field)
{
    const int cells = system->model->cells;
    if (cells == 1)
        return vanishes(system, rates[field], zero);
    HZ_SCRATCH(local, &system->arena);
    hz_expr *own = HZ_NEW(&local, hz_expr, cells), *restricted = HZ_NEW(&local, hz_expr, cells);
    if (local.failed)
        return false;

    for (int cell = 0; cell < cells; cell++)
        own[cell] = rates[cell * system->model->states.count + field];
    hz_restrict(system, zero, cells, own, restricted);
    for (int cell = 0; cell < cells; cell++)
        if (restricted[cell] != HZ_ZERO && !vanishes(system, own[cell], zero))
            return false;
    return true;
}

bool hz_face_extends(hz_system *system, const hz_expr *rates, const bool *zero, int variable)
{
    assert(variable >= 0 && variable < system->n);
    HZ_SCRATCH(local, &system->arena);
    bool *larger = HZ_NEW(&local, bool, system->n);
    if (local.failed)
        return false;
    memcpy(larger, zero, (size_t)system->n);
    set_field(system, larger, variable, true);
    return field_vanishes(system, rates, larger, variable);
}

/* A rate that reads more fields than this has too many cases to remember. */
enum { MAX_REMEMBERED_FIELDS = 8 };

typedef enum { UNTRIED, VANISHES, PERSISTS } outcome;

typedef struct {
    hz_system *system;
    const hz_expr *rates;
    hz_faces faces;
    hz_names seen;
    hz_pattern reads, readers; /* the fields in each field's rate, and the transpose */
    unsigned char **outcomes;  /* by field, and by which of those that it reads are zero */
    int *queue;
    bool *queued;
} survey;

static void find_readers(survey *search, hz_arena *arena)
{
    hz_system *system = search->system;
    const int fields = system->model->states.count, cells = system->model->cells;
    int *starts = HZ_NEW(arena, int, fields + 1), *last_reader = HZ_NEW(arena, int, fields);
    hz_expr *own = HZ_NEW(arena, hz_expr, cells);
    hz_ints columns = {0};
    search->outcomes = HZ_NEW(arena, unsigned char *, fields);
    for (int i = 0; i < fields && !arena->failed; i++) {
        for (int cell = 0; cell < cells; cell++)
            own[cell] = search->rates[cell * fields + i];
        const hz_ints states = hz_variables_in(&system->graph, arena, cells, own, system->n);
        HZ_EACH (const int, state, states)
            if (last_reader[*state % fields] != i + 1) {
                last_reader[*state % fields] = i + 1;
                HZ_APPEND(arena, columns, *state % fields);
            }
        starts[i + 1] = columns.count;
        if (starts[i + 1] - starts[i] <= MAX_REMEMBERED_FIELDS)
            search->outcomes[i] = HZ_NEW(arena, unsigned char, 1 << (starts[i + 1] - starts[i]));
    }
    search->reads = (hz_pattern){fields, starts, columns.items};
    search->readers = hz_transpose(arena, &search->reads, NULL);
}

static bool stays_zero(const survey *search, const bool *zero, int field)
{
    unsigned char *known = search->outcomes[field];
    if (!known)
        return field_vanishes(search->system, search->rates, zero, field);
    int zeros = 0;
    for (int k = search->reads.starts[field]; k < search->reads.starts[field + 1]; k++)
        zeros = 2 * zeros + zero[search->reads.columns[k]];
    if (known[zeros] == UNTRIED)
        known[zeros] =
            field_vanishes(search->system, search->rates, zero, field) ? VANISHES : PERSISTS;
    return known[zeros] == VANISHES;
}

/* Frees variables until the rest are invariant: the largest face inside the given set. Each is
 * tried once, and again whenever one that its rate reads has been freed. */
static void shrink_to_face(const survey *search, bool *zero)
{
    const int fields = search->reads.n;
    int waiting = 0;
    for (int i = 0; i < fields; i++)
        if (zero[i])
            search->queued[search->queue[waiting++] = i] = true;
    for (int head = 0, tail = waiting % fields; waiting > 0; waiting--) {
        const int field = search->queue[head];
        head = head + 1 < fields ? head + 1 : 0;
        search->queued[field] = false;
        if (stays_zero(search, zero, field))
            continue;
        set_field(search->system, zero, field, false);
        for (int k = search->readers.starts[field]; k < search->readers.starts[field + 1]; k++) {
            const int reader = search->readers.columns[k];
            if (!zero[reader] || search->queued[reader])
                continue;
            search->queued[search->queue[tail] = reader] = true;
            tail = tail + 1 < fields ? tail + 1 : 0;
            waiting++;
        }
    }
}

static const char *face_key(const hz_system *system, const bool *zero, char *key)
{
    const int fields = system->model->states.count;
    for (int i = 0; i < fields; i++)
        key[i] = zero[i] ? '0' : '+';
    key[fields] = '\0';
    return key;
}

/* Lists the largest face inside `from` with `field` set to `value`, unless it is listed. */
static void visit(survey *search, const bool *from, int field, bool value)
{
    hz_system *system = search->system;
    HZ_SCRATCH(local, &system->arena);
    bool *zero = HZ_NEW(&local, bool, system->n);
    char *key = HZ_NEW(&local, char, system->model->states.count + 1);
    if (local.failed)
        return;
    memcpy(zero, from, (size_t)system->n);
    set_field(system, zero, field, value);
    if (hz_names_find(&search->seen, face_key(system, zero, key)) >= 0)
        return;
    shrink_to_face(search, zero);
    if (hz_names_find(&search->seen, face_key(system, zero, key)) >= 0)
        return;
    hz_names_put(&system->arena, &search->seen, hz_format(&system->arena, "%s", key), 0);
    if (strchr(key, '0'))
        HZ_APPEND(&system->arena, search->faces.list,
                  (bool *)HZ_COPY(&system->arena, zero, system->n));
}

/* Unions of faces are faces, so going down from the largest would find all. But a rate with a pole
 * on one face breaks that, and so the survey goes up as well. */
static void visit_neighbours(survey *search, const bool *face, bool grow)
{
    for (int i = 0; i < search->system->model->states.count; i++)
        if (face[i] || grow)
            visit(search, face, i, !face[i]);
}

/* For too many faces. The first that was listed is the smallest. */
static void keep_a_selection(survey *search, const bool *interior)
{
    const int fields = search->system->model->states.count;
    HZ_SCRATCH(local, &search->system->arena);
    char *key = HZ_NEW(&local, char, fields + 1);
    if (local.failed)
        return;
    search->faces.list.count = 1;
    search->seen = (hz_names){0};
    hz_names_put(&search->system->arena, &search->seen,
                 hz_format(&search->system->arena, "%s",
                           face_key(search->system, search->faces.list.items[0], key)),
                 0);
    search->faces.partial = "the interior and the smallest face";
    if (fields > MAX_EDGE_VARIABLES)
        return;
    visit_neighbours(search, search->faces.list.items[0], false);
    for (int i = 0; i < fields; i++)
        visit(search, interior, i, true);
    search->faces.partial =
        "the interior, the smallest face, and the faces one variable away from either";
}

hz_faces hz_find_faces(hz_system *system, const hz_expr *rates, int limit)
{
    survey search = {.system = system, .rates = rates};
    HZ_SCRATCH(local, &system->arena);
    bool *interior = HZ_NEW(&system->arena, bool, system->n),
         *everything = HZ_NEW(&local, bool, system->n);
    search.queue = HZ_NEW(&local, int, system->model->states.count);
    search.queued = HZ_NEW(&local, bool, system->model->states.count);
    find_readers(&search, &local);
    if (local.failed || !interior)
        return search.faces;
    int alone = 0; /* the fields that may each be zero alone, and so give 2^alone faces */
    for (int i = 0; i < system->model->states.count; i++)
        alone += hz_face_extends(system, rates, interior, i);
    memset(everything, true, (size_t)system->n);
    visit(&search, everything, 0, true);
    const bool hopeless = ldexp(1, alone) > limit;
    if (!hopeless)
        visit_neighbours(&search, interior, true);
    for (int i = 0; i < search.faces.list.count && search.faces.list.count < limit && !hopeless;
         i++)
        visit_neighbours(&search, search.faces.list.items[i], true);
    if (search.faces.list.count > 0 && (hopeless || search.faces.list.count >= limit))
        keep_a_selection(&search, interior);
    HZ_APPEND(&system->arena, search.faces.list, interior);
    return search.faces;
}

hz_expr *hz_face_rates(hz_system *system, hz_expr *rates, const bool *zero)
{
    HZ_SCRATCH(local, &system->arena);
    hz_expr *restricted = HZ_NEW(&local, hz_expr, system->n), *own = rates;
    if (restricted)
        hz_restrict(system, zero, system->n, rates, restricted);
    for (int i = 0; restricted && own && i < system->n; i++) {
        if (!system->graph.nodes[restricted[i]].singular)
            continue;
        own = own == rates ? HZ_COPY(&system->arena, rates, system->n) : own;
        if (own)
            own[i] = hz_limit_on_face(system, zero, rates[i]).value;
    }
    return own ? own : rates;
}
