#include "analysis/claims/lemmas/expansion.h"

#include "model/calculus.h"

#include <stdlib.h>

/* A limit of work. */
enum { MAX_TERMS = 600 };

static void add_term(hz_theory *self, hz_expansion *sum, hz_monomial term)
{
    hz_ring *ring = &self->work.ring;
    for (int k = 0; k < sum->count; k++)
        if (hz_same_powers(&sum->items[k].powers, &term.powers)) {
            term.coefficient =
                hz_ratio_operate(ring, HZ_OP_ADD, sum->items[k].coefficient, term.coefficient);
            sum->items[k] = sum->items[--sum->count];
            break;
        }
    if (sum->count >= MAX_TERMS)
        ring->allowance = 0;
    else if (!hz_poly_is_zero(term.coefficient.top))
        HZ_APPEND(&ring->arena, *sum, term);
}

static hz_expansion single(hz_theory *self, hz_monomial term)
{
    hz_expansion alone = {0};
    add_term(self, &alone, term);
    return alone;
}

static int letter_for(hz_theory *self, hz_poly poly)
{
    hz_ring *ring = &self->work.ring;
    while (self->letters.count < self->work.system->n && !hz_ring_exhausted(ring)) {
        hz_poly state = hz_poly_generator(ring, self->letters.count);
        if (!hz_ring_exhausted(ring))
            HZ_APPEND(&ring->arena, self->letters, state);
    }
    for (int k = 0; k < self->letters.count; k++)
        if (hz_poly_equal(ring, self->letters.items[k], poly))
            return k;
    if (!hz_ring_exhausted(ring) && self->letters.count < HZ_MAX_LETTERS &&
        HZ_PUSH(&ring->arena, self->letters, poly))
        return self->letters.count - 1;
    ring->allowance = 0;
    return 0;
}

hz_expansion hz_expansion_sum(hz_theory *self, hz_expansion a, hz_ratio scale, hz_expansion b)
{
    hz_expansion sum = {HZ_COPY(&self->work.ring.arena, a.items, a.count), a.count, a.count};
    sum.count = sum.capacity = sum.items ? a.count : 0;
    HZ_EACH (const hz_monomial, term, b)
        add_term(
            self, &sum,
            (hz_monomial){hz_ratio_operate(&self->work.ring, HZ_OP_MUL, scale, term->coefficient),
                          term->powers});
    return sum;
}

hz_powers hz_powers_product(hz_powers a, const hz_powers *b)
{
    for (int j = 0; j < HZ_MAX_LETTERS; j++)
        a.of[j] += b->of[j];
    return a;
}

hz_expansion hz_expansion_product(hz_theory *self, hz_expansion a, hz_expansion b)
{
    hz_expansion product = {0};
    HZ_EACH (const hz_monomial, left, a)
        for (int k = 0; k < b.count && !hz_ring_exhausted(&self->work.ring); k++) {
            const hz_monomial term = {hz_ratio_operate(&self->work.ring, HZ_OP_MUL,
                                                       left->coefficient, b.items[k].coefficient),
                                      hz_powers_product(left->powers, &b.items[k].powers)};
            add_term(self, &product, term);
        }
    return product;
}

/* Takes the generators from `first` on that hold a state out of the coefficient, one by one. */
static void add_poly(hz_theory *self, hz_poly a, int first, hz_powers powers, hz_expansion *sum)
{
    hz_ring *ring = &self->work.ring;
    for (int g = first; g < ring->generators && !hz_poly_is_zero(a); g++) {
        const int degree = hz_poly_degree(ring, a, g);
        if (degree < 1 || !hz_involves_states(&self->work, hz_ratio_generator(ring, g)))
            continue;
        const int letter = letter_for(self, hz_poly_generator(ring, g));
        for (powers.of[letter] = 0; powers.of[letter] <= degree && !hz_ring_exhausted(ring);
             powers.of[letter]++)
            add_poly(self, hz_poly_coefficient(ring, a, g, powers.of[letter]), g + 1, powers, sum);
        return;
    }
    add_term(self, sum, (hz_monomial){hz_whole(ring, a), powers});
}

/* A letter is turned so that it is positive, if its sign is known. */
hz_expansion hz_expand_ratio(hz_theory *self, hz_ratio value)
{
    hz_ring *ring = &self->work.ring;
    const hz_factors factors = hz_poly_factor(ring, value.bottom);
    hz_monomial divisor = {.coefficient = hz_ratio_of(ring, ring->one, factors.unit)};
    hz_expansion top = {0};
    letter_for(self, hz_poly_generator(ring, 0));
    HZ_EACH (const hz_factor, factor, factors.list) {
        const bool moves = hz_involves_states(&self->work, hz_whole(ring, factor->base)),
                   turned = moves && hz_signs_under(self->work.assumed,
                                                    hz_whole(ring, factor->base)) == HZ_MINUS;
        if (moves)
            divisor.powers
                .of[letter_for(self, turned ? hz_poly_neg(ring, factor->base) : factor->base)] =
                -factor->power;
        divisor.coefficient =
            hz_ratio_operate(ring, HZ_OP_DIV, divisor.coefficient,
                             hz_ratio_power(ring,
                                            moves ? hz_ratio_integer(ring, turned ? -1 : 1)
                                                  : hz_whole(ring, factor->base),
                                            factor->power));
    }
    add_poly(self, value.top, 0, (hz_powers){{0}}, &top);
    return hz_expansion_product(self, top, single(self, divisor));
}

hz_expansion hz_expand(hz_theory *self, hz_expr expr)
{
    hz_derivation *work = &self->work;
    hz_ring *ring = &work->ring;
    const hz_node node = work->system->graph.nodes[expr];
    if (hz_ring_exhausted(ring))
        return (hz_expansion){0};
    if (!hz_is_rational_step(&node) || node.op == HZ_OP_POWI ||
        !hz_depends(&work->system->graph, 1, &expr, 0, work->system->n - 1))
        return hz_expand_ratio(self, hz_convert(work, expr));
    const hz_expansion a = hz_expand(self, node.operands[0]);
    if (node.op == HZ_OP_NEG)
        return hz_expansion_sum(self, (hz_expansion){0}, hz_ratio_integer(ring, -1), a);
    if (node.op == HZ_OP_DIV)
        return hz_expansion_product(
            self, a,
            hz_expand_ratio(
                self, hz_convert(work, hz_div(&work->system->graph, HZ_ONE, node.operands[1]))));
    const hz_expansion b = hz_expand(self, node.operands[1]);
    return node.op == HZ_OP_MUL
               ? hz_expansion_product(self, a, b)
               : hz_expansion_sum(self, a, hz_ratio_integer(ring, node.op == HZ_OP_ADD ? 1 : -1),
                                  b);
}

hz_ratio hz_coefficient_of(hz_theory *self, hz_expansion a, const hz_powers *powers)
{
    HZ_EACH (const hz_monomial, term, a)
        if (hz_same_powers(&term->powers, powers))
            return term->coefficient;
    return hz_ratio_integer(&self->work.ring, 0);
}

hz_ratio hz_letters_product(hz_theory *self, const hz_powers *powers)
{
    hz_ring *ring = &self->work.ring;
    hz_poly sides[] = {ring->one, ring->one};
    for (int k = 0; k < self->letters.count; k++)
        sides[powers->of[k] < 0] =
            hz_poly_mul(ring, sides[powers->of[k] < 0],
                        hz_poly_power(ring, self->letters.items[k], abs(powers->of[k])));
    return hz_ratio_of(ring, sides[0], sides[1]);
}

hz_ratio hz_collapse(hz_theory *self, hz_expansion a)
{
    hz_ring *ring = &self->work.ring;
    hz_ratio sum = hz_ratio_integer(ring, 0);
    HZ_EACH (const hz_monomial, term, a)
        sum = hz_ratio_operate(ring, HZ_OP_ADD, sum,
                               hz_ratio_operate(ring, HZ_OP_MUL, term->coefficient,
                                                hz_letters_product(self, &term->powers)));
    return sum;
}

int hz_single_letter(const hz_powers *powers)
{
    int letter = -1, count = 0;
    for (int k = 0; k < HZ_MAX_LETTERS; k++)
        if (powers->of[k] != 0) {
            letter = k;
            count++;
        }
    return count == 1 ? letter : -1;
}
