#include "algebra/notation.h"

#include "lang/print.h"

/* The longest sum that is written at all, and that in a brief text; judgements of what is read. */
enum { MAX_TERMS = 400, BRIEF_TERMS = 12 };

typedef struct {
    hz_arena *arena;
    const hz_assumptions *given;
    hz_poly radicand;
    int longest; /* a longer sum of positive terms is only described */
    bool too_long;
} scribe;

static hz_tree sum_tree(scribe *write, hz_poly a);

/* NULL stands for 1. */
static hz_tree join(const scribe *write, const char *sign, hz_tree left, hz_tree right)
{
    return left && right ? hz_tree_binary(write->arena, (hz_place){0}, sign, left, right)
           : left        ? left
                         : right;
}

static hz_tree number(const scribe *write, const char *digits)
{
    return hz_tree_leaf(write->arena, HZ_SYNTAX_NUMBER, (hz_place){0},
                        hz_format(write->arena, "%s", digits + (*digits == '-')));
}

static hz_tree magnitude(const scribe *write, const fmpz_t value)
{
    char *digits = fmpz_get_str(NULL, 10, value);
    hz_tree tree = fmpz_is_pm1(value) ? NULL : number(write, digits);
    flint_free(digits);
    return tree;
}

static hz_tree raised(const scribe *write, hz_tree base, long power)
{
    return power > 1 ? join(write, "^", base, number(write, hz_format(write->arena, "%ld", power)))
                     : base;
}

/* The sign goes onto the first factor, so that no brackets are needed. */
static hz_tree negated(const scribe *write, hz_tree tree)
{
    if (tree && hz_tree_level(tree) == HZ_LEVEL_PRODUCT)
        return join(write, tree->text, negated(write, tree->items[0]), tree->items[1]);
    return hz_tree_new(write->arena, HZ_SYNTAX_UNARY, (hz_place){0}, "-", 1, &tree);
}

static hz_tree generator_tree(scribe *write, int generator)
{
    if (generator != write->given->root || !write->radicand)
        return hz_tree_leaf(write->arena, HZ_SYNTAX_NAME, (hz_place){0},
                            write->given->names[generator]);
    hz_tree radicand = sum_tree(write, write->radicand);
    return hz_tree_new(write->arena, HZ_SYNTAX_CALL, (hz_place){0}, "sqrt", 1, &radicand);
}

static hz_tree term_tree(scribe *write, hz_poly a, slong term)
{
    const hz_ring *ring = write->given->ring;
    slong powers[HZ_MAX_GENERATORS];
    hz_tree product = magnitude(write, a->coeffs + term);
    fmpz_mpoly_get_term_exp_si(powers, a, term, ring->context);
    for (int i = 0; i < ring->generators; i++)
        if (powers[i] > 0)
            product = join(write, "*", product, raised(write, generator_tree(write, i), powers[i]));
    return product ? product : number(write, "1");
}

/* The positive terms first, each kind from the lowest degree up. */
static hz_tree sum_tree(scribe *write, hz_poly a)
{
    hz_ring *ring = write->given->ring;
    hz_poly rooted = write->radicand ? hz_poly_coefficient(ring, a, write->given->root, 1) : NULL;
    if (rooted && rooted->length > 1) { /* the root is written once */
        hz_poly plain = hz_poly_coefficient(ring, a, write->given->root, 0);
        hz_tree product =
            join(write, "*", sum_tree(write, rooted), generator_tree(write, write->given->root));
        return hz_poly_is_zero(plain) ? product : join(write, "+", sum_tree(write, plain), product);
    }
    if (a->length > write->longest && hz_poly_signs(ring, a, write->given->known) == HZ_PLUS)
        return hz_tree_leaf(write->arena, HZ_SYNTAX_NAME, (hz_place){0},
                            hz_format(write->arena, "[%ld positive terms]", (long)a->length));
    hz_tree sum = NULL;
    write->too_long |= a->length > MAX_TERMS;
    for (int sign = 1; sign >= -1 && !write->too_long; sign -= 2)
        for (slong term = a->length - 1; term >= 0; term--)
            if (fmpz_sgn(a->coeffs + term) == sign)
                sum = sum || sign > 0
                          ? join(write, sign > 0 ? "+" : "-", sum, term_tree(write, a, term))
                          : negated(write, term_tree(write, a, term));
    return sum ? sum : number(write, "0");
}

/* Single symbols first. A minus sign goes into a factor of mixed signs, if there is one. */
static hz_tree product_tree(scribe *write, hz_poly a, bool *negative)
{
    hz_ring *ring = write->given->ring;
    const hz_factors factors = hz_poly_factor(ring, a);
    hz_tree product = magnitude(write, factors.unit->coeffs);
    *negative ^= fmpz_sgn(factors.unit->coeffs) < 0;
    for (int sums = 0; sums < 2; sums++)
        HZ_EACH (const hz_factor, factor, factors.list) {
            if ((factor->base->length > 1) != sums)
                continue;
            const bool absorbs =
                *negative && sums && factor->power % 2 &&
                (hz_poly_signs(ring, factor->base, write->given->known) & HZ_MINUS);
            *negative ^= absorbs;
            product = join(
                write, "*", product,
                raised(write,
                       sum_tree(write, absorbs ? hz_poly_neg(ring, factor->base) : factor->base),
                       factor->power));
        }
    return product;
}

static hz_tree quotient_tree(hz_arena *arena, const hz_assumptions *given, hz_ratio a,
                             hz_poly radicand, int longest)
{
    scribe write = {arena, given, radicand, longest, false};
    bool negative = false;
    a = hz_reduce_root(given, a, radicand);
    if (hz_poly_is_zero(a.top))
        return number(&write, "0");
    hz_tree bottom = product_tree(&write, a.bottom, &negative),
            top = product_tree(&write, a.top, &negative);
    hz_tree quotient = join(&write, "/", top ? top : number(&write, "1"), bottom);
    return write.too_long || hz_ring_exhausted(given->ring) ? NULL
           : negative                                       ? negated(&write, quotient)
                                                            : quotient;
}

hz_tree hz_ratio_tree(hz_arena *arena, const hz_assumptions *given, hz_ratio a, hz_poly radicand)
{
    return quotient_tree(arena, given, a, radicand, MAX_TERMS);
}

const char *hz_ratio_text(hz_arena *arena, const hz_assumptions *given, hz_ratio a,
                          hz_poly radicand, bool brief)
{
    const long allowance = given->ring->allowance;
    hz_tree tree = quotient_tree(arena, given, a, radicand, brief ? BRIEF_TERMS : MAX_TERMS);
    given->ring->allowance = allowance;
    return tree ? hz_tree_text(arena, tree) : "(a long formula)";
}
