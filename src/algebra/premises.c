/* A premise A g + B > 0, with A and B of opposite signs and r = -B/A, is put as g = r s/(1 + s) or
 * g = r (1 + s), with a new positive symbol s in the place of g. An equation is put as g = r. */
#include "algebra/premises.h"

#include "base/vector.h"

#include <limits.h>

/* Limits of work: the patches of one cover, and the factors of one premise that are split on. */
enum { MAX_PATCHES = 8, MAX_SPLITS = 5 };

/* One question may take this share of the allowance. Past it the answer is open, and the ring goes
 * on. */
enum { QUESTION_SHARE = 4 };

/* In choosing a trade, a value of open sign weighs so many terms; and so does an unwanted
 * generator, mildly or as a last resort. */
enum { OPEN_SIGN_COST = 1000, UNWANTED_COST = 100, LAST_RESORT_COST = 10000 };

typedef struct {
    uint64_t unwanted;
    long cost;
} preference;

static hz_patch *copy_of(const hz_patch *patch)
{
    hz_patch *copy = HZ_COPY(&patch->given.ring->arena, patch, 1);
    if (copy) {
        copy->wider = patch;
        copy->given.facts.capacity = copy->given.facts.count;
    }
    return copy;
}

hz_premises hz_no_premises(const hz_assumptions *given)
{
    hz_premises premises = {0};
    hz_patch *whole = HZ_NEW(&given->ring->arena, hz_patch, 1);
    if (whole) {
        whole->given = *given;
        HZ_APPEND(&given->ring->arena, premises, whole);
    }
    return premises;
}

static hz_signs poly_signs_on(const hz_patch *patch, hz_poly a)
{
    hz_ring *ring = patch->given.ring;
    int degrees[HZ_MAX_GENERATORS];
    hz_signs whole =
        hz_signs_of(&patch->given, hz_poly_image(ring, a, patch->values, degrees), NULL);
    for (int g = 0; g < ring->generators && whole.signs != HZ_NIL; g++) {
        if (degrees[g] % 2 == 0)
            continue;
        const hz_signs bottom = hz_signs_of(&patch->given, patch->values[g].bottom, NULL);
        const int defined = bottom.signs == HZ_NIL ? HZ_ALL_SIGNS : bottom.signs & ~HZ_NIL;
        whole = (hz_signs){hz_signs_product(whole.signs, defined),
                           whole.blocker ? whole.blocker : bottom.blocker};
    }
    return whole;
}

/* Where the value is defined. */
static hz_signs signs_on(const hz_patch *patch, hz_ratio value)
{
    const hz_signs top = poly_signs_on(patch, value.top),
                   bottom = poly_signs_on(patch, value.bottom);
    if (bottom.signs == HZ_NIL)
        return (hz_signs){HZ_ALL_SIGNS, NULL};
    if (top.signs == HZ_NIL)
        return (hz_signs){HZ_NIL, NULL};
    return (hz_signs){hz_signs_product(top.signs, bottom.signs & ~HZ_NIL),
                      top.blocker ? top.blocker : bottom.blocker};
}

/* What holds on a wider patch holds here too, and is often plainer there. */
static int signs_within(const hz_patch *patch, hz_ratio value)
{
    hz_ring *ring = patch->given.ring;
    const int wider = patch->wider ? signs_within(patch->wider, value) : HZ_ALL_SIGNS;
    if (hz_is_single(wider) || ring->allowance <= 0)
        return wider;
    const long withheld = hz_ring_withhold(ring, QUESTION_SHARE);
    const int own = signs_on(patch, value).signs;
    return hz_ring_restore(ring, withheld) ? own & wider : wider;
}

int hz_signs_under(hz_premises premises, hz_ratio value)
{
    int signs = 0;
    for (int k = 0; k < premises.count && signs != HZ_ALL_SIGNS; k++)
        signs |= signs_within(premises.items[k], value);
    return signs;
}

/* A fact that has changed its form is kept if it rules out one sign of a factor. That of a square
 * rules out neither. */
static void restate(hz_patch *patch, hz_ratio image, int signs)
{
    hz_assumptions *given = &patch->given;
    hz_poly factor = image.top ? hz_signs_of_ratio(given, image, NULL).blocker : NULL;
    if (!factor || signs == HZ_NIL ||
        !HZ_PUSH(&given->ring->arena, given->facts, ((hz_fact){factor, HZ_PLUS})))
        return;
    hz_fact *fact = &given->facts.items[given->facts.count - 1];
    for (int side = HZ_MINUS; side <= HZ_PLUS; side *= HZ_PLUS) {
        fact->signs = side;
        if (!(hz_signs_of_ratio(given, image, NULL).signs & signs)) {
            fact->signs = side == HZ_PLUS ? HZ_MINUS : HZ_PLUS;
            return;
        }
    }
    given->facts.count--;
}

/* NULL if some generator would have no value. */
static hz_patch *substituted(const hz_patch *old, int symbol, hz_ratio value, hz_known_sign known)
{
    hz_ring *ring = old->given.ring;
    hz_patch *patch = copy_of(old);
    if (!patch)
        return NULL;
    patch->given.known[symbol] = known;
    for (int g = 0; g < ring->generators; g++)
        if (old->values[g].top &&
            !(patch->values[g] = hz_ratio_with(ring, old->values[g], symbol, value)).top)
            return NULL;
    if (!old->values[symbol].top)
        patch->values[symbol] = value;
    patch->given.facts = (hz_facts){0};
    HZ_EACH (const hz_fact, fact, old->given.facts)
        if (hz_poly_degree(ring, fact->factor, symbol) > 0)
            restate(patch, hz_ratio_with(ring, hz_whole(ring, fact->factor), symbol, value),
                    fact->signs);
        else
            HZ_APPEND(&ring->arena, patch->given.facts, *fact);
    return patch;
}

typedef struct {
    int symbol; /* or -1 */
    int slope;  /* its sign, as a set */
    bool plain; /* the root has the sign that the symbol must have */
    long cost;
} solution;

static solution best_solution(const hz_assumptions *given, hz_poly factor, preference choice)
{
    hz_ring *ring = given->ring;
    solution best = {.symbol = -1, .cost = LONG_MAX};
    for (int g = ring->generators - 1; g >= 0; g--) {
        if (hz_poly_degree(ring, factor, g) != 1)
            continue;
        hz_poly a = hz_poly_coefficient(ring, factor, g, 1),
                b = hz_poly_coefficient(ring, factor, g, 0);
        const int slope = hz_signs_of(given, a, NULL).signs;
        if (slope != HZ_PLUS && slope != HZ_MINUS)
            continue;
        const bool plain = given->known[g] == HZ_ANY_SIGN ||
                           hz_signs_product(slope, hz_signs_of(given, b, NULL).signs) == HZ_MINUS;
        const solution own = {g, slope, plain,
                              a->length + !plain * OPEN_SIGN_COST +
                                  (long)(choice.unwanted >> g & 1) * choice.cost};
        best = own.cost < best.cost ? own : best;
    }
    return best;
}

static const hz_patch *side_of(const hz_patch *patch, hz_poly factor, int sign);

/* The part on which a polynomial in its symbols has this sign, if that rests on one factor. */
static const hz_patch *part_where(const hz_patch *patch, hz_poly poly, int sign)
{
    hz_patch *trial = copy_of(patch);
    if (trial)
        restate(trial, hz_whole(patch->given.ring, poly), sign);
    if (!trial || trial->given.facts.count == patch->given.facts.count)
        return NULL;
    const hz_fact needed = trial->given.facts.items[trial->given.facts.count - 1];
    return side_of(patch, needed.factor, needed.signs);
}

/* With A < 0 and g > 0, A g + B > 0 needs B > 0. */
static const hz_patch *forced_part(const hz_patch *patch, hz_poly factor, int sign, solution found)
{
    if (found.symbol < 0 || found.slope == sign || patch->given.known[found.symbol] == HZ_ANY_SIGN)
        return NULL;
    return part_where(patch, hz_poly_coefficient(patch->given.ring, factor, found.symbol, 0), sign);
}

/* With a new symbol s in the place of the one that was found, such that the factor has this sign.
 * Its value is r + s or r - s if it may have any sign, and otherwise r (1 + s) or r s/(1 + s). */
static hz_patch *traded_side(const hz_patch *patch, hz_poly factor, int sign, solution found)
{
    hz_ring *ring = patch->given.ring;
    const hz_ratio root = hz_linear_root(ring, factor, found.symbol),
                   s = hz_ratio_generator(ring, found.symbol);
    hz_poly more = hz_poly_add(ring, s.top, ring->one);
    const hz_known_sign known = patch->given.known[found.symbol];
    const bool above = found.slope == sign;
    if (known == HZ_ANY_SIGN)
        return substituted(patch, found.symbol,
                           hz_ratio_operate(ring, above ? HZ_OP_ADD : HZ_OP_SUB, root, s),
                           HZ_POSITIVE);
    const hz_ratio scale = above ? hz_whole(ring, more) : (hz_ratio){s.top, more};
    return substituted(patch, found.symbol, hz_ratio_operate(ring, HZ_OP_MUL, root, scale),
                       above ? HZ_POSITIVE : known);
}

/* A part that holds the one on which an irreducible polynomial in its symbols has this sign. */
static const hz_patch *side_of(const hz_patch *patch, hz_poly factor, int sign)
{
    const solution found = best_solution(&patch->given, factor, (preference){0});
    const hz_patch *side =
        found.symbol >= 0 && found.plain ? traded_side(patch, factor, sign, found) : NULL;
    if (!side)
        side = forced_part(patch, factor, sign, found);
    if (side)
        return side;
    hz_patch *noted = copy_of(patch);
    if (!noted)
        return patch;
    HZ_APPEND(&patch->given.ring->arena, noted->given.facts, ((hz_fact){factor, sign}));
    return noted;
}

/* Where one of its factors is zero, the value has no sign. So those cases are not needed. */
static void confine(const hz_patch *patch, hz_ratio value, int sign, int splits, hz_premises *parts)
{
    const int possible = signs_within(patch, value);
    if (!(possible & sign))
        return;
    hz_poly factor =
        possible != sign && splits < MAX_SPLITS ? signs_on(patch, value).blocker : NULL;
    if (!factor)
        HZ_APPEND(&patch->given.ring->arena, *parts, patch);
    for (int side = HZ_MINUS; factor && side <= HZ_PLUS; side *= HZ_PLUS)
        if (hz_signs_of(&patch->given, factor, NULL).signs & side)
            confine(side_of(patch, factor, side), value, sign, splits + 1, parts);
}

/* Nothing is assumed unless that can be done with half of the allowance. */
static hz_premises assume(hz_premises premises,
                          void (*cut)(const hz_patch *, const void *, hz_premises *),
                          const void *premise)
{
    if (premises.count == 0)
        return premises;
    hz_ring *ring = premises.items[0]->given.ring;
    const long withheld = hz_ring_withhold(ring, 2);
    hz_premises parts = {0};
    for (int k = 0; k < premises.count; k++)
        cut(premises.items[k], premise, &parts);
    return hz_ring_restore(ring, withheld) && parts.count <= MAX_PATCHES ? parts : premises;
}

static void cut_positive(const hz_patch *patch, const void *value, hz_premises *parts)
{
    confine(patch, *(const hz_ratio *)value, HZ_PLUS, 0, parts);
}

hz_premises hz_assume_sign(hz_premises premises, hz_ratio value, int sign)
{
    if (premises.count > 0 && sign == HZ_MINUS)
        value = hz_ratio_neg(premises.items[0]->given.ring, value);
    return assume(premises, cut_positive, &value);
}

typedef struct {
    hz_polys equations;
    preference choice;
} system_of_equations;

/* The one factor by which the equation can hold; 1 if there is none, and NULL if several. */
static hz_poly vanishing_factor(const hz_patch *patch, hz_poly equation)
{
    hz_ring *ring = patch->given.ring;
    hz_poly image = hz_poly_evaluate(ring, equation, patch->values).top, found = ring->one;
    const hz_factors factors = hz_poly_factor(ring, image);
    HZ_EACH (const hz_factor, factor, factors.list)
        if (hz_signs_of(&patch->given, factor->base, NULL).signs & HZ_NIL)
            found = found == ring->one ? factor->base : NULL;
    return hz_poly_is_zero(image) ? NULL : found;
}

/* A symbol that was traded must still be positive. */
static void keep_signs(const hz_patch *patch, hz_polys symbols, int at, hz_premises *parts)
{
    hz_premises own = {0};
    if (at == symbols.count) {
        HZ_APPEND(&patch->given.ring->arena, *parts, patch);
        return;
    }
    hz_patch *alone = copy_of(patch); /* since a wider patch takes the sign for granted */
    if (alone) {
        alone->wider = NULL;
        confine(alone, hz_whole(patch->given.ring, symbols.items[at]), HZ_PLUS, 0, &own);
    }
    for (int k = 0; k < own.count; k++)
        keep_signs(own.items[k], symbols, at + 1, parts);
}

/* An equation that cannot be traded still says something: with B > 0, g A(g) + B = 0 needs
 * g A(g) < 0. */
static const hz_patch *weakly_cut(const hz_patch *patch, hz_poly equation)
{
    hz_ring *ring = patch->given.ring;
    hz_poly factor = vanishing_factor(patch, equation);
    for (int g = 0; factor && g < ring->generators; g++) {
        if (hz_poly_degree(ring, factor, g) < 2)
            continue;
        hz_poly constant = hz_poly_coefficient(ring, factor, g, 0);
        const int sign = hz_signs_of(&patch->given, constant, NULL).signs;
        const hz_patch *part = sign == HZ_PLUS || sign == HZ_MINUS
                                   ? part_where(patch, hz_poly_sub(ring, constant, factor), sign)
                                   : NULL;
        if (part)
            return part;
    }
    return patch;
}

/* Trades one equation after another, the cheapest first. False if one cannot hold. *patch becomes
 * NULL if some generator would have no value. */
static bool trade_equations(const hz_patch **patch, const system_of_equations *system)
{
    for (int round = 0; *patch && round <= system->equations.count; round++) {
        const hz_assumptions *given = &(*patch)->given;
        solution best = {.symbol = -1, .cost = LONG_MAX};
        hz_poly chosen = NULL;
        for (int k = 0; k < system->equations.count; k++) {
            hz_poly factor = vanishing_factor(*patch, system->equations.items[k]);
            if (factor == given->ring->one)
                return false;
            const solution own = factor ? best_solution(given, factor, system->choice) : best;
            if (own.cost < best.cost) {
                chosen = factor;
                best = own;
            }
        }
        if (!chosen)
            break;
        *patch = substituted(*patch, best.symbol, hz_linear_root(given->ring, chosen, best.symbol),
                             given->known[best.symbol]);
    }
    return true;
}

static void cut_roots(const hz_patch *whole, const void *premise, hz_premises *parts)
{
    const system_of_equations *system = premise;
    hz_ring *ring = whole->given.ring;
    const hz_patch *patch = whole;
    if (!trade_equations(&patch, system))
        return;
    for (int k = 0; patch && k < system->equations.count; k++)
        patch = weakly_cut(patch, system->equations.items[k]);
    hz_polys symbols = {0};
    hz_premises own = {0};
    for (int g = 0; patch && g < ring->generators; g++)
        if (patch->values[g].top && signs_within(whole, hz_ratio_generator(ring, g)) == HZ_PLUS)
            HZ_APPEND(&ring->arena, symbols, hz_poly_generator(ring, g));
    keep_signs(patch ? patch : whole, symbols, 0, &own);
    hz_patch *solved = patch ? copy_of(patch) : NULL;
    if (solved)
        solved->wider = whole;
    for (int k = 0; k < own.count; k++) {
        hz_patch *part = copy_of(own.items[k]);
        if (part)
            part->wider = solved && system->choice.cost == LAST_RESORT_COST ? solved : whole;
        HZ_APPEND(&ring->arena, *parts, part);
    }
}

hz_premises hz_assume_roots(hz_premises premises, hz_polys equations, uint64_t unwanted)
{
    return assume(premises, cut_roots,
                  &(system_of_equations){equations, {unwanted, UNWANTED_COST}});
}

hz_premises hz_solve_roots(hz_premises premises, hz_polys equations, uint64_t wanted)
{
    return assume(premises, cut_roots,
                  &(system_of_equations){equations, {~wanted, LAST_RESORT_COST}});
}

hz_premises hz_either(hz_premises whole, hz_premises a, hz_premises b)
{
    a.capacity = a.count;
    for (int k = 0; k < b.count; k++)
        HZ_APPEND(&b.items[k]->given.ring->arena, a, b.items[k]);
    return a.count <= MAX_PATCHES ? a : whole;
}

hz_premises hz_assume_signs(hz_premises premises, hz_ratio value, int signs)
{
    const int possible = hz_signs_under(premises, value);
    hz_premises parts = {0};
    if (!(possible & ~signs))
        return premises;
    for (int sign = HZ_MINUS; sign <= HZ_PLUS; sign *= 2) {
        if (!(sign & signs & possible))
            continue;
        const hz_premises own = sign == HZ_NIL
                                    ? hz_assume_roots(premises, (hz_polys){&value.top, 1, 0}, 0)
                                    : hz_assume_sign(premises, value, sign);
        parts = hz_either(premises, parts, own);
        if (own.items == premises.items || parts.items == premises.items)
            return premises;
    }
    return parts;
}

static const hz_patch *with_known(const hz_patch *patch, int count, const hz_known_sign *known)
{
    hz_patch *copy = patch ? copy_of(patch) : NULL;
    if (copy) {
        copy->wider = with_known(patch->wider, count, known);
        memcpy(copy->given.known, known, (size_t)count * sizeof *known);
    }
    return copy;
}

hz_premises hz_with_known(hz_premises premises, int count, const hz_known_sign *known)
{
    hz_premises changed = {0};
    for (int k = 0; k < premises.count; k++) {
        const hz_patch *own = with_known(premises.items[k], count, known);
        HZ_APPEND(&premises.items[k]->given.ring->arena, changed, own);
    }
    return changed;
}

bool hz_sample_premises(hz_premises premises, uint64_t *seed, double *point)
{
    enum { TRIES = 200 };
    for (int count = 0; count < TRIES && premises.count > 0; count++) {
        const hz_patch *patch = premises.items[(int)(hz_random(seed) * premises.count)];
        const hz_ring *ring = patch->given.ring;
        double symbols[HZ_MAX_GENERATORS];
        bool inside = true;
        for (int g = 0; g < ring->generators; g++)
            symbols[g] = exp(2 * hz_random(seed) - 1) *
                         (patch->given.known[g] == HZ_ANY_SIGN && hz_random(seed) < 0.5 ? -1 : 1);
        HZ_EACH (const hz_fact, fact, patch->given.facts)
            inside &=
                (hz_poly_value(ring, fact->factor, symbols, NULL) > 0) == (fact->signs == HZ_PLUS);
        for (int g = 0; inside && g < ring->generators; g++)
            point[g] = patch->values[g].top
                           ? hz_poly_value(ring, patch->values[g].top, symbols, NULL) /
                                 hz_poly_value(ring, patch->values[g].bottom, symbols, NULL)
                           : symbols[g];
        if (inside)
            return true;
    }
    return false;
}
