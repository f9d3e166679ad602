/* Conditions in their briefest form, and without those that others imply. */
#include "analysis/exact/derivation.h"

/* A condition in the parameters alone says more than one in coordinates, or one in named
 * coefficients. So it is taken up to this many names and numbers, even if it is the longer. */
enum { READABLE_WEIGHT = 24 };

/* An alias is put in only if the condition shrinks to this share. */
static const double ALIAS_SHARE = 0.7;

/* "a > 0" solved for a parameter, where that is linear with a coefficient of known sign. */
static hz_tree solved_for(hz_derivation *work, const hz_place_of_rest *place, hz_poly a, int g)
{
    hz_ring *ring = &work->ring;
    const int slope =
        g >= 0 && hz_poly_degree(ring, a, g) == 1 && !hz_is_inside_atom(work, hz_whole(ring, a), g)
            ? hz_generic_sign(
                  hz_signs_at(work, place, hz_whole(ring, hz_poly_coefficient(ring, a, g, 1))))
            : 0;
    return slope ? hz_join(work->arena, hz_name_tree(work->arena, work->setting.given.names[g]),
                           slope > 0 ? ">" : "<",
                           hz_write_without(&work->shorthand, hz_linear_root(ring, a, g), g))
                 : NULL;
}

/* R^2 < 1 is R < 1, since the alias of a root is not negative. */
static hz_tree without_power(hz_derivation *work, hz_tree relation)
{
    HZ_EACH (const hz_alias, alias, work->shorthand.aliases)
        if (relation && relation->items[0]->count > 0 &&
            relation->items[0] == work->shorthand.symbols[alias->generator] &&
            hz_same(relation->items[1]->text, "1"))
            return hz_join(work->arena, relation->items[0]->items[0], relation->text,
                           relation->items[1]);
    return relation;
}

static bool has_unranged(const hz_derivation *work, hz_poly a)
{
    bool found = false;
    for (int g = work->system->n; g < work->setting.given.root; g++)
        found |= hz_poly_degree(&work->ring, a, g) > 0 && !hz_is_ranged(work, g);
    return found;
}

/* A reproduction number of our own is only compared with 1. */
static bool is_telling(hz_derivation *work, const hz_alias *alias, hz_poly condition)
{
    hz_ring *ring = &work->ring;
    hz_tree symbol = work->shorthand.symbols[alias->generator];
    hz_poly excess = hz_poly_sub(ring, hz_poly_generator(ring, alias->generator), ring->one);
    return hz_model_symbol(work->system->model,
                           (symbol->count > 0 ? symbol->items[0] : symbol)->text)
               ? !hz_poly_is_constant(ring, condition)
               : hz_poly_equal(ring, condition, excess) ||
                     hz_poly_equal(ring, hz_poly_neg(ring, condition), excess);
}

static hz_tree with_aliases(hz_derivation *work, const hz_place_of_rest *place, hz_poly open)
{
    hz_ring *ring = &work->ring;
    hz_tree plain = hz_write_relation(&work->shorthand, open, ">");
    hz_poly best = NULL;
    double least = ALIAS_SHARE * (double)hz_brevity(&work->shorthand, hz_whole(ring, open));
    HZ_EACH (const hz_alias, alias, work->shorthand.aliases) {
        hz_renew(work);
        const hz_ratios forms = least > 2
                                    ? hz_in_terms_of(&work->shorthand, hz_whole(ring, open), alias)
                                    : (hz_ratios){0};
        HZ_EACH (const hz_ratio, form, forms) {
            hz_poly own = hz_open_part(work, place, *form);
            const double weight =
                fmax(2, (double)hz_brevity(&work->shorthand, hz_whole(ring, own))) +
                (has_unranged(work, own) ? 0.5 : 0);
            if (weight < least && is_telling(work, alias, own)) {
                least = weight;
                best = own;
            }
        }
    }
    hz_renew(work);
    return best ? without_power(work, hz_write_relation(&work->shorthand, best, ">")) : plain;
}

/* A parameter with a range is the likely subject, and is solved for if that costs little. */
static hz_tree write_positive(hz_derivation *work, const hz_place_of_rest *place, hz_ratio value)
{
    hz_poly open = value.top ? hz_open_part(work, place, value) : NULL;
    if (!open || hz_ring_exhausted(&work->ring) || hz_poly_is_constant(&work->ring, open))
        return NULL;
    hz_tree best = solved_for(work, place, open, work->subject);
    if (best)
        return best;
    best = with_aliases(work, place, open);
    int least = hz_leaf_count(best) > 2 ? hz_leaf_count(best) + 2 : 0;
    for (int g = work->system->n; g < work->setting.given.root && least > 0; g++) {
        hz_tree solved = hz_is_ranged(work, g) ? solved_for(work, place, open, g) : NULL;
        if (hz_leaf_count(solved) < least)
            least = hz_leaf_count(best = solved);
    }
    return best;
}

static hz_tree briefer(hz_tree first, hz_tree second)
{
    return hz_leaf_count(first) <= READABLE_WEIGHT || hz_leaf_count(first) <= hz_leaf_count(second)
               ? first
               : second;
}

hz_tree hz_write_demand(hz_derivation *work, const hz_place_of_rest *place, hz_demand demand)
{
    if (!demand.value.top)
        return demand.tree;
    hz_renew(work);
    const hz_ratio closed = hz_closed_value(work, place, demand.value);
    const bool explicit = closed.top && !hz_involves_states(work, closed);
    hz_tree tree = write_positive(work, place, closed);
    if (demand.telling)
        return hz_leaf_count(tree) <= 2 ||
                       (tree && work->subject >= 0 &&
                        hz_same(tree->items[0]->text, work->setting.given.names[work->subject]))
                   ? tree
                   : demand.tree;
    if (explicit && hz_leaf_count(tree) <= READABLE_WEIGHT)
        return tree;
    hz_renew(work);
    hz_tree other = place->traded.count > 0
                        ? write_positive(work, place, hz_simplified(work, place, demand.value))
                        : hz_write_relation(
                              &work->shorthand,
                              hz_poly_mul(&work->ring, demand.value.top, demand.value.bottom), ">");
    if (place->traded.count == 0 && hz_leaf_count(tree) <= READABLE_WEIGHT)
        return tree;
    return briefer(hz_leaf_count(other) < hz_leaf_count(tree) ? other : tree, demand.tree);
}

hz_tree hz_write_border(hz_derivation *work, const hz_place_of_rest *place, hz_demand demand)
{
    hz_tree relation = hz_write_demand(work, place, demand);
    return relation ? hz_join(work->arena, relation->items[0], "=", relation->items[1]) : NULL;
}

/* A power is positive where its base is, which the place may know though the atom did not. */
static int signs_of(hz_derivation *work, const hz_place_of_rest *place, hz_demand demand)
{
    hz_renew(work);
    const hz_ratio closed = demand.value.top && work->atoms.count > 0
                                ? hz_closed_value(work, place, demand.value)
                                : (hz_ratio){0};
    HZ_EACH (const hz_atom, atom, work->atoms)
        if (closed.top && (atom->op == HZ_OP_POW || atom->op == HZ_OP_SQRT) &&
            hz_ratio_equal(&work->ring, closed, hz_ratio_generator(&work->ring, atom->generator)) &&
            hz_signs_at(work, place, atom->a) == HZ_PLUS)
            return HZ_PLUS;
    hz_renew(work);
    return demand.value.top ? hz_signs_at(work, place, demand.value) : HZ_ALL_SIGNS;
}

static bool assume(hz_derivation *work, hz_place_of_rest *place, hz_demand demand)
{
    hz_renew(work);
    return !demand.value.top || hz_assume_positive(work, place, demand.value);
}

/* Without the factors that earlier conditions settle, which may then turn out to follow from it. */
static hz_demand reduced(hz_derivation *work, const hz_place_of_rest *place, hz_demand demand)
{
    hz_renew(work);
    const hz_ratio closed =
        demand.value.top ? hz_closed_value(work, place, demand.value) : demand.value;
    if (!closed.top || demand.telling || hz_involves_states(work, closed))
        return demand;
    const hz_ratio open = hz_whole(&work->ring, hz_open_part(work, place, closed));
    return hz_brevity(&work->shorthand, open) <= 2L * READABLE_WEIGHT ? (hz_demand){.value = open}
                                                                      : demand;
}

static bool is_implied(hz_derivation *work, hz_place_of_rest place, hz_demands kept, int index)
{
    for (int k = 0; k < kept.count; k++)
        if (k != index)
            assume(work, &place, kept.items[k]);
    return hz_generic_sign(signs_of(work, &place, kept.items[index])) > 0;
}

bool hz_list_demands(hz_derivation *work, hz_place_of_rest *place, hz_demands demands,
                     hz_trees *list)
{
    hz_place_of_rest before = *place;
    hz_demands kept = {0};
    HZ_EACH (const hz_demand, demand, demands) {
        const int whole = signs_of(work, place, *demand);
        const hz_demand own = whole == HZ_ALL_SIGNS ? reduced(work, place, *demand) : *demand;
        const int signs = whole == HZ_ALL_SIGNS ? signs_of(work, place, own) : whole;
        if (hz_generic_sign(signs) > 0)
            continue;
        if (!(signs & HZ_PLUS) || !assume(work, place, own))
            return false;
        HZ_APPEND(work->arena, kept, own);
    }
    for (int k = kept.count - 2; k >= 0; k--)
        if (is_implied(work, before, kept, k))
            memmove(&kept.items[k], &kept.items[k + 1],
                    (size_t)(--kept.count - k) * sizeof *kept.items);
    list->capacity = list->count;
    HZ_EACH (const hz_demand, demand, kept) {
        hz_tree tree = hz_write_demand(work, &before, *demand);
        bool listed = false;
        for (int k = 0; k < list->count; k++)
            listed |= hz_same_tree(list->items[k], tree);
        if (!listed)
            HZ_APPEND(work->arena, *list, tree);
        assume(work, &before, *demand);
    }
    return true;
}
