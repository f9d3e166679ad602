/* Reproduction numbers in a proof. For K >= 0, c exceeds the spectral radius just when the leading
 * minors of c I - K are positive, so a comparison needs no closed form. */
#include "algebra/ratio_matrix.h"
#include "analysis/claims/proof/decide.h"

/* A larger block would be past any allowance, and its minors are chosen by bits. */
enum { MAX_ORDER = 40 };

static hz_exact entry_of(hz_site *site, hz_expr expr, int allowed, hz_ratio *entry)
{
    const hz_exact value = hz_decide(site, expr);
    if (!value.known || value.index > 1)
        return value.known ? hz_stuck(site->judge, "the next-generation matrix holds a root")
                           : value;
    *entry = value.value;
    return hz_exact_among(
        site->judge,
        allowed == HZ_ALL_SIGNS ? (hz_signs){HZ_PLUS, NULL} : hz_exact_signs(site, value), allowed);
}

static hz_signs leading_minor(hz_site *site, int n, const hz_ratio *matrix, int order)
{
    return hz_exact_signs(site, hz_exactly(hz_principal_minor(site->judge->setting->given.ring, n,
                                                              matrix, (UINT64_C(1) << order) - 1)));
}

/* True once K is set. */
static hz_exact find_matrix(hz_site *site, const hz_generation *block, hz_generation_matrix *k)
{
    hz_judge *judge = site->judge;
    hz_ring *ring = judge->setting->given.ring;
    const int n = block->size;
    hz_ratio *f = HZ_NEW(&ring->arena, hz_ratio, (long)n * n),
             *v = HZ_NEW(&ring->arena, hz_ratio, (long)n * n);
    hz_exact proper = v && n <= MAX_ORDER ? hz_exact_truth(judge, true) : (hz_exact){0};
    for (int at = 0; at < n * n && hz_is_true(proper); at++) {
        proper = entry_of(site, block->f[at], n > 1 ? HZ_PLUS | HZ_NIL : HZ_ALL_SIGNS, &f[at]);
        proper = hz_is_true(proper)
                     ? entry_of(site, block->v[at], at % (n + 1) ? HZ_MINUS | HZ_NIL : HZ_ALL_SIGNS,
                                &v[at])
                     : proper;
    }
    for (int order = 1; order <= n && hz_is_true(proper); order++)
        proper = hz_exact_among(judge, leading_minor(site, n, v, order), HZ_PLUS);
    if (!hz_is_true(proper))
        return proper.known ? hz_stuck(judge, "the reproduction number has no meaning") : proper;
    *k = hz_next_generation_matrix(ring, n, f, v);
    return k->entries ? proper : (hz_exact){0};
}

/* (K11 + K22 + sqrt((K11 - K22)^2 + 4 K12 K21))/2 */
static hz_exact radius_of_two(hz_site *site, const hz_ratio *k)
{
    hz_ring *ring = site->judge->setting->given.ring;
    const hz_ratio gap = hz_ratio_operate(ring, HZ_OP_SUB, k[0], k[3]),
                   cross = hz_ratio_operate(ring, HZ_OP_MUL, hz_ratio_integer(ring, 4),
                                            hz_ratio_operate(ring, HZ_OP_MUL, k[1], k[2]));
    const hz_exact root = hz_exact_power(
        site, hz_exactly(hz_ratio_operate(ring, HZ_OP_ADD, hz_ratio_power(ring, gap, 2), cross)), 1,
        2);
    return hz_exact_operate(
        site, HZ_OP_DIV,
        hz_exact_operate(site, HZ_OP_ADD, hz_exactly(hz_ratio_operate(ring, HZ_OP_ADD, k[0], k[3])),
                         root),
        hz_exactly(hz_ratio_integer(ring, 2)));
}

static hz_exact radius_of(hz_site *site, const hz_generation *block)
{
    hz_generation_matrix k = {0};
    const hz_exact found = find_matrix(site, block, &k);
    if (!found.known)
        return found;
    const hz_radical radius = hz_spectral_radius(site->judge->setting->given.ring, k);
    return radius.index > 0 ? hz_exact_power(site, hz_exactly(radius.value), 1, radius.index)
           : k.size == 2
               ? radius_of_two(site, k.entries)
               : hz_stuck(site->judge,
                          "the reproduction number has no closed form; compare it with a number");
}

hz_exact hz_decide_reproduction(hz_site *site, hz_generations blocks)
{
    hz_exact largest = {0};
    for (int b = 0; b < blocks.count && (b == 0 || largest.known); b++) {
        const hz_exact own = radius_of(site, &blocks.items[b]);
        const hz_signs rise =
            b > 0 ? hz_exact_compare(site, largest, own) : (hz_signs){HZ_PLUS, NULL};
        largest = !(rise.signs & HZ_MINUS) ? own
                  : rise.signs & HZ_PLUS   ? (hz_exact){.blocker = rise.blocker}
                                           : largest;
    }
    return largest;
}

/* A minor that is zero before the last shows only that c is not above the radius. */
static hz_signs margin_of(hz_site *site, const hz_generation *block, hz_ratio c)
{
    hz_ring *ring = site->judge->setting->given.ring;
    hz_generation_matrix k = {0};
    const hz_exact found = find_matrix(site, block, &k);
    hz_signs sign =
        found.known ? hz_exact_signs(site, hz_exactly(c)) : (hz_signs){HZ_ALL_SIGNS, found.blocker};
    for (int at = 0; found.known && at < k.size * k.size; at++)
        k.entries[at] = hz_ratio_operate(
            ring, HZ_OP_SUB, at % (k.size + 1) ? hz_ratio_integer(ring, 0) : c, k.entries[at]);
    for (int order = 1; found.known && order <= k.size; order++) {
        sign = leading_minor(site, k.size, k.entries, order);
        if (sign.signs == HZ_NIL && order < k.size)
            return (hz_signs){leading_minor(site, k.size, k.entries, order + 1).signs == HZ_MINUS
                                  ? HZ_MINUS
                                  : HZ_MINUS | HZ_NIL,
                              NULL};
        if (sign.signs != HZ_PLUS)
            return order < k.size && sign.signs != HZ_MINUS ? (hz_signs){HZ_ALL_SIGNS, sign.blocker}
                                                            : sign;
    }
    return sign;
}

hz_signs hz_decide_threshold(hz_site *site, hz_generations blocks, hz_ratio c)
{
    hz_signs least = {blocks.count > 0 ? HZ_PLUS : HZ_ALL_SIGNS, NULL};
    for (int b = 0; b < blocks.count && least.signs != HZ_MINUS; b++) {
        const hz_signs own = margin_of(site, &blocks.items[b], c);
        const int either = least.signs | own.signs, both = least.signs & own.signs;
        least.signs =
            (either & HZ_MINUS) | (both & HZ_PLUS) |
            (either & HZ_NIL && least.signs > HZ_MINUS && own.signs > HZ_MINUS ? HZ_NIL : 0);
        least.blocker = hz_is_single(least.signs) ? NULL
                        : least.blocker           ? least.blocker
                                                  : own.blocker;
    }
    return least;
}
