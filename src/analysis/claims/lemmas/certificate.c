/* Two ways to see that a sum of terms is never positive.
 *
 * If every term c z^m but the constant has c <= 0, the sum is concave in ln z. So it is largest
 * where its gradient vanishes; and equals that largest value only where each z^m with c < 0 has the
 * value that it has there. This is the inequality of the means, as Volterra's functions use it. A
 * square c (x - x*)^2 is set aside first, and a term with an absent state stands for itself.
 *
 * Or, in the distances from the equilibrium, only even terms are left, none of them positive, once
 * |2 u v| <= u^2 + v^2 has been used on the products that no weights could cancel. */
#include "analysis/claims/lemmas/certificate.h"

#include <stdlib.h>

static hz_ring *ring_of(const hz_family *family)
{
    return &family->theory->work.ring;
}

static hz_ratio letter_of(const hz_family *family, int letter)
{
    return hz_whole(ring_of(family), family->theory->letters.items[letter]);
}

/* A denominator D is a letter d, and D - d and D/d - 1 are zero. */
void hz_add_identities(hz_family *family)
{
    hz_theory *theory = family->theory;
    hz_ring *ring = ring_of(family);
    const hz_ratio one = hz_ratio_integer(ring, 1);
    for (int k = theory->work.system->n, count = theory->letters.count; k < count; k++) {
        bool used = false;
        HZ_EACH (const hz_part, part, family->parts)
            HZ_EACH (const hz_monomial, term, part->rate)
                used |= term->powers.of[k] < 0;
        hz_monomial letter = {one, {{0}}};
        letter.powers.of[k] = 1;
        hz_expansion identity =
            hz_expansion_sum(theory, hz_expand_ratio(theory, letter_of(family, k)),
                             hz_ratio_neg(ring, one), (hz_expansion){&letter, 1, 0});
        letter.powers.of[k] = -1;
        for (int divided = 0; divided < 2 && used && family->parts.count < HZ_MAX_PARTS;
             divided++) {
            HZ_APPEND(&ring->arena, family->parts, ((hz_part){.rate = identity}));
            identity = hz_expansion_product(theory, identity, (hz_expansion){&letter, 1, 0});
        }
    }
}

static hz_row *row_for(hz_family *family, const hz_powers *powers)
{
    hz_row row = {.role = HZ_NOT_POSITIVE, .powers = *powers};
    HZ_EACH (hz_row, known, family->rows)
        if (hz_same_powers(&known->powers, powers))
            return known;
    for (int k = 0; k < family->parts.count; k++)
        row.entries[k] = hz_ratio_integer(ring_of(family), 0);
    return HZ_PUSH(&ring_of(family)->arena, family->rows, row)
               ? &family->rows.items[family->rows.count - 1]
               : NULL;
}

static void add_to_row(hz_family *family, const hz_powers *powers, int part, hz_ratio value)
{
    hz_row *row = row_for(family, powers);
    if (row)
        row->entries[part] =
            hz_ratio_operate(ring_of(family), HZ_OP_ADD, row->entries[part], value);
}

static bool has_absent(const hz_family *family, const hz_powers *powers)
{
    bool found = false;
    for (int i = 0; i < family->theory->work.system->n; i++)
        found |= family->witness->zero[i] && powers->of[i] != 0;
    return found;
}

/* A letter must be positive at the witness, or absent there and never divided by. */
static bool is_admissible_letter(const hz_family *family, int k, int power)
{
    hz_theory *theory = family->theory;
    const hz_system *system = theory->work.system;
    if (k < system->n)
        return system->nonnegative[k] && !(family->witness->zero[k] && power < 0);
    const hz_ratio letter = letter_of(family, k);
    const hz_ratio at_rest = hz_ratio_evaluate(ring_of(family), letter, family->center);
    return !hz_has_moving_atom(theory, letter) &&
           hz_signs_under(theory->work.assumed, letter) == HZ_PLUS &&
           hz_signs_under(theory->work.assumed, at_rest) == HZ_PLUS;
}

static bool is_admissible(const hz_family *family, const hz_powers *powers)
{
    for (int k = 0; k < family->theory->letters.count; k++)
        if (powers->of[k] != 0 && !is_admissible_letter(family, k, powers->of[k]))
            return false;
    return true;
}

static hz_ratio value_at_rest(const hz_family *family, const hz_powers *powers)
{
    return hz_ratio_evaluate(ring_of(family), hz_letters_product(family->theory, powers),
                             family->center);
}

/* The value at the witness, and then the derivative by the logarithm of each letter. */
static void add_moments(hz_family *family)
{
    hz_ring *ring = ring_of(family);
    for (int j = -1; j < family->theory->letters.count; j++) {
        hz_row row = {.role = HZ_VANISHES};
        for (int k = 0; k < family->parts.count; k++) {
            row.entries[k] = hz_ratio_integer(ring, 0);
            HZ_EACH (const hz_monomial, term, family->parts.items[k].rate)
                if (!has_absent(family, &term->powers) && (j < 0 || term->powers.of[j] != 0))
                    row.entries[k] = hz_ratio_operate(
                        ring, HZ_OP_ADD, row.entries[k],
                        hz_ratio_operate(ring, HZ_OP_MUL,
                                         hz_ratio_operate(ring, HZ_OP_MUL, term->coefficient,
                                                          value_at_rest(family, &term->powers)),
                                         hz_ratio_integer(ring, j < 0 ? 1 : term->powers.of[j])));
        }
        HZ_APPEND(&ring->arena, family->rows, row);
    }
}

static bool is_product_of_two_states(const hz_family *family, const hz_powers *powers)
{
    int states = 0;
    for (int k = 0; k < HZ_MAX_LETTERS; k++) {
        if (powers->of[k] != 0 && (powers->of[k] != 1 || k >= family->theory->work.system->n))
            return false;
        states += powers->of[k];
    }
    return states == 2;
}

/* Two species that cannot cancel each other's term are weighted so that they share it equally. */
static void add_symmetries(hz_family *family)
{
    for (int r = 0, count = family->rows.count; r < count; r++) {
        hz_row row = family->rows.items[r];
        int last = -1, entries = 0;
        for (int k = 0; k < family->parts.count; k++)
            if (!hz_poly_is_zero(row.entries[k].top)) {
                last = k;
                entries++;
            }
        if (entries != 2 || !is_product_of_two_states(family, &row.powers))
            continue;
        row.entries[last] = hz_ratio_neg(ring_of(family), row.entries[last]);
        row.role = HZ_SUGGESTS;
        HZ_APPEND(&ring_of(family)->arena, family->rows, row);
    }
}

void hz_add_concave_rows(hz_family *family)
{
    hz_ring *ring = ring_of(family);
    for (int k = 0; k < family->parts.count; k++)
        HZ_EACH (const hz_monomial, term, family->parts.items[k].rate) {
            const int i = hz_single_letter(&term->powers);
            hz_powers linear = {{0}};
            if (!is_admissible(family, &term->powers))
                return;
            if (!hz_same_powers(&term->powers, &linear))
                add_to_row(family, &term->powers, k, term->coefficient);
            if (i < 0 || i >= family->theory->work.system->n || term->powers.of[i] != 2 ||
                family->witness->zero[i])
                continue;
            linear.of[i] = 1;
            add_to_row(family, &linear, k,
                       hz_ratio_operate(ring, HZ_OP_MUL, term->coefficient,
                                        hz_ratio_operate(ring, HZ_OP_ADD, family->center[i],
                                                         family->center[i])));
        }
    HZ_EACH (hz_row, row, family->rows)
        row->zero =
            hz_ratio_operate(ring, HZ_OP_SUB, hz_letters_product(family->theory, &row->powers),
                             value_at_rest(family, &row->powers))
                .top;
    add_symmetries(family);
    add_moments(family);
    family->concave = true;
    family->argument = hz_ring_exhausted(ring)
                           ? NULL
                           : "Multiplied out, it has no positive term but the constant, once "
                             "squares are set aside. So it is concave in the logarithms, and it "
                             "vanishes with its gradient at the equilibrium";
}

/* An absent population is never negative, so any power of it counts. */
static bool is_even(const hz_family *family, const hz_powers *powers)
{
    const hz_system *system = family->theory->work.system;
    bool even = !hz_same_powers(powers, &(hz_powers){{0}});
    for (int i = 0; i < system->n; i++)
        even &= powers->of[i] % 2 == 0 || (family->witness->zero[i] && system->nonnegative[i]);
    return even;
}

static int degree_of(const hz_powers *powers)
{
    int degree = 0;
    for (int i = 0; i < HZ_MAX_LETTERS; i++)
        degree += powers->of[i];
    return degree;
}

/* As bits: the parts that can have no weight, since nothing cancels a high odd term of theirs. */
static unsigned useless_parts(const hz_family *family)
{
    unsigned useless = 0;
    for (int r = 0; r < family->rows.count; r++) {
        const hz_row *row = &family->rows.items[r];
        unsigned present = 0;
        for (int k = 0; k < family->parts.count; k++)
            present |= (unsigned)!hz_poly_is_zero(row->entries[k].top) << k & ~useless;
        if (present && !(present & (present - 1)) && degree_of(&row->powers) > 2 &&
            !is_even(family, &row->powers)) {
            useless |= present;
            r = -1;
        }
    }
    return useless;
}

/* The one sign of its entries that matter; or 0. */
static int common_sign(const hz_family *family, const hz_row *row)
{
    const unsigned useless = useless_parts(family);
    int signs = 0;
    for (int k = 0; k < family->parts.count; k++)
        signs |= useless >> k & 1
                     ? 0
                     : hz_signs_under(family->witness->premises, row->entries[k]) & ~HZ_NIL;
    return signs == HZ_PLUS ? 1 : signs == HZ_MINUS ? -1 : 0;
}

/* The row of a product u v is left to say only that its coefficient has the sign that was used. */
static void absorb_product(hz_family *family, int number)
{
    hz_ring *ring = ring_of(family);
    const hz_row row = family->rows.items[number];
    hz_ints pair = {0};
    for (int i = 0; i < HZ_MAX_LETTERS; i++)
        for (int k = 0; k < row.powers.of[i]; k++)
            HZ_APPEND(&ring->arena, pair, i);
    const int sign =
        pair.count == 2 && !is_even(family, &row.powers) ? common_sign(family, &row) : 0;
    for (int k = 0; sign && k < family->parts.count; k++) {
        const hz_ratio half =
            hz_ratio_operate(ring, HZ_OP_DIV, row.entries[k], hz_ratio_integer(ring, 2L * sign));
        HZ_EACH (const int, i, pair) {
            hz_powers square = {{0}};
            square.of[*i] = 2;
            add_to_row(family, &square, k, half);
        }
        family->rows.items[number].entries[k] = hz_ratio_neg(ring, half);
        family->rows.items[number].absorbed = true;
    }
}

void hz_add_square_rows(hz_family *family, int total)
{
    hz_theory *theory = family->theory;
    hz_ring *ring = ring_of(family);
    const int n = theory->work.system->n;
    hz_ratio shifted[HZ_MAX_GENERATORS] = {{0}}, distances[HZ_MAX_GENERATORS] = {{0}};
    for (int i = 0; i < n; i++) {
        shifted[i] = hz_ratio_operate(ring, HZ_OP_ADD, letter_of(family, i), family->center[i]);
        distances[i] = hz_ratio_operate(ring, HZ_OP_SUB, letter_of(family, i), family->center[i]);
    }
    for (int i = 0; total >= 0 && i < n; i++)
        if (i != total) {
            shifted[total] =
                hz_ratio_operate(ring, HZ_OP_SUB, shifted[total], letter_of(family, i));
            distances[total] = hz_ratio_operate(ring, HZ_OP_ADD, distances[total], distances[i]);
        }
    for (int k = 0; k < family->parts.count; k++) {
        const hz_ratio rate = hz_collapse(theory, family->parts.items[k].rate);
        if (hz_involves_states(&theory->work, hz_whole(ring, rate.bottom)) ||
            hz_has_moving_atom(theory, rate))
            return;
        const hz_expansion terms = hz_expand_ratio(theory, hz_ratio_evaluate(ring, rate, shifted));
        HZ_EACH (const hz_monomial, term, terms)
            add_to_row(family, &term->powers, k, term->coefficient);
    }
    for (int r = 0; r < family->rows.count; r++)
        absorb_product(family, r);
    HZ_EACH (hz_row, row, family->rows) {
        const int i = hz_single_letter(&row->powers);
        row->role = row->absorbed || is_even(family, &row->powers) ? HZ_NOT_POSITIVE : HZ_VANISHES;
        row->zero =
            i >= 0
                ? distances[i].top
                : hz_ratio_evaluate(ring, hz_letters_product(theory, &row->powers), distances).top;
    }
    family->argument =
        hz_ring_exhausted(ring)
            ? NULL
            : "In the distances from the equilibrium, with each cross term c*u*v replaced by the "
              "larger abs(c)*(u^2 + v^2)/2, it has only even terms, and none is positive";
}

/* Products that keep their values fix every letter that their powers can isolate. */
static void add_isolated(const hz_family *family, int count, hz_powers *rows, hz_polys *zeros)
{
    hz_ring *ring = ring_of(family);
    for (int r = 0; r < count; r++) {
        int pivot = 0;
        while (pivot < HZ_MAX_LETTERS && rows[r].of[pivot] == 0)
            pivot++;
        for (int other = 0; other < count && pivot < HZ_MAX_LETTERS && abs(rows[r].of[pivot]) == 1;
             other++)
            for (int k = 0, factor = rows[other].of[pivot] * rows[r].of[pivot];
                 other != r && k < HZ_MAX_LETTERS; k++)
                rows[other].of[k] -= factor * rows[r].of[k];
    }
    for (int r = 0; r < count; r++) {
        const int k = hz_single_letter(&rows[r]);
        if (k >= 0)
            HZ_APPEND(
                &ring->arena, *zeros,
                hz_ratio_operate(ring, HZ_OP_SUB, letter_of(family, k),
                                 hz_ratio_evaluate(ring, letter_of(family, k), family->center))
                    .top);
    }
}

bool hz_meets_rows(const hz_family *family, hz_premises premises, const hz_ratio *weights,
                   hz_polys *zeros)
{
    hz_ring *ring = ring_of(family);
    HZ_LIST(hz_powers) kept = {0};
    if (!family->argument)
        return false;
    HZ_EACH (const hz_row, row, family->rows) {
        hz_renew(&family->theory->work);
        hz_ratio sum = hz_ratio_integer(ring, 0);
        for (int k = 0; k < family->parts.count && row->role != HZ_SUGGESTS; k++)
            sum = hz_ratio_operate(ring, HZ_OP_ADD, sum,
                                   hz_ratio_operate(ring, HZ_OP_MUL, weights[k], row->entries[k]));
        const int signs = hz_signs_given(family->theory, premises, sum);
        if (signs & (row->role == HZ_VANISHES ? ~HZ_NIL : HZ_PLUS))
            return false;
        if (signs == HZ_MINUS && !row->absorbed)
            HZ_APPEND(&ring->arena, *zeros, row->zero);
        if (signs == HZ_MINUS && family->concave && !has_absent(family, &row->powers))
            HZ_APPEND(&ring->arena, kept, row->powers);
    }
    add_isolated(family, kept.count, kept.items, zeros);
    return !hz_ring_exhausted(ring);
}
