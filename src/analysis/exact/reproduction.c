/* Reproduction numbers in closed form. Those that depend on the parameters alone are named before
 * anything is written, since the existence of other equilibria turns on them. */
#include "analysis/exact/derivation.h"

typedef struct {
    hz_ratio *f, *v;
    hz_generation_matrix k; /* with no entries if the number has no meaning */
    hz_radical radius;      /* in the coordinates */
    hz_demands minors;      /* those of V that are positive only for some parameters */
} splitting;

/* F >= 0, and V a non-singular M-matrix. Where it is none, F - V is not stable either. */
static bool is_proper(hz_derivation *work, const hz_place_of_rest *place, int n, splitting *own)
{
    bool gains = true, proper = true;
    for (int at = 0; at < n * n && proper; at++) {
        gains &= !(hz_signs_at(work, place, own->f[at]) & HZ_MINUS);
        proper = (n == 1 || gains) &&
                 (at % (n + 1) == 0 || !(hz_signs_at(work, place, own->v[at]) & HZ_PLUS));
    }
    for (int k = 1; k <= n && proper; k++) {
        const hz_ratio minor = hz_principal_minor(&work->ring, n, own->v, hz_first_bits(k));
        const int signs = hz_signs_at(work, place, minor);
        proper = hz_generic_sign(signs) > 0 || (gains && signs == HZ_ALL_SIGNS);
        if (signs == HZ_ALL_SIGNS)
            HZ_APPEND(work->arena, own->minors, ((hz_demand){.value = minor}));
    }
    return proper;
}

static splitting split(hz_derivation *work, const hz_place_of_rest *place,
                       const hz_generation *block)
{
    const int n = block->size;
    splitting own = {.f = HZ_NEW(work->arena, hz_ratio, (long)n * n),
                     .v = HZ_NEW(work->arena, hz_ratio, (long)n * n)};
    hz_renew(work);
    for (int at = 0; own.v && at < n * n; at++) {
        own.f[at] = hz_simplified(work, place, hz_convert(work, block->f[at]));
        own.v[at] = hz_simplified(work, place, hz_convert(work, block->v[at]));
    }
    if (!own.v || !is_proper(work, place, n, &own))
        return (splitting){0};
    own.k = hz_next_generation_matrix(&work->ring, n, own.f, own.v);
    own.radius = hz_spectral_radius(&work->ring, own.k);
    return hz_ring_exhausted(&work->ring) ? (splitting){0} : own;
}

/* Its index is 0 unless it depends on the parameters alone. */
static hz_radical in_parameters(hz_derivation *work, const hz_place_of_rest *place,
                                hz_radical radius)
{
    hz_renew(work);
    radius.value = radius.index > 0 ? hz_closed_value(work, place, radius.value) : radius.value;
    return radius.value.top && !hz_involves_states(work, radius.value) &&
                   !hz_ring_exhausted(&work->ring)
               ? radius
               : (hz_radical){0};
}

static const char *wish_for(const hz_derivation *work, const hz_generation *block)
{
    hz_text name = {.arena = work->arena};
    hz_text_add(&name, "%s", work->reproductions > 1 ? "R_" : "R0");
    for (const char *at = work->setting.given.names[block->members[0]];
         *at && work->reproductions > 1; at++)
        if (*at != '[' && *at != ']')
            hz_text_add(&name, "%c", *at == ',' ? '_' : *at);
    return hz_text_string(&name);
}

/* They are counted first, since a single one is called R0. */
void hz_derive_reproduction(hz_derivation *work, hz_derived_list list)
{
    HZ_EACH (hz_derived, one, list) {
        one->generations = hz_next_generations(work->system, work->split, one->place.piece);
        HZ_EACH (const hz_generation, block, one->generations)
            work->reproductions += split(work, &one->place, block).k.entries != NULL;
    }
    HZ_EACH (const hz_derived, one, list)
        HZ_EACH (const hz_generation, block, one->generations) {
            const hz_radical closed =
                in_parameters(work, &one->place, split(work, &one->place, block).radius);
            if (closed.index > 0 && hz_signs_under(work->assumed, closed.value) == HZ_PLUS)
                hz_alias_for(work, closed, wish_for(work, block));
        }
}

/* (K11 + K22 + sqrt((K11 - K22)^2 + 4 K12 K21))/2 */
static hz_tree radius_of_two(hz_derivation *work, hz_derived *one, const hz_ratio *entries)
{
    hz_arena *arena = work->arena;
    hz_tree k[4], two = hz_number_tree(arena, "2");
    for (int at = 0; at < 4; at++) {
        hz_renew(work);
        k[at] =
            hz_let_be(work, &one->form, hz_format(arena, "K%d%d", at / 2 + 1, at % 2 + 1),
                      hz_write(&work->shorthand, hz_simplified(work, &one->place, entries[at])));
    }
    hz_tree radicand =
        hz_join(arena, hz_join(arena, hz_join(arena, k[0], "-", k[3]), "^", two), "+",
                hz_join(arena, hz_join(arena, hz_number_tree(arena, "4"), "*", k[1]), "*", k[2]));
    return hz_join(
        arena,
        hz_join(arena, hz_join(arena, k[0], "+", k[3]), "+", hz_root_tree(arena, radicand, 2)), "/",
        two);
}

/* Its name, or NULL if it has no closed form. */
static hz_tree number_of(hz_derivation *work, hz_derived *one, const hz_generation *block,
                         const splitting *own)
{
    const hz_radical closed = in_parameters(work, &one->place, own->radius);
    hz_tree alias = closed.index > 0 ? hz_alias_for(work, closed, NULL) : NULL;
    if (alias)
        return alias;
    hz_renew(work);
    hz_tree formula = NULL;
    if (own->radius.index > 0) {
        const hz_ratio value = hz_simplified(work, &one->place, own->radius.value);
        formula = hz_root_tree(work->arena, hz_write_as_it_is(&work->shorthand, value),
                               own->radius.index);
    } else if (own->k.size == 2) {
        formula = radius_of_two(work, one, own->k.entries);
    }
    return hz_let_be(work, &one->form, wish_for(work, block), formula);
}

/* R < 1. It has no tree if the number is NULL. */
static hz_demand below_one(hz_derivation *work, hz_tree number, hz_radical radius)
{
    hz_ring *ring = &work->ring;
    hz_renew(work);
    const hz_ratio margin =
        radius.index > 0
            ? hz_ratio_operate(ring, HZ_OP_SUB, hz_ratio_integer(ring, 1), radius.value)
            : (hz_ratio){0};
    return (hz_demand){.value = number ? margin : (hz_ratio){0},
                       .tree = hz_join(work->arena, number, "<", hz_number_tree(work->arena, "1")),
                       .telling = true};
}

/* Writes F and V, and adds the block's demands. Returns its number, or NULL. */
static hz_tree write_block(hz_derivation *work, hz_derived *one, const hz_generation *block)
{
    hz_arena *arena = work->arena;
    const splitting own = split(work, &one->place, block);
    hz_tree number = own.k.entries ? number_of(work, one, block, &own) : NULL;
    const hz_demand test = below_one(work, number, own.radius);
    HZ_APPEND(arena, one->reproductions, test);
    if (!number && (block->size > 1 || one->generations.count > 1))
        one->form.unreproduced = hz_format(
            arena,
            own.k.entries ? "for %s it has no closed form"
                          : "%s has no losses while it is rare, or its new gains may be negative",
            work->setting.given.names[block->members[0]]);
    if (!own.k.entries)
        return NULL;
    HZ_EACH (const hz_demand, minor, own.minors)
        HZ_APPEND(arena, one->transitions, *minor);
    HZ_APPEND(arena, one->form.gains,
              hz_write_matrix(work, one, 'F', block->size, block->members, own.f));
    HZ_APPEND(arena, one->form.transitions,
              hz_write_matrix(work, one, 'V', block->size, block->members, own.v));
    return number;
}

void hz_write_reproduction(hz_derivation *work, hz_derived *one)
{
    hz_arena *arena = work->arena;
    hz_trees numbers = {0};
    one->generations = hz_next_generations(work->system, work->split, one->place.piece);
    HZ_EACH (const hz_generation, block, one->generations) {
        hz_tree number = write_block(work, one, block);
        bool repeated = false;
        HZ_EACH (const hz_tree, other, numbers)
            repeated |= number && *other && hz_same_tree(*other, number);
        if (!repeated)
            HZ_APPEND(arena, numbers, number);
    }
    hz_place_of_rest place = one->place;
    if (one->form.gains.count == 0 && one->generations.count > 1)
        one->form.unreproduced = NULL; /* as at an origin, where nobody looks for one */
    if (numbers.count > 0 &&
        hz_list_demands(work, &place, one->transitions, &one->form.reproduction_if))
        one->form.reproduction = numbers.count == 1
                                     ? numbers.items[0]
                                     : hz_tree_new(arena, HZ_SYNTAX_CALL, (hz_place){0}, "max",
                                                   numbers.count, numbers.items);
}
