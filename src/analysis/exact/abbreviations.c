/* Names for the parts of the short forms that recur or are long. */
#include "analysis/exact/derivation.h"

static void add_slots(hz_arena *arena, hz_slots *slots, long count, hz_tree *trees)
{
    for (long k = 0; trees && k < count; k++)
        HZ_APPEND(arena, *slots, &trees[k]);
}

static void add_matrix_slots(hz_arena *arena, hz_slots *slots, hz_tree_matrices matrices)
{
    HZ_EACH (const hz_tree_matrix, matrix, matrices)
        add_slots(arena, slots, (long)matrix->size * matrix->size, matrix->entries);
}

/* Every formula that is shown, in the order of showing. */
static hz_slots slots_of(hz_arena *arena, int n, hz_short_form *form)
{
    hz_slots slots = {0};
    add_slots(arena, &slots, form->unsolved ? 0 : form->defining.count, form->defining.items);
    add_slots(arena, &slots, n, form->state);
    HZ_EACH (hz_root_count, count, form->root_counts)
        add_slots(arena, &slots, count->where.count, count->where.items);
    add_slots(arena, &slots, form->exists.count, form->exists.items);
    add_slots(arena, &slots, form->eigenvalues.count, form->eigenvalues.items);
    add_matrix_slots(arena, &slots, form->blocks);
    add_matrix_slots(arena, &slots, form->gains);
    add_matrix_slots(arena, &slots, form->transitions);
    HZ_EACH (hz_delay_equation, own, form->characteristic) {
        hz_tree *singles[] = {&own->equation, &own->frequencies, &own->cosine, &own->sine,
                              &own->first};
        for (int k = 0; k < HZ_COUNT(singles); k++)
            add_slots(arena, &slots, 1, singles[k]);
        add_slots(arena, &slots, own->undelayed.count, own->undelayed.items);
    }
    add_slots(arena, &slots, 1, &form->reproduction);
    add_slots(arena, &slots, form->reproduction_if.count, form->reproduction_if.items);
    add_slots(arena, &slots, form->stable.count, form->stable.items);
    HZ_EACH (hz_threshold, own, form->thresholds) {
        hz_tree *singles[] = {
            &own->where, &own->a, &own->b, &own->backward_if, &own->squared_frequency, &own->speed};
        add_slots(arena, &slots, own->provided.count, own->provided.items);
        add_slots(arena, &slots, n, own->right);
        add_slots(arena, &slots, n, own->left);
        for (int k = 0; k < HZ_COUNT(singles); k++)
            add_slots(arena, &slots, 1, singles[k]);
    }
    return slots;
}

static hz_lets lets_needed(hz_arena *arena, hz_lets own, hz_lets shared, hz_slots slots)
{
    hz_lets known = {0}, used = {0};
    for (int k = 0; k < own.count + shared.count; k++)
        HZ_APPEND(arena, known, k < own.count ? own.items[k] : shared.items[k - own.count]);
    HZ_EACH (hz_tree *const, slot, slots)
        hz_gather_lets(arena, known, **slot, &used);
    return used;
}

static bool is_in_parameters(const void *context, hz_tree part)
{
    const hz_derivation *work = context;
    if (part->kind == HZ_SYNTAX_NAME) {
        const hz_symbol *symbol = hz_model_symbol(work->system->model, part->text);
        const hz_let *let = hz_find_let(work->definitions, part->text);
        if (let)
            return is_in_parameters(work, let->value);
        return symbol ? symbol->kind == HZ_SYMBOL_PARAMETER : hz_same(part->text, "pi");
    }
    bool plain = true;
    for (int k = 0; k < part->count && plain; k++)
        plain = is_in_parameters(work, part->items[k]);
    return plain;
}

/* Free of the unknowns of a characteristic equation. */
static bool is_constant(const void *context, hz_tree part)
{
    const hz_derivation *work = context;
    bool plain = part->kind != HZ_SYNTAX_NAME || hz_model_symbol(work->system->model, part->text) ||
                 !(hz_starts_with(part->text, "lambda") || hz_starts_with(part->text, "omega"));
    for (int k = 0; k < part->count && plain; k++)
        plain = is_constant(work, part->items[k]);
    return plain;
}

/* Drops the names that no formula uses, so that they do not count as repetitions. */
static hz_slots all_slots(hz_derivation *work)
{
    hz_conditions *result = work->result;
    hz_slots slots = {0};
    HZ_EACH (hz_short_form, form, result->forms) {
        const hz_slots own = slots_of(work->arena, work->system->n, form);
        form->let = lets_needed(work->arena, form->let, (hz_lets){0}, own);
        HZ_EACH (hz_tree *const, slot, own)
            HZ_APPEND(work->arena, slots, *slot);
        HZ_EACH (hz_let, let, form->let)
            HZ_APPEND(work->arena, slots, &let->value);
    }
    add_slots(work->arena, &slots, result->short_exceptions.count, result->short_exceptions.items);
    return slots;
}

/* The case's own definitions are left as they were written, unless they are too long. */
static void abbreviate_shared(hz_derivation *work)
{
    enum { LONGEST_KEPT = 24 };
    hz_conditions *result = work->result;
    const hz_slots slots = all_slots(work);
    const hz_lets used = lets_needed(work->arena, (hz_lets){0}, work->definitions, slots);
    hz_lets kept = {0};
    hz_slots exceptions = {0};
    work->definitions = (hz_lets){0};
    HZ_EACH (const hz_let, let, used) {
        const bool as_written = hz_model_symbol(work->system->model, let->name) &&
                                hz_leaf_count(let->value) <= LONGEST_KEPT;
        hz_lets *list = as_written ? &kept : &work->definitions;
        HZ_APPEND(work->arena, *list, *let);
    }
    add_slots(work->arena, &exceptions, result->short_exceptions.count,
              result->short_exceptions.items);
    hz_name_parts_of(&(hz_abbreviator){work->arena, &work->definitions, hz_names_in_use(work), "k",
                                       is_in_parameters},
                     slots, exceptions);
    work->definitions = result->let = lets_needed(work->arena, kept, work->definitions, slots);
}

/* Parts in the parameters alone are k1, k2, ... throughout, and others q1, q2, ... in each form. */
void hz_abbreviate(hz_derivation *work)
{
    abbreviate_shared(work);
    HZ_EACH (hz_short_form, form, work->result->forms) {
        const hz_slots own = slots_of(work->arena, work->system->n, form);
        hz_name_parts_of(
            &(hz_abbreviator){work->arena, &form->let, hz_names_in_use(work), "q", is_constant},
            own, own);
        form->let = lets_needed(work->arena, form->let, work->definitions, own);
    }
}
