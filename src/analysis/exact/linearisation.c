/* The conditions of stability, block by block of the Jacobian.
 *
 * A block of absent states is stable just when its reproduction number is below 1. One with no
 * negative entry off its diagonal is stable just when the leading minors of its negative are
 * positive. Any other, with the polynomial z^n + a1 z^(n-1) + ... + an, is stable just when an,
 * a1, a3, ... and the Hurwitz determinants H(n-1), H(n-3), ... are positive (Lienard and Chipart).
 * That of a map goes by Jury's test. */
#include "analysis/exact/linearisation.h"

#include "analysis/kind.h"
#include "base/vector.h"
#include "lang/print.h"
#include "model/calculus.h"

#include <string.h>

/* Of a block whose Hurwitz determinants are expanded, to find their signs. */
enum { MAX_EXPANDED_ORDER = 4 };

/* In characters, the widest row of a matrix; and in names and numbers, the longest coefficient
 * that is not given by the entries instead. */
enum { ROW_WIDTH = 60, COEFFICIENT_WEIGHT = 18 };

static const char TOO_LONG[] = "a condition is too long to print";
static const char NOT_SMOOTH[] = "the rates have no derivative here";

typedef struct {
    hz_derivation *work;
    hz_derived *one;
    int size;
    int *members;
    hz_ratio *entries;
    hz_tree_matrix written;
    hz_demands *demands;
    hz_edges *edges;
} block_in_hand;

static const char *entry_name(hz_arena *arena, char letter, int row, int column)
{
    return hz_format(arena, row < 9 && column < 9 ? "%c%d%d" : "%c%d_%d", letter, row + 1,
                     column + 1);
}

hz_tree_matrix hz_write_matrix(hz_derivation *work, hz_derived *one, char letter, int size,
                               const int *members, const hz_ratio *entries)
{
    const hz_tree_matrix matrix = {size, members, HZ_NEW(work->arena, hz_tree, (long)size * size)};
    for (int at = 0; matrix.entries && at < size * size; at++) {
        hz_renew(work);
        hz_tree entry = hz_write_as_it_is(&work->shorthand, entries[at]);
        const bool fits =
            (long)strlen(hz_tree_text(work->arena, entry)) * size <= ROW_WIDTH + 3L * size ||
            size == 1;
        matrix.entries[at] =
            fits
                ? entry
                : hz_let_be(work, &one->form,
                            entry_name(work->arena, letter, members[at / size], members[at % size]),
                            entry);
    }
    return matrix;
}

static void demand(const block_in_hand *block, hz_ratio value, hz_tree tree)
{
    hz_arena *arena = block->work->arena;
    HZ_APPEND(arena, *block->demands,
              ((hz_demand){.value = value, .tree = hz_compared_with_zero(arena, tree, ">")}));
}

static hz_ratio unless_exhausted(const hz_derivation *work, hz_ratio value)
{
    return hz_ring_exhausted(&work->ring) ? (hz_ratio){0} : value;
}

hz_tree hz_in_named_terms(hz_derivation *work, hz_expr expr, int count, const hz_tree *names)
{
    enum { ALLOWANCE = 4000000 };
    hz_ring ring;
    hz_ring_init(&ring, work->arena, count, ALLOWANCE);
    hz_assumptions given = {.ring = &ring, .root = count};
    hz_shorthand writer;
    hz_shorthand_init(&writer, work->arena, &given, 0);
    hz_expr variables[HZ_MAX_GENERATORS];
    bool named = true;
    for (int g = 0; g < count; g++) {
        variables[g] = hz_variable(&work->system->graph, g);
        named &= (writer.symbols[g] = names[g]) != NULL;
    }
    hz_ratio value;
    hz_to_ratios(&ring, &work->system->graph, (hz_exprs){variables, count, 0}, NULL, 1, &expr,
                 &value, &(hz_polys){0});
    hz_tree tree = named ? hz_write_as_it_is(&writer, value) : NULL;
    hz_ring_clear(&ring);
    return tree;
}

static hz_tree coefficient_by_entries(const block_in_hand *block, int k)
{
    hz_derivation *work = block->work;
    hz_graph *graph = &work->system->graph;
    hz_expr matrix[HZ_MAX_PRINTED_ENTRIES], a[HZ_MAX_PRINTED_ORDER + 1];
    hz_tree names[HZ_MAX_PRINTED_ENTRIES];
    int count = 0;
    for (int at = 0, n = block->size; at < n * n; at++) {
        hz_tree *entry = &block->written.entries[at];
        *entry = hz_let_be(
            work, &block->one->form,
            entry_name(work->arena, 'J', block->members[at / n], block->members[at % n]), *entry);
        matrix[at] = hz_poly_is_zero(block->entries[at].top) ? HZ_ZERO : hz_variable(graph, count);
        if (matrix[at] != HZ_ZERO)
            names[count++] = *entry;
    }
    hz_symbolic_charpoly(graph, block->size, matrix, a);
    return hz_in_named_terms(work, a[k], count, names);
}

/* a[k] as a name, or NULL. */
static hz_tree coefficient_name(const block_in_hand *block, int k, hz_ratio value)
{
    hz_derivation *work = block->work;
    hz_renew(work);
    hz_tree tree = value.top ? hz_write(&work->shorthand, value) : NULL;
    if (hz_leaf_count(tree) > COEFFICIENT_WEIGHT && block->written.entries)
        tree = coefficient_by_entries(block, k);
    return hz_let_be(work, &block->one->form, hz_format(work->arena, "a%d", k), tree);
}

/* With no top if it is past the work limit, or the order is too high. */
static hz_ratio determinant_value(const block_in_hand *block, hz_expr minor, const hz_ratio *a)
{
    hz_derivation *work = block->work;
    hz_expr variables[HZ_MAX_PRINTED_ORDER];
    hz_ratio value;
    for (int k = 0; k < block->size; k++) {
        variables[k] = hz_variable(&work->system->graph, k);
        if (!a[k + 1].top || block->size > MAX_EXPANDED_ORDER)
            return (hz_ratio){0};
    }
    hz_renew(work);
    hz_to_ratios(&work->ring, &work->system->graph, (hz_exprs){variables, block->size, 0}, a + 1, 1,
                 &minor, &value, &(hz_polys){0});
    return unless_exhausted(work, value);
}

/* Of z^n + a[1] z^(n-1) + ... + a[n]: a[k] is called names[k - 1], and is the graph's symbols[k].
 */
static void name_coefficients(const block_in_hand *block, hz_ratio *a, hz_tree *names,
                              hz_expr *symbols)
{
    hz_derivation *work = block->work;
    const int n = block->size;
    symbols[0] = HZ_ONE;
    hz_renew(work);
    hz_ratio_charpoly(&work->ring, n, block->entries, a);
    const bool expanded = !hz_ring_exhausted(&work->ring);
    for (int k = 1; k <= n; k++) {
        hz_renew(work);
        a[k] = expanded ? hz_simplified(work, &block->one->place, a[k]) : (hz_ratio){0};
        names[k - 1] = coefficient_name(block, k, a[k]);
        symbols[k] = hz_variable(&work->system->graph, k - 1);
    }
}

static void by_routh_hurwitz(const block_in_hand *block)
{
    hz_derivation *work = block->work;
    const int n = block->size;
    hz_ratio a[HZ_MAX_PRINTED_ORDER + 1];
    hz_tree names[HZ_MAX_PRINTED_ORDER];
    hz_expr symbols[HZ_MAX_PRINTED_ORDER + 1], minors[HZ_MAX_PRINTED_ORDER];
    name_coefficients(block, a, names, symbols);
    hz_symbolic_hurwitz(&work->system->graph, n, symbols, minors);
    demand(block, a[n], names[n - 1]);
    for (int k = 1; k < n; k += 2)
        demand(block, a[k], names[k - 1]);
    for (int k = 3 - n % 2; k < n; k += 2)
        demand(block, determinant_value(block, minors[k - 1], a),
               hz_in_named_terms(work, minors[k - 1], n, names));
    const int count = block->demands->count;
    if (work->arena->failed || n > MAX_EXPANDED_ORDER ||
        !block->demands->items[count - 1].value.top)
        return;
    const hz_crossing hopf = {.test = block->demands->items[count - 1], /* H(n-1) */
                              .size = n,
                              .data = HZ_COPY(work->arena, a, n + 1),
                              .names = HZ_COPY(work->arena, names, n)};
    HZ_APPEND(work->arena, *block->edges, ((hz_edge){hopf, count - 1, count}));
}

static void by_jury(const block_in_hand *block)
{
    const int n = block->size;
    hz_ratio a[HZ_MAX_PRINTED_ORDER + 1];
    hz_tree names[HZ_MAX_PRINTED_ORDER];
    hz_expr symbols[HZ_MAX_PRINTED_ORDER + 1], tests[HZ_MAX_PRINTED_ORDER + 2];
    name_coefficients(block, a, names, symbols);
    const int count = hz_symbolic_jury(&block->work->system->graph, n, symbols, tests);
    for (int k = 0; k < count; k++)
        demand(block, determinant_value(block, tests[k], a),
               hz_in_named_terms(block->work, tests[k], n, names));
}

static bool is_cooperative(const block_in_hand *block)
{
    bool cooperative = true;
    for (int at = 0; at < block->size * block->size && cooperative; at++) {
        hz_renew(block->work);
        cooperative =
            at % (block->size + 1) == 0 ||
            !(hz_signs_at(block->work, &block->one->place, block->entries[at]) & HZ_MINUS);
    }
    return cooperative;
}

static const hz_demand *reproduction_of(const block_in_hand *block)
{
    for (int k = 0; k < block->one->reproductions.count; k++) {
        const hz_generation *own = &block->one->generations.items[k];
        if (own->size == block->size && own->members[0] == block->members[0] &&
            block->one->reproductions.items[k].tree)
            return &block->one->reproductions.items[k];
    }
    return NULL;
}

/* Of the block's negative; with no top if it is past the work limit. */
static hz_ratio leading_minor(const block_in_hand *block, int order)
{
    hz_ring *ring = &block->work->ring;
    hz_renew(block->work);
    const hz_ratio minor =
        hz_principal_minor(ring, block->size, block->entries, hz_first_bits(order));
    return unless_exhausted(block->work, order % 2 ? hz_ratio_neg(ring, minor) : minor);
}

/* The determinant vanishes for any real eigenvalue, but with the lower minors positive it is the
 * rightmost. The test stands for the demands from `first` on. */
static void add_invasion(const block_in_hand *block, hz_tree threshold, int first)
{
    hz_arena *arena = block->work->arena;
    hz_crossing crossing = {.test = {.value = leading_minor(block, block->size), .tree = threshold},
                            .size = block->size,
                            .members = block->members,
                            .data = block->entries};
    for (int k = 1; k < block->size; k++) {
        const hz_ratio minor = leading_minor(block, k);
        crossing.test.value = minor.top ? crossing.test.value : minor;
        HZ_APPEND(arena, crossing.others, ((hz_demand){.value = minor}));
    }
    const hz_demand *own = reproduction_of(block);
    if (own && own->value.top) /* R = 1 says it all */
        crossing.others.count = 0;
    if (crossing.test.value.top)
        HZ_APPEND(arena, *block->edges, ((hz_edge){crossing, first, block->demands->count}));
}

/* False if one is past the work limit, or too long to write. */
static bool by_leading_minors(const block_in_hand *block)
{
    hz_derivation *work = block->work;
    const int before = block->demands->count;
    for (int k = 1; k <= block->size; k++) {
        hz_ratio value = leading_minor(block, k);
        const int signs = value.top ? hz_signs_at(work, &block->one->place, value) : 0;
        hz_poly open = signs == HZ_ALL_SIGNS ? hz_open_part(work, &block->one->place, value) : NULL;
        const bool plain =
            open && hz_poly_is_constant(&work->ring, open) && !hz_ring_exhausted(&work->ring);
        value = plain ? hz_whole(&work->ring, open) : value;
        if (!value.top ||
            (open && !plain &&
             !hz_write_demand(work, &block->one->place, (hz_demand){.value = value}))) {
            block->demands->count = before;
            return false;
        }
        demand(block, value, NULL);
    }
    return true;
}

/* In the order of the case's states, and for a map those of its own Jacobian. False if an entry has
 * no value. */
static bool take_entries(block_in_hand *block, const hz_jacobian_block *source)
{
    hz_derivation *work = block->work;
    const int n = block->size;
    int places[HZ_MAX_GENERATORS] = {0};
    for (int k = 0; source->members && k < n; k++) {
        for (int other = 0; other < n; other++)
            places[k] += source->members[other] < source->members[k];
        block->members[places[k]] = source->members[k];
    }
    for (int at = 0; at < n * n; at++) {
        hz_renew(work);
        const hz_ratio entry =
            hz_convert(work, hz_add(&work->system->graph, source->entries[at],
                                    source->discrete && at % (n + 1) == 0 ? HZ_ONE : HZ_ZERO));
        if (hz_ring_exhausted(&work->ring))
            return false;
        block->entries[places[at / n] * n + places[at % n]] =
            hz_simplified(work, &block->one->place, entry);
    }
    return true;
}

/* Returns why its conditions cannot be given, or NULL. */
static const char *by_entries(block_in_hand *block, bool cooperative, bool discrete)
{
    hz_derivation *work = block->work;
    const int n = block->size;
    if (n > 1 && n <= HZ_MAX_PRINTED_ORDER) {
        block->written = hz_write_matrix(work, block->one, 'J', n, block->members, block->entries);
        HZ_APPEND(work->arena, block->one->form.blocks, block->written);
    }
    if (cooperative && by_leading_minors(block))
        return NULL;
    if (!block->written.entries && !(discrete && n == 1))
        return n == 1 ? TOO_LONG
                      : hz_format(work->arena,
                                  "a block of the Jacobian has order %d, too high for "
                                  "%s in symbols",
                                  n, discrete ? "Jury's test" : "Routh-Hurwitz");
    (discrete ? by_jury : by_routh_hurwitz)(block);
    return NULL;
}

const char *hz_examine_block(hz_derivation *work, hz_derived *one, const hz_jacobian_block *source,
                             hz_demands *demands, hz_edges *edges)
{
    const int n = source->size, first = demands->count;
    block_in_hand block = {.work = work,
                           .one = one,
                           .size = n,
                           .members = HZ_NEW(work->arena, int, n),
                           .entries = HZ_NEW(work->arena, hz_ratio, (long)n * n),
                           .demands = demands,
                           .edges = edges};
    if (!block.entries || !take_entries(&block, source))
        return NOT_SMOOTH;
    const hz_demand *threshold = source->transverse ? reproduction_of(&block) : NULL;
    const bool cooperative = !source->discrete && is_cooperative(&block);
    const int known = edges->count;
    hz_renew(work);
    if (n == 1)
        HZ_APPEND(work->arena, one->form.eigenvalues,
                  hz_write_as_it_is(&work->shorthand, block.entries[0]));
    if (threshold)
        HZ_APPEND(work->arena, *demands, *threshold);
    const char *reason = threshold ? NULL : by_entries(&block, cooperative, source->discrete);
    if (cooperative) /* its rightmost eigenvalue is real, so it has no Hopf point */
        edges->count = known;
    if (source->transverse && cooperative)
        add_invasion(&block, threshold ? threshold->tree : NULL, first);
    return reason;
}

/* Takes out the demands whose value is zero throughout, and says whether there were any. */
static bool drop_neutral(hz_derivation *work, const hz_derived *one, hz_demands *demands)
{
    const int count = demands->count;
    demands->count = 0;
    for (int k = 0; k < count; k++) {
        hz_renew(work);
        if (!demands->items[k].value.top ||
            hz_signs_at(work, &one->place, demands->items[k].value) != HZ_NIL)
            demands->items[demands->count++] = demands->items[k];
    }
    return demands->count < count;
}

static void derive_thresholds(hz_derivation *work, hz_derived *one, hz_edges edges,
                              hz_demands demands)
{
    HZ_EACH (hz_edge, own, edges) {
        for (int k = 0; k < demands.count; k++)
            if (k < own->first || k >= own->end)
                HZ_APPEND(work->arena, own->crossing.others, demands.items[k]);
        drop_neutral(work, one, &own->crossing.others);
        hz_derive_threshold(work, one, &own->crossing);
    }
}

/* Limits along rays say little where several states vanish at once. */
static bool is_smooth(hz_derivation *work, const hz_piece *piece)
{
    hz_exprs conjuncts = {0};
    bool smooth = true;
    hz_conjuncts(&work->system->graph, piece->regular, &conjuncts);
    HZ_EACH (const hz_expr, conjunct, conjuncts) {
        hz_renew(work);
        const hz_ratio truth = hz_convert(work, *conjunct);
        smooth &= hz_poly_equal(&work->ring, truth.top, work->ring.one) &&
                  !hz_ring_exhausted(&work->ring);
    }
    return smooth || !piece->singular || piece->size + 1 == work->system->n;
}

static const char *examine_blocks(hz_derivation *work, hz_derived *one, hz_demands *demands,
                                  hz_edges *edges)
{
    const char *first = NULL;
    for (int transverse = 0; transverse < 2; transverse++)
        HZ_EACH (const hz_jacobian_block, block, one->place.piece->blocks) {
            const char *reason = block->transverse == transverse
                                     ? hz_examine_block(work, one, block, demands, edges)
                                     : NULL;
            first = first ? first : reason;
        }
    return first;
}

void hz_derive_stability(hz_derivation *work, hz_derived *one)
{
    const hz_piece *piece = one->place.piece;
    hz_short_form *form = &one->form;
    hz_edges edges = {0};
    if (one->rough || !is_smooth(work, piece)) {
        form->unjudged = NOT_SMOOTH;
        return;
    }
    const hz_methods *methods = hz_methods_of(work->system->model);
    if (methods->theorems)
        hz_write_reproduction(work, one);
    hz_demands demands = one->transitions;
    form->unjudged = methods->hurwitz ? examine_blocks(work, one, &demands, &edges)
                                      : hz_examine_delays(work, one, &demands);
    derive_thresholds(work, one, edges, demands);
    const bool neutral = drop_neutral(work, one, &demands);
    if (neutral && !form->unjudged)
        form->unjudged = hz_kind_of(work->system->model)->stroboscopic
                             ? "a multiplier is always on the unit circle"
                             : "an eigenvalue is always on the imaginary axis";
    hz_place_of_rest stable = one->place;
    const bool possible = hz_list_demands(work, &stable, demands, &form->stable);
    form->neutral = possible && ((neutral && piece->conservative) || form->dimension > 0);
    form->never_stable = !possible || form->neutral;
    HZ_EACH (const hz_tree, condition, form->stable)
        if (!*condition && !form->unjudged)
            form->unjudged = TOO_LONG;
    if (form->never_stable)
        form->unjudged = NULL;
    if (!possible)
        form->thresholds.count = 0;
    if (form->never_stable || form->unjudged)
        form->stable.count = 0;
}
