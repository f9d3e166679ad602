/* An irreducible sum is cut in two, in the way whose parts have the briefest factors: by the signs
 * of its terms, by one generator, or by division by a bracket. The parts are then treated alike. */
#include "algebra/shorthand.h"

#include "base/vector.h"

/* A longer sum would fill a page, however it were grouped. */
enum { MAX_TERMS = 150 };

/* A formula of more terms than the first is not even factored, and weighs the second. */
enum { MAX_WEIGHED_TERMS = 20 * MAX_TERMS, TOO_LONG = 1 << 20 };

/* A bracket counts as so many names at most, since it will be named if it recurs. */
enum { BRACKET_WEIGHT = 2 };

/* An alias is put in only if the formula shrinks to this share, and by so many names; or to
 * the alias alone. */
static const double ALIAS_SHARE = 0.7;
enum { LEAST_SAVING = 4 };

static const hz_bracket *bracket_for(const hz_shorthand *self, hz_poly a)
{
    HZ_EACH (const hz_bracket, bracket, self->brackets)
        if (hz_poly_equal(self->scribe.given->ring, bracket->sum, a))
            return bracket;
    return NULL;
}

static long plain_weight(const hz_ring *ring, hz_poly a)
{
    long weight = 0;
    for (slong term = 0; term < a->length; term++) {
        slong powers[HZ_MAX_GENERATORS];
        long own = !fmpz_is_pm1(a->coeffs + term);
        fmpz_mpoly_get_term_exp_si(powers, a, term, ring->context);
        for (int g = 0; g < ring->generators; g++)
            own += powers[g] > 0;
        weight += own > 0 ? own : 1;
    }
    return weight;
}

static long factored_weight(const hz_shorthand *self, hz_poly a)
{
    hz_ring *ring = self->scribe.given->ring;
    if (a->length <= 1)
        return plain_weight(ring, a);
    const hz_factors factors = hz_poly_factor(ring, a);
    long weight = !fmpz_is_pm1(factors.unit->coeffs);
    HZ_EACH (const hz_factor, factor, factors.list) {
        const hz_bracket *bracket = bracket_for(self, factor->base);
        if (!bracket && factor->base->length > 1)
            bracket = bracket_for(self, hz_poly_neg(ring, factor->base));
        weight += bracket ? hz_min(BRACKET_WEIGHT, hz_leaf_count(bracket->tree))
                          : plain_weight(ring, factor->base);
    }
    return weight;
}

long hz_brevity(const hz_shorthand *self, hz_ratio a)
{
    const hz_ring *ring = self->scribe.given->ring;
    if (!a.top || a.top->length + a.bottom->length > MAX_WEIGHED_TERMS)
        return TOO_LONG;
    const long weight =
        factored_weight(self, a.top) +
        (hz_poly_equal(ring, a.bottom, ring->one) ? 0 : factored_weight(self, a.bottom));
    return hz_ring_exhausted(ring) ? TOO_LONG : weight;
}

typedef struct {
    hz_poly part; /* or NULL */
    long weight;
} cut;

static void try_cut(const hz_shorthand *self, hz_poly a, hz_poly part, cut *best)
{
    hz_poly rest = hz_poly_sub(self->scribe.given->ring, a, part);
    if (hz_poly_is_zero(part) || hz_poly_is_zero(rest) || part->length > MAX_TERMS ||
        rest->length > MAX_TERMS)
        return;
    const long weight = factored_weight(self, part) + factored_weight(self, rest);
    *best = weight < best->weight ? (cut){part, weight} : *best;
}

static hz_poly best_cut(const hz_shorthand *self, hz_poly a)
{
    hz_ring *ring = self->scribe.given->ring;
    cut best = {NULL, plain_weight(ring, a) + 1}; /* a bracket wins a tie */
    HZ_EACH (const hz_bracket, bracket, self->brackets) {
        bool within = true;
        for (int g = 0; g < ring->generators && within; g++)
            within = hz_poly_degree(ring, bracket->sum, g) <= hz_poly_degree(ring, a, g);
        for (int g = 0; g < ring->generators && within; g++) {
            const hz_ratio rest = hz_poly_degree(ring, bracket->sum, g) == 1
                                      ? hz_ratio_with(ring, hz_whole(ring, a), g,
                                                      hz_linear_root(ring, bracket->sum, g))
                                      : (hz_ratio){0};
            if (rest.top && hz_poly_equal(ring, rest.bottom, ring->one) &&
                rest.top->length < a->length)
                try_cut(self, a, rest.top, &best);
        }
    }
    best.weight -= !best.part;
    try_cut(self, a, hz_poly_positive_part(ring, a), &best);
    for (int g = 0; g < ring->generators; g++)
        if (hz_poly_degree(ring, a, g) > 0)
            try_cut(self, a, hz_poly_coefficient(ring, a, g, 0), &best);
    return hz_ring_exhausted(ring) ? NULL : best.part;
}

static void add_part(const hz_shorthand *self, hz_poly a, hz_summands *terms);

static void add_irreducible(const hz_shorthand *self, hz_poly a, hz_summands *terms)
{
    hz_ring *ring = self->scribe.given->ring;
    const hz_bracket *same = bracket_for(self, a),
                     *opposite = same ? NULL : bracket_for(self, hz_poly_neg(ring, a));
    hz_poly part = same || opposite || a->length < 3 ? NULL : best_cut(self, a);
    const hz_bracket *found = same ? same : opposite;
    if (found && (found->tree->count == 0 || !hz_poly_has_negative_term(found->sum))) {
        HZ_APPEND(self->scribe.arena, *terms, ((hz_summand){found->tree, !same}));
    } else if (part) {
        add_part(self, part, terms);
        add_part(self, hz_poly_sub(ring, a, part), terms);
    } else {
        hz_add_plain_terms(&self->scribe, a, terms);
    }
}

static bool is_irreducible(hz_ring *ring, hz_poly a)
{
    const hz_factors factors = hz_poly_factor(ring, a);
    return a->length > 1 && factors.list.count == 1 && factors.list.items[0].power == 1 &&
           fmpz_is_pm1(factors.unit->coeffs);
}

static void add_part(const hz_shorthand *self, hz_poly a, hz_summands *terms)
{
    if (is_irreducible(self->scribe.given->ring, a)) {
        add_irreducible(self, a, terms);
    } else if (!hz_poly_is_zero(a)) {
        const hz_summand whole = hz_factored(&self->scribe, a);
        HZ_APPEND(self->scribe.arena, *terms, whole);
    }
}

static hz_tree grouped_sum(const hz_scribe *write, hz_poly a)
{
    hz_summands terms = {0};
    if (a->length > MAX_TERMS)
        return NULL;
    const hz_bracket *written = bracket_for((const hz_shorthand *)write, a);
    if (written)
        return written->tree;
    add_irreducible((const hz_shorthand *)write, a, &terms);
    return hz_sum_tree(write->arena, terms);
}

void hz_shorthand_init(hz_shorthand *self, hz_arena *arena, const hz_assumptions *given, int first)
{
    *self = (hz_shorthand){.scribe = {.arena = arena,
                                      .given = given,
                                      .symbols = self->symbols,
                                      .first = first,
                                      .sum = grouped_sum}};
}

void hz_add_bracket(hz_shorthand *self, hz_ratio sum, hz_tree tree)
{
    hz_ring *ring = self->scribe.given->ring;
    if (tree && hz_poly_equal(ring, sum.bottom, ring->one) && !bracket_for(self, sum.top) &&
        is_irreducible(ring, sum.top) && !hz_ring_exhausted(ring))
        HZ_APPEND(self->scribe.arena, self->brackets, ((hz_bracket){sum.top, tree}));
}

hz_ratios hz_in_terms_of(const hz_shorthand *self, hz_ratio a, const hz_alias *alias)
{
    hz_ring *ring = self->scribe.given->ring;
    hz_ratios forms = {0};
    hz_poly tie = hz_poly_sub(
        ring, alias->value.top,
        hz_poly_mul(ring, hz_poly_generator(ring, alias->generator), alias->value.bottom));
    for (int g = 0; g < self->scribe.given->root && a.top->length + a.bottom->length <= MAX_TERMS;
         g++) {
        if (hz_poly_degree(ring, tie, g) != 1 || !hz_ratio_has(ring, a, g))
            continue;
        const hz_ratio form = hz_ratio_with(ring, a, g, hz_linear_root(ring, tie, g));
        if (form.top && !hz_ring_exhausted(ring))
            HZ_APPEND(&ring->arena, forms, form);
    }
    return forms;
}

hz_tree hz_write_as_it_is(const hz_shorthand *self, hz_ratio a)
{
    return a.top ? hz_quotient_tree(&self->scribe, a) : NULL;
}

hz_tree hz_write_without(const hz_shorthand *self, hz_ratio a, int generator)
{
    hz_tree plain = hz_write_as_it_is(self, a);
    hz_ratio best = {0};
    const double whole = (double)hz_min(hz_leaf_count(plain), (int)hz_brevity(self, a));
    double least = whole > 2 ? fmax(1, fmin(ALIAS_SHARE * whole, whole - LEAST_SAVING)) + 0.5 : 0;
    for (int k = 0; a.top && k < self->aliases.count && least > 1; k++) {
        const hz_alias *alias = &self->aliases.items[k];
        const hz_ratios forms =
            generator >= 0 && hz_ratio_has(self->scribe.given->ring, alias->value, generator)
                ? (hz_ratios){0}
                : hz_in_terms_of(self, a, alias);
        HZ_EACH (const hz_ratio, form, forms) {
            const double weight = (double)hz_brevity(self, *form);
            best = weight < least ? *form : best;
            least = fmin(least, weight);
        }
    }
    hz_tree named = hz_write_as_it_is(self, best);
    return named ? named : plain;
}

hz_tree hz_write(const hz_shorthand *self, hz_ratio a)
{
    return hz_write_without(self, a, -1);
}

static const char *mirrored(const char *sign)
{
    return *sign == '>' ? "<" : *sign == '<' ? ">" : sign;
}

/* A number goes to the right, and otherwise the shorter side to the left; of two names, an alias
 * goes to the right. */
static bool goes_left(const hz_shorthand *self, hz_tree side, hz_tree other)
{
    HZ_EACH (const hz_alias, alias, self->aliases)
        if (other->kind == HZ_SYNTAX_NAME && hz_same_tree(side, self->symbols[alias->generator]))
            return false;
    return side->kind != HZ_SYNTAX_NUMBER &&
           (other->kind == HZ_SYNTAX_NUMBER || hz_leaf_count(side) <= hz_leaf_count(other));
}

hz_tree hz_write_relation(const hz_shorthand *self, hz_poly a, const char *sign)
{
    hz_arena *arena = self->scribe.arena;
    hz_summands terms = {0}, sides[2] = {{0}};
    if (a->length > MAX_TERMS)
        return NULL;
    add_part(self, a, &terms);
    HZ_EACH (const hz_summand, term, terms)
        HZ_APPEND(arena, sides[term->negative], ((hz_summand){term->size, false}));
    hz_tree more = hz_sum_tree(arena, sides[0]), less = hz_sum_tree(arena, sides[1]);
    if (!more || !less || hz_ring_exhausted(self->scribe.given->ring))
        return NULL;
    return goes_left(self, more, less) ? hz_join(arena, more, sign, less)
                                       : hz_join(arena, less, mirrored(sign), more);
}
